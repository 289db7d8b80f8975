//! Counting at one q, within a budget of steps.

use rayon::ThreadPool;
use rayon::prelude::*;

use super::threads;
use crate::algebra::Field;
use crate::error::Error;
use crate::finite::FiniteField;
use crate::finite::counter::{Histogram, Lanes, Plan, StepAllowance, Summand, Summands};
use crate::report::Shortfall;
use crate::search::{Monitor, Share};

/// About thirty minutes on one core.
const DEFAULT_BUDGET: f64 = 1e12;
/// Up to this q, a direct count of what is open is quicker than a thorough search of it.
const SMALL_Q: u32 = 16;

/// What a job does at its q with the families that the rules leave open.
#[derive(Clone, Copy, Debug)]
pub struct DirectOptions {
    pub budget: f64,
    pub is_symbolic: bool,
    /// The user wants no rules at all.
    pub skips_rules: bool,
}

impl Default for DirectOptions {
    fn default() -> DirectOptions {
        DirectOptions { budget: DEFAULT_BUDGET, is_symbolic: false, skips_rules: false }
    }
}

impl DirectOptions {
    /// Whether the user could still choose to skip the rules.
    pub fn may_skip(self, field: &Field) -> bool {
        field.q.is_some() && !self.is_symbolic && !self.skips_rules
    }

    /// Whether the direct counter takes the place of the thorough search.
    pub fn replaces_thorough_search(self, field: &Field) -> bool {
        let is_small = field.q.as_ref().is_some_and(|(q, _)| *q <= SMALL_Q.into());
        is_small && !self.is_symbolic && self.budget >= DEFAULT_BUDGET
    }

    /// `None` if the job has no q, or is to count nothing directly.
    pub fn counter<'a>(
        self,
        field: &Field,
        threads: usize,
        monitor: &'a Monitor,
    ) -> Result<Option<DirectCounter<'a>>, Error> {
        if self.budget.is_nan() || self.budget < 0.0 {
            return Err(Error::input(format!("a budget is a number of steps, and {} is none", self.budget)));
        }
        let q = field.q.as_ref().filter(|_| !self.is_symbolic);
        if self.skips_rules && q.is_none() {
            return Err(Error::input("a direct count needs a q, and cannot be symbolic"));
        }
        Ok(q.map(|(q, _)| DirectCounter {
            q: q.try_into().ok(),
            budget: self.budget,
            skips_rules: self.skips_rules,
            threads,
            monitor,
        }))
    }
}

/// A number, or why it is beyond the budget.
pub type Afforded<T> = Result<T, Shortfall>;

/// The direct counter, as one job uses it.
#[derive(Clone, Copy)]
pub struct DirectCounter<'a> {
    q: Option<u32>,
    budget: f64,
    pub skips_rules: bool,
    pub threads: usize,
    pub monitor: &'a Monitor,
}

impl DirectCounter<'_> {
    /// The tables of a large field take a moment, so a job makes them only once it has something to count.
    pub fn lanes(&self) -> Afforded<Lanes> {
        self.q.map(|q| Lanes::of(FiniteField::of_order(q))).ok_or(Shortfall::Field)
    }

    /// Counts with the [lanes](Self::lanes) of the field, unless it is too large to have any.
    pub fn with_lanes<T>(
        self,
        count: impl FnOnce(&Lanes) -> Result<Afforded<T>, Error>,
    ) -> Result<Afforded<T>, Error> {
        self.lanes().map_or_else(|shortfall| Ok(Err(shortfall)), |lanes| count(&lanes))
    }

    /// Whether q is beyond the counter, whatever the budget.
    pub fn is_too_large(&self) -> bool {
        self.q.is_none()
    }

    pub fn pool(&self) -> Result<ThreadPool, Error> {
        threads::pool(self.threads)
    }

    /// Estimates a sum, of which this run is to count one of so many `shards`.
    pub fn plan<'s>(&self, summands: Summands<'s>, shards: u32) -> Result<Afforded<Plan<'s>>, Error> {
        let share = self.monitor.begin(|| format!("estimate at q = {}", summands.field.order()));
        let plan = self.pool()?.install(|| Plan::of(summands, self.monitor, share));
        self.monitor.unless_cancelled()?;
        let estimate = plan.steps_of_shard(shards);
        let shortfall = Shortfall::Steps { budget: self.budget, estimate, was_stopped: false };
        Ok(if estimate <= self.budget { Ok(plan) } else { Err(shortfall) })
    }

    /// Starts the count, of which so many steps have been taken before.
    pub fn begin(&self, spent: u64) -> (StepAllowance<'_>, Share) {
        let share = self.monitor.begin(|| format!("direct count at q = {}", self.q.unwrap_or_default()));
        (StepAllowance::new(spent, self.budget as u64, self.monitor), share)
    }

    /// Says on the way why there is no number. The report says so too.
    pub fn tell(&self, shortfall: Shortfall) {
        self.monitor.tell(&format!("note: {shortfall}"));
    }

    /// For a count that has used up its [allowance](Self::begin).
    pub fn stopped(&self) -> Shortfall {
        Shortfall::Steps { budget: self.budget, estimate: self.budget.max(1e4), was_stopped: true }
    }

    /// The whole of a sum, with nothing saved on the way.
    pub fn count<'s>(
        &self,
        lanes: &'s Lanes,
        length: usize,
        at: &'s (dyn Fn(usize) -> Summand<'s> + Sync),
    ) -> Result<Afforded<Histogram>, Error> {
        let plan = match self.plan(Summands { field: lanes.field(), length, at }, 1)? {
            Ok(plan) => plan,
            Err(shortfall) => return Ok(Err(shortfall)),
        };
        let (allowance, share) = self.begin(0);
        let parts =
            plan.parts(share).par_bridge().map(|(part, _share)| Some(plan.count(part, &allowance)?.0));
        let sum =
            self.pool()?.install(|| parts.try_reduce(Histogram::default, |sum, part| Some(sum.plus(&part))));
        self.monitor.unless_cancelled()?;
        Ok(sum.filter(|_| !allowance.is_exceeded()).ok_or(self.stopped()))
    }
}
