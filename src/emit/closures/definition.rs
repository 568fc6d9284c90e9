//! The text of a path closure in a structure.

use super::contents::Member;
use super::{Closure, Kind, is_extensible, own_name};
use crate::diagnostic::Diagnostic;
use crate::emit::Emitter;
use crate::emit::print::{self, Layout, value_name};
use crate::emit::site::{Avoid, Site, Target};
use crate::emit::written::{Precision, Writer, signature_item};
use crate::syntax::ast::{LongName, Name, SignatureItemKind, Span, TypeDeclaration};
use crate::types::Namespace;

/// The text of a name in an expression.
fn value_path(name: &LongName) -> String {
    match name {
        LongName::Dot(module, last) => format!("{module}.{}", value_name(last)),
        _ => value_name(name.last()).to_string(),
    }
}

fn class_parameters(count: usize) -> String {
    let variables: Vec<_> = (0..count).map(|index| format!("'a{index}")).collect();
    if count == 0 { String::new() } else { format!("[{}] ", variables.join(", ")) }
}

fn item_text(kind: SignatureItemKind, indentation: usize) -> String {
    print::signature_item(&signature_item(kind), &Layout { column: indentation, indentation, ..Layout::default() })
}

impl Emitter<'_> {
    pub fn unnameable(&self, target: &Target, span: Span) -> Diagnostic {
        let name = self.program.checker.store.last_name(&target.path);
        let (noun, name) = (target.namespace.noun(), target.member.as_ref().unwrap_or(name));
        Diagnostic::error(span, format!("The generated code needs the {noun} {name}, which has no name here"))
            .hint(format!("List {name} in the signature of its module, and do not define it again before this place."))
    }

    /// The items that define the members of a closure, each to be put on a line of its own.
    pub fn closure_items(&mut self, site: &Site, closure: &Closure, indentation: usize) -> Result<Vec<String>, Target> {
        let of_kinds = |kinds: &'static [Kind]| closure.members.iter().filter(|member| kinds.contains(&member.kind));
        let mut items = Vec::new();
        let mut taken: Vec<(Namespace, Name)> = Vec::new();
        for member in of_kinds(&[Kind::Extension, Kind::ModuleType]) {
            items.push(self.renaming(site, member, &taken, indentation)?);
            taken.push((member.target.namespace, member.name.clone()));
        }
        let types = of_kinds(&[Kind::Type, Kind::Definition])
            .map(|member| self.type_renaming(site, closure, member).ok_or_else(|| member.target.clone()));
        let declarations = types.collect::<Result<Vec<_>, _>>()?;
        if !declarations.is_empty() {
            items.push(item_text(SignatureItemKind::Types { recursive: true, declarations }, indentation));
        }
        for (index, member) in of_kinds(&[Kind::Value]).enumerate() {
            let item = self.renaming(site, member, &[], indentation)?;
            items.push(if index == 0 { item } else { item.replacen("let", "and", 1) });
        }
        for member in of_kinds(&[Kind::Class, Kind::Module]) {
            items.push(self.renaming(site, member, &taken, indentation)?);
            taken.push((member.target.namespace, member.name.clone()));
        }
        Ok(items)
    }

    fn type_renaming(&mut self, site: &Site, closure: &Closure, member: &Member) -> Option<TypeDeclaration> {
        let Member { target, name, kind, .. } = member;
        let same = self.name_of_type(site, target, &|_, _, _| false)?;
        let declaration = self.program.checker.find_type(&target.environment, &target.path)?;
        let mut name_of = |emitter: &mut Emitter, target: &Target| {
            own_name(closure, emitter, target)
                .or_else(|| Some(emitter.spell_or_alias(site, target, &|_, _, _| false)?.name))
        };
        let mut writer = Writer::new(self, (&target.environment, target.frame), Precision::Exact, &mut name_of);
        writer.type_declaration(
            name.clone(),
            &declaration,
            Some(same),
            *kind == Kind::Definition || is_extensible(&declaration),
        )
    }

    /// A name for a type; for that of a field or constructor, one under which it has them.
    pub fn name_of_type(&mut self, site: &Site, target: &Target, avoid: Avoid) -> Option<LongName> {
        let through_member = target.member.as_ref().and_then(|_| self.spell(site, target, avoid)?.owner);
        through_member.or_else(|| Some(self.spell_or_alias(site, &target.owner(), avoid)?.name))
    }

    fn renaming(
        &mut self,
        site: &Site,
        member: &Member,
        taken: &[(Namespace, Name)],
        indentation: usize,
    ) -> Result<String, Target> {
        let avoid: Avoid = &|_, namespace, name| taken.contains(&(namespace, name.clone()));
        let same = self.spell_or_alias(site, &member.target, avoid);
        let text =
            same.and_then(|same| self.definition_as(site, &member.target, &member.name, same.name, avoid, indentation));
        text.ok_or_else(|| member.target.clone())
    }

    /// The item that makes `name` mean `target`, which is spelled `same`. For a field or constructor, both are types.
    pub fn definition_as(
        &mut self,
        site: &Site,
        target: &Target,
        name: &Name,
        same: LongName,
        avoid: Avoid,
        indentation: usize,
    ) -> Option<String> {
        let mut name_of =
            |emitter: &mut Emitter, target: &Target| Some(emitter.spell_or_alias(site, target, avoid)?.name);
        let mut writer = Writer::new(self, (&target.environment, target.frame), Precision::Exact, &mut name_of);
        let checker = &mut writer.emitter.program.checker;
        Some(match Kind::of(target) {
            Some(Kind::Value) => format!("let {} = {}", value_name(name), value_path(&same)),
            Some(Kind::Module) => format!("module {name} = {same}"),
            Some(Kind::ModuleType) => format!("module type {name} = {same}"),
            Some(Kind::Class) => {
                let found = checker.find_class(&target.environment, &target.path)?;
                let (flag, parameters) = (
                    if found.constructor.is_some() { "" } else { "virtual " },
                    class_parameters(found.parameters.len()),
                );
                format!("class {flag}{parameters}{name} = {parameters}{same}")
            }
            None => {
                let parameters =
                    class_parameters(checker.find_class_type(&target.environment, &target.path)?.parameters.len());
                format!("class type virtual {parameters}{name} = {parameters}{same}")
            }
            Some(Kind::Extension) => {
                let found = checker.find_extension(&target.environment, &target.path)?;
                item_text(writer.extension(name.clone(), &found, Some(same))?, indentation)
            }
            Some(kind @ (Kind::Type | Kind::Definition)) => {
                let found = checker.find_type(&target.environment, &target.path)?;
                let declaration = writer.type_declaration(
                    name.clone(),
                    &found,
                    Some(same),
                    kind == Kind::Definition || is_extensible(&found),
                )?;
                item_text(
                    SignatureItemKind::Types { recursive: kind == Kind::Definition, declarations: vec![declaration] },
                    indentation,
                )
            }
        })
    }
}
