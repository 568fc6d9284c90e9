//! Writing out declarations and module types. What exists only at compile time is left out.

use super::*;
use crate::eval::instance::{Entity, Reach};
use crate::syntax::ast::{Attribute, ModuleTypeKind, Payload, SignatureItemKind, Stage};

pub fn signature_item(kind: SignatureItemKind) -> Rc<ast::SignatureItem> {
    Rc::new(ast::SignatureItem { id: NodeId::NONE, span: Span::NONE, kind })
}

fn module_type(kind: ModuleTypeKind) -> Rc<ast::ModuleType> {
    Rc::new(ast::ModuleType { id: NodeId::NONE, span: Span::NONE, kind, attributes: Vec::new() })
}

pub fn signature_of(items: ast::Signature) -> Rc<ast::ModuleType> {
    module_type(ModuleTypeKind::Signature(items))
}

fn module_declaration(name: Name, annotation: Rc<ast::ModuleType>) -> ast::ModuleDeclaration {
    ast::ModuleDeclaration { span: Span::NONE, name: binder(name), shifted: false, annotation, attributes: Vec::new() }
}

pub fn module_item(name: Name, annotation: Rc<ast::ModuleType>) -> Rc<ast::SignatureItem> {
    signature_item(SignatureItemKind::Module(module_declaration(name, annotation)))
}

pub fn module_type_alias(name: Name, same: LongName) -> SignatureItemKind {
    let value = Some(module_type(ModuleTypeKind::Path(reference(same))));
    SignatureItemKind::ModuleType(ast::ModuleTypeDeclaration {
        span: Span::NONE,
        name: binder(name),
        value,
        attributes: Vec::new(),
    })
}

impl Writer<'_, '_> {
    pub fn value(&mut self, name: Name, value: &ValueDescription) -> Option<SignatureItemKind> {
        let ty = self.checker().value_type(value);
        let (name, annotation) = (binder(name), self.scheme(ty)?);
        let (span, stage, (primitives, attributes)) = (Span::NONE, Stage::RunTime, Default::default());
        Some(SignatureItemKind::Value(ast::ValueDeclaration { span, stage, name, annotation, primitives, attributes }))
    }

    pub(super) fn parameters(&mut self, parameters: &[Type], variances: &[Variance]) -> Vec<ast::TypeParameter> {
        let parameter = |(index, ty): (usize, &Type)| {
            let known = variances.get(index).copied().unwrap_or(Variance::UNKNOWN);
            let variance = match (known.has(Variance::MAY_POSITIVE), known.has(Variance::MAY_NEGATIVE)) {
                (_, false) => ast::VarianceMark::Covariant,
                (false, true) => ast::VarianceMark::Contravariant,
                (true, true) => ast::VarianceMark::None,
            };
            let variable = CoreType::generated(CoreTypeKind::Variable(self.variable_name(self.store().proxy(*ty))));
            ast::TypeParameter { variable, variance, injective: known.has(Variance::INJECTIVE) }
        };
        parameters.iter().enumerate().map(parameter).collect()
    }

