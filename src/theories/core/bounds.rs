//! The degrees that the characters of a core can have, where they are not counted.

use super::Shape;
use super::brackets::Brackets;
use super::state::State;
use super::step::Stepper;
use crate::algebra::Ring;
use crate::rules::eval::Assumptions;

/// How many splits one branch follows. The later ones have the conditions that no rule solves.
const SPLITS: usize = 3;
/// Ends a rule set that never finishes.
const MAX_DEPTH: usize = 1_000;

/// The least and the greatest d for which a degree can be q^d, at every prime that is watched.
pub fn degree_bounds(stepper: &Stepper, shape: &Shape, assumptions: &mut Assumptions) -> Option<[usize; 2]> {
    let state = State::start(shape, Ring::INTEGERS, &[]).ok().filter(|_| shape.modulus.is_none())?;
    below(stepper, state, [SPLITS, MAX_DEPTH], assumptions)
}

/// `None` if the state is empty.
fn below(
    stepper: &Stepper,
    state: State<Brackets>,
    [splits, depth]: [usize; 2],
    assumptions: &mut Assumptions,
) -> Option<[usize; 2]> {
    // Each arm gives a factor q, and the square of what is left is at most the index of the centre.
    let own = [state.arms.len(), state.arms.len() + state.size() / 2];
    let Some(children) = (depth > 0).then(|| children(stepper, state, splits > 0, assumptions)).flatten()
    else {
        return Some(own);
    };
    let left = [splits.saturating_sub(usize::from(children.len() > 1)), depth - 1];
    let bounds = children.into_iter().filter_map(|child| below(stepper, child, left, assumptions));
    bounds.reduce(|[low, high], [other_low, other_high]| [low.min(other_low), high.max(other_high)])
}

/// The states after the next step, unless that gets stuck or relies on a prime.
fn children(
    stepper: &Stepper,
    state: State<Brackets>,
    may_split: bool,
    assumptions: &mut Assumptions,
) -> Option<Vec<State<Brackets>>> {
    let firing = (state.size() > 0).then(|| stepper.select(&state).ok())??;
    let choice = firing.choices.first().filter(|_| may_split || firing.branches.len() == 1)?;
    let (mut own, mut states) = (Assumptions::default(), Vec::new());
    let children = stepper.fire(&state.parameters, &firing, choice, &mut own).ok()?;
    if children.len() > 1 && !may_split {
        return None;
    }
    for (state, child) in std::iter::repeat_n(state, children.len()).zip(children) {
        states.extend(stepper.enter(state, &firing, child, &mut own).ok()?);
    }
    own.primes.is_empty().then(|| assumptions.extend_rules(&own)).map(|()| states)
}
