//! The inside of a ppx's node. Its typing is the ppx's business, but its splices are expanded, and in a quote its names
//! stay hygienic. So names are bound and resolved as OCaml would, every binder with an unknown type.

use super::*;
use crate::syntax::ast::{Attribute, Binder, Case, Constant, ModuleExpression, ModuleExpressionKind, Name, Pattern};
use crate::syntax::visit::walk;
use crate::types::resolution::{Resolved, ValueUse};
use rustc_hash::FxHashMap;

impl Checker {
    /// `[%ocaml.error "..."]` is how a ppx reports a failure. In a quote it is code like any other.
    pub fn check_foreign_extension(&mut self, env: &Environment, extension: &Attribute) -> CheckResult<()> {
        if extension.name.name == "ocaml.error"
            && !self.is_in_quote()
            && let Some(ExpressionKind::Constant(Constant::String(text, _))) =
                payload_expression(&extension.payload).map(|payload| &payload.kind)
        {
            return Err(Diagnostic::error(extension.name.span, String::from_utf8_lossy(text)));
        }
        self.check_payload(env, &extension.payload)
    }

    /// Checks the splices of an attribute in run-time text, which the checking of its item passes over.
    pub fn check_attribute_splices(&mut self, env: &Environment, attribute: &Attribute) -> CheckResult<()> {
        let mut search = UncheckedSplices(&self.resolution, false);
        visit_payload(&mut search, &attribute.payload);
        if !search.1 {
            return Ok(());
        }
        self.check_apart(0, |checker| checker.check_payload(env, &attribute.payload))
    }

    pub fn check_payload(&mut self, env: &Environment, payload: &Payload) -> CheckResult<()> {
        let mut search = StagingSearch(self.is_in_quote());
        visit_payload(&mut search, payload);
        if !search.0 {
            return Ok(());
        }
        let mut env = env.clone();
        env.allow_unknown_names();
        let mut walk = Foreign { checker: self, env, in_pattern: None, failure: None };
        visit_payload(&mut walk, payload);
        walk.failure.map_or(Ok(()), Err)
    }
}

fn visit_payload(visitor: &mut impl Visit, payload: &Payload) {
    match payload {
        Payload::Structure(items) | Payload::Keyword(items) => {
            items.iter().for_each(|item| visitor.structure_item(item))
        }
        Payload::Signature(items) => items.iter().for_each(|item| visitor.signature_item(item)),
        Payload::Type(written) => visitor.core_type(written),
        Payload::Pattern(pattern, guard) => {
            visitor.pattern(pattern);
            guard.iter().for_each(|guard| visitor.expression(guard));
        }
    }
}

fn is_staging(kind: &ExpressionKind) -> bool {
    use ExpressionKind::*;
    matches!(
        kind,
        Quote(_) | Splice(_) | LetSplice { .. } | Supply(..) | MatchCode(..) | RewriteCode(..) | Extension(_)
    )
}

struct StagingSearch(bool);

impl Visit for StagingSearch {
    fn expression(&mut self, node: &Rc<Expression>) {
        self.0 |= is_staging(&node.kind);
        if !self.0 {
            walk::expression(self, node);
        }
    }
}

struct UncheckedSplices<'a>(&'a crate::types::resolution::Resolution, bool);

impl Visit for UncheckedSplices<'_> {
    fn expression(&mut self, node: &Rc<Expression>) {
        match node.kind {
            ExpressionKind::Splice(_) => self.1 |= !self.0.staging.contains_key(&node.id),
            _ => walk::expression(self, node),
        }
    }
}

struct Foreign<'a> {
    checker: &'a mut Checker,
    env: Environment,
    /// The variables of the pattern that is being walked, which the sides of an or-pattern share.
    in_pattern: Option<FxHashMap<Name, Ident>>,
    failure: Option<Diagnostic>,
}

impl Foreign<'_> {
    fn attempt<T>(&mut self, result: CheckResult<T>) -> Option<T> {
        result.map_err(|error| self.failure = self.failure.take().or(Some(error))).ok()
    }

    fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let outer = self.env.clone();
        work(self);
        self.env = outer;
    }

    /// A name of another level may be a word of the ppx's own language, so it is left alone.
    fn value(&mut self, name: &Reference) -> Option<Resolved> {
        let found = self.checker.lookup_value(&self.env, &name.path, name.span, self.checker.phase).ok()??;
        let kind = if self.checker.is_code_variable(&found.path) { ValueUse::Code } else { ValueUse::Regular };
        found
            .phase
            .is_none_or(|phase| phase == self.checker.phase)
            .then_some(Resolved::Value { path: found.path, kind })
    }

    fn resolve(&mut self, name: &Reference, namespace: visit::Namespace) -> Option<Resolved> {
        let (checker, env) = (&mut *self.checker, &self.env);
        let namespace = match namespace {
            visit::Namespace::Value | visit::Namespace::InstanceVariable => return self.value(name),
            visit::Namespace::Constructor => {
                return checker
                    .lookup_constructors(env, &name.path, Some(name.span))
                    .ok()?
                    .into_iter()
                    .next()
                    .map(Resolved::Constructor);
            }
            visit::Namespace::Field => {
                return checker
                    .lookup_labels(env, &name.path, Some(name.span))
                    .ok()?
                    .into_iter()
                    .next()
                    .map(Resolved::Field);
            }
            visit::Namespace::Type => Namespace::Type,
            visit::Namespace::Module => Namespace::Module,
            visit::Namespace::ModuleType => Namespace::ModuleType,
            visit::Namespace::Class => Namespace::Class,
            visit::Namespace::ClassType => Namespace::ClassType,
        };
        checker.resolve_name(env, namespace, &name.path).map(Resolved::Path)
    }
}

