//! `with` constraints, and destructive substitution.

use super::names::{companion_count, without_items};
use super::*;
use crate::types::check::declarations::is_private_row;
use ast::{LongName, WithValue};

/// What a constraint puts in the place of its target.
enum Replacement {
    Type(TypeDeclaration),
    Module(Path),
    ModuleType(ModuleType),
    Unknown,
}

struct Merge<'a> {
    /// The scope in which the constraint is written.
    outer: &'a Environment,
    constraint: &'a ast::WithConstraint,
    removes_aliases: bool,
    /// The paths of the target, from its own signature and from each one around that.
    paths: Vec<Path>,
    replacement: Replacement,
}

fn parts(name: &LongName) -> Vec<Name> {
    let mut names = if let LongName::Dot(prefix, _) = name { parts(prefix) } else { Vec::new() };
    names.push(name.last().clone());
    names
}

fn prefixed(module: Ident, store: &Store, path: &Path) -> Path {
    match path {
        Path::Dot(prefix, name) => prefixed(module, store, prefix).dot(name.clone()),
        _ => Path::from(module).dot(store.last_name(path).clone()),
    }
}

impl Checker {
    pub(super) fn constrain(
        &mut self,
        env: &Environment,
        span: Span,
        base: &ModuleType,
        constraints: &[ast::WithConstraint],
        removes_aliases: bool,
    ) -> CheckResult<ModuleType> {
        let (items, incomplete) = self.expect_signature(env, span, base, NOT_A_SIGNATURE)?;
        // The items get identities of their own, since those of `base` may be in scope.
        let scope = self.create_scope();
        let mut items = self.substitute_items(&Substitution::default(), Rescope::To(scope), &items);
        for constraint in constraints {
            let mut merge =
                Merge { outer: env, constraint, removes_aliases, paths: Vec::new(), replacement: Replacement::Unknown };
            items = self.merge_constraint(env, &items, incomplete, &parts(&constraint.target.path), &mut merge)?;
            if constraint.destructive {
                items = self.substitute_target(env, &items, &merge)?;
            }
        }
        let constrained = ModuleType::Signature(signature_of(items, incomplete));
        self.check_recursive_types_in(env, constraints.last().map_or(span, |last| last.span), &constrained)?;
        Ok(constrained)
    }

    fn position_of(&self, items: &[SignatureItem], namespace: Namespace, name: &str) -> Option<usize> {
        let mut index = 0;
        while let Some(item) = items.get(index) {
            if item.kind.namespace() == namespace && self.store.name(item.ident) == name {
                return Some(index);
            }
            index += 1 + companion_count(item);
        }
        None
    }

    fn merge_constraint(
        &mut self,
        env: &Environment,
        items: &[SignatureItem],
        incomplete: bool,
        names: &[Name],
        merge: &mut Merge,
    ) -> CheckResult<Vec<SignatureItem>> {
        let constraint = merge.constraint;
        let namespace = match &constraint.value {
            WithValue::Type(_) if names.len() == 1 => Namespace::Type,
            WithValue::ModuleType(_) if names.len() == 1 => Namespace::ModuleType,
            _ => Namespace::Module,
        };
        let Some(index) = self.position_of(items, namespace, &names[0]) else {
            let message =
                format!("The signature constrained by `with` has no component named {}", constraint.target.path);
            return if incomplete { Ok(items.to_vec()) } else { Err(Diagnostic::error(constraint.span, message)) };
        };
        let mut inner = env.clone();
        for item in items.iter().filter(|item| !matches!(item.kind, ItemKind::Value(_))) {
            self.add_item(&mut inner, item);
        }
        let (mut items, target) = (items.to_vec(), &items[index]);
        match (&target.kind, &constraint.value) {
            (ItemKind::Module(module, recursion), _) if names.len() > 1 => {
                let (members, incomplete) =
                    self.expect_signature(&inner, constraint.span, &module.module_type, NOT_A_SIGNATURE)?;
                let members = self.merge_constraint(&inner, &members, incomplete, &names[1..], merge)?;
                merge.paths.extend(merge.paths.last().map(|path| prefixed(target.ident, &self.store, path)));
                if constraint.destructive || !matches!(module.module_type, ModuleType::Alias(_)) {
                    let module_type = ModuleType::Signature(signature_of(members, incomplete));
                    items[index] =
                        module_item(target.ident, ModuleDeclaration { module_type, ..(**module).clone() }, *recursion);
                }
                return Ok(items);
            }
            (ItemKind::Type(..), WithValue::Type(written)) => {
                items = self.merge_type(inner, items, index, written, merge)?
            }
            (ItemKind::Module(module, recursion), WithValue::Module(reference)) => {
                let module_type = self.merge_module(&inner, &module.module_type, reference, merge)?;
                items[index] =
                    module_item(target.ident, ModuleDeclaration { module_type, ..(**module).clone() }, *recursion);
            }
            (ItemKind::ModuleType(original), WithValue::ModuleType(written)) => {
                let definition = self.translate_module_type(merge.outer, written)?;
                if let Some(original) = &original.definition {
                    self.equate_module_types(&inner, &definition, original)
                        .map_err(|failure| mismatch(&failure, constraint))?;
                }
                merge.replacement = Replacement::ModuleType(definition.clone());
                items[index].kind = ItemKind::ModuleType(
                    ModuleTypeDeclaration { definition: Some(definition), site: original.site.clone() }.into(),
                );
            }
            _ => {}
        }
        merge.paths.push(target.ident.into());
        let is_removed = constraint.destructive && !matches!(merge.replacement, Replacement::Unknown);
        Ok(if is_removed { without_items(&items, |ident| ident == target.ident) } else { items })
    }

