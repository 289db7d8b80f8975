//! The search through the cases of one core in one characteristic.

use super::relations::Relations;
use super::state::State;
use super::step::{Firing, Stepper};
use super::{Family, Members, Tally};
use crate::algebra::{Count, Degrees, Primes};
use crate::rules::eval::{Assumptions, Stuck};
use crate::search::{Path, Turn};
use crate::theories::conditions::{DeferredCounts, Settlement, cancel_roots};
use crate::theories::orbit::Validity;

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

/// The characters of a state.
#[derive(Default)]
struct Found {
    tally: Tally,
    /// Further ones, for each point of its [hard system](crate::theories::parameters::Parameters::hard_system).
    owed: Degrees,
}

/// A core is resolved as a whole or not at all, so a search ends at the first branch that stays stuck.
pub fn search(stepper: &Stepper, state: State<impl Relations>) -> Result<Tally, Stuck> {
    let (path, p) = (stepper.rules.monitor.path(), state.parameters.ring.characteristic());
    let path = p.into_iter().fold(path, |path, p| path.then(Turn::Modulo(p)));
    let scope = Scope { depth: 0, patience: PATIENCE, path };
    // The first state has no conditions, so it owes nothing.
    let found = Search { stepper, steps: 0, work_left: stepper.solver.allowance() }.explore(state, &scope);
    let counted = |Found { mut tally, .. }| {
        cancel_roots(&mut tally.degrees, stepper.solver.watch(), &mut tally.assumptions.primes)
            .map(|()| tally)
    };
    found.and_then(counted).map_err(|stuck| stuck.at(&scope.path))
}

struct Search<'a> {
    stepper: &'a Stepper<'a>,
    steps: usize,
    work_left: usize,
}

impl Search<'_> {
    /// Charges the work of something that asks theory conditions, whether or not it succeeds.
    fn ask<T>(
        &mut self,
        tally: &mut Tally,
        question: impl FnOnce(&mut Assumptions) -> Result<T, Stuck>,
    ) -> Result<T, Stuck> {
        if self.work_left == 0 {
            return Err(Stuck::spent());
        }
        let answer = question(&mut tally.assumptions);
        self.work_left = self.work_left.saturating_sub(std::mem::take(&mut tally.assumptions.work));
        answer
    }

    fn explore(&mut self, state: State<impl Relations>, scope: &Scope) -> Result<Found, Stuck> {
        if state.size() == 0 {
            return self.finish(state, &scope.path);
        }
        let firing = self.stepper.select(&state)?;
        self.steps += 1;
        if self.steps > MAX_STEPS || scope.depth == MAX_DEPTH {
            let complaint =
                format!("is still firing at the limit of {MAX_DEPTH} steps in a row or {MAX_STEPS} in all");
            return Err(Stuck::beyond(firing.rule.id, self.stepper.rules, &complaint));
        }
        if firing.choices.len() == 1 || scope.patience == 0 {
            return self.follow(state, &firing, 0, scope);
        }
        // The first choice gives the reason that a reader expects.
        let mut first = None;
        for choice in 0..firing.choices.len() {
            let patience = scope.patience - usize::from(first.is_some());
            match self.follow(state.clone(), &firing, choice, &Scope { patience, ..scope.clone() }) {
                Err(stuck) if !stuck.is_fatal => first = first.or(Some(stuck)),
                settled => return settled,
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
    ) -> Result<Found, Stuck> {
        let (stepper, chosen, mut tally) = (self.stepper, &firing.choices[choice], Tally::default());
        let children =
            self.ask(&mut tally, |assumptions| stepper.fire(&state.parameters, firing, chosen, assumptions))?;
        let splits = firing.branches.len() > 1 && state.parameters.clauses.is_empty();
        let cut = splits.then(|| stepper.cut(&state.parameters, firing, chosen)).flatten();
        let whole =
            if cut.is_some() { Some(state.parameters.system()) } else { state.parameters.hard_system() };
        let (before, mut debts, mut number) =
            ((state.parameters.variables, state.parameters.normalised), DeferredCounts::default(), 0);
        let mut pieces = Vec::new();
        let only_normalises =
            matches!(firing.branches, [only] if only.zero.is_empty() && only.nonzero.is_empty());
        // The last child takes over its parent, which is all that most steps need.
        for (state, child) in std::iter::repeat_n(state, children.len()).zip(children) {
            for state in
                self.ask(&mut tally, |assumptions| stepper.enter(state, firing, child, assumptions))?
            {
                let path = scope.path.then(Turn::Step { choice, child: number });
                let scope = Scope { depth: scope.depth + 1, path, ..*scope };
                pieces.extend(cut.is_some().then(|| (state.parameters.system(), state.parameters.variables)));
                let own = state.parameters.hard_system();
                let normalised = (only_normalises && state.parameters.normalised > before.1)
                    .then(|| before.0 - state.parameters.variables);
                let found = self.explore(state, &scope).map_err(|stuck| stuck.at(&scope.path))?;
                tally.merge(found.tally);
                number += 1;
                let Some(own) = own else { continue };
                // A variable that has been set to 1 stands for v points of the whole.
                let lifted = whole.as_ref().zip(normalised).and_then(|(whole, a)| {
                    let (nonzero, free) = own.unconstrained(whole.variables() - a);
                    Some((whole, found.owed.over_cell(nonzero + (whole.variables() & a).len(), free)?))
                });
                let (system, owed) = lifted.unwrap_or((&own, found.owed));
                debts.add(system, &owed);
            }
        }
        if debts.is_empty() {
            return Ok(Found { tally, owed: Degrees::default() });
        }
        if let Some((whole, cut)) = whole.as_ref().zip(cut) {
            debts.complement((whole, whole.variables() | cut.variables()), &pieces);
        }
        let Settlement { counted, owed } =
            self.ask(&mut tally, |assumptions| debts.settle(whole.as_ref(), stepper.solver, assumptions))?;
        tally.degrees.add(&counted);
        Ok(Found { tally, owed })
    }

    fn finish(&mut self, state: State<impl Relations>, path: &Path) -> Result<Found, Stuck> {
        let (mut tally, solver, degree) = (Tally::default(), self.stepper.solver, state.degree());
        let parameters = &state.parameters;
        if let Some(system) = parameters.hard_system().filter(|_| !state.is_constructing()) {
            let (nonzero, free) = system.unconstrained(parameters.variables);
            if let Some(count) = state.characters(&parameters.standing_for(Count::cell(nonzero, free))) {
                return Ok(Found { tally, owed: [(degree, count)].into_iter().collect() });
            }
        }
        let values = self.ask(&mut tally, |assumptions| parameters.count(solver, assumptions))?;
        let count = state
            .characters(&values)
            .ok_or_else(|| Stuck::because("a case depends on the choice of a transversal"))?;
        tally.degrees.add_multiple(1, degree, &count);
        if state.is_constructing() && !count.is_zero() {
            let (members, validity) =
                (Members::Induced(state.construction()), Validity::Except(Primes::default()));
            tally.families.push(Family { members, count, degree, validity, path: path.clone() });
        }
        Ok(Found { tally, owed: Degrees::default() })
    }
}
