//! `maco pp` on merlin's copy of a buffer. It never fails: errors become nodes of the output.

use super::work::{self, Job};
use crate::diagnostic::Diagnostic;
use crate::emit::editor::{BrokenItems, error_node, without_staging};
use rustc_hash::FxHashSet;

pub fn expand(job: &Job) -> Vec<u8> {
    let failure = match attempt(job, |_| true) {
        Ok(text) => return text,
        Err(failure) => failure,
    };
    let scan = crate::syntax::scan(&job.input.file);
    let broken = BrokenItems::find(&scan, job.input.is_interface);
    if !broken.is_empty() {
        let rest = job.with_text(broken.rest());
        let is_independent = |error: &Diagnostic| {
            let blamed = String::from_utf8_lossy(rest.input.file.slice(error.span));
            !broken.mention(blamed.rsplit('.').next().unwrap_or_default())
        };
        if let Ok(text) = attempt(&rest, is_independent) {
            return broken.restore(&text);
        }
    }
    [without_staging(&scan), error_node(&job.input.file, &failure)].concat()
}

/// The expansion, with a node for each wanted error that merlin would miss.
fn attempt(job: &Job, is_wanted: impl Fn(&Diagnostic) -> bool) -> Result<Vec<u8>, Diagnostic> {
    let (text, mut errors) = work::expand_for_editor(job);
    let mut text = text?;
    errors.retain(is_wanted);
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
