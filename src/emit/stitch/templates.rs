//! Templates. A definition leaves only its closure; an application becomes a structure that binds the arguments,
//! brings back the names that the body used where it was written, and holds a copy of the body's text.

use super::Stitcher;
use crate::diagnostic::Diagnostic;
use crate::emit::closures::{Sealing, closure_name};
use crate::emit::edits::column_and_indentation;
use crate::emit::print::{self, Context, Layout};
use crate::emit::site::{Avoid, Known, Site, Target};
use crate::emit::{Emitter, Text};
use crate::eval::instance::{Entity, FrameId, Program, Reach};
use crate::syntax::ast::*;
use crate::syntax::visit::Visit;
use crate::types::{Environment, Namespace};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// How a copy of a template's body stands in the text around it.
pub struct Copy {
    landing: Site,
    /// The scope around the template's definition.
    outside: Environment,
    /// The names from that scope which mean the same in the copy.
    restored: FxHashSet<(Namespace, Name)>,
    /// The names that mean something else in the copy than around it.
    changed: FxHashSet<(Namespace, Name)>,
}

fn is_rebound(
    program: &mut Program,
    inside: &Environment,
    outside: &Environment,
    namespace: Namespace,
    name: &Name,
) -> bool {
    let name = LongName::Simple(name.clone());
    program.checker.resolve_name(inside, namespace, &name) != program.checker.resolve_name(outside, namespace, &name)
}

impl Emitter<'_> {
    pub fn is_template(&mut self, entity: &Entity) -> bool {
        let Some((module, _, frame)) = self.program.module_node(entity) else { return false };
        matches!(module.kind, ModuleExpressionKind::Functor(..))
            && (self.program.is_template(&module) || self.is_rest_of_template(frame, module.id))
    }

    fn is_rest_of_template(&mut self, frame: FrameId, functor: NodeId) -> bool {
        self.program.is_template_frame(frame)
            && self.program.body(frame).is_some_and(|(body, _)| unsealed(&body).id == functor)
    }

    /// Whether a name that the site's scope has also exists in the output.
    pub fn is_in_output(&mut self, site: &Site, namespace: Namespace, name: &Name) -> bool {
        let Some(copy) = self.texts[site.text].copy.clone() else { return true };
        copy.restored.contains(&(namespace, name.clone()))
            || is_rebound(self.program, &site.environment, &copy.outside, namespace, name)
    }

    /// For a site in a copy, does `work` where the copy stands, avoiding the names that the copy hides.
    pub fn at_landing<T>(
        &mut self,
        site: &Site,
        avoid: Avoid,
        work: impl FnOnce(&mut Self, &Site, Avoid) -> Option<T>,
    ) -> Option<T> {
        let copy = self.texts[site.text].copy.clone()?;
        work(self, &copy.landing, &|program, namespace, name| {
            avoid(program, namespace, name)
                || copy.changed.contains(&(namespace, name.clone()))
                || is_rebound(program, &site.environment, &copy.outside, namespace, name)
        })
    }
}

fn unsealed(mut module: &Rc<ModuleExpression>) -> &Rc<ModuleExpression> {
    while let ModuleExpressionKind::Constraint(inner, _) = &module.kind {
        module = inner;
    }
    module
}

/// An application of a template to some or all of its arguments.
struct Call {
    /// Where it stands, with the templates involved as carriers.
    site: Site,
    /// The functor that takes the first of these arguments.
    template: Entity,
    /// Each parameter, with the module that holds its argument and the frame that binds it.
    parameters: Vec<(Binder, Name, FrameId)>,
    /// The text that is yet to be replaced, after the last argument, and what is to come first in its place.
    rest: (Span, String),
}

impl Stitcher<'_, '_> {
    fn template_frame(&mut self, node: &Rc<ModuleExpression>) -> Option<FrameId> {
        let program = &mut *self.emitter.program;
        let frame = program.application_frame(node, &self.at.place, self.at.frame, Reach::Names).ok()??;
        program.is_template_frame(frame).then_some(frame)
    }

    fn carrier_of(&self, module: &Rc<ModuleExpression>, site: &Site) -> Option<Target> {
        let ModuleExpressionKind::Path(name) = &unsealed(module).kind else { return None };
        Target::of_reference(self.emitter.program, &site.environment, site.frame, Namespace::Module, name)
    }

