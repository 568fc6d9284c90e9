//! Floating-point functions, and floats as text.

use super::{Call, Conversion, Native, Outcome, boolean, integer};
use crate::eval::vm::Value;
use crate::syntax::literal::{parse_float, scale, split};
use std::num::FpCategory;

/// No float has a digit other than zero this far past its point.
const MOST_DIGITS: usize = 1100;

/// The primitives from one float to another.
pub(in crate::eval) fn float_function(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "%negfloat" => |number| -number,
        "%absfloat" => f64::abs,
        _ => match name.strip_prefix("caml_")?.strip_suffix("_float")? {
            "sqrt" => f64::sqrt,
            "cbrt" => f64::cbrt,
            "exp" => f64::exp,
            "exp2" => f64::exp2,
            "expm1" => f64::exp_m1,
            "log" => f64::ln,
            "log2" => f64::log2,
            "log10" => f64::log10,
            "log1p" => f64::ln_1p,
            "sin" => f64::sin,
            "cos" => f64::cos,
            "tan" => f64::tan,
            "asin" => f64::asin,
            "acos" => f64::acos,
            "atan" => f64::atan,
            "sinh" => f64::sinh,
            "cosh" => f64::cosh,
            "tanh" => f64::tanh,
            "asinh" => f64::asinh,
            "acosh" => f64::acosh,
            "atanh" => f64::atanh,
            "ceil" => f64::ceil,
            "floor" => f64::floor,
            "trunc" => f64::trunc,
            "round" => f64::round,
            "erf" => error_function,
            "erfc" => complementary_error_function,
            _ => return None,
        },
    })
}

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "%intoffloat" => |call| integer(call.float(0)? as i64),
        "caml_hexstring_of_float" => hexadecimal,
        "caml_power_float" => |call| binary(call, f64::powf),
        "caml_atan2_float" => |call| binary(call, f64::atan2),
        "caml_hypot_float" => |call| binary(call, f64::hypot),
        "caml_copysign_float" => |call| binary(call, f64::copysign),
        "caml_fmod_float" => |call| binary(call, |left, right| left % right),
        "caml_nextafter_float" => |call| {
            binary(call, |from, to| match from.partial_cmp(&to) {
                Some(std::cmp::Ordering::Less) => from.next_up(),
                Some(std::cmp::Ordering::Greater) => from.next_down(),
                Some(std::cmp::Ordering::Equal) => to,
                None => f64::NAN,
            })
        },
        "caml_fma_float" => |call| call.new_float(call.float(0)?.mul_add(call.float(1)?, call.float(2)?)),
        "caml_signbit_float" => |call| boolean(call.float(0)?.is_sign_negative()),
        "caml_ldexp_float" => |call| call.new_float(scale(call.float(0)?, call.integer(1))),
        "caml_frexp_float" => |call| {
            let (fraction, exponent) = split(call.float(0)?);
            let fields = [call.new_float(fraction)?, Value::integer(exponent)];
            call.new_tuple(&fields)
        },
        "caml_modf_float" => |call| {
            let number = call.float(0)?;
            let fraction = if number.is_infinite() { 0.0 } else { number.fract() };
            let fields = [call.new_float(fraction.copysign(number))?, call.new_float(number.trunc())?];
            call.new_tuple(&fields)
        },
        "caml_classify_float" => |call| {
            integer(match call.float(0)?.classify() {
                FpCategory::Normal => 0,
                FpCategory::Subnormal => 1,
                FpCategory::Zero => 2,
                FpCategory::Infinite => 3,
                FpCategory::Nan => 4,
            })
        },
        "caml_float_of_string" => |call| {
            call.machine.charge(call.bytes(0)?.len() as u64);
            let number = parse_float(call.bytes(0)?).ok_or_else(|| call.machine.failure("float_of_string"))?;
            call.new_float(number)
        },
        "caml_format_float" => |call| {
            let conversion = Conversion::of(call)?;
            call.machine.charge(200);
            call.new_string(format(conversion, call.float(1)?))
        },
        _ => return None,
    })
}

/// Takes a float, how many digits follow the point (as many as needed if negative), and the sign of a positive one.
fn hexadecimal(call: &mut Call) -> Outcome {
    const DIGITS: usize = 13;
    let (number, precision) = (call.float(0)?, usize::try_from(call.integer(1)).ok());
    let sign = match call.integer(2) as u8 {
        _ if number.is_sign_negative() => "-",
        b'+' => "+",
        b' ' => " ",
        _ => "",
    };
    if !number.is_finite() {
        return call.new_string([sign, if number.is_nan() { "nan" } else { "infinity" }].concat());
    }
    let (biased, fraction) = ((number.to_bits() >> 52 & 0x7ff) as i64, number.to_bits() & ((1 << 52) - 1));
    let mut mantissa = fraction | u64::from(biased != 0) << 52;
    let exponent = if mantissa == 0 { 0 } else { biased.max(1) - 1023 };
    if let Some(kept) = precision.filter(|kept| *kept < DIGITS) {
        // Rounds to nearest, and a tie to even.
        let dropped = 4 * (DIGITS - kept);
        mantissa = (mantissa + (1 << (dropped - 1)) - 1 + (mantissa >> dropped & 1)) >> dropped << dropped;
    }
    let digits = format!("{:013x}", mantissa & ((1 << 52) - 1));
    let digits = digits.trim_end_matches('0');
    call.machine.reserve(precision.unwrap_or(0))?;
    let padding = "0".repeat(precision.unwrap_or(0).saturating_sub(digits.len()));
    let point = if digits.is_empty() && padding.is_empty() { "" } else { "." };
    call.new_string(format!("{sign}0x{:x}{point}{digits}{padding}p{exponent:+}", mantissa >> 52))
}

