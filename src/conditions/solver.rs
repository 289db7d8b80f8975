//! What the rest of the engine asks of theory conditions, with the answers remembered.

use std::sync::Arc;

use super::Extension;
use super::derivation::{Case, Derivation};
use super::memo::Memo;
use super::step::Stepper;
use super::system::{Conditions, System};
use crate::algebra::{Count, Poly, Renaming, Ring, Units, VarSet, Watch};
use crate::plan::{Grounds, Stuck};
use crate::rules::RuleSet;

const MEMO_CAPACITY: usize = 30_000;

type Derived<T> = (Result<T, Stuck>, Grounds);

/// Solves and counts systems of conditions. Questions that differ only by an order-preserving
/// renaming of variables, or by conditions on unrelated variables, are answered once.
pub struct Solver<'a> {
    stepper: Stepper<'a>,
    solved: Memo<Conditions, Derived<Vec<Case>>>,
    counted: Memo<System, Derived<Count>>,
}

impl<'a> Solver<'a> {
    pub fn new(rules: &'a RuleSet, watch: Watch, extension: Extension) -> Solver<'a> {
        let (solved, counted) = (Memo::holding(MEMO_CAPACITY), Memo::holding(MEMO_CAPACITY));
        Solver { stepper: Stepper::new(rules, watch, extension), solved, counted }
    }

    pub fn watch(&self) -> &Watch {
        &self.stepper.watch
    }

    /// The cases into which further conditions cut the set where some inequations hold, and the
    /// variables that the answer may have looked at.
    pub fn solve(
        &self,
        conditions: &Conditions,
        grounds: &mut Grounds,
    ) -> Result<(Vec<Case>, VarSet), Stuck> {
        let Conditions { known, zero, nonzero } = conditions;
        let touched =
            known.linked(zero.iter().chain(nonzero).fold(VarSet::EMPTY, |all, f| all | f.variables()));
        let (there, back) = Renaming::compacting(touched);
        let rename = |polys: &[Poly]| polys.iter().map(|f| there.poly(f)).collect();
        let key = Conditions {
            known: known.part(touched).renamed(&there),
            zero: rename(zero),
            nonzero: rename(nonzero),
        };
        let solved = self.solved.get(key, |key| {
            let mut derivation = Derivation::new(&self.stepper);
            let cases = match key.clone().normalised(self.watch(), &mut derivation.grounds.primes) {
                Ok(system) => system.map_or(Ok(Vec::new()), |system| derivation.solve(&system)),
                Err(limit) => Err(limit.into()),
            };
            (cases, derivation.grounds)
        });
        let System { zero: kept, units: untouched, .. } = known.part(VarSet::ALL - touched);
        let restore = |case: &Case| {
            let mut units = case.units.renamed(&back);
            units.variables = units.variables | untouched.variables;
            untouched.polys.iter().for_each(|f| units.insert(f.clone()));
            let mut zero: Vec<Poly> =
                case.zero.iter().map(|f| back.poly(f)).chain(kept.iter().cloned()).collect();
            zero.sort();
            Case {
                substitutions: case.substitutions.iter().map(|s| back.substitution(s)).collect(),
                units,
                zero,
            }
        };
        Ok((adopt(&solved, grounds)?.iter().map(restore).collect(), touched))
    }

    /// The number of points in the given variables at which some inequations hold.
    pub fn count_units(
        &self,
        ring: Ring,
        units: &Units,
        variables: VarSet,
        grounds: &mut Grounds,
    ) -> Result<Count, Stuck> {
        self.count(&System::new(ring, units.clone()), variables, grounds)
    }

    /// The number of solutions of a system in normal form. A prime goes into the grounds only if
    /// the same count could not be derived in that characteristic.
    pub fn count(&self, system: &System, variables: VarSet, grounds: &mut Grounds) -> Result<Count, Stuck> {
        let constrained = system.variables();
        let (nonzero, free) = system.unconstrained(variables);
        if constrained.is_empty() {
            return Ok(Count::cell(nonzero, free));
        }
        let key = system.part(constrained).renamed(&Renaming::compacting(constrained).0);
        let counted = self.counted.get(key, |system| {
            let mut derivation = Derivation::new(&self.stepper);
            let count = derivation.count(system, system.variables()).and_then(|count| {
                self.confirm(|p| system.modulo(p), system.variables(), &count, &mut derivation.grounds)?;
                Ok(count)
            });
            (count, derivation.grounds)
        });
        Ok(adopt(&counted, grounds)?.times_cell(nonzero, free))
    }

    /// The number of solutions of conditions as they come.
    pub fn count_conditions(
        &self,
        conditions: Conditions,
        variables: VarSet,
        grounds: &mut Grounds,
    ) -> Result<Count, Stuck> {
        let system = conditions.normalised(self.watch(), &mut grounds.primes)?;
        system.map_or(Ok(Count::default()), |system| self.count(&system, variables, grounds))
    }

    /// Recounts modulo each prime of the grounds, and drops those for which the count is the same.
    pub fn confirm(
        &self,
        modulo: impl Fn(i64) -> Conditions,
        variables: VarSet,
        count: &Count,
        grounds: &mut Grounds,
    ) -> Result<(), Stuck> {
        for p in std::mem::take(&mut grounds.primes).iter() {
            let mut further = Grounds::default();
            match self.count_conditions(modulo(p), variables, &mut further) {
                Ok(recount) if recount == *count => grounds.extend_rules(&further),
                Err(stuck) if stuck.is_fatal => return Err(stuck),
                _ => grounds.primes.insert(p),
            }
        }
        Ok(())
    }
}

/// The value of a remembered derivation, whose grounds become the caller's.
fn adopt<'m, T>(derived: &'m Arc<Derived<T>>, grounds: &mut Grounds) -> Result<&'m T, Stuck> {
    let (value, used) = derived.as_ref();
    grounds.extend(used);
    value.as_ref().map_err(Stuck::clone)
}
