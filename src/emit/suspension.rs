//! Staging forms in run-time code. There, code of type `t` is a suspension, `unit -> t`, so no library is needed.

use super::Emitter;
use super::written::{binder, reference};
use crate::code::build::{application, binding, function, let_in};
use crate::code::template::{box_body, is_code_variable};
use crate::eval::instance::{Entity, FrameId, Reach, Source};
use crate::syntax::ast::*;
use crate::syntax::visit::{Namespace, VisitMut, walk_mut};
use crate::types::Path;
use crate::types::resolution::{Resolution, Staging};
use std::rc::Rc;

impl Emitter<'_> {
    /// The path within `Maco` of something that is in it.
    fn path_in_maco(&mut self, path: &Path) -> Option<Path> {
        let root = path.head();
        let path = match self.program.definition(root).as_ref().map(|definition| &definition.source) {
            Some(Source::Module(module, _)) if matches!(module.kind, ModuleExpressionKind::Path(_)) => {
                match self.program.entity(FrameId::ANY, &root.into(), crate::types::Namespace::Module, Reach::Names) {
                    Ok(Entity::Path(module)) => reroot(path, &module),
                    _ => return None,
                }
            }
            _ => path.clone(),
        };
        let checker = &self.program.checker;
        (checker.store.name(path.head()) == "Maco"
            && checker.store.is_unit(path.head())
            && checker.is_standard_unit(path.head()))
        .then_some(path)
    }

    /// `Maco` does not exist at run time.
    pub fn is_in_maco(&mut self, path: &Path) -> bool {
        self.path_in_maco(path).is_some()
    }
}

fn reroot(path: &Path, root: &Path) -> Path {
    match path {
        Path::Dot(module, name) => reroot(module, root).dot(name.clone()),
        _ => root.clone(),
    }
}

/// What a function of `Maco` is at run time.
fn run_time_source(name: &str) -> String {
    let text = match name {
        "run" => "fun code -> code ()",
        "to_expr" | "genlet" => "fun code -> code",
        "of_bytes" => "fun bytes -> let bytes = Stdlib.Bytes.copy bytes in fun () -> Stdlib.Bytes.copy bytes",
        "of_option" => {
            "fun lift value -> let code = Stdlib.Option.map lift value in fun () -> Stdlib.Option.map (fun code -> code ()) code"
        }
        "of_list" => {
            "fun lift values -> let codes = Stdlib.List.map lift values in fun () -> Stdlib.List.map (fun code -> code ()) codes"
        }
        "of_array" => {
            "fun lift values -> let codes = Stdlib.Array.map lift values in fun () -> Stdlib.Array.map (fun code -> code ()) codes"
        }
        "of_pair" => "fun first second (a, b) -> let a = first a in let b = second b in fun () -> (a (), b ())",
        "letrec" => "fun define body -> let rec get key () argument = define get key () argument in body get",
        "switch" | "switch_char" | "switch_string" => {
            "fun subject arms default () -> let subject = subject () in \
             Stdlib.Option.fold ~none:default ~some:Stdlib.snd \
             (Stdlib.List.find_opt (fun (keys, _) -> Stdlib.List.mem subject keys) arms) ()"
        }
        "error" | "warning" => {
            return format!("fun ?at:_ _ -> Stdlib.invalid_arg \"Maco: {name} is for compile time\"");
        }
        "equal" => "fun _ _ -> Stdlib.invalid_arg \"Maco: equal is for compile time\"",
        _ if name.starts_with("of_") => "fun value () -> value",
        _ => return format!("fun _ -> Stdlib.invalid_arg \"Maco: {name} is for compile time\""),
    };
    text.to_string()
}

/// Parses an expression of our own, whose names are to stay as they are.
fn parsed(text: &str) -> Rc<Expression> {
    struct Unnumber;
    impl VisitMut for Unnumber {
        fn expression(&mut self, node: &mut Rc<Expression>) {
            Rc::make_mut(node).span = Span::NONE;
            walk_mut::expression(self, node);
        }

        fn node_id(&mut self, id: &mut NodeId) {
            *id = NodeId::NONE;
        }

        fn reference(&mut self, reference: &mut Reference, _: Namespace) {
            reference.id = NodeId::NONE;
        }

        fn binder(&mut self, binder: &mut Binder, _: Namespace) {
            binder.id = NodeId::NONE;
        }
    }
    let items = crate::syntax::parse_text(text).unwrap_or_default();
    let Some(StructureItemKind::Expression(tree, _)) = items.first().map(|item| &item.kind) else { return unit() };
    let mut tree = tree.clone();
    Unnumber.expression(&mut tree);
    tree
}

fn unit() -> Rc<Expression> {
    Expression::generated(ExpressionKind::Construct(reference(LongName::Simple("()".into())), None))
}

fn delayed(body: Rc<Expression>) -> Rc<Expression> {
    let unit = PatternKind::Construct(reference(LongName::Simple("()".into())), Vec::new(), None);
    Expression::generated(function([Pattern::generated(unit)], body))
}

