//! What the types inside a declaration must satisfy: `constraint` clauses, no free variable, faithful re-exports.

use super::*;

type Constraints = Vec<(Span, Type, Type)>;

impl Checker {
    pub(super) fn translate_constraints(
        &mut self,
        env: &Environment,
        written: &ast::TypeDeclaration,
    ) -> CheckResult<Constraints> {
        let translate = |(left, right): &(Rc<CoreType>, Rc<CoreType>)| {
            let span = left.span.to(right.span);
            Ok((span, self.translate_type(env, left, false)?, self.translate_type(env, right, false)?))
        };
        written.constraints.iter().map(translate).collect()
    }

    pub(super) fn enforce_constraints(&mut self, env: &Environment, constraints: Constraints) -> CheckResult<()> {
        let wording = ("The type constraints are not consistent. Type", "is not compatible with type");
        for (span, left, right) in constraints {
            if self.is_own_argument(env, left, right) || self.is_own_argument(env, right, left) {
                let message =
                    "This constraint makes a type part of itself, through an abbreviation that is being defined";
                return Err(Diagnostic::error(span, message));
            }
            self.unify_worded(env, span, (left, right), wording)?;
        }
        Ok(())
    }

    /// Whether `'a = 'a t` is asked of an abbreviation of the group, which is not yet known to guard its argument.
    fn is_own_argument(&mut self, env: &Environment, variable: Type, ty: Type) -> bool {
        let TypeKind::Constructor(path, arguments) = self.store.kind(ty).clone() else { return false };
        let stand_in = self.find_type(env, &path).and_then(|declaration| declaration.manifest);
        self.store.is_variable(variable)
            && stand_in.is_some_and(|stand_in| self.store.is_variable(stand_in) && !self.store.is_generic(stand_in))
            && !self.recursive_types
            && arguments.iter().any(|argument| {
                self.store.same(variable, *argument) || self.check_occurrence(env, false, variable, *argument).is_err()
            })
    }

    pub(super) fn check_closed_declaration(
        &mut self,
        env: &Environment,
        span: Span,
        declaration: &TypeDeclaration,
    ) -> CheckResult<()> {
        let mut types = match &declaration.definition {
            TypeDefinition::Abstract | TypeDefinition::Open => Vec::new(),
            TypeDefinition::Record(fields) => fields.iter().map(|field| field.field_type).collect(),
            TypeDefinition::Variant(constructors) => {
                let ordinary = constructors.iter().filter(|constructor| constructor.result.is_none());
                ordinary.flat_map(|constructor| constructor.arguments.types()).collect()
            }
        };
        types.extend(declaration.manifest);
        self.check_closed_types(env, span, &declaration.parameters, &types)
    }

    /// The first variable of `types` that `bound` does not mention, with the type that holds it.
    pub(crate) fn unbound_variable(&mut self, bound: &[Type], types: &[Type]) -> Option<(Type, Type)> {
        let free = self.free_variables_in(None, types);
        if free.is_empty() {
            return None;
        }
        let bound: FxHashSet<Type> = self.store.reachable(bound).into_iter().collect();
        let (variable, _) =
            free.into_iter().find(|(variable, _)| !bound.contains(variable) && !self.is_unknown_type(*variable))?;
        let holder = types.iter().find(|ty| self.occurs_in(variable, **ty))?;
        Some((variable, *holder))
    }

    pub(super) fn check_closed_types(
        &mut self,
        env: &Environment,
        span: Span,
        parameters: &[Type],
        types: &[Type],
    ) -> CheckResult<()> {
        let Some((variable, holder)) = self.unbound_variable(parameters, types) else { return Ok(()) };
        let explanation = self.describe_unbound_variable(env, variable, holder);
        Err(Diagnostic::error(span, format!("A type variable is unbound in this declaration.\nIn type {explanation}")))
    }

