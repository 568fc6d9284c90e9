//! Declarations of types, extension constructors and external values.

mod attributes;
mod constraints;
mod constructors;
mod cycles;
mod embedded;
mod extensions;
mod inclusion;
mod layout;
mod values;
mod variance;

pub use attributes::may_define_names;
pub(crate) use variance::Requirement;

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{self, CoreType, CoreTypeKind, Name, Span};
use crate::types::*;
use attributes::has_attribute;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// One declaration of a group while the group is checked.
struct Member<'a> {
    ident: Ident,
    written: &'a ast::TypeDeclaration,
    declaration: TypeDeclaration,
}

/// Whether a declaration is `private` with a row variable, which becomes the abstract type `t#row`.
pub fn is_private_row(written: &ast::TypeDeclaration) -> bool {
    fn has_row_variable(written: &CoreType) -> bool {
        match &written.kind {
            CoreTypeKind::Alias(inner, _) => has_row_variable(inner),
            CoreTypeKind::Class(..) => true,
            CoreTypeKind::Object { open, .. } => *open,
            CoreTypeKind::Variant { closed, required, .. } => !closed || required.is_some(),
            _ => false,
        }
    }
    written.private
        && matches!(written.definition, ast::TypeDefinition::Abstract)
        && written.manifest.as_deref().is_some_and(has_row_variable)
}

fn row_declaration(written: &ast::TypeDeclaration) -> ast::TypeDeclaration {
    let name = ast::Binder::new(ast::NodeId::NONE, written.name.span, format!("{}#row", written.name.name).into());
    ast::TypeDeclaration { name, manifest: None, attributes: Vec::new(), ..written.clone() }
}

impl Checker {
    /// Checks `type ... and ...`, and adds it to the environment.
    pub fn check_type_declarations(
        &mut self,
        env: &mut Environment,
        recursive: bool,
        written: &[ast::TypeDeclaration],
    ) -> CheckResult<Vec<SignatureItem>> {
        if let Some(item) = self.declare_invariant_abbreviation(env, written) {
            return Ok(vec![item]);
        }
        if env.unit().is_some_and(|unit| self.is_root(unit)) {
            crate::syntax::unread_overrides(written).into_iter().for_each(|warning| self.report_once(warning));
            if written.iter().flat_map(|each| &each.attributes).any(|each| each.name.name == "derive") {
                self.insist_on_error();
            }
        }
        let rows: Vec<_> = written.iter().filter(|each| is_private_row(each)).map(row_declaration).collect();
        let all: Vec<&ast::TypeDeclaration> = rows.iter().chain(written).collect();
        let scope = self.create_scope();
        let idents: Vec<Ident> =
            all.iter().map(|each| self.store.scoped_ident(each.name.name.clone(), scope)).collect();
        for (each, ident) in written.iter().zip(&idents[rows.len()..]) {
            self.resolution.binders.insert(each.name.id, *ident);
        }
        let mut group = self.in_declaration(|checker| checker.translate_group(env, recursive, &all, &idents))?;
        for member in &group {
            self.generalize_declaration(&member.declaration);
        }
        if !self.is_in_standard_unit(env) {
            let inner = self.with_group(env, &group);
            self.check_group(env, &inner, &group)?;
        }
        for member in &mut group {
            self.name_private_recursion(member);
        }
        self.infer_variances(env, &mut group)?;
        self.infer_layouts(env, &mut group)?;
        let mut items = Vec::new();
        for (position, member) in group.iter().enumerate() {
            let recursion = match position.checked_sub(rows.len()) {
                Some(0) if recursive => Recursion::First,
                None | Some(0) => Recursion::Not,
                Some(_) => Recursion::Next,
            };
            let kind = ItemKind::Type(Rc::new(member.declaration.clone()), recursion);
            items.push(SignatureItem::exported(member.ident, kind));
        }
        let mut extended = env.clone();
        self.add_items(&mut extended, &items);
        for member in &group {
            self.check_coherence(&extended, member.written.span, &member.ident.into(), &member.declaration)?;
        }
        if written.iter().any(|each| may_define_names(&each.attributes)) {
            extended.allow_unknown_names();
        }
        for each in written.iter().filter(|each| attributes::has_member_attributes(each)) {
            self.resolution.environments.insert(each.name.id, extended.clone());
        }
        *env = extended;
        Ok(items)
    }

    fn with_group(&mut self, env: &Environment, group: &[Member]) -> Environment {
        let mut env = env.clone();
        for member in group {
            self.add_type_alone(&mut env, member.ident, Rc::new(member.declaration.clone()));
        }
        env
    }

