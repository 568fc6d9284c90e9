//! The loop over the items of a structure or a signature: each is put off, or checked, or assumed if it fails.

use super::expressions::Position;
use super::names::Exports;
use super::*;
use crate::types::check::declarations::may_define_names;

/// Whether a ppx may define more names because of this item.
pub fn invites_ppx(item: &ast::StructureItem) -> bool {
    use ast::StructureItemKind as Kind;
    match &item.kind {
        Kind::Types { declarations, .. } => declarations.iter().any(|each| may_define_names(&each.attributes)),
        Kind::TypeExtension(extension) => may_define_names(&extension.attributes),
        Kind::Exception(constructor) => may_define_names(&constructor.attributes),
        Kind::ModuleType(declaration) => may_define_names(&declaration.attributes),
        Kind::Extension(..) => true,
        _ => false,
    }
}

/// Whether a ppx may declare more names because of this item.
fn declaration_invites_ppx(item: &ast::SignatureItem) -> bool {
    use ast::SignatureItemKind as Kind;
    match &item.kind {
        Kind::Types { declarations, .. } => declarations.iter().any(|each| may_define_names(&each.attributes)),
        Kind::TypeExtension(extension) => may_define_names(&extension.attributes),
        Kind::Exception(constructor) => may_define_names(&constructor.attributes),
        Kind::Extension(..) => true,
        _ => false,
    }
}

/// What the loop asks of an item.
trait Item {
    fn place(&self) -> (NodeId, Span);
    /// The values that the item promises, if it can be checked later.
    fn postpone(self: &Rc<Self>, checker: &mut Checker, env: &mut Environment) -> Option<Vec<SignatureItem>>;
    fn assume(&self, checker: &mut Checker, env: &mut Environment, exports: &mut Exports);
    fn remember(self: &Rc<Self>, checker: &mut Checker, outcome: CheckResult<()>);
    fn invites_ppx(&self) -> bool;
}

impl Item for ast::StructureItem {
    fn place(&self) -> (NodeId, Span) {
        (self.id, self.span)
    }

    fn postpone(self: &Rc<Self>, checker: &mut Checker, env: &mut Environment) -> Option<Vec<SignatureItem>> {
        checker.can_postpone(self).then(|| checker.postpone_item(env, self))
    }

    fn assume(&self, checker: &mut Checker, env: &mut Environment, exports: &mut Exports) {
        checker.assume_item(env, self, exports);
    }

    fn remember(self: &Rc<Self>, checker: &mut Checker, outcome: CheckResult<()>) {
        checker.remember_item(self, outcome);
    }

    fn invites_ppx(&self) -> bool {
        invites_ppx(self)
    }
}

impl Item for ast::SignatureItem {
    fn place(&self) -> (NodeId, Span) {
        (self.id, self.span)
    }

    fn postpone(self: &Rc<Self>, checker: &mut Checker, env: &mut Environment) -> Option<Vec<SignatureItem>> {
        checker.can_postpone_declaration(self).then(|| checker.postpone_declaration(env, self))
    }

    fn assume(&self, checker: &mut Checker, env: &mut Environment, exports: &mut Exports) {
        checker.assume_declaration(env, self, exports);
    }

    fn remember(self: &Rc<Self>, checker: &mut Checker, outcome: CheckResult<()>) {
        checker.remember_declaration(self, outcome);
    }

    fn invites_ppx(&self) -> bool {
        declaration_invites_ppx(self)
    }
}

impl Checker {
    /// The signature of a structure, and the scope after its last item.
    pub(super) fn check_structure(
        &mut self,
        env: &Environment,
        items: &[Rc<ast::StructureItem>],
        position: &Position,
    ) -> CheckResult<(Signature, Environment)> {
        self.check_items(env, items, |checker, env, item, exports| checker.check_item(env, item, position, exports))
    }

    /// What a signature declares, and the scope after its last item.
    pub(super) fn check_signature(
        &mut self,
        env: &Environment,
        items: &[Rc<ast::SignatureItem>],
    ) -> CheckResult<(Signature, Environment)> {
        self.check_items(env, items, Checker::check_declaration)
    }

    fn check_items<I: Item>(
        &mut self,
        env: &Environment,
        items: &[Rc<I>],
        check: impl Fn(&mut Checker, &mut Environment, &I, &mut Exports) -> CheckResult<()>,
    ) -> CheckResult<(Signature, Environment)> {
        let mut env = env.clone();
        let mut exports = Exports::default();
        for item in items {
            let ((id, span), before) = (item.place(), env.clone());
            self.resolution.environments.insert(id, before.clone());
            self.reset_type_variables();
            if let Some(values) = item.postpone(self, &mut env) {
                exports.add(&self.store, values, span, false)?;
                continue;
            }
            let outcome = self.recovering(span, |checker| check(checker, &mut env, item, &mut exports))?;
            if outcome.is_err() {
                self.modules.errors.failed_items.push((span, before.clone()));
                env = before;
                item.assume(self, &mut env, &mut exports);
            }
            item.remember(self, outcome);
            if item.invites_ppx() {
                env.allow_unknown_names();
                exports.incomplete = true;
            }
        }
        Ok((self.finish_exports(&env, exports)?, env))
    }
}
