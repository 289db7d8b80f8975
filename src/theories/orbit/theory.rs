//! Theory orbit, as the search sees it.

use super::centraliser::Movement;
use super::state::Advance;
use super::vocabulary::{ACTIONS, NAME, OrbitView, Row, RowEntry, RowRoots, Site};
use super::{Module, Representative, State};
use crate::algebra::{
    Checked, Conditions, Count, Degree, Degrees, Formula, Localisation, Poly, Ring, System, VarId, VarSet,
    entry, formula,
};
use crate::rules::eval::{Agenda, Evaluator, RuleContext};
use crate::rules::{Branch, RuleId};
use crate::search::{
    Assumptions, Child, ChildOf, Children, End, Fired, HasPoints, Limits, Locus, Move, Refusal, Selected,
    StepLimit, Stuck, Support, Theory,
};
use crate::theories::conditions::{Solver, cancel_roots};
use crate::theories::parameters::{FamilyView, Goal};

/// The rules of theory orbit, on one module.
pub struct OrbitTheory<'a> {
    pub module: &'a Module,
    solver: &'a Solver<'a>,
    goal: Goal,
    agenda: Agenda<'a>,
    /// Whether some rule reads the [`RowRoots`].
    reads_roots: bool,
}

impl<'a> OrbitTheory<'a> {
    pub fn new(module: &'a Module, solver: &'a Solver, goal: Goal) -> Self {
        let agenda = Agenda::new(solver.context().rules, NAME);
        let agenda =
            if module.width() == module.columns.len() { agenda.given_empty("outer_row") } else { agenda };
        let reads_roots = RowRoots::FUNCTIONS.iter().any(|name| agenda.calls(name));
        OrbitTheory { module, solver, goal, agenda, reads_roots }
    }

    pub fn with_solver(&self, solver: &'a Solver) -> Self {
        OrbitTheory::new(self.module, solver, self.goal)
    }

    /// A list has each orbit itself, and none that stands for its images under automorphisms.
    pub fn first_state(&self) -> Checked<State> {
        if self.goal.is_listing() { State::start(self.module) } else { State::with_outer(self.module) }
    }

    /// Polynomials here are not reduced by the equations of algebraic parameters.
    #[inline]
    fn context<'s>(&'s self, state: &'s State) -> RuleContext<'s> {
        let context = state.parameters.context(self.solver.watch());
        RuleContext { local: Localisation { zero: &[], ..context.local }, ..context }
    }

    /// Adds a child for each case of the conditions of a branch.
    fn fire_in_cases(
        &self,
        state: &State,
        branch: &Branch,
        rule: &mut Evaluator<OrbitView>,
        assumptions: &mut Assumptions,
        children: &mut Children<Self>,
    ) -> Result<(), Refusal> {
        let ((mut zero, nonzero), parameters) = (rule.conditions(branch)?, &state.parameters);
        let mut kept = state.kept.clone();
        if branch.kept {
            if self.goal.is_listing() {
                return Err(Refusal::Unsupported("keeps an equation, which a list of families cannot have"));
            }
            kept.append(&mut zero);
        }
        let conditions = Conditions { known: parameters.system(), zero, nonzero };
        let (cases, touched) = self.solver.solve(&conditions, assumptions)?;
        let touched = kept.iter().fold(touched, |all, f| all | f.variables());
        for case in cases {
            let image = |f: &Poly| {
                case.substitutions
                    .iter()
                    .try_fold(f.clone(), |f, next| entry(next.apply(parameters.ring, &f)?))
            };
            let kept = kept.iter().map(image).collect::<Checked<Vec<_>>>()?;
            let changes_row =
                !case.substitutions.is_empty() || case.zero != parameters.zero || kept != state.kept;
            if branch.actions.is_empty() && !changes_row && case.units == *parameters.units {
                return Err(Refusal::Loop);
            }
            let mut own = Box::new(state.clone());
            own.restrict(&case, touched, &kept)?;
            if !kept.is_empty() && !own.keep(kept, self.solver.watch(), &mut assumptions.primes)?
                || own.parameters.is_empty(self.solver, assumptions)
            {
                continue;
            }
            if let Some(call) = branch.actions.first() {
                let changed = changes_row.then(|| own.row(self.module)).transpose()?;
                let row = changed.as_ref().unwrap_or(&rule.view.own.movements);
                let mut site =
                    Site { module: self.module, state: &own, row, rule, primes: &mut assumptions.primes };
                match (ACTIONS[call.place].implementation)(&mut site, &call.operands)? {
                    Child::Built(built) => own = built,
                    Child::InPlace(step) => own.advance(step),
                }
            }
            children.push(Child::Built(own));
        }
        Ok(())
    }
}

