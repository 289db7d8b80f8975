//! How often each rule fires, and how long it takes.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::rules::RuleId;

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
    readings: BTreeMap<RuleId, Reading>,
    running: Option<RuleId>,
    since: Instant,
}

/// Gives the clock back to the rule that had it before.
pub struct Lap<'a>(&'a Meter, Option<RuleId>);

impl Meter {
    pub fn start() -> Arc<Meter> {
        Meter(Mutex::new(Dials { readings: BTreeMap::new(), running: None, since: Instant::now() })).into()
    }

    fn dials(&self) -> MutexGuard<'_, Dials> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cold]
    fn switch(&self, rule: Option<RuleId>) -> Option<RuleId> {
        let (mut dials, now) = (self.dials(), Instant::now());
        let (before, since) =
            (std::mem::replace(&mut dials.running, rule), std::mem::replace(&mut dials.since, now));
        before.inspect(|&before| dials.readings.entry(before).or_default().time += now - since)
    }

    pub fn time(&self, rule: RuleId) -> Lap<'_> {
        Lap(self, self.switch(Some(rule)))
    }

    #[cold]
    pub fn fired(&self, rule: RuleId) {
        self.dials().readings.entry(rule).or_default().firings += 1;
    }

    pub fn reading(&self, rule: RuleId) -> Reading {
        self.dials().readings.get(&rule).copied().unwrap_or_default()
    }
}

impl Drop for Lap<'_> {
    fn drop(&mut self) {
        self.0.switch(self.1);
    }
}
