//! A later pass over one open core, which loses nothing that the earlier pass has found.

use super::census::{Census, Counter, Setting};
use crate::algebra::{Count, Degree, Degrees, Symbol};
use crate::groups::RootSet;
use crate::jobs::sum::{Doubtful, Leftover, Pending, Sum};
use crate::search::Assumptions;
use crate::theories::RuleSet;
use crate::theories::conditions::is_open;
use crate::theories::quattern::{Quattern, Reducer, Start};

/// In each degree, the exact count of a later pass, unless that is open or the earlier one has no unknown.
fn better(earlier: &Degrees, later: Option<&Degrees>) -> Degrees {
    let Some(later) = later else { return earlier.clone() };
    let best = |(degree, old): (Degree, &Count)| {
        let new = later.at(degree);
        (degree, if !old.has_unknowns() || is_open(&new.generic()) { old.clone() } else { new })
    };
    earlier.iter().map(best).collect()
}

impl<const W: usize> Setting<'_, W> {
    /// What a run adds up for some cores of one antichain.
    pub fn sum(
        self,
        reducer: &Reducer<W>,
        rules: &RuleSet,
        unit: u64,
        antichain: RootSet<W>,
        cores: &[Quattern<W>],
    ) -> Sum {
        let mut census = Census::default();
        let mut assumptions = Assumptions::default();
        let mut counter = Counter::new(self, &mut census, unit, antichain);
        cores.iter().for_each(|&core| reducer.reduce(core, &mut assumptions, &mut counter));
        census.assumptions.extend(&assumptions);
        census.sum(rules)
    }

    /// The better of the earlier outcome and a new one.
    pub fn retry(self, reducer: &Reducer<W>, rules: &RuleSet, earlier: Pending, drawn: Start<W>) -> Sum {
        if !reducer.applies(&drawn.1) {
            return earlier.sum();
        }
        let mut sum = self.sum(reducer, rules, earlier.unit(), drawn.0, &[drawn.1]);
        // Both passes have counts for the whole core only if neither has split it.
        let before = match earlier {
            Pending::Doubtful(before) => before,
            Pending::Unresolved(Leftover { exact: Some(before), .. }, _) if sum.cores.abelian == 0 && sum.cores.nonabelian == 1 => {
                sum.unresolved.iter_mut().for_each(|open| open.exact = Some(better(before, open.exact.as_ref())));
                return sum;
            }
            Pending::Unresolved(..) => return sum,
        };
        if !sum.unresolved.is_empty() && sum.unresolved.iter().all(|open| !open.is_fatal) {
            return earlier.sum();
        }
        // Two proofs of the same numbers leave only the primes that both leave.
        if let [Doubtful { primes, parts, corrections, .. }] = &mut sum.doubtful[..]
            && *parts == before.parts
        {
            *primes = primes.iter().filter(|&p| before.primes.contains(p)).collect();
            let is_left = |symbol: &Symbol| symbol.only.is_some_and(|p| primes.contains(p));
            let known = corrections.as_ref().or(before.corrections.as_ref());
            *corrections = known.map(|all| all.map(|count| count.with_terms(is_left)));
            if primes.is_empty() {
                sum.parts.add(parts);
                sum.doubtful.clear();
            }
        }
        sum
    }
}
