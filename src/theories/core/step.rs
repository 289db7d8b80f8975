//! One step of theory core: which rule applies to a state, and what its branches are.

use smallvec::{SmallVec, smallvec};

use super::collector::OTHER_ARGUMENT;

use super::relations::Relations;
use super::state::{Reliance, State};
use crate::algebra::{Checked, Poly, VarId};
use crate::groups::RootId;
use crate::rules::eval::{
    ARGUMENT, Agenda, Assumptions, Choice, Evaluator, Form, Halt, Position, Refusal, RuleContext, Stuck,
};
use crate::rules::{Action, Branch, Rule, RuleId, RuleSet, Theory};
use crate::theories::conditions::{Case, Solver};
use crate::theories::parameters::Parameters;

/// The rules of theory core, compiled.
pub struct Stepper<'a> {
    pub rules: &'a RuleSet,
    pub solver: &'a Solver<'a>,
    pub listing: bool,
    agenda: Agenda<'a>,
}

/// The first rule that applies, with its best choices and the form that it saw.
pub struct Firing<'a> {
    pub rule: &'a Rule,
    pub choices: Vec<Choice>,
    /// The branches that are to be taken.
    pub branches: &'a [Branch],
    form: Form,
}

/// The action that ends a branch, with its arguments evaluated.
#[derive(Clone, Copy)]
enum Step {
    Normalise(VarId),
    Extend(RootId),
    Reduce([RootId; 2], Option<i64>),
    Lower(RootId, [RootId; 2]),
    Narrow([RootId; 2]),
    Ranks,
    Twist(VarId),
    Abelian,
}

type States<R> = SmallVec<[State<R>; 1]>;

/// A branch that has not yet been copied from its parent.
pub struct Child {
    case: Option<Case>,
    step: Option<Step>,
}

impl<'a> Stepper<'a> {
    pub fn new(rules: &'a RuleSet, solver: &'a Solver, listing: bool) -> Stepper<'a> {
        Stepper { rules, solver, listing, agenda: Agenda::new(rules, Theory::Core) }
    }

    fn scene<'s>(&'s self, parameters: &'s Parameters, form: &'s Form) -> RuleContext<'s> {
        let position = Position { form: Some(form), ..parameters.position(self.listing) };
        RuleContext { ring: parameters.ring, watch: self.solver.watch(), units: &parameters.units, position }
    }

    pub fn select(&self, state: &State<impl Relations>) -> Result<Firing<'a>, Stuck> {
        if let Some(firing) = self.select_among(state, |_| true)? {
            return Ok(firing);
        }
        let form = state.form()?;
        let name = |a: VarId| if a == ARGUMENT { "t".to_owned() } else { format!("a{}", a.index() + 1) };
        let simplest = form.pairings.iter().map(|pairing| &pairing.form).min();
        let with = simplest.map(|f| format!(" to a group with the form {}", f.written(&name)));
        Err(Stuck::because(format!("no rule of theory core applies{}", with.unwrap_or_default())))
    }

    pub fn select_among(
        &self,
        state: &State<impl Relations>,
        admits: impl Fn(RuleId) -> bool,
    ) -> Checked<Option<Firing<'a>>> {
        let form = state.form()?;
        let selected = self.agenda.select(self.scene(&state.parameters, &form), admits)?;
        Ok(selected.map(|(rule, choices)| Firing { rule, choices, branches: &rule.branches, form }))
    }

    pub fn fire(
        &self,
        parameters: &Parameters,
        firing: &Firing,
        choice: &Choice,
        assumptions: &mut Assumptions,
    ) -> Result<SmallVec<[Child; 1]>, Stuck> {
        let id = firing.rule.id;
        let halted = |halt: Halt| halt.in_rule(id, self.rules);
        let _lap = self.rules.monitor.time(id.0);
        assumptions.fired(id, self.rules);
        assumptions.primes.extend(&choice.primes);
        let mut evaluator = Evaluator::new(self.scene(parameters, &firing.form), choice.slots.clone());
        let mut children = smallvec![];
        for branch in firing.branches {
            let step = step(branch, &mut evaluator).map_err(halted)?;
            if branch.zero.is_empty() && branch.nonzero.is_empty() {
                children.push(Child { case: None, step });
                continue;
            }
            let (zero, nonzero) = evaluator.conditions(branch).map_err(halted)?;
            let has_argument =
                |f: &Poly| [ARGUMENT, OTHER_ARGUMENT].iter().any(|&t| f.variables().contains(t));
            if zero.iter().chain(&nonzero).any(has_argument) {
                return Err(Stuck::rule(id, self.rules, "assumes something of t, which is no parameter"));
            }
            for case in parameters.cases(zero, nonzero, self.solver, assumptions)? {
                if step.is_none() && parameters.is_whole(&case) {
                    return Err(Stuck::looping(id, self.rules));
                }
                children.push(Child { case: Some(case), step });
            }
        }
        Ok(children)
    }

    /// The polynomial on which a choice splits.
    pub fn cut(&self, parameters: &Parameters, firing: &Firing, choice: &Choice) -> Option<Poly> {
        Evaluator::new(self.scene(parameters, &firing.form), choice.slots.clone()).cut(firing.branches)
    }

    /// The states of one branch that are not seen to be empty.
    pub fn enter<R: Relations>(
        &self,
        state: State<R>,
        firing: &Firing,
        child: Child,
        assumptions: &mut Assumptions,
    ) -> Result<States<R>, Stuck> {
        let _lap = self.rules.monitor.time(firing.rule.id.0);
        let narrows = child.case.is_some()
            || matches!(child.step, Some(Step::Reduce(_, Some(_)) | Step::Narrow(_) | Step::Ranks));
        let (mut reliance, mut zero) =
            (Reliance { watch: self.solver.watch(), primes: &mut assumptions.primes }, Vec::new());
        let taken = take(state, &firing.form, child, &mut reliance, &mut zero);
        let mut states = taken.map_err(|refusal| refusal.in_rule(firing.rule.id, self.rules))?;
        if let Some(state) = (!zero.is_empty()).then(|| states.pop()).flatten() {
            for case in state.parameters.cases(zero, Vec::new(), self.solver, assumptions)? {
                let mut state = state.clone();
                state.restrict(&case)?;
                states.push(state);
            }
        }
        if narrows {
            states.retain(|state| !state.parameters.is_empty(self.solver, assumptions));
        }
        Ok(states)
    }
}

