//! A theory taken one step at a time, as the workbench needs it. The searches do not go through this.

mod ledger;
mod stratum;

pub use ledger::{Mass, Mismatch, PointComparison, Side, Verdict, Weight, compare_parameters};
pub use stratum::{Occupancy, Stratum};

use crate::algebra::{Primes, VarId};
use crate::rules::eval::{Assumptions, Stuck};
use crate::rules::{Branch, Rule, RuleId};
use crate::theories::conditions::{Question, Solver};

/// Which rules may fire.
pub type Admits<'f> = &'f dyn Fn(RuleId) -> bool;

pub trait Calculus {
    type State: Clone;

    /// The first admitted rule that applies, once for each of its best choices.
    /// There is none at the end of a branch.
    fn apply(&self, state: &Self::State, admits: Admits) -> Result<Vec<Application<Self::State>>, Stuck>;

    /// Typeset, on one line.
    fn describe(&self, state: &Self::State) -> String;

    /// One letter and an index.
    fn name(&self, _: &Self::State, variable: VarId) -> String {
        format!("t{}", variable.index() + 1)
    }
}

/// A rule with one choice for its variables.
pub struct Application<S> {
    pub rule: RuleId,
    /// Each variable with its value, typeset.
    pub bindings: Vec<(String, String)>,
    /// It does not hold in these characteristics.
    pub primes: Primes,
    /// For each branch, what it has asked of theory conditions.
    pub questions: Vec<Vec<Question>>,
    /// The states that it leads to, each after the number of its branch.
    pub children: Result<Vec<(usize, S)>, Stuck>,
}

impl<S> Application<S> {
    /// Takes the branches of a rule one by one.
    pub fn of<'r>(
        rule: &'r Rule,
        bindings: Vec<(String, String)>,
        solver: &Solver,
        mut take: impl FnMut(&'r [Branch], &mut Assumptions) -> Result<Vec<S>, Stuck>,
    ) -> Application<S> {
        let (mut assumptions, mut questions, mut children) = (Assumptions::default(), Vec::new(), Vec::new());
        let taken = rule.branches.chunks(1).enumerate().try_for_each(|(number, branch)| {
            let states = take(branch, &mut assumptions);
            questions.push(solver.take_questions());
            states.map(|states| children.extend(states.into_iter().map(|state| (number, state))))
        });
        Application {
            rule: rule.id,
            bindings,
            primes: assumptions.primes,
            questions,
            children: taken.map(|()| children),
        }
    }
}
