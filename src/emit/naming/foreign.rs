//! Names that only a ppx can have defined. They have no identity, so the module that should hold them is spelled.

use super::Namer;
use crate::emit::site::Target;
use crate::emit::spelling::joined;
use crate::eval::instance::FrameId;
use crate::syntax::ast::*;
use crate::types::check::modules::invites_ppx;
use crate::types::resolution::Resolved;
use crate::types::{Environment, Namespace, Path};

/// A name as a member of the module that a ppx may have added it to.
enum Owner {
    Module(Path),
    /// Structures around the quote, from the top of its file, each with its text.
    Enclosing(Vec<(Name, Span)>),
}

/// The items of a module that is written out.
fn items_of(module: &ModuleExpression) -> Option<&Structure> {
    match &module.kind {
        ModuleExpressionKind::Structure(items) => Some(items),
        ModuleExpressionKind::Constraint(inner, _) => items_of(inner),
        _ => None,
    }
}

/// The longest prefix of a name for which `find` gives something, and the rest.
fn split_at_known<T>(name: &LongName, find: &mut impl FnMut(&LongName) -> Option<T>) -> Option<(T, LongName)> {
    let LongName::Dot(prefix, last) = name else { return None };
    match find(prefix) {
        Some(found) => Some((found, LongName::Simple(last.clone()))),
        None => split_at_known(prefix, find).map(|(found, rest)| (found, rest.dot(last.clone()))),
    }
}

impl Namer<'_, '_> {
    /// What to write at the site for such a name in a quote, if not what the quote has.
    pub(super) fn foreign_name(&mut self, reference: &Reference) -> Option<LongName> {
        let program = &mut *self.emitter.program;
        if !matches!(program.checker.resolution.references.get(&reference.id)?, Resolved::Unknown) {
            return None;
        }
        let scope = program.quote_environment(reference.span)?;
        let mut find = |prefix: &LongName| program.checker.resolve_name(&scope, Namespace::Module, prefix);
        let (owner, rest) = match split_at_known(&reference.path, &mut find) {
            Some((module, rest)) => (Owner::Module(module), rest),
            None => (self.owner_by_position(&scope, reference)?, reference.path.clone()),
        };
        let (module, inside) = match owner {
            Owner::Module(module) => (Some(module), Vec::new()),
            Owner::Enclosing(chain) if reference.span.file == self.span.file => {
                (None, chain.into_iter().filter(|(_, text)| !text.contains(self.span)).collect())
            }
            Owner::Enclosing(chain) => (Some(self.emitter.program.checker.unit_ident(scope.unit()?).into()), chain),
        };
        let rest = inside.into_iter().rfold(rest, |rest, (name, _)| joined(&LongName::Simple(name), &rest));
        let Some(module) = module else { return Some(rest) };
        let frame = FrameId::of_mark(reference.mark).unwrap_or(self.site.frame);
        let spelled = self.spell_free(&Target::new(&scope, frame, Namespace::Module, module), None)?;
        Some(joined(&spelled.name, &rest))
    }

    /// The last item before a name that may have brought it into scope: one that a ppx expands, or an `open` of a
    /// module that has such an item.
    fn owner_by_position(&mut self, scope: &Environment, name: &Reference) -> Option<Owner> {
        let checker = &mut self.emitter.program.checker;
        let unit = checker.implementation(scope.unit()?).ok()??;
        let (mut items, mut chain, mut owner) = (Some(&unit.structure), Vec::new(), None);
        while let Some(level) = items.take() {
            for item in level.iter().take_while(|item| item.span.start < name.span.start) {
                match &item.kind {
                    StructureItemKind::Module(binding) if item.span.contains(name.span) => {
                        chain.push((binding.name.name.clone(), item.span));
                        items = Some(items_of(&binding.value)?);
                    }
                    StructureItemKind::Open(opened) if let ModuleExpressionKind::Path(module) = &opened.module.kind => {
                        let member = module.path.clone().dot(name.path.head().clone());
                        if matches!(checker.lookup_value(scope, &member, Span::NONE, 0), Ok(None)) {
                            owner = Some(Owner::Module(checker.resolution.references.get(&module.id)?.path()?.clone()));
                        }
                    }
                    _ if invites_ppx(item) => owner = Some(Owner::Enclosing(chain.clone())),
                    _ => {}
                }
            }
        }
        owner
    }
}
