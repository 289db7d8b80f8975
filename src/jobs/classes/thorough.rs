//! The second search of each family of classes that the first leaves open.

use super::ClassTheory;
use crate::algebra::{Count, Degrees};
use crate::jobs::sum::{Leftover, is_resolved};
use crate::search::{Context, Open, Outcome, Search};

/// One theory with a greedy solver, and the same with a thorough one if there is to be a second search.
pub struct Searches<'a, T> {
    pub first: &'a T,
    pub second: Option<&'a T>,
    pub context: Context<'a>,
}

impl<'a, T: ClassTheory> Searches<'a, T> {
    pub fn search(&self) -> Search<'a, T> {
        Search::new(self.first, self.context)
    }

    /// Takes the unresolved states out of an outcome. Those that the second search resolves are added to its counts,
    /// and the others are given with their exact counts, if there are any.
    pub fn retry(
        &self,
        outcome: &mut Outcome<T::State, T::Family>,
    ) -> Vec<(Open<T::State>, Option<Degrees>)> {
        let mut left = Vec::new();
        for mut open in std::mem::take(&mut outcome.unresolved) {
            let Some(theory) = self.second.filter(|_| open.stuck.invites_search(self.context.rules)) else {
                left.push((open, None));
                continue;
            };
            let mut second = Search::new(theory, self.context).alone(open.state.clone());
            outcome.assumptions.extend_rules(&second.assumptions);
            open.stuck = second.fatal().cloned().unwrap_or(open.stuck);
            let uncounted = |all: Degrees, p| all.except_at(p, &Degrees::default());
            let exact = self.exact(&mut second).map(|all| open.counted_at.iter().fold(all, uncounted));
            match exact
                .as_ref()
                .filter(|exact| is_resolved(exact, self.context.watch) && exact.unknowns().is_empty())
            {
                Some(exact) => {
                    outcome.counts.add(&exact.map(Count::generic));
                    for p in exact.corrected().iter() {
                        let correction = exact.map(|count| count.with_terms(|symbol| symbol.only == Some(p)));
                        outcome.corrections.entry(p).or_default().add(&correction.in_characteristic(p));
                    }
                }
                None => left.push((open, exact)),
            }
        }
        left
    }

    pub fn leftover(&self, unit: u64, open: &Open<T::State>, exact: Option<Degrees>) -> Leftover {
        let (place, mass) = self.first.unresolved(open);
        Leftover { exact, ..Leftover::new(unit, open.stuck.clone(), place, mass) }
    }

    /// Its counts at all the watched primes, if it has left no state open at any.
    fn exact(&self, outcome: &mut Outcome<T::State, T::Family>) -> Option<Degrees> {
        let is_whole = outcome.unresolved.is_empty()
            && outcome.unproved.is_empty()
            && outcome.assumptions.primes.is_empty();
        let mut counts = std::mem::take(&mut outcome.counts);
        outcome.corrections.iter().for_each(|(&p, own)| counts.add(&own.map(|count| count.only_at(p))));
        is_whole.then(|| counts.simplified(self.context.watch.only(), self.context.watch))
    }
}
