//! The structure of a type, and the code that builds its values and takes them apart.

use super::*;
use crate::syntax::ast::{self, Pattern, PatternKind};
use crate::types::{ConstructorDescription, LabelDescription, RowField, TypeDeclaration, TypeDefinition, predefined};

/// These two are in the order of the constructors of `Maco.Shape.view`.
const SCALARS: [Ident; 10] = {
    use predefined::*;
    [UNIT, BOOL, CHAR, INT, INT32, INT64, NATIVEINT, FLOAT, STRING, BYTES]
};
const CONTAINERS: [Ident; 4] = [predefined::OPTION, predefined::LIST, predefined::ARRAY, predefined::LAZY];
/// `ref` comes after the predefined ones.
pub(super) const CONTAINER_COUNT: u8 = CONTAINERS.len() as u8 + 1;

/// Abbreviations may go round in a circle under `-rectypes`.
const ABBREVIATION_LIMIT: usize = 10_000;

pub(super) enum View {
    Scalar(usize),
    Container(usize, Shape),
    Data(DataKind, Vec<Case>),
}

#[derive(Clone, Copy)]
pub(super) enum DataKind {
    Tuple,
    Record,
    Variant,
}

pub(super) struct Case {
    pub name: Name,
    pub kind: CaseKind,
    pub fields: Vec<Field>,
    /// That of the whole type, with the attributes of the constructor.
    pub shape: Shape,
    is_private: bool,
}

pub(super) enum CaseKind {
    /// The only case of a tuple or record.
    Product,
    Constructor(Rc<ConstructorDescription>),
    Tag,
}

pub(super) struct Field {
    pub label: Option<Rc<LabelDescription>>,
    pub shape: Shape,
}

pub(super) struct Arm {
    pub case: Rc<Case>,
    /// For each subject, a variable for each field.
    pub variables: Vec<Vec<Code>>,
    pub body: Code,
}

impl Shape {
    fn member(&self, ty: Type, site: &Site, owner: &Path) -> Shape {
        Shape { member: Some(Rc::new((site.clone(), owner.clone()))), ..self.with_type(ty) }.written_at(site.span)
    }

    /// Whether no field or constructor lies between `[%shape: t]` and this part.
    fn is_inline_root(&self) -> bool {
        self.span == self.site.span && self.foreign_span.is_none()
    }

    fn unnamed_fields(&self, types: &[Type]) -> Vec<Field> {
        types.iter().map(|ty| Field { label: None, shape: self.with_type(*ty) }).collect()
    }

    fn case(&self, name: Name, kind: CaseKind, fields: Vec<Field>, is_private: bool) -> Case {
        Case { name, kind, fields, shape: self.with_type(self.ty), is_private }
    }
}

impl Program {
    fn undescribable(&mut self, shape: &Shape, what: &str) -> Diagnostic {
        let error =
            shape.error(format!("Nothing can be derived from the type {}, since it is {what}", self.shape_text(shape)));
        let Some(group) = shape.groups.last().filter(|_| !shape.is_inline_root()) else { return error };
        let deriver = &group.deriver.site.name;
        let by_attribute = format!("give the field or constructor a function with [@{deriver} ...].");
        match self.checker.store.kind(shape.ty) {
            TypeKind::Constructor(path, _) if shape.parameters.iter().any(|parameter| path.is(parameter.ident)) => error.hint(
                format!("The function that is passed for a parameter is that of the deriver in [@@derive], so {deriver} has none."),
            ),
            TypeKind::Constructor(path, _) if self.checker.is_standard_unit(path.head()) => error.hint(format!(
                "Abbreviate the type as `type name = ...` and define {deriver}_name after that, or {by_attribute}"
            )),
            TypeKind::Constructor(path, _) if !path.as_ident().is_some_and(predefined::is_predefined) => {
                let own = crate::syntax::derived_name(deriver, self.checker.store.last_name(path));
                let (wanted, arguments) = (group.function_type, self.checker.store.children(shape.ty));
                let wanted = self.checker.derived_type(wanted, &arguments, shape.ty);
                let wanted = self.checker.type_text(shape.env(), wanted);
                error.hint(format!("Define {own} : {wanted} beside the type, or {by_attribute}"))
            }
            _ => error.hint(format!("You can {by_attribute}")),
        }
    }

