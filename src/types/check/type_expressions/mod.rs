//! Turns written types into types.

mod rows;
mod variables;

pub use variables::{DelayedVariables, TypeVariables};

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, ArgumentLabel, CoreType, CoreTypeKind, Name, Reference, Span, Word};
use crate::types::resolution::Resolved;
use crate::types::*;
use std::rc::Rc;
use variables::{Policy, Translation};

/// The name of a variable that stands for a type only a ppx knows. A program cannot write it.
const UNKNOWN_TYPE_NAME: &str = "_unknown";

impl Checker {
    pub(crate) fn unknown_type(&mut self) -> Type {
        self.new_named_variable(Some(Name::new_static(UNKNOWN_TYPE_NAME)))
    }

    pub(crate) fn is_unknown_type(&self, ty: Type) -> bool {
        self.store.variable_name(ty).is_some_and(|name| name == UNKNOWN_TYPE_NAME)
    }

    pub fn mentions_unknown_type(&self, types: &[Type]) -> bool {
        self.store.reachable(types).into_iter().any(|ty| self.is_unknown_type(ty))
    }

    /// Records what a reference to a type, class or module type stands for.
    pub(crate) fn record_found<T>(&mut self, reference: &Reference, found: &Option<Found<T>>) {
        let resolved = found.as_ref().map_or(Resolved::Unknown, |found| Resolved::Path(found.path.clone()));
        self.resolution.references.insert(reference.id, resolved);
    }

    /// Unifies, and words a failure with the two given openings.
    pub(crate) fn unify_worded(
        &mut self,
        env: &Environment,
        span: Span,
        (actual, expected): (Type, Type),
        (actual_intro, expected_intro): (&str, &str),
    ) -> CheckResult<()> {
        self.unify(env, actual, expected)
            .map_err(|mismatch| self.mismatch_error(env, span, &mismatch, actual_intro, expected_intro))
    }

    /// Whether the parameters of a declaration accept any arguments.
    pub(crate) fn are_unconstrained(&self, parameters: &[Type]) -> bool {
        parameters.iter().enumerate().all(|(position, parameter)| {
            self.store.is_variable(*parameter)
                && self.store.is_generic(*parameter)
                && !parameters[..position].iter().any(|earlier| self.store.same(*earlier, *parameter))
        })
    }

    fn translate(&mut self, env: &Environment, state: &mut Translation, written: &CoreType) -> CheckResult<Type> {
        let span = written.span;
        match &written.kind {
            CoreTypeKind::Any if state.policy == Policy::Closed => {
                Err(Diagnostic::error(span, "A type wildcard _ is not allowed in this type declaration"))
            }
            CoreTypeKind::Any => Ok(self.implicit_variable(state, None)),
            CoreTypeKind::Variable(name) => self.translate_variable(state, name, span),
            CoreTypeKind::Arrow(label, parameter, result) => {
                let mut parameter = self.translate(env, state, parameter)?;
                if label.is_optional() {
                    parameter = self.new_constructor(predefined::OPTION, &[parameter]);
                }
                let result = self.translate(env, state, result)?;
                Ok(self.new_arrow(label.clone(), parameter, result))
            }
            CoreTypeKind::Tuple(elements) => {
                let elements = self.translate_all(env, state, elements)?;
                Ok(self.new_tuple(&elements))
            }
            CoreTypeKind::Constructor(name, arguments) => self.translate_constructor(env, state, span, name, arguments),
            CoreTypeKind::Object { fields, open } => self.translate_object(env, state, fields, *open),
            CoreTypeKind::Class(name, arguments) => self.translate_open_class(env, state, span, name, arguments),
            CoreTypeKind::Alias(inner, alias) => self.translate_alias(env, state, inner, alias),
            CoreTypeKind::Variant { fields, closed, required } => {
                self.translate_variant(env, state, span, fields, *closed, required.as_deref())
            }
            CoreTypeKind::Poly(variables, body) => self.translate_poly(env, state, variables, body),
            CoreTypeKind::Package(name, constraints) => self.translate_package(env, state, span, name, constraints),
            CoreTypeKind::Open(module, inner) => {
                let env = self.open_path(env, module)?;
                self.translate(&env, state, inner)
            }
            CoreTypeKind::Extension(extension)
                if let Some((deriver, _, subject)) = crate::syntax::derived_parts(extension) =>
            {
                let subject = self.translate(env, state, subject)?;
                self.translate_derived(env, written, deriver, subject)
            }
            CoreTypeKind::Extension(extension) => {
                self.check_foreign_extension(env, extension)?;
                Ok(self.unknown_type())
            }
            CoreTypeKind::Dependent(dependencies, body) => self.translate_dependent(env, state, dependencies, body),
        }
    }

