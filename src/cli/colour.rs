//! Colours OCaml and MacoCaml for a terminal.

use crate::syntax::highlight::{Highlight, highlights};
use crate::syntax::{scan, source::Sources};

fn style(class: Highlight) -> &'static str {
    match class {
        Highlight::Comment => "2",
        Highlight::Keyword => "35",
        Highlight::Staging => "1;31",
        Highlight::Attribute => "2;36",
        Highlight::Text => "32",
        Highlight::Number | Highlight::Constructor => "33",
        Highlight::Type => "36",
        Highlight::Module => "34",
        Highlight::Label => "3",
        Highlight::Definition => "1",
    }
}

/// The text with ANSI codes. No colour runs past the end of a line, so lines can be shown on their own.
pub fn colour(text: &[u8]) -> Vec<u8> {
    let mut coloured = Vec::with_capacity(text.len() * 2);
    let mut copied = 0;
    for (range, class) in highlights(&scan(&Sources::default().add("", text.to_vec()))) {
        coloured.extend_from_slice(&text[copied..range.start]);
        copied = range.end;
        for line in text[range].split_inclusive(|byte| *byte == b'\n') {
            let (content, ending) = line.split_at(line.trim_ascii_end().len());
            coloured.extend([b"\x1b[", style(class).as_bytes(), b"m", content, b"\x1b[0m", ending].concat());
        }
    }
    coloured.extend_from_slice(&text[copied..]);
    coloured
}

#[cfg(test)]
mod tests {
    /// Shows each coloured piece as `{code text}`.
    fn coloured(text: &str) -> String {
        let text = String::from_utf8(super::colour(text.as_bytes())).unwrap();
        regex::Regex::new("\x1b\\[([0-9;]+)m(.*?)\x1b\\[0m").unwrap().replace_all(&text, "{$1 $2}").into()
    }

    #[test]
    fn staging_forms_stand_out_and_quotes_are_coloured_inside() {
        assert_eq!(
            coloured("macro m (x : t) = << Some (List.hd $x, \"a\") >>"),
            "{1;31 macro} {1 m} (x : {36 t}) = {1;31 <<} {33 Some} ({34 List}.hd {1;31 $}x, {32 \"a\"}) {1;31 >>}"
        );
    }

    #[test]
    fn interfaces_and_attributes() {
        assert_eq!(
            coloured("val f : l:'a -> t [@@a.b 1]"),
            "{35 val} {1 f} : {3 l}:{36 '}{36 a} -> {36 t} {2;36 [@@}{2;36 a}{2;36 .}{2;36 b} {33 1}{2;36 ]}"
        );
    }

    #[test]
    fn each_line_closes_its_colour_and_broken_text_is_kept() {
        assert_eq!(coloured("(* a\nb *) let ) \"x"), "{2 (* a}\n{2 b *)} {35 let} ) {32 \"x}");
    }
}
