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
    /// Absent where standard error is no terminal.
    watch: Option<Watch>,
}

/// The splice that is running, when it was first seen, and whether it has been named.
#[derive(Default)]
struct Watch(Cell<Option<(Span, Instant, bool)>>);

impl Watch {
    /// What to say of a splice that is seen running: once, when it has taken too long.
    fn note(&self, sources: &Sources, splice: Span, now: Instant) -> Option<String> {
        let (_, start, is_named) = self.0.get().filter(|(span, ..)| *span == splice).unwrap_or((splice, now, false));
        let is_due = now - start > PATIENCE;
        self.0.set(Some((splice, start, is_due)));
        let file = sources.get(splice.file).filter(|_| is_due && !is_named)?;
        let position = file.position(splice.start);
        Some(format!("Still evaluating line {} of {}...\n", position.line, position.path))
    }
}

impl Terminal {
    pub fn new(sources: Sources, arguments: Vec<Vec<u8>>, is_mid_line: Rc<Cell<bool>>) -> Terminal {
        let output = RefCell::new(BufWriter::new(io::stdout()));
        let watch = io::stderr().is_terminal().then(Watch::default);
        Terminal { sources, arguments, output, is_mid_line, watch }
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

    fn time_used(&self) -> Duration {
        cpu_time::ProcessTime::try_now().map_or(Duration::ZERO, |time| time.as_duration())
    }

    fn progress(&self, splice: Span) {
        if let Some(note) = self.watch.as_ref().and_then(|watch| watch.note(&self.sources, splice, Instant::now())) {
            let line_end = if self.is_mid_line.take() { "\n" } else { "" };
            super::output::print_error(&format!("{line_end}{note}"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_splice_is_named_once() {
        let sources = Sources::default();
        let file = sources.add("main.ml", b"let a = $x\nlet b = $y\n".to_vec()).id;
        let (first, second) = (Span::new(file, 8, 10), Span::new(file, 19, 21));
        let (watch, start) = (Watch::default(), Instant::now());
        let seen = |splice, seconds| watch.note(&sources, splice, start + Duration::from_secs_f32(seconds));
        assert_eq!([seen(first, 0.), seen(first, 1.9)], [None, None]);
        assert_eq!(seen(first, 2.1).unwrap(), "Still evaluating line 1 of main.ml...\n");
        assert_eq!([seen(first, 9.), seen(second, 10.), seen(second, 11.)], [None, None, None]);
        assert_eq!(seen(second, 12.5).unwrap(), "Still evaluating line 2 of main.ml...\n");
    }
}
