//! From a checked and evaluated file to OCaml text.
//!
//! `stitch` walks the source and notes `edits`. `naming` and `spelling` make code mean the same where it lands, with
//! the help of `closures` and `aliases`; `repair` adds the coercions that hidden equations need; `print` lays it out.

mod aliases;
mod closures;
mod crossing;
pub mod editor;
mod edits;
mod naming;
mod need;
pub mod print;
mod repair;
mod sharing;
mod site;
mod spelling;
mod stand_ins;
mod stitch;
mod suspension;
mod written;

pub use need::needs_expansion;

use crate::diagnostic::Diagnostic;
use crate::eval::instance::{Entity, Program};
use crate::syntax::Scan;
use crate::syntax::ast::{LongName, Name, Span};
use crate::syntax::source::{SourceFile, Sources};
use crate::types::finder::UnitId;
use crate::types::{Ident, Namespace, Type};
use edits::{Edits, program_span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Readable,
    /// For the compiler: with line directives.
    WithDirectives,
    /// Like `WithDirectives`, but what fails is left out, so that an editor has the rest of the file.
    ForEditor,
    /// Only the code of the splices on one line.
    AtLine(u32),
}

impl Style {
    fn has_directives(self) -> bool {
        matches!(self, Style::WithDirectives | Style::ForEditor)
    }
}

/// One file to expand.
#[derive(Clone)]
pub struct Request {
    pub unit: UnitId,
    pub is_interface: bool,
    pub style: Style,
    pub sources: Sources,
    /// The other files that have been expanded in order to check this one's output.
    expanded: repair::Expanded,
}

impl Request {
    pub fn new(unit: UnitId, is_interface: bool, style: Style, sources: Sources) -> Request {
        Request { unit, is_interface, style, sources, expanded: Default::default() }
    }
}

/// A source that is being edited: the file itself, or a template's body at one application.
struct Text {
    scan: Rc<Scan>,
    edits: Edits,
    /// Where the item that is being walked starts.
    position: u32,
    copy: Option<Rc<stitch::Copy>>,
    /// The carriers whose closures have been written.
    closed: FxHashSet<Ident>,
    aliases: FxHashMap<(aliases::Anchor, Namespace, Name), Name>,
}

impl Text {
    fn new(scan: Rc<Scan>, copy: Option<Rc<stitch::Copy>>) -> Text {
        Text {
            scan,
            edits: Edits::default(),
            position: 0,
            copy,
            closed: Default::default(),
            aliases: Default::default(),
        }
    }
}

struct Emitter<'a> {
    program: &'a mut Program,
    unit: UnitId,
    style: Style,
    /// The file, then each template that is being copied into the one before.
    texts: Vec<Text>,
    errors: Vec<Diagnostic>,
    /// The code of the splices that `Style::AtLine` asks for.
    shown: Vec<String>,
    usage: stitch::Usage,
    crossings: crossing::Crossings,
    /// Some generated code may rely on an equation that does not hold where it stands.
    needs_repair: bool,
    sharing: sharing::Sharing,
    /// Where a macro's own type has been written `Obj.t`: the start of the item, and the error if no coercion helps.
    erased_types: Vec<(u32, Diagnostic)>,
    closures: FxHashMap<Entity, Rc<closures::Closure>>,
    uses: FxHashMap<Entity, Rc<closures::Uses>>,
    /// Whether each unit has ordinary functions that build code.
    generators: FxHashMap<UnitId, bool>,
    unit_names: FxHashMap<UnitId, Vec<LongName>>,
    /// The spellings to try for each path, by the way that it was written.
    candidates: FxHashMap<crate::types::Path, Rc<[LongName]>>,
    name_counts: FxHashMap<Name, u32>,
    /// The identifiers of the texts, once a fresh name has been needed.
    identifiers: FxHashMap<crate::syntax::source::FileId, FxHashSet<Name>>,
    type_variables: FxHashMap<Type, Name>,
}

