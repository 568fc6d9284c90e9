//! From the place of a type error in generated code to the expression whose coercion mends it.

use super::holds;
use crate::diagnostic::Diagnostic;
use crate::emit::edits::{Edits, Rank};
use crate::emit::site::with_last;
use crate::syntax::ast::*;
use crate::syntax::visit::{Visit, walk};
use crate::syntax::{Scan, TokenKind};
use crate::types::{Checker, Environment, Namespace};
use std::ops::Range;
use std::rc::Rc;

/// The expressions around a span, outermost first, and whether the span is in a pattern of the last.
struct Ancestors {
    span: Span,
    chain: Vec<Rc<Expression>>,
    /// The innermost item around it.
    item: Option<Rc<StructureItem>>,
    in_pattern: bool,
}

impl Visit for Ancestors {
    fn structure_item(&mut self, item: &Rc<StructureItem>) {
        if item.span.contains(self.span) {
            self.item = Some(item.clone());
            walk::structure_item(self, item);
        }
    }

    fn expression(&mut self, node: &Rc<Expression>) {
        if node.span.contains(self.span) {
            self.chain.push(node.clone());
            self.in_pattern = false;
            walk::expression(self, node);
        }
    }

    fn pattern(&mut self, node: &Rc<Pattern>) {
        self.in_pattern |= node.span.contains(self.span);
    }
}

fn is_coercion(node: &Expression) -> bool {
    match &node.kind {
        ExpressionKind::Constraint(inner, _) => is_coercion(inner),
        ExpressionKind::Apply(function, arguments) => {
            arguments.len() == 1
                && matches!(&function.kind, ExpressionKind::Variable(name) if name.path.to_string().ends_with("Obj.magic"))
        }
        _ => false,
    }
}

struct Coercion {
    span: Span,
    before: String,
    after: String,
}

fn insertions(mut coercions: Vec<Coercion>) -> Edits {
    coercions.sort_by_key(|each| (each.span.start, std::cmp::Reverse(each.span.end)));
    coercions.dedup_by_key(|each| each.span);
    let mut edits = Edits::default();
    for coercion in &coercions {
        edits.insert(coercion.span.start, Rank::Insertion, coercion.before.as_str());
    }
    for coercion in coercions.iter().rev() {
        edits.insert(coercion.span.end, Rank::Closer, coercion.after.as_str());
    }
    edits
}

pub struct Finder<'a> {
    checker: &'a mut Checker,
    scan: &'a Scan,
    items: &'a [(Rc<StructureItem>, Environment)],
    generated: &'a [Range<usize>],
}

impl<'a> Finder<'a> {
    pub fn new(
        checker: &'a mut Checker,
        scan: &'a Scan,
        items: &'a [(Rc<StructureItem>, Environment)],
        generated: &'a [Range<usize>],
    ) -> Self {
        Finder { checker, scan, items, generated }
    }

    /// The spans are those of expressions with the wrong type.
    pub fn mend_mismatches(&mut self, spans: &[Span]) -> Edits {
        insertions(spans.iter().flat_map(|span| self.coercions(*span, false).unwrap_or_default()).collect())
    }

    pub fn mend_errors(&mut self, errors: &[Diagnostic]) -> Edits {
        let mut mend = |error: &Diagnostic| match error.notes.iter().find_map(|(span, _)| self.redefinition(*span)) {
            Some(coercion) => vec![coercion],
            None => self.coercions(error.span, true).unwrap_or_default(),
        };
        insertions(errors.iter().flat_map(&mut mend).collect())
    }

    fn ancestors(&self, span: Span) -> Option<(Ancestors, &'a Environment)> {
        let (item, environment) = self.items.get(self.items.partition_point(|(item, _)| item.span.end < span.end))?;
        let mut ancestors = Ancestors { span, chain: Vec::new(), item: None, in_pattern: false };
        ancestors.structure_item(item);
        Some((ancestors, environment))
    }

