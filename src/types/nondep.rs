//! Rewriting types and signatures so that they no longer mention some modules. A failure names the one that stays.

use super::*;
use std::rc::Rc;

type Erased<T> = Result<T, Ident>;

struct Eraser<'a> {
    env: &'a Environment,
    idents: &'a [Ident],
    copies: TypeMap,
    /// The copy of the variant that each row variable ends.
    variants: TypeMap,
    /// The first failure since the last `checked`.
    failure: Option<Ident>,
}

impl<'a> Eraser<'a> {
    fn new(env: &'a Environment, idents: &'a [Ident]) -> Eraser<'a> {
        Eraser { env, idents, copies: TypeMap::default(), variants: TypeMap::default(), failure: None }
    }

    fn checked<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Erased<T> {
        let outer = self.failure.take();
        let result = work(self);
        std::mem::replace(&mut self.failure, outer).map_or(Ok(result), Err)
    }

    fn erase(&mut self, checker: &mut Checker, ty: Type) -> Type {
        self.erase_through(checker, ty, false)
    }

    fn erase_through(&mut self, checker: &mut Checker, ty: Type, private: bool) -> Type {
        let store = &mut checker.store;
        let ty = store.repr(ty);
        if self.failure.is_some()
            || store.is_variable(ty)
            || store.is_universal(ty)
            || !store.budget.allows_copy(self.copies.len())
        {
            return ty;
        }
        if let Some(copy) = self.copies.get(&ty) {
            return *copy;
        }
        let copy = store.make_scoped(GENERIC_LEVEL, store.scope(ty));
        self.copies.insert(ty, copy);
        let kind = self.erase_kind(checker, ty, copy, private);
        if self.failure.is_some() {
            self.copies.remove(&ty);
            self.variants.retain(|_, variant| *variant != copy);
        } else if !matches!(kind, TypeKind::Link(target) if checker.store.same(target, copy)) {
            checker.store.replace_kind(copy, kind);
        }
        copy
    }

    fn erase_kind(&mut self, checker: &mut Checker, ty: Type, copy: Type, private: bool) -> TypeKind {
        let idents = self.idents;
        let kept = |name: Option<Rc<Abbreviation>>| name.filter(|name| name.path.mentions(idents).is_none());
        let kind = match checker.store.kind(ty).clone() {
            TypeKind::Constructor(path, arguments) => {
                let direct = self.checked(|eraser| {
                    eraser.failure = path.mentions(idents);
                    arguments.iter().map(|argument| eraser.erase(checker, *argument)).collect()
                });
                let culprit = match direct {
                    Ok(arguments) => return TypeKind::Constructor(path, arguments),
                    Err(culprit) => culprit,
                };
                let expansion = if private {
                    checker.try_expand_once_opt(self.env, ty)
                } else {
                    checker.try_expand_once(self.env, ty)
                };
                self.failure = expansion.is_none().then_some(culprit);
                return TypeKind::Link(self.erase_through(checker, expansion.unwrap_or(ty), private));
            }
            TypeKind::Package(package) if package.path.mentions(idents).is_some() => {
                let path = checker.normalize_module_type_path(self.env, &package.path);
                self.failure = path.mentions(idents);
                TypeKind::Package(Rc::new(Package { path, constraints: package.constraints.clone() }))
            }
            TypeKind::Object(fields, name) => TypeKind::Object(fields, kept(name)),
            TypeKind::Variant(row) => {
                let row = checker.store.row(&row);
                if let Some(variant) = self.variants.get(&row.more) {
                    return TypeKind::Link(*variant);
                }
                self.variants.insert(row.more, copy);
                let more =
                    if row.is_static() { checker.store.generic(TypeKind::Nil) } else { self.erase(checker, row.more) };
                let row = Row { name: kept(row.name), ..row };
                return TypeKind::Variant(Rc::new(
                    checker.copy_row(&row, true, true, more, |checker, child| self.erase(checker, child)),
                ));
            }
            kind => kind,
        };
        checker.map_kind(kind, |checker, child| self.erase(checker, child))
    }

    fn erase_all(&mut self, checker: &mut Checker, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| self.erase(checker, *ty)).collect()
    }

    fn class_type(&mut self, checker: &mut Checker, class_type: &ClassType) -> ClassType {
        match class_type {
            ClassType::Named(path, _, inner) if path.mentions(self.idents).is_some() => self.class_type(checker, inner),
            ClassType::Named(path, arguments, inner) => ClassType::Named(
                path.clone(),
                self.erase_all(checker, arguments),
                Rc::new(self.class_type(checker, inner)),
            ),
            ClassType::Arrow(label, parameter, inner) => ClassType::Arrow(
                label.clone(),
                self.erase(checker, *parameter),
                Rc::new(self.class_type(checker, inner)),
            ),
            ClassType::Signature(_) => class_type.map_types(&mut |ty| self.erase(checker, ty)),
        }
    }
}

