//! What has been found of the characters of a core.

use super::Construction;
use crate::algebra::Degrees;
use crate::search::{Assumptions, Outcome, Resolved, Stuck};
use crate::theories::orbit::Representative;

pub enum Members {
    Induced(Construction),
    /// One character for each of these coadjoint orbits.
    Orbits(Representative),
}

/// Its path lies within its core.
pub type Family = Resolved<Members>;

pub struct Tally {
    pub degrees: Degrees,
    /// Kept only where they are being listed.
    pub families: Vec<Family>,
    /// Its primes are those for which the degrees are not proved.
    pub assumptions: Assumptions,
}

impl Tally {
    pub(super) fn of<S, F>(mut outcome: Outcome<S, F>, members: fn(F) -> Members) -> Result<Tally, Stuck> {
        if let Some(stuck) = outcome.stuck() {
            return Err(stuck.clone());
        }
        outcome.assumptions.primes = outcome.excluded();
        let family = |Resolved { members: own, count, degree, validity, path }| Resolved {
            members: members(own),
            count,
            degree,
            validity,
            path,
        };
        let families = outcome.families.into_iter().map(family).collect();
        Ok(Tally { degrees: outcome.counts, families, assumptions: outcome.assumptions })
    }
}