    /// `type name = same`, or with `whole` the declaration itself, equal to `same` if that is given.
    pub fn type_declaration(
        &mut self,
        name: Name,
        declaration: &TypeDeclaration,
        same: Option<LongName>,
        whole: bool,
    ) -> Option<ast::TypeDeclaration> {
        self.begin(&declaration.types());
        let is_opaque = same.is_none() && (!whole || declaration.is_abstract() && declaration.manifest.is_none());
        let parameters = self.parameters(&declaration.parameters, if is_opaque { &declaration.variance } else { &[] });
        let variables: Vec<_> = parameters.iter().map(|parameter| parameter.variable.clone()).collect();
        let mut constraints = Vec::new();
        for (ty, variable) in declaration.parameters.iter().zip(&variables) {
            if !self.store().is_variable(*ty) {
                self.shared.insert(self.store().proxy(*ty));
                constraints.push((variable.clone(), self.structure(self.store().repr(*ty))?));
            }
        }
        let private = whole && declaration.private && (same.is_none() || !declaration.is_abstract());
        let manifest = match (same, declaration.manifest) {
            (Some(same), _) => Some(named_type(same, variables)),
            (None, Some(manifest)) if whole && !self.forgets_reexports => Some(self.core_type(manifest)?),
            (None, Some(manifest)) if whole && declaration.is_abstract() => self.core_type(manifest),
            _ => None,
        };
        let private = private && (manifest.is_some() || !declaration.is_abstract());
        let definition = match &declaration.definition {
            TypeDefinition::Record(fields) if whole => ast::TypeDefinition::Record(self.fields(fields)?),
            TypeDefinition::Open if whole => ast::TypeDefinition::Open,
            TypeDefinition::Variant(constructors) if whole => {
                let constructor = |own: &ConstructorDeclaration| {
                    let signature = self.constructor_signature(&own.arguments, own.result, Some(&name))?;
                    let (span, name) = (Span::NONE, binder(own.name.clone()));
                    Some(ast::ConstructorDeclaration { span, name, signature, attributes: Vec::new() })
                };
                ast::TypeDefinition::Variant(constructors.iter().map(constructor).collect::<Option<_>>()?)
            }
            _ => ast::TypeDefinition::Abstract,
        };
        let is_immediate = whole && is_opaque && declaration.immediacy == Immediacy::Always;
        let flags = [("ocaml.unboxed", whole && declaration.unboxed), ("ocaml.immediate", is_immediate)];
        let attribute =
            |(name, _)| Attribute { span: Span::NONE, name: word(name), payload: Payload::Structure(Vec::new()) };
        let attributes = flags.into_iter().filter(|(_, is_set)| *is_set).map(attribute).collect();
        let (span, name) = (Span::NONE, binder(name));
        Some(ast::TypeDeclaration { span, name, parameters, constraints, manifest, definition, private, attributes })
    }

    fn fields(&mut self, fields: &[FieldDeclaration]) -> Option<Vec<ast::FieldDeclaration>> {
        // A record of floats has a layout of its own, which its declaration must show.
        let environment = self.environment.clone();
        let expanded: Vec<_> =
            fields.iter().map(|field| self.checker().expand_head(&environment, field.field_type)).collect();
        let is_flat = expanded.iter().all(|ty| self.store().arguments_of(*ty, predefined::FLOAT).is_some());
        let field = |(field, expanded): (&FieldDeclaration, Type)| {
            let annotation = self.core_type(if is_flat { expanded } else { field.field_type })?;
            let (span, name) = (Span::NONE, binder(field.name.clone()));
            Some(ast::FieldDeclaration { span, name, mutable: field.mutable, annotation, attributes: Vec::new() })
        };
        fields.iter().zip(expanded).map(field).collect()
    }

    fn constructor_signature(
        &mut self,
        arguments: &ConstructorArguments,
        result: Option<Type>,
        own: Option<&Name>,
    ) -> Option<ast::ConstructorSignature> {
        let arguments = match arguments {
            ConstructorArguments::Tuple(types) => ast::ConstructorArguments::Tuple(self.core_types(types)?),
            ConstructorArguments::Record(fields) => ast::ConstructorArguments::Record(self.fields(fields)?),
        };
        let result = match (result, own) {
            (Some(result), Some(own)) => {
                let indices = self.store().children(result);
                Some(named_type(LongName::Simple(own.clone()), self.core_types(&indices)?))
            }
            (Some(result), None) => Some(self.core_type(result)?),
            (None, _) => None,
        };
        Some(ast::ConstructorSignature { variables: Vec::new(), arguments, result })
    }

