//! One account of all that the unresolved families of a run have, in which their unknowns cancel.
//!
//! A thorough search leaves a family with an exact count for each degree. An elliptic trace in one of those can cancel
//! against that of another family, from any work unit or shard. So only the sum of all the units says which degrees are
//! complete, and which primes are excluded from each.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_integer::Integer;

use super::cases::Runs;
use super::sum::{Leftover, Sum};
use crate::algebra::{Count, Degree, Degrees, Field, Primes, Unknown, Watch, moebius};
use crate::error::Error;
use crate::report::{CoreSets, Uncounted};

/// In one characteristic, the exact counts are used if they need no subfield whose degree does not divide this.
const MAX_PERIOD: u64 = 2520;

pub struct Ledger {
    watch: Watch,
    /// Whether the degrees of a core are known to be powers of q within its bounds.
    is_at_good_primes: bool,
    /// By their numbers, what the unknowns that are open stand for.
    pub uncounted: Vec<Uncounted>,
    /// The cases of one job have many cores in common.
    numbers: BTreeMap<(Option<CoreSets>, Option<Degree>), usize>,
}

impl Ledger {
    pub fn new(field: &Field, bad: Primes) -> Ledger {
        let is_at_good_primes = field.among(&bad).is_none();
        Ledger { watch: field.watch(bad), is_at_good_primes, uncounted: Vec::new(), numbers: BTreeMap::new() }
    }

    /// With a case for each set of subfields that matters.
    pub fn refined(&self, sums: Runs<Sum>) -> Runs<Sum> {
        if self.watch.only().is_some() { sums.refined() } else { sums }
    }

    /// The sums of a whole job with all that it finishes, and with their corrections in their parts.
    pub fn closed(mut self, sums: Runs<Sum>) -> Runs<Sum> {
        let mut sums = self.refined(sums);
        for (&degree, sum) in &mut sums.results {
            self.enter(sum);
            self.close(sum, degree);
        }
        sums
    }

    fn open(&mut self, core: Option<&CoreSets>, degree: Option<Degree>) -> Count {
        let number = *self.numbers.entry((core.cloned(), degree)).or_insert_with(|| {
            let of_core = core.cloned().zip(degree).map(|(sets, degree)| Uncounted::Core(sets, degree));
            self.uncounted.push(of_core.unwrap_or(Uncounted::Rest(degree)));
            self.uncounted.len() - 1
        });
        Count::unknown(Unknown::Open(number))
    }

    /// With a number for each unknown that is open.
    fn numbered(&mut self, core: Option<&CoreSets>, counts: &Degrees) -> Degrees {
        let numbered = |(degree, count): (Degree, &Count)| {
            let own =
                count.unknowns().any(|own| *own == Unknown::OPEN).then(|| self.open(core, Some(degree)));
            (degree, count.substituting(&|unknown| own.clone().filter(|_| *unknown == Unknown::OPEN)))
        };
        counts.iter().map(numbered).collect()
    }

    /// Takes the doubtful cores and the reruns of a sum into its parts, as corrections. An unresolved core that has no
    /// exact counts is given some that are open.
    pub fn enter(&mut self, sum: &mut Sum) {
        for (p, correction) in std::mem::take(&mut sum.corrections) {
            sum.parts.add(&correction.map(|count| count.only_at(p)));
        }
        for doubtful in std::mem::take(&mut sum.doubtful) {
            sum.parts.add(&doubtful.parts);
            match &doubtful.corrections {
                Some(corrections) => sum.parts.add(&self.numbered(Some(&doubtful.core), corrections)),
                None => sum.primes.extend(&doubtful.primes),
            }
        }
        for Leftover { what, exact, .. } in &mut sum.unresolved {
            let bounds = what.open_degrees().filter(|_| self.is_at_good_primes);
            let open =
                bounds.map(|own| own.map(|d| (Degree::of_q(d), Count::unknown(Unknown::OPEN))).collect());
            *exact = exact.take().or(open).map(|counts| self.numbered(what.core(), &counts));
        }
    }

    /// Moves what is finished of the unresolved families into the parts, and drops those of which nothing is left. It
    /// gives the exact counts of what is left. The sum is for the fields of some `degree`, if it has one characteristic.
    pub fn close(&self, sum: &mut Sum, degree: u64) -> Degrees {
        let cancelled = |counts: &Degrees| match self.watch.only() {
            Some(p) => counts.in_characteristic(p).map(|count| count.for_degree(degree)),
            None => counts.cancelled(&self.watch),
        };
        let is_finished = |count: &Count| !count.generic().has_unknowns();
        let mut all = Degrees::default();
        sum.unresolved.iter().flat_map(|open| &open.exact).for_each(|counts| all.add(counts));
        let mut left = cancelled(&all);
        let open: BTreeSet<Degree> = left.iter().filter(|own| !is_finished(own.1)).map(|own| own.0).collect();
        let mut finished = left.clone();
        finished.retain(|degree| !open.contains(&degree));
        // In a degree that stays open, each family may still have finished its own share.
        let mut shares = Degrees::default();
        for counts in sum.unresolved.iter_mut().flat_map(|open| &mut open.exact) {
            counts.retain(|degree| open.contains(&degree));
            let own: Degrees =
                counts.iter().filter(|own| is_finished(own.1)).map(|(d, count)| (d, count.clone())).collect();
            counts.add(&own.negated());
            shares.add(&own);
        }
        finished.add(&cancelled(&shares));
        left.add(&finished.negated());
        sum.parts.add(&finished);
        if !sum.parts.corrected().is_empty() {
            sum.parts = sum.parts.cancelled(&self.watch);
        }
        sum.unresolved.retain(|open| open.exact.as_ref().is_none_or(|counts| !counts.is_empty()));
        left
    }

