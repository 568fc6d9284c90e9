//! Expanding abbreviations. A type keeps its abbreviation, so that it prints as it was written.

use super::instance::Copier;
use super::*;
use crate::syntax::ast::ArgumentLabel;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A longer chain of abbreviations can only be a cycle, in a declaration that is still being checked.
const EXPANSION_STEPS: u32 = 100_000;

/// The abbreviations being expanded around a node, innermost first. Recursive abbreviations are regular, so an inner
/// use of one of them is that same node; this is what makes their expansion a finite graph.
#[derive(Debug)]
pub(super) struct Ancestry {
    path: Path,
    node: Type,
    outer: Option<Rc<Ancestry>>,
}

impl Ancestry {
    pub fn find(&self, path: &Path) -> Option<Type> {
        let mut chain = std::iter::successors(Some(self), |ancestry| ancestry.outer.as_deref());
        chain.find(|ancestry| ancestry.path == *path).map(|ancestry| ancestry.node)
    }
}

/// Expansions already made in one environment. Each is keyed with whether it looked through `private`.
#[derive(Debug, Default)]
pub(super) struct Expansions {
    env: Option<Environment>,
    of_nodes: FxHashMap<(Type, bool), Type>,
    /// All uses of an abbreviation without parameters share one expansion.
    of_constants: FxHashMap<(Path, bool), Type>,
    ancestries: FxHashMap<Type, Rc<Ancestry>>,
}

impl Expansions {
    pub fn inherit(&mut self, node: Type, ancestry: Rc<Ancestry>) {
        self.ancestries.insert(node, ancestry);
    }

    pub fn is_expanded(&self, node: Type) -> bool {
        self.of_nodes.contains_key(&(node, false))
    }

    pub fn forget(&mut self) {
        if self.env.is_some() {
            *self = Expansions::default();
        }
    }

    pub fn forget_node(&mut self, node: Type) {
        self.of_nodes.remove(&(node, false));
    }
}

#[derive(Clone, Debug)]
pub enum Concrete {
    /// The path that expansion reached, and its declaration.
    Declaration(Path, Rc<TypeDeclaration>),
    None,
    Maybe,
}

impl Store {
    /// Whether an object or variant ends in an abstract row.
    pub fn has_constructor_row(&self, ty: Type) -> bool {
        match self.kind(ty) {
            TypeKind::Object(..) => self.is_constructor(self.object_row(ty)),
            TypeKind::Variant(row) => self.is_constructor(self.row(row).more),
            _ => false,
        }
    }

    /// What a type abbreviates for everyone.
    pub fn public_manifest(&self, declaration: &TypeDeclaration) -> Option<Type> {
        declaration
            .manifest
            .filter(|body| !declaration.private || !declaration.is_abstract() || self.has_constructor_row(*body))
    }
}

