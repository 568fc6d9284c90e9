//! The text that takes the place of a splice, or of a quote in run-time code.

use super::Stitcher;
use super::usage::{Keeper, Pending};
use crate::code::bare;
use crate::diagnostic::Diagnostic;
use crate::emit::edits::{column_and_indentation, directive};
use crate::emit::naming::{self, Named, Pins};
use crate::emit::print::{self, Context, Layout};
use crate::emit::site::{EnclosingScope, Site, Target};
use crate::emit::written::{Precision, Writer, silence, silence_but_for_matches};
use crate::emit::{Emitter, Style, stand_ins, suspension};
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, Visit, VisitMut, walk, walk_mut};
use crate::syntax::{Token, TokenKind};
use crate::types::resolution::{Resolution, Staging};
use crate::types::{Type, TypeKind, predefined};
use std::rc::Rc;

/// The types that the checker recorded in a splice.
struct RecordedTypes<'a>(&'a Resolution, Vec<Type>);

impl Visit for RecordedTypes<'_> {
    fn expression(&mut self, node: &Rc<Expression>) {
        let node = self.0.elaborations.get(&node.id).unwrap_or(node);
        self.1.extend(self.0.types.get(&node.id));
        walk::expression(self, node);
    }
}

fn is_atom(node: &Expression) -> bool {
    matches!(
        node.kind,
        ExpressionKind::Constant(_) | ExpressionKind::Construct(_, None) | ExpressionKind::Variant(_, None)
    )
}

/// A qualified name is not one, since its module's signature may deprecate it.
fn is_plain_word(node: &Expression) -> bool {
    match &node.kind {
        ExpressionKind::Variable(name) | ExpressionKind::Construct(name, None) => {
            matches!(name.path, LongName::Simple(_))
        }
        _ => is_atom(node),
    }
}

/// Whether code has one type wherever it stands.
fn is_data(node: &Expression) -> bool {
    match &node.kind {
        ExpressionKind::Constant(_) => true,
        ExpressionKind::Array(elements) => elements.first().is_some_and(|first| is_data(first)),
        ExpressionKind::Tuple(elements) => elements.iter().all(|element| is_data(element)),
        _ => false,
    }
}

impl Stitcher<'_, '_> {
    fn context_of(&mut self, node: &Expression, span: Span) -> Context {
        if let Some(item) = self.item.take() {
            print::for_each_expression(&item, &mut |node, context| {
                self.contexts.insert(node.id, context);
            });
        }
        let tokens = self.scan.tokens();
        let before = self.token_before(span);
        let closer = before.filter(|token| token.kind == TokenKind::LeftParenthesis).and_then(|token| token.partner());
        match self.contexts.get(&node.id) {
            _ if closer == Some(tokens.partition_point(|token| token.start < span.end)) => Context::ANY,
            Some(context) => *context,
            None => Context::ATOM,
        }
    }

    pub(super) fn token_before(&self, span: Span) -> Option<&Token> {
        let tokens = self.scan.tokens();
        tokens[..tokens.partition_point(|token| token.start < span.start)].last()
    }

