//! Choosing the bindings of a rule about polynomials.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::evaluate::Values;
use super::{Evaluator, Halt, RuleContext, Value};
use crate::algebra::{Checked, Primes, VarId, typeset};
use crate::rules::{Clauses, Rule, RuleId, RuleSet, Slot, Term, Theory};
use crate::search::Monitor;

/// Values for the variables of a rule, under which its guards hold.
pub struct Choice {
    pub slots: Values,
    /// The primes that the guards took to be invertible.
    pub primes: Primes,
    /// Which conditions the patterns matched, as the caller numbers them.
    pub tag: usize,
    key: Key,
}

impl Choice {
    /// Each variable of the rule with its value, typeset.
    pub fn written(
        &self,
        clauses: &Clauses,
        name: &dyn Fn(VarId) -> String,
        entry: impl Fn(usize) -> String,
    ) -> Vec<(String, String)> {
        let value = |slot: Slot| match &self.slots[slot.0] {
            Value::Number(n) => n.to_string(),
            Value::Entry(place) => entry(*place),
            Value::Poly(f) => typeset(&f.written(name)),
        };
        clauses.variables().map(|(variable, slot)| (variable.to_owned(), value(slot))).collect()
    }
}

/// The first few keys of `pick`.
type Key = SmallVec<[i64; 4]>;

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
        let is_foreign = |term: &Term| matches!(term, Term::Local(slot) if foreign(*slot));
        self.guards[0]
            .iter()
            .copied()
            .filter(|guard| !guard.reads_units() && !guard.any(&is_foreign))
            .collect()
    }

    /// Adds the choices that extend the evaluator's slots to `best`, which stays sorted.
    /// Among equal keys the earlier choice wins.
    #[inline]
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
        let outer = evaluator.relied_on.len();
        let outcome = self.try_level(level, evaluator, tag, best);
        evaluator.relied_on.truncate(outer);
        match outcome {
            Err(Halt::Limit(limit)) => Err(limit),
            // A guard holds only when it is proved, so an undefined one rejects the binding.
            Ok(()) | Err(Halt::Undefined) => Ok(()),
        }
    }

    #[inline]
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
        match self.clauses.binders.get(level) {
            Some((slot, domain)) => {
                evaluator.each(*slot, domain, |evaluator| {
                    Ok(self.descend(level + 1, evaluator, tag, best).map(|()| false)?)
                })?;
            }
            None => self.rank(evaluator, tag, best)?,
        }
        Ok(())
    }

    /// Puts the evaluator's values among the best. A key is computed only once it is compared,
    /// since most rules have one choice or are decided by their first key.
    fn rank(&self, evaluator: &mut Evaluator, tag: usize, best: &mut Vec<Choice>) -> Checked<()> {
        let (primes, mut key) = (evaluator.primes(), Key::new());
        let mut place = 0;
        while let Some(other) = best.get_mut(place) {
            let mut order = Ordering::Equal;
            for i in 0..self.clauses.pick.len() {
                if key.len() == i {
                    key.push(self.key(i, evaluator)?);
                }
                if other.key.len() == i {
                    std::mem::swap(&mut evaluator.slots, &mut other.slots);
                    let value = self.key(i, evaluator);
                    std::mem::swap(&mut evaluator.slots, &mut other.slots);
                    other.key.push(value?);
                }
                order = key[i].cmp(&other.key[i]);
                if order.is_ne() {
                    break;
                }
            }
            if order.is_lt() {
                break;
            }
            place += 1;
        }
        if place < self.wanted {
            best.truncate(self.wanted - 1);
            best.insert(place, Choice { slots: evaluator.slots.clone(), primes, tag, key });
        }
        Ok(())
    }

    /// Least is best. A key only ranks choices that are all sound, so one that is undefined or
    /// beyond a machine word may stand at the end of the range.
    fn key(&self, i: usize, evaluator: &mut Evaluator) -> Checked<i64> {
        let part = &self.clauses.pick[i];
        match evaluator.number(&part.value).map(|value| if part.greatest { -&value } else { value }) {
            Ok(value) => Ok(value.small().unwrap_or(if value.is_negative() { i64::MIN } else { i64::MAX })),
            Err(Halt::Undefined) => Ok(i64::MAX),
            Err(Halt::Limit(limit)) => Err(limit),
        }
    }
}

/// The rules of a theory whose states have no patterns to match, in the order in which they are tried.
pub struct Agenda<'a> {
    rules: Vec<(&'a Rule, Selection<'a>)>,
    monitor: &'a Monitor,
}

impl<'a> Agenda<'a> {
    pub fn new(rules: &'a RuleSet, theory: Theory) -> Agenda<'a> {
        let planned = |rule: &'a Rule| (rule, Selection::new(&rule.clauses, rule.retry.saturating_add(1)));
        Agenda { rules: rules.of(theory).map(planned).collect(), monitor: &rules.monitor }
    }

    /// The first admitted rule that applies, with its best choices.
    #[inline]
    pub fn select(
        &self,
        scene: RuleContext,
        admits: impl Fn(RuleId) -> bool,
    ) -> Checked<Option<(&'a Rule, Vec<Choice>)>> {
        let (mut evaluator, mut choices) = (Evaluator::new(scene, Values::new()), Vec::new());
        for (rule, selection) in self.rules.iter().filter(|(rule, _)| admits(rule.id)) {
            let _lap = self.monitor.time(rule.id.0);
            selection.choose(&mut evaluator, 0, &mut choices)?;
            if !choices.is_empty() {
                return Ok(Some((rule, choices)));
            }
        }
        Ok(None)
    }
}
