//! States that are products of others, whose factors are searched apart and remembered.

use std::sync::PoisonError;

use super::scope::Scope;
use super::theory::OutcomeOf;
use super::{Outcome, Product, Search, Share, StopReason, Stuck, Theory};
use crate::algebra::{Count, Degree, Degrees, TooLarge};

impl<T: Theory> Search<'_, T> {
    /// As [`whole`](Self::whole), for a product, which has no state of its own to be left unresolved.
    pub fn product(&self, product: Product<T::State>) -> (OutcomeOf<T>, Result<(), Stuck>) {
        let mut outcome = Outcome::default();
        let resolved = self.multiply(product, &self.root(Share::default()), &mut outcome);
        (outcome, resolved)
    }

    pub(super) fn multiply(
        &self,
        product: Product<T::State>,
        scope: &Scope<T::Key>,
        outcome: &mut OutcomeOf<T>,
    ) -> Result<(), Stuck> {
        let mut counts: Degrees = [(Degree::default(), product.multiple)].into_iter().collect();
        let (mut families, mut stuck) = (Vec::new(), None);
        for factor in product.factors {
            let mut own = self.factor(factor, scope);
            match own.stuck() {
                Some(reason) => stuck = stuck.filter(Stuck::is_fatal).or(Some(reason.clone())),
                None if counts.length() * own.counts.length() > Count::MAX_LENGTH => {
                    stuck = stuck.or(Some(TooLarge::Cases.into()))
                }
                None => counts = counts.times(&own.counts),
            }
            families = own.families;
            outcome.assumptions.extend(&own.assumptions);
            outcome.trace.append(&mut own.trace);
        }
        // An empty factor settles the count whatever the others are.
        if let Some(stuck) = stuck.filter(|stuck| stuck.is_fatal() || !counts.is_empty()) {
            return Err(stuck);
        }
        if product.over_q > 0 {
            counts = counts.over_cell(0, product.over_q).ok_or(StopReason::NoUnionOfCosets)?;
        }
        outcome.merge(Outcome { counts, families, ..Outcome::default() });
        Ok(())
    }

    fn factor(&self, mut state: T::State, scope: &Scope<T::Key>) -> OutcomeOf<T> {
        let remembered = || self.remembered.lock().unwrap_or_else(PoisonError::into_inner);
        let key = self.theory.key(&state);
        if let Some((counts, assumptions)) = key.and_then(|key| remembered().get(key).cloned()) {
            return Outcome { counts, assumptions, ..Outcome::default() };
        }
        let (key, mut outcome) = (key.cloned(), Outcome::default());
        self.explore(&mut state, scope.tentatively(), &mut outcome);
        if let Some(key) = key.filter(|_| outcome.unresolved.is_empty()) {
            remembered().insert(key, (outcome.counts.clone(), outcome.assumptions.clone()));
        }
        outcome
    }
}
