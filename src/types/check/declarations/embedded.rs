//! A shortcut for the embedded standard library, whose declarations are read at every start.

use super::*;

impl Checker {
    /// `[@@maco.invariant]` on the first type of a group spares the search for its variances.
    pub(super) fn is_declared_invariant(&self, env: &Environment, written: &ast::TypeDeclaration) -> bool {
        has_attribute(&written.attributes, "maco.invariant") && self.is_in_standard_unit(env)
    }

    /// `type ('a, ...) t = ('a, ...) M.u [@@maco.invariant]` is declared without reading the file of `M`.
    pub(super) fn declare_invariant_abbreviation(
        &mut self,
        env: &mut Environment,
        written: &[ast::TypeDeclaration],
    ) -> Option<SignatureItem> {
        let [written] = written else { return None };
        if !self.is_declared_invariant(env, written) {
            return None;
        }
        let CoreTypeKind::Constructor(target, arguments) = &written.manifest.as_ref()?.kind else { return None };
        let path = match &target.path {
            ast::LongName::Dot(module, name) => self.resolve_name(env, Namespace::Module, module)?.dot(name.clone()),
            name => self.resolve_name(env, Namespace::Type, name)?,
        };
        let names: Vec<_> = written.parameters.iter().map(|each| variable_name(&each.variable)).collect();
        let parameters: Vec<_> =
            names.iter().map(|name| self.store.generic(TypeKind::Variable(name.cloned()))).collect();
        let parameter =
            |argument: &Rc<CoreType>| Some(parameters[names.iter().position(|name| *name == variable_name(argument))?]);
        let arguments: Vec<_> = arguments.iter().map(parameter).collect::<Option<_>>()?;
        let declaration = TypeDeclaration {
            manifest: Some(self.store.generic_constructor(path, &arguments)),
            variance: vec![Variance::FULL; parameters.len()],
            ..TypeDeclaration::new_abstract(parameters, Site::new(written.span, written.name.id, &[]))
        };
        let scope = self.create_scope();
        let ident = self.store.scoped_ident(written.name.name.clone(), scope);
        self.resolution.binders.insert(written.name.id, ident);
        let item = SignatureItem::exported(ident, ItemKind::Type(declaration.into(), Recursion::First));
        self.add_item(env, &item);
        Some(item)
    }
}

fn variable_name(written: &CoreType) -> Option<&Name> {
    match &written.kind {
        CoreTypeKind::Variable(name) => Some(name),
        _ => None,
    }
}
