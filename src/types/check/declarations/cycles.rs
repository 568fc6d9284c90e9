//! Recursive abbreviations must expand to finite graphs whose cycles pass through an object or a variant.

use super::*;

type InGroup<'a> = &'a dyn Fn(&Path) -> bool;

/// Paths through functor applications can grow for ever without repeating.
const APPLICATION_LIMIT: usize = 500;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    Node(Type),
    Abbreviation(Path),
}

struct Cycle;

/// A depth-first search that stops at objects and variants, so that any cycle it meets is an error.
struct Search<'a> {
    env: &'a Environment,
    in_group: InGroup<'a>,
    active: FxHashSet<Place>,
    finished: FxHashSet<Place>,
    /// How many of the active places are applications of functors.
    applications: usize,
}

impl<'a> Search<'a> {
    fn new(env: &'a Environment, in_group: InGroup<'a>) -> Search<'a> {
        Search { env, in_group, active: FxHashSet::default(), finished: FxHashSet::default(), applications: 0 }
    }

    fn visit(&mut self, checker: &mut Checker, place: Place) -> Result<(), Cycle> {
        if self.finished.contains(&place) {
            return Ok(());
        }
        let is_application = matches!(&place, Place::Abbreviation(path) if path.has_application());
        if self.applications > APPLICATION_LIMIT || checker.store.is_exhausted() || !self.active.insert(place.clone()) {
            return Err(Cycle);
        }
        self.applications += usize::from(is_application);
        let result = match &place {
            Place::Node(ty) => self.visit_below(checker, *ty),
            Place::Abbreviation(path) => {
                let manifest = checker.find_type(self.env, path).and_then(|declaration| declaration.manifest);
                self.visit_all(checker, manifest.as_slice())
            }
        };
        self.applications -= usize::from(is_application);
        self.active.remove(&place);
        if result.is_ok() {
            self.finished.insert(place);
        }
        result
    }

    fn visit_all(&mut self, checker: &mut Checker, types: &[Type]) -> Result<(), Cycle> {
        types.iter().try_for_each(|ty| self.visit(checker, Place::Node(checker.store.repr(*ty))))
    }

    fn visit_below(&mut self, checker: &mut Checker, ty: Type) -> Result<(), Cycle> {
        match checker.store.kind(ty).clone() {
            TypeKind::Object(..) | TypeKind::Variant(_) => Ok(()),
            TypeKind::Constructor(path, arguments) => self.visit_application(checker, ty, &path, &arguments),
            _ if checker.recursive_types => Ok(()),
            _ => self.visit_all(checker, &checker.store.children(ty)),
        }
    }

    fn visit_application(&mut self, checker: &mut Checker, ty: Type, path: &Path, types: &[Type]) -> Result<(), Cycle> {
        let in_group = (self.in_group)(path);
        if in_group {
            self.visit(checker, Place::Abbreviation(path.clone()))?;
        }
        if types.is_empty() || checker.recursive_types && checker.is_contractive(self.env, path) {
            return Ok(());
        }
        let Some(declaration) = checker.find_type(self.env, path) else { return self.visit_all(checker, types) };
        let in_arguments = self.visit_all(checker, types);
        // An abbreviation may guard its arguments, and a constrained one may take a guard away.
        let must_expand = match in_arguments {
            Err(Cycle) => !in_group,
            Ok(()) => {
                declaration.parameters.iter().any(|parameter| !checker.store.is_variable(*parameter))
                    && declaration.parameters.iter().all(|parameter| checker.store.is_generic(*parameter))
                    && checker.store.is_generic(ty)
            }
        };
        if !must_expand || declaration.manifest.is_none() {
            return in_arguments;
        }
        match checker.try_expand_once_opt(self.env, ty) {
            Some(expanded) => self.visit_all(checker, &[expanded]),
            None => in_arguments,
        }
    }

    fn check(&mut self, checker: &mut Checker, span: Span, path: &Path, of: &TypeDeclaration) -> CheckResult<()> {
        let name = checker.store.path_text(path);
        if self.visit(checker, Place::Abbreviation(path.clone())).is_err() {
            return Err(Diagnostic::error(span, format!("The type abbreviation {name} is cyclic")));
        }
        self.visit_all(checker, &checker.store.reachable(&of.types()))
            .map_err(|Cycle| Diagnostic::error(span, format!("The definition of {name} contains a cycle")))
    }
}

/// Checks that an abbreviation is only ever applied to its own parameters inside its expansion.
struct Regularity<'a> {
    /// The scope in which the group is abstract.
    outer: &'a Environment,
    env: &'a Environment,
    in_group: InGroup<'a>,
    span: Span,
    path: &'a Path,
    parameters: &'a [Type],
    visited: FxHashSet<Type>,
    expanding: Vec<Path>,
    /// The applications already expanded, so that a large group is not explored once for each route through it.
    expanded: FxHashSet<(Path, Vec<Type>)>,
}