    /// A value of a generated structure that does not match its signature is defined again, coerced.
    fn redefinition(&mut self, name: Span) -> Option<Coercion> {
        let is_generated = name.file == self.scan.file().id && holds(self.generated, name.range());
        let (ancestors, environment) = self.ancestors(name).filter(|_| is_generated)?;
        let item = ancestors.item.filter(|item| holds(self.generated, item.span.range()))?;
        let StructureItemKind::Let(bound) = &item.kind else { return None };
        let binding = bound.bindings.iter().find(|each| each.pattern.span.contains(name))?;
        let name = String::from_utf8_lossy(self.scan.file().slice(name));
        let after = format!(" let {name} = {} {name}", self.magic(environment));
        (!is_coercion(&binding.value)).then(|| Coercion { span: item.span, before: String::new(), after })
    }

    fn coercions(&mut self, span: Span, is_error: bool) -> Option<Vec<Coercion>> {
        use ExpressionKind::*;
        let (Ancestors { mut chain, in_pattern, .. }, environment) = self.ancestors(span)?;
        let innermost = chain.last()?.clone();
        let magic = self.magic(environment);
        // What a pattern, a field or an argument is applied to has the wrong type more often than the whole has.
        let subject = match &innermost.kind {
            Match(subject, cases) if in_pattern => {
                if let Some(coercions) = self.abstract_indices(environment, &innermost, subject, cases, magic) {
                    return Some(coercions);
                }
                Some(subject)
            }
            Let(bound, _) if in_pattern => {
                bound.bindings.iter().find(|each| each.span.contains(span)).map(|each| &each.value)
            }
            Field(subject, _) | SetField(subject, ..) | Send(subject, _) | Apply(subject, _) | Coerce(subject, ..)
                if is_error =>
            {
                Some(subject)
            }
            _ => None,
        };
        chain.extend(subject.cloned());
        while let Some(node) = chain.pop().filter(|node| holds(self.generated, node.span.range())) {
            let parent = chain.last();
            if !is_coercion(&node)
                && !parent.is_some_and(|parent| is_coercion(parent))
                && self.stands_alone(&node, parent)
            {
                return Some(vec![self.coercion(&node, parent, magic)]);
            }
        }
        None
    }

