//! Builds the tree from the tokens, led by the outline that tree-sitter found.
//!
//! Every token must be taken, in order, by a rule of OCaml. That is what refuses the other dialects that the grammar
//! accepts, and what gives each attribute to the right node.

mod attributes;
mod bindings;
mod classes;
mod declarations;
pub(super) mod deriving;
mod expressions;
mod items;
mod keywords;
mod modules;
mod names;
mod operators;
mod patterns;
mod types;

use super::ast::*;
use super::deferral::{self, DeferredItem, Laziness};
use super::mask::{Entry, mask};
use super::mistakes;
use super::outline::{Form, Node, Outliner};
use super::shortcut::{self, Shortcuts};
use super::source::FileId;
use super::token::{TokenKind as Kind, Tokens};
use crate::diagnostic::Diagnostic;
use std::iter::Peekable;
use std::ops::Range;
use std::rc::Rc;
use std::vec::IntoIter;

/// How deeply phrases may nest.
const NESTING_LIMIT: usize = 200_000;

/// How many parts a list, a sequence or any other chain may have. The tree nests one level for each.
const LENGTH_LIMIT: usize = 500_000;

/// How many tokens tree-sitter is given at a time, at least.
const BATCH_TOKENS: usize = 200;

type Parsed<T> = Result<T, Box<Diagnostic>>;

pub(super) struct Lowering<'a> {
    tokens: Tokens<'a>,
    file: FileId,
    ids: &'a NodeIds,
    outliner: Option<Outliner>,
    /// The index of the next token.
    at: usize,
    /// Where the run of tokens being lowered stops.
    limit: usize,
    nodes: Peekable<IntoIter<Node>>,
    deferred: Peekable<IntoIter<DeferredItem>>,
    /// Binders that already have a number, in order.
    kept: &'a [Binder],
    depth: usize,
    /// A ppx may give meaning to forms that the compiler refuses later than its parser.
    is_in_payload: bool,
    /// Tests turn this off, to compare with what tree-sitter finds.
    pub takes_shortcuts: bool,
}

