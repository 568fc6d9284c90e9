//! Diagnostics as text, in the compiler's form, and as JSON.

use crate::diagnostic::{Diagnostic, Severity};
use crate::syntax::source::{SourceFile, Sources, Span};
use serde_json::{Value, json};
use std::fmt::Write;

/// An excerpt shows this many lines from each end of a long span.
const EXCERPT_LINES: u32 = 3;
/// A longer line is cut around the span.
const EXCERPT_WIDTH: usize = 160;

pub struct Reporter<'a> {
    pub sources: &'a Sources,
    /// Where to place a diagnostic that has no position.
    pub input_path: &'a str,
    pub colour: bool,
}

impl Reporter<'_> {
    pub fn text(&self, diagnostic: &Diagnostic) -> String {
        let (word, style) = match diagnostic.severity {
            Severity::Error => ("Error", "1;31"),
            Severity::Warning => ("Warning", "1;35"),
        };
        let mut out = self.place(diagnostic.span, style);
        if out.is_empty() {
            out = format!("File \"{}\", line 1:\n", self.input_path);
        }
        self.labelled(&mut out, word, style, &diagnostic.message);
        for (span, note) in &diagnostic.notes {
            out += &self.place(*span, "1;34");
            note.lines().for_each(|line| out.extend(["  ", line, "\n"]));
        }
        for hint in &diagnostic.hints {
            self.labelled(&mut out, "Hint", "1;34", hint);
        }
        out
    }

    fn paint(&self, style: &str, text: &str) -> String {
        if self.colour { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_string() }
    }

    fn labelled(&self, out: &mut String, word: &str, style: &str, message: &str) {
        let margin = format!("\n{}", " ".repeat(word.len() + 2));
        let _ = writeln!(out, "{}: {}", self.paint(style, word), message.trim_end().replace('\n', &margin));
    }

    /// The `File` line and the excerpt; nothing for a span with no source.
    fn place(&self, span: Span, style: &str) -> String {
        let Some(file) = self.sources.get(span.file) else { return String::new() };
        let end = span.end.min(file.text.len() as u32);
        let span = Span { start: span.start.min(end), end, ..span };
        let (start, end) = (file.position(span.start), file.position(span.end));
        let lines = match end.line > start.line {
            true => format!("lines {}-{}", start.line, end.line),
            false => format!("line {}", start.line),
        };
        let header = format!("File \"{}\", {lines}, characters {}-{}", start.path, start.column, end.column);
        format!("{}:\n{}", self.paint("1", &header), self.excerpt(&file, span, style))
    }

    fn excerpt(&self, file: &SourceFile, span: Span, style: &str) -> String {
        let (first, last) = (file.line_and_column(span.start).0, file.line_and_column(span.end).0);
        let digits = file.position(span.end).line.to_string().len();
        let head = first..=last.min(first + EXCERPT_LINES);
        let tail = (head.end() + 1).max(last.saturating_sub(EXCERPT_LINES - 1))..=last;
        let mut out = String::new();
        let mut previous = first;
        for line in head.chain(tail) {
            if line > std::mem::replace(&mut previous, line) + 1 {
                out += "...\n";
            }
            let start = file.line_starts()[line as usize - 1];
            let end = file.line_starts().get(line as usize).map_or(file.text.len() as u32, |next| next - 1);
            let piece =
                |from: u32, to: u32| shown(&file.text[from.clamp(start, end) as usize..to.clamp(start, end) as usize]);
            let before = keep_end(piece(start, span.start));
            let inside = keep_start(piece(span.start, span.end));
            let after = keep_start(piece(span.end, end));
            let text = format!("{before}{inside}{after}");
            let _ = writeln!(out, "{}", format!("{:digits$} | {text}", file.position(start).line).trim_end());
            if first == last {
                let margin: String = before.chars().map(|letter| if letter == '\t' { '\t' } else { ' ' }).collect();
                let carets = self.paint(style, &"^".repeat(inside.chars().count().max(1)));
                let _ = writeln!(out, "{:digits$}   {margin}{carets}", "");
            }
        }
        out
    }
}

/// One line. A diagnostic that has no position is placed in `default_path`.
pub fn json(sources: &Sources, default_path: Option<&str>, diagnostic: &Diagnostic) -> String {
    let note = |(span, message): &(Span, String)| json_place(sources, *span, message);
    let mut value = json_place(sources, diagnostic.span, &diagnostic.message);
    if value["file"].is_null() {
        value["file"] = json!(default_path);
    }
    value["severity"] = json!(if diagnostic.severity == Severity::Error { "error" } else { "warning" });
    value["notes"] = diagnostic.notes.iter().map(note).collect();
    value["hints"] = json!(diagnostic.hints);
    format!("{value}\n")
}

fn json_place(sources: &Sources, span: Span, message: &str) -> Value {
    let Some(file) = sources.get(span.file) else {
        return json!({ "file": null, "start": null, "end": null, "message": message });
    };
    let (start, end) = (file.position(span.start), file.position(span.end));
    json!({
        "file": start.path,
        "start": { "line": start.line, "column": start.column },
        "end": { "line": end.line, "column": end.column },
        "message": message,
    })
}

/// Bytes that are not UTF-8 are taken for Latin-1. Control characters would act on the terminal.
fn shown(bytes: &[u8]) -> String {
    let letters = bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|byte| char::from(*byte))));
    let visible = letters.filter(|letter| !matches!(letter, '\r' | '\u{feff}'));
    visible.map(|letter| if letter.is_control() && letter != '\t' { '?' } else { letter }).collect()
}

fn keep_start(text: String) -> String {
    match text.char_indices().nth(EXCERPT_WIDTH) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text,
    }
}

fn keep_end(text: String) -> String {
    match text.char_indices().nth_back(EXCERPT_WIDTH) {
        Some((cut, _)) => format!("...{}", &text[cut..]),
        None => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(text: &str, wanted: &str) -> String {
        let sources = Sources::default();
        let file = sources.add("a.ml", text.as_bytes().to_vec());
        let start = text.find(wanted).unwrap();
        let diagnostic = Diagnostic::error(Span::new(file.id, start, start + wanted.len()), "one\ntwo").hint("three");
        Reporter { sources: &sources, input_path: "a.ml", colour: false }.text(&diagnostic)
    }

    #[test]
    fn carets_line_up_under_tabs_and_accents() {
        let expected = "File \"a.ml\", line 2, characters 8-11:\n2 | \tf \"é\" bad\n    \t      ^^^\n\
                        Error: one\n       two\nHint: three\n";
        assert_eq!(report("x\r\n\tf \"é\" bad\r\n", "bad"), expected);
    }

    #[test]
    fn line_directives_are_honoured_outside_strings_and_comments() {
        let text = "# 40 \"b.mll\"\n\"\n# 7 \"no\"\n\" (*\n# 8 \"no\"\n*) bad";
        assert!(report(text, "bad").starts_with("File \"b.mll\", line 44, characters 3-6:\n44 | *) bad\n"));
    }

    #[test]
    fn long_spans_and_long_lines_are_cut() {
        let lines = "a\n".repeat(100) + "z";
        let cut = report(&lines, &lines);
        assert!(cut.starts_with("File \"a.ml\", lines 1-101, characters 0-1:\n  1 | a\n"), "{cut}");
        assert!(cut.contains("  4 | a\n...\n 99 | a\n"), "{cut}");
        assert!(report(&format!("{0}bad{0}", " x".repeat(9999)), "bad").len() < 700);
    }
}
