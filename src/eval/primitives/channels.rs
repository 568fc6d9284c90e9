//! Channels. A channel is a descriptor's number; a file is read whole when it is opened, and none can be written.

use super::{Call, Native, Outcome, boolean, integer, unit};
use crate::eval::vm::{FailureKind, Stop, Stream, Value};

const STANDARD_INPUT: usize = 0;

/// The constructors of `open_flag` from `Open_wronly` to `Open_trunc`.
const WRITING_FLAGS: std::ops::RangeInclusive<i64> = 1..=4;

#[derive(Default)]
struct Input {
    bytes: Vec<u8>,
    position: usize,
}

enum Channel {
    Input(Input),
    Output { stream: Stream, written: usize },
    Closed,
}

pub(super) struct Channels {
    table: Vec<Channel>,
    /// Bytes held by the files that are open.
    held: usize,
}

impl Default for Channels {
    fn default() -> Channels {
        let output = |stream| Channel::Output { stream, written: 0 };
        Channels {
            table: vec![Channel::Input(Input::default()), output(Stream::Output), output(Stream::Error)],
            held: 0,
        }
    }
}

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "caml_ml_open_descriptor_in" | "caml_ml_open_descriptor_out" => |call| Ok(call.arguments[0]),
        "caml_ml_out_channels_list" => |call| Ok(call.heap().new_list(&[1, 2].map(Value::integer))),
        "caml_ml_set_binary_mode" | "caml_ml_set_channel_name" | "caml_ml_set_buffered" => unit,
        "caml_ml_is_binary_mode" | "caml_ml_is_buffered" => |_| boolean(true),
        "caml_sys_isatty" => |_| boolean(false),
        "caml_sys_open" => open,
        "caml_ml_close_channel" | "caml_sys_close" => |call| {
            if let Some(Channel::Input(input)) =
                channel(call).map(|channel| std::mem::replace(channel, Channel::Closed))
            {
                let channels = &mut call.machine.runtime.channels;
                channels.held = channels.held.saturating_sub(input.bytes.len());
            }
            Ok(Value::UNIT)
        },
        "caml_ml_flush" => |call| {
            if let Some(&mut Channel::Output { stream, .. }) = channel(call) {
                call.machine.charge(1000);
                call.host.flush(stream);
            }
            Ok(Value::UNIT)
        },
        "caml_ml_output_char" => |call| write(call, &[call.integer(1) as u8]),
        "caml_ml_output_int" => |call| write(call, &(call.integer(1) as u32).to_be_bytes()),
        "caml_ml_output" | "caml_ml_output_bytes" => |call| {
            let bytes = call.slice_mut(1)?.to_vec();
            write(call, &bytes)
        },
        "caml_ml_input_char" => |call| match read(call, 1)?.first() {
            Some(byte) => integer((*byte).into()),
            None => Err(Stop::Raise(call.machine.exception("End_of_file"))),
        },
        "caml_ml_input" => |call| {
            let room = call.slice_mut(1)?.len();
            let bytes = read(call, room)?.to_vec();
            call.slice_mut(1)?[..bytes.len()].copy_from_slice(&bytes);
            integer(bytes.len() as i64)
        },
        "caml_ml_channel_size" => |call| integer(input(call)?.bytes.len() as i64),
        "caml_ml_pos_in" => |call| integer(input(call)?.position as i64),
        "caml_ml_pos_out" => |call| integer(*output(call)?.1 as i64),
        "caml_ml_seek_out" => |call| Err(call.machine.raise_with("Sys_error", b"Illegal seek")),
        "caml_ml_seek_in" => |call| {
            let position = usize::try_from(call.integer(1));
            input(call)?.position = position.map_err(|_| call.machine.raise_with("Sys_error", b"Invalid argument"))?;
            Ok(Value::UNIT)
        },
        _ => return None,
    })
}

/// Raises `Sys_error` about a path.
pub(super) fn path_error(call: &mut Call, path: &[u8], error: &str) -> Stop {
    call.machine.raise_with("Sys_error", &[path, b": ", error.as_bytes()].concat())
}

/// Charges for a request to the file system.
pub(super) fn path_argument(call: &mut Call) -> Result<Vec<u8>, Stop> {
    call.machine.charge(10_000);
    Ok(call.bytes(0)?.to_vec())
}

fn open(call: &mut Call) -> Outcome {
    let flags = call.machine.heap.list(call.arguments[1]).ok_or_else(Stop::wrong_type)?;
    if flags.iter().any(|flag| WRITING_FLAGS.contains(&flag.number())) {
        return Err(FailureKind::Forbidden("caml_sys_open (to write a file)".into()).into());
    }
    let path = path_argument(call)?;
    let bytes = call.host.read_file(&path).map_err(|error| path_error(call, &path, &error))?;
    call.machine.reserve(bytes.len())?;
    let (limit, channels) = (call.machine.limits.memory, &mut call.machine.runtime.channels);
    channels.held += bytes.len();
    if channels.held > limit {
        return Err(FailureKind::MemoryLimit(limit).into());
    }
    channels.table.push(Channel::Input(Input { bytes, position: 0 }));
    integer(channels.table.len() as i64 - 1)
}

fn channel<'a>(call: &'a mut Call) -> Option<&'a mut Channel> {
    let descriptor = call.size(0);
    call.machine.runtime.channels.table.get_mut(descriptor)
}

/// The channel, if it passes a test; otherwise the error for one that is closed or faces the other way.
fn usable<'a>(call: &'a mut Call, test: fn(&Channel) -> bool) -> Result<Option<&'a mut Channel>, Stop> {
    if !channel(call).is_some_and(|channel| test(channel)) {
        return Err(call.machine.raise_with("Sys_error", b"Bad file descriptor"));
    }
    Ok(channel(call))
}

fn input<'a>(call: &'a mut Call) -> Result<&'a mut Input, Stop> {
    match usable(call, |channel| matches!(channel, Channel::Input(_)))? {
        Some(Channel::Input(input)) => Ok(input),
        _ => Err(Stop::wrong_type()),
    }
}

fn output<'a>(call: &'a mut Call) -> Result<(Stream, &'a mut usize), Stop> {
    match usable(call, |channel| matches!(channel, Channel::Output { .. }))? {
        Some(Channel::Output { stream, written }) => Ok((*stream, written)),
        _ => Err(Stop::wrong_type()),
    }
}

fn write(call: &mut Call, bytes: &[u8]) -> Outcome {
    let (stream, written) = output(call)?;
    *written += bytes.len();
    call.machine.charge(500 + 4 * bytes.len() as u64);
    call.host.write(stream, bytes);
    Ok(Value::UNIT)
}

/// Takes up to `most` bytes; none only at the end.
fn read<'a>(call: &'a mut Call, most: usize) -> Result<&'a [u8], Stop> {
    let exhausted = input(call).map(|input| input.position >= input.bytes.len())?;
    if exhausted && most > 0 && call.size(0) == STANDARD_INPUT {
        let bytes = call.host.read_input();
        *input(call)? = Input { bytes, position: 0 };
    }
    let Input { bytes, position } = input(call)?;
    let rest = bytes.get(*position..).unwrap_or_default();
    let taken = &rest[..most.min(rest.len())];
    *position += taken.len();
    Ok(taken)
}
