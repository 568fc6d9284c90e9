//! Decides where the function for a type comes from, and gathers the local functions that must be defined.

use super::*;
use crate::syntax::ast::{
    Argument, ArgumentLabel, BindingAnnotation, Function, FunctionBody, Parameter, Pattern, PatternKind,
};
use crate::syntax::derived_name;
use crate::types::resolution::DeriverSite;
use crate::types::{FoundValue, Namespace, TypeDeclaration, predefined};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

pub(super) struct Deriver {
    pub site: Rc<DeriverSite>,
    /// The frame in which its `[%deriver]` was evaluated.
    pub mark: Mark,
}

/// The functions that one outermost call of a deriver defines around its result.
pub(super) struct Group {
    pub deriver: Deriver,
    /// The deriver's type, with the paths by which the site of the shape knows them.
    pub function_type: DeriverType,
    /// The variable for each type, and whether its definition is complete.
    functions: RefCell<FxHashMap<Path, (Code, bool)>>,
    /// Each comes after those that it calls, unless some are recursive.
    definitions: RefCell<Vec<(crate::syntax::ast::Binding, u64)>>,
    is_recursive: Cell<bool>,
    is_closed: Cell<bool>,
}

pub(super) enum Plan {
    /// The deriver is to look at the structure.
    Follow(Shape),
    /// This function exists, and takes the functions for these shapes first.
    Call(Code, Vec<Shape>),
    /// The function for this shape is to be generated first; then there is another plan.
    Define(Shape),
}

impl Shape {
    pub(super) fn group_of(&self, deriver: &Deriver) -> Option<Rc<Group>> {
        let is_own =
            |group: &&Rc<Group>| group.deriver.site.path == deriver.site.path && group.deriver.mark == deriver.mark;
        self.groups.iter().rev().find(is_own).filter(|group| !group.is_closed.get()).cloned()
    }
}

fn variable_pattern(variable: &Code) -> Option<Rc<Pattern>> {
    Some(Pattern::generated(PatternKind::Variable(build::binder_of(&variable.tree)?)))
}

impl Program {
    pub(super) fn open_group(&mut self, shape: &Shape, deriver: Deriver) -> Shape {
        let group = Group {
            function_type: self.deriver_type_at(shape.env(), &deriver.site),
            deriver,
            functions: Default::default(),
            definitions: Default::default(),
            is_recursive: Cell::new(false),
            is_closed: Cell::new(false),
        };
        Shape { groups: shape.groups.iter().cloned().chain([Rc::new(group)]).collect(), ..shape.clone() }
    }

    /// A deriver names the types of its own module by paths that mean nothing outside it.
    fn deriver_type_at(&mut self, env: &Environment, site: &DeriverSite) -> DeriverType {
        let subject = self.checker.store.generic_variable();
        let function = self.checker.substitute_parameters(&[site.deriver.subject], &[subject], site.deriver.function);
        let mut pending = vec![function];
        let mut visited = crate::types::TypeSet::default();
        while let Some(node) = pending.pop() {
            if !visited.insert(self.checker.store.repr(node)) {
                continue;
            }
            if let TypeKind::Constructor(path, arguments) = self.checker.store.kind(node).clone()
                && self.checker.store.is_generic(node)
                && self.checker.find_type(env, &path).is_none()
            {
                if let Some(outside) = self.outside_path(env, &path) {
                    self.checker.store.set_kind(node, TypeKind::Constructor(outside, arguments));
                } else if let Some(declaration) = self.checker.find_type(&site.env, &path)
                    && let Some(manifest) = declaration.manifest
                {
                    let expansion = self.checker.substitute_parameters(&declaration.parameters, &arguments, manifest);
                    self.checker.store.link(node, expansion);
                    pending.push(expansion);
                    continue;
                }
            }
            self.checker.store.push_children(node, &mut pending);
        }
        DeriverType { subject, function }
    }

    fn outside_path(&mut self, env: &Environment, path: &Path) -> Option<Path> {
        let definition = self.definition(path.head())?;
        let inner = self.checker.store.path_text(path);
        let names: Vec<&str> =
            definition.place.chain.as_ref()?.iter().map(Name::as_str).chain(inner.split('.')).collect();
        if env.unit() == Some(definition.place.unit) {
            let mut spellings = (0..names.len() - 1).map(|start| LongName::from_dotted(&names[start..].join(".")));
            return spellings.find_map(|name| self.checker.resolve_name(env, Namespace::Type, &name));
        }
        let path = names
            .into_iter()
            .fold(Path::from(self.checker.unit_ident(definition.place.unit)), |path, name| path.dot(name));
        self.checker.find_type(env, &path).map(|_| path)
    }

