//! `maco pp` on merlin's copy of a buffer. It never fails: errors become nodes of the output.

use super::work::{self, Job};
use crate::diagnostic::Diagnostic;
use crate::emit::editor::{BrokenItems, PRELUDE, error_node, has_stand_ins, without_staging};
use rustc_hash::FxHashSet;

pub fn expand(job: &Job) -> Vec<u8> {
    let failure = match attempt(job, None) {
        Ok(text) => return text,
        Err(failure) => failure,
    };
    let scan = crate::syntax::scan(&job.input.file);
    let broken = BrokenItems::find(&scan, job.input.is_interface);
    if !broken.is_empty()
        && let Ok(text) = attempt(&job.with_text(broken.rest()), Some(&broken))
    {
        return broken.restore(&text);
    }
    [without_staging(&scan), error_node(&job.input.file, &failure)].concat()
}

/// Whether an error is about a name that one of the items which were set aside may define.
fn is_due_to(job: &Job, broken: &BrokenItems, error: &Diagnostic) -> bool {
    let mut places = [error.span].into_iter().chain(error.notes.iter().map(|(span, _)| *span));
    places.any(|span| {
        let Some(file) = job.sources.get(span.file) else { return false };
        let text = String::from_utf8_lossy(file.slice(span));
        // The place is a path, or a declaration such as `macro name : t`.
        let name = match text.split_once(':') {
            Some((head, _)) => head.split_whitespace().last(),
            None => text.rsplit('.').next(),
        };
        name.is_some_and(|name| broken.mention(name))
    })
}

/// The expansion, with a node for each error that merlin would miss.
fn attempt(job: &Job, set_aside: Option<&BrokenItems>) -> Result<Vec<u8>, Diagnostic> {
    let (text, mut errors) = work::expand_for_editor(job);
    let mut text = text?;
    if !job.input.is_interface && (set_aside.is_some() || !errors.is_empty() || has_stand_ins(&text)) {
        text.splice(0..0, PRELUDE.bytes());
    }
    errors.retain(|error| !set_aside.is_some_and(|broken| is_due_to(job, broken, error)));
    if errors.is_empty() {
        return Ok(text);
    }
    // An error that is still there after expansion is merlin's to report.
    let expansion = job.with_text(text.clone());
    let remaining = work::check(&expansion).diagnostics;
    let mut reported: FxHashSet<_> = remaining.iter().map(|error| identity(&expansion, error)).collect();
    errors.sort_by_key(|error| error.span);
    for error in errors.iter().filter(|error| reported.insert(identity(job, error))) {
        text.extend(error_node(&job.input.file, error));
    }
    Ok(text)
}

/// The line, column and message, which expansion leaves as they are.
fn identity(job: &Job, error: &Diagnostic) -> (Option<(u32, u32)>, String) {
    let place = job.sources.get(error.span.file).map(|file| {
        let position = file.position(error.span.start);
        (position.line, position.column)
    });
    (place, error.message.clone())
}
