//! Small walks over the tree that several layers need.

use super::ast::*;
use super::visit::{Namespace, Visit, VisitMut, walk_mut};
use std::rc::Rc;

/// The variables that a pattern binds, in source order. Those of an or-pattern come once for each side.
pub fn pattern_variables(pattern: &Rc<Pattern>) -> Vec<Binder> {
    struct Variables(Vec<Binder>);
    impl Visit for Variables {
        fn binder(&mut self, binder: &Binder, namespace: Namespace) {
            if namespace == Namespace::Value {
                self.0.push(binder.clone());
            }
        }

        fn attribute(&mut self, _: &Attribute) {}
    }
    let mut variables = Variables(Vec::new());
    variables.pattern(pattern);
    variables.0
}

pub fn bound_variables(bound: &Bindings) -> Vec<Binder> {
    bound.bindings.iter().flat_map(|binding| pattern_variables(&binding.pattern)).collect()
}

/// Turns `type a. a -> a` into `'a. 'a -> 'a`.
pub fn quantified(names: &[Binder], written: &Rc<CoreType>) -> Rc<CoreType> {
    struct Quantifier<'a>(&'a [Binder]);
    impl VisitMut for Quantifier<'_> {
        fn core_type(&mut self, node: &mut Rc<CoreType>) {
            if let CoreTypeKind::Constructor(reference, arguments) = &node.kind
                && let (LongName::Simple(name), []) = (&reference.path, arguments.as_slice())
                && self.0.iter().any(|binder| binder.name == *name)
            {
                *node = CoreType::new(NodeId::NONE, node.span, CoreTypeKind::Variable(name.clone()));
            }
            walk_mut::core_type(self, node);
        }
    }
    let mut body = written.clone();
    Quantifier(names).core_type(&mut body);
    let variables = names.iter().map(|name| Word { span: name.span, name: name.name.clone() }).collect();
    CoreType::new(NodeId::NONE, written.span, CoreTypeKind::Poly(variables, body))
}
