//! Walks over the tree, in source order. One macro makes both the reading walk and the rewriting walk.
//!
//! A hook on a shared node receives its `Rc`, so that it can keep, replace or skip the node. The rewriting walk copies
//! each shared node that it enters.

use super::ast::*;
use std::rc::Rc;

/// The kind of thing that a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    Value,
    Constructor,
    Field,
    Type,
    Module,
    ModuleType,
    Class,
    ClassType,
    InstanceVariable,
}

macro_rules! visitor {
    ($(#[$documentation:meta])* $Visitor:ident, $walk:ident, $enter:path $(, $mutable:tt)?) => {
        $(#[$documentation])*
        pub trait $Visitor: Sized {
            fn expression(&mut self, node: &$($mutable)? Rc<Expression>) { $walk::expression(self, node) }
            fn pattern(&mut self, node: &$($mutable)? Rc<Pattern>) { $walk::pattern(self, node) }
            fn core_type(&mut self, node: &$($mutable)? Rc<CoreType>) { $walk::core_type(self, node) }
            fn module_expression(&mut self, node: &$($mutable)? Rc<ModuleExpression>) {
                $walk::module_expression(self, node)
            }
            fn module_type(&mut self, node: &$($mutable)? Rc<ModuleType>) { $walk::module_type(self, node) }
            fn structure_item(&mut self, node: &$($mutable)? Rc<StructureItem>) { $walk::structure_item(self, node) }
            fn signature_item(&mut self, node: &$($mutable)? Rc<SignatureItem>) { $walk::signature_item(self, node) }
            fn class_expression(&mut self, node: &$($mutable)? Rc<ClassExpression>) {
                $walk::class_expression(self, node)
            }
            fn class_type(&mut self, node: &$($mutable)? Rc<ClassType>) { $walk::class_type(self, node) }
            fn class_field(&mut self, node: &$($mutable)? ClassField) { $walk::class_field(self, node) }
            fn case(&mut self, node: &$($mutable)? Case) { $walk::case(self, node) }
            fn bindings(&mut self, node: &$($mutable)? Bindings) { $walk::bindings(self, node) }
            fn type_declaration(&mut self, node: &$($mutable)? TypeDeclaration) { $walk::type_declaration(self, node) }
            fn attribute(&mut self, node: &$($mutable)? Attribute) { $walk::payload(self, node) }
            /// An extension node goes to `attribute` unless this is overridden.
            fn extension(&mut self, node: &$($mutable)? Extension) { self.attribute(node) }
            /// The number of each node other than a reference or a binder.
            fn node_id(&mut self, _id: &$($mutable)? NodeId) {}
            fn reference(&mut self, _reference: &$($mutable)? Reference, _namespace: Namespace) {}
            fn binder(&mut self, _binder: &$($mutable)? Binder, _namespace: Namespace) {}
        }

        /// What each hook does by default: visit the children.
        pub mod $walk {
            use super::*;

            pub fn expression(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<Expression>) {
                use ExpressionKind::*;
                let Expression { id, kind, attributes: attached, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Variable(name) => visitor.reference(name, Namespace::Value),
                    Constant(_) | Unreachable => {}
                    Let(bound, body) => {
                        visitor.bindings(bound);
                        visitor.expression(body);
                    }
                    Function(super::Function { parameters, body }) => {
                        for each in parameters { parameter(visitor, each) }
                        match body {
                            FunctionBody::Expression(body) => visitor.expression(body),
                            FunctionBody::Cases(cases) => for each in cases { visitor.case(each) },
                        }
                    }
                    Apply(function, arguments) => {
                        visitor.expression(function);
                        for Argument { value, .. } in arguments { visitor.expression(value) }
                    }
                    Match(subject, cases) | Try(subject, cases) | MatchCode(subject, cases)
                    | RewriteCode(subject, cases) => {
                        visitor.expression(subject);
                        for each in cases { visitor.case(each) }
                    }
                    Tuple(elements) | Array(elements) => for each in elements { visitor.expression(each) },
                    Construct(name, argument) => {
                        visitor.reference(name, Namespace::Constructor);
                        if let Some(argument) = argument { visitor.expression(argument) }
                    }
                    Variant(_, argument) => if let Some(argument) = argument { visitor.expression(argument) },
                    Record(fields, base) => {
                        if let Some(base) = base { visitor.expression(base) }
                        for (name, value) in fields {
                            visitor.reference(name, Namespace::Field);
                            visitor.expression(value);
                        }
                    }
                    Field(record, name) => {
                        visitor.expression(record);
                        visitor.reference(name, Namespace::Field);
                    }
                    SetField(record, name, value) => {
                        visitor.expression(record);
                        visitor.reference(name, Namespace::Field);
                        visitor.expression(value);
                    }
                    If(condition, yes, no) => {
                        visitor.expression(condition);
                        visitor.expression(yes);
                        if let Some(no) = no { visitor.expression(no) }
                    }
                    Sequence(first, second) | While(first, second) => {
                        visitor.expression(first);
                        visitor.expression(second);
                    }
                    For { index, from, to, body, .. } => {
                        visitor.pattern(index);
                        visitor.expression(from);
                        visitor.expression(to);
                        visitor.expression(body);
                    }
                    Constraint(inner, annotation) => {
                        visitor.expression(inner);
                        visitor.core_type(annotation);
                    }
                    Coerce(inner, from, to) => {
                        visitor.expression(inner);
                        if let Some(from) = from { visitor.core_type(from) }
                        visitor.core_type(to);
                    }
                    Send(inner, _) | Assert(inner) | Lazy(inner) | Quote(inner) | Splice(inner) => {
                        visitor.expression(inner)
                    }
                    New(name) => visitor.reference(name, Namespace::Class),
                    SetInstanceVariable(name, value) => {
                        visitor.reference(name, Namespace::InstanceVariable);
                        visitor.expression(value);
                    }
                    Override(fields) => for (name, value) in fields {
                        visitor.reference(name, Namespace::InstanceVariable);
                        visitor.expression(value);
                    },
                    LetModule(binding, body) => {
                        module_binding(visitor, $enter(binding));
                        visitor.expression(body);
                    }
                    LetException(constructor, body) => {
                        extension_constructor(visitor, $enter(constructor));
                        visitor.expression(body);
                    }
                    Open(opened, body) => {
                        open_declaration(visitor, $enter(opened));
                        visitor.expression(body);
                    }
                    Object(body) => class_structure(visitor, $enter(body)),
                    Pack(module) => visitor.module_expression(module),
                    LetOperator(operators, body) => {
                        for BindingOperator { operator, pattern, value, .. } in operators {
                            visitor.reference(operator, Namespace::Value);
                            visitor.pattern(pattern);
                            visitor.expression(value);
                        }
                        visitor.expression(body);
                    }
                    Extension(extension) => visitor.extension($enter(extension)),
                    LetSplice { name, annotation, code, body } => {
                        visitor.binder(name, Namespace::Value);
                        if let Some(annotation) = annotation { visitor.core_type(annotation) }
                        visitor.expression(code);
                        visitor.expression(body);
                    }
                    Supply(name, supplied) => {
                        visitor.reference(name, Namespace::Value);
                        for (_, value) in supplied { visitor.expression(value) }
                    }
                }
                attributes(visitor, attached);
            }

            pub fn parameter(visitor: &mut impl $Visitor, node: &$($mutable)? Parameter) {
                match node {
                    Parameter::Value { default, pattern, .. } => {
                        visitor.pattern(pattern);
                        if let Some(default) = default { visitor.expression(default) }
                    }
                    Parameter::Type(name) => visitor.binder(name, Namespace::Type),
                }
            }

            pub fn case(visitor: &mut impl $Visitor, Case { pattern, guard, body }: &$($mutable)? Case) {
                visitor.pattern(pattern);
                if let Some(guard) = guard { visitor.expression(guard) }
                visitor.expression(body);
            }

            pub fn bindings(visitor: &mut impl $Visitor, Bindings { bindings, .. }: &$($mutable)? Bindings) {
                for Binding { pattern, annotation, value, attributes: attached, .. } in bindings {
                    visitor.pattern(pattern);
                    if let Some(annotation) = annotation { binding_annotation(visitor, annotation) }
                    visitor.expression(value);
                    attributes(visitor, attached);
                }
            }

            pub fn binding_annotation(visitor: &mut impl $Visitor, node: &$($mutable)? BindingAnnotation) {
                match node {
                    BindingAnnotation::Type(names, annotation) => {
                        for name in names { visitor.binder(name, Namespace::Type) }
                        visitor.core_type(annotation);
                    }
                    BindingAnnotation::Coercion(from, to) => {
                        if let Some(from) = from { visitor.core_type(from) }
                        visitor.core_type(to);
                    }
                }
            }

            pub fn pattern(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<Pattern>) {
                use PatternKind::*;
                let Pattern { id, kind, attributes: attached, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Any | Constant(_) | Range(..) | Unpack(None) => {}
                    Variable(name) => visitor.binder(name, Namespace::Value),
                    Alias(inner, name) => {
                        visitor.pattern(inner);
                        visitor.binder(name, Namespace::Value);
                    }
                    Tuple(elements) | Array(elements) => for each in elements { visitor.pattern(each) },
                    Construct(name, types, argument) => {
                        visitor.reference(name, Namespace::Constructor);
                        for each in types { visitor.binder(each, Namespace::Type) }
                        if let Some(argument) = argument { visitor.pattern(argument) }
                    }
                    Variant(_, argument) => if let Some(argument) = argument { visitor.pattern(argument) },
                    Record { fields, .. } => for (name, inner) in fields {
                        visitor.reference(name, Namespace::Field);
                        visitor.pattern(inner);
                    },
                    Or(left, right) | Effect(left, right) => {
                        visitor.pattern(left);
                        visitor.pattern(right);
                    }
                    Constraint(inner, annotation) => {
                        visitor.pattern(inner);
                        visitor.core_type(annotation);
                    }
                    Tags(name) => visitor.reference(name, Namespace::Type),
                    Lazy(inner) | Exception(inner) => visitor.pattern(inner),
                    Unpack(Some(name)) => visitor.binder(name, Namespace::Module),
                    Open(module, inner) => {
                        visitor.reference(module, Namespace::Module);
                        visitor.pattern(inner);
                    }
                    Extension(extension) => visitor.extension($enter(extension)),
                    Quote(code) => visitor.expression(code),
                }
                attributes(visitor, attached);
            }

            pub fn core_type(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<CoreType>) {
                use CoreTypeKind::*;
                let CoreType { id, kind, attributes: attached, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Any | Variable(_) => {}
                    Arrow(_, parameter, result) => {
                        visitor.core_type(parameter);
                        visitor.core_type(result);
                    }
                    Tuple(elements) => core_types(visitor, elements),
                    Constructor(name, arguments) => {
                        core_types(visitor, arguments);
                        visitor.reference(name, Namespace::Type);
                    }
                    Class(name, arguments) => {
                        core_types(visitor, arguments);
                        visitor.reference(name, Namespace::ClassType);
                    }
                    Object { fields, .. } => for field in fields {
                        match field {
                            ObjectField::Method(_, annotation, attached) => {
                                visitor.core_type(annotation);
                                attributes(visitor, attached);
                            }
                            ObjectField::Inherit(parent) => visitor.core_type(parent),
                        }
                    },
                    Alias(inner, _) | Poly(_, inner) => visitor.core_type(inner),
                    Variant { fields, .. } => for field in fields {
                        match field {
                            RowField::Tag { arguments, attributes: attached, .. } => {
                                core_types(visitor, arguments);
                                attributes(visitor, attached);
                            }
                            RowField::Inherit(parent) => visitor.core_type(parent),
                        }
                    },
                    Package(name, constraints) => {
                        visitor.reference(name, Namespace::ModuleType);
                        for (target, value) in constraints {
                            visitor.reference(target, Namespace::Type);
                            visitor.core_type(value);
                        }
                    }
                    Open(module, inner) => {
                        visitor.reference(module, Namespace::Module);
                        visitor.core_type(inner);
                    }
                    Extension(extension) => visitor.extension($enter(extension)),
                    Dependent(dependencies, result) => {
                        for (name, annotation) in dependencies {
                            visitor.binder(name, Namespace::Value);
                            visitor.core_type(annotation);
                        }
                        visitor.core_type(result);
                    }
                }
                attributes(visitor, attached);
            }

            fn core_types(visitor: &mut impl $Visitor, nodes: &$($mutable)? [Rc<CoreType>]) {
                for each in nodes { visitor.core_type(each) }
            }

            fn type_parameters(visitor: &mut impl $Visitor, nodes: &$($mutable)? [TypeParameter]) {
                for TypeParameter { variable, .. } in nodes { visitor.core_type(variable) }
            }

            pub fn type_declaration(visitor: &mut impl $Visitor, node: &$($mutable)? TypeDeclaration) {
                let TypeDeclaration { name, parameters, constraints, manifest, definition, attributes: attached, .. } =
                    node;
                type_parameters(visitor, parameters);
                visitor.binder(name, Namespace::Type);
                if let Some(manifest) = manifest { visitor.core_type(manifest) }
                match definition {
                    TypeDefinition::Abstract | TypeDefinition::Open => {}
                    TypeDefinition::Record(fields) => field_declarations(visitor, fields),
                    TypeDefinition::Variant(constructors) => {
                        for ConstructorDeclaration { name, signature, attributes: attached, .. } in constructors {
                            visitor.binder(name, Namespace::Constructor);
                            constructor_signature(visitor, signature);
                            attributes(visitor, attached);
                        }
                    }
                }
                for (left, right) in constraints {
                    visitor.core_type(left);
                    visitor.core_type(right);
                }
                attributes(visitor, attached);
            }

            fn field_declarations(visitor: &mut impl $Visitor, fields: &$($mutable)? [FieldDeclaration]) {
                for FieldDeclaration { name, annotation, attributes: attached, .. } in fields {
                    visitor.binder(name, Namespace::Field);
                    visitor.core_type(annotation);
                    attributes(visitor, attached);
                }
            }

            fn constructor_signature(visitor: &mut impl $Visitor, node: &$($mutable)? ConstructorSignature) {
                let ConstructorSignature { arguments, result, .. } = node;
                match arguments {
                    ConstructorArguments::Tuple(elements) => core_types(visitor, elements),
                    ConstructorArguments::Record(fields) => field_declarations(visitor, fields),
                }
                if let Some(result) = result { visitor.core_type(result) }
            }

            pub fn extension_constructor(visitor: &mut impl $Visitor, node: &$($mutable)? ExtensionConstructor) {
                let ExtensionConstructor { name, kind, attributes: attached, .. } = node;
                visitor.binder(name, Namespace::Constructor);
                match kind {
                    ExtensionConstructorKind::Declare(signature) => constructor_signature(visitor, signature),
                    ExtensionConstructorKind::Rebind(other) => visitor.reference(other, Namespace::Constructor),
                }
                attributes(visitor, attached);
            }

            fn type_extension(visitor: &mut impl $Visitor, node: &$($mutable)? TypeExtension) {
                let TypeExtension { path, parameters, constructors, attributes: attached, .. } = node;
                type_parameters(visitor, parameters);
                visitor.reference(path, Namespace::Type);
                for each in constructors { extension_constructor(visitor, each) }
                attributes(visitor, attached);
            }

            fn value_declaration(visitor: &mut impl $Visitor, node: &$($mutable)? ValueDeclaration) {
                let ValueDeclaration { name, annotation, attributes: attached, .. } = node;
                visitor.binder(name, Namespace::Value);
                visitor.core_type(annotation);
                attributes(visitor, attached);
            }

            pub fn attributes(visitor: &mut impl $Visitor, nodes: &$($mutable)? [Attribute]) {
                for each in nodes { visitor.attribute(each) }
            }

            pub fn payload(visitor: &mut impl $Visitor, Attribute { payload, .. }: &$($mutable)? Attribute) {
                match payload {
                    Payload::Structure(items) | Payload::Keyword(items) => structure(visitor, items),
                    Payload::Signature(items) => signature(visitor, items),
                    Payload::Type(annotation) => visitor.core_type(annotation),
                    Payload::Pattern(pattern, guard) => {
                        visitor.pattern(pattern);
                        if let Some(guard) = guard { visitor.expression(guard) }
                    }
                }
            }

            pub fn structure(visitor: &mut impl $Visitor, items: &$($mutable)? [Rc<StructureItem>]) {
                for each in items { visitor.structure_item(each) }
            }

            pub fn signature(visitor: &mut impl $Visitor, items: &$($mutable)? [Rc<SignatureItem>]) {
                for each in items { visitor.signature_item(each) }
            }

            pub fn structure_item(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<StructureItem>) {
                use StructureItemKind::*;
                let StructureItem { id, kind, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Expression(value, attached) => {
                        visitor.expression(value);
                        attributes(visitor, attached);
                    }
                    Let(bound) => visitor.bindings(bound),
                    External(declaration) => value_declaration(visitor, declaration),
                    Types { declarations, .. } => for each in declarations { visitor.type_declaration(each) },
                    TypeExtension(extension) => type_extension(visitor, extension),
                    Exception(constructor) => extension_constructor(visitor, constructor),
                    Module(binding) => module_binding(visitor, binding),
                    RecursiveModules(group) => for each in group { module_binding(visitor, each) },
                    ModuleType(declaration) => module_type_declaration(visitor, declaration),
                    Open(opened) => open_declaration(visitor, opened),
                    Include(module, attached) => {
                        visitor.module_expression(module);
                        attributes(visitor, attached);
                    }
                    Classes(group) => for ClassDeclaration { name, parameters, body, attributes: attached, .. } in group {
                        type_parameters(visitor, parameters);
                        visitor.binder(name, Namespace::Class);
                        visitor.class_expression(body);
                        attributes(visitor, attached);
                    },
                    ClassTypes(group) => class_descriptions(visitor, group, Namespace::ClassType),
                    Attribute(attribute) => visitor.attribute(attribute),
                    Extension(extension, attached) => {
                        visitor.extension(extension);
                        attributes(visitor, attached);
                    }
                    Deferred(super::Deferred { names, .. }) => for name in names {
                        visitor.binder(name, Namespace::Value)
                    },
                }
            }

            pub fn signature_item(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<SignatureItem>) {
                use SignatureItemKind::*;
                let SignatureItem { id, kind, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Value(declaration) => value_declaration(visitor, declaration),
                    Types { declarations, .. } | TypeSubstitutions(declarations) => for each in declarations {
                        visitor.type_declaration(each)
                    },
                    TypeExtension(extension) => type_extension(visitor, extension),
                    Exception(constructor) => extension_constructor(visitor, constructor),
                    Module(declaration) => module_declaration(visitor, declaration),
                    ModuleSubstitution(name, other) => {
                        visitor.binder(name, Namespace::Module);
                        visitor.reference(other, Namespace::Module);
                    }
                    RecursiveModules(group) => for each in group { module_declaration(visitor, each) },
                    ModuleType(declaration) | ModuleTypeSubstitution(declaration) => {
                        module_type_declaration(visitor, declaration)
                    }
                    Open(opened) => open_declaration(visitor, opened),
                    Include(included, attached) => {
                        visitor.module_type(included);
                        attributes(visitor, attached);
                    }
                    Classes(group) => class_descriptions(visitor, group, Namespace::Class),
                    ClassTypes(group) => class_descriptions(visitor, group, Namespace::ClassType),
                    Attribute(attribute) => visitor.attribute(attribute),
                    Extension(extension, attached) => {
                        visitor.extension(extension);
                        attributes(visitor, attached);
                    }
                    Deferred(super::Deferred { names, .. }) => for name in names {
                        visitor.binder(name, Namespace::Value)
                    },
                }
            }

            pub fn module_binding(visitor: &mut impl $Visitor, node: &$($mutable)? ModuleBinding) {
                let ModuleBinding { name, value, attributes: attached, .. } = node;
                visitor.binder(name, Namespace::Module);
                visitor.module_expression(value);
                attributes(visitor, attached);
            }

            fn module_declaration(visitor: &mut impl $Visitor, node: &$($mutable)? ModuleDeclaration) {
                let ModuleDeclaration { name, annotation, attributes: attached, .. } = node;
                visitor.binder(name, Namespace::Module);
                visitor.module_type(annotation);
                attributes(visitor, attached);
            }

            fn module_type_declaration(visitor: &mut impl $Visitor, node: &$($mutable)? ModuleTypeDeclaration) {
                let ModuleTypeDeclaration { name, value, attributes: attached, .. } = node;
                visitor.binder(name, Namespace::ModuleType);
                if let Some(value) = value { visitor.module_type(value) }
                attributes(visitor, attached);
            }

            pub fn open_declaration(visitor: &mut impl $Visitor, node: &$($mutable)? OpenDeclaration) {
                let OpenDeclaration { module, attributes: attached, .. } = node;
                visitor.module_expression(module);
                attributes(visitor, attached);
            }

            fn functor_parameter(visitor: &mut impl $Visitor, node: &$($mutable)? FunctorParameter) {
                if let FunctorParameter::Named(name, annotation) = node {
                    visitor.binder(name, Namespace::Module);
                    visitor.module_type(annotation);
                }
            }

            pub fn module_expression(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<ModuleExpression>) {
                use ModuleExpressionKind::*;
                let ModuleExpression { id, kind, attributes: attached, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Path(name) => visitor.reference(name, Namespace::Module),
                    Structure(items) => structure(visitor, items),
                    Functor(parameter, body) => {
                        functor_parameter(visitor, parameter);
                        visitor.module_expression(body);
                    }
                    Apply(functor, argument) => {
                        visitor.module_expression(functor);
                        if let Some(argument) = argument { visitor.module_expression(argument) }
                    }
                    Constraint(inner, annotation) => {
                        visitor.module_expression(inner);
                        visitor.module_type(annotation);
                    }
                    Unpack(value) => visitor.expression(value),
                    Extension(extension) => visitor.extension($enter(extension)),
                }
                attributes(visitor, attached);
            }

            pub fn module_type(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<ModuleType>) {
                use ModuleTypeKind::*;
                let ModuleType { id, kind, attributes: attached, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Path(name) => visitor.reference(name, Namespace::ModuleType),
                    Signature(items) => signature(visitor, items),
                    Functor(parameter, result) => {
                        functor_parameter(visitor, parameter);
                        visitor.module_type(result);
                    }
                    With(inner, constraints) => {
                        visitor.module_type(inner);
                        for each in constraints { with_constraint(visitor, each) }
                    }
                    TypeOf(module) => visitor.module_expression(module),
                    Alias(name) => visitor.reference(name, Namespace::Module),
                    Extension(extension) => visitor.extension($enter(extension)),
                }
                attributes(visitor, attached);
            }

            fn with_constraint(visitor: &mut impl $Visitor, node: &$($mutable)? WithConstraint) {
                let WithConstraint { target, value, .. } = node;
                match value {
                    WithValue::Type(declaration) => {
                        visitor.reference(target, Namespace::Type);
                        visitor.type_declaration($enter(declaration));
                    }
                    WithValue::Module(other) => {
                        visitor.reference(target, Namespace::Module);
                        visitor.reference(other, Namespace::Module);
                    }
                    WithValue::ModuleType(other) => {
                        visitor.reference(target, Namespace::ModuleType);
                        visitor.module_type(other);
                    }
                }
            }

            fn class_descriptions(
                visitor: &mut impl $Visitor,
                group: &$($mutable)? [ClassDeclaration<ClassType>],
                namespace: Namespace,
            ) {
                for ClassDeclaration { name, parameters, body, attributes: attached, .. } in group {
                    type_parameters(visitor, parameters);
                    visitor.binder(name, namespace);
                    visitor.class_type(body);
                    attributes(visitor, attached);
                }
            }

            pub fn class_expression(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<ClassExpression>) {
                use ClassExpressionKind::*;
                let ClassExpression { id, kind, attributes: attached, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Path(name, arguments) => {
                        core_types(visitor, arguments);
                        visitor.reference(name, Namespace::Class);
                    }
                    Structure(body) => class_structure(visitor, $enter(body)),
                    Function(first, body) => {
                        parameter(visitor, first);
                        visitor.class_expression(body);
                    }
                    Apply(function, arguments) => {
                        visitor.class_expression(function);
                        for Argument { value, .. } in arguments { visitor.expression(value) }
                    }
                    Let(bound, body) => {
                        visitor.bindings(bound);
                        visitor.class_expression(body);
                    }
                    Constraint(inner, annotation) => {
                        visitor.class_expression(inner);
                        visitor.class_type(annotation);
                    }
                    Open(opened, body) => {
                        open_declaration(visitor, $enter(opened));
                        visitor.class_expression(body);
                    }
                    Extension(extension) => visitor.extension($enter(extension)),
                }
                attributes(visitor, attached);
            }

            pub fn class_structure(visitor: &mut impl $Visitor, node: &$($mutable)? ClassStructure) {
                let ClassStructure { id, self_pattern, fields } = node;
                visitor.node_id(id);
                if let Some(pattern) = self_pattern { visitor.pattern(pattern) }
                for each in fields { visitor.class_field(each) }
            }

            pub fn class_field(visitor: &mut impl $Visitor, node: &$($mutable)? ClassField) {
                use ClassFieldKind::*;
                let ClassField { id, kind, attributes: attached, .. } = node;
                visitor.node_id(id);
                match kind {
                    Inherit { parent, alias, .. } => {
                        visitor.class_expression(parent);
                        if let Some(alias) = alias { visitor.binder(alias, Namespace::Value) }
                    }
                    Variable { name, definition, .. } => {
                        visitor.binder(name, Namespace::InstanceVariable);
                        member_definition(visitor, definition);
                    }
                    Method { definition, .. } => member_definition(visitor, definition),
                    Constraint(left, right) => {
                        visitor.core_type(left);
                        visitor.core_type(right);
                    }
                    Initializer(body) => visitor.expression(body),
                    Attribute(attribute) => visitor.attribute(attribute),
                    Extension(extension) => visitor.extension(extension),
                }
                attributes(visitor, attached);
            }

            fn member_definition(visitor: &mut impl $Visitor, node: &$($mutable)? MemberDefinition) {
                match node {
                    MemberDefinition::Virtual(annotation) => visitor.core_type(annotation),
                    MemberDefinition::Concrete { annotation, value, .. } => {
                        if let Some(annotation) = annotation { binding_annotation(visitor, annotation) }
                        visitor.expression(value);
                    }
                }
            }

            pub fn class_type(visitor: &mut impl $Visitor, node: &$($mutable)? Rc<ClassType>) {
                use ClassTypeKind::*;
                let ClassType { id, kind, attributes: attached, .. } = $enter(node);
                visitor.node_id(id);
                match kind {
                    Path(name, arguments) => {
                        core_types(visitor, arguments);
                        visitor.reference(name, Namespace::ClassType);
                    }
                    Signature { self_type, fields } => {
                        if let Some(self_type) = self_type { visitor.core_type(self_type) }
                        for each in fields { class_type_field(visitor, each) }
                    }
                    Arrow(_, parameter, result) => {
                        visitor.core_type(parameter);
                        visitor.class_type(result);
                    }
                    Open(opened, body) => {
                        open_declaration(visitor, $enter(opened));
                        visitor.class_type(body);
                    }
                    Extension(extension) => visitor.extension($enter(extension)),
                }
                attributes(visitor, attached);
            }

            fn class_type_field(visitor: &mut impl $Visitor, node: &$($mutable)? ClassTypeField) {
                use ClassTypeFieldKind::*;
                let ClassTypeField { kind, attributes: attached, .. } = node;
                match kind {
                    Inherit(parent) => visitor.class_type(parent),
                    Variable { annotation, .. } | Method { annotation, .. } => visitor.core_type(annotation),
                    Constraint(left, right) => {
                        visitor.core_type(left);
                        visitor.core_type(right);
                    }
                    Attribute(attribute) => visitor.attribute(attribute),
                    Extension(extension) => visitor.extension(extension),
                }
                attributes(visitor, attached);
            }
        }
    };
}

visitor!(
    /// Reads a tree.
    Visit, walk, Rc::as_ref
);
visitor!(
    /// Rewrites a tree in place.
    VisitMut, walk_mut, Rc::make_mut, mut
);
