//! The project as the compiler will see it: with every file expanded.

use crate::emit::{self, Request, Style};
use crate::eval::instance::{Budget, Console, Describe, Program};
use crate::syntax::ast::LongName;
use crate::syntax::source::SourceFile;
use crate::types::finder::*;
use crate::types::{Checker, Mode};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

type Source = Result<Option<Rc<SourceFile>>, ReadError>;

/// By unit, and whether it is the interface. Clones share one table.
pub type Expanded = Rc<RefCell<FxHashMap<(UnitId, bool), Source>>>;

pub struct OutputView {
    inner: Rc<dyn Finder>,
    request: Request,
    output: Rc<SourceFile>,
    has_interface: bool,
    budget: Budget,
    console: Rc<dyn Console>,
    describe: Describe,
}

impl OutputView {
    pub fn new(program: &Program, request: &Request, output: Rc<SourceFile>) -> OutputView {
        let (budget, console, describe) = (program.budget, program.console.clone(), program.describe);
        OutputView {
            inner: program.checker.finder(),
            request: request.clone(),
            output,
            has_interface: false,
            budget,
            console,
            describe,
        }
    }

    /// Shows the interface of the output too.
    pub fn sealed(self) -> OutputView {
        OutputView { has_interface: true, ..self }
    }

    fn expanded(&self, unit: UnitId, is_interface: bool, source: Source) -> Source {
        let Some(file) = source? else { return Ok(None) };
        if self.inner.unit(unit).is_standard() {
            return Ok(Some(file));
        }
        if let Some(known) = self.request.expanded.borrow().get(&(unit, is_interface)) {
            return known.clone();
        }
        // A cycle of imports has been reported already; here it must only end.
        self.request.expanded.borrow_mut().insert((unit, is_interface), Ok(None));
        let mut program = Program::new(
            Checker::new(self.inner.clone(), Mode::Lazy),
            self.budget,
            self.console.clone(),
            self.describe,
        );
        program.checker.set_root(unit);
        let request = Request { unit, is_interface, style: Style::Readable, ..self.request.clone() };
        let text = emit::expand(&mut program, &request).map_err(|error| ReadError(error.message));
        let expanded = text.map(|text| Some(self.request.sources.add(file.path.clone(), text)));
        self.request.expanded.borrow_mut().insert((unit, is_interface), expanded.clone());
        expanded
    }
}

impl Finder for OutputView {
    fn implementation(&self, unit: UnitId) -> Source {
        if unit == self.request.unit {
            Ok(Some(self.output.clone()))
        } else {
            self.expanded(unit, false, self.inner.implementation(unit))
        }
    }

    fn interface(&self, unit: UnitId) -> Source {
        if unit == self.request.unit && !self.has_interface {
            Ok(None)
        } else {
            self.expanded(unit, true, self.inner.interface(unit))
        }
    }

    fn find(&self, from: UnitId, name: &str) -> Option<Rc<Unit>> {
        self.inner.find(from, name)
    }

    fn find_compiled(&self, from: UnitId, compiled_name: &str) -> Option<Rc<Unit>> {
        self.inner.find_compiled(from, compiled_name)
    }

    fn standard(&self, name: &str) -> Option<Rc<Unit>> {
        self.inner.standard(name)
    }

    fn toolchain_copy(&self, unit: UnitId) -> Option<Rc<Unit>> {
        self.inner.toolchain_copy(unit)
    }

    fn unit(&self, unit: UnitId) -> Rc<Unit> {
        self.inner.unit(unit)
    }

    fn prelude(&self, unit: UnitId) -> Prelude {
        self.inner.prelude(unit)
    }

    fn spellings(&self, from: UnitId, unit: UnitId) -> Vec<LongName> {
        self.inner.spellings(from, unit)
    }

    fn is_private(&self, unit: UnitId) -> bool {
        self.inner.is_private(unit)
    }

    fn aliases(&self, unit: UnitId) -> Option<Vec<Rc<Unit>>> {
        self.inner.aliases(unit)
    }

    fn compiled_interface(&self, unit: UnitId) -> Result<Option<CompiledInterface>, ReadError> {
        self.inner.compiled_interface(unit)
    }

    fn read_file(&self, from: UnitId, path: &str) -> Result<Vec<u8>, ReadError> {
        self.inner.read_file(from, path)
    }

    fn read_folder(&self, from: UnitId, path: &str) -> Result<Vec<Vec<u8>>, ReadError> {
        self.inner.read_folder(from, path)
    }

    fn explain_missing(&self, from: UnitId, name: &str) -> Option<String> {
        self.inner.explain_missing(from, name)
    }
}
