//! A value may be used only at the level at which it was bound. Each error says what to write instead.

use super::*;
use crate::types::resolution::{Resolved, ValueUse};

/// How far into a type the search for a lifting function goes.
const LIFT_DEPTH: u32 = 4;

fn level_text(phase: Phase) -> String {
    match phase {
        0 => "level 0 (run time)".into(),
        -1 => "level -1 (compile time)".into(),
        ..-1 => format!("level {phase} (the compile time of compile-time code)"),
        1.. => format!("level {phase} (code that is built at run time)"),
    }
}

/// A name as an expression spells it.
fn spelled(name: &LongName) -> String {
    let last = name.last();
    match name {
        _ if last.starts_with(|first: char| first.is_alphabetic() || first == '_') => name.to_string(),
        LongName::Dot(prefix, _) => format!("{prefix}.( {last} )"),
        _ => format!("( {last} )"),
    }
}

impl Checker {
    /// Checks the level of a variable. Gives its type if it has dependencies, which are then taken from the scope.
    pub fn note_value_use(
        &mut self,
        env: &Environment,
        node: &Rc<Expression>,
        name: &Reference,
        found: &FoundValue,
    ) -> CheckResult<Option<Type>> {
        self.check_value_phase(env, name, found)?;
        let scheme = self.value_type(&found.declaration);
        if self.dependencies_of(env, scheme).is_none() {
            return Ok(None);
        }
        self.supply(env, node, name, found, &[]).map(Some)
    }

    pub fn check_value_phase(&mut self, env: &Environment, name: &Reference, found: &FoundValue) -> CheckResult<()> {
        let Some(bound) = found.phase else { return Ok(()) };
        if self.is_outside_box(&found.path) {
            return Err(self.open_box_error(env, name, found, bound));
        }
        if bound != self.phase {
            self.insist_on_error();
            return Err(self.level_error(env, name, found, bound));
        }
        if self.is_code_variable(&found.path) {
            self.resolution
                .references
                .insert(name.id, Resolved::Value { path: found.path.clone(), kind: ValueUse::Code });
        }
        Ok(())
    }

    /// Finds a class for `new` or `inherit`. It has a level, as a value has.
    pub fn class_in_phase(
        &mut self,
        env: &Environment,
        name: &Reference,
    ) -> CheckResult<Option<Found<crate::types::ClassDeclaration>>> {
        let Some((found, bound)) = self.lookup_class(env, &name.path, name.span)? else { return Ok(None) };
        let written = &name.path;
        let error = if self.is_outside_box(&found.path) {
            Diagnostic::error(
                name.span,
                format!("A box must be closed, but the class {written} is bound outside this one"),
            )
            .hint("Pass the object to the box as an argument, or use a quote << ... >>.")
        } else if bound == self.phase {
            return Ok(Some(found));
        } else {
            self.insist_on_error();
            let (from, to) = (level_text(bound), level_text(self.phase));
            let message = format!("The class {written} is bound at {from}, but is used here at {to}");
            Diagnostic::error(name.span, message).hint(if bound < self.phase {
                "To have it when the program runs, define it and name it without ~."
            } else if self.store.is_unit(found.path.head()) {
                "To make an object at compile time, name the module of the class with ~. To make one at run time, use a quote."
            } else {
                "To make an object at compile time, define the class in a `module ~M`. To make one at run time, use a quote."
            })
        };
        let site = found.declaration.site.span;
        Err(if site.is_none() { error } else { error.note(site, format!("{written} is defined here")) })
    }

    pub(super) fn is_code_variable(&self, path: &Path) -> bool {
        path.as_ident().is_some_and(|ident| self.staging.code_variables.contains(&ident))
    }

    fn is_outside_box(&self, path: &Path) -> bool {
        let scope = self.staging.quotes.iter().rev().find_map(|quote| match quote {
            OpenQuote::Box(scope) => Some(scope),
            _ => None,
        });
        scope.is_some_and(|scope| scope.is_bound(path.head()) || self.store.is_unit(path.head()))
    }

