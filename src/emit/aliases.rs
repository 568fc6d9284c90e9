//! New names for definitions that a later one hides. An alias goes where the old name still holds.

use super::Emitter;
use super::edits::{Rank, column_and_indentation, program_span};
use super::print::value_name;
use super::site::*;
use super::spelling::Spelled;
use crate::eval::instance::Entity;
use crate::syntax::ast::{LongName, Name, Span, StructureItemKind};
use crate::types::{Namespace, predefined};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Anchor {
    /// After the item that ends here.
    After(u32),
    /// Before the first item of the file.
    Top { needs_separator: bool },
    /// Before the expression that starts here.
    Before(u32),
}

fn type_parameters(count: usize, open: &str, close: &str) -> String {
    let variables: Vec<_> = (0..count).map(|index| format!("'a{index}")).collect();
    if count == 0 { String::new() } else { format!("{open}{}{close} ", variables.join(", ")) }
}

impl Emitter<'_> {
    /// A name for `target`, if need be by a new alias.
    pub fn spell_or_alias(&mut self, site: &Site, target: &Target, avoid: Avoid) -> Option<Spelled> {
        self.spell(site, target, avoid).or_else(|| self.alias(site, target, avoid))
    }

    fn alias(&mut self, site: &Site, target: &Target, avoid: Avoid) -> Option<Spelled> {
        // Naming a primitive anew would change it: `&&` would evaluate both sides.
        let qualified: Avoid = &|_, namespace, _| namespace != Namespace::Module;
        let anchors = self.anchors(site, target);
        for style in [qualified, AVOID_NOTHING] {
            for (anchor, there) in &anchors {
                let spelled = self
                    .spell_directly(there, target, style)
                    .or_else(|| self.spell_through_carriers(there, target, style));
                if let Some(spelled) = spelled
                    && let Some(head) = self.define_alias(there, *anchor, target, &spelled.name)
                {
                    let owner = spelled.owner.map(|owner| with_head(&owner, &head));
                    return Some(Spelled { name: with_head(&spelled.name, &head), owner, ..spelled });
                }
            }
        }
        self.at_landing(site, avoid, |this, landing, avoid| this.alias(landing, target, avoid))
    }

    /// The places around a site where the target, or a macro that leads to it, may still have its name.
    fn anchors(&mut self, site: &Site, target: &Target) -> Vec<(Anchor, Site)> {
        let mut roots: Vec<_> = site.carriers.iter().chain([target]).map(|each| each.path.head()).collect();
        if let Some(Entity::Defined(_, ident)) = self.entity(target) {
            roots.push(ident);
        }
        let defined: Vec<Span> =
            roots.iter().rev().filter_map(|root| Some(self.program.definition(*root)?.span)).collect();
        let environments = &self.program.checker.resolution.environments;
        let (mut items, mut locals) = (Vec::new(), Vec::new());
        for enclosing in std::iter::successors(site.enclosing.as_ref(), |each| each.outer.as_ref()) {
            let at = |environment: &_| Site {
                environment: Clone::clone(environment),
                frame: enclosing.frame,
                ..site.clone()
            };
            let structure = match &enclosing.scope {
                EnclosingScope::Expression(offset, environment) => {
                    locals.push((Anchor::Before(*offset), at(environment)));
                    continue;
                }
                EnclosingScope::Structure(structure) => structure,
            };
            for span in &defined {
                let index = structure.partition_point(|item| item.span.end < span.end);
                if let Some([item, next]) = structure.get(index..index + 2)
                    && item.span.contains(*span)
                    && next.span.start <= self.texts[site.text].position
                    && let Some(environment) = environments.get(&next.id)
                {
                    items.push((Anchor::After(item.span.end), at(environment)));
                }
            }
            if let (None, 0, Some(first)) = (&enclosing.outer, site.text, structure.first()) {
                let anchor = Anchor::Top { needs_separator: matches!(first.kind, StructureItemKind::Expression(..)) };
                items.splice(..0, environments.get(&first.id).map(|environment| (anchor, at(environment))));
            }
        }
        items.extend(locals);
        items
    }

    /// The words that begin the definition of an alias, and the type parameters that both names take.
    fn alias_form(&mut self, site: &Site, namespace: Namespace, target: &Target) -> Option<(String, String)> {
        let checker = &mut self.program.checker;
        let (keyword, parameters) = match namespace {
            Namespace::Value => ("let", String::new()),
            Namespace::Module => ("module", String::new()),
            Namespace::ModuleType => ("module type", String::new()),
            Namespace::Class => {
                let class = checker.find_class(&target.environment, &target.path)?;
                let keyword = if class.constructor.is_some() { "class" } else { "class virtual" };
                (keyword, type_parameters(class.parameters.len(), "[", "]"))
            }
            Namespace::Type => {
                ("type", type_parameters(checker.find_type(&target.environment, &target.path)?.arity(), "(", ")"))
            }
            Namespace::Constructor if target.member.is_none() => {
                let extension = checker.find_extension(&target.environment, &target.path)?;
                if extension.type_path.is(predefined::EXN) {
                    return Some(("exception".into(), String::new()));
                }
                let extended =
                    Target::new(&target.environment, target.frame, Namespace::Type, extension.type_path.clone());
                let name = self.spell(site, &extended, AVOID_NOTHING)?.name;
                let parameters = type_parameters(self.program.checker.store.children(extension.result).len(), "(", ")");
                let privacy = if extension.private { " private" } else { "" };
                return Some((format!("type {parameters}{name} +={privacy}"), String::new()));
            }
            _ => return None,
        };
        Some((keyword.into(), parameters))
    }

    /// Gives the first part of `name` another name.
    fn define_alias(&mut self, site: &Site, anchor: Anchor, target: &Target, name: &LongName) -> Option<Name> {
        let (namespace, old) = (head_namespace(name, target.namespace), name.head());
        let key = (anchor, namespace, old.clone());
        if let Some(alias) = self.texts[site.text].aliases.get(&key) {
            return Some(alias.clone());
        }
        let (keyword, parameters) = self.alias_form(site, namespace, target)?;
        let alias = self.fresh_name(old);
        let old = if namespace == Namespace::Value { value_name(old).to_string() } else { old.to_string() };
        let definition = format!("{keyword} {parameters}{alias} = {parameters}{old}");
        let text = &mut self.texts[site.text];
        let file = text.scan.file().clone();
        let (offset, inserted) = match anchor {
            Anchor::After(end) => {
                let indentation = column_and_indentation(&file, end).1;
                (end, format!("\n{:indentation$}open struct {definition} end\n", ""))
            }
            Anchor::Top { needs_separator } => {
                let separator = if needs_separator { ";;" } else { "" };
                (program_span(&file).start, format!("open struct {definition} end{separator}\n\n"))
            }
            Anchor::Before(start) if namespace == Namespace::Value => (start, format!("{definition} in ")),
            Anchor::Before(start) if namespace == Namespace::Module => (start, format!("let {definition} in ")),
            Anchor::Before(start) => (start, format!("let open struct {definition} end in ")),
        };
        text.edits.insert(offset, Rank::Alias, inserted);
        text.aliases.insert(key, alias.clone());
        Some(alias)
    }
}
