//! Attributes, extensions and quotes: the groups whose insides are parsed on their own.

use super::*;

/// The `%name` and the attributes that may follow a keyword.
#[derive(Default)]
pub(super) struct Suffix {
    pub extension: Option<Word>,
    pub attributes: Attributes,
}

impl Lowering<'_> {
    fn attribute_name(&mut self) -> Parsed<Word> {
        self.word(|this| {
            let part = |this: &mut Self| if this.peek().is_keyword() { Ok(this.spelling()) } else { this.identifier() };
            Ok(this.separated(Kind::Dot, part)?.join(".").into())
        })
    }

    fn closer(&self) -> Parsed<usize> {
        let closer = self.tokens.get(self.at).partner().filter(|closer| (self.at..self.limit).contains(closer));
        closer.ok_or_else(|| Box::new(mistakes::unclosed_bracket(self.tokens, self.file, self.at)))
    }

    /// Any attribute or extension in brackets, or a quoted extension.
    pub(super) fn attribute(&mut self) -> Parsed<Attribute> {
        let start = self.at;
        if matches!(self.peek(), Kind::QuotedExtension | Kind::QuotedItemExtension) {
            let (name, text) = self.quoted_text().ok_or_else(|| self.unexpected(None))?;
            let span = self.token_span(start);
            self.at += 1;
            let text = Expression::new(self.ids.fresh(), span, ExpressionKind::Constant(text));
            return Ok(Attribute { span, name, payload: Payload::Structure(self.expression_as_structure(text)) });
        }
        let closer = self.closer()?;
        self.at += 1;
        let name = self.attribute_name()?;
        let entry = Entry::of_payload(self.peek());
        let was_in_payload = std::mem::replace(&mut self.is_in_payload, true);
        let payload = self.within(self.at..closer, entry, Vec::new(), Self::payload)?;
        self.is_in_payload = was_in_payload;
        self.at += 1;
        Ok(Attribute { span: self.span_from(start), name, payload })
    }

    pub(super) fn extension(&mut self) -> Parsed<Rc<Extension>> {
        if self.peek() == Kind::LeftQuote {
            return Err(self.error(self.at, "Syntax error: a quote is an expression, and cannot come here."));
        }
        self.attribute().map(Rc::new)
    }

    fn payload(&mut self) -> Parsed<Payload> {
        Ok(if self.eat(Kind::Question) {
            Payload::Pattern(self.pattern()?, self.after(Kind::When, Self::expression)?)
        } else if !self.eat(Kind::Colon) {
            Payload::Structure(self.structure()?)
        } else if self.peek_node().is_some() {
            Payload::Type(self.core_type()?)
        } else {
            Payload::Signature(self.signature()?)
        })
    }

    /// The expression between `<<` and `>>`.
    pub(super) fn quoted_code(&mut self) -> Parsed<Rc<Expression>> {
        let closer = self.closer()?;
        let code = self.within(self.at + 1..closer, Entry::Expression, Vec::new(), Self::expression)?;
        self.at += 1;
        Ok(code)
    }

    fn attributes_opened_by(&mut self, opener: Kind, mut attributes: Attributes) -> Parsed<Attributes> {
        while self.peek() == opener {
            attributes.push(self.attribute()?);
        }
        Ok(attributes)
    }

    pub(super) fn attributes(&mut self) -> Parsed<Attributes> {
        self.attributes_opened_by(Kind::LeftAttribute, Vec::new())
    }

    /// Adds each `[@@name]` to the attributes that followed the item's keyword.
    pub(super) fn item_attributes(&mut self, earlier: Attributes) -> Parsed<Attributes> {
        self.attributes_opened_by(Kind::LeftItemAttribute, earlier)
    }

    /// Gives a node the attributes that follow it.
    pub(super) fn attributed<T: Clone>(
        &mut self,
        mut node: Rc<T>,
        attributes: fn(&mut T) -> &mut Attributes,
    ) -> Parsed<Rc<T>> {
        if self.peek() == Kind::LeftAttribute {
            attributes(Rc::make_mut(&mut node)).extend(self.attributes()?);
        }
        Ok(node)
    }

    pub(super) fn suffix(&mut self) -> Parsed<Suffix> {
        Ok(Suffix { extension: self.after(Kind::Percent, Self::attribute_name)?, attributes: self.attributes()? })
    }

    pub(super) fn expression_as_structure(&self, expression: Rc<Expression>) -> Structure {
        let span = expression.span;
        let kind = StructureItemKind::Expression(expression, Vec::new());
        vec![Rc::new(StructureItem { id: self.ids.fresh(), span, kind })]
    }

    /// Applies what followed the keyword of an expression.
    pub(super) fn with_suffix(&self, mut expression: Rc<Expression>, suffix: Suffix) -> Rc<Expression> {
        if !suffix.attributes.is_empty() {
            Rc::make_mut(&mut expression).attributes.splice(0..0, suffix.attributes);
        }
        let Some(name) = suffix.extension else { return expression };
        let span = expression.span;
        let payload = Payload::Keyword(self.expression_as_structure(expression));
        Expression::new(self.ids.fresh(), span, ExpressionKind::Extension(Rc::new(Extension { span, name, payload })))
    }
}
