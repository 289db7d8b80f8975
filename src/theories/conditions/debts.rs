//! Counts that are put off, in the hope that they cancel.
//!
//! A search often splits on a polynomial that makes no difference in the end. Its two sides can have
//! points that no rule counts, but they add up to those of the whole. So a hard system is not counted
//! where a branch ends: the branch *owes* a multiple of its number of points to the split above.

use super::{Solver, System};
use crate::algebra::{Degrees, Poly, Renaming, VarSet};
use crate::rules::eval::{Assumptions, Stuck};

/// Inequations with at most so many terms are counted at once.
const EASY_TERMS: usize = 8;

impl System {
    pub fn is_hard(&self) -> bool {
        System::is_hard_with(&self.zero, &self.units.polys)
    }

    pub fn is_hard_with(zero: &[Poly], nonzero: &[Poly]) -> bool {
        !zero.is_empty() || nonzero.iter().map(|f| f.terms().len()).sum::<usize>() > EASY_TERMS
    }

    /// Without the variables that are in no condition but `t != 0`, and with the others renumbered.
    pub fn compact(&self) -> System {
        self.part(self.variables()).renamed(&Renaming::compacting(self.variables()).0)
    }
}

/// Multiples of the numbers of points of [compact](System::compact) systems.
#[derive(Default)]
pub struct DeferredCounts(Vec<(System, Degrees)>);

/// What has been counted, and the multiple of the points of the whole that is still owed.
#[derive(Default)]
pub struct Settlement {
    pub counted: Degrees,
    pub owed: Degrees,
}

impl DeferredCounts {
    pub fn add(&mut self, system: &System, multiple: &Degrees) {
        if multiple.is_empty() {
            return;
        }
        let system = system.compact();
        match self.0.iter_mut().find(|debt| debt.0 == system) {
            Some((_, known)) => known.add(multiple),
            None => self.0.push((system, multiple.clone())),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds a multiple of the points in some variables, of which those in no condition give a factor.
    fn add_over(&mut self, system: &System, variables: VarSet, multiple: &Degrees) {
        let (nonzero, free) = system.unconstrained(variables);
        self.add(system, &multiple.map(|count| count.times_cell(nonzero, free)));
    }

    /// Uses that some pieces make up a whole, in order to owe nothing for the first that has a debt.
    /// Each comes with the variables that it still has, of those on which the split depends.
    pub fn complement(
        &mut self,
        (whole, variables): (&System, VarSet),
        pieces: &[(System, VarSet)],
    ) -> Option<()> {
        let kept = whole.compact();
        let owes = |(number, (piece, _)): (usize, &(System, _))| {
            let key = Some(piece.compact()).filter(|key| *key != kept)?;
            Some((number, self.0.iter().position(|debt| debt.0 == key)?))
        };
        let (first, place) = pieces.iter().enumerate().find_map(owes)?;
        let (nonzero, free) = pieces[first].0.unconstrained(pieces[first].1 & variables);
        let multiple = self.0[place].1.over_cell(nonzero, free)?;
        self.add_over(whole, variables, &multiple);
        let negative = multiple.negated();
        pieces.iter().for_each(|(piece, own)| self.add_over(piece, *own & variables, &negative));
        Some(())
    }

    /// Counts what has not cancelled, apart from a hard system that is to be `kept`.
    pub fn settle(
        self,
        kept: Option<&System>,
        solver: &Solver,
        assumptions: &mut Assumptions,
    ) -> Result<Settlement, Stuck> {
        let (kept, mut settlement) =
            (kept.filter(|kept| kept.is_hard()).map(System::compact), Settlement::default());
        for (system, multiple) in self.0.into_iter().filter(|(_, multiple)| !multiple.is_empty()) {
            if kept.as_ref() == Some(&system) {
                settlement.owed = multiple;
            } else {
                let points = solver.count(&system, system.variables(), assumptions)?;
                settlement.counted.add(&multiple.map(|count| count.times(&points)));
            }
        }
        Ok(settlement)
    }
}
