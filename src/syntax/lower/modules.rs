//! Module expressions and module types.

use super::declarations::abstract_declaration;
use super::*;

impl Lowering<'_> {
    pub(super) fn module_expression(&mut self) -> Parsed<Rc<ModuleExpression>> {
        let module = self.bare_module()?;
        self.attributed(module, |module| &mut module.attributes)
    }

    fn bare_module(&mut self) -> Parsed<Rc<ModuleExpression>> {
        self.node("a module", Self::module_node)
    }

    pub(super) fn module_from(&self, start: usize, kind: ModuleExpressionKind) -> Rc<ModuleExpression> {
        Rc::new(ModuleExpression { id: self.ids.fresh(), span: self.span_from(start), kind, attributes: Vec::new() })
    }

    pub(super) fn module_named(&self, path: Reference) -> Rc<ModuleExpression> {
        let span = path.span;
        Rc::new(ModuleExpression {
            id: self.ids.fresh(),
            span,
            kind: ModuleExpressionKind::Path(path),
            attributes: Vec::new(),
        })
    }

    fn module_node(&mut self, node: Node) -> Parsed<Rc<ModuleExpression>> {
        use ModuleExpressionKind::*;
        let mut attributes = Vec::new();
        let mut module = match node.form {
            Form::ParenthesizedModule => return self.parenthesized_module(),
            Form::Functor => {
                self.expect(Kind::Functor)?;
                attributes = self.attributes()?;
                let parameters = self.functor_parameters()?;
                self.expect(Kind::Arrow)?;
                let body = self.module_expression()?;
                self.functor(parameters, body)
            }
            form => {
                let kind = match form {
                    Form::ModulePath => Path(self.reference(Self::module_path)?),
                    Form::Extension => Extension(self.extension()?),
                    Form::ModuleApplication => Apply(self.module_expression()?, self.functor_argument()?),
                    Form::Structure => {
                        self.expect(Kind::Struct)?;
                        attributes = self.attributes()?;
                        let items = self.structure()?;
                        self.expect(Kind::End)?;
                        Structure(items)
                    }
                    _ => return Err(self.expected("a module")),
                };
                self.module_from(node.start, kind)
            }
        };
        let outermost = Rc::make_mut(&mut module);
        (outermost.span, outermost.attributes) = (self.span_from(node.start), attributes);
        Ok(module)
    }

    fn functor_argument(&mut self) -> Parsed<Option<Rc<ModuleExpression>>> {
        if self.peek() != Kind::LeftParenthesis {
            return Err(self.expected("`(`"));
        }
        let is_unit = self.peek_at(1) == Kind::RightParenthesis;
        self.at += if is_unit { 2 } else { 0 };
        (!is_unit).then(|| self.bare_module()).transpose()
    }

    fn parenthesized_module(&mut self) -> Parsed<Rc<ModuleExpression>> {
        let start = self.at;
        self.expect(Kind::LeftParenthesis)?;
        if self.eat(Kind::Val) {
            return self.unpacked_module(start);
        }
        let inner = self.module_expression()?;
        let annotation = self.after(Kind::Colon, Self::module_type)?;
        self.expect(Kind::RightParenthesis)?;
        Ok(match annotation {
            Some(annotation) => self.module_from(start, ModuleExpressionKind::Constraint(inner, annotation)),
            None => inner,
        })
    }

    fn unpacked_module(&mut self, start: usize) -> Parsed<Rc<ModuleExpression>> {
        let attributes = self.attributes()?;
        let value_start = self.at;
        let value = self.expression()?;
        let value = match (self.after(Kind::Colon, Self::package_type)?, self.after(Kind::Coerce, Self::package_type)?)
        {
            (from, Some(to)) => self.expression_from(value_start, ExpressionKind::Coerce(value, from, to)),
            (Some(annotation), None) => {
                self.expression_from(value_start, ExpressionKind::Constraint(value, annotation))
            }
            (None, None) => value,
        };
        self.expect(Kind::RightParenthesis)?;
        let mut module = self.module_from(start, ModuleExpressionKind::Unpack(value));
        Rc::make_mut(&mut module).attributes = attributes;
        Ok(module)
    }

    /// Each parameter comes with the index of its first token.
    pub(super) fn functor_parameters(&mut self) -> Parsed<Vec<(usize, FunctorParameter)>> {
        let mut parameters = Vec::new();
        while self.eat(Kind::LeftParenthesis) {
            let start = self.at - 1;
            let mut parameter = FunctorParameter::Unit;
            if self.peek() != Kind::RightParenthesis {
                let name = self.binder(Self::module_name)?;
                self.expect(Kind::Colon)?;
                parameter = FunctorParameter::Named(name, self.module_type()?);
            }
            self.expect(Kind::RightParenthesis)?;
            parameters.push((start, parameter));
            self.check_length(parameters.len())?;
        }
        Ok(parameters)
    }

    pub(super) fn functor(
        &self,
        parameters: Vec<(usize, FunctorParameter)>,
        body: Rc<ModuleExpression>,
    ) -> Rc<ModuleExpression> {
        let wrap = |body, (start, parameter)| self.module_from(start, ModuleExpressionKind::Functor(parameter, body));
        parameters.into_iter().rfold(body, wrap)
    }

    pub(super) fn functor_type(
        &self,
        parameters: Vec<(usize, FunctorParameter)>,
        result: Rc<ModuleType>,
    ) -> Rc<ModuleType> {
        let wrap =
            |result, (start, parameter)| self.module_type_from(start, ModuleTypeKind::Functor(parameter, result));
        parameters.into_iter().rfold(result, wrap)
    }

    pub(super) fn module_type(&mut self) -> Parsed<Rc<ModuleType>> {
        let bare = self.node("a module type", Self::module_type_node)?;
        self.attributed(bare, |bare| &mut bare.attributes)
    }

    pub(super) fn module_type_from(&self, start: usize, kind: ModuleTypeKind) -> Rc<ModuleType> {
        Rc::new(ModuleType { id: self.ids.fresh(), span: self.span_from(start), kind, attributes: Vec::new() })
    }

    fn module_type_node(&mut self, node: Node) -> Parsed<Rc<ModuleType>> {
        use ModuleTypeKind::*;
        let mut attributes = Vec::new();
        let kind = match node.form {
            Form::ParenthesizedModuleType => {
                self.expect(Kind::LeftParenthesis)?;
                let inner = self.module_type()?;
                return self.expect(Kind::RightParenthesis).map(|()| inner);
            }
            Form::FunctorType if self.peek_node().is_none() => return self.named_functor_type(),
            Form::FunctorType => {
                let parameter = self.module_type()?;
                self.arrow_from(parameter)?
            }
            Form::With => self.constrained_module_type(node)?,
            Form::ModuleTypePath => Path(self.module_type_path()?),
            Form::Extension => Extension(self.extension()?),
            Form::ModuleTypeOf => {
                self.at += 3;
                attributes = self.attributes()?;
                TypeOf(self.module_expression()?)
            }
            Form::Signature => {
                self.expect(Kind::Sig)?;
                attributes = self.attributes()?;
                let items = self.signature()?;
                self.expect(Kind::End)?;
                Signature(items)
            }
            _ => return Err(self.expected("a module type")),
        };
        Ok(Rc::new(ModuleType { id: self.ids.fresh(), span: self.span_from(node.start), kind, attributes }))
    }

    fn named_functor_type(&mut self) -> Parsed<Rc<ModuleType>> {
        let start = self.at;
        let attributes = self.after(Kind::Functor, Self::attributes)?.unwrap_or_default();
        let parameters = self.functor_parameters()?;
        self.expect(Kind::Arrow)?;
        let result = self.module_type()?;
        let mut functor = self.functor_type(parameters, result);
        let outermost = Rc::make_mut(&mut functor);
        (outermost.span, outermost.attributes) = (self.span_from(start), attributes);
        Ok(functor)
    }

    /// The rest of `S -> T`.
    fn arrow_from(&mut self, parameter: Rc<ModuleType>) -> Parsed<ModuleTypeKind> {
        self.expect(Kind::Arrow)?;
        let name = Binder::new(self.ids.fresh(), parameter.span, "_".into());
        Ok(ModuleTypeKind::Functor(FunctorParameter::Named(name, parameter), self.module_type()?))
    }

    fn constrained_module_type(&mut self, node: Node) -> Parsed<ModuleTypeKind> {
        let base = self.module_type()?;
        self.expect(Kind::With)?;
        let kind = ModuleTypeKind::With(base, self.separated_in(node, Kind::And, Self::with_constraint)?);
        if self.at < node.end && self.peek() == Kind::Arrow {
            return self.arrow_from(self.module_type_from(node.start, kind));
        }
        Ok(kind)
    }

    fn with_constraint(&mut self) -> Parsed<WithConstraint> {
        let start = self.at;
        let is_module = self.eat(Kind::Module);
        let is_type = self.eat(Kind::Type);
        let parameters = if is_type && !is_module { self.type_parameters()? } else { Vec::new() };
        let target = match (is_module, is_type) {
            (true, true) => self.module_type_path()?,
            (true, false) => self.reference(Self::module_path)?,
            (false, true) => self.lowercase_path()?,
            (false, false) => return Err(self.expected("`type` or `module`")),
        };
        let destructive = self.eat(Kind::Assign);
        if !destructive {
            self.expect(Kind::Equal)?;
        }
        let value = if !is_type {
            WithValue::Module(self.reference(Self::extended_module_path)?)
        } else if is_module {
            // In `S with module type U = V -> W`, OCaml ends the constraint at the arrow, and the grammar does not.
            if self.peek_form() == Some(Form::FunctorType) && !destructive {
                let arrow = self.nodes.next();
                if self.peek_node().is_none() && arrow.is_some() {
                    let value = WithValue::ModuleType(self.named_functor_type()?);
                    return Ok(WithConstraint { span: self.span_from(start), target, destructive, value });
                }
            }
            WithValue::ModuleType(self.module_type()?)
        } else {
            let name = Binder::new(self.ids.fresh(), target.span, target.path.last().clone());
            let mut declaration = abstract_declaration(name, parameters);
            declaration.private = !destructive && self.eat(Kind::Private);
            declaration.manifest = Some(self.bare_type()?);
            declaration.constraints = if destructive { Vec::new() } else { self.type_constraints()? };
            WithValue::Type(Rc::new(TypeDeclaration { span: self.span_from(start), ..declaration }))
        };
        Ok(WithConstraint { span: self.span_from(start), target, destructive, value })
    }
}
