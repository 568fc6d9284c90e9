//! A function of a recursive module may be named before it is defined. It is then a stub that calls the real one.

use super::world::{Context, Link, World};
use super::{Entity, Source};
use crate::eval::ir::{Term, Variable};
use crate::eval::vm::{Machine, Stop, Value};
use crate::syntax::ast::Span;
use crate::types::{Ident, Path, Phase};

impl World<'_> {
    /// The stub that stands for `path`, which leads to `entity`, if it needs one.
    pub(super) fn stub(
        &mut self,
        machine: &mut Machine,
        path: &Path,
        entity: &Entity,
        phase: Phase,
    ) -> Result<Option<Value>, Stop> {
        let (Entity::Defined(frame, ident), Some(module)) = (entity, self.program.recursive_modules.get(&path.head()))
        else {
            return Ok(None);
        };
        let (module, context) = (module.clone(), Context { frame: *frame, phase });
        let Some(Source::Item(item)) = self.program.definitions.get(ident).map(|definition| &definition.source) else {
            return Ok(None);
        };
        if self.has_value(*ident, context) || self.defines_one_function(item) {
            return Ok(None);
        }
        let checker = &mut self.program.checker;
        let Some(env) = checker.resolution.environments.get(&module.id).cloned() else { return Ok(None) };
        let ty = checker.find_value(&env, path).map(|value| checker.value_type(&value));
        if ty.is_none_or(|ty| checker.arrow_labels(&env, ty).0.is_empty()) {
            return Ok(None);
        }
        let key = (*frame, *ident, phase);
        if !self.stubs.contains_key(&key) {
            self.links.push(Link::Awaited { ident: *ident, context, module: module.span });
            let (real, argument) = (Term::Link(self.links.len() as u32 - 1), Variable(0));
            let stub = machine
                .run(&Term::function("", vec![argument], real.apply(vec![argument.into()], Span::NONE)), self)?;
            self.stubs.insert(key, stub);
        }
        Ok(Some(self.stubs[&key].get()))
    }

    /// The function that a stub stands for, now that it is called.
    pub(super) fn awaited(
        &mut self,
        machine: &mut Machine,
        ident: Ident,
        context: Context,
        module: Span,
    ) -> Result<Value, Stop> {
        if let Some(real) = self.evaluated(machine, ident, context)?
            && real != self.stubs[&(context.frame, ident, context.phase)].get()
        {
            return Ok(real);
        }
        let (file, line, column) = self.program.position(module);
        let place =
            [machine.heap.new_string(file.as_bytes()), Value::integer(line.into()), Value::integer(column.into())];
        let fields = [machine.exception("Undefined_recursive_module"), machine.heap.new_block(0, &place)];
        Err(Stop::Raise(machine.heap.new_block(0, &fields)))
    }
}