/// The type of the code for a dependency. One that has dependencies itself has become a function already.
fn code_type(written: Rc<CoreType>) -> Rc<CoreType> {
    match &written.kind {
        CoreTypeKind::Arrow(label, parameter, result) if written.id == NodeId::NONE => {
            CoreType::generated(CoreTypeKind::Arrow(label.clone(), parameter.clone(), code_type(result.clone())))
        }
        _ => super::written::suspension_type(written),
    }
}

fn forced(code: Rc<Expression>) -> Rc<Expression> {
    Expression::generated(application(code, [unit()]))
}

/// The `e` of `ignore e`, `e |> ignore` or `ignore @@ e`. The compiler warns if that is a call which gives a function.
pub fn ignored<'a>(function: &Expression, arguments: &'a [Argument]) -> Option<&'a Rc<Expression>> {
    let is = |node: &Expression, word| matches!(&node.kind, ExpressionKind::Variable(name) if name.path.last() == word);
    match arguments {
        [only] if is(function, "ignore") => Some(&only.value),
        [left, right] if is(function, "|>") && is(&right.value, "ignore") => Some(&left.value),
        [left, right] if is(function, "@@") && is(&left.value, "ignore") => Some(&right.value),
        _ => None,
    }
}

/// What a `let _ = e` drops, about which the compiler warns in the same way.
pub fn dropped(binding: &Binding) -> Option<&Rc<Expression>> {
    (matches!(binding.pattern.kind, PatternKind::Any) && binding.annotation.is_none()).then_some(&binding.value)
}

/// Whether a value is code that a call gives. In the output it is a function, and looks like a partial application.
pub fn is_code_from_call(resolution: &Resolution, mut node: &Expression) -> bool {
    use ExpressionKind::*;
    loop {
        node = match &node.kind {
            Let(_, last) | Sequence(_, last) | Open(_, last) | LetModule(_, last) | LetException(_, last) => last,
            If(_, yes, Some(no)) if !is_code_from_call(resolution, yes) => no,
            If(_, _, Some(_)) => return true,
            Match(body, cases) | Try(body, cases) => {
                let is_result = matches!(node.kind, Try(..));
                return is_result && is_code_from_call(resolution, body)
                    || cases.iter().any(|case| is_code_from_call(resolution, &case.body));
            }
            _ => return resolution.code_calls.contains(&node.id),
        };
    }
}

pub fn is_staging_form(emitter: &mut Emitter, node: &Expression) -> bool {
    use ExpressionKind::*;
    let resolution = &emitter.program.checker.resolution;
    match &node.kind {
        Quote(_) | Supply(..) | LetSplice { .. } | MatchCode(..) | RewriteCode(..) => true,
        _ if resolution.abstraction(node.id).is_some() || resolution.elaborations.contains_key(&node.id) => true,
        Extension(_) => matches!(resolution.staging.get(&node.id), Some(Staging::Box)),
        Variable(name) => resolution.path(name.id).cloned().is_some_and(|path| emitter.is_in_maco(&path)),
        _ => false,
    }
}

/// Replaces the staging forms in a tree by plain OCaml.
pub fn suspend(emitter: &mut Emitter, node: &mut Rc<Expression>) {
    Suspender { emitter, quotes: Vec::new() }.expression(node);
}

pub fn suspend_type(emitter: &mut Emitter, node: &mut Rc<CoreType>) {
    Suspender { emitter, quotes: Vec::new() }.core_type(node);
}

struct Suspender<'a, 'p> {
    emitter: &'a mut Emitter<'p>,
    /// The quotes around the node. A box has the splices that are evaluated when it is built.
    quotes: Vec<Option<Vec<Binding>>>,
}

impl Suspender<'_, '_> {
    fn converted(&mut self, node: &Rc<Expression>) -> Rc<Expression> {
        let mut node = node.clone();
        self.expression(&mut node);
        node
    }

    fn quote(&mut self, body: &Rc<Expression>, is_box: bool) -> Rc<Expression> {
        self.quotes.push(is_box.then(Vec::new));
        let code = delayed(self.plain(body));
        let splices = self.quotes.pop().flatten().unwrap_or_default();
        splices.into_iter().rev().fold(code, |code, splice| Expression::generated(let_in(false, vec![splice], code)))
    }

    fn splice(&mut self, code: &Rc<Expression>) -> Rc<Expression> {
        let mut quote = self.quotes.pop();
        let mut code = self.converted(code);
        if let Some(Some(splices)) = &mut quote {
            let name = self.emitter.fresh_name("spliced");
            let variable = Expression::generated(ExpressionKind::Variable(reference(LongName::Simple(name.clone()))));
            splices.push(binding(binder(name), std::mem::replace(&mut code, variable)));
        }
        self.quotes.extend(quote);
        forced(code)
    }

