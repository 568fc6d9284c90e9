//! How the values of a type are laid out: unboxed, immediate, or as a record of floats.

use super::*;

/// Unboxed types may wrap each other without end.
const UNBOXING_LIMIT: usize = 100;

/// Whether a declaration has `[@@unboxed]`, and may have it.
pub(super) fn is_unboxed(written: &ast::TypeDeclaration) -> CheckResult<bool> {
    if !has_attribute(&written.attributes, "unboxed") {
        return Ok(false);
    }
    let of_fields = |fields: &[ast::FieldDeclaration]| match fields {
        [only] => only.mutable.then_some("it is mutable"),
        _ => Some("it has more than one field"),
    };
    let obstacle = match &written.definition {
        _ if has_attribute(&written.attributes, "boxed") => Some("it is also marked as boxed"),
        ast::TypeDefinition::Abstract => Some("it is abstract"),
        ast::TypeDefinition::Open => Some("it is extensible"),
        ast::TypeDefinition::Record(fields) => of_fields(fields),
        ast::TypeDefinition::Variant(constructors) => match &constructors[..] {
            [only] => match &only.signature.arguments {
                ast::ConstructorArguments::Record(fields) => of_fields(fields),
                ast::ConstructorArguments::Tuple(types) => {
                    (types.len() != 1).then_some("its constructor does not have exactly one argument")
                }
            },
            _ => Some("it does not have exactly one constructor"),
        },
    };
    match obstacle {
        None => Ok(true),
        Some(reason) => Err(Diagnostic::error(written.span, format!("This type cannot be unboxed because {reason}"))),
    }
}

/// The type that an unboxed declaration wraps, with the result type of a GADT constructor.
fn wrapped_type(declaration: &TypeDeclaration) -> Option<(Type, Option<Type>)> {
    match &declaration.definition {
        TypeDefinition::Record(fields) if declaration.unboxed => Some((fields.first()?.field_type, None)),
        TypeDefinition::Variant(constructors) if declaration.unboxed => {
            let only = constructors.first()?;
            Some((*only.arguments.types().first()?, only.result))
        }
        _ => None,
    }
}

fn written_immediacy(attributes: &[ast::Attribute]) -> Immediacy {
    if has_attribute(attributes, "immediate") {
        Immediacy::Always
    } else if has_attribute(attributes, "immediate64") {
        Immediacy::On64Bits
    } else {
        Immediacy::Unknown
    }
}

/// Arrays of floats are flat, so the values of a type must be all floats or hold none: the type is separable.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Demand {
    #[default]
    Nothing,
    Separable,
    /// Every part of the type must be separable.
    Deep,
}

/// Works out what a declaration demands of its parameters in order to be separable.
struct Separability<'a> {
    env: &'a Environment,
    known: FxHashMap<Path, Vec<Demand>>,
}

impl Separability<'_> {
    fn of_path(&mut self, checker: &mut Checker, path: &Path) -> Vec<Demand> {
        if let Some(known) = self.known.get(path) {
            return known.clone();
        }
        let Some(declaration) = checker.find_type(self.env, path) else { return Vec::new() };
        let mut demands = vec![Demand::Nothing; declaration.arity()];
        loop {
            self.known.insert(path.clone(), demands.clone());
            let found = self.of_declaration(checker, &declaration).0;
            let joined: Vec<Demand> = found.iter().zip(&demands).map(|(new, old)| *new.max(old)).collect();
            if joined == demands {
                return demands;
            }
            demands = joined;
        }
    }

    /// Also gives an existential variable on which there is a demand, since nothing can meet it.
    fn of_declaration(&mut self, checker: &mut Checker, declaration: &TypeDeclaration) -> (Vec<Demand>, Option<Type>) {
        let (body, result) = match (wrapped_type(declaration), declaration.manifest) {
            (Some(wrapped), _) => wrapped,
            (None, Some(manifest)) if declaration.is_abstract() => (manifest, None),
            _ => {
                let hidden = declaration.is_abstract() && declaration.immediacy == Immediacy::Unknown;
                return (vec![if hidden { Demand::Deep } else { Demand::Nothing }; declaration.arity()], None);
            }
        };
        let mut demands = FxHashMap::default();
        self.demand(checker, body, Demand::Separable, &mut demands);
        demands.retain(|ty, _| checker.store.is_variable(*ty) && !checker.is_unknown_type(*ty));
        let parameters = result.map_or_else(|| declaration.parameters.clone(), |result| checker.store.children(result));
        let of_parameter = |parameter: Type| {
            if checker.store.is_variable(parameter) {
                return demands.remove(&checker.store.repr(parameter)).unwrap_or_default();
            }
            let met = checker.free_variables(parameter).iter().filter_map(|inner| demands.remove(inner)).count();
            if met > 0 { Demand::Deep } else { Demand::Nothing }
        };
        let on_parameters = parameters.into_iter().map(of_parameter).collect();
        (on_parameters, demands.into_keys().min())
    }

    fn demand(&mut self, checker: &mut Checker, ty: Type, demand: Demand, demands: &mut FxHashMap<Type, Demand>) {
        let ty = checker.store.repr(ty);
        if demand <= demands.get(&ty).copied().unwrap_or_default() {
            return;
        }
        demands.insert(ty, demand);
        match checker.store.kind(ty).clone() {
            _ if demand == Demand::Deep => {
                checker.store.children(ty).into_iter().for_each(|child| self.demand(checker, child, demand, demands));
            }
            TypeKind::Poly(body, _) => self.demand(checker, body, demand, demands),
            TypeKind::Constructor(path, arguments) if !arguments.is_empty() => {
                for (argument, demand) in arguments.iter().zip(self.of_path(checker, &path)) {
                    self.demand(checker, *argument, demand, demands);
                }
            }
            _ => {}
        }
    }
}

