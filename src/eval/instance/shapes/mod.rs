//! The primitives behind `Maco.Shape`. A shape is a type and a scope; its structure is read when a deriver asks.
//!
//! The values that are built here have the layout that `stdlib/maco.ml` declares.

mod attributes;
mod cases;
mod functions;
mod written;

use super::Program;
use super::operations::misuse;
use super::world::World;
use crate::code::{Code, build, is_copy_mark};
use crate::diagnostic::Diagnostic;
use crate::eval::vm::{Machine, Stop, Value};
use crate::syntax::ast::{Expression, ExpressionKind, LongName, Mark, Name, Reference, Span};
use crate::types::resolution::{DeriverType, ShapeSite};
use crate::types::resolution::{Resolved, Staging, ValueUse};
use crate::types::{Environment, Ident, LOWEST_LEVEL, Path, Site, Type, TypeKind};
use cases::{Case, CaseKind, View};
use functions::{Deriver, Group, Plan};
use std::any::Any;
use std::rc::Rc;

/// Roughly what a shape takes in memory, and how many steps of the machine a question about it is worth.
const SHAPE_BYTES: usize = 200;
const SHAPE_STEPS: u64 = 200;

#[derive(Clone)]
struct Shape {
    ty: Type,
    site: Rc<ShapeSite>,
    /// The frame in which the paths of the type are read.
    mark: Mark,
    /// The nearest part of the type that is written in the file of the site.
    span: Span,
    /// The part itself, when it is written in another file.
    foreign_span: Span,
    /// The field or constructor that the shape belongs to, and the type that declares that.
    member: Option<Rc<(Site, Path)>>,
    /// The type parameters of the function that is being generated.
    parameters: Rc<[Parameter]>,
    /// The local functions of each deriver that is at work.
    groups: Rc<[Rc<Group>]>,
    /// The function for this very type is being generated, so it must not be called.
    is_being_defined: bool,
}

/// An abstract type that stands for a type parameter, and the function that was passed for it.
struct Parameter {
    ident: Ident,
    function: Code,
    deriver: DeriverType,
}

impl Shape {
    fn env(&self) -> &Environment {
        &self.site.env
    }

    fn with_type(&self, ty: Type) -> Shape {
        Shape { ty, member: None, is_being_defined: false, ..self.clone() }
    }

    fn written_at(mut self, span: Span) -> Shape {
        if span.file == self.site.span.file {
            (self.span, self.foreign_span) = (span, Span::NONE);
        } else if !span.is_none() {
            self.foreign_span = span;
        }
        self
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        let error = Diagnostic::error(self.span, message);
        if self.foreign_span.is_none() { error } else { error.note(self.foreign_span, "that type is used here") }
    }
}

impl Program {
    fn resolved_name(&mut self, shape: &Shape, name: &Name, meaning: Resolved) -> Reference {
        let id = self.checker.node_ids.fresh();
        self.checker.resolution.references.insert(id, meaning);
        Reference { id, span: shape.site.span, path: LongName::Simple(name.clone()), mark: shape.mark }
    }

    fn value_code(&mut self, shape: &Shape, path: Path) -> Code {
        let name = self.checker.store.last_name(&path).clone();
        let name = self.resolved_name(shape, &name, Resolved::Value { path, kind: ValueUse::Regular });
        Code { tree: Expression::generated(ExpressionKind::Variable(name)), size: 1 }
    }

    fn shape_text(&mut self, shape: &Shape) -> String {
        self.checker.type_text(shape.env(), shape.ty)
    }

    /// What the checker recorded for `[%shape]` or `[%deriver]`, and the frame in which that was evaluated.
    fn token<'a>(&'a self, code: &'a Code) -> Option<(&'a Staging, &'a Reference)> {
        let ExpressionKind::Variable(name) = &code.tree.kind else { return None };
        Some((self.checker.resolution.staging.get(&name.id)?, name)).filter(|_| !is_copy_mark(name.mark))
    }

    fn root_shape(&mut self, site: Rc<ShapeSite>, mark: Mark) -> Shape {
        let mut shape = Shape {
            ty: site.ty,
            site: site.clone(),
            mark,
            span: site.span,
            foreign_span: Span::NONE,
            member: None,
            parameters: Rc::default(),
            groups: Rc::default(),
            is_being_defined: false,
        };
        if let Some(definition) = &site.definition
            && let TypeKind::Constructor(path, _) = self.checker.store.kind(site.ty).clone()
        {
            let code = |name: &Reference| Code {
                tree: Expression::generated(ExpressionKind::Variable(Reference { mark, ..name.clone() })),
                size: 1,
            };
            shape = self.definition_shape(
                &shape,
                path,
                definition.deriver,
                definition.parameters.iter().map(code).collect(),
            );
        }
        shape
    }

    /// The shape of a named type at abstract parameters, for which these functions are at hand.
    fn definition_shape(&mut self, shape: &Shape, path: Path, deriver: DeriverType, functions: Vec<Code>) -> Shape {
        let (idents, arguments) = self.abstract_parameters(functions.len());
        let ty = self.checker.store.generic_constructor(path, &arguments);
        let parameters =
            idents.into_iter().zip(functions).map(|(ident, function)| Parameter { ident, function, deriver });
        Shape { parameters: parameters.collect(), is_being_defined: true, ..shape.with_type(ty) }
    }

    fn abstract_parameters(&mut self, count: usize) -> (Vec<Ident>, Vec<Type>) {
        let store = &mut self.checker.store;
        let parameter = |index| {
            let ident = store.scoped_ident(format!("'{}", written::variable_name(index)), LOWEST_LEVEL);
            (ident, store.generic_constructor(ident, &[]))
        };
        (0..count).map(parameter).unzip()
    }
}

