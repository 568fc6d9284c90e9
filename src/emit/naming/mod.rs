//! Makes a code value into a tree that means the same when it is printed at a site and typed again.
//!
//! One walk spells the free names and notes which binders are in the way; a second gives the binders their names.
//! Between the two, the mark of a binder and of its uses is its index in the scope, plus one.

mod annotations;
mod finish;
mod foreign;
mod references;
mod scope;
mod warnings;

use super::Emitter;
use super::site::Site;
use super::spelling::Spelled;
use super::suspension;
use super::written::{Precision, any_type, suspension_type};
use crate::code::binder_key;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, VisitMut, walk_mut};
use crate::types::{Environment, Ident, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use scope::Scope;
use std::rc::Rc;

pub struct Named {
    pub tree: Rc<Expression>,
    /// The compiler might warn about the code.
    pub may_warn: bool,
    /// The splice's own text has a match that may be partial, and the macros' code has none.
    pub checks_matches: bool,
    /// If the code matches on a GADT or erases a type: the site's variables that it uses, and whose types are not
    /// fully known.
    pub refined: Option<Vec<(Name, Type)>>,
    /// If a declaration has `Obj.t` for a type of the macro's own: the error to give where coercions cannot mend that.
    pub erased_type: Option<Diagnostic>,
}

/// Which of the site's variables get their types written out, and how.
pub struct Pins {
    pub precision: Precision,
    /// Besides those whose type is sealed, those whose type has one of these variables.
    pub variables: FxHashSet<Type>,
    pub are_all: bool,
}

/// `span` is where errors go.
pub fn name(
    emitter: &mut Emitter,
    site: &Site,
    span: Span,
    pins: Option<&Pins>,
    code: &Rc<Expression>,
) -> Result<Named, Diagnostic> {
    let mut namer = Namer {
        emitter,
        site,
        span,
        pins,
        scope: Scope::default(),
        spelled: FxHashMap::default(),
        covers: Vec::new(),
        opened: FxHashSet::default(),
        type_variables: Vec::new(),
        fixes_names: false,
        binds_again: false,
        module_depth: 0,
        unknown_names: 0,
        may_warn: false,
        has_own_match: false,
        has_generated_match: false,
        defines_types: false,
        refines: false,
        variables: Vec::new(),
        erased_type: None,
        failure: None,
    };
    let mut tree = code.clone();
    namer.expression(&mut tree);
    finish::finish(&namer.scope.final_names(), &mut tree);
    let (may_warn, refined) = (namer.may_warn, namer.refines.then_some(namer.variables));
    let checks_matches = namer.has_own_match && !namer.has_generated_match && refined.is_none();
    namer.failure.map_or(Ok(Named { tree, may_warn, checks_matches, refined, erased_type: namer.erased_type }), Err)
}

struct Namer<'a, 'p> {
    emitter: &'a mut Emitter<'p>,
    site: &'a Site,
    span: Span,
    pins: Option<&'a Pins>,
    scope: Scope,
    spelled: FxHashMap<(NodeId, Mark), Spelled>,
    /// Each `open`, `include` and `inherit` in force: how many binders came before it, and the scope of its quote.
    covers: Vec<(usize, Option<Environment>)>,
    /// Opened structures that have been given a name.
    opened: FxHashSet<Ident>,
    /// The type variables that the annotation binds, with their new names.
    type_variables: Vec<(Name, Name)>,
    /// The binders met now name members of a module or an object.
    fixes_names: bool,
    /// In the second half of an or-pattern.
    binds_again: bool,
    /// How many modules and objects of the code are around.
    module_depth: u32,
    unknown_names: u32,
    may_warn: bool,
    /// Whether a match that may be partial was written in the splice, and whether one was written elsewhere.
    has_own_match: bool,
    has_generated_match: bool,
    /// In a declaration or a signature, where `_` cannot stand for a type.
    defines_types: bool,
    refines: bool,
    variables: Vec<(Name, Type)>,
    erased_type: Option<Diagnostic>,
    failure: Option<Diagnostic>,
}

fn constrain(node: &mut Rc<Expression>, annotation: Rc<CoreType>) {
    *node = Expression::generated(ExpressionKind::Constraint(node.clone(), annotation));
}

impl Namer<'_, '_> {
    fn scoped(&mut self, fixes_names: bool, work: impl FnOnce(&mut Self)) {
        let (depth, covers) = (self.scope.depth(), self.covers.len());
        let outer = std::mem::replace(&mut self.fixes_names, fixes_names);
        self.module_depth += u32::from(fixes_names);
        work(self);
        self.module_depth -= u32::from(fixes_names);
        self.fixes_names = outer;
        self.scope.close(depth);
        self.covers.truncate(covers);
    }

    fn defining_types(&mut self, defines_types: bool, work: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.defines_types, defines_types);
        work(self);
        self.defines_types = outer;
    }

    /// From here to the end of the scope, names that no binder shows may be bound.
    fn cover(&mut self, span: Span) {
        self.covers.push((self.scope.binders.len(), self.emitter.program.quote_environment(span)));
    }

    /// Whether an `open` has no use once the names that came through it are qualified.
    fn is_open_of_free_module(&self, module: &ModuleExpression) -> bool {
        matches!(&module.kind, ModuleExpressionKind::Path(name) if self.is_free(name))
    }

    /// Visits the parts of a node in the order in which their scopes begin.
    fn parts(&mut self, node: &mut Rc<Expression>) {
        let span = node.span;
        let mut replacement = None;
        match &mut Rc::make_mut(node).kind {
            ExpressionKind::Function(Function { parameters, body }) => {
                for parameter in parameters {
                    match parameter {
                        Parameter::Type(name) => self.binder(name, Namespace::Type),
                        Parameter::Value { default, pattern, .. } => {
                            default.iter_mut().for_each(|default| self.expression(default));
                            self.pattern(pattern);
                        }
                    }
                }
                match body {
                    FunctionBody::Expression(body) => self.expression(body),
                    FunctionBody::Cases(cases) => cases.iter_mut().for_each(|case| self.case(case)),
                }
            }
            ExpressionKind::For { index, from, to, body, .. } => {
                self.expression(from);
                self.expression(to);
                self.pattern(index);
                self.expression(body);
            }
            ExpressionKind::LetOperator(operators, body) => {
                for each in operators.iter_mut() {
                    self.reference(&mut each.operator, Namespace::Value);
                    self.expression(&mut each.value);
                }
                operators.iter_mut().for_each(|each| self.pattern(&mut each.pattern));
                self.expression(body);
            }
            ExpressionKind::LetModule(binding, body) => {
                let binding = Rc::make_mut(binding);
                if binding.name.id == binding.value.id {
                    self.opened.extend(self.emitter.program.checker.resolution.binders.get(&binding.name.id));
                }
                self.module_expression(&mut binding.value);
                self.binder(&mut binding.name, Namespace::Module);
                self.expression(body);
            }
            ExpressionKind::Open(opened, body) if self.is_open_of_free_module(&opened.module) => {
                let unknown_names = self.unknown_names;
                self.expression(body);
                if self.unknown_names == unknown_names {
                    replacement = Some(body.clone());
                } else {
                    self.module_expression(&mut Rc::make_mut(opened).module);
                }
            }
            ExpressionKind::Open(opened, body) => {
                self.may_warn = true;
                self.module_expression(&mut Rc::make_mut(opened).module);
                self.cover(span);
                self.expression(body);
            }
            ExpressionKind::Object(body) => {
                self.scoped(true, |this| walk_mut::class_structure(this, Rc::make_mut(body)))
            }
            _ => walk_mut::expression(self, node),
        }
        if let Some(mut body) = replacement {
            if !node.attributes.is_empty() {
                Rc::make_mut(&mut body).attributes.extend(node.attributes.iter().cloned());
            }
            *node = body;
        }
    }

    /// Spells the constructor or the fields of a node, and gives the annotation that it needs to choose them.
    fn members_of(&mut self, node: &mut Rc<Expression>) -> Option<Rc<CoreType>> {
        match &mut Rc::make_mut(node).kind {
            ExpressionKind::Construct(name, _) => self.member(name, Namespace::Constructor, true),
            ExpressionKind::Record(fields, _) => self.fields(fields.iter_mut().map(|(name, _)| name), true),
            ExpressionKind::Field(_, name) => self.member(name, Namespace::Field, false),
            ExpressionKind::SetField(_, name, _) => self.member(name, Namespace::Field, true),
            _ => None,
        }
    }

    /// One qualified field is enough for a record.
    fn fields<'r>(&mut self, mut names: impl Iterator<Item = &'r mut Reference>, builds: bool) -> Option<Rc<CoreType>> {
        let first = names.next()?;
        if self.is_free(first) {
            names.for_each(|name| *name = super::written::reference(LongName::Simple(name.path.last().clone())));
        }
        self.member(first, Namespace::Field, builds)
    }

    fn annotation(&mut self, node: &mut Rc<CoreType>) {
        let depth = self.type_variables.len();
        match &mut Rc::make_mut(node).kind {
            CoreTypeKind::Variable(name) => match self.type_variables.iter().rfind(|(own, _)| own == name) {
                Some((_, renamed)) => *name = renamed.clone(),
                // The variables of a macro's annotations belong to the macro.
                None if self.module_depth == 0 => *node = any_type(),
                None => {}
            },
            CoreTypeKind::Poly(variables, body) => {
                self.type_variables.extend(variables.iter().map(|each| (each.name.clone(), each.name.clone())));
                self.core_type(body);
            }
            CoreTypeKind::Alias(inner, name) if self.module_depth == 0 => {
                if !self.type_variables.iter().any(|(own, renamed)| *own == name.name && own == renamed) {
                    let renamed = self.emitter.fresh_name(&name.name);
                    self.type_variables.push((std::mem::replace(&mut name.name, renamed.clone()), renamed));
                }
                self.core_type(inner);
            }
            CoreTypeKind::Open(module, inner) if self.is_free(module) => {
                self.core_type(inner);
                *node = inner.clone();
            }
            CoreTypeKind::Dependent(..) => *node = any_type(),
            CoreTypeKind::Constructor(name, arguments) => {
                arguments.iter_mut().for_each(|argument| self.core_type(argument));
                let is_code = self.emitter.is_code_type(name);
                if let (true, [result]) = (is_code, &arguments[..]) {
                    *node = suspension_type(result.clone());
                } else if let Err(error) = self.spell(name, Namespace::Type, false) {
                    if !self.defines_types {
                        *node = any_type();
                    } else if let Some(stand_in) = self.stand_in_for(name) {
                        self.erased_type.get_or_insert(error);
                        self.refines = true;
                        *node = stand_in;
                    } else {
                        self.fail(error);
                    }
                }
            }
            _ => walk_mut::core_type(self, node),
        }
        self.type_variables.truncate(depth);
    }

    fn fail(&mut self, error: Diagnostic) {
        self.failure.get_or_insert(error);
    }
}

