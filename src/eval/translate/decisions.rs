//! From rows of patterns to tests and jumps.
//!
//! A small match becomes a decision tree, which tests nothing twice. Copying rows could make that exponential, so a
//! large one is cut into runs of rows that test the same value, and falls from each run to the next.

use super::Translator;
use super::patterns::{Fields, Head, Shape, WHOLE};
use crate::eval::ir::{Label, Switch, Term, Variable};
use crate::eval::vm::tag;
use crate::syntax::ast::Span;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};

/// The most rows that are ever copied into the branches of one test.
const SMALL_MATRIX: usize = 12;

/// How many copies of rows one match may make.
const COPIES: usize = 400;

/// What to do when a pattern matches.
pub(super) struct Clause {
    pub variables: Vec<Variable>,
    pub guard: Option<Term>,
    pub body: Term,
}

#[derive(Clone)]
struct Row<'s> {
    /// What is left to check, the next one last. None is a wildcard or a variable.
    tests: Vec<(Variable, &'s Shape)>,
    /// Each variable of the pattern that has been passed, with the variable that holds its value.
    bindings: Vec<(Variable, Variable)>,
    clause: usize,
}

type Rows<'s> = VecDeque<Row<'s>>;

impl<'s> Row<'s> {
    fn push(&mut self, subject: Variable, mut shape: &'s Shape) {
        while let Shape::Bind(variable, inner) = shape {
            self.bindings.push((*variable, subject));
            shape = inner;
        }
        if !matches!(shape, Shape::Any) {
            self.tests.push((subject, shape));
        }
    }

    fn test_of(&self, subject: Variable) -> Option<&'s Shape> {
        self.tests.iter().rev().find(|(tested, _)| *tested == subject).map(|(_, shape)| *shape)
    }

    fn remove(&mut self, subject: Variable) {
        if let Some(index) = self.tests.iter().rposition(|(tested, _)| *tested == subject) {
            self.tests.remove(index);
        }
    }

    fn values(&self, variables: &[Variable]) -> Vec<Term> {
        let bindings: FxHashMap<_, _> = self.bindings.iter().copied().collect();
        variables.iter().map(|variable| bindings.get(variable).map_or(Term::UNIT, |value| (*value).into())).collect()
    }
}

/// The fields of one block that have been given variables.
type Loads = BTreeMap<usize, Variable>;

/// Compiles one or more matches that share their clauses.
pub(super) struct Matcher<'t, 'a> {
    translator: &'t mut Translator<'a>,
    clauses: Vec<(Label, Clause)>,
    /// Whether each clause has a guard. A row with a guard is never copied.
    guarded: Vec<bool>,
    /// The handlers that `finish` places: those of failures.
    failures: Vec<(Label, Term)>,
    /// A tuple that is never built, with its parts.
    spread: Option<(Variable, Vec<Variable>)>,
    jumps: FxHashMap<Label, usize>,
    copies_left: usize,
}

impl<'t, 'a> Matcher<'t, 'a> {
    pub fn new(translator: &'t mut Translator<'a>, clauses: Vec<Clause>) -> Matcher<'t, 'a> {
        Matcher {
            guarded: clauses.iter().map(|clause| clause.guard.is_some()).collect(),
            clauses: clauses.into_iter().map(|clause| (translator.fresh_label(), clause)).collect(),
            translator,
            failures: Vec::new(),
            spread: None,
            jumps: FxHashMap::default(),
            copies_left: COPIES,
        }
    }

    pub fn spread(&mut self, tuple: Variable, parts: Vec<Variable>) {
        self.spread = Some((tuple, parts));
    }

    /// Tries each pattern in turn, and jumps to the clause of its index. Pass the result to `finish`.
    pub fn decide(&mut self, subject: Variable, patterns: &[(usize, Shape)], failure: Term) -> Term {
        let rows = patterns.iter().map(|(clause, shape)| {
            let mut row = Row { tests: Vec::new(), bindings: Vec::new(), clause: *clause };
            row.push(subject, shape);
            row
        });
        let label = self.translator.fresh_label();
        self.failures.push((label, failure));
        self.rows(rows.collect(), label)
    }

    /// Puts each clause where its one jump is, or else in a handler around the term.
    pub fn finish(self, mut term: Term) -> Term {
        let clauses = self.clauses.into_iter().map(|(label, clause)| (label, clause.variables, clause.body));
        let failures = self.failures.into_iter().map(|(label, failure)| (label, Vec::new(), failure));
        let (mut single, mut shared) = (FxHashMap::default(), Vec::new());
        for (label, parameters, handler) in clauses.chain(failures) {
            match self.jumps.get(&label) {
                None => {}
                Some(1) => drop(single.insert(label, (parameters, handler))),
                Some(_) => shared.push((label, parameters, handler)),
            }
        }
        inline(&mut term, &mut single);
        shared.into_iter().fold(term, |body, (label, parameters, handler)| catch(label, body, parameters, handler))
    }

