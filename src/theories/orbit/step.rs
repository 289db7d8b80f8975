//! One step of theory orbit: which rule applies to a state, and what its branches are.

use smallvec::SmallVec;

use super::Module;
use super::centraliser::{Centraliser, Movement};
use super::state::State;
use crate::algebra::{Checked, Poly, VarId, VarSet, entry};
use crate::rules::eval::{Agenda, Assumptions, Choice, Entry, Evaluator, Halt, Position, RuleContext, Stuck};
use crate::rules::{Action, Branch, Rule, RuleId, RuleSet, Theory};
use crate::theories::conditions::{Conditions, Solver};

/// The rules of theory orbit, compiled for one module.
pub struct Stepper<'a> {
    pub module: &'a Module,
    pub rules: &'a RuleSet,
    pub solver: &'a Solver<'a>,
    pub listing: bool,
    agenda: Agenda<'a>,
}

/// The first rule that applies, with its best choices and the row that it saw.
pub struct Firing<'a> {
    pub rule: &'a Rule,
    pub choices: Vec<Choice>,
    /// The branches that are to be taken.
    pub branches: &'a [Branch],
    pub row: Vec<Movement>,
    pub entries: Vec<Entry>,
    recalled: Option<u16>,
}

/// A branch, worked out as far as it can fail but not yet copied from its parent.
/// The last branch can then take over the parent, which is all that most steps need.
pub enum Child {
    /// With the recalled coordinate, if that is the one.
    Zero(Option<u16>),
    Postpone,
    Pivot(Centraliser),
    Other(Box<State>),
}

impl Child {
    pub fn of(self, parent: impl FnOnce() -> State) -> State {
        if let Child::Other(state) = self {
            return *state;
        }
        let mut state = parent();
        let passed = state.pass(if let Child::Zero(recalled) = self { recalled } else { None });
        match self {
            Child::Postpone => state.postponed.push(passed),
            Child::Pivot(centraliser) => state.centraliser = centraliser,
            Child::Zero(_) | Child::Other(_) => {}
        }
        state
    }

    /// Whether it has other conditions than its parent, and those of either are hard to count.
    pub fn has_debts_of_its_own(&self, parent: &State) -> bool {
        let Child::Other(state) = self else { return false };
        (state.is_hard() || parent.is_hard()) && {
            let constrained = parent
                .units
                .polys
                .iter()
                .chain(&parent.zero)
                .chain(&parent.kept)
                .fold(VarSet::EMPTY, |all, f| all | f.variables());
            let [own, old] = [&**state, parent]
                .map(|x| (&x.units.polys, &x.zero, &x.kept, x.units.variables & constrained));
            own != old
        }
    }

    /// Whether it has not moved past any coordinate.
    pub fn lingers(&self, parent: &State) -> bool {
        matches!(self, Child::Other(state) if state.next == parent.next && state.postponed == parent.postponed)
    }
}

pub type Children = SmallVec<[Child; 2]>;

