//! Writing out what the checker inferred, with names that hold where the text will stand.

mod classes;
mod signatures;

use super::Emitter;
use super::site::Target;
use crate::eval::instance::FrameId;
use crate::syntax::ast::{self, ArgumentLabel, CoreType, CoreTypeKind, LongName, Name, NodeId, Reference, Span, Word};
use crate::types::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub use signatures::{ADD_NOTHING, Nesting, module_item, module_type_alias, signature_item, signature_of};

/// A type that shares its parts can be exponentially larger written out.
const NODE_LIMIT: u32 = 20_000;

pub type NameOf<'a, 'p> = &'a mut dyn FnMut(&mut Emitter<'p>, &Target) -> Option<LongName>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// For declarations: all of the type, or nothing.
    Exact,
    /// For annotations: `_` stands for variables, and for what has no name.
    Outline,
    /// Like `Outline`, but a variable has one name throughout the file.
    Linked,
}

pub struct Writer<'a, 'p> {
    pub emitter: &'a mut Emitter<'p>,
    environment: Environment,
    frame: FrameId,
    precision: Precision,
    name_of: NameOf<'a, 'p>,
    variables: FxHashMap<Type, Name>,
    /// Objects and variants that occur inside themselves, or twice with one row variable.
    shared: FxHashSet<Type>,
    /// What the signature being written binds.
    bound: FxHashSet<Ident>,
    nesting: Vec<Nesting>,
    budget: u32,
    /// A hidden module is being described: equations that may not hold or have no name where the text stands are left out.
    pub forgets_reexports: bool,
}

pub fn reference(name: LongName) -> Reference {
    Reference::new(NodeId::NONE, Span::NONE, name)
}

pub fn binder(name: impl Into<Name>) -> ast::Binder {
    ast::Binder::new(NodeId::NONE, Span::NONE, name.into())
}

pub fn word(name: impl Into<Name>) -> Word {
    Word { span: Span::NONE, name: name.into() }
}

/// The attribute that turns off every warning.
pub fn silence() -> ast::Attribute {
    warning_attribute(b"-a")
}

/// Leaves only the warning about partial matches as it is around the code.
pub fn silence_but_for_matches() -> ast::Attribute {
    warning_attribute(b"-1..7-9..999")
}

fn warning_attribute(setting: &[u8]) -> ast::Attribute {
    let all = ast::Expression::generated(ast::ExpressionKind::Constant(ast::Constant::String(setting.into(), None)));
    let kind = ast::StructureItemKind::Expression(all, Vec::new());
    let payload =
        ast::Payload::Structure(vec![Rc::new(ast::StructureItem { id: NodeId::NONE, span: Span::NONE, kind })]);
    ast::Attribute { span: Span::NONE, name: word("ocaml.warning"), payload }
}

pub fn any_type() -> Rc<CoreType> {
    CoreType::generated(CoreTypeKind::Any)
}

pub fn named_type(name: LongName, arguments: Vec<Rc<CoreType>>) -> Rc<CoreType> {
    CoreType::generated(CoreTypeKind::Constructor(reference(name), arguments))
}

/// What code of this type is at run time.
pub fn suspension_type(result: Rc<CoreType>) -> Rc<CoreType> {
    let unit = named_type(LongName::Simple("unit".into()), Vec::new());
    CoreType::generated(CoreTypeKind::Arrow(ArgumentLabel::Positional, unit, result))
}

impl<'a, 'p> Writer<'a, 'p> {
    pub fn new(
        emitter: &'a mut Emitter<'p>,
        (environment, frame): (&Environment, FrameId),
        precision: Precision,
        name_of: NameOf<'a, 'p>,
    ) -> Self {
        let (environment, (variables, shared, bound, nesting)) = (environment.clone(), Default::default());
        Writer {
            emitter,
            environment,
            frame,
            precision,
            name_of,
            variables,
            shared,
            bound,
            nesting,
            budget: NODE_LIMIT,
            forgets_reexports: false,
        }
    }

    fn checker(&mut self) -> &mut Checker {
        &mut self.emitter.program.checker
    }

    fn store(&self) -> &Store {
        &self.emitter.program.checker.store
    }

