//! Theory orbit, one step at a time.

use super::{Module, Representative, State, Stepper};
use crate::algebra::{VarId, typeset};
use crate::rules::eval::{Choice, Stuck};
use crate::theories::calculus::{Admits, Application, Calculus, Occupancy, Stratum};

impl State {
    fn occupancy(&self, coordinate: u16) -> Occupancy {
        let numerator = self.numerators().iter().find(|(place, _)| *place == coordinate);
        let spectator = self.spectators.iter().find(|(place, _)| *place == coordinate);
        let is_nonzero = numerator.map(|(_, f)| self.units.cofactor(self.ring, f).is_some());
        match is_nonzero.or(spectator.map(|(_, nonzero)| *nonzero)) {
            Some(true) => Occupancy::Nonzero,
            None if !self.postponed.contains(&coordinate) => Occupancy::Zero,
            _ => Occupancy::Either,
        }
    }

    pub fn stratum(&self, module: &Module) -> Stratum {
        Stratum::of((0..self.next).map(|place| (module.coordinates[place], self.occupancy(place as u16))))
    }
}

impl Calculus for Stepper<'_> {
    type State = State;

    fn apply(&self, state: &State, admits: Admits) -> Result<Vec<Application<State>>, Stuck> {
        let is_open = state.next < self.module.dimension();
        let Some(mut firing) = is_open.then(|| self.select_among(state, admits)).transpose()?.flatten()
        else {
            return Ok(Vec::new());
        };
        let (name, choices) = (|t| self.name(state, t), std::mem::take(&mut firing.choices));
        let application = |choice: &Choice| {
            let entry = |place: usize| {
                let entry = &firing.entries[place];
                format!("{} (vector {})", typeset(&entry.value.written(&name)), entry.number)
            };
            let bindings = choice.written(&firing.rule.clauses, &name, entry);
            Application::of(firing.rule, bindings, self.solver, |branch, assumptions| {
                firing.branches = branch;
                let children = self.fire(state, &firing, choice, assumptions)?;
                Ok(children.into_iter().map(|child| child.of(|| state.clone())).collect())
            })
        };
        Ok(choices.iter().map(application).collect())
    }

    /// The slice on which the rules work, in which each normalised coordinate is 1.
    fn describe(&self, state: &State) -> String {
        let letter = if self.module.nonzero > 0 { 'f' } else { 'e' };
        let (sum, conditions) = Representative::on_slice(self.module, state).written(letter);
        let conditions = conditions.iter().map(|condition| format!(", {condition}")).collect::<String>();
        let number = |place: usize| self.module.coordinates[place].number();
        let focus = match (state.next < self.module.dimension()).then(|| state.upcoming(self.module)) {
            Some(Ok((Some(recalled), _))) => format!("; root {} is recalled", number(recalled.into())),
            Some(_) => format!("; root {} is next", number(state.next)),
            None => String::new(),
        };
        format!("{sum}{conditions}{focus}")
    }

    fn name(&self, state: &State, t: VarId) -> String {
        let letter = if state.units.variables.contains(t) { 'a' } else { 'b' };
        format!("{letter}{}", self.module.coordinates[usize::from(state.origins[t.index()])].number())
    }
}
