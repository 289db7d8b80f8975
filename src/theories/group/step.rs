//! One step of theory group: which rule applies to a state, and what its branches are.

use super::Conjugation;
use super::action::Cone;
use super::family::Choice as Chosen;
use super::finite::{Cover, Extent};
use super::state::{Spectator, State};
use crate::algebra::{Checked, Fraction, Poly, Substitution, VarId};
use crate::rules::eval::{
    Agenda, Assumptions, Choice, Evaluator, Halt, Movement, Position, Refusal, RuleContext, Stuck,
};
use crate::rules::{Action, Branch, Rule, RuleId, RuleSet, Theory};
use crate::theories::conditions::Solver;

/// The rules of theory group, compiled for one action.
pub struct Stepper<'a> {
    pub action: &'a Conjugation<'a>,
    pub rules: &'a RuleSet,
    pub solver: &'a Solver<'a>,
    pub listing: bool,
    /// For each coordinate, its cone and whether it is read later.
    cones: Vec<(Cone, bool)>,
    agenda: Agenda<'a>,
}

/// The first rule that applies, with its best choices and what it saw.
pub struct Firing<'a> {
    pub rule: &'a Rule,
    pub choices: Vec<Choice>,
    /// The branches that are to be taken.
    pub branches: &'a [Branch],
    movement: Movement,
}

/// The action that ends a branch, with its arguments evaluated.
enum Step {
    Zero,
    Parameter { nonzero: bool },
    Normalise(VarId),
    Solve(VarId),
    Change(Substitution),
    Twist(VarId),
    Roots(i64),
    Inside(Poly),
    Outside(Poly),
    Cosets,
}

