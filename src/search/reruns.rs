//! Searching again modulo each prime that a step divides by.
//!
//! A derivation over the integers is a proof in every characteristic but those of the constants that it
//! has taken to be invertible. For each of those the state is searched again, modulo that prime.

use super::scope::Scope;
use super::theory::OutcomeOf;
use super::{Assumptions, Outcome, Search, Stuck, Theory, Turn, Validity};
use crate::algebra::{Conditions, Count, Primes, Ring, VarSet, Watch};

/// Reruns for a search that is done whole: over the integers, and again modulo each prime on which that relies.
pub fn for_all_primes<S, F>(watch: &Watch, search: impl Fn(Ring) -> Outcome<S, F>) -> Outcome<S, F> {
    let mut generic = search(Ring::INTEGERS);
    let holds = generic.unresolved.is_empty() && generic.assumptions.primes.is_empty();
    if let Some(p) = watch.only().filter(|_| !holds && generic.fatal().is_none()) {
        return search(Ring::modulo(p));
    }
    generic.confirm(|p| search(Ring::modulo(p)));
    generic
}

impl<S, F> Outcome<S, F> {
    /// If it is complete, compares it with a rerun modulo each prime of its assumptions.
    pub fn confirm(&mut self, rerun: impl Fn(i64) -> Self) {
        if self.unresolved.is_empty() {
            let primes = std::mem::take(&mut self.assumptions.primes);
            self.compare(&primes, &rerun);
        }
    }

    /// Gives each prime the families and the counts of its own rerun, or else leaves it unproved.
    fn compare(&mut self, primes: &Primes, rerun: &dyn Fn(i64) -> Self) {
        for family in &mut self.families {
            if let Validity::Except(others) = &mut family.validity {
                others.extend(primes);
            }
        }
        for p in primes.iter() {
            let mut own = rerun(p);
            self.assumptions.extend_rules(&own.assumptions);
            if own.unresolved.is_empty() {
                own.counts.add(&self.counts.in_characteristic(p).negated());
                self.corrections.insert(p, own.counts);
                self.unresolved.iter_mut().for_each(|open| open.counted_at.insert(p));
                own.families.iter_mut().for_each(|family| family.validity = Validity::Only(p));
                self.families.append(&mut own.families);
            } else if own.fatal().is_some() {
                self.unresolved.append(&mut own.unresolved);
            } else {
                self.unproved.insert(p);
            }
        }
    }
}

impl<T: Theory> Search<'_, T> {
    /// Explores, by `generic`, a step that takes some primes to be invertible, and explores the state
    /// again in each of those characteristics.
    pub(super) fn relying(
        &self,
        state: &T::State,
        scope: &Scope<T::Key>,
        primes: &Primes,
        outcome: &mut OutcomeOf<T>,
        generic: impl FnOnce(Scope<T::Key>, &mut OutcomeOf<T>),
    ) {
        if const { !T::LIMITS.reruns_each_step } || primes.iter().all(|p| scope.rerun.contains(p)) {
            return generic(scope.clone(), outcome);
        }
        let new: Primes = primes.iter().filter(|&p| !scope.rerun.contains(p)).collect();
        if let Some(p) = self.context.watch.only() {
            return self.explore_modulo(state, scope, p, outcome);
        }
        let (mut subtree, mut inner) = (Outcome::default(), scope.clone());
        inner.rerun.extend(&new);

        generic(inner, &mut subtree);
        if !scope.tentative || subtree.unresolved.is_empty() {
            self.rerun(state, scope, &new, &mut subtree);
        }
        outcome.merge(subtree);
    }

    /// Compares the generic subtree of a state with the state modulo each of some primes.
    fn rerun(&self, state: &T::State, scope: &Scope<T::Key>, primes: &Primes, subtree: &mut OutcomeOf<T>) {
        let owed = subtree.owed.clone();
        let rerun = |p| {
            let mut rerun = Outcome::default();
            self.explore_modulo(state, &scope.tentatively(), p, &mut rerun);
            if let Some(locus) = self.theory.locus(state).filter(|_| rerun.unresolved.is_empty()) {
                // What both owe for the same conditions makes no difference between them.
                rerun.owed.add(&owed.in_characteristic(p).negated());
                self.pay(state, scope, (locus.system.modulo(p), locus.system.variables()), &mut rerun);
            }
            rerun
        };
        subtree.compare(primes, &rerun);
    }

    pub(super) fn explore_modulo(
        &self,
        state: &T::State,
        scope: &Scope<T::Key>,
        p: i64,
        outcome: &mut OutcomeOf<T>,
    ) {
        let mut reduced = match self.theory.modulo(state, p) {
            Ok(Some(reduced)) => reduced,
            Ok(None) => return,
            Err(limit) => return outcome.unresolved.push(scope.open(state, limit.into())),
        };
        let loci = self.theory.locus(state).zip(self.theory.locus(&reduced));
        let (mut subtree, mut inner) = (Outcome::default(), scope.clone());
        inner.path = scope.path.then(Turn::Modulo(p));
        self.explore(&mut reduced, inner, &mut subtree);
        // What is owed passes to the state only if it is for the same points.
        if let Some((generic, own)) = loci.map(|(generic, own)| (generic.system, own.system))
            && (own.variables() != generic.variables() || !generic.is_hard())
        {
            self.pay(state, scope, (own.modulo(p), own.variables()), &mut subtree);
        }
        outcome.merge(subtree);
    }

    /// Counts what an outcome owes, for some conditions modulo p.
    fn pay(
        &self,
        state: &T::State,
        scope: &Scope<T::Key>,
        (conditions, variables): (Conditions, VarSet),
        outcome: &mut OutcomeOf<T>,
    ) {
        let owed = std::mem::take(&mut outcome.owed);
        if owed.is_empty() {
            return;
        }
        let count = |own: &mut Assumptions| -> Result<Count, Stuck> {
            let system = conditions.normalised(self.context.watch, &mut own.primes)?;
            system.map_or(Ok(Count::default()), |system| self.theory.count_points(&system, variables, own))
        };
        match self.ask(&mut outcome.assumptions, count) {
            Ok((points, _)) => outcome.counts.add(&owed.map(|count| count.times(&points))),
            Err(stuck) => {
                // The whole state is left unresolved, so nothing that has been found below it may be counted too.
                let stuck = outcome.fatal().cloned().unwrap_or(stuck);
                *outcome = Outcome { assumptions: outcome.assumptions.clone(), ..Outcome::default() };
                outcome.unresolved.push(scope.open(state, stuck));
            }
        }
    }
}
