//! Arrays, `Obj`, atomics, objects and continuations.

use super::{Call, Native, Outcome, boolean, in_bounds, integer};
use crate::eval::vm::{Heap, Stop, Value, tag};

/// `Sys.max_array_length`
pub(super) const LONGEST_ARRAY: usize = (1 << 54) - 1;

/// What `Obj.tag` says of an integer.
const INTEGER_TAG: i64 = 1000;

pub(super) fn find(name: &str) -> Option<Native> {
    Some(match name {
        "caml_make_vect" | "caml_array_make" | "caml_floatarray_make" | "caml_uniform_array_make" => {
            |call| make(call, 0, call.size(0), call.arguments[1])
        }
        "caml_make_float_vect" | "caml_array_create_float" | "caml_floatarray_create" => |call| {
            let zero = call.new_float(0.0)?;
            make(call, 0, call.size(0), zero)
        },
        "caml_array_sub" | "caml_floatarray_sub" => |call| {
            let part = make(call, 0, call.size(2), Value::UNIT)?;
            let (array, start, count) = (call.arguments[0], call.size(1), call.size(2));
            in_bounds(call.heap().copy_fields(array, start, part, 0, count)).and(Ok(part))
        },
        "caml_array_append" | "caml_floatarray_append" => {
            |call| concatenate(call, &[call.arguments[0], call.arguments[1]])
        }
        "caml_array_concat" | "caml_floatarray_concat" => |call| {
            let arrays = call.machine.heap.list(call.arguments[0]).ok_or_else(Stop::wrong_type)?;
            concatenate(call, &arrays)
        },
        "caml_array_blit" | "caml_floatarray_blit" => |call| {
            let ([from, _, to, ..], start, at, count) = (call.arguments, call.size(1), call.size(3), call.size(4));
            in_bounds(call.heap().copy_fields(from, start, to, at, count))?;
            call.machine.charge(count as u64 / 2);
            Ok(Value::UNIT)
        },
        "caml_array_fill" | "caml_floatarray_fill" => |call| {
            let ([array, _, _, value, ..], start, count) = (call.arguments, call.size(1), call.size(2));
            in_bounds((0..count).try_for_each(|index| call.heap().set_field(array, start.checked_add(index)?, value)))?;
            call.machine.charge(count as u64);
            Ok(Value::UNIT)
        },

        "caml_hash" => |call| {
            call.machine.charge(call.bytes(3).map_or(20, |bytes| bytes.len() as u64 / 2));
            integer(call.machine.heap.hash(call.arguments[3], call.integer(0), call.integer(1), call.integer(2) as u32))
        },
        "caml_obj_tag" => |call| integer(call.machine.heap.tag(call.arguments[0]).map_or(INTEGER_TAG, i64::from)),
        "caml_obj_block" => |call| match u8::try_from(call.integer(0)) {
            Ok(tag::FLOAT) => call.new_float(0.0),
            Ok(tag) if Heap::has_fields(tag) && (tag != tag::FORWARD || call.size(1) > 0) => {
                make(call, tag, call.size(1), Value::UNIT)
            }
            _ => Err(call.machine.invalid_argument("Obj.new_block")),
        },
        "caml_obj_dup" => |call| Ok(duplicate(call, 0)),
        "caml_obj_with_tag" => |call| {
            let copy = duplicate(call, 1);
            retag(call, copy, call.integer(0)).and(Ok(copy))
        },
        "caml_obj_set_tag" => |call| retag(call, call.arguments[0], call.integer(1)),
        "caml_lazy_make_forward" => |call| Ok(call.machine.heap.new_block(tag::FORWARD, &call.arguments[..1])),
        // Gives a block that stands in for a recursive value the contents of the real one.
        "caml_update_dummy" => |call| {
            let ([dummy, value, ..], heap) = (call.arguments, call.heap());
            let retagged = heap.tag(value).and_then(|tag| heap.set_tag(dummy, tag));
            let copied = retagged.and_then(|()| heap.copy_fields(value, 0, dummy, 0, heap.size(dummy)));
            copied.map(|()| Value::UNIT).ok_or_else(Stop::wrong_type)
        },

        "%replace_module" => |call| in_bounds(call.machine.replace_module(call.arguments[0], call.arguments[1])),

        "%atomic_exchange" => |call| exchange(call, |_| Some(1)),
        "%atomic_cas" => |call| {
            let expected = call.arguments[1];
            boolean(exchange(call, |old| (old == expected).then_some(2))? == expected)
        },
        "%atomic_fetch_add" => |call| {
            let old = call.machine.heap.field(call.arguments[0], 0).ok_or_else(Stop::wrong_type)?;
            call.arguments[1] = Value::integer(old.number() + call.integer(1));
            exchange(call, |_| Some(1))
        },

        "caml_fresh_oo_id" => |call| Ok(call.machine.fresh_identity()),
        "caml_find_method" => find_method,
        "caml_exception_to_string" => |call| call.new_string(call.machine.describe_exception(call.arguments[0])),
        "caml_has_effect_handler" => |call| boolean(call.machine.has_effect_handler()),
        "caml_is_resumable" => |call| boolean(call.machine.is_resumable(call.arguments[0])),
        _ => return None,
    })
}