impl<'a> Lowering<'a> {
    pub fn new(tokens: Tokens<'a>, file: FileId, ids: &'a NodeIds) -> Lowering<'a> {
        let (nodes, deferred) = (Vec::new().into_iter().peekable(), Vec::new().into_iter().peekable());
        Lowering {
            tokens,
            file,
            ids,
            outliner: None,
            at: 0,
            limit: 0,
            nodes,
            deferred,
            kept: &[],
            depth: 0,
            is_in_payload: false,
            takes_shortcuts: true,
        }
    }

    pub fn keeping(self, kept: &'a [Binder]) -> Lowering<'a> {
        Lowering { kept, ..self }
    }

    pub fn whole_structure(&mut self, range: Range<usize>, laziness: Laziness) -> Parsed<Structure> {
        let deferred = deferral::plan(self.tokens, range.clone(), false, laziness);
        self.within(range, Entry::Structure, deferred, Self::structure)
    }

    pub fn whole_signature(&mut self, range: Range<usize>, laziness: Laziness) -> Parsed<Signature> {
        let deferred = deferral::plan(self.tokens, range.clone(), true, laziness);
        self.within(range, Entry::Signature, deferred, Self::signature)
    }

    /// Parses a run of tokens on its own and lowers all of it. The next token is then the one after the run.
    fn within<T>(
        &mut self,
        range: Range<usize>,
        entry: Entry,
        deferred: Vec<DeferredItem>,
        lower: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let nodes = self.outline(range.clone(), entry, &deferred)?;
        let outer_nodes = std::mem::replace(&mut self.nodes, nodes.into_iter().peekable());
        let outer_deferred = std::mem::replace(&mut self.deferred, deferred.into_iter().peekable());
        let outer_limit = std::mem::replace(&mut self.limit, range.end);
        self.at = range.start;
        let lowered = self.nested(lower)?;
        if self.at != range.end {
            return Err(self.unexpected(None));
        }
        (self.nodes, self.deferred, self.limit) = (outer_nodes, outer_deferred, outer_limit);
        Ok(lowered)
    }

    fn outline(&mut self, range: Range<usize>, entry: Entry, deferred: &[DeferredItem]) -> Parsed<Vec<Node>> {
        let is_deferred = |start| deferred.binary_search_by_key(&start, |item| item.tokens.start).is_ok();
        let Shortcuts { items: mut omitted, mut nodes } = match entry {
            Entry::Structure | Entry::Signature if self.takes_shortcuts => {
                shortcut::find(self.tokens, range.clone(), entry == Entry::Signature, is_deferred)
            }
            _ => Shortcuts::default(),
        };
        omitted.extend(deferred.iter().map(|item| item.tokens.clone()));
        omitted.sort_by_key(|item| item.start);
        let rest = match self.outline_in_batches(range.clone(), entry, &omitted) {
            Some(rest) => rest,
            None => self.outline_without(range, entry, &omitted)?,
        };
        if nodes.is_empty() {
            return Ok(rest);
        }
        nodes.extend(rest);
        nodes.sort_by_key(|node| node.start);
        Ok(nodes)
    }

    /// Parses a long file a few items at a time, so that tree-sitter's large trees stay in the processor's cache.
    /// An error is left for a parse of the whole to find.
    fn outline_in_batches(
        &mut self,
        range: Range<usize>,
        entry: Entry,
        mut omitted: &[Range<usize>],
    ) -> Option<Vec<Node>> {
        let parsed = range.len() - omitted.iter().map(Range::len).sum::<usize>();
        if !(self.takes_shortcuts && matches!(entry, Entry::Structure | Entry::Signature) && parsed > BATCH_TOKENS) {
            return None;
        }
        let (mut nodes, mut start, mut end) = (Vec::new(), range.start, range.start);
        while end < range.end {
            end = deferral::item_end(self.tokens, end, range.end, entry == Entry::Signature).min(range.end);
            let is_clear_cut = matches!(self.tokens.kind(end), Kind::Let | Kind::Val | Kind::Type | Kind::Macro)
                && self.tokens.before(end) != Kind::Semicolon;
            if end == range.end || is_clear_cut && end - start >= BATCH_TOKENS {
                let inside;
                (inside, omitted) = omitted.split_at(omitted.partition_point(|item| item.start < end));
                nodes.extend(self.outline_without(start..end, entry, inside).ok()?);
                start = end;
            }
        }
        Some(nodes)
    }

    fn outline_without(&mut self, range: Range<usize>, entry: Entry, omitted: &[Range<usize>]) -> Parsed<Vec<Node>> {
        let masked = mask(self.tokens, range, entry, omitted);
        if masked.lines.len() == 2 && entry != Entry::Expression {
            return Ok(Vec::new());
        }
        self.outliner.get_or_insert_with(Outliner::new).outline(&masked).map_err(|refusal| {
            let (tokens, file) = (self.tokens, self.file);
            let is_unclosed = |index: &usize| tokens.kind(*index).is_opaque() && tokens.get(*index).partner().is_none();
            Box::new(match (0..refusal.token).find(is_unclosed) {
                Some(opener) => mistakes::unclosed_bracket(tokens, file, opener),
                None => mistakes::unexpected(tokens, file, refusal.token, mistakes::summarise(&refusal.expected)),
            })
        })
    }

    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= NESTING_LIMIT {
            let message = format!("This code is nested more deeply than the limit of {NESTING_LIMIT} levels.");
            return Err(self.error(self.at, message));
        }
        self.depth += 1;
        let lowered = lower(self);
        self.depth -= 1;
        lowered
    }

    fn check_length(&self, length: usize) -> Parsed<()> {
        if length <= LENGTH_LIMIT {
            return Ok(());
        }
        Err(self.error(self.at, format!("This list or sequence is longer than the limit of {LENGTH_LIMIT} elements.")))
    }

    /// The outermost node not yet lowered that starts at the next token.
    fn peek_node(&mut self) -> Option<Node> {
        let at = self.at;
        while self.nodes.next_if(|node| node.start < at).is_some() {}
        self.nodes.peek().copied().filter(|node| node.start == at)
    }

    fn peek_form(&mut self) -> Option<Form> {
        self.peek_node().map(|node| node.form)
    }

    /// Lowers the node that starts at the next token, which must take all of the node's tokens.
    fn node<T>(&mut self, expected: &str, lower: impl FnOnce(&mut Self, Node) -> Parsed<T>) -> Parsed<T> {
        let node = self.peek_node().ok_or_else(|| self.expected(expected))?;
        self.nodes.next();
        let lowered = self.nested(|this| lower(this, node))?;
        if self.at < node.end { Err(self.unexpected(None)) } else { Ok(lowered) }
    }

    fn peek(&self) -> Kind {
        self.peek_at(0)
    }

    fn peek_at(&self, distance: usize) -> Kind {
        if self.at + distance < self.limit { self.tokens.kind(self.at + distance) } else { Kind::EndOfFile }
    }

    fn advance(&mut self) -> Kind {
        let kind = self.peek();
        self.at += 1;
        kind
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let is_next = self.peek() == kind;
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes the token only if it lies inside the node.
    fn eat_in(&mut self, node: Node, kind: Kind) -> bool {
        self.at < node.end && self.eat(kind)
    }

    fn expect(&mut self, kind: Kind) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(&mistakes::spelled(kind))) }
    }

    /// Lowers what follows `kind`, if that is the next token.
    fn after<T>(&mut self, kind: Kind, lower: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.eat(kind).then(|| lower(self)).transpose()
    }

    fn separated<T>(&mut self, separator: Kind, mut lower: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut parts = vec![lower(self)?];
        while self.eat(separator) {
            parts.push(lower(self)?);
        }
        Ok(parts)
    }

    /// Like `separated`, but stops at the end of the node.
    fn separated_in<T>(
        &mut self,
        node: Node,
        separator: Kind,
        mut lower: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut parts = vec![lower(self)?];
        while self.eat_in(node, separator) {
            parts.push(lower(self)?);
            self.check_length(parts.len())?;
        }
        Ok(parts)
    }

    /// Parts with `;` between them and perhaps after the last, then the closer.
    fn until<T>(&mut self, closer: Kind, mut lower: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut parts = Vec::new();
        while self.peek() != closer {
            parts.push(lower(self)?);
            if !self.eat(Kind::Semicolon) {
                break;
            }
        }
        self.expect(closer)?;
        Ok(parts)
    }

    fn token_span(&self, index: usize) -> Span {
        let token = self.tokens.get(index);
        Span { file: self.file, start: token.start, end: token.end }
    }

    /// From the token at `start` to the last token taken.
    fn span_from(&self, start: usize) -> Span {
        self.token_span(start).to(self.token_span(self.at.saturating_sub(1).max(start)))
    }

    fn error(&self, index: usize, message: impl Into<String>) -> Box<Diagnostic> {
        Box::new(Diagnostic::error(self.token_span(index), message))
    }

    fn unexpected(&self, expected: Option<String>) -> Box<Diagnostic> {
        Box::new(mistakes::unexpected(self.tokens, self.file, self.at, expected))
    }

    fn expected(&self, phrase: &str) -> Box<Diagnostic> {
        self.unexpected(Some(phrase.into()))
    }
}
