//! Theory group, one step at a time.

use super::state::Spectator;
use super::{Conjugation, State, Stepper};
use crate::algebra::{Formula, VarId};
use crate::rules::eval::{Choice, Stuck};
use crate::theories::calculus::{Admits, Application, Calculus, Mass, Occupancy, Stratum};

impl State {
    pub fn stratum(&self, action: &Conjugation) -> Stratum {
        let occupancy = |root| {
            let letter = self.y.iter().find(|letter| letter.0 == root);
            let spectator = self.spectators.iter().find(|spectator| spectator.0 == root);
            let is_nonzero = letter.map(|(_, value)| self.parameters.is_unit(&value.numerator));
            match is_nonzero.or(spectator.map(|(_, range)| matches!(range, Spectator::Nonzero))) {
                Some(true) => Occupancy::Nonzero,
                Some(false) => Occupancy::Either,
                None => Occupancy::Zero,
            }
        };
        Stratum::of(action.coordinates[..self.next].iter().map(|&root| (root, occupancy(root))))
    }

    /// The elements that are conjugate to a member, whatever their later coordinates, up to a fixed power of q.
    pub fn mass(&self) -> Mass<'_> {
        let (nonzero, free) = self.unnamed();
        Mass {
            parameters: &self.parameters,
            nonzero,
            free: free as i32 - (self.dimension + self.excess() + self.next) as i32,
        }
    }
}

impl Calculus for Stepper<'_> {
    type State = State;

    fn apply(&self, state: &State, admits: Admits) -> Result<Vec<Application<State>>, Stuck> {
        let is_open = state.next < self.action.coordinates.len();
        let Some(mut firing) = is_open.then(|| self.select_among(state, admits)).transpose()?.flatten()
        else {
            return Ok(Vec::new());
        };
        let (mut state, choices) = (state.clone(), std::mem::take(&mut firing.choices));
        state.parameters.trace();
        let application = |choice: &Choice| {
            let bindings =
                choice.written(&firing.rule.clauses, &|a| state.name(a).ascii(), |_| String::new());
            Application::of(firing.rule, bindings, self.solver, |branch, assumptions| {
                firing.branches = branch;
                self.fire(&state, &firing, choice, assumptions)
            })
        };
        Ok(choices.iter().map(application).collect())
    }

    fn describe(&self, state: &State) -> String {
        let family = state.describe();
        let mut text = Formula::list([vec![family.element()], family.remarks()].concat()).to_string();
        if let Some(root) = self.action.coordinates.get(state.next) {
            text += &format!(
                "; root {} is next, with g = {}",
                root.number(),
                state.written(&state.g.clone().into())
            );
        }
        text
    }

    fn name(&self, state: &State, a: VarId) -> String {
        // One that a step brings in is a root of a polynomial.
        match (state.parameters.variables | state.unknowns | state.digits).contains(a) {
            true => state.name(a).ascii(),
            false => format!("s{}", a.index() + 1),
        }
    }
}
