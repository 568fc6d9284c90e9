//! The syntax of `dune` files. Dune reports their faults itself, so this reader keeps what it can.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sexp {
    Atom(String),
    List(Vec<Sexp>),
}

/// Lists nested deeper than this are flattened, which bounds every walk over the result.
const DEEPEST: usize = 64;

impl Sexp {
    pub fn atom(&self) -> Option<&str> {
        match self {
            Sexp::Atom(text) => Some(text),
            Sexp::List(_) => None,
        }
    }

    /// Splits `(head rest...)`.
    pub fn form(&self) -> Option<(&str, &[Sexp])> {
        let Sexp::List(items) = self else { return None };
        let (head, rest) = items.split_first()?;
        Some((head.atom()?, rest))
    }
}

/// The values of the field `(name values...)`.
pub fn field<'a>(fields: &'a [Sexp], name: &str) -> Option<&'a [Sexp]> {
    fields.iter().filter_map(Sexp::form).find(|(head, _)| *head == name).map(|(_, values)| values)
}

/// Every atom at any depth, in order.
pub fn atoms(items: &[Sexp]) -> Vec<&str> {
    let of_items = items.iter().flat_map(|item| match item {
        Sexp::Atom(text) => vec![text.as_str()],
        Sexp::List(items) => atoms(items),
    });
    of_items.collect()
}

impl std::fmt::Display for Sexp {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Sexp::Atom(text) if text.is_empty() || text.bytes().any(ends_atom) => {
                write!(out, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
            }
            Sexp::Atom(text) => out.write_str(text),
            Sexp::List(items) => write!(out, "({})", items.iter().map(Sexp::to_string).collect::<Vec<_>>().join(" ")),
        }
    }
}

fn ends_atom(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'(' | b')' | b'"' | b';')
}

pub fn parse(text: &[u8]) -> Vec<Sexp> {
    let mut enclosing: Vec<Vec<Sexp>> = Vec::new();
    let mut items = Vec::new();
    let mut flattened = 0;
    let mut rest = text;
    while let Some((&byte, after)) = rest.split_first() {
        let start = std::mem::replace(&mut rest, after);
        match byte {
            b'(' if enclosing.len() == DEEPEST => flattened += 1,
            b'(' => enclosing.push(std::mem::take(&mut items)),
            b')' if flattened > 0 => flattened -= 1,
            b')' => {
                if let Some(outer) = enclosing.pop() {
                    let list = Sexp::List(std::mem::replace(&mut items, outer));
                    items.push(list);
                }
            }
            b';' => rest = &rest[memchr::memchr(b'\n', rest).unwrap_or(rest.len())..],
            b'"' => items.push(Sexp::Atom(quoted(&mut rest))),
            _ if byte.is_ascii_whitespace() => {}
            _ => {
                let length = start.iter().position(|byte| ends_atom(*byte)).unwrap_or(start.len());
                items.push(Sexp::Atom(String::from_utf8_lossy(&start[..length]).into_owned()));
                rest = &start[length..];
            }
        }
    }
    enclosing.into_iter().next().unwrap_or(items)
}

/// Reads the rest of a string whose opening quote has been read.
pub fn quoted(rest: &mut &[u8]) -> String {
    // `"\|` and `"\>` run to the end of the line.
    if let [b'\\', b'|' | b'>', line @ ..] = *rest {
        let (line, after) = line.split_at(memchr::memchr(b'\n', line).unwrap_or(line.len()));
        *rest = after;
        return String::from_utf8_lossy(line).into_owned();
    }
    let mut bytes = Vec::new();
    loop {
        let (byte, after) = match *rest {
            [] => break,
            [b'"', after @ ..] => {
                *rest = after;
                break;
            }
            [b'\\', b'n', after @ ..] => (b'\n', after),
            [b'\\', b't', after @ ..] => (b'\t', after),
            [b'\\', byte, after @ ..] | [byte, after @ ..] => (*byte, after),
        };
        bytes.push(byte);
        *rest = after;
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reprinted(text: &str) -> String {
        Sexp::List(parse(text.as_bytes())).to_string()
    }

    #[test]
    fn reads_lists_strings_and_comments() {
        assert_eq!(reprinted("(a ; (b\n \"c d\\\"\" (%{bin:maco}))"), "((a \"c d\\\"\" (%{bin:maco})))");
        assert_eq!(reprinted("(echo \"\\| a ) \"\n b)"), "((echo \" a ) \\\"\" b))");
    }

    #[test]
    fn keeps_the_stanzas_before_a_fault() {
        assert_eq!(reprinted("(a)) (b (c \"d"), "((a))");
        assert_eq!(reprinted(&"(".repeat(1_000_000)), "()");
    }
}
