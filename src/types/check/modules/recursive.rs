//! Recursive modules.

use super::expressions::Position;
use super::*;
use ast::{ModuleTypeKind, SignatureItemKind};

/// The name of the type that a recursive module has before its signature is outlined.
const UNDECLARED: &str = "(recursive)";

/// One module of a group, as written.
struct Member<'a> {
    name: &'a ast::Binder,
    annotation: &'a ast::ModuleType,
    site: Site,
    shift: Phase,
}

type Group = Vec<(Ident, ModuleDeclaration)>;

fn group_items(group: Group) -> Vec<SignatureItem> {
    let recursion = |index| if index == 0 { Recursion::First } else { Recursion::Next };
    group
        .into_iter()
        .enumerate()
        .map(|(index, (ident, declaration))| module_item(ident, declaration, recursion(index)))
        .collect()
}

impl Checker {
    pub(super) fn is_undeclared_recursive(&self, module_type: &ModuleType) -> bool {
        matches!(module_type, ModuleType::Named(path) if self.store.last_name(path) == UNDECLARED)
    }

    /// Inside the group no alias may point to one of its modules.
    fn with_recursive_group(&mut self, env: &Environment, group: &Group) -> Environment {
        let mut env = env.clone();
        for (ident, declaration) in group {
            self.add_module(&mut env, *ident, declaration.clone());
            env.mark_functor_parameter(*ident);
        }
        self.store.forget_expansions();
        env
    }

    /// Translates the signatures under an outline of themselves, then again under the result.
    fn translate_recursive_signatures(&mut self, env: &Environment, members: &[Member]) -> CheckResult<Group> {
        let scope = self.create_scope();
        let declare = |member: &Member, module_type| ModuleDeclaration {
            module_type,
            shift: member.shift,
            site: member.site.clone(),
        };
        let opaque = ModuleType::Named(self.store.scoped_ident(UNDECLARED, scope).into());
        let mut group: Group = members
            .iter()
            .map(|member| (self.bind_scoped(member.name, scope), declare(member, opaque.clone())))
            .collect();
        let idents: Vec<Ident> = group.iter().map(|(ident, _)| *ident).collect();
        let inner = self.with_recursive_group(env, &group);
        for (member, (_, declaration)) in members.iter().zip(&mut group) {
            declaration.module_type = self.outline_module_type(&inner, member.annotation)?;
        }
        for _ in 0..2 {
            let inner = self.with_recursive_group(env, &group);
            for (member, (_, declaration)) in members.iter().zip(&mut group) {
                let translate = |checker: &mut Checker| checker.translate_module_type(&inner, member.annotation);
                declaration.module_type = self.at_module_phase(member.shift, |checker| checker.locally(translate))?;
            }
            let inner = self.with_recursive_group(env, &group);
            for (member, ident) in members.iter().zip(&idents) {
                self.check_group_types(&inner, member.annotation.span, &idents, &(*ident).into())?;
            }
        }
        Ok(group)
    }

