//! Replacing paths in types and signatures. Values and signatures are rewritten when first read.

use super::persistent::PersistentMap;
use super::*;
use std::rc::Rc;

/// The suffix of the hidden type that ends the row of a private object or variant type.
pub const ROW_SUFFIX: &str = "#row";

#[derive(Clone)]
enum TypeReplacement {
    Path(Path),
    Function(Vec<Type>, Type),
}

#[derive(Clone, Default)]
pub struct Substitution {
    types: PersistentMap<Path, TypeReplacement>,
    modules: PersistentMap<Path, Path>,
    module_types: PersistentMap<Path, ModuleType>,
}

/// The scope of the new identities that a signature's items get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rescope {
    Keep,
    To(Level),
}

impl Substitution {
    /// Also for classes and class types.
    pub fn add_type(&mut self, from: impl Into<Path>, to: Path) {
        self.types.insert(from.into(), TypeReplacement::Path(to));
    }

    pub fn add_type_function(&mut self, from: impl Into<Path>, parameters: Vec<Type>, body: Type) {
        self.types.insert(from.into(), TypeReplacement::Function(parameters, body));
    }

    pub fn add_module(&mut self, from: impl Into<Path>, to: Path) {
        self.modules.insert(from.into(), to);
    }

    pub fn add_module_type(&mut self, from: impl Into<Path>, to: ModuleType) {
        self.module_types.insert(from.into(), to);
    }

    pub fn add_item(&mut self, item: &SignatureItem, to: Path) {
        match item.kind {
            ItemKind::Value(_) | ItemKind::Extension(..) => {}
            ItemKind::Type(..) | ItemKind::Class(..) | ItemKind::ClassType(..) => self.add_type(item.ident, to),
            ItemKind::Module(..) => self.add_module(item.ident, to),
            ItemKind::ModuleType(_) => self.add_module_type(item.ident, ModuleType::Named(to)),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.types.is_empty() && self.modules.is_empty() && self.module_types.is_empty()
    }

    pub fn module_path(&self, path: &Path) -> Path {
        self.modules.get(path).cloned().unwrap_or_else(|| self.prefix(path))
    }

    /// Rewrites the modules that lead to the last name.
    pub fn prefix(&self, path: &Path) -> Path {
        match path {
            _ if self.modules.is_empty() => path.clone(),
            Path::Ident(_) => path.clone(),
            Path::Dot(prefix, name) => {
                let replaced = self.module_path(prefix);
                if replaced == **prefix { path.clone() } else { Path::Dot(Rc::new(replaced), name.clone()) }
            }
            Path::Apply(functor, argument) => self.module_path(functor).apply(&self.module_path(argument)),
        }
    }

    pub fn type_path(&self, path: &Path) -> Path {
        match self.types.get(path) {
            Some(TypeReplacement::Path(replaced)) => replaced.clone(),
            _ => self.prefix(path),
        }
    }

    pub fn module_type_path(&self, path: &Path) -> Path {
        match self.module_types.get(path) {
            Some(ModuleType::Named(replaced)) => replaced.clone(),
            _ => self.prefix(path),
        }
    }

    /// An object or variant loses its name when that name is replaced by a type function.
    fn abbreviation(&self, name: Option<Rc<Abbreviation>>) -> Option<Rc<Abbreviation>> {
        let name = name.filter(|name| !matches!(self.types.get(&name.path), Some(TypeReplacement::Function(..))))?;
        Some(Abbreviation::new(self.type_path(&name.path), name.arguments.clone()))
    }

    fn class_paths(&self, class_type: &ClassType) -> ClassType {
        match class_type {
            ClassType::Named(path, arguments, inner) => {
                ClassType::Named(self.type_path(path), arguments.clone(), Rc::new(self.class_paths(inner)))
            }
            ClassType::Arrow(label, parameter, inner) => {
                ClassType::Arrow(label.clone(), *parameter, Rc::new(self.class_paths(inner)))
            }
            ClassType::Signature(_) => class_type.clone(),
        }
    }
}

/// One copy, in which shared nodes stay shared. Variables are not copied.
struct Rewriter<'a> {
    substitution: &'a Substitution,
    copies: TypeMap,
    /// The copy of the variant that each row variable ends.
    variants: TypeMap,
}

