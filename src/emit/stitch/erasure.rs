//! Taking out what exists only at compile time. Of a compile-time module, the types stay if run-time code uses them.

use super::usage::{Keeper, Local, Pending};
use super::{Position, Stitcher, first_part};
use crate::emit::edits::Rank;
use crate::emit::print::value_name;
use crate::eval::instance::Reach;
use crate::syntax::ast::*;
use crate::syntax::visit::Visit;
use crate::syntax::{Token, TokenKind};
use crate::types::{Environment, Namespace, Path};
use std::rc::Rc;

fn is_blank(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_whitespace)
}

/// Whether only space, with no empty line, lies between a doc comment and an item.
fn is_adjacent(between: &[u8]) -> bool {
    is_blank(between) && between.iter().filter(|byte| **byte == b'\n').count() < 2
}

impl Stitcher<'_, '_> {
    fn is_doc_comment(&self, comment: Span) -> bool {
        let text = self.scan.file().slice(comment);
        text.starts_with(b"(**") && !text.starts_with(b"(***") && text != b"(**/**)" && text != b"(**)"
    }

    /// The end of the doc comment that directly follows an offset, or that offset.
    pub(super) fn after_doc_comment(&self, end: u32) -> u32 {
        let (comments, text) = (self.scan.comments(), &self.scan.file().text);
        let next = comments.get(comments.partition_point(|comment| comment.start < end));
        next.filter(|next| self.is_doc_comment(**next) && is_adjacent(&text[end as usize..next.start as usize]))
            .map_or(end, |next| next.end)
    }

    /// An item with the doc comments that belong to it alone.
    fn with_doc_comments(&self, span: Span) -> Span {
        let (comments, text) = (self.scan.comments(), &self.scan.file().text);
        let token_before = self.token_before(span);
        let is_item_end = |token: &&Token| !matches!(token.kind, TokenKind::Struct | TokenKind::Sig);
        let before =
            comments[..comments.partition_point(|comment| comment.start < span.start)].last().filter(|comment| {
                let follows = |token: &Token| {
                    token.end <= comment.start && is_adjacent(&text[token.end as usize..comment.start as usize])
                };
                self.is_doc_comment(**comment)
                    && is_adjacent(&text[comment.end as usize..span.start as usize])
                    && !token_before.filter(is_item_end).is_some_and(follows)
            });
        Span {
            start: before.map_or(span.start, |comment| comment.start),
            end: self.after_doc_comment(span.end),
            ..span
        }
    }

    /// Replaces an item, and gives the index of the edit. With nothing in its place, its lines go too.
    pub(super) fn erase_item(&mut self, span: Span, replacement: String) -> usize {
        // A final `;` must not take in the `let` that follows.
        let ends_sequence = self.token_before(span).is_some_and(|token| token.kind == TokenKind::Semicolon);
        let replacement = if ends_sequence { format!(";; {replacement}") } else { replacement };
        let mut span = self.with_doc_comments(span);
        let text = &self.scan.file().text;
        let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t' | b'\r');
        let line_end = |from: usize| {
            Some(from + text[from..].iter().take_while(is_space).count()).filter(|end| text.get(*end) == Some(&b'\n'))
        };
        let start = span.start as usize - text[..span.start as usize].iter().rev().take_while(is_space).count();
        if let Some(mut end) =
            line_end(span.end as usize).filter(|_| replacement.is_empty() && (start == 0 || text[start - 1] == b'\n'))
        {
            let edits = &self.emitter.texts[self.text].edits.0;
            let is_after_gap = start < 2 || text[..start].ends_with(b"\n\n") || text[..start].ends_with(b"\n\r\n");
            let continues_gap =
                edits.last().is_some_and(|last| last.end as usize == start && last.text.is_empty() && last.leaves_gap);
            let leaves_gap = is_after_gap || continues_gap;
            if leaves_gap {
                end = line_end(end + 1).unwrap_or(end);
            }
            (span.start, span.end) = (start as u32, end as u32 + 1);
            self.edits().replace(span, "").leaves_gap = leaves_gap;
        } else {
            self.edits().replace(span, replacement);
        }
        self.edits().0.len() - 1
    }