    /// Edits the text in `span` up to the last argument, so that each is bound to a module after `opening`.
    fn bind_arguments(&mut self, node: &Rc<ModuleExpression>, span: Span, opening: String) -> Option<Call> {
        let (mut applications, mut head) = (Vec::new(), node);
        while let ModuleExpressionKind::Apply(functor, argument) = &head.kind {
            applications.push((self.template_frame(head)?, argument));
            head = unsealed(functor);
        }
        let mut site = self.site_at(node.id);
        site.carriers.extend(self.carrier_of(head, &site));
        self.note_erased(&site.environment, |finder| finder.module_expression(head));
        let template = self.entity_of(head)?;
        let indentation = column_and_indentation(self.scan.file(), span.start).1 + 2;
        let (mut parameters, mut rest) = (Vec::new(), (span, opening));
        for (frame, argument) in applications.into_iter().rev() {
            let functor = self.emitter.program.frame(frame).functor.clone()?.0;
            let (ModuleExpressionKind::Functor(FunctorParameter::Named(parameter, _), _), Some(argument)) =
                (&functor.kind, argument)
            else {
                continue;
            };
            let entity = self.entity_of(argument)?;
            if self.emitter.is_template(&entity) {
                site.carriers.extend(self.carrier_of(argument, &site));
                self.note_erased(&site.environment, |finder| finder.module_expression(argument));
                continue;
            }
            let name = self.emitter.fresh_name(&format!("Maco_Arg_{}", parameter.name));
            let before = Span { end: argument.span.start, ..rest.0 };
            self.edits().replace(before, format!("{}\n{:indentation$}module {name} = ", rest.1, ""));
            self.module_expression(argument);
            site.known.push(Known { entity, name: LongName::Simple(name.clone()), is_concrete: false });
            parameters.push((parameter.clone(), name, frame));
            rest = (Span { start: argument.span.end, ..span }, String::new());
        }
        Some(Call { site, template, parameters, rest })
    }

    pub(super) fn erase_template(&mut self, span: Span, binding: &ModuleBinding, template: &Entity, is_local: bool) {
        let (value, name) = (unsealed(&binding.value), &binding.name.name);
        let indentation = column_and_indentation(self.scan.file(), span.start).1;
        let (before, after) = if is_local { ("let ", " in ") } else { ("", " [@@ocaml.warning \"-a\"]") };
        let opening = format!("{before}module {} = struct", closure_name(name));
        let mut site = self.site_at(value.id);
        if matches!(value.kind, ModuleExpressionKind::Apply(..)) {
            let mut call = None;
            self.nested(|this| {
                (this.at.place, this.at.exported) = (this.at.place.anonymous(), None);
                call = this.bind_arguments(value, span, opening);
            });
            let Some(Call { site, rest: (rest, opening), .. }) = call else { return };
            let body = self.closure_body(&site, template, span);
            self.edits().replace(rest, format!("{opening}\n{body}{:indentation$}end{after}", ""));
        } else {
            site.carriers.extend(self.carrier_of(value, &site));
            let body = if is_local || self.is_exported(name) {
                self.closure_body(&site, template, span)
            } else {
                String::new()
            };
            let _ = crate::eval::instance::force_modules(&mut self.emitter.program.checker, value);
            let locals = self.note_erased(&site.environment, |finder| finder.module_expression(&binding.value));
            let text = if body.is_empty() { body } else { format!("{opening}\n{body}{:indentation$}end{after}", "") };
            match is_local {
                true if text.is_empty() => self.erase_head(span, locals),
                true => _ = self.edits().replace(span, text),
                false => _ = self.erase_item(span, text),
            }
        }
        if let Some(ident) = self.ident_of(&binding.name).filter(|_| is_local || self.is_exported(name)) {
            self.emitter.texts[self.text].closed.insert(ident);
        }
    }