fn make(call: &mut Call, tag: u8, size: usize, element: Value) -> Outcome {
    if size > LONGEST_ARRAY {
        return Err(call.machine.invalid_argument("Array.make"));
    }
    call.machine.reserve(8 * size)?;
    Ok(call.heap().new_filled(tag, size, element))
}

fn concatenate(call: &mut Call, arrays: &[Value]) -> Outcome {
    let total = arrays.iter().map(|array| call.machine.heap.size(*array)).sum();
    let (result, mut at) = (make(call, 0, total, Value::UNIT)?, 0);
    call.machine.charge(arrays.len() as u64);
    for array in arrays {
        let size = call.heap().size(*array);
        in_bounds(call.heap().copy_fields(*array, 0, result, at, size))?;
        at += size;
    }
    Ok(result)
}

fn duplicate(call: &mut Call, index: usize) -> Value {
    let (heap, value) = (&mut call.machine.heap, call.arguments[index]);
    let (words, copy) = (heap.bytes(value).map_or(heap.size(value), |bytes| bytes.len() / 8), heap.duplicate(value));
    call.machine.charge(words as u64);
    copy
}

fn retag(call: &mut Call, block: Value, tag: i64) -> Outcome {
    let same = call.heap().tag(block).map(i64::from) == Some(tag);
    let done = same || u8::try_from(tag).ok().and_then(|tag| call.heap().set_tag(block, tag)).is_some();
    if done { Ok(Value::UNIT) } else { Err(Stop::misuse("a block cannot take that tag")) }
}

/// Returns an atomic's contents. `choose` says which argument, if any, replaces them.
fn exchange(call: &mut Call, choose: impl FnOnce(Value) -> Option<usize>) -> Outcome {
    let old = call.machine.heap.field(call.arguments[0], 0).ok_or_else(Stop::wrong_type)?;
    if let Some(index) = choose(old) {
        call.machine.heap.set_field(call.arguments[0], 0, call.arguments[index]);
    }
    Ok(old)
}

/// An object's first field is an array of the sorted labels of its methods, each followed by its closure.
fn find_method(call: &mut Call) -> Outcome {
    let (heap, label) = (&call.machine.heap, call.integer(1));
    let methods = heap.field(call.arguments[0], 0).ok_or_else(Stop::wrong_type)?;
    let (mut low, mut high) = (0, heap.size(methods) / 2);
    while low < high {
        let middle = (low + high) / 2;
        match heap.field(methods, 2 * middle).map(Value::number).cmp(&Some(label)) {
            std::cmp::Ordering::Less => low = middle + 1,
            std::cmp::Ordering::Greater => high = middle,
            std::cmp::Ordering::Equal => return heap.field(methods, 2 * middle + 1).ok_or_else(Stop::wrong_type),
        }
    }
    Err(Stop::misuse("an object lacks a method that its type promises"))
}
