//! The values of numeric literals.

use std::num::FpCategory;

/// The value of an integer literal, if it fits its type. As in OCaml, the successor of the largest is the smallest.
pub fn integer(digits: &str, suffix: Option<char>) -> Option<i64> {
    let bits = match suffix {
        None => 63,
        Some('l') => 32,
        Some('L' | 'n') => 64,
        Some(_) => return None,
    };
    parse_integer(digits.as_bytes(), bits).or_else(|| parse_integer(format!("-{digits}").as_bytes(), bits))
}

pub fn float(digits: &str) -> Option<f64> {
    parse_float(digits.as_bytes())
}

/// Reads an integer of so many bits as `int_of_string` does. With a prefix such as `0x`, it may wrap around once.
pub fn parse_integer(text: &[u8], bits: u32) -> Option<i64> {
    let (negative, text) = match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    };
    let (radix, digits) = match text {
        [b'0', b'x' | b'X', rest @ ..] => (16, rest),
        [b'0', b'o' | b'O', rest @ ..] => (8, rest),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest),
        [b'0', b'u' | b'U', rest @ ..] => (10, rest),
        _ => (10, text),
    };
    digits.first().filter(|first| **first != b'_')?;
    let magnitude = digits.iter().filter(|byte| **byte != b'_').try_fold(0_u64, |number, byte| {
        number.checked_mul(radix.into())?.checked_add(char::from(*byte).to_digit(radix)?.into())
    })?;
    let signed = digits.len() == text.len();
    let largest = if signed { (1 << (bits - 1)) - u64::from(!negative) } else { u64::MAX >> (64 - bits) };
    let number = if negative { magnitude.wrapping_neg() } else { magnitude } as i64;
    (magnitude <= largest).then_some(number << (64 - bits) >> (64 - bits))
}

/// Reads a float as `float_of_string` does.
pub fn parse_float(text: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(text).ok()?.trim_ascii_start().replace('_', "").to_ascii_lowercase();
    match text.strip_prefix(['-', '+']).unwrap_or(&text).strip_prefix("0x") {
        Some(digits) => parse_hexadecimal(digits).map(|number| if text.starts_with('-') { -number } else { number }),
        None => text.parse().ok(),
    }
}

fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let written = exponent.parse::<i128>().ok().filter(|_| whole.len() + fraction.len() > 0)?;
    let (mut mantissa, mut exponent) = (0_u64, written.clamp(-1 << 40, 1 << 40) as i64 - 4 * fraction.len() as i64);
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if mantissa >> 60 == 0 {
            mantissa = mantissa << 4 | digit;
        } else {
            // Digits that do not fit only decide a tie in rounding.
            mantissa |= u64::from(digit != 0);
            exponent += 4;
        }
    }
    Some(scale(mantissa as f64, exponent))
}

/// Multiplies by a power of two. Only the second product can round.
pub fn scale(number: f64, by: i64) -> f64 {
    let (fraction, exponent) = split(number);
    let exponent = exponent.saturating_add(by).clamp(-2000, 2000);
    fraction * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
}

/// A fraction of magnitude in [0.5, 1), and the power of two that scales it to the number.
pub fn split(number: f64) -> (f64, i64) {
    match number.classify() {
        FpCategory::Normal => {
            let bits = number.to_bits();
            (f64::from_bits(bits & !(0x7ff << 52) | 1022 << 52), (bits >> 52 & 0x7ff) as i64 - 1022)
        }
        FpCategory::Subnormal => {
            let (fraction, exponent) = split(number * power_of_two(64));
            (fraction, exponent - 64)
        }
        _ => (number, 0),
    }
}

/// Two to a power between -1022 and 1023.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}
