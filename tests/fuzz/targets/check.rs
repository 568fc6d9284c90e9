//! `maco check`, `maco sig` and `maco pp`, with small limits so that an endless program ends soon.
#![no_main]

use maco::fuzzing::instance::{Budget, Console};
use maco::fuzzing::vm::{Limits, Stream};
use maco::fuzzing::{Mode, Request, Style, check, expand};
use maco::testing::{Options, Project, Sources, ast::Span};
use std::rc::Rc;
use std::time::Duration;

const BUDGET: Budget = Budget {
    machine: Limits { steps: 200_000, memory: 1 << 24, stack: 1 << 20 },
    time: Duration::MAX,
    code_size: 10_000,
    type_size: 2_000,
};

struct Silent;

impl Console for Silent {
    fn write(&self, _: Stream, _: &[u8]) {}
    fn flush(&self) {}
    fn read_input(&self) -> Vec<u8> {
        Vec::new()
    }
    fn environment(&self, _: &[u8]) -> Option<Vec<u8>> {
        None
    }
    fn arguments(&self) -> Vec<Vec<u8>> {
        Vec::new()
    }
    fn time_used(&self) -> Duration {
        Duration::ZERO
    }
    fn progress(&self, _: Span) {}
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Compile-time code that reads files would read those of the fuzzer's choosing.
    if bytes.windows(9).any(|word| word == b"read_file" || word.starts_with(b"open_") || word.starts_with(b"In_chan")) {
        return;
    }
    maco_fuzz::on_large_stack(|| {
        let sources = Sources::default();
        let project = Rc::new(Project::new(sources.clone(), Options::default()));
        let unit = project.add_text("main.ml", bytes).unit;
        let mut program = maco::fuzzing::program(project.clone(), unit, Mode::Eager, BUDGET, Rc::new(Silent));
        let _ = check(&mut program, unit, &sources);
        let _ = program.checker.file_signature_text(unit, false);
        let mut program = maco::fuzzing::program(project, unit, Mode::Lazy, BUDGET, Rc::new(Silent));
        let _ = expand(&mut program, &Request::new(unit, false, Style::WithDirectives, sources));
    });
});
