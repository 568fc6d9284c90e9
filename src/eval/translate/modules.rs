//! Structures and modules. A module keeps all its members under their names, so a signature changes nothing.

use super::bindings::Step;
use super::patterns::Variables;
use super::{Translated, Translator};
use crate::eval::ir::{Key, Namespace, Primitive, Term, Variable};
use crate::eval::vm::tag;
use crate::syntax::ast::*;
use crate::syntax::visit;
use crate::types::Ident;

/// A name that an item defines.
pub(super) struct Member {
    key: Key,
    ident: Option<Ident>,
    value: Term,
}

fn namespace_of_values(namespace: visit::Namespace) -> Option<Namespace> {
    match namespace {
        visit::Namespace::Value => Some(Namespace::Value),
        visit::Namespace::Module => Some(Namespace::Module),
        visit::Namespace::Constructor => Some(Namespace::Constructor),
        visit::Namespace::Class => Some(Namespace::Class),
        _ => None,
    }
}

/// The title of a functor's body.
pub fn functor_title(title: &str, parameter: &FunctorParameter) -> Option<String> {
    match parameter {
        FunctorParameter::Unit => None,
        FunctorParameter::Named(name, _) => Some(format!("{title}({})", name.name)),
    }
}

fn arity(annotation: &CoreType) -> usize {
    match &annotation.kind {
        CoreTypeKind::Arrow(_, _, result) => 1 + arity(result),
        CoreTypeKind::Poly(_, body) => arity(body),
        _ => 0,
    }
}

/// Whether a recursive module is declared to hold only functions, for which stand-ins will do until it has run.
fn has_only_functions(module: &ModuleExpression) -> bool {
    let ModuleExpressionKind::Constraint(_, annotation) = &module.kind else { return false };
    let ModuleTypeKind::Signature(items) = &annotation.kind else { return false };
    items.iter().all(|item| match &item.kind {
        SignatureItemKind::Value(value) => arity(&value.annotation) > 0,
        SignatureItemKind::Types { .. } | SignatureItemKind::ModuleType(_) | SignatureItemKind::Attribute(_) => true,
        _ => false,
    })
}

