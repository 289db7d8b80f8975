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

/// Its readings repeat only in a run on one thread. On more, they still say which rules have fired.
#[derive(Debug)]
pub struct Meter {
    dials: Mutex<Dials>,
    is_timing: bool,
}

#[derive(Debug)]
struct Dials {
    readings: BTreeMap<RuleId, Reading>,
    running: Option<RuleId>,
    since: Instant,
}

/// Gives the clock back to the rule that had it before.
pub struct Lap<'a>(&'a Meter, Option<RuleId>);

impl Meter {
    pub fn timing() -> Arc<Meter> {
        Meter::new(true)
    }

    /// One that only counts the firings, which costs far less.
    pub fn counting() -> Arc<Meter> {
        Meter::new(false)
    }

    fn new(is_timing: bool) -> Arc<Meter> {
        let dials = Dials { readings: BTreeMap::new(), running: None, since: Instant::now() };
        Meter { dials: dials.into(), is_timing }.into()
    }

    fn dials(&self) -> MutexGuard<'_, Dials> {
        self.dials.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cold]
    fn switch(&self, rule: Option<RuleId>) -> Option<RuleId> {
        let (mut dials, now) = (self.dials(), Instant::now());
        let (before, since) =
            (std::mem::replace(&mut dials.running, rule), std::mem::replace(&mut dials.since, now));
        before.inspect(|&before| dials.readings.entry(before).or_default().time += now - since)
    }

    pub fn time(&self, rule: RuleId) -> Option<Lap<'_>> {
        self.is_timing.then(|| Lap(self, self.switch(Some(rule))))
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
