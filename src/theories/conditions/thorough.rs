//! The questions of a thorough search, whose counts are exact at every prime and may have unknowns.

use std::cell::Cell;
use std::sync::Arc;

use super::saturation::{Saturation, is_open};
use super::solver::Thorough;
use super::{Derived, Narrated, Purpose, Solver, State};
use crate::algebra::{Conditions, Count, Formula, System, Unknown, VarId, VarSet, budget};
use crate::search::{Assumptions, StopReason, Stuck};

/// A system modulo a prime on which a step relies gets only this part of the arithmetic.
const RERUN_SHARE: usize = 4;

impl Solver<'_> {
    fn arithmetic(&self, system: &System, thorough: &Thorough) -> usize {
        let is_rerun = system.ring.characteristic().is_some() && self.watch().only().is_none();
        thorough.purpose.arithmetic(system).saturating_mul(self.context().rules.effort)
            / if is_rerun { RERUN_SHARE } else { 1 }
    }

    fn saturate(
        &self,
        system: &System,
        thorough: &Thorough,
        is_explained: bool,
    ) -> Result<Saturation, Stuck> {
        let limit = self.arithmetic(system, thorough);
        Saturation::of(system, (self.theory(), self.context(), &thorough.expander), limit, is_explained)
    }

    /// The number of points of a compact system, as the product of those of its independent parts.
    pub(super) fn count_parts(&self, system: &System, thorough: &Thorough) -> Derived<Count> {
        let parts = State::start(system.clone(), true).product(system.variables()).factors;
        let mut assumptions = Assumptions::default();
        let count = match &parts[..] {
            [_] => self.count_connected(system, thorough, &mut assumptions),
            _ => parts.iter().try_fold(Count::one(), |product, State { system, .. }| {
                let own = self.count(system, system.variables(), &mut assumptions)?;
                Ok(product.times_within_limit(&own).unwrap_or_else(|| product.times(&variety(system))))
            }),
        };
        (count, assumptions)
    }

    fn count_connected(
        &self,
        system: &System,
        thorough: &Thorough,
        assumptions: &mut Assumptions,
    ) -> Result<Count, Stuck> {
        let left = Cell::new(self.arithmetic(system, thorough));
        let recount = |own: &System, p: Option<i64>, assumptions: &mut Assumptions| {
            let conditions = p.map(|p| own.modulo(p));
            let (count, cost) = budget::measured(|| match conditions {
                _ if left.get() == 0 => Ok(variety(own)),
                Some(conditions) => self.count_conditions(conditions, own.variables(), assumptions),
                None => self.count(own, own.variables(), assumptions),
            });
            left.set(left.get().saturating_sub(cost.unwrap_or(usize::MAX)));
            count.or_else(|stuck| if stuck.is_fatal() { Err(stuck) } else { Ok(variety(own)) })
        };
        match self.saturate(system, thorough, false)?.count(self.watch(), &recount, assumptions)? {
            Some(count) => Ok(count.simplified(system.ring.characteristic(), self.watch())),
            None if thorough.purpose == Purpose::Classes && is_open(&variety(system)) => {
                Err(StopReason::WorkLimit.into())
            }
            None => Ok(variety(system)),
        }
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
        thorough: &Thorough,
        name: &dyn Fn(VarId) -> Formula,
    ) -> Vec<Narrated> {
        let greedy = |own: &System, name: &dyn Fn(VarId) -> Formula| self.narrate_greedy_count(own, name);
        let apart =
            |own: &System, name: &dyn Fn(VarId) -> Formula| self.narrate_thoroughly(own, thorough, name);
        let saturation = self.saturate(system, thorough, true);
        saturation.map(|own| own.narrate(self.theory(), [&greedy, &apart], name)).unwrap_or_default()
    }
}

fn variety(system: &System) -> Count {
    Count::unknown(Unknown::Variety(Arc::new(system.clone())))
}