    fn exit(&mut self, label: Label, arguments: Vec<Term>) -> Term {
        *self.jumps.entry(label).or_default() += 1;
        Term::Exit(label, arguments)
    }

    /// Runs `first`, which may jump to the label that it is given in order to go on with `rest`.
    fn or_else(&mut self, rest: Rows, failure: Label, first: impl FnOnce(&mut Self, Label) -> Term) -> Term {
        if rest.is_empty() {
            return first(self, failure);
        }
        let next = self.translator.fresh_label();
        let body = first(self, next);
        if self.jumps.contains_key(&next) { catch(next, body, Vec::new(), self.rows(rest, failure)) } else { body }
    }

    fn rows(&mut self, mut rows: Rows, failure: Label) -> Term {
        let Some(first) = rows.front() else { return self.exit(failure, Vec::new()) };
        let subject = match first.tests.last() {
            Some((subject, Shape::Test { .. })) => *subject,
            Some((subject, Shape::Or(_))) if self.may_expand(first, rows.len()) => *subject,
            Some(&(subject, Shape::Product(_))) => return self.products(subject, rows, failure),
            Some(&(subject, Shape::Lazy(_, span))) => return self.force(subject, *span, rows, failure),
            _ => {
                let Some(first) = rows.pop_front() else { return Term::UNIT };
                return self.or_else(rows, failure, |matcher, next| matcher.row(first, next));
            }
        };
        let (run, rest) = self.run(subject, rows);
        self.or_else(rest, failure, |matcher, next| match run.front().and_then(|row| row.test_of(subject)) {
            Some(Shape::Test { count, .. }) => matcher.switch(subject, *count, run, next),
            _ => matcher.rows(run, next),
        })
    }

    /// A row whose next step cannot be shared with other rows.
    fn row(&mut self, mut row: Row, failure: Label) -> Term {
        match row.tests.pop() {
            Some((subject, Shape::Extension { constructor, is_constant, fields })) => {
                let found = if *is_constant { subject.into() } else { Term::from(subject).field(0) };
                let mut loads = Loads::new();
                self.push_fields(&mut row, subject, fields, &mut loads);
                let matched = load(subject, loads, self.rows([row].into(), failure));
                let condition = Term::external("%eq", vec![found, constructor.clone()], Span::NONE);
                Term::branch(condition, matched, self.exit(failure, Vec::new()))
            }
            Some((subject, shape @ Shape::Or(alternatives))) => {
                let mut variables = Vec::new();
                shape.collect_variables(&mut variables);
                let parameters: Vec<_> = variables.iter().map(|_| self.translator.fresh()).collect();
                row.bindings.extend(variables.iter().copied().zip(parameters.iter().copied()));
                // The alternatives are a match of their own, whose one clause is the rest of the row.
                let (label, clause) = (self.translator.fresh_label(), self.clauses.len());
                self.clauses.push((label, Clause { variables, guard: None, body: Term::UNIT }));
                self.guarded.push(false);
                let start = Row { tests: Vec::new(), bindings: Vec::new(), clause };
                let rows = alternatives.iter().map(|alternative| {
                    let mut row = start.clone();
                    row.push(subject, alternative);
                    row
                });
                let body = self.rows(rows.collect(), failure);
                self.jumps.remove(&label);
                catch(label, body, parameters, self.rows([row].into(), failure))
            }
            _ => {
                let (label, clause) = &mut self.clauses[row.clause];
                let (label, values) = (*label, row.values(&clause.variables));
                let Some(guard) = clause.guard.take() else { return self.exit(label, values) };
                // This is the only way to the clause, so its variables are bound here for the guard and the body.
                let variables = std::mem::take(&mut clause.variables);
                let checked = Term::branch(guard, self.exit(label, Vec::new()), self.exit(failure, Vec::new()));
                bind_all(variables, values, checked)
            }
        }
    }

    /// Whether an or-pattern of the row may become one row for each alternative.
    fn may_expand(&self, row: &Row, row_count: usize) -> bool {
        let is_narrow = |(_, shape): &(Variable, &Shape)| !matches!(shape, Shape::Or(all) if all.len() > SMALL_MATRIX);
        let is_cheap = self.copies_left > 0 && row_count <= SMALL_MATRIX && row.tests.iter().all(is_narrow);
        !self.guarded[row.clause] && (row.tests.len() == 1 || is_cheap)
    }