impl<'a> Emitter<'a> {
    fn new(program: &'a mut Program, unit: UnitId, style: Style, scan: &Rc<Scan>) -> Emitter<'a> {
        Emitter {
            program,
            unit,
            style,
            texts: vec![Text::new(scan.clone(), None)],
            errors: Vec::new(),
            shown: Vec::new(),
            usage: Default::default(),
            crossings: Default::default(),
            needs_repair: false,
            sharing: Default::default(),
            erased_types: Vec::new(),
            closures: Default::default(),
            uses: Default::default(),
            generators: Default::default(),
            unit_names: Default::default(),
            candidates: Default::default(),
            name_counts: Default::default(),
            identifiers: Default::default(),
            type_variables: Default::default(),
        }
    }
}

/// The first error that only placing the code of a unit's splices shows, such as a variable outside its scope.
pub fn check_expansions(program: &mut Program, unit: UnitId, sources: &Sources) -> Result<(), Diagnostic> {
    let Some(scan) = program.implementation_scan(unit).filter(|_| !program.expansions.is_empty()) else {
        return Ok(());
    };
    let mut emitter = Emitter::new(program, unit, Style::Readable, &scan);
    stitch::implementation(&mut emitter)?;
    let is_in_doubt = !emitter.sharing.risks.is_empty() || !emitter.erased_types.is_empty();
    emitter.errors.into_iter().next().map_or(Ok(()), Err)?;
    if is_in_doubt {
        expand_text(program, &Request::new(unit, false, Style::Readable, sources.clone()), &scan)?;
    }
    Ok(())
}

/// A file that needs no expansion, as the compiler is to read it.
pub fn unchanged(file: &SourceFile, style: Style) -> Vec<u8> {
    match style {
        Style::Readable => file.text.to_vec(),
        Style::AtLine(_) => Vec::new(),
        _ if file.feeds_ppx.get() && program_span(file).start == 0 => file.text.to_vec(),
        _ => Edits::default().render(file, program_span(file), true).text,
    }
}

/// Checks what is needed of a file, evaluates its splices, and gives the OCaml that it stands for.
pub fn expand(program: &mut Program, request: &Request) -> Result<Vec<u8>, Diagnostic> {
    let (unit, finder) = (request.unit, program.checker.finder());
    let file = if request.is_interface { finder.interface(unit) } else { finder.implementation(unit) };
    let Some(file) = file.map_err(|error| Diagnostic::error(Span::NONE, error.0))? else { return Ok(Vec::new()) };
    crate::syntax::check_encoding(&file)?;
    need::refuse_closure_names(program, unit, &file)?;
    if !needs_expansion(program, unit, &file, request.is_interface) {
        return Ok(unchanged(&file, request.style));
    }
    let scan = program.checker.scan(&file, unit);
    match expand_text(program, request, &scan) {
        Err(_) if need::has_no_macros(program, &scan) => {
            program.checker.diagnostics.clear();
            Ok(unchanged(&file, request.style))
        }
        outcome => outcome,
    }
}

fn expand_text(program: &mut Program, request: &Request, scan: &Rc<Scan>) -> Result<Vec<u8>, Diagnostic> {
    let (unit, style, file) = (request.unit, request.style, scan.file());
    let mut emitter = Emitter::new(program, unit, style, scan);
    if request.is_interface { stitch::interface(&mut emitter) } else { stitch::implementation(&mut emitter) }?;
    let Emitter { program, texts, mut errors, shown, needs_repair, sharing, erased_types, .. } = emitter;
    if style != Style::ForEditor {
        program.check_errors()?;
        errors.first().map_or(Ok(()), |error| Err(error.clone()))?;
    }
    if let Style::AtLine(line) = style {
        let missing = || Diagnostic::error(Span::NONE, format!("Line {line} of {} has no splice", file.path));
        return if shown.is_empty() { Err(missing()) } else { Ok((shown.join("\n\n") + "\n").into_bytes()) };
    }
    let mut rendered = texts[0].edits.render(file, program_span(file), style.has_directives());
    errors.extend(sharing::check(program, request, scan, &sharing.risks).err());
    if needs_repair
        && !request.is_interface
        && let Some(unmended) = repair::add_coercions(program, request, file, &mut rendered)
    {
        errors.extend(erased_types.into_iter().rfind(|(item, _)| *item <= unmended).map(|(_, error)| error));
    }
    if style != Style::ForEditor {
        errors.first().map_or(Ok(()), |error| Err(error.clone()))?;
    }
    if style == Style::ForEditor {
        program.checker.diagnostics.append(&mut errors);
    }
    Ok(rendered.text)
}