    /// Prints generated code for the place that starts at `offset`.
    pub(super) fn printed(&self, tree: &Expression, context: Context, offset: u32) -> String {
        let (column, indentation) = column_and_indentation(self.scan.file(), offset);
        let starts_line = column == indentation;
        let is_function = matches!(tree.kind, ExpressionKind::Function(_)) && tree.attributes.is_empty();
        let deeper = indentation + 2;
        let layout = match self.emitter.style {
            Style::AtLine(_) => Layout::default(),
            // Further lines would take the numbers of the lines that follow, and merlin finds code by its place.
            Style::ForEditor => Layout { column, ..Layout::ONE_LINE },
            _ if starts_line || is_function => Layout { column, indentation, ..Layout::default() },
            _ => Layout { column, indentation: deeper, ..Layout::default() },
        };
        let (checker, style) = (&self.emitter.program.checker, self.emitter.style);
        let preface = |node: &Expression| {
            use ExpressionKind::*;
            let is_own = node.span.file == self.scan.file().id;
            let is_located = match &node.kind {
                Assert(_) | Extension(_) => true,
                Match(..) | Function(_) | Apply(..) | Let(..) => {
                    is_own
                        || !matches!(node.kind, Apply(..) | Let(..)) && checker.resolution.types.contains_key(&node.id)
                }
                _ => is_own && style == Style::ForEditor,
            };
            let file = (is_located && style.has_directives()).then(|| checker.source_of(node.span))??;
            let unit = checker.unit_of_span(node.span)?;
            (!checker.finder().unit(unit).is_standard()).then(|| format!("\n{}", directive(&file, node.span.start)))
        };
        let text = print::prefaced_expression(tree, context, &layout, &preface);
        // Code of several lines reads better from the start of one. A label must touch its argument.
        let follows_space = self.scan.file().text[..offset as usize].ends_with(b" ");
        if style != Style::Readable || starts_line || is_function || !follows_space || !text.contains('\n') {
            return text;
        }
        let layout = Layout { column: deeper, indentation: deeper, ..layout };
        format!("\n{:deeper$}{}", "", print::expression(tree, context, &layout))
    }

    /// `node` is the splice as it is written, and `meant` what the checker made of it.
    pub(super) fn splice(&mut self, node: &Rc<Expression>, meant: &Rc<Expression>) {
        let span = match &node.kind {
            ExpressionKind::Splice(body) if !matches!(body.kind, ExpressionKind::Splice(_)) => node.span.to(body.span),
            _ => node.span,
        };
        let site = self.site_at(meant.id);
        let locals = self.note_erased(&site.environment, |finder| finder.expression(meant));
        let context =
            if matches!(self.emitter.style, Style::AtLine(_)) { Context::ANY } else { self.context_of(node, span) };
        let context = if node.attributes.is_empty() { context } else { Context::ATOM };
        let text = match self.expansion(meant, span.start) {
            Ok((tree, prefix)) if prefix.is_empty() => self.printed(&tree, context, span.start),
            Ok((tree, prefix)) => format!("({prefix}{})", self.printed(&tree, Context::ANY, span.start)),
            Err(error) => {
                let unreached = || Diagnostic::error(span, "A splice cannot be expanded in this place");
                self.emitter.errors.extend(error.or_else(|| (self.emitter.style != Style::ForEditor).then(unreached)));
                if self.emitter.style == Style::ForEditor && matches!(node.kind, ExpressionKind::Extension(_)) {
                    return stand_ins::for_failed_call(&self.scan.clone(), span, self.edits());
                }
                stand_ins::HOLE.to_string()
            }
        };
        // The parentheses of `M.([%m])` are in the span, but belong to the `open`.
        let is_opened = self.token_before(span).is_some_and(|token| token.kind == TokenKind::Dot)
            && !matches!(self.emitter.style, Style::AtLine(_));
        let text = if is_opened { format!("({text})") } else { text };
        let lines = [span.start, span.end].map(|offset| self.scan.file().line_and_column(offset).0);
        if matches!(self.emitter.style, Style::AtLine(line) if self.text == 0 && (lines[0]..=lines[1]).contains(&line))
        {
            self.emitter.shown.push(text.clone());
        }
        self.edits().replace(span, text).generated = true;
        let edit = self.edits().0.len() - 1;
        self.pending.push(Pending::Locals { edit, locals, form: Keeper::Expression });
    }

