//! Spelling the names in generated code.

use super::Namer;
use crate::code::{build, is_copy_mark, reference_key};
use crate::diagnostic::Diagnostic;
use crate::emit::site::{Avoid, Target, head_namespace, heads};
use crate::emit::spelling::Spelled;
use crate::emit::written::{any_type, named_type};
use crate::eval::instance::FrameId;
use crate::syntax::ast::*;
use crate::syntax::visit;
use crate::types::resolution::{Resolved, ValueUse};
use crate::types::{Ident, IdentOrigin, Namespace, Path};
use std::rc::Rc;

impl Namer<'_, '_> {
    /// Whether a name means something that the code does not bind.
    pub(super) fn is_free(&self, reference: &Reference) -> bool {
        let program = &*self.emitter.program;
        let Some((root, _)) = reference_key(&program.checker.resolution, reference) else { return false };
        !is_copy_mark(reference.mark) && !self.is_bound_inside(reference, root)
    }

    /// Whether the root of a name has no binder of its own in the quote that binds it, as with `include`.
    fn is_bound_inside(&self, reference: &Reference, root: Ident) -> bool {
        let program = &*self.emitter.program;
        program.checker.store.origin(root) == IdentOrigin::Local
            && program.definition(root).is_none()
            && !self.site.environment.is_bound(root)
            && (self.scope.find((root, 0)).is_some()
                || program.quote_environment(reference.span).is_some_and(|outside| !outside.is_bound(root)))
    }

    pub(super) fn field_count(&self, field: &Reference) -> Option<usize> {
        match self.emitter.program.checker.resolution.references.get(&field.id)? {
            Resolved::Field(found) => Some(found.all.len()),
            _ => None,
        }
    }

    /// Spells a constructor or field. Where no name means it, gives the type by which the compiler can choose it.
    pub(super) fn member(
        &mut self,
        reference: &mut Reference,
        namespace: visit::Namespace,
        builds: bool,
    ) -> Option<Rc<CoreType>> {
        let error = self.spell(reference, namespace, builds).err()?;
        let target = self.target(reference, namespace.into(), builds).filter(|target| target.member.is_some());
        let owner = target.and_then(|target| self.spell_free(&target.owner(), None).map(|name| (target, name.name)));
        let declared = owner
            .as_ref()
            .and_then(|(target, _)| self.emitter.program.checker.find_type(&target.environment, &target.path));
        let Some(((_, owner), declared)) = owner.zip(declared) else {
            self.fail(error);
            return None;
        };
        self.may_warn = true;
        *reference = crate::emit::written::reference(LongName::Simple(reference.path.last().clone()));
        Some(named_type(owner, declared.parameters.iter().take(1).map(|_| any_type()).collect()))
    }

    fn target(&self, reference: &Reference, namespace: Namespace, builds: bool) -> Option<Target> {
        let program = &*self.emitter.program;
        let environment = program.quote_environment(reference.span).filter(|own| {
            reference_key(&program.checker.resolution, reference)
                .is_some_and(|(root, _)| own.is_bound(root) || !self.site.environment.is_bound(root))
        });
        let frame = FrameId::of_mark(reference.mark).unwrap_or(self.site.frame);
        let target = Target::of_reference(
            program,
            environment.as_ref().unwrap_or(&self.site.environment),
            frame,
            namespace,
            reference,
        )?;
        Some(Target { builds, ..target })
    }

