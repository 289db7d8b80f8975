//! The degrees that the characters of a core can have, where they are not counted.

use super::{CoreTheory, State};
use crate::algebra::Ring;
use crate::search::{Assumptions, Move, Theory, successors};

/// How many splits one branch follows. The later ones have the conditions that no rule solves.
const SPLITS: usize = 3;
/// Ends a rule set that never finishes.
const MAX_DEPTH: usize = 1_000;

/// The least and the greatest d for which a degree can be q^d, at every prime that is watched.
pub fn degree_bounds(theory: &CoreTheory, assumptions: &mut Assumptions) -> Option<[usize; 2]> {
    let state = theory.start(Ring::INTEGERS).ok().filter(|_| theory.ring() == Ring::INTEGERS)?;
    below(theory, &state, [SPLITS, MAX_DEPTH], assumptions)
}

/// `None` if the state is empty.
fn below(
    theory: &CoreTheory,
    state: &State,
    [splits, depth]: [usize; 2],
    assumptions: &mut Assumptions,
) -> Option<[usize; 2]> {
    let Some(children) = (depth > 0).then(|| children(theory, state, splits > 0, assumptions)).flatten()
    else {
        return Some(state.degree_bounds());
    };
    let left = [splits.saturating_sub(usize::from(children.len() > 1)), depth - 1];
    let bounds = children.iter().filter_map(|child| below(theory, child, left, assumptions));
    bounds.reduce(|[low, high], [other_low, other_high]| [low.min(other_low), high.max(other_high)])
}

/// The states after the next step, unless that gets stuck or relies on a prime.
fn children(
    theory: &CoreTheory,
    state: &State,
    may_split: bool,
    assumptions: &mut Assumptions,
) -> Option<Vec<State>> {
    let firing = (state.size() > 0).then(|| theory.select(state, |_| true).ok()?)??;
    let step = Some(Move::new(&firing, 0)).filter(|step| may_split || step.branches.len() == 1)?;
    let (mut own, mut states) = (Assumptions::default(), Vec::new());
    successors((theory, theory.solver.context().rules), state, &step, &mut own, &mut states).ok()?;
    if states.len() > 1 && !may_split || !own.primes.is_empty() {
        return None;
    }
    assumptions.extend_rules(&own);
    Some(states.into_iter().flatten().collect())
}
