//! Structures, signatures and the module language.

use super::*;
use std::rc::Rc;

pub type Structure = Vec<Rc<StructureItem>>;
pub type Signature = Vec<Rc<SignatureItem>>;

#[derive(Clone, Debug)]
pub struct StructureItem {
    pub id: NodeId,
    /// From the keyword to the last attribute, without `;;`.
    pub span: Span,
    pub kind: StructureItemKind,
}

#[derive(Clone, Debug)]
pub enum StructureItemKind {
    Expression(Rc<Expression>, Attributes),
    /// `let`, `macro` or `static`.
    Let(Bindings),
    External(ValueDeclaration),
    Types {
        recursive: bool,
        declarations: Vec<TypeDeclaration>,
    },
    TypeExtension(TypeExtension),
    Exception(ExtensionConstructor),
    Module(ModuleBinding),
    RecursiveModules(Vec<ModuleBinding>),
    ModuleType(ModuleTypeDeclaration),
    Open(OpenDeclaration),
    Include(Rc<ModuleExpression>, Attributes),
    Classes(Vec<ClassDeclaration<ClassExpression>>),
    ClassTypes(Vec<ClassDeclaration<ClassType>>),
    Attribute(Attribute),
    Extension(Extension, Attributes),
    Deferred(Deferred),
}

/// A top-level `let`, `val`, `external` or `macro` that is not parsed until one of its names is needed.
#[derive(Clone, Debug)]
pub struct Deferred {
    /// Every name that the item binds. The parsed item's binders have these same numbers.
    pub names: Vec<Binder>,
    pub stage: Stage,
    pub external: bool,
}

#[derive(Clone, Debug)]
pub struct ModuleBinding {
    pub span: Span,
    /// `module _ = ...` has the name `_`.
    pub name: Binder,
    /// `module ~N = ...`
    pub shifted: bool,
    /// Parameters and the annotation are written out as `Functor` and `Constraint`.
    pub value: Rc<ModuleExpression>,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub struct OpenDeclaration {
    pub span: Span,
    /// Always a `Path` in a signature or a class. `open~ M` is `open ~M`.
    pub module: Rc<ModuleExpression>,
    /// `open!`
    pub overriding: bool,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub struct ModuleExpression {
    pub id: NodeId,
    /// Leaves out enclosing parentheses, except those of `(M : S)` and `(val e)`. A `Constraint` or `Functor` made
    /// from the header of a binding starts at its `:` or its parameter.
    pub span: Span,
    pub kind: ModuleExpressionKind,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub enum ModuleExpressionKind {
    Path(Reference),
    Structure(Structure),
    Functor(FunctorParameter, Rc<ModuleExpression>),
    /// `F ()` has no argument.
    Apply(Rc<ModuleExpression>, Option<Rc<ModuleExpression>>),
    Constraint(Rc<ModuleExpression>, Rc<ModuleType>),
    Unpack(Rc<Expression>),
    Extension(Rc<Extension>),
}

#[derive(Clone, Debug)]
pub enum FunctorParameter {
    Unit,
    /// The name is `_` in `(_ : S)` and in `S -> T`.
    Named(Binder, Rc<ModuleType>),
}

#[derive(Clone, Debug)]
pub struct ModuleType {
    pub id: NodeId,
    /// Leaves out enclosing parentheses.
    pub span: Span,
    pub kind: ModuleTypeKind,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub enum ModuleTypeKind {
    Path(Reference),
    Signature(Signature),
    Functor(FunctorParameter, Rc<ModuleType>),
    With(Rc<ModuleType>, Vec<WithConstraint>),
    TypeOf(Rc<ModuleExpression>),
    /// The right side of `module M = N` in a signature.
    Alias(Reference),
    Extension(Rc<Extension>),
}

#[derive(Clone, Debug)]
pub struct WithConstraint {
    pub span: Span,
    pub target: Reference,
    /// `:=`
    pub destructive: bool,
    pub value: WithValue,
}

#[derive(Clone, Debug)]
pub enum WithValue {
    Type(Rc<TypeDeclaration>),
    Module(Reference),
    ModuleType(Rc<ModuleType>),
}

#[derive(Clone, Debug)]
pub struct ModuleTypeDeclaration {
    pub span: Span,
    pub name: Binder,
    pub value: Option<Rc<ModuleType>>,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub struct ModuleDeclaration {
    pub span: Span,
    pub name: Binder,
    /// `module ~N : ...` or `module ~N = M`
    pub shifted: bool,
    pub annotation: Rc<ModuleType>,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub struct SignatureItem {
    pub id: NodeId,
    pub span: Span,
    pub kind: SignatureItemKind,
}

#[derive(Clone, Debug)]
pub enum SignatureItemKind {
    Value(ValueDeclaration),
    Types { recursive: bool, declarations: Vec<TypeDeclaration> },
    TypeSubstitutions(Vec<TypeDeclaration>),
    TypeExtension(TypeExtension),
    Exception(ExtensionConstructor),
    Module(ModuleDeclaration),
    ModuleSubstitution(Binder, Reference),
    RecursiveModules(Vec<ModuleDeclaration>),
    ModuleType(ModuleTypeDeclaration),
    ModuleTypeSubstitution(ModuleTypeDeclaration),
    Open(OpenDeclaration),
    Include(Rc<ModuleType>, Attributes),
    Classes(Vec<ClassDeclaration<ClassType>>),
    ClassTypes(Vec<ClassDeclaration<ClassType>>),
    Attribute(Attribute),
    Extension(Extension, Attributes),
    Deferred(Deferred),
}