    pub fn name(&mut self, namespace: Namespace, path: &Path) -> Option<LongName> {
        match path {
            _ if path.find_ident(&|ident| self.bound.contains(&ident)).is_none() => {
                (self.name_of)(self.emitter, &Target::new(&self.environment, self.frame, namespace, path.clone()))
            }
            Path::Ident(ident) => Some(LongName::Simple(self.store().name(*ident).clone())),
            Path::Dot(module, name) => Some(self.name(Namespace::Module, module)?.dot(name.clone())),
            Path::Apply(functor, argument) => {
                let functor = self.name(Namespace::Module, functor)?;
                Some(LongName::Apply(functor.into(), self.name(Namespace::Module, argument)?.into()))
            }
        }
    }

    /// A whole type, whose variables are its own.
    pub fn scheme(&mut self, ty: Type) -> Option<Rc<CoreType>> {
        self.begin(&[ty]);
        self.core_type(ty)
    }

    /// Starts on types that share their variables.
    fn begin(&mut self, types: &[Type]) {
        fn visit(store: &Store, ty: Type, active: &mut FxHashMap<Type, bool>, shared: &mut FxHashSet<Type>) {
            let (ty, key) = (store.repr(ty), store.proxy(ty));
            let is_open = store.row_of(ty).is_some_and(|row| !row.is_static()) || store.is_open_object(ty);
            match active.get(&key) {
                Some(is_active) if *is_active || is_open => drop(shared.insert(key)),
                Some(_) => {}
                None => {
                    active.insert(key, true);
                    let children = match store.kind(ty) {
                        TypeKind::Variant(row) => {
                            store.row(row).fields.iter().flat_map(|(_, field)| field.types().to_vec()).collect()
                        }
                        TypeKind::Object(..) => {
                            store.flatten_fields(ty).0.iter().map(|field| field.method_type).collect()
                        }
                        TypeKind::Poly(body, variables) => {
                            shared.extend(variables.iter().map(|variable| store.repr(*variable)));
                            vec![*body]
                        }
                        _ => store.children(ty),
                    };
                    children.into_iter().for_each(|child| visit(store, child, active, shared));
                    active.insert(key, false);
                }
            }
        }
        let (mut active, mut shared) = Default::default();
        types.iter().for_each(|ty| visit(self.store(), *ty, &mut active, &mut shared));
        (self.shared, self.budget) = (shared, NODE_LIMIT);
        self.variables.clear();
    }

    fn variable_name(&mut self, ty: Type) -> Name {
        let count = self.variables.len();
        let names = &mut self.emitter.type_variables;
        let fresh = || match (self.precision, u8::try_from(count)) {
            (Precision::Exact, Ok(letter @ 0..26)) => char::from(b'a' + letter).to_string().into(),
            (Precision::Exact, _) => format!("a{count}").into(),
            _ => {
                let count = names.len() + 1;
                names.entry(ty).or_insert_with(|| format!("maco{count}").into()).clone()
            }
        };
        self.variables.entry(ty).or_insert_with(fresh).clone()
    }

    fn core_types(&mut self, types: &[Type]) -> Option<Vec<Rc<CoreType>>> {
        types.iter().map(|ty| self.core_type(*ty)).collect()
    }

    fn core_type(&mut self, ty: Type) -> Option<Rc<CoreType>> {
        let written = self.budget.checked_sub(1).and_then(|budget| {
            self.budget = budget;
            self.aliased(self.store().repr(ty))
        });
        written.or_else(|| (self.precision != Precision::Exact).then(any_type))
    }

    fn aliased(&mut self, ty: Type) -> Option<Rc<CoreType>> {
        let key = self.store().proxy(ty);
        if self.store().is_variable(ty) || self.store().is_universal(ty) {
            let is_named = self.precision != Precision::Outline || self.store().is_universal(ty);
            return is_named.then(|| CoreType::generated(CoreTypeKind::Variable(self.variable_name(ty))));
        }
        if !self.shared.contains(&key) {
            return self.structure(ty);
        }
        if let Some(name) = self.variables.get(&key) {
            return Some(CoreType::generated(CoreTypeKind::Variable(name.clone())));
        }
        if self.precision == Precision::Outline && !self.store().is_universal(key) {
            return None;
        }
        let name = self.variable_name(key);
        Some(CoreType::generated(CoreTypeKind::Alias(self.structure(ty)?, word(name))))
    }

