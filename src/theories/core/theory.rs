//! Theory core, as the search sees it.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use super::form::Pairing;
use super::state::{Effect, Reliance};
use super::vocabulary::{ACTIONS, CoreView, InPlace, NAME, Operands, Site, Take};
use super::{Construction, Shape, State};
use crate::algebra::{
    Checked, Conditions, Count, Degree, Formula, Poly, Ring, System, VarId, VarSet, formula,
};
use crate::groups::{ARGUMENT, OTHER_ARGUMENT, RootId, set_of};
use crate::rules::eval::{Agenda, Evaluated, Evaluator, Value};
use crate::rules::vocabulary::GENERATORS;
use crate::rules::{Branch, RuleId};
use crate::search::{
    Assumptions, Child, ChildOf, Children, End, Fired, HasPoints, Limits, Locus, Move, Refusal, Selected,
    StopReason, Stuck, Theory,
};
use crate::theories::conditions::{Case, Solver, is_open};
use crate::theories::parameters::{FamilyView, Goal, Parametrised};

/// The rules of theory core, on one core.
pub struct CoreTheory<'a> {
    pub(super) agenda: &'a Agenda<'a>,
    pub(super) solver: &'a Solver<'a>,
    pub(super) goal: Goal,
    pub(super) shape: &'a Shape,
    /// The root of each generator. Only a list and a description need them.
    pub(super) roots: &'a [RootId],
    /// In a thorough search on one thread, the degrees that are known to stay open.
    pub(super) open: Option<&'a Mutex<BTreeSet<Degree>>>,
    /// The number of a thorough search, from which its lots are drawn.
    pub(super) attempt: usize,
}

/// One case of the conditions of a branch, and the action to take in it.
pub struct PendingStep {
    case: Option<Box<Case>>,
    action: Option<(InPlace, Operands)>,
}

/// The form between the generators of two roots, for a reader.
pub struct WrittenPairing {
    pub arm: RootId,
    pub leg: RootId,
    /// With its known non-zero factors.
    pub form: Formula,
    /// The power of the leg's argument that multiplies it.
    pub twist: u32,
}

impl CoreTheory<'_> {
    /// The ring in which its relations are those of a group.
    pub fn ring(&self) -> Ring {
        self.shape.modulus.map_or(Ring::INTEGERS, Ring::modulo)
    }

    /// Where the families are being listed, their characters are constructed.
    pub fn start(&self, ring: Ring) -> Checked<State> {
        let state = State::start(self.shape, ring, if self.goal.is_listing() { self.roots } else { &[] })?;
        Ok(State { free: self.surplus(), ..state })
    }

    /// A thorough search counts each character q to this power times. The action `functionals` can then divide by q at
    /// once, although only the sum of the branches below it is a multiple of that.
    pub(super) fn surplus(&self) -> usize {
        if self.solver.is_thorough() { self.shape.sums.chunk_by(|x, y| x.to == y.to).count() } else { 0 }
    }

    /// Whether all the degrees that it can have stay open anyway.
    fn is_moot(&self, state: &State) -> bool {
        let Some(open) = self.open.filter(|_| !state.relations.has_curves()) else { return false };
        let (open, least) = (open.lock().unwrap_or_else(PoisonError::into_inner), state.degree().q);
        (least..=least + state.size() / 2).all(|d| open.contains(&Degree::of_q(d)))
    }

    /// The number of values of the parameters of a state that has ended, or 0 if its degree stays open anyway.
    fn values(&self, state: &State, assumptions: &mut Assumptions) -> Result<Count, Stuck> {
        let open = || self.open.map(|open| open.lock().unwrap_or_else(PoisonError::into_inner));
        if open().is_some_and(|open| open.contains(&state.degree())) {
            return Ok(Count::default());
        }
        let values = state.parameters.count(self.solver, assumptions)?;
        open().filter(|_| is_open(&values.generic())).map(|mut open| open.insert(state.degree()));
        Ok(values)
    }

    /// The roots of the sets I and J.
    pub fn arms_and_legs(&self, state: &State) -> [Vec<RootId>; 2] {
        [state.arms, state.legs].map(|set| set.iter().map(|x| self.roots[x.index()]).collect())
    }

    /// Those that are not 0.
    pub fn forms(&self, state: &State) -> Checked<Vec<WrittenPairing>> {
        let written = |Pairing { arm, leg, exact, twist, .. }| WrittenPairing {
            arm: self.roots[arm.index()],
            leg: self.roots[leg.index()],
            form: exact.formula(&|a| self.name(state, a)),
            twist,
        };
        Ok(state.form()?.pairings.into_iter().map(written).collect())
    }

    /// The cases of the conditions of a branch.
    fn cases(
        &self,
        state: &State,
        branch: &Branch,
        rule: &mut Evaluator<CoreView>,
        assumptions: &mut Assumptions,
    ) -> Result<Vec<Case>, Refusal> {
        let (zero, nonzero) = rule.conditions(branch)?;
        if zero
            .iter()
            .chain(&nonzero)
            .any(|f| f.variables().meets(VarSet::of(ARGUMENT) | VarSet::of(OTHER_ARGUMENT)))
        {
            return Err(Refusal::Undefined("assumes something of t, which is no parameter"));
        }
        let conditions = Conditions { known: state.parameters.system(), zero, nonzero };
        let (cases, _) = self.solver.solve(&conditions, assumptions)?;
        if branch.actions.is_empty() && cases.iter().any(|case| state.parameters.is_whole(case)) {
            return Err(Refusal::Loop);
        }
        Ok(cases)
    }

    /// A thorough search passes over each choice whose conditions are not solved, and then over its rule.
    fn select_solvable(
        &self,
        state: &State,
        mut view: CoreView,
        admits: &dyn Fn(RuleId) -> bool,
    ) -> Selected<'_, Self> {
        let (context, mut last) = (state.parameters.context(self.solver.watch()), None);
        while let Some(mut firing) = self.agenda.select(context, view, |id| admits(id) && Some(id) > last)? {
            let is_solved = |choice: &usize| {
                let step = Move::new(&firing, *choice);
                let (rule, assumptions) = (&mut step.evaluator(context), &mut Assumptions::default());
                step.branches().iter().filter(|branch| branch.has_conditions()).all(|branch| {
                    !matches!(self.cases(state, branch, rule, assumptions), Err(Refusal::Stuck(stuck)) if !stuck.is_fatal())
                })
            };
            if let Some(first) = (0..firing.choices.len()).find(is_solved) {
                firing.choices.drain(..first);
                return Ok(Some(firing));
            }
            (last, view) = (Some(firing.rule.id), firing.view);
        }
        Ok(None)
    }

    /// Runs an action on a state, which may have been restricted to a case since the rules saw it.
    fn act<R>(
        &self,
        (state, view, is_restricted): (&mut State, &CoreView, bool),
        assumptions: &mut Assumptions,
        action: impl FnOnce(&mut Site) -> Result<R, Refusal>,
    ) -> Result<R, Refusal> {
        let form = is_restricted.then(|| state.form()).transpose()?;
        let reliance = Reliance { watch: self.solver.watch(), primes: &mut assumptions.primes };
        action(&mut Site { state, form: form.as_ref().unwrap_or(&view.own), reliance, goal: self.goal })
    }
}

