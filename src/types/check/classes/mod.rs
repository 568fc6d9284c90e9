//! Classes, class types and objects.

mod applications;
mod bodies;
mod class_expressions;
mod class_types;
mod declarations;
mod inclusion;
mod members;
mod uses;

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, ArgumentLabel, Name, NodeId, Span};
use crate::types::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The name under which a method's scope holds its object. A program cannot write it.
const SELF_NAME: &str = "*self*";

/// The classes and objects that are being checked.
#[derive(Default)]
pub struct OpenClasses {
    /// Those whose methods are being checked, innermost last.
    bodies: Vec<OpenBody>,
    /// The object type of each class being declared, and the first place where `self` is coerced to it.
    coercions: Vec<(Ident, Option<Span>)>,
    /// The classes and class types of the groups being declared that have no definition yet.
    undefined: FxHashSet<Ident>,
    /// The current class or object has a part that only a ppx knows.
    has_unknown_part: bool,
    /// The uses of `new` that give a function.
    partial_constructions: FxHashSet<NodeId>,
}

struct OpenBody {
    id: NodeId,
    signature: ClassSignature,
    variables: FxHashMap<Name, Ident>,
    /// Calling a method of `self` that does not exist declares it.
    accepts_new_methods: bool,
}

/// What a class expression or class type inherits from the declaration around it.
#[derive(Clone, Copy)]
struct Context {
    /// "class", "class type" or "object".
    noun: &'static str,
    is_virtual: bool,
    /// The level that the type of `self` may not leave.
    self_scope: Level,
}

impl ClassType {
    fn signature_mut(&mut self) -> &mut ClassSignature {
        match self {
            ClassType::Named(_, _, inner) | ClassType::Arrow(_, _, inner) => Rc::make_mut(inner).signature_mut(),
            ClassType::Signature(signature) => Rc::make_mut(signature),
        }
    }

    fn unnamed(&self) -> &ClassType {
        match self {
            ClassType::Named(_, _, inner) => inner.unnamed(),
            _ => self,
        }
    }

    /// The parameters, and what follows them.
    fn spine(&self) -> (Vec<(ArgumentLabel, Type)>, &ClassType) {
        let (mut parameters, mut rest) = (Vec::new(), self);
        while let ClassType::Arrow(label, parameter, result) = rest.unnamed() {
            parameters.push((label.clone(), *parameter));
            rest = result;
        }
        (parameters, rest)
    }

    fn with_parameters(self, parameters: Vec<(ArgumentLabel, Type)>) -> ClassType {
        parameters.into_iter().rfold(self, |result, (label, ty)| ClassType::Arrow(label, ty, Rc::new(result)))
    }
}

impl Checker {
    /// Also tells whether the work met a part that only a ppx knows.
    fn watching_unknown_parts<T>(&mut self, check: impl FnOnce(&mut Checker) -> T) -> (T, bool) {
        let outer = std::mem::take(&mut self.classes.has_unknown_part);
        let result = check(self);
        (result, std::mem::replace(&mut self.classes.has_unknown_part, outer))
    }

    /// Checks one level deeper, without making weak variables any younger. The caller generalises.
    fn in_class_level<T>(&mut self, check: impl FnOnce(&mut Checker) -> T) -> T {
        let levels = self.levels;
        self.enter_class_level();
        let result = check(self);
        self.levels = levels;
        result
    }

    /// Checks what is evaluated anew for each object or call, so that its variables need not be weak.
    fn as_function_body<T>(&mut self, check: impl FnOnce(&mut Checker) -> T) -> T {
        let outer = self.raise_nongen_level().nongen;
        let result = check(self);
        self.levels.nongen = outer;
        result
    }

    fn unknown_class_type(&mut self) -> ClassType {
        self.classes.has_unknown_part = true;
        ClassType::Signature(Rc::new(self.new_class_signature()))
    }

    fn check_class_constraint(
        &mut self,
        env: &Environment,
        span: Span,
        left: &ast::CoreType,
        right: &ast::CoreType,
    ) -> CheckResult<()> {
        let types = (self.translate_type(env, left, false)?, self.translate_type(env, right, false)?);
        self.unify_worded(
            env,
            span,
            types,
            ("The class constraints are not consistent. Type", "is not compatible with type"),
        )
    }

    /// An instance of a named class or class type, with its written type arguments.
    fn instantiate_named_class(
        &mut self,
        env: &Environment,
        context: Context,
        span: Span,
        (name, written): (&ast::Reference, &[Rc<ast::CoreType>]),
        (path, parameters, class_type): (Path, &[Type], &ClassType),
    ) -> CheckResult<ClassType> {
        if path.as_ident().is_some_and(|ident| self.classes.undefined.contains(&ident)) {
            let message = format!("The {} {} is not yet completely defined", context.noun, name.path);
            return Err(Diagnostic::error(span, message));
        }
        if parameters.len() != written.len() {
            let (expected, given) = (parameters.len(), written.len());
            return Err(super::type_expressions::wrong_arity(span, "class constructor", name, expected, given));
        }
        let (parameters, mut class_type) = self.instance_class(parameters, class_type);
        self.keep_self_open(env, class_type.signature_mut(), context.self_scope);
        for (parameter, written) in parameters.iter().zip(written) {
            let argument = self.translate_type(env, written, false)?;
            let wording = ("The type parameter", "does not meet its constraint: it should be");
            self.unify_worded(env, written.span, (argument, *parameter), wording)?;
        }
        let (values, body) = class_type.spine();
        Ok(ClassType::Named(path, parameters, Rc::new(body.clone())).with_parameters(values))
    }
}
