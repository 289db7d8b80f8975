//! The threads that a job runs on.

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::memory;
use crate::error::Error;
use crate::search::STACK_BYTES;

const MAX_THREADS: usize = 1024;

/// A pool of so many threads, or of one for each core if that is 0.
pub fn pool(threads: usize) -> Result<ThreadPool, Error> {
    if threads > MAX_THREADS {
        return Err(Error::input(format!("the number of threads is limited to {MAX_THREADS}")));
    }
    // Where `ulimit` bounds the addresses, the stacks get a quarter of them.
    let room =
        (threads == 0).then(memory::address_space).flatten().map(|bytes| bytes / 4 / STACK_BYTES as u64);
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = room.map_or(threads, |room| room.clamp(1, cores() as u64) as usize);
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|cause| Error::input(format!("cannot start the threads: {cause}")))
}
