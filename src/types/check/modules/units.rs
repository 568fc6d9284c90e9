//! Reading and checking the files of compilation units.

use super::expressions::Position;
use super::*;
use crate::syntax::source::{FileId, SourceFile};
use crate::syntax::{Laziness, Staging, TokenKind};
use crate::types::check::Mode;
use crate::types::finder::{Origin, ReadError, UnitId};

/// A `.ml` file. Its postponed items are checked by `Checker::force_item`.
#[derive(Debug)]
pub struct CheckedUnit {
    pub file: Rc<SourceFile>,
    pub scan: Rc<Scan>,
    pub structure: ast::Structure,
    pub initial_environment: Environment,
    pub final_environment: Environment,
    pub signature: Signature,
}

/// A `.mli` file. Its postponed items are checked by `Checker::force_signature_item`.
#[derive(Debug)]
pub struct CheckedInterface {
    pub file: Rc<SourceFile>,
    pub items: ast::Signature,
    pub initial_environment: Environment,
    pub final_environment: Environment,
    pub signature: Signature,
}

/// None for a file that does not exist.
type Loaded<T> = CheckResult<Option<Rc<T>>>;

#[derive(Default)]
pub(super) struct Units {
    pub root: Option<UnitId>,
    pub imports: imports::Imports,
    scans: FxHashMap<FileId, (Rc<Scan>, UnitId)>,
    environments: FxHashMap<UnitId, Environment>,
    implementations: FxHashMap<UnitId, Loaded<CheckedUnit>>,
    interfaces: FxHashMap<UnitId, Loaded<CheckedInterface>>,
    /// The units whose implementations have been compared with their interfaces.
    compared: FxHashSet<UnitId>,
    /// The files that are being read, outermost first, with whether each is an interface.
    pub loading: Vec<(UnitId, bool)>,
}

impl Units {
    pub fn scans(&self) -> impl Iterator<Item = &(Rc<Scan>, UnitId)> {
        self.scans.values()
    }
}

pub(super) fn unreadable(ReadError(message): ReadError) -> Diagnostic {
    Diagnostic::error(Span::NONE, message)
}

/// The names after `module`.
fn defined_modules(scan: &Scan) -> FxHashSet<&[u8]> {
    let named = scan.tokens().windows(2).filter(|pair| matches!(pair[0].kind, TokenKind::Module | TokenKind::Rec));
    named.map(|pair| &scan.file().text[pair[1].range()]).collect()
}

impl Checker {
    /// Names the unit that the command is about. Only its files are checked as `mode` says.
    pub fn set_root(&mut self, unit: UnitId) {
        self.modules.units.root = Some(unit);
    }

    pub fn is_root(&self, unit: UnitId) -> bool {
        self.modules.units.root == Some(unit)
    }

    pub fn scan_of(&self, span: Span) -> Option<Rc<Scan>> {
        Some(self.modules.units.scans.get(&span.file)?.0.clone())
    }

    pub fn source_of(&self, span: Span) -> Option<Rc<SourceFile>> {
        Some(self.modules.units.scans.get(&span.file)?.0.file().clone())
    }

    pub fn unit_of_span(&self, span: Span) -> Option<UnitId> {
        Some(self.modules.units.scans.get(&span.file)?.1)
    }

    /// The tokens of one of a unit's files, once it is decided whether `$` is a splice there.
    pub fn scan(&mut self, file: &Rc<SourceFile>, unit: UnitId) -> Rc<Scan> {
        if let Some((scan, _)) = self.modules.units.scans.get(&file.id) {
            return scan.clone();
        }
        let scan = Rc::new(crate::syntax::scan(file));
        self.modules.units.scans.insert(file.id, (scan.clone(), unit));
        if scan.staging() == Staging::Ambiguous {
            scan.set_staged(false);
            let is_plain = self.isolated(|checker| checker.may_import_operator(&scan, unit));
            scan.set_staged(!is_plain);
        }
        if self.is_root(unit) {
            self.diagnostics.extend(crate::syntax::misplaced_derives(&scan));
        }
        scan
    }