    pub(super) fn application(&mut self, node: &Rc<ModuleExpression>) {
        let crossed = self.emitter.program.signatures_crossed;
        let frame = self.template_frame(node);
        let is_sealed = self.emitter.program.signatures_crossed != crossed;
        self.nested(|this| {
            let module = frame.and_then(|_| this.entity_of(node));
            (this.at.place, this.at.exported) = (this.at.place.anonymous(), None);
            let Some((frame, module)) = frame.zip(module) else {
                return crate::syntax::visit::walk::module_expression(this, node);
            };
            let seal = is_sealed.then(|| this.result_signature(node, module)).flatten();
            let indentation = column_and_indentation(this.scan.file(), node.span.start).1;
            let opening = format!(
                "{}struct\n{:indentation$}  [@@@ocaml.warning \"-a\"]",
                if seal.is_some() { "(" } else { "" },
                ""
            );
            let Some(call) = this.bind_arguments(node, node.span, opening) else { return };
            match this.copy(&call, frame, node.span, indentation + 2) {
                Ok(copy) => {
                    let closing = seal.map_or(String::new(), |seal| format!(" : {seal})"));
                    let text =
                        [call.rest.1.as_bytes(), b"\n", &copy, format!("\n{:indentation$}end{closing}", "").as_bytes()]
                            .concat();
                    this.edits().replace(call.rest.0, text).generated = true;
                }
                Err(error) => this.emitter.errors.push(error),
            }
        });
    }

    /// The type of an application, for a template whose result a signature restricts.
    fn result_signature(&mut self, node: &ModuleExpression, module: Entity) -> Option<String> {
        let known = self.resolution().module_types.get(&node.id)?.clone();
        let sealing = Sealing { site: self.site_at(node.id), module, nesting: Vec::new(), is_direct: false };
        let written = self
            .emitter
            .sealed_module_type(&sealing, &known, (&sealing.site.environment, sealing.site.frame), true)
            .0?;
        let indentation = column_and_indentation(self.scan.file(), node.span.start).1;
        Some(print::module_type(
            &written,
            Context::ANY,
            &Layout { column: indentation, indentation, ..Layout::default() },
        ))
    }

    /// A parameter's type, equal to its argument. Opening the argument itself could bring more names into scope.
    fn parameter_signature(
        &mut self,
        site: &Site,
        parameter: &Binder,
        frame: FrameId,
        indentation: usize,
    ) -> Option<String> {
        let functor = self.emitter.program.frame(frame).functor.clone()?.0;
        let ModuleExpressionKind::Functor(FunctorParameter::Named(_, written), _) = &functor.kind else { return None };
        let (ident, declared) = (self.ident_of(parameter)?, self.resolution().module_types.get(&written.id)?.clone());
        let mut environment = self.resolution().environments.get(&functor.id)?.clone();
        let program = &mut *self.emitter.program;
        let declaration = crate::types::ModuleDeclaration::new(declared.clone(), crate::types::Site::NONE);
        program.checker.add_module(&mut environment, ident, declaration);
        let known = program.checker.strengthen(&environment, &declared, &ident.into(), false);
        let module = program.entity(frame, &ident.into(), Namespace::Module, Reach::Names).ok()?;
        let sealing = Sealing { site: site.clone(), module, nesting: Vec::new(), is_direct: false };
        let written = self.emitter.sealed_module_type(&sealing, &known, (&environment, frame), true).0?;
        Some(print::module_type(
            &written,
            Context::ANY,
            &Layout { column: indentation, indentation, ..Layout::default() },
        ))
    }

