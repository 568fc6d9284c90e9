//! Whether a module of one type provides what another type asks for.

use super::*;

/// Inclusion between abstract module types is undecidable, so it is cut off once this many names are
/// being expanded.
const DEPTH_LIMIT: u32 = 400;

/// A message shows so many of the outermost places of a failure, and of the innermost.
const PLACES_AT_EACH_END: usize = 6;

/// Why one module type is not included in another.
pub(super) struct Failure {
    /// Where in the modules it lies, innermost first.
    places: Vec<String>,
    message: String,
    actual: Span,
    expected: Span,
}

pub(super) type Included = Result<(), Box<Failure>>;

fn fail(message: String) -> Included {
    Err(Box::new(Failure { places: Vec::new(), message, actual: Span::NONE, expected: Span::NONE }))
}

fn within(result: Included, place: impl FnOnce() -> String) -> Included {
    result.map_err(|mut failure| {
        failure.places.push(place());
        failure
    })
}

impl Failure {
    pub fn at(&self, span: Span, headline: &str) -> Diagnostic {
        let mut places: Vec<_> = self.places.iter().rev().map(|place| format!("In {place}:\n")).collect();
        if places.len() > 2 * PLACES_AT_EACH_END + 1 {
            places.splice(PLACES_AT_EACH_END..places.len() - PLACES_AT_EACH_END, ["...\n".into()]);
        }
        let places = places.concat();
        let error = Diagnostic::error(span, format!("{headline}\n{places}{}", self.message));
        let notes = [(self.expected, "Expected declaration"), (self.actual, "Actual declaration")];
        let located = notes.into_iter().filter(|(place, _)| !place.is_none() && *place != span);
        located.fold(error, |error, (place, text)| error.note(place, text))
    }

    /// The definition that does not match, if there is one.
    pub fn definition(&self) -> Span {
        self.actual
    }
}

fn stage_noun(stage: Stage) -> &'static str {
    match stage {
        Stage::RunTime => "run-time value",
        Stage::Macro => "macro",
        Stage::Static => "static value",
    }
}

fn item_noun(kind: &ItemKind) -> &'static str {
    match kind {
        ItemKind::Value(value) if value.stage != Stage::RunTime => stage_noun(value.stage),
        ItemKind::Type(..) => "type",
        ItemKind::Extension(_, ExtensionPosition::Exception) => "exception",
        other => other.namespace().noun(),
    }
}

impl Checker {
    /// Like `include_module_type`, but leaves to the compiler what has nothing to do with macros.
    pub(super) fn check_inclusion(
        &mut self,
        env: &Environment,
        actual: &ModuleType,
        expected: &ModuleType,
    ) -> Included {
        if !self.leaves_to_compiler() {
            return self.include_module_type(env, actual, expected);
        }
        let context = &self.modules.context;
        if context.strictness == Strictness::Trusted {
            return Ok(());
        }
        // An imported file may be evaluated before the compiler has seen it.
        let may_run =
            context.strictness == Strictness::OnDemand || context.scan.as_ref().is_some_and(|scan| scan.is_staged());
        let has_macros = self.has_macros(env, expected);
        let included = if may_run || has_macros { self.include_module_type(env, actual, expected) } else { Ok(()) };
        if included.is_err() && has_macros {
            self.insist_on_error();
        }
        included
    }

    pub(super) fn include_module_type(
        &mut self,
        env: &Environment,
        actual: &ModuleType,
        expected: &ModuleType,
    ) -> Included {
        if self.modules.inclusion_depth == DEPTH_LIMIT {
            return fail(format!(
                "The comparison of these module types goes deeper than the limit of {DEPTH_LIMIT} levels."
            ));
        }
        let step = u32::from(matches!(actual, ModuleType::Named(_)) || matches!(expected, ModuleType::Named(_)));
        self.modules.inclusion_depth += step;
        let included = self.compare_module_types(env, actual, expected);
        self.modules.inclusion_depth -= step;
        included
    }

    pub(super) fn equate_module_types(
        &mut self,
        env: &Environment,
        first: &ModuleType,
        second: &ModuleType,
    ) -> Included {
        self.include_module_type(env, first, second)?;
        self.include_module_type(env, second, first)?;
        if self.layout(env, first) != self.layout(env, second) {
            return fail(
                "The module types have the same items in a different order, so their modules differ at run time."
                    .into(),
            );
        }
        Ok(())
    }

    fn is_same_module_type(&mut self, env: &Environment, first: &ModuleType, second: &ModuleType) -> bool {
        let (ModuleType::Named(first), ModuleType::Named(second)) = (first, second) else { return false };
        first == second || self.normalize_module_type_path(env, first) == self.normalize_module_type_path(env, second)
    }

    /// `path` names the module that has the type `actual`.
    pub(super) fn include_module_at(
        &mut self,
        env: &Environment,
        path: &Path,
        actual: &ModuleType,
        expected: &ModuleType,
    ) -> Included {
        if self.is_same_module_type(env, actual, expected) {
            return Ok(());
        }
        let actual = self.strengthen(env, actual, path, !env.is_functor_parameter(path));
        self.include_module_type(env, &actual, expected)
    }

