//! Gathers the items of a structure or signature: refuses a name that is defined twice, and leaves out what is
//! shadowed, opened or substituted away.

use super::phases::shifted_item;
use super::*;

struct Bound {
    ident: Ident,
    /// Set for a name that may be defined again: the items that go when it does.
    companions: Option<Vec<Ident>>,
}

/// Why an item is left out, and where.
#[derive(Clone, Copy)]
enum Hiding {
    Shadowed(Span),
    Opened(Span),
}

#[derive(Default)]
pub(super) struct Exports {
    items: Vec<SignatureItem>,
    bound: FxHashMap<(Namespace, Name), Bound>,
    hidden: FxHashMap<Ident, Hiding>,
    /// What `:=` items stand for.
    pub substitution: Substitution,
    /// Module types that are replaced by something that no package type can name.
    pub unpackable: Vec<Path>,
    /// A ppx may add items.
    pub incomplete: bool,
}

/// How many items after this one were made for it.
pub(super) fn companion_count(item: &SignatureItem) -> usize {
    match item.kind {
        ItemKind::Class(..) => 2,
        ItemKind::ClassType(..) => 1,
        _ => 0,
    }
}

/// Leaves out items, and keeps the rest of a recursive group together.
pub(super) fn without_items(items: &[SignatureItem], is_removed: impl Fn(Ident) -> bool) -> Vec<SignatureItem> {
    let mut kept = Vec::with_capacity(items.len());
    let mut opening = None;
    for item in items {
        let mut item = item.clone();
        let is_removed = is_removed(item.ident);
        match &mut item.kind {
            ItemKind::Type(_, recursion) | ItemKind::Module(_, recursion) => {
                if *recursion == Recursion::Next {
                    *recursion = opening.unwrap_or(Recursion::Next);
                }
                opening = Some(*recursion).filter(|_| is_removed);
            }
            _ => opening = None,
        }
        if !is_removed {
            kept.push(item);
        }
    }
    kept
}

impl Exports {
    /// The names of `included` items, like those of values, may be defined again.
    pub fn add(&mut self, store: &Store, items: Vec<SignatureItem>, span: Span, included: bool) -> CheckResult<()> {
        let mut rows = FxHashMap::default();
        let mut rest = &items[..];
        while let Some(first) = rest.first() {
            let (group, after) = rest.split_at((1 + companion_count(first)).min(rest.len()));
            rest = after;
            let name = store.name(first.ident);
            if let Some(owner) = name.strip_suffix(ROW_SUFFIX) {
                rows.insert(owner, first.ident);
                continue;
            }
            for item in group.iter().filter(|_| name != "_") {
                let companions = match item.kind {
                    ItemKind::Value(_) => Some(Vec::new()),
                    ItemKind::Type(..) if included && rows.contains_key(name.as_str()) => {
                        Some(vec![rows[name.as_str()]])
                    }
                    _ => included.then(|| group.iter().map(|each| each.ident).collect()),
                };
                let own_span = item.kind.site().span;
                let span = if span.contains(own_span) { own_span } else { span };
                self.bind(item.kind.namespace(), name, Bound { ident: item.ident, companions }, span)?;
            }
        }
        self.items.extend(items.into_iter().filter(|item| store.name(item.ident) != "_"));
        Ok(())
    }

    fn bind(&mut self, namespace: Namespace, name: &Name, bound: Bound, span: Span) -> CheckResult<()> {
        let Some(earlier) = self.bound.insert((namespace, name.clone()), bound) else { return Ok(()) };
        let Some(companions) = earlier.companions else {
            let noun = match namespace {
                Namespace::Type => "type",
                Namespace::Constructor => "extension constructor",
                other => other.noun(),
            };
            let message = format!(
                "Multiple definition of the {noun} name {name}.\nNames must be unique in a given structure or signature."
            );
            return Err(Diagnostic::error(span, message));
        };
        for ident in companions.into_iter().chain([earlier.ident]) {
            self.hidden.insert(ident, Hiding::Shadowed(span));
        }
        Ok(())
    }

    /// Adds the module behind an `open` of anything but a path.
    pub fn add_opened(&mut self, item: SignatureItem, span: Span) {
        self.hidden.insert(item.ident, Hiding::Opened(span));
        self.items.push(item);
    }
}

impl Checker {
    /// The signature that the items make. `env` is the scope after the last of them.
    pub(super) fn finish_exports(&mut self, env: &Environment, exports: Exports) -> CheckResult<Signature> {
        let Exports { items, hidden, substitution, unpackable, incomplete, .. } = exports;
        let is_mentionable = |item: &&SignatureItem| !matches!(item.kind, ItemKind::Value(_) | ItemKind::Extension(..));
        let all_mentionable = items.iter().filter(is_mentionable).map(|item| item.ident);
        let erased: Vec<Ident> = all_mentionable.filter(|ident| hidden.contains_key(ident)).collect();
        let mut kept =
            if hidden.is_empty() { items } else { without_items(&items, |ident| hidden.contains_key(&ident)) };
        self.refuse_packages_of(env, &kept, &unpackable, None)?;
        for item in &mut kept {
            if !substitution.is_empty() {
                *item = self.substitute_item(&substitution, Rescope::Keep, item);
            }
            if !erased.is_empty() {
                *item = match self.nondep_item(env, &erased, item) {
                    Ok(rewritten) => rewritten,
                    Err(needed) => return Err(self.cannot_hide(item, needed, hidden.get(&needed).copied())),
                };
            }
            if self.phase != 0 {
                *item = shifted_item(item, -self.phase);
            }
        }
        Ok(signature_of(kept, incomplete))
    }

    fn cannot_hide(&self, user: &SignatureItem, needed: Ident, hiding: Option<Hiding>) -> Diagnostic {
        let (noun, name) = (user.kind.namespace().noun(), self.store.name(user.ident));
        let error = match hiding {
            Some(Hiding::Opened(span)) => {
                Diagnostic::error(span, "A type or module type introduced by this open appears in the signature")
            }
            Some(Hiding::Shadowed(span)) => {
                Diagnostic::error(span, format!("Illegal shadowing of the included {}", self.store.name(needed)))
            }
            None => Diagnostic::error(user.kind.site().span, "This depends on an item that is not exported"),
        };
        error.note(user.kind.site().span, format!("The {noun} {name} has no valid type without it"))
    }
}
