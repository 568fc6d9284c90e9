//! The signature of a path closure. Each of its types is equal to a name from outside, where the place has one.

use super::contents::Member;
use super::{Closure, Kind, Sealing, closure_name, is_extensible, own_name};
use crate::emit::Emitter;
use crate::emit::site::{Avoid, Known, Site, Target};
use crate::emit::spelling::Spelled;
use crate::emit::written::{Nesting, Precision, Writer, module_item, module_type_alias, signature_item, signature_of};
use crate::eval::instance::{Entity, Reach};
use crate::syntax::ast::{self, LongName, Name, SignatureItemKind, Stage};
use crate::types::{Environment, ItemKind, ModuleType, Namespace, SignatureItem};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// Signatures can mention themselves through recursive modules.
const KNOWN_DEPTH_LIMIT: u32 = 8;

impl Emitter<'_> {
    /// The closures of the carriers that a signature lists.
    pub(super) fn closure_declarations(
        &mut self,
        sealing: &Sealing,
        environment: &Environment,
        declared: &[SignatureItem],
    ) -> Result<ast::Signature, Target> {
        let mut environment = environment.clone();
        declared.iter().for_each(|item| self.program.checker.add_unnamed_item(&mut environment, item));
        let (mut added, mut scope) = (Vec::new(), None);
        let is_whole_file = sealing.module == Entity::Path(self.program.checker.unit_ident(self.unit).into());
        let has_generators = is_whole_file && self.has_generators(self.unit);
        for item in declared {
            let namespace = match &item.kind {
                ItemKind::Value(value) if value.stage != Stage::RunTime => Namespace::Value,
                ItemKind::Value(_) if has_generators => Namespace::Value,
                ItemKind::Module(module, _)
                    if module.shift < 0 || self.is_template_type(&environment, &module.module_type) =>
                {
                    Namespace::Module
                }
                _ => continue,
            };
            let name = self.program.checker.store.name(item.ident).clone();
            let (carrier, is_direct) =
                self.directly(|this| this.program.member(sealing.module.clone(), namespace, &name, Reach::Names));
            let Ok(carrier) = carrier else { continue };
            let is_plain = matches!(&item.kind, ItemKind::Value(value) if value.stage == Stage::RunTime);
            if is_plain && self.generator(&carrier).is_none_or(|own| own.place.unit != self.unit) {
                continue;
            }
            let closure = self.closure(&carrier);
            if closure.members.is_empty() {
                continue;
            }
            let scope = scope.get_or_insert_with(|| self.signature_scope(sealing, &environment, declared));
            // The closure's definition names types through the macros that it calls, and so must its signature.
            scope.is_direct = is_direct && sealing.is_direct;
            scope.site.carriers = self.uses(&carrier).callees.clone();
            let name = closure_name(&name);
            let items = self.closure_signature(scope, &closure, &name)?;
            let mut item = module_item(name, signature_of(items));
            if let SignatureItemKind::Module(module) = &mut Rc::make_mut(&mut item).kind {
                module.attributes.push(crate::emit::written::silence());
            }
            added.push(item);
        }
        Ok(added)
    }

    fn signature_scope(
        &mut self,
        sealing: &Sealing,
        environment: &Environment,
        declared: &[SignatureItem],
    ) -> SignatureScope {
        let mut scope = SignatureScope {
            site: sealing.site.clone(),
            taken: FxHashSet::default(),
            definitions: Vec::new(),
            is_direct: true,
        };
        let own = Nesting::Items(declared.into(), sealing.module.clone());
        for level in sealing.nesting.iter().chain([&own]) {
            let (mut known, store) = (Vec::new(), &self.program.checker.store);
            let names: FxHashSet<_> = match level {
                Nesting::Parameter(name, _) => [(Namespace::Module, name.clone())].into_iter().collect(),
                Nesting::Items(items, _) => {
                    items.iter().map(|item| (item.kind.namespace(), store.name(item.ident).clone())).collect()
                }
            };
            match level {
                Nesting::Parameter(name, entity) if name != "_" => {
                    known.push(Known {
                        entity: entity.clone(),
                        name: LongName::Simple(name.clone()),
                        is_concrete: false,
                    });
                }
                Nesting::Parameter(..) => {}
                Nesting::Items(items, module) => self.list_known(environment, items, module, None, &mut known, 0),
            }
            let is_hidden = |name: &Name| {
                [Namespace::Type, Namespace::Module].iter().any(|each| names.contains(&(*each, name.clone())))
            };
            scope.site.known.retain(|earlier| !is_hidden(earlier.name.head()));
            scope.site.known.extend(known);
            scope.taken.extend(names);
        }
        scope
    }

    /// Lists the types and modules of a signature, each with what it is in the sealed module.
    fn list_known(
        &mut self,
        environment: &Environment,
        items: &[SignatureItem],
        module: &Entity,
        prefix: Option<&LongName>,
        known: &mut Vec<Known>,
        depth: u32,
    ) {
        // Of two names for one thing the later in the list wins, and that must be the earlier in the text.
        for item in items
            .iter()
            .rev()
            .filter(|item| matches!(item.kind, ItemKind::Type(..) | ItemKind::Module(..) | ItemKind::ModuleType(_)))
        {
            let own = self.program.checker.store.name(item.ident).clone();
            let Ok(entity) = self.program.member(module.clone(), item.kind.namespace(), &own, Reach::Names) else {
                continue;
            };
            let name = prefix.map_or(LongName::Simple(own.clone()), |prefix| prefix.clone().dot(own));
            if let ItemKind::Module(declaration, _) = &item.kind {
                if declaration.shift < 0 || self.is_template(&entity) {
                    continue;
                }
                if let ModuleType::Signature(inner) = self.program.checker.scrape(environment, &declaration.module_type)
                    && depth < KNOWN_DEPTH_LIMIT
                {
                    let inner = self.program.checker.signature_items(&inner);
                    self.list_known(environment, &inner, &entity, Some(&name), known, depth + 1);
                    continue;
                }
            }
            let is_concrete = matches!(&item.kind, ItemKind::Type(own, _) if !own.is_abstract() && !own.private);
            known.push(Known { entity, name, is_concrete });
        }
    }

    fn closure_signature(
        &mut self,
        scope: &mut SignatureScope,
        closure: &Closure,
        name: &Name,
    ) -> Result<ast::Signature, Target> {
        let (mut declarations, mut items, mut module_types) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
        let avoid: Avoid = &|_, namespace, name| scope.taken.contains(&(namespace, name.clone()));
        let is_module_type = |member: &&Member| member.kind == Kind::ModuleType;
        // Module types are gathered after what mentions them, and must be declared before.
        let others = closure.members.iter().filter(|member| !is_module_type(member));
        for member in closure.members.iter().rev().filter(is_module_type).chain(others) {
            let (target, mut needs_types) = (&member.target, false);
            let mut name_of = |emitter: &mut Emitter, target: &Target| {
                emitter.name_in_signature(scope, closure, target, avoid).map(|spelled| spelled.name).or_else(|| {
                    let own = own_name(closure, emitter, target);
                    needs_types |=
                        own.is_some() && (target.namespace == Namespace::Type || !module_types[1].is_empty());
                    own.or_else(|| Some(emitter.spell_or_alias(&scope.site, target, avoid)?.name))
                })
            };
            if member.kind == Kind::ModuleType {
                let same = self.name_in_signature(scope, closure, target, avoid);
                let mut writer = Writer::new(self, (&target.environment, target.frame), Precision::Exact, &mut name_of);
                let written = same
                    .map(|same| module_type_alias(member.name.clone(), same.name))
                    .or_else(|| writer.member(member));
                module_types[usize::from(needs_types)].push(signature_item(written.ok_or_else(|| target.clone())?));
                continue;
            }
            let declared = matches!(member.kind, Kind::Type | Kind::Definition)
                .then(|| self.program.checker.find_type(&target.environment, &target.path))
                .flatten();
            let is_direct = scope.is_direct && member.is_direct;
            let is_definition = member.kind == Kind::Definition || declared.as_deref().is_some_and(is_extensible);
            let same = declared.as_ref().and_then(|_| match is_definition {
                true => self.equal_definition(scope, member, avoid),
                false => self.equal_type(scope, closure, member, is_direct, avoid),
            });
            let mut writer = Writer::new(self, (&target.environment, target.frame), Precision::Exact, &mut name_of);
            let written = match declared {
                Some(declared) => {
                    let mut declared = (*declared).clone();
                    let whole = is_definition || is_direct && same.is_none() && declared.is_abstract();
                    declared.manifest = declared.manifest.filter(|_| !is_definition);
                    writer
                        .type_declaration(member.name.clone(), &declared, same, whole)
                        .map(|written| declarations.push(written))
                }
                None => writer.member(member).map(|written| items.push(signature_item(written))),
            };
            written.ok_or_else(|| target.clone())?;
        }
        for member in &closure.members {
            let (entity, name) = (member.entity.clone(), LongName::Simple(name.clone()).dot(member.name.clone()));
            match member.kind {
                Kind::Type if self.name_in_signature(scope, closure, &member.target, &|_, _, _| false).is_none() => {
                    let declared = self.program.checker.find_type(&member.target.environment, &member.target.path);
                    let is_concrete = declared.as_deref().is_some_and(is_extensible);
                    scope.site.known.insert(0, Known { entity, name, is_concrete });
                }
                Kind::Definition => scope.definitions.push((entity, name)),
                _ => {}
            }
        }
        let types = (!declarations.is_empty())
            .then(|| signature_item(SignatureItemKind::Types { recursive: true, declarations }));
        let [early, late] = module_types;
        Ok(early.into_iter().chain(types).chain(late).chain(items).collect())
    }

    /// A name from outside the closure for a type that is surely equal to the one in the closure's definition.
    fn name_in_signature(
        &mut self,
        scope: &SignatureScope,
        closure: &Closure,
        target: &Target,
        avoid: Avoid,
    ) -> Option<Spelled> {
        // What an earlier signature hid stays hidden, even if the closure of some other macro shows it.
        if !scope.is_direct {
            return self.spell_directly(&scope.site, target, avoid);
        }
        let entity = self.entity(target)?;
        let Some(callee) =
            closure.members.iter().find(|member| member.entity == entity).and_then(|member| member.through.clone())
        else {
            return self.spell(&scope.site, target, avoid);
        };
        // The definition has it as that callee's signature shows it; another way there may show more.
        let site = Site { carriers: vec![(*callee).clone()], ..scope.site.clone() };
        self.spell_directly(&site, target, avoid).or_else(|| {
            self.spell_directly(&site, &callee, avoid)?;
            self.spell_through_carriers(&site, target, avoid)
        })
    }

    /// The type that a member may be declared equal to.
    fn equal_type(
        &mut self,
        scope: &SignatureScope,
        closure: &Closure,
        member: &Member,
        is_direct: bool,
        avoid: Avoid,
    ) -> Option<LongName> {
        let is_sibling = |other: &&Member| other.kind == Kind::Definition && other.entity == member.entity;
        let sibling = closure.members.iter().find(is_sibling).filter(|_| is_direct);
        let spelled = self.name_in_signature(scope, closure, &member.target, avoid);
        spelled.map(|spelled| spelled.name).or(sibling.map(|sibling| LongName::Simple(sibling.name.clone())))
    }

    /// Like `equal_type`, for a member that repeats a definition: the other type must show the same.
    fn equal_definition(&mut self, scope: &SignatureScope, member: &Member, avoid: Avoid) -> Option<LongName> {
        let site = &scope.site;
        let spelled = self.spell(site, &member.target.owner(), avoid);
        let is_concrete = spelled.as_ref().is_some_and(|spelled| match &spelled.path {
            Some(path) => self
                .program
                .checker
                .find_type(&site.environment, path)
                .is_some_and(|own| !own.is_abstract() && !own.private),
            None => site.known.iter().any(|known| known.name == spelled.name && known.is_concrete),
        });
        let earlier = scope.definitions.iter().find(|(entity, _)| *entity == member.entity);
        spelled.filter(|_| is_concrete).map(|spelled| spelled.name).or(earlier.map(|(_, name)| name.clone()))
    }
}

/// What can be named at the end of a signature.
struct SignatureScope {
    site: Site,
    /// The names that the signature and those around it declare.
    taken: FxHashSet<(Namespace, Name)>,
    /// The types whose constructors or fields an earlier closure in it has.
    definitions: Vec<(Entity, LongName)>,
    /// No other signature lies between this one and the current carrier.
    is_direct: bool,
}
