//! Infix operators and signs.
//!
//! tree-sitter groups them as if attributes were not there. In OCaml an attribute takes all that `::` and the tighter
//! operators have joined before it, and the result is an operand again: `a + b [@x] * c` is `((a + b) [@x]) * c`.

use super::names::negated;
use super::*;

pub(super) struct Operand {
    /// The index of its first token.
    start: usize,
    pub tree: Rc<Expression>,
}

/// An operator whose right operand is being lowered.
pub(super) enum Waiting {
    Sign { at: usize, sign: Word },
    Cons(Operand, Reference),
    Infix(Operand, Reference),
}

fn is_looser_than_attribute(operator: Kind) -> bool {
    use Kind::*;
    matches!(
        operator,
        Concatenation | Comparison | Equal | Less | Greater | Ampersand | Conjunction | Or | Disjunction | Assign
    )
}

impl Lowering<'_> {
    /// `waiting` has the operators to the left that an attribute would complete, outermost first.
    pub(super) fn operation(&mut self, node: Node, waiting: &mut Vec<Waiting>) -> Parsed<Operand> {
        let operator = if node.form == Form::Sign {
            Waiting::Sign { at: self.at, sign: self.word(|this| Ok(this.spelling()))? }
        } else {
            let left = self.left_operand(waiting)?;
            match self.peek() {
                _ if node.form == Form::Cons => Waiting::Cons(left, self.token_reference()),
                kind if is_looser_than_attribute(kind) => {
                    let (operator, right) = (self.token_reference(), self.expression()?);
                    return Ok(self.completed(Waiting::Infix(left, operator), right));
                }
                kind if kind.is_infix() => Waiting::Infix(left, self.token_reference()),
                _ => return Err(self.expected("an operator")),
            }
        };
        waiting.push(operator);
        let right = self.side(waiting)?;
        // The operator is gone if an attribute has completed it.
        Ok(match waiting.pop() {
            Some(operator) => self.completed(operator, right.tree),
            None => right,
        })
    }

    fn side(&mut self, waiting: &mut Vec<Waiting>) -> Parsed<Operand> {
        match self.peek_form() {
            Some(Form::Cons | Form::Sign | Form::Infix) => {
                self.node("an expression", |this, node| this.operation(node, waiting))
            }
            _ => Ok(Operand { start: self.at, tree: self.operand()? }),
        }
    }

    fn left_operand(&mut self, waiting: &mut Vec<Waiting>) -> Parsed<Operand> {
        let mut left = self.side(waiting)?;
        if self.peek() == Kind::LeftAttribute {
            left = waiting.drain(..).rfold(left, |right, operator| self.completed(operator, right.tree));
            left.tree = self.attributed(left.tree, |tree| &mut tree.attributes)?;
        }
        Ok(left)
    }

    fn completed(&self, operator: Waiting, right: Rc<Expression>) -> Operand {
        let (start, kind) = match operator {
            Waiting::Sign { at, sign } => (at, self.signed(sign, right)),
            Waiting::Infix(left, operator) => (left.start, self.call(operator, [left.tree, right])),
            Waiting::Cons(head, constructor) => {
                let pair = self.expression_from(head.start, ExpressionKind::Tuple(vec![head.tree, right]));
                (head.start, ExpressionKind::Construct(constructor, Some(pair)))
            }
        };
        Operand { start, tree: self.expression_from(start, kind) }
    }

    fn signed(&self, Word { span, name }: Word, operand: Rc<Expression>) -> ExpressionKind {
        match (&operand.kind, name.as_str()) {
            (ExpressionKind::Constant(number @ Constant::Integer(..)), "-" | "+")
            | (ExpressionKind::Constant(number @ Constant::Float(..)), _)
                if operand.attributes.is_empty() =>
            {
                ExpressionKind::Constant(if name.starts_with('-') { negated(number.clone()) } else { number.clone() })
            }
            _ => self.call(self.simple_reference(span, format!("~{name}")), [operand]),
        }
    }
}
