//! The threads that a job runs on.

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::memory::Addresses;
use crate::error::Error;
use crate::search::STACK_BYTES;

const MAX_THREADS: usize = 1024;

/// A pool of so many threads, or of one for each core if that is 0.
pub fn pool(threads: usize) -> Result<ThreadPool, Error> {
    if threads > MAX_THREADS {
        return Err(Error::input(format!("the number of threads is limited to {MAX_THREADS}")));
    }
    let limited = (threads == 0).then(Addresses::limited).flatten();
    let threads = limited.map_or(threads, |addresses| addresses.threads());
    let pool = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    pool.map_err(|cause| Error::input(format!("cannot start the threads: {cause}")))
}
