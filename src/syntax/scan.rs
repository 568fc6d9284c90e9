//! A file that has been lexed: what its tokens tell without a parse, and the way in to parsing it.

use super::ast::*;
use super::deferral::Laziness;
use super::lexer::{self, Lexed, literals};
use super::lower::Lowering;
use super::source::SourceFile;
use super::staging::{self, Evidence};
use super::token::{Token, TokenKind as Kind, Tokens};
use crate::diagnostic::Diagnostic;
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Staging {
    Plain,
    Staged,
    /// Staged unless one of `Scan::ambiguous_operators` is in scope.
    Ambiguous,
}

/// What may need expansion in a file that has no staging syntax. Each errs on the side of `true`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    pub extensions: bool,
    pub derives: bool,
    pub functor_applications: bool,
    pub module_type_uses: bool,
}

#[derive(Debug)]
pub struct Scan {
    file: Rc<SourceFile>,
    staging: Staging,
    ambiguous_operators: Vec<Name>,
    is_staged: Cell<bool>,
    as_plain: Lexed,
    as_staged: OnceCell<Lexed>,
}

pub fn scan(file: &Rc<SourceFile>) -> Scan {
    let mut as_plain = lexer::lex(file, false);
    let (evidence, has_infix_quote) = staging::evidence(Tokens { text: &file.text, list: &as_plain.tokens });
    staging::mark_contextual_tokens(&file.text, &mut as_plain.tokens, false);
    let mut scan = Scan {
        file: file.clone(),
        staging: Staging::Plain,
        ambiguous_operators: Vec::new(),
        is_staged: Cell::new(false),
        as_plain,
        as_staged: OnceCell::new(),
    };
    if evidence == Evidence::Certain || (has_infix_quote && scan.needs_quotes_to_parse()) {
        scan.staging = Staging::Staged;
        scan.set_staged(true);
    } else if let Evidence::Operators(operators) = evidence {
        scan.staging = Staging::Ambiguous;
        scan.ambiguous_operators = operators.iter().map(|spelling| literals::name(spelling)).collect();
        scan.set_staged(scan.opened_modules().is_empty());
    }
    scan
}

impl Scan {
    pub fn file(&self) -> &Rc<SourceFile> {
        &self.file
    }

    pub fn staging(&self) -> Staging {
        self.staging
    }

    /// An ambiguous file counts as staged if it opens no module, until `set_staged` says otherwise.
    pub fn is_staged(&self) -> bool {
        self.is_staged.get()
    }

    pub fn set_staged(&self, staged: bool) {
        self.is_staged.set(staged);
    }

    /// The operators that an ambiguous file would use as plain OCaml, such as `$`, `+$` and `let$`.
    pub fn ambiguous_operators(&self) -> &[Name] {
        &self.ambiguous_operators
    }

    fn lexed(&self) -> &Lexed {
        if !self.is_staged() {
            return &self.as_plain;
        }
        self.as_staged.get_or_init(|| {
            let mut lexed = lexer::lex(&self.file, true);
            staging::mark_contextual_tokens(&self.file.text, &mut lexed.tokens, true);
            let tokens = Tokens { text: &self.file.text, list: &lexed.tokens };
            lexed.error = lexed.error.take().or_else(|| super::mistakes::unclosed_quote(tokens, self.file.id));
            lexed
        })
    }

    /// Whether plain OCaml refuses the file although each `<<` in it has its `>>`.
    fn needs_quotes_to_parse(&self) -> bool {
        self.set_staged(true);
        let has_quotes = self.error().is_none() && self.tokens().iter().any(|token| token.kind == Kind::LeftQuote);
        self.set_staged(false);
        let ids = NodeIds::default();
        has_quotes
            && self.parse_structure(&ids, Laziness::Eager).is_err()
            && self.parse_signature(&ids, Laziness::Eager).is_err()
    }

    pub fn tokens(&self) -> &[Token] {
        &self.lexed().tokens
    }

