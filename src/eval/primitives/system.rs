//! `Sys` and `Gc`. Nothing here depends on the platform or on the time of day.

use super::channels::{path_argument, path_error};
use super::{Call, Native, Outcome, boolean, integer, unit};
use crate::eval::vm::{FailureKind, Stop, Value};

/// `Sys.time` counts steps, as if each took a nanosecond.
const STEPS_PER_SECOND: f64 = 1e9;

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "%word_size" => |_| integer(64),
        "%int_size" => |_| integer(63),
        "%max_wosize" => |_| integer(super::blocks::LONGEST_ARRAY as i64),
        "%ostype_unix" => |_| boolean(true),
        "%big_endian" | "%ostype_win32" | "%ostype_cygwin" => |_| boolean(false),
        // `Sys.Bytecode`
        "%backend_type" => |_| integer(1),
        "%sys_argv" | "caml_sys_argv" => |call| {
            let arguments = call.host.arguments();
            call.new_strings(&arguments)
        },
        "caml_runtime_variant" | "caml_runtime_parameters" => |call| call.new_string(""),
        "caml_sys_getcwd" => |call| call.new_string("."),
        "caml_sys_time" => |call| call.new_float(call.machine.steps_taken() as f64 / STEPS_PER_SECOND),
        "%unavailable" => |call| Err(FailureKind::Unavailable(String::from_utf8_lossy(call.bytes(0)?).into()).into()),
        "caml_sys_exit" => |call| Err(FailureKind::Exit(call.integer(0)).into()),
        "caml_sys_getenv" | "caml_sys_unsafe_getenv" => |call| {
            let name = call.bytes(0)?.to_vec();
            let value = call.host.environment(&name).ok_or_else(|| call.machine.not_found())?;
            call.new_string(value)
        },
        "caml_sys_file_exists" => |call| {
            let path = path_argument(call)?;
            boolean(call.host.read_directory(&path).is_ok() || call.host.read_file(&path).is_ok())
        },
        "caml_sys_is_directory" => |call| boolean(is_directory(call)?),
        "caml_sys_is_regular_file" => |call| boolean(!is_directory(call)?),
        "caml_sys_read_directory" => |call| {
            let path = path_argument(call)?;
            let mut names = call.host.read_directory(&path).map_err(|error| path_error(call, &path, &error))?;
            call.machine.charge(500 * names.len() as u64);
            names.sort();
            call.new_strings(&names)
        },
        // What the collector does must not show in an expansion, so all its figures are zero.
        "caml_gc_stat" | "caml_gc_quick_stat" => |call| zeroes(call, 3, 14),
        "caml_gc_counters" => |call| zeroes(call, 3, 0),
        "caml_gc_get" => |call| zeroes(call, 0, 11),
        "caml_gc_minor_words" => |call| call.new_float(0.0),
        "caml_get_current_callstack" => |call| call.new_tuple(&[]),
        // No signal is ever delivered, so every handler is `Signal_default`; and collection is the machine's own affair.
        "caml_install_signal_handler"
        | "%poll"
        | "caml_gc_set"
        | "caml_gc_major_slice"
        | "caml_get_minor_free"
        | "caml_gc_minor"
        | "caml_gc_major"
        | "caml_gc_full_major"
        | "caml_gc_compaction" => unit,
        _ => return None,
    })
}

fn zeroes(call: &mut Call, floats: usize, integers: usize) -> Outcome {
    let fields = [vec![call.new_float(0.0)?; floats], vec![Value::integer(0); integers]];
    call.new_tuple(&fields.concat())
}

fn is_directory(call: &mut Call) -> Result<bool, Stop> {
    let path = path_argument(call)?;
    if call.host.read_directory(&path).is_ok() {
        return Ok(true);
    }
    call.host.read_file(&path).map(|_| false).map_err(|error| path_error(call, &path, &error))
}