    /// The code of a top-level splice, ready to print, and the `let`s of aliases that must come directly before it.
    /// It has no error to give if the splice never ran, for an error that has been reported.
    pub(super) fn expansion(
        &mut self,
        splice: &Rc<Expression>,
        offset: u32,
    ) -> Result<(Rc<Expression>, String), Option<Diagnostic>> {
        let mut code = self.emitter.program.expansions.get(&(self.at.frame, splice.id)).ok_or(None)?.clone()?;
        self.emitter.note_sharing(splice, &mut code);
        let mut site = self.site_at(splice.id);
        site.carriers = self.emitter.uses_of_splice(&site.environment, site.frame, splice).callees;
        self.nested(|this| {
            this.enter(EnclosingScope::Expression(offset, site.environment.clone()));
            site.enclosing = this.at.enclosing.clone();
        });
        let (mut pins, first_edit) = (self.pins(&site, splice), self.edits().0.len());
        let mut named = self.named(&site, splice.span, pins.as_ref(), &code);
        if let Ok(Named { erased_type: Some(error), .. }) = named {
            // No type of the surroundings must be inferred from code that has `Obj.t` for another.
            self.emitter.erased_types.push((self.emitter.texts[0].position, error));
            self.emitter.needs_repair = true;
            pins = Some(Pins { precision: Precision::Outline, variables: Default::default(), are_all: true });
            named = self.named(&site, splice.span, pins.as_ref(), &code);
        }
        self.carriers.extend(site.carriers.iter().cloned());
        let Named { mut tree, may_warn, checks_matches, refined, .. } = named?;
        if let Some((variables, result)) = refined.zip(self.resolution().types.get(&splice.id).copied()) {
            tree = super::rigid::under_abstract_types(self.emitter, &site, &variables, result, tree);
        }
        if let Some(annotation) = self.result_annotation(&site, splice, &tree, pins.as_ref()) {
            tree = Expression::generated(ExpressionKind::Constraint(tree, annotation));
        }
        // The arguments of a call by extension read as run-time code; what is written as a quote is generated code.
        let is_call = !self.scan.file().slice(splice.span).starts_with(b"$");
        if checks_matches && is_call && self.emitter.style.has_directives() {
            Rc::make_mut(&mut tree).attributes.push(silence_but_for_matches());
        } else if may_warn || self.emitter.style.has_directives() && !is_plain_word(&tree) {
            Rc::make_mut(&mut tree).attributes.push(silence());
        }
        let aliases = self.edits().0.extract_if(first_edit.., |edit| edit.start == offset);
        let prefix = aliases.map(|edit| String::from_utf8_lossy(&edit.text).into_owned()).collect();
        Ok((tree, prefix))
    }

    fn named(
        &mut self,
        site: &Site,
        span: Span,
        pins: Option<&Pins>,
        code: &Rc<Expression>,
    ) -> Result<Named, Diagnostic> {
        let named = naming::name(self.emitter, site, span, pins, code);
        if named.is_ok() || self.carriers.is_empty() {
            return named;
        }
        // Compile-time state can hand over the code of a macro that an earlier splice called.
        let site = Site { carriers: [site.carriers.clone(), self.carriers.clone()].concat(), ..site.clone() };
        naming::name(self.emitter, &site, span, pins, code)
    }

    /// Where a splice handles sealed types, its code may treat them as others, so its surroundings must be told.
    fn pins(&mut self, site: &Site, splice: &Rc<Expression>) -> Option<Pins> {
        let mut recorded = RecordedTypes(self.resolution(), Vec::new());
        recorded.expression(splice);
        let mut types = recorded.1;
        types.retain(|ty| self.emitter.mentions_sealed(&site.environment, site.frame, *ty));
        self.emitter.needs_repair |= !types.is_empty();
        let precision = if self.at.is_generalized { Precision::Outline } else { Precision::Linked };
        let variables = self
            .emitter
            .program
            .checker
            .free_variables_in(None, &types)
            .into_iter()
            .map(|(variable, _)| variable)
            .collect();
        (!types.is_empty()).then_some(Pins { precision, variables, are_all: false })
    }

