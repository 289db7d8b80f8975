//! Choosing the bindings of a rule about polynomials.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Body, Evaluator, NoValue, RuleContext, Slots, Value, View, copied};
use crate::algebra::{Checked, Primes};
use crate::rules::{Clauses, Op, Program, Rule, RuleId, Slot, Term};

/// Values for the variables of a rule, under which its guards hold.
pub struct Choice {
    pub slots: Slots,
    /// The primes that the guards took to be invertible.
    pub primes: Primes,
    /// Which conditions the patterns matched, as the caller numbers them.
    pub tag: usize,
    key: Key,
}

/// The first rule that applies to a state, with its best choices and what it saw.
pub struct Firing<'a, V> {
    pub rule: &'a Rule,
    /// There is at least one.
    pub choices: Vec<Choice>,
    pub view: V,
}

impl Choice {
    /// The only one that a rule has.
    pub fn only(slots: Slots) -> Choice {
        Choice { slots, primes: Primes::default(), tag: 0, key: Key::new() }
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
            .filter(|guard| !guard.reads_conditions() && !guard.any(&is_foreign))
            .collect()
    }

    /// Adds the choices that extend the evaluator's slots to `best`, which stays sorted.
    /// Among equal keys the earlier choice wins.
    #[inline]
    pub fn choose(
        &self,
        evaluator: &mut Evaluator<impl View>,
        tag: usize,
        best: &mut Vec<Choice>,
    ) -> Checked<()> {
        self.descend(0, evaluator, tag, best)
    }

    fn descend(
        &self,
        level: usize,
        evaluator: &mut Evaluator<impl View>,
        tag: usize,
        best: &mut Vec<Choice>,
    ) -> Checked<()> {
        if best.len() == self.wanted && self.clauses.pick.is_empty() {
            return Ok(());
        }
        within(evaluator, |evaluator| self.try_level(level, evaluator, tag, best))
    }

    #[inline(always)]
    fn is_proved(&self, level: usize, evaluator: &mut Evaluator<impl View>) -> Result<bool, NoValue> {
        for guard in &self.guards[level] {
            if !evaluator.guard(guard)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn try_level(
        &self,
        level: usize,
        evaluator: &mut Evaluator<impl View>,
        tag: usize,
        best: &mut Vec<Choice>,
    ) -> Result<(), NoValue> {
        if !self.is_proved(level, evaluator)? {
            return Ok(());
        }
        match self.clauses.binders.get(level) {
            Some((slot, domain))
                if self.guards[level + 1]
                    .first()
                    .is_some_and(|guard| evaluator.excludes(guard, *slot, domain)) => {}
            // The last loop of most rules is over a row. Each entry is tried here, with no further call.
            Some((slot, domain))
                if level + 1 == self.clauses.binders.len()
                    && !self.clauses.pick.is_empty()
                    && let Some(Body::Entries(places)) = evaluator.body(domain) =>
            {
                for place in places(evaluator.view) {
                    evaluator.try_value(*slot, Value::Place(place))?;
                    within(evaluator, |evaluator| {
                        if self.is_proved(level + 1, evaluator)? {
                            self.rank(evaluator, tag, best)?;
                        }
                        Ok(())
                    })?;
                }
            }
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
    fn rank(&self, evaluator: &mut Evaluator<impl View>, tag: usize, best: &mut Vec<Choice>) -> Checked<()> {
        let (primes, mut key) = (evaluator.relied_on.iter().copied().collect(), Key::new());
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
            let choice = Choice { slots: copied(&evaluator.slots), primes, tag, key };
            if place + 1 == self.wanted && place < best.len() {
                best[place] = choice;
            } else {
                best.truncate(self.wanted - 1);
                // Most rules want one, and room for four is too large for the allocator's quick path.
                best.reserve_exact(1);
                best.insert(place, choice);
            }
        }
        Ok(())
    }

    /// Least is best. A key only ranks choices that are all sound, so one that is undefined or
    /// beyond a machine word may stand at the end of the range.
    fn key(&self, i: usize, evaluator: &mut Evaluator<impl View>) -> Checked<i64> {
        let part = &self.clauses.pick[i];
        if let Some(Body::Natural(natural)) = evaluator.body(&part.value) {
            return match natural(evaluator, part.value.parts()).map(|value| value as i64) {
                Ok(value) => Ok(if part.greatest { value.saturating_neg() } else { value }),
                Err(NoValue::Undefined) => Ok(i64::MAX),
                Err(NoValue::Limit(limit)) => Err(limit),
            };
        }
        match evaluator.number(&part.value).map(|value| if part.greatest { -&value } else { value }) {
            Ok(value) => Ok(value.small().unwrap_or(if value.is_negative() { i64::MIN } else { i64::MAX })),
            Err(NoValue::Undefined) => Ok(i64::MAX),
            Err(NoValue::Limit(limit)) => Err(limit),
        }
    }
}

/// Tries some values, and forgets the primes on which their guards have relied.
#[inline(always)]
fn within<V: View>(
    evaluator: &mut Evaluator<V>,
    trial: impl FnOnce(&mut Evaluator<V>) -> Result<(), NoValue>,
) -> Checked<()> {
    let outer = evaluator.relied_on.len();
    let outcome = trial(evaluator);
    evaluator.relied_on.truncate(outer);
    match outcome {
        Err(NoValue::Limit(limit)) => Err(limit),
        // A guard holds only when it is proved, so an undefined one rejects the binding.
        Ok(()) | Err(NoValue::Undefined) => Ok(()),
    }
}

/// The rules of a theory whose states have no patterns to match, in the order in which they are tried.
pub struct Agenda<'a> {
    program: &'a Program,
    rules: Vec<(&'a Rule, Selection<'a>)>,
}

impl<'a> Agenda<'a> {
    pub fn new(program: &'a Program, theory: &'static str) -> Agenda<'a> {
        let planned = |rule: &'a Rule| (rule, Selection::new(&rule.clauses, rule.retry.saturating_add(1)));
        Agenda { program, rules: program.of(theory).iter().map(planned).collect() }
    }

    /// Without the rules that have a variable in the set with this name, which the theory knows to be empty.
    pub fn given_empty(mut self, set: &str) -> Agenda<'a> {
        let is_set = |domain: &Term| matches!(domain, Term::Apply(Op::Call(callee), _) if callee.name == set);
        self.rules.retain(|(rule, _)| !rule.clauses.binders.iter().any(|(_, domain)| is_set(domain)));
        self
    }

    /// Whether some rule calls the function with this name, which a theory need not prepare otherwise.
    pub fn calls(&self, name: &str) -> bool {
        self.rules.iter().any(|(rule, _)| rule.calls(name))
    }

    /// The first admitted rule that applies.
    #[inline]
    pub fn select<V: View>(
        &self,
        context: RuleContext,
        view: V,
        admits: impl Fn(RuleId) -> bool,
    ) -> Checked<Option<Firing<'a, V>>> {
        let (mut evaluator, mut choices) = (Evaluator::new(context, &view, Slots::new()), Vec::new());
        for (rule, selection) in self.rules.iter().filter(|(rule, _)| admits(rule.id)) {
            let _lap = self.program.time(rule.id);
            evaluator.slots.clear();
            selection.choose(&mut evaluator, 0, &mut choices)?;
            if !choices.is_empty() {
                return Ok(Some(Firing { rule, choices, view }));
            }
        }
        Ok(None)
    }
}
