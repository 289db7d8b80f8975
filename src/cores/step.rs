//! One step of theory core: which rule applies to a state, and what its branches are.

use smallvec::{SmallVec, smallvec};

use super::collector::OTHER_ARGUMENT;

use super::relations::Relations;
use super::state::{Reliance, State};
use crate::algebra::{Poly, VarId};
use crate::conditions::{Case, Solver};
use crate::plan::{
    ARGUMENT, Choice, Evaluator, Form, Grounds, Halt, Position, Refusal, Scene, Selection, Stuck,
};
use crate::roots::RootId;
use crate::rules::{Action, Branch, Rule, RuleSet, Theory};
use crate::strata::Parameters;

/// The rules of theory core, compiled.
pub struct Stepper<'a> {
    pub rules: &'a RuleSet,
    pub solver: &'a Solver<'a>,
    pub listing: bool,
    plans: Vec<(&'a Rule, Selection<'a>)>,
}

/// The first rule that applies, with its best choices and the form that it saw.
pub struct Firing<'a> {
    pub rule: &'a Rule,
    pub choices: Vec<Choice>,
    form: Form,
}

/// The action that ends a branch, with its arguments evaluated.
#[derive(Clone, Copy)]
enum Step {
    Normalise(VarId),
    Extend(RootId),
    Reduce([RootId; 2], Option<i64>),
    Lower(RootId, [RootId; 2]),
    Twist(VarId),
    Abelian,
}

/// A branch that has not yet been copied from its parent.
pub struct Child {
    case: Option<Case>,
    step: Option<Step>,
}

impl<'a> Stepper<'a> {
    pub fn new(rules: &'a RuleSet, solver: &'a Solver, listing: bool) -> Stepper<'a> {
        let plan = |rule: &'a Rule| (rule, Selection::new(&rule.clauses, rule.retry.saturating_add(1)));
        Stepper { rules, solver, listing, plans: rules.of(Theory::Core).map(plan).collect() }
    }

    fn scene<'s>(&'s self, parameters: &'s Parameters, form: &'s Form) -> Scene<'s> {
        let position = Position { form: Some(form), ..parameters.position(self.listing) };
        Scene { ring: parameters.ring, watch: self.solver.watch(), units: &parameters.units, position }
    }

    pub fn select(&self, state: &State<impl Relations>) -> Result<Firing<'a>, Stuck> {
        let form = state.form()?;
        let mut evaluator = Evaluator::new(self.scene(&state.parameters, &form), Default::default());
        let mut choices = Vec::new();
        for &(rule, ref selection) in &self.plans {
            selection.choose(&mut evaluator, 0, &mut choices)?;
            if !choices.is_empty() {
                drop(evaluator);
                return Ok(Firing { rule, choices, form });
            }
        }
        let name = |a: VarId| if a == ARGUMENT { "t".to_owned() } else { format!("a{}", a.index() + 1) };
        let simplest = form.pairings.iter().map(|pairing| &pairing.form).min();
        let with = simplest.map(|f| format!(" to a group with the form {}", f.written(&name)));
        Err(Stuck::because(format!("no rule of theory core applies{}", with.unwrap_or_default())))
    }

    pub fn fire(
        &self,
        parameters: &Parameters,
        firing: &Firing,
        choice: &Choice,
        grounds: &mut Grounds,
    ) -> Result<SmallVec<[Child; 1]>, Stuck> {
        let id = firing.rule.id;
        let halted = |halt: Halt| halt.in_rule(id, self.rules);
        grounds.fired(id, self.rules);
        grounds.primes.extend(&choice.primes);
        let mut evaluator = Evaluator::new(self.scene(parameters, &firing.form), choice.slots.clone());
        let mut children = smallvec![];
        for branch in &firing.rule.branches {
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
            for case in parameters.cases(zero, nonzero, self.solver, grounds)? {
                if step.is_none() && case.substitutions.is_empty() && case.units == parameters.units {
                    return Err(Stuck::looping(id, self.rules));
                }
                children.push(Child { case: Some(case), step });
            }
        }
        Ok(children)
    }

    /// Turns the parent into the child. `false` means that the child is empty.
    pub fn enter(
        &self,
        state: &mut State<impl Relations>,
        firing: &Firing,
        child: Child,
        grounds: &mut Grounds,
    ) -> Result<bool, Stuck> {
        let mut reliance = Reliance { watch: self.solver.watch(), primes: &mut grounds.primes };
        let clauses = state.parameters.clauses.len();
        let is_open = take(state, &firing.form, child, &mut reliance)
            .map_err(|refusal| refusal.in_rule(firing.rule.id, self.rules))?;
        // A clause is not solved, so only its count can show that nothing satisfies it.
        let is_empty = state.parameters.clauses.len() > clauses
            && state.parameters.count(self.solver, grounds).is_ok_and(|count| count.is_zero());
        Ok(is_open && !is_empty)
    }
}

fn step(branch: &Branch, evaluator: &mut Evaluator) -> Result<Option<Step>, Halt> {
    Ok(Some(match &branch.actions[..] {
        [Action::Normalise(a)] => Step::Normalise(evaluator.variable(a)?),
        [Action::Extend(y)] => Step::Extend(evaluator.generator(y)?),
        [Action::Shear([w, x, y])] => {
            Step::Lower(evaluator.generator(w)?, [evaluator.generator(x)?, evaluator.generator(y)?])
        }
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

fn take(
    state: &mut State<impl Relations>,
    form: &Form,
    child: Child,
    reliance: &mut Reliance,
) -> Result<bool, Refusal> {
    child.case.iter().try_for_each(|case| state.restrict(case))?;
    let Some(step) = child.step else { return Ok(true) };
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
        Step::Reduce(pair, radical) => return state.reduce(form, pair, radical, reliance),
    }
    Ok(true)
}