    pub(crate) fn describe_unbound_variable(&mut self, env: &Environment, variable: Type, holder: Type) -> String {
        let is_row = self.free_variables_in(None, &[holder]).contains(&(variable, false));
        let texts = self.type_texts(env, &[holder, variable]);
        if is_row {
            format!("{} the row variable is unbound", texts[0])
        } else {
            format!("{} the variable {} is unbound", texts[0], texts[1])
        }
    }

    /// Each type constructor must be applied to instances of its parameters, which were unknown inside the group.
    pub(super) fn check_applications(
        &mut self,
        env: &Environment,
        span: Span,
        declaration: &TypeDeclaration,
    ) -> CheckResult<()> {
        let mut visited = FxHashSet::default();
        let mut pending = declaration.types();
        while let Some(ty) = pending.pop() {
            if !visited.insert(self.store.repr(ty)) {
                continue;
            }
            match self.store.kind(ty).clone() {
                TypeKind::Constructor(path, arguments) if !arguments.is_empty() => {
                    self.check_application_of(env, span, ty, &path)?;
                    pending.extend(arguments.iter());
                }
                TypeKind::Poly(body, variables) if !variables.is_empty() => {
                    pending.push(self.instance_poly(&variables, body, false, true).1);
                }
                _ => self.store.push_children(ty, &mut pending),
            }
        }
        Ok(())
    }

    fn check_application_of(&mut self, env: &Environment, span: Span, ty: Type, path: &Path) -> CheckResult<()> {
        let Some(applied) = self.find_type(env, path) else { return Ok(()) };
        if self.are_unconstrained(&applied.parameters) {
            return Ok(());
        }
        let parameters = self.instance_list(&applied.parameters);
        let general = self.new_constructor(path.clone(), &parameters);
        if self.matches_rigidly(env, ty, general) || self.mentions_unknown_type(&[ty]) {
            return Ok(());
        }
        Err(self.unsatisfied_constraint(env, span, ty, general))
    }

    pub(super) fn unsatisfied_constraint(&mut self, env: &Environment, span: Span, ty: Type, of: Type) -> Diagnostic {
        let texts = self.type_texts(env, &[ty, of]);
        let detail = format!("Type {} should be an instance of {}", texts[0], texts[1]);
        Diagnostic::error(span, format!("Constraints are not satisfied in this type.\n{detail}"))
    }

    /// In `type t = u = A | B`, the definition must repeat that of `u`.
    pub fn check_coherence(
        &mut self,
        env: &Environment,
        span: Span,
        path: &Path,
        declaration: &TypeDeclaration,
    ) -> CheckResult<()> {
        let Some(manifest) = declaration.manifest.filter(|_| !declaration.is_abstract()) else { return Ok(()) };
        self.compare_with_original(env, path, declaration, manifest).map_err(|reason| {
            let text = self.type_text(env, manifest);
            let message = format!("This variant or record definition does not match that of type {text}\n{reason}");
            Diagnostic::error(span, message.trim_end())
        })
    }

    fn compare_with_original(
        &mut self,
        env: &Environment,
        path: &Path,
        declaration: &TypeDeclaration,
        manifest: Type,
    ) -> Result<(), String> {
        let TypeKind::Constructor(original_path, arguments) = self.store.kind(manifest).clone() else {
            return if self.is_unknown_type(manifest) { Ok(()) } else { Err(String::new()) };
        };
        let Some(original) = self.find_type(env, &original_path) else { return Ok(()) };
        if arguments.len() != declaration.arity() {
            return Err("They have different arities.".into());
        }
        if !self.is_equal(env, false, &arguments, &declaration.parameters) {
            return Err("Their parameters differ.".into());
        }
        let mut substitution = Substitution::default();
        substitution.add_type(path.clone(), original_path);
        let copy = self.substitute_type_declaration(&substitution, declaration);
        self.include_type_declaration(env, path, &original, &copy)
    }
}