    pub(super) fn declaration_of(
        &mut self,
        shape: &Shape,
        path: &Path,
    ) -> Result<Option<Rc<TypeDeclaration>>, Diagnostic> {
        match self.checker.find_type(shape.env(), path) {
            Some(found) if !self.checker.are_unconstrained(&found.parameters) => {
                Err(self.undescribable(shape, "declared with a constraint on its parameters"))
            }
            found => Ok(found),
        }
    }

    /// One step of expansion. A definition that repeats another is read as it is written if it is being derived from.
    pub(super) fn expanded_shape(&mut self, shape: &Shape, declaration: &TypeDeclaration) -> Option<Shape> {
        let manifest = self.checker.store.public_manifest(declaration);
        let manifest = manifest.filter(|_| declaration.is_abstract() || !shape.is_being_defined)?;
        let arguments = self.checker.store.children(shape.ty);
        let ty = self.checker.substitute_parameters(&declaration.parameters, &arguments, manifest);
        let expanded = shape.with_type(ty);
        Some(if shape.is_being_defined { expanded.written_at(declaration.site.span) } else { expanded })
    }

    pub(super) fn container_number(&mut self, shape: &Shape, path: &Path) -> Option<usize> {
        match path {
            Path::Dot(module, name) if name == "ref" && self.checker.is_standard_module(shape.env(), module) => {
                Some(CONTAINERS.len())
            }
            _ => CONTAINERS.iter().position(|each| path.is(*each)),
        }
    }

    /// A path that is local to a file or a functor means the same only in the same frame.
    pub(super) fn is_same_shape(&mut self, first: &Shape, second: &Shape) -> bool {
        let store = &self.checker.store;
        let is_local = |ident: Ident| !store.is_unit(ident) && !predefined::is_predefined(ident);
        let is_closed = |shape: &Shape| {
            store.reachable(&[shape.ty]).into_iter().all(|node| match store.kind(node) {
                TypeKind::Constructor(path, _) => path.find_ident(&is_local).is_none(),
                kind => !matches!(kind, TypeKind::Variable(_)),
            })
        };
        let env = if is_closed(first) { second.env() } else { first.env() };
        (is_closed(first) || is_closed(second) || first.mark == second.mark)
            && self.checker.is_equal(env, false, &[first.ty], &[second.ty])
    }

    pub(super) fn view(&mut self, shape: &Shape) -> Result<View, Diagnostic> {
        let mut shape = shape.clone();
        for _ in 0..ABBREVIATION_LIMIT {
            let TypeKind::Constructor(path, arguments) = self.checker.store.kind(shape.ty).clone() else {
                return self.structural_view(&shape);
            };
            if let Some(number) = SCALARS.iter().position(|each| path.is(*each)) {
                return Ok(View::Scalar(number));
            }
            if let Some(number) = self.container_number(&shape, &path) {
                return Ok(View::Container(number, shape.with_type(arguments[0])));
            }
            let Some(declaration) = self.declaration_of(&shape, &path)? else {
                let is_parameter = shape.parameters.iter().any(|parameter| path.is(parameter.ident));
                return Err(self.undescribable(&shape, if is_parameter { "a type parameter" } else { "abstract" }));
            };
            match self.expanded_shape(&shape, &declaration) {
                Some(expanded) => shape = expanded,
                None => return self.declared_view(&shape, &path, &declaration),
            }
        }
        Err(self.undescribable(&shape, "an abbreviation of itself"))
    }

