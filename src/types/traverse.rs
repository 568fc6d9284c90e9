//! Walking over types, and rebuilding types and declarations around new parts.

use super::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub type TypeSet = FxHashSet<Type>;
pub type TypeMap = FxHashMap<Type, Type>;

impl Store {
    /// Calls `visit` once on each node, parents first and from left to right. It answers whether to go below.
    pub fn walk(&self, roots: &[Type], mut visit: impl FnMut(Type) -> bool) {
        let mut seen = TypeSet::default();
        let mut pending: Vec<Type> = roots.iter().rev().copied().collect();
        while let Some(ty) = pending.pop() {
            let ty = self.repr(ty);
            if seen.insert(ty) && visit(ty) {
                let start = pending.len();
                self.push_children(ty, &mut pending);
                pending[start..].reverse();
            }
        }
    }

    pub fn reachable(&self, roots: &[Type]) -> Vec<Type> {
        let mut nodes = Vec::new();
        self.walk(roots, |ty| {
            nodes.push(ty);
            true
        });
        nodes
    }
}

impl Abbreviation {
    pub fn new(path: Path, arguments: Vec<Type>) -> Rc<Abbreviation> {
        Rc::new(Abbreviation { path, arguments })
    }

    fn map_types(&self, map: &mut impl FnMut(Type) -> Type) -> Rc<Abbreviation> {
        Abbreviation::new(self.path.clone(), map_all(&self.arguments, map))
    }
}

fn map_all<C: FromIterator<Type>>(types: &[Type], map: &mut impl FnMut(Type) -> Type) -> C {
    types.iter().map(|ty| map(*ty)).collect()
}

/// Avoids allocating for the commonest list, the empty one.
fn map_shared(types: &Types, map: &mut impl FnMut(Type) -> Type) -> Types {
    if types.is_empty() { types.clone() } else { map_all(types, map) }
}

impl Checker {
    /// The same form of type around new children. A variable loses its name, and a variant is left to `copy_row`.
    pub fn map_kind(&mut self, kind: TypeKind, mut map: impl FnMut(&mut Checker, Type) -> Type) -> TypeKind {
        if let TypeKind::Arrow(label, parameter, result, commutation) = kind {
            let known = self.store.commutes(commutation);
            let commutation = if known { Commutation::Known } else { self.store.unknown_commutation() };
            return TypeKind::Arrow(label, map(self, parameter), map(self, result), commutation);
        }
        let map = &mut |ty| map(self, ty);
        match kind {
            TypeKind::Variable(_) => TypeKind::Variable(None),
            TypeKind::Tuple(types) => TypeKind::Tuple(map_all(&types, map)),
            TypeKind::Constructor(path, arguments) => TypeKind::Constructor(path, map_shared(&arguments, map)),
            TypeKind::Object(fields, name) => TypeKind::Object(map(fields), name.map(|name| name.map_types(map))),
            TypeKind::Field(name, kind, method, rest) => TypeKind::Field(name, kind, map(method), map(rest)),
            TypeKind::Poly(body, variables) => TypeKind::Poly(map(body), map_shared(&variables, map)),
            TypeKind::Package(package) => {
                let constraints = package.constraints.iter().map(|(name, ty)| (name.clone(), map(*ty))).collect();
                TypeKind::Package(Rc::new(Package { path: package.path.clone(), constraints }))
            }
            TypeKind::Dependent(dependencies, body) => {
                TypeKind::Dependent(dependencies.iter().map(|(name, ty)| (name.clone(), map(*ty))).collect(), map(body))
            }
            other => other,
        }
    }

