//! The limit of one job.

use super::machine;
use crate::error::Error;

/// For a system that does not say how much it has.
const FALLBACK: u64 = 2 << 30;

#[derive(Clone, Copy)]
pub struct Limit {
    pub bytes: u64,
    /// Where it comes from, to follow "which is".
    origin: &'static str,
}

impl Limit {
    /// The one that the user has given, or else a share of what is free.
    pub fn of(given: Option<u64>) -> Limit {
        if let Some(bytes) = given {
            return Limit { bytes, origin: "the limit" };
        }
        let free = machine::free_bytes().map_or(FALLBACK, |bytes| bytes / 4 * 3);
        // The stacks and the allocator take up addresses that they do not fill.
        match machine::address_space().map(|bytes| bytes / 2).filter(|&bytes| bytes < free) {
            Some(bytes) => Limit { bytes, origin: "half of what `ulimit` allows" },
            None => Limit { bytes: free, origin: "three quarters of what is free" },
        }
    }

    pub fn too_little(self) -> Error {
        let (size, unit) = match self.bytes as f64 {
            bytes @ 1e9.. => (bytes / 1e9, "GB"),
            bytes @ 1e6.. => (bytes / 1e6, "MB"),
            bytes => (bytes / 1e3, "kB"),
        };
        Error::input(format!(
            "this job does not fit in {size:.1} {unit} of memory, which is {}\n  \
             = help: `--memory SIZE` sets the limit",
            self.origin
        ))
    }
}
