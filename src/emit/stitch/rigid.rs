//! A match on a GADT types only where the indices are abstract, as they were in the quote. Where the splice has type
//! variables in their place, its code is put under locally abstract types:
//! `(fun (type a) (t : a ty) (v : a) -> (code : int)) t v`. The compiler makes that a `let`.

use crate::code::build::application;
use crate::emit::Emitter;
use crate::emit::site::{Site, Target};
use crate::emit::written::{Precision, Writer, binder, named_type, reference};
use crate::syntax::ast::*;
use crate::syntax::visit::{VisitMut, walk_mut};
use crate::types::Type;
use std::rc::Rc;

/// Makes type variables into type constructors, but for those that the type itself binds.
#[derive(Default)]
struct Abstracter {
    bound: Vec<Name>,
    made: Vec<Name>,
}

impl VisitMut for Abstracter {
    fn core_type(&mut self, node: &mut Rc<CoreType>) {
        match &node.kind {
            CoreTypeKind::Alias(_, name) => self.bound.push(name.name.clone()),
            CoreTypeKind::Poly(names, _) => self.bound.extend(names.iter().map(|name| name.name.clone())),
            CoreTypeKind::Variable(name) if !self.bound.contains(name) => {
                if !self.made.contains(name) {
                    self.made.push(name.clone());
                }
                *node = named_type(LongName::Simple(name.clone()), Vec::new());
            }
            _ => {}
        }
        walk_mut::core_type(self, node);
    }
}

/// `variables` are those of the site that the code uses, and `result` is the type of the splice.
pub fn under_abstract_types(
    emitter: &mut Emitter,
    site: &Site,
    variables: &[(Name, Type)],
    result: Type,
    code: Rc<Expression>,
) -> Rc<Expression> {
    let mut name_of =
        |emitter: &mut Emitter, target: &Target| Some(emitter.spell(site, target, &|_, _, _| false)?.name);
    let mut writer = Writer::new(emitter, (&site.environment, site.frame), Precision::Linked, &mut name_of);
    let mut abstracter = Abstracter::default();
    let mut abstracted = |ty| {
        let mut written = writer.scheme(ty)?;
        abstracter.core_type(&mut written);
        Some(written)
    };
    let parameter = |(name, ty): &(Name, Type)| {
        let variable = Pattern::generated(PatternKind::Variable(binder(name.clone())));
        let pattern = Pattern::generated(PatternKind::Constraint(variable, abstracted(*ty)?));
        Some(Parameter::Value { span: Span::NONE, label: ArgumentLabel::Positional, default: None, pattern })
    };
    let values: Option<Vec<_>> = variables.iter().map(parameter).collect();
    let Some((values, result)) = values.zip(abstracted(result)).filter(|_| !abstracter.made.is_empty()) else {
        return code;
    };
    let parameters = abstracter.made.into_iter().map(|name| Parameter::Type(binder(name))).chain(values).collect();
    let body = FunctionBody::Expression(Expression::generated(ExpressionKind::Constraint(code, result)));
    let function = Expression::generated(ExpressionKind::Function(Function { parameters, body }));
    let argument = |(name, _): &(Name, Type)| {
        Expression::generated(ExpressionKind::Variable(reference(LongName::Simple(name.clone()))))
    };
    if variables.is_empty() {
        function
    } else {
        Expression::generated(application(function, variables.iter().map(argument)))
    }
}