impl Theory for OrbitTheory<'_> {
    type State = State;
    type View = OrbitView;
    type Step = Advance;
    type Family = Representative;
    type Key = ();

    const NAME: &'static str = NAME;
    const LIMITS: Limits = Limits {
        steps: StepLimit::AtOneCoordinate { in_a_row: 201, fuel: 1 << 16, all_branches: false },
        reruns_each_step: true,
        unit_depth: 14,
        parallel_depth: 0,
    };

    fn is_finished(&self, state: &State) -> bool {
        state.next == self.module.dimension()
    }

    #[inline]
    fn select(&self, state: &State, admits: impl Fn(RuleId) -> bool) -> Selected<'_, Self> {
        let ((recalled, movements), parameters) = (state.upcoming(self.module)?, &state.parameters);
        let seen = |movement: &Movement| RowEntry {
            value: parameters.units.stripped(parameters.ring, &movement.amount),
            number: self.module.root(movement.column).number(),
            height: self.module.weights.heights[usize::from(movement.column)],
            length: movement.length + movement.amount.terms().len(),
        };
        let roots = self.reads_roots.then(|| RowRoots::of(self.module, state, recalled).into());
        let inner = movements.len()
            - movements.iter().rev().take_while(|own| self.module.is_outer(own.column)).count();
        let entries = movements.iter().map(seen).collect();
        let Module { is_full, is_dual, .. } = *self.module;
        let row = Row {
            entries,
            movements,
            inner,
            recalled,
            is_full,
            is_dual,
            dimension: self.module.dimension(),
            is_thorough: self.solver.is_thorough(),
            roots,
        };
        Ok(self.agenda.select(self.context(state), FamilyView::new(row, parameters, self.goal), admits)?)
    }

    #[inline]
    fn fire(&self, state: &State, step: &Move<OrbitView>, assumptions: &mut Assumptions) -> Fired<Self> {
        let mut children = Children::<Self>::new();
        let rule = &mut step.evaluator(self.context(state));
        for branch in step.branches() {
            match branch.actions.first() {
                Some(call) if !branch.has_conditions() => {
                    let row = &step.firing.view.own.movements;
                    let mut site =
                        Site { module: self.module, state, row, rule, primes: &mut assumptions.primes };
                    children.push((ACTIONS[call.place].implementation)(&mut site, &call.operands)?);
                }
                _ => self.fire_in_cases(state, branch, rule, assumptions, &mut children)?,
            }
        }
        Ok(children)
    }

    #[inline]
    fn take(&self, state: &mut State, _: &OrbitView, step: Advance, _: &mut Assumptions) -> HasPoints {
        state.advance(step);
        Ok(true)
    }

    fn end(&self, state: &State, assumptions: &mut Assumptions) -> Result<End<Representative>, Stuck> {
        if !self.is_finished(state) {
            return Err(Self::no_rule(None));
        }
        let is_deferred = state.is_hard() && !self.goal.is_listing();
        let count =
            if is_deferred { state.count_for_each_point() } else { state.count(self.solver, assumptions)? };
        let family =
            (self.goal == Goal::List && !count.is_zero()).then(|| Representative::of(self.module, state));
        Ok(End { degree: Degree::of_q(state.dimension), count, is_deferred, family })
    }

    /// The slice on which the rules work, in which each normalised coordinate is 1.
    fn describe(&self, state: &State) -> Formula {
        let letter = if self.module.nonzero > 0 { 'f' } else { 'e' };
        let (sum, conditions) = Representative::on_slice(self.module, state).written(letter);
        let family = Formula::list(std::iter::once(sum).chain(conditions));
        let number = |place: usize| self.module.coordinates[place].number();
        match (!self.is_finished(state)).then(|| state.upcoming(self.module)) {
            Some(Ok((Some(recalled), _))) => {
                formula!("{}; root {} is recalled", family, number(recalled.into()))
            }
            Some(_) => formula!("{}; root {} is next", family, number(state.next)),
            None => family,
        }
    }

    fn name(&self, state: &State, t: VarId) -> Formula {
        let letter = if state.parameters.units.variables.contains(t) { 'a' } else { 'b' };
        Formula::indexed(letter, self.module.coordinates[usize::from(state.origin(t))].number())
    }

    fn name_place(&self, state: &State, view: &OrbitView, place: usize) -> Formula {
        let RowEntry { value, number, .. } = &view.own.entries[place];
        formula!("{} (vector {})", value.formula(&|t| self.name(state, t)), *number)
    }

    #[inline]
    fn advances(&self, parent: &State, child: &ChildOf<Self>) -> bool {
        !matches!(child, Child::Built(state) if state.next == parent.next && state.postponed == parent.postponed)
    }

    fn size(&self, state: &State, assumptions: &mut Assumptions) -> Option<Count> {
        state.count(self.solver, assumptions).ok()
    }

    fn support(&self, state: &State) -> Option<Support> {
        Some(state.support(self.module))
    }

    fn is_generic(&self, state: &State) -> bool {
        state.parameters.ring == Ring::INTEGERS
    }

    fn modulo(&self, state: &State, p: i64) -> Checked<Option<State>> {
        state.modulo(p, self.solver.watch())
    }

    fn locus(&self, state: &State) -> Option<Locus> {
        Some(Locus { system: state.system(), ..state.parameters.locus() })
    }

    #[inline]
    fn changes_hard_conditions(&self, parent: &State, child: &ChildOf<Self>) -> bool {
        matches!(child, Child::Built(child) if (child.is_hard() || parent.is_hard()) && !child.has_conditions_of(parent))
    }

    fn cut(&self, state: &State, step: &Move<OrbitView>) -> Option<Poly> {
        let mut calls = step.firing.rule.branches.iter().flat_map(|branch| &branch.actions);
        let f = step.firing.rule.cut().filter(|_| calls.all(|call| call.verb == "pivot"))?;
        step.evaluator(self.context(state)).poly(f).ok()
    }

    fn count_points(
        &self,
        system: &System,
        variables: VarSet,
        assumptions: &mut Assumptions,
    ) -> Result<Count, Stuck> {
        self.solver.count(system, variables, assumptions)
    }

    fn settled(
        &self,
        system: &System,
        counts: &mut Degrees,
        assumptions: &mut Assumptions,
    ) -> Result<(), Stuck> {
        // Below an equation, a number of roots that is not known may still cancel further up.
        if system.zero.is_empty() && !self.solver.is_thorough() {
            cancel_roots(counts, self.solver.watch(), &mut assumptions.primes)
        } else {
            Ok(())
        }
    }
}
