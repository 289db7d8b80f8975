//! A bounded cache that threads share.

use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use crate::algebra::budget;
use crate::search::{Monitor, Pressure};

/// However short memory is, a cache may hold so many values.
const MIN_CAPACITY: usize = 64;

/// Remembers a pure function. Nothing observable depends on what it holds, so it can forget
/// everything when it is full, and results do not depend on the order in which threads ask.
pub struct Memo<K, V> {
    /// Each value with its cost, which is paid again whenever it is used.
    entries: DashMap<K, (Arc<V>, usize), FxBuildHasher>,
    length: AtomicUsize,
    capacity: AtomicUsize,
    pressure: Pressure,
    /// How often it has been asked to shrink.
    squeezes: AtomicUsize,
}

impl<K: Eq + Hash, V> Memo<K, V> {
    pub fn holding(capacity: usize, monitor: &Monitor) -> Memo<K, V> {
        let (entries, length, squeezes) = Default::default();
        Memo { entries, length, capacity: capacity.into(), pressure: monitor.pressure.clone(), squeezes }
    }

    pub fn get(&self, key: K, compute: impl FnOnce(&K) -> V) -> Arc<V> {
        if let Some(known) = self.entries.get(&key) {
            budget::spend(known.1);
            return Arc::clone(&known.0);
        }
        let (value, cost) = budget::measured(|| Arc::new(compute(&key)));
        if let Some(cost) = cost {
            self.make_room();
            self.entries.insert(key, (Arc::clone(&value), cost));
        }
        value
    }

    fn make_room(&self) {
        let (length, squeezes) = (self.length.fetch_add(1, Relaxed), self.pressure.squeezes());
        if squeezes > 0 && self.squeezes.fetch_max(squeezes, Relaxed) < squeezes {
            self.capacity.fetch_min(MIN_CAPACITY.max(length / 2), Relaxed);
        }
        if length >= self.capacity.load(Relaxed) {
            self.length.store(1, Relaxed);
            self.entries.clear();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_squeezed_cache_keeps_half_as_much_and_gives_the_same() {
        let monitor = Monitor::default();
        let memo = Memo::holding(10_000, &monitor);
        let most = |keys: std::ops::Range<usize>| {
            let held =
                keys.inspect(|&n| assert_eq!(*memo.get(n, |n| n * n), n * n)).map(|_| memo.entries.len());
            held.max()
        };
        assert_eq!(most(0..1_000), Some(1_000));
        monitor.pressure.squeeze();
        assert_eq!(most(1_000..3_000), Some(500));
    }
}
