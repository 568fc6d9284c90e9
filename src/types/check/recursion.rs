//! What `let rec` may define.
//!
//! A value whose size is known beforehand is allocated first and filled in later. It may store the names being defined,
//! or use them under a function, but not look at them. Any other value may not mention them at all.

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visit, VisitMut, walk, walk_mut};
use crate::syntax::walks::pattern_variables;
use crate::types::resolution::{Passed, Resolution, Resolved, Staging, ValueUse};
use crate::types::{
    CheckResult, Checker, ConstructorTag, Environment, Ident, Immediacy, Path, RecordRepresentation, TypeKind,
    predefined,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// How much a use needs of a value, from least to most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    #[default]
    Nothing,
    /// It is used later, under a function or `lazy`.
    Delayed,
    /// It is stored in a block, or dropped.
    Stored,
    Returned,
    Inspected,
}

impl Need {
    /// The need of a part, when the whole is needed as `self`.
    fn then(self, part: Need) -> Need {
        match (self, part) {
            (Need::Nothing, _) | (_, Need::Nothing) => Need::Nothing,
            (Need::Inspected | Need::Delayed, _) | (Need::Stored, Need::Returned) => self,
            _ => part,
        }
    }
}

/// A right-hand side that can be judged only when its top-level splices have been evaluated.
pub struct SplicedDefinition {
    env: Environment,
    defined: Rc<FxHashSet<Ident>>,
    value: Rc<Expression>,
    splices: Vec<NodeId>,
}

/// Puts code in the place of the outermost top-level splices, where `expansion` has any.
struct Filler<'a, F>(&'a Resolution, F);

impl<F: FnMut(NodeId) -> Option<Rc<Expression>>> VisitMut for Filler<'_, F> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        let id = self.0.elaborations.get(&node.id).unwrap_or(node).id;
        if !matches!(self.0.staging.get(&id), Some(Staging::TopLevelSplice)) {
            walk_mut::expression(self, node);
        } else if let Some(code) = self.1(id) {
            *node = code;
        }
    }
}

impl Checker {
    pub fn check_recursive_bindings(&mut self, env: &Environment, bindings: &Bindings) -> CheckResult<()> {
        let mut computed = bindings.bindings.iter().filter(|binding| !is_function(&binding.value)).peekable();
        if computed.peek().is_none() {
            return Ok(());
        }
        let defined = bindings.bindings.iter().flat_map(|binding| variables(&self.resolution, &binding.pattern));
        let defined: Rc<FxHashSet<Ident>> = Rc::new(defined.collect());
        for Binding { value, .. } in computed {
            let Err(error) = self.check_recursive_value(env, &defined, value, value.span) else { continue };
            let mut splices = Vec::new();
            let list = |splice| {
                splices.push(splice);
                None
            };
            Filler(&self.resolution, list).expression(&mut value.clone());
            let last = *splices.last().ok_or(error)?;
            let postponed =
                SplicedDefinition { env: env.clone(), defined: defined.clone(), value: value.clone(), splices };
            self.spliced_definitions.entry(last).or_default().push(Rc::new(postponed));
        }
        Ok(())
    }

    /// Judges the right-hand sides in which `splice`, which has just been evaluated, is the last one.
    pub fn check_spliced_definitions(
        &mut self,
        splice: NodeId,
        expansion: impl Fn(NodeId) -> Option<Rc<Expression>>,
    ) -> CheckResult<()> {
        for definition in self.spliced_definitions.get(&splice).cloned().unwrap_or_default() {
            // A splice that failed has an error of its own.
            if definition.splices.iter().all(|splice| expansion(*splice).is_some()) {
                let mut value = definition.value.clone();
                Filler(&self.resolution, &expansion).expression(&mut value);
                self.check_recursive_value(&definition.env, &definition.defined, &value, definition.value.span)?;
            }
        }
        Ok(())
    }