    /// From the `let` at or before the start of a span to the `in` after it, and the space that follows.
    pub(super) fn through_in(&self, span: Span) -> Span {
        let (tokens, text) = (self.scan.tokens(), &self.scan.file().text);
        let before = &tokens[..tokens.partition_point(|token| token.start <= span.start)];
        let start = before.iter().rfind(|token| token.kind == TokenKind::Let).map_or(span.start, |token| token.start);
        let after = &tokens[tokens.partition_point(|token| token.start < span.end)..];
        let end = after.iter().find(|token| token.kind == TokenKind::In).map_or(span.end, |token| token.end);
        Span {
            start,
            end: end + text[end as usize..].iter().take_while(|byte| byte.is_ascii_whitespace()).count() as u32,
            ..span
        }
    }

    /// Erases the `let ... in` before an expression.
    pub(super) fn erase_head(&mut self, span: Span, locals: Vec<Local>) {
        // Without a `let` before it, a sequence would end at its first semicolon.
        let before = self.token_before(span).map(|token| token.kind);
        let is_free = matches!(
            before,
            Some(
                TokenKind::Equal
                    | TokenKind::In
                    | TokenKind::Arrow
                    | TokenKind::LeftParenthesis
                    | TokenKind::Begin
                    | TokenKind::Do
            )
        );
        self.edits().replace(span, if is_free { "" } else { "let () = () in " });
        let edit = self.edits().0.len() - 1;
        self.pending.push(Pending::Locals { edit, locals, form: Keeper::Head });
    }

    pub(super) fn names_maco(&mut self, name: &Reference) -> bool {
        self.resolution().path(name.id).cloned().is_some_and(|path| self.emitter.is_in_maco(&path))
    }

    pub(super) fn is_maco(&mut self, module: &ModuleExpression) -> bool {
        matches!(&module.kind, ModuleExpressionKind::Path(name) if self.names_maco(name))
    }

    /// The module that an `open` names, and whether it is one of compile time.
    fn opened_path(&mut self, opened: &OpenDeclaration) -> Option<(Reference, Path, bool)> {
        let ModuleExpressionKind::Path(name) = &opened.module.kind else { return None };
        let path = self.resolution().path(name.id)?.clone();
        let is_shifted = matches!(first_part(&name.path), LongName::Shifted(_))
            || self.emitter.program.checker.module_shift(&self.at.environment, &path) < 0
            || self.emitter.is_in_maco(&path);
        *self.emitter.usage.opens.entry(path.clone()).or_default() += 1;
        Some((name.clone(), path, is_shifted))
    }

    /// The scope that holds only what a module has.
    fn inside(&mut self, environment: &Environment, module: &Path, namespaces: &[Namespace]) -> Vec<Name> {
        let checker = &mut self.emitter.program.checker;
        let mut environment = environment.clone();
        let alias = checker.store.local_ident("Opened");
        let declaration = crate::types::ModuleDeclaration::new(
            crate::types::ModuleType::Alias(module.clone()),
            crate::types::Site::NONE,
        );
        checker.add_module(&mut environment, alias, declaration);
        let name = LongName::Simple("Opened".into());
        namespaces.iter().flat_map(|namespace| checker.visible_names(&environment, *namespace, Some(&name))).collect()
    }