    fn with_binder(error: Diagnostic, name: &Reference, found: &FoundValue, bound: Phase) -> Diagnostic {
        let site = found.declaration.site.span;
        if site.is_none() || found.shift != 0 {
            return error;
        }
        error.note(site, format!("{} is bound here, at level {bound}", spelled(&name.path)))
    }

    fn open_box_error(&mut self, env: &Environment, name: &Reference, found: &FoundValue, bound: Phase) -> Diagnostic {
        let written = spelled(&name.path);
        let message = format!("A box must be closed, but {written} is bound outside this one");
        let ty = self.value_type(&found.declaration);
        let head = self.expand_head(env, ty);
        let is_at_hand = bound == self.phase - 1;
        let hint = match self.lifting_function(env, ty, predefined::BOX) {
            _ if is_at_hand && self.store.arguments_of(head, predefined::BOX).is_some() => {
                format!("To splice it, write ${written}.")
            }
            Some(lift) if is_at_hand => format!("To copy its value into the box, write $({lift} {written})."),
            _ => format!(
                "A box names only its own variables and the standard library. Make it a function of {}, or use a quote << ... >>.",
                name.path.last()
            ),
        };
        Self::with_binder(Diagnostic::error(name.span, message), name, found, bound).hint(hint)
    }

    fn level_error(&mut self, env: &Environment, name: &Reference, found: &FoundValue, bound: Phase) -> Diagnostic {
        let noun = match found.declaration.stage {
            Stage::Macro => "macro",
            Stage::Static => "static value",
            Stage::RunTime => "value",
        };
        let message = format!(
            "The {noun} {} is bound at {}, but is used here at {}",
            spelled(&name.path),
            level_text(bound),
            level_text(self.phase)
        );
        let hint = if bound < self.phase {
            self.hint_for_late_use(env, name, found)
        } else {
            self.hint_for_early_use(env, name, found)
        };
        Self::with_binder(Diagnostic::error(name.span, message), name, found, bound).hint(hint)
    }

    /// The value is gone by the time this use would run.
    fn hint_for_late_use(&mut self, env: &Environment, name: &Reference, found: &FoundValue) -> String {
        let written = spelled(&name.path);
        if found.shift < 0 && found.declaration.stage != Stage::RunTime && self.phase < 0 {
            return format!(
                "It is already for compile time. Name its module without ~: {}.",
                written.trim_start_matches('~')
            );
        }
        let ty = self.value_type(&found.declaration);
        let (arity, result) = self.final_result(env, ty);
        let call = if arity == 0 { written.clone() } else { format!("({written} ...)") };
        let splice = if matches!(self.staging.quotes.last(), Some(OpenQuote::Box(_))) {
            predefined::BOX
        } else {
            predefined::EXPR
        };
        if self.store.arguments_of(result, splice).is_some()
            || (found.declaration.stage == Stage::Macro && self.store.is_variable(result))
        {
            return match arity {
                0 => format!("It is code. To insert it here, splice it: ${call}."),
                _ => format!("It makes code. To insert that here, call it in a splice: ${call}."),
            };
        }
        if self.store.arguments_of(result, predefined::BOX).is_some() {
            return format!("To insert the code of its box here, write $(Maco.Box.to_expr {call}).");
        }
        let lift = self.lifting_function(env, result, splice);
        let by_value = lift.map(|lift| {
            format!(
                "To copy its {} into the code, write $({lift} {call}).",
                if arity == 0 { "value" } else { "result" }
            )
        });
        let otherwise = if found.shift < 0 {
            "To use the module when the program runs, name it without ~."
        } else if self.store.is_variable(result) && arity == 0 {
            return format!(
                "If it is code, write ${written}. If it is a plain value, lift it, as in $(Expr.of_int {written})."
            );
        } else if found.declaration.stage != Stage::RunTime {
            "To have it when the program runs, define it with `let`."
        } else if by_value.is_none() {
            "A value of this type cannot be copied into code. Pass it as code and splice it, or define it inside the quote."
        } else {
            ""
        };
        format!("{} {otherwise}", by_value.unwrap_or_default()).trim().into()
    }

