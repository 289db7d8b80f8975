//! A bounded cache that threads share.

use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

/// Remembers a pure function. Nothing observable depends on what it holds, so it can forget
/// everything when it is full, and results do not depend on the order in which threads ask.
pub struct Memo<K, V> {
    entries: DashMap<K, Arc<V>, FxBuildHasher>,
    inserted: AtomicUsize,
    capacity: usize,
}

impl<K: Eq + Hash, V> Memo<K, V> {
    pub fn holding(capacity: usize) -> Memo<K, V> {
        Memo { entries: DashMap::default(), inserted: AtomicUsize::new(0), capacity }
    }

    pub fn get(&self, key: K, compute: impl FnOnce(&K) -> V) -> Arc<V> {
        if let Some(known) = self.entries.get(&key) {
            return Arc::clone(&known);
        }
        let value = Arc::new(compute(&key));
        if (self.inserted.fetch_add(1, Ordering::Relaxed) + 1).is_multiple_of(self.capacity) {
            self.entries.clear();
        }
        self.entries.insert(key, Arc::clone(&value));
        value
    }
}
