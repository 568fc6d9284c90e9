//! Hashes that agree with OCaml's, so that tables iterate in the same order.

use super::{Heap, Value, tag};
use crate::eval::ir::Width;

/// The state of 32-bit MurmurHash3.
struct Murmur(u32);

impl Murmur {
    fn word(&mut self, word: u32) {
        let scrambled = word.wrapping_mul(0xcc9e_2d51).rotate_left(15).wrapping_mul(0x1b87_3593);
        self.0 = (self.0 ^ scrambled).rotate_left(13).wrapping_mul(5).wrapping_add(0xe654_6b64);
    }

    /// Folded so that a number that fits in 32 bits hashes as those bits.
    fn fold(number: i64) -> u32 {
        (number >> 32 ^ number >> 63 ^ number) as u32
    }

    fn float(&mut self, number: f64) {
        let bits = if number.is_nan() { 0x7ff0_0000_0000_0001 } else { (number + 0.0).to_bits() };
        self.word(bits as u32);
        self.word((bits >> 32) as u32);
    }

    fn string(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(4) {
            self.word(chunk.iter().rev().fold(0, |word, byte| word << 8 | u32::from(*byte)));
        }
        self.0 ^= bytes.len() as u32;
    }

    fn finish(self) -> i64 {
        let hash = (self.0 ^ self.0 >> 16).wrapping_mul(0x85eb_ca6b);
        let hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
        ((hash ^ hash >> 16) & 0x3fff_ffff).into()
    }
}

impl Heap {
    /// Visits at most `total` values, breadth first, and stops after `meaningful` leaves.
    pub fn hash(&self, value: Value, mut meaningful: i64, total: i64, seed: u32) -> i64 {
        let total = if (0..=256).contains(&total) { total as usize } else { 256 };
        let mut state = Murmur(seed);
        let mut queue = Vec::new();
        let (mut next, mut visited) = (Some(value), 0);
        while let Some(mut value) = next.filter(|_| meaningful > 0) {
            for _ in 0..1000 {
                let Some(inner) = self.forwarded(value) else { break };
                value = inner;
            }
            meaningful -= 1;
            match self.tag(value) {
                None => state.word(Murmur::fold(value.0 as i64)),
                Some(tag::STRING) => state.string(self.bytes(value).unwrap_or_default()),
                Some(tag::FLOAT) => state.float(self.float(value).unwrap_or_default()),
                Some(tag::OBJECT) => state.word(Murmur::fold(self.field(value, 1).map_or(0, Value::number))),
                Some(tag::CUSTOM) => state.word(match self.boxed(value) {
                    Some((Width::Int64, number)) => (number ^ number >> 32) as u32,
                    boxed => boxed.map_or(0, |(_, number)| Murmur::fold(number)),
                }),
                Some(tag::CLOSURE | tag::CONTINUATION | tag::ABSTRACT | tag::FORWARD) => meaningful += 1,
                Some(tag) => {
                    meaningful += 1;
                    state.word((self.size(value) as u32) << 10 | u32::from(tag));
                    let room = total.saturating_sub(queue.len() + 1);
                    queue.extend((0..self.size(value).min(room)).filter_map(|index| self.field(value, index)));
                }
            }
            next = queue.get(visited).copied();
            visited += 1;
        }
        state.finish()
    }
}