    fn compare_module_types(&mut self, env: &Environment, actual: &ModuleType, expected: &ModuleType) -> Included {
        if self.is_same_module_type(env, actual, expected) {
            return Ok(());
        }
        if let ModuleType::Alias(path) = actual {
            let path = self.normalize_module_path(env, path);
            return match expected {
                ModuleType::Alias(wanted) if self.normalize_module_path(env, wanted) == path => Ok(()),
                ModuleType::Alias(_) => self.modules_differ(env, actual, expected),
                _ => match self.find_module(env, &path) {
                    Some(target) => self.include_module_at(env, &path, &target.module_type, expected),
                    None => Ok(()),
                },
            };
        }
        match (self.scrape(env, actual), self.scrape(env, expected)) {
            (ModuleType::Unknown, _) | (_, ModuleType::Unknown) => Ok(()),
            (ModuleType::Signature(actual), ModuleType::Signature(expected)) => {
                self.include_signature(env, &actual, &expected)
            }
            (ModuleType::Functor(own), ModuleType::Functor(wanted)) => match (&own.parameter, &wanted.parameter) {
                (FunctorParameter::Unit, FunctorParameter::Unit) => {
                    self.include_module_type(env, &own.result, &wanted.result)
                }
                (FunctorParameter::Named(..), FunctorParameter::Named(..)) => self.include_functor(env, &own, &wanted),
                _ => self.modules_differ(env, actual, expected),
            },
            (alias @ ModuleType::Alias(_), expected) => self.include_module_type(env, &alias, &expected),
            _ => self.modules_differ(env, actual, expected),
        }
    }

    fn modules_differ(&mut self, env: &Environment, actual: &ModuleType, expected: &ModuleType) -> Included {
        let (actual, expected) = (self.module_type_text(env, actual), self.module_type_text(env, expected));
        fail(format!("Modules do not match:\n{}\nis not included in\n{}", indented(&actual), indented(&expected)))
    }

    fn include_functor(&mut self, env: &Environment, actual: &FunctorType, expected: &FunctorType) -> Included {
        let (FunctorParameter::Named(own, needed), FunctorParameter::Named(other, given)) =
            (&actual.parameter, &expected.parameter)
        else {
            return Ok(());
        };
        within(self.include_module_type(env, given, needed), || "the parameter of a functor".into())?;
        // A new identity serves both sides, since either may be in scope already.
        let Some(model) = own.or(*other) else {
            return self.include_module_type(env, &actual.result, &expected.result);
        };
        let shared = self.store.renamed_ident(model, self.store.ident_scope(model));
        let inner = self.with_parameter(env, &FunctorParameter::Named(Some(shared), given.clone()));
        let [actual, expected] = [(own, &actual.result), (other, &expected.result)].map(|(parameter, result)| {
            let mut substitution = Substitution::default();
            parameter.iter().for_each(|parameter| substitution.add_module(*parameter, shared.into()));
            self.substitute_module_type(&substitution, Rescope::Keep, result)
        });
        self.include_module_type(&inner, &actual, &expected)
    }

    fn include_signature(&mut self, env: &Environment, actual: &Signature, expected: &Signature) -> Included {
        let (provided, wanted) = (self.signature_items(actual), self.signature_items(expected));
        let mut env = env.clone();
        self.add_items(&mut env, &provided);
        let key = |store: &Store, item: &SignatureItem| (item.kind.namespace(), store.name(item.ident).clone());
        let exported = provided.iter().filter(|item| item.visibility == Visibility::Exported);
        let by_name: FxHashMap<_, _> = exported.map(|item| (key(&self.store, item), item)).collect();
        let mut substitution = Substitution::default();
        let (mut pairs, mut missing) = (Vec::new(), Vec::new());
        for item in wanted.iter() {
            let (namespace, name) = key(&self.store, item);
            // The row of a private type stands for whatever type is given for it.
            let owner = name.strip_suffix(ROW_SUFFIX).map(Name::from);
            match by_name.get(&(namespace, owner.clone().unwrap_or(name))) {
                Some(own) => {
                    substitution.add_item(item, own.ident.into());
                    if owner.is_none() {
                        pairs.push((*own, item));
                    }
                }
                None if actual.incomplete => self.assume_provided(&mut substitution, item),
                None if owner.is_some() => {}
                None => missing.push(item),
            }
        }
        if !missing.is_empty() {
            return self.items_missing(&missing);
        }
        for (own, item) in pairs {
            let item = self.substitute_item(&substitution, Rescope::Keep, item);
            self.include_item(&env, own, &item)?;
        }
        Ok(())
    }

    /// A type that a ppx may have defined could be any type.
    fn assume_provided(&mut self, substitution: &mut Substitution, item: &SignatureItem) {
        if let ItemKind::Type(declaration, _) = &item.kind {
            let unknown = self.at_level(GENERIC_LEVEL, Checker::unknown_type);
            substitution.add_type_function(item.ident, declaration.parameters.clone(), unknown);
        }
    }

