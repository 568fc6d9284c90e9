//! Type expressions and type declarations.

use super::*;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct CoreType {
    pub id: NodeId,
    pub span: Span,
    pub kind: CoreTypeKind,
    pub attributes: Attributes,
}

impl CoreType {
    pub fn new(id: NodeId, span: Span, kind: CoreTypeKind) -> Rc<CoreType> {
        Rc::new(CoreType { id, span, kind, attributes: Vec::new() })
    }

    /// A node that has no source and is never checked.
    pub fn generated(kind: CoreTypeKind) -> Rc<CoreType> {
        CoreType::new(NodeId::NONE, Span::NONE, kind)
    }
}

#[derive(Clone, Debug)]
pub enum CoreTypeKind {
    Any,
    /// Without the quote.
    Variable(Name),
    Arrow(ArgumentLabel, Rc<CoreType>, Rc<CoreType>),
    Tuple(Vec<Rc<CoreType>>),
    Constructor(Reference, Vec<Rc<CoreType>>),
    Object {
        fields: Vec<ObjectField>,
        open: bool,
    },
    /// `args #c`
    Class(Reference, Vec<Rc<CoreType>>),
    Alias(Rc<CoreType>, Word),
    /// `[ a ]` is closed, `[> a ]` is not, and `[< a > b ]` is closed with `required` tags (perhaps none).
    Variant {
        fields: Vec<RowField>,
        closed: bool,
        required: Option<Vec<Name>>,
    },
    /// Has at least one variable.
    Poly(Vec<Word>, Rc<CoreType>),
    Package(Reference, Vec<(Reference, Rc<CoreType>)>),
    /// `M.(t)`
    Open(Reference, Rc<CoreType>),
    Extension(Rc<Extension>),
    /// `(x : t; y : u |- v)`
    Dependent(Vec<(Binder, Rc<CoreType>)>, Rc<CoreType>),
}

#[derive(Clone, Debug)]
pub enum ObjectField {
    Method(Word, Rc<CoreType>, Attributes),
    Inherit(Rc<CoreType>),
}

#[derive(Clone, Debug)]
pub enum RowField {
    /// `constant` holds for a bare tag and for `` `A of & t ``.
    Tag {
        name: Word,
        constant: bool,
        arguments: Vec<Rc<CoreType>>,
        attributes: Attributes,
    },
    Inherit(Rc<CoreType>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarianceMark {
    None,
    Covariant,
    Contravariant,
}

#[derive(Clone, Debug)]
pub struct TypeParameter {
    /// A `Variable` or `Any`.
    pub variable: Rc<CoreType>,
    pub variance: VarianceMark,
    pub injective: bool,
}

#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    /// From `type` or `and` to the last attribute.
    pub span: Span,
    pub name: Binder,
    pub parameters: Vec<TypeParameter>,
    pub constraints: Vec<(Rc<CoreType>, Rc<CoreType>)>,
    pub manifest: Option<Rc<CoreType>>,
    pub definition: TypeDefinition,
    pub private: bool,
    pub attributes: Attributes,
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
    pub span: Span,
    pub name: Binder,
    pub mutable: bool,
    pub annotation: Rc<CoreType>,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub struct ConstructorDeclaration {
    pub span: Span,
    pub name: Binder,
    pub signature: ConstructorSignature,
    pub attributes: Attributes,
}

impl ConstructorDeclaration {
    pub fn only_argument(&self) -> Option<&CoreType> {
        match &self.signature.arguments {
            ConstructorArguments::Tuple(types) if let [only] = &types[..] => Some(only),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct ConstructorSignature {
    /// As in `C : 'a. 'a -> t`.
    pub variables: Vec<Word>,
    pub arguments: ConstructorArguments,
    pub result: Option<Rc<CoreType>>,
}

#[derive(Clone, Debug)]
pub enum ConstructorArguments {
    Tuple(Vec<Rc<CoreType>>),
    Record(Vec<FieldDeclaration>),
}

#[derive(Clone, Debug)]
pub struct TypeExtension {
    pub span: Span,
    pub path: Reference,
    pub parameters: Vec<TypeParameter>,
    pub constructors: Vec<ExtensionConstructor>,
    pub private: bool,
    pub attributes: Attributes,
}

/// A constructor of an extensible type, or an exception.
#[derive(Clone, Debug)]
pub struct ExtensionConstructor {
    pub span: Span,
    pub name: Binder,
    pub kind: ExtensionConstructorKind,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub enum ExtensionConstructorKind {
    Declare(ConstructorSignature),
    Rebind(Reference),
}

/// `val`, `external` (which has primitives), or a signature's `macro` or `static val`.
#[derive(Clone, Debug)]
pub struct ValueDeclaration {
    pub span: Span,
    pub stage: Stage,
    pub name: Binder,
    pub annotation: Rc<CoreType>,
    pub primitives: Vec<Name>,
    pub attributes: Attributes,
}
