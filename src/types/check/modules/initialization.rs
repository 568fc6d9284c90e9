//! Whether recursive modules can be evaluated. One that holds only functions can be filled in later; any other must
//! be evaluated after the modules that it uses.

use super::*;
use crate::syntax::visit::{self, Visit, walk};
use crate::types::resolution::{Resolution, ValueUse};

/// Collects the modules whose contents a piece of text needs at run time.
struct Uses<'a> {
    resolution: &'a Resolution,
    heads: FxHashSet<Ident>,
}

impl Visit for Uses<'_> {
    fn reference(&mut self, reference: &ast::Reference, namespace: visit::Namespace) {
        let is_primitive = matches!(
            self.resolution.references.get(&reference.id),
            Some(Resolved::Value { kind: ValueUse::Primitive(..), .. })
        );
        if matches!(namespace, visit::Namespace::Value | visit::Namespace::Constructor) && !is_primitive {
            self.heads.extend(self.resolution.path(reference.id).map(Path::head));
        }
    }

    fn module_expression(&mut self, node: &Rc<ast::ModuleExpression>) {
        match (&node.kind, self.resolution.module_types.get(&node.id)) {
            // An `open` of a path has no type, and uses nothing by itself.
            (ast::ModuleExpressionKind::Path(_), None | Some(ModuleType::Alias(_))) => {}
            (ast::ModuleExpressionKind::Path(name), _) => {
                self.heads.extend(self.resolution.path(name.id).map(Path::head))
            }
            _ => walk::module_expression(self, node),
        }
    }

    fn module_type(&mut self, _: &Rc<ast::ModuleType>) {}

    fn attribute(&mut self, _: &ast::Attribute) {}
}

/// Extends `path` through `from` until it repeats a node, if it can. The edges that it follows are removed.
fn find_cycle(edges: &mut [Vec<usize>], path: &mut Vec<usize>, from: usize) -> bool {
    let is_repeated = path.contains(&from);
    path.push(from);
    if is_repeated || std::mem::take(&mut edges[from]).into_iter().any(|next| find_cycle(edges, path, next)) {
        return true;
    }
    path.pop();
    false
}

impl Checker {
    /// This is a warning because the types are right: the compiler refuses the group only when it generates code.
    pub(super) fn check_evaluation_order(
        &mut self,
        env: &Environment,
        modules: &[Ident],
        written: &[ast::ModuleBinding],
    ) {
        // What a macro uses is known only after expansion.
        if self.leaves_to_compiler() || written.iter().any(|binding| self.is_staged_text(binding.span)) {
            return;
        }
        let obstacles: Vec<_> = modules.iter().map(|module| self.obstacle_to_waiting(env, &(*module).into())).collect();
        let needs = |(binding, obstacle): (&ast::ModuleBinding, &Option<Path>)| {
            let mut uses = Uses { resolution: &self.resolution, heads: FxHashSet::default() };
            obstacle.iter().for_each(|_| uses.module_expression(&binding.value));
            (0..modules.len()).filter(|index| uses.heads.contains(&modules[*index])).collect()
        };
        let mut edges: Vec<Vec<usize>> = written.iter().zip(&obstacles).map(needs).collect();
        let mut path = Vec::new();
        if !(0..modules.len()).any(|start| find_cycle(&mut edges, &mut path, start)) {
            return;
        }
        let cycle = &path[path.iter().position(|index| Some(index) == path.last()).unwrap_or(0)..];
        let names: Vec<_> = cycle.iter().map(|index| written[*index].name.name.as_str()).collect();
        let message = format!("These recursive modules need each other to be evaluated first: {}", names.join(" -> "));
        let obstacle = obstacles[cycle[0]].as_ref().map(|path| self.store.path_text(path)).unwrap_or_default();
        let hint = format!(
            "The compiler will refuse them. One must declare only functions and lazy values, which {obstacle} is not."
        );
        self.report_error(Diagnostic::warning(written[cycle[0]].span, message).hint(hint));
    }

    /// A component that cannot stand empty until the module has been evaluated.
    fn obstacle_to_waiting(&mut self, env: &Environment, module: &Path) -> Option<Path> {
        let declaration = self.find_module(env, module)?;
        let signature = match self.scrape(env, &declaration.module_type) {
            ModuleType::Signature(signature) => signature,
            ModuleType::Alias(_) | ModuleType::Unknown => return None,
            ModuleType::Named(_) | ModuleType::Functor(_) => return Some(module.clone()),
        };
        self.signature_items(&signature).iter().find_map(|item| {
            let path = module.dot(self.store.name(item.ident).clone());
            match &item.kind {
                ItemKind::Value(value) if value.stage == Stage::RunTime && matches!(value.kind, ValueKind::Regular) => {
                    let value = self.find_value(env, &path)?;
                    let ty = self.value_type(&value);
                    match self.head_kind(env, ty) {
                        TypeKind::Arrow(..) => None,
                        TypeKind::Constructor(head, _) if head.is(predefined::LAZY) => None,
                        _ => (!self.is_unknown_type(ty)).then_some(path),
                    }
                }
                ItemKind::Extension(..) => Some(path),
                ItemKind::Module(..) => self.obstacle_to_waiting(env, &path),
                _ => None,
            }
        })
    }
}