    /// The value does not exist yet when this use would run.
    fn hint_for_early_use(&mut self, env: &Environment, name: &Reference, found: &FoundValue) -> String {
        let written = spelled(&name.path);
        let module = match &found.path {
            Path::Dot(module, _) => Some(self.normalize_module_path(env, module).head()),
            _ => None,
        };
        if found.declaration.stage != Stage::RunTime && self.phase < -1 {
            return format!(
                "This code already runs at compile time, so it needs no splice: leave out the $ around {written}, or put the splice inside a quote."
            );
        }
        if self.is_code_variable(&found.path) {
            return format!("It stands for code inside a quote. Write << {written} >>.");
        }
        if let Some(unit) = module.filter(|head| self.store.is_unit(*head)) {
            return match (&name.path, &found.path) {
                (LongName::Simple(_), Path::Dot(opened, _)) => {
                    let opened = if opened.as_ident().is_some() {
                        self.store.name(opened.head()).to_string()
                    } else {
                        self.store.path_text(opened)
                    };
                    format!(
                        "To run it at compile time, add `open ~{}`.",
                        opened.rsplit("__").next().unwrap_or_default()
                    )
                }
                _ if self.store.is_unit(found.path.head()) => {
                    format!("To run it at compile time, write ~{}.", written.trim_start_matches('~'))
                }
                _ => format!("To run it at compile time, reach it through ~{}.", self.store.name(unit)),
            };
        }
        let ty = self.value_type(&found.declaration);
        let define = match (module, self.final_result(env, ty)) {
            (Some(_), _) => "its module must be defined with `module ~`",
            (None, (0, _)) => "it must be defined with `static`",
            (None, _) => "it must be defined with `macro`",
        };
        if self.staging.early_arguments.iter().any(|argument| argument.contains(name.span)) {
            return format!(
                "The macro takes this argument at compile time, since its parameter is not code. Pass a constant. To pass {written}, {define}."
            );
        }
        format!(
            "Its value is not known yet. To pass it as code, quote it: << {written} >>. To compute with it now, {define}."
        )
    }

    /// How many parameters a function type has, and its expanded result.
    fn final_result(&mut self, env: &Environment, ty: Type) -> (usize, Type) {
        let arity = self.arrow_labels(env, ty).0.len();
        let mut result = self.expand_head(env, ty);
        for _ in 0..arity {
            if let TypeKind::Arrow(_, _, rest, _) = self.store.kind(result) {
                result = self.expand_head(env, *rest);
            }
        }
        (arity, result)
    }

    /// The text of a function from values of this type to `expr` or `box` code.
    pub(super) fn lifting_function(&mut self, env: &Environment, ty: Type, code: Ident) -> Option<String> {
        self.lifter(env, ty, if code == predefined::BOX { "Maco.Box" } else { "Expr" }, LIFT_DEPTH)
    }

    fn lifter(&mut self, env: &Environment, ty: Type, module: &str, depth: u32) -> Option<String> {
        use predefined::*;
        const LIFTED: [Ident; 13] =
            [UNIT, BOOL, CHAR, INT, INT32, INT64, NATIVEINT, FLOAT, STRING, BYTES, OPTION, LIST, ARRAY];
        let (name, parts) = match self.head_kind(env, ty) {
            TypeKind::Constructor(Path::Ident(ident), parts) if LIFTED.contains(&ident) => {
                (self.store.name(ident).to_string(), parts)
            }
            TypeKind::Tuple(parts) if parts.len() == 2 => ("pair".into(), parts),
            _ => return None,
        };
        parts.iter().try_fold(format!("{module}.of_{name}"), |text, part| {
            let part = self.lifter(env, *part, module, depth.checked_sub(1)?)?;
            Some(if part.contains(' ') { format!("{text} ({part})") } else { format!("{text} {part}") })
        })
    }
}
