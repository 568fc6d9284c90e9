//! The definitions and declarations that follow a type with `[@@derive]`.

use super::Stitcher;
use crate::diagnostic::Diagnostic;
use crate::emit::Style;
use crate::emit::edits::{Rank, column_and_indentation};
use crate::emit::print::{self, Context, Layout};
use crate::emit::site::Site;
use crate::emit::stand_ins::HOLE;
use crate::emit::written::{Precision, word};
use crate::syntax::ast::*;
use crate::syntax::visit::{Visit, VisitMut, walk, walk_mut};
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Default)]
struct Variables(BTreeSet<Name>);

impl Visit for Variables {
    fn core_type(&mut self, node: &Rc<CoreType>) {
        if let CoreTypeKind::Variable(name) = &node.kind {
            self.0.insert(name.clone());
        }
        walk::core_type(self, node);
    }
}

/// Writes `(show_tree poly_a) x` as one call, where no label is involved.
struct JoinCalls<'a>(&'a crate::types::resolution::Resolution);

impl VisitMut for JoinCalls<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        walk_mut::expression(self, node);
        if let ExpressionKind::Apply(head, later) = &node.kind
            && let ExpressionKind::Apply(function, first) = &head.kind
            && !self.0.applications.contains_key(&head.id)
            && head.attributes.is_empty()
            && later.iter().all(|argument| argument.label == ArgumentLabel::Positional)
        {
            Rc::make_mut(node).kind = ExpressionKind::Apply(function.clone(), [&first[..], later].concat());
        }
    }
}

/// One `fun` for the functions of the type's parameters and for the derived function's own.
fn with_parameters(parameters: &[Parameter], code: Rc<Expression>) -> Rc<Expression> {
    let (own, body) = match &code.kind {
        _ if parameters.is_empty() => return code,
        ExpressionKind::Function(Function { parameters, body: body @ FunctionBody::Expression(_) }) => {
            (&parameters[..], body.clone())
        }
        _ => (&[][..], FunctionBody::Expression(code.clone())),
    };
    Expression::generated(ExpressionKind::Function(Function { parameters: [parameters, own].concat(), body }))
}

impl Stitcher<'_, '_> {
    /// The offset after a type's item and its documentation, and the indentation of that item.
    fn derived_place(&self, end: u32) -> (u32, usize) {
        (self.after_doc_comment(end), column_and_indentation(self.scan.file(), self.last_type_start).1)
    }

    /// The output must not ask for its functions a second time.
    pub(super) fn erase_derive_attributes(&mut self, item: Span, group: &[TypeDeclaration]) {
        self.last_type_start = item.start;
        for attribute in group.iter().flat_map(|each| &each.attributes).filter(|each| each.name.name == "derive") {
            let start = self.scan.file().text[..attribute.span.start as usize].trim_ascii_end().len() as u32;
            self.edits().replace(Span { start, ..attribute.span }, "");
        }
    }

    fn derived_type(&mut self, site: &Site, node: &CoreType) -> Result<Rc<CoreType>, Option<Diagnostic>> {
        let ty = *self.resolution().types.get(&node.id).ok_or(None)?;
        self.written_type(site, Precision::Exact, ty).ok_or_else(|| {
            Some(Diagnostic::error(node.span, "The type of this derived function cannot be written here"))
        })
    }