    /// Gives a reference the name that means its definition here, and takes its number, so that it is done once.
    pub(super) fn spell(
        &mut self,
        reference: &mut Reference,
        namespace: visit::Namespace,
        builds: bool,
    ) -> Result<(), Diagnostic> {
        let namespace = Namespace::from(namespace);
        if reference.id == NodeId::NONE {
            return Ok(());
        }
        let mark = match reference_key(&self.emitter.program.checker.resolution, reference) {
            Some(key) if let Some(index) = self.scope.find(key) => self.spell_bound(reference, namespace, key.0, index),
            Some(_) if is_copy_mark(reference.mark) && (namespace == Namespace::Value || self.module_depth == 0) => {
                return Err(self.extrusion(reference, namespace));
            }
            Some(_) if self.is_free(reference) => {
                reference.path = self.free_name(reference, namespace, builds)?;
                0
            }
            key => {
                self.unknown_names += u32::from(key.is_none());
                if let Some(name) = self.foreign_name(reference) {
                    reference.path = name;
                }
                self.scope.use_written(head_namespace(&reference.path, namespace), reference.path.head());
                0
            }
        };
        (reference.id, reference.mark) = (NodeId::NONE, mark);
        Ok(())
    }

    /// The mark by which a use of one of the code's own binders follows its name.
    fn spell_bound(&mut self, reference: &mut Reference, namespace: Namespace, root: Ident, index: usize) -> Mark {
        let resolved = self.emitter.program.checker.resolution.references.get(&reference.id);
        let path = resolved.and_then(Resolved::path).cloned().unwrap_or(root.into());
        if let Path::Dot(module, _) = &path
            && self.opened.contains(&root)
        {
            let module = LongName::from_dotted(&self.emitter.program.checker.store.path_text(module));
            reference.path = module.dot(reference.path.last().clone());
        }
        let mut first = None;
        heads(&reference.path, &path, &mut |head| first = first.or(Some(head)));
        let (bound, written) = (&self.scope.binders[index], head_namespace(&reference.path, namespace));
        let is_named = first.is_some_and(|head| head.is(root)) && bound.namespace == written;
        if !is_named {
            self.scope.use_written(written, reference.path.head());
            return 0;
        }
        self.scope.use_bound(index, self.covers.last().is_some_and(|(before, _)| index < *before));
        index as Mark + 1
    }

    fn free_name(&mut self, reference: &Reference, namespace: Namespace, builds: bool) -> Result<LongName, Diagnostic> {
        let key = (reference.id, reference.mark);
        let is_plain = self.covers.is_empty() && self.module_depth == 0;
        if let Some(spelled) = self.spelled.get(&key).filter(|_| is_plain) {
            self.scope.use_free(head_namespace(&spelled.name, namespace), spelled.name.head());
            return Ok(spelled.name.clone());
        }
        let Some(target) = self.target(reference, namespace, builds) else { return Ok(reference.path.clone()) };
        if namespace == Namespace::Label && self.emitter.program.checker.store.is_inline_record_path(&target.path) {
            return Ok(LongName::Simple(reference.path.last().clone()));
        }
        if namespace == Namespace::Module
            && self.emitter.entity(&target).is_some_and(|entity| self.emitter.is_template(&entity))
        {
            let message = format!("{} is a template, so generated code cannot use it", reference.path);
            return Err(
                Diagnostic::error(reference.span, message).hint("Apply it outside the quote, and use the result.")
            );
        }
        let root = target.path.head();
        let is_local =
            !self.emitter.is_reachable(self.site, &root.into()) && self.emitter.program.definition(root).is_none();
        let Some(spelled) = self.spell_free(&target, Some(reference)) else {
            return Err(if is_local {
                self.extrusion(reference, namespace)
            } else {
                self.emitter.unnameable(&target, self.span)
            });
        };
        self.emitter.note_crossing(self.site, &target, &spelled);
        if is_plain {
            self.spelled.insert(key, spelled.clone());
        }
        Ok(spelled.name)
    }

