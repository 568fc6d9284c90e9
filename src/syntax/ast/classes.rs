//! Classes, class types and the bodies of objects.

use super::*;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub struct ClassDeclaration<Body> {
    pub span: Span,
    pub name: Binder,
    pub is_virtual: bool,
    pub parameters: Vec<TypeParameter>,
    /// Value parameters and the annotation are written out as `Function` and `Constraint`.
    pub body: Rc<Body>,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub struct ClassExpression {
    pub id: NodeId,
    pub span: Span,
    pub kind: ClassExpressionKind,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub enum ClassExpressionKind {
    Path(Reference, Vec<Rc<CoreType>>),
    Structure(Rc<ClassStructure>),
    /// The parameter is always a `Value`.
    Function(Parameter, Rc<ClassExpression>),
    Apply(Rc<ClassExpression>, Vec<Argument>),
    Let(Bindings, Rc<ClassExpression>),
    Constraint(Rc<ClassExpression>, Rc<ClassType>),
    Open(Rc<OpenDeclaration>, Rc<ClassExpression>),
    Extension(Rc<Extension>),
}

#[derive(Clone, Debug)]
pub struct ClassStructure {
    pub id: NodeId,
    pub self_pattern: Option<Rc<Pattern>>,
    pub fields: Vec<ClassField>,
}

#[derive(Clone, Debug)]
pub struct ClassField {
    pub id: NodeId,
    pub span: Span,
    pub kind: ClassFieldKind,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub enum ClassFieldKind {
    Inherit { overriding: bool, parent: Rc<ClassExpression>, alias: Option<Binder> },
    Variable { name: Binder, mutable: bool, definition: MemberDefinition },
    Method { name: Word, private: bool, definition: MemberDefinition },
    Constraint(Rc<CoreType>, Rc<CoreType>),
    Initializer(Rc<Expression>),
    Attribute(Attribute),
    Extension(Extension),
}

#[derive(Clone, Debug)]
pub enum MemberDefinition {
    Virtual(Rc<CoreType>),
    /// Only a method with no parameters has an annotation; a variable's is a `Constraint` around its value.
    Concrete {
        overriding: bool,
        annotation: Option<BindingAnnotation>,
        value: Rc<Expression>,
    },
}

#[derive(Clone, Debug)]
pub struct ClassType {
    pub id: NodeId,
    pub span: Span,
    pub kind: ClassTypeKind,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub enum ClassTypeKind {
    Path(Reference, Vec<Rc<CoreType>>),
    Signature { self_type: Option<Rc<CoreType>>, fields: Vec<ClassTypeField> },
    Arrow(ArgumentLabel, Rc<CoreType>, Rc<ClassType>),
    Open(Rc<OpenDeclaration>, Rc<ClassType>),
    Extension(Rc<Extension>),
}

#[derive(Clone, Debug)]
pub struct ClassTypeField {
    pub span: Span,
    pub kind: ClassTypeFieldKind,
    pub attributes: Attributes,
}

#[derive(Clone, Debug)]
pub enum ClassTypeFieldKind {
    Inherit(Rc<ClassType>),
    Variable { name: Word, mutable: bool, is_virtual: bool, annotation: Rc<CoreType> },
    Method { name: Word, private: bool, is_virtual: bool, annotation: Rc<CoreType> },
    Constraint(Rc<CoreType>, Rc<CoreType>),
    Attribute(Attribute),
    Extension(Extension),
}