fn held<T: Any>(machine: &Machine, value: Value) -> Result<Rc<T>, Stop> {
    machine.heap.foreign(value).and_then(|foreign| foreign.clone().downcast().ok()).ok_or_else(misuse)
}

fn hold(machine: &mut Machine, value: impl Any) -> Value {
    machine.heap.new_foreign(Rc::new(value), SHAPE_BYTES)
}

fn hold_all(machine: &mut Machine, shapes: Vec<Shape>) -> Value {
    let shapes: Vec<Value> = shapes.into_iter().map(|shape| hold(machine, shape)).collect();
    machine.heap.new_list(&shapes)
}

fn text(machine: &Machine, value: Value) -> Result<String, Stop> {
    Ok(String::from_utf8_lossy(machine.heap.bytes(value).ok_or_else(misuse)?).into_owned())
}

fn list(machine: &Machine, value: Value) -> Result<Vec<Value>, Stop> {
    machine.heap.list(value).ok_or_else(misuse)
}

fn case_value(machine: &mut Machine, index: usize, case: Case) -> Value {
    let mut fields = Vec::new();
    for (position, field) in case.fields.iter().enumerate() {
        let label = field.label.as_ref().map(|label| machine.heap.new_string(label.name.as_bytes()));
        let parts =
            [machine.heap.new_option(label), Value::integer(position as i64), hold(machine, field.shape.clone())];
        let field = machine.heap.new_block(0, &parts);
        fields.push(machine.heap.new_block(0, &[field]));
    }
    let parts = [
        machine.heap.new_string(case.name.as_bytes()),
        Value::integer(index as i64),
        Value::boolean(matches!(case.kind, CaseKind::Tag)),
        machine.heap.new_list(&fields),
        hold(machine, case.shape.clone()),
        hold(machine, case),
    ];
    machine.heap.new_block(0, &parts)
}

fn view_value(machine: &mut Machine, view: View) -> Value {
    let (tag, content) = match view {
        View::Scalar(number) => return Value::integer(number as i64),
        View::Container(number, element) => (number as u8, hold(machine, element)),
        View::Data(kind, cases) => {
            let cases: Vec<Value> =
                cases.into_iter().enumerate().map(|(index, case)| case_value(machine, index, case)).collect();
            (cases::CONTAINER_COUNT + kind as u8, machine.heap.new_list(&cases))
        }
    };
    machine.heap.new_block(tag, &[content])
}

