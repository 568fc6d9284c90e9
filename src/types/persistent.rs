//! A map that is cloned in constant time.

use archery::RcK;
use rpds::HashTrieMap;
use rustc_hash::FxBuildHasher;
use std::hash::Hash;

/// Narrow nodes keep insertion cheap, since it copies each node on its way.
const DEGREE: u8 = 8;

/// An empty one allocates nothing.
#[derive(Clone)]
pub struct PersistentMap<K: Eq + Hash, V>(Option<HashTrieMap<K, V, RcK, FxBuildHasher>>);

impl<K: Eq + Hash, V> Default for PersistentMap<K, V> {
    fn default() -> Self {
        PersistentMap(None)
    }
}

impl<K: Eq + Hash, V> PersistentMap<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        self.0.as_ref()?.get(key)
    }

    pub fn insert(&mut self, key: K, value: V) {
        let empty = || HashTrieMap::new_with_hasher_and_degree_and_ptr_kind(FxBuildHasher, DEGREE);
        self.0.get_or_insert_with(empty).insert_mut(key, value);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter().flat_map(|map| map.iter())
    }
}