    fn structural_view(&mut self, shape: &Shape) -> Result<View, Diagnostic> {
        let store = &self.checker.store;
        let what = match store.kind(shape.ty) {
            TypeKind::Tuple(_) | TypeKind::Variant(_)
                if store.reachable(&store.children(shape.ty)).contains(&store.repr(shape.ty)) =>
            {
                "recursive and has no name"
            }
            TypeKind::Tuple(types) => {
                let only = shape.case(Name::default(), CaseKind::Product, shape.unnamed_fields(types), false);
                return Ok(View::Data(DataKind::Tuple, vec![only]));
            }
            TypeKind::Variant(row) if store.row(row).is_static() && !store.has_constructor_row(shape.ty) => {
                let mut tags = store.row(row).fields;
                tags.retain(|(_, field)| matches!(field, RowField::Present(_)));
                tags.sort_by(|left, right| left.0.cmp(&right.0));
                let case = |(tag, field): (Name, RowField)| {
                    let types = match field.types().first().map(|ty| store.kind(*ty)) {
                        Some(TypeKind::Tuple(types)) => types,
                        _ => field.types(),
                    };
                    shape.case(tag, CaseKind::Tag, shape.unnamed_fields(types), false)
                };
                return Ok(View::Data(DataKind::Variant, tags.into_iter().map(case).collect()));
            }
            TypeKind::Variant(_) => "an open polymorphic variant",
            TypeKind::Arrow(..) => "a function type",
            TypeKind::Object(..) => "an object type",
            TypeKind::Package(_) => "a module type",
            TypeKind::Poly(..) => "polymorphic",
            _ if self.checker.is_unknown_type(shape.ty) => "made by a ppx, or in a module that cannot be found",
            _ => "a type variable",
        };
        Err(self.undescribable(shape, what))
    }

    fn declared_view(&mut self, shape: &Shape, path: &Path, declaration: &TypeDeclaration) -> Result<View, Diagnostic> {
        match &declaration.definition {
            TypeDefinition::Abstract if declaration.manifest.is_some() => {
                Err(self.undescribable(shape, "a private abbreviation"))
            }
            TypeDefinition::Abstract => Err(self.undescribable(shape, "abstract")),
            TypeDefinition::Open => Err(self.undescribable(shape, "extensible")),
            TypeDefinition::Record(_) => {
                let fields = self.record_fields(shape, shape.ty, path);
                Ok(View::Data(
                    DataKind::Record,
                    vec![shape.case(Name::default(), CaseKind::Product, fields, declaration.private)],
                ))
            }
            TypeDefinition::Variant(_) => {
                let constructors = self.checker.constructors_of_type(shape.env(), path);
                let cases: Result<_, _> =
                    constructors.iter().map(|each| self.constructor_case(shape, path, each)).collect();
                Ok(View::Data(DataKind::Variant, cases?))
            }
        }
    }

    /// `part` belongs to a declaration whose own type is `declared`, and that is used as `used`.
    fn part_type(&mut self, declared: Type, used: Type, part: Type) -> Type {
        let store = &self.checker.store;
        match store.children(declared) {
            parameters if parameters.is_empty() => part,
            parameters => self.checker.substitute_parameters(&parameters, &store.children(used), part),
        }
    }

    /// `record` is the type of the shape, or an inline record in it.
    fn record_fields(&mut self, shape: &Shape, record: Type, owner: &Path) -> Vec<Field> {
        let TypeKind::Constructor(path, _) = self.checker.store.kind(record).clone() else { return Vec::new() };
        let labels = self.checker.labels_of_type(shape.env(), &path);
        let field = |label: &Rc<LabelDescription>| {
            let ty = self.part_type(label.result, record, label.field_type);
            Field { label: Some(label.clone()), shape: shape.member(ty, &label.site, owner) }
        };
        labels.iter().map(field).collect()
    }

    fn constructor_case(
        &mut self,
        shape: &Shape,
        path: &Path,
        constructor: &Rc<ConstructorDescription>,
    ) -> Result<Case, Diagnostic> {
        let own = shape.member(shape.ty, &constructor.site, path);
        if constructor.generalized {
            return Err(self.undescribable(&own, &format!("a GADT: {} has a result type", constructor.name)));
        }
        let types: Vec<Type> =
            constructor.arguments.iter().map(|ty| self.part_type(constructor.result, shape.ty, *ty)).collect();
        let fields = match types[..] {
            [record] if constructor.inline_record.is_some() => self.record_fields(shape, record, path),
            [only] => vec![Field { label: None, shape: shape.member(only, &constructor.site, path) }],
            _ => own.unnamed_fields(&types),
        };
        let kind = CaseKind::Constructor(constructor.clone());
        Ok(Case { name: constructor.name.clone(), kind, fields, shape: own, is_private: constructor.private })
    }

