//! What the checker knows of each kind of declaration, and the types of modules and classes.

use super::*;
use crate::syntax::ast::{ArgumentLabel, Attribute, Name, NodeId, Span, Stage};
use std::{collections::BTreeMap, rc::Rc};

/// The level of staging: 0 at run time, -1 at compile time, and one more inside each quote.
pub type Phase = i32;

/// Where something was declared. Copies made by substitution or inclusion keep it.
#[derive(Clone, Debug)]
pub struct Site {
    pub span: Span,
    /// The number of the `Binder`, or `NodeId::NONE`.
    pub binder: NodeId,
    attributes: Option<Rc<[Attribute]>>,
}

impl Site {
    pub const NONE: Site = Site { span: Span::NONE, binder: NodeId::NONE, attributes: None };

    pub fn new(span: Span, binder: NodeId, attributes: &[Attribute]) -> Site {
        Site { span, binder, attributes: (!attributes.is_empty()).then(|| attributes.into()) }
    }

    pub fn attributes(&self) -> &[Attribute] {
        self.attributes.as_deref().unwrap_or_default()
    }
}

/// Read it through `Checker::value_type`.
#[derive(Clone, Debug)]
pub enum ValueType {
    Known(Type),
    Lazy(Lazy<Type>),
}

#[derive(Clone, Debug)]
pub struct ValueDescription {
    pub value_type: ValueType,
    pub kind: ValueKind,
    pub stage: Stage,
    /// The phase at which it is bound, before any shift.
    pub phase: Phase,
    pub site: Site,
}

impl ValueDescription {
    pub fn regular(value_type: Type, phase: Phase, site: Site) -> ValueDescription {
        let value_type = ValueType::Known(value_type);
        ValueDescription { value_type, kind: ValueKind::Regular, stage: Stage::RunTime, phase, site }
    }
}

#[derive(Clone, Debug)]
pub enum ValueKind {
    Regular,
    Primitive(Rc<Primitive>),
    /// `class` is the number of the `ClassStructure` that holds it, here and below.
    InstanceVariable {
        mutable: bool,
        class: NodeId,
    },
    SelfObject {
        class: NodeId,
    },
    Ancestor {
        class: NodeId,
        methods: Rc<[Name]>,
    },
    /// A name that hides earlier ones but may not be used here, with the reason.
    Unusable(&'static str),
}

/// What follows the type of an `external`.
#[derive(Clone, Debug)]
pub struct Primitive {
    pub names: Rc<[Name]>,
    /// Unknown for an `external` that has not been parsed.
    pub calling: Option<Calling>,
}

/// How native code calls a primitive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Calling {
    pub allocates: bool,
    /// For each parameter and then the result: `unboxed`, `untagged`, or none.
    pub conventions: Vec<Option<&'static str>>,
}

/// How a type depends on a parameter, as a set of facts. The bits are those of `.cmi` files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Variance(pub u8);

impl Variance {
    pub const NULL: Variance = Variance(0);
    pub const MAY_POSITIVE: Variance = Variance(1);
    pub const MAY_NEGATIVE: Variance = Variance(2 | 4);
    pub const MAY_WEAK: Variance = Variance(4);
    pub const INJECTIVE: Variance = Variance(8);
    pub const POSITIVE: Variance = Variance(16 | 8 | 1);
    pub const NEGATIVE: Variance = Variance(32 | 8 | 4 | 2);
    pub const INVARIANT: Variance = Variance(63);
    /// That of a parameter of an abstract type.
    pub const UNKNOWN: Variance = Variance(7);
    pub const COVARIANT: Variance = Variance::POSITIVE;
    pub const FULL: Variance = Variance::INVARIANT;

    pub fn has(self, facts: Variance) -> bool {
        self.0 & facts.0 == facts.0
    }

    pub fn union(self, other: Variance) -> Variance {
        Variance(self.0 | other.0)
    }

    pub fn intersection(self, other: Variance) -> Variance {
        Variance(self.0 & other.0)
    }

    pub fn with_if(self, condition: bool, facts: Variance) -> Variance {
        if condition { self.union(facts) } else { self }
    }