    fn merge_type(
        &mut self,
        mut inner: Environment,
        mut items: Vec<SignatureItem>,
        index: usize,
        written: &ast::TypeDeclaration,
        merge: &mut Merge,
    ) -> CheckResult<Vec<SignatureItem>> {
        let original = items[index].clone();
        let ItemKind::Type(declaration, recursion) = &original.kind else { return Ok(items) };
        let row_name = format!("{}{ROW_SUFFIX}", self.store.name(original.ident));
        let old_row = self.position_of(&items, Namespace::Type, &row_name).map(|index| items[index].ident);
        let mut outer = merge.outer.clone();
        let new_row = (is_private_row(written) && !merge.constraint.destructive).then(|| {
            let row = TypeDeclaration { private: true, ..self.abstract_declaration(written.parameters.len(), false) };
            let ident = self.store.scoped_ident(row_name, self.store.ident_scope(original.ident));
            let row = SignatureItem::exported(ident, ItemKind::Type(row.into(), Recursion::Not));
            self.add_item(&mut outer, &row);
            self.add_item(&mut inner, &row);
            row
        });
        let row_path = new_row.as_ref().map(|row| row.ident.into());
        let replacement =
            Rc::new(self.check_with_type(&outer, original.ident, row_path, &inner, declaration, written)?);
        items[index].kind = ItemKind::Type(replacement.clone(), *recursion);
        for ident in old_row.into_iter().chain([original.ident]) {
            self.add_type(&mut inner, ident, replacement.clone());
        }
        self.store.forget_expansions();
        let included = self.include_item(&inner, &items[index], &original);
        included.map_err(|failure| mismatch(&failure, merge.constraint))?;
        self.check_coherence(&inner, merge.constraint.span, &original.ident.into(), &replacement)?;
        merge.replacement = Replacement::Type((*replacement).clone());
        items.splice(index..index, new_row);
        items.retain(|item| Some(item.ident) != old_row);
        Ok(items)
    }

    fn merge_module(
        &mut self,
        inner: &Environment,
        original: &ModuleType,
        reference: &ast::Reference,
        merge: &mut Merge,
    ) -> CheckResult<ModuleType> {
        let Some((path, _)) = self.resolve_module(merge.outer, reference, false)? else {
            return Ok(ModuleType::Unknown);
        };
        let Some(given) = self.load_module(merge.outer, reference, &path)? else { return Ok(ModuleType::Unknown) };
        let is_destructive = merge.constraint.destructive;
        let given = if is_destructive {
            given.module_type.clone()
        } else {
            self.unaliased(inner, &given.module_type, merge.removes_aliases)
        };
        let module_type = self.strengthen(inner, &given, &path, is_destructive && !inner.is_functor_parameter(&path));
        self.check_inclusion(inner, &module_type, original).map_err(|failure| mismatch(&failure, merge.constraint))?;
        merge.replacement = Replacement::Module(path);
        Ok(module_type)
    }

    /// Rewrites the uses of a target that has been removed.
    fn substitute_target(
        &mut self,
        env: &Environment,
        items: &[SignatureItem],
        merge: &Merge,
    ) -> CheckResult<Vec<SignatureItem>> {
        let (span, paths) = (merge.constraint.span, &merge.paths);
        let mut substitution = Substitution::default();
        match &merge.replacement {
            Replacement::Type(declaration) => self.replace_type(&mut substitution, paths, declaration)?,
            Replacement::Module(target) => {
                paths.iter().for_each(|path| substitution.add_module(path.clone(), target.clone()))
            }
            Replacement::ModuleType(definition) => {
                if !matches!(definition, ModuleType::Named(_)) {
                    self.refuse_packages_of(env, items, paths, Some(span))?;
                }
                paths.iter().for_each(|path| substitution.add_module_type(path.clone(), definition.clone()));
            }
            Replacement::Unknown => {}
        }
        if paths.len() > 1 && !self.leaves_to_compiler() {
            self.check_uses_of_changed_modules(env, span, items, paths)?;
        }
        Ok(self.substitute_items(&substitution, Rescope::Keep, items))
    }

    /// Makes each of the paths stand for the manifest of a declaration.
    pub(super) fn replace_type(
        &mut self,
        substitution: &mut Substitution,
        paths: &[Path],
        declaration: &TypeDeclaration,
    ) -> CheckResult<()> {
        let (Some(manifest), parameters) = (declaration.manifest, &declaration.parameters) else { return Ok(()) };
        let store = &self.store;
        if let TypeKind::Constructor(target, arguments) = store.kind(manifest)
            && arguments.iter().map(|ty| store.repr(*ty)).eq(parameters.iter().map(|ty| store.repr(*ty)))
        {
            paths.iter().for_each(|path| substitution.add_type(path.clone(), target.clone()));
        } else if self.are_unconstrained(parameters) {
            paths.iter().for_each(|path| substitution.add_type_function(path.clone(), parameters.clone(), manifest));
        } else {
            let message =
                "A type with constrained parameters can only be replaced by a type constructor with the same arguments";
            return Err(Diagnostic::error(declaration.site.span, message));
        }
        Ok(())
    }
}

fn mismatch(failure: &inclusion::Failure, constraint: &ast::WithConstraint) -> Diagnostic {
    let name = &constraint.target.path;
    failure.at(
        constraint.span,
        &format!("In this `with` constraint, the new definition of {name} does not match the original:"),
    )
}
