//! A system of conditions on its way to being solved or counted.

use crate::algebra::{
    Congruence, Count, Formula, MAX_VARIABLES, Poly, Renaming, Substitution, System, Units, VarId, VarSet,
};
use crate::search::Product;

/// A piece of a solution set: the image, under some substitutions, of a set cut out by inequations.
#[derive(Clone, Debug)]
pub struct Case {
    pub substitutions: Vec<Substitution>,
    pub units: Units,
    /// Equations, each in one variable, whose roots lie outside the prime field.
    pub zero: Vec<Poly>,
}

#[derive(Clone)]
pub struct State {
    pub system: System,
    /// Whether only the number of points is wanted.
    pub is_counting: bool,
    /// Whether it is being counted in the e-graph.
    pub is_thorough: bool,
    /// Those of the last step in a count, and otherwise all that have led here.
    pub substitutions: Vec<Substitution>,
    /// Whether its points count negatively.
    pub subtracts: bool,
    /// What the branches that have led here assume of q.
    pub residues: Vec<Congruence>,
    /// 1 for the q that the last of them assumes and 0 for the others, if it assumes anything.
    pub(super) indicator: Option<Count>,
    /// The number of values of a variable, where a rule has had them enumerated, or of the points of a curve.
    pub points: Option<Count>,
    /// Whether those are the points of a projective curve, and so more than those of its system.
    pub is_projective: bool,
    /// The new variable over whose values its points are averaged, if there is one.
    pub averaged: VarSet,
    /// The [size](System::size) of the system from which the rules have started, after their first step.
    pub(super) first_size: Option<[usize; 2]>,
    /// What each variable was called in that system.
    pub(super) names: [VarId; MAX_VARIABLES],
}

impl State {
    pub fn start(system: System, is_counting: bool) -> State {
        let names = std::array::from_fn(|t| VarId(t as u8));
        State {
            system,
            is_counting,
            is_thorough: false,
            substitutions: Vec::new(),
            subtracts: false,
            residues: Vec::new(),
            indicator: None,
            points: None,
            is_projective: false,
            averaged: VarSet::EMPTY,
            first_size: None,
            names,
        }
    }

    pub fn thorough(system: System) -> State {
        State { is_thorough: true, ..State::start(system, true) }
    }

    /// Its conditions, and what is assumed of q.
    pub(super) fn formula(&self, name: &dyn Fn(VarId) -> Formula) -> Formula {
        let residues = self.residues.iter().map(Congruence::formula);
        Formula::list(std::iter::once(self.system.formula(name)).chain(residues))
    }

    /// Those that it has after the last step of a count, which its parent had `before`.
    pub fn variables(&self, before: VarSet) -> VarSet {
        (before | self.averaged) - self.eliminated()
    }

    /// The variables that the last step of a count has eliminated.
    pub fn eliminated(&self) -> VarSet {
        self.substitutions.iter().filter(|s| s.eliminates()).map(|s| s.variable).collect()
    }

    /// Its points in some variables, as a product over the independent parts, each with its variables renumbered.
    pub(super) fn product(&self, variables: VarSet) -> Product<State> {
        let (mut left, mut factors) = (self.system.variables(), Vec::new());
        while let Some(t) = left.first() {
            let part = self.system.linked(VarSet::of(t));
            left = left - part;
            let mut factor =
                State::start(self.system.part(part).renamed(&Renaming::compacting(part).0), true);
            factor.names.iter_mut().zip(part.iter()).for_each(|(name, t)| *name = self.names[t.index()]);
            factors.push(State { first_size: self.first_size, residues: self.residues.clone(), ..factor });
        }
        let (nonzero, free) = self.system.unconstrained(variables);
        Product { multiple: self.signed(Count::cell(nonzero, free)), over_q: self.averaged.len(), factors }
    }

    /// What so many of its points add to the count of its parent.
    pub(super) fn signed(&self, points: Count) -> Count {
        let points = if self.subtracts { points.times(&Count::of_number(-1)) } else { points };
        self.indicator.iter().fold(points, |points, indicator| points.times(indicator))
    }
}
