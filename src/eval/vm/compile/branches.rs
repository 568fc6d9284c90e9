//! Conditions, switches, loops and handlers.

use super::builder::Mark;
use super::operations::transparent;
use super::{Catch, Compiler, Destination};
use crate::eval::ir::{Label, Primitive, Switch, Term, Variable};
use crate::eval::vm::instruction::{Instruction, Register, Relation};
use crate::eval::vm::{FailureKind, Value};
use crate::syntax::source::Span;

/// A primitive whose result is best used by jumping on it.
enum Condition<'a> {
    Not(&'a Term),
    /// `&&` when `decisive` is false, `||` when it is true.
    ShortCircuit {
        decisive: bool,
        left: &'a Term,
        right: &'a Term,
    },
    IsInteger(&'a Term),
    Comparison(Comparison, &'a [Term], Span),
}

#[derive(Clone, Copy)]
struct Comparison {
    /// Absent for physical equality.
    relation: Option<Relation>,
    swapped: bool,
    negated: bool,
}

fn condition(term: &Term) -> Option<Condition<'_>> {
    let Term::Primitive(Primitive::External(name), arguments, span) = term else { return None };
    let (relation, swapped, negated) = match (name.as_str(), &arguments[..]) {
        ("%boolnot", [operand]) => return Some(Condition::Not(operand)),
        ("%obj_is_int", [operand]) => return Some(Condition::IsInteger(operand)),
        ("%sequand", [left, right]) => return Some(Condition::ShortCircuit { decisive: false, left, right }),
        ("%sequor", [left, right]) => return Some(Condition::ShortCircuit { decisive: true, left, right }),
        (name, [_, _]) => match name {
            "%eq" => (None, false, false),
            "%noteq" => (None, false, true),
            "%equal" | "%eqfloat" | "caml_equal" | "caml_string_equal" | "caml_bytes_equal" => {
                (Some(Relation::Equal), false, false)
            }
            "%notequal" | "%noteqfloat" | "caml_notequal" | "caml_string_notequal" => {
                (Some(Relation::Equal), false, true)
            }
            "%lessthan" | "%ltint" | "%ltfloat" | "caml_lessthan" => (Some(Relation::Less), false, false),
            "%greaterthan" | "%gtint" | "%gtfloat" | "caml_greaterthan" => (Some(Relation::Less), true, false),
            "%lessequal" | "%leint" | "%lefloat" | "caml_lessequal" => (Some(Relation::LessOrEqual), false, false),
            "%greaterequal" | "%geint" | "%gefloat" | "caml_greaterequal" => (Some(Relation::LessOrEqual), true, false),
            _ => return None,
        },
        _ => return None,
    };
    Some(Condition::Comparison(Comparison { relation, swapped, negated }, arguments, *span))
}

pub(super) fn is_condition(term: &Term) -> bool {
    condition(term).is_some()
}

/// An integer that has a successor.
fn immediate(term: &Term) -> Option<i64> {
    match term {
        Term::Integer(number) if Value::integer(number.wrapping_add(1)).number() > *number => Some(*number),
        _ => None,
    }
}

impl Compiler<'_> {
    /// Jumps if the term's truth is `when`, and otherwise goes on.
    fn jump_if(&mut self, term: &Term, when: bool, target: Mark) {
        let (term, free) = (transparent(term), self.code.used);
        match (condition(term), term) {
            (Some(Condition::Not(operand)), _) => self.jump_if(operand, !when, target),
            (Some(Condition::ShortCircuit { decisive, left, right }), _) => {
                let after = self.code.mark();
                self.jump_if(left, decisive, if decisive == when { target } else { after });
                self.jump_if(right, when, target);
                self.code.place(after);
            }
            (Some(Condition::IsInteger(operand)), _) => {
                let value = self.operand(operand);
                self.code.emit(Instruction::IfInteger { value, when, target });
            }
            (Some(Condition::Comparison(comparison, operands, span)), _) => {
                self.comparison(comparison, operands, span, when != comparison.negated, target)
            }
            (None, Term::Integer(number)) if (*number != 0) == when => self.code.jump(target),
            (None, Term::Integer(_)) => {}
            (None, _) => {
                let left = self.operand(term);
                self.code.emit(Instruction::IfSameImmediate { left, right: Value::UNIT, when: !when, target });
            }
        }
        self.code.used = free;
    }

    fn comparison(&mut self, comparison: Comparison, operands: &[Term], span: Span, when: bool, target: Mark) {
        let Comparison { relation, swapped, .. } = comparison;
        let against = immediate(&operands[1]).map(|number| (&operands[0], number, swapped));
        if let Some((other, number, reversed)) =
            against.or(immediate(&operands[0]).map(|n| (&operands[1], n, !swapped)))
        {
            let left = self.operand(other);
            return self.code.emit(match relation {
                None | Some(Relation::Equal) => {
                    Instruction::IfSameImmediate { left, right: Value::integer(number), when, target }
                }
                Some(relation) => {
                    // `x <= n` is `x < n + 1`, and `n < x` is its negation.
                    let bound = number + i64::from((relation == Relation::LessOrEqual) != reversed);
                    Instruction::IfLessImmediate { left, right: Value::integer(bound), when: when != reversed, target }
                }
            });
        }
        let [first, second] = self.operands(operands);
        let (left, right) = if swapped { (second, first) } else { (first, second) };
        self.code.locate(span);
        self.code.emit(match relation {
            None => Instruction::IfSame { left, right, when, target },
            Some(Relation::Equal) => Instruction::IfEqual { left, right, when, target },
            Some(Relation::Less) => Instruction::IfLess { left, right, when, target },
            Some(Relation::LessOrEqual) => Instruction::IfLessOrEqual { left, right, when, target },
        });
    }

    /// The value of a condition. The right side of `&&` and `||` keeps its place as a tail call.
    pub(super) fn boolean(&mut self, term: &Term, destination: Destination) {
        match condition(term) {
            Some(Condition::ShortCircuit { decisive: false, left, right }) => {
                self.conditional(left, right, &Term::Integer(0), destination)
            }
            Some(Condition::ShortCircuit { decisive: true, left, right }) => {
                self.conditional(left, &Term::Integer(1), right, destination)
            }
            _ => self.conditional(term, &Term::Integer(1), &Term::Integer(0), destination),
        }
    }

    /// Where a term goes, if all that it does is jump.
    fn plain_exit(&self, term: &Term) -> Option<Mark> {
        let Term::Exit(label, arguments) = term else { return None };
        let catch = self.catches.get(label).filter(|catch| arguments.is_empty() && catch.traps == self.code.traps)?;
        Some(catch.handler)
    }

    /// One of several alternatives, which meet again at `end`.
    fn arm(&mut self, term: &Term, destination: Destination, end: Mark) {
        self.term(term, destination);
        if destination != Destination::Return {
            self.code.jump(end);
        }
    }

    pub(super) fn conditional(&mut self, condition: &Term, yes: &Term, no: &Term, destination: Destination) {
        for (exit, when, other) in [(no, false, yes), (yes, true, no)] {
            if let Some(handler) = self.plain_exit(exit) {
                self.jump_if(condition, when, handler);
                return self.term(other, destination);
            }
        }
        let (otherwise, end) = (self.code.mark(), self.code.mark());
        self.jump_if(condition, false, otherwise);
        if destination == Destination::Discard && matches!(no, Term::Integer(_)) {
            self.term(yes, destination);
        } else {
            self.arm(yes, destination, end);
        }
        self.code.place(otherwise);
        self.term(no, destination);
        self.code.place(end);
    }

    pub(super) fn switch(&mut self, switch: &Switch, destination: Destination) {
        let free = self.code.used;
        let value = self.operand(&Term::Variable(switch.subject));
        let mut arms = Vec::new();
        let mut mark_for = |compiler: &mut Self, term| {
            compiler.plain_exit(term).unwrap_or_else(|| {
                let mark = compiler.code.mark();
                arms.push((mark, term));
                mark
            })
        };
        let mut tags: Vec<_> = switch.tags.iter().map(|(tag, term)| (*tag, mark_for(self, term))).collect();
        let mut integers: Vec<_> = switch.integers.iter().map(|(key, term)| (*key, mark_for(self, term))).collect();
        let default = switch.default.as_ref().map(|term| mark_for(self, term));
        integers.sort_unstable();
        tags.sort_unstable();
        // The code of the first arm comes next, so the last test may fall into it.
        let next = arms.first().map(|(mark, _)| *mark);
        match (&integers[..], &tags[..], default) {
            (_, [], Some(other)) if integers.len() > 2 => {
                self.code.emit(Instruction::IfInteger { value, when: false, target: other });
                self.dispatch_integers(value, &integers, default, next);
            }
            (_, [], _) => self.dispatch_integers(value, &integers, default, next),
            ([], _, _) => self.dispatch_tags(value, &tags, default, next),
            ([(_, only)], _, None) => {
                self.code.emit(Instruction::IfInteger { value, when: true, target: *only });
                self.dispatch_tags(value, &tags, default, next);
            }
            _ => {
                let blocks = self.code.mark();
                self.code.emit(Instruction::IfInteger { value, when: false, target: blocks });
                self.dispatch_integers(value, &integers, default, None);
                self.code.place(blocks);
                self.dispatch_tags(value, &tags, default, next);
            }
        }
        self.code.used = free;
        let (end, count) = (self.code.mark(), arms.len());
        for (index, (mark, term)) in arms.into_iter().enumerate() {
            self.code.place(mark);
            if index + 1 == count { self.term(term, destination) } else { self.arm(term, destination, end) }
        }
        self.code.place(end);
    }

    /// Tests a few cases in turn. `test` makes the jump for a key.
    fn chain<Key: Copy>(
        &mut self,
        cases: &[(Key, Mark)],
        default: Option<Mark>,
        next: Option<Mark>,
        test: impl Fn(Key, bool, Mark) -> Instruction,
    ) {
        let Some(last) = default.or(cases.last().map(|(_, mark)| *mark)) else { return };
        let tested = &cases[..cases.len() - usize::from(default.is_none())];
        let falling = tested.iter().position(|(_, mark)| Some(*mark) == next);
        for (_, (key, mark)) in tested.iter().enumerate().filter(|(index, _)| Some(*index) != falling) {
            self.code.emit(test(*key, true, *mark));
        }
        match falling {
            Some(index) => self.code.emit(test(tested[index].0, false, last)),
            None if Some(last) != next => self.code.jump(last),
            None => {}
        }
    }

    /// The jumps that follow a switch instruction, for keys that count from 0.
    fn table(&mut self, cases: impl Iterator<Item = (usize, Mark)>, count: usize, default: Mark) {
        let mut targets = vec![default; count + 1];
        cases.for_each(|(index, mark)| targets[index] = mark);
        targets.into_iter().for_each(|target| self.code.jump(target));
    }

    fn dispatch_tags(&mut self, value: Register, cases: &[(u8, Mark)], default: Option<Mark>, next: Option<Mark>) {
        let [_, _, .., (highest, last)] = cases else {
            return self.chain(cases, default, next, |tag, when, target| Instruction::IfTag {
                value,
                tag,
                when,
                target,
            });
        };
        let count = *highest as usize + 1;
        self.code.emit(Instruction::SwitchTag { value, count: count as u32 });
        self.table(cases.iter().map(|(tag, mark)| (*tag as usize, *mark)), count, default.unwrap_or(*last));
    }

    fn dispatch_integers(&mut self, value: Register, cases: &[(i64, Mark)], default: Option<Mark>, next: Option<Mark>) {
        let [(lowest, _), _, .., (highest, last)] = *cases else {
            return self.chain(cases, default, next, |key, when, target| Instruction::IfSameImmediate {
                left: value,
                right: Value::integer(key),
                when,
                target,
            });
        };
        let count = highest.abs_diff(lowest) as usize + 1;
        if count <= 4 * cases.len() + 16 {
            self.code.emit(Instruction::SwitchInteger { value, lowest, count: count as u32 });
            let cases = cases.iter().map(|(key, mark)| ((key - lowest) as usize, *mark));
            return self.table(cases, count, default.unwrap_or(last));
        }
        let ((low, high), target) = (cases.split_at(cases.len() / 2), self.code.mark());
        self.code.emit(Instruction::IfLessImmediate {
            left: value,
            right: Value::integer(high[0].0),
            when: false,
            target,
        });
        self.dispatch_integers(value, low, default, None);
        self.code.place(target);
        self.dispatch_integers(value, high, default, next);
    }

    pub(super) fn catch(
        &mut self,
        label: Label,
        body: &Term,
        parameters: &[Variable],
        handler: &Term,
        to: Destination,
    ) {
        let (start, end) = (self.code.mark(), self.code.mark());
        let first_parameter = self.code.allocate_many(parameters.len());
        self.catches.insert(label, Catch { handler: start, first_parameter, traps: self.code.traps });
        self.arm(body, to, end);
        self.code.place(start);
        for (index, parameter) in parameters.iter().enumerate() {
            self.bind(*parameter, first_parameter.saturating_add(index as Register));
        }
        self.term(handler, to);
        self.code.place(end);
    }

    pub(super) fn exit(&mut self, label: Label, arguments: &[Term]) {
        let Some(&Catch { handler, first_parameter, traps }) = self.catches.get(&label) else {
            self.fault = Some(FailureKind::Unsafe("a jump has no target"));
            return;
        };
        for (index, argument) in arguments.iter().enumerate().rev() {
            self.term(argument, Destination::Register(first_parameter.saturating_add(index as Register)));
        }
        for _ in traps..self.code.traps {
            self.code.emit(Instruction::PopTrap);
        }
        self.code.jump(handler);
    }

    pub(super) fn try_with(&mut self, body: &Term, exception: Variable, handler: &Term, destination: Destination) {
        let (start, end, scratch) = (self.code.mark(), self.code.mark(), self.code.free());
        self.code.emit(Instruction::PushTrap { to: scratch, effects: false, target: start });
        self.code.traps += 1;
        let returns = destination == Destination::Return;
        self.term(body, if returns { Destination::Register(scratch) } else { destination });
        self.code.traps -= 1;
        self.code.emit(Instruction::PopTrap);
        self.code.emit(if returns { Instruction::Return { from: scratch } } else { Instruction::Jump { target: end } });
        self.code.place(start);
        let register = self.code.allocate();
        self.bind(exception, register);
        self.term(handler, destination);
        self.code.place(end);
    }

    pub(super) fn while_loop(&mut self, condition: &Term, body: &Term, destination: Destination) {
        let (start, end, length) = (self.code.mark(), self.code.mark(), self.code.length());
        self.code.place(start);
        self.jump_if(condition, false, end);
        self.term(body, Destination::Discard);
        self.code.emit(Instruction::Loop { target: start, cost: self.loop_cost(length) });
        self.code.place(end);
        self.load(Value::UNIT, destination);
    }

    pub(super) fn for_loop(
        &mut self,
        variable: Variable,
        [from, to]: [&Term; 2],
        upward: bool,
        body: &Term,
        destination: Destination,
    ) {
        let (start, end) = (self.code.mark(), self.code.mark());
        let (index, limit) = (self.push(from), self.operand(to));
        let (left, right) = if upward { (limit, index) } else { (index, limit) };
        self.code.emit(Instruction::IfLess { left, right, when: true, target: end });
        self.code.place(start);
        self.bind(variable, index);
        let length = self.code.length();
        self.term(body, Destination::Discard);
        let (step, cost) = (if upward { 1 } else { -1 }, self.loop_cost(length));
        self.code.emit(Instruction::Next { index, limit, step, target: start, cost });
        self.code.place(end);
        self.load(Value::UNIT, destination);
    }

    /// The steps charged for one turn of a loop that began when the code had this length.
    fn loop_cost(&self, length: usize) -> u32 {
        let body = self.code.length() - length;
        2 + body.min(16 + body / 8) as u32
    }
}
