//! A world as the translator and the machine see it.

use super::world::{Context, Link, Purpose, World, namespace};
use super::{FrameId, Program, Reach};
use crate::diagnostic::Diagnostic;
use crate::eval::ir::{Key, Namespace, Term};
use crate::eval::linker::{Linker, Operation};
use crate::eval::translate::Translator;
use crate::eval::vm::{FailureKind, Host, Machine, Stop, Stream, Value};
use crate::syntax::ast::{Expression, Mark, NodeId, Span};
use crate::types::Path;
use crate::types::finder::ReadError;
use std::rc::Rc;

struct WorldLinker<'a> {
    program: &'a Program,
    context: Context,
    /// The frame whose expansions hold for this text.
    home: FrameId,
    links: &'a mut Vec<Link>,
    operations: &'a mut Vec<Rc<Operation>>,
    quotes: Vec<(Span, NodeId)>,
    originals: Vec<Rc<Expression>>,
}

impl Linker for WorldLinker<'_> {
    fn global(&mut self, namespace: Namespace, path: &Path, mark: Mark, span: Span) -> Term {
        self.links.push(Link::Global { namespace, path: path.clone(), mark, context: self.context, span });
        Term::Link(self.links.len() as u32 - 1)
    }

    fn expansion(&mut self, splice: NodeId) -> Option<Rc<Expression>> {
        self.program.expansions.get(&(self.home, splice))?.clone().ok()
    }

    fn position(&self, span: Span) -> (Rc<str>, u32, u32) {
        self.program.position(span)
    }

    fn unit_name(&self, span: Span) -> Rc<str> {
        self.program.unit_name(span)
    }

    fn operation(&mut self, operation: Operation) -> u32 {
        self.operations.push(Rc::new(operation));
        self.operations.len() as u32 - 1
    }

    fn library(&mut self, unit: &'static str, name: &'static str) -> Term {
        self.links.push(Link::Library(unit, name));
        Term::Link(self.links.len() as u32 - 1)
    }

    fn frame(&self) -> Mark {
        self.context.frame.mark()
    }

    fn note_quote(&mut self, quote: &Expression, originals: Vec<Rc<Expression>>) {
        if self.program.checker.resolution.environments.contains_key(&quote.id) {
            self.quotes.push((quote.span, quote.id));
        }
        self.originals.extend(originals);
    }
}

impl Program {
    /// The file name, line and column of the start of a span, after line directives.
    pub fn position(&self, span: Span) -> (Rc<str>, u32, u32) {
        let Some(file) = self.checker.source_of(span) else { return ("_none_".into(), 0, 0) };
        let position = file.position(span.start);
        (position.path.into(), position.line, position.column)
    }

    pub fn unit_name(&self, span: Span) -> Rc<str> {
        self.checker
            .unit_of_span(span)
            .map_or("".into(), |unit| self.checker.finder().unit(unit).compiled_name.as_str().into())
    }
}

impl World<'_> {
    pub fn translate<T>(
        &mut self,
        context: Context,
        work: impl FnOnce(&mut Translator<'_>) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let home = self.program.home(context.frame);
        let (program, links, operations) = (&*self.program, &mut self.links, &mut self.operations);
        let mut linker = WorldLinker { program, context, home, links, operations, quotes: vec![], originals: vec![] };
        let result = work(&mut Translator::new(&program.checker.resolution, &mut linker));
        let WorldLinker { quotes, originals, .. } = linker;
        self.program.quotes.extend(quotes);
        for original in originals {
            self.program.originals.entry(original.id).or_insert(original);
        }
        result
    }

    pub fn is_shown(&self) -> bool {
        self.program.root == Some(self.unit())
    }
}

/// `Sys_error` names the file as the program did, so only the reason is wanted.
fn reason(error: ReadError) -> String {
    error.0.rsplit(": ").next().unwrap_or_default().into()
}

impl Host for World<'_> {
    fn link(&mut self, machine: &mut Machine, link: u32) -> Result<Value, Stop> {
        let link = self.links[link as usize].clone();
        self.link_value(machine, &link)
    }

    fn member(&mut self, machine: &mut Machine, module: u32, key: &Key) -> Result<Value, Stop> {
        let (module, phase) = self.structures[module as usize].clone();
        match self.program.member(module.clone(), namespace(key.namespace), &key.name, Reach::Values)? {
            super::Entity::Member(parent, ..) if *parent == module => {
                Err(Diagnostic::error(Span::NONE, format!("{} is not defined at compile time", key.name)).into())
            }
            member => self.value(machine, &member, phase, Span::NONE),
        }
    }

    fn call(&mut self, machine: &mut Machine, number: u32, arguments: &[Value]) -> Result<Value, Stop> {
        let operation = self.operations[number as usize].clone();
        self.operate(machine, &operation, arguments)
    }

    fn external(&mut self, machine: &mut Machine, name: &str, arguments: &[Value]) -> Result<Value, Stop> {
        self.call_external(machine, name, arguments)
    }

    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        match self.purpose {
            Purpose::Run(_) => self.program.console.write(stream, bytes),
            Purpose::Expand(_) if self.is_shown() => self.program.console.write(Stream::Error, bytes),
            Purpose::Expand(_) => {}
        }
    }

    fn flush(&mut self, _: Stream) {
        self.program.console.flush();
    }

    fn read_file(&mut self, path: &[u8]) -> Result<Vec<u8>, String> {
        self.program.checker.finder().read_file(self.unit(), &String::from_utf8_lossy(path)).map_err(reason)
    }

    fn read_directory(&mut self, path: &[u8]) -> Result<Vec<Vec<u8>>, String> {
        self.program.checker.finder().read_folder(self.unit(), &String::from_utf8_lossy(path)).map_err(reason)
    }

    fn read_input(&mut self) -> Vec<u8> {
        if let Purpose::Run(_) = self.purpose { self.program.console.read_input() } else { Vec::new() }
    }

    fn environment(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        self.program.console.environment(name)
    }

    fn arguments(&mut self) -> Vec<Vec<u8>> {
        if let Purpose::Run(_) = self.purpose { self.program.console.arguments() } else { vec![b"maco".to_vec()] }
    }

    fn tick(&mut self) -> Result<(), Stop> {
        if let Purpose::Expand(_) = self.purpose {
            self.program.console.progress(self.current);
            let (now, limit) = (self.program.console.time_used(), self.program.budget.time);
            if now.saturating_sub(*self.first_tick.get_or_insert(now)) > limit {
                return Err(FailureKind::TimeLimit(limit).into());
            }
        }
        Ok(())
    }
}