impl<'a> Rewriter<'a> {
    fn new(substitution: &'a Substitution) -> Rewriter<'a> {
        Rewriter { substitution, copies: TypeMap::default(), variants: TypeMap::default() }
    }

    fn rewrite(&mut self, checker: &mut Checker, ty: Type) -> Type {
        let store = &mut checker.store;
        let ty = store.repr(ty);
        if let Some(copy) = self.copies.get(&ty) {
            return *copy;
        }
        let kind = match store.kind(ty) {
            TypeKind::Variable(_) | TypeKind::Universal(_) => return ty,
            TypeKind::Field(name, ..) if name == DUMMY_METHOD && !store.is_generic(ty) => return ty,
            _ if !store.budget.allows_copy(self.copies.len()) => return ty,
            kind => kind.clone(),
        };
        let copy = store.make_scoped(GENERIC_LEVEL, store.scope(ty));
        self.copies.insert(ty, copy);
        let kind = private_row_owner(store, ty).unwrap_or(kind);
        let kind = self.rewrite_kind(checker, kind, copy);
        checker.store.replace_kind(copy, kind);
        copy
    }

    fn rewrite_kind(&mut self, checker: &mut Checker, kind: TypeKind, copy: Type) -> TypeKind {
        let substitution = self.substitution;
        match checker.map_kind(kind, |checker, child| self.rewrite(checker, child)) {
            TypeKind::Constructor(path, arguments) => match substitution.types.get(&path) {
                Some(TypeReplacement::Function(parameters, body)) => {
                    let result = checker.apply_type_function(parameters, *body, &arguments);
                    if checker.store.same(result, copy) { TypeKind::Variable(None) } else { TypeKind::Link(result) }
                }
                Some(TypeReplacement::Path(replaced)) => TypeKind::Constructor(replaced.clone(), arguments),
                None => TypeKind::Constructor(substitution.prefix(&path), arguments),
            },
            TypeKind::Package(package) => {
                let path = substitution.module_type_path(&package.path);
                TypeKind::Package(Rc::new(Package { path, constraints: package.constraints.clone() }))
            }
            TypeKind::Object(fields, name) => TypeKind::Object(fields, substitution.abbreviation(name)),
            TypeKind::Variant(row) => {
                let row = checker.store.row(&row);
                self.rewrite_variant(checker, &row, copy)
            }
            other => other,
        }
    }

    fn rewrite_variant(&mut self, checker: &mut Checker, row: &Row, copy: Type) -> TypeKind {
        let store = &mut checker.store;
        if let Some(variant) = self.variants.get(&row.more) {
            return TypeKind::Link(*variant);
        }
        let duplicate = store.is_generic(row.more) || row.is_static() || store.is_constructor(row.more);
        if duplicate && store.is_variable(row.more) && !self.copies.contains_key(&row.more) {
            let fresh = store.generic(store.kind(row.more).clone());
            self.copies.insert(row.more, fresh);
        }
        let more = self.rewrite(checker, row.more);
        self.variants.insert(row.more, copy);
        let row = checker.copy_row(row, true, !duplicate, more, |checker, child| self.rewrite(checker, child));
        TypeKind::Variant(Rc::new(Row { name: self.substitution.abbreviation(row.name), ..row }))
    }

    fn class_type(&mut self, checker: &mut Checker, class_type: &ClassType) -> ClassType {
        self.substitution.class_paths(&class_type.map_types(&mut |ty| self.rewrite(checker, ty)))
    }

    fn all(&mut self, checker: &mut Checker, types: &[Type]) -> Vec<Type> {
        types.iter().map(|ty| self.rewrite(checker, *ty)).collect()
    }
}

/// `M.t` for an object or variant that ends in `M.t#row`, since strengthening leaves the latter out.
pub(super) fn private_row_owner(store: &Store, ty: Type) -> Option<TypeKind> {
    let end = match store.kind(ty) {
        TypeKind::Object(..) => store.object_row(ty),
        TypeKind::Variant(row) => store.row(row).more,
        _ => return None,
    };
    let TypeKind::Constructor(Path::Dot(module, name), arguments) = store.kind(end) else { return None };
    Some(TypeKind::Constructor(module.dot(name.strip_suffix(ROW_SUFFIX)?), arguments.clone()))
}

impl Checker {
    /// The body with the arguments in place of the parameters, at the generic level.
    fn apply_type_function(&mut self, parameters: &[Type], body: Type, arguments: &[Type]) -> Type {
        let identity = Substitution::default();
        let mut rewriter = Rewriter::new(&identity);
        rewriter
            .copies
            .extend(parameters.iter().map(|parameter| self.store.repr(*parameter)).zip(arguments.iter().copied()));
        rewriter.rewrite(self, body)
    }

