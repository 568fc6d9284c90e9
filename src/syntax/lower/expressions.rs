//! Expressions that no keyword begins.

use super::attributes::Suffix;
use super::*;
use ExpressionKind::*;

impl Lowering<'_> {
    /// An expression with the attributes that follow it.
    pub(super) fn expression(&mut self) -> Parsed<Rc<Expression>> {
        let expression = self.operand()?;
        self.attributed(expression, |expression| &mut expression.attributes)
    }

    /// An expression in a place that binds more tightly than an attribute does.
    pub(super) fn operand(&mut self) -> Parsed<Rc<Expression>> {
        self.node("an expression", Self::expression_node)
    }

    pub(super) fn expression_from(&self, start: usize, kind: ExpressionKind) -> Rc<Expression> {
        self.expression_at(self.span_from(start), kind)
    }

    pub(super) fn expression_at(&self, span: Span, kind: ExpressionKind) -> Rc<Expression> {
        Expression::new(self.ids.fresh(), span, kind)
    }

    pub(super) fn variable(&self, name: Reference) -> Rc<Expression> {
        self.expression_at(name.span, Variable(name))
    }

    /// Each form has a function of its own, to keep the frames of deep recursion small.
    fn expression_node(&mut self, node: Node) -> Parsed<Rc<Expression>> {
        let lower: fn(&mut Self, Node) -> Parsed<ExpressionKind> = match node.form {
            Form::Parenthesized => return self.parenthesized(),
            Form::Constructor if self.peek() == Kind::Begin => return self.parenthesized(),
            Form::Keyword | Form::Lazy | Form::Object => return self.keyword_expression(node),
            Form::Let => return self.let_expression(),
            Form::Sequence => return self.sequence(node),
            Form::List => return self.list(),
            Form::Package => return self.package(),
            Form::Cons | Form::Sign | Form::Infix => return Ok(self.operation(node, &mut Vec::new())?.tree),
            Form::Value => |this, _| Ok(Variable(this.value_path()?)),
            Form::Constant => |this, _| Ok(Constant(this.constant()?)),
            Form::Constructor => |this, _| Ok(Construct(this.constructor_path()?, None)),
            Form::Tag => |this, _| Ok(Variant(this.tag()?, None)),
            Form::Extension if self.peek() == Kind::LeftQuote => |this, _| Ok(Quote(this.quoted_code()?)),
            Form::Extension => |this, _| Ok(Extension(this.extension()?)),
            Form::Tuple => |this, node| Ok(Tuple(this.separated_in(node, Kind::Comma, Self::expression)?)),
            Form::Field => |this, _| this.field().map(|(record, name)| Field(record, name)),
            Form::Index => |this, _| this.index(false),
            Form::Array => Self::array,
            Form::Record if self.peek() == Kind::LeftSupply => Self::supply,
            Form::Record => Self::record,
            Form::LocalOpen => Self::local_open,
            Form::Application => Self::application,
            Form::Prefix => Self::prefix,
            Form::Set => Self::assignment,
            Form::Send => Self::send,
            Form::Override => Self::object_copy,
            _ => return Err(self.expected("an expression")),
        };
        let kind = lower(self, node)?;
        Ok(self.expression_from(node.start, kind))
    }

    fn parenthesized(&mut self) -> Parsed<Rc<Expression>> {
        let start = self.at;
        let is_block = self.advance() == Kind::Begin;
        let suffix = if is_block { self.suffix()? } else { Suffix::default() };
        let mut inner = match self.peek() {
            Kind::End => self.constant_constructor(self.token_span(start).to(self.token_span(self.at)), "()"),
            _ => self.expression()?,
        };
        if !is_block && let Some(annotation) = self.type_constraint()? {
            inner = self.constrained(inner, annotation, self.span_from(start));
        }
        self.expect(if is_block { Kind::End } else { Kind::RightParenthesis })?;
        if !matches!(inner.kind, Splice(_)) {
            Rc::make_mut(&mut inner).span = self.span_from(start);
        }
        Ok(self.with_suffix(inner, suffix))
    }

    /// `: t`, `: t :> u` or `:> u`.
    pub(super) fn type_constraint(&mut self) -> Parsed<Option<BindingAnnotation>> {
        let from = self.after(Kind::Colon, Self::core_type)?;
        Ok(match self.after(Kind::Coerce, Self::core_type)? {
            Some(to) => Some(BindingAnnotation::Coercion(from, to)),
            None => from.map(|annotation| BindingAnnotation::Type(Vec::new(), annotation)),
        })
    }

    pub(super) fn constrained(
        &self,
        inner: Rc<Expression>,
        annotation: BindingAnnotation,
        span: Span,
    ) -> Rc<Expression> {
        let kind = match annotation {
            BindingAnnotation::Type(_, annotation) => Constraint(inner, annotation),
            BindingAnnotation::Coercion(from, to) => Coerce(inner, from, to),
        };
        self.expression_at(span, kind)
    }

    fn constant_constructor(&self, span: Span, name: &str) -> Rc<Expression> {
        self.expression_at(span, Construct(self.simple_reference(span, name), None))
    }

    fn sequence(&mut self, node: Node) -> Parsed<Rc<Expression>> {
        let mut earlier = Vec::new();
        let mut start = self.at;
        let mut last = self.expression()?;
        while self.eat_in(node, Kind::Semicolon) && self.at < node.end {
            earlier.push((start, last, self.suffix()?));
            self.check_length(earlier.len())?;
            start = self.at;
            last = self.expression()?;
        }
        for (start, first, suffix) in earlier.into_iter().rev() {
            last = self.with_suffix(self.expression_from(start, Sequence(first, last)), suffix);
        }
        Ok(last)
    }

    fn list(&mut self) -> Parsed<Rc<Expression>> {
        let start = self.at;
        self.expect(Kind::LeftBracket)?;
        let elements = self.until(Kind::RightBracket, Self::expression)?;
        self.check_length(elements.len())?;
        let closer = self.token_span(self.at - 1);
        let mut list = self.constant_constructor(closer, "[]");
        for element in elements.into_iter().rev() {
            let span = element.span.to(closer);
            let pair = self.expression_at(span, Tuple(vec![element, list]));
            list = self.expression_at(span, Construct(self.simple_reference(span, "::"), Some(pair)));
        }
        Rc::make_mut(&mut list).span = self.span_from(start);
        Ok(list)
    }

    fn array(&mut self, _: Node) -> Parsed<ExpressionKind> {
        self.expect(Kind::LeftArray)?;
        Ok(Array(self.until(Kind::RightArray, Self::expression)?))
    }

    fn record(&mut self, _: Node) -> Parsed<ExpressionKind> {
        self.expect(Kind::LeftBrace)?;
        let has_base = self.peek_node().is_some_and(|node| self.tokens.kind(node.end) == Kind::With);
        let base = has_base.then(|| self.operand()).transpose()?;
        self.at += usize::from(has_base);
        Ok(Record(self.until(Kind::RightBrace, Self::record_field)?, base))
    }

    fn record_field(&mut self) -> Parsed<(Reference, Rc<Expression>)> {
        let start = self.at;
        let name = self.lowercase_path()?;
        let annotation = self.type_constraint()?;
        let mut value = self.value_or_pun(name.span, name.path.last())?;
        if let Some(annotation) = annotation {
            value = self.constrained(value, annotation, self.span_from(start));
        }
        Ok((name, value))
    }

    fn value_or_pun(&mut self, span: Span, name: &Name) -> Parsed<Rc<Expression>> {
        let value = self.after(Kind::Equal, Self::expression)?;
        Ok(value.unwrap_or_else(|| self.variable(self.simple_reference(span, name.clone()))))
    }

    fn supply(&mut self, _: Node) -> Parsed<ExpressionKind> {
        self.at += 1;
        let name = self.value_path()?;
        self.expect(Kind::With)?;
        let supplied = self.until(Kind::RightParenthesis, |this| {
            let dependency = this.word(Self::lowercase)?;
            let value = this.value_or_pun(dependency.span, &dependency.name)?;
            Ok((dependency, value))
        })?;
        Ok(Supply(name, supplied))
    }

    fn object_copy(&mut self, _: Node) -> Parsed<ExpressionKind> {
        self.expect(Kind::LeftOverride)?;
        let fields = self.until(Kind::RightOverride, |this| {
            let Word { span, name } = this.word(Self::lowercase)?;
            let value = this.value_or_pun(span, &name)?;
            Ok((this.simple_reference(span, name), value))
        })?;
        Ok(Override(fields))
    }

    fn package(&mut self) -> Parsed<Rc<Expression>> {
        let start = self.at;
        self.at += 2;
        let suffix = self.suffix()?;
        let module = self.module_expression()?;
        let annotation = self.after(Kind::Colon, Self::package_type)?;
        self.expect(Kind::RightParenthesis)?;
        let mut package = self.expression_from(start, Pack(module));
        if let Some(annotation) = annotation {
            package = self.expression_from(start, Constraint(package, annotation));
        }
        Ok(self.with_suffix(package, suffix))
    }

    fn local_open(&mut self, _: Node) -> Parsed<ExpressionKind> {
        let path = self.reference(Self::module_path)?;
        let span = path.span;
        let opened =
            OpenDeclaration { span, module: self.module_named(path), overriding: false, attributes: Vec::new() };
        self.expect(Kind::Dot)?;
        Ok(Open(Rc::new(opened), self.operand()?))
    }

    fn application(&mut self, node: Node) -> Parsed<ExpressionKind> {
        let head = self.peek_form();
        if !matches!(head, Some(Form::Constructor | Form::Tag)) || self.peek() == Kind::Begin {
            return Ok(Apply(self.operand()?, self.arguments(node)?));
        }
        let kind = match head {
            Some(Form::Tag) => Variant(self.tag()?, Some(self.operand()?)),
            _ => Construct(self.constructor_path()?, Some(self.operand()?)),
        };
        if self.at < node.end {
            let error = self.error(self.at, "Syntax error: a constructor takes one argument.");
            return Err(Box::new(error.hint("Write `C (a, b)` for two values, and `C (f x)` for an application.")));
        }
        Ok(kind)
    }

    pub(super) fn arguments(&mut self, node: Node) -> Parsed<Vec<Argument>> {
        let mut arguments = Vec::new();
        while self.at < node.end {
            arguments.push(match self.peek() {
                Kind::Tilde | Kind::Question => self.punned_argument()?,
                _ => Argument { label: self.label(), value: self.operand()? },
            });
        }
        Ok(arguments)
    }

    /// Takes `~name:` or `?name:` if it is next.
    pub(super) fn label(&mut self) -> ArgumentLabel {
        match self.peek() {
            Kind::Label => ArgumentLabel::Labelled(self.spelling()),
            Kind::OptionalLabel => ArgumentLabel::Optional(self.spelling()),
            _ => ArgumentLabel::Positional,
        }
    }

    fn punned_argument(&mut self) -> Parsed<Argument> {
        let label = if self.advance() == Kind::Tilde { ArgumentLabel::Labelled } else { ArgumentLabel::Optional };
        let start = self.at;
        let is_annotated = self.eat(Kind::LeftParenthesis);
        let Word { span, name } = self.word(Self::lowercase)?;
        let mut value = self.variable(self.simple_reference(span, name.clone()));
        if is_annotated {
            let annotation = self.type_constraint()?.ok_or_else(|| self.expected("`:`"))?;
            self.expect(Kind::RightParenthesis)?;
            value = self.constrained(value, annotation, self.span_from(start));
        }
        Ok(Argument { label: label(name), value })
    }

    pub(super) fn call(&self, function: Reference, values: impl IntoIterator<Item = Rc<Expression>>) -> ExpressionKind {
        let arguments = values.into_iter().map(|value| Argument { label: ArgumentLabel::Positional, value });
        Apply(self.variable(function), arguments.collect())
    }

    fn prefix(&mut self, _: Node) -> Parsed<ExpressionKind> {
        if self.eat(Kind::Splice) {
            return Ok(Splice(self.operand()?));
        }
        let (operator, operand) = (self.token_reference(), self.operand()?);
        Ok(self.call(operator, [operand]))
    }

    fn field(&mut self) -> Parsed<(Rc<Expression>, Reference)> {
        let record = self.operand()?;
        self.expect(Kind::Dot)?;
        Ok((record, self.lowercase_path()?))
    }

    fn send(&mut self, _: Node) -> Parsed<ExpressionKind> {
        let object = self.operand()?;
        self.expect(Kind::Hash)?;
        Ok(Send(object, self.word(Self::lowercase)?))
    }

    fn assignment(&mut self, _: Node) -> Parsed<ExpressionKind> {
        match self.peek_form() {
            Some(Form::Index) => self.node("an expression", |this, _| this.index(true)),
            Some(Form::Field) => {
                let (record, name) = self.node("an expression", |this, _| this.field())?;
                Ok(SetField(record, name, self.assigned_value()?))
            }
            _ => Ok(SetInstanceVariable(self.token_reference(), self.assigned_value()?)),
        }
    }

    fn assigned_value(&mut self) -> Parsed<Rc<Expression>> {
        self.expect(Kind::LeftArrow)?;
        self.expression()
    }

    fn index(&mut self, assigns: bool) -> Parsed<ExpressionKind> {
        let mut values = vec![self.operand()?];
        let start = self.at;
        let has_module = self.eat(Kind::Dot) && self.peek().is_module_name();
        let module = has_module.then(|| self.module_path()).transpose()?;
        let operator = (self.peek() == Kind::DotOperator).then(|| self.spelling());
        let opener = self.peek();
        let brackets = self.spelling();
        let indices = match self.peek_form() {
            Some(Form::Sequence) if operator.is_some() => self.node("an index", Self::indices)?,
            _ => vec![self.expression()?],
        };
        let closer = opener.closer().ok_or_else(|| self.unexpected(None))?;
        let closer = self.name(closer)?;
        let span = self.span_from(start);
        let path = match operator {
            Some(operator) => {
                let several = if indices.len() > 1 { ";.." } else { "" };
                let name = format!("{operator}{brackets}{several}{closer}{}", if assigns { "<-" } else { "" });
                values.extend(if indices.len() > 1 { vec![self.expression_at(span, Array(indices))] } else { indices });
                module.map_or_else(|| LongName::Simple(name.as_str().into()), |module| module.dot(name.as_str()))
            }
            None => {
                let (module, indices) = self.builtin_index(opener, indices, span);
                values.extend(indices);
                LongName::from_dotted(module).dot(if assigns { "set" } else { "get" })
            }
        };
        values.extend(assigns.then(|| self.assigned_value()).transpose()?);
        Ok(self.call(Reference::new(self.ids.fresh(), span, path), values))
    }

    fn indices(&mut self, node: Node) -> Parsed<Vec<Rc<Expression>>> {
        let mut indices = vec![self.expression()?];
        while self.eat_in(node, Kind::Semicolon) && self.at < node.end {
            indices.push(self.expression()?);
        }
        Ok(indices)
    }

    /// The module that a kind of bracket stands for, and the arguments that the index becomes.
    fn builtin_index(
        &self,
        opener: Kind,
        index: Vec<Rc<Expression>>,
        span: Span,
    ) -> (&'static str, Vec<Rc<Expression>>) {
        match (opener, index.first().map(|index| &index.kind)) {
            (Kind::LeftParenthesis, _) => ("Array", index),
            (Kind::LeftBracket, _) => ("String", index),
            (_, Some(Tuple(parts))) if parts.len() == 2 => ("Bigarray.Array2", parts.clone()),
            (_, Some(Tuple(parts))) if parts.len() == 3 => ("Bigarray.Array3", parts.clone()),
            (_, Some(Tuple(parts))) => ("Bigarray.Genarray", vec![self.expression_at(span, Array(parts.clone()))]),
            _ => ("Bigarray.Array1", index),
        }
    }
}
