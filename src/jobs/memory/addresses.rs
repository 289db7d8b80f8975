//! What a job may take where `ulimit` bounds its addresses, of which it reserves far more than it fills.

use super::machine;
use crate::search::STACK_BYTES;

/// A thread has its stack, and the C library sets as much again aside for it.
const PER_THREAD: u64 = 2 * STACK_BYTES as u64;
/// For the program, the threads that watch it, and the allocator's last block.
const FIXED: u64 = 288 << 20;

pub struct Addresses(u64);

impl Addresses {
    /// `None` if they are not limited.
    pub fn limited() -> Option<Addresses> {
        machine::address_space().map(Addresses)
    }

    /// The number of threads, where that is not given: those of the cores that fit in a quarter of them.
    pub fn threads(&self) -> usize {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        (self.0 / 4 / PER_THREAD).clamp(1, cores as u64) as usize
    }

    /// A table that grows is copied to one of twice the size, and so needs three times its bytes for a moment.
    /// Under a low limit, the C library and the allocator do without what they would set aside.
    pub fn room(&self, threads: usize) -> u64 {
        let threads = if threads == 0 { self.threads() } else { threads };
        let reserved = FIXED.saturating_add(PER_THREAD.saturating_mul(threads as u64));
        (self.0.saturating_sub(reserved) / 3).max(self.0 / 12)
    }
}
