//! `class ... and ...` and `class type ... and ...`.
//!
//! A class `c` also declares a class type, the object type `c` and the open type `#c`. While a group is checked the
//! last two abbreviate an object type that is not generalised, and that each use refines.

use super::*;
use crate::types::check::declarations::may_define_names;

/// The two kinds of right-hand side.
trait Body {
    fn check(&self, checker: &mut Checker, env: &Environment, context: Context) -> CheckResult<ClassType>;
    /// The labels of the parameters that are in plain sight.
    fn labels(&self, out: &mut Vec<ArgumentLabel>);
}

impl Body for ast::ClassExpression {
    fn check(&self, checker: &mut Checker, env: &Environment, context: Context) -> CheckResult<ClassType> {
        checker.infer_finished_class(env, context, self)
    }

    fn labels(&self, out: &mut Vec<ArgumentLabel>) {
        match &self.kind {
            ast::ClassExpressionKind::Function(ast::Parameter::Value { label, .. }, body) => {
                out.push(label.clone());
                body.labels(out);
            }
            ast::ClassExpressionKind::Let(_, body) | ast::ClassExpressionKind::Constraint(body, _) => body.labels(out),
            _ => {}
        }
    }
}

impl Body for ast::ClassType {
    fn check(&self, checker: &mut Checker, env: &Environment, context: Context) -> CheckResult<ClassType> {
        checker.translate_class_type(env, context, self)
    }

    fn labels(&self, out: &mut Vec<ArgumentLabel>) {
        if let ast::ClassTypeKind::Arrow(label, _, result) = &self.kind {
            out.push(label.clone());
            result.labels(out);
        }
    }
}

/// All that one declaration defines.
struct Declared {
    /// None for a class type.
    class_ident: Option<Ident>,
    class_type_ident: Ident,
    object_ident: Ident,
    is_virtual: bool,
    phase: Phase,
    site: Site,
    parameters: Vec<Type>,
    class_type: ClassType,
    constructor: Type,
    object_type: TypeDeclaration,
    open_type: TypeDeclaration,
    self_coercion: Option<Span>,
}

impl Declared {
    fn items(&self, recursion: Recursion) -> Vec<SignatureItem> {
        let (parameters, variance) = (&self.parameters, &self.object_type.variance);
        let class = ClassDeclaration {
            parameters: parameters.clone(),
            class_type: self.class_type.clone(),
            path: self.object_ident.into(),
            constructor: (!self.is_virtual).then_some(self.constructor),
            phase: self.phase,
            variance: variance.clone(),
            site: self.site.clone(),
        };
        let class_type = ClassTypeDeclaration {
            parameters: parameters.clone(),
            class_type: self.class_type.spine().1.clone(),
            path: self.object_ident.into(),
            open_type: Rc::new(TypeDeclaration { variance: variance.clone(), ..self.open_type.clone() }),
            variance: variance.clone(),
            site: self.site.clone(),
        };
        let class = self.class_ident.map(|ident| (ident, ItemKind::Class(Rc::new(class), recursion)));
        let others = [
            (self.class_type_ident, ItemKind::ClassType(Rc::new(class_type), recursion)),
            (self.object_ident, ItemKind::Type(Rc::new(self.object_type.clone()), recursion)),
        ];
        class.into_iter().chain(others).map(|(ident, kind)| SignatureItem::exported(ident, kind)).collect()
    }

    fn names(&self) -> impl Iterator<Item = Ident> {
        self.class_ident.into_iter().chain([self.class_type_ident])
    }
}

impl Checker {
    pub fn check_classes(
        &mut self,
        env: &mut Environment,
        written: &[ast::ClassDeclaration<ast::ClassExpression>],
    ) -> CheckResult<Vec<SignatureItem>> {
        let items = self.check_class_group(env, written, true)?;
        self.check_recursive_classes(written).map(|()| items)
    }

    pub fn check_class_descriptions(
        &mut self,
        env: &mut Environment,
        written: &[ast::ClassDeclaration<ast::ClassType>],
    ) -> CheckResult<Vec<SignatureItem>> {
        self.check_class_group(env, written, true)
    }

