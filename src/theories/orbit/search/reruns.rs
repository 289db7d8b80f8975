//! Searching a subtree again modulo each prime that a step divides by.

use super::{Scope, Search};
use crate::algebra::{Primes, VarSet};
use crate::rules::eval::Assumptions;
use crate::search::Turn;
use crate::theories::conditions::Conditions;
use crate::theories::orbit::Tally;
use crate::theories::orbit::state::State;

impl Search<'_> {
    /// Explores, by `generic`, a step that treats some primes as invertible, and explores the
    /// state again in each of those characteristics.
    pub(super) fn relying(
        &self,
        state: &State,
        scope: &Scope,
        primes: &Primes,
        tally: &mut Tally,
        generic: impl FnOnce(Scope, &mut Tally),
    ) {
        if primes.iter().all(|p| scope.rerun.contains(p)) {
            return generic(scope.clone(), tally);
        }
        if let Some(p) = self.stepper.solver.watch().only() {
            return self.explore_modulo(state, scope, p, tally);
        }
        let (mut subtree, mut inner) = (Tally::default(), scope.clone());
        inner.rerun.extend(primes);
        generic(inner, &mut subtree);
        for p in primes.iter().filter(|&p| !scope.rerun.contains(p)) {
            if scope.tentative && !subtree.unresolved.is_empty() {
                break;
            }
            let mut rerun = Tally::default();
            self.explore_modulo(state, &Scope { tentative: true, ..scope.clone() }, p, &mut rerun);
            if rerun.unresolved.is_empty() {
                // What both owe for the same conditions makes no difference between them.
                rerun.owed.add(&subtree.owed.in_characteristic(p).negated());
                let system = state.system();
                self.pay(state, scope, (system.modulo(p), system.variables()), &mut rerun);
            }
            subtree.assumptions.extend_rules(&rerun.assumptions);
            if rerun.unresolved.is_empty() {
                rerun.counts.add(&subtree.counts.in_characteristic(p).negated());
                subtree.corrections.insert(p, rerun.counts);
                subtree.families.append(&mut rerun.families);
            } else if rerun.fatal().is_some() {
                subtree.unresolved.append(&mut rerun.unresolved);
            } else {
                subtree.assumptions.primes.insert(p);
            }
        }
        tally.merge(subtree);
    }

    pub(super) fn explore_modulo(&self, state: &State, scope: &Scope, p: i64, tally: &mut Tally) {
        match state.modulo(p, self.stepper.solver.watch()) {
            Ok(Some(reduced)) => {
                let (mut subtree, own) = (Tally::default(), reduced.system());
                self.explore(
                    reduced,
                    Scope { path: scope.path.then(Turn::Modulo(p)), ..scope.clone() },
                    &mut subtree,
                );
                // A debt passes to the state only if it is for the same points.
                if own.variables() != state.system().variables() || !state.is_hard() {
                    self.pay(state, scope, (own.modulo(p), own.variables()), &mut subtree);
                }
                tally.merge(subtree);
            }
            Ok(None) => {}
            Err(limit) => tally.unresolved.push(self.found(state, scope, None, Some(limit.into()))),
        }
    }

    /// Counts what a tally owes, for some conditions modulo p.
    fn pay(
        &self,
        state: &State,
        scope: &Scope,
        (conditions, variables): (Conditions, VarSet),
        tally: &mut Tally,
    ) {
        let (owed, mut assumptions) = (std::mem::take(&mut tally.owed), Assumptions::default());
        if owed.is_empty() {
            return;
        }
        let points = self.stepper.solver.count_conditions(conditions, variables, &mut assumptions);
        self.charge(&assumptions, tally);
        match points {
            Ok(points) => tally.counts.add(&owed.map(|count| count.times(&points))),
            Err(stuck) => tally.unresolved.push(self.found(state, scope, None, Some(stuck))),
        }
    }
}
