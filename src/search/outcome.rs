//! What a search has found. The outcomes of disjoint parts merge by addition.

use std::collections::BTreeMap;

use super::{Assumptions, Path, Stuck};
use crate::algebra::{Count, Degree, Degrees, Primes, Residues};

/// The characteristics for which a family speaks.
#[derive(Clone, Debug)]
pub enum Validity {
    /// Every one of the run but these, each of which has been rerun in a branch of its own.
    Except(Primes),
    Only(i64),
    /// Some of the fields of a run in one characteristic.
    When(Residues),
}

impl Default for Validity {
    fn default() -> Validity {
        Validity::Except(Primes::default())
    }
}

impl Validity {
    pub fn except(&self) -> Vec<u64> {
        if let Validity::Except(primes) = self { primes.to_vec() } else { Vec::new() }
    }

    pub fn only(&self) -> Option<u64> {
        if let Validity::Only(p) = self { Some(p.unsigned_abs()) } else { None }
    }

    pub fn case(&self) -> Option<&Residues> {
        if let Validity::When(residues) = self { Some(residues) } else { None }
    }

    pub fn holds_for(&self, p: u64) -> bool {
        self.only().map_or(!self.except().contains(&p), |only| only == p)
    }
}

/// A family at the end of a branch.
pub struct Resolved<F> {
    pub members: F,
    pub count: Count,
    /// Of the characters, or the order of the centralisers.
    pub degree: Degree,
    pub validity: Validity,
    pub path: Path,
}

/// A state that is left unresolved.
pub struct Open<S> {
    pub state: S,
    pub stuck: Stuck,
    /// The number of its members, if that is known.
    pub size: Option<Count>,
    /// The primes at which the rerun of an earlier state has counted its members.
    pub counted_at: Primes,
}

impl<S> Open<S> {
    pub fn new(state: S, stuck: Stuck) -> Self {
        Open { state, stuck, size: None, counted_at: Primes::default() }
    }
}

/// A step of a search that is being traced.
pub struct Visit<S> {
    pub state: S,
    pub choice: usize,
    /// The number of steps in a row that have led to it.
    pub depth: usize,
}

/// Of a search with states `S` and families `F`.
pub struct Outcome<S, F> {
    pub counts: Degrees,
    /// Further ones, for each point of the conditions of the first state, if those are hard to count.
    pub(super) owed: Degrees,
    /// In the order of the tree, and only where they are being listed.
    pub families: Vec<Resolved<F>>,
    pub unresolved: Vec<Open<S>>,
    /// For each prime that has been rerun, its counts less the generic ones.
    pub corrections: BTreeMap<i64, Degrees>,
    /// The primes whose rerun got stuck.
    pub unproved: Primes,
    /// Its primes are those that have not been rerun.
    pub assumptions: Assumptions,
    pub trace: Vec<Visit<S>>,
}

impl<S, F> Default for Outcome<S, F> {
    fn default() -> Self {
        let (counts, owed, families, unresolved, corrections, unproved, assumptions, trace) =
            Default::default();
        Outcome { counts, owed, families, unresolved, corrections, unproved, assumptions, trace }
    }
}

impl<S, F> Outcome<S, F> {
    pub fn merge(&mut self, other: Self) {
        if self.counts.is_empty() {
            self.counts = other.counts;
        } else {
            self.counts.add(&other.counts);
        }
        self.owed.add(&other.owed);
        self.families.extend(other.families);
        self.unresolved.extend(other.unresolved);
        for (p, correction) in &other.corrections {
            self.corrections.entry(*p).or_default().add(correction);
        }
        self.unproved.extend(&other.unproved);
        self.assumptions.extend(&other.assumptions);
        self.trace.extend(other.trace);
    }

    pub fn merged(mut self, other: Self) -> Self {
        self.merge(other);
        self
    }

    /// For a search that is of use only if it is complete.
    pub fn without_states(self) -> Outcome<(), F> {
        let Outcome { counts, owed, families, corrections, unproved, assumptions, .. } = self;
        let unresolved = self
            .unresolved
            .into_iter()
            .map(|Open { stuck, size, counted_at, .. }| Open { state: (), stuck, size, counted_at })
            .collect();
        Outcome { counts, owed, families, unresolved, corrections, unproved, assumptions, trace: Vec::new() }
    }

    /// The primes for which the generic counts are not proved.
    pub fn excluded(&self) -> Primes {
        let differing = self.corrections.iter().filter(|(_, correction)| !correction.is_empty());
        differing.map(|(p, _)| *p).chain(self.unproved.iter()).chain(self.assumptions.primes.iter()).collect()
    }

    pub fn fatal(&self) -> Option<&Stuck> {
        self.unresolved.iter().map(|open| &open.stuck).find(|stuck| stuck.is_fatal())
    }

    /// The fatal reason for which it is not complete, or else the first.
    pub fn stuck(&self) -> Option<&Stuck> {
        self.fatal().or(self.unresolved.first().map(|open| &open.stuck))
    }
}

impl<F> Outcome<(), F> {
    /// That of something that is resolved as a whole or not at all.
    pub fn of(counts: Result<Degrees, Stuck>, assumptions: Assumptions) -> Self {
        match counts {
            Ok(counts) => Outcome { counts, assumptions, ..Outcome::default() },
            Err(stuck) => {
                let unresolved = vec![Open::new((), stuck)];
                Outcome { unresolved, assumptions, ..Outcome::default() }
            }
        }
    }
}