    fn structure(&mut self, ty: Type) -> Option<Rc<CoreType>> {
        Some(CoreType::generated(match self.store().kind(ty).clone() {
            TypeKind::Arrow(label, parameter, result, _) => {
                let parameter = self.parameter(&label, parameter)?;
                CoreTypeKind::Arrow(label, parameter, self.core_type(result)?)
            }
            TypeKind::Tuple(elements) => CoreTypeKind::Tuple(self.core_types(&elements)?),
            TypeKind::Constructor(path, arguments) => return self.constructor(ty, &path, &arguments),
            TypeKind::Poly(body, variables) => {
                let body = self.core_type(body)?;
                let name = |variable: &Type| self.variables.get(&self.store().repr(*variable)).cloned().map(word);
                let variables: Vec<_> = variables.iter().filter_map(name).collect();
                if variables.is_empty() {
                    return Some(body);
                }
                CoreTypeKind::Poly(variables, body)
            }
            TypeKind::Object(..) => {
                let (methods, rest) = self.store().flatten_fields(ty);
                let public =
                    methods.into_iter().filter(|method| self.store().field_kind(method.kind) == FieldKind::Public);
                let public: Vec<_> = public.collect();
                let field = |method: ObjectField| {
                    Some(ast::ObjectField::Method(word(method.name), self.core_type(method.method_type)?, Vec::new()))
                };
                let fields = public.into_iter().map(field).collect::<Option<_>>()?;
                CoreTypeKind::Object { fields, open: !matches!(self.store().kind(rest), TypeKind::Nil) }
            }
            TypeKind::Variant(row) => self.variant(&self.store().row(&row))?,
            TypeKind::Package(package) => {
                let name = self.name(Namespace::ModuleType, &package.path)?;
                let constraint =
                    |(name, ty): &(Name, Type)| Some((reference(LongName::from_dotted(name)), self.core_type(*ty)?));
                CoreTypeKind::Package(
                    reference(name),
                    package.constraints.iter().map(constraint).collect::<Option<_>>()?,
                )
            }
            _ => return None,
        }))
    }

    /// An optional parameter is written without its `option`.
    fn parameter(&mut self, label: &ArgumentLabel, ty: Type) -> Option<Rc<CoreType>> {
        match (label, self.store().arguments_of(ty, predefined::OPTION)) {
            (ArgumentLabel::Optional(_), Some([inner])) => self.core_type(*inner),
            _ => self.core_type(ty),
        }
    }

    fn constructor(&mut self, ty: Type, path: &Path, arguments: &[Type]) -> Option<Rc<CoreType>> {
        if path.is(predefined::EXPR) || path.is(predefined::BOX) {
            return Some(suspension_type(self.core_type(*arguments.first()?)?));
        }
        let is_nameable = !self.store().is_inline_record_path(path) && !self.emitter.is_in_maco(path);
        if let Some(name) = is_nameable.then(|| self.name(Namespace::Type, path)).flatten() {
            let mut arguments = self.core_types(arguments)?;
            if arguments.iter().all(|argument| matches!(argument.kind, CoreTypeKind::Any)) {
                arguments.truncate(1);
            }
            return Some(named_type(name, arguments));
        }
        let environment = self.environment.clone();
        let expanded = self.checker().try_expand_once(&environment, ty)?;
        self.core_type(expanded)
    }

    fn variant(&mut self, row: &Row) -> Option<CoreTypeKind> {
        let (mut fields, mut present) = (Vec::new(), Vec::new());
        for (name, field) in &row.fields {
            let constant = match field {
                RowField::Absent => continue,
                RowField::Either { constant, .. } => *constant,
                RowField::Present(argument) => {
                    present.push(name.clone());
                    argument.is_none()
                }
            };
            let arguments = self.core_types(field.types())?;
            fields.push(ast::RowField::Tag { name: word(name.clone()), constant, arguments, attributes: Vec::new() });
        }
        let required = (present.len() < fields.len()).then_some(present);
        (!fields.is_empty() || !row.closed).then_some(CoreTypeKind::Variant { fields, closed: row.closed, required })
    }
}
