//! Whether a file has anything to expand, told from tokens: most files have not, and must cost next to nothing.

use crate::diagnostic::Diagnostic;
use crate::eval::instance::Program;
use crate::syntax::ast::{Name, Span};
use crate::syntax::source::SourceFile;
use crate::syntax::{Scan, TokenKind};
use crate::types::finder::{Origin, UnitId};
use rustc_hash::FxHashSet;
use std::rc::Rc;

pub fn needs_expansion(program: &mut Program, unit: UnitId, file: &Rc<SourceFile>, is_interface: bool) -> bool {
    let scan = program.checker.scan(file, unit);
    if scan.is_staged() {
        return true;
    }
    let facts = scan.facts();
    let implementation = is_interface.then(|| program.implementation_scan(unit)).flatten();
    let may_use_macros = facts.extensions
        || scan.tokens().iter().any(|token| matches!(token.kind, TokenKind::Module | TokenKind::Include));
    facts.derives
        || implementation.is_some_and(|own| own.is_staged())
        || may_use_macros && opens_onto_macros(program, unit, &scan, &mut FxHashSet::from_iter([unit]))
}

/// Source may not name a path closure, even in an item that nothing checks: it would reach what a signature hides.
pub fn refuse_closure_names(program: &mut Program, unit: UnitId, file: &Rc<SourceFile>) -> Result<(), Diagnostic> {
    const PREFIX: &str = "Maco_";
    if memchr::memmem::find(&file.text, PREFIX.as_bytes()).is_none() {
        return Ok(());
    }
    let scan = program.checker.scan(file, unit);
    let imports = program.imports(unit, &scan).into_iter().map(|(import, _)| import);
    let scans: Vec<_> = imports
        .chain([unit])
        .filter_map(|each| program.implementation_scan(each))
        .filter(|each| each.is_staged())
        .collect();
    let is_defined = |name: &[u8]| {
        let defines = |own: &Scan, pair: &[crate::syntax::Token]| {
            pair[0].kind == TokenKind::Module && own.file().text[pair[1].range()] == *name
        };
        scans.iter().chain([&scan]).any(|own| own.tokens().windows(2).any(|pair| defines(own, pair)))
    };
    let mut seen = FxHashSet::default();
    for token in scan.tokens().iter().filter(|token| token.kind == TokenKind::Uppercase) {
        let name = &file.text[token.range()];
        if let Some(carrier) = str::from_utf8(name).ok().and_then(|name| name.strip_prefix(PREFIX))
            && seen.insert(carrier)
            && scans.iter().any(|own| own.mentions(carrier))
            && !is_defined(name)
        {
            let span = Span { file: file.id, start: token.start, end: token.end };
            return Err(Diagnostic::error(
                span,
                format!("{PREFIX}{carrier} is the path closure of {carrier}: only generated code may name it"),
            )
            .hint("To use what it holds, list that in the module's signature."));
        }
    }
    Ok(())
}

/// Whether a failure in a file is none of maco's business, since the file turned out to use no macro.
pub fn has_no_macros(program: &Program, scan: &Scan) -> bool {
    let resolution = &program.checker.resolution;

    !scan.is_staged()
        && !scan.facts().derives
        && resolution.staged_module_types.is_empty()
        && !resolution.calling_files.contains(&scan.file().id)
}

/// The first names of the paths in module expressions, module types and the names of extensions.
fn module_language_heads(scan: &Scan) -> Vec<Name> {
    use TokenKind::*;
    let (mut heads, mut in_modules, mut before) = (Vec::new(), false, EndOfFile);
    let mut outside = Vec::new();
    let tokens = scan.tokens();
    for (index, token) in tokens.iter().enumerate() {
        let kind_at = |offset| tokens.get(index + offset).map_or(EndOfFile, |token: &crate::syntax::Token| token.kind);
        if token.kind.closer().is_some() {
            outside.push(in_modules);
        } else if token.kind.is_closer() {
            in_modules = outside.pop().unwrap_or(false);
        }
        match token.kind {
            Module | Open | Include => in_modules = true,
            Type if matches!(before, Module | With | And) => {}
            Let | Type | Val | External | Exception | Class | In | DoubleSemicolon => in_modules = false,
            Uppercase if before != Dot => {
                let is_opened = kind_at(1) == Dot && kind_at(2).closer().is_some();
                if in_modules || is_opened || matches!(before, Percent | LeftExtension) {
                    heads.push(std::string::String::from_utf8_lossy(&scan.file().text[token.range()]).as_ref().into());
                }
            }
            _ => {}
        }
        before = token.kind;
    }
    heads
}

/// Whether the module language of a file leads to a staged file.
fn opens_onto_macros(program: &mut Program, unit: UnitId, scan: &Scan, seen: &mut FxHashSet<UnitId>) -> bool {
    let finder = program.checker.finder();
    let mut heads = module_language_heads(scan);
    heads.extend(finder.prelude(unit).opens.iter().map(|opened| opened.head().clone()));
    heads.sort();
    heads.dedup();
    let mut units: Vec<_> = heads.iter().filter_map(|head| finder.find(unit, head)).collect();
    while let Some(found) = units.pop() {
        if found.is_standard() || !seen.insert(found.id) {
            continue;
        }
        if let Some(members) = finder.aliases(found.id) {
            seen.remove(&found.id);
            units.extend(members.into_iter().filter(|member| scan.mentions(&member.name)));
            continue;
        }
        let file = finder.interface(found.id).ok().flatten().or_else(|| finder.implementation(found.id).ok().flatten());
        let Some(file) = file else { continue };
        let holds = |word: &str| memchr::memmem::find(&file.text, word.as_bytes()).is_some();
        let may_be_staged = ["macro", "static", "module ~"].into_iter().any(holds);
        // An installed library is followed only through its aliases, which stand in short files.
        let may_lead_on =
            (holds("module") || holds("include")) && (found.origin == Origin::Project || file.text.len() < 20_000);
        if may_be_staged || may_lead_on {
            let other = program.checker.scan(&file, found.id);
            if other.is_staged() || opens_onto_macros(program, found.id, &other, seen) {
                return true;
            }
        }
    }
    false
}