    /// The items that follow the arguments of an application.
    fn copy(&mut self, call: &Call, frame: FrameId, span: Span, indentation: usize) -> Result<Vec<u8>, Diagnostic> {
        let missing = || Diagnostic::error(span, "The source of this template was not found");
        let program = &mut *self.emitter.program;
        let (body, place) = program.body(frame).ok_or_else(missing)?;
        let scan = program.checker.scan_of(body.span).ok_or_else(missing)?;
        let outside = program
            .module_node(&call.template)
            .and_then(|(first, ..)| program.checker.resolution.environments.get(&first.id).cloned());
        let landing = Site { known: Vec::new(), ..call.site.clone() };
        let mut copy = Copy {
            landing,
            outside: outside.ok_or_else(missing)?,
            restored: Default::default(),
            changed: Default::default(),
        };
        copy.changed.extend(call.parameters.iter().map(|(parameter, ..)| (Namespace::Module, parameter.name.clone())));
        let mut items = self
            .restore_names(&call.template, &mut copy, indentation + 2)
            .map_err(|target| self.emitter.unnameable(&target, span))?;
        let opened = scan.opened_modules();

        let mut parameters = Vec::new();
        for (parameter, argument, frame) in call.parameters.iter().filter(|(parameter, ..)| parameter.name != "_") {
            let is_opened = opened.iter().any(|path| *path.head() == parameter.name);
            let seal =
                is_opened.then(|| self.parameter_signature(&call.site, parameter, *frame, indentation + 2)).flatten();
            parameters.push(match seal {
                Some(seal) => format!("{} : {seal} = {argument}", parameter.name),
                None => format!("{} = {argument}", parameter.name),
            });
        }
        items.extend(parameters.iter().map(|parameter| format!("module {parameter}")));
        let items: String = items.iter().map(|item| format!("{:indentation$}  {item}\n", "")).collect();
        let mut text = format!("{0:indentation$}open struct\n{items}{0:indentation$}end", "").into_bytes();

        let environment = copy.outside.clone();
        self.emitter.texts.push(Text::new(scan.clone(), Some(Rc::new(copy))));
        let mut stitcher = Stitcher::new(self.emitter, place, frame, environment);
        stitcher.module_expression(&body);
        stitcher.finish();
        let has_directives = self.emitter.style.has_directives();
        let edits = self.emitter.texts.pop().map(|text| text.edits).unwrap_or_default();
        let part = |span: Span| {
            [if has_directives { &b"\n"[..] } else { b"" }, &edits.render(scan.file(), span, has_directives).text]
                .concat()
        };
        let tokens = scan.tokens();
        let first = tokens.partition_point(|token| token.start < body.span.start);
        match (&body.kind, tokens[first].partner()) {
            (ModuleExpressionKind::Structure(items), Some(last)) => {
                if items.first().is_some_and(|item| matches!(item.kind, StructureItemKind::Expression(..))) {
                    text.extend(b";;");
                }
                text.extend(
                    part(Span { start: tokens[first].end, end: tokens[last].start, ..body.span }).trim_ascii_end(),
                );
            }
            (ModuleExpressionKind::Constraint(inner, annotation), _) => {
                text.extend(
                    [
                        format!("\n{:indentation$}include (", "").as_bytes(),
                        &part(inner.span),
                        b" : ",
                        &part(annotation.span),
                        b")",
                    ]
                    .concat(),
                );
            }
            _ => text.extend([format!("\n{:indentation$}include ", "").as_bytes(), &part(body.span)].concat()),
        }
        Ok(text)
    }

    /// The definitions that give the names in a template's text the meaning that they had where it was written.
    fn restore_names(&mut self, template: &Entity, copy: &mut Copy, indentation: usize) -> Result<Vec<String>, Target> {
        let (uses, landing) = (self.emitter.uses(template), copy.landing.clone());
        let mut differing = Vec::new();
        for (name, target) in &uses.heads {
            let key = (target.namespace, name.clone());
            let spelled = self.emitter.spell(&landing, target, &|_, _, _| false);
            if let Some(spelled) = spelled.filter(|spelled| spelled.name == LongName::Simple(name.clone())) {
                self.emitter.note_spelled(target, &spelled);
                self.emitter.note_crossing(&landing, target, &spelled);
            } else if !copy.changed.contains(&key) || target.builds && target.member.is_some() {
                copy.changed.insert(key.clone());
                differing.push((name, target));
            }
            copy.restored.insert(key);
        }
        let avoid: Avoid = &|_, namespace, name| copy.changed.contains(&(namespace, name.clone()));
        let (mut items, mut repeated) = (Vec::new(), FxHashSet::default());
        // A type that is built needs a name under which it is not private.
        differing.sort_by_key(|(_, target)| !target.builds);
        for (name, target) in differing {
            // A class brings a class type and a type of its name.
            let is_brought_by = |namespace| copy.changed.contains(&(namespace, name.clone()));
            match target.namespace {
                Namespace::Type if is_brought_by(Namespace::Class) || is_brought_by(Namespace::ClassType) => continue,
                Namespace::ClassType if is_brought_by(Namespace::Class) => continue,
                _ => {}
            }
            let spelled = self.emitter.spell_or_alias(&landing, target, avoid);
            spelled.iter().for_each(|spelled| self.emitter.note_crossing(&landing, target, spelled));
            let (name, same) = match &target.member {
                Some(_) if !repeated.insert(target.path.clone()) => continue,
                Some(_) => (self.emitter.fresh_name("maco_type"), self.emitter.name_of_type(&landing, target, avoid)),
                None => (name.clone(), spelled.map(|spelled| spelled.name)),
            };
            let item =
                same.and_then(|same| self.emitter.definition_as(&landing, target, &name, same, avoid, indentation));
            items.push(item.ok_or_else(|| target.clone())?);
        }
        Ok(items)
    }
}