    /// The declaration of an exception or other extension, as a rebinding of `same` if that is given.
    pub fn extension(
        &mut self,
        name: Name,
        found: &ConstructorDescription,
        same: Option<LongName>,
    ) -> Option<SignatureItemKind> {
        let arguments = match found.inline_record.as_ref().map(|record| &record.definition) {
            Some(TypeDefinition::Record(fields)) => ConstructorArguments::Record(fields.clone()),
            _ => ConstructorArguments::Tuple(found.arguments.clone()),
        };
        self.begin(&[arguments.types(), vec![found.result]].concat());
        let mut parameters = self.store().children(found.result);
        if found.generalized {
            parameters.iter_mut().for_each(|parameter| *parameter = self.checker().store.generic_variable());
        }
        let parameters = self.parameters(&parameters, &[]);
        let kind = match same {
            Some(same) => ast::ExtensionConstructorKind::Rebind(reference(same)),
            None => {
                let result = found.generalized.then_some(found.result);
                ast::ExtensionConstructorKind::Declare(self.constructor_signature(&arguments, result, None)?)
            }
        };
        let constructor =
            ast::ExtensionConstructor { span: Span::NONE, name: binder(name), kind, attributes: Vec::new() };
        if found.type_path.is(predefined::EXN) {
            return Some(SignatureItemKind::Exception(constructor));
        }
        let path = reference(self.name(Namespace::Type, &found.type_path)?);
        let (span, constructors, private) = (Span::NONE, vec![constructor], found.private);
        Some(SignatureItemKind::TypeExtension(ast::TypeExtension {
            span,
            path,
            parameters,
            constructors,
            private,
            attributes: Vec::new(),
        }))
    }

    /// `finish` may add to each signature, given its items and the module that it describes.
    pub fn module_type(
        &mut self,
        known: &ModuleType,
        module: Option<&Entity>,
        finish: Finish,
    ) -> Option<Rc<ast::ModuleType>> {
        let environment = self.environment.clone();
        Some(module_type(match known {
            ModuleType::Named(path) => {
                let is_staged = self.checker().has_macros(&environment, known);
                match (!is_staged || module.is_none()).then(|| self.name(Namespace::ModuleType, path)).flatten() {
                    Some(name) => ModuleTypeKind::Path(reference(name)),
                    None => {
                        let definition = self.checker().find_module_type(&environment, path)?.definition.clone()?;
                        return self.module_type(&definition, module, finish);
                    }
                }
            }
            ModuleType::Alias(path) => match self.name(Namespace::Module, path) {
                Some(name) => ModuleTypeKind::Alias(reference(name)),
                None => {
                    let expanded = Some(self.checker().scrape_alias(&environment, known));
                    return self.module_type(
                        &expanded.filter(|own| !matches!(own, ModuleType::Alias(_)))?,
                        module,
                        finish,
                    );
                }
            },
            ModuleType::Signature(signature) => {
                let items = self.checker().signature_items(signature);
                let mut written = self.items(&items, module, finish);
                if let (Some(written), Some(module)) = (&mut written, module) {
                    written.extend(finish(self.emitter, &self.environment, &items, module, self.nesting.clone())?);
                }
                self.environment = environment;
                ModuleTypeKind::Signature(written?)
            }
            ModuleType::Functor(functor) => {
                let (mut name, body) = (Name::from("_"), module.and_then(|module| self.emitter.functor_body(module)));
                let parameter = match &functor.parameter {
                    FunctorParameter::Unit => ast::FunctorParameter::Unit,
                    FunctorParameter::Named(ident, parameter) => {
                        let written = self.module_type(parameter, None, finish)?;
                        if let Some(ident) = *ident {
                            name = self.store().name(ident).clone();
                            let declaration = ModuleDeclaration::new(parameter.clone(), Site::NONE);
                            self.emitter.program.checker.add_module(&mut self.environment, ident, declaration);
                            self.bound.insert(ident);
                        }
                        ast::FunctorParameter::Named(binder(name.clone()), written)
                    }
                };
                let outer = self.nesting.clone();
                if let Some((Some(parameter), _)) = &body {
                    self.nesting.push(Nesting::Parameter(name, parameter.clone()));
                }
                let result = self.module_type(&functor.result, body.as_ref().map(|(_, body)| body), finish);
                (self.environment, self.nesting) = (environment, outer);
                ModuleTypeKind::Functor(parameter, result?)
            }
            ModuleType::Unknown => return None,
        }))
    }