impl<'a> Stepper<'a> {
    pub fn new(module: &'a Module, rules: &'a RuleSet, solver: &'a Solver, listing: bool) -> Stepper<'a> {
        Stepper { module, rules, solver, listing, agenda: Agenda::new(rules, Theory::Orbit) }
    }

    fn scene<'s>(&'s self, state: &'s State, row: &'s [Entry], recalled: Option<u16>) -> RuleContext<'s> {
        let State { parameters, primitive, .. } = *state;
        let position = Position {
            row,
            recalled: recalled.is_some(),
            listing: self.listing,
            parameters,
            primitive,
            pinned: state.zero.iter().fold(VarSet::EMPTY, |all, f| all | f.variables()),
            ..Position::default()
        };
        RuleContext { ring: state.ring, watch: self.solver.watch(), units: &state.units, position }
    }

    #[inline]
    pub fn select(&self, state: &State) -> Result<Firing<'a>, Stuck> {
        self.select_among(state, |_| true)?.ok_or_else(|| Stuck::because("no rule of theory orbit applies"))
    }

    pub fn select_among(
        &self,
        state: &State,
        admits: impl Fn(RuleId) -> bool,
    ) -> Checked<Option<Firing<'a>>> {
        let (recalled, row) = state.upcoming(self.module)?;
        let seen = |movement: &Movement| {
            let root = self.module.columns[usize::from(movement.column)];
            Entry {
                value: state.units.strip(state.ring, movement.amount.clone()),
                number: root.number(),
                height: self.module.weights.heights[usize::from(movement.column)],
                length: movement.length + movement.amount.terms().len(),
            }
        };
        let entries: Vec<Entry> = row.iter().map(seen).collect();
        let selected = self.agenda.select(self.scene(state, &entries, recalled), admits)?;
        Ok(selected.map(|(rule, choices)| Firing {
            rule,
            choices,
            branches: &rule.branches,
            row,
            entries,
            recalled,
        }))
    }

    pub fn fire(
        &self,
        state: &State,
        firing: &Firing,
        choice: &Choice,
        assumptions: &mut Assumptions,
    ) -> Result<Children, Stuck> {
        let _lap = self.rules.monitor.time(firing.rule.id.0);
        assumptions.fired(firing.rule.id, self.rules);
        assumptions.primes.extend(&choice.primes);
        let scene = self.scene(state, &firing.entries, firing.recalled);
        let mut evaluator = Evaluator::new(scene, choice.slots.clone());
        let mut children = Children::new();
        for branch in firing.branches {
            self.branch(state, firing, branch, &mut evaluator, assumptions, &mut children)?;
        }
        Ok(children)
    }

    /// The polynomial on which a choice splits.
    pub fn cut(&self, state: &State, firing: &Firing, choice: &Choice) -> Option<Poly> {
        Evaluator::new(self.scene(state, &firing.entries, firing.recalled), choice.slots.clone())
            .cut(firing.branches)
    }

    fn branch(
        &self,
        state: &State,
        firing: &Firing,
        branch: &Branch,
        evaluator: &mut Evaluator,
        assumptions: &mut Assumptions,
        children: &mut Children,
    ) -> Result<(), Stuck> {
        let id = firing.rule.id;
        let halted = |halt: Halt| halt.in_rule(id, self.rules);
        let step = match branch.actions.first() {
            Some(Action::Pivot(e)) => {
                Some(Step::Pivot(firing.row[evaluator.entry(e).map_err(halted)?].column))
            }
            Some(Action::Normalise(t)) => Some(Step::Normalise(evaluator.variable(t).map_err(halted)?)),
            Some(Action::Parameter) => Some(Step::Parameter { nonzero: true }),
            Some(Action::Postpone) => Some(Step::Postpone),
            Some(Action::Free) => Some(Step::Parameter { nonzero: false }),
            action => action.map(|_| Step::Zero),
        };

        if let Some(step) = step.filter(|_| branch.zero.is_empty() && branch.nonzero.is_empty()) {
            children.push(self.take(state, step, &firing.row, firing, assumptions)?);
            return Ok(());
        }
        let (mut zero, nonzero) = evaluator.conditions(branch).map_err(halted)?;
        let mut kept = state.kept.clone();
        if branch.kept {
            if self.listing {
                return Err(Stuck::beyond(
                    id,
                    self.rules,
                    "keeps an equation, which a list of families cannot have",
                ));
            }
            kept.append(&mut zero);
        }
        let (cases, touched) =
            self.solver.solve(&Conditions { known: state.solved(), zero, nonzero }, assumptions)?;
        let touched = kept.iter().fold(touched, |all, f| all | f.variables());
        for case in cases {
            let image = |f: &Poly| {
                case.substitutions.iter().try_fold(f.clone(), |f, next| entry(next.apply(state.ring, &f)?))
            };
            let kept = kept.iter().map(image).collect::<Checked<Vec<_>>>()?;
            let substituted = !case.substitutions.is_empty() || case.zero != state.zero || kept != state.kept;
            if step.is_none() && !substituted && case.units == *state.units {
                return Err(Stuck::looping(id, self.rules));
            }
            let mut narrowed = state.clone();
            narrowed.restrict(self.module, case, touched)?;
            if !kept.is_empty() && !narrowed.keep(kept, self.solver.watch(), &mut assumptions.primes)? {
                continue;
            }
            // Only a count shows that an inequation fails at every root.
            let points =
                |assumptions| self.solver.count(&narrowed.solved(), narrowed.parameters, assumptions);
            if !narrowed.zero.is_empty() && points(assumptions).is_ok_and(|count| count.is_zero()) {
                continue;
            }
            if let Some(step) = step {
                let row = substituted.then(|| narrowed.row(self.module)).transpose()?;
                let row = row.as_ref().unwrap_or(&firing.row);
                narrowed = self.take(&narrowed, step, row, firing, assumptions)?.of(|| narrowed);
            }
            children.push(Child::Other(narrowed.into()));
        }
        Ok(())
    }

    /// The result of a step. `row` is the firing's, unless a substitution has changed it since.
    fn take(
        &self,
        state: &State,
        step: Step,
        row: &[Movement],
        firing: &Firing,
        assumptions: &mut Assumptions,
    ) -> Result<Child, Stuck> {
        let recalled = firing.recalled;
        let refuse = |complaint| Err(Stuck::rule(firing.rule.id, self.rules, complaint));
        match step {
            Step::Zero => Ok(Child::Zero(recalled)),
            Step::Postpone if recalled.is_some() => refuse("postpones a coordinate that has been recalled"),
            Step::Postpone => Ok(Child::Postpone),
            Step::Parameter { nonzero } => {
                let mut child = Box::new(state.clone());
                let coordinate = child.pass(recalled);
                child.push_parameter(self.module, coordinate, nonzero)?;
                Ok(Child::Other(child))
            }
            Step::Normalise(t) if !state.primitive.contains(t) => {
                refuse("normalises a parameter that is not primitive")
            }
            Step::Normalise(t) => {
                let mut child = Box::new(state.clone());
                child.normalise(self.module, t)?;
                Ok(Child::Other(child))
            }
            Step::Pivot(column) => {
                let mut evaluator = Evaluator::new(self.scene(state, &[], recalled), Default::default());
                match row.iter().position(|movement| movement.column == column) {
                    Some(pivot) if evaluator.is_unit(&row[pivot].amount)? => {
                        assumptions.primes.extend(&evaluator.primes());
                        let mut centraliser = state.centraliser.clone();
                        let live = || state.live_columns(self.module);
                        centraliser.eliminate(state.ring, &state.units, row, pivot, live)?;
                        Ok(Child::Pivot(centraliser))
                    }
                    _ => refuse("pivots on an entry that is not proved non-zero"),
                }
            }
        }
    }
}

/// The action that ends a branch, with its argument evaluated.
#[derive(Clone, Copy)]
enum Step {
    Zero,
    Postpone,
    Parameter { nonzero: bool },
    Pivot(u16),
    Normalise(VarId),
}