    fn items_missing(&self, missing: &[&SignatureItem]) -> Included {
        let line = |item: &&SignatureItem| {
            format!("The {} {} is required but not provided.", item_noun(&item.kind), self.store.name(item.ident))
        };
        let message = missing.iter().map(line).collect::<Vec<_>>().join("\n");
        Err(Box::new(Failure {
            places: Vec::new(),
            message,
            actual: Span::NONE,
            expected: missing[0].kind.site().span,
        }))
    }

    pub(super) fn include_item(
        &mut self,
        env: &Environment,
        actual: &SignatureItem,
        expected: &SignatureItem,
    ) -> Included {
        let (path, name) = (Path::from(actual.ident), self.store.name(actual.ident).clone());
        let (subject, outcome) = match (&actual.kind, &expected.kind) {
            (ItemKind::Value(own), ItemKind::Value(wanted)) => {
                if own.stage == wanted.stage && self.postpone_comparison(env, actual, expected) {
                    return Ok(());
                }
                ("Values", self.include_value(env, &name, own, wanted))
            }
            (ItemKind::Type(own, _), ItemKind::Type(wanted, _)) => {
                ("Type declarations", self.include_type_declaration(env, &path, own, wanted))
            }
            (ItemKind::Extension(own, _), ItemKind::Extension(wanted, _)) => {
                ("Extension declarations", self.include_extension(env, &path, own, wanted))
            }
            (ItemKind::Class(own, _), ItemKind::Class(wanted, _)) => {
                ("Class declarations", self.include_class(env, own, wanted))
            }
            (ItemKind::ClassType(own, _), ItemKind::ClassType(wanted, _)) => {
                ("Class type declarations", self.include_class_type(env, own, wanted))
            }
            (ItemKind::Module(own, _), ItemKind::Module(wanted, _)) => {
                if own.shift == wanted.shift || self.is_standard_module(env, &path) {
                    let included = self.include_module_at(env, &path, &own.module_type, &wanted.module_type);
                    return within(included, || format!("module {name}"));
                }
                self.insist_on_error();
                (
                    "Modules",
                    Err(format!("The first is at level {}, and the second at level {}.", own.shift, wanted.shift)),
                )
            }
            (ItemKind::ModuleType(own), ItemKind::ModuleType(wanted)) => {
                let Some(wanted) = &wanted.definition else { return Ok(()) };
                let own = own.definition.clone().unwrap_or(ModuleType::Named(path));
                return within(self.equate_module_types(env, &own, wanted), || format!("module type {name}"));
            }
            _ => return Ok(()),
        };
        let Err(reason) = outcome else { return Ok(()) };
        let [own, wanted] = [actual, expected].map(|item| indented(&self.signature_item_text(env, item)));
        let message =
            format!("{subject} do not match:\n{own}\nis not included in\n{wanted}\n{reason}").trim_end().into();
        Err(Box::new(Failure {
            places: Vec::new(),
            message,
            actual: actual.kind.site().span,
            expected: expected.kind.site().span,
        }))
    }

    fn include_value(
        &mut self,
        env: &Environment,
        name: &str,
        actual: &ValueDescription,
        expected: &ValueDescription,
    ) -> Result<(), String> {
        if actual.stage != expected.stage {
            self.insist_on_error();
            let (own, wanted) = (stage_noun(actual.stage), stage_noun(expected.stage));
            let keyword = match actual.stage {
                Stage::RunTime => "val",
                Stage::Macro => "macro",
                Stage::Static => "static val",
            };
            return Err(format!(
                "{name} is a {own}, but a {wanted} is required. To export it, declare it as `{keyword} {name} : ...`."
            ));
        }
        let (general, specific) = (self.value_type(actual), self.value_type(expected));
        let snapshot = self.store.snapshot();
        if self.more_general(env, true, general, specific).is_ok() {
            self.store.commit(snapshot);
        } else {
            self.store.backtrack(snapshot);
            if !self.mentions_unknown_type(&[general, specific]) {
                let is_weak = !self.nongeneric_variables(env, general).is_empty();
                return Err(if is_weak {
                    "The first type has variables that cannot be generalized.".into()
                } else {
                    String::new()
                });
            }
        }
        match (&actual.kind, &expected.kind) {
            (ValueKind::Primitive(own), ValueKind::Primitive(wanted)) => {
                if own.names != wanted.names {
                    Err("The names of the primitives are not the same.".into())
                } else if self.arrow_count(general) != self.arrow_count(specific) {
                    Err("The syntactic arities of these primitives are not the same.".into())
                } else if own.calling.as_ref().zip(wanted.calling.as_ref()).is_some_and(|(own, wanted)| own != wanted) {
                    Err("The primitives differ in [@unboxed], [@untagged] or [@@noalloc].".into())
                } else {
                    Ok(())
                }
            }
            (_, ValueKind::Primitive(_)) => Err("The implementation is not a primitive.".into()),
            _ => Ok(()),
        }
    }

    fn arrow_count(&self, ty: Type) -> usize {
        let result = |ty: &Type| match self.store.kind(*ty) {
            TypeKind::Arrow(_, _, result, _) => Some(*result),
            _ => None,
        };
        std::iter::successors(result(&ty), result).take(self.store.node_count()).count()
    }
}
