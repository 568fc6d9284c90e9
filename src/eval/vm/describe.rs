//! Exceptions as text, the way `Printexc.to_string` shows them.

use super::{Failure, FailureKind, Machine, Value, tag};
use crate::eval::primitives::float_literal;

impl Machine {
    /// The failure that an exception becomes when nothing handles it.
    pub fn uncaught(&mut self, exception: Value) -> Failure {
        self.uncaught_kind(exception).into()
    }

    pub(super) fn uncaught_kind(&mut self, exception: Value) -> FailureKind {
        if exception == self.exception("Stack_overflow") {
            return FailureKind::StackOverflow;
        }
        match (self.constructor_name(exception).as_str(), self.heap.field(exception, 1)) {
            ("Stdlib.Effect.Unhandled" | "Stdlib__Effect.Unhandled" | "Effect.Unhandled", Some(effect)) => {
                FailureKind::UnhandledEffect(self.describe_exception(effect))
            }
            _ => FailureKind::Exception { text: self.describe_exception(exception), value: self.root(exception) },
        }
    }

    fn constructor_name(&self, exception: Value) -> String {
        let constant = self.heap.tag(exception) == Some(tag::OBJECT);
        let constructor = if constant { Some(exception) } else { self.heap.field(exception, 0) };
        let name = constructor.and_then(|constructor| self.heap.bytes(self.heap.field(constructor, 0)?));
        String::from_utf8_lossy(name.unwrap_or(b"_")).into_owned()
    }

    pub fn describe_exception(&self, exception: Value) -> String {
        let name = self.constructor_name(exception);
        let arguments = match self.heap.tag(exception) {
            Some(0) => self.heap.fields(exception).into_iter().skip(1).collect(),
            _ => Vec::new(),
        };
        let located = arguments.first().and_then(|place| self.describe_located(&name, *place));
        match name.as_str() {
            "Out_of_memory" => "Out of memory".into(),
            "Stack_overflow" => "Stack overflow".into(),
            _ if arguments.is_empty() => name,
            _ => located.unwrap_or_else(|| {
                let arguments: Vec<String> = arguments.iter().map(|value| self.describe_argument(*value)).collect();
                format!("{name}({})", arguments.join(", "))
            }),
        }
    }

    fn describe_located(&self, name: &str, place: Value) -> Option<String> {
        let (width, what) = match name {
            "Match_failure" => (5, "Pattern matching failed"),
            "Assert_failure" => (6, "Assertion failed"),
            "Undefined_recursive_module" => (6, "Undefined recursive module"),
            _ => return None,
        };
        let file = String::from_utf8_lossy(self.heap.bytes(self.heap.field(place, 0)?)?);
        let (line, column) = (self.heap.field(place, 1)?.number(), self.heap.field(place, 2)?.number());
        Some(format!("File \"{file}\", line {line}, characters {column}-{}: {what}", column + width))
    }

    fn describe_argument(&self, value: Value) -> String {
        if let Some(number) = value.as_integer() {
            number.to_string()
        } else if let Some(bytes) = self.heap.bytes(value) {
            format!("\"{}\"", bytes.iter().map(|byte| escape(*byte)).collect::<String>())
        } else {
            self.heap.float(value).map_or("_".into(), float_literal)
        }
    }
}

fn escape(byte: u8) -> String {
    match byte {
        b'"' | b'\\' => format!("\\{}", byte as char),
        b'\n' => "\\n".into(),
        b'\t' => "\\t".into(),
        b'\r' => "\\r".into(),
        8 => "\\b".into(),
        b' '..=b'~' => (byte as char).into(),
        _ => format!("\\{byte:03}"),
    }
}