    pub(super) fn plan(&mut self, shape: &Shape, group: &Group) -> Result<Plan, Diagnostic> {
        let wanted = |program: &mut Program| program.checker.generic_derived_type(group.function_type, shape.ty);
        if let Some(code) = self.attribute_code(shape, &group.deriver.site.name, wanted)? {
            return Ok(Plan::Call(code, Vec::new()));
        }
        let TypeKind::Constructor(path, arguments) = self.checker.store.kind(shape.ty).clone() else {
            return Ok(Plan::Follow(shape.clone()));
        };
        if let Some(parameter) = shape.parameters.iter().find(|parameter| path.is(parameter.ident)) {
            let passed = self.checker.generic_derived_type(parameter.deriver, shape.ty);
            if self.checker.fits_deriver(shape.env(), passed, group.function_type, &[], shape.ty) {
                return Ok(Plan::Call(parameter.function.clone(), Vec::new()));
            }
        }
        let is_predefined =
            path.as_ident().is_some_and(predefined::is_predefined) || self.container_number(shape, &path).is_some();
        let Some(declaration) = self.checker.find_type(shape.env(), &path).filter(|_| !is_predefined) else {
            return Ok(Plan::Follow(shape.clone()));
        };
        let arguments: Vec<Shape> = arguments.iter().map(|ty| shape.with_type(*ty)).collect();
        if !shape.is_being_defined
            && let Some((function, takes_arguments)) = self.own_function(shape, group, &path, &declaration)
        {
            return Ok(Plan::Call(
                self.value_code(shape, function),
                if takes_arguments { arguments } else { Vec::new() },
            ));
        }
        self.declaration_of(shape, &path)?;
        if (shape.is_being_defined || self.is_mere_renaming(&declaration))
            && let Some(expanded) = self.expanded_shape(shape, &declaration)
        {
            return self.plan(&expanded, group);
        }
        if shape.is_being_defined
            || (declaration.is_abstract() && self.checker.store.public_manifest(&declaration).is_none())
        {
            return Ok(Plan::Follow(shape.clone()));
        }
        self.local_function(shape, group, path, arguments)
    }

    /// Whether a type abbreviates one that is made of names alone, so that it needs no function of its own.
    fn is_mere_renaming(&self, declaration: &TypeDeclaration) -> bool {
        let store = &self.checker.store;
        let is_name = |node: Type| store.is_constructor(node) || store.is_variable(node);
        declaration.manifest.is_some_and(|manifest| store.reachable(&[manifest]).into_iter().all(is_name))
    }

    /// The function that is named after a type and defined beside it, and whether it takes one for each parameter.
    fn own_function(
        &mut self,
        shape: &Shape,
        group: &Group,
        path: &Path,
        declaration: &TypeDeclaration,
    ) -> Option<(Path, bool)> {
        let (checker, env) = (&mut self.checker, shape.env());
        // Which functions the standard library has for its concrete types depends on its version.
        if checker.is_standard_unit(path.head()) && (declaration.manifest.is_some() || !declaration.is_abstract()) {
            return None;
        }
        let name = derived_name(&group.deriver.site.name, checker.store.last_name(path));
        let candidates = match path {
            Path::Ident(_) => {
                let declared = declaration.site.span;
                let is_beside = |found: &FoundValue| {
                    let defined = found.declaration.site.span;
                    found.phase == Some(shape.site.phase)
                        && found.path.as_ident().is_some()
                        && (defined.file != declared.file || defined.start >= declared.start)
                };
                checker
                    .values_named(env, &name)
                    .into_iter()
                    .filter(is_beside)
                    .map(|found| (found.path, found.declaration))
                    .collect()
            }
            Path::Dot(module, _) if !path.has_application() => {
                let function = module.dot(name);
                let value = checker.find_value(env, &function).filter(|value| value.stage == Default::default())?;
                vec![(function, value)]
            }
            _ => return None,
        };
        let (_, parameters) = self.abstract_parameters(declaration.arity());
        let general = self.checker.store.generic_constructor(path.clone(), &parameters);
        candidates.into_iter().find_map(|(function, value)| {
            let scheme = self.checker.value_type(&value);
            let mut fits =
                |parameters, subject| self.checker.fits_deriver(env, scheme, group.function_type, parameters, subject);
            let takes_arguments = fits(&parameters, general);
            (takes_arguments || (!parameters.is_empty() && fits(&[], shape.ty))).then_some((function, takes_arguments))
        })
    }

