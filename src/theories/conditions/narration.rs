//! A derivation of theory conditions, step by step for a reader.

use super::proof::Form;
use super::{Conditions, System};
use crate::algebra::{MAX_VARIABLES, Ring, VarId, VarSet};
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
pub struct Step {
    pub depth: usize,
    pub system: String,
    pub rule: RuleId,
    pub bindings: Vec<(String, String)>,
    /// For each matched condition that had to be rewritten, the way to the pattern.
    pub proofs: Vec<Vec<Form>>,
}

#[derive(Clone)]
pub struct Narration {
    /// By variable, as the derivation numbers them at present.
    pub names: Vec<String>,
    pub steps: Vec<Step>,
}

impl Narration {
    pub fn new(name: &dyn Fn(VarId) -> String) -> Narration {
        Narration { names: (0..MAX_VARIABLES as u8).map(VarId).map(name).collect(), steps: Vec::new() }
    }

    /// Follows the renaming of some variables to 0, 1, 2, …, and returns the old names.
    pub fn compact(&mut self, variables: VarSet) -> Vec<String> {
        let names = variables.iter().map(|t| self.names[t.index()].clone()).collect();
        std::mem::replace(&mut self.names, names)
    }
}
