//! What a search has found. Tallies of disjoint parts merge by addition.

use std::collections::BTreeMap;

use super::Representative;
use crate::algebra::{Count, Degrees, Primes, Residues};
use crate::rules::eval::{Assumptions, Stuck};
use crate::search::Path;

/// The characteristics for which a branch speaks.
#[derive(Clone, Debug)]
pub enum Validity {
    /// Every one of the run but these, each of which has been rerun in a branch of its own.
    Except(Primes),
    Only(i64),
    /// Some of the fields of a run in one characteristic.
    When(Residues),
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
pub struct Found {
    pub representative: Representative,
    pub validity: Validity,
    /// The dimension of the centraliser, as far as it is known.
    pub centraliser: usize,
    /// The number of coordinates that are not settled.
    pub unsettled: usize,
    /// The number of members, if it is known.
    pub count: Option<Count>,
    pub stuck: Option<Stuck>,
    pub path: Path,
}

#[derive(Default)]
pub struct Tally {
    /// Numbers of orbits, by the order of the centraliser.
    pub counts: Degrees,
    /// Further ones, for each point of the conditions of the state, if those are hard to count.
    pub(super) owed: Degrees,
    /// The resolved families, where they are being listed.
    pub families: Vec<Found>,
    pub unresolved: Vec<Found>,
    /// For each prime that has been rerun, its counts less the generic ones.
    pub corrections: BTreeMap<i64, Degrees>,
    /// Its primes are those whose rerun got stuck.
    pub assumptions: Assumptions,
}

impl Tally {
    pub fn merge(&mut self, other: Tally) {
        self.counts.add(&other.counts);
        self.owed.add(&other.owed);
        self.families.extend(other.families);
        self.unresolved.extend(other.unresolved);
        for (p, correction) in &other.corrections {
            self.corrections.entry(*p).or_default().add(correction);
        }
        self.assumptions.extend(&other.assumptions);
    }

    /// The primes for which the generic counts are not proved.
    pub fn excluded(&self) -> Primes {
        let differing = self.corrections.iter().filter(|(_, correction)| !correction.is_empty());
        differing.map(|(p, _)| *p).chain(self.assumptions.primes.iter()).collect()
    }

    pub fn fatal(&self) -> Option<&Stuck> {
        self.unresolved.iter().filter_map(|found| found.stuck.as_ref()).find(|stuck| stuck.is_fatal)
    }
}