/// Which way a module type may change.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Leeway {
    Supertype,
    Subtype,
    Exact,
}

impl Checker {
    pub fn nondep_type(&mut self, env: &Environment, idents: &[Ident], ty: Type) -> Erased<Type> {
        Eraser::new(env, idents).checked(|eraser| eraser.erase(self, ty))
    }

    /// With `covariant`, what cannot be rewritten is made abstract.
    pub fn nondep_type_declaration(
        &mut self,
        env: &Environment,
        idents: &[Ident],
        covariant: bool,
        declaration: &TypeDeclaration,
    ) -> Erased<TypeDeclaration> {
        let mut eraser = Eraser::new(env, idents);
        let mut result = TypeDeclaration { is_newtype: false, expansion_scope: LOWEST_LEVEL, ..declaration.clone() };
        result.parameters = eraser.checked(|eraser| eraser.erase_all(self, &declaration.parameters))?;
        result.definition =
            match eraser.checked(|eraser| declaration.definition.map_types(&mut |ty| eraser.erase(self, ty))) {
                Err(_) if covariant => {
                    result.unboxed = false;
                    TypeDefinition::Abstract
                }
                definition => definition?,
            };
        let Some(manifest) = declaration.manifest else { return Ok(result) };
        result.manifest = match eraser.checked(|eraser| eraser.erase(self, manifest)) {
            Err(_) if covariant => {
                let revealed =
                    Eraser::new(env, idents).checked(|eraser| eraser.erase_through(self, manifest, true)).ok();
                result.private |= revealed.is_some();
                revealed
            }
            manifest => Some(manifest?),
        };
        result.private |= result.manifest.is_some_and(|manifest| self.store.has_constructor_row(manifest));
        Ok(result)
    }

    pub fn nondep_extension(
        &mut self,
        env: &Environment,
        idents: &[Ident],
        extension: &ExtensionDeclaration,
    ) -> Erased<ExtensionDeclaration> {
        let mut eraser = Eraser::new(env, idents);
        let mut result = eraser.checked(|eraser| extension.map_types(&mut |ty| eraser.erase(self, ty)))?;
        if let Some(culprit) = extension.type_path.mentions(idents) {
            let extended = self.store.generic_constructor(extension.type_path.clone(), &extension.type_parameters);
            let extended = eraser.checked(|eraser| eraser.erase(self, extended))?;
            let TypeKind::Constructor(path, parameters) = self.store.kind(extended) else { return Err(culprit) };
            (result.type_path, result.type_parameters) = (path.clone(), parameters.to_vec());
        }
        Ok(result)
    }

    pub fn nondep_class(
        &mut self,
        env: &Environment,
        idents: &[Ident],
        class: &ClassDeclaration,
    ) -> Erased<ClassDeclaration> {
        Eraser::new(env, idents).checked(|eraser| ClassDeclaration {
            parameters: eraser.erase_all(self, &class.parameters),
            class_type: eraser.class_type(self, &class.class_type),
            constructor: class.constructor.map(|ty| eraser.erase(self, ty)),
            ..class.clone()
        })
    }

    pub fn nondep_class_type_declaration(
        &mut self,
        env: &Environment,
        idents: &[Ident],
        declaration: &ClassTypeDeclaration,
    ) -> Erased<ClassTypeDeclaration> {
        Eraser::new(env, idents).checked(|eraser| ClassTypeDeclaration {
            parameters: eraser.erase_all(self, &declaration.parameters),
            class_type: eraser.class_type(self, &declaration.class_type),
            open_type: Rc::new(declaration.open_type.map_types(&mut |ty| eraser.erase(self, ty))),
            ..declaration.clone()
        })
    }

    pub fn nondep_supertype(
        &mut self,
        env: &Environment,
        idents: &[Ident],
        module_type: &ModuleType,
    ) -> Erased<ModuleType> {
        self.erase_module_type(env, idents, Leeway::Supertype, module_type)
    }

    pub fn nondep_item(&mut self, env: &Environment, idents: &[Ident], item: &SignatureItem) -> Erased<SignatureItem> {
        self.erase_item(env, idents, Leeway::Supertype, item)
    }

