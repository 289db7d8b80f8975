//! The second search of a core that is stuck, or is not proved at some prime.
//!
//! It goes on past every obstruction. A state at which it is stuck leaves only some degrees open, and the others are
//! exact, though they may have unknowns. A prime at which the numbers differ gets a correction, and is not excluded.
//! The search is made several times, with other lots for the rules to draw, and each degree keeps its best count.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex, PoisonError};

use super::bounds::degree_bounds;
use super::{CoreTheory, NAME, Shape, State, Tally};
use crate::algebra::{Count, Degree, Degrees, Ring, Unknown};
use crate::rules::eval::Agenda;
use crate::search::{Assumptions, Search, StopReason, Stuck};
use crate::theories::conditions::{Memo, Purpose, Solver, is_open};
use crate::theories::parameters::Goal;
use crate::theories::quattern::Method;

const MEMO_CAPACITY: usize = 100_000;
/// At effort 1. Whether the conditions can be counted depends much on the choice of arms and legs, and little on patience.
const ATTEMPTS: usize = 6;
/// In a degree where no more than curves are left, a better choice is likely to avoid them. So there are this many times as many.
const FOR_CURVES: usize = 10;

/// The numbers of characters by degree at all the watched primes, if the degrees that are open can be told.
pub struct Exact {
    pub degrees: Option<Degrees>,
    /// It has no primes.
    pub assumptions: Assumptions,
}

/// A factor, the method that has found a tally of it, and the degrees that are skipped.
type Question = (Shape, Option<Method>, BTreeSet<Degree>);

pub struct ThoroughResolver<'a> {
    agenda: Agenda<'a>,
    greedy: &'a Solver<'a>,
    solver: Solver<'a>,
    known: Memo<Question, Result<Exact, Stuck>>,
}