    /// Whether a module that the file opens may define one of the operators that look like staging.
    fn may_import_operator(&mut self, scan: &Scan, unit: UnitId) -> bool {
        let mut env = self.unit_environment(unit);
        let (opened, own) = (scan.opened_modules(), defined_modules(scan));
        let is_own = |name: &ast::LongName| own.contains(name.head().as_bytes());
        // One of the file's own modules may be an alias of any other that the file names.
        let named = if opened.iter().any(is_own) { scan.module_heads() } else { Vec::new() };
        let mut is_unknown = env.has_unknown_names();
        let candidates = named.into_iter().map(ast::LongName::Simple).map(|name| (name, false));
        for (name, is_opened) in candidates.chain(opened.iter().map(|name| (name.clone(), !is_own(name)))) {
            match self.resolve_name(&env, Namespace::Module, &name) {
                Some(path) => env.open(path, 0),
                None => is_unknown |= is_opened,
            }
        }
        let operators = scan.ambiguous_operators().iter().cloned().map(ast::LongName::Simple);
        is_unknown || operators.into_iter().any(|name| self.resolve_name(&env, Namespace::Value, &name).is_some())
    }

    /// The scope before a unit's first line.
    pub fn unit_environment(&mut self, unit: UnitId) -> Environment {
        if let Some(env) = self.modules.units.environments.get(&unit) {
            return env.clone();
        }
        let prelude = self.finder().prelude(unit);
        let mut env = self.initial_environment(Some(unit));
        // Programs know this type only as `Maco.Box.t`.
        if self.finder().unit(unit).origin == Origin::Embedded
            && let Some(declaration) = self.find_type(&env, &predefined::BOX.into())
        {
            self.add_type(&mut env, predefined::BOX, declaration);
        }
        if let Some(standard) = self.finder().standard("Stdlib").filter(|_| prelude.opens_stdlib) {
            env.open_beneath_units(self.unit_ident(standard.id).into());
        }
        for name in &prelude.opens {
            match self.resolve_name(&env, Namespace::Module, name) {
                Some(path) => env.open(path, 0),
                None if self.strictness_of(unit) == Strictness::Everything => {
                    self.report_error(Diagnostic::error(
                        Span::NONE,
                        format!("Unbound module {name}, which -open names"),
                    ));
                }
                None => env.allow_unknown_names(),
            }
        }
        self.modules.units.environments.insert(unit, env.clone());
        env
    }

    fn strictness_of(&self, unit: UnitId) -> Strictness {
        match (self.modules.units.root == Some(unit), self.mode) {
            (true, Mode::Eager) => Strictness::Everything,
            (true, Mode::Lazy) => Strictness::Staged,
            _ if self.finder().unit(unit).origin == Origin::Project => Strictness::OnDemand,
            _ => Strictness::Trusted,
        }
    }

    /// Works on one of a unit's files, apart from whatever is being checked.
    fn in_file<T>(&mut self, unit: UnitId, scan: &Rc<Scan>, work: impl FnOnce(&mut Checker) -> T) -> T {
        let prelude = self.finder().prelude(unit);
        let context = Context {
            strictness: self.strictness_of(unit),
            scan: Some(scan.clone()),
            is_local: false,
            recursive_types: prelude.recursive_types,
            no_labels: prelude.no_labels,
        };
        self.isolated(|checker| {
            checker.levels = Levels::default();
            checker.in_context(context, 0, work)
        })
    }

    fn load<T>(
        &mut self,
        (unit, is_interface): (UnitId, bool),
        file: Result<Option<Rc<SourceFile>>, ReadError>,
        check: impl FnOnce(&mut Checker, Rc<Scan>, Laziness, Environment) -> CheckResult<T>,
    ) -> Loaded<T> {
        let Some(file) = file.map_err(unreadable)? else { return Ok(None) };
        let laziness = match self.strictness_of(unit) {
            Strictness::Everything => Laziness::Eager,
            Strictness::Staged => Laziness::Values,
            _ if self.finder().unit(unit).origin == Origin::Embedded => Laziness::ValuesAndQuotes,
            Strictness::OnDemand | Strictness::Trusted => Laziness::ValuesAndMacros,
        };
        self.modules.units.loading.push((unit, is_interface));
        let scan = self.scan(&file, unit);
        let checked = self.in_file(unit, &scan, |checker| {
            let env = checker.unit_environment(unit);
            check(checker, scan.clone(), laziness, env)
        });
        self.modules.units.loading.pop();
        Ok(Some(Rc::new(checked?)))
    }

