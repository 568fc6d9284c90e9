//! Declarations of types, constructors and values.

use super::*;

/// What an item that starts with `type` turns out to be.
pub(super) enum TypeItem {
    Declarations { recursive: bool, declarations: Vec<TypeDeclaration> },
    Substitutions(Vec<TypeDeclaration>),
    Extension(TypeExtension),
}

impl Lowering<'_> {
    /// Takes the keyword of an item and its `%name`, and gives the attributes after them.
    pub(super) fn item_keyword(&mut self, extension: &mut Option<Word>) -> Parsed<Attributes> {
        self.at += 1;
        let suffix = self.suffix()?;
        *extension = suffix.extension;
        Ok(suffix.attributes)
    }

    pub(super) fn type_item(&mut self, extension: &mut Option<Word>, is_signature: bool) -> Parsed<TypeItem> {
        let start = self.at;
        let attributes = self.item_keyword(extension)?;
        let recursive = !self.eat(Kind::Nonrec);
        let sign = self.sign_of_declaration();
        if recursive && sign == Kind::PlusEqual {
            return self.type_extension(start, attributes, !is_signature).map(TypeItem::Extension);
        }
        let sign = if sign == Kind::Assign && is_signature && recursive { sign } else { Kind::Equal };
        let declarations = self.group(start, attributes, |this, start, attributes| {
            let parameters = this.type_parameters()?;
            let name = this.binder(Self::lowercase)?;
            let mut declaration = abstract_declaration(name, parameters);
            if this.eat(sign) {
                this.type_definition(&mut declaration)?;
            } else if sign == Kind::Assign {
                return Err(this.expected("`:=`"));
            }
            declaration.constraints = this.type_constraints()?;
            declaration.attributes = this.item_attributes(attributes)?;
            Ok(TypeDeclaration { span: this.span_from(start), ..declaration })
        })?;
        Ok(match sign {
            Kind::Assign => TypeItem::Substitutions(declarations),
            _ => TypeItem::Declarations { recursive, declarations },
        })
    }

    /// The token after the parameters and the name that come next.
    fn sign_of_declaration(&self) -> Kind {
        let mut at = self.at;
        loop {
            match self.tokens.kind(at) {
                Kind::Apostrophe => at += 2,
                Kind::Lowercase => return self.tokens.kind(at + 1),
                Kind::EndOfFile => return Kind::EndOfFile,
                _ => at = self.tokens.skip(at),
            }
        }
    }

    pub(super) fn type_parameters(&mut self) -> Parsed<Vec<TypeParameter>> {
        if self.eat(Kind::LeftParenthesis) {
            let parameters = self.separated(Kind::Comma, Self::type_parameter)?;
            self.expect(Kind::RightParenthesis)?;
            return Ok(parameters);
        }
        let has_none = self.peek() == Kind::Lowercase || self.peek().is_module_name();
        Ok(if has_none { Vec::new() } else { vec![self.type_parameter()?] })
    }

    pub(super) fn type_parameter(&mut self) -> Parsed<TypeParameter> {
        let first = self.at;
        let mut marks = String::new();
        while self.peek().is_operator() {
            marks += &self.spelling();
        }
        let variance = match marks.as_str() {
            "" | "!" => VarianceMark::None,
            "+" | "+!" | "!+" => VarianceMark::Covariant,
            "-" | "-!" | "!-" => VarianceMark::Contravariant,
            _ => return Err(self.error(first, "Syntax error: a type parameter is marked with `+` or `-`, and `!`.")),
        };
        let start = self.at;
        let kind =
            if self.eat(Kind::Underscore) { CoreTypeKind::Any } else { CoreTypeKind::Variable(self.type_variable()?) };
        Ok(TypeParameter { variable: self.type_from(start, kind), variance, injective: marks.contains('!') })
    }

    pub(super) fn type_constraints(&mut self) -> Parsed<Vec<(Rc<CoreType>, Rc<CoreType>)>> {
        let mut constraints = Vec::new();
        while self.eat(Kind::Constraint) {
            constraints.push(self.type_equation()?);
        }
        Ok(constraints)
    }

    pub(super) fn type_equation(&mut self) -> Parsed<(Rc<CoreType>, Rc<CoreType>)> {
        let left = self.core_type()?;
        self.expect(Kind::Equal)?;
        Ok((left, self.core_type()?))
    }

    fn type_definition(&mut self, declaration: &mut TypeDeclaration) -> Parsed<()> {
        declaration.private = self.eat(Kind::Private);
        if self.peek_form().is_some_and(|form| form != Form::Constructor) {
            declaration.manifest = Some(self.core_type()?);
            if declaration.private || !self.eat(Kind::Equal) {
                return Ok(());
            }
            declaration.private = self.eat(Kind::Private);
        }
        declaration.definition = match self.peek() {
            Kind::DotDot => self.expect(Kind::DotDot).map(|()| TypeDefinition::Open)?,
            Kind::LeftBrace => TypeDefinition::Record(self.field_declarations()?),
            _ => TypeDefinition::Variant(self.constructor_declarations()?),
        };
        Ok(())
    }

    fn field_declarations(&mut self) -> Parsed<Vec<FieldDeclaration>> {
        self.expect(Kind::LeftBrace)?;
        let mut fields = Vec::new();
        while !self.eat(Kind::RightBrace) {
            let start = self.at;
            let mutable = self.eat(Kind::Mutable);
            let name = self.binder(Self::lowercase)?;
            let (annotation, attributes) = self.field_annotation()?;
            fields.push(FieldDeclaration { span: self.span_from(start), name, mutable, annotation, attributes });
        }
        Ok(fields)
    }

    fn constructor_declarations(&mut self) -> Parsed<Vec<ConstructorDeclaration>> {
        use Kind::*;
        if self.eat(Bar) && !matches!(self.peek(), Uppercase | True | False | LeftParenthesis | LeftBracket) {
            return Ok(Vec::new());
        }
        self.separated(Bar, |this| {
            let start = this.at;
            let name = this.binder(Self::constructor_name)?;
            let (signature, attributes) = (this.constructor_signature()?, this.attributes()?);
            Ok(ConstructorDeclaration { span: this.span_from(start), name, signature, attributes })
        })
    }

    fn constructor_arguments(&mut self) -> Parsed<ConstructorArguments> {
        Ok(match self.peek() {
            Kind::LeftBrace => ConstructorArguments::Record(self.field_declarations()?),
            _ => ConstructorArguments::Tuple(self.separated(Kind::Star, Self::bare_type)?),
        })
    }

    fn constructor_signature(&mut self) -> Parsed<ConstructorSignature> {
        let none = || ConstructorArguments::Tuple(Vec::new());
        if !self.eat(Kind::Colon) {
            let arguments = self.after(Kind::Of, Self::constructor_arguments)?.unwrap_or_else(none);
            return Ok(ConstructorSignature { variables: Vec::new(), arguments, result: None });
        }
        let variables = self.quantifier()?;
        let (arguments, result) = match self.constructor_arguments()? {
            ConstructorArguments::Tuple(mut only) if only.len() == 1 && self.peek() != Kind::Arrow => {
                (none(), only.pop())
            }
            arguments => {
                self.expect(Kind::Arrow)?;
                (arguments, Some(self.bare_type()?))
            }
        };
        Ok(ConstructorSignature { variables, arguments, result })
    }

    pub(super) fn extension_constructor(&mut self, may_rebind: bool) -> Parsed<ExtensionConstructor> {
        let start = self.at;
        let name = self.binder(Self::constructor_name)?;
        let kind = if may_rebind && self.eat(Kind::Equal) {
            ExtensionConstructorKind::Rebind(self.constructor_path()?)
        } else {
            ExtensionConstructorKind::Declare(self.constructor_signature()?)
        };
        let attributes = self.attributes()?;
        Ok(ExtensionConstructor { span: self.span_from(start), name, kind, attributes })
    }

    pub(super) fn exception(&mut self, extension: &mut Option<Word>, may_rebind: bool) -> Parsed<ExtensionConstructor> {
        let start = self.at;
        let mut attributes = self.item_keyword(extension)?;
        let mut constructor = self.extension_constructor(may_rebind)?;
        attributes.append(&mut constructor.attributes);
        let attributes = self.item_attributes(attributes)?;
        Ok(ExtensionConstructor { span: self.span_from(start), attributes, ..constructor })
    }

    fn type_extension(&mut self, start: usize, attributes: Attributes, may_rebind: bool) -> Parsed<TypeExtension> {
        let (parameters, path) = (self.type_parameters()?, self.type_path()?);
        self.expect(Kind::PlusEqual)?;
        let private = self.eat(Kind::Private);
        self.eat(Kind::Bar);
        let constructors = self.separated(Kind::Bar, |this| this.extension_constructor(may_rebind))?;
        let attributes = self.item_attributes(attributes)?;
        Ok(TypeExtension { span: self.span_from(start), path, parameters, constructors, private, attributes })
    }

    /// `val`, `external`, `macro` or `static val`.
    pub(super) fn value_declaration(&mut self, extension: &mut Option<Word>) -> Parsed<ValueDeclaration> {
        let start = self.at;
        let keyword = self.peek();
        let stage = match keyword {
            Kind::Macro => Stage::Macro,
            Kind::Static => Stage::Static,
            _ => Stage::RunTime,
        };
        if self.eat(Kind::Static) && self.peek() != Kind::Val {
            return Err(self.expected("`val`"));
        }
        let attributes = self.item_keyword(extension)?;
        let name = self.binder(Self::value_name)?;
        self.expect(Kind::Colon)?;
        let annotation = self.polymorphic_type(Self::core_type)?;
        let mut primitives = Vec::new();
        if keyword == Kind::External {
            self.expect(Kind::Equal)?;
            while matches!(self.peek(), Kind::String | Kind::QuotedString) {
                if let Constant::String(text, _) = self.constant()? {
                    primitives.push(crate::syntax::lexer::literals::name(&text));
                }
            }
        }
        let attributes = self.item_attributes(attributes)?;
        Ok(ValueDeclaration { span: self.span_from(start), stage, name, annotation, primitives, attributes })
    }
}

pub(super) fn abstract_declaration(name: Binder, parameters: Vec<TypeParameter>) -> TypeDeclaration {
    TypeDeclaration {
        span: name.span,
        name,
        parameters,
        constraints: Vec::new(),
        manifest: None,
        definition: TypeDefinition::Abstract,
        private: false,
        attributes: Vec::new(),
    }
}
