//! The types of literals.

use super::*;

impl Checker {
    /// A literal with a ppx's suffix has an unknown type.
    pub fn constant_type(&mut self, span: Span, constant: &Constant) -> CheckResult<Type> {
        let ident = match constant {
            Constant::Integer(digits, suffix) => {
                let (ident, bits) = match suffix {
                    None => (predefined::INT, 63),
                    Some('l') => (predefined::INT32, 32),
                    Some('L') => (predefined::INT64, 64),
                    Some('n') => (predefined::NATIVEINT, 64),
                    Some(_) => return Ok(self.unknown_type()),
                };
                if !fits(digits, bits) {
                    let name = self.store.name(ident);
                    let message = format!("Integer literal exceeds the range of representable integers of type {name}");
                    return Err(Diagnostic::error(span, message));
                }
                ident
            }
            Constant::Float(_, None) => predefined::FLOAT,
            Constant::Float(_, Some(_)) => return Ok(self.unknown_type()),
            Constant::Character(_) => predefined::CHAR,
            Constant::String(..) => predefined::STRING,
        };
        Ok(self.new_constructor(ident, &[]))
    }
}

/// A decimal literal may reach the magnitude of the least integer. In another base it may use the sign bit.
fn fits(literal: &str, bits: u32) -> bool {
    let digits = literal.trim_start_matches(['-', '+']).replace('_', "").to_ascii_lowercase();
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0o", rest)) => (8, rest),
        Some(("0b", rest)) => (2, rest),
        _ => (10, digits.as_str()),
    };
    let greatest = if radix == 10 { 1 << (bits - 1) } else { (1 << bits) - 1 };
    u128::from_str_radix(digits, radix).is_ok_and(|magnitude| magnitude <= greatest)
}

#[cfg(test)]
mod tests {
    use super::fits;

    #[test]
    fn integers_fit_up_to_their_width() {
        assert!(fits("-4611686018427387904", 63) && fits("0x7fff_ffff_ffff_ffff", 63) && fits("0XFFFFFFFF", 32));
        assert!(!fits("4611686018427387905", 63) && !fits("0x1_0000_0000", 32) && !fits(&"9".repeat(50), 64));
    }
}