    fn local_function(
        &mut self,
        shape: &Shape,
        group: &Group,
        path: Path,
        arguments: Vec<Shape>,
    ) -> Result<Plan, Diagnostic> {
        let known = group.functions.borrow().get(&path).cloned();
        if let Some((variable, is_complete)) = known {
            if !is_complete && self.labels(shape, group).is_empty() {
                let (name, text) = (&group.deriver.site.name, self.shape_text(shape));
                return Err(
                    shape.error(format!("The type {text} is recursive, but what {name} derives is not a function"))
                );
            }
            group.is_recursive.set(group.is_recursive.get() || !is_complete);
            return Ok(Plan::Call(variable, arguments));
        }
        let name = format!("{}_{}", group.deriver.site.name, self.checker.store.last_name(&path));
        group
            .functions
            .borrow_mut()
            .insert(path.clone(), (self.generator.variable(name.into(), shape.site.span), false));
        let function =
            |index| self.generator.variable(format!("poly_{}", written::variable_name(index)).into(), shape.site.span);
        let functions = (0..arguments.len()).map(function).collect();
        Ok(Plan::Define(self.definition_shape(shape, path, group.function_type, functions)))
    }

    /// One for each argument that a derived function takes.
    fn labels(&mut self, shape: &Shape, group: &Group) -> Vec<ArgumentLabel> {
        self.checker.arrow_labels(shape.env(), group.function_type.function).0
    }

    /// Code that `let rec` can bind.
    fn as_function(&mut self, shape: &Shape, group: &Group, code: Rc<Expression>) -> Rc<Expression> {
        let labels = self.labels(shape, group);
        if labels.is_empty() || matches!(code.kind, ExpressionKind::Function(_)) {
            return code;
        }
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for label in labels {
            let variable = self.generator.variable("x".into(), shape.site.span);
            let parameter =
                |pattern| Parameter::Value { span: Span::NONE, label: label.clone(), default: None, pattern };
            parameters.extend(variable_pattern(&variable).map(parameter));
            arguments.push(Argument { label, value: variable.tree });
        }
        let body = FunctionBody::Expression(Expression::generated(ExpressionKind::Apply(code, arguments)));
        Expression::generated(ExpressionKind::Function(Function { parameters, body }))
    }

    /// `shape` is that of a `Plan::Define`.
    pub(super) fn define_function(&mut self, shape: &Shape, group: &Group, body: &Code) -> Option<()> {
        let TypeKind::Constructor(path, _) = self.checker.store.kind(shape.ty).clone() else { return None };
        let variable = group.functions.borrow_mut().get_mut(&path).map(|(variable, is_complete)| {
            *is_complete = true;
            variable.clone()
        })?;
        let mut binding =
            build::binding(build::binder_of(&variable.tree)?, self.as_function(shape, group, body.tree.clone()));
        if !shape.parameters.is_empty() {
            let patterns = shape.parameters.iter().filter_map(|parameter| variable_pattern(&parameter.function));
            binding.value = Expression::generated(build::function(patterns, binding.value));
            let annotation = self.polymorphic_annotation(shape, path, group.function_type);
            binding.annotation = Some(BindingAnnotation::Type(Vec::new(), annotation));
        }
        group.definitions.borrow_mut().push((binding, body.size));
        Some(())
    }

    pub(super) fn close_group(&mut self, shape: &Shape, group: &Group, body: Code) -> Code {
        group.is_closed.set(true);
        let (bindings, sizes): (Vec<_>, Vec<u64>) = group.definitions.take().into_iter().unzip();
        let mut tree = if shape.is_being_defined { self.as_function(shape, group, body.tree) } else { body.tree };
        let batches = if group.is_recursive.get() {
            vec![bindings]
        } else {
            bindings.into_iter().map(|only| vec![only]).collect()
        };
        for batch in batches.into_iter().rev() {
            tree = Expression::generated(build::let_in(group.is_recursive.get(), batch, tree));
        }
        Code { tree, size: sizes.into_iter().fold(body.size, u64::saturating_add) }
    }
}
