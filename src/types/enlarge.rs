//! For `(e :> t)`: a type whose instances are subtypes of `t`, found by opening its objects and variants.

use super::*;
use crate::syntax::ast::LongName;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    None,
    /// Only occurrences of a class's own type were replaced.
    Equivalent,
    Changed,
}

/// Alternately allows one expansion (when even) and one opening (when odd).
#[derive(Clone, Copy, PartialEq, Eq)]
struct Budget(u8);

impl Budget {
    fn after_expansion(self) -> Budget {
        Budget(if self.0 > 0 && self.0.is_multiple_of(2) { self.0 - 1 } else { self.0 })
    }

    fn after_opening(self) -> Budget {
        Budget(self.0 & !1)
    }
}

#[derive(Clone, Copy)]
struct Position {
    positive: bool,
    budget: Budget,
}

impl Position {
    fn flipped(self) -> Position {
        Position { positive: !self.positive, ..self }
    }
}

struct Enlarger<'a> {
    checker: &'a mut Checker,
    env: &'a Environment,
    /// What stands for the type of `self` in each class being opened.
    selves: TypeMap,
    incomplete: bool,
}

impl Checker {
    /// Also tells whether some subtypes were missed, so that a double coercion might succeed where this fails.
    pub fn enlarge_type(&mut self, env: &Environment, ty: Type) -> (Type, bool) {
        let mut enlarger = Enlarger { checker: self, env, selves: TypeMap::default(), incomplete: false };
        let (enlarged, _) = enlarger.enlarge(&[], Position { positive: true, budget: Budget(4) }, ty);
        (enlarged, enlarger.incomplete)
    }

    /// The declaration of `#c`, given the type `c`.
    fn open_class_type(&mut self, env: &Environment, path: &Path) -> Option<std::rc::Rc<TypeDeclaration>> {
        let class_type = match path {
            Path::Ident(ident) => {
                self.resolve_name(env, Namespace::ClassType, &LongName::Simple(self.store.name(*ident).clone()))?
            }
            _ => path.clone(),
        };
        Some(self.find_class_type(env, &class_type)?.open_type.clone())
    }
}

