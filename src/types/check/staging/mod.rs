//! Quotes, splices and macros.
//!
//! The checker's `phase` says when the text at hand runs. Beside it stands the stack of open quotes: a splice belongs to
//! the innermost one and hides it, and a splice that finds none is evaluated by expansion.

mod calls;
mod code_patterns;
mod dependencies;
mod foreign;
mod hints;
mod uses;

use super::patterns::{PatternVariable, Shape};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{
    Bindings, Expression, ExpressionKind, Extension, LongName, NodeId, Payload, Reference, Span, Stage,
    StructureItemKind,
};
use crate::syntax::visit::{self, Visit};
use crate::syntax::walks::bound_variables;
use crate::types::resolution::{Staging, Table};
use crate::types::*;
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Each quote is compiled with all that it holds, so nested ones cost the square of their depth.
const NESTING_LIMIT: usize = 1_000;

/// What the item that is being checked has opened so far.
#[derive(Default)]
pub struct StagingState {
    quotes: Vec<OpenQuote>,
    /// How many quotes are around the text, even if splices lie between.
    nesting: usize,
    /// The level at the outermost quote around the text, even if a splice lies between.
    pub(super) quote_level: Option<Level>,
    /// The dependencies, and the variables of `let$`.
    code_variables: FxHashSet<Ident>,
    /// The variables whose dependencies are being taken from the scope.
    supplying: Vec<Path>,
    /// Where the arguments stand that calls by extension evaluate at compile time.
    early_arguments: Vec<Span>,
    /// The call by extension that is about to be checked, and the type that is expected of its code.
    guided_call: Option<(NodeId, Type)>,
    /// The keyword of each binder of `macro` or `static`.
    pub(super) stages: Table<Stage>,
    pub(super) shapes: Table<Rc<Shape>>,
}

enum OpenQuote {
    Code,
    /// With the scope around the box.
    Box(Environment),
    Pattern(code_patterns::Holes),
}

impl Checker {
    pub fn is_in_quote(&self) -> bool {
        !self.staging.quotes.is_empty()
    }

    /// Keeps the type of an expression or pattern that is inside a quote.
    pub fn note_type(&mut self, node: NodeId, ty: Type) {
        if self.is_in_quote() {
            self.resolution.types.insert(node, ty);
        }
    }