    fn translate_all(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        written: &[Rc<CoreType>],
    ) -> CheckResult<Vec<Type>> {
        written.iter().map(|each| self.translate(env, state, each)).collect()
    }

    fn translate_constructor(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        span: Span,
        name: &Reference,
        written: &[Rc<CoreType>],
    ) -> CheckResult<Type> {
        let found = self.lookup_type(env, &name.path, name.span)?;
        self.record_found(name, &found);
        let Some(Found { path, declaration }) = found else {
            self.translate_all(env, state, written)?;
            return Ok(self.unknown_type());
        };
        let repeated;
        let written = match written {
            [only] if matches!(only.kind, CoreTypeKind::Any) && declaration.arity() > 1 => {
                repeated = vec![only.clone(); declaration.arity()];
                &repeated
            }
            _ => written,
        };
        let arguments = self.translate_arguments(env, state, span, name, &declaration, written)?;
        Ok(self.new_constructor(path, &arguments))
    }

    fn translate_arguments(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        span: Span,
        name: &Reference,
        declaration: &TypeDeclaration,
        written: &[Rc<CoreType>],
    ) -> CheckResult<Vec<Type>> {
        if written.len() != declaration.arity() {
            let error = wrong_arity(span, "type constructor", name, declaration.arity(), written.len());
            let hides_code = matches!(&name.path, ast::LongName::Simple(name) if name == "expr") && written.len() == 1;
            return Err(if hides_code {
                error.hint("A type of your own hides the type of code. Write Expr.t for that.")
            } else {
                error
            });
        }
        let arguments = self.translate_all(env, state, written)?;
        if !self.are_unconstrained(&declaration.parameters) {
            let parameters = self.instance_list(&declaration.parameters);
            for ((parameter, argument), written) in parameters.into_iter().zip(&arguments).zip(written) {
                self.unify_variable(env, parameter, *argument).map_err(|mismatch| {
                    let intro = "The parameter of this type constructor is constrained to";
                    self.mismatch_error(env, written.span, &mismatch, intro, "but it is given the type")
                })?;
            }
        }
        Ok(arguments)
    }

    fn translate_open_class(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        span: Span,
        name: &Reference,
        written: &[Rc<CoreType>],
    ) -> CheckResult<Type> {
        let found = match self.lookup_class_type(env, &name.path, name.span) {
            Ok(found) => found,
            Err(error) => return self.translate_open_variant(env, state, span, name, written).map_err(|_| error),
        };
        self.record_found(name, &found);
        let Some(found) = found else { return Ok(self.unknown_type()) };
        let declaration = &found.declaration.open_type;
        let arguments = self.translate_arguments(env, state, span, name, declaration, written)?;
        let Some(body) = declaration.manifest else { return Ok(self.unknown_type()) };
        let parameters = self.instance_list(&[&declaration.parameters[..], &[body]].concat());
        for (parameter, argument) in parameters.iter().zip(arguments) {
            self.unify_worded(env, span, (argument, *parameter), ("This type", "should be an instance of type"))?;
        }
        let object = parameters[declaration.arity()];
        state.may_quantify(self.store.object_row(object));
        Ok(object)
    }

    /// `#t` for a variant type `t`, which old programs write for `[< t ]`.
    fn translate_open_variant(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        span: Span,
        name: &Reference,
        written: &[Rc<CoreType>],
    ) -> CheckResult<Type> {
        let named = CoreType::new(ast::NodeId::NONE, span, CoreTypeKind::Constructor(name.clone(), written.to_vec()));
        self.translate_variant(env, state, span, &[ast::RowField::Inherit(named)], true, Some(&[]))
    }

    fn translate_poly(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        names: &[Word],
        body: &CoreType,
    ) -> CheckResult<Type> {
        self.enter_level();
        let variables: Vec<Type> = names.iter().map(|word| self.new_named_variable(Some(word.name.clone()))).collect();
        let outer = state.quantified.len();
        state.quantified.extend(names.iter().map(|word| word.name.clone()).zip(variables.iter().copied()).rev());
        let body = self.translate(env, state, body);
        state.quantified.truncate(outer);
        self.leave_level();
        let body = body?;
        self.generalize(body);
        let mut universals = Vec::new();
        for (word, variable) in names.iter().zip(variables) {
            self.generalize(variable);
            let variable = self.store.proxy(variable);
            match self.store.kind(variable).clone() {
                TypeKind::Variable(name) if self.store.is_generic(variable) => {
                    self.store.set_kind(variable, TypeKind::Universal(name));
                }
                _ => return Err(self.cannot_quantify(env, word, variable)),
            }
            if self.occurs_in(variable, body) {
                universals.push(variable);
            }
        }
        let poly = self.store.generic(TypeKind::Poly(body, universals.into()));
        let lowered = self.new_variable();
        self.unify_variable(env, lowered, poly).map_err(|mismatch| {
            let span = names.first().map_or(Span::NONE, |word| word.span);
            self.mismatch_error(env, span, &mismatch, "This type", "should be an instance of type")
        })?;
        Ok(poly)
    }

