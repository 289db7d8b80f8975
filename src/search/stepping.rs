//! Single steps: as the search takes them, and laid out for `explain` and `rules check`.

use super::{Assumptions, Child, Children, Move, Stuck, Theory};
use crate::algebra::{Formula, Primes, VarId};
use crate::rules::eval::{Choice, Firing, Value};
use crate::rules::{Program, Rule, RuleId};

/// [`Theory::fire`], with the rule entered in the assumptions, timed, and blamed for a refusal.
#[inline(always)]
pub(super) fn fire<T: Theory>(
    (theory, rules): (&T, &Program),
    state: &T::State,
    step: &Move<T::View>,
    assumptions: &mut Assumptions,
) -> Result<Children<T>, Stuck> {
    let id = step.firing.rule.id;
    let _lap = rules.time(id);
    assumptions.fired(id, rules);
    assumptions.primes.extend(&step.choice.primes);
    theory.fire(state, step, assumptions).map_err(|refusal| refusal.of(rules, id))
}

/// The same for [`Theory::take`].
#[inline]
pub(super) fn take<T: Theory>(
    (theory, rules): (&T, &Program),
    state: &mut T::State,
    firing: &Firing<T::View>,
    step: T::Step,
    assumptions: &mut Assumptions,
) -> Result<bool, Stuck> {
    let _lap = rules.time(firing.rule.id);
    theory.take(state, &firing.view, step, assumptions).map_err(|refusal| refusal.of(rules, firing.rule.id))
}

/// Adds the state of each child of some branches, or `None` for one that turns out to be empty.
pub fn successors<T: Theory>(
    (theory, rules): (&T, &Program),
    state: &T::State,
    step: &Move<T::View>,
    assumptions: &mut Assumptions,
    states: &mut Vec<Option<T::State>>,
) -> Result<(), Stuck> {
    for child in fire((theory, rules), state, step, assumptions)? {
        states.push(match child {
            Child::Built(built) => Some(*built),
            Child::InPlace(pending) => {
                let mut own = state.clone();
                take((theory, rules), &mut own, step.firing, pending, assumptions)?.then_some(own)
            }
        });
    }
    Ok(())
}

/// A rule with one choice for its variables, and all that it leads to.
pub struct Application<S, N> {
    pub rule: RuleId,
    /// Each variable with its value.
    pub bindings: Vec<(String, Formula)>,
    /// It does not hold in these characteristics.
    pub primes: Primes,
    /// What the caller has noted after each branch that was begun.
    pub notes: Vec<N>,
    pub successors: Vec<Successor<S>>,
    /// Why the last of those branches could not be finished, if it could not.
    pub stuck: Option<Stuck>,
}

pub struct Successor<S> {
    pub branch: usize,
    /// Its number in a [`Turn`](super::Turn).
    pub child: usize,
    pub state: S,
}

/// The first admitted rule that applies, once for each of its best choices. There is none at the end of a branch.
pub fn applications<T: Theory, N>(
    (theory, rules): (&T, &Program),
    state: &T::State,
    admits: &dyn Fn(RuleId) -> bool,
    note: impl Fn() -> N,
) -> Result<Vec<Application<T::State, N>>, Stuck> {
    let firing = if theory.is_finished(state) { None } else { theory.select(state, admits)? };
    let Some(firing) = firing else { return Ok(Vec::new()) };
    let application = |choice: &Choice| {
        let (mut assumptions, mut notes) = (Assumptions::default(), Vec::new());
        let (mut states, mut branches) = (Vec::new(), Vec::new());
        let stuck = (0..firing.rule.branches.len()).find_map(|branch| {
            let followed = successors(
                (theory, rules),
                state,
                &Move { firing: &firing, choice, branches: branch..branch + 1 },
                &mut assumptions,
                &mut states,
            );
            branches.resize(states.len(), branch);
            notes.push(note());
            followed.err()
        });
        let numbered = states.into_iter().zip(branches).enumerate();
        let successors = numbered
            .filter_map(|(child, (state, branch))| Some(Successor { branch, child, state: state? }))
            .collect();
        let bindings = bindings(firing.rule, choice, &|t| theory.name(state, t), &|place| {
            theory.name_place(state, &firing.view, place)
        });
        Application { rule: firing.rule.id, bindings, primes: assumptions.primes, notes, successors, stuck }
    };
    Ok(firing.choices.iter().map(application).collect())
}

/// Each variable of the rule with its value.
pub fn bindings(
    rule: &Rule,
    choice: &Choice,
    name: &dyn Fn(VarId) -> Formula,
    name_place: &dyn Fn(usize) -> Formula,
) -> Vec<(String, Formula)> {
    let formula = |value: &Value| match value {
        Value::Number(n) => n.into(),
        Value::Place(place) => name_place(*place),
        Value::Generators(set) => Formula::list(set.iter().map(|x| name_place(x.index()))),
        Value::Poly(f) => f.formula(name),
    };
    rule.clauses
        .variables()
        .map(|(variable, slot)| (variable.to_owned(), formula(&choice.slots[slot.0])))
        .collect()
}