impl Enlarger<'_> {
    fn enlarge(&mut self, around: &[Type], position: Position, ty: Type) -> (Type, Change) {
        let ty = self.checker.store.repr(ty);
        let unchanged = (ty, Change::None);
        let kind = self.checker.store.kind(ty).clone();
        if let TypeKind::Constructor(path, arguments) = &kind
            && let Some(expansion) = self.checker.expand_finished(self.env, ty, false)
            && !self.checker.store.has_constructor_row(expansion)
        {
            if position.budget.0 > 0 {
                let position = Position { budget: position.budget.after_expansion(), ..position };
                let result = self
                    .enlarge_class(position, ty, path, arguments, expansion)
                    .unwrap_or_else(|| self.enlarge(around, position, expansion));
                return if result.1 == Change::None { unchanged } else { result };
            }
            self.incomplete = true;
        }
        if around.contains(&ty) {
            self.incomplete = true;
            return unchanged;
        }
        let inside = [around, &[ty]].concat();
        let mut change = Change::None;
        let mut part = |enlarger: &mut Self, around: &[Type], position: Position, ty: Type| {
            let (enlarged, own) = enlarger.enlarge(around, position, ty);
            change = change.max(own);
            enlarged
        };
        let kind = match kind {
            TypeKind::Variable(_) if position.positive && self.selves.contains_key(&ty) => {
                self.incomplete = true;
                return (self.selves[&ty], Change::Equivalent);
            }
            TypeKind::Nil if position.positive => return (self.checker.new_variable(), Change::Changed),
            TypeKind::Nil => {
                self.incomplete = true;
                return unchanged;
            }
            TypeKind::Arrow(label, parameter, result, _) => TypeKind::Arrow(
                label,
                part(self, &inside, position.flipped(), parameter),
                part(self, &inside, position, result),
                Commutation::Known,
            ),
            TypeKind::Tuple(components) => {
                TypeKind::Tuple(components.iter().map(|ty| part(self, &inside, position, *ty)).collect())
            }
            TypeKind::Constructor(path, arguments) => {
                return self.enlarge_arguments(&inside, position, ty, path, &arguments);
            }
            TypeKind::Variant(row) => return self.enlarge_variant(around, position, ty, &row).unwrap_or(unchanged),
            TypeKind::Object(fields, _) if !self.checker.store.is_open_object(ty) => {
                let (inside, position) = self.opened(around, position, ty);
                TypeKind::Object(part(self, &inside, position, fields), None)
            }
            TypeKind::Field(name, _, method, rest) => TypeKind::Field(
                name,
                FieldKind::Public,
                part(self, around, position, method),
                part(self, around, position, rest),
            ),
            TypeKind::Poly(body, variables) => TypeKind::Poly(part(self, around, position, body), variables),
            _ => return unchanged,
        };
        if change == Change::None { unchanged } else { (self.checker.new_type(kind), change) }
    }

    fn enlarge_arguments(
        &mut self,
        inside: &[Type],
        position: Position,
        ty: Type,
        path: Path,
        arguments: &[Type],
    ) -> (Type, Change) {
        let enlarge = |enlarger: &mut Self, (argument, variance): (Type, Variance)| match (
            variance.has(Variance::MAY_POSITIVE),
            variance.has(Variance::MAY_NEGATIVE),
        ) {
            (true, true) => (argument, Change::None),
            (true, false) => enlarger.enlarge(inside, position, argument),
            (false, true) => enlarger.enlarge(inside, position.flipped(), argument),
            (false, false) => (enlarger.checker.new_variable(), Change::Changed),
        };
        let arguments = self.checker.with_variances(self.env, &path, arguments);
        let (arguments, changes): (Vec<Type>, Vec<Change>) =
            arguments.into_iter().map(|argument| enlarge(self, argument)).unzip();
        match changes.into_iter().max() {
            None | Some(Change::None) => (ty, Change::None),
            Some(change) => (self.checker.new_constructor(path, &arguments), change),
        }
    }

    /// The enclosing nodes and the position for what is inside an object or a variant.
    fn opened(&self, around: &[Type], position: Position, ty: Type) -> (Vec<Type>, Position) {
        let budget = position.budget.after_opening();
        let has_row = |ty: &Type| matches!(self.checker.store.kind(*ty), TypeKind::Object(..) | TypeKind::Variant(_));
        let kept =
            if budget == position.budget { around.iter().rposition(has_row).map_or(0, |last| last + 1) } else { 0 };
        ([&around[..kept], &[ty]].concat(), Position { budget, ..position })
    }

    fn enlarge_variant(&mut self, around: &[Type], position: Position, ty: Type, row: &Row) -> Option<(Type, Change)> {
        let row = Some(self.checker.store.row(row)).filter(Row::is_static)?;
        let (inside, inner) = self.opened(around, position, ty);
        let mut name = row.name;
        let mut fields = Vec::new();
        for (tag, field) in row.fields {
            let RowField::Present(argument) = field else { continue };
            let enlarged = argument.map(|argument| self.enlarge(&inside, inner, argument));
            if enlarged.is_some_and(|(_, change)| change != Change::None) {
                name = None;
            }
            let argument = enlarged.map(|(ty, _)| ty);
            let optional = position.positive && (argument.is_none() || position.budget.0 > 0);
            let field = if optional {
                self.checker.store.either_field(argument.is_none(), argument.as_slice(), false)
            } else {
                RowField::Present(argument)
            };
            fields.push((tag, field));
        }
        let more = self.checker.new_variable();
        Some((
            self.checker.new_variant(Row { fields, more, closed: position.positive, fixed: None, name }),
            Change::Changed,
        ))
    }

    /// Enlarges the object type of a class to `#c`, in which the type of `self` is enlarged along with it.
    fn enlarge_class(
        &mut self,
        position: Position,
        ty: Type,
        path: &Path,
        arguments: &[Type],
        expansion: Type,
    ) -> Option<(Type, Change)> {
        let store = &self.checker.store;
        if !position.positive
            || !matches!(store.kind(expansion), TypeKind::Object(..))
            || store.is_open_object(expansion)
        {
            return None;
        }
        let open = self.checker.open_class_type(self.env, path)?;
        let own = self.checker.apply_type(self.env, &open.parameters, open.manifest?, arguments)?;
        let own = self.checker.store.repr(own);
        let TypeKind::Object(fields, Some(name)) = self.checker.store.kind(own).clone() else { return None };
        if name.path != *path || name.arguments.iter().any(|argument| self.checker.occurs_in(own, *argument)) {
            return None;
        }
        self.checker.store.set_kind(own, TypeKind::Variable(None));
        let enlarged = self.checker.new_variable();
        self.selves.insert(own, enlarged);
        let (fields, change) =
            self.enlarge(&[expansion], Position { budget: position.budget.after_opening(), ..position }, fields);
        let keeps_name = change != Change::Changed && !self.checker.occurs_in(own, fields);
        self.checker.store.set_kind(enlarged, TypeKind::Object(fields, keeps_name.then_some(name)));
        self.checker.unify_variable(self.env, own, ty).ok()?;
        Some((enlarged, Change::Changed))
    }
}