fn step(branch: &Branch, evaluator: &mut Evaluator) -> Result<Option<Step>, Halt> {
    Ok(Some(match &branch.actions[..] {
        [Action::Normalise(a)] => Step::Normalise(evaluator.variable(a)?),
        [Action::Extend(y)] => Step::Extend(evaluator.generator(y)?),
        [Action::Shear([w, x, y])] => {
            Step::Lower(evaluator.generator(w)?, [evaluator.generator(x)?, evaluator.generator(y)?])
        }
        [Action::Narrow([x, y])] => Step::Narrow([evaluator.generator(x)?, evaluator.generator(y)?]),
        [Action::Ranks] => Step::Ranks,
        [Action::Twist(a)] => Step::Twist(evaluator.variable(a)?),
        [Action::Abelian] => Step::Abelian,
        [radical @ .., Action::Arm(x), Action::Leg(y)] => {
            let order = if let [Action::Radical(order)] = radical {
                Some(evaluator.small_number(order)?)
            } else {
                None
            };
            Step::Reduce([evaluator.generator(x)?, evaluator.generator(y)?], order)
        }
        _ => return Ok(None),
    }))
}

/// Equations that the step puts on new parameters go into `zero`.
fn take<R: Relations>(
    mut state: State<R>,
    form: &Form,
    child: Child,
    reliance: &mut Reliance,
    zero: &mut Vec<Poly>,
) -> Result<States<R>, Refusal> {
    child.case.iter().try_for_each(|case| state.restrict(case))?;
    let Some(step) = child.step else { return Ok(smallvec![state]) };
    let narrowed = child.case.map(|_| state.form()).transpose()?;
    let form = narrowed.as_ref().unwrap_or(form);
    match step {
        Step::Normalise(a) if !state.parameters.primitive.contains(a) || state.is_constructing() => {
            return Err(Refusal::Undefined(
                "normalises a parameter that is not primitive, or is being listed",
            ));
        }
        Step::Normalise(a) => {
            let case = state.parameters.normalise(a)?;
            state.restrict(&case)?;
        }
        Step::Twist(a) if !state.parameters.variables.contains(a) => {
            return Err(Refusal::Undefined("twists something that is no parameter"));
        }
        Step::Twist(a) => state.restrict(&state.parameters.twist(a)?)?,
        Step::Lower(w, pair) => state.lower(form, w, pair)?,
        Step::Extend(y) => state.extend(form, y, reliance)?,
        Step::Abelian => state.finish(form, reliance)?,
        Step::Reduce(pair, radical) if !state.reduce(form, pair, radical, reliance)? => {
            return Ok(smallvec![]);
        }
        Step::Reduce(..) => {}
        Step::Narrow(pair) => zero.push(state.narrow(form, pair, reliance)?),
        Step::Ranks => return Ok(state.by_rank(form)?.into()),
    }
    Ok(smallvec![state])
}