impl Checker {
    /// Fails when the arguments break the type's constraints, or its equation does not hold at the type's level.
    pub(super) fn expand_once(
        &mut self,
        env: &Environment,
        ty: Type,
        through_private: bool,
    ) -> Result<Option<Type>, Mismatch> {
        let ty = self.store.repr(ty);
        let (path, arguments) = match self.store.kind(ty) {
            TypeKind::Constructor(path, _) if path.as_ident().is_some_and(predefined::is_predefined) => {
                return Ok(None);
            }
            TypeKind::Constructor(path, arguments) => (path.clone(), arguments.clone()),
            _ => return Ok(None),
        };
        let (level, scope) = (self.store.level(ty), self.store.scope(ty));
        let declaration = self.find_type(env, &path);
        let public = declaration.as_ref().and_then(|found| self.store.public_manifest(found));
        let body = public.or_else(|| declaration.as_ref()?.manifest.filter(|_| through_private));
        let (Some(declaration), Some(body)) = (declaration, body) else {
            let normal = self.normalize_path_prefix(env, &path);
            return Ok((normal != path).then(|| self.store.make(TypeKind::Constructor(normal, arguments), level)));
        };

        let expansions = &mut self.store.expansions;
        if !expansions.env.as_ref().is_some_and(|known| known.is_same(env)) {
            *expansions = Expansions { env: Some(env.clone()), ..Expansions::default() };
        }
        // Under equations, each use must keep a scope of its own.
        let is_constant = arguments.is_empty() && !env.has_equations();
        let private = public.is_none();
        let known = if is_constant {
            expansions.of_constants.get(&(path.clone(), private))
        } else {
            expansions.of_nodes.get(&(ty, private))
        };
        if let Some(expansion) = known.copied()
            && !self.store.same(expansion, ty)
        {
            // The expansion is right even where it cannot be lowered.
            self.update_level(env, level, expansion).and_then(|()| self.update_scope(scope, expansion)).ok();
            return Ok(Some(self.store.repr(expansion)));
        }

        let outer = self.store.expansions.ancestries.get(&ty).cloned();
        let ancestry = if is_constant { None } else { Some(Rc::new(Ancestry { path: path.clone(), node: ty, outer })) };
        let (expansion, constraints) = self
            .fill_parameters(level, ancestry, &declaration.parameters, body, &arguments)
            .ok_or(Escape::Constraint)?;
        if is_constant {
            self.store.expansions.of_constants.insert((path, private), expansion);
        } else {
            self.store.expansions.of_nodes.insert((ty, private), expansion);
        }
        if self.meet_constraints(env, level, &constraints).is_err() {
            self.store.expansions.of_nodes.remove(&(ty, private));
            return Err(Escape::Constraint.into());
        }
        let scope = scope.max(declaration.expansion_scope);
        self.update_scope(scope, ty)?;
        self.update_scope(scope, expansion)?;
        Ok(Some(self.store.repr(expansion)))
    }

    /// An instance of the body, and the instances of constrained parameters, each with its argument.
    fn fill_parameters(
        &mut self,
        level: Level,
        ancestry: Option<Rc<Ancestry>>,
        parameters: &[Type],
        body: Type,
        arguments: &[Type],
    ) -> Option<(Type, Vec<(Type, Type)>)> {
        if parameters.len() != arguments.len() {
            return None;
        }
        let mut copier = Copier::default();
        copier.ancestry = ancestry;
        let all_plain = parameters.iter().all(|ty| self.store.is_variable(*ty) && self.store.is_generic(*ty));
        if all_plain {
            copier.copies.extend(parameters.iter().map(|ty| self.store.repr(*ty)).zip(arguments.iter().copied()));
        }
        let constrained = copier.copies.len() != parameters.len();
        Some(self.at_level(level, |checker| {
            let mut constraints = Vec::new();
            if constrained {
                copier.copies.clear();
                constraints.extend(copier.copy_all(checker, parameters).into_iter().zip(arguments.iter().copied()));
            }
            (copier.copy(checker, body), constraints)
        }))
    }

    fn meet_constraints(&mut self, env: &Environment, level: Level, constraints: &[(Type, Type)]) -> Unified {
        self.at_level(level, |checker| {
            constraints.iter().try_for_each(|(parameter, argument)| checker.unify_variable(env, *parameter, *argument))
        })
    }

    /// The body of a type function for these arguments, at the current level.
    pub fn apply_type(
        &mut self,
        env: &Environment,
        parameters: &[Type],
        body: Type,
        arguments: &[Type],
    ) -> Option<Type> {
        let level = self.levels.current;
        let (result, constraints) = self.fill_parameters(level, None, parameters, body, arguments)?;
        self.meet_constraints(env, level, &constraints).ok().map(|()| result)
    }

    fn try_expand(&mut self, env: &Environment, ty: Type, through_private: bool) -> Option<Type> {
        if !self.store.is_constructor(ty) || self.store.is_exhausted() {
            return None;
        }
        let snapshot = self.store.snapshot();
        let result = self.expand_once(env, ty, through_private);
        if result.is_ok() {
            self.store.commit(snapshot)
        } else {
            self.store.backtrack(snapshot)
        }
        result.ok().flatten()
    }