    fn translate_group<'a>(
        &mut self,
        env: &Environment,
        recursive: bool,
        written: &[&'a ast::TypeDeclaration],
        idents: &[Ident],
    ) -> CheckResult<Vec<Member<'a>>> {
        // Until the group is known, each abbreviation in it expands to a variable.
        let mut provisional = env.clone();
        let mut stand_ins = Vec::new();
        let mut rows = FxHashMap::default();
        for (each, &ident) in written.iter().zip(idents) {
            let row_of = each.name.name.strip_suffix("#row");
            rows.extend(row_of.map(|name| (name, Path::from(ident))));
            if !recursive {
                refuse_result_types(each)?;
            }
            if recursive || row_of.is_some() {
                let mut declaration = self.abstract_declaration(each.parameters.len(), false);
                declaration.private = each.private;
                declaration.manifest = each.manifest.as_ref().map(|_| self.new_variable());
                stand_ins.extend(declaration.manifest.map(|variable| (ident, *each, variable)));
                self.add_type(&mut provisional, ident, Rc::new(declaration));
            }
        }
        let mut group = Vec::new();
        for (&written, &ident) in written.iter().zip(idents) {
            let row = rows.get(written.name.name.as_str());
            let declaration = self.with_fresh_type_variables(|checker| {
                checker.translate_declaration(&provisional, ident, row, written)
            })?;
            group.push(Member { ident, written, declaration });
        }
        self.store.forget_expansions();
        if stand_ins.is_empty() {
            return Ok(group);
        }
        let inner = self.with_group(env, &group);
        self.check_well_founded_group(&inner, &group)?;
        for (ident, written, variable) in stand_ins {
            let arguments: Vec<Type> = written.parameters.iter().map(|_| self.new_variable()).collect();
            let named = self.new_constructor(ident, &arguments);
            let wording = ("This type constructor expands to type", "but is used here with type");
            self.unify_worded(&inner, written.span, (named, variable), wording)?;
        }
        self.store.forget_expansions();
        Ok(group)
    }

    fn translate_declaration(
        &mut self,
        env: &Environment,
        ident: Ident,
        row: Option<&Path>,
        written: &ast::TypeDeclaration,
    ) -> CheckResult<TypeDeclaration> {
        let parameters = self.bind_type_parameters(&written.parameters)?;
        let constraints = self.translate_constraints(env, written)?;
        let site = Site::new(written.span, written.name.id, &written.attributes);
        let mut declaration = TypeDeclaration::new_abstract(parameters, site);
        declaration.private = written.private;
        declaration.unboxed = layout::is_unboxed(written)?;
        declaration.definition = match &written.definition {
            ast::TypeDefinition::Abstract => TypeDefinition::Abstract,
            ast::TypeDefinition::Open => TypeDefinition::Open,
            ast::TypeDefinition::Record(fields) => TypeDefinition::Record(self.translate_fields(env, fields, true)?),
            ast::TypeDefinition::Variant(constructors) => {
                TypeDefinition::Variant(self.translate_constructors(env, &ident.into(), written, constructors)?)
            }
        };
        declaration.float_record = self.is_float_record(env, &declaration);
        if let Some(manifest) = &written.manifest {
            declaration.manifest = Some(self.translate_type(env, manifest, !is_private_row(written))?);
        }
        self.enforce_constraints(env, constraints)?;
        if let Some(row) = row.filter(|_| is_private_row(written)) {
            self.fix_private_row(env, written.span, row, &declaration)?;
        }
        Ok(declaration)
    }

    fn generalize_declaration(&mut self, declaration: &TypeDeclaration) {
        for ty in declaration.types() {
            self.generalize(ty);
        }
    }

    fn check_group(&mut self, outer: &Environment, env: &Environment, group: &[Member]) -> CheckResult<()> {
        self.check_well_founded_group(env, group)?;
        let idents: FxHashSet<Ident> = group.iter().map(|member| member.ident).collect();
        let in_group = |path: &Path| path.as_ident().is_some_and(|ident| idents.contains(&ident));
        for Member { ident, written, declaration } in group {
            self.check_regular(outer, env, written.span, &(*ident).into(), declaration, &in_group)?;
        }
        for Member { written, declaration, .. } in group {
            self.check_closed_declaration(env, written.span, declaration)?;
            self.check_applications(env, written.span, declaration)?;
        }
        Ok(())
    }

    /// Replaces the row variable of a private row by the abstract type that names it.
    fn fix_private_row(
        &mut self,
        env: &Environment,
        span: Span,
        row_path: &Path,
        declaration: &TypeDeclaration,
    ) -> CheckResult<()> {
        let Some(manifest) = declaration.manifest else { return Ok(()) };
        let manifest = self.expand_head(env, manifest);
        let variable = self.store.proxy(manifest);
        if !self.store.is_variable(variable) {
            let text = self.type_text(env, manifest);
            let message = format!("This private row type declaration is invalid: {text} has no free row variable");
            return Err(Diagnostic::error(span, message));
        }
        if let Some(row) = self.store.row_of(manifest) {
            self.store.set_kind(manifest, TypeKind::Variant(Rc::new(Row { fixed: Some(Fixed::Private), ..row })));
        }
        self.store.set_kind(variable, TypeKind::Constructor(row_path.clone(), declaration.parameters[..].into()));
        Ok(())
    }

    /// In `type t = private < m : 'a; .. > as 'a`, makes the inner occurrences say `t`.
    fn name_private_recursion(&mut self, member: &mut Member) {
        let Some(manifest) = member.declaration.manifest.filter(|_| is_private_row(member.written)) else { return };
        let level = self.store.level(manifest);
        let unrolled = self.store.make(self.store.kind(manifest).clone(), level);
        if self.occurs_in(manifest, unrolled) {
            let named = TypeKind::Constructor(member.ident.into(), member.declaration.parameters[..].into());
            self.store.set_kind(manifest, named);
            member.declaration.manifest = Some(unrolled);
        }
    }

    /// The declaration that `with type` puts in the place of `original`.
    pub fn check_with_type(
        &mut self,
        env: &Environment,
        ident: Ident,
        row_path: Option<Path>,
        signature_env: &Environment,
        original: &TypeDeclaration,
        written: &ast::TypeDeclaration,
    ) -> CheckResult<TypeDeclaration> {
        let declaration = self.in_declaration(|checker| {
            let declaration = checker.translate_with_type(env, signature_env, original, written)?;
            if let Some(row_path) = &row_path {
                checker.fix_private_row(signature_env, written.span, row_path, &declaration)?;
            }
            CheckResult::Ok(declaration)
        })?;
        self.generalize_declaration(&declaration);
        self.check_closed_declaration(signature_env, written.span, &declaration)?;
        let mut member = Member { ident, written, declaration };
        self.name_private_recursion(&mut member);
        let mut declaration = member.declaration;
        let required = Requirement::of_parameters(&written.parameters);
        declaration.variance = self.declaration_variance(signature_env, &declaration, &required, Some(written.span))?;
        declaration.immediacy = self.declaration_immediacy(signature_env, &declaration);
        Ok(declaration)
    }

    fn translate_with_type(
        &mut self,
        env: &Environment,
        signature_env: &Environment,
        original: &TypeDeclaration,
        written: &ast::TypeDeclaration,
    ) -> CheckResult<TypeDeclaration> {
        let parameters = self.bind_type_parameters(&written.parameters)?;
        let mut constraints = self.translate_constraints(env, written)?;
        let site = Site::new(written.span, written.name.id, &written.attributes);
        let mut declaration = TypeDeclaration::new_abstract(parameters, site);
        declaration.private = written.private;
        if let Some(manifest) = &written.manifest {
            declaration.manifest = Some(self.translate_type(env, manifest, !is_private_row(written))?);
        }
        if original.arity() == declaration.arity() {
            let original = self.instance_declaration(original);
            let pairs = declaration.parameters.iter().zip(&original.parameters).zip(&written.parameters);
            constraints.splice(0..0, pairs.map(|((own, original), written)| (written.variable.span, *own, *original)));
            declaration.private |= original.private && !original.is_abstract();
            declaration.unboxed = original.unboxed;
            declaration.float_record = original.float_record;
            declaration.definition = original.definition;
        }
        self.enforce_constraints(signature_env, constraints)?;
        Ok(declaration)
    }

    pub fn abstract_declaration(&mut self, arity: usize, injective: bool) -> TypeDeclaration {
        let parameters = (0..arity).map(|_| self.store.generic_variable()).collect();
        let variance = vec![Variance::UNKNOWN.with_if(injective, Variance::INJECTIVE); arity];
        TypeDeclaration { variance, ..TypeDeclaration::new_abstract(parameters, Site::NONE) }
    }

    /// What recursive modules may assume of each other's types before their signatures are checked.
    pub fn approximate_type_declarations(&mut self, written: &[ast::TypeDeclaration]) -> Vec<(Ident, TypeDeclaration)> {
        let scope = self.create_scope();
        let approximate = |each: &ast::TypeDeclaration| {
            let injective = !matches!(each.definition, ast::TypeDefinition::Abstract);
            let ident = self.store.scoped_ident(each.name.name.clone(), scope);
            (ident, self.abstract_declaration(each.parameters.len(), injective))
        };
        written.iter().map(approximate).collect()
    }
}

fn refuse_result_types(written: &ast::TypeDeclaration) -> CheckResult<()> {
    if let ast::TypeDefinition::Variant(constructors) = &written.definition
        && let Some(constructor) = constructors.iter().find(|each| each.signature.result.is_some())
    {
        return Err(Diagnostic::error(constructor.span, "GADT case syntax cannot be used in a nonrec block"));
    }
    Ok(())
}