impl Visit for Foreign<'_> {
    fn expression(&mut self, node: &Rc<Expression>) {
        if self.failure.is_some() {
            return;
        }
        if is_staging(&node.kind) {
            let ty = self.checker.unknown_type();
            let checked = self.checker.check_staged_expression(&self.env, node, ty);
            self.attempt(checked);
            return;
        }
        let in_pattern = self.in_pattern.take();
        self.scoped(|this| match &node.kind {
            ExpressionKind::For { index, from, to, body, .. } => {
                this.expression(from);
                this.expression(to);
                this.pattern(index);
                this.expression(body);
            }
            ExpressionKind::LetOperator(operators, body) => {
                for each in operators {
                    this.reference(&each.operator, visit::Namespace::Value);
                    this.expression(&each.value);
                }
                operators.iter().for_each(|each| this.pattern(&each.pattern));
                this.expression(body);
            }
            ExpressionKind::Open(opened, body) if matches!(opened.module.kind, ModuleExpressionKind::Path(_)) => {
                match this.checker.check_open(&this.env, opened) {
                    Ok(env) => this.env = env,
                    Err(_) => this.module_expression(&opened.module),
                }
                this.expression(body);
            }
            ExpressionKind::Let(bindings, _) if bindings.stage != Stage::RunTime => {
                this.checker.resolution.environments.insert(node.id, this.env.clone());
                walk::expression(this, node);
            }
            _ => walk::expression(this, node),
        });
        self.in_pattern = in_pattern;
    }

    fn bindings(&mut self, node: &Bindings) {
        if node.stage != Stage::RunTime {
            let checked = self.checker.check_staged_bindings(&self.env, node, false);
            if let Some((env, _)) = self.attempt(checked) {
                self.env = env;
            }
            return;
        }
        let patterns = |this: &mut Self| node.bindings.iter().for_each(|binding| this.pattern(&binding.pattern));
        if node.recursive {
            patterns(self);
        }
        node.bindings.iter().for_each(|binding| self.expression(&binding.value));
        if !node.recursive {
            patterns(self);
        }
    }

    fn case(&mut self, node: &Case) {
        self.scoped(|this| walk::case(this, node));
    }

    fn module_expression(&mut self, node: &Rc<ModuleExpression>) {
        self.scoped(|this| walk::module_expression(this, node));
    }

    fn pattern(&mut self, node: &Rc<Pattern>) {
        let is_root = self.in_pattern.is_none();
        self.in_pattern.get_or_insert_default();
        walk::pattern(self, node);
        if is_root {
            self.in_pattern = None;
        }
    }

    fn attribute(&mut self, node: &Attribute) {
        self.scoped(|this| visit_payload(this, &node.payload));
    }

    fn reference(&mut self, name: &Reference, namespace: visit::Namespace) {
        let resolved = self.resolve(name, namespace).unwrap_or(Resolved::Unknown);
        self.checker.resolution.references.insert(name.id, resolved);
    }

    fn binder(&mut self, binder: &Binder, namespace: visit::Namespace) {
        let checker = &mut *self.checker;
        let known = self.in_pattern.as_ref().and_then(|variables| variables.get(&binder.name).copied());
        let ident = known.unwrap_or_else(|| checker.store.scoped_ident(binder.name.clone(), LOWEST_LEVEL));
        let site = Site::new(binder.span, binder.id, &[]);
        match namespace {
            visit::Namespace::Value => {
                let anything = checker.store.generic_variable();
                checker.add_value(&mut self.env, ident, ValueDescription::regular(anything, checker.phase, site));
            }
            visit::Namespace::Module => {
                checker.add_module(&mut self.env, ident, ModuleDeclaration::new(ModuleType::Unknown, site))
            }
            _ => return,
        }
        checker.resolution.binders.insert(binder.id, ident);
        if let Some(variables) = &mut self.in_pattern {
            variables.insert(binder.name.clone(), ident);
        }
    }
}
