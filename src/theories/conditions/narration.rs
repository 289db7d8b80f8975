//! A derivation of theory conditions, step by step for a reader.

use super::Rewriting;
use crate::algebra::{Conditions, Formula, Ring, System};
use crate::rules::RuleId;

/// What a solver has been asked, without the conditions that have no bearing on it.
#[derive(Clone, Debug)]
pub enum Question {
    Solve(Conditions),
    Count(System),
}

impl Question {
    pub fn ring(&self) -> Ring {
        let (Question::Solve(Conditions { known: system, .. }) | Question::Count(system)) = self;
        system.ring
    }
}

/// One firing. The steps of its branches follow it, one level deeper.
#[derive(Clone, Debug)]
pub struct Narrated {
    pub depth: usize,
    pub system: Formula,
    pub rule: RuleId,
    /// The rule leads from this system to the one that is being counted, which so has as many points.
    pub is_backward: bool,
    pub bindings: Vec<(String, Formula)>,
    /// For each matched condition that had to be rewritten, the way to the pattern.
    pub proofs: Vec<Vec<Rewriting>>,
}
