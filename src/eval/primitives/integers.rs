//! Boxed integers, and integers of every width as text.

use super::{Call, Conversion, Native, Outcome, integer};
use crate::eval::ir::Width;
use crate::eval::vm::Stop;
use crate::syntax::literal::parse_integer;

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "caml_format_int" => |call| format(call, call.integer(1), 63),
        "caml_int_of_string" => |call| integer(parse(call, 63, "int_of_string")?),
        "%bswap16" => |call| integer((call.integer(0) as u16).swap_bytes().into()),
        "caml_int32_of_string" => |call| parse_boxed(call, Width::Int32, "Int32.of_string"),
        "caml_int64_of_string" => |call| parse_boxed(call, Width::Int64, "Int64.of_string"),
        "caml_nativeint_of_string" => |call| parse_boxed(call, Width::Native, "Nativeint.of_string"),
        "%int32_of_int" => |call| call.new_boxed(Width::Int32, call.integer(0)),
        "%int64_of_int" => |call| call.new_boxed(Width::Int64, call.integer(0)),
        "%nativeint_of_int" => |call| call.new_boxed(Width::Native, call.integer(0)),
        "%int64_to_int32" | "%nativeint_to_int32" => |call| call.new_boxed(Width::Int32, call.boxed(0)?.1),
        "%int64_of_int32" | "%int64_of_nativeint" => |call| call.new_boxed(Width::Int64, call.boxed(0)?.1),
        "%nativeint_of_int32" | "%int64_to_nativeint" => |call| call.new_boxed(Width::Native, call.boxed(0)?.1),
        "caml_int32_of_float" => |call| call.new_boxed(Width::Int32, call.float(0)? as i64),
        "caml_int64_of_float" => |call| call.new_boxed(Width::Int64, call.float(0)? as i64),
        "caml_nativeint_of_float" => |call| call.new_boxed(Width::Native, call.float(0)? as i64),
        "caml_int32_bits_of_float" => |call| call.new_boxed(Width::Int32, (call.float(0)? as f32).to_bits().into()),
        "caml_int64_bits_of_float" => |call| call.new_boxed(Width::Int64, call.float(0)?.to_bits() as i64),
        "caml_int32_float_of_bits" => |call| call.new_float(f32::from_bits(call.boxed(0)?.1 as u32).into()),
        "caml_int64_float_of_bits" => |call| call.new_float(f64::from_bits(call.boxed(0)?.1 as u64)),
        "%bswap_int32" | "%bswap_int64" | "%bswap_native" => {
            |call| unary(call, |number, bits| number.swap_bytes() >> (64 - bits))
        }
        _ => return find_shared(name),
    })
}

/// The operations that take their width from their operand.
fn find_shared(name: &str) -> Option<Native> {
    let (kind, operation) = name.strip_prefix('%').or(name.strip_prefix("caml_"))?.split_once('_')?;
    if !matches!(kind, "int32" | "int64" | "nativeint") {
        return None;
    }
    Some(match operation {
        "neg" => |call| unary(call, |number, _| number.wrapping_neg()),
        "add" => |call| binary(call, i64::wrapping_add),
        "sub" => |call| binary(call, i64::wrapping_sub),
        "mul" => |call| binary(call, i64::wrapping_mul),
        "div" => |call| divide(call, i64::wrapping_div),
        "mod" => |call| divide(call, i64::wrapping_rem),
        "and" => |call| binary(call, |left, right| left & right),
        "or" => |call| binary(call, |left, right| left | right),
        "xor" => |call| binary(call, |left, right| left ^ right),
        "lsl" => |call| shift(call, |number, _, by| number << by),
        "asr" => |call| shift(call, |number, _, by| number >> by),
        "lsr" => |call| shift(call, |number, bits, by| (unsigned(number, bits) >> by) as i64),
        "to_int" => |call| integer(call.boxed(0)?.1),
        "to_float" => |call| call.new_float(call.boxed(0)?.1 as f64),
        "format" => |call| call.boxed(1).and_then(|(width, number)| format(call, number, bits(width))),
        _ => return None,
    })
}

fn bits(width: Width) -> u32 {
    if width == Width::Int32 { 32 } else { 64 }
}

fn unsigned(number: i64, bits: u32) -> u64 {
    number as u64 & u64::MAX >> (64 - bits)
}

fn unary(call: &mut Call, operation: impl FnOnce(i64, u32) -> i64) -> Outcome {
    let (width, number) = call.boxed(0)?;
    call.new_boxed(width, operation(number, bits(width)))
}

fn binary(call: &mut Call, operation: impl FnOnce(i64, i64) -> i64) -> Outcome {
    let right = call.boxed(1)?.1;
    unary(call, |left, _| operation(left, right))
}

fn divide(call: &mut Call, operation: fn(i64, i64) -> i64) -> Outcome {
    match call.boxed(1)? {
        (_, 0) => Err(Stop::Raise(call.machine.exception("Division_by_zero"))),
        _ => binary(call, operation),
    }
}

fn shift(call: &mut Call, operation: fn(i64, u32, u32) -> i64) -> Outcome {
    let by = call.integer(1) as u32;
    unary(call, |number, bits| operation(number, bits, by % bits))
}

fn parse(call: &mut Call, bits: u32, name: &str) -> Result<i64, Stop> {
    call.machine.charge(call.bytes(0)?.len() as u64);
    parse_integer(call.bytes(0)?, bits).ok_or_else(|| call.machine.failure(name))
}

fn parse_boxed(call: &mut Call, width: Width, name: &str) -> Outcome {
    let number = parse(call, bits(width), name)?;
    call.new_boxed(width, number)
}

fn format(call: &mut Call, number: i64, bits: u32) -> Outcome {
    let mut conversion = Conversion::of(call)?;
    let (magnitude, alternate) = (unsigned(number, bits), conversion.alternate && number != 0);
    let (prefix, mut digits) = match conversion.letter {
        b'x' => (if alternate { "0x" } else { "" }, format!("{magnitude:x}")),
        b'X' => (if alternate { "0X" } else { "" }, format!("{magnitude:X}")),
        b'o' => ("", format!("{}{magnitude:o}", if alternate { "0" } else { "" })),
        b'u' => ("", magnitude.to_string()),
        _ => (if number < 0 { "-" } else { conversion.plus }, number.unsigned_abs().to_string()),
    };
    if let Some(precision) = conversion.precision {
        conversion.zeroes = false;
        if number == 0 && precision == 0 {
            digits.clear();
        }
        digits.insert_str(0, &"0".repeat(precision.saturating_sub(digits.len())));
    }
    call.new_string(conversion.pad(prefix, digits))
}

#[cfg(test)]
mod tests {
    use super::parse_integer;

    #[test]
    fn integers_are_read_within_their_width() {
        assert_eq!(parse_integer(b"-4611686018427387904", 63), Some(-(1 << 62)));
        assert_eq!(parse_integer(b"4611686018427387904", 63), None);
        assert_eq!(parse_integer(b"0xFFFF_FFFF", 32), Some(-1));
        assert_eq!(parse_integer(b"0x1_0000_0000", 32), None);
        assert_eq!(parse_integer(b"_1", 63), None);
        assert_eq!(parse_integer(b"0x", 63), None);
    }
}