    pub fn substitute_type(&mut self, substitution: &Substitution, ty: Type) -> Type {
        Rewriter::new(substitution).rewrite(self, ty)
    }

    pub fn substitute_value(&mut self, substitution: &Substitution, value: &ValueDescription) -> ValueDescription {
        if substitution.is_empty() {
            return value.clone();
        }
        let (substitution, original) = (substitution.clone(), value.value_type.clone());
        let value_type = ValueType::Lazy(Lazy::new(move |checker| {
            let ty = checker.force_value_type(&original);
            checker.substitute_type(&substitution, ty)
        }));
        ValueDescription { value_type, kind: value.kind.clone(), site: value.site.clone(), ..*value }
    }

    pub fn substitute_type_declaration(
        &mut self,
        substitution: &Substitution,
        declaration: &TypeDeclaration,
    ) -> TypeDeclaration {
        let mut rewriter = Rewriter::new(substitution);
        let copy = declaration.map_types(&mut |ty| rewriter.rewrite(self, ty));
        TypeDeclaration { is_newtype: false, expansion_scope: LOWEST_LEVEL, ..copy }
    }

    pub fn substitute_extension(
        &mut self,
        substitution: &Substitution,
        extension: &ExtensionDeclaration,
    ) -> ExtensionDeclaration {
        let mut rewriter = Rewriter::new(substitution);
        let copy = extension.map_types(&mut |ty| rewriter.rewrite(self, ty));
        ExtensionDeclaration { type_path: substitution.type_path(&extension.type_path), ..copy }
    }

    pub fn substitute_class(&mut self, substitution: &Substitution, class: &ClassDeclaration) -> ClassDeclaration {
        let mut rewriter = Rewriter::new(substitution);
        ClassDeclaration {
            parameters: rewriter.all(self, &class.parameters),
            class_type: rewriter.class_type(self, &class.class_type),
            path: substitution.type_path(&class.path),
            constructor: class.constructor.map(|ty| rewriter.rewrite(self, ty)),
            variance: class.variance.clone(),
            phase: class.phase,
            site: class.site.clone(),
        }
    }

    pub fn substitute_class_type_declaration(
        &mut self,
        substitution: &Substitution,
        declaration: &ClassTypeDeclaration,
    ) -> ClassTypeDeclaration {
        let mut rewriter = Rewriter::new(substitution);
        ClassTypeDeclaration {
            parameters: rewriter.all(self, &declaration.parameters),
            class_type: rewriter.class_type(self, &declaration.class_type),
            path: substitution.type_path(&declaration.path),
            open_type: Rc::new(declaration.open_type.map_types(&mut |ty| rewriter.rewrite(self, ty))),
            variance: declaration.variance.clone(),
            site: declaration.site.clone(),
        }
    }