    /// With positive and negative exchanged.
    pub fn conjugate(self) -> Variance {
        self.intersection(Variance::INJECTIVE.union(Variance::MAY_WEAK))
            .with_if(self.has(Variance::MAY_POSITIVE), Variance::MAY_NEGATIVE)
            .with_if(self.has(Variance::MAY_NEGATIVE), Variance::MAY_POSITIVE)
            .with_if(self.has(Variance::POSITIVE), Variance::NEGATIVE)
            .with_if(self.has(Variance::NEGATIVE), Variance::POSITIVE)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Immediacy {
    #[default]
    Unknown,
    On64Bits,
    Always,
}

#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub parameters: Vec<Type>,
    pub definition: TypeDefinition,
    pub private: bool,
    pub manifest: Option<Type>,
    /// One for each parameter.
    pub variance: Vec<Variance>,
    /// Made by `(type a)`, an existential, or a GADT equation.
    pub is_newtype: bool,
    /// The level outside which the manifest, a GADT equation, does not hold.
    pub expansion_scope: Level,
    pub immediacy: Immediacy,
    /// `[@@unboxed]`
    pub unboxed: bool,
    /// A record whose fields are stored as unboxed floats.
    pub float_record: bool,
    pub site: Site,
}

impl TypeDeclaration {
    pub fn new_abstract(parameters: Vec<Type>, site: Site) -> TypeDeclaration {
        TypeDeclaration {
            variance: vec![Variance::UNKNOWN; parameters.len()],
            parameters,
            definition: TypeDefinition::Abstract,
            private: false,
            manifest: None,
            is_newtype: false,
            expansion_scope: LOWEST_LEVEL,
            immediacy: Immediacy::Unknown,
            unboxed: false,
            float_record: false,
            site,
        }
    }

    /// A locally abstract type.
    pub fn newtype(site: Site) -> TypeDeclaration {
        TypeDeclaration { is_newtype: true, ..TypeDeclaration::new_abstract(Vec::new(), site) }
    }

    pub fn arity(&self) -> usize {
        self.parameters.len()
    }

    pub fn is_abstract(&self) -> bool {
        matches!(self.definition, TypeDefinition::Abstract)
    }

