//! Theory core, one step at a time.

use std::collections::BTreeSet;
use std::marker::PhantomData;

use super::state::State;
use super::step::Stepper;
use super::{Relations, Shape};
use crate::algebra::{Checked, Formula, Ring, VarId, typeset};
use crate::groups::{RootId, set_of};
use crate::rules::RuleSet;
use crate::rules::eval::{ARGUMENT, Choice, Generators, Stuck};
use crate::theories::calculus::{Admits, Application, Calculus, Mass};
use crate::theories::conditions::Solver;

/// The rules on one core.
pub struct Core<'a, R> {
    stepper: Stepper<'a>,
    /// The root of each generator.
    roots: &'a [RootId],
    relations: PhantomData<R>,
}

impl<'a, R: Relations> Core<'a, R> {
    /// Where the families are `listing`, their characters are constructed.
    pub fn new(rules: &'a RuleSet, solver: &'a Solver, listing: bool, roots: &'a [RootId]) -> Self {
        Core { stepper: Stepper::new(rules, solver, listing), roots, relations: PhantomData }
    }

    pub fn start(&self, shape: &Shape, ring: Ring) -> Checked<State<R>> {
        State::start(shape, ring, if self.stepper.listing { self.roots } else { &[] })
    }

    /// The roots of the sets I and J.
    pub fn arms_and_legs(&self, state: &State<R>) -> [Vec<RootId>; 2] {
        [state.arms, state.legs].map(|set| set.iter().map(|x| self.roots[x.index()]).collect())
    }

    fn generator(&self, x: RootId) -> String {
        format!("x{}", self.roots[x.index()].number())
    }
}

impl<R: Relations> State<R> {
    /// The sum of the squared degrees of its characters.
    pub fn mass(&self) -> Mass<'_> {
        let finite: Generators = self.finite.iter().map(|arm| arm.0).collect();
        let free = self.free + 2 * self.arms.len() + (self.generators - finite).len() - finite.len();
        Mass { parameters: &self.parameters, nonzero: 0, free: free as i32 }
    }
}

impl<R: Relations> Calculus for Core<'_, R> {
    type State = State<R>;

    fn apply(&self, state: &State<R>, admits: Admits) -> Result<Vec<Application<State<R>>>, Stuck> {
        let (stepper, is_open) = (&self.stepper, state.size() > 0);
        let Some(mut firing) = is_open.then(|| stepper.select_among(state, admits)).transpose()?.flatten()
        else {
            return Ok(Vec::new());
        };
        let (mut state, choices) = (state.clone(), std::mem::take(&mut firing.choices));
        state.parameters.trace();
        let application = |choice: &Choice| {
            let generator = |place| typeset(&self.generator(RootId(place as u16)));
            let bindings = choice.written(&firing.rule.clauses, &|a| self.name(&state, a), generator);
            Application::of(firing.rule, bindings, stepper.solver, |branch, assumptions| {
                firing.branches = branch;
                let mut states = Vec::new();
                for child in stepper.fire(&state.parameters, &firing, choice, assumptions)? {
                    states.extend(stepper.enter(state.clone(), &firing, child, assumptions)?);
                }
                Ok(states)
            })
        };
        Ok(choices.iter().map(application).collect())
    }

    fn describe(&self, state: &State<R>) -> String {
        let (name, parameters) = (|a| self.name(state, a), &state.parameters);
        let roots: BTreeSet<usize> =
            state.generators.iter().map(|x| self.roots[x.index()].number()).collect();
        let mut facts = vec![format!("V = {}", set_of(roots))];
        facts.extend(parameters.units.polys.iter().map(|f| format!("{} != 0", f.written(&name))));
        facts.extend(parameters.zero.iter().map(|f| format!("{} = 0", f.written(&name))));
        for clause in &parameters.clauses {
            let conditions = clause.written(parameters.ring, &|f| f.formula(&|a| Formula::read(&name(a))));
            facts.extend(conditions.iter().map(Formula::ascii));
        }
        typeset(&facts.join(", "))
    }

    fn name(&self, state: &State<R>, a: VarId) -> String {
        let parameters = &state.parameters;
        match parameters.origins[a.index()].filter(|_| parameters.variables.contains(a)) {
            _ if a == ARGUMENT => "t".to_owned(),
            Some(x) => format!(
                "{}{}",
                if parameters.units.variables.contains(a) { 'a' } else { 'b' },
                self.roots[x.index()].number()
            ),
            None => format!("r{}", a.index() + 1),
        }
    }
}
