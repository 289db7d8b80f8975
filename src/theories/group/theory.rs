//! Theory group, as the search sees it.

use std::convert::Infallible;

use super::vocabulary::{ACTIONS, GroupView, Homomorphism, NAME, Site};
use super::{Conjugation, Description, State};
use crate::algebra::{Count, Degree, Formula, VarId, formula};
use crate::rules::RuleId;
use crate::rules::eval::{Agenda, RuleContext};
use crate::search::{
    Assumptions, Child, ChildOf, Children, End, Fired, HasPoints, Limits, Move, Product, Refusal, Selected,
    StepLimit, Stuck, Support, Theory,
};
use crate::theories::conditions::Solver;
use crate::theories::parameters::{Cover, FamilyView, Goal};

/// The rules of theory group, on one action.
pub struct GroupTheory<'a> {
    pub action: &'a Conjugation<'a>,
    solver: &'a Solver<'a>,
    goal: Goal,
    agenda: Agenda<'a>,
}

pub struct GroupFamily {
    pub description: Description,
    /// The number of classes, averaged over the choices of transversals and bases.
    pub count: Count,
    /// Unless that is seen to be the same for every choice, the power of q by which it is still to be divided.
    pub average: Option<usize>,
}

impl GroupFamily {
    /// The count is that of the values of the coordinates, of which some stand for cosets.
    fn new(state: &State, mut count: Count) -> GroupFamily {
        let mut left = state.excess();
        while let Some(quotient) = count.over_q().filter(|_| left > 0) {
            (count, left) = (quotient, left - 1);
        }
        let average = (left > 0 || !state.is_uniform()).then_some(left);
        GroupFamily { description: state.describe(), count, average }
    }
}

impl<'a> GroupTheory<'a> {
    pub fn new(action: &'a Conjugation, solver: &'a Solver, goal: Goal) -> Self {
        GroupTheory { action, solver, goal, agenda: Agenda::new(solver.context().rules, NAME) }
    }

    pub fn with_solver(&self, solver: &'a Solver) -> Self {
        GroupTheory::new(self.action, solver, self.goal)
    }

    fn context<'s>(&'s self, state: &'s State) -> RuleContext<'s> {
        RuleContext { digits: state.digits, ..state.parameters.context(self.solver.watch()) }
    }
}

impl Theory for GroupTheory<'_> {
    type State = State;
    type View = GroupView;
    type Step = Infallible;
    type Family = GroupFamily;
    type Key = ();

    const NAME: &'static str = NAME;
    const LIMITS: Limits = Limits {
        steps: StepLimit::AtOneCoordinate { in_a_row: 201, fuel: 1 << 20, all_branches: true },
        reruns_each_step: false,
        unit_depth: 12,
        parallel_depth: 16,
    };

    fn is_finished(&self, state: &State) -> bool {
        state.next == self.action.coordinates.len()
    }

    fn select(&self, state: &State, admits: impl Fn(RuleId) -> bool) -> Selected<'_, Self> {
        let view =
            FamilyView::new(Homomorphism::of(state, self.action, self.goal)?, &state.parameters, self.goal);
        Ok(self.agenda.select(self.context(state), view, admits)?)
    }

    fn fire(&self, state: &State, step: &Move<GroupView>, assumptions: &mut Assumptions) -> Fired<Self> {
        let mut children = Children::<Self>::new();
        let rule = &mut step.evaluator(self.context(state));
        let mut states = Vec::new();
        for branch in step.branches() {
            let (zero, nonzero) = rule.conditions(branch)?;
            if zero.iter().chain(&nonzero).any(|f| !(f.variables() - state.parameters.variables).is_empty()) {
                return Err(Refusal::Undefined("assumes something of a variable that is no parameter"));
            }
            for case in (Cover { state: state.clone(), zero, nonzero }).states(self.solver, assumptions)? {
                let Some(call) = branch.actions.first() else {
                    let [own, old] =
                        [&case, state].map(|x| (&x.g, x.parameters.variables, x.parameters.system()));
                    if own == old {
                        return Err(Refusal::Loop);
                    }
                    states.push(case);
                    continue;
                };
                let site = Site { action: self.action, state: case, rule };
                for cover in (ACTIONS[call.place].implementation)(site, &call.operands)? {
                    states.extend(cover.states(self.solver, assumptions)?);
                }
            }
        }
        states
            .retain(|child| child.next != state.next || !child.parameters.is_empty(self.solver, assumptions));
        children.extend(states.into_iter().map(|child| Child::Built(child.into())));
        Ok(children)
    }

    fn take(&self, _: &mut State, _: &GroupView, step: Infallible, _: &mut Assumptions) -> HasPoints {
        match step {}
    }

    fn end(&self, state: &State, assumptions: &mut Assumptions) -> Result<End<GroupFamily>, Stuck> {
        if !self.is_finished(state) {
            return Err(Self::no_rule(Some(formula!("g = {}", state.written(&state.g.clone().into())))));
        }
        let (values, (nonzero, free)) = (state.parameters.count(self.solver, assumptions)?, state.unnamed());
        // The images so far have as many elements between them as the class has.
        let degree = Degree { q: state.dimension, p: state.digits.len() as i32 };
        let count = values.times_cell(nonzero, free).times_power(state.p(), degree.p);
        let family =
            (self.goal == Goal::List && !count.is_zero()).then(|| GroupFamily::new(state, count.clone()));
        Ok(End { degree, count, is_deferred: false, family })
    }

    fn describe(&self, state: &State) -> Formula {
        let family = state.describe();
        let family = Formula::list(std::iter::once(family.element()).chain(family.remarks()));
        let Some(root) = self.action.coordinates.get(state.next) else { return family };
        formula!(
            "{}; root {} is next, with g = {}",
            family,
            root.number(),
            state.written(&state.g.clone().into())
        )
    }

    fn name(&self, state: &State, a: VarId) -> Formula {
        // One that a step brings in is a root of a polynomial.
        let is_known = (state.parameters.variables | state.unknowns | state.digits).contains(a);
        if is_known { state.name(a) } else { Formula::indexed('s', a.index() + 1) }
    }

    fn advances(&self, parent: &State, child: &ChildOf<Self>) -> bool {
        matches!(child, Child::Built(child) if child.next != parent.next)
    }

    /// Every value of a coordinate that stands for cosets is needed in order to divide by their size.
    fn support(&self, state: &State) -> Option<Support> {
        (state.excess() == 0).then(|| state.support(self.action))
    }

    /// A coordinate that ranges over F_q meets each class as often as the image is large. That is q
    /// up to a power of p, and can be divided out only once all its values have been seen.
    fn factorise(&self, parent: &State, child: &State) -> Option<Product<State>> {
        (child.excess() > parent.excess()).then(|| Product {
            multiple: Count::one(),
            over_q: 1,
            factors: vec![child.clone()],
        })
    }
}