    /// A copy of a row from `Store::row` that ends in `more`. With `linked`, undecided tags are decided together with
    /// the original's; without `fixed`, the copy may change even if the original may not.
    pub fn copy_row(
        &mut self,
        row: &Row,
        fixed: bool,
        linked: bool,
        more: Type,
        mut map: impl FnMut(&mut Checker, Type) -> Type,
    ) -> Row {
        let mut fields = Vec::with_capacity(row.fields.len());
        for (tag, field) in &row.fields {
            let field = match field {
                RowField::Present(argument) => RowField::Present(argument.map(|ty| map(self, ty))),
                RowField::Either { constant, arguments, matched, link } => RowField::Either {
                    constant: *constant,
                    arguments: map_shared(arguments, &mut |ty| map(self, ty)),
                    matched: if row.fixed.is_some() { fixed } else { *matched },
                    link: if linked { *link } else { self.store.new_cell() },
                },
                RowField::Absent => RowField::Absent,
            };
            fields.push((tag.clone(), field));
        }
        let name = row.name.as_ref().map(|name| name.map_types(&mut |ty| map(self, ty)));
        Row { fields, more, closed: row.closed, fixed: row.fixed.clone().filter(|_| fixed), name }
    }
}

fn map_fields(fields: &[FieldDeclaration], map: &mut impl FnMut(Type) -> Type) -> Vec<FieldDeclaration> {
    fields.iter().map(|field| FieldDeclaration { field_type: map(field.field_type), ..field.clone() }).collect()
}

impl ConstructorArguments {
    pub fn map_types(&self, map: &mut impl FnMut(Type) -> Type) -> ConstructorArguments {
        match self {
            ConstructorArguments::Tuple(types) => ConstructorArguments::Tuple(map_all(types, map)),
            ConstructorArguments::Record(fields) => ConstructorArguments::Record(map_fields(fields, map)),
        }
    }
}

impl TypeDefinition {
    pub fn map_types(&self, map: &mut impl FnMut(Type) -> Type) -> TypeDefinition {
        match self {
            TypeDefinition::Abstract | TypeDefinition::Open => self.clone(),
            TypeDefinition::Record(fields) => TypeDefinition::Record(map_fields(fields, map)),
            TypeDefinition::Variant(constructors) => {
                let map_constructor = |constructor: &ConstructorDeclaration| ConstructorDeclaration {
                    name: constructor.name.clone(),
                    arguments: constructor.arguments.map_types(map),
                    result: constructor.result.map(&mut *map),
                    site: constructor.site.clone(),
                };
                TypeDefinition::Variant(constructors.iter().map(map_constructor).collect())
            }
        }
    }
}

impl TypeDeclaration {
    pub fn map_types(&self, map: &mut impl FnMut(Type) -> Type) -> TypeDeclaration {
        TypeDeclaration {
            parameters: map_all(&self.parameters, map),
            definition: self.definition.map_types(map),
            manifest: self.manifest.map(map),
            variance: self.variance.clone(),
            site: self.site.clone(),
            ..*self
        }
    }
}

impl ExtensionDeclaration {
    pub fn map_types(&self, map: &mut impl FnMut(Type) -> Type) -> ExtensionDeclaration {
        ExtensionDeclaration {
            type_path: self.type_path.clone(),
            type_parameters: map_all(&self.type_parameters, map),
            arguments: self.arguments.map_types(map),
            result: self.result.map(map),
            private: self.private,
            site: self.site.clone(),
        }
    }
}

impl ClassSignature {
    pub fn map_types(&self, map: &mut impl FnMut(Type) -> Type) -> ClassSignature {
        let mut copy = ClassSignature { self_type: map(self.self_type), self_row: map(self.self_row), ..self.clone() };
        for variable in copy.variables.values_mut() {
            variable.variable_type = map(variable.variable_type);
        }
        for method in copy.methods.values_mut() {
            method.method_type = map(method.method_type);
        }
        copy
    }
}

impl ClassType {
    pub fn map_types(&self, map: &mut impl FnMut(Type) -> Type) -> ClassType {
        match self {
            ClassType::Named(path, arguments, inner) => {
                ClassType::Named(path.clone(), map_all(arguments, map), Rc::new(inner.map_types(map)))
            }
            ClassType::Signature(signature) => ClassType::Signature(Rc::new(signature.map_types(map))),
            ClassType::Arrow(label, parameter, inner) => {
                ClassType::Arrow(label.clone(), map(*parameter), Rc::new(inner.map_types(map)))
            }
        }
    }

    pub fn types(&self) -> Vec<Type> {
        let mut types = Vec::new();
        self.map_types(&mut |ty| {
            types.push(ty);
            ty
        });
        types
    }
}