    fn check_recursive_value(
        &mut self,
        env: &Environment,
        defined: &FxHashSet<Ident>,
        value: &Rc<Expression>,
        span: Span,
    ) -> CheckResult<()> {
        let mut arrays = Arrays::default();
        arrays.expression(value);
        arrays.0.retain(|array| self.may_hold_floats(env, *array));
        let mut uses =
            Uses { checker: self, flat_arrays: &arrays.0, need: Need::Returned, needs: FxHashMap::default() };
        uses.expression(value);
        let has_size = Sizes { resolution: &self.resolution, known: FxHashMap::default() }.expression(value);
        let allowed = if has_size { Need::Stored } else { Need::Nothing };
        if uses.needs.iter().any(|(ident, need)| *need > allowed && defined.contains(ident)) {
            let message = "This kind of expression is not allowed as right-hand side of let rec";
            let hint =
                "It needs a name that is still being defined. If it is a function, give the definition a parameter.";
            return Err(Diagnostic::error(span, message).hint(hint));
        }
        Ok(())
    }

    /// The `let`s in front of a class run when it is defined, so they may not use the classes of its group.
    pub fn check_recursive_classes(&self, group: &[ClassDeclaration<ClassExpression>]) -> CheckResult<()> {
        let defined: FxHashSet<_> =
            group.iter().filter_map(|class| self.resolution.binders.get(&class.name.id)).collect();
        for class in group {
            let mut uses = Uses {
                checker: self,
                flat_arrays: &FxHashSet::default(),
                need: Need::Stored,
                needs: FxHashMap::default(),
            };
            let (mut rest, mut definitions) = (&class.body, Vec::new());
            loop {
                rest = match &rest.kind {
                    ClassExpressionKind::Let(bindings, body) => {
                        definitions.push(bindings);
                        body
                    }
                    ClassExpressionKind::Constraint(inner, _) | ClassExpressionKind::Open(_, inner) => inner,
                    _ => break,
                };
            }
            definitions.into_iter().rev().for_each(|bindings| uses.bindings(bindings));
            if uses.needs.iter().any(|(ident, need)| *need > Need::Delayed && defined.contains(ident)) {
                return Err(Diagnostic::error(
                    class.body.span,
                    "This kind of recursive class expression is not allowed",
                ));
            }
        }
        Ok(())
    }

    /// An array of floats holds them unboxed, so building what may be one looks at its elements.
    fn may_hold_floats(&mut self, env: &Environment, array: NodeId) -> bool {
        let Some(&ty) = self.resolution.types.get(&array) else { return false };
        let ty = self.expand_head_opt(env, ty);
        let Some(&[element]) = self.store.arguments_of(ty, predefined::ARRAY) else { return false };
        let element = self.expand_head_opt(env, element);
        match self.store.kind(element).clone() {
            TypeKind::Variable(_) | TypeKind::Universal(_) => !self.is_unknown_type(element),
            TypeKind::Constructor(Path::Ident(ident), _) if predefined::is_predefined(ident) => {
                ident == predefined::FLOAT
            }
            TypeKind::Constructor(path, _) => self
                .find_type(env, &path)
                .is_some_and(|found| found.is_abstract() && found.immediacy != Immediacy::Always),
            _ => false,
        }
    }
}

/// The array literals outside functions.
#[derive(Default)]
struct Arrays(FxHashSet<NodeId>);

impl Visit for Arrays {
    fn expression(&mut self, node: &Rc<Expression>) {
        match node.kind {
            ExpressionKind::Function(_) => return,
            ExpressionKind::Array(_) => self.0.extend([node.id]),
            _ => {}
        }
        walk::expression(self, node);
    }
}

fn is_function(node: &Expression) -> bool {
    let ExpressionKind::Function(Function { parameters, body }) = &node.kind else { return false };
    match body {
        FunctionBody::Expression(body) if parameters.iter().all(|each| matches!(each, Parameter::Type(_))) => {
            is_function(body)
        }
        _ => true,
    }
}

fn variables(resolution: &Resolution, pattern: &Rc<Pattern>) -> Vec<Ident> {
    pattern_variables(pattern).iter().filter_map(|binder| resolution.binders.get(&binder.id).copied()).collect()
}

fn takes_apart(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Any | PatternKind::Variable(_) | PatternKind::Unpack(_) | PatternKind::Extension(_) => false,
        PatternKind::Alias(inner, _) | PatternKind::Constraint(inner, _) | PatternKind::Open(_, inner) => {
            takes_apart(inner)
        }
        PatternKind::Or(left, right) => takes_apart(left) || takes_apart(right),
        PatternKind::Exception(_) | PatternKind::Effect(..) => false,
        _ => true,
    }
}