    /// A unit's `.mli`. Errors in its items go to `diagnostics`.
    pub fn interface(&mut self, unit: UnitId) -> Loaded<CheckedInterface> {
        if let Some(loaded) = self.modules.units.interfaces.get(&unit) {
            return loaded.clone();
        }
        self.refuse_cycle((unit, true))?;
        let loaded =
            self.load((unit, true), self.finder().interface(unit), |checker, scan, laziness, initial_environment| {
                let items = scan.parse_signature(&checker.node_ids, laziness)?;
                let (signature, final_environment) = checker.check_signature(&initial_environment, &items)?;
                Ok(CheckedInterface {
                    file: scan.file().clone(),
                    items,
                    initial_environment,
                    final_environment,
                    signature,
                })
            });
        self.modules.units.interfaces.insert(unit, loaded.clone());
        loaded
    }

    /// A unit's `.ml`, as far as is needed to know what it exports.
    pub fn outline_implementation(&mut self, unit: UnitId) -> Loaded<CheckedUnit> {
        if let Some(loaded) = self.modules.units.implementations.get(&unit) {
            return loaded.clone();
        }
        self.refuse_cycle((unit, false))?;
        let loaded = self.load(
            (unit, false),
            self.finder().implementation(unit),
            |checker, scan, laziness, initial_environment| {
                let structure = scan.parse_structure(&checker.node_ids, laziness)?;
                let (signature, final_environment) =
                    checker.check_structure(&initial_environment, &structure, &Position::default())?;
                Ok(CheckedUnit {
                    file: scan.file().clone(),
                    scan,
                    structure,
                    initial_environment,
                    final_environment,
                    signature,
                })
            },
        );
        self.modules.units.implementations.insert(unit, loaded.clone());
        loaded
    }

    /// A unit's `.ml`, with its staged items checked. Errors in its items go to `diagnostics`.
    pub fn implementation(&mut self, unit: UnitId) -> Loaded<CheckedUnit> {
        let Some(checked) = self.outline_implementation(unit)? else { return Ok(None) };
        if self.modules.units.compared.insert(unit) {
            self.in_file(unit, &checked.scan, |checker| {
                // The embedded library has no top-level splice, so each of its items can wait until it is used.
                if checker.finder().unit(unit).origin != Origin::Embedded {
                    checker.check_required_items(checked.file.id);
                }
                if checker.modules.context.strictness != Strictness::Trusted {
                    let whole = Span::new(checked.file.id, 0, checked.file.text.len());
                    // The error is reported or withheld as that of an item is.
                    let _ = checker.recovering(whole, |checker| checker.match_interface(unit, &checked));
                }
            });
        }
        Ok(Some(checked))
    }

    fn match_interface(&mut self, unit: UnitId, checked: &CheckedUnit) -> CheckResult<()> {
        let Some(interface) = self.interface(unit)? else { return Ok(()) };
        let [actual, expected] =
            [&checked.signature, &interface.signature].map(|each| ModuleType::Signature(each.clone()));
        self.check_inclusion(&checked.initial_environment, &actual, &expected).map_err(|failure| {
            let span = Some(failure.definition()).filter(|span| span.file == checked.file.id);
            let headline = format!(
                "The implementation {} does not match the interface {}:",
                checked.file.path, interface.file.path
            );
            failure.at(span.unwrap_or(Span::new(checked.file.id, 0, 0)), &headline)
        })
    }

    /// Checks a unit as the compiler does: its `.mli`, its `.ml`, and one against the other. The errors go to
    /// `diagnostics`.
    pub fn check_unit(&mut self, unit: UnitId) {
        if let Err(error) = self.check_both_files(unit) {
            self.report_error(error);
        }
    }

    /// What one of a unit's files exports, as `ocamlc -i` prints it.
    pub fn file_signature_text(&mut self, unit: UnitId, is_interface: bool) -> CheckResult<String> {
        let signature = match is_interface {
            true => self.interface(unit)?.map(|checked| checked.signature.clone()),
            false => self.outline_implementation(unit)?.map(|checked| checked.signature.clone()),
        };
        let Some(signature) = signature.filter(|_| !self.has_errors()) else { return Ok(String::new()) };
        let (env, items) = (self.unit_environment(unit), self.signature_items(&signature));
        self.interface_text(&env, &items)
    }

    fn check_both_files(&mut self, unit: UnitId) -> CheckResult<()> {
        let interface = self.interface(unit)?;
        let Some(checked) = self.implementation(unit)? else { return Ok(()) };
        let is_whole = self.strictness_of(unit) == Strictness::Everything && !self.has_errors();
        if interface.is_some() || !is_whole || checked.final_environment.has_unknown_names() {
            return Ok(());
        }
        let exported = ModuleType::Signature(checked.signature.clone());
        self.find_weak_value(&checked.initial_environment, &exported).map_or(Ok(()), Err)
    }
}
