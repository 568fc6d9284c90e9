//! A copying collector. Its cost follows the live data, and the space allowed between collections grows with that.

use super::heap::{Header, Word};
use super::{FailureKind, Heap, Machine, Stop, Value, tag};
use std::rc::Rc;

/// Words allocated between two collections, at least. Small enough to stay in the processor's cache.
pub(super) const SMALLEST_ALLOWANCE: usize = 1 << 17;

/// Beyond this many live words, memory matters more than the time spent collecting.
const SMALL_HEAP: usize = 1 << 21;

/// From this many live words on, steps wait for memory. They count twice, and with each fourfold growth four and then
/// eight times, so that the limit on steps bounds the time.
const CACHED_HEAP: usize = 1 << 20;

struct Collector {
    from: Vec<Word>,
    to: Vec<Word>,
}

impl Collector {
    /// Moves one block, but not yet what it points to.
    #[inline(always)]
    fn relocate(&mut self, value: Value) -> Value {
        let place = value.place();
        let Some(word) = self.from.get(place) else { return value };
        let header = Header(u64::from_ne_bytes(*word));
        if header.tag() == tag::MOVED {
            return Value::at(header.size());
        }
        let new = self.to.len();
        match Heap::block_length(&self.from, place, header) {
            2 => self.to.extend_from_slice(&self.from[place..place + 2]),
            3 => self.to.extend_from_slice(&self.from[place..place + 3]),
            4 => self.to.extend_from_slice(&self.from[place..place + 4]),
            length => self.to.extend_from_slice(&self.from[place..place + length]),
        }
        self.from[place] = Header::visible(tag::MOVED, new).0.to_ne_bytes();
        Value::at(new)
    }

    /// Moves all that the moved blocks reach.
    fn scan(&mut self) {
        let mut place = 0;
        while let Some(word) = self.to.get(place) {
            let header = Header(u64::from_ne_bytes(*word));
            let end = place + Heap::block_length(&self.to, place, header);
            if header.tag() < tag::ABSTRACT {
                for field in place + 1..end {
                    let value = Value(u64::from_ne_bytes(self.to[field]));
                    if !value.is_integer() {
                        self.to[field] = self.relocate(value).0.to_ne_bytes();
                    }
                }
            }
            place = end;
        }
    }

    fn sweep_foreigns(&mut self, heap: &mut Heap) {
        let mut count = 0_u64;
        heap.foreigns.retain_mut(|foreign| {
            let header = Header(u64::from_ne_bytes(self.from[foreign.place]));
            let live = header.tag() == tag::MOVED;
            if live {
                foreign.place = header.size();
                self.to[foreign.place + 1] = count.to_ne_bytes();
                count += 1;
            }
            live
        });
        heap.foreign_words = heap.foreigns.iter().map(|foreign| foreign.words).sum();
    }
}

impl Machine {
    /// Collects, given that the stack is dead from `top` on.
    pub(super) fn collect(&mut self, top: usize) -> Result<(), Stop> {
        let mut collector =
            Collector { from: std::mem::take(&mut self.heap.words), to: std::mem::take(&mut self.heap.spare) };
        collector.relocate(Heap::EMPTY);
        // A frame may later take in a dead slot before it writes to it, so none may keep an old place.
        let touched = (self.stack_reach + 2 * self.program.largest_frame).clamp(top, self.stack.len());
        self.stack[top..touched].fill(0);
        self.stack_reach = self.stack_reach.min(top + super::control::STACK_STRIDE);
        for slot in &mut self.stack[..top] {
            *slot = collector.relocate(Value(*slot)).0;
        }
        for global in self.program.globals.iter_mut().chain([&mut self.raised.exception]) {
            *global = collector.relocate(*global);
        }
        self.roots.retain(|root| Rc::strong_count(root) > 1);
        for root in &self.roots {
            root.set(collector.relocate(root.get()));
        }
        collector.scan();
        collector.sweep_foreigns(&mut self.heap);
        self.heap.words = collector.to;

        let live = self.heap.used();
        if live < SMALL_HEAP {
            collector.from.clear();
            self.heap.spare = collector.from;
        }
        let work = live + top + self.program.globals.len() + self.roots.len();
        let allowance = SMALLEST_ALLOWANCE + work + 3 * work.min(SMALL_HEAP);
        let budget = self.memory_words();
        self.collect_at = (live + allowance).min(budget + budget / 4 + SMALLEST_ALLOWANCE);
        self.charge(if live < SMALL_HEAP { 2 } else { 12 } * work as u64);
        self.surcharge = (live / CACHED_HEAP).checked_ilog(4).map_or(0, |power| (2 << power.min(2)) - 1);
        if live > budget { Err(FailureKind::MemoryLimit(self.limits.memory).into()) } else { Ok(()) }
    }

    /// The memory limit, kept low enough that any place fits in a header.
    pub(super) fn memory_words(&self) -> usize {
        (self.limits.memory / 8).min(1 << 30)
    }
}
