//! Recording in a module's type that its abstract types are those of the module itself.

use super::*;
use std::rc::Rc;

impl Checker {
    /// Expands names and aliases. What an alias leads to is strengthened by that path.
    pub fn scrape_alias(&mut self, env: &Environment, module_type: &ModuleType) -> ModuleType {
        let scraped = self.scrape(env, module_type);
        let ModuleType::Alias(path) = &scraped else { return scraped };
        let path = self.normalize_module_path(env, path);
        match self.find_module(env, &path).map(|module| self.scrape(env, &module.module_type)) {
            Some(target) => self.strengthen(env, &target, &path, true),
            None => ModuleType::Unknown,
        }
    }

    /// With `aliasable`, submodules become aliases.
    pub fn strengthen(
        &mut self,
        env: &Environment,
        module_type: &ModuleType,
        path: &Path,
        aliasable: bool,
    ) -> ModuleType {
        match self.scrape(env, module_type) {
            ModuleType::Signature(signature) => {
                let (env, path) = (env.clone(), path.clone());
                ModuleType::Signature(
                    signature.map(move |checker, items| checker.strengthen_items(env, items, &path, aliasable)),
                )
            }
            ModuleType::Functor(functor) => {
                let FunctorParameter::Named(ident, expected) = &functor.parameter else {
                    return ModuleType::Functor(functor);
                };
                // Each application of a template has types of its own.
                if self.has_macros(env, expected) {
                    return ModuleType::Functor(functor);
                }
                let ident = ident.unwrap_or_else(|| self.store.scoped_ident("Arg", self.store.path_scope(path)));
                let mut env = env.clone();
                self.add_module(&mut env, ident, ModuleDeclaration::new(expected.clone(), Site::NONE));
                let result = self.strengthen(&env, &functor.result, &path.apply(&ident.into()), false);
                ModuleType::functor(FunctorParameter::Named(Some(ident), expected.clone()), result)
            }
            other => other,
        }
    }

    fn strengthen_items(
        &mut self,
        mut env: Environment,
        items: &[SignatureItem],
        path: &Path,
        aliasable: bool,
    ) -> Vec<SignatureItem> {
        let prefix = Rc::new(path.clone());
        let mut strengthened = Vec::with_capacity(items.len());
        for item in items {
            let name = self.store.name(item.ident);
            let own_path = Path::Dot(prefix.clone(), name.clone());
            let kind = match &item.kind {
                ItemKind::Type(declaration, _) if declaration.is_abstract() && name.ends_with(ROW_SUFFIX) => continue,
                ItemKind::Type(declaration, recursion)
                    if declaration.manifest.is_none() || (declaration.private && declaration.is_abstract()) =>
                {
                    let manifest = Some(self.store.generic_constructor(own_path, &declaration.parameters));
                    let private = declaration.private && !declaration.is_abstract();
                    ItemKind::Type(TypeDeclaration { manifest, private, ..(**declaration).clone() }.into(), *recursion)
                }
                ItemKind::Module(module, recursion) => {
                    let module_type = match &module.module_type {
                        ModuleType::Alias(_) => module.module_type.clone(),
                        _ if aliasable => ModuleType::Alias(own_path),
                        other => self.strengthen(&env, other, &own_path, false),
                    };
                    ItemKind::Module(ModuleDeclaration { module_type, ..(**module).clone() }.into(), *recursion)
                }
                ItemKind::ModuleType(declaration) if aliasable || declaration.definition.is_none() => {
                    let definition = Some(ModuleType::Named(own_path));
                    ItemKind::ModuleType(ModuleTypeDeclaration { definition, site: declaration.site.clone() }.into())
                }
                other => other.clone(),
            };
            if !aliasable && matches!(kind, ItemKind::Module(..) | ItemKind::ModuleType(_)) {
                self.add_unnamed_item(&mut env, item);
            }
            strengthened.push(SignatureItem { kind, ..*item });
        }
        strengthened
    }
}
