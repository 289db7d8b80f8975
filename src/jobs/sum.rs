//! What some work units add up to, in any of the searches.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Count, Degrees, Primes, Watch};
use crate::finite::counter::Histogram;
use crate::report::{CoreSets, Cores, Place, Unresolved};
use crate::search::{Assumptions, Outcome, Stuck};
use crate::theories::RuleSet;

/// An unresolved family or core.
#[derive(Clone)]
pub struct Leftover {
    pub unit: u64,
    pub what: Unresolved,
    /// What a family adds to the mass formula, if that is known. A core's follows from its sets.
    pub mass: Option<Count>,
    pub is_fatal: bool,
    /// What a thorough search has found of its parts. Some count there has an unknown, or depends on the subfields of F_q.
    pub exact: Option<Degrees>,
}

impl Leftover {
    pub fn new(unit: u64, stuck: Stuck, place: Place, mass: Option<Count>) -> Leftover {
        Leftover {
            unit,
            what: Unresolved::new(&stuck.reason, place),
            mass,
            is_fatal: stuck.is_fatal(),
            exact: None,
        }
    }

    pub fn mass(&self) -> Option<Count> {
        let of_core = self.what.core().map(CoreSets::mass).map(|[nonzero, free]| Count::cell(nonzero, free));
        of_core.or_else(|| self.mass.clone())
    }
}

/// A resolved core that is not proved at some primes. It is kept apart so that it can be retried.
#[derive(Clone)]
pub struct Doubtful {
    pub unit: u64,
    pub core: CoreSets,
    pub primes: Primes,
    pub parts: Degrees,
    /// What is to be added to the parts at each of the primes. Without these, the primes are excluded from every degree.
    pub corrections: Option<Degrees>,
}

/// Whether the exact counts of a family make it resolved, in a run for all fields or for one case of their subfields.
pub fn is_resolved(exact: &Degrees, watch: &Watch) -> bool {
    exact
        .iter()
        .all(|(_, count)| !count.generic().has_unknowns() && (watch.only().is_none() || count.length() == 1))
}

/// A core that a later pass retries.
#[derive(Clone, Copy)]
pub enum Pending<'a> {
    Unresolved(&'a Leftover, &'a CoreSets),
    Doubtful(&'a Doubtful),
}

impl<'a> Pending<'a> {
    pub fn unit(self) -> u64 {
        let (Pending::Unresolved(Leftover { unit, .. }, _) | Pending::Doubtful(Doubtful { unit, .. })) = self;
        *unit
    }

    pub fn core(self) -> &'a CoreSets {
        let (Pending::Unresolved(_, core) | Pending::Doubtful(Doubtful { core, .. })) = self;
        core
    }

    /// What it adds to that pass if it stays as it is.
    pub fn sum(self) -> Sum {
        let mut sum = Sum { cores: Cores { nonabelian: 1, ..Cores::default() }, ..Sum::default() };
        match self {
            Pending::Unresolved(open, _) => sum.unresolved.push(open.clone()),
            Pending::Doubtful(doubtful) => sum.doubtful.push(doubtful.clone()),
        }
        sum
    }
}

#[derive(Clone, Default)]
pub struct Sum {
    /// By degree, or by the order of the centraliser.
    pub parts: Degrees,
    /// For each prime that has been rerun, its parts less the generic ones.
    pub corrections: BTreeMap<i64, Degrees>,
    /// Those whose rerun has failed.
    pub primes: Primes,
    pub assumes: BTreeSet<String>,
    pub cores: Cores,
    pub unresolved: Vec<Leftover>,
    pub doubtful: Vec<Doubtful>,
    /// What has been counted directly, and the steps that this has taken.
    pub counted: Histogram,
    pub steps: u64,
}

impl Sum {
    pub fn new(parts: Degrees, assumptions: &Assumptions, rules: &RuleSet) -> Sum {
        let assumes = assumptions.assumes(&rules.program).into_iter().collect();
        Sum { parts, primes: assumptions.primes.clone(), assumes, ..Sum::default() }
    }

    /// That of the resolved states of a search, which is `unproved` at some further primes.
    pub fn of_outcome<S, F>(mut outcome: Outcome<S, F>, unproved: &Primes, rules: &RuleSet) -> Sum {
        outcome.assumptions.primes.extend(unproved);
        outcome.assumptions.primes.extend(&outcome.unproved);
        Sum { corrections: outcome.corrections, ..Sum::new(outcome.counts, &outcome.assumptions, rules) }
    }

    pub fn add(&mut self, other: Sum) {
        self.parts.add(&other.parts);
        other.corrections.iter().for_each(|(&p, parts)| self.corrections.entry(p).or_default().add(parts));
        self.primes.extend(&other.primes);
        self.assumes.extend(other.assumes);
        self.cores.antichains += other.cores.antichains;
        self.cores.abelian += other.cores.abelian;
        self.cores.nonabelian += other.cores.nonabelian;
        self.unresolved.extend(other.unresolved);
        self.doubtful.extend(other.doubtful);
        self.counted.add(&other.counted);
        self.steps = self.steps.saturating_add(other.steps);
    }

    pub fn plus(mut self, other: Sum) -> Sum {
        self.add(other);
        self
    }

    /// With nothing of what a thorough search has found of the unresolved families.
    pub fn without_exact(mut self) -> Sum {
        self.unresolved.iter_mut().for_each(|open| open.exact = None);
        self
    }

    /// Restores the order of the search. What one unit has found is in order already.
    pub fn sort(&mut self) {
        self.unresolved.sort_by_key(|open| open.unit);
        self.doubtful.sort_by_key(|doubtful| doubtful.unit);
    }

    /// The cores that a later pass retries, by unit.
    pub fn pending(&self) -> BTreeMap<u64, Vec<Pending<'_>>> {
        let unresolved =
            self.unresolved.iter().filter_map(|open| Some(Pending::Unresolved(open, open.what.core()?)));
        let mut cores = BTreeMap::<u64, Vec<_>>::new();
        for core in unresolved.chain(self.doubtful.iter().map(Pending::Doubtful)) {
            cores.entry(core.unit()).or_default().push(core);
        }
        cores
    }

    /// The rest, which that pass starts from.
    pub fn settled(&self) -> Sum {
        let open = (self.unresolved.len() + self.doubtful.len()) as u64;
        let cores = Cores { nonabelian: self.cores.nonabelian.saturating_sub(open), ..self.cores };
        Sum { cores, unresolved: Vec::new(), doubtful: Vec::new(), ..self.clone() }
    }
}