    fn erase_module_type(
        &mut self,
        env: &Environment,
        idents: &[Ident],
        leeway: Leeway,
        module_type: &ModuleType,
    ) -> Erased<ModuleType> {
        match module_type {
            ModuleType::Named(path) | ModuleType::Alias(path) => {
                let Some(culprit) = path.mentions(idents) else { return Ok(module_type.clone()) };
                let expansion = match module_type {
                    ModuleType::Named(_) => self.find_module_type(env, path).and_then(|found| found.definition.clone()),
                    _ => self.find_module(env, path).map(|found| found.module_type.clone()),
                };
                self.erase_module_type(env, idents, leeway, &expansion.ok_or(culprit)?)
            }
            ModuleType::Signature(signature) => {
                let items = self.signature_items(signature);
                let items = self.substitute_items(&Substitution::default(), Rescope::Keep, &items);
                let mut env = env.clone();
                for item in items.iter().filter(|item| !matches!(item.kind, ItemKind::Value(_))) {
                    self.add_unnamed_item(&mut env, item);
                }
                let items =
                    items.iter().map(|item| self.erase_item(&env, idents, leeway, item)).collect::<Erased<_>>()?;
                Ok(ModuleType::Signature(Signature { incomplete: signature.incomplete, ..Signature::new(items) }))
            }
            ModuleType::Functor(functor) => {
                let mut inner = env.clone();
                let mut parameter = functor.parameter.clone();
                if let FunctorParameter::Named(ident, expected) = &mut parameter {
                    if let Some(ident) = ident {
                        self.add_module(&mut inner, *ident, ModuleDeclaration::new(expected.clone(), Site::NONE));
                    }
                    let opposite = match leeway {
                        Leeway::Supertype => Leeway::Subtype,
                        Leeway::Subtype => Leeway::Supertype,
                        Leeway::Exact => Leeway::Exact,
                    };
                    *expected = self.erase_module_type(env, idents, opposite, expected)?;
                }
                Ok(ModuleType::functor(parameter, self.erase_module_type(&inner, idents, leeway, &functor.result)?))
            }
            ModuleType::Unknown => Ok(ModuleType::Unknown),
        }
    }

    fn erase_item(
        &mut self,
        env: &Environment,
        idents: &[Ident],
        leeway: Leeway,
        item: &SignatureItem,
    ) -> Erased<SignatureItem> {
        let covariant = leeway == Leeway::Supertype;
        let kind = match &item.kind {
            ItemKind::Value(value) if self.leaves_to_compiler() => {
                let (env, idents, original) = (env.clone(), idents.to_vec(), value.clone());
                let value_type = ValueType::Lazy(Lazy::new(move |checker| {
                    let ty = checker.value_type(&original);
                    checker
                        .nondep_type(&env, &idents, ty)
                        .unwrap_or_else(|_| checker.at_level(GENERIC_LEVEL, Checker::unknown_type))
                }));
                ItemKind::Value(ValueDescription { value_type, ..(**value).clone() }.into())
            }
            ItemKind::Value(value) => {
                let ty = self.value_type(value);
                let value_type = ValueType::Known(self.nondep_type(env, idents, ty)?);
                ItemKind::Value(ValueDescription { value_type, ..(**value).clone() }.into())
            }
            ItemKind::Type(declaration, recursion) => {
                ItemKind::Type(self.nondep_type_declaration(env, idents, covariant, declaration)?.into(), *recursion)
            }
            ItemKind::Extension(extension, position) => {
                ItemKind::Extension(self.nondep_extension(env, idents, extension)?.into(), *position)
            }
            ItemKind::Module(module, recursion) => {
                let module_type = self.erase_module_type(env, idents, leeway, &module.module_type)?;
                ItemKind::Module(ModuleDeclaration { module_type, ..(**module).clone() }.into(), *recursion)
            }
            ItemKind::ModuleType(declaration) => {
                let erased = declaration
                    .definition
                    .as_ref()
                    .map(|found| self.erase_module_type(env, idents, Leeway::Exact, found));
                let definition = if covariant { erased.and_then(Result::ok) } else { erased.transpose()? };
                ItemKind::ModuleType(ModuleTypeDeclaration { definition, site: declaration.site.clone() }.into())
            }
            ItemKind::Class(class, recursion) => {
                ItemKind::Class(self.nondep_class(env, idents, class)?.into(), *recursion)
            }
            ItemKind::ClassType(declaration, recursion) => {
                ItemKind::ClassType(self.nondep_class_type_declaration(env, idents, declaration)?.into(), *recursion)
            }
        };
        Ok(SignatureItem { kind, ..*item })
    }
}
