//! Writing out the types of classes.

use super::*;
use crate::syntax::ast::{ClassTypeFieldKind, ClassTypeKind};

impl Writer<'_, '_> {
    /// The description of a class or of a class type.
    pub fn class(
        &mut self,
        name: Name,
        parameters: &[Type],
        known: &ClassType,
    ) -> Option<ast::ClassDeclaration<ast::ClassType>> {
        let signature = known.signature();
        let members = signature.methods.values().map(|method| method.method_type);
        let members = members.chain(signature.variables.values().map(|variable| variable.variable_type));
        self.begin(&[parameters, &known.types(), &members.collect::<Vec<_>>()].concat());
        let is_virtual = signature.methods.values().any(|method| method.is_virtual)
            || signature.variables.values().any(|variable| variable.is_virtual);
        let parameters = self.parameters(parameters, &[]);
        let own = self.store().proxy(signature.self_type);
        self.shared.insert(own);
        let own = CoreType::generated(CoreTypeKind::Variable(self.variable_name(own)));
        let (span, name, body) = (Span::NONE, binder(name), self.class_type(known, own)?);
        Some(ast::ClassDeclaration { span, name, is_virtual, parameters, body, attributes: Vec::new() })
    }

    fn class_type(&mut self, known: &ClassType, own: Rc<CoreType>) -> Option<Rc<ast::ClassType>> {
        let kind = match known {
            ClassType::Named(_, _, inner) => return self.class_type(inner, own),
            ClassType::Arrow(label, parameter, result) => {
                ClassTypeKind::Arrow(label.clone(), self.parameter(label, *parameter)?, self.class_type(result, own)?)
            }
            ClassType::Signature(signature) => {
                let mut fields = Vec::new();
                for (name, InstanceVariable { mutable, is_virtual, variable_type }) in &signature.variables {
                    let (name, annotation) = (word(name.clone()), self.core_type(*variable_type)?);
                    fields.push(ClassTypeFieldKind::Variable {
                        name,
                        mutable: *mutable,
                        is_virtual: *is_virtual,
                        annotation,
                    });
                }
                for (name, method) in signature.methods.iter().filter(|(name, _)| *name != DUMMY_METHOD) {
                    let (name, annotation) = (word(name.clone()), self.core_type(method.method_type)?);
                    let private = method.private.is_some_and(|kind| self.store().field_kind(kind) != FieldKind::Public);
                    fields.push(ClassTypeFieldKind::Method {
                        name,
                        private,
                        is_virtual: method.is_virtual,
                        annotation,
                    });
                }
                let field = |kind| ast::ClassTypeField { span: Span::NONE, kind, attributes: Vec::new() };
                ClassTypeKind::Signature { self_type: Some(own), fields: fields.into_iter().map(field).collect() }
            }
        };
        Some(Rc::new(ast::ClassType { id: NodeId::NONE, span: Span::NONE, kind, attributes: Vec::new() }))
    }
}