    pub(super) fn view(&self) -> Tokens<'_> {
        Tokens { text: &self.file.text, list: self.tokens() }
    }

    /// The outermost comments, in order.
    pub fn comments(&self) -> &[Span] {
        &self.lexed().comments
    }

    /// The first lexical error, or a quote that is never closed.
    pub fn error(&self) -> Option<&Diagnostic> {
        self.lexed().error.as_ref()
    }

    #[cfg(test)]
    pub fn directives(&self) -> &[super::lexer::LineDirective] {
        &self.lexed().directives
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.mentions_in(Span::new(self.file.id, 0, self.file.text.len()), name)
    }

    /// Whether a token inside the span is this identifier or operator.
    pub fn mentions_in(&self, span: Span, name: &str) -> bool {
        let tokens = self.view();
        self.indices_in(span).any(|index| tokens.identifier(index) == name.as_bytes())
    }

    pub(super) fn indices_in(&self, span: Span) -> std::ops::Range<usize> {
        let tokens = self.tokens();
        tokens.partition_point(|token| token.start < span.start)..tokens.partition_point(|token| token.end <= span.end)
    }

    /// Each capitalised name that begins a path, once and in order. Constructors are among them.
    pub fn module_heads(&self) -> Vec<Name> {
        let tokens = self.view();
        let mut seen = rustc_hash::FxHashSet::default();
        (0..tokens.list.len())
            .filter(|index| tokens.kind(*index).is_module_name())
            .filter(|index| !matches!(tokens.before(*index), Kind::Dot | Kind::Backquote))
            .map(|index| tokens.identifier(index))
            .filter(|name| seen.insert(*name))
            .map(literals::name)
            .collect()
    }

    /// The paths that are opened or included anywhere, as in `open M` and `M.(e)`. Of `F (X)` it gives `F`.
    pub fn opened_modules(&self) -> Vec<LongName> {
        let tokens = self.view();
        let mut seen = rustc_hash::FxHashSet::default();
        let mut opened = Vec::new();
        let mut at = 0;
        let mut is_after_open = false;
        while at < tokens.list.len() {
            let kind = tokens.kind(at);
            if kind == Kind::Uppercase {
                let mut path = LongName::Simple(literals::name(tokens.spelling(at)));
                while tokens.kind(at + 1) == Kind::Dot && tokens.kind(at + 2) == Kind::Uppercase {
                    at += 2;
                    path = path.dot(literals::name(tokens.spelling(at)));
                }
                let is_local = tokens.kind(at + 1) == Kind::Dot && tokens.kind(at + 2).closer().is_some();
                if (is_after_open || is_local) && seen.insert(path.clone()) {
                    opened.push(path);
                }
            }
            is_after_open = matches!(kind, Kind::Open | Kind::Include)
                || (is_after_open && matches!(kind, Kind::Bang | Kind::LeftParenthesis | Kind::LeftAttribute));
            at = if kind == Kind::LeftAttribute && is_after_open { tokens.skip(at) } else { at + 1 };
        }
        opened
    }

    pub fn facts(&self) -> Facts {
        use Kind::*;
        let tokens = self.view();
        let mut facts = Facts::default();
        // Whether the tokens belong to the module language, here and outside each open bracket.
        let mut in_modules = false;
        let mut outside = Vec::new();
        for (index, token) in tokens.list.iter().enumerate() {
            let (before, after) = (tokens.before(index), tokens.kind(index + 1));
            if token.kind.closer().is_some() {
                outside.push(in_modules);
            } else if token.kind.is_closer() {
                in_modules = outside.pop().unwrap_or(false);
            }
            match token.kind {
                LeftExtension | LeftItemExtension | QuotedExtension | QuotedItemExtension => facts.extensions = true,
                Percent => facts.extensions |= before.takes_extension(),
                LeftItemAttribute => facts.derives |= tokens.is_word(index + 1, "derive"),
                Module | Open | Functor => in_modules = true,
                Include => (in_modules, facts.module_type_uses) = (true, true),
                Type if matches!(before, Module | With | And) => facts.module_type_uses |= before == Module,
                Let | Type | Val | External | Exception | Class | In | DoubleSemicolon => in_modules = false,
                Colon | Arrow if in_modules => facts.module_type_uses |= after != Sig && after != Struct,
                Uppercase | RightParenthesis if in_modules && after == LeftParenthesis => {
                    facts.functor_applications |= !matches!(before, Module | Rec | And);
                }
                _ => {}
            }
        }
        facts
    }

    fn lowering<'a>(&'a self, ids: &'a NodeIds) -> Result<Lowering<'a>, Diagnostic> {
        match self.error() {
            Some(error) => Err(error.clone()),
            None => Ok(Lowering::new(self.view(), self.file.id, ids)),
        }
    }

    pub fn parse_structure(&self, ids: &NodeIds, laziness: Laziness) -> Result<Structure, Diagnostic> {
        self.lowering(ids)?.whole_structure(0..self.tokens().len(), laziness).map_err(|error| *error)
    }

    pub fn parse_signature(&self, ids: &NodeIds, laziness: Laziness) -> Result<Signature, Diagnostic> {
        self.lowering(ids)?.whole_signature(0..self.tokens().len(), laziness).map_err(|error| *error)
    }

    /// The parsed item keeps the numbers of the deferred item and of its names. Any other item is given back.
    pub fn parse_deferred_structure_item(
        &self,
        item: &StructureItem,
        ids: &NodeIds,
    ) -> Result<Rc<StructureItem>, Diagnostic> {
        let StructureItemKind::Deferred(deferred) = &item.kind else { return Ok(Rc::new(item.clone())) };
        let mut lowering = self.lowering(ids)?.keeping(&deferred.names);
        let items = lowering.whole_structure(self.indices_in(item.span), Laziness::Eager).map_err(|error| *error)?;
        let mut parsed = only_item(items, item.span)?;
        Rc::make_mut(&mut parsed).id = item.id;
        Ok(parsed)
    }

    pub fn parse_deferred_signature_item(
        &self,
        item: &SignatureItem,
        ids: &NodeIds,
    ) -> Result<Rc<SignatureItem>, Diagnostic> {
        let SignatureItemKind::Deferred(deferred) = &item.kind else { return Ok(Rc::new(item.clone())) };
        let mut lowering = self.lowering(ids)?.keeping(&deferred.names);
        let items = lowering.whole_signature(self.indices_in(item.span), Laziness::Eager).map_err(|error| *error)?;
        let mut parsed = only_item(items, item.span)?;
        Rc::make_mut(&mut parsed).id = item.id;
        Ok(parsed)
    }
}

fn only_item<Item>(items: Vec<Item>, span: Span) -> Result<Item, Diagnostic> {
    let [item] =
        <[Item; 1]>::try_from(items).map_err(|_| Diagnostic::error(span, "Syntax error in this definition."))?;
    Ok(item)
}
