//! The work on code values that translated quotes, supplies and code patterns ask for.

use super::judge::ProgramJudge;
use super::world::{Purpose, World};
use crate::code::hoist::hoist;
use crate::code::matching::{bottom_up, matches};
use crate::code::{Code, Survey, build, survey};
use crate::eval::linker::Operation;
use crate::eval::vm::{FailureKind, Machine, Stop, Value};
use crate::syntax::ast::{Expression, Mark, Reference};
use crate::types::resolution::Resolved;
use std::rc::Rc;

/// Roughly what one node of code takes in memory, with its parts.
pub const NODE_BYTES: u64 = 200;
/// Roughly how many steps of the machine it costs to copy one node.
const NODE_STEPS: u64 = 40;

pub fn misuse() -> Stop {
    FailureKind::Unsafe("a value that is not code was used as code").into()
}

impl World<'_> {
    pub fn code(&self, machine: &Machine, value: Value) -> Result<Code, Stop> {
        machine.heap.foreign(value).and_then(|foreign| foreign.downcast_ref::<Code>()).cloned().ok_or_else(misuse)
    }

    pub fn codes(&self, machine: &Machine, values: &[Value]) -> Result<Vec<Code>, Stop> {
        values.iter().map(|value| self.code(machine, *value)).collect()
    }

    /// `new_nodes` is how much of the code is not shared with older code.
    pub fn code_value(&self, machine: &mut Machine, code: Code, new_nodes: u64) -> Result<Value, Stop> {
        if code.size > self.program.budget.code_size || self.program.generator.is_exhausted() {
            return Err(self.too_large());
        }
        machine.charge((new_nodes + 2) * NODE_STEPS);
        Ok(machine.heap.new_foreign(Rc::new(code), (new_nodes * NODE_BYTES) as usize))
    }

    pub fn operate(
        &mut self,
        machine: &mut Machine,
        operation: &Operation,
        arguments: &[Value],
    ) -> Result<Value, Stop> {
        match operation {
            Operation::Marks(count) => Ok(Value::integer(self.program.generator.marks(*count).into())),
            Operation::Quote { template, runs } => {
                let (marks, holes) = arguments.split_at(*runs);
                let marks: Vec<_> = marks.iter().map(|mark| mark.as_integer().unwrap_or_default() as Mark).collect();
                let code = template.fill(&marks, &self.codes(machine, holes)?);
                self.code_value(machine, code, template.size())
            }
            Operation::Dependency(name, span) => {
                let variable = self.program.generator.variable(name.clone(), *span);
                self.code_value(machine, variable, 1)
            }
            Operation::Parameter(name, span) => {
                let [code] = &self.codes(machine, arguments)?[..] else { return Err(misuse()) };
                if build::is_atom(&self.program.checker.resolution, &code.tree) {
                    return Ok(arguments[0]);
                }
                let variable = self.program.generator.variable(name.clone(), *span);
                self.code_value(machine, variable, 1)
            }
            Operation::BindParameter => {
                let [variable, value, body] = &self.codes(machine, arguments)?[..] else { return Err(misuse()) };
                if Rc::ptr_eq(&variable.tree, &value.tree) {
                    return Ok(arguments[2]);
                }
                self.code_value(machine, build::bound(variable, value, body).ok_or_else(misuse)?, 1)
            }
            Operation::Abstract => {
                let codes = self.codes(machine, arguments)?;
                let (body, variables) = codes.split_first().ok_or_else(misuse)?;
                let binders = variables.iter().filter_map(|variable| build::binder_of(&variable.tree)).collect();
                self.code_value(machine, self.program.generator.abstraction(binders, body), 1)
            }
            Operation::Supply => {
                let codes = self.codes(machine, arguments)?;
                let (code, supplied) = codes.split_first().ok_or_else(misuse)?;
                let program = &mut *self.program;
                let result =
                    program.generator.supply(&program.checker.resolution, code, supplied, program.budget.code_size);
                let copied = result.size.min(code.size);
                self.code_value(machine, result, copied)
            }
            Operation::Match(_) | Operation::Rewrite if matches!(self.purpose, Purpose::Run(_)) => {
                Err(machine.invalid_argument("Maco: code patterns are for compile time"))
            }
            Operation::Match(holes) => {
                let [pattern, subject] = &self.codes(machine, arguments)?[..] else { return Err(misuse()) };
                machine.charge(NODE_STEPS * pattern.size);
                let Some(mut captures) =
                    matches(&mut ProgramJudge(self.program, pattern.tree.span), &pattern.tree, &subject.tree)
                else {
                    return Ok(Value::UNIT);
                };
                captures.retain(|capture| holes.contains(&capture.hole));
                captures.sort_by_key(|capture| holes.iter().position(|hole| *hole == capture.hole));
                let mut fields = vec![Value::UNIT];
                for capture in captures {
                    fields.push(self.code_value(machine, capture.code(&self.program.generator), 1)?);
                }
                Ok(machine.heap.new_block(0, &fields))
            }
            Operation::Rewrite => {
                let [rule, subject] = arguments else { return Err(misuse()) };
                self.rewrite(machine, *rule, &self.code(machine, *subject)?)
            }
        }
    }

    fn rewrite(&mut self, machine: &mut Machine, rule: Value, subject: &Code) -> Result<Value, Stop> {
        let rule = machine.root(rule);
        self.survey(&subject.tree)?;
        let world = std::cell::RefCell::new(self);
        let is_opaque = |node: &_| world.borrow().program.generator.is_floating(node);
        let takes_several = |name: &Reference| match world.borrow().program.checker.resolution.references.get(&name.id)
        {
            Some(Resolved::Constructor(found)) => found.arguments.len() > 1 || found.inline_record.is_some(),
            _ => false,
        };
        let tree = bottom_up(&subject.tree, is_opaque, takes_several, |tree| -> Result<_, Stop> {
            let mut world = world.borrow_mut();
            let argument = world.code_value(machine, Code { tree, size: 1 }, 1)?;
            let argument = machine.root(argument);
            let result = machine.apply(&rule, &[argument], &mut **world)?;
            Ok(world.code(machine, result.get())?.tree)
        })?;
        let world = world.into_inner();
        let size = survey(&world.program.generator, &tree, world.program.budget.code_size + 1).size;
        world.code_value(machine, Code { tree, size }, size)
    }

    /// Refuses a tree that would take long to walk: sizes of captured code are only lower bounds.
    fn survey(&self, tree: &Rc<Expression>) -> Result<Survey, Stop> {
        let limit = self.program.budget.code_size;
        let found = survey(&self.program.generator, tree, limit + 1);
        if found.size > limit { Err(self.too_large()) } else { Ok(found) }
    }

    /// The tree with each `let` of `genlet` in its place.
    pub fn hoisted(&self, tree: &Rc<Expression>) -> Result<Rc<Expression>, Stop> {
        let program = &*self.program;
        if !self.survey(tree)?.has_floating {
            return Ok(tree.clone());
        }
        hoist(&program.checker.resolution, &program.generator, tree, program.budget.code_size)
            .ok_or_else(|| self.too_large())
    }
}
