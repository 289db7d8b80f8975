//! How short of memory a job is.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Set by whoever watches the memory, and read by the caches and the search. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Pressure(Arc<(AtomicUsize, AtomicBool)>);

impl Pressure {
    /// Asks each cache to keep half of what it has.
    pub fn squeeze(&self) {
        self.0.0.fetch_add(1, Relaxed);
    }

    pub fn squeezes(&self) -> usize {
        self.0.0.load(Relaxed)
    }

    /// Stops the job, as if it had been cancelled.
    pub fn exceed(&self) {
        self.0.1.store(true, Relaxed);
    }

    #[inline]
    pub fn is_exceeded(&self) -> bool {
        self.0.1.load(Relaxed)
    }
}
