//! How often each rule fires, and how long it takes.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    pub firings: u64,
    /// In trying the rule and in carrying it out, without the rules that it calls on.
    pub time: Duration,
}

/// For a run on one thread.
#[derive(Debug)]
pub struct Meter(Mutex<Dials>);

#[derive(Debug)]
struct Dials {
    readings: Vec<Reading>,
    running: Option<usize>,
    since: Instant,
}

/// Gives the clock back to the rule that had it before.
pub struct Lap<'a>(&'a Meter, Option<usize>);

impl Meter {
    pub fn new(rules: usize) -> Meter {
        Meter(Mutex::new(Dials {
            readings: vec![Reading::default(); rules],
            running: None,
            since: Instant::now(),
        }))
    }

    fn dials(&self) -> MutexGuard<'_, Dials> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cold]
    fn switch(&self, rule: Option<usize>) -> Option<usize> {
        let (mut dials, now) = (self.dials(), Instant::now());
        let (before, since) =
            (std::mem::replace(&mut dials.running, rule), std::mem::replace(&mut dials.since, now));
        before.inspect(|&before| dials.readings[before].time += now - since)
    }

    pub fn time(&self, rule: usize) -> Lap<'_> {
        Lap(self, self.switch(Some(rule)))
    }

    #[cold]
    pub fn fired(&self, rule: usize) {
        self.dials().readings[rule].firings += 1;
    }

    pub fn readings(&self) -> Vec<Reading> {
        self.dials().readings.clone()
    }
}

impl Drop for Lap<'_> {
    fn drop(&mut self) {
        self.0.switch(self.1);
    }
}