impl Theory for CoreTheory<'_> {
    type State = State;
    type View = CoreView;
    type Step = PendingStep;
    type Family = Construction;
    type Key = ();

    const NAME: &'static str = NAME;
    const LIMITS: Limits = Limits::overall(1_000, 1_000_000);

    fn is_finished(&self, state: &State) -> bool {
        state.size() == 0 || self.is_moot(state)
    }

    fn select(&self, state: &State, admits: impl Fn(RuleId) -> bool) -> Selected<'_, Self> {
        let mut form = state.form()?;
        (form.is_of_ring, form.is_of_algebra) = (self.shape.is_exponential, !state.relations.has_curves());
        (form.is_thorough, form.attempt) = (self.solver.is_thorough(), self.attempt);
        let view = FamilyView::new(form, &state.parameters, self.goal);
        if self.solver.is_thorough() {
            return self.select_solvable(state, view, &admits);
        }
        Ok(self.agenda.select(state.parameters.context(self.solver.watch()), view, admits)?)
    }

    fn fire(&self, state: &State, step: &Move<CoreView>, assumptions: &mut Assumptions) -> Fired<Self> {
        let mut children = Children::<Self>::new();
        let rule = &mut step.evaluator(state.parameters.context(self.solver.watch()));
        for branch in step.branches() {
            let terms = branch
                .actions
                .iter()
                .flat_map(|call| call.operands.iter().zip(ACTIONS[call.place].parameters()));
            let value = |(term, &sort)| match sort {
                GENERATORS => rule.generator_set(term).map(Value::Generators),
                _ => rule.value(term),
            };
            let operands = Operands(terms.map(value).collect::<Evaluated<_>>()?);
            let take = branch.actions.last().map(|call| &ACTIONS[call.place].implementation);
            let cases =
                branch.has_conditions().then(|| self.cases(state, branch, rule, assumptions)).transpose()?;
            let unconditional = cases.is_none().then_some(None);
            for case in cases.into_iter().flatten().map(|case| Some(Box::new(case))).chain(unconditional) {
                let Some(Take::Cases(take)) = take else {
                    let action = if let Some(Take::InPlace(take)) = take {
                        Some((*take, operands.clone()))
                    } else {
                        None
                    };
                    children.push(Child::InPlace(PendingStep { case, action }));
                    continue;
                };
                let mut own = state.clone();
                case.iter().try_for_each(|case| own.restrict(case))?;
                for cover in self.act((&mut own, &step.firing.view, case.is_some()), assumptions, |site| {
                    take(site, &operands)
                })? {
                    let mut states = cover.states(self.solver, assumptions)?;
                    states.retain(|state| !state.parameters.is_empty(self.solver, assumptions));
                    children.extend(states.into_iter().map(|state| Child::Built(state.into())));
                }
            }
        }
        Ok(children)
    }

    fn take(
        &self,
        state: &mut State,
        view: &CoreView,
        step: PendingStep,
        assumptions: &mut Assumptions,
    ) -> HasPoints {
        let PendingStep { case, action } = step;
        case.iter().try_for_each(|case| state.restrict(case))?;
        let effect = match action {
            Some((take, operands)) => {
                self.act((state, view, case.is_some()), assumptions, |site| take(site, &operands))?
            }
            None => Effect::Same,
        };
        Ok(match effect {
            Effect::Same if case.is_none() => true,
            Effect::Same | Effect::Narrows => !state.parameters.is_empty(self.solver, assumptions),
            Effect::Empties => false,
        })
    }

    fn end(&self, state: &State, assumptions: &mut Assumptions) -> Result<End<Construction>, Stuck> {
        if !self.is_finished(state) {
            let name =
                |a: VarId| if a == ARGUMENT { 't'.into() } else { Formula::indexed('a', a.index() + 1) };
            let simplest = state.form()?.pairings.into_iter().map(|pairing| pairing.form).min();
            return Err(Self::no_rule(
                simplest.map(|f| formula!("a group with the form {}", f.formula(&name))),
            ));
        }
        let (parameters, degree) = (&state.parameters, state.degree());
        if self.is_moot(state) {
            return Ok(End { degree, count: Count::default(), is_deferred: false, family: None });
        }
        if parameters.is_hard() && !state.is_constructing() {
            let (nonzero, free) = parameters.system().unconstrained(parameters.variables);
            if let Some(count) = state.characters(&parameters.standing_for(Count::cell(nonzero, free))) {
                return Ok(End { degree, count, is_deferred: true, family: None });
            }
        }
        let count = state.characters(&self.values(state, assumptions)?).ok_or(StopReason::Transversal)?;
        let family = (self.goal == Goal::List && !count.is_zero()).then(|| state.construction());
        Ok(End { degree, count, is_deferred: false, family })
    }

    fn describe(&self, state: &State) -> Formula {
        let (name, parameters) = (|a| self.name(state, a), &state.parameters);
        let roots: BTreeSet<usize> =
            state.generators.iter().map(|x| self.roots[x.index()].number()).collect();
        let mut facts = vec![formula!("V = {}", set_of(roots))];
        facts.extend(parameters.units.polys.iter().map(|f| f.formula(&name).differs_from_zero()));
        facts.extend(parameters.zero.iter().map(|f| f.formula(&name).equals_zero()));
        facts.extend(
            parameters
                .clauses
                .iter()
                .flat_map(|clause| clause.written(parameters.ring, &|f| f.formula(&name))),
        );
        Formula::list(facts)
    }

    fn name(&self, state: &State, a: VarId) -> Formula {
        let parameters = &state.parameters;
        let letter = if parameters.units.variables.contains(a) { 'a' } else { 'b' };
        match parameters.origins[a.index()].filter(|_| parameters.variables.contains(a)) {
            _ if a == ARGUMENT => 't'.into(),
            Some(x) => Formula::indexed(letter, self.roots[x.index()].number()),
            None => Formula::indexed('r', a.index() + 1),
        }
    }

    fn name_place(&self, _: &State, _: &CoreView, place: usize) -> Formula {
        Formula::indexed('x', self.roots[place].number())
    }

    fn is_generic(&self, state: &State) -> bool {
        state.parameters.ring == Ring::INTEGERS
    }

    /// A count over the integers keeps only the Lie algebra, so a core is rerun from its start.
    fn modulo(&self, _start: &State, p: i64) -> Checked<Option<State>> {
        self.start(Ring::modulo(p)).map(Some)
    }

    fn locus(&self, state: &State) -> Option<Locus> {
        Some(state.parameters.locus())
    }

    fn changes_hard_conditions(&self, parent: &State, child: &ChildOf<Self>) -> bool {
        parent.parameters.is_hard()
            || match child {
                Child::Built(child) => child.parameters.is_hard(),
                Child::InPlace(PendingStep { case, .. }) => {
                    case.as_ref().is_some_and(|case| System::is_hard_with(&case.zero, &case.units.polys))
                }
            }
    }

    fn cut(&self, state: &State, step: &Move<CoreView>) -> Option<Poly> {
        let f = step
            .firing
            .rule
            .cut()
            .filter(|_| step.firing.rule.branches.iter().all(|branch| branch.actions.is_empty()))?;
        step.evaluator(state.parameters.context(self.solver.watch())).poly(f).ok()
    }

    fn count_points(
        &self,
        system: &System,
        variables: VarSet,
        assumptions: &mut Assumptions,
    ) -> Result<Count, Stuck> {
        self.solver.count(system, variables, assumptions)
    }
}
