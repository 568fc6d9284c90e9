//! Names, paths and constants, which are read from the tokens alone.

use super::*;
use crate::syntax::lexer::literals::{self, QuotedOpening};

impl Lowering<'_> {
    /// Takes the next token, whatever it is.
    pub(super) fn spelling(&mut self) -> Name {
        self.at += 1;
        literals::name(self.tokens.identifier(self.at - 1))
    }

    pub(super) fn name(&mut self, kind: Kind) -> Parsed<Name> {
        if self.peek() == kind { Ok(self.spelling()) } else { Err(self.expected(&mistakes::spelled(kind))) }
    }

    pub(super) fn lowercase(&mut self) -> Parsed<Name> {
        self.name(Kind::Lowercase)
    }

    pub(super) fn identifier(&mut self) -> Parsed<Name> {
        if self.peek() == Kind::Uppercase { Ok(self.spelling()) } else { self.lowercase() }
    }

    pub(super) fn word(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Name>) -> Parsed<Word> {
        let start = self.at;
        let name = read(self)?;
        Ok(Word { span: self.span_from(start), name })
    }

    pub(super) fn binder(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Name>) -> Parsed<Binder> {
        let Word { span, name } = self.word(read)?;
        let kept = self.kept.binary_search_by_key(&span.start, |binder| binder.span.start);
        Ok(Binder::new(kept.map_or_else(|_| self.ids.fresh(), |index| self.kept[index].id), span, name))
    }

    pub(super) fn reference(&mut self, read: impl FnOnce(&mut Self) -> Parsed<LongName>) -> Parsed<Reference> {
        let start = self.at;
        let path = read(self)?;
        Ok(Reference::new(self.ids.fresh(), self.span_from(start), path))
    }

    pub(super) fn simple_reference(&self, span: Span, name: impl Into<Name>) -> Reference {
        Reference::new(self.ids.fresh(), span, LongName::Simple(name.into()))
    }

    /// Takes the next token as the name of a value.
    pub(super) fn token_reference(&mut self) -> Reference {
        let span = self.token_span(self.at);
        let name = self.spelling();
        self.simple_reference(span, name)
    }

    pub(super) fn tag(&mut self) -> Parsed<Name> {
        self.expect(Kind::Backquote)?;
        self.identifier()
    }

    pub(super) fn type_variable(&mut self) -> Parsed<Name> {
        self.expect(Kind::Apostrophe)?;
        self.identifier()
    }

    pub(super) fn module_name(&mut self) -> Parsed<Name> {
        if self.peek() == Kind::Underscore { Ok(self.spelling()) } else { self.name(Kind::Uppercase) }
    }

    /// A plain name, or an operator in parentheses.
    pub(super) fn value_name(&mut self) -> Parsed<Name> {
        if !self.eat(Kind::LeftParenthesis) {
            return self.lowercase();
        }
        let mut name = String::new();
        if self.peek() == Kind::DotOperator {
            while self.peek() != Kind::EndOfFile && (self.peek() != Kind::RightParenthesis || has_open_index(&name)) {
                name += &self.spelling();
            }
        } else if self.peek().is_operator() {
            name += &self.spelling();
        } else {
            return Err(self.expected("an operator"));
        }
        self.expect(Kind::RightParenthesis)?;
        Ok(name.into())
    }

    pub(super) fn constructor_name(&mut self) -> Parsed<Name> {
        let (length, name) = match (self.peek(), self.peek_at(1)) {
            (Kind::True | Kind::False, _) => return Ok(self.spelling()),
            (Kind::LeftParenthesis, Kind::RightParenthesis) => (2, "()"),
            (Kind::LeftBracket, Kind::RightBracket) => (2, "[]"),
            (Kind::LeftParenthesis, Kind::Cons) if self.peek_at(2) == Kind::RightParenthesis => (3, "::"),
            _ => return self.name(Kind::Uppercase),
        };
        self.at += length;
        Ok(name.into())
    }

    fn path_of_modules(&mut self, allows_applications: bool) -> Parsed<LongName> {
        let mut path = match self.peek() {
            Kind::Shifted => LongName::Shifted(self.spelling()),
            _ => LongName::Simple(self.name(Kind::Uppercase)?),
        };
        for length in 1.. {
            self.check_length(length)?;
            if self.peek() == Kind::Dot && self.peek_at(1) == Kind::Uppercase {
                self.at += 1;
                path = path.dot(self.spelling());
            } else if allows_applications && self.eat(Kind::LeftParenthesis) {
                path = LongName::Apply(Rc::new(path), Rc::new(self.nested(Self::extended_module_path)?));
                self.expect(Kind::RightParenthesis)?;
            } else {
                break;
            }
        }
        Ok(path)
    }

    pub(super) fn module_path(&mut self) -> Parsed<LongName> {
        self.path_of_modules(false)
    }

    /// A module path that may apply functors.
    pub(super) fn extended_module_path(&mut self) -> Parsed<LongName> {
        self.path_of_modules(true)
    }

    fn qualified(&mut self, allows_applications: bool, last: fn(&mut Self) -> Parsed<Name>) -> Parsed<LongName> {
        if !self.peek().is_module_name() {
            return Ok(LongName::Simple(last(self)?));
        }
        let prefix = self.path_of_modules(allows_applications)?;
        self.expect(Kind::Dot)?;
        Ok(prefix.dot(last(self)?))
    }

    pub(super) fn value_path(&mut self) -> Parsed<Reference> {
        self.reference(|this| this.qualified(false, Self::value_name))
    }

    /// The path of a field or a class.
    pub(super) fn lowercase_path(&mut self) -> Parsed<Reference> {
        self.reference(|this| this.qualified(false, Self::lowercase))
    }

    pub(super) fn type_path(&mut self) -> Parsed<Reference> {
        self.reference(|this| this.qualified(true, Self::lowercase))
    }

    pub(super) fn module_type_path(&mut self) -> Parsed<Reference> {
        self.reference(|this| {
            if !this.peek().is_module_name() {
                return Ok(LongName::Simple(this.lowercase()?));
            }
            match this.extended_module_path()? {
                path if this.eat(Kind::Dot) => Ok(path.dot(this.lowercase()?)),
                LongName::Apply(..) | LongName::Shifted(_) => Err(this.expected("`.` and the name of a module type")),
                path => Ok(path),
            }
        })
    }

    pub(super) fn constructor_path(&mut self) -> Parsed<Reference> {
        self.reference(|this| {
            if !this.peek().is_module_name() {
                return Ok(LongName::Simple(this.constructor_name()?));
            }
            let path = this.module_path()?;
            if this.peek() == Kind::Dot && this.peek_at(2) == Kind::Cons {
                this.at += 1;
                return Ok(path.dot(this.constructor_name()?));
            }
            if matches!(path, LongName::Shifted(_)) {
                let message = "Syntax error: `~` shifts a module, so a path must follow, as in `~M.x`.";
                return Err(this.error(this.at - 1, message));
            }
            Ok(path)
        })
    }

    pub(super) fn constant(&mut self) -> Parsed<Constant> {
        let sign = self.peek();
        self.at += usize::from(matches!(sign, Kind::Minus | Kind::Plus));
        let text = self.tokens.spelling(self.at);
        let inside = text.get(1..text.len().saturating_sub(1)).unwrap_or_default();
        let number = |build: fn(Name, Option<char>) -> Constant| match text {
            [digits @ .., suffix @ (b'g'..=b'z' | b'G'..=b'Z')] => {
                build(literals::name(digits), Some(char::from(*suffix)))
            }
            digits => build(literals::name(digits), None),
        };
        let constant = match self.peek() {
            Kind::Integer => number(Constant::Integer),
            Kind::Float => number(Constant::Float),
            _ if sign != self.peek() => return Err(self.expected("a number")),
            Kind::Character => Constant::Character(literals::decode(inside, true).pop().unwrap_or_default()),
            Kind::String => Constant::String(literals::decode(inside, true).into(), None),
            Kind::QuotedString => self.quoted_text().ok_or_else(|| self.unexpected(None))?.1,
            _ => return Err(self.expected("a constant")),
        };
        self.at += 1;
        Ok(if sign == Kind::Minus { negated(constant) } else { constant })
    }

    /// The name of the extension and the text, in the quoted string that is the next token.
    pub(super) fn quoted_text(&self) -> Option<(Word, Constant)> {
        let (text, token) = (self.tokens.text, self.tokens.get(self.at).range());
        let opening = QuotedOpening::read(text, token.start)?;
        let content = literals::decode(text.get(opening.content(token.end))?, false);
        let span = Span::new(self.file, opening.extension.start, opening.extension.end);
        let name = Word { span, name: literals::name(&text[opening.extension]) };
        Some((name, Constant::String(content.into(), Some(literals::name(&text[opening.delimiter])))))
    }
}

/// Whether the name of an indexing operator, read so far, still needs its `)`.
fn has_open_index(name: &str) -> bool {
    name.contains('(') && !name.contains(')')
}

pub(super) fn negated(constant: Constant) -> Constant {
    let flip = |digits: Name| digits.strip_prefix('-').map_or_else(|| format!("-{digits}").into(), Name::from);
    match constant {
        Constant::Integer(digits, suffix) => Constant::Integer(flip(digits), suffix),
        Constant::Float(digits, suffix) => Constant::Float(flip(digits), suffix),
        other => other,
    }
}