    pub fn check_class_types(
        &mut self,
        env: &mut Environment,
        written: &[ast::ClassDeclaration<ast::ClassType>],
    ) -> CheckResult<Vec<SignatureItem>> {
        self.check_class_group(env, written, false)
    }

    /// What recursive modules may assume of each other's classes: class types with no member.
    pub fn approximate_classes(
        &mut self,
        env: &Environment,
        written: &[ast::ClassDeclaration<ast::ClassType>],
    ) -> CheckResult<Vec<SignatureItem>> {
        let emptied = |each: &ast::ClassDeclaration<ast::ClassType>| {
            let kind = ast::ClassTypeKind::Signature { self_type: None, fields: Vec::new() };
            ast::ClassDeclaration { body: Rc::new(ast::ClassType { kind, ..(*each.body).clone() }), ..each.clone() }
        };
        self.check_class_types(&mut env.clone(), &written.iter().map(emptied).collect::<Vec<_>>())
    }

    fn check_class_group<B: Body>(
        &mut self,
        env: &mut Environment,
        written: &[ast::ClassDeclaration<B>],
        defines_classes: bool,
    ) -> CheckResult<Vec<SignatureItem>> {
        let scope = self.create_scope();
        let (group, has_unknown_part) = self.watching_unknown_parts(|checker| {
            checker.in_class_level(|checker| checker.infer_class_group(env, written, defines_classes, scope))
        });
        let mut group = group?;
        if has_unknown_part {
            env.allow_unknown_names();
            return Ok(Vec::new());
        }
        for declared in &group {
            self.generalize_class(env, declared)?;
        }
        let mut object_types: Vec<_> = (group.iter_mut().zip(written))
            .map(|(own, written)| (own.object_ident, &mut own.object_type, &written.parameters[..], written.span))
            .collect();
        self.solve_variances(env, &mut object_types)?;
        let recursion = |position| if position == 0 { Recursion::First } else { Recursion::Next };
        let items: Vec<_> =
            group.iter().enumerate().flat_map(|(position, own)| own.items(recursion(position))).collect();
        let mut extended = env.clone();
        self.add_items(&mut extended, &items);
        group.iter().try_for_each(|declared| self.check_self_coercion(&extended, declared))?;
        if written.iter().any(|each| may_define_names(&each.attributes)) {
            extended.allow_unknown_names();
        }
        *env = extended;
        Ok(items)
    }

    fn infer_class_group<B: Body>(
        &mut self,
        env: &Environment,
        written: &[ast::ClassDeclaration<B>],
        defines_classes: bool,
        scope: Level,
    ) -> CheckResult<Vec<Declared>> {
        let mut env = env.clone();
        let mut group: Vec<_> =
            written.iter().map(|each| self.provisional_class(each, defines_classes, scope)).collect();
        for declared in &group {
            self.add_items(&mut env, &declared.items(Recursion::Not));
            self.classes.undefined.extend(declared.names());
        }
        for (declared, written) in group.iter_mut().zip(written) {
            self.define_class(&env, declared, written)?;
            self.add_items(&mut env, &declared.items(Recursion::Not));
            for ident in declared.names() {
                self.classes.undefined.remove(&ident);
            }
        }
        for declared in &mut group {
            let self_type = declared.class_type.signature().self_type;
            let mut open = self.instance_list(&[&declared.parameters[..], &[self_type]].concat());
            declared.open_type.manifest = open.pop();
            declared.open_type.parameters = open;
            (declared.parameters, declared.class_type) =
                self.instance_class(&declared.parameters, &declared.class_type);
        }
        Ok(group)
    }