    /// Puts one copy of the row for each alternative in front of `rows`.
    fn expand<'s>(&mut self, mut row: Row<'s>, subject: Variable, alternatives: &'s [Shape], rows: &mut Rows<'s>) {
        row.remove(subject);
        if !row.tests.is_empty() {
            self.copies_left = self.copies_left.saturating_sub(alternatives.len());
        }
        for alternative in alternatives.iter().rev() {
            let mut copy = row.clone();
            copy.push(subject, alternative);
            rows.push_front(copy);
        }
    }

    /// Splits off the first rows, which one switch on the subject can serve. Their or-patterns on it are expanded.
    fn run<'s>(&mut self, subject: Variable, mut rest: Rows<'s>) -> (Rows<'s>, Rows<'s>) {
        let mut run = Rows::new();
        while let Some(row) = rest.pop_front() {
            let row_count = run.len() + rest.len() + 1;
            match row.test_of(subject) {
                Some(Shape::Test { .. }) => run.push_back(row),
                Some(Shape::Or(alternatives)) if self.may_expand(&row, row_count) => {
                    self.expand(row, subject, alternatives, &mut rest)
                }
                None if !run.is_empty() && row_count <= SMALL_MATRIX && self.is_worth_copying(&row, subject, &rest) => {
                    run.push_back(row)
                }
                // An alternative that was just expanded may be of any kind, and is then dealt with as the first row.
                _ if run.is_empty() => {
                    rest.push_front(row);
                    return (rest, run);
                }
                _ => {
                    rest.push_front(row);
                    break;
                }
            }
        }
        (run, rest)
    }

    /// Whether a row that ignores the subject should go into every branch, so that later rows share the test.
    fn is_worth_copying(&self, row: &Row, subject: Variable, later: &Rows) -> bool {
        !self.guarded[row.clause] && self.copies_left > 0 && later.iter().any(|row| row.test_of(subject).is_some())
    }

    fn push_fields<'s>(&mut self, row: &mut Row<'s>, block: Variable, fields: &'s Fields, loads: &mut Loads) {
        for (index, shape) in fields.iter().rev() {
            let variable = match &self.spread {
                _ if *index == WHOLE => block,
                Some((tuple, parts)) if *tuple == block => parts[*index],
                _ => *loads.entry(*index).or_insert_with(|| self.translator.fresh()),
            };
            row.push(variable, shape);
        }
    }

    fn products(&mut self, subject: Variable, mut rows: Rows, failure: Label) -> Term {
        let mut loads = Loads::new();
        let mut expanded = Rows::with_capacity(rows.len());
        while let Some(mut row) = rows.pop_front() {
            match row.test_of(subject) {
                Some(Shape::Product(fields)) => {
                    row.remove(subject);
                    self.push_fields(&mut row, subject, fields, &mut loads);
                }
                Some(Shape::Or(alternatives)) if row.tests.len() == 1 && !self.guarded[row.clause] => {
                    self.expand(row, subject, alternatives, &mut rows);
                    continue;
                }
                _ => {}
            }
            expanded.push_back(row);
        }
        load(subject, loads, self.rows(expanded, failure))
    }

    fn force(&mut self, subject: Variable, span: Span, mut rows: Rows, failure: Label) -> Term {
        let value = self.translator.fresh();
        for row in &mut rows {
            if let Some(Shape::Lazy(inner, _)) = row.test_of(subject) {
                row.remove(subject);
                row.push(value, inner);
            }
        }
        Term::bind(value, self.translator.force(subject, span), self.rows(rows, failure))
    }

    fn switch(&mut self, subject: Variable, count: Option<usize>, rows: Rows, failure: Label) -> Term {
        let (mut branches, mut others) = (BTreeMap::<&Head, (Loads, Rows)>::new(), Rows::new());
        for mut row in rows {
            let Some(Shape::Test { head, fields, .. }) = row.test_of(subject) else {
                branches.values_mut().for_each(|(_, rows)| rows.push_back(row.clone()));
                others.push_back(row);
                continue;
            };
            let (loads, rows) = branches.entry(head).or_insert_with(|| (Loads::new(), others.clone()));
            row.remove(subject);
            self.push_fields(&mut row, subject, fields, loads);
            rows.push_back(row);
        }
        self.copies_left = self.copies_left.saturating_sub(others.len() * branches.len());
        let is_complete = count == Some(branches.len());
        let cases: Vec<_> = branches
            .into_iter()
            .map(|(head, (loads, rows))| (head, load(subject, loads, self.rows(rows, failure))))
            .collect();
        self.or_else(others, failure, |matcher, default| {
            matcher.dispatch(subject, cases, Some(default).filter(|_| !is_complete))
        })
    }

    fn dispatch(&mut self, subject: Variable, cases: Vec<(&Head, Term)>, default: Option<Label>) -> Term {
        let (mut integers, mut tags) = (Vec::new(), Vec::new());
        let (mut hashes, mut lengths, mut literals) = (Vec::new(), Vec::new(), Vec::new());
        for (head, term) in cases {
            match head {
                Head::Integer(number) => integers.push((*number, term)),
                Head::Tag(tag) => tags.push((*tag, term)),
                Head::Hash(hash) => hashes.push((*hash, term)),
                Head::Length(length) => lengths.push((*length as i64, term)),
                Head::String(bytes) => literals.push((Term::String(bytes.clone()), term)),
                Head::Float(bits) => literals.push((Term::Float(f64::from_bits(*bits)), term)),
                Head::Boxed(width, number) => literals.push((Term::Boxed(*width, *number), term)),
            }
        }
        if let (Some(default), false) = (default, literals.is_empty()) {
            return self.search(subject, literals, default);
        }
        if !lengths.is_empty() {
            return self.switch_on(Term::external("%array_length", vec![subject.into()], Span::NONE), lengths, default);
        }
        if !hashes.is_empty() {
            tags.push((0, self.switch_on(Term::from(subject).field(0), hashes, default)));
        }
        let default = default.map(|label| self.exit(label, Vec::new()));
        Term::Switch(Box::new(Switch { subject, integers, tags, default }))
    }

    fn switch_on(&mut self, key: Term, integers: Vec<(i64, Term)>, default: Option<Label>) -> Term {
        let (subject, default) = (self.translator.fresh(), default.map(|label| self.exit(label, Vec::new())));
        Term::bind(subject, key, Term::Switch(Box::new(Switch { subject, integers, tags: Vec::new(), default })))
    }

    /// Compares with constants: strings, which are sorted, by halves, and others in turn.
    fn search(&mut self, subject: Variable, mut cases: Vec<(Term, Term)>, default: Label) -> Term {
        let compare = |relation, constant| Term::external(relation, vec![subject.into(), constant], Span::NONE);
        if let Some((middle @ Term::String(_), _)) = cases.get(cases.len() / 2).filter(|_| cases.len() > 8) {
            let is_low = compare("%lessthan", middle.clone());
            let high = cases.split_off(cases.len() / 2);
            return Term::branch(is_low, self.search(subject, cases, default), self.search(subject, high, default));
        }
        cases.into_iter().rfold(self.exit(default, Vec::new()), |otherwise, (constant, term)| {
            Term::branch(compare("%equal", constant), term, otherwise)
        })
    }
}

