//! Strings and bytes.

use super::{Call, Native, Outcome, in_bounds, integer};
use crate::eval::ir::Width;
use crate::eval::vm::{Stop, Value};
use md5::{Digest, Md5};

/// `Sys.max_string_length`
const LONGEST_STRING: usize = 8 * super::blocks::LONGEST_ARRAY - 1;

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "caml_create_bytes" | "caml_create_string" => |call| {
            let length = call.size(0);
            if length > LONGEST_STRING {
                return Err(call.machine.invalid_argument("Bytes.create"));
            }
            call.machine.reserve(length)?;
            Ok(call.heap().new_zeroed_string(length))
        },
        "caml_blit_bytes" | "caml_blit_string" => |call| {
            let ([from, _, to, ..], start, at, count) = (call.arguments, call.size(1), call.size(3), call.size(4));
            in_bounds(call.heap().copy_bytes(from, start, to, at, count))?;
            call.machine.charge(count as u64 / 16);
            Ok(Value::UNIT)
        },
        "caml_fill_bytes" | "caml_fill_string" => |call| {
            let byte = call.integer(3) as u8;
            call.slice_mut(0)?.fill(byte);
            Ok(Value::UNIT)
        },
        "caml_md5_string" | "caml_md5_bytes" => |call| {
            let digest = Md5::digest(call.slice_mut(0)?);
            call.machine.charge(100 + 2 * call.size(2) as u64);
            call.new_string(digest)
        },
        _ => return find_wide_access(name),
    })
}

/// `%caml_string_get16` and its kin, which are little-endian on every platform.
fn find_wide_access(name: &str) -> Option<Native> {
    let access = name.strip_prefix("%caml_string_").or(name.strip_prefix("%caml_bytes_"))?;
    Some(match access.trim_end_matches('u') {
        "get16" => |call| integer(read(call, 2)?),
        "get32" => |call| read(call, 4).and_then(|number| call.new_boxed(Width::Int32, number)),
        "get64" => |call| read(call, 8).and_then(|number| call.new_boxed(Width::Int64, number)),
        "set16" => |call| write(call, 2, call.integer(2)),
        "set32" => |call| write(call, 4, call.boxed(2)?.1),
        "set64" => |call| write(call, 8, call.boxed(2)?.1),
        _ => return None,
    })
}

fn window<'a>(call: &'a mut Call, size: usize) -> Result<&'a mut [u8], Stop> {
    if call.size(1).saturating_add(size) > call.bytes(0)?.len() {
        return Err(call.machine.invalid_argument("index out of bounds"));
    }
    call.arguments[2] = Value::integer(size as i64);
    call.slice_mut(0)
}

fn read(call: &mut Call, size: usize) -> Result<i64, Stop> {
    Ok(window(call, size)?.iter().rev().fold(0, |number, byte| number << 8 | i64::from(*byte)))
}

fn write(call: &mut Call, size: usize, number: i64) -> Outcome {
    window(call, size)?.copy_from_slice(&number.to_le_bytes()[..size]);
    Ok(Value::UNIT)
}