    fn provisional_class<B: Body>(
        &mut self,
        written: &ast::ClassDeclaration<B>,
        is_class: bool,
        scope: Level,
    ) -> Declared {
        let site = Site::new(written.span, written.name.id, &written.attributes);
        let [object_type, open_type] = [(); 2].map(|()| {
            let parameters = written.parameters.iter().map(|_| self.new_variable()).collect();
            let manifest = Some(self.new_class_signature().self_type);
            TypeDeclaration { manifest, ..TypeDeclaration::new_abstract(parameters, site.clone()) }
        });
        let mut labels = Vec::new();
        written.body.labels(&mut labels);
        let mut constructor = self.new_variable();
        for label in labels.into_iter().rev() {
            let parameter = self.approximate_parameter(&label);
            constructor = self.new_arrow(label, parameter, constructor);
        }
        let mut new_ident = || self.store.scoped_ident(written.name.name.clone(), scope);
        let (class_ident, class_type_ident, object_ident) = (is_class.then(&mut new_ident), new_ident(), new_ident());
        self.resolution.binders.insert(written.name.id, class_ident.unwrap_or(class_type_ident));
        Declared {
            class_ident,
            class_type_ident,
            object_ident,
            is_virtual: written.is_virtual,
            phase: self.phase,
            site,
            parameters: Vec::new(),
            class_type: ClassType::Signature(Rc::new(self.new_class_signature())),
            constructor,
            object_type,
            open_type,
            self_coercion: None,
        }
    }

    /// Checks the right-hand side, and generalises only the row of `self`.
    fn define_class<B: Body>(
        &mut self,
        env: &Environment,
        declared: &mut Declared,
        written: &ast::ClassDeclaration<B>,
    ) -> CheckResult<()> {
        self.classes.coercions.push((declared.object_ident, None));
        let checked = self.in_class_level(|checker| {
            checker.with_fresh_type_variables(|checker| {
                let parameters = checker.bind_type_parameters(&written.parameters)?;
                let noun = if declared.class_ident.is_some() { "class" } else { "class type" };
                let context = Context { noun, is_virtual: written.is_virtual, self_scope: checker.levels.current };
                CheckResult::Ok((parameters, written.body.check(checker, env, context)?))
            })
        });
        declared.self_coercion = self.classes.coercions.pop().and_then(|(_, place)| place);
        (declared.parameters, declared.class_type) = checked?;
        let ClassSignature { self_type, self_row, .. } = **declared.class_type.signature();
        self.limited_generalize(self_row, &[declared.parameters.clone(), declared.class_type.types()].concat());
        if self.classes.has_unknown_part {
            return Ok(());
        }
        let name = Abbreviation::new(declared.object_ident.into(), [&[self_row], &declared.parameters[..]].concat());
        let constructor = self.fit_object_type(env, declared)?;
        let self_type = self.expand_head(env, self_type);
        self.store.set_object_name(self_type, Some(name));
        self.fit_open_type(env, declared)?;
        let intro = format!("The expression \"new {}\" has type", written.name.name);
        self.unify_worded(env, written.span, (constructor, declared.constructor), (&intro, "but is used with type"))
    }

    /// Makes the uses of the type `c` agree with the class, and returns the type of `new c`.
    fn fit_object_type(&mut self, env: &Environment, declared: &Declared) -> CheckResult<Type> {
        let (parameters, class_type) = self.instance_class(&declared.parameters, &declared.class_type);
        let ClassSignature { self_type, self_row, .. } = **class_type.signature();
        let end = self.new_type(TypeKind::Nil);
        let wording = ("The type of self ends in", "and cannot end in");
        self.unify_worded(env, declared.site.span, (self_row, end), wording)?;
        let named = self.new_constructor(declared.object_ident, &declared.object_type.parameters);
        self.fit_abbreviation(env, declared, (&parameters, self_type), (&declared.object_type.parameters, named))?;
        let values = class_type.spine().0.into_iter();
        Ok(values.rfold(named, |result, (label, parameter)| self.new_arrow(label, parameter, result)))
    }

    /// Makes the uses of `#c` agree with the class.
    fn fit_open_type(&mut self, env: &Environment, declared: &Declared) -> CheckResult<()> {
        let (parameters, class_type) = self.instance_class(&declared.parameters, &declared.class_type);
        let Some(used) = declared.open_type.manifest else { return Ok(()) };
        let own = (&parameters[..], class_type.signature().self_type);
        self.fit_abbreviation(env, declared, own, (&declared.open_type.parameters, used))
    }