    pub fn check_staged_expression(
        &mut self,
        env: &Environment,
        node: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<()> {
        if matches!(self.staging.quotes.last(), Some(OpenQuote::Pattern(_))) {
            return self.check_in_code_pattern(env, node, expected);
        }
        match &node.kind {
            ExpressionKind::Quote(body) => self.check_quote(env, node, body, OpenQuote::Code, expected),
            ExpressionKind::Splice(code) => self.check_splice(env, node, code, expected),
            ExpressionKind::Let(bindings, body) => {
                self.resolution.environments.insert(node.id, env.clone());
                let (env, _) = self.check_staged_bindings(env, bindings, false)?;
                self.check_expression(&env, body, expected)
            }
            ExpressionKind::LetSplice { name, annotation, code, body } => {
                let env = self.check_splice_binding(env, name, annotation.as_deref(), code)?;
                self.check_expression(&env, body, expected)
            }
            ExpressionKind::Supply(name, supplied) => self.check_supply(env, node, name, supplied, expected),
            ExpressionKind::MatchCode(subject, cases) => self.check_code_match(env, node, subject, cases, expected),
            ExpressionKind::RewriteCode(subject, cases) => self.check_rewrite(env, node, subject, cases, expected),
            ExpressionKind::Extension(extension) => self.check_extension_node(env, node, extension, expected),
            _ => self.check_expression(env, node, expected),
        }
    }

    /// `macro` and `static`, whose definitions run one phase earlier.
    pub fn check_staged_bindings(
        &mut self,
        env: &Environment,
        bindings: &Bindings,
        top_level: bool,
    ) -> CheckResult<(Environment, Vec<PatternVariable>)> {
        self.staging.stages.extend(bound_variables(bindings).iter().map(|binder| (binder.id, bindings.stage)));
        let checked = self.earlier(|checker| checker.check_let(env, bindings, top_level))?;
        let computed = bindings.bindings.iter().find(|binding| !self.is_syntactic_value(&binding.value));
        match computed {
            Some(binding) if bindings.stage == Stage::Macro => {
                let message = "A macro must be a function or another syntactic value, but this one is computed";
                let hint = match top_level {
                    true => {
                        "Write `static` in place of `macro` to compute it once, or give the macro a parameter `()`."
                    }
                    false => "Give the macro a parameter `()`, or compute the value in a `static` item.",
                };
                Err(Diagnostic::error(binding.value.span, message).hint(hint))
            }
            _ => Ok(checked),
        }
    }

    fn is_syntactic_value(&self, node: &Expression) -> bool {
        match &node.kind {
            ExpressionKind::Quote(_) => true,
            ExpressionKind::Extension(_) if self.box_body(node).is_some() => true,
            ExpressionKind::Constraint(inner, _)
            | ExpressionKind::Construct(_, Some(inner))
            | ExpressionKind::Variant(_, Some(inner)) => self.is_syntactic_value(inner),
            ExpressionKind::Tuple(parts) => parts.iter().all(|part| self.is_syntactic_value(part)),
            ExpressionKind::Sequence(..) | ExpressionKind::If(..) => false,
            _ => self.is_nonexpansive(node),
        }
    }

    /// A quote or a splice is generalised exactly when its body would be.
    pub fn is_staged_nonexpansive(&self, node: &Expression) -> bool {
        match &node.kind {
            ExpressionKind::Splice(body) if self.is_derived_function(node, body) => true,
            ExpressionKind::Quote(body) | ExpressionKind::Splice(body) => self.is_nonexpansive(body),
            ExpressionKind::LetSplice { code, body, .. } => self.is_nonexpansive(code) && self.is_nonexpansive(body),
            ExpressionKind::Extension(_) => match self.box_body(node) {
                Some(body) => self.is_nonexpansive(body),
                None => !self.resolution.elaborations.contains_key(&node.id),
            },
            _ => false,
        }
    }

    /// What `[@@derive]` defines is written as a `fun` if it has a function's type.
    fn is_derived_function(&self, splice: &Expression, body: &Expression) -> bool {
        let is_function = |ty: &Type| matches!(self.store.kind(*ty), TypeKind::Arrow(..));
        matches!(&body.kind, ExpressionKind::Extension(extension) if crate::syntax::derived_parts(extension).is_some())
            && self.resolution.types.get(&splice.id).is_some_and(is_function)
    }

    fn box_body<'a>(&self, node: &'a Expression) -> Option<&'a Rc<Expression>> {
        match (&node.kind, self.resolution.staging.get(&node.id)) {
            (ExpressionKind::Extension(extension), Some(Staging::Box)) => payload_expression(&extension.payload),
            _ => None,
        }
    }

    /// Runs `work` inside a quote, and gives the quote back.
    fn later<T>(&mut self, quote: OpenQuote, work: impl FnOnce(&mut Checker) -> T) -> (T, Option<OpenQuote>) {
        self.staging.quotes.push(quote);
        let outer = self.staging.quote_level;
        self.staging.quote_level = outer.or(Some(self.levels.current));
        self.phase += 1;
        self.staging.nesting += 1;
        let result = work(self);
        self.staging.nesting -= 1;
        self.phase -= 1;
        self.staging.quote_level = outer;
        (result, self.staging.quotes.pop())
    }

    /// Runs `work` outside the innermost quote, or at an earlier phase where there is none.
    fn earlier<T>(&mut self, work: impl FnOnce(&mut Checker) -> T) -> T {
        let quote = self.staging.quotes.pop();
        self.phase -= 1;
        let result = work(self);
        self.phase += 1;
        self.staging.quotes.extend(quote);
        result
    }

    /// The `t` for which the expected type is `t expr`, or `t box`.
    fn expect_code(&mut self, env: &Environment, span: Span, code: Ident, expected: Type) -> Result<Type, Diagnostic> {
        let inner = self.store.generic_variable();
        let actual = self.store.generic_constructor(code, &[inner]);
        let expected = self.generic_instance(expected);
        self.unify(env, actual, expected).map(|()| inner).map_err(|mismatch| {
            let intro = if code == predefined::BOX { "This box has type" } else { "This quote has type" };
            let error = self.mismatch_error(env, span, &mismatch, intro, "but an expression was expected of type");
            let head = self.expand_head(env, expected);
            if self.store.arguments_of(head, predefined::BOX).is_some() {
                error.hint("Closed code is written [%box ...], not << ... >>.")
            } else if self.store.arguments_of(head, predefined::EXPR).is_some() {
                error.hint("Maco.Box.to_expr turns a box into code for a quote or a splice.")
            } else if code == predefined::EXPR {
                error.hint(
                    "A quote is code, not the value that the code computes. Leave out the << >> to give the value. If another branch gives a plain value, quote that one too.",
                )
            } else {
                error
            }
        })
    }

    fn check_quote(
        &mut self,
        env: &Environment,
        node: &Expression,
        body: &Rc<Expression>,
        quote: OpenQuote,
        expected: Type,
    ) -> CheckResult<()> {
        if self.staging.nesting >= NESTING_LIMIT {
            let message = format!("Quotes are nested more deeply than the limit of {NESTING_LIMIT} levels.");
            return Err(Diagnostic::error(node.span, message));
        }
        let code = if matches!(quote, OpenQuote::Box(_)) { predefined::BOX } else { predefined::EXPR };
        let inner = self.expect_code(env, node.span, code, expected)?;
        self.resolution.environments.insert(node.id, env.clone());
        self.later(quote, |checker| checker.check_expression(env, body, inner)).0
    }

    fn check_splice(
        &mut self,
        env: &Environment,
        node: &Expression,
        code: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<()> {
        let ty = self.instance(expected);
        self.resolution.types.insert(node.id, ty);
        match self.staging.quotes.last() {
            Some(OpenQuote::Box(outer)) => {
                let outer = outer.clone();
                let checked = self.check_spliced(&outer, node.span, code, predefined::BOX, expected);
                return checked.map_err(|error| self.explain_box_scope(env, &outer, code, error));
            }
            Some(_) => {}
            None => {
                self.resolution.staging.insert(node.id, Staging::TopLevelSplice);
                self.resolution.environments.insert(node.id, env.clone());
            }
        }
        self.check_spliced(env, node.span, code, predefined::EXPR, expected)
    }

    fn check_spliced(
        &mut self,
        env: &Environment,
        span: Span,
        code: &Rc<Expression>,
        constructor: Ident,
        expected: Type,
    ) -> CheckResult<()> {
        if !matches!(code.kind, ExpressionKind::Variable(_) | ExpressionKind::Apply(..) | ExpressionKind::Constant(_)) {
            let wanted = self.store.generic_constructor(constructor, &[expected]);
            return self.earlier(|checker| checker.check_expression(env, code, wanted));
        }
        // These forms take no guidance from an expected type, so a mismatch can be put in the terms of the splice.
        let actual = self.earlier(|checker| checker.infer_expression(env, code))?;
        let inner = self.new_variable();
        let wanted = self.new_constructor(constructor, &[inner]);
        if !self.can_unify(env, actual, wanted) {
            return Err(self.not_code(env, code, actual, constructor));
        }
        self.unify_expression(env, span, actual, wanted)?;
        let expected = self.instance(expected);
        self.unify_expression(env, span, inner, expected)
    }

    /// The error for a splice of something that is not code.
    fn not_code(&mut self, env: &Environment, code: &Expression, actual: Type, constructor: Ident) -> Diagnostic {
        let (text, kind) =
            (self.type_text(env, actual), if constructor == predefined::BOX { "Maco.Box.t" } else { "expr" });
        let message = format!("This expression has type {text}, but a splice needs code, of a type 'a {kind}");
        let error = Diagnostic::error(code.span, message);
        let (written, argument) = match &code.kind {
            ExpressionKind::Variable(name) => (name.path.to_string(), name.path.to_string()),
            _ => ("...".into(), "(...)".into()),
        };
        let head = self.expand_head(env, actual);
        if self.store.arguments_of(head, predefined::BOX).is_some() {
            error.hint(format!("To splice a box here, write $(Maco.Box.to_expr {argument})."))
        } else if self.store.arguments_of(head, predefined::EXPR).is_some() {
            error.hint("A box splices only other boxes, since other code may have free variables.")
        } else if matches!(self.store.kind(head), TypeKind::Arrow(..)) {
            error.hint(match code.kind {
                ExpressionKind::Variable(_) => {
                    format!("A splice binds tighter than a call. Put the arguments inside it: $({written} ...).")
                }
                _ => "This call lacks an argument.".into(),
            })
        } else if let Some(lift) = self.lifting_function(env, actual, constructor) {
            error.hint(format!("To turn the value into code, write $({lift} {argument})."))
        } else {
            error
        }
    }

    /// Rewords an error about a name that only the box binds.
    fn explain_box_scope(
        &mut self,
        inner: &Environment,
        outer: &Environment,
        code: &Rc<Expression>,
        error: Diagnostic,
    ) -> Diagnostic {
        match hints::value_named_at(code, error.span) {
            Some(name)
                if self.resolve_name(outer, Namespace::Value, &name).is_none()
                    && self.resolve_name(inner, Namespace::Value, &name).is_some() =>
            {
                Diagnostic::error(
                    error.span,
                    format!("{name} is bound by the box, so it is out of scope in the box's splices"),
                )
                .hint(format!("A box is closed. Splice the box of a function, and apply that: $(...) {name}."))
            }
            _ => error,
        }
    }

    fn check_extension_node(
        &mut self,
        env: &Environment,
        node: &Rc<Expression>,
        extension: &Extension,
        expected: Type,
    ) -> CheckResult<()> {
        if let Some(splice) = self.elaborate_call(env, node, extension)? {
            self.resolution.elaborations.insert(node.id, splice.clone());
            if let ExpressionKind::Splice(call) = &splice.kind {
                self.staging.guided_call = Some((call.id, expected));
            }
            let checked = self.check_expression(env, &splice, expected);
            return checked.map_err(|error| self.explain_argument(env, &splice, error));
        }
        match (extension.name.name.as_str(), &extension.payload) {
            ("box", payload @ Payload::Structure(_)) if let Some(body) = payload_expression(payload) => {
                self.resolution.staging.insert(node.id, Staging::Box);
                self.check_quote(env, node, body, OpenQuote::Box(env.clone()), expected)
            }
            ("shape", Payload::Type(written)) => self.check_shape(env, node, written, expected),
            ("deriver", payload @ Payload::Structure(_)) if let Some(name) = payload_expression(payload) => {
                self.check_deriver(env, node, name, expected)
            }
            (crate::syntax::DERIVED, _) => self.check_derived(env, node, extension, expected),
            _ => {
                self.check_foreign_extension(env, extension)?;
                let (unknown, expected) = (self.unknown_type(), self.instance(expected));
                self.unify_expression(env, node.span, unknown, expected)
            }
        }
    }
}

/// The expression that is the whole of a payload.
fn payload_expression(payload: &Payload) -> Option<&Rc<Expression>> {
    let (Payload::Structure(items) | Payload::Keyword(items)) = payload else { return None };
    match &items[..] {
        [item] if let StructureItemKind::Expression(expression, _) = &item.kind => Some(expression),
        _ => None,
    }
}
