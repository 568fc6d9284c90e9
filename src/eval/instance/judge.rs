//! Whether two names, or two types, in code from different places are the same.

use super::{Entity, FrameId, Program, Reach};
use crate::code::matching::{Judge, Typed};
use crate::code::{is_copy_mark, reference_key};
use crate::syntax::ast::{Constant, ExpressionKind, NodeId, Reference, Span};
use crate::syntax::visit;
use crate::types::resolution::{Resolution, Resolved};
use crate::types::{Environment, Ident, Namespace, Path, Type, TypeKind, predefined};

/// Recursive types are compared no deeper than this.
const TYPE_DEPTH_LIMIT: u32 = 40;

/// The span is that of the pattern, if there is one.
pub struct ProgramJudge<'a>(pub &'a mut Program, pub Span);

impl ProgramJudge<'_> {
    fn entity(&mut self, reference: &Reference, namespace: visit::Namespace) -> Option<Entity> {
        let resolved = self.0.checker.resolution.references.get(&reference.id)?.clone();
        let namespace = match &resolved {
            Resolved::Constructor(constructor) if constructor.extension_path().is_none() => Namespace::Type,
            Resolved::Field(_) => Namespace::Type,
            _ => namespace.into(),
        };
        let mut path = resolved.path()?.clone();
        if namespace == Namespace::Type
            && let Some(environment) = self.0.quote_environment(reference.span)
        {
            path = self.original_type(&environment, path);
        }
        self.0.entity(FrameId::of_mark(reference.mark)?, &path, namespace, Reach::Names).ok()
    }

    /// The type that `path` re-exports, as `Option.t` does `option`.
    fn original_type(&mut self, environment: &Environment, path: Path) -> Path {
        let checker = &mut self.0.checker;
        let manifest = checker.find_type(environment, &path).and_then(|declaration| declaration.manifest);
        match manifest.map(|manifest| checker.head_kind(environment, manifest)) {
            Some(TypeKind::Constructor(original, _)) => original,
            _ => path,
        }
    }

    fn expanded(&mut self, ty: Type, span: Span) -> Type {
        match self.0.quote_environment(span) {
            Some(environment) => self.0.checker.expand_head(&environment, ty),
            None => self.0.checker.store.repr(ty),
        }
    }

    fn same_type(&mut self, types: [Type; 2], spans: [Span; 2], depth: u32) -> bool {
        let [left, right] = [0, 1].map(|side| self.expanded(types[side], spans[side]));
        let store = &self.0.checker.store;
        let children = [left, right].map(|ty| store.children(ty));
        let same_head = match (store.kind(left).clone(), store.kind(right).clone()) {
            (TypeKind::Arrow(left, ..), TypeKind::Arrow(right, ..)) => left == right,
            (TypeKind::Tuple(_), TypeKind::Tuple(_)) => true,
            (TypeKind::Constructor(left, _), TypeKind::Constructor(right, _)) => self.same_constructor(&left, &right),
            (TypeKind::Variant(_), TypeKind::Variant(_)) | (TypeKind::Object(..), TypeKind::Object(..)) => {
                let checker = &mut self.0.checker;
                let environment = checker.initial_environment(None);
                return checker.free_variables(left).is_empty()
                    && checker.is_equal(&environment, false, &[left], &[right]);
            }
            // A type variable may stand for another type in each copy of its quote.
            _ => false,
        };
        same_head
            && depth < TYPE_DEPTH_LIMIT
            && children[0].len() == children[1].len()
            && children[0]
                .iter()
                .zip(&children[1])
                .all(|(left, right)| self.same_type([*left, *right], spans, depth + 1))
    }

    fn same_constructor(&mut self, left: &Path, right: &Path) -> bool {
        let [left, right] = [left, right].map(|path| {
            let head = path.head();
            // Locally abstract types, and those of a functor's body, differ from one use to the next.
            let is_fixed = self.0.checker.store.origin(head) != crate::types::IdentOrigin::Local
                || self.0.definition(head).is_some_and(|definition| definition.place.functor.is_none());
            is_fixed.then(|| self.0.entity(FrameId::ANY, path, Namespace::Type, Reach::Names).ok()).flatten()
        });
        left.is_some() && left == right
    }
}

fn constant_type(constant: &Constant) -> Ident {
    match constant {
        Constant::Integer(_, Some('l')) => predefined::INT32,
        Constant::Integer(_, Some('L')) => predefined::INT64,
        Constant::Integer(_, Some('n')) => predefined::NATIVEINT,
        Constant::Integer(..) => predefined::INT,
        Constant::Float(..) => predefined::FLOAT,
        Constant::Character(_) => predefined::CHAR,
        Constant::String(..) => predefined::STRING,
    }
}

impl Judge for ProgramJudge<'_> {
    fn resolution(&self) -> &Resolution {
        &self.0.checker.resolution
    }

    fn same_definition(&mut self, left: &Reference, right: &Reference, namespace: visit::Namespace) -> bool {
        let is_member = matches!(namespace, visit::Namespace::Constructor | visit::Namespace::Field);
        if is_member && left.path.last() != right.path.last() {
            return false;
        }
        let resolution = self.resolution();
        let paths = [left, right].map(|each| resolution.references.get(&each.id).and_then(Resolved::path));
        if is_copy_mark(left.mark) || is_copy_mark(right.mark) {
            return paths[0] == paths[1] && reference_key(resolution, left) == reference_key(resolution, right);
        }
        if paths[0] == paths[1] && left.mark == right.mark {
            return paths[0].is_some() || left.path == right.path;
        }
        let left = self.entity(left, namespace);
        left.is_some() && left == self.entity(right, namespace)
    }

    fn has_type(&mut self, typed: Typed<'_>, annotated: NodeId) -> bool {
        let checker = &mut self.0.checker;
        let Some(wanted) = checker.resolution.types.get(&annotated).copied() else { return false };
        let (id, span) = match typed {
            Typed::Expression(node) => (node.id, node.span),
            Typed::Pattern(id) => (id, Span::NONE),
        };
        let actual = match (checker.resolution.types.get(&id), typed) {
            (Some(actual), _) => *actual,
            (None, Typed::Expression(node)) if let ExpressionKind::Constant(constant) = &node.kind => {
                checker.store.generic_constructor(constant_type(constant), &[])
            }
            _ => return false,
        };
        self.same_type([wanted, actual], [self.1, span], 0)
    }
}