    fn labelled<T>(&mut self, case: &Case, parts: &[Rc<T>]) -> Option<Vec<(Reference, Rc<T>)>> {
        let pair = |(field, part): (&Field, &Rc<T>)| {
            let label = field.label.as_ref()?;
            Some((self.resolved_name(&case.shape, &label.name, Resolved::Field(label.clone())), part.clone()))
        };
        case.fields.iter().zip(parts).map(pair).collect()
    }

    fn constructor_name(&mut self, case: &Case, constructor: &Rc<ConstructorDescription>) -> Reference {
        self.resolved_name(&case.shape, &case.name, Resolved::Constructor(constructor.clone()))
    }

    pub(super) fn build_case(&mut self, case: &Case, arguments: &[Code]) -> Result<Code, Diagnostic> {
        if case.is_private {
            let text = self.shape_text(&case.shape);
            return Err(case.shape.error(format!("This deriver builds values, but the type {text} is private")));
        }
        let parts: Vec<_> = arguments.iter().map(|each| each.tree.clone()).collect();
        let content = match (self.labelled(case, &parts), &parts[..]) {
            (_, []) => None,
            (Some(fields), _) => Some(Expression::generated(ExpressionKind::Record(fields, None))),
            (None, [only]) => Some(only.clone()),
            (None, _) => Some(Expression::generated(ExpressionKind::Tuple(parts))),
        };
        let kind = match &case.kind {
            CaseKind::Product => content.map_or(ExpressionKind::Unreachable, |content| content.kind.clone()),
            CaseKind::Constructor(constructor) => {
                ExpressionKind::Construct(self.constructor_name(case, constructor), content)
            }
            CaseKind::Tag => ExpressionKind::Variant(case.name.clone(), content),
        };
        Ok(sized(kind, arguments))
    }

    /// With no variables, it matches whatever the fields are.
    fn case_pattern(&mut self, case: &Case, variables: &[Code]) -> Rc<Pattern> {
        let binders = variables.iter().filter_map(|variable| build::binder_of(&variable.tree));
        let parts: Vec<_> = binders.map(|binder| Pattern::generated(PatternKind::Variable(binder))).collect();
        let content = match (self.labelled(case, &parts), &parts[..]) {
            (_, []) => (!case.fields.is_empty()).then(|| Pattern::generated(PatternKind::Any)),
            (Some(fields), _) => Some(Pattern::generated(PatternKind::Record { fields, open: false })),
            (None, [only]) => Some(only.clone()),
            (None, _) => Some(Pattern::generated(PatternKind::Tuple(parts))),
        };
        match &case.kind {
            CaseKind::Product => content.unwrap_or_else(|| Pattern::generated(PatternKind::Any)),
            CaseKind::Constructor(constructor) => Pattern::generated(PatternKind::Construct(
                self.constructor_name(case, constructor),
                Vec::new(),
                content,
            )),
            CaseKind::Tag => Pattern::generated(PatternKind::Variant(case.name.clone(), content)),
        }
    }

    /// One `match` on all the subjects. Each arm is for the values that all have its case.
    pub(super) fn match_cases(&mut self, subjects: &[Code], arms: &[Arm], otherwise: Option<&Code>) -> Code {
        let any = |body| ast::Case { pattern: Pattern::generated(PatternKind::Any), guard: None, body };
        let mut cases = Vec::new();
        for Arm { case, variables, body } in arms {
            let mut patterns: Vec<_> = variables.iter().map(|each| self.case_pattern(case, each)).collect();
            let pattern =
                if patterns.len() == 1 { patterns.remove(0) } else { Pattern::generated(PatternKind::Tuple(patterns)) };
            cases.push(ast::Case { pattern, guard: None, body: body.tree.clone() });
        }
        cases.extend(otherwise.map(|code| any(code.tree.clone())));
        if cases.is_empty() {
            cases.push(any(Expression::generated(ExpressionKind::Unreachable)));
        }
        let subject = match subjects {
            [only] => only.tree.clone(),
            _ => Expression::generated(ExpressionKind::Tuple(subjects.iter().map(|each| each.tree.clone()).collect())),
        };
        let variables = arms.iter().flat_map(|arm| arm.variables.iter().flatten());
        let parts = subjects.iter().chain(arms.iter().map(|arm| &arm.body)).chain(otherwise).chain(variables);
        sized(ExpressionKind::Match(subject, cases), parts)
    }
}