    fn fit_abbreviation(
        &mut self,
        env: &Environment,
        declared: &Declared,
        (own_parameters, own): (&[Type], Type),
        (used_parameters, used): (&[Type], Type),
    ) -> CheckResult<()> {
        let (span, name) = (declared.site.span, self.store.name(declared.object_ident).clone());
        for (used, own) in used_parameters.iter().zip(own_parameters) {
            let intro = format!("The abbreviation {name} is used with the parameter");
            self.unify_worded(env, span, (*used, *own), (&intro, "which is incompatible with the constraint"))?;
        }
        let intro = format!("The abbreviation {name} expands to type");
        self.unify_worded(env, span, (own, used), (&intro, "but is used with type"))
    }

    fn generalize_class(&mut self, env: &Environment, declared: &Declared) -> CheckResult<()> {
        let (span, name) = (declared.site.span, self.store.name(declared.object_ident).clone());
        self.collapse_conjunctions(env, span, &declared.parameters)?;
        let own = [declared.parameters.clone(), declared.class_type.types(), vec![declared.constructor]].concat();
        for ty in [own.clone(), declared.object_type.types(), declared.open_type.types()].concat() {
            self.generalize(ty);
        }
        if let Some(weak) = own.iter().find(|ty| !self.nongeneric_variables(env, **ty).is_empty())
            && !self.mentions_unknown_type(&own)
        {
            let text = self.type_text(env, *weak);
            let message = format!("The type of the class {name} contains variables that cannot be generalized: {text}");
            return Err(Diagnostic::error(span, message));
        }
        let signature = declared.class_type.signature();
        let bound = [&declared.parameters[..], &[signature.self_row]].concat();
        let public: Vec<_> = signature.methods.iter().filter(|(_, method)| method.private.is_none()).collect();
        let types: Vec<Type> = public.iter().map(|(_, method)| method.method_type).collect();
        let Some((variable, holder)) = self.unbound_variable(&bound, &types) else { return Ok(()) };
        let method = public.iter().find(|(_, method)| method.method_type == holder).map_or(&name, |(name, _)| name);
        let explanation = self.describe_unbound_variable(env, variable, holder);
        let message = format!("Some type variables are unbound in {name}.\nIn the method {method} : {explanation}");
        Err(Diagnostic::error(span, message))
    }

    /// A class has no way to say `` `A of t & u `` of its parameters, so such conjuncts must be equal.
    fn collapse_conjunctions(&mut self, env: &Environment, span: Span, parameters: &[Type]) -> CheckResult<()> {
        for node in self.store.reachable(parameters) {
            for (_, field) in self.store.row_of(node).map(|row| row.fields).unwrap_or_default() {
                for pair in field.types().windows(2) {
                    let wording =
                        ("The type of this class has a conjunctive type. Type", "is not compatible with type");
                    self.unify_worded(env, span, (pair[0], pair[1]), wording)?;
                }
            }
        }
        Ok(())
    }

    /// `(self :> c)` is sound if every heir of `c` is a subtype of it.
    fn check_self_coercion(&mut self, env: &Environment, declared: &Declared) -> CheckResult<()> {
        let Some(span) = declared.self_coercion else { return Ok(()) };
        let instance = self.instance_declaration(&declared.open_type);
        let Some(heir) = instance.manifest else { return Ok(()) };
        let target = self.new_constructor(declared.object_ident, &instance.parameters);
        self.subtype(env, heir, target)
            .and_then(|constraints| self.enforce_subtype(env, constraints))
            .map_err(|mismatch| self.mismatch_error(env, span, &mismatch, "Type", "is not a subtype of"))?;
        let heir = self.expand_head(env, heir);
        if self.store.is_open_object(heir) {
            return Ok(());
        }
        let message = "The type of self cannot be coerced to the type of the current class: \
                       some occurrences are contravariant";
        Err(Diagnostic::error(span, message))
    }
}
