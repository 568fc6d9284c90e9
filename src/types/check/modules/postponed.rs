//! Definitions of values that are parsed and checked only when one of their names is needed.

use super::*;
use crate::syntax::source::FileId;
use crate::syntax::visit::{self, Visit};
use crate::syntax::{Token, TokenKind};

#[derive(Clone)]
enum Item {
    Definition(Rc<ast::StructureItem>),
    Declaration(Rc<ast::SignatureItem>),
}

/// The parsed item, and the values that it binds.
type Outcome = Rc<CheckResult<(Item, Vec<SignatureItem>)>>;

/// A value and its specification, to be compared if the value is ever evaluated.
struct Obligation {
    env: Environment,
    actual: SignatureItem,
    expected: SignatureItem,
}

#[derive(Default)]
struct FileItems {
    /// The items that expansion must look at.
    required: Vec<(Span, Lazy<Outcome>)>,
    /// The names of macros, static values and compile-time modules, which plain code may not use.
    staged_names: FxHashSet<Name>,
}

#[derive(Default)]
pub(super) struct Items {
    outcomes: Table<Lazy<Outcome>>,
    /// The identities that postponed items have promised to their binders.
    reserved: Table<Ident>,
    /// By the binder of the value.
    obligations: Table<Vec<Obligation>>,
    files: FxHashMap<FileId, FileItems>,
}

/// The values that an item binds.
pub(super) fn value_binders(item: &ast::StructureItem) -> (Stage, Vec<ast::Binder>) {
    struct Variables(Vec<ast::Binder>, FxHashSet<Name>);
    impl Visit for Variables {
        fn binder(&mut self, binder: &ast::Binder, namespace: visit::Namespace) {
            if namespace == visit::Namespace::Value && self.1.insert(binder.name.clone()) {
                self.0.push(binder.clone());
            }
        }

        fn attribute(&mut self, _: &ast::Attribute) {}
    }
    match &item.kind {
        ast::StructureItemKind::Let(bound) => {
            let mut variables = Variables(Vec::new(), FxHashSet::default());
            bound.bindings.iter().for_each(|binding| variables.pattern(&binding.pattern));
            (bound.stage, variables.0)
        }
        ast::StructureItemKind::External(declaration) => (declaration.stage, vec![declaration.name.clone()]),
        ast::StructureItemKind::Deferred(deferred) => (deferred.stage, deferred.names.clone()),
        _ => (Stage::RunTime, Vec::new()),
    }
}

fn tokens_in(scan: &Scan, span: Span) -> &[Token] {
    let tokens = scan.tokens();
    let rest = &tokens[tokens.partition_point(|token| token.start < span.start)..];
    &rest[..rest.partition_point(|token| token.end <= span.end)]
}

fn is_staging(kind: TokenKind) -> bool {
    use TokenKind::*;
    matches!(
        kind,
        LeftQuote
            | Splice
            | Macro
            | Static
            | LetSplice
            | MatchCode
            | RewriteCode
            | Shifted
            | LeftSupply
            | LeftDependencies
    )
}

/// Whether the tokens may call a macro by extension, apply a template or use a module type that lists macros.
fn may_hide_staging(tokens: &[Token]) -> bool {
    use TokenKind::*;
    tokens.windows(2).any(|pair| match pair[0].kind {
        LeftExtension | LeftItemExtension | QuotedExtension | QuotedItemExtension | Module | Struct | Open => true,
        kind => kind.is_keyword() && pair[1].kind == Percent,
    }) || tokens.last().is_some_and(|last| last.kind == QuotedExtension)
}

/// The strings after the `=` of an `external`.
fn primitive_names(scan: &Scan, span: Span) -> Rc<[Name]> {
    let is_string = |token: &&Token| token.kind == TokenKind::String;
    let after_equal =
        tokens_in(scan, span).windows(2).position(|pair| pair[0].kind == TokenKind::Equal && is_string(&&pair[1]));
    let strings =
        tokens_in(scan, span).iter().skip(after_equal.map_or(usize::MAX, |index| index + 1)).take_while(is_string);
    let text = |token: &Token| String::from_utf8_lossy(&scan.file().text[token.range()]).trim_matches('"').into();
    strings.map(text).collect()
}