impl Translator<'_> {
    /// A term for a block of the values that the item defines, and their identities.
    pub fn item(&mut self, item: &StructureItem) -> Translated<(Term, Vec<Ident>)> {
        let mut steps = Vec::new();
        let members = self.structure_item(item, &mut steps)?;
        let (values, idents) = members.into_iter().filter_map(|member| Some((member.value, member.ident?))).unzip();
        Ok((self.enclose(steps, Term::block(0, values)), idents))
    }

    pub fn module(&mut self, module: &ModuleExpression) -> Translated {
        Ok(match &module.kind {
            ModuleExpressionKind::Path(path) => self.reference(Namespace::Module, path),
            ModuleExpressionKind::Structure(items) => self.structure(items, module.span)?,
            ModuleExpressionKind::Functor(parameter, body) => {
                let title = self.title.as_ref().and_then(|title| functor_title(title, parameter));
                let parameter = match parameter {
                    FunctorParameter::Unit => self.fresh(),
                    FunctorParameter::Named(name, _) => self.declare(name),
                };
                Term::function("", vec![parameter], self.module_titled(title, body)?)
            }
            ModuleExpressionKind::Apply(functor, argument) => {
                let argument =
                    argument.as_ref().map_or(Ok(Term::UNIT), |argument| self.module_titled(None, argument))?;
                self.module_titled(None, functor)?.apply(vec![argument], module.span)
            }
            ModuleExpressionKind::Constraint(inner, _) => self.module(inner)?,
            ModuleExpressionKind::Unpack(package) => self.expression(package)?,
            ModuleExpressionKind::Extension(extension) => self.extension(extension, module.span),
        })
    }

    fn structure(&mut self, items: &Structure, span: Span) -> Translated {
        let (mut steps, mut members) = (Vec::new(), Vec::new());
        for item in items {
            let item = self.resolution.structure_items.get(&item.id).unwrap_or(item);
            // What belongs to compile time has no value here, but keeps its name for the sake of `include`.
            let absent = |namespace, name: &Binder| Member {
                key: Key::new(namespace, name.name.clone()),
                ident: None,
                value: Term::UNIT,
            };
            match &item.kind {
                StructureItemKind::Let(group) if group.stage != Stage::RunTime => {
                    for binding in &group.bindings {
                        let mut variables = Variables::default();
                        self.shape(&binding.pattern, &mut variables)?;
                        for bound in variables.all {
                            steps.push(Step::Let(bound.variable, Term::UNIT));
                            members.push(absent(Namespace::Value, &bound.binder));
                        }
                    }
                }
                StructureItemKind::Module(binding) if binding.shifted => {
                    members.push(absent(Namespace::Module, &binding.name))
                }
                _ => members.extend(self.structure_item(item, &mut steps)?),
            }
        }
        let (keys, values) = members.into_iter().map(|member| (member.key, member.value)).unzip();
        Ok(self.enclose(steps, Term::Primitive(Primitive::Module(keys), values, span)))
    }

    pub(super) fn member(&self, namespace: Namespace, name: &Binder, variable: Variable) -> Member {
        let ident = self.resolution.binders.get(&name.id).copied();
        Member { key: Key::new(namespace, name.name.clone()), ident, value: variable.into() }
    }

    fn define(&mut self, namespace: Namespace, name: &Binder, value: Term, steps: &mut Vec<Step>) -> Member {
        let variable = self.declare(name);
        steps.push(Step::Let(variable, value));
        self.member(namespace, name, variable)
    }

    fn structure_item(&mut self, item: &StructureItem, steps: &mut Vec<Step>) -> Translated<Vec<Member>> {
        use StructureItemKind::*;
        match &item.kind {
            Expression(effect, _) => steps.push(Step::Do(self.expression(effect)?)),
            Let(group) => {
                let defined = self.bindings(group, steps)?;
                return Ok(defined
                    .iter()
                    .map(|each| self.member(each.namespace, &each.binder, each.variable))
                    .collect());
            }
            External(ValueDeclaration { name, annotation, primitives, .. }) => {
                let primitive = primitives.first().cloned().unwrap_or_default();
                let value = self.primitive_value(&primitive, arity(annotation), item.span);
                return Ok(vec![self.define(Namespace::Value, name, value, steps)]);
            }
            TypeExtension(extension) => return Ok(self.constructors(&extension.constructors, steps)),
            Exception(constructor) => return Ok(self.constructors(std::slice::from_ref(constructor), steps)),
            Module(binding) => return Ok(vec![self.module_binding(binding, steps)?]),
            RecursiveModules(group) => return self.recursive_modules(group, steps),
            Open(opened) => self.open(opened, steps)?,
            Include(module, _) => return self.include(item, module, steps),
            Classes(group) => return self.classes(group, steps),
            Extension(extension, _) => steps.push(Step::Do(self.extension(extension, item.span))),
            Deferred(_) if let Some(parsed) = self.resolution.structure_items.get(&item.id) => {
                return self.structure_item(parsed, steps);
            }
            Deferred(_) | Types { .. } | ModuleType(_) | ClassTypes(_) | Attribute(_) => {}
        }
        Ok(Vec::new())
    }

    fn constructors(&mut self, constructors: &[ExtensionConstructor], steps: &mut Vec<Step>) -> Vec<Member> {
        let define = |constructor: &ExtensionConstructor| {
            let name = self.qualified(&constructor.name.name, constructor.span);
            let value = self.extension_constructor(constructor, &name);
            self.define(Namespace::Constructor, &constructor.name, value, steps)
        };
        constructors.iter().map(define).collect()
    }

    pub(super) fn extension_constructor(&mut self, constructor: &ExtensionConstructor, name: &str) -> Term {
        match &constructor.kind {
            ExtensionConstructorKind::Rebind(original) => self.reference(Namespace::Constructor, original),
            ExtensionConstructorKind::Declare(_) => {
                let identity = Term::external("caml_fresh_oo_id", vec![Term::UNIT], constructor.span);
                Term::block(tag::OBJECT, vec![Term::string(name), identity])
            }
        }
    }

    pub(super) fn module_titled(&mut self, title: Option<String>, module: &ModuleExpression) -> Translated {
        let outer = std::mem::replace(&mut self.title, title);
        let value = self.module(module);
        self.title = outer;
        value
    }

    fn named_module(&mut self, binding: &ModuleBinding) -> Translated {
        self.module_titled(self.title.as_ref().map(|title| format!("{title}.{}", binding.name.name)), &binding.value)
    }

    fn module_binding(&mut self, binding: &ModuleBinding, steps: &mut Vec<Step>) -> Translated<Member> {
        let value = self.named_module(binding)?;
        Ok(self.define(Namespace::Module, &binding.name, value, steps))
    }

    /// Each module starts as a stand-in that `CamlinternalMod` makes.
    fn recursive_modules(&mut self, group: &[ModuleBinding], steps: &mut Vec<Step>) -> Translated<Vec<Member>> {
        let (mut members, mut cells) = (Vec::new(), Vec::new());
        for binding in group {
            let (cell, place) = (self.fresh(), self.location(binding.value.span));
            steps.push(Step::Let(cell, self.call_library("CamlinternalMod", "declare", vec![place], binding.span)));
            let stand_in = self.call_library("CamlinternalMod", "stand_in", vec![cell.into()], binding.span);
            members.push(self.define(Namespace::Module, &binding.name, stand_in, steps));
            cells.push((has_only_functions(&binding.value), cell));
        }
        for (binding, (can_wait, cell)) in group.iter().zip(&cells) {
            let body = Term::function(binding.name.name.clone(), vec![self.fresh()], self.named_module(binding)?);
            let arguments = vec![(*cell).into(), Term::Integer((*can_wait).into()), body];
            steps.push(Step::Do(self.call_library("CamlinternalMod", "define", arguments, binding.span)));
        }
        cells.sort_by_key(|(can_wait, _)| *can_wait);
        for (_, cell) in cells {
            steps.push(Step::Do(self.call_library("CamlinternalMod", "run", vec![cell.into()], Span::NONE)));
        }
        Ok(members)
    }

    pub(super) fn open(&mut self, opened: &OpenDeclaration, steps: &mut Vec<Step>) -> Translated<()> {
        if let Some(ident) = self.resolution.binders.get(&opened.module.id) {
            let module = self.module_titled(None, &opened.module)?;
            steps.push(Step::Let(self.declare_key((*ident, 0)), module));
        }
        Ok(())
    }

    fn include(
        &mut self,
        item: &StructureItem,
        module: &ModuleExpression,
        steps: &mut Vec<Step>,
    ) -> Translated<Vec<Member>> {
        let (included, mut members) = (self.fresh(), Vec::new());
        steps.push(Step::Let(included, self.module_titled(None, module)?));
        for member in self.resolution.includes.get(&item.id).into_iter().flatten() {
            let Some(namespace) = namespace_of_values(member.namespace) else { continue };
            let (key, variable) = (Key::new(namespace, member.name.clone()), self.declare_key((member.ident, 0)));
            steps.push(Step::Let(variable, Term::from(included).member(key.clone(), item.span)));
            members.push(Member { key, ident: Some(member.ident), value: variable.into() });
        }
        Ok(members)
    }
}