impl Checker {
    /// The type that is left when abbreviations and unboxed wrappers are taken away.
    pub(crate) fn unboxed_representation(&mut self, env: &Environment, mut ty: Type) -> Type {
        for _ in 0..UNBOXING_LIMIT {
            ty = self.expand_head_opt(env, ty);
            let inner = match self.store.kind(ty).clone() {
                TypeKind::Poly(body, _) => Some(body),
                TypeKind::Constructor(path, arguments) => self.find_type(env, &path).and_then(|declaration| {
                    let (wrapped, _) = wrapped_type(&declaration)?;
                    self.apply_type(env, &declaration.parameters, wrapped, &arguments)
                }),
                _ => None,
            };
            let Some(inner) = inner else { break };
            ty = inner;
        }
        ty
    }

    pub(super) fn is_float_record(&mut self, env: &Environment, declaration: &TypeDeclaration) -> bool {
        let TypeDefinition::Record(fields) = &declaration.definition else { return false };
        !declaration.unboxed
            && fields.iter().all(|field| {
                let representation = self.unboxed_representation(env, field.field_type);
                self.store.arguments_of(representation, predefined::FLOAT).is_some()
            })
    }

    pub(super) fn declaration_immediacy(&mut self, env: &Environment, declaration: &TypeDeclaration) -> Immediacy {
        if let Some((wrapped, _)) = wrapped_type(declaration) {
            let representation = self.unboxed_representation(env, wrapped);
            return self.immediacy(env, representation);
        }
        let is_constant = |each: &ConstructorDeclaration| matches!(&each.arguments, ConstructorArguments::Tuple(all) if all.is_empty());
        match (&declaration.definition, declaration.manifest) {
            (TypeDefinition::Variant(constructors), _) if constructors.iter().all(is_constant) => Immediacy::Always,
            (TypeDefinition::Abstract, Some(manifest)) => self.immediacy(env, manifest),
            (TypeDefinition::Abstract, None) => written_immediacy(declaration.site.attributes()),
            _ => Immediacy::Unknown,
        }
    }

    pub(super) fn infer_layouts(&mut self, env: &Environment, group: &mut [Member]) -> CheckResult<()> {
        let mut inner = self.with_group(env, group);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for member in group.iter_mut() {
                let immediacy = self.declaration_immediacy(&inner, &member.declaration);
                if immediacy > member.declaration.immediacy {
                    changed = true;
                    member.declaration.immediacy = immediacy;
                    self.add_type_alone(&mut inner, member.ident, Rc::new(member.declaration.clone()));
                }
            }
        }
        let mut separability = Separability { env: &inner, known: FxHashMap::default() };
        for Member { written, declaration, .. } in group {
            if declaration.immediacy < written_immediacy(&written.attributes) {
                let message = "A type marked as immediate must be a non-pointer type like int or bool";
                return Err(Diagnostic::error(written.span, message));
            }
            if declaration.unboxed
                && let (_, Some(existential)) = separability.of_declaration(self, declaration)
            {
                let message = format!(
                    "This type cannot be unboxed because it might contain both float and non-float values,\n\
                     depending on the instantiation of the existential variable {}",
                    self.type_text(&inner, existential)
                );
                return Err(Diagnostic::error(written.span, message));
            }
        }
        Ok(())
    }
}
