//! Patterns.

use super::attributes::Suffix;
use super::*;
use PatternKind::*;

impl Lowering<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Rc<Pattern>> {
        let pattern = self.bare_pattern()?;
        self.attributed(pattern, |pattern| &mut pattern.attributes)
    }

    /// A pattern without the attributes that follow it.
    pub(super) fn bare_pattern(&mut self) -> Parsed<Rc<Pattern>> {
        self.node("a pattern", Self::pattern_node)
    }

    pub(super) fn pattern_at(&self, span: Span, kind: PatternKind) -> Rc<Pattern> {
        Pattern::new(self.ids.fresh(), span, kind)
    }

    fn pattern_from(&self, start: usize, kind: PatternKind) -> Rc<Pattern> {
        self.pattern_at(self.span_from(start), kind)
    }

    /// Adds the `: t` that may follow.
    pub(super) fn annotated_pattern(&mut self, pattern: Rc<Pattern>) -> Parsed<Rc<Pattern>> {
        Ok(match self.after(Kind::Colon, Self::core_type)? {
            Some(annotation) => self.pattern_at(pattern.span.to(annotation.span), Constraint(pattern, annotation)),
            None => pattern,
        })
    }

    fn pattern_node(&mut self, node: Node) -> Parsed<Rc<Pattern>> {
        let lower: fn(&mut Self, Node) -> Parsed<PatternKind> = match node.form {
            Form::Parenthesized => return self.parenthesized_pattern(),
            Form::List => return self.list_pattern(),
            Form::OrPattern => return self.alternatives(node),
            Form::Package => return self.package_pattern(),
            Form::Lazy | Form::ExceptionPattern => return self.keyword_pattern(),
            Form::AnyPattern => |this, _| this.expect(Kind::Underscore).map(|()| Any),
            Form::Value => |this, _| Ok(Variable(this.binder(Self::value_name)?)),
            Form::Constant => |this, _| Ok(Constant(this.constant()?)),
            Form::Constructor => |this, _| Ok(Construct(this.constructor_path()?, Vec::new(), None)),
            Form::Tag => |this, _| Ok(Variant(this.tag()?, None)),
            Form::Extension if self.peek() == Kind::LeftQuote => |this, _| Ok(Quote(this.quoted_code()?)),
            Form::Extension => |this, _| Ok(Extension(this.extension()?)),
            Form::Tuple => |this, node| Ok(Tuple(this.separated_in(node, Kind::Comma, Self::pattern)?)),
            Form::Array => |this, _| {
                this.expect(Kind::LeftArray)?;
                Ok(Array(this.until(Kind::RightArray, Self::pattern)?))
            },
            Form::TagsPattern => |this, _| {
                this.expect(Kind::Hash)?;
                Ok(Tags(this.type_path()?))
            },
            Form::RangePattern => |this, _| {
                let low = this.constant()?;
                this.expect(Kind::DotDot)?;
                Ok(Range(low, this.constant()?))
            },
            Form::AliasPattern => |this, _| {
                let inner = this.pattern()?;
                this.expect(Kind::As)?;
                Ok(Alias(inner, this.binder(Self::value_name)?))
            },
            Form::LocalOpen => |this, _| {
                let module = this.reference(Self::module_path)?;
                this.expect(Kind::Dot)?;
                Ok(Open(module, this.bare_pattern()?))
            },
            Form::EffectPattern => |this, _| {
                this.expect(Kind::Effect)?;
                let effect = this.pattern()?;
                this.expect(Kind::Comma)?;
                Ok(Effect(effect, this.bare_pattern()?))
            },
            Form::Cons => Self::cons_pattern,
            Form::Record => Self::record_pattern,
            Form::AppliedPattern => Self::applied_pattern,
            _ => return Err(self.expected("a pattern")),
        };
        let kind = lower(self, node)?;
        Ok(self.pattern_from(node.start, kind))
    }

    fn parenthesized_pattern(&mut self) -> Parsed<Rc<Pattern>> {
        let start = self.at;
        self.expect(Kind::LeftParenthesis)?;
        let inner = self.pattern()?;
        let mut inner = self.annotated_pattern(inner)?;
        self.expect(Kind::RightParenthesis)?;
        Rc::make_mut(&mut inner).span = self.span_from(start);
        Ok(inner)
    }

    fn list_pattern(&mut self) -> Parsed<Rc<Pattern>> {
        let start = self.at;
        self.expect(Kind::LeftBracket)?;
        let elements = self.until(Kind::RightBracket, Self::pattern)?;
        self.check_length(elements.len())?;
        let closer = self.token_span(self.at - 1);
        let mut list = self.pattern_at(closer, Construct(self.simple_reference(closer, "[]"), Vec::new(), None));
        for element in elements.into_iter().rev() {
            let span = element.span.to(closer);
            let pair = self.pattern_at(span, Tuple(vec![element, list]));
            list = self.pattern_at(span, Construct(self.simple_reference(span, "::"), Vec::new(), Some(pair)));
        }
        Rc::make_mut(&mut list).span = self.span_from(start);
        Ok(list)
    }

    fn cons_pattern(&mut self, node: Node) -> Parsed<PatternKind> {
        let head = self.pattern()?;
        let constructor = self.token_reference();
        let tail = self.bare_pattern()?;
        Ok(Construct(constructor, Vec::new(), Some(self.pattern_from(node.start, Tuple(vec![head, tail])))))
    }

    fn alternatives(&mut self, node: Node) -> Parsed<Rc<Pattern>> {
        let alternatives = self.separated_in(node, Kind::Bar, Self::pattern)?;
        let joined =
            alternatives.into_iter().reduce(|left, right| self.pattern_at(left.span.to(right.span), Or(left, right)));
        joined.ok_or_else(|| self.expected("a pattern"))
    }

    fn applied_pattern(&mut self, _: Node) -> Parsed<PatternKind> {
        if self.peek() == Kind::Backquote {
            return Ok(Variant(self.tag()?, Some(self.bare_pattern()?)));
        }
        let constructor = self.constructor_path()?;
        let mut types = Vec::new();
        if self.peek() == Kind::LeftParenthesis && self.peek_at(1) == Kind::Type {
            self.at += 2;
            types = self.abstract_types(Kind::RightParenthesis)?;
        }
        Ok(Construct(constructor, types, Some(self.bare_pattern()?)))
    }

    fn record_pattern(&mut self, _: Node) -> Parsed<PatternKind> {
        self.expect(Kind::LeftBrace)?;
        let fields = self
            .until(Kind::RightBrace, |this| (!this.eat(Kind::Underscore)).then(|| this.field_pattern()).transpose())?;
        let open = fields.last().is_some_and(Option::is_none);
        Ok(Record { fields: fields.into_iter().flatten().collect(), open })
    }

    fn field_pattern(&mut self) -> Parsed<(Reference, Rc<Pattern>)> {
        let start = self.at;
        let name = self.lowercase_path()?;
        let annotation = self.after(Kind::Colon, Self::core_type)?;
        let mut pattern = self.after(Kind::Equal, Self::pattern)?.unwrap_or_else(|| {
            self.pattern_at(name.span, Variable(Binder::new(self.ids.fresh(), name.span, name.path.last().clone())))
        });
        if let Some(annotation) = annotation {
            pattern = self.pattern_from(start, Constraint(pattern, annotation));
        }
        Ok((name, pattern))
    }

    fn package_pattern(&mut self) -> Parsed<Rc<Pattern>> {
        let start = self.at;
        self.at += 2;
        let suffix = self.suffix()?;
        let name = Some(self.binder(Self::module_name)?).filter(|binder| binder.name != "_");
        let annotation = self.after(Kind::Colon, Self::package_type)?;
        self.expect(Kind::RightParenthesis)?;
        let mut pattern = self.pattern_from(start, Unpack(name));
        if let Some(annotation) = annotation {
            pattern = self.pattern_from(start, Constraint(pattern, annotation));
        }
        Ok(self.pattern_with_suffix(pattern, suffix))
    }

    fn keyword_pattern(&mut self) -> Parsed<Rc<Pattern>> {
        let start = self.at;
        let build = if self.advance() == Kind::Lazy { Lazy } else { Exception };
        let suffix = self.suffix()?;
        let inner = self.bare_pattern()?;
        Ok(self.pattern_with_suffix(self.pattern_from(start, build(inner)), suffix))
    }

    fn pattern_with_suffix(&self, mut pattern: Rc<Pattern>, suffix: Suffix) -> Rc<Pattern> {
        Rc::make_mut(&mut pattern).attributes = suffix.attributes;
        let Some(name) = suffix.extension else { return pattern };
        let span = pattern.span;
        self.pattern_at(span, Extension(Rc::new(Attribute { span, name, payload: Payload::Pattern(pattern, None) })))
    }
}
