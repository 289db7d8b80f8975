//! Watching the memory of a search from a thread of its own.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::{Limit, machine};
use crate::error::Error;
use crate::search::{Monitor, Pressure};
use crate::theories::RuleSet;

const POLL: Duration = Duration::from_millis(10);
const STACK_BYTES: usize = 1 << 18;

/// Runs a job with these rules, and stops it if it makes the process grow by more than a limit.
pub fn watching<T>(
    (given, threads): (Option<u64>, usize),
    rules: &RuleSet,
    job: impl FnOnce(RuleSet) -> Result<T, Error>,
) -> Result<T, Error> {
    let Some(start) = machine::resident_bytes() else {
        if given.is_some() {
            rules
                .monitor
                .warn("the limit of memory is not kept, since this system does not say what is in use");
        }
        return job(rules.clone());
    };
    let (pressure, (running, ended)) = (Pressure::default(), mpsc::channel());
    let watched = rules.monitored(Monitor { pressure: pressure.clone(), ..rules.monitor.clone() });
    let monitor = rules.monitor.clone();
    let limit = move || Limit::of(given, threads, &monitor);
    let watcher =
        thread::Builder::new().stack_size(STACK_BYTES).spawn(move || watch(limit, start, &pressure, &ended));
    let watcher = watcher.map_err(|cause| Error::input(format!("cannot start the threads: {cause}")))?;
    let outcome = job(watched);
    drop(running);
    match watcher.join() {
        Ok(Some(limit)) if outcome.is_err() => Err(limit.too_little()),
        _ => outcome,
    }
}

/// Returns the limit if it has been passed before the job has ended.
fn watch(
    limit: impl FnOnce() -> Limit,
    start: u64,
    pressure: &Pressure,
    ended: &Receiver<()>,
) -> Option<Limit> {
    let is_running = || ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout);
    // A short job never needs to ask what is free.
    let limit = is_running().then(limit)?;
    let mut next_squeeze = limit.bytes / 2;
    loop {
        let growth = machine::resident_bytes()?.saturating_sub(start);
        if growth > limit.bytes {
            pressure.exceed();
            return Some(limit);
        }
        // What a cache gives back is used again before the process grows any further.
        if growth > next_squeeze {
            pressure.squeeze();
            next_squeeze = growth + limit.bytes / 16;
        }
        if !is_running() {
            return None;
        }
    }
}
