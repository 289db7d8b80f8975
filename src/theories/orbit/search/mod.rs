//! The search through the tree of families, with its second choices and its debts.

mod reruns;
mod units;

use std::sync::atomic::{AtomicUsize, Ordering};

use super::state::State;
use super::step::{Child, Children, Firing, Stepper};
use super::{Found, Module, Representative, Tally, Validity};
use crate::algebra::{Count, Degree, Primes, Ring};
use crate::rules::RuleSet;
use crate::rules::eval::{Assumptions, Stuck};
use crate::search::{Path, Turn};
use crate::theories::calculus::Stratum;
use crate::theories::conditions::{DeferredCounts, Settlement, Solver, cancel_roots};

/// The steps that the branches of one state may take between them without settling a coordinate.
const FUEL: usize = 1 << 16;
const MAX_LINGERING: usize = 200;
/// How many second choices one branch may take.
const PATIENCE: usize = 2;
/// The search recurses at each branching, and a branch can be as long as the module.
pub const STACK_BYTES: usize = 64 << 20;

/// What a branch inherits from above.
#[derive(Clone)]
struct Scope {
    /// The primes that have been rerun above, and no longer concern this branch.
    rerun: Primes,
    fuel: usize,
    lingering: usize,
    patience: usize,
    /// This is a second choice, which is given up at its first unresolved family.
    tentative: bool,
    path: Path,
}

pub struct Search<'a> {
    stepper: Stepper<'a>,
    keeps_families: bool,
    stratum: Option<&'a Stratum>,
    /// For one core, on one thread: the work that its conditions may still take.
    allowance: Option<AtomicUsize>,
}

