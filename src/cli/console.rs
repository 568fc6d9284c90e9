//! The process's streams and environment, as evaluated code sees them.

use crate::eval::instance::Console;
use crate::eval::vm::Stream;
use crate::syntax::source::{Sources, Span};
use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// On a terminal, work that takes longer says what it is.
const PATIENCE: Duration = Duration::from_secs(2);

pub struct Terminal {
    sources: Sources,
    /// `Sys.argv`
    arguments: Vec<Vec<u8>>,
    output: RefCell<BufWriter<Stdout>>,
    /// Whether the code has left a line of standard error unfinished.
    is_mid_line: Rc<Cell<bool>>,
    /// The splice that is running, when it was first seen, and whether it has been named.
    running: Cell<Option<(Span, Instant, bool)>>,
}

impl Terminal {
    pub fn new(sources: Sources, arguments: Vec<Vec<u8>>, is_mid_line: Rc<Cell<bool>>) -> Terminal {
        let output = RefCell::new(BufWriter::new(io::stdout()));
        Terminal { sources, arguments, output, is_mid_line, running: Cell::new(None) }
    }
}

/// A reader that has stopped reading ends the program quietly.
fn end_if_closed(written: io::Result<()>) {
    if written.is_err_and(|error| error.kind() == ErrorKind::BrokenPipe) {
        std::process::exit(0);
    }
}

impl Console for Terminal {
    fn write(&self, stream: Stream, bytes: &[u8]) {
        match stream {
            Stream::Output => end_if_closed(self.output.borrow_mut().write_all(bytes)),
            Stream::Error => {
                self.is_mid_line.set(bytes.last().map_or(self.is_mid_line.get(), |last| *last != b'\n'));
                let _ = io::stderr().write_all(bytes);
            }
        }
    }

    fn flush(&self) {
        end_if_closed(self.output.borrow_mut().flush());
    }

    fn read_input(&self) -> Vec<u8> {
        let mut input = io::stdin().lock();
        let bytes = input.fill_buf().map(<[u8]>::to_vec).unwrap_or_default();
        input.consume(bytes.len());
        bytes
    }

    fn environment(&self, name: &[u8]) -> Option<Vec<u8>> {
        std::env::var_os(std::str::from_utf8(name).ok()?).map(std::ffi::OsString::into_encoded_bytes)
    }

    fn arguments(&self) -> Vec<Vec<u8>> {
        self.arguments.clone()
    }

    fn progress(&self, splice: Span) {
        let (_, start, is_named) =
            self.running.get().filter(|(span, ..)| *span == splice).unwrap_or((splice, Instant::now(), false));
        let is_due = start.elapsed() > PATIENCE;
        self.running.set(Some((splice, start, is_due)));
        if let Some(file) = self.sources.get(splice.file).filter(|_| is_due && !is_named && io::stderr().is_terminal())
        {
            let (line, _) = file.line_and_column(splice.start);
            super::output::print_error(&format!("Still evaluating line {line} of {}...\n", file.path));
        }
    }
}