    pub(super) fn open_item(&mut self, span: Span, opened: &OpenDeclaration) {
        use Namespace::*;
        match self.opened_path(opened) {
            Some((name, path, true)) => {
                let is_maco = self.emitter.is_in_maco(&path);
                let kinds: &[_] = if is_maco {
                    &[Value, Type, Module]
                } else {
                    &[Type, Constructor, Label, Module, ModuleType, ClassType]
                };
                let names = self.inside(&self.at.environment.clone(), &path, kinds);
                self.watched.extend(names);
                self.pending.push(Pending::ShiftedOpen { span, name, path, at: self.at.clone(), is_local: false });
            }
            found => {
                self.nested(|this| {
                    (this.at.place, this.at.exported) = (this.at.place.anonymous(), None);
                    this.module_expression(&opened.module);
                });
                let path = found.map(|(_, path, _)| path).or(self
                    .resolution()
                    .binders
                    .get(&opened.module.id)
                    .map(|ident| (*ident).into()));
                self.pending.extend(path.map(|path| Pending::Open(span.end, path)));
            }
        }
    }

    pub(super) fn local_open(&mut self, node: &Expression, opened: &OpenDeclaration, body: &Rc<Expression>) {
        let found = self.opened_path(opened);
        if let Some((name, path, true)) = found {
            let tokens = self.scan.tokens();
            let next = tokens
                .get(tokens.partition_point(|token| token.start < name.span.end))
                .filter(|token| token.kind == TokenKind::Dot);
            let span = next.map_or_else(|| self.through_in(name.span), |dot| Span { end: dot.end, ..name.span });
            self.pending.push(Pending::ShiftedOpen { span, name, path, at: self.at.clone(), is_local: true });
            return self.expression(body);
        }
        self.nested(|this| {
            (this.at.place, this.at.exported) = (this.at.place.anonymous(), None);
            this.module_expression(&opened.module);
        });
        let before = self.emitter.usage.erasures;
        self.expression(body);
        self.silence_local(node, |usage| usage.erasures > before);
    }

    pub(super) fn local_module(&mut self, node: &Expression, binding: &ModuleBinding, body: &Rc<Expression>) {
        self.nested(|this| {
            this.at.place = this.at.place.anonymous();
            let span = this.through_in(binding.name.span.to(binding.value.span));
            if binding.shifted {
                this.pending.push(Pending::ShiftedModule {
                    span,
                    binding: binding.clone(),
                    at: this.at.clone(),
                    is_local: true,
                });
            } else if this.is_maco(&binding.value) {
                this.erase_head(span, Vec::new());
            } else if let Some(template) = this.template_of(binding) {
                this.erase_template(span, binding, &template, true);
            } else {
                this.at.is_generalized = true;
                this.run_time_module(binding);
            }
        });
        self.expression(body);
        self.silence_local(node, |usage| !binding.shifted && usage.is_erased_name(&binding.name.name));
    }

    fn erase_place(&mut self, span: Span, is_local: bool, locals: Vec<Local>) {
        if !is_local {
            self.erase_item(span, String::new());
        } else if self.scan.file().slice(span).ends_with(b".") {
            self.edits().replace(span, "");
        } else {
            self.erase_head(span, locals);
        }
    }

    pub(super) fn settle_shifted_open(
        &mut self,
        span: Span,
        name: &Reference,
        path: &Path,
        at: Position,
        is_local: bool,
    ) {
        let normalized = self.emitter.program.checker.normalize_module_path(&at.environment, path);
        let is_used = [path, &normalized].into_iter().any(|path| self.emitter.usage.is_opened_for_types(path));
        if !is_used || self.emitter.is_in_maco(path) {
            self.note_erased(&at.environment, |finder| finder.reference(name, crate::syntax::visit::Namespace::Module));
            return self.erase_place(span, is_local, Vec::new());
        }
        self.reference(name, crate::syntax::visit::Namespace::Module);
        self.erase_tilde_before(name.span.start);
        if is_local {
            return;
        }
        self.edits().insert(span.end, Rank::Attribute, " [@@ocaml.warning \"-33-44-45-66\"]");
        if self.is_interface || at.enclosing.is_none() {
            return;
        }
        // At run time the module's values would hide those that the names meant.
        let (mut saved, mut restored) = (Vec::new(), Vec::new());
        for value in self.inside(&at.environment, path, &[Namespace::Value]) {
            let checker = &mut self.emitter.program.checker;
            let name = LongName::Simple(value.clone());
            let earlier = checker
                .resolve_name(&at.environment, Namespace::Value, &name)
                .filter(|earlier| *earlier != path.dot(value.clone()));
            let found = earlier.and_then(|_| checker.lookup_value(&at.environment, &name, span, 0).ok().flatten());
            if found.is_some_and(|found| found.phase.is_none_or(|phase| phase == 0)) {
                let (kept, value) = (self.emitter.fresh_name(&value), value_name(&value));
                saved.push(format!("{kept} = {value}"));
                restored.push(format!("{value} = {kept}"));
            }
        }
        if !saved.is_empty() {
            let opening = |bindings: Vec<String>| {
                format!("open struct let {} end [@@ocaml.warning \"-a\"]", bindings.join(" and "))
            };
            self.edits().insert(span.start, Rank::Insertion, opening(saved) + "\n");
            self.edits().insert(span.end, Rank::Insertion, format!("\n{}\n", opening(restored)));
        }
    }

