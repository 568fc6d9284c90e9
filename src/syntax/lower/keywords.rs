//! Expressions that begin with a keyword.

use super::attributes::Suffix;
use super::*;
use ExpressionKind::*;

impl Lowering<'_> {
    pub(super) fn keyword_expression(&mut self, node: Node) -> Parsed<Rc<Expression>> {
        let lower: fn(&mut Self, Node) -> Parsed<ExpressionKind> = match self.peek() {
            Kind::If => Self::conditional,
            Kind::While => |this, _| Ok(While(this.expression()?, this.loop_body()?)),
            Kind::For => Self::for_loop,
            Kind::Match => |this, node| this.matching(node, Match),
            Kind::Try => |this, node| this.matching(node, Try),
            Kind::MatchCode => |this, node| this.matching(node, MatchCode),
            Kind::RewriteCode => |this, node| this.matching(node, RewriteCode),
            Kind::Fun => Self::function,
            Kind::Function => Self::function_by_cases,
            Kind::Assert => |this, _| Ok(Assert(this.operand()?)),
            Kind::Lazy => |this, _| Ok(Lazy(this.operand()?)),
            Kind::New => |this, _| Ok(New(this.lowercase_path()?)),
            Kind::Object => |this, _| Ok(Object(this.class_structure()?)),
            _ => return Err(self.expected("an expression")),
        };
        self.at += 1;
        let suffix = self.suffix()?;
        let kind = lower(self, node)?;
        Ok(self.with_suffix(self.expression_from(node.start, kind), suffix))
    }

    fn conditional(&mut self, node: Node) -> Parsed<ExpressionKind> {
        let condition = self.expression()?;
        self.expect(Kind::Then)?;
        let yes = self.expression()?;
        Ok(If(condition, yes, self.eat_in(node, Kind::Else).then(|| self.expression()).transpose()?))
    }

    fn loop_body(&mut self) -> Parsed<Rc<Expression>> {
        self.expect(Kind::Do)?;
        let body = self.expression()?;
        self.expect(Kind::Done)?;
        Ok(body)
    }

    fn for_loop(&mut self, _: Node) -> Parsed<ExpressionKind> {
        let index = self.pattern()?;
        self.expect(Kind::Equal)?;
        let from = self.expression()?;
        let upward = self.advance() == Kind::To;
        Ok(For { index, from, upward, to: self.expression()?, body: self.loop_body()? })
    }

    fn matching(
        &mut self,
        node: Node,
        build: fn(Rc<Expression>, Vec<Case>) -> ExpressionKind,
    ) -> Parsed<ExpressionKind> {
        let subject = self.expression()?;
        self.expect(Kind::With)?;
        Ok(build(subject, self.cases(node)?))
    }

    fn cases(&mut self, node: Node) -> Parsed<Vec<Case>> {
        self.eat(Kind::Bar);
        self.separated_in(node, Kind::Bar, |this| {
            let pattern = this.pattern()?;
            let guard = this.after(Kind::When, Self::expression)?;
            this.expect(Kind::Arrow)?;
            let is_refuted = guard.is_none() && this.eat(Kind::Dot);
            let body = if is_refuted { this.expression_from(this.at - 1, Unreachable) } else { this.expression()? };
            Ok(Case { pattern, guard, body })
        })
    }

    fn function_by_cases(&mut self, node: Node) -> Parsed<ExpressionKind> {
        Ok(Function(super::Function { parameters: Vec::new(), body: FunctionBody::Cases(self.cases(node)?) }))
    }

    fn function(&mut self, _: Node) -> Parsed<ExpressionKind> {
        let parameters = self.parameters()?;
        let start = self.at;
        let result = self.after(Kind::Colon, Self::bare_type)?;
        self.expect(Kind::Arrow)?;
        let mut body = self.expression()?;
        if let Some(result) = result {
            body = self.expression_from(start, Constraint(body, result));
        }
        Ok(Function(super::Function { parameters, body: FunctionBody::Expression(body) }))
    }

    pub(super) fn let_expression(&mut self) -> Parsed<Rc<Expression>> {
        let start = self.at;
        let mut suffix = Suffix::default();
        let lower: fn(&mut Self, &mut Suffix) -> Parsed<ExpressionKind> = match (self.peek(), self.peek_at(1)) {
            (Kind::LetOperator, _) => Self::let_operator,
            (Kind::LetSplice, _) => Self::let_splice,
            (Kind::Let, Kind::Module) => Self::let_module,
            (Kind::Let, Kind::Exception) => Self::let_exception,
            (Kind::Let, Kind::Open) => Self::let_open,
            (Kind::Let, _) => Self::let_values,
            _ => return Err(self.expected("an expression")),
        };
        let kind = lower(self, &mut suffix)?;
        Ok(self.with_suffix(self.expression_from(start, kind), suffix))
    }

    fn let_body(&mut self) -> Parsed<Rc<Expression>> {
        self.expect(Kind::In)?;
        self.expression()
    }

    fn let_values(&mut self, suffix: &mut Suffix) -> Parsed<ExpressionKind> {
        let bindings = self.bindings(&mut suffix.extension)?;
        Ok(Let(bindings, self.let_body()?))
    }

    fn let_operator(&mut self, _: &mut Suffix) -> Parsed<ExpressionKind> {
        let mut operators = Vec::new();
        while operators.is_empty() || self.peek() == Kind::AndOperator {
            let start = self.at;
            let operator = self.token_reference();
            let Binding { span, mut pattern, annotation, value, .. } = self.binding(start, Vec::new(), true)?;
            match annotation {
                Some(BindingAnnotation::Type(names, annotation)) if names.is_empty() => {
                    pattern =
                        self.pattern_at(pattern.span.to(annotation.span), PatternKind::Constraint(pattern, annotation));
                }
                Some(_) => return Err(self.error(start, "Syntax error: a binding operator takes only a plain type.")),
                None => {}
            }
            operators.push(BindingOperator { span, operator, pattern, value });
        }
        Ok(LetOperator(operators, self.let_body()?))
    }

    fn let_splice(&mut self, _: &mut Suffix) -> Parsed<ExpressionKind> {
        self.at += 1;
        let name =
            self.binder(|this| if this.peek() == Kind::Underscore { Ok(this.spelling()) } else { this.value_name() })?;
        let annotation = self.after(Kind::Colon, Self::core_type)?;
        self.expect(Kind::Equal)?;
        Ok(LetSplice { name, annotation, code: self.expression()?, body: self.let_body()? })
    }

    fn let_module(&mut self, suffix: &mut Suffix) -> Parsed<ExpressionKind> {
        let start = self.at + 1;
        self.at += 2;
        *suffix = self.suffix()?;
        Ok(LetModule(Rc::new(self.module_binding(start, Vec::new())?), self.let_body()?))
    }

    fn let_exception(&mut self, suffix: &mut Suffix) -> Parsed<ExpressionKind> {
        self.at += 2;
        *suffix = self.suffix()?;
        Ok(LetException(Rc::new(self.extension_constructor(false)?), self.let_body()?))
    }

    fn let_open(&mut self, suffix: &mut Suffix) -> Parsed<ExpressionKind> {
        self.at += 1;
        let mut opened = self.open_declaration(&mut suffix.extension, Self::module_expression)?;
        suffix.attributes = std::mem::take(&mut opened.attributes);
        Ok(Open(Rc::new(opened), self.let_body()?))
    }
}