impl Checker {
    /// The identity of a value that is being bound: a new one, unless its item was postponed.
    pub fn value_ident(&mut self, binder: &ast::Binder) -> Ident {
        let reserved = self.modules.items.reserved.get(&binder.id).copied();
        let ident = reserved.unwrap_or_else(|| self.store.local_ident(binder.name.clone()));
        self.resolution.binders.insert(binder.id, ident);
        ident
    }

    pub(super) fn note_staged_name(&mut self, name: &Name) {
        if let (Strictness::Staged, Some(scan)) = (self.modules.context.strictness, &self.modules.context.scan) {
            self.modules.items.files.entry(scan.file().id).or_default().staged_names.insert(name.clone());
        }
    }

    pub(super) fn is_staged_text(&self, span: Span) -> bool {
        let scan = self.modules.context.scan.as_ref().filter(|scan| scan.is_staged());
        scan.is_some_and(|scan| tokens_in(scan, span).iter().any(|token| is_staging(token.kind)))
    }

    /// Whether expanding the file depends on this item, or may.
    fn is_required(&self, item: &ast::StructureItem, scan: &Scan) -> bool {
        let tokens = tokens_in(scan, item.span);
        let names = self
            .modules
            .items
            .files
            .get(&scan.file().id)
            .map(|file| &file.staged_names)
            .filter(|names| !names.is_empty());
        let is_staged_name = |token: &Token| {
            let word = || std::str::from_utf8(&scan.file().text[token.range()]);
            (matches!(token.kind, TokenKind::Lowercase | TokenKind::Uppercase) || token.kind.is_operator())
                && word().is_ok_and(|word| names.is_some_and(|names| names.contains(word)))
        };
        let is_parsed = !matches!(item.kind, ast::StructureItemKind::Deferred(_));
        item.is_derived()
            || (is_parsed && (self.is_staged_text(item.span) || may_hide_staging(tokens)))
            || (names.is_some() && tokens.iter().any(is_staged_name))
    }

    pub(super) fn can_postpone(&self, item: &ast::StructureItem) -> bool {
        use ast::StructureItemKind::*;
        matches!(item.kind, Deferred(_)) || (matches!(item.kind, Let(_) | Expression(..)) && self.leaves_to_compiler())
    }

    pub(super) fn can_postpone_declaration(&self, item: &ast::SignatureItem) -> bool {
        matches!(item.kind, ast::SignatureItemKind::Deferred(_))
    }

    pub(super) fn postpone_item(&mut self, env: &mut Environment, item: &Rc<ast::StructureItem>) -> Vec<SignatureItem> {
        let (stage, binders) = value_binders(item);
        let is_external = matches!(&item.kind, ast::StructureItemKind::Deferred(deferred) if deferred.external);
        let outcome = self.postpone(env, item.id, Item::Definition(item.clone()));
        let values = self.promise_values(item.span, &binders, stage, is_external, &outcome);
        self.add_items(env, &values);
        let Some(scan) = self.modules.context.scan.clone() else { return values };
        let is_required = self.is_required(item, &scan);
        let file = self.modules.items.files.entry(scan.file().id).or_default();

        if is_required && self.modules.context.strictness == Strictness::Staged {
            self.require(item.span, &outcome);
        } else if is_required {
            file.required.push((item.span, outcome));
        }
        if stage != Stage::RunTime {
            binders.iter().for_each(|binder| self.note_staged_name(&binder.name));
        }
        values
    }

