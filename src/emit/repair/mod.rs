//! Coercions for hidden equations.
//!
//! A quote may rely on `type t = int` behind a signature, or on a GADT equation, and the checker has proved it sound.
//! To find the places where the compiler would miss the equation, the output is checked as the compiler will check
//! it, against the expansions of its imports. Each expression of generated code that fails gets `Obj.magic`.

mod places;
mod view;

pub use view::Expanded;

use super::Request;
use super::edits::{Edits, Rendered};
use crate::diagnostic::Diagnostic;
use crate::eval::instance::Program;
use crate::syntax::ast::*;
use crate::syntax::source::SourceFile;
use crate::syntax::visit::{Visit, walk};
use crate::types::{Checker, Environment, Mode};
use std::ops::Range;
use std::rc::Rc;

/// One round mends every mismatch of an expression, but only one other error in each item.
const ROUND_LIMIT: usize = 2000;

/// How many type errors the compiler would find in an output, if it went on after each.
pub fn count_failures(program: &Program, request: &Request, source: &SourceFile, output: Vec<u8>) -> usize {
    let file = request.sources.add(source.path.clone(), output);
    let mut checker = Checker::new(Rc::new(view::OutputView::new(program, request, file).sealed()), Mode::Eager);
    checker.set_root(request.unit);
    checker.repairs = Some(Vec::new());
    checker.check_unit(request.unit);
    checker.diagnostics.len() + checker.repairs.map_or(0, |repairs| repairs.len())
}

/// If some generated code cannot be mended, gives the offset in the source of what it replaces.
pub fn add_coercions(
    program: &mut Program,
    request: &Request,
    source: &SourceFile,
    output: &mut Rendered,
) -> Option<u32> {
    for _ in 0..ROUND_LIMIT {
        let file = request.sources.add(source.path.clone(), output.text.clone());
        let mut checker = Checker::new(Rc::new(view::OutputView::new(program, request, file.clone())), Mode::Lazy);
        checker.set_root(request.unit);
        checker.repairs = Some(Vec::new());
        let checked = checker.implementation(request.unit).ok()??;
        let mut forcer = Forcer { checker, generated: &output.generated, items: Vec::new(), errors: Vec::new() };
        walk::structure(&mut forcer, &checked.structure);
        let Forcer { mut checker, items, mut errors, .. } = forcer;
        errors.append(&mut checker.diagnostics);
        let mut mismatches = checker.repairs.take().unwrap_or_default();
        let is_generated = |span: &Span| span.file == file.id && holds(&output.generated, span.range());
        mismatches.retain(is_generated);
        errors.retain(|error| is_generated(&error.span));
        let first = mismatches.iter().chain(errors.iter().map(|error| &error.span)).map(|span| span.end as usize).min();
        let mut finder = places::Finder::new(&mut checker, &checked.scan, &items, &output.generated);
        let mut edits = finder.mend_mismatches(&mismatches);
        if edits.0.is_empty() {
            edits = finder.mend_errors(&errors);
        }
        if edits.0.is_empty() {
            return first.map(|end| output.origins[output.generated.partition_point(|range| range.end < end)]);
        }
        apply(edits, output);
    }
    None
}

/// Whether one of some ranges, which are in order, holds another.
fn holds(ranges: &[Range<usize>], inner: Range<usize>) -> bool {
    ranges.get(ranges.partition_point(|range| range.end < inner.end)).is_some_and(|range| range.start <= inner.start)
}

/// Makes insertions, which all lie in generated code.
fn apply(mut edits: Edits, output: &mut Rendered) {
    edits.0.sort_by_key(|edit| (edit.start, edit.rank));
    let (mut text, mut copied, mut edits) = (Vec::new(), 0, edits.0.iter().peekable());
    for range in &mut output.generated {
        let start = range.start + text.len() - copied;
        while let Some(edit) = edits.next_if(|edit| edit.start as usize <= range.end) {
            text.extend(&output.text[copied..edit.start as usize]);
            text.extend(&edit.text);
            copied = edit.start as usize;
        }
        *range = start..range.end + text.len() - copied;
    }
    text.extend(&output.text[copied..]);
    output.text = text;
}

/// Checks the items that hold generated code.
struct Forcer<'a> {
    checker: Checker,
    generated: &'a [Range<usize>],
    /// Those items, parsed, in order, each with the scope before it.
    items: Vec<(Rc<StructureItem>, Environment)>,
    errors: Vec<Diagnostic>,
}

impl Visit for Forcer<'_> {
    fn structure_item(&mut self, item: &Rc<StructureItem>) {
        let next = self.generated.get(self.generated.partition_point(|range| range.end <= item.span.start as usize));
        if next.is_none_or(|range| range.start >= item.span.end as usize) {
            return;
        }
        self.errors.extend(self.checker.force_item(item.id).err());
        let scan = self.checker.scan_of(item.span);
        let parsed = scan.and_then(|scan| scan.parse_deferred_structure_item(item, &self.checker.node_ids).ok());
        match (parsed, self.checker.resolution.environments.get(&item.id)) {
            (Some(parsed), Some(environment)) if !holds_items(&parsed) => {
                self.items.push((parsed, environment.clone()))
            }
            _ => walk::structure_item(self, item),
        }
    }

    fn expression(&mut self, _: &Rc<Expression>) {}
}

fn holds_items(item: &StructureItem) -> bool {
    use StructureItemKind::*;
    matches!(item.kind, Module(_) | RecursiveModules(_) | Include(..) | Open(_))
}
