//! The threads that a job runs on.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::memory::Addresses;
use crate::error::Error;
use crate::search::STACK_BYTES;

const MAX_THREADS: usize = 1024;
/// The most roots of a group, or letters of a word, whose job takes less time than starting many threads does.
const TINY: usize = 9;

/// The threads for a job of some size. They are those that were asked for, or 0 for one for each core.
pub fn for_size(threads: usize, size: usize) -> usize {
    if threads == 0 && size <= TINY { 1 } else { threads }
}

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

/// Does some jobs side by side, each of which keeps to one thread. The last are begun first.
pub fn side_by_side<T: Sync, R: Send>(
    threads: usize,
    jobs: &[T],
    run: impl Fn(&T) -> R + Sync,
) -> Result<Vec<R>, Error> {
    // A thread of rayon that waits for a job's own pool would take on further jobs, so these are not its tasks.
    let begun = AtomicUsize::new(0);
    let next = || jobs.len().checked_sub(1 + begun.fetch_add(1, Relaxed)).map(|i| (i, run(&jobs[i])));
    let mut done: Vec<(usize, R)> = pool(threads)?
        .broadcast(|_| std::iter::from_fn(next).collect::<Vec<_>>())
        .into_iter()
        .flatten()
        .collect();
    done.sort_by_key(|(i, _)| *i);
    Ok(done.into_iter().map(|(_, result)| result).collect())
}