impl Regularity<'_> {
    fn visit(&mut self, checker: &mut Checker, ty: Type) -> CheckResult<()> {
        if !self.visited.insert(checker.store.repr(ty)) {
            return Ok(());
        }
        match checker.store.kind(ty).clone() {
            TypeKind::Constructor(path, arguments) if path == *self.path => {
                let is_regular = checker.is_equal(self.outer, false, self.parameters, &arguments);
                is_regular.then_some(()).ok_or_else(|| self.irregular(checker, ty))?;
            }
            TypeKind::Constructor(path, arguments) if (self.in_group)(&path) && !self.expanding.contains(&path) => {
                self.visit_expansion(checker, ty, path, &arguments)?;
            }
            TypeKind::Poly(body, variables) if !variables.is_empty() => {
                let (_, body) = checker.instance_poly(&variables, body, false, true);
                return self.visit(checker, body);
            }
            _ => {}
        }
        checker.store.children(ty).into_iter().try_for_each(|child| self.visit(checker, child))
    }

    fn visit_expansion(&mut self, checker: &mut Checker, ty: Type, path: Path, arguments: &[Type]) -> CheckResult<()> {
        let key = (path.clone(), arguments.iter().map(|argument| checker.store.repr(*argument)).collect());
        let Some(declaration) = checker.find_type(self.env, &path) else { return Ok(()) };
        let Some(manifest) = declaration.manifest.filter(|_| self.expanded.insert(key)) else { return Ok(()) };
        let copy = checker.instance_list(&[&declaration.parameters[..], &[manifest]].concat());
        for (parameter, argument) in copy.iter().zip(arguments) {
            if checker.unify(self.outer, *parameter, *argument).is_err() {
                let general = checker.store.generic_constructor(path, &declaration.parameters);
                return Err(checker.unsatisfied_constraint(self.outer, self.span, ty, general));
            }
        }
        self.expanding.push(path);
        self.visit(checker, copy[declaration.arity()])?;
        self.expanding.pop();
        Ok(())
    }

    fn irregular(&self, checker: &mut Checker, used: Type) -> Diagnostic {
        let defined = checker.new_constructor(self.path.clone(), self.parameters);
        let texts = checker.type_texts(self.env, &[defined, used]);
        let detail = format!("It is defined as {} but is used as {}", texts[0], texts[1]);
        Diagnostic::error(self.span, format!("This recursive type is not regular.\n{detail}"))
            .hint("Every use of an abbreviation inside its own definition must have the same parameters.")
    }
}

impl Checker {
    pub(super) fn check_well_founded_group(&mut self, env: &Environment, group: &[Member]) -> CheckResult<()> {
        let abbreviations = group.iter().filter(|member| member.declaration.manifest.is_some());
        let idents: FxHashSet<Ident> = abbreviations.map(|member| member.ident).collect();
        if idents.is_empty() {
            return Ok(());
        }
        let in_group = |path: &Path| path.as_ident().is_some_and(|ident| idents.contains(&ident));
        let mut search = Search::new(env, &in_group);
        group.iter().try_for_each(|each| search.check(self, each.written.span, &each.ident.into(), &each.declaration))
    }

    pub(super) fn check_regular(
        &mut self,
        outer: &Environment,
        env: &Environment,
        span: Span,
        path: &Path,
        declaration: &TypeDeclaration,
        in_group: InGroup,
    ) -> CheckResult<()> {
        let Some(manifest) = declaration.manifest.filter(|_| declaration.arity() > 0) else { return Ok(()) };
        let copy = self.instance_list(&[&declaration.parameters[..], &[manifest]].concat());
        let parameters = &copy[..declaration.arity()];
        let (visited, expanding, expanded) = Default::default();
        let mut search = Regularity { outer, env, in_group, span, path, parameters, visited, expanding, expanded };
        copy.iter().try_for_each(|ty| search.visit(self, *ty))
    }

    /// Checks a type of one of the recursive `modules` for cycles that pass through the others.
    pub fn check_recursive_module_type(
        &mut self,
        env: &Environment,
        span: Span,
        modules: &[Ident],
        path: &Path,
        declaration: &TypeDeclaration,
    ) -> CheckResult<()> {
        let in_group = |path: &Path| path.mentions(modules).is_some();
        Search::new(env, &in_group).check(self, span, path, declaration)?;
        self.check_regular(env, env, span, path, declaration, &in_group)?;
        self.check_coherence(env, span, path, declaration)
    }
}
