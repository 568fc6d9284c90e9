//! Local modules, exceptions and opens, and first-class modules.

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{Expression, ExtensionConstructor, ModuleBinding, ModuleExpression, OpenDeclaration, Span};
use crate::types::*;
use std::rc::Rc;

impl Checker {
    pub(super) fn check_let_module(
        &mut self,
        env: &Environment,
        binding: &ModuleBinding,
        body: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.check_in_scope(body, expected, |checker| {
            checker.with_local_type_variables(|checker| checker.check_local_module(env, binding))
        })
    }

    pub(super) fn check_let_open(
        &mut self,
        env: &Environment,
        declaration: &OpenDeclaration,
        body: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.check_in_scope(body, expected, |checker| {
            checker.with_local_type_variables(|checker| checker.check_open(env, declaration))
        })
    }

    pub(super) fn check_let_exception(
        &mut self,
        env: &Environment,
        constructor: &ExtensionConstructor,
        body: &Rc<Expression>,
        expected: Type,
    ) -> CheckResult<Type> {
        self.check_in_scope(body, expected, |checker| {
            let mut inner = env.clone();
            checker.check_exception(&mut inner, constructor).map(|_| inner)
        })
    }

    /// The types that `extend` declares may not appear in the type of the body.
    fn check_in_scope(
        &mut self,
        body: &Rc<Expression>,
        expected: Type,
        extend: impl FnOnce(&mut Checker) -> CheckResult<Environment>,
    ) -> CheckResult<Type> {
        let (inner, ty) = self.one_level_deeper(|checker| {
            let inner = extend(checker)?;
            checker.check_expression_typed(&inner, body, expected).map(|ty| (inner, ty))
        })?;
        self.keep_at_current_level(&inner, body.span, ty)?;
        Ok(ty)
    }

    pub(super) fn check_packed_module(
        &mut self,
        env: &Environment,
        span: Span,
        module: &Rc<ModuleExpression>,
        expected: Type,
    ) -> CheckResult<Type> {
        let instance = self.instance(expected);
        match self.head_kind(env, instance) {
            TypeKind::Package(package) => {
                let ty = self.check_pack(env, span, module, &package)?;
                self.conclude(env, span, ty, expected)
            }
            TypeKind::Variable(_) if self.is_unknown_type(instance) => {
                self.one_level_deeper(|checker| {
                    checker.with_local_type_variables(|checker| checker.infer_module(env, module))
                })?;
                Ok(instance)
            }
            TypeKind::Variable(_) => {
                let error = Diagnostic::error(span, "The signature for this packaged module couldn't be inferred");
                Err(error.hint("Write it out, as in (module M : S)."))
            }
            _ => Err(self.wrong_sort(env, span, "expression", "packed module", expected)),
        }
    }
}
