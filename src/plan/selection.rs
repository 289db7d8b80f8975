//! Choosing the bindings of a rule about polynomials.

use smallvec::SmallVec;

use super::evaluate::Values;
use super::{Evaluator, Halt};
use crate::algebra::{Checked, Int, Primes};
use crate::rules::{Clauses, Op, Slot, Term};

/// Values for the variables of a rule, under which its guards hold.
pub struct Choice {
    pub slots: Values,
    /// The primes that the guards took to be invertible.
    pub primes: Primes,
    /// Which conditions the patterns matched, as the caller numbers them.
    pub tag: usize,
    /// Least is best.
    key: SmallVec<[Int; 4]>,
}

/// The clauses of a rule as nested loops.
pub struct Selection<'a> {
    clauses: &'a Clauses,
    /// The guards that can be tested once so many binders have values.
    guards: Vec<Vec<&'a Term>>,
    /// How many of the best choices are kept.
    wanted: usize,
}

impl<'a> Selection<'a> {
    pub fn new(clauses: &'a Clauses, wanted: usize) -> Selection<'a> {
        let mut guards = vec![Vec::new(); clauses.binders.len() + 1];
        for guard in &clauses.guards {
            let last = clauses.binders.iter().rposition(|(slot, _)| guard.mentions(*slot));
            guards[last.map_or(0, |last| last + 1)].push(guard);
        }
        Selection { clauses, guards, wanted }
    }

    /// The guards that depend on nothing but what pattern `on` binds, and so hold or fail for a
    /// match once and for all.
    pub fn settled_guards(&self, on: usize) -> Vec<&'a Term> {
        let pattern = &self.clauses.on[on].pattern;
        let foreign =
            |slot: Slot| !pattern.mentions(slot) && self.clauses.on.iter().any(|o| o.pattern.mentions(slot));
        let varies = |term: &Term| match term {
            Term::Apply(op, _) => matches!(op, Op::Nonzero | Op::Essential),
            Term::Local(slot) => foreign(*slot),
            _ => false,
        };
        self.guards[0].iter().copied().filter(|guard| !guard.any(&varies)).collect()
    }

    /// Adds the choices that extend the evaluator's slots to `best`, which stays sorted.
    /// Among equal keys the earlier choice wins.
    pub fn choose(&self, evaluator: &mut Evaluator, tag: usize, best: &mut Vec<Choice>) -> Checked<()> {
        self.descend(0, evaluator, tag, best)
    }

    fn descend(
        &self,
        level: usize,
        evaluator: &mut Evaluator,
        tag: usize,
        best: &mut Vec<Choice>,
    ) -> Checked<()> {
        if best.len() == self.wanted && self.clauses.pick.is_empty() {
            return Ok(());
        }
        let outer = evaluator.primes.clone();
        let outcome = self.try_level(level, evaluator, tag, best);
        evaluator.primes = outer;
        match outcome {
            Err(Halt::Limit(limit)) => Err(limit),
            // A guard holds only when it is proved, so an undefined one rejects the binding.
            Ok(()) | Err(Halt::Undefined) => Ok(()),
        }
    }

    fn try_level(
        &self,
        level: usize,
        evaluator: &mut Evaluator,
        tag: usize,
        best: &mut Vec<Choice>,
    ) -> Result<(), Halt> {
        for guard in &self.guards[level] {
            if !evaluator.truth(guard)? {
                return Ok(());
            }
        }
        if let Some((slot, domain)) = self.clauses.binders.get(level) {
            for value in evaluator.members(domain)? {
                evaluator.try_value(*slot, value)?;
                self.descend(level + 1, evaluator, tag, best)?;
            }
            return Ok(());
        }
        let primes = evaluator.primes.clone();
        let mut key = SmallVec::new();
        for part in &self.clauses.pick {
            let value = evaluator.number(&part.value)?;
            key.push(if part.greatest { -&value } else { value });
        }
        let beats = |other: &Choice| {
            key.iter()
                .zip(&other.key)
                .map(|(a, b)| Int::compare(a, b))
                .find(|o| o.is_ne())
                .is_some_and(|o| o.is_lt())
        };
        let place = best.iter().position(beats).unwrap_or(best.len());
        if place < self.wanted {
            best.truncate(self.wanted - 1);
            best.insert(place, Choice { slots: evaluator.slots.clone(), primes, tag, key });
        }
        Ok(())
    }
}
