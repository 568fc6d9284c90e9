//! Structural comparison, in OCaml's order.

use super::{Heap, Host, Machine, Stop, Value, tag};
use std::cmp::Ordering;

/// The fields of two blocks that are still to be compared.
struct Pending {
    left: Value,
    right: Value,
    index: u32,
    depth: u32,
}

/// Pairs compared between two looks at the step limit.
const BATCH: u64 = 1 << 16;

/// Orders floats as `compare` does: nan equals itself and is below all else.
pub(super) fn total_order(left: f64, right: f64) -> Ordering {
    left.partial_cmp(&right).unwrap_or_else(|| right.is_nan().cmp(&left.is_nan()))
}

impl Heap {
    /// Compares two floats that are not nan, or two short strings.
    #[inline]
    pub(super) fn compare_leaves(&self, left: Value, right: Value) -> Option<Ordering> {
        if let Some(left) = self.float(left) {
            return left.partial_cmp(&self.float(right)?);
        }
        let left = self.bytes(left).filter(|bytes| bytes.len() < 256)?;
        Some(left.cmp(self.bytes(right)?))
    }

    /// What a forced lazy value stands for.
    pub(super) fn forwarded(&self, value: Value) -> Option<Value> {
        if self.tag(value)? == tag::FORWARD { self.field(value, 0) } else { None }
    }
}

impl Machine {
    /// Unless the order is `total`, a nan makes the values unordered.
    pub fn compare(
        &mut self,
        mut left: Value,
        mut right: Value,
        total: bool,
        host: &mut dyn Host,
    ) -> Result<Option<Ordering>, Stop> {
        let mut pending: Vec<Pending> = Vec::new();
        let (mut depth, mut work) = (0, 0);
        loop {
            work += 4;
            if work >= BATCH {
                self.charge(std::mem::take(&mut work));
                self.check_limits(host)?;
                // A path that is longer than the heap has blocks has met one twice.
                if depth as usize > self.heap.words.len() {
                    return Err(Stop::misuse("a comparison of cyclic values would never end"));
                }
            }
            let heap = &self.heap;
            let order = match (heap.tag(left), heap.tag(right)) {
                _ if left == right && total => Some(Ordering::Equal),
                (None, None) => Some(left.number().cmp(&right.number())),
                (Some(tag::FORWARD), _) | (_, Some(tag::FORWARD)) => {
                    let (inner_left, inner_right) = (heap.forwarded(left), heap.forwarded(right));
                    (left, right) = (inner_left.unwrap_or(left), inner_right.unwrap_or(right));
                    depth += 1;
                    continue;
                }
                (left_tag, right_tag) if left_tag != right_tag => Some(left_tag.cmp(&right_tag)),
                (Some(tag::STRING), _) => {
                    work += heap.bytes(left).map_or(0, |bytes| bytes.len() as u64 / 32);
                    Some(heap.bytes(left).cmp(&heap.bytes(right)))
                }
                (Some(tag::FLOAT), _) => match (heap.float(left), heap.float(right)) {
                    (Some(left), Some(right)) if total => Some(total_order(left, right)),
                    (left, right) => left.partial_cmp(&right),
                },
                (Some(tag::CUSTOM), _) => Some(heap.boxed(left).map(|b| b.1).cmp(&heap.boxed(right).map(|b| b.1))),
                (Some(tag::OBJECT), _) => {
                    Some(heap.field(left, 1).map(Value::number).cmp(&heap.field(right, 1).map(Value::number)))
                }
                (Some(tag::CLOSURE), _) => return Err(self.invalid_argument("compare: functional value")),
                (Some(tag::CONTINUATION), _) => return Err(self.invalid_argument("compare: continuation value")),
                (Some(tag::ABSTRACT), _) => return Err(self.invalid_argument("compare: abstract value")),
                _ => {
                    let order = heap.size(left).cmp(&heap.size(right));
                    if order.is_eq() && heap.size(left) > 0 {
                        pending.push(Pending { left, right, index: 0, depth: depth + 1 });
                    }
                    Some(order)
                }
            };
            let (Some(Ordering::Equal), Some(next)) = (order, pending.last_mut()) else {
                self.charge(work);
                return Ok(order);
            };
            left = heap.field(next.left, next.index as usize).unwrap_or(Value::UNIT);
            right = heap.field(next.right, next.index as usize).unwrap_or(Value::UNIT);
            depth = next.depth;
            next.index += 1;
            if next.index as usize == heap.size(next.left) {
                pending.pop();
            }
        }
    }
}
