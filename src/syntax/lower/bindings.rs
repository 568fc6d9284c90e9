//! Value bindings and the parameters of functions.

use super::*;

impl Lowering<'_> {
    /// From `let`, `let macro`, `macro` or `static` to the end of the last binding.
    pub(super) fn bindings(&mut self, extension: &mut Option<Word>) -> Parsed<Bindings> {
        let start = self.at;
        let stage = match self.advance() {
            Kind::Macro => Stage::Macro,
            Kind::Static => Stage::Static,
            _ if self.eat(Kind::Macro) => Stage::Macro,
            _ => Stage::RunTime,
        };
        let suffix = self.suffix()?;
        *extension = suffix.extension;
        let recursive = self.eat(Kind::Rec);
        let allows_pun = extension.is_some();
        let bindings = self.group(start, suffix.attributes, |this, start, attributes| {
            let mut binding = this.binding(start, attributes, allows_pun)?;
            binding.attributes = this.item_attributes(binding.attributes)?;
            Ok(Binding { span: this.span_from(start), ..binding })
        })?;
        Ok(Bindings { stage, recursive, bindings })
    }

    /// Definitions joined by `and`. Each is given the index of its keyword and the attributes after that.
    pub(super) fn group<T>(
        &mut self,
        start: usize,
        attributes: Attributes,
        mut lower: impl FnMut(&mut Self, usize, Attributes) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut members = vec![lower(self, start, attributes)?];
        while self.eat(Kind::And) {
            let (start, attributes) = (self.at - 1, self.attributes()?);
            members.push(lower(self, start, attributes)?);
        }
        Ok(members)
    }

    pub(super) fn binding(&mut self, start: usize, attributes: Attributes, allows_pun: bool) -> Parsed<Binding> {
        let is_name = self.peek_form() == Some(Form::Value);
        let pattern = self.pattern()?;
        let (annotation, value) = match &pattern.kind {
            PatternKind::Variable(Binder { span, name, .. }) if is_name => {
                if allows_pun
                    && !self.is_at_parameter()
                    && !matches!(self.peek(), Kind::Equal | Kind::Colon | Kind::Coerce)
                {
                    (None, self.variable(self.simple_reference(*span, name.clone())))
                } else {
                    self.definition()?
                }
            }
            _ => {
                let annotation = self.after(Kind::Colon, Self::core_type)?;
                self.expect(Kind::Equal)?;
                (annotation.map(|annotation| BindingAnnotation::Type(Vec::new(), annotation)), self.expression()?)
            }
        };
        Ok(Binding { span: self.span_from(start), pattern, annotation, value, attributes })
    }

    /// What follows the name of a value or a method: parameters, an annotation, `=` and the body.
    pub(super) fn definition(&mut self) -> Parsed<(Option<BindingAnnotation>, Rc<Expression>)> {
        let start = self.at;
        let parameters = self.parameters()?;
        let annotation_start = self.at;
        let annotation = if parameters.is_empty() { self.binding_annotation()? } else { self.type_constraint()? };
        self.expect(Kind::Equal)?;
        let mut body = self.expression()?;
        if parameters.is_empty() {
            return Ok((annotation, body));
        }
        if let Some(annotation) = annotation {
            body = self.constrained(body, annotation, self.span_from(annotation_start));
        }
        let function = Function { parameters, body: FunctionBody::Expression(body) };
        Ok((None, self.expression_from(start, ExpressionKind::Function(function))))
    }

    fn binding_annotation(&mut self) -> Parsed<Option<BindingAnnotation>> {
        if self.peek() != Kind::Colon || !(self.peek_at(1) == Kind::Type || self.is_quantifier(1)) {
            return self.type_constraint();
        }
        self.at += 1;
        if !self.eat(Kind::Type) {
            return Ok(Some(BindingAnnotation::Type(Vec::new(), self.polymorphic_type(Self::core_type)?)));
        }
        let names = self.abstract_types(Kind::Dot)?;
        Ok(Some(BindingAnnotation::Type(names, self.core_type()?)))
    }

    /// The names after `type`, and the token that ends them.
    pub(super) fn abstract_types(&mut self, closer: Kind) -> Parsed<Vec<Binder>> {
        let mut names = vec![self.binder(Self::lowercase)?];
        while !self.eat(closer) {
            names.push(self.binder(Self::lowercase)?);
        }
        Ok(names)
    }

    fn is_at_parameter(&mut self) -> bool {
        use Kind::*;
        matches!(self.peek(), Tilde | Question | Label | OptionalLabel | LeftParenthesis) || self.peek_node().is_some()
    }

    pub(super) fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        let mut parameters = Vec::new();
        while self.is_at_parameter() {
            if self.peek() == Kind::LeftParenthesis && self.peek_at(1) == Kind::Type {
                self.at += 2;
                parameters.extend(self.abstract_types(Kind::RightParenthesis)?.into_iter().map(Parameter::Type));
            } else {
                parameters.push(self.parameter()?);
            }
        }
        Ok(parameters)
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        let start = self.at;
        let sigil = self.peek();
        let (label, pattern, is_open);
        if matches!(sigil, Kind::Tilde | Kind::Question) {
            self.at += 1;
            is_open = self.eat(Kind::LeftParenthesis);
            let binder = self.binder(Self::lowercase)?;
            let name = binder.name.clone();
            label = if sigil == Kind::Tilde { ArgumentLabel::Labelled(name) } else { ArgumentLabel::Optional(name) };
            pattern = self.pattern_at(binder.span, PatternKind::Variable(binder));
        } else {
            label = self.label();
            is_open = sigil == Kind::OptionalLabel && self.peek_node().is_none() && self.eat(Kind::LeftParenthesis);
            pattern = if is_open { self.pattern()? } else { self.bare_pattern()? };
        }
        let (mut pattern, mut default) = (pattern, None);
        if is_open {
            pattern = self.annotated_pattern(pattern)?;
            if matches!(label, ArgumentLabel::Optional(_)) {
                default = self.after(Kind::Equal, Self::expression)?;
            }
            self.expect(Kind::RightParenthesis)?;
        }
        Ok(Parameter::Value { span: self.span_from(start), label, default, pattern })
    }
}