/// The expression that has the same value at no cost: inside an annotation, an unboxed block, or `$(<< e >>)`.
fn unwrapped<'a>(resolution: &Resolution, node: &'a Expression) -> Option<&'a Rc<Expression>> {
    let resolved = |name: &Reference| resolution.references.get(&name.id);
    match &node.kind {
        ExpressionKind::Constraint(inner, _) | ExpressionKind::Coerce(inner, ..) => Some(inner),
        ExpressionKind::Function(Function { parameters, body: FunctionBody::Expression(body) })
            if parameters.iter().all(|each| matches!(each, Parameter::Type(_))) =>
        {
            Some(body)
        }
        ExpressionKind::Construct(name, Some(inner)) => {
            matches!(resolved(name), Some(Resolved::Constructor(found)) if found.tag == ConstructorTag::Unboxed)
                .then_some(inner)
        }
        ExpressionKind::Record(fields, None) if let [(name, inner)] = &fields[..] => {
            use RecordRepresentation::{Inline, Unboxed};
            matches!(resolved(name), Some(Resolved::Field(found)) if matches!(found.representation, Unboxed | Inline(ConstructorTag::Unboxed)))
                .then_some(inner)
        }
        ExpressionKind::Splice(code) if let ExpressionKind::Quote(inner) = &code.kind => Some(inner),
        _ => None,
    }
}

fn is_allocation(resolution: &Resolution, function: &Expression) -> bool {
    let ExpressionKind::Variable(name) = &function.kind else { return false };
    matches!(resolution.references.get(&name.id), Some(Resolved::Value { kind: ValueUse::Primitive(primitive, 1), .. }) if primitive == "%makemutable")
}

/// `lazy` of these makes no thunk.
fn is_immediate(node: &Expression) -> bool {
    match &node.kind {
        ExpressionKind::Constraint(inner, _) => is_immediate(inner),
        kind => is_function(node) || matches!(kind, ExpressionKind::Variable(_) | ExpressionKind::Constant(_)),
    }
}

/// Tells whether the size of a value is known before it is computed.
struct Sizes<'a> {
    resolution: &'a Resolution,
    known: FxHashMap<Ident, bool>,
}

impl Sizes<'_> {
    fn name(&self, name: &Reference) -> bool {
        self.resolution
            .path(name.id)
            .and_then(Path::as_ident)
            .is_some_and(|ident| self.known.get(&ident) == Some(&true))
    }

    fn expression(&mut self, node: &Expression) -> bool {
        use ExpressionKind::*;
        if let Some(inner) = unwrapped(self.resolution, node) {
            return self.expression(inner);
        }
        match &node.kind {
            Variable(name) => self.name(name),
            Let(bindings, body) => {
                let simple = bindings.bindings.iter().filter(|binding| is_variable(&binding.pattern));
                let sizes: Vec<_> = simple.map(|binding| (&binding.pattern, self.expression(&binding.value))).collect();
                for (pattern, size) in sizes {
                    self.known.extend(variables(self.resolution, pattern).into_iter().map(|ident| (ident, size)));
                }
                self.expression(body)
            }
            LetModule(binding, body) => {
                let size = self.module(&binding.value);
                self.known.extend(self.resolution.binders.get(&binding.name.id).map(|ident| (*ident, size)));
                self.expression(body)
            }
            Sequence(_, body) | LetException(_, body) | Open(_, body) => self.expression(body),
            Lazy(inner) if matches!(inner.kind, Variable(_)) => self.expression(inner),
            Pack(module) => self.module(module),
            Apply(function, _) => {
                is_allocation(self.resolution, function)
                    || self
                        .resolution
                        .applications
                        .get(&node.id)
                        .is_some_and(|passed| passed.contains(&Passed::Omitted))
            }
            Extension(_) => !self.resolution.elaborations.contains_key(&node.id),
            Constant(_)
            | Function(_)
            | Tuple(_)
            | Construct(..)
            | Variant(..)
            | Record(..)
            | SetField(..)
            | Array(_)
            | While(..)
            | For { .. }
            | SetInstanceVariable(..)
            | Lazy(_)
            | Unreachable
            | Quote(_) => true,
            _ => false,
        }
    }

    fn module(&mut self, node: &ModuleExpression) -> bool {
        match &node.kind {
            ModuleExpressionKind::Path(name) => self.name(name),
            ModuleExpressionKind::Constraint(inner, _) => self.module(inner),
            ModuleExpressionKind::Unpack(inner) => self.expression(inner),
            kind => !matches!(kind, ModuleExpressionKind::Apply(..)),
        }
    }
}

