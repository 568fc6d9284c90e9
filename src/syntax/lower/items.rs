//! The items of structures and signatures.

use super::declarations::TypeItem;
use super::*;

impl Lowering<'_> {
    /// Skips each `;;`, and says whether another item follows.
    fn has_item(&mut self) -> bool {
        while self.eat(Kind::DoubleSemicolon) {}
        !matches!(self.peek(), Kind::End | Kind::EndOfFile)
    }

    pub(super) fn structure(&mut self) -> Parsed<Structure> {
        let mut items = Vec::new();
        while self.has_item() {
            let start = self.at;
            let mut extension = None;
            let allows_expression = items.is_empty() || self.tokens.before(start) == Kind::DoubleSemicolon;
            let mut kind = self.structure_item(&mut extension, allows_expression)?;
            let span = self.span_from(start);
            if let Some(name) = extension {
                let payload = Payload::Keyword(vec![Rc::new(StructureItem { id: self.ids.fresh(), span, kind })]);
                kind = StructureItemKind::Extension(Extension { span, name, payload }, Vec::new());
            }
            let item = Rc::new(StructureItem { id: self.ids.fresh(), span, kind });
            let derived = deriving::derived_definitions(self.ids, &item)?;
            items.push(item);
            items.extend(derived);
        }
        Ok(items)
    }

    pub(super) fn signature(&mut self) -> Parsed<Signature> {
        let mut items = Vec::new();
        while self.has_item() {
            let start = self.at;
            let mut extension = None;
            let mut kind = self.signature_item(&mut extension)?;
            let span = self.span_from(start);
            if let Some(name) = extension {
                let payload = Payload::Signature(vec![Rc::new(SignatureItem { id: self.ids.fresh(), span, kind })]);
                kind = SignatureItemKind::Extension(Extension { span, name, payload }, Vec::new());
            }
            let item = Rc::new(SignatureItem { id: self.ids.fresh(), span, kind });
            let derived = deriving::derived_declarations(self.ids, &item)?;
            items.push(item);
            items.extend(derived);
        }
        Ok(items)
    }

    fn deferred_item(&mut self) -> Parsed<Option<Deferred>> {
        let start = self.at;
        let Some(item) = self.deferred.next_if(|item| item.tokens.start == start) else { return Ok(None) };
        let external = self.peek() == Kind::External;
        let mut names = Vec::with_capacity(item.names.len());
        for name in item.names {
            self.at = name;
            names.push(self.binder(Self::value_name)?);
        }
        self.at = item.tokens.end;
        Ok(Some(Deferred { names, stage: item.stage, external }))
    }

    fn structure_item(&mut self, extension: &mut Option<Word>, allows_expression: bool) -> Parsed<StructureItemKind> {
        use StructureItemKind::*;
        if let Some(deferred) = self.deferred_item()? {
            return Ok(Deferred(deferred));
        }
        if allows_expression && self.peek_node().is_some() {
            return Ok(Expression(self.expression()?, self.item_attributes(Vec::new())?));
        }
        Ok(match (self.peek(), self.peek_at(1)) {
            (Kind::Let, Kind::Macro) => {
                let error =
                    self.error(self.at, "Syntax error: `let macro` defines a local macro, so `in` must follow.");
                return Err(Box::new(error.hint("At the top level, write `macro` without `let`.")));
            }
            (Kind::Val, _) if self.is_in_payload => External(self.value_declaration(extension)?),
            (Kind::Static, Kind::Val) | (Kind::Val, _) => {
                return Err(self.error(self.at, "Syntax error: `val` belongs in a signature; a structure has `let`."));
            }
            (Kind::Let | Kind::Macro | Kind::Static, _) => Let(self.bindings(extension)?),
            (Kind::External, _) => External(self.value_declaration(extension)?),
            (Kind::Type, _) => match self.type_item(extension, false)? {
                TypeItem::Declarations { recursive, declarations } => Types { recursive, declarations },
                TypeItem::Extension(extension) => TypeExtension(extension),
                TypeItem::Substitutions(_) => return Err(self.unexpected(None)),
            },
            (Kind::Exception, _) => Exception(self.exception(extension, true)?),
            (Kind::Module, Kind::Type) => ModuleType(self.module_type_declaration(extension, false)?.0),
            (Kind::Module, _) => self.module_definition(extension)?,
            (Kind::Open, _) => Open(self.open_declaration(extension, Self::module_expression)?),
            (Kind::Include, _) => {
                let attributes = self.item_keyword(extension)?;
                Include(self.module_expression()?, self.item_attributes(attributes)?)
            }
            (Kind::Class, Kind::Type) => ClassTypes(self.classes(extension, Self::class_type_definition)?),
            (Kind::Class, _) => Classes(self.classes(extension, Self::class_definition)?),
            (Kind::LeftFloatingAttribute, _) => Attribute(self.attribute()?),
            (Kind::LeftItemExtension | Kind::QuotedItemExtension, _) => {
                Extension(self.attribute()?, self.item_attributes(Vec::new())?)
            }
            _ => return Err(self.expected("a definition")),
        })
    }

    fn signature_item(&mut self, extension: &mut Option<Word>) -> Parsed<SignatureItemKind> {
        use SignatureItemKind::*;
        if let Some(deferred) = self.deferred_item()? {
            return Ok(Deferred(deferred));
        }
        Ok(match (self.peek(), self.peek_at(1)) {
            (Kind::Val | Kind::External | Kind::Macro | Kind::Static, _) => Value(self.value_declaration(extension)?),
            (Kind::Type, _) => match self.type_item(extension, true)? {
                TypeItem::Declarations { recursive, declarations } => Types { recursive, declarations },
                TypeItem::Substitutions(declarations) => TypeSubstitutions(declarations),
                TypeItem::Extension(extension) => TypeExtension(extension),
            },
            (Kind::Exception, _) => Exception(self.exception(extension, false)?),
            (Kind::Module, Kind::Type) => match self.module_type_declaration(extension, true)? {
                (declaration, false) => ModuleType(declaration),
                (declaration, true) => ModuleTypeSubstitution(declaration),
            },
            (Kind::Module, _) => self.module_specification(extension)?,
            (Kind::Open, _) => Open(self.open_declaration(extension, Self::opened_path)?),
            (Kind::Include, _) => {
                let attributes = self.item_keyword(extension)?;
                Include(self.module_type()?, self.item_attributes(attributes)?)
            }
            (Kind::Class, Kind::Type) => ClassTypes(self.classes(extension, Self::class_type_definition)?),
            (Kind::Class, _) => Classes(self.classes(extension, Self::class_description)?),
            (Kind::LeftFloatingAttribute, _) => Attribute(self.attribute()?),
            (Kind::LeftItemExtension | Kind::QuotedItemExtension, _) => {
                Extension(self.attribute()?, self.item_attributes(Vec::new())?)
            }
            _ => return Err(self.expected("a declaration")),
        })
    }

    pub(super) fn opened_path(&mut self) -> Parsed<Rc<ModuleExpression>> {
        let path = self.reference(Self::extended_module_path)?;
        Ok(self.module_named(path))
    }

    pub(super) fn open_declaration(
        &mut self,
        extension: &mut Option<Word>,
        module: fn(&mut Self) -> Parsed<Rc<ModuleExpression>>,
    ) -> Parsed<OpenDeclaration> {
        let start = self.at;
        let overriding = self.peek_at(1) == Kind::Bang;
        self.at += usize::from(overriding);
        let attributes = self.item_keyword(extension)?;
        let (module, attributes) = (module(self)?, self.item_attributes(attributes)?);
        Ok(OpenDeclaration { span: self.span_from(start), module, overriding, attributes })
    }

    /// The name of a module being defined, and whether it is shifted.
    fn module_binder(&mut self) -> Parsed<(Binder, bool)> {
        let shifted = self.peek() == Kind::Shifted;
        Ok((self.binder(|this| if shifted { Ok(this.spelling()) } else { this.module_name() })?, shifted))
    }

    fn module_definition(&mut self, extension: &mut Option<Word>) -> Parsed<StructureItemKind> {
        let start = self.at;
        let attributes = self.item_keyword(extension)?;
        Ok(match self.eat(Kind::Rec) {
            true => StructureItemKind::RecursiveModules(self.group(start, attributes, Self::module_binding)?),
            false => StructureItemKind::Module(self.module_binding(start, attributes)?),
        })
    }

    pub(super) fn module_binding(&mut self, start: usize, attributes: Attributes) -> Parsed<ModuleBinding> {
        let (name, shifted) = self.module_binder()?;
        let parameters = self.functor_parameters()?;
        let colon = self.at;
        let annotation = self.after(Kind::Colon, Self::module_type)?;
        self.expect(Kind::Equal)?;
        let mut body = self.module_expression()?;
        if let Some(annotation) = annotation {
            body = self.module_from(colon, ModuleExpressionKind::Constraint(body, annotation));
        }
        let (value, attributes) = (self.functor(parameters, body), self.item_attributes(attributes)?);
        Ok(ModuleBinding { span: self.span_from(start), name, shifted, value, attributes })
    }

    fn module_specification(&mut self, extension: &mut Option<Word>) -> Parsed<SignatureItemKind> {
        let start = self.at;
        let attributes = self.item_keyword(extension)?;
        if self.eat(Kind::Rec) {
            return Ok(SignatureItemKind::RecursiveModules(self.group(start, attributes, Self::module_declaration)?));
        }
        if self.peek_at(1) != Kind::Assign {
            return Ok(SignatureItemKind::Module(self.module_declaration(start, attributes)?));
        }
        let name = self.binder(|this| this.name(Kind::Uppercase))?;
        self.at += 1;
        let path = self.reference(Self::extended_module_path)?;
        self.item_attributes(attributes)?;
        Ok(SignatureItemKind::ModuleSubstitution(name, path))
    }

    fn module_declaration(&mut self, start: usize, attributes: Attributes) -> Parsed<ModuleDeclaration> {
        let (name, shifted) = self.module_binder()?;
        let annotation = if self.eat(Kind::Equal) {
            let (start, path) = (self.at, self.reference(Self::module_path)?);
            self.module_type_from(start, ModuleTypeKind::Alias(path))
        } else {
            let parameters = self.functor_parameters()?;
            self.expect(Kind::Colon)?;
            let result = self.module_type()?;
            self.functor_type(parameters, result)
        };
        let attributes = self.item_attributes(attributes)?;
        Ok(ModuleDeclaration { span: self.span_from(start), name, shifted, annotation, attributes })
    }

    /// Also says whether it is a substitution.
    fn module_type_declaration(
        &mut self,
        extension: &mut Option<Word>,
        may_substitute: bool,
    ) -> Parsed<(ModuleTypeDeclaration, bool)> {
        let start = self.at;
        self.at += 1;
        let attributes = self.item_keyword(extension)?;
        let name = self.binder(Self::identifier)?;
        let substitutes = may_substitute && self.peek() == Kind::Assign;
        let value = self.after(if substitutes { Kind::Assign } else { Kind::Equal }, Self::module_type)?;
        let attributes = self.item_attributes(attributes)?;
        Ok((ModuleTypeDeclaration { span: self.span_from(start), name, value, attributes }, substitutes))
    }
}