    pub(super) fn spell_free(&mut self, target: &Target, written: Option<&Reference>) -> Option<Spelled> {
        let (scope, is_covered) = (&self.scope, !self.covers.is_empty());
        let unhidden: Avoid = &|_, namespace, name| scope.has_fixed(namespace, name);
        let avoid: Avoid = &|program, namespace, name| {
            unhidden(program, namespace, name)
                || is_covered && !matches!(namespace, Namespace::Module | Namespace::Type)
        };
        // What a quote's own `open` did not hide when the quote was checked, it does not hide now.
        let is_own = |(_, quote): &(_, Option<crate::types::Environment>)| {
            quote.as_ref().is_some_and(|quote| quote.is_same(&target.environment))
        };
        let keeps_notation = |name: &LongName| {
            matches!(name.last().as_str(), "get" | "set") && matches!(name.head().as_str(), "Array" | "String")
        };
        let is_syntax = |name: &LongName| matches!(name.last().as_str(), "()" | "[]" | "::" | "true" | "false");
        let written = written.map(|reference| &reference.path).filter(|name| {
            is_covered && (self.covers.iter().all(is_own) || is_syntax(name)) || keeps_notation(name) && !is_covered
        });
        let kept = written.and_then(|name| {
            let path = self.emitter.meaning(self.site, target, name, unhidden, true)?;
            Some(Spelled { name: name.clone(), path: Some(path), owner: None })
        });
        let spelled = kept.or_else(|| self.emitter.spell_or_alias(self.site, target, avoid))?;
        self.scope.use_free(head_namespace(&spelled.name, target.namespace), spelled.name.head());
        self.emitter.note_spelled(target, &spelled);
        Some(spelled)
    }

    fn extrusion(&mut self, reference: &Reference, namespace: Namespace) -> Diagnostic {
        let (name, checker) = (reference.path.head(), &self.emitter.program.checker);
        let noun = if namespace == Namespace::Value && matches!(reference.path, LongName::Simple(_)) {
            "variable"
        } else {
            "name"
        };
        if namespace == Namespace::Type && !is_copy_mark(reference.mark) && !reference.span.is_none() {
            let message =
                format!("The type {name} belongs to the macro, so its code cannot use it in this declaration");
            return Diagnostic::error(reference.span, message).note(self.span, "The code is spliced here").hint(format!(
                "Generated code has no name for {name}. Move the declaration to an ordinary polymorphic function, and call that in the quote."
            ));
        }
        let message = format!("The code of this splice uses the {noun} {name} outside its scope");
        let root = reference_key(&checker.resolution, reference).map(|(root, _)| root);
        let program = &mut *self.emitter.program;
        let scope = program.quote_environment(reference.span);
        let binder =
            root.zip(scope).and_then(|(root, scope)| Some(program.checker.find_value(&scope, &root.into())?.site.span));
        let notes = binder.map(|span| (span, format!("{name} is bound here")));
        let used = Some((reference.span, "and was quoted here".to_string())).filter(|(span, _)| !span.is_none());
        let hint = "Code that names a variable must be spliced under that variable's binder. \
                    It got out through a reference, an exception or a continuation.";
        Diagnostic {
            notes: notes.into_iter().chain(used).collect(),
            ..Diagnostic::error(self.span, message).hint(hint)
        }
    }

    /// The value of `__LINE__` and its kin, which is that of the place where the quote was written.
    pub(super) fn location_constant(&self, node: &Expression) -> Option<Rc<Expression>> {
        let program = &*self.emitter.program;
        let ExpressionKind::Variable(name) = &node.kind else { return None };
        let Resolved::Value { kind: ValueUse::Primitive(primitive, 0), .. } =
            program.checker.resolution.references.get(&name.id)?
        else {
            return None;
        };
        let kind = primitive.strip_prefix("%loc_")?;
        let (file, line, column) = program.position(name.span);
        let end = column + (name.span.end - name.span.start);
        let string = |text: &str| build::constant(Constant::String(text.as_bytes().into(), None)).tree;
        let integer = |value: u32| build::constant(build::integer(value.into(), None)).tree;
        Some(match kind {
            "FILE" => string(&file),
            "LINE" => integer(line),
            "MODULE" => string(&program.unit_name(name.span)),
            "LOC" => string(&format!("File {file:?}, line {line}, characters {column}-{end}")),
            "POS" => Expression::generated(ExpressionKind::Tuple(vec![
                string(&file),
                integer(line),
                integer(column),
                integer(end),
            ])),
            _ => return None,
        })
    }
}
