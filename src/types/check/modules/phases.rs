//! The phases of modules. Those in an environment are absolute; those in a signature are relative to its module.

use super::*;

/// The item as seen from `step` phases lower.
pub(super) fn shifted_item(item: &SignatureItem, step: Phase) -> SignatureItem {
    let kind = match &item.kind {
        ItemKind::Value(value) if step != 0 && value.phase != ANY_PHASE => {
            ItemKind::Value(ValueDescription { phase: value.phase + step, ..(**value).clone() }.into())
        }
        ItemKind::Module(module, recursion) if step != 0 => {
            ItemKind::Module(ModuleDeclaration { shift: module.shift + step, ..(**module).clone() }.into(), *recursion)
        }
        ItemKind::Class(class, recursion) if step != 0 => {
            ItemKind::Class(ClassDeclaration { phase: class.phase + step, ..(**class).clone() }.into(), *recursion)
        }
        other => other.clone(),
    };
    SignatureItem { kind, ..*item }
}

impl Checker {
    pub(super) fn at_module_phase<T>(&mut self, phase: Phase, work: impl FnOnce(&mut Checker) -> T) -> T {
        let outer = (self.phase, self.wanted_phase);
        (self.phase, self.wanted_phase) = (phase, phase);
        let result = work(self);
        (self.phase, self.wanted_phase) = outer;
        result
    }

    /// Binds the items of a signature at the current phase, under new identities.
    pub(super) fn enter_items(&mut self, env: &mut Environment, items: &[SignatureItem]) -> Vec<SignatureItem> {
        let scope = self.create_scope();
        let exported = items.iter().filter(|item| item.visibility == Visibility::Exported);
        let items: Vec<_> = exported.map(|item| shifted_item(item, self.phase)).collect();
        self.enter_signature(env, scope, &items)
    }

    /// Finds a module and its total shift, loading no unit. With `shifts_units`, another file's module is imported at
    /// the current phase, as on the right of `module ~N =`.
    pub(super) fn resolve_module(
        &mut self,
        env: &Environment,
        reference: &ast::Reference,
        shifts_units: bool,
    ) -> CheckResult<Option<(Path, Phase)>> {
        self.wanted_phase = self.phase;
        let found = self.lookup_module_path(env, &reference.path, reference.span)?;
        self.record_module_path(reference, found.as_ref().map(|(path, _)| path));
        let Some((path, extra)) = found else { return Ok(None) };
        let mut shift = self.module_shift(env, &path) + extra;
        if shifts_units && shift > self.phase {
            let head = self.normalize_module_path(env, &path).head();
            if self.store.is_unit(head) {
                shift = self.phase;
            }
        }
        Ok(Some((path, shift)))
    }

    /// A module that is used whole must belong to the current phase, unless it holds no value.
    pub(super) fn check_module_phase(
        &mut self,
        env: &Environment,
        reference: &ast::Reference,
        path: &Path,
        shift: Phase,
    ) -> CheckResult<()> {
        if shift == self.phase || self.is_standard_module(env, path) {
            return Ok(());
        }
        let Some(declaration) = self.find_module(env, path) else { return Ok(()) };
        if !self.holds_values(env, &declaration.module_type) {
            return Ok(());
        }
        self.insist_on_error();
        let (name, phase) = (&reference.path, self.phase);
        let message = format!("The module {name} belongs to level {shift}, but it is used at level {phase}");
        let mut error = Diagnostic::error(reference.span, message);
        if !declaration.site.span.is_none() {
            error = error.note(declaration.site.span, format!("{name} is bound here"));
        }
        let is_imported = self.store.is_unit(path.head());
        Err(error.hint(match (shift > phase, is_imported) {
            (true, true) => format!("Write ~{name} to use it at compile time."),
            (true, false) => format!("Define it with `module ~{} = ...` to use it at compile time.", name.head()),
            (false, _) => "A compile-time module can only be part of another one: write `module ~N = ...`.".into(),
        }))
    }

    fn holds_values(&mut self, env: &Environment, module_type: &ModuleType) -> bool {
        match self.scrape_alias(env, module_type) {
            ModuleType::Signature(signature) => self
                .signature_items(&signature)
                .iter()
                .any(|item| matches!(item.kind, ItemKind::Value(_) | ItemKind::Module(..) | ItemKind::Class(..))),
            ModuleType::Unknown => false,
            _ => true,
        }
    }

    /// Whether a module of this type has or takes a macro, a static value or a compile-time module, at any depth.
    /// An alias has none of its own.
    pub fn has_macros(&mut self, env: &Environment, module_type: &ModuleType) -> bool {
        match module_type {
            ModuleType::Alias(_) | ModuleType::Unknown => false,
            ModuleType::Named(_) => match self.scrape(env, module_type) {
                ModuleType::Named(_) => false,
                definition => self.has_macros(env, &definition),
            },
            ModuleType::Functor(functor) => {
                let takes =
                    matches!(&functor.parameter, FunctorParameter::Named(_, taken) if self.has_macros(env, taken));
                let inner = self.with_parameter(env, &functor.parameter);
                takes || self.has_macros(&inner, &functor.result)
            }
            ModuleType::Signature(signature) => self.signature_has_macros(env, signature),
        }
    }

    fn signature_has_macros(&mut self, env: &Environment, signature: &Signature) -> bool {
        let key = signature.items.address();
        if let Some((_, known)) = self.modules.staged_signatures.get(&key) {
            return *known;
        }
        // The first answer stands for a signature that leads back to itself.
        self.modules.staged_signatures.insert(key, (signature.clone(), false));
        let mut env = env.clone();
        let answer = self.signature_items(signature).iter().any(|item| {
            if matches!(item.kind, ItemKind::Module(..) | ItemKind::ModuleType(_)) {
                self.add_unnamed_item(&mut env, item);
            }
            match &item.kind {
                ItemKind::Value(value) => value.stage != Stage::RunTime,
                ItemKind::Module(module, _) => module.shift < 0 || self.has_macros(&env, &module.module_type),
                _ => false,
            }
        });
        self.modules.staged_signatures.insert(key, (signature.clone(), answer));
        answer
    }

    /// The scope of a functor's result.
    pub(super) fn with_parameter(&mut self, env: &Environment, parameter: &FunctorParameter) -> Environment {
        let mut env = env.clone();
        if let FunctorParameter::Named(Some(ident), module_type) = parameter {
            self.add_module(&mut env, *ident, ModuleDeclaration::new(module_type.clone(), Site::NONE));
            env.mark_functor_parameter(*ident);
        }
        env
    }
}