    pub(super) fn postpone_declaration(
        &mut self,
        env: &mut Environment,
        item: &Rc<ast::SignatureItem>,
    ) -> Vec<SignatureItem> {
        let ast::SignatureItemKind::Deferred(deferred) = &item.kind else { return Vec::new() };
        let outcome = self.postpone(env, item.id, Item::Declaration(item.clone()));
        let values = self.promise_values(item.span, &deferred.names, deferred.stage, deferred.external, &outcome);
        // Nothing in a standard interface names its values, and each would cost a copy of the scope.
        if !self.is_in_standard_unit(env) {
            self.add_items(env, &values);
        }
        values
    }

    fn postpone(&mut self, env: &Environment, id: NodeId, item: Item) -> Lazy<Outcome> {
        let (env, context, phase, levels) = (env.clone(), self.modules.context.clone(), self.phase, self.levels);
        let outcome = Lazy::new(move |checker| {
            checker.levels = levels;
            Rc::new(checker.in_context(context, phase, |checker| checker.check_postponed(env, item)))
        });
        self.modules.items.outcomes.insert(id, outcome.clone());
        outcome
    }

    fn promise_values(
        &mut self,
        span: Span,
        binders: &[ast::Binder],
        stage: Stage,
        is_external: bool,
        outcome: &Lazy<Outcome>,
    ) -> Vec<SignatureItem> {
        let promise = |binder: &ast::Binder| {
            let ident = self.value_ident(binder);
            self.modules.items.reserved.insert(binder.id, ident);
            let outcome = outcome.clone();
            let kind = match self.modules.context.scan.as_ref().filter(|_| is_external) {
                Some(scan) => {
                    ValueKind::Primitive(Rc::new(Primitive { names: primitive_names(scan, span), calling: None }))
                }
                None => ValueKind::Regular,
            };
            let value = ValueDescription {
                value_type: ValueType::Lazy(Lazy::new(move |checker| checker.promised_type(&outcome, ident))),
                kind,
                stage,
                phase: self.phase - Phase::from(stage != Stage::RunTime),
                site: Site::new(binder.span, binder.id, &[]),
            };
            SignatureItem::exported(ident, ItemKind::Value(value.into()))
        };
        binders.iter().map(promise).collect()
    }

    fn promised_type(&mut self, outcome: &Lazy<Outcome>, ident: Ident) -> Type {
        match outcome.force(self).as_deref() {
            Some(Ok((_, values))) => {
                if let Some(ItemKind::Value(value)) =
                    values.iter().find(|value| value.ident == ident).map(|value| &value.kind)
                {
                    return self.value_type(value);
                }
            }
            Some(Err(error)) => self.report_error(error.clone()),
            None => {}
        }
        self.at_level(GENERIC_LEVEL, Checker::unknown_type)
    }

    fn check_postponed(&mut self, mut env: Environment, item: Item) -> CheckResult<(Item, Vec<SignatureItem>)> {
        let scan = self.modules.context.scan.clone();
        match item {
            Item::Definition(mut item) => {
                if let (ast::StructureItemKind::Deferred(_), Some(scan)) = (&item.kind, scan) {
                    item = scan.parse_deferred_structure_item(&item, &self.node_ids).inspect_err(|error| {
                        // The compiler would not know that a splice was meant.
                        if scan.file().slice(error.span) == b"$" {
                            self.insist_on_error();
                        }
                    })?;
                    self.resolution.structure_items.insert(item.id, item.clone());
                }
                self.reset_type_variables();
                let values = self.check_value_item(&mut env, &item);
                self.modules.errors.failed_items.extend(values.is_err().then_some((item.span, env)));
                Ok((Item::Definition(item), values?))
            }
            Item::Declaration(mut item) => {
                if let Some(scan) = scan {
                    item = scan.parse_deferred_signature_item(&item, &self.node_ids)?;
                    self.resolution.signature_items.insert(item.id, item.clone());
                }
                let ast::SignatureItemKind::Value(declaration) = &item.kind else {
                    return Ok((Item::Declaration(item), Vec::new()));
                };
                let value = self.declare_value(&mut env, declaration, true)?;
                Ok((Item::Declaration(item), vec![value]))
            }
        }
    }