    pub fn try_expand_once(&mut self, env: &Environment, ty: Type) -> Option<Type> {
        self.try_expand(env, ty, false)
    }

    /// Also expands private abbreviations.
    pub fn try_expand_once_opt(&mut self, env: &Environment, ty: Type) -> Option<Type> {
        self.try_expand(env, ty, true)
    }

    fn expand_repeatedly(&mut self, env: &Environment, mut ty: Type, through_private: bool) -> Type {
        for _ in 0..EXPANSION_STEPS {
            let Some(expansion) = self.try_expand(env, ty, through_private) else { break };
            ty = expansion;
        }
        self.store.repr(ty)
    }

    pub fn expand_head(&mut self, env: &Environment, ty: Type) -> Type {
        self.expand_repeatedly(env, ty, false)
    }

    /// Also expands private abbreviations.
    pub fn expand_head_opt(&mut self, env: &Environment, ty: Type) -> Type {
        self.expand_repeatedly(env, ty, true)
    }

    /// Like `expand_head`, but an expansion that is not allowed is an error.
    pub(super) fn expand_head_strictly(&mut self, env: &Environment, mut ty: Type) -> Result<Type, Mismatch> {
        for _ in 0..EXPANSION_STEPS {
            let Some(expansion) = self.expand_once(env, ty, false)? else { break };
            ty = expansion;
        }
        Ok(self.store.repr(ty))
    }

    pub fn head_kind(&mut self, env: &Environment, ty: Type) -> TypeKind {
        let head = self.expand_head(env, ty);
        self.store.kind(head).clone()
    }

    /// The variant, record or extensible type that a type stands for.
    pub fn concrete_declaration(&mut self, env: &Environment, mut ty: Type) -> Concrete {
        for _ in 0..EXPANSION_STEPS {
            match self.store.kind(ty).clone() {
                TypeKind::Constructor(path, _) => {
                    let Some(declaration) = self.find_type(env, &path) else { break };
                    if !declaration.is_abstract() {
                        return Concrete::Declaration(path, declaration);
                    }
                    let Some(expansion) = self.try_expand_once(env, ty) else { break };
                    ty = expansion;
                }
                TypeKind::Poly(body, _) => ty = body,
                TypeKind::Variable(_) | TypeKind::Universal(_) => break,
                _ => return Concrete::None,
            }
        }
        Concrete::Maybe
    }

    /// Whether a cycle through this constructor is surely not a cycle of abbreviations alone.
    pub fn is_contractive(&mut self, env: &Environment, path: &Path) -> bool {
        self.find_type(env, path).is_some_and(|found| {
            !found.is_abstract() || (found.manifest.is_none() && path.as_ident().is_some_and(predefined::is_predefined))
        })
    }

    /// The labels of a function type, and whether it ends in a variable.
    pub fn arrow_labels(&mut self, env: &Environment, mut ty: Type) -> (Vec<ArgumentLabel>, bool) {
        let mut labels = Vec::new();
        let mut visited = TypeSet::default();
        loop {
            ty = self.expand_head(env, ty);
            match self.store.kind(ty) {
                TypeKind::Arrow(label, _, result, _) if visited.insert(ty) => {
                    labels.push(label.clone());
                    ty = *result;
                }
                _ => return (labels, self.store.is_variable(ty)),
            }
        }
    }

    pub fn immediacy(&mut self, env: &Environment, ty: Type) -> Immediacy {
        match self.store.kind(ty).clone() {
            TypeKind::Constructor(path, _) => {
                self.find_type(env, &path).map_or(Immediacy::Unknown, |found| found.immediacy)
            }
            TypeKind::Variant(row) => {
                let row = self.store.row(&row);
                let constant = row.closed && row.fields.iter().all(|(_, field)| field.types().is_empty());
                if constant { Immediacy::Always } else { Immediacy::Unknown }
            }
            _ => Immediacy::Unknown,
        }
    }
}