impl<'a> Stepper<'a> {
    pub fn new(
        action: &'a Conjugation,
        rules: &'a RuleSet,
        solver: &'a Solver,
        listing: bool,
    ) -> Stepper<'a> {
        let cones =
            action.coordinates.iter().map(|&root| (action.cone(root), action.is_read_later(root))).collect();
        Stepper { action, rules, solver, listing, cones, agenda: Agenda::new(rules, Theory::Group) }
    }

    fn scene<'s>(&'s self, state: &'s State, movement: &'s Movement) -> RuleContext<'s> {
        let position = Position { movement: Some(movement), ..state.parameters.position(self.listing) };
        RuleContext {
            ring: state.parameters.ring,
            watch: self.solver.watch(),
            units: &state.parameters.units,
            position,
        }
    }

    pub fn select(&self, state: &State) -> Result<Firing<'a>, Stuck> {
        self.select_among(state, |_| true)?.ok_or_else(|| {
            Stuck::because(format!(
                "no rule of theory group applies to g = {}",
                state.written(&state.g.clone().into()).ascii()
            ))
        })
    }

    pub fn select_among(
        &self,
        state: &State,
        admits: impl Fn(RuleId) -> bool,
    ) -> Checked<Option<Firing<'a>>> {
        let movement = state.movement(self.cones[state.next].1)?;
        let selected = self.agenda.select(self.scene(state, &movement), admits)?;
        Ok(selected.map(|(rule, choices)| Firing { rule, choices, branches: &rule.branches, movement }))
    }

    /// The branches that are not seen to be empty.
    pub fn fire(
        &self,
        state: &State,
        firing: &Firing,
        choice: &Choice,
        assumptions: &mut Assumptions,
    ) -> Result<Vec<State>, Stuck> {
        let id = firing.rule.id;
        let halted = |halt: Halt| halt.in_rule(id, self.rules);
        let _lap = self.rules.monitor.time(id.0);
        assumptions.fired(id, self.rules);
        let mut evaluator = Evaluator::new(self.scene(state, &firing.movement), choice.slots.clone());
        let mut children = Vec::new();
        for branch in firing.branches {
            let step = branch
                .actions
                .first()
                .map(|action| step(action, &mut evaluator))
                .transpose()
                .map_err(halted)?;
            let (zero, nonzero) = evaluator.conditions(branch).map_err(halted)?;
            if zero.iter().chain(&nonzero).any(|f| !(f.variables() - state.parameters.variables).is_empty()) {
                return Err(Stuck::rule(
                    id,
                    self.rules,
                    "assumes something of a variable that is no parameter",
                ));
            }
            for narrowed in self.cases(Cover { state: state.clone(), zero, nonzero }, assumptions)? {
                let Some(step) = &step else {
                    if narrowed.g == state.g
                        && narrowed.parameters.variables == state.parameters.variables
                        && narrowed.parameters.units == state.parameters.units
                        && narrowed.parameters.zero == state.parameters.zero
                    {
                        return Err(Stuck::looping(id, self.rules));
                    }
                    children.push(narrowed);
                    continue;
                };
                for cover in self.take(narrowed, step).map_err(|refusal| refusal.in_rule(id, self.rules))? {
                    children.extend(self.cases(cover, assumptions)?);
                }
            }
        }
        children
            .retain(|child| child.next != state.next || !child.parameters.is_empty(self.solver, assumptions));
        Ok(children)
    }

    fn cases(
        &self,
        Cover { state, zero, nonzero }: Cover,
        assumptions: &mut Assumptions,
    ) -> Result<Vec<State>, Stuck> {
        if zero.is_empty() && nonzero.is_empty() {
            return Ok(vec![state]);
        }
        let cases = state.parameters.cases(zero, nonzero, self.solver, assumptions)?;
        let restricted = std::iter::repeat_n(state, cases.len()).zip(&cases);
        Ok(restricted
            .map(|(mut state, case)| state.restrict(case).map(|()| state))
            .collect::<Checked<_>>()?)
    }

    fn take(&self, mut state: State, step: &Step) -> Result<Vec<Cover>, Refusal> {
        let (ring, refuse) = (state.parameters.ring, |complaint| Err(Refusal::Undefined(complaint)));
        match *step {
            Step::Roots(order) => return Ok(state.with_roots(order)?.into_iter().collect()),
            Step::Inside(ref part) => return state.inside(part),
            Step::Outside(ref part) => return Ok(state.outside(part)?.into_iter().collect()),
            Step::Cosets => self.cosets(&mut state)?,
            Step::Normalise(a) if self.listing || !state.parameters.primitive.contains(a) => {
                return refuse("normalises a parameter that is not primitive, or is being listed");
            }
            Step::Normalise(a) => {
                let case = state.parameters.normalise(a)?;
                state.restrict(&case)?;
            }
            Step::Twist(a) if state.parameters.variables.contains(a) => {
                state.restrict(&state.parameters.twist(a)?)?
            }
            _ if state.kernel.is_some() => return refuse("leaves the unresolved case before its cosets"),
            Step::Zero | Step::Parameter { .. } if !state.g.is_zero() => {
                return refuse("ramifies a coordinate that is moved");
            }
            Step::Zero => self.advance(&mut state)?,
            Step::Parameter { nonzero } => {
                let root = self.action.coordinates[state.next];
                if self.cones[state.next].1 {
                    let value = state.introduce(Some(root), nonzero)?;
                    state.y.push((root, value));
                } else {
                    state.spectators.push((root, if nonzero { Spectator::Nonzero } else { Spectator::Free }));
                }
                self.advance(&mut state)?;
            }
            Step::Solve(t) | Step::Twist(t) | Step::Change(Substitution { variable: t, .. })
                if !state.unknowns.contains(t) =>
            {
                return refuse("substitutes for something that is no unknown");
            }
            Step::Solve(t) => {
                let (h, r) = (state.g.coefficient(t, 1), state.g.coefficient(t, 0));
                if state.g.degree_in(t) != 1 || !state.parameters.is_unit(&h) {
                    return refuse("solves for an unknown whose coefficient is not proved non-zero");
                }
                state.g = Poly::zero();
                state.substitute(&[Substitution {
                    variable: t,
                    value: Fraction { numerator: ring.neg(&r), denominator: h },
                }])?;
                state.dimension -= 1;
                self.advance(&mut state)?;
            }
            Step::Twist(t) => {
                let value = ring.pow(&Poly::variable(t), state.p().unsigned_abs())?.into();
                state.substitute(&[Substitution { variable: t, value }])?;
            }
            Step::Change(ref change) => {
                let (t, Fraction { numerator, denominator }) = (change.variable, &change.value);
                let is_unit = |f: &Poly| state.parameters.is_unit(f);
                if numerator.degree_in(t) != 1
                    || !is_unit(&numerator.coefficient(t, 1))
                    || !is_unit(denominator)
                {
                    return refuse("changes an unknown by a map that is not proved bijective");
                }
                state.substitute(std::slice::from_ref(change))?;
            }
        }
        Ok(vec![state.into()])
    }

    fn cosets(&self, state: &mut State) -> Result<(), Refusal> {
        let (root, (cone, is_read_later)) = (self.action.coordinates[state.next], &self.cones[state.next]);
        let image = if self.listing { state.moved(cone)? } else { Default::default() };
        let image = state.image(image);
        match state.centralise()? {
            Extent::Everything => {}
            Extent::Zero if !is_read_later => state.spectators.push((root, Spectator::Free)),
            Extent::FiniteIndex if !is_read_later => state.spectators.push((root, Spectator::Coset(image))),
            extent => {
                // Every value is kept, and the search divides by the size of the image.
                let (value, is_infinite) =
                    (state.introduce(Some(root), false)?, extent == Extent::FiniteIndex);
                state.choices.extend((extent != Extent::Zero).then(|| Chosen::Coset {
                    value: value.clone(),
                    image,
                    is_infinite,
                }));
                state.y.push((root, value));
            }
        }
        Ok(self.advance(state)?)
    }

    fn advance(&self, state: &mut State) -> Checked<()> {
        state.next += 1;
        let moved = self.cones.get(state.next).map(|(cone, _)| state.moved(cone)).transpose()?;
        state.set_g(moved.unwrap_or_default().numerator);
        Ok(())
    }
}

fn step(action: &Action, evaluator: &mut Evaluator) -> Result<Step, Halt> {
    Ok(match action {
        Action::Parameter => Step::Parameter { nonzero: true },
        Action::Free => Step::Parameter { nonzero: false },
        Action::Normalise(a) => Step::Normalise(evaluator.variable(a)?),
        Action::Solve(t) => Step::Solve(evaluator.variable(t)?),
        Action::Change(t, value) => {
            Step::Change(Substitution { variable: evaluator.variable(t)?, value: evaluator.fraction(value)? })
        }
        Action::Twist(a) => Step::Twist(evaluator.variable(a)?),
        Action::Roots(order) => Step::Roots(evaluator.small_number(order)?),
        Action::Inside(part) => Step::Inside(evaluator.poly(part)?),
        Action::Outside(part) => Step::Outside(evaluator.poly(part)?),
        Action::Cosets => Step::Cosets,
        _ => Step::Zero,
    })
}