    /// Takes out the `~` of `open~ M` or `module ~N`.
    fn erase_tilde_before(&mut self, offset: u32) {
        let tokens = self.scan.tokens();
        let index = tokens.partition_point(|token| token.end <= offset);
        let tilde = tokens[index.saturating_sub(1)..]
            .iter()
            .take(2)
            .find(|token| matches!(token.kind, TokenKind::Tilde | TokenKind::Shifted));
        if let Some(start) = tilde.map(|token| token.start as usize) {
            let span = Span::new(self.scan.file().id, start, start + 1);
            self.edits().replace(span, "");
        }
    }

    pub(super) fn settle_shifted_module(&mut self, span: Span, binding: &ModuleBinding, at: Position, is_local: bool) {
        let is_used = self.ident_of(&binding.name).is_some_and(|ident| self.emitter.usage.is_live(ident));
        let is_declared = at.exported.as_ref().is_some_and(|exported| exported.contains(&binding.name.name));
        let locals = self.note_erased(&at.environment, |finder| finder.module_expression(&binding.value));
        if !is_local && at.exported.as_ref().is_none_or(|_| is_declared) {
            self.at = at.clone();
            self.emitter.texts[self.text].position = span.start;
            let place = at.place.inside(binding);
            let module = self.emitter.program.module_entity(&binding.value, &place, at.frame, Reach::Names);
            let site = self.site(&at.environment);
            if let Some(closure) =
                module.ok().and_then(|module| self.closure_module(&site, &module, &binding.name.name, span))
            {
                self.edits().insert(span.start, Rank::Alias, closure + "\n\n");
            }
        }
        if !is_used && !is_declared || self.is_maco(&binding.value) {
            return self.erase_place(span, is_local, locals);
        }
        self.erase_tilde_before(binding.name.span.start);
        if !is_local {
            self.edits().insert(span.end, Rank::Attribute, " [@@ocaml.warning \"-a\"]");
        }
        let types_only = !matches!(binding.value.kind, ModuleExpressionKind::Apply(..));
        self.at = Position { types_only, ..at };
        self.run_time_module(&ModuleBinding { shifted: false, ..binding.clone() });
    }

    pub(super) fn settle_shifted_declaration(&mut self, item: &SignatureItem) {
        let SignatureItemKind::Module(module) = &item.kind else { return };
        if !self.ident_of(&module.name).is_some_and(|ident| self.emitter.usage.is_live(ident)) {
            self.erase_item(item.span, String::new());
            return;
        }
        self.erase_tilde_before(module.name.span.start);
        let ModuleTypeKind::Signature(items) = &module.annotation.kind else {
            return self.module_type(&module.annotation);
        };
        for item in items {
            match item.kind {
                SignatureItemKind::Value(_) | SignatureItemKind::Deferred(_) => {
                    _ = self.erase_item(item.span, String::new())
                }
                _ => self.declaration(item),
            }
        }
    }
}