    fn magic(&mut self, environment: &Environment) -> &'static str {
        let mut is_standard = |name: &&str| {
            let path = self.checker.resolve_name(environment, Namespace::Value, &LongName::from_dotted(name));
            path.is_some_and(|path| {
                self.checker.store.is_unit(path.head()) && self.checker.is_standard_unit(path.head())
            })
        };
        ["Obj.magic", "Stdlib.Obj.magic"].into_iter().find(|name| is_standard(name)).unwrap_or("Stdlib__Obj.magic")
    }

    fn first_token(&self, span: Span) -> usize {
        self.scan.tokens().partition_point(|token| token.start < span.start)
    }

    /// Whether the text of a node is an expression by itself, unlike an operator or the `x = e` of `let f x = e`.
    fn stands_alone(&self, node: &Expression, parent: Option<&Rc<Expression>>) -> bool {
        let tokens = self.scan.tokens();
        let first = self.first_token(node.span);
        let after_parentheses =
            tokens[first..].iter().find(|token| token.kind != TokenKind::LeftParenthesis).map(|token| token.kind);
        match (&node.kind, parent.map(|parent| &parent.kind)) {
            (ExpressionKind::Function(_), _) => matches!(after_parentheses, Some(TokenKind::Fun | TokenKind::Function)),
            (ExpressionKind::Variable(_), _) => {
                matches!(tokens[first].kind, TokenKind::Lowercase | TokenKind::Uppercase | TokenKind::LeftParenthesis)
            }
            (ExpressionKind::Tuple(_), Some(ExpressionKind::Construct(name, _))) => name.path.last() != "::",
            (ExpressionKind::Construct(..), Some(ExpressionKind::Tuple(_))) => {
                let last = tokens.partition_point(|token| token.end < node.span.end);
                tokens[last].partner().is_none_or(|opener| opener >= first)
            }
            _ => true,
        }
    }

    fn coercion(&self, node: &Expression, parent: Option<&Rc<Expression>>, magic: &str) -> Coercion {
        let (tokens, first, span) = (self.scan.tokens(), self.first_token(node.span), node.span);
        let is_atom = matches!(node.kind, ExpressionKind::Variable(_)) && node.attributes.is_empty()
            || tokens[first].partner().map_or(tokens[first].end, |last| tokens[last].end) == span.end
                && tokens[first].kind != TokenKind::Object;
        let (open, close) = if is_atom { ("", "") } else { ("(", ")") };
        let (before, after) = (format!("({magic} {open}"), format!("{close})"));
        let kind = |index: usize| tokens.get(index).map_or(TokenKind::EndOfFile, |token| token.kind);
        let next = kind(tokens.partition_point(|token| token.start < span.end));
        let is_loose = matches!(
            kind(first.wrapping_sub(1)),
            TokenKind::Equal
                | TokenKind::In
                | TokenKind::Arrow
                | TokenKind::LeftParenthesis
                | TokenKind::LeftBracket
                | TokenKind::Semicolon
                | TokenKind::Comma
        );
        // An application needs no parentheses between separators.
        let is_separated = is_loose
            && (next.is_closer()
                || next.is_keyword()
                || next.is_infix() && next != TokenKind::HashOperator
                || matches!(next, TokenKind::Semicolon | TokenKind::Comma | TokenKind::Colon | TokenKind::Bar));
        let is_free = is_separated
            && !matches!(
                next,
                TokenKind::True | TokenKind::False | TokenKind::Begin | TokenKind::New | TokenKind::Object
            );
        let name = String::from_utf8_lossy(self.scan.file().slice(span));
        let is_pun = |(field, _): &(Reference, _)| field.span.contains(span);
        match parent.map(|parent| &parent.kind) {
            // Without the arrows, the compiler warns that the function may never return.
            Some(ExpressionKind::Apply(function, arguments)) if function.span == span => {
                let arrow = |argument: &Argument| match &argument.label {
                    ArgumentLabel::Positional => "_ -> ".to_string(),
                    ArgumentLabel::Labelled(label) => format!("{label}:_ -> "),
                    ArgumentLabel::Optional(label) => format!("?{label}:_ -> "),
                };
                Coercion {
                    span,
                    before,
                    after: format!("{close} : {}_)", arguments.iter().map(arrow).collect::<String>()),
                }
            }
            Some(ExpressionKind::Record(fields, _)) if fields.iter().any(is_pun) => Coercion {
                span,
                before: String::new(),
                after: format!(" = {magic} {}", name.rsplit('.').next().unwrap_or_default()),
            },
            _ if first > 0 && matches!(tokens[first - 1].kind, TokenKind::Tilde | TokenKind::Question) => {
                Coercion { span, before: format!("{name}:{before}"), after }
            }
            _ if is_free => Coercion { span, before: format!("{magic} {open}"), after: close.into() },
            _ => Coercion { span, before, after },
        }
    }

    /// Gives the subject of a match on a GADT abstract indices, as it had in the quote, so that every case is possible.
    fn abstract_indices(
        &mut self,
        environment: &Environment,
        whole: &Expression,
        subject: &Expression,
        cases: &[Case],
        magic: &str,
    ) -> Option<Vec<Coercion>> {
        let mut pattern = &cases.first().filter(|_| !is_coercion(subject))?.pattern;
        while let PatternKind::Or(inner, _) | PatternKind::Alias(inner, _) = &pattern.kind {
            pattern = inner;
        }
        let PatternKind::Construct(name, ..) = &pattern.kind else { return None };
        let found = self.checker.lookup_constructors(environment, &name.path, None).ok()?.into_iter().next()?;
        self.checker.constructors_of_type(environment, &found.type_path).iter().find(|each| each.generalized)?;
        let module = format!("Maco_Index_{}", whole.span.start);
        let indices = 0..self.checker.store.children(found.result).len();
        let declarations: String = indices.clone().map(|index| format!("type t{index} ")).collect();
        let arguments: Vec<_> = indices.map(|index| format!("{module}.t{index}")).collect();
        let owner = with_last(&name.path, self.checker.store.last_name(&found.type_path).clone());
        (!arguments.is_empty()).then(|| {
            vec![
                Coercion {
                    span: whole.span,
                    before: format!("(let module {module} = struct {declarations}end in "),
                    after: ")".into(),
                },
                Coercion {
                    span: subject.span,
                    before: format!("({magic} ("),
                    after: format!(") : ({}) {owner})", arguments.join(", ")),
                },
            ]
        })
    }
}