    pub(crate) fn cannot_quantify(&mut self, env: &Environment, word: &Word, became: Type) -> Diagnostic {
        let reason = match self.store.kind(became) {
            TypeKind::Variable(_) => "it escapes its scope".to_string(),
            TypeKind::Universal(_) => "it is already bound to another variable".to_string(),
            _ => format!("it is bound to {}", self.type_text(env, became)),
        };
        let message = format!("The universal type variable '{} cannot be generalized: {reason}", word.name);
        Diagnostic::error(word.span, message)
    }

    fn translate_package(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        span: Span,
        name: &Reference,
        written: &[(Reference, Rc<CoreType>)],
    ) -> CheckResult<Type> {
        let found = self.lookup_module_type(env, &name.path, name.span)?;
        self.record_found(name, &found);
        let mut constraints: Vec<(Name, Type)> = Vec::new();
        for (target, value) in written {
            let label = Name::from(target.path.to_string());
            if constraints.iter().any(|(earlier, _)| *earlier == label) {
                return Err(Diagnostic::error(target.span, format!("Multiple constraints for type {label}")));
            }
            constraints.push((label, self.translate(env, state, value)?));
        }
        let Some(Found { path, .. }) = found else { return Ok(self.unknown_type()) };
        constraints.sort_by(|left, right| left.0.cmp(&right.0));
        let package = Package { path, constraints };
        if !package.constraints.is_empty() {
            self.check_package_constraints(env, span, &package)?;
        }
        Ok(self.new_type(TypeKind::Package(Rc::new(package))))
    }

    fn translate_dependent(
        &mut self,
        env: &Environment,
        state: &mut Translation,
        written: &[(ast::Binder, Rc<CoreType>)],
        body: &CoreType,
    ) -> CheckResult<Type> {
        let mut dependencies: Vec<(Name, Type)> = Vec::new();
        for (binder, annotation) in written {
            if dependencies.iter().any(|(earlier, _)| *earlier == binder.name) {
                return Err(Diagnostic::error(binder.span, format!("The dependency {} is listed twice", binder.name)));
            }
            dependencies.push((binder.name.clone(), self.translate(env, state, annotation)?));
        }
        let body = self.translate(env, state, body)?;
        Ok(self.new_type(TypeKind::Dependent(dependencies.into(), body)))
    }

    /// The outline of a written type, with fresh variables for whatever could fail or have an effect.
    pub fn approximate_core_type(&mut self, env: &Environment, written: &CoreType) -> Type {
        match &written.kind {
            CoreTypeKind::Arrow(label, _, result) => {
                let parameter = self.approximate_parameter(label);
                let result = self.approximate_core_type(env, result);
                self.new_arrow(label.clone(), parameter, result)
            }
            CoreTypeKind::Tuple(elements) => {
                let elements: Vec<Type> = elements.iter().map(|each| self.approximate_core_type(env, each)).collect();
                self.new_tuple(&elements)
            }
            CoreTypeKind::Constructor(name, arguments) => match self.lookup_type(env, &name.path, name.span) {
                Ok(Some(found))
                    if found.declaration.arity() == arguments.len()
                        && self.are_unconstrained(&found.declaration.parameters) =>
                {
                    let arguments: Vec<Type> =
                        arguments.iter().map(|each| self.approximate_core_type(env, each)).collect();
                    self.new_constructor(found.path, &arguments)
                }
                _ => self.new_variable(),
            },
            CoreTypeKind::Poly(_, body) => self.approximate_core_type(env, body),
            _ => self.new_variable(),
        }
    }

    /// The most general type of a parameter with this label.
    pub(crate) fn approximate_parameter(&mut self, label: &ArgumentLabel) -> Type {
        let variable = self.new_variable();
        match label {
            ArgumentLabel::Optional(_) => self.new_constructor(predefined::OPTION, &[variable]),
            _ => variable,
        }
    }
}

pub(crate) fn wrong_arity(span: Span, noun: &str, name: &Reference, expected: usize, given: usize) -> Diagnostic {
    let name = &name.path;
    let message =
        format!("The {noun} {name} expects {expected} argument(s), but is here applied to {given} argument(s)");
    Diagnostic::error(span, message)
}
