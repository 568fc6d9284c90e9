//! Going on after an item has failed, so that independent errors are reported together.

use super::names::Exports;
use super::postponed::value_binders;
use super::*;
use crate::diagnostic::Severity;

#[derive(Default)]
pub(super) struct Errors {
    reported: FxHashSet<(Span, String)>,
    /// Errors in plain OCaml that were left to the compiler. They are reported once they may have caused another.
    withheld: Vec<Diagnostic>,
    /// Each with the scope before it, inner ones first.
    pub(super) failed_items: Vec<(Span, Environment)>,
    /// Counts the errors that the compiler could not find, because it never sees macros.
    insisted: usize,
}

impl Checker {
    pub fn has_errors(&self) -> bool {
        self.first_error().is_some()
    }

    pub(super) fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// If some text is in an item that has failed, gives the scope before that item.
    pub fn failed_item_around(&self, text: Span) -> Option<&Environment> {
        self.modules.errors.failed_items.iter().find(|(item, _)| item.contains(text)).map(|(_, env)| env)
    }

    pub(super) fn report_error(&mut self, error: Diagnostic) {
        self.report_errors_before(error.span);
        self.report_once(error);
    }

    /// Reports the withheld errors that may have caused one at this place.
    pub fn report_errors_before(&mut self, place: Span) {
        let precedes = |earlier: &mut Diagnostic| earlier.span.file == place.file && earlier.span.start < place.start;
        for cause in self.modules.errors.withheld.extract_if(.., precedes).collect::<Vec<_>>() {
            self.report_once(cause);
        }
    }

    pub(in crate::types::check) fn report_once(&mut self, diagnostic: Diagnostic) {
        if self.modules.errors.reported.insert((diagnostic.span, diagnostic.message.clone())) {
            self.diagnostics.push(diagnostic);
        }
    }

    /// The error that is about to be returned concerns staging, so it cannot be left to the compiler.
    pub fn insist_on_error(&mut self) {
        self.modules.errors.insisted += 1;
    }

    fn staging_events(&self) -> usize {
        self.modules.errors.insisted + self.resolution.staging.len() + self.resolution.elaborations.len()
    }

    /// Checks one item. Its error is dealt with and given back as the inner result, unless the item stands inside an
    /// expression.
    pub(super) fn recovering<T>(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Checker) -> CheckResult<T>,
    ) -> CheckResult<CheckResult<T>> {
        if self.modules.context.is_local {
            return check(self).map(Ok);
        }
        let (levels, events) = (self.levels, self.staging_events());

        self.store.budget.start_definition();
        let outcome = self.at_module_phase(self.phase, check);
        // What follows a passed limit is unreliable, so the whole file fails.
        self.check_budget(span)?;
        if let Err(error) = &outcome {
            self.levels = levels;
            self.forget_item_state();
            if self.leaves_to_compiler() && events == self.staging_events() && !self.is_staged_text(span) {
                self.modules.errors.withheld.push(error.clone());
            } else {
                self.report_error(error.clone());
            }
        }
        Ok(outcome)
    }

    fn forget_item_state(&mut self) {
        self.staging = Default::default();
        self.classes = Default::default();
        self.expressions = Default::default();
    }

    /// A value that can be used at any type.
    fn assume_value(&mut self, env: &mut Environment, binder: &ast::Binder, stage: Stage) -> SignatureItem {
        let ty = self.at_level(GENERIC_LEVEL, Checker::unknown_type);
        let phase = self.phase - Phase::from(stage != Stage::RunTime);
        let value =
            ValueDescription { stage, ..ValueDescription::regular(ty, phase, Site::new(binder.span, binder.id, &[])) };
        let item = SignatureItem::exported(self.value_ident(binder), ItemKind::Value(value.into()));
        self.add_item(env, &item);
        item
    }

    pub(super) fn assume_values(&mut self, env: &mut Environment, item: &ast::StructureItem, exports: &mut Exports) {
        let (stage, binders) = value_binders(item);
        let values = binders.iter().map(|binder| self.assume_value(env, binder, stage)).collect();
        // A value may always be defined again.
        let _ = exports.add(&self.store, values, item.span, true);
    }

    fn assume_types(&mut self, env: &mut Environment, declarations: &[ast::TypeDeclaration]) {
        for written in declarations {
            let mut declaration = self.abstract_declaration(written.parameters.len(), false);
            declaration.manifest = Some(self.at_level(GENERIC_LEVEL, Checker::unknown_type));
            let ident = self.bind_scoped(&written.name, self.levels.current);
            self.add_type(env, ident, declaration);
        }
    }

    fn assume_module(&mut self, env: &mut Environment, name: &ast::Binder, exports: &mut Exports) {
        let ident = self.bind_scoped(name, self.levels.current);
        let declaration =
            ModuleDeclaration { shift: self.phase, ..ModuleDeclaration::new(ModuleType::Unknown, Site::NONE) };
        let item = module_item(ident, declaration, Recursion::Not);
        self.add_item(env, &item);
        // If the name is taken, that was the error.
        let _ = exports.add(&self.store, vec![item], name.span, true);
    }

    /// Binds the names of an item that has failed, so that their uses give no further errors.
    pub(super) fn assume_item(&mut self, env: &mut Environment, item: &ast::StructureItem, exports: &mut Exports) {
        use ast::StructureItemKind::*;
        match &item.kind {
            Expression(..) | Let(_) | External(_) | Deferred(_) => return self.assume_values(env, item, exports),
            Module(binding) => return self.assume_module(env, &binding.name, exports),
            RecursiveModules(group) => {
                return group.iter().for_each(|each| self.assume_module(env, &each.name, exports));
            }
            Types { declarations, .. } => self.assume_types(env, declarations),
            _ => {}
        }
        env.allow_unknown_names();
        exports.incomplete = true;
    }

    pub(super) fn assume_declaration(
        &mut self,
        env: &mut Environment,
        item: &ast::SignatureItem,
        exports: &mut Exports,
    ) {
        use ast::SignatureItemKind::*;
        match &item.kind {
            Value(declaration) => {
                let value = self.assume_value(env, &declaration.name, declaration.stage);
                return drop(exports.add(&self.store, vec![value], item.span, true));
            }
            Module(declaration) => return self.assume_module(env, &declaration.name, exports),
            Types { declarations, .. } | TypeSubstitutions(declarations) => self.assume_types(env, declarations),
            _ => {}
        }
        env.allow_unknown_names();
        exports.incomplete = true;
    }
}
