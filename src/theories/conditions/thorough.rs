//! The questions of a thorough search, whose counts are exact at every prime and may have unknowns.

use std::sync::Arc;

use super::saturation::{Expander, Saturation};
use super::{Narrated, Solver};
use crate::algebra::{Conditions, Count, Formula, Primes, System, Unknown, VarId, VarSet};
use crate::search::{Assumptions, Stuck};

/// The [arithmetic](crate::algebra::budget) that the e-graph of one system may take at effort 1.
const ARITHMETIC: usize = 160_000_000;
/// That of a system modulo a prime on which a step relies gets only this part of it.
const RERUN_SHARE: usize = 4;

impl Solver<'_> {
    fn saturate(
        &self,
        system: &System,
        expander: &Expander,
        is_explained: bool,
    ) -> Result<Saturation, Stuck> {
        let is_rerun = system.ring.characteristic().is_some() && self.watch().only().is_none();
        let limit =
            ARITHMETIC.saturating_mul(self.context().rules.effort) / if is_rerun { RERUN_SHARE } else { 1 };
        Saturation::of(system, (self.theory(), self.context(), expander), limit, is_explained)
    }

    /// The number of points of a compact system. An error is fatal.
    pub(super) fn count_thoroughly(
        &self,
        system: &System,
        expander: &Expander,
        assumptions: &mut Assumptions,
    ) -> Result<Count, Stuck> {
        let recount = |own: &System, p: Option<i64>, assumptions: &mut Assumptions| {
            let Some(p) = p else { return self.count(own, own.variables(), assumptions) };
            match own.modulo(p).normalised(self.watch(), &mut Primes::default()) {
                Ok(Some(modular)) => self.count(&modular, own.variables(), assumptions),
                Ok(None) => Ok(Count::default()),
                Err(_) => Ok(variety(own)),
            }
        };
        let count = self.saturate(system, expander, false)?.count(self.watch(), &recount, assumptions)?;
        Ok(count.map_or_else(
            || variety(system),
            |count| count.simplified(system.ring.characteristic(), self.watch()),
        ))
    }

    /// For a thorough solver, the number of solutions of conditions as they come, at every watched prime.
    pub fn count_exactly(
        &self,
        conditions: &Conditions,
        variables: VarSet,
        assumptions: &mut Assumptions,
    ) -> Result<Count, Stuck> {
        let conditions = &self.as_counted(conditions, variables);
        let mut count = self.count_conditions(conditions.clone(), variables, assumptions)?;
        for p in std::mem::take(&mut assumptions.primes).iter() {
            count = count.except_at(p, &self.count_conditions(conditions.modulo(p), variables, assumptions)?);
        }
        Ok(count.simplified(self.watch().only(), self.watch()))
    }

    /// In one characteristic, the rules may get further modulo p than they do over the integers.
    pub fn as_counted(&self, conditions: &Conditions, variables: VarSet) -> Conditions {
        let is_of_no_use = |p: &i64| {
            let mut assumptions = Assumptions::default();
            let count = self.count_conditions(conditions.clone(), variables, &mut assumptions);
            assumptions.primes.contains(*p)
                || !count.is_ok_and(|count| count.in_characteristic(*p).is_explicit())
        };
        self.watch().only().filter(is_of_no_use).map_or_else(|| conditions.clone(), |p| conditions.modulo(p))
    }

    pub(super) fn narrate_thoroughly(
        &self,
        system: &System,
        expander: &Expander,
        name: &dyn Fn(VarId) -> Formula,
    ) -> Vec<Narrated> {
        let greedy = |own: &System, name: &dyn Fn(VarId) -> Formula| self.narrate_greedy_count(own, name);
        let apart =
            |own: &System, name: &dyn Fn(VarId) -> Formula| self.narrate_thoroughly(own, expander, name);
        let saturation = self.saturate(system, expander, true);
        saturation.map(|own| own.narrate(self.theory(), [&greedy, &apart], name)).unwrap_or_default()
    }
}

fn variety(system: &System) -> Count {
    Count::unknown(Unknown::Variety(Arc::new(system.clone())))
}