fn is_variable(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Constraint(inner, _) => is_variable(inner),
        kind => matches!(kind, PatternKind::Variable(_)),
    }
}

/// Finds the greatest need of each name. A scope is walked before its definitions, since it decides their need.
struct Uses<'a> {
    checker: &'a Checker,
    flat_arrays: &'a FxHashSet<NodeId>,
    need: Need,
    needs: FxHashMap<Ident, Need>,
}

impl Uses<'_> {
    fn under(&mut self, part: Need, work: impl FnOnce(&mut Self)) {
        self.at(self.need.then(part), work);
    }

    fn at(&mut self, need: Need, work: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.need, need);
        work(self);
        self.need = outer;
    }

    fn part(&mut self, need: Need, node: &Rc<Expression>) {
        self.under(need, |this| this.expression(node));
    }

    fn need_of(&self, idents: impl IntoIterator<Item = Ident>, least: Need) -> Need {
        let used = idents.into_iter().filter_map(|ident| self.needs.get(&ident).copied());
        self.need.then(used.fold(least, Need::max))
    }

    /// What a pattern needs of the value that it matches, once its scope has been walked.
    fn matched(&self, pattern: &Rc<Pattern>) -> Need {
        let least = if takes_apart(pattern) { Need::Inspected } else { Need::Stored };
        self.need_of(variables(&self.checker.resolution, pattern), least)
    }

    fn module_binding(&mut self, binding: &ModuleBinding) {
        let need = self.need_of(self.checker.resolution.binders.get(&binding.name.id).copied(), Need::Stored);
        self.at(need, |this| this.module_expression(&binding.value));
    }

    fn application(&mut self, node: &Expression, function: &Rc<Expression>, arguments: &[Argument]) {
        let resolution = &self.checker.resolution;
        let passed = resolution.applications.get(&node.id).map_or(&[][..], Vec::as_slice);
        // What comes after an omitted parameter is only kept in a closure.
        let gap = passed.iter().position(|each| *each == Passed::Omitted);
        let is_kept = |index| {
            gap.is_some_and(|gap| {
                passed[gap..]
                    .iter()
                    .any(|each| matches!(each, Passed::Argument(own) | Passed::Wrapped(own) if *own == index))
            })
        };
        let allocates = is_allocation(resolution, function);
        self.part(if gap == Some(0) { Need::Stored } else { Need::Inspected }, function);
        for (index, argument) in arguments.iter().enumerate() {
            self.part(if allocates || is_kept(index) { Need::Stored } else { Need::Inspected }, &argument.value);
        }
    }

    /// A record of floats holds their contents.
    fn is_flat(&self, field: &Reference) -> bool {
        let Some(Resolved::Field(label)) = self.checker.resolution.references.get(&field.id) else { return false };
        label.representation == RecordRepresentation::Regular
            && label
                .all
                .iter()
                .all(|each| self.checker.store.arguments_of(each.field_type, predefined::FLOAT).is_some())
    }
}