    fn items(&mut self, items: &[SignatureItem], module: Option<&Entity>, finish: Finish) -> Option<ast::Signature> {
        self.bound.extend(items.iter().map(|item| item.ident));
        self.emitter.program.checker.add_items(&mut self.environment, items);
        let mut written: Vec<SignatureItemKind> = Vec::new();
        // The items before this index come with the class before them.
        let mut implied = 0;
        for (index, item) in items.iter().enumerate().filter(|(_, item)| item.visibility == Visibility::Exported) {
            let name = self.store().name(item.ident).clone();
            let member = |this: &mut Self, namespace| {
                this.emitter.program.member(module?.clone(), namespace, &name, Reach::Names).ok()
            };
            match &item.kind {
                _ if index < implied => {}
                ItemKind::Value(value) if self.emitter.program.checker.toolchain_lacks(&self.environment, value, 0) => {
                }
                ItemKind::Value(value) if value.stage == Stage::RunTime => written.push(self.value(name, value)?),
                ItemKind::Type(declaration, recursion) if !name.ends_with(ROW_SUFFIX) => {
                    let declaration = self.type_declaration(name, declaration, None, true)?;
                    match (written.last_mut(), recursion) {
                        (Some(SignatureItemKind::Types { declarations, .. }), Recursion::Next) => {
                            declarations.push(declaration)
                        }
                        _ => {
                            let recursive = *recursion != Recursion::Not;
                            written.push(SignatureItemKind::Types { recursive, declarations: vec![declaration] });
                        }
                    }
                }
                ItemKind::Extension(extension, _) => {
                    let found = self.checker().describe_extension(item.ident.into(), extension);
                    written.push(self.extension(name, &found, None)?);
                }
                ItemKind::Module(declaration, recursion) if declaration.shift >= 0 => {
                    if self.emitter.is_template_type(&self.environment, &declaration.module_type) {
                        continue;
                    }
                    let member = member(self, Namespace::Module);
                    let depth = self.nesting.len();
                    self.nesting.extend(module.map(|module| Nesting::Items(items[..index].into(), module.clone())));
                    let annotation = self.module_type(&declaration.module_type, member.as_ref(), finish);
                    self.nesting.truncate(depth);
                    let declaration = module_declaration(name, annotation?);
                    match (written.last_mut(), recursion) {
                        (Some(SignatureItemKind::RecursiveModules(group)), Recursion::Next) => group.push(declaration),
                        (_, Recursion::Not) => written.push(SignatureItemKind::Module(declaration)),
                        _ => written.push(SignatureItemKind::RecursiveModules(vec![declaration])),
                    }
                }
                ItemKind::ModuleType(declaration) => written.push(self.module_type_declaration(name, declaration)?),
                ItemKind::Class(class, _) => {
                    implied = index + 3;
                    written.push(SignatureItemKind::Classes(vec![self.class(
                        name,
                        &class.parameters,
                        &class.class_type,
                    )?]));
                }
                ItemKind::ClassType(class, _) => {
                    implied = index + 2;
                    written.push(SignatureItemKind::ClassTypes(vec![self.class(
                        name,
                        &class.parameters,
                        &class.class_type,
                    )?]));
                }
                _ => {}
            }
        }
        Some(written.into_iter().map(signature_item).collect())
    }

    pub fn module_type_declaration(
        &mut self,
        name: Name,
        declaration: &ModuleTypeDeclaration,
    ) -> Option<SignatureItemKind> {
        let value = match &declaration.definition {
            Some(definition) => Some(self.module_type(definition, None, ADD_NOTHING)?),
            None => None,
        };
        Some(SignatureItemKind::ModuleType(ast::ModuleTypeDeclaration {
            span: Span::NONE,
            name: binder(name),
            value,
            attributes: Vec::new(),
        }))
    }
}

/// What the signatures and functors around a signature have bound, and the modules that they describe.
#[derive(Clone)]
pub enum Nesting {
    Items(Rc<[SignatureItem]>, Entity),
    Parameter(Name, Entity),
}

pub type Finish<'a> =
    &'a dyn Fn(&mut Emitter, &Environment, &[SignatureItem], &Entity, Vec<Nesting>) -> Option<ast::Signature>;

pub const ADD_NOTHING: Finish = &|_, _, _, _, _| Some(Vec::new());
