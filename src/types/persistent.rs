//! A map that is cloned in constant time: a trie on the hashes of its keys.
//!
//! Every binding adds to a map whose earlier version is kept, so insertion is what counts. It makes one allocation for
//! each level.

use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;

/// Narrow nodes are cheap to copy.
const BITS: u32 = 3;
const DEGREE: usize = 1 << BITS;

struct Leaf<K, V> {
    hash: u64,
    key: K,
    value: V,
    /// Another key with the very same hash.
    next: Option<Rc<Leaf<K, V>>>,
}

#[derive(Clone)]
enum Slot<K, V> {
    Empty,
    Leaf(Rc<Leaf<K, V>>),
    Branch(Rc<[Slot<K, V>; DEGREE]>),
}

#[derive(Clone)]
pub struct PersistentMap<K, V>(Slot<K, V>);

impl<K, V> Default for PersistentMap<K, V> {
    fn default() -> Self {
        PersistentMap(Slot::Empty)
    }
}

fn index(hash: u64, depth: u32) -> usize {
    (hash >> (BITS * depth)) as usize % DEGREE
}

impl<K, V> Leaf<K, V> {
    fn chain(&self) -> impl Iterator<Item = &Leaf<K, V>> {
        std::iter::successors(Some(self), |leaf| leaf.next.as_deref())
    }
}

impl<K: Clone + Eq + Hash, V: Clone> PersistentMap<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        if self.is_empty() {
            return None;
        }
        let hash = FxBuildHasher.hash_one(key);
        let (mut slot, mut depth) = (&self.0, 0);
        while let Slot::Branch(slots) = slot {
            (slot, depth) = (&slots[index(hash, depth)], depth + 1);
        }
        match slot {
            Slot::Leaf(first) if first.hash == hash => {
                first.chain().find(|leaf| leaf.key == *key).map(|leaf| &leaf.value)
            }
            _ => None,
        }
    }

    pub fn insert(&mut self, key: K, value: V) {
        let hash = FxBuildHasher.hash_one(&key);
        let (mut slot, mut depth) = (&mut self.0, 0);
        loop {
            if let Slot::Leaf(other) = slot
                && other.hash != hash
            {
                let mut slots = [const { Slot::Empty }; DEGREE];
                slots[index(other.hash, depth)] = Slot::Leaf(other.clone());
                *slot = Slot::Branch(Rc::new(slots));
            }
            let Slot::Branch(slots) = slot else { break };
            (slot, depth) = (&mut Rc::make_mut(slots)[index(hash, depth)], depth + 1);
        }
        let mut next = None;
        if let Slot::Leaf(first) = slot {
            for other in first.chain().filter(|other| other.key != key) {
                next = Some(Rc::new(Leaf { hash, key: other.key.clone(), value: other.value.clone(), next }));
            }
        }
        *slot = Slot::Leaf(Rc::new(Leaf { hash, key, value, next }));
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.0, Slot::Empty)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let mut pending = vec![&self.0];
        let next_leaf = move || loop {
            match pending.pop()? {
                Slot::Empty => {}
                Slot::Leaf(leaf) => return Some(leaf),
                Slot::Branch(slots) => pending.extend(slots.iter()),
            }
        };
        std::iter::from_fn(next_leaf).flat_map(|first| first.chain()).map(|leaf| (&leaf.key, &leaf.value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    /// Three keys share each hash.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Key(u32);

    impl Hash for Key {
        fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
            state.write_u32(self.0 / 3);
        }
    }

    #[test]
    fn every_version_keeps_its_contents() {
        let mut versions = vec![(PersistentMap::default(), BTreeMap::new())];
        for step in 0..400 {
            let (mut map, mut model) = versions.last().unwrap().clone();
            map.insert(Key(step * 37 % 250), step);
            model.insert(Key(step * 37 % 250), step);
            versions.push((map, model));
        }
        for (map, model) in &versions {
            assert!((0..260).all(|key| map.get(&Key(key)) == model.get(&Key(key))));
            assert_eq!(map.iter().count(), model.len());
        }
    }
}