    pub fn substitute_module_type(
        &mut self,
        substitution: &Substitution,
        rescope: Rescope,
        module_type: &ModuleType,
    ) -> ModuleType {
        match module_type {
            ModuleType::Named(path) => substitution
                .module_types
                .get(path)
                .cloned()
                .unwrap_or_else(|| ModuleType::Named(substitution.prefix(path))),
            ModuleType::Alias(path) => ModuleType::Alias(substitution.module_path(path)),
            ModuleType::Unknown => ModuleType::Unknown,
            ModuleType::Signature(signature) => {
                let substitution = substitution.clone();
                ModuleType::Signature(
                    signature.map(move |checker, items| checker.substitute_items(&substitution, rescope, items)),
                )
            }
            ModuleType::Functor(functor) => {
                let mut inner = substitution.clone();
                let parameter = match &functor.parameter {
                    FunctorParameter::Unit => FunctorParameter::Unit,
                    FunctorParameter::Named(ident, expected) => {
                        let renamed = ident.map(|ident| {
                            let renamed = self.store.renamed_ident(ident, self.store.ident_scope(ident));
                            inner.add_module(ident, renamed.into());
                            renamed
                        });
                        FunctorParameter::Named(renamed, self.substitute_module_type(substitution, rescope, expected))
                    }
                };
                ModuleType::functor(parameter, self.substitute_module_type(&inner, rescope, &functor.result))
            }
        }
    }

    /// Gives each item a new identity.
    pub fn substitute_items(
        &mut self,
        substitution: &Substitution,
        rescope: Rescope,
        items: &[SignatureItem],
    ) -> Vec<SignatureItem> {
        let mut substitution = substitution.clone();
        let mut idents = Vec::with_capacity(items.len());
        for item in items {
            let scope = match rescope {
                Rescope::Keep => self.store.ident_scope(item.ident),
                Rescope::To(scope) => scope,
            };
            let ident = self.store.renamed_ident(item.ident, scope);
            substitution.add_item(item, ident.into());
            idents.push(ident);
        }
        let rename = |(item, ident)| SignatureItem { ident, ..self.substitute_item(&substitution, rescope, item) };
        items.iter().zip(idents).map(rename).collect()
    }

    /// Keeps the item's identity.
    pub fn substitute_item(
        &mut self,
        substitution: &Substitution,
        rescope: Rescope,
        item: &SignatureItem,
    ) -> SignatureItem {
        let kind = match &item.kind {
            ItemKind::Value(_) if substitution.is_empty() => item.kind.clone(),
            ItemKind::Value(value) => ItemKind::Value(self.substitute_value(substitution, value).into()),
            ItemKind::Type(declaration, recursion) => {
                ItemKind::Type(self.substitute_type_declaration(substitution, declaration).into(), *recursion)
            }
            ItemKind::Extension(extension, position) => {
                ItemKind::Extension(self.substitute_extension(substitution, extension).into(), *position)
            }
            ItemKind::Module(module, recursion) => {
                let module_type = self.substitute_module_type(substitution, rescope, &module.module_type);
                ItemKind::Module(ModuleDeclaration { module_type, ..(**module).clone() }.into(), *recursion)
            }
            ItemKind::ModuleType(declaration) => {
                let definition = declaration
                    .definition
                    .as_ref()
                    .map(|found| self.substitute_module_type(substitution, rescope, found));
                ItemKind::ModuleType(ModuleTypeDeclaration { definition, site: declaration.site.clone() }.into())
            }
            ItemKind::Class(class, recursion) => {
                ItemKind::Class(self.substitute_class(substitution, class).into(), *recursion)
            }
            ItemKind::ClassType(declaration, recursion) => ItemKind::ClassType(
                self.substitute_class_type_declaration(substitution, declaration).into(),
                *recursion,
            ),
        };
        SignatureItem { ident: item.ident, kind, visibility: item.visibility }
    }
}