fn binary(call: &mut Call, operation: fn(f64, f64) -> f64) -> Outcome {
    call.new_float(operation(call.float(0)?, call.float(1)?))
}

/// Where the series for erf gives way to the continued fraction for erfc.
const ERROR_CROSSOVER: f64 = 1.0;

fn error_function(x: f64) -> f64 {
    if x.abs() >= ERROR_CROSSOVER {
        return (1.0 - complementary_error_function(x.abs())).copysign(x);
    }
    let series = (1..40).rev().fold(1.0, |sum, n| 1.0 + sum * 2.0 * x * x / f64::from(2 * n + 1));
    std::f64::consts::FRAC_2_SQRT_PI * x * (-x * x).exp() * series
}

fn complementary_error_function(x: f64) -> f64 {
    if x < ERROR_CROSSOVER {
        return 1.0 - error_function(x);
    }
    let fraction = (1..400).rev().fold(x, |tail, n| x + f64::from(n) / 2.0 / tail);
    std::f64::consts::FRAC_2_SQRT_PI / 2.0 * (-x * x).exp() / fraction
}

/// A float as `string_of_float` shows it.
pub fn float_literal(number: f64) -> String {
    let text = format(Conversion { precision: Some(12), letter: b'g', ..Conversion::default() }, number);
    if text.bytes().all(|byte| byte == b'-' || byte.is_ascii_digit()) { text + "." } else { text }
}

fn fixed(number: f64, precision: usize) -> String {
    format!("{number:.0$}", precision.min(MOST_DIGITS)) + &"0".repeat(precision.saturating_sub(MOST_DIGITS))
}

/// The digits and the exponent of ten.
fn scientific(number: f64, precision: usize) -> (String, i64) {
    let text = format!("{number:.0$e}", precision.min(MOST_DIGITS));
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.to_owned() + &"0".repeat(precision.saturating_sub(MOST_DIGITS)), exponent.parse().unwrap_or(0))
}

fn format(mut conversion: Conversion, number: f64) -> String {
    let sign = if number.is_sign_negative() { "-" } else { conversion.plus };
    let (number, precision) = (number.abs(), conversion.precision.unwrap_or(6));
    let letter = conversion.letter.to_ascii_lowercase();
    conversion.zeroes &= number.is_finite();
    let (mut digits, exponent) = match letter {
        _ if number.is_nan() => ("nan".into(), None),
        _ if number.is_infinite() => ("inf".into(), None),
        b'f' => (fixed(number, precision), None),
        b'e' => {
            let (digits, exponent) = scientific(number, precision);
            (digits, Some(exponent))
        }
        _ => match scientific(number, precision.max(1) - 1) {
            (_, exponent) if (-4..precision.max(1) as i64).contains(&exponent) => {
                (fixed(number, (precision.max(1) as i64 - 1 - exponent) as usize), None)
            }
            (digits, exponent) => (digits, Some(exponent)),
        },
    };
    match (digits.contains('.'), conversion.alternate) {
        (true, false) if letter == b'g' => digits.truncate(digits.trim_end_matches('0').trim_end_matches('.').len()),
        (false, true) if number.is_finite() => digits.push('.'),
        _ => {}
    }
    if let Some(exponent) = exponent {
        digits += &format!("e{exponent:+03}");
    }
    if conversion.letter.is_ascii_uppercase() {
        digits.make_ascii_uppercase();
    }
    conversion.pad(sign, digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_print_as_in_ocaml() {
        let printed = [1.0, -0.0, 0.1, 1e12, 123456.789, 1e-5, f64::INFINITY].map(float_literal);
        assert_eq!(printed, ["1.", "-0.", "0.1", "1e+12", "123456.789", "1e-05", "inf"]);
    }

    #[test]
    fn floats_are_read_as_in_ocaml() {
        assert_eq!(parse_float(b"-0x1.8p1"), Some(-3.0));
        assert_eq!(parse_float(b"0x1p-1074"), Some(5e-324));
        assert_eq!(parse_float(b"1_000."), Some(1000.0));
        assert_eq!(parse_float(b"0x"), None);
    }

    #[test]
    fn the_error_function_is_accurate_on_both_sides_of_its_crossover() {
        assert!((error_function(0.5) - 0.5204998778130465).abs() < 1e-15);
        assert!((complementary_error_function(2.0) / 0.004677734981047266 - 1.0).abs() < 1e-14);
    }
}