impl<'a> Search<'a> {
    /// `listing` is what the rules see by that name.
    pub fn new(module: &'a Module, rules: &'a RuleSet, solver: &'a Solver, listing: bool) -> Search<'a> {
        Search {
            stepper: Stepper::new(module, rules, solver, listing),
            keeps_families: false,
            stratum: None,
            allowance: None,
        }
    }

    /// Leaves out the branches that miss a stratum. Within its coordinates no second choice is taken,
    /// since that would be judged by a part of its subtree.
    pub fn within(self, stratum: Option<&'a Stratum>) -> Search<'a> {
        Search { stratum, ..self }
    }

    fn select(&self, state: &State, scope: &Scope) -> Result<Firing<'a>, Stuck> {
        if self.allowance.as_ref().is_some_and(|left| left.load(Ordering::Relaxed) == 0) {
            return Err(Stuck::spent());
        }
        let mut firing = self.stepper.select(state)?;
        if self.stratum.is_some_and(|stratum| state.next < stratum.settled) {
            firing.choices.truncate(1);
        }
        if scope.fuel == 0 || scope.lingering > MAX_LINGERING {
            let complaint = "is still firing at the limit of steps that settle no coordinate";
            return Err(Stuck::beyond(firing.rule.id, self.stepper.rules, complaint));
        }
        Ok(firing)
    }

    /// Takes over the rules and the work of a step, but not its primes.
    fn charge(&self, assumptions: &Assumptions, tally: &mut Tally) {
        tally.assumptions.extend_rules(assumptions);
        if let Some(left) = &self.allowance {
            left.store(left.load(Ordering::Relaxed).saturating_sub(assumptions.work), Ordering::Relaxed);
        }
    }

    /// The scope of each child. Those that stay at their parent's coordinate share its fuel.
    fn scopes<'s>(
        &self,
        parent: &'s State,
        scope: &'s Scope,
        choice: usize,
        children: &Children,
    ) -> impl Fn(usize, &Child) -> Scope + use<'s> {
        let sharing = children.iter().filter(|child| child.lingers(parent)).count();
        move |number, child| {
            let (fuel, lingering) =
                if child.lingers(parent) { (scope.fuel / sharing, scope.lingering + 1) } else { (FUEL, 0) };
            let path = scope.path.then(Turn::Step { choice, child: number });
            Scope { fuel, lingering, path, rerun: scope.rerun.clone(), ..*scope }
        }
    }

    fn explore(&self, mut state: State, mut scope: Scope, tally: &mut Tally) {
        while !scope.tentative || tally.unresolved.is_empty() {
            if self
                .stratum
                .is_some_and(|stratum| stratum.is_disjoint_from(&state.stratum(self.stepper.module)))
            {
                return;
            }
            if state.next == self.stepper.module.dimension() {
                return self.finish(state, scope, tally);
            }
            let firing = match self.select(&state, &scope) {
                Ok(firing) => firing,
                Err(stuck) => return self.give_up(state, scope, stuck, tally),
            };
            if firing.choices.len() > 1 && scope.patience > 0 {
                return self.try_choices(&state, &scope, &firing, tally);
            }
            match self.follow(state, scope, &firing, 0, tally) {
                Some(last) => (state, scope) = last,
                None => return,
            }
        }
    }

    /// Takes one choice and explores its branches. The last may be handed back instead.
    fn follow(
        &self,
        state: State,
        scope: Scope,
        firing: &Firing,
        choice: usize,
        tally: &mut Tally,
    ) -> Option<(State, Scope)> {
        let mut assumptions = Assumptions::default();
        let fired = self.stepper.fire(&state, firing, &firing.choices[choice], &mut assumptions);
        self.charge(&assumptions, tally);
        let children = match fired {
            Ok(children) => children,
            Err(stuck) => {
                self.give_up(state, scope, stuck, tally);
                return None;
            }
        };
        let is_linked =
            !self.stepper.listing && children.iter().any(|child| child.has_debts_of_its_own(&state));
        if !is_linked && assumptions.primes.iter().all(|p| scope.rerun.contains(p)) {
            return self.explore_all_but_last(state, scope, choice, children, tally);
        }
        self.relying(&state, &scope, &assumptions.primes, tally, |scope, tally| {
            if is_linked {
                self.explore_linked(&state, scope, (firing, choice), children, tally);
            } else if let Some((last, scope)) =
                self.explore_all_but_last(state.clone(), scope, choice, children, tally)
            {
                self.explore(last, scope, tally);
            }
        });
        None
    }

    /// Explores branches with conditions of their own, and counts what they owe unless it cancels.
    fn explore_linked(
        &self,
        state: &State,
        scope: Scope,
        (firing, choice): (&Firing, usize),
        children: Children,
        tally: &mut Tally,
    ) {
        let (scopes, solver) = (self.scopes(state, &scope, choice, &children), self.stepper.solver);
        let (mut subtree, mut debts, mut assumptions) =
            (Tally::default(), DeferredCounts::default(), Assumptions::default());
        let mut pieces = Vec::new();
        for (number, child) in children.into_iter().enumerate() {
            let (scope, child) = (scopes(number, &child), child.of(|| state.clone()));
            let piece = (child.system(), child.parameters);
            self.explore(child, scope, &mut subtree);
            debts.add(&piece.0, &std::mem::take(&mut subtree.owed));
            pieces.push(piece);
        }
        if subtree.fatal().is_some() || scope.tentative && !subtree.unresolved.is_empty() {
            return tally.merge(subtree);
        }
        let whole = state.system();
        if let Some(cut) = self.stepper.cut(state, firing, &firing.choices[choice]) {
            debts.complement((&whole, whole.variables() | cut.variables()), &pieces);
        }
        let settled = debts.settle(Some(&whole), solver, &mut assumptions);
        self.charge(&assumptions, tally);
        let added = settled.and_then(|Settlement { counted, owed }| {
            subtree.merge(Tally { counts: counted, owed, ..Tally::default() });
            // Below an equation, a number of roots that is not known may still cancel further up.
            if whole.zero.is_empty() {
                cancel_roots(&mut subtree.counts, solver.watch(), &mut assumptions.primes)
            } else {
                Ok(())
            }
        });
        match added {
            Ok(()) => {
                self.relying(state, &scope, &assumptions.primes, tally, |_, tally| tally.merge(subtree))
            }
            Err(stuck) => self.give_up(state.clone(), scope.clone(), stuck, tally),
        }
    }

    /// The last child takes over its parent, and is left to the caller so that it needs no recursion.
    fn explore_all_but_last(
        &self,
        state: State,
        scope: Scope,
        choice: usize,
        mut children: Children,
        tally: &mut Tally,
    ) -> Option<(State, Scope)> {
        let scopes = self.scopes(&state, &scope, choice, &children);
        let last = children.pop()?;
        let last_scope = scopes(children.len(), &last);
        for (number, child) in children.into_iter().enumerate() {
            let scope = scopes(number, &child);
            self.explore(child.of(|| state.clone()), scope, tally);
        }
        drop(scopes);
        Some((last.of(|| state), last_scope))
    }

    /// Keeps the first choice whose subtree resolves, or else the best choice.
    fn try_choices(&self, state: &State, scope: &Scope, firing: &Firing, tally: &mut Tally) {
        let attempt = |choice, scope| {
            let mut subtree = Tally::default();
            if let Some((state, scope)) = self.follow(state.clone(), scope, firing, choice, &mut subtree) {
                self.explore(state, scope, &mut subtree);
            }
            subtree
        };
        let settled =
            |subtree: &Tally| subtree.unresolved.is_empty() && subtree.assumptions.primes.is_empty();
        let mut best = attempt(0, scope.clone());
        if !settled(&best) && best.fatal().is_none() {
            let second = Scope { patience: scope.patience - 1, tentative: true, ..scope.clone() };
            let mut others = (1..firing.choices.len()).map(|choice| attempt(choice, second.clone()));
            best = others.find(|subtree| settled(subtree) || subtree.fatal().is_some()).unwrap_or(best);
        }
        tally.merge(best);
    }

    fn finish(&self, state: State, scope: Scope, tally: &mut Tally) {
        let centraliser = Degree::of_q(state.centraliser.dimension);
        if state.is_hard() && !self.stepper.listing {
            let ((nonzero, free), unnamed) =
                (state.system().unconstrained(state.parameters), state.unnamed());
            return tally.owed.add_multiple(
                1,
                centraliser,
                &Count::cell(nonzero + unnamed.0, free + unnamed.1),
            );
        }
        let mut assumptions = Assumptions::default();
        let counted = state.count(self.stepper.solver, &mut assumptions);
        self.charge(&assumptions, tally);
        let count = match counted {
            Ok(count) => count,
            Err(stuck) => return self.give_up(state, scope, stuck, tally),
        };
        let record = |scope: Scope, tally: &mut Tally| {
            tally.counts.add_multiple(1, centraliser, &count);
            if self.keeps_families && !count.is_zero() {
                tally.families.push(self.found(&state, &scope, Some(count), None));
            }
        };
        self.relying(&state, &scope, &assumptions.primes, tally, record);
    }

    fn give_up(&self, state: State, scope: Scope, stuck: Stuck, tally: &mut Tally) {
        // A condition may come apart in the one characteristic that is asked for.
        let only = self.stepper.solver.watch().only();
        if let Some(p) = only.filter(|_| state.ring == Ring::INTEGERS && !stuck.is_fatal) {
            return self.explore_modulo(&state, &scope, p, tally);
        }
        let mut assumptions = Assumptions::default();
        // What is only tentative is thrown away, and so needs no size.
        let count =
            (!scope.tentative).then(|| state.count(self.stepper.solver, &mut assumptions).ok()).flatten();
        let count = count.filter(|_| assumptions.primes.is_empty());
        // Only the size of the family is wanted, but a rule that gave it still has a say in the checks.
        tally.assumptions.extend_rules(&assumptions);
        tally.unresolved.push(self.found(&state, &scope, count, Some(stuck)));
    }

    fn found(&self, state: &State, scope: &Scope, count: Option<Count>, stuck: Option<Stuck>) -> Found {
        let module = self.stepper.module;
        let rerun = state.ring.characteristic().filter(|_| self.stepper.solver.watch().only().is_none());
        Found {
            representative: Representative::of(module, state),
            validity: rerun.map_or_else(|| Validity::Except(scope.rerun.clone()), Validity::Only),
            centraliser: state.centraliser.dimension,
            unsettled: module.dimension() - state.next,
            count,
            stuck: stuck.map(|stuck| stuck.at(&scope.path)),
            path: scope.path.clone(),
        }
    }
}
