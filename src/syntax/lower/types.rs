//! Type expressions.

use super::*;
use CoreTypeKind::*;

impl Lowering<'_> {
    pub(super) fn core_type(&mut self) -> Parsed<Rc<CoreType>> {
        let bare = self.bare_type()?;
        self.attributed(bare, |bare| &mut bare.attributes)
    }

    /// A type without the attributes that follow it.
    pub(super) fn bare_type(&mut self) -> Parsed<Rc<CoreType>> {
        self.node("a type", Self::type_node)
    }

    pub(super) fn type_from(&self, start: usize, kind: CoreTypeKind) -> Rc<CoreType> {
        CoreType::new(self.ids.fresh(), self.span_from(start), kind)
    }

    /// Whether `'a 'b.` starts this far ahead.
    pub(super) fn is_quantifier(&self, distance: usize) -> bool {
        let mut end = distance;
        while self.peek_at(end) == Kind::Apostrophe {
            end += 2;
        }
        end > distance && self.peek_at(end) == Kind::Dot
    }

    pub(super) fn quantifier(&mut self) -> Parsed<Vec<Word>> {
        let mut variables = Vec::new();
        if self.is_quantifier(0) {
            while !self.eat(Kind::Dot) {
                variables.push(self.word(Self::type_variable)?);
            }
        }
        Ok(variables)
    }

    pub(super) fn polymorphic_type(&mut self, body: fn(&mut Self) -> Parsed<Rc<CoreType>>) -> Parsed<Rc<CoreType>> {
        let start = self.at;
        let variables = self.quantifier()?;
        let body = body(self)?;
        Ok(if variables.is_empty() { body } else { self.type_from(start, Poly(variables, body)) })
    }

    fn type_node(&mut self, node: Node) -> Parsed<Rc<CoreType>> {
        let lower: fn(&mut Self, Node) -> Parsed<CoreTypeKind> = match node.form {
            Form::ParenthesizedType => return self.parenthesized_type(),
            Form::PackageType => return self.parenthesized_package_type(),
            Form::AnyType => |this, _| this.expect(Kind::Underscore).map(|()| Any),
            Form::TypeVariable => |this, _| Ok(Variable(this.type_variable()?)),
            Form::TypePath => |this, _| Ok(Constructor(this.type_path()?, Vec::new())),
            Form::Extension => |this, _| Ok(Extension(this.extension()?)),
            Form::TupleType => |this, node| Ok(Tuple(this.separated_in(node, Kind::Star, Self::bare_type)?)),
            Form::AppliedType | Form::ClassTypeUse => Self::applied_type,
            Form::ArrowType => |this, _| {
                let (label, parameter) = this.arrow_parameter()?;
                Ok(Arrow(label, parameter, this.bare_type()?))
            },
            Form::AliasType => |this, _| {
                let inner = this.bare_type()?;
                this.expect(Kind::As)?;
                Ok(Alias(inner, this.word(Self::type_variable)?))
            },
            Form::OpenType => |this, _| {
                let module = this.reference(Self::extended_module_path)?;
                this.expect(Kind::Dot)?;
                Ok(Open(module, this.bare_type()?))
            },
            Form::VariantType => Self::variant_type,
            Form::ObjectType if self.peek() == Kind::LeftDependencies => Self::dependent_type,
            Form::ObjectType => Self::object_type,
            _ => return Err(self.expected("a type")),
        };
        let kind = lower(self, node)?;
        Ok(self.type_from(node.start, kind))
    }

    fn parenthesized_type(&mut self) -> Parsed<Rc<CoreType>> {
        self.expect(Kind::LeftParenthesis)?;
        let inner = self.core_type()?;
        self.expect(Kind::RightParenthesis)?;
        Ok(inner)
    }

    /// The left side of an arrow, and the arrow.
    pub(super) fn arrow_parameter(&mut self) -> Parsed<(ArgumentLabel, Rc<CoreType>)> {
        let label = if self.peek() == Kind::OptionalLabel {
            self.label()
        } else if self.peek() == Kind::Question || (self.peek() == Kind::Lowercase && self.peek_at(1) == Kind::Colon) {
            let build = if self.eat(Kind::Question) { ArgumentLabel::Optional } else { ArgumentLabel::Labelled };
            let name = self.lowercase()?;
            self.expect(Kind::Colon)?;
            build(name)
        } else {
            ArgumentLabel::Positional
        };
        let parameter = self.bare_type()?;
        self.expect(Kind::Arrow)?;
        Ok((label, parameter))
    }

    fn applied_type(&mut self, node: Node) -> Parsed<CoreTypeKind> {
        let mut arguments = Vec::new();
        if self.peek_node().is_some() {
            arguments.push(self.bare_type()?);
        } else if self.eat(Kind::LeftParenthesis) {
            arguments = self.separated(Kind::Comma, Self::core_type)?;
            self.expect(Kind::RightParenthesis)?;
        }
        let build = if node.form == Form::ClassTypeUse && self.eat(Kind::Hash) { Class } else { Constructor };
        Ok(build(self.type_path()?, arguments))
    }

    fn variant_type(&mut self, _: Node) -> Parsed<CoreTypeKind> {
        let opener = self.advance();
        self.eat(Kind::Bar);
        let is_empty = self.peek() == Kind::RightBracket;
        let fields = if is_empty { Vec::new() } else { self.separated(Kind::Bar, Self::row_field)? };
        let mut required = Vec::new();
        if self.eat(Kind::Greater) {
            while self.peek() == Kind::Backquote {
                required.push(self.tag()?);
            }
        }
        self.expect(Kind::RightBracket)?;
        let required = (opener == Kind::LeftBracketLess).then_some(required);
        Ok(Variant { fields, closed: opener != Kind::LeftBracketGreater, required })
    }

    fn row_field(&mut self) -> Parsed<RowField> {
        if self.peek() != Kind::Backquote {
            return Ok(RowField::Inherit(self.core_type()?));
        }
        let name = self.word(Self::tag)?;
        let has_arguments = self.eat(Kind::Of);
        let constant = !has_arguments || self.eat(Kind::Ampersand);
        let arguments = if has_arguments { self.separated(Kind::Ampersand, Self::bare_type)? } else { Vec::new() };
        Ok(RowField::Tag { name, constant, arguments, attributes: self.attributes()? })
    }

    fn object_type(&mut self, _: Node) -> Parsed<CoreTypeKind> {
        self.expect(Kind::Less)?;
        let mut fields = Vec::new();
        while !matches!(self.peek(), Kind::Greater | Kind::DotDot) {
            if self.peek() == Kind::Lowercase && self.peek_at(1) == Kind::Colon {
                let name = self.word(Self::lowercase)?;
                let (annotation, attributes) = self.field_annotation()?;
                fields.push(ObjectField::Method(name, annotation, attributes));
            } else {
                fields.push(ObjectField::Inherit(self.bare_type()?));
                self.eat(Kind::Semicolon);
            }
        }
        let open = self.eat(Kind::DotDot);
        self.expect(Kind::Greater)?;
        Ok(Object { fields, open })
    }

    /// `: t;` in a record or an object type, with the attributes on either side of the `;`.
    pub(super) fn field_annotation(&mut self) -> Parsed<(Rc<CoreType>, Attributes)> {
        self.expect(Kind::Colon)?;
        let annotation = self.polymorphic_type(Self::bare_type)?;
        let mut attributes = self.attributes()?;
        attributes.extend(self.after(Kind::Semicolon, Self::attributes)?.unwrap_or_default());
        Ok((annotation, attributes))
    }

    fn dependent_type(&mut self, _: Node) -> Parsed<CoreTypeKind> {
        self.at += 1;
        let dependencies = self.until(Kind::Turnstile, |this| {
            let name = this.binder(Self::lowercase)?;
            this.expect(Kind::Colon)?;
            Ok((name, this.core_type()?))
        })?;
        let result = self.core_type()?;
        self.expect(Kind::RightParenthesis)?;
        Ok(Dependent(dependencies, result))
    }

    fn parenthesized_package_type(&mut self) -> Parsed<Rc<CoreType>> {
        let start = self.at;
        self.at += 2;
        let suffix = self.suffix()?;
        let mut package = self.package_type()?;
        self.expect(Kind::RightParenthesis)?;
        let span = self.span_from(start);
        Rc::make_mut(&mut package).span = span;
        Rc::make_mut(&mut package).attributes.extend(suffix.attributes);
        let Some(name) = suffix.extension else { return Ok(package) };
        Ok(self.type_from(start, Extension(Rc::new(Attribute { span, name, payload: Payload::Type(package) }))))
    }

    /// A module type where only `S with type t = u and ...` may stand.
    pub(super) fn package_type(&mut self) -> Parsed<Rc<CoreType>> {
        let ModuleType { id, span, kind, attributes } = Rc::unwrap_or_clone(self.module_type()?);
        let invalid = |span| {
            let message = "Syntax error: the type of a first-class module is a name, perhaps `with type t = ...`.";
            Box::new(Diagnostic::error(span, message))
        };
        let (base, constraints) = match &kind {
            ModuleTypeKind::With(base, constraints) => (&base.kind, &constraints[..]),
            base => (base, &[][..]),
        };
        let ModuleTypeKind::Path(path) = base else { return Err(invalid(span)) };
        let equation = |constraint: &WithConstraint| match &constraint.value {
            WithValue::Type(declaration)
                if declaration.parameters.is_empty()
                    && declaration.constraints.is_empty()
                    && !(declaration.private || constraint.destructive) =>
            {
                Some((constraint.target.clone(), declaration.manifest.clone()?))
            }
            _ => None,
        };
        let equations =
            constraints.iter().map(|constraint| equation(constraint).ok_or_else(|| invalid(constraint.span)));
        Ok(Rc::new(CoreType { id, span, kind: Package(path.clone(), equations.collect::<Parsed<_>>()?), attributes }))
    }
}