    /// Looks for cycles through the recursive `modules` among the types in one module.
    pub(super) fn check_group_types(
        &mut self,
        env: &Environment,
        span: Span,
        modules: &[Ident],
        module: &Path,
    ) -> CheckResult<()> {
        let Some(declaration) = self.find_module(env, module) else { return Ok(()) };
        let ModuleType::Signature(signature) = self.scrape(env, &declaration.module_type) else { return Ok(()) };
        for item in self.signature_items(&signature).iter() {
            let path = module.dot(self.store.name(item.ident).clone());
            match &item.kind {
                ItemKind::Type(..) => {
                    if let Some(declaration) = self.find_type(env, &path) {
                        self.check_recursive_module_type(env, span, modules, &path, &declaration)?;
                    }
                }
                ItemKind::Module(..) if path_length(&path) > NESTING_LIMIT => {
                    return Err(Diagnostic::error(span, "This module type contains itself"));
                }
                ItemKind::Module(..) => self.check_group_types(env, span, modules, &path)?,
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn declare_recursive_modules(
        &mut self,
        env: &mut Environment,
        written: &[ast::ModuleDeclaration],
    ) -> CheckResult<Vec<SignatureItem>> {
        let mut members = Vec::new();
        for ast::ModuleDeclaration { span, name, shifted, annotation, attributes } in written {
            let site = Site::new(*span, name.id, attributes);
            members.push(Member { name, annotation, site, shift: self.phase - Phase::from(*shifted) });
        }
        let items = group_items(self.translate_recursive_signatures(env, &members)?);
        self.add_items(env, &items);
        Ok(items)
    }

    pub(super) fn check_recursive_modules(
        &mut self,
        env: &mut Environment,
        written: &[ast::ModuleBinding],
        position: &Position,
    ) -> CheckResult<Vec<SignatureItem>> {
        let (mut members, mut bodies) = (Vec::new(), Vec::new());
        for binding in written {
            let ast::ModuleExpressionKind::Constraint(body, annotation) = &binding.value.kind else {
                return Err(Diagnostic::error(
                    binding.value.span,
                    "Recursive modules require an explicit module type.",
                ));
            };
            let site = Site::new(binding.span, binding.name.id, &binding.attributes);
            members.push(Member {
                name: &binding.name,
                annotation,
                site,
                shift: self.phase - Phase::from(binding.shifted),
            });
            bodies.push(&**body);
        }
        let group = self.translate_recursive_signatures(env, &members)?;
        let inner = self.with_recursive_group(env, &group);
        let mut actual = Vec::new();
        for (((ident, declaration), body), binding) in group.iter().zip(&bodies).zip(written) {
            let position = Position { anchor: Some((*ident).into()), shifts_units: binding.shifted, ..*position };
            let module_type =
                self.at_module_phase(declaration.shift, |checker| checker.module_at(&inner, body, &position))?;
            actual.push(self.anchored_module_type(&inner, &(*ident).into(), &module_type));
            self.resolution.module_types.insert(binding.value.id, declaration.module_type.clone());
            self.resolution.environments.insert(binding.value.id, inner.clone());
        }
        let items = group_items(group.clone());
        self.add_items(env, &items);
        // An equation may have to pass through every module of the group, but seldom does.
        let snapshot = self.store.snapshot();
        if self.include_recursive_group(env, &group, &actual, &bodies, 1).is_ok() {
            self.store.commit(snapshot);
        } else {
            self.store.backtrack(snapshot);
            self.include_recursive_group(env, &group, &actual, &bodies, group.len())?;
        }
        let modules: Vec<Ident> = group.iter().map(|(ident, _)| *ident).collect();
        self.check_evaluation_order(env, &modules, written);
        Ok(items)
    }

    /// Compares the modules with their signatures, after unrolling the group so many times.
    fn include_recursive_group(
        &mut self,
        env: &Environment,
        group: &Group,
        actual: &[ModuleType],
        bodies: &[&ast::ModuleExpression],
        rounds: usize,
    ) -> CheckResult<()> {
        let mut env = env.clone();
        let mut renaming = Substitution::default();
        for round in 0..rounds {
            let scope = self.create_scope();
            let (mut next, mut next_renaming) = (env.clone(), Substitution::default());
            for ((ident, _), actual) in group.iter().zip(actual) {
                let module_type =
                    if round == 0 { actual.clone() } else { self.unrolled(&env, &renaming, *ident, actual) };
                let copy = self.store.renamed_ident(*ident, scope);
                self.add_module(&mut next, copy, ModuleDeclaration::new(module_type, Site::NONE));
                next_renaming.add_module(*ident, copy.into());
            }
            (env, renaming) = (next, next_renaming);
        }
        self.create_scope();
        for (((ident, declaration), actual), body) in group.iter().zip(actual).zip(bodies) {
            let actual = self.unrolled(&env, &renaming, *ident, actual);
            let expected =
                self.substitute_module_type(&renaming, Rescope::To(self.levels.current), &declaration.module_type);
            let included =
                self.at_module_phase(declaration.shift, |checker| checker.check_inclusion(&env, &actual, &expected));
            included.map_err(|failure| failure.at(body.span, "Signature mismatch:"))?;
        }
        Ok(())
    }

    fn unrolled(
        &mut self,
        env: &Environment,
        renaming: &Substitution,
        module: Ident,
        actual: &ModuleType,
    ) -> ModuleType {
        let renamed = self.substitute_module_type(renaming, Rescope::To(self.levels.current), actual);
        self.strengthen(env, &renamed, &renaming.module_path(&module.into()), false)
    }

    /// Inside a recursive module, each of its own types is the one that the group knows by `anchor`.
    pub(super) fn anchor_types(&mut self, env: &mut Environment, anchor: &Path, items: &[SignatureItem]) {
        let anchored: Vec<_> = items.iter().map(|item| self.anchored_item(env, anchor, item)).collect();
        self.add_items(env, &anchored);
        self.store.forget_expansions();
    }

    pub(super) fn anchored_module_type(
        &mut self,
        env: &Environment,
        anchor: &Path,
        module_type: &ModuleType,
    ) -> ModuleType {
        let ModuleType::Signature(signature) = module_type else { return module_type.clone() };
        let items = self.signature_items(signature).iter().map(|item| self.anchored_item(env, anchor, item)).collect();
        ModuleType::Signature(signature_of(items, signature.incomplete))
    }

    fn anchored_item(&mut self, env: &Environment, anchor: &Path, item: &SignatureItem) -> SignatureItem {
        let path = anchor.dot(self.store.name(item.ident).clone());
        let mut item = item.clone();
        let mut inner = env.clone();
        if let ItemKind::Type(..) = item.kind {
            self.add_unnamed_item(&mut inner, &item);
        }
        match &mut item.kind {
            ItemKind::Type(declaration, _)
                if declaration.manifest.is_none() && self.has_type(env, &path, declaration.arity()) =>
            {
                // The parameters are rigid, since a variable would be compatible with any definition.
                let [outside, inside] = [path.clone(), item.ident.into()].map(|path| {
                    let variables: Vec<_> =
                        declaration.parameters.iter().map(|_| self.store.generic(TypeKind::Universal(None))).collect();
                    let body = self.store.generic_constructor(path, &variables);
                    self.store.generic(TypeKind::Poly(body, variables.into()))
                });
                if self.compatible(&inner, outside, inside) {
                    let manifest = self.store.generic_constructor(path, &declaration.parameters);
                    Rc::make_mut(declaration).manifest = Some(manifest);
                }
            }
            ItemKind::Module(module, _) => {
                Rc::make_mut(module).module_type = self.anchored_module_type(env, &path, &module.module_type)
            }
            _ => {}
        }
        item
    }

    /// The modules and types that a module type has, all abstract.
    fn outline_module_type(&mut self, env: &Environment, written: &ast::ModuleType) -> CheckResult<ModuleType> {
        Ok(match &written.kind {
            ModuleTypeKind::Path(reference) => {
                let found = self.lookup_module_type(env, &reference.path, reference.span)?;
                found.map_or(ModuleType::Unknown, |found| ModuleType::Named(found.path))
            }
            ModuleTypeKind::Alias(reference) => self
                .resolve_module(env, reference, false)?
                .map_or(ModuleType::Unknown, |(path, _)| ModuleType::Alias(path)),
            ModuleTypeKind::Signature(items) => {
                let (mut env, mut outline) = (env.clone(), Vec::new());
                let mut incomplete = false;
                for item in items {
                    incomplete |= self.outline_item(&mut env, item, &mut outline)?;
                }
                ModuleType::Signature(signature_of(outline, incomplete))
            }
            ModuleTypeKind::Functor(parameter, result) => {
                let parameter = match parameter {
                    ast::FunctorParameter::Unit => FunctorParameter::Unit,
                    ast::FunctorParameter::Named(binder, annotation) => {
                        let module_type = self.outline_module_type(env, annotation)?;
                        let scope = self.create_scope();
                        FunctorParameter::Named(Some(self.bind_scoped(binder, scope)), module_type)
                    }
                };
                let inner = self.with_parameter(env, &parameter);
                ModuleType::functor(parameter, self.outline_module_type(&inner, result)?)
            }
            ModuleTypeKind::With(base, constraints) => {
                for constraint in constraints {
                    if let ast::WithValue::Module(reference) = &constraint.value
                        && let Some((path, _)) = self.resolve_module(env, reference, false)?
                    {
                        self.load_module(env, reference, &path)?;
                    }
                }
                self.outline_module_type(env, base)?
            }
            ModuleTypeKind::TypeOf(module) => self.locally(|checker| checker.module_type_of(env, module))?,
            ModuleTypeKind::Extension(_) => ModuleType::Unknown,
        })
    }

    /// Tells whether the item may declare more than is listed.
    fn outline_item(
        &mut self,
        env: &mut Environment,
        item: &ast::SignatureItem,
        outline: &mut Vec<SignatureItem>,
    ) -> CheckResult<bool> {
        let scope = self.create_scope();
        let module = |checker: &mut Checker, env: &Environment, written: &ast::ModuleDeclaration| {
            let declaration =
                ModuleDeclaration::new(checker.outline_module_type(env, &written.annotation)?, Site::NONE);
            CheckResult::Ok(module_item(checker.bind_scoped(&written.name, scope), declaration, Recursion::Not))
        };
        let items = match &item.kind {
            SignatureItemKind::Types { declarations, .. } => {
                let declare = |(ident, declaration): (Ident, TypeDeclaration)| {
                    SignatureItem::exported(ident, ItemKind::Type(declaration.into(), Recursion::First))
                };
                self.approximate_type_declarations(declarations).into_iter().map(declare).collect()
            }
            SignatureItemKind::Module(written) => vec![module(self, env, written)?],
            SignatureItemKind::RecursiveModules(group) => {
                group.iter().map(|each| module(self, env, each)).collect::<CheckResult<_>>()?
            }
            SignatureItemKind::ModuleType(written) | SignatureItemKind::ModuleTypeSubstitution(written) => {
                let definition =
                    written.value.as_ref().map(|value| self.outline_module_type(env, value)).transpose()?;
                let declaration = ModuleTypeDeclaration { definition, site: Site::NONE };
                vec![SignatureItem::exported(
                    self.bind_scoped(&written.name, scope),
                    ItemKind::ModuleType(declaration.into()),
                )]
            }
            SignatureItemKind::ModuleSubstitution(binder, target) => {
                let module_type = self
                    .resolve_module(env, target, false)?
                    .map_or(ModuleType::Unknown, |(path, _)| ModuleType::Alias(path));
                vec![module_item(
                    self.bind_scoped(binder, scope),
                    ModuleDeclaration::new(module_type, Site::NONE),
                    Recursion::Not,
                )]
            }
            SignatureItemKind::Open(open) => return self.open_module(env, open, &Position::default()).map(|_| false),
            SignatureItemKind::Include(written, _) => {
                let module_type = self.outline_module_type(env, written)?;
                let (items, incomplete) = self.expect_signature(env, written.span, &module_type, NOT_A_SIGNATURE)?;
                outline.extend(self.enter_items(env, &items));
                return Ok(incomplete);
            }
            SignatureItemKind::Classes(classes) | SignatureItemKind::ClassTypes(classes) => {
                self.approximate_classes(env, classes)?
            }
            SignatureItemKind::Extension(..) => return Ok(true),
            _ => Vec::new(),
        };
        self.add_items(env, &items);
        outline.extend(items);
        Ok(false)
    }
}

/// Only a module type that contains itself nests deeper than this.
const NESTING_LIMIT: usize = 200;

fn path_length(path: &Path) -> usize {
    match path {
        Path::Ident(_) => 1,
        Path::Dot(prefix, _) | Path::Apply(prefix, _) => 1 + path_length(prefix),
    }
}