    fn result_annotation(
        &mut self,
        site: &Site,
        splice: &Expression,
        tree: &Rc<Expression>,
        pins: Option<&Pins>,
    ) -> Option<Rc<CoreType>> {
        let ty = *self.resolution().types.get(&splice.id)?;
        let is_value = is_atom(tree)
            || is_data(tree)
            || matches!(bare(tree).kind, ExpressionKind::Function(_) | ExpressionKind::Variable(_));
        let variables = self.emitter.program.checker.free_variables(ty);
        let precision = match pins {
            Some(pins) if pins.are_all || variables.iter().any(|each| pins.variables.contains(each)) => pins.precision,
            Some(pins) if self.emitter.mentions_sealed(&site.environment, site.frame, ty) => pins.precision,
            // The code may have a more general type than its macro declared, which could not be generalised here.
            _ if !self.at.in_function
                && self.at.exported.is_none()
                && !is_value
                && variables.is_empty()
                && self.may_be_weak(site, ty) =>
            {
                Precision::Outline
            }
            _ => return None,
        };
        self.written_type(site, precision, ty).filter(|written| !matches!(written.kind, CoreTypeKind::Any))
    }

    pub(super) fn written_type(&mut self, site: &Site, precision: Precision, ty: Type) -> Option<Rc<CoreType>> {
        let mut name_of = |emitter: &mut Emitter, target: &Target| {
            let spelled = emitter.spell_or_alias(site, target, &|_, _, _| false)?;
            emitter.note_spelled(target, &spelled);
            Some(spelled.name)
        };
        Writer::new(self.emitter, (&site.environment, site.frame), precision, &mut name_of).scheme(ty)
    }

    /// Whether a type has a parameter that is not covariant.
    fn may_be_weak(&mut self, site: &Site, ty: Type) -> bool {
        let checker = &mut self.emitter.program.checker;
        let ty = checker.expand_head(&site.environment, ty);
        checker.store.reachable(&[ty]).into_iter().any(|part| match checker.store.kind(part) {
            TypeKind::Constructor(path, arguments) => {
                !arguments.is_empty() && !path.is(predefined::LIST) && !path.is(predefined::OPTION)
            }
            TypeKind::Tuple(_) => false,
            _ => true,
        })
    }

    pub(super) fn suspension(&mut self, node: &Rc<Expression>) {
        let context = self.context_of(node, node.span);
        let environment = self.site_at(node.id).environment;
        self.note_erased(&environment, |finder| finder.expression(node));
        let mut tree = node.clone();
        InPlace(self).expression(&mut tree);
        suspension::suspend(self.emitter, &mut tree);
        if self.emitter.style.has_directives()
            || !matches!(node.kind, ExpressionKind::Quote(_) | ExpressionKind::Variable(_))
        {
            Rc::make_mut(&mut tree).attributes.push(silence());
        }
        let text = self.printed(&tree, context, node.span.start);
        self.edits().replace(node.span, text).generated = true;
    }

    /// `(x : t |- u)` is a function from a suspension of each dependency, in the order of their names.
    pub(super) fn dependent_type(&mut self, node: &Rc<CoreType>) {
        let mut written = node.clone();
        suspension::suspend_type(self.emitter, &mut written);
        let text = print::core_type(&written, Context::ATOM, &Layout::ONE_LINE);
        self.edits().replace(node.span, text);
    }
}

/// Expands the top-level splices in run-time text that is printed anew.
struct InPlace<'a, 'b, 'p>(&'a mut Stitcher<'b, 'p>);

impl VisitMut for InPlace<'_, '_, '_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        let resolution = self.0.resolution();
        let meant = resolution.elaborations.get(&node.id).unwrap_or(node).clone();
        if matches!(resolution.staging.get(&meant.id), Some(Staging::TopLevelSplice)) {
            let site = self.0.site_at(meant.id);
            self.0.note_erased(&site.environment, |finder| finder.expression(&meant));
            match self.0.expansion(&meant, node.span.start) {
                Ok((tree, _)) => *node = tree,
                Err(error) => self.0.emitter.errors.extend(error),
            }
        } else if resolution.abstractions.contains_key(&node.id) {
            walk_mut::expression(self, node);
        } else {
            *node = meant;
            walk_mut::expression(self, node);
        }
    }

    fn reference(&mut self, reference: &mut Reference, namespace: Namespace) {
        if let Some(path) = self.0.resolution().references.get(&reference.id).and_then(|found| found.path()).cloned() {
            self.0.emitter.usage.note_live(&reference.path, &path, namespace.into());
        }
    }
}