    /// Each watched prime at which the formulas for some parts do not hold, with the exponents of q in those parts.
    /// A character is not defined at the primes of its modulus.
    pub fn exceptions(&self, parts: &Degrees) -> Result<BTreeMap<u64, BTreeSet<usize>>, Error> {
        let mut exceptions = BTreeMap::<u64, BTreeSet<usize>>::new();
        for (degree, count) in parts.iter() {
            let (mut primes, generic) = (count.corrected(), count.generic());
            for conductor in generic.characters().map(|own| own.conductor()).collect::<BTreeSet<_>>() {
                self.watch.record(&BigInt::from(conductor).into(), &mut primes).map_err(Error::input)?;
            }
            primes.iter().for_each(|p| _ = exceptions.entry(p.unsigned_abs()).or_default().insert(degree.q));
        }
        Ok(exceptions)
    }

    /// The exact total and parts of a sum that has been closed, from what was `left` of it.
    pub fn formulas(&mut self, sum: &Sum, left: &Degrees) -> (Count, Degrees) {
        let mut parts = sum.parts.clone();
        parts.add(left);
        let mut total: Count = parts.iter().map(|(_, count)| count.clone()).sum();
        if sum.unresolved.iter().any(|open| open.exact.is_none()) {
            let degrees: Vec<Degree> = parts.iter().map(|own| own.0).collect();
            degrees
                .into_iter()
                .for_each(|degree| parts.add_multiple(1, degree, &self.open(None, Some(degree))));
            total.add(&self.open(None, None));
        }
        (total, parts)
    }
}

impl Runs<Sum> {
    /// In one characteristic, with a case for each set of subfields that the exact counts tell apart.
    fn refined(mut self) -> Runs<Sum> {
        let mut period = self.period;
        for exact in self.results.values_mut().flat_map(|sum| &mut sum.unresolved).map(|open| &mut open.exact)
        {
            let counts = exact.iter().flat_map(Degrees::iter).map(|own| own.1);
            // Two traces may turn out to differ by the sign (-1)^e.
            let mut orders = counts.flat_map(|count| {
                count.characters().map(|own| own.order()).chain(count.has_traces().then_some(2))
            });
            let longer = orders
                .try_fold(period, |all, order| MAX_PERIOD.is_multiple_of(order).then(|| all.lcm(&order)));
            drop(orders);
            match longer {
                Some(longer) => period = longer,
                None => *exact = None,
            }
        }
        if period == self.period {
            return self;
        }
        let degrees = (1..=period).filter(|&degree| period.is_multiple_of(degree));
        Runs { period, results: degrees.map(|degree| (degree, self.at(degree).clone())).collect() }
    }
}

/// The count for all the powers p^e, from one for each greatest common divisor of e and a period.
pub fn joined<'a>(period: u64, cases: impl Iterator<Item = (u64, &'a Count)>) -> Count {
    let in_case = |(degree, count): (u64, &Count)| {
        let multiples = (degree..=period).step_by(degree as usize).filter(|&k| period.is_multiple_of(k));
        let terms =
            multiples.map(|k| Count::has_subfield(k as u32).times(&Count::of_number(moebius(k / degree))));
        count.times(&terms.sum())
    };
    cases.map(in_case).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Weierstrass;
    use crate::report::Place;
    use crate::search::StopReason;

    /// A family whose count of degree q is 1 and a multiple of the trace of y² = x³ + ax.
    fn family(multiple: i64, a: i64) -> Leftover {
        let curve = Weierstrass([0, 0, 0, a, 0].map(BigInt::from));
        let mut count = Count::unknown(Unknown::Trace(curve.into())).times(&Count::of_number(multiple));
        count.add(&Count::one());
        let open = Leftover::new(0, StopReason::WorkLimit.into(), Place::System(String::new()), None);
        Leftover { exact: Some([(Degree::of_q(1), count)].into_iter().collect()), ..open }
    }

    #[test]
    fn the_traces_of_two_families_cancel_just_where_their_curves_are_isogenous() {
        let closed = |unresolved: Vec<Leftover>| {
            let sums = Runs { period: 1, results: [(1, Sum { unresolved, ..Sum::default() })].into() };
            let sum = Ledger::new(&Field::default(), [2].into_iter().collect()).closed(sums).at(1).clone();
            (sum.unresolved.len(), sum.parts.at(Degree::of_q(1)))
        };
        assert_eq!(closed(vec![family(1, -1), family(-1, 4)]), (0, Count::of_number(2)));
        assert_eq!(closed(vec![family(1, -1), family(-1, 2)]), (2, Count::default()));
        assert_eq!(closed(vec![family(1, -1), family(1, 4)]), (2, Count::default()));
    }
}