impl VisitMut for Namer<'_, '_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        if self.failure.is_some() {
            return;
        }
        if suspension::is_staging_form(self.emitter, node) {
            suspension::suspend(self.emitter, node);
        }
        if let Some(constant) = self.location_constant(node) {
            *node = constant;
            return;
        }
        self.note_warnings(node);
        let annotations = self.annotations_for(node);
        let chosen = self.members_of(node);
        let declares = matches!(node.kind, ExpressionKind::LetException(..));
        self.defining_types(declares, |this| this.scoped(false, |this| this.parts(node)));
        if let Some(annotation) = chosen {
            match &mut Rc::make_mut(node).kind {
                ExpressionKind::Field(record, _) | ExpressionKind::SetField(record, ..) => {
                    constrain(record, annotation)
                }
                _ => constrain(node, annotation),
            }
        }
        annotations::apply(annotations, node);
    }

    fn pattern(&mut self, node: &mut Rc<Pattern>) {
        let mut annotation = self.annotation_for_pattern(node);
        match &mut Rc::make_mut(node).kind {
            PatternKind::Or(left, right) => {
                self.pattern(left);
                let outer = std::mem::replace(&mut self.binds_again, true);
                self.pattern(right);
                self.binds_again = outer;
                return;
            }
            PatternKind::Open(module, inner) if self.is_free(module) => {
                self.pattern(inner);
                *node = inner.clone();
                return;
            }
            PatternKind::Construct(name, ..) => {
                self.refines |= self.has_index(name);
                annotation = self.member(name, Namespace::Constructor, false);
            }
            PatternKind::Record { fields, open } => {
                *open |=
                    fields.first().and_then(|(name, _)| self.field_count(name)).is_some_and(|all| all > fields.len());
                annotation = self.fields(fields.iter_mut().map(|(name, _)| name), false);
            }
            PatternKind::Constraint(inner, written) if matches!(inner.kind, PatternKind::Unpack(_)) => {
                self.core_type(written);
                return walk_mut::pattern(self, inner);
            }
            _ => {}
        }
        walk_mut::pattern(self, node);
        if let Some(annotation) = annotation {
            *node = Pattern::generated(PatternKind::Constraint(node.clone(), annotation));
        }
    }

    fn core_type(&mut self, node: &mut Rc<CoreType>) {
        self.annotation(node);
    }

    fn case(&mut self, case: &mut Case) {
        self.scoped(false, |this| walk_mut::case(this, case));
    }

    fn bindings(&mut self, bound: &mut Bindings) {
        let first = self.scope.binders.len();
        if bound.recursive {
            bound.bindings.iter_mut().for_each(|binding| self.pattern(&mut binding.pattern));
        }
        let names = first..self.scope.binders.len();
        for binding in &mut bound.bindings {
            self.scoped(false, |this| {
                binding.annotation.iter_mut().for_each(|annotation| walk_mut::binding_annotation(this, annotation));
                this.expression(&mut binding.value);
            });
        }
        if !bound.recursive {
            bound.bindings.iter_mut().for_each(|binding| self.pattern(&mut binding.pattern));
        }
        bound.recursive &= self.scope.binders[names].iter().any(|own| own.uses > 0);
    }

    fn module_expression(&mut self, node: &mut Rc<ModuleExpression>) {
        self.scoped(true, |this| {
            if let ModuleExpressionKind::Structure(items) = &mut Rc::make_mut(node).kind {
                let knows_all = |item: &StructureItem| {
                    this.emitter
                        .program
                        .checker
                        .resolution
                        .environments
                        .get(&item.id)
                        .is_none_or(|own| !own.has_unknown_names())
                };
                let is_plain = items.last().is_none_or(|last| knows_all(last));
                items.retain(|item| match &item.kind {
                    StructureItemKind::Let(bound) => bound.stage == Stage::RunTime,
                    StructureItemKind::Module(binding) => !binding.shifted,
                    StructureItemKind::Open(opened) => !is_plain || !this.is_open_of_free_module(&opened.module),
                    _ => true,
                });
            }
            walk_mut::module_expression(this, node);
        });
    }

    fn module_type(&mut self, node: &mut Rc<ModuleType>) {
        self.defining_types(true, |this| this.scoped(true, |this| walk_mut::module_type(this, node)));
    }

    fn structure_item(&mut self, item: &mut Rc<StructureItem>) {
        if let Some(parsed) = self.emitter.program.checker.resolution.structure_items.get(&item.id)
            && matches!(item.kind, StructureItemKind::Deferred(_))
        {
            *item = parsed.clone();
        }
        let declares = !matches!(item.kind, StructureItemKind::Let(_));
        self.defining_types(declares, |this| walk_mut::structure_item(this, item));
        if matches!(item.kind, StructureItemKind::Open(_) | StructureItemKind::Include(..)) {
            self.cover(item.span);
        }
    }

    fn signature_item(&mut self, item: &mut Rc<SignatureItem>) {
        walk_mut::signature_item(self, item);
        if matches!(item.kind, SignatureItemKind::Open(_) | SignatureItemKind::Include(..)) {
            self.cover(item.span);
        }
    }

    fn class_field(&mut self, field: &mut ClassField) {
        walk_mut::class_field(self, field);
        if matches!(field.kind, ClassFieldKind::Inherit { .. }) {
            self.cover(field.span);
        }
    }

    fn attribute(&mut self, _: &mut Attribute) {}

    fn extension(&mut self, node: &mut Extension) {
        self.unknown_names += 1;
        walk_mut::payload(self, node);
    }

    fn binder(&mut self, binder: &mut Binder, namespace: Namespace) {
        let key = binder_key(&self.emitter.program.checker.resolution, binder);
        let earlier = key.filter(|_| self.binds_again).and_then(|key| self.scope.find(key));
        let is_fixed = self.fixes_names || key.is_none() || binder.name == "_";
        let index = earlier.unwrap_or_else(|| self.scope.bind(key, namespace.into(), &binder.name, is_fixed));
        binder.mark = index as Mark + 1;
    }

    fn reference(&mut self, reference: &mut Reference, namespace: Namespace) {
        if let Err(error) = self.spell(reference, namespace, false) {
            self.fail(error);
        }
    }
}