    fn require(&mut self, span: Span, outcome: &Lazy<Outcome>) {
        let force = |checker: &mut Checker| match outcome.force(checker).as_deref() {
            Some(Err(error)) => Err(error.clone()),
            _ => Ok(()),
        };
        // The outcome keeps the error for whoever needs the item.
        let _ = self.recovering(span, force);
    }

    /// Checks the items of the current file that expansion must look at.
    pub(super) fn check_required_items(&mut self, file: FileId) {
        let required = self.modules.items.files.get_mut(&file).map(|file| std::mem::take(&mut file.required));
        for (span, outcome) in required.unwrap_or_default() {
            self.require(span, &outcome);
        }
    }

    pub(super) fn remember_item(&mut self, item: &Rc<ast::StructureItem>, outcome: CheckResult<()>) {
        let outcome = outcome.map(|()| (Item::Definition(item.clone()), Vec::new()));
        self.modules.items.outcomes.insert(item.id, Lazy::ready(Rc::new(outcome)));
    }

    pub(super) fn remember_declaration(&mut self, item: &Rc<ast::SignatureItem>, outcome: CheckResult<()>) {
        let outcome = outcome.map(|()| (Item::Declaration(item.clone()), Vec::new()));
        self.modules.items.outcomes.insert(item.id, Lazy::ready(Rc::new(outcome)));
    }

    fn forced(&mut self, id: NodeId) -> CheckResult<Item> {
        let outcome = self.modules.items.outcomes.get(&id).cloned().and_then(|outcome| outcome.force(self));
        match outcome.as_deref() {
            Some(Ok((item, values))) => {
                for value in values {
                    self.meet_obligations(value.kind.site().binder)?;
                }
                Ok(item.clone())
            }
            Some(Err(error)) => Err(error.clone()),
            None => Err(self.unchecked_item()),
        }
    }

    /// An item has no outcome when the check of the module around it failed before reaching it.
    fn unchecked_item(&self) -> Diagnostic {
        let first_error = self.first_error().cloned();
        first_error.unwrap_or_else(|| Diagnostic::error(Span::NONE, "A definition is needed that could not be checked"))
    }

    /// The item of a structure with this number, parsed and checked.
    pub fn force_item(&mut self, id: NodeId) -> CheckResult<Rc<ast::StructureItem>> {
        match self.forced(id)? {
            Item::Definition(item) => Ok(item),
            Item::Declaration(_) => Err(self.unchecked_item()),
        }
    }

    /// The item of a signature with this number, parsed and checked.
    pub fn force_signature_item(&mut self, id: NodeId) -> CheckResult<Rc<ast::SignatureItem>> {
        match self.forced(id)? {
            Item::Declaration(item) => Ok(item),
            Item::Definition(_) => Err(self.unchecked_item()),
        }
    }

    /// Whether the comparison of two values is left to the compiler, or until the value is evaluated.
    pub(super) fn postpone_comparison(
        &mut self,
        env: &Environment,
        actual: &SignatureItem,
        expected: &SignatureItem,
    ) -> bool {
        let ItemKind::Value(value) = &actual.kind else { return false };
        let is_wanted_now = value.stage != Stage::RunTime && self.modules.context.strictness == Strictness::Staged;
        if is_wanted_now || !self.leaves_to_compiler() {
            return false;
        }
        let obligation = Obligation { env: env.clone(), actual: actual.clone(), expected: expected.clone() };
        self.modules.items.obligations.entry(value.site.binder).or_default().push(obligation);
        true
    }

    fn meet_obligations(&mut self, binder: NodeId) -> CheckResult<()> {
        for Obligation { env, actual, expected } in self.modules.items.obligations.remove(&binder).unwrap_or_default() {
            let included = self.locally(|checker| checker.include_item(&env, &actual, &expected));
            included.map_err(|failure| failure.at(actual.kind.site().span, "Signature mismatch:"))?;
        }
        Ok(())
    }
}
