//! Classes, class types and the bodies of objects.

use super::*;

impl Lowering<'_> {
    /// A whole `class` or `class type` item. `body` reads what follows each name.
    pub(super) fn classes<Body>(
        &mut self,
        extension: &mut Option<Word>,
        body: fn(&mut Self) -> Parsed<Rc<Body>>,
    ) -> Parsed<Vec<ClassDeclaration<Body>>> {
        let start = self.at;
        self.at += usize::from(self.peek_at(1) == Kind::Type);
        let attributes = self.item_keyword(extension)?;
        self.group(start, attributes, |this, start, attributes| {
            let is_virtual = this.eat(Kind::Virtual);
            let parameters = this.bracketed(Self::type_parameter)?;
            let name = this.binder(Self::lowercase)?;
            let (body, attributes) = (body(this)?, this.item_attributes(attributes)?);
            Ok(ClassDeclaration { span: this.span_from(start), name, is_virtual, parameters, body, attributes })
        })
    }

    fn bracketed<T>(&mut self, lower: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        if !self.eat(Kind::LeftBracket) {
            return Ok(Vec::new());
        }
        let parts = self.separated(Kind::Comma, lower)?;
        self.expect(Kind::RightBracket)?;
        Ok(parts)
    }

    pub(super) fn class_definition(&mut self) -> Parsed<Rc<ClassExpression>> {
        let start = self.at;
        let parameters = self.parameters()?;
        let colon = self.at;
        let annotation = self.after(Kind::Colon, Self::class_type)?;
        self.expect(Kind::Equal)?;
        let mut body = self.class_expression()?;
        if let Some(annotation) = annotation {
            body = self.class_from(colon, ClassExpressionKind::Constraint(body, annotation));
        }
        self.class_function(start, parameters, body)
    }

    pub(super) fn class_description(&mut self) -> Parsed<Rc<ClassType>> {
        self.expect(Kind::Colon)?;
        self.class_type()
    }

    pub(super) fn class_type_definition(&mut self) -> Parsed<Rc<ClassType>> {
        self.expect(Kind::Equal)?;
        self.class_type()
    }

    fn class_from(&self, start: usize, kind: ClassExpressionKind) -> Rc<ClassExpression> {
        Rc::new(ClassExpression { id: self.ids.fresh(), span: self.span_from(start), kind, attributes: Vec::new() })
    }

    fn class_function(
        &self,
        start: usize,
        parameters: Vec<Parameter>,
        body: Rc<ClassExpression>,
    ) -> Parsed<Rc<ClassExpression>> {
        self.check_length(parameters.len())?;
        parameters.into_iter().try_rfold(body, |body, parameter| match parameter {
            Parameter::Type(name) => Err(Box::new(Diagnostic::error(
                name.span,
                "Syntax error: a class cannot have a `(type ...)` parameter.",
            ))),
            parameter => Ok(self.class_from(start, ClassExpressionKind::Function(parameter, body))),
        })
    }

    fn class_expression(&mut self) -> Parsed<Rc<ClassExpression>> {
        let class = self.node("a class", Self::class_node)?;
        self.attributed(class, |class| &mut class.attributes)
    }

    fn class_node(&mut self, node: Node) -> Parsed<Rc<ClassExpression>> {
        use ClassExpressionKind::*;
        let mut attributes = Vec::new();
        let kind = match node.form {
            Form::ClassPath => {
                let arguments = self.bracketed(Self::core_type)?;
                Path(self.lowercase_path()?, arguments)
            }
            Form::Extension => Extension(self.extension()?),
            Form::ClassApplication => Apply(self.class_expression()?, self.arguments(node)?),
            Form::Object => {
                self.expect(Kind::Object)?;
                attributes = self.attributes()?;
                Structure(self.class_structure()?)
            }
            Form::ClassFunction => {
                self.expect(Kind::Fun)?;
                let (attributes, parameters) = (self.attributes()?, self.parameters()?);
                self.expect(Kind::Arrow)?;
                let body = self.class_expression()?;
                let mut function = self.class_function(node.start, parameters, body)?;
                Rc::make_mut(&mut function).attributes = attributes;
                return Ok(function);
            }
            Form::ClassLet if self.peek_at(1) == Kind::Open => Open(self.class_open()?, self.class_expression()?),
            Form::ClassLet if self.peek() == Kind::Let => {
                let bindings = self.without_extension(Self::bindings)?;
                self.expect(Kind::In)?;
                Let(bindings, self.class_expression()?)
            }
            Form::ParenthesizedClass => {
                self.expect(Kind::LeftParenthesis)?;
                let (inner, annotation) = (self.class_expression()?, self.after(Kind::Colon, Self::class_type)?);
                self.expect(Kind::RightParenthesis)?;
                let Some(annotation) = annotation else { return Ok(inner) };
                Constraint(inner, annotation)
            }
            _ => return Err(self.expected("a class")),
        };
        Ok(Rc::new(ClassExpression { id: self.ids.fresh(), span: self.span_from(node.start), kind, attributes }))
    }

    fn without_extension<T>(&mut self, lower: impl FnOnce(&mut Self, &mut Option<Word>) -> Parsed<T>) -> Parsed<T> {
        let mut extension = None;
        let lowered = lower(self, &mut extension)?;
        match extension {
            Some(name) => Err(Box::new(Diagnostic::error(name.span, "Syntax error: an extension cannot come here."))),
            None => Ok(lowered),
        }
    }

    /// `let open M in`
    fn class_open(&mut self) -> Parsed<Rc<OpenDeclaration>> {
        self.expect(Kind::Let)?;
        let opened = self.without_extension(|this, extension| this.open_declaration(extension, Self::opened_path))?;
        self.expect(Kind::In)?;
        Ok(Rc::new(opened))
    }

    /// What follows `object` and its attributes, up to and with `end`.
    pub(super) fn class_structure(&mut self) -> Parsed<Rc<ClassStructure>> {
        let self_pattern = self.after(Kind::LeftParenthesis, |this| {
            let pattern = this.pattern()?;
            let pattern = this.annotated_pattern(pattern)?;
            this.expect(Kind::RightParenthesis).map(|()| pattern)
        })?;
        let mut fields = Vec::new();
        while !self.eat(Kind::End) {
            fields.push(self.class_field()?);
        }
        Ok(Rc::new(ClassStructure { id: self.ids.fresh(), self_pattern, fields }))
    }

    /// `virtual` and one other keyword, in either order.
    fn modifiers(&mut self, other: Kind) -> (bool, bool) {
        let is_first = self.eat(other);
        let is_virtual = self.eat(Kind::Virtual);
        (is_first || self.eat(other), is_virtual)
    }

    fn class_field(&mut self) -> Parsed<ClassField> {
        use ClassFieldKind::*;
        let start = self.at;
        let mut attributes = Vec::new();
        let kind = match self.peek() {
            Kind::LeftFloatingAttribute => Attribute(self.attribute()?),
            Kind::LeftItemExtension | Kind::QuotedItemExtension => Extension(self.attribute()?),
            keyword @ (Kind::Inherit | Kind::Val | Kind::Method | Kind::Constraint | Kind::Initializer) => {
                self.at += 1;
                let overriding = matches!(keyword, Kind::Inherit | Kind::Val | Kind::Method) && self.eat(Kind::Bang);
                attributes = self.attributes()?;
                match keyword {
                    Kind::Inherit => {
                        let parent = self.class_expression()?;
                        Inherit {
                            overriding,
                            parent,
                            alias: self.after(Kind::As, |this| this.binder(Self::lowercase))?,
                        }
                    }
                    Kind::Val => self.instance_variable(overriding)?,
                    Kind::Method => self.method(overriding)?,
                    Kind::Constraint => self.type_equation().map(|(left, right)| Constraint(left, right))?,
                    _ => Initializer(self.expression()?),
                }
            }
            _ => return Err(self.expected("a method, a variable or `end`")),
        };
        let attributes = self.item_attributes(attributes)?;
        Ok(ClassField { id: self.ids.fresh(), span: self.span_from(start), kind, attributes })
    }

    fn virtual_member(&mut self, overriding: bool) -> Parsed<MemberDefinition> {
        if overriding {
            return Err(self.error(self.at - 1, "Syntax error: a virtual member cannot be marked with `!`."));
        }
        self.expect(Kind::Colon)?;
        Ok(MemberDefinition::Virtual(self.polymorphic_type(Self::core_type)?))
    }

    fn instance_variable(&mut self, overriding: bool) -> Parsed<ClassFieldKind> {
        let (mutable, is_virtual) = self.modifiers(Kind::Mutable);
        let name = self.binder(Self::lowercase)?;
        if is_virtual {
            return Ok(ClassFieldKind::Variable { name, mutable, definition: self.virtual_member(overriding)? });
        }
        let start = self.at;
        let annotation = self.type_constraint()?;
        self.expect(Kind::Equal)?;
        let mut value = self.expression()?;
        if let Some(annotation) = annotation {
            value = self.constrained(value, annotation, self.span_from(start));
        }
        let definition = MemberDefinition::Concrete { overriding, annotation: None, value };
        Ok(ClassFieldKind::Variable { name, mutable, definition })
    }

    fn method(&mut self, overriding: bool) -> Parsed<ClassFieldKind> {
        let (private, is_virtual) = self.modifiers(Kind::Private);
        let name = self.word(Self::lowercase)?;
        let definition = if is_virtual {
            self.virtual_member(overriding)?
        } else {
            let (annotation, value) = self.definition()?;
            MemberDefinition::Concrete { overriding, annotation, value }
        };
        Ok(ClassFieldKind::Method { name, private, definition })
    }

    fn class_type(&mut self) -> Parsed<Rc<ClassType>> {
        let class = self.node("a class type", Self::class_type_node)?;
        self.attributed(class, |class| &mut class.attributes)
    }

    fn class_type_node(&mut self, node: Node) -> Parsed<Rc<ClassType>> {
        use ClassTypeKind::*;
        let mut attributes = Vec::new();
        let kind = match node.form {
            Form::ClassPath => {
                let arguments = self.bracketed(Self::core_type)?;
                Path(self.type_path()?, arguments)
            }
            Form::Extension => Extension(self.extension()?),
            Form::ClassLet => Open(self.class_open()?, self.class_type()?),
            Form::ClassFunction => {
                let (label, parameter) = self.arrow_parameter()?;
                Arrow(label, parameter, self.class_type()?)
            }
            Form::ClassSignature => {
                self.expect(Kind::Object)?;
                attributes = self.attributes()?;
                let self_type = self.after(Kind::LeftParenthesis, Self::core_type)?;
                self.at += usize::from(self_type.is_some());
                let mut fields = Vec::new();
                while !self.eat(Kind::End) {
                    fields.push(self.class_type_field()?);
                }
                Signature { self_type, fields }
            }
            _ => return Err(self.expected("a class type")),
        };
        Ok(Rc::new(ClassType { id: self.ids.fresh(), span: self.span_from(node.start), kind, attributes }))
    }

    fn class_type_field(&mut self) -> Parsed<ClassTypeField> {
        use ClassTypeFieldKind::*;
        let start = self.at;
        let mut attributes = Vec::new();
        let kind = match self.peek() {
            Kind::LeftFloatingAttribute => Attribute(self.attribute()?),
            Kind::LeftItemExtension | Kind::QuotedItemExtension => Extension(self.attribute()?),
            keyword @ (Kind::Inherit | Kind::Constraint | Kind::Val | Kind::Method) => {
                self.at += 1;
                attributes = self.attributes()?;
                match keyword {
                    Kind::Inherit => Inherit(self.class_type()?),
                    Kind::Constraint => self.type_equation().map(|(left, right)| Constraint(left, right))?,
                    _ => self.member_specification(keyword == Kind::Val)?,
                }
            }
            _ => return Err(self.expected("a method, a variable or `end`")),
        };
        let attributes = self.item_attributes(attributes)?;
        Ok(ClassTypeField { span: self.span_from(start), kind, attributes })
    }

    fn member_specification(&mut self, is_variable: bool) -> Parsed<ClassTypeFieldKind> {
        let (is_marked, is_virtual) = self.modifiers(if is_variable { Kind::Mutable } else { Kind::Private });
        let name = self.word(Self::lowercase)?;
        self.expect(Kind::Colon)?;
        let annotation = self.polymorphic_type(Self::core_type)?;
        Ok(match is_variable {
            true => ClassTypeFieldKind::Variable { name, mutable: is_marked, is_virtual, annotation },
            false => ClassTypeFieldKind::Method { name, private: is_marked, is_virtual, annotation },
        })
    }
}