    /// Every type in the declaration, the parameters first.
    pub fn types(&self) -> Vec<Type> {
        let mut types = self.parameters.clone();
        match &self.definition {
            TypeDefinition::Abstract | TypeDefinition::Open => {}
            TypeDefinition::Record(fields) => types.extend(fields.iter().map(|field| field.field_type)),
            TypeDefinition::Variant(constructors) => {
                for constructor in constructors {
                    types.extend(constructor.arguments.types());
                    types.extend(constructor.result);
                }
            }
        }
        types.extend(self.manifest);
        types
    }
}

#[derive(Clone, Debug)]
pub enum TypeDefinition {
    Abstract,
    Variant(Vec<ConstructorDeclaration>),
    Record(Vec<FieldDeclaration>),
    Open,
}

#[derive(Clone, Debug)]
pub struct FieldDeclaration {
    pub name: Name,
    pub mutable: bool,
    /// A `Poly` only when it binds variables.
    pub field_type: Type,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct ConstructorDeclaration {
    pub name: Name,
    pub arguments: ConstructorArguments,
    /// Only in a GADT constructor.
    pub result: Option<Type>,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum ConstructorArguments {
    Tuple(Vec<Type>),
    Record(Vec<FieldDeclaration>),
}

impl ConstructorArguments {
    pub fn types(&self) -> Vec<Type> {
        match self {
            ConstructorArguments::Tuple(types) => types.clone(),
            ConstructorArguments::Record(fields) => fields.iter().map(|field| field.field_type).collect(),
        }
    }
}

/// A constructor of an extensible type, or an exception.
#[derive(Clone, Debug)]
pub struct ExtensionDeclaration {
    pub type_path: Path,
    pub type_parameters: Vec<Type>,
    pub arguments: ConstructorArguments,
    pub result: Option<Type>,
    pub private: bool,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ConstructorTag {
    /// The position among the constructors with no argument.
    Constant(u32),
    /// The position among those with arguments.
    Block(u32),
    Unboxed,
    Extension(Path),
}

/// A constructor as its uses see it. The environment derives it from the declaration.
#[derive(Clone, Debug)]
pub struct ConstructorDescription {
    pub name: Name,
    pub type_path: Path,
    pub result: Type,
    pub existentials: Vec<Type>,
    /// An inline record is one argument.
    pub arguments: Vec<Type>,
    pub tag: ConstructorTag,
    /// How many constructors of each sort the type has; both are 0 for an extension.
    pub constant_count: u32,
    pub block_count: u32,
    /// Declared with a result type.
    pub generalized: bool,
    pub private: bool,
    pub inline_record: Option<Rc<TypeDeclaration>>,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RecordRepresentation {
    Regular,
    Unboxed,
    /// The argument of the constructor with this tag.
    Inline(ConstructorTag),
}

/// A record field as its uses see it. The environment derives it from the declaration.
#[derive(Clone, Debug)]
pub struct LabelDescription {
    pub name: Name,
    pub type_path: Path,
    /// The type of the record.
    pub result: Type,
    /// A `Poly` only when it binds variables.
    pub field_type: Type,
    pub mutable: bool,
    pub position: usize,
    /// Every field of the record; `Checker::labels_of_type` has their descriptions.
    pub all: Rc<[FieldDeclaration]>,
    pub representation: RecordRepresentation,
    pub private: bool,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum ModuleType {
    Named(Path),
    Signature(Signature),
    Functor(Rc<FunctorType>),
    Alias(Path),
    /// A module that a ppx may have made, or that was not found. It has every component.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct FunctorType {
    pub parameter: FunctorParameter,
    pub result: ModuleType,
}

#[derive(Clone, Debug)]
pub enum FunctorParameter {
    Unit,
    Named(Option<Ident>, ModuleType),
}

impl ModuleType {
    pub fn functor(parameter: FunctorParameter, result: ModuleType) -> ModuleType {
        ModuleType::Functor(Rc::new(FunctorType { parameter, result }))
    }

    pub fn signature(items: Vec<SignatureItem>) -> ModuleType {
        ModuleType::Signature(Signature::new(items))
    }
}

/// Read it through `Checker::signature_items`.
#[derive(Clone, Debug)]
pub struct Signature {
    pub items: Lazy<Rc<[SignatureItem]>>,
    /// A ppx may have added items that are not listed.
    pub incomplete: bool,
}

impl Signature {
    pub fn new(items: Vec<SignatureItem>) -> Signature {
        Signature { items: Lazy::ready(items.into()), incomplete: false }
    }

    /// A signature whose items are computed from these when first read.
    pub fn map(&self, map: impl FnOnce(&mut Checker, &[SignatureItem]) -> Vec<SignatureItem> + 'static) -> Signature {
        let original = self.clone();
        let mapped = Signature::lazy(move |checker| {
            let items = checker.signature_items(&original);
            map(checker, &items)
        });
        Signature { incomplete: self.incomplete, ..mapped }
    }

    pub fn lazy(thunk: impl FnOnce(&mut Checker) -> Vec<SignatureItem> + 'static) -> Signature {
        Signature { items: Lazy::new(|checker| thunk(checker).into()), incomplete: false }
    }
}

#[derive(Clone, Debug)]
pub struct ModuleDeclaration {
    pub module_type: ModuleType,
    /// Added to the phase of each value reached through the module: -1 for `module ~N`.
    pub shift: Phase,
    pub site: Site,
}

impl ModuleDeclaration {
    pub fn new(module_type: ModuleType, site: Site) -> ModuleDeclaration {
        ModuleDeclaration { module_type, shift: 0, site }
    }
}

#[derive(Clone, Debug)]
pub struct ModuleTypeDeclaration {
    pub definition: Option<ModuleType>,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub enum ClassType {
    /// A named class type, with what it stands for.
    Named(Path, Vec<Type>, Rc<ClassType>),
    Signature(Rc<ClassSignature>),
    Arrow(ArgumentLabel, Type, Rc<ClassType>),
}

#[derive(Clone, Debug)]
pub struct ClassSignature {
    pub self_type: Type,
    pub self_row: Type,
    pub variables: BTreeMap<Name, InstanceVariable>,
    pub methods: BTreeMap<Name, Method>,
}

#[derive(Clone, Copy, Debug)]
pub struct InstanceVariable {
    pub mutable: bool,
    pub is_virtual: bool,
    pub variable_type: Type,
}

#[derive(Clone, Copy, Debug)]
pub struct Method {
    /// The kind of its field in the type of `self`, if it is private.
    pub private: Option<FieldKind>,
    pub is_virtual: bool,
    pub method_type: Type,
}

impl ClassType {
    /// The signature after all parameters.
    pub fn signature(&self) -> &Rc<ClassSignature> {
        match self {
            ClassType::Named(_, _, inner) | ClassType::Arrow(_, _, inner) => inner.signature(),
            ClassType::Signature(signature) => signature,
        }
    }
}

#[derive(Clone, Debug)]
pub struct ClassDeclaration {
    pub parameters: Vec<Type>,
    pub class_type: ClassType,
    /// The abbreviation for the type of its objects.
    pub path: Path,
    /// The type of `new c`; none for a virtual class.
    pub constructor: Option<Type>,
    pub variance: Vec<Variance>,
    /// As for a value.
    pub phase: Phase,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub struct ClassTypeDeclaration {
    pub parameters: Vec<Type>,
    pub class_type: ClassType,
    pub path: Path,
    /// The meaning of `#c`.
    pub open_type: Rc<TypeDeclaration>,
    pub variance: Vec<Variance>,
    pub site: Site,
}

/// The place of an item in a group joined by `and`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    Not,
    First,
    Next,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExtensionPosition {
    First,
    Next,
    Exception,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Exported,
    Hidden,
}

/// A class is followed by its class type and its object type, and a class type by its object type.
#[derive(Clone, Debug)]
pub struct SignatureItem {
    pub ident: Ident,
    pub kind: ItemKind,
    pub visibility: Visibility,
}

#[derive(Clone, Debug)]
pub enum ItemKind {
    Value(Rc<ValueDescription>),
    Type(Rc<TypeDeclaration>, Recursion),
    Extension(Rc<ExtensionDeclaration>, ExtensionPosition),
    Module(Rc<ModuleDeclaration>, Recursion),
    ModuleType(Rc<ModuleTypeDeclaration>),
    Class(Rc<ClassDeclaration>, Recursion),
    ClassType(Rc<ClassTypeDeclaration>, Recursion),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    Value,
    Type,
    Constructor,
    Label,
    Module,
    ModuleType,
    Class,
    ClassType,
}

impl Namespace {
    pub fn noun(self) -> &'static str {
        match self {
            Namespace::Value => "value",
            Namespace::Type => "type constructor",
            Namespace::Constructor => "constructor",
            Namespace::Label => "record field",
            Namespace::Module => "module",
            Namespace::ModuleType => "module type",
            Namespace::Class => "class",
            Namespace::ClassType => "class type",
        }
    }
}

impl SignatureItem {
    pub fn exported(ident: Ident, kind: ItemKind) -> SignatureItem {
        SignatureItem { ident, kind, visibility: Visibility::Exported }
    }
}

impl ItemKind {
    pub fn namespace(&self) -> Namespace {
        match self {
            ItemKind::Value(_) => Namespace::Value,
            ItemKind::Type(..) => Namespace::Type,
            ItemKind::Extension(..) => Namespace::Constructor,
            ItemKind::Module(..) => Namespace::Module,
            ItemKind::ModuleType(_) => Namespace::ModuleType,
            ItemKind::Class(..) => Namespace::Class,
            ItemKind::ClassType(..) => Namespace::ClassType,
        }
    }

    pub fn site(&self) -> &Site {
        match self {
            ItemKind::Value(value) => &value.site,
            ItemKind::Type(declaration, _) => &declaration.site,
            ItemKind::Extension(extension, _) => &extension.site,
            ItemKind::Module(module, _) => &module.site,
            ItemKind::ModuleType(declaration) => &declaration.site,
            ItemKind::Class(class, _) => &class.site,
            ItemKind::ClassType(class_type, _) => &class_type.site,
        }
    }
}

impl Checker {
    /// The type scheme of a value. This may parse and check the item that defines it.
    pub fn value_type(&mut self, value: &ValueDescription) -> Type {
        self.force_value_type(&value.value_type)
    }

    pub(super) fn force_value_type(&mut self, value_type: &ValueType) -> Type {
        match value_type {
            ValueType::Known(ty) => *ty,
            ValueType::Lazy(lazy) => lazy.force(self).unwrap_or_else(|| self.store.generic_variable()),
        }
    }

    pub fn signature_items(&mut self, signature: &Signature) -> Rc<[SignatureItem]> {
        signature.items.force(self).unwrap_or_default()
    }
}

impl ConstructorDescription {
    pub fn extension_path(&self) -> Option<&Path> {
        match &self.tag {
            ConstructorTag::Extension(path) => Some(path),
            _ => None,
        }
    }
}