impl<'a> ThoroughResolver<'a> {
    pub fn new(greedy: &'a Solver) -> Option<ThoroughResolver<'a>> {
        let context = greedy.context();
        Some(ThoroughResolver {
            greedy,
            solver: greedy.thorough(Purpose::Core)?,
            agenda: Agenda::new(context.rules, NAME),
            known: Memo::holding(MEMO_CAPACITY, context.monitor),
        })
    }

    /// For a direct factor of a core, of which some method may have found a tally. No time is spent on the degrees that
    /// are `skipped`, which stay open. An error is fatal.
    pub fn count(
        &self,
        shape: Shape,
        found: Option<(Method, &Tally)>,
        skipped: BTreeSet<Degree>,
    ) -> Arc<Result<Exact, Stuck>> {
        let (method, tally) = found.unzip();
        self.known.get((shape, method, skipped), |(shape, _, skipped)| {
            let (mut best, mut assumptions) = (None::<Degrees>, Assumptions::default());
            let attempts = ATTEMPTS.saturating_mul(self.solver.context().rules.effort);
            for attempt in 1..=attempts.saturating_mul(FOR_CURVES) {
                let is_extra = attempt > attempts;
                let is_final =
                    |count: Count| count.is_explicit() || (is_extra && !leaves_only_curves(&count));
                let is_done = |degree: &Degree| {
                    skipped.contains(degree) || best.as_ref().is_some_and(|best| is_final(best.at(*degree)))
                };
                if best.as_ref().map_or(is_extra, |best| best.iter().all(|(degree, _)| is_done(&degree))) {
                    break;
                }
                let done = (0..=shape.size / 2).map(Degree::of_q).filter(is_done).collect();
                // A tally leaves only its primes to be searched, but another derivation may need other ones.
                let found = self.exact(
                    (shape, attempt),
                    tally.filter(|_| attempt % 2 == 1),
                    &done,
                    &mut assumptions,
                )?;
                found.iter().try_for_each(|found| self.check_mass(shape, found))?;
                best = best.map(|best| better(&best, found.as_ref())).or(found);
                assumptions.primes = Default::default();
            }
            best.iter().try_for_each(|best| self.check_mass(shape, best))?;
            Ok(Exact { degrees: best, assumptions })
        })
    }

    fn exact(
        &self,
        (shape, attempt): (&Shape, usize),
        tally: Option<&Tally>,
        skipped: &BTreeSet<Degree>,
        assumptions: &mut Assumptions,
    ) -> Result<Option<Degrees>, Stuck> {
        let watch = self.solver.watch();
        // In one characteristic, the integers can help only where the Lie algebra is not known to be enough.
        let own = shape.modulus.or(watch.only().filter(|&p| shape.has_algebra(Ring::modulo(p))));
        let generic = match (own, tally) {
            (Some(p), _) => {
                return self.search((shape, attempt), Ring::modulo(p), skipped.clone(), assumptions);
            }
            (None, Some(tally)) => {
                assumptions.extend(&tally.assumptions);
                Some(tally.degrees.clone())
            }
            (None, None) => self.search((shape, attempt), Ring::INTEGERS, skipped.clone(), assumptions)?,
        };
        let primes = std::mem::take(&mut assumptions.primes);
        match (watch.only(), generic) {
            (Some(p), _) if !primes.is_empty() => {
                self.search((shape, attempt), Ring::modulo(p), skipped.clone(), assumptions)
            }
            (Some(p), generic) => Ok(generic.map(|degrees| degrees.in_characteristic(p))),
            (None, None) => Ok(None),
            (None, Some(mut degrees)) => {
                let open = degrees.iter().filter(|own| is_open(&own.1.generic())).map(|own| own.0);
                let open: BTreeSet<Degree> = open.chain(skipped.iter().copied()).collect();
                for p in primes.iter() {
                    let modular =
                        self.search((shape, attempt), Ring::modulo(p), open.clone(), assumptions)?;
                    let modular = modular.filter(|own| own.iter().all(|(degree, _)| degree.p == 0));
                    degrees =
                        degrees.except_at(p, &modular.unwrap_or_else(|| self.opened(shape, assumptions)));
                }
                Ok(Some(tidied(&degrees.cancelled(watch))))
            }
        }
    }

    /// Over one ring. No time is spent on the degrees that are `open` already.
    fn search(
        &self,
        (shape, attempt): (&Shape, usize),
        ring: Ring,
        open: BTreeSet<Degree>,
        assumptions: &mut Assumptions,
    ) -> Result<Option<Degrees>, Stuck> {
        let (agenda, solver, open) = (&self.agenda, &self.solver, Mutex::new(open));
        let theory =
            CoreTheory { agenda, solver, goal: Goal::Count, shape, roots: &[], open: Some(&open), attempt };
        let Ok(start) = theory.start(ring) else { return Ok(None) };
        let outcome = Search::new(&theory, solver.context()).allowing(solver.allowance()).exhaustive(start);
        if let Some(stuck) = outcome.fatal() {
            return Err(stuck.clone());
        }
        assumptions.extend(&outcome.assumptions);
        let ranges = outcome.unresolved.iter().map(|stuck| range(&stuck.state, shape));
        let Some(ranges) = ranges.collect::<Option<Vec<_>>>() else { return Ok(None) };
        let mut open = open.lock().unwrap_or_else(PoisonError::into_inner).clone();
        open.extend(ranges.into_iter().flatten().map(Degree::of_q));
        let counts = outcome.counts.simplified(ring.characteristic(), solver.watch());
        let finished = counts.iter().filter(|(degree, _)| !open.contains(degree));
        let divided = finished.map(|(degree, count)| (degree, without_surplus(count, theory.surplus())));
        let unfinished = open.iter().map(|&degree| (degree, Count::unknown(Unknown::OPEN)));
        Ok(Some(tidied(&divided.chain(unfinished).collect())))
    }

    /// An open count for each degree that it can have at some prime.
    fn opened(&self, shape: &Shape, assumptions: &mut Assumptions) -> Degrees {
        let (agenda, solver) = (&self.agenda, self.greedy);
        let theory =
            CoreTheory { agenda, solver, goal: Goal::Count, shape, roots: &[], open: None, attempt: 0 };
        let [low, high] = degree_bounds(&theory, assumptions).unwrap_or([0, shape.size / 2]);
        (low..=high).map(|d| (Degree::of_q(d), Count::unknown(Unknown::OPEN))).collect()
    }

    /// The squares of the degrees must add up, wherever their sum has no unknown left in it.
    fn check_mass(&self, shape: &Shape, degrees: &Degrees) -> Result<(), Stuck> {
        let p = shape.modulus.or(self.solver.watch().only());
        let mut excess = degrees.mass(p);
        excess.subtract(&Count::cell(shape.z.len(), shape.size - shape.z.len()));
        let holds = |own: Count| own.is_zero() || own.has_unknowns();
        let is_right =
            holds(excess.generic()) && excess.corrected().iter().all(|p| holds(excess.in_characteristic(p)));
        if is_right { Ok(()) } else { Err(StopReason::Mass.into()) }
    }
}

/// The exponents of the degrees of a state that is not finished, if those are known to be powers of q.
fn range(state: &State, shape: &Shape) -> Option<RangeInclusive<usize>> {
    shape.has_algebra(state.parameters.ring).then(|| state.degree_bounds()).map(|[low, high]| low..=high)
}

fn leaves_only_curves(count: &Count) -> bool {
    let is_curve = |unknown: &Unknown| match unknown {
        Unknown::Variety(system) => system.variables().len() <= system.zero.len() + 1,
        _ => true,
    };
    !is_open(count) && count.unknowns().all(is_curve)
}

/// The count of a search has a power of q to spare. A part of it that is not seen to be a multiple of that is open.
fn without_surplus(count: &Count, surplus: usize) -> Count {
    let divided = |own: Count| own.over_cell(0, surplus).unwrap_or_else(|| Count::unknown(Unknown::OPEN));
    let generic = divided(count.generic());
    count.corrected().iter().fold(generic, |all, p| all.except_at(p, &divided(count.in_characteristic(p))))
}

/// With each count that is open, in general or at a prime, reduced to saying so.
pub fn tidied(degrees: &Degrees) -> Degrees {
    degrees.map(|count| {
        let (generic, open) = (count.generic(), Count::unknown(Unknown::OPEN));
        if is_open(&generic) {
            return open;
        }
        let open_at = count.corrected();
        let open_at = open_at.iter().filter(|&p| is_open(&count.in_characteristic(p)));
        open_at.fold(count.clone(), |all, p| all.except_at(p, &open))
    })
}

/// In each degree, the one of two exact counts that leaves less to be said.
pub fn better(earlier: &Degrees, later: Option<&Degrees>) -> Degrees {
    let Some(later) = later else { return earlier.clone() };
    let defect = |count: &Count| {
        let (generic, primes) = (count.generic(), count.corrected());
        let vague = primes.iter().filter(|&p| !count.in_characteristic(p).is_explicit());
        let kinds = [
            is_open(&generic),
            !leaves_only_curves(&generic),
            !generic.is_explicit(),
            generic.has_unknowns(),
        ];
        (kinds, vague.count())
    };
    let best = |(degree, old): (Degree, &Count)| {
        (degree, std::cmp::min_by_key(old.clone(), later.at(degree), defect))
    };
    earlier.iter().map(best).collect()
}