    fn derived_binding(
        &mut self,
        site: &Site,
        keyword: &str,
        binding: &Binding,
        indentation: usize,
    ) -> Result<String, Option<Diagnostic>> {
        let (PatternKind::Variable(name), Some(BindingAnnotation::Type(_, annotation))) =
            (&binding.pattern.kind, &binding.annotation)
        else {
            return Err(None);
        };
        let (parameters, splice, annotation) = match (&binding.value.kind, &annotation.kind) {
            (
                ExpressionKind::Function(Function { parameters, body: FunctionBody::Expression(splice) }),
                CoreTypeKind::Poly(_, body),
            ) => (&parameters[..], splice, body),
            _ => (&[][..], &binding.value, annotation),
        };
        self.note_erased(&site.environment, |finder| finder.expression(splice));
        let mut annotation = self.derived_type(site, annotation)?;
        if !parameters.is_empty() {
            let mut variables = Variables::default();
            variables.core_type(&annotation);
            if !variables.0.is_empty() {
                annotation =
                    CoreType::generated(CoreTypeKind::Poly(variables.0.into_iter().map(word).collect(), annotation));
            }
        }
        let (mut code, aliases) = self.expansion(splice, splice.span.start)?;
        Rc::make_mut(&mut code).attributes.retain(|attribute| attribute.name.name != "ocaml.warning");
        JoinCalls(self.resolution()).expression(&mut code);
        let inner = indentation + 2;
        let layout = Layout { column: inner, indentation: inner, ..Layout::default() };
        let code = print::expression(&with_parameters(parameters, code), Context::ANY, &layout);
        let annotation = print::core_type(&annotation, Context::ANY, &Layout::ONE_LINE);
        let name = &name.name;
        // These lines have the numbers of those that follow.
        let hidden = if self.emitter.style == Style::ForEditor { " [@@merlin.hide]" } else { "" };
        Ok(format!(
            "\n{0:indentation$}{keyword} {name} : {annotation} =\n{0:inner$}{aliases}{code}\n{0:indentation$}[@@ocaml.warning \"-a\"]{hidden}",
            ""
        ))
    }

    pub(super) fn derived_definition(&mut self, item: &StructureItem) {
        let StructureItemKind::Let(bound) = &item.kind else { return };
        let (offset, indentation) = self.derived_place(item.span.start);
        let (site, mut text) = (self.site_at(item.id), String::new());
        self.nested(|this| {
            // The annotation says all that the code's own could.
            (this.at.is_generalized, this.at.in_function) = (true, true);
            for binding in &bound.bindings {
                let keyword = if !text.is_empty() {
                    "and"
                } else if bound.recursive {
                    "let rec"
                } else {
                    "let"
                };
                match this.derived_binding(&site, keyword, binding, indentation) {
                    Ok(written) => text += &written,
                    Err(error) => {
                        this.emitter.errors.extend(error);
                        // An editor goes on, and is not to blame each use of the function.
                        if let (PatternKind::Variable(name), Style::ForEditor) =
                            (&binding.pattern.kind, this.emitter.style)
                        {
                            text += &format!("\n{keyword} {} = {HOLE} [@@merlin.hide]", name.name);
                        }
                    }
                }
            }
        });
        let line = |binding: &Binding| self.scan.file().line_and_column(binding.span.start).0;
        text.insert(0, '\n');
        if self.text == 0
            && bound.bindings.first().is_some_and(|first| self.emitter.style == Style::AtLine(line(first)))
        {
            self.emitter.shown.push(text.trim_start().to_string());
        }
        self.edits().insert(offset, Rank::Insertion, text).generated = true;
    }

    pub(super) fn derived_declaration(&mut self, item: &SignatureItem) {
        let SignatureItemKind::Value(value) = &item.kind else { return };
        let (site, (offset, indentation)) = (self.site_at(item.id), self.derived_place(item.span.start));
        self.note_erased(&site.environment, |finder| finder.core_type(&value.annotation));
        match self.derived_type(&site, &value.annotation) {
            Ok(written) => {
                let (name, written) = (&value.name.name, print::core_type(&written, Context::ANY, &Layout::ONE_LINE));
                // A line of its own keeps a comment on the type from documenting the function too.
                let gap = if offset == item.span.start { "" } else { "\n" };
                let text = format!("{gap}\n{:indentation$}val {name} : {written} [@@ocaml.warning \"-32\"]", "");
                self.edits().insert(offset, Rank::Insertion, text);
            }
            Err(error) => self.emitter.errors.extend(error),
        }
    }
}
