//! The items of a structure.

use super::expressions::Position;
use super::names::Exports;
use super::*;
use crate::types::resolution::Member;
use ast::StructureItemKind as Kind;

fn written_namespace(kind: &ItemKind) -> crate::syntax::visit::Namespace {
    use crate::syntax::visit::Namespace as Written;
    match kind {
        ItemKind::Value(_) => Written::Value,
        ItemKind::Type(..) => Written::Type,
        ItemKind::Extension(..) => Written::Constructor,
        ItemKind::Module(..) => Written::Module,
        ItemKind::ModuleType(_) => Written::ModuleType,
        ItemKind::Class(..) => Written::Class,
        ItemKind::ClassType(..) => Written::ClassType,
    }
}

impl Checker {
    pub(super) fn check_item(
        &mut self,
        env: &mut Environment,
        item: &ast::StructureItem,
        position: &Position,
        exports: &mut Exports,
    ) -> CheckResult<()> {
        let items = match &item.kind {
            Kind::Expression(..) | Kind::Let(_) | Kind::External(_) | Kind::Deferred(_) => {
                self.check_value_item(env, item)?
            }
            Kind::Types { recursive, declarations } => {
                let items = self.check_type_declarations(env, *recursive, declarations)?;
                if let Some(anchor) = &position.anchor {
                    self.anchor_types(env, anchor, &items);
                }
                items
            }
            Kind::TypeExtension(extension) => self.check_type_extension(env, extension, true)?,
            Kind::Exception(constructor) => vec![self.check_exception(env, constructor)?],
            Kind::Module(binding) => vec![self.check_module_item(env, binding, position)?],
            Kind::RecursiveModules(group) => self.check_recursive_modules(env, group, position)?,
            Kind::ModuleType(declaration) => vec![self.check_module_type_declaration(env, declaration)?],
            Kind::Open(open) => {
                if let Some(opened) = self.open_module(env, open, position)? {
                    exports.add_opened(opened, item.span);
                }
                Vec::new()
            }
            Kind::Include(module, _) => {
                let module_type = self.module_at(env, module, &position.unanchored())?;
                return self.include_items(env, (item.id, item.span), &module_type, NOT_A_STRUCTURE, exports);
            }
            Kind::Classes(classes) => self.locally(|checker| checker.check_classes(env, classes))?,
            Kind::ClassTypes(classes) => self.check_class_types(env, classes)?,
            Kind::Attribute(_) => Vec::new(),
            Kind::Extension(extension, _) => {
                self.locally(|checker| checker.check_foreign_extension(env, extension))?;
                if let ast::Payload::Keyword(inner) = &extension.payload {
                    inner.iter().for_each(|inner| self.assume_values(env, inner, exports));
                }
                Vec::new()
            }
        };
        exports.add(&self.store, items, item.span, false)
    }

    /// Checks an item that binds values and nothing else.
    pub(super) fn check_value_item(
        &mut self,
        env: &mut Environment,
        item: &ast::StructureItem,
    ) -> CheckResult<Vec<SignatureItem>> {
        let is_top_level = !std::mem::replace(&mut self.modules.context.is_local, true);
        let values = self.keeping_matched_tags(|checker| checker.bind_values(env, item));
        self.modules.context.is_local = !is_top_level;
        self.check_budget(item.span)?;
        values
    }

    fn bind_values(&mut self, env: &mut Environment, item: &ast::StructureItem) -> CheckResult<Vec<SignatureItem>> {
        match &item.kind {
            Kind::Expression(expression, _) => {
                self.enter_level();
                self.infer_expression(env, expression)?;
                self.leave_level();
                Ok(Vec::new())
            }
            Kind::Let(bound) => {
                let (after, variables) = match bound.stage {
                    Stage::RunTime => self.check_let(env, bound, true)?,
                    Stage::Macro | Stage::Static => self.check_staged_bindings(env, bound, true)?,
                };
                *env = after;
                variables.iter().for_each(|variable| self.note_weak_variables(variable.ty));
                let export = |ident: Ident| {
                    Some(SignatureItem::exported(ident, ItemKind::Value(self.find_value(env, &ident.into())?)))
                };
                Ok(variables.iter().map(|variable| variable.ident).filter_map(export).collect())
            }
            Kind::External(declaration) => Ok(vec![self.declare_value(env, declaration, false)?]),
            _ => Ok(Vec::new()),
        }
    }

    pub(super) fn declare_value(
        &mut self,
        env: &mut Environment,
        written: &ast::ValueDeclaration,
        in_signature: bool,
    ) -> CheckResult<SignatureItem> {
        let mut value = self.check_value_declaration(env, written, in_signature)?;
        value.phase += self.phase;
        let item = SignatureItem::exported(self.value_ident(&written.name), ItemKind::Value(value.into()));
        self.add_item(env, &item);
        Ok(item)
    }

    fn check_module_item(
        &mut self,
        env: &mut Environment,
        binding: &ast::ModuleBinding,
        position: &Position,
    ) -> CheckResult<SignatureItem> {
        let outer = self.levels.current;
        let scope = self.create_scope();
        let anchor = position.anchor.as_ref().map(|anchor| anchor.dot(binding.name.name.clone()));
        let position = Position { anchor: anchor.clone(), ..*position };
        let mut declaration =
            self.lowering_weak_variables(outer, |checker| checker.infer_binding(env, binding, &position))?;
        if let Some(anchor) = &anchor {
            declaration.module_type = self.anchored_module_type(env, anchor, &declaration.module_type);
        }

        if declaration.shift != self.phase {
            self.note_staged_name(&binding.name.name);
        }
        let item = module_item(self.bind_scoped(&binding.name, scope), declaration, Recursion::Not);
        self.add_item(env, &item);
        Ok(item)
    }

    pub(super) fn include_items(
        &mut self,
        env: &mut Environment,
        (id, span): (NodeId, Span),
        module_type: &ModuleType,
        complaint: &str,
        exports: &mut Exports,
    ) -> CheckResult<()> {
        let (items, incomplete) = self.expect_signature(env, span, module_type, complaint)?;
        let items: Vec<_> = items.iter().filter(|item| !self.hides_wrongly(env, item)).cloned().collect();
        let items = self.enter_items(env, &items);
        if incomplete {
            env.allow_unknown_names();
            exports.incomplete = true;
        }
        let mut members = Vec::with_capacity(items.len());
        for item in &items {
            let name = self.store.name(item.ident).clone();
            if matches!(&item.kind, ItemKind::Value(value) if value.stage != Stage::RunTime) {
                self.note_staged_name(&name);
            }
            members.push(Member { namespace: written_namespace(&item.kind), name, ident: item.ident });
        }
        self.resolution.includes.insert(id, members);
        exports.add(&self.store, items, span, true)
    }
}
