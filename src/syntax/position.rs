//! Positions as the compiler reports them, after `# LINE "FILE"` directives.

use super::BYTE_ORDER_MARK;
use super::source::SourceFile;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position<'a> {
    pub path: &'a str,
    /// From 1.
    pub line: u32,
    /// In bytes, from 0.
    pub column: u32,
}

/// Says that the line of the file at `physical_line` is `line` of `path`.
#[derive(Debug)]
pub struct LineDirective {
    physical_line: u32,
    line: u32,
    path: String,
}

impl SourceFile {
    pub fn position(&self, offset: u32) -> Position<'_> {
        let (line, mut column) = self.line_and_column(offset);
        if line == 1 && self.text.starts_with(BYTE_ORDER_MARK) {
            column = column.saturating_sub(BYTE_ORDER_MARK.len() as u32);
        }
        let directives = self.directives.get_or_init(|| self.find_directives());
        match directives[..directives.partition_point(|directive| directive.physical_line <= line)].last() {
            Some(last) => {
                Position { path: &last.path, line: last.line.saturating_add(line - last.physical_line), column }
            }
            None => Position { path: &self.path, line, column },
        }
    }

    fn find_directives(&self) -> Vec<LineDirective> {
        let text = &*self.text;
        let mut directives = Vec::new();
        let mut at = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        let first = at;
        if text.get(first) != Some(&b'#') && memchr::memmem::find(text, b"\n#").is_none() {
            return directives;
        }
        let mut comments = 0usize;
        while let Some(rest @ [_, ..]) = text.get(at..) {
            at += match rest {
                [b'#', after @ ..] if comments == 0 && (at == first || text[at - 1] == b'\n') => {
                    let line = &after[..memchr::memchr(b'\n', after).unwrap_or(after.len())];
                    let physical_line = self.line_and_column(at as u32).0 + 1;
                    let directive =
                        read_directive(line).map(|(line, path)| LineDirective { physical_line, line, path });
                    let length = if directive.is_some() { line.len() } else { 0 };
                    directives.extend(directive);
                    1 + length
                }
                [b'(', b'*', ..] => {
                    comments += 1;
                    2
                }
                [b'*', b')', ..] if comments > 0 => {
                    comments -= 1;
                    2
                }
                _ => literal_length(rest),
            };
        }
        directives
    }
}

fn read_directive(line: &[u8]) -> Option<(u32, String)> {
    let line = String::from_utf8_lossy(line);
    let (number, rest) = line.split_once('"')?;
    Some((number.trim().parse().ok()?, rest.split_once('"')?.0.to_string()))
}

/// The length of the string or character at the start of the text, or 1.
fn literal_length(text: &[u8]) -> usize {
    match text {
        [b'\'', b'\\', _, b'\'', ..] => 4,
        [b'\'', _, b'\'', ..] => 3,
        [b'"', ..] => {
            let mut length = 1;
            while let Some(byte) = text.get(length).filter(|byte| **byte != b'"') {
                length += if *byte == b'\\' { 2 } else { 1 };
            }
            length + 1
        }
        [b'{', rest @ ..] => {
            let name = rest.iter().take_while(|byte| byte.is_ascii_lowercase() || **byte == b'_').count();
            if rest.get(name) != Some(&b'|') {
                return 1;
            }
            let closing = [b"|", &rest[..name], b"}"].concat();
            memchr::memmem::find(&rest[name + 1..], &closing).map_or(text.len(), |end| name + 2 + end + closing.len())
        }
        _ => 1,
    }
}