    /// `body` as a function of the dependencies that a node has.
    fn abstracted(&mut self, node: NodeId, body: Rc<Expression>) -> Rc<Expression> {
        let checker = &mut self.emitter.program.checker;
        let Some(abstraction) = checker.resolution.abstractions.get(&node).cloned() else { return body };
        let parameter = |(name, ident)| {
            let id = checker.node_ids.fresh();
            checker.resolution.binders.insert(id, ident);
            Pattern::generated(PatternKind::Variable(Binder::new(id, Span::NONE, name)))
        };
        Expression::generated(function(abstraction.dependencies.into_iter().map(parameter), body))
    }

    /// The conversion of a node, but for its dependencies.
    fn plain(&mut self, node: &Rc<Expression>) -> Rc<Expression> {
        use ExpressionKind::*;
        let resolution = &self.emitter.program.checker.resolution;
        let node = &resolution.elaborations.get(&node.id).unwrap_or(node).clone();
        if let Some(body) = box_body(resolution, node) {
            return self.quote(body, true);
        }
        let variable = |name: &Reference| Expression::generated(Variable(name.clone()));
        let in_maco = |this: &mut Self, name: &Reference| {
            let path = this.emitter.program.checker.resolution.path(name.id)?.clone();
            this.emitter.is_in_maco(&path).then(|| parsed(&run_time_source(name.path.last())))
        };
        match &node.kind {
            Quote(body) => self.quote(body, false),
            Splice(code) => self.splice(code),
            Variable(name) if is_code_variable(resolution, name) => forced(variable(name)),
            Supply(name, supplied) => {
                let force = is_code_variable(resolution, name).then(unit);
                let argument = |(_, value): &(Word, Rc<Expression>)| {
                    let code = self.quote(value, false);
                    self.abstracted(value.id, code)
                };
                let arguments: Vec<_> = supplied.iter().map(argument).chain(force).collect();
                if arguments.is_empty() {
                    variable(name)
                } else {
                    Expression::generated(application(variable(name), arguments))
                }
            }
            Variable(name) if let Some(definition) = in_maco(self, name) => definition,
            LetSplice { name, code, body, .. } => Expression::generated(let_in(
                false,
                vec![binding(name.clone(), self.converted(code))],
                self.converted(body),
            )),
            MatchCode(subject, _) | RewriteCode(subject, _) => {
                let refusal = parsed("fun _ -> Stdlib.invalid_arg \"Maco: code patterns are for compile time\"");
                Expression::generated(application(refusal, [self.converted(subject)]))
            }
            Let(bound, body) if bound.stage != Stage::RunTime => {
                let mut bound = Bindings { stage: Stage::RunTime, ..bound.clone() };
                let quote = self.quotes.pop();
                self.bindings(&mut bound);
                self.quotes.extend(quote);
                Expression::generated(Let(bound, self.converted(body)))
            }
            Open(opened, body) if self.opens_maco(opened) => self.converted(body),
            _ => {
                let mut node = node.clone();
                walk_mut::expression(self, &mut node);
                if self.emitter.program.checker.resolution.abstraction(node.id).is_some() {
                    Rc::make_mut(&mut node).id = NodeId::NONE;
                }
                node
            }
        }
    }

    fn opens_maco(&mut self, opened: &OpenDeclaration) -> bool {
        let ModuleExpressionKind::Path(name) = &opened.module.kind else { return false };
        self.emitter
            .program
            .checker
            .resolution
            .path(name.id)
            .cloned()
            .is_some_and(|path| self.emitter.is_in_maco(&path))
    }
}

impl VisitMut for Suspender<'_, '_> {
    fn expression(&mut self, node: &mut Rc<Expression>) {
        let body = self.plain(node);
        let has_dependencies = self.emitter.program.checker.resolution.abstraction(node.id).is_some();
        *node = if has_dependencies { self.abstracted(node.id, body) } else { body };
    }

    fn core_type(&mut self, node: &mut Rc<CoreType>) {
        walk_mut::core_type(self, node);
        match &node.kind {
            CoreTypeKind::Dependent(dependencies, body) => {
                let mut dependencies = dependencies.clone();
                dependencies.sort_by(|left, right| right.0.name.cmp(&left.0.name));
                let arrow = |result, (_, written)| {
                    CoreType::generated(CoreTypeKind::Arrow(ArgumentLabel::Positional, code_type(written), result))
                };
                *node = dependencies.into_iter().fold(body.clone(), arrow);
            }
            CoreTypeKind::Constructor(name, arguments)
                if let [result] = &arguments[..]
                    && self.emitter.is_code_type(name) =>
            {
                *node = super::written::suspension_type(result.clone());
            }
            _ => {}
        }
    }

    fn reference(&mut self, reference: &mut Reference, _: Namespace) {
        reference.path = super::site::with_head(&reference.path, reference.path.head());
    }
}

impl Emitter<'_> {
    /// Whether a type constructor is `expr`, or one of `Maco`'s.
    pub fn is_code_type(&mut self, name: &Reference) -> bool {
        let path = self.program.checker.resolution.path(name.id).cloned();
        path.is_some_and(|path| path.is(crate::types::predefined::EXPR) || self.is_in_maco(&path))
    }
}
