//! The types of format strings.

use crate::diagnostic::Diagnostic;
use crate::syntax::ast::{ArgumentLabel, Expression};
use crate::types::format::{self, Slot};
use crate::types::*;

/// The six parameters of `format6`. The two that conversions extend are built from the last conversion backwards.
struct Parameters {
    arguments: Type,
    channel: Type,
    printed: Type,
    readers: Type,
    after_readers: Type,
    result: Type,
}

impl Checker {
    /// The path of `format6`, if that is the expected type.
    pub(super) fn expected_format(&mut self, env: &Environment, expected: Type) -> Option<Path> {
        let TypeKind::Constructor(path, arguments) = self.expected_head(env, expected) else { return None };
        if arguments.len() != 6 {
            return None;
        }
        let Path::Dot(module, name) = self.normalize_path_prefix(env, &path) else { return None };
        let unit = module.as_ident().filter(|ident| self.store.is_unit(*ident))?;
        (name == "format6" && self.store.name(unit) == "CamlinternalFormatBasics").then_some(path)
    }

    pub(super) fn check_format(
        &mut self,
        env: &Environment,
        literal: &Expression,
        text: &[u8],
        format6: &Path,
        expected: Type,
    ) -> CheckResult<Type> {
        let format = format::parse(text).map_err(|error| {
            Diagnostic::error(literal.span, format!("Invalid format {:?}: {error}", String::from_utf8_lossy(text)))
        })?;
        self.resolution.formats.insert(literal.id);
        let ty = self.format_type(format6, &format.slots, &mut Vec::new());
        self.conclude(env, literal.span, ty, expected)
    }

    /// The type of a format with these slots. The formats in `enclosing` take the same arguments in their turn, as
    /// one does for the format that its `%( ... %)` receives.
    fn format_type(&mut self, format6: &Path, slots: &[Slot], enclosing: &mut Vec<Parameters>) -> Type {
        let [channel, printed, after_readers, result] = [(); 4].map(|()| self.new_variable());
        let own = enclosing.len();
        enclosing.push(Parameters {
            arguments: result,
            channel,
            printed,
            readers: after_readers,
            after_readers,
            result,
        });
        for slot in slots.iter().rev() {
            let value = match slot {
                Slot::Value(ident) => self.new_constructor(*ident, &[]),
                Slot::Format(inner) => self.format_type(format6, inner, &mut Vec::new()),
                Slot::Substitution(inner) => self.format_type(format6, inner, enclosing),
                _ => self.new_variable(),
            };
            for parameters in enclosing.iter_mut() {
                self.add_slot(parameters, slot, value);
            }
        }
        let Parameters { arguments, channel, printed, readers, after_readers, result } = enclosing.remove(own);
        self.new_constructor(format6.clone(), &[arguments, channel, printed, readers, after_readers, result])
    }

    fn add_slot(&mut self, format: &mut Parameters, slot: &Slot, value: Type) {
        let mut arrow = |parameter, result| self.new_arrow(ArgumentLabel::Positional, parameter, result);
        if !matches!(slot, Slot::Printer | Slot::IgnoredReader) {
            format.arguments = arrow(value, format.arguments);
        }
        match slot {
            Slot::Printer | Slot::PrinterAndValue => {
                let rest = if *slot == Slot::Printer { format.printed } else { arrow(value, format.printed) };
                let printer = arrow(format.channel, rest);
                format.arguments = arrow(printer, format.arguments);
            }
            Slot::Reader | Slot::IgnoredReader => {
                let reader = arrow(format.channel, value);
                format.readers = arrow(reader, format.readers);
            }
            Slot::Value(_) | Slot::Format(_) | Slot::Substitution(_) => {}
        }
    }
}
