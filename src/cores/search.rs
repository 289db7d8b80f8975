//! The search through the cases of one core in one characteristic.

use super::relations::Relations;
use super::state::State;
use super::step::{Firing, Stepper};
use super::{Family, Members, Tally};
use crate::algebra::Primes;
use crate::conditions::require_counted;
use crate::orbit::Validity;
use crate::plan::Stuck;
use crate::probe::{Path, Turn};

/// Limits that end a rule set that never finishes.
const MAX_STEPS: usize = 1_000_000;
const MAX_DEPTH: usize = 1_000;
/// How many second choices one branch may take.
const PATIENCE: usize = 2;

/// What a branch inherits from above.
#[derive(Clone)]
struct Scope {
    depth: usize,
    patience: usize,
    path: Path,
}

/// A core is resolved as a whole or not at all, so a search ends at the first branch that stays stuck.
pub fn search(stepper: &Stepper, state: State<impl Relations>) -> Result<Tally, Stuck> {
    let mut tally = Tally::default();
    let (path, p) = (stepper.rules.probe.path(), state.parameters.ring.characteristic());
    let path = p.into_iter().fold(path, |path, p| path.then(Turn::Modulo(p)));
    let scope = Scope { depth: 0, patience: PATIENCE, path };
    Search { stepper, steps: 0 }.explore(state, &scope, &mut tally).map_err(|stuck| stuck.at(&scope.path))?;
    tally
        .degrees
        .iter()
        .try_for_each(|(_, count)| require_counted(count))
        .map_err(|stuck| stuck.at(&scope.path))?;
    Ok(tally)
}

struct Search<'a> {
    stepper: &'a Stepper<'a>,
    steps: usize,
}

impl Search<'_> {
    fn explore(
        &mut self,
        state: State<impl Relations>,
        scope: &Scope,
        tally: &mut Tally,
    ) -> Result<(), Stuck> {
        if state.size() == 0 {
            return self.finish(state, &scope.path, tally);
        }
        let firing = self.stepper.select(&state)?;
        self.steps += 1;
        if self.steps > MAX_STEPS || scope.depth == MAX_DEPTH {
            let complaint =
                format!("is still firing at the limit of {MAX_DEPTH} steps in a row or {MAX_STEPS} in all");
            return Err(Stuck::beyond(firing.rule.id, self.stepper.rules, &complaint));
        }
        if firing.choices.len() == 1 || scope.patience == 0 {
            return self.follow(state, &firing, 0, scope, tally);
        }
        // The first choice gives the reason that a reader expects.
        let mut first = None;
        for choice in 0..firing.choices.len() {
            let (mut subtree, patience) = (Tally::default(), scope.patience - usize::from(first.is_some()));
            match self.follow(
                state.clone(),
                &firing,
                choice,
                &Scope { patience, ..scope.clone() },
                &mut subtree,
            ) {
                Ok(()) => {
                    tally.merge(subtree);
                    return Ok(());
                }
                Err(stuck) if stuck.is_fatal => return Err(stuck),
                Err(stuck) => first = first.or(Some(stuck)),
            }
        }
        Err(first.expect("a rule that fires has a choice"))
    }

    fn follow(
        &mut self,
        state: State<impl Relations>,
        firing: &Firing,
        choice: usize,
        scope: &Scope,
        tally: &mut Tally,
    ) -> Result<(), Stuck> {
        let children =
            self.stepper.fire(&state.parameters, firing, &firing.choices[choice], &mut tally.grounds)?;
        let mut number = 0;
        // The last child takes over its parent, which is all that most steps need.
        for (state, child) in std::iter::repeat_n(state, children.len()).zip(children) {
            for state in self.stepper.enter(state, firing, child, &mut tally.grounds)? {
                let path = scope.path.then(Turn::Step { choice, child: number });
                let scope = Scope { depth: scope.depth + 1, path, ..*scope };
                self.explore(state, &scope, tally).map_err(|stuck| stuck.at(&scope.path))?;
                number += 1;
            }
        }
        Ok(())
    }

    fn finish(&self, state: State<impl Relations>, path: &Path, tally: &mut Tally) -> Result<(), Stuck> {
        let (values, degree) =
            (state.parameters.count(self.stepper.solver, &mut tally.grounds)?, state.degree());
        let count = state
            .characters(&values)
            .ok_or_else(|| Stuck::because("a case depends on the choice of a transversal"))?;
        tally.degrees.add_multiple(1, degree, &count);
        if state.is_constructing() && !count.is_zero() {
            let (members, validity) =
                (Members::Induced(state.construction()), Validity::Except(Primes::default()));
            tally.families.push(Family { members, count, degree, validity, path: path.clone() });
        }
        Ok(())
    }
}