impl Visit for Uses<'_> {
    fn expression(&mut self, node: &Rc<Expression>) {
        use ExpressionKind::*;
        let resolution = &self.checker.resolution;
        if let Some(inner) = unwrapped(resolution, node) {
            return self.expression(inner);
        }
        let all = |this: &mut Self, need| this.under(need, |this| walk::expression(this, node));
        match &node.kind {
            Variable(_) | Pack(_) | LetException(..) | Try(..) => walk::expression(self, node),
            Let(bindings, body) => {
                self.expression(body);
                self.bindings(bindings);
            }
            LetModule(binding, body) => {
                self.expression(body);
                self.module_binding(binding);
            }
            Open(opened, body) => {
                self.expression(body);
                self.under(Need::Stored, |this| this.module_expression(&opened.module));
            }
            Match(subject, cases) => {
                cases.iter().for_each(|case| self.case(case));
                let need = cases.iter().map(|case| self.matched(&case.pattern)).max().unwrap_or_default();
                self.at(need, |this| this.expression(subject));
            }
            Apply(function, arguments) => self.application(node, function, arguments),
            Record(fields, base) => {
                base.iter().for_each(|base| self.part(Need::Inspected, base));
                let need = if fields.first().is_some_and(|(name, _)| self.is_flat(name)) {
                    Need::Inspected
                } else {
                    Need::Stored
                };
                fields.iter().for_each(|(_, value)| self.part(need, value));
            }
            If(condition, yes, no) => {
                self.part(Need::Inspected, condition);
                std::iter::once(yes).chain(no).for_each(|branch| self.expression(branch));
            }
            Sequence(first, second) => {
                self.part(Need::Stored, first);
                self.expression(second);
            }
            While(condition, body) => {
                self.part(Need::Inspected, condition);
                self.part(Need::Stored, body);
            }
            For { from, to, body, .. } => {
                [from, to].into_iter().for_each(|bound| self.part(Need::Inspected, bound));
                self.part(Need::Stored, body);
            }
            Lazy(inner) if is_immediate(inner) => self.expression(inner),
            Function(_) | Lazy(_) => all(self, Need::Delayed),
            Array(_) if self.flat_arrays.contains(&node.id) => all(self, Need::Inspected),
            Tuple(_) | Construct(..) | Variant(..) | Array(_) => all(self, Need::Stored),
            // What a ppx makes of its payload is for the compiler to judge.
            Extension(_)
                if !resolution.elaborations.contains_key(&node.id)
                    && !matches!(resolution.staging.get(&node.id), Some(Staging::Box)) => {}
            _ => all(self, Need::Inspected),
        }
    }

    fn case(&mut self, case: &Case) {
        self.under(Need::Inspected, |this| {
            this.pattern(&case.pattern);
            case.guard.iter().for_each(|guard| this.expression(guard));
        });
        self.expression(&case.body);
    }

    /// Recursive definitions are walked again whenever their need has grown.
    fn bindings(&mut self, node: &Bindings) {
        let mut walked = vec![Need::Nothing; node.bindings.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (binding, walked) in node.bindings.iter().zip(&mut walked) {
                let need = self.matched(&binding.pattern);
                if need > *walked {
                    (*walked, has_grown) = (need, node.recursive);
                    self.at(need, |this| this.expression(&binding.value));
                }
            }
        }
    }

    fn module_expression(&mut self, node: &Rc<ModuleExpression>) {
        match &node.kind {
            ModuleExpressionKind::Structure(items) => items.iter().rev().for_each(|item| self.structure_item(item)),
            ModuleExpressionKind::Functor(_, body) => self.under(Need::Delayed, |this| this.module_expression(body)),
            ModuleExpressionKind::Apply(..) => self.under(Need::Inspected, |this| walk::module_expression(this, node)),
            _ => walk::module_expression(self, node),
        }
    }

    fn structure_item(&mut self, item: &Rc<StructureItem>) {
        match &item.kind {
            StructureItemKind::Let(bindings) => self.bindings(bindings),
            StructureItemKind::Module(binding) => self.module_binding(binding),
            StructureItemKind::RecursiveModules(bindings) => {
                bindings.iter().for_each(|binding| self.module_binding(binding))
            }
            StructureItemKind::Expression(inner, _) => self.part(Need::Stored, inner),
            StructureItemKind::Include(module, _) if matches!(module.kind, ModuleExpressionKind::Structure(_)) => {
                self.module_expression(module)
            }
            StructureItemKind::Include(..) | StructureItemKind::Classes(_) => {
                self.under(Need::Inspected, |this| walk::structure_item(this, item))
            }
            _ => self.under(Need::Stored, |this| walk::structure_item(this, item)),
        }
    }

    fn reference(&mut self, name: &Reference, namespace: visit::Namespace) {
        let Some(path) = self.checker.resolution.path(name.id) else { return };
        let is_whole = path.as_ident().is_some() && namespace != visit::Namespace::Constructor;
        let need = if is_whole { self.need } else { self.need.then(Need::Inspected) };
        let known = self.needs.entry(path.head()).or_default();
        *known = need.max(*known);
    }

    fn core_type(&mut self, _: &Rc<CoreType>) {}

    fn module_type(&mut self, _: &Rc<ModuleType>) {}

    fn attribute(&mut self, _: &Attribute) {}

    fn extension(&mut self, node: &Extension) {
        walk::payload(self, node);
    }
}
