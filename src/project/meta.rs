//! The syntax of findlib's `META` and configuration files.

use super::sexp::quoted;

/// Only what holds under every predicate is kept.
#[derive(Clone, Debug, Default)]
pub struct Meta {
    variables: Vec<(String, String)>,
    packages: Vec<(String, Meta)>,
}

#[derive(Debug, PartialEq)]
enum Token {
    Word(String),
    Text(String),
    Symbol(u8),
}

const DEEPEST: usize = 32;

impl Meta {
    pub fn parse(text: &[u8]) -> Meta {
        Meta::read(&mut tokens(text).as_slice(), 0)
    }

    pub fn variable(&self, name: &str) -> Option<&str> {
        self.variables.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub fn package(&self, name: &str) -> Option<&Meta> {
        self.packages.iter().find(|(key, _)| key == name).map(|(_, package)| package)
    }

    pub fn requires(&self) -> Vec<String> {
        let lists = self.variables.iter().filter(|(key, _)| key == "requires");
        let names = lists.flat_map(|(_, list)| list.split(|letter: char| letter == ',' || letter.is_whitespace()));
        names.filter(|name| !name.is_empty()).map(String::from).collect()
    }

    fn read(rest: &mut &[Token], depth: usize) -> Meta {
        use Token::*;
        let mut meta = Meta::default();
        loop {
            match *rest {
                [] => return meta,
                [Symbol(b')'), after @ ..] if depth > 0 => {
                    *rest = after;
                    return meta;
                }
                [Word(word), Text(name), Symbol(b'('), after @ ..] if word == "package" && depth < DEEPEST => {
                    *rest = after;
                    meta.packages.push((name.clone(), Meta::read(rest, depth + 1)));
                }
                [Word(name), Symbol(b'('), after @ ..] => {
                    let length = after.iter().position(|token| !matches!(token, Word(_))).unwrap_or(after.len());
                    let (predicates, after) = after.split_at(length);
                    *rest = after.get(1..).unwrap_or_default();
                    // No predicate is set, so a definition holds when all of its own are negated.
                    let holds = predicates.iter().all(|token| matches!(token, Word(word) if word.starts_with('-')));
                    if let (true, [Symbol(b'='), Text(value), ..]) = (holds, *rest) {
                        meta.variables.push((name.clone(), value.clone()));
                    }
                }
                [Word(name), Symbol(b'='), Text(value), after @ ..] => {
                    *rest = after;
                    meta.variables.push((name.clone(), value.clone()));
                }
                [_, after @ ..] => *rest = after,
            }
        }
    }
}

fn tokens(text: &[u8]) -> Vec<Token> {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.-".contains(byte);
    let mut tokens = Vec::new();
    let mut rest = text;
    while let Some((&byte, after)) = rest.split_first() {
        let start = std::mem::replace(&mut rest, after);
        match byte {
            b'#' => rest = &rest[memchr::memchr(b'\n', rest).unwrap_or(rest.len())..],
            b'"' => tokens.push(Token::Text(quoted(&mut rest))),
            b'(' | b')' | b'=' => tokens.push(Token::Symbol(byte)),
            _ if is_letter(&byte) => {
                let length = start.iter().take_while(|byte| is_letter(byte)).count();
                tokens.push(Token::Word(String::from_utf8_lossy(&start[..length]).into_owned()));
                rest = &start[length..];
            }
            _ => {}
        }
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_requirements_and_subpackages() {
        let meta = Meta::parse(
            br#"# requires = "no"
            requires = "a, b" requires(ppx_driver) = "c" requires(-ppx_driver,-mt) += "d"
            package "sub" ( archive(byte) = "x.cma" directory = "in" package "deep" ( requires = "e" ) )
            version = "1""#,
        );
        assert_eq!(meta.requires(), ["a", "b", "d"]);
        assert_eq!(meta.variable("version"), Some("1"));
        let sub = meta.package("sub").unwrap();
        assert_eq!(sub.variable("directory"), Some("in"));
        assert_eq!(sub.package("deep").unwrap().requires(), ["e"]);
    }
}