impl Translator<'_> {
    pub(super) fn force(&mut self, subject: Variable, span: Span) -> Term {
        let default = Some(self.call_library("CamlinternalLazy", "force", vec![subject.into()], span));
        let tags = vec![(tag::FORWARD, Term::from(subject).field(0))];
        Term::Switch(Box::new(Switch { subject, integers: Vec::new(), tags, default }))
    }
}

pub(super) fn catch(label: Label, body: Term, parameters: Vec<Variable>, handler: Term) -> Term {
    Term::Catch { label, body: Box::new(body), parameters, handler: Box::new(handler) }
}

fn load(block: Variable, loads: Loads, body: Term) -> Term {
    loads.into_iter().rfold(body, |body, (index, variable)| Term::bind(variable, Term::from(block).field(index), body))
}

fn bind_all(variables: Vec<Variable>, values: Vec<Term>, body: Term) -> Term {
    variables.into_iter().zip(values).rfold(body, |body, (variable, value)| Term::bind(variable, value, body))
}

/// Replaces jumps by their handlers. It looks only where the matcher puts jumps, so never into the user's code.
fn inline(term: &mut Term, handlers: &mut FxHashMap<Label, (Vec<Variable>, Term)>) {
    match term {
        Term::Exit(label, arguments) => {
            if let Some((parameters, handler)) = handlers.remove(label) {
                *term = bind_all(parameters, std::mem::take(arguments), handler);
            }
        }
        Term::Let(_, _, body) | Term::Try(_, _, body) => inline(body, handlers),
        Term::If(_, first, second) | Term::Catch { body: first, handler: second, .. } => {
            inline(first, handlers);
            inline(second, handlers);
        }
        Term::Switch(switch) => {
            let (integers, tags) = (switch.integers.iter_mut(), switch.tags.iter_mut());
            let arms = integers.map(|(_, arm)| arm).chain(tags.map(|(_, arm)| arm));
            arms.chain(&mut switch.default).for_each(|arm| inline(arm, handlers));
        }
        _ => {}
    }
}
