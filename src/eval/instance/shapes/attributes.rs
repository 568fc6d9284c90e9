//! The attributes of fields and constructors. An expression in one is checked when a deriver says what it must be.

use super::*;
use crate::code::template::{self, Form};
use crate::syntax::ast::{Attribute, Binder, Constant, NodeId, NodeIds, Payload, StructureItemKind};
use crate::syntax::visit::{Namespace, VisitMut, walk_mut};

/// Makes a copy that can be checked by itself, and notes what is in it.
struct Renumber<'a> {
    ids: &'a NodeIds,
    values: Vec<Reference>,
    staged: Option<Span>,
}

impl VisitMut for Renumber<'_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        use ExpressionKind::*;
        if matches!(
            node.kind,
            Quote(_) | Splice(_) | LetSplice { .. } | Supply(..) | MatchCode(..) | RewriteCode(..) | Extension(_)
        ) || matches!(&node.kind, Let(bindings, _) if bindings.stage != Default::default())
        {
            self.staged.get_or_insert(node.span);
        }
        walk_mut::expression(self, node);
    }

    fn node_id(&mut self, id: &mut NodeId) {
        *id = self.ids.fresh();
    }

    fn reference(&mut self, reference: &mut Reference, namespace: Namespace) {
        reference.id = self.ids.fresh();
        self.values.extend((namespace == Namespace::Value).then(|| reference.clone()));
    }

    fn binder(&mut self, binder: &mut Binder, _: Namespace) {
        binder.id = self.ids.fresh();
    }
}

fn expression_of(attribute: &Attribute) -> Option<&Rc<Expression>> {
    match &attribute.payload {
        Payload::Structure(items)
            if let [item] = &items[..]
                && let StructureItemKind::Expression(only, _) = &item.kind =>
        {
            Some(only)
        }
        _ => None,
    }
}

impl Shape {
    pub(super) fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.member.as_ref()?.0.attributes().iter().find(|attribute| attribute.name.name == name)
    }

    fn malformed(&self, attribute: &Attribute, wanted: &str) -> Diagnostic {
        self.clone()
            .written_at(attribute.span)
            .error(format!("The attribute [@{}] takes {wanted}", attribute.name.name))
    }

    pub(super) fn attribute_text(&self, name: &str) -> Result<Option<Rc<[u8]>>, Diagnostic> {
        let Some(attribute) = self.attribute(name) else { return Ok(None) };
        match expression_of(attribute).map(|only| &only.kind) {
            Some(ExpressionKind::Constant(Constant::String(bytes, _))) => Ok(Some(bytes.clone())),
            _ => Err(self.malformed(attribute, "a string literal")),
        }
    }
}

impl Program {
    /// The scope in which the attributes of a shape were written, if it lies around the site.
    fn attribute_scope(&mut self, shape: &Shape) -> Option<Environment> {
        let owner = &shape.member.as_ref()?.1;
        let is_derived_here =
            matches!(self.checker.store.kind(shape.site.ty), TypeKind::Constructor(path, _) if path == owner);
        if is_derived_here && shape.site.definition.is_some() {
            return Some(shape.env().clone());
        }
        let declaration = self.checker.find_type(shape.env(), owner)?;
        let env = self.checker.resolution.environments.get(&declaration.site.binder)?;
        env.is_bound(owner.as_ident()?).then(|| env.clone())
    }

    pub(super) fn attribute_code(
        &mut self,
        shape: &Shape,
        name: &str,
        expected: impl FnOnce(&mut Program) -> Type,
    ) -> Result<Option<Code>, Diagnostic> {
        let Some(attribute) = shape.attribute(name) else { return Ok(None) };
        let mut code = expression_of(attribute).ok_or_else(|| shape.malformed(attribute, "an expression"))?.clone();
        let mut renumber = Renumber { ids: &self.checker.node_ids, values: Vec::new(), staged: None };
        renumber.expression(&mut code);
        let Renumber { values, staged, .. } = renumber;
        if let Some(span) = staged {
            let error =
                shape.clone().written_at(span).error("An attribute cannot hold a quote, a splice or an extension");
            return Err(error.hint("Define the value before the type, and name it here."));
        }
        let (scope, expected) = (self.attribute_scope(shape), expected(self));
        let checked =
            self.checker.check_attribute_code(scope.as_ref().unwrap_or(shape.env()), shape.site.phase, &code, expected);
        if scope.is_none() && (checked.is_err() || values.iter().any(|value| self.is_of_the_program(shape, value))) {
            let message =
                format!("The attribute [@{name}] cannot be read from outside the module that declares its type");
            return Err(shape.error(message).hint("Write [@@derive ...] on that type."));
        }
        checked?;
        let prepared = template::prepare(&self.checker.resolution, &code, Form::Quote, &[], shape.mark);
        let first_mark = self.generator.marks(prepared.binders.mark_count);
        Ok(Some(prepared.template.fill(&vec![first_mark; prepared.runs.len()], &[])))
    }

    /// Whether a name is bound neither by the standard library nor inside the attribute.
    fn is_of_the_program(&self, shape: &Shape, value: &Reference) -> bool {
        let checker = &self.checker;
        checker.resolution.path(value.id).map(Path::head).is_none_or(|head| match checker.store.is_unit(head) {
            true => !checker.is_standard_unit(head),
            false => shape.env().is_bound(head),
        })
    }
}
