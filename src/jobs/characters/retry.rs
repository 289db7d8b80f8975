//! Searching open cores again, which loses nothing that has been found of them.
//!
//! That is done for each work unit as soon as its first search has ended, and again in any later pass. It is then that
//! the thorough search is made. One core that this leaves open in some degree is enough to keep that degree open. So the
//! later cores of the unit *abandon* it, and the time goes to the degrees that can still be finished.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use super::census::{Census, Counter, Setting, state};
use crate::algebra::{Degree, Degrees, Symbol};
use crate::error::Error;
use crate::groups::RootSet;
use crate::jobs::sum::{Doubtful, Leftover, Pending, Sum};
use crate::search::Assumptions;
use crate::theories::RuleSet;
use crate::theories::conditions::is_open;
use crate::theories::core::better;
use crate::theories::quattern::{Quattern, Reducer, Start};

/// The most cores that threads share before they see which degrees those have left open.
const MAX_ROUND: usize = 64;
/// Varieties seldom cancel, so a degree is also abandoned once so many cores have left one in it.
const MAX_VARIETIES: usize = 8;

impl<const W: usize> Setting<'_, W> {
    /// What a run adds up for some cores of one antichain.
    pub fn sum(
        self,
        reducer: &Reducer<W>,
        rules: &RuleSet,
        (unit, antichain): (u64, RootSet<W>),
        cores: &[Quattern<W>],
        abandoned: Option<&BTreeSet<Degree>>,
    ) -> Sum {
        let mut census = Census::default();
        let mut assumptions = Assumptions::default();
        let mut counter = Counter::new(self, &mut census, unit, antichain);
        counter.abandoned = abandoned;
        cores.iter().for_each(|&core| reducer.reduce(core, &mut assumptions, &mut counter));
        census.assumptions.extend(&assumptions);
        census.sum(rules)
    }

    /// The sum of one unit after a thorough search of its open cores, for the degrees up to q to the `most`.
    pub fn thoroughly(
        self,
        reducer: &Reducer<W>,
        rules: &RuleSet,
        sum: Sum,
        most: Option<usize>,
    ) -> Result<Sum, Error> {
        let pending: Vec<Pending> = sum.pending().into_values().flatten().collect();
        if pending.is_empty() || self.resolver.thorough.is_none() {
            return Ok(sum);
        }
        Ok(sum.settled().plus(self.retry_all(reducer, rules, &pending, most)?))
    }

    /// The same for cores that have been taken out of their sum.
    pub fn retry_all(
        self,
        reducer: &Reducer<W>,
        rules: &RuleSet,
        mut cores: &[Pending],
        most: Option<usize>,
    ) -> Result<Sum, Error> {
        let unwanted =
            most.into_iter().flat_map(|most| most.saturating_add(1)..=self.tables.system.root_count());
        let mut abandoned: BTreeSet<Degree> = unwanted.map(Degree::of_q).collect();
        // The rounds depend on the cores alone, so the threads change nothing.
        let (mut all, mut length) = (Sum::default(), 1);
        let mut varieties = BTreeMap::<Degree, usize>::new();
        while let Some(round) = cores.split_off(..length.min(cores.len())).filter(|round| !round.is_empty()) {
            let retry = |&open: &Pending| {
                Ok(self.retry(reducer, rules, open, state(self.tables.system, open.core())?, &abandoned))
            };
            let sums: Vec<Sum> = round.par_iter().with_max_len(1).map(retry).collect::<Result<_, Error>>()?;
            let before = abandoned.len();
            for sum in sums {
                let counts = sum.unresolved.iter().flat_map(|open| &open.exact).flat_map(Degrees::iter);
                for (degree, count) in counts {
                    let (generic, so_far) = (count.generic(), varieties.entry(degree).or_default());
                    *so_far += usize::from(!generic.is_explicit());
                    if is_open(&generic) || *so_far >= MAX_VARIETIES {
                        abandoned.insert(degree);
                    }
                }
                all.add(sum);
            }
            length = if abandoned.len() > before { 1 } else { MAX_ROUND.min(length + 1) };
        }
        Ok(all)
    }

    /// The better of the earlier outcome and a new one.
    fn retry(
        self,
        reducer: &Reducer<W>,
        rules: &RuleSet,
        earlier: Pending,
        drawn: Start<W>,
        abandoned: &BTreeSet<Degree>,
    ) -> Sum {
        if !reducer.applies(&drawn.1) {
            return earlier.sum();
        }
        let mut sum = self.sum(reducer, rules, (earlier.unit(), drawn.0), &[drawn.1], Some(abandoned));
        // Both passes have counts for the whole core only if neither has split it.
        let before = match earlier {
            Pending::Doubtful(before) => before,
            Pending::Unresolved(Leftover { exact: Some(before), .. }, _)
                if sum.cores.abelian == 0 && sum.cores.nonabelian == 1 =>
            {
                sum.unresolved
                    .iter_mut()
                    .for_each(|open| open.exact = Some(better(before, open.exact.as_ref())));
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