impl World<'_> {
    fn shape(&mut self, machine: &Machine, value: Value) -> Result<Rc<Shape>, Stop> {
        if let Ok(shape) = held(machine, value) {
            return Ok(shape);
        }
        let code = self.code(machine, value)?;
        let Some((Staging::Shape(site), name)) = self.program.token(&code) else { return Err(misuse()) };
        let (site, mark) = (site.clone(), name.mark);
        Ok(Rc::new(self.program.root_shape(site, mark)))
    }

    fn code_list(&self, machine: &Machine, value: Value) -> Result<Vec<Code>, Stop> {
        self.codes(machine, &list(machine, value)?)
    }

    /// `name` lacks its prefix `maco_shape_`.
    pub(super) fn call_shape_external(
        &mut self,
        machine: &mut Machine,
        name: &str,
        arguments: &[Value],
    ) -> Result<Value, Stop> {
        machine.charge(SHAPE_STEPS);
        let code = match (name, arguments) {
            ("apply", [function, arguments]) => {
                let (function, arguments) = (self.code(machine, *function)?, self.code_list(machine, *arguments)?);
                let call = build::application(function.tree.clone(), arguments.iter().map(|each| each.tree.clone()));
                sized(call, arguments.iter().chain([&function]))
            }
            ("build", [case, arguments]) => {
                let (case, arguments) = (held::<Case>(machine, *case)?, self.code_list(machine, *arguments)?);
                self.program.build_case(&case, &arguments)?
            }
            ("match", [subjects, arms, otherwise]) => {
                let arms: Result<Vec<_>, _> =
                    list(machine, *arms)?.into_iter().map(|arm| self.arm(machine, arm)).collect();
                let otherwise = machine.heap.field(*otherwise, 0).map(|code| self.code(machine, code)).transpose()?;
                let subjects = self.code_list(machine, *subjects)?;
                self.program.match_cases(&subjects, &arms?, otherwise.as_ref())
            }
            (_, [shape, rest @ ..]) => {
                let shape = self.shape(machine, *shape)?;
                return self.ask_shape(machine, name, &shape, rest);
            }
            _ => return Err(misuse()),
        };
        self.code_value(machine, code, 4)
    }

    fn arm(&self, machine: &Machine, arm: Value) -> Result<cases::Arm, Stop> {
        let [case, variables, body] = machine.heap.fields(arm)[..] else { return Err(misuse()) };
        let variables: Result<_, _> =
            list(machine, variables)?.into_iter().map(|each| self.code_list(machine, each)).collect();
        Ok(cases::Arm { case: held(machine, case)?, variables: variables?, body: self.code(machine, body)? })
    }

    fn ask_shape(
        &mut self,
        machine: &mut Machine,
        name: &str,
        shape: &Shape,
        arguments: &[Value],
    ) -> Result<Value, Stop> {
        match (name, arguments) {
            ("view", []) => Ok(view_value(machine, self.program.view(shape)?)),
            ("same", [other]) => {
                let other = self.shape(machine, *other)?;
                Ok(machine.heap.new_option(self.program.is_same_shape(shape, &other).then_some(Value::UNIT)))
            }
            ("print", []) => Ok(machine.heap.new_string(self.program.shape_text(shape).as_bytes())),
            ("error", [message]) => Err(shape.error(text(machine, *message)?).into()),
            ("flag", [name]) => Ok(Value::boolean(shape.attribute(&text(machine, *name)?).is_some())),
            ("text", [name]) => {
                let found = shape.attribute_text(&text(machine, *name)?)?.map(|bytes| machine.heap.new_string(&bytes));
                Ok(machine.heap.new_option(found))
            }
            ("value", [name]) => {
                let code = self.program.attribute_code(shape, &text(machine, *name)?, |_| shape.ty)?;
                let code = code.map(|code| self.code_value(machine, code, 1)).transpose()?;
                Ok(machine.heap.new_option(code))
            }
            (_, [deriver, rest @ ..]) => {
                let token = self.code(machine, *deriver)?;
                let Some((Staging::Deriver(site), name_at)) = self.program.token(&token) else { return Err(misuse()) };
                let deriver = Deriver { site: site.clone(), mark: name_at.mark };
                self.derive(machine, name, shape, deriver, rest)
            }
            _ => Err(misuse()),
        }
    }

    fn derive(
        &mut self,
        machine: &mut Machine,
        step: &str,
        shape: &Shape,
        deriver: Deriver,
        arguments: &[Value],
    ) -> Result<Value, Stop> {
        let Some(group) = shape.group_of(&deriver) else {
            let shape = hold(machine, self.program.open_group(shape, deriver));
            return Ok(machine.heap.new_block(0, &[shape]));
        };
        match (step, arguments) {
            ("plan", []) => {
                let (tag, fields) = match self.program.plan(shape, &group)? {
                    Plan::Follow(shape) => (1, vec![hold(machine, shape)]),
                    Plan::Call(function, arguments) => {
                        (2, vec![self.code_value(machine, function, 1)?, hold_all(machine, arguments)])
                    }
                    Plan::Define(shape) => (3, vec![hold(machine, shape)]),
                };
                Ok(machine.heap.new_block(tag, &fields))
            }
            ("define", [body]) => {
                let body = self.code(machine, *body)?;
                self.program.define_function(shape, &group, &body).ok_or_else(misuse).map(|()| Value::UNIT)
            }
            ("finish", [body]) => {
                let body = self.code(machine, *body)?;
                let code = self.program.close_group(shape, &group, body);
                self.code_value(machine, code, 1)
            }
            _ => Err(misuse()),
        }
    }
}

fn sized<'a>(kind: ExpressionKind, parts: impl IntoIterator<Item = &'a Code>) -> Code {
    Code {
        tree: Expression::generated(kind),
        size: parts.into_iter().fold(1, |size, part| size.saturating_add(part.size)),
    }
}
