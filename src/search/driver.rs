//! The walk through the tree of states, with its limits and its second choices.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::scope::{Branching, Scope};
use super::stepping::{fire, take};
use super::theory::OutcomeOf;
use super::{
    Assumptions, Child, ChildOf, Children, End, Monitor, Move, Open, Outcome, Path, Resolved, Selected,
    Share, StepLimit, StopReason, Stuck, Support, Theory, Validity, Visit,
};
use crate::algebra::{Degrees, Primes, Watch};
use crate::rules::Program;
use crate::rules::eval::Firing;

/// What all the searches of one run share.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub rules: &'a Program,
    pub monitor: &'a Monitor,
    pub watch: &'a Watch,
}

/// One search of one theory.
pub struct Search<'a, T: Theory> {
    pub(super) theory: &'a T,
    pub(super) context: Context<'a>,
    pub(super) within: Option<&'a Support>,
    is_traced: bool,
    /// These three are only for a search on one thread, where their order is fixed.
    allowance: Option<usize>,
    work: AtomicUsize,
    steps: AtomicUsize,
    /// The counts of the factors that have a key.
    pub(super) remembered: Mutex<FxHashMap<T::Key, (Degrees, Assumptions)>>,
}

impl<'a, T: Theory> Search<'a, T> {
    pub fn new(theory: &'a T, context: Context<'a>) -> Self {
        let (work, steps, remembered) = Default::default();
        Search { theory, context, within: None, is_traced: false, allowance: None, work, steps, remembered }
    }

    /// Leaves out the branches that miss a support. Within its coordinates no second choice is taken,
    /// since that would be judged by a part of its subtree.
    pub fn within(self, within: Option<&'a Support>) -> Self {
        Search { within, ..self }
    }

    /// Has the outcome keep every step of the choices that it keeps.
    pub fn traced(self, is_traced: bool) -> Self {
        Search { is_traced, ..self }
    }

    /// Takes no further step once so much work has been done, over all the choices that are tried.
    pub fn allowing(self, work: usize) -> Self {
        Search { allowance: Some(work), ..self }
    }

    pub fn work(&self) -> usize {
        self.work.load(Relaxed)
    }

    /// Searches a tree on this thread, as far as its first state that stays unresolved.
    /// The path is the one that has led to its start.
    pub fn whole(&self, mut start: T::State, path: Path) -> OutcomeOf<T> {
        let mut outcome = Outcome::default();
        self.explore(
            &mut start,
            Scope::root(T::LIMITS.steps, path, Share::default()).tentatively(),
            &mut outcome,
        );
        outcome
    }

    /// The same to its end, with every state that stays unresolved.
    pub fn exhaustive(&self, mut start: T::State) -> OutcomeOf<T> {
        let mut outcome = Outcome::default();
        self.explore(
            &mut start,
            Scope::root(T::LIMITS.steps, Path::default(), Share::default()),
            &mut outcome,
        );
        outcome
    }

    pub(super) fn root(&self, share: Share) -> Scope<T::Key> {
        Scope::root(T::LIMITS.steps, self.context.monitor.path(), share)
    }

    /// Adds what a state stands for to an outcome. This uses up the state.
    pub(super) fn explore(&self, state: &mut T::State, mut scope: Scope<T::Key>, outcome: &mut OutcomeOf<T>) {
        while !scope.tentative || outcome.unresolved.is_empty() {
            let support = self.within.and_then(|within| Some((within, self.theory.support(state)?)));
            if support.as_ref().is_some_and(|(within, own)| within.is_disjoint_from(own)) {
                return;
            }
            let firing = match self.select(state, &mut scope) {
                Ok(Some(firing)) => firing,
                Ok(None) => return self.finish(state, &scope, outcome),
                Err(stuck) => return self.give_up(state, &scope, stuck, outcome),
            };
            let is_pinned = support.is_some_and(|(within, own)| own.settled < within.settled);
            if firing.choices.len() > 1 && scope.patience > 0 && !is_pinned {
                return outcome.merge(self.best_choice(state, &scope, &firing));
            }
            if !self.follow(state, &mut scope, (&firing, 0), outcome) {
                return;
            }
        }
    }

    /// The rule that fires next, within the limits. `None` at the end of a branch.
    #[inline]
    pub(super) fn select(&self, state: &T::State, scope: &mut Scope<T::Key>) -> Selected<'a, T> {
        if self.theory.is_finished(state) {
            return Ok(None);
        }
        if self.context.monitor.is_cancelled() {
            return Err(StopReason::Cancelled.into());
        }
        self.spend(self.theory.cost(state)?);
        self.require_allowance()?;
        let Some(firing) = self.theory.select(state, |_| true)? else { return Ok(None) };
        let is_beyond_limit = match T::LIMITS.steps {
            StepLimit::AtOneCoordinate { in_a_row, .. } => scope.in_a_row >= in_a_row || scope.fuel == 0,
            StepLimit::Overall { in_a_row, in_all } => {
                self.steps.fetch_add(1, Relaxed) >= in_all || scope.in_a_row >= in_a_row
            }
        };
        let (rules, id) = (self.context.rules, firing.rule.id);
        if self.theory.key(state).is_some_and(|key| !scope.is_new(key)) {
            return Err(Stuck::by(rules, id, StopReason::Loop));
        }
        if is_beyond_limit {
            return Err(Stuck::by(rules, id, |rule| StopReason::StepLimit(rule, T::LIMITS.steps)));
        }
        Ok(Some(firing))
    }

    fn spend(&self, work: usize) {
        if self.allowance.is_some() {
            self.work.store(self.work().saturating_add(work), Relaxed);
        }
    }

    fn require_allowance(&self) -> Result<(), Stuck> {
        let is_spent = self.allowance.is_some_and(|allowance| self.work() >= allowance);
        if is_spent { Err(StopReason::WorkLimit.into()) } else { Ok(()) }
    }

    /// Has the theory do something, and charges its work and its rules whether or not it succeeds.
    /// The primes on which it relies are returned if they are to be rerun here.
    #[inline(always)]
    pub(super) fn ask<R>(
        &self,
        assumptions: &mut Assumptions,
        question: impl FnOnce(&mut Assumptions) -> Result<R, Stuck>,
    ) -> Result<(R, Primes), Stuck> {
        let (allowed, mut own) = (self.require_allowance(), Assumptions::default());
        let answer = question(&mut own);
        self.spend(own.work);
        assumptions.extend_rules(&own);
        if !T::LIMITS.reruns_each_step {
            assumptions.primes.extend(&std::mem::take(&mut own.primes));
        }
        // A last answer may still finish the search, but a failure is put down to the limit.
        answer
            .map(|answer| (answer, own.primes))
            .map_err(|stuck| if stuck.is_fatal() { stuck } else { allowed.err().unwrap_or(stuck) })
    }

    /// The subtree of the first choice that resolves at every prime, or else that of the best choice,
    /// which gives the reason that a reader expects.
    fn best_choice(&self, state: &T::State, scope: &Scope<T::Key>, firing: &Firing<T::View>) -> OutcomeOf<T> {
        let attempt = |choice, mut scope| {
            let (mut state, mut subtree) = (state.clone(), Outcome::default());
            if self.follow(&mut state, &mut scope, (firing, choice), &mut subtree) {
                self.explore(&mut state, scope, &mut subtree);
            }
            subtree
        };
        let is_final = |subtree: &OutcomeOf<T>| {
            subtree.unresolved.is_empty() && subtree.unproved.is_empty() || subtree.fatal().is_some()
        };
        let first = attempt(0, scope.clone());
        if is_final(&first) {
            return first;
        }
        let mut second = scope.tentatively();
        second.patience -= 1;
        let choices = (1..firing.choices.len()).take_while(|_| self.require_allowance().is_ok());
        choices.map(|choice| attempt(choice, second.clone())).find(is_final).unwrap_or(first)
    }

    /// Fires one choice and explores its children. If this returns `true`, the state and the scope have
    /// become those of the last child, which is left to the caller so that it needs no recursion.
    fn follow(
        &self,
        state: &mut T::State,
        scope: &mut Scope<T::Key>,
        (firing, choice): (&Firing<T::View>, usize),
        outcome: &mut OutcomeOf<T>,
    ) -> bool {
        if self.is_traced {
            outcome.trace.push(Visit { state: state.clone(), choice, depth: scope.in_a_row });
        }
        let (mut step, children, primes) = match self.fire(state, (firing, choice), &mut outcome.assumptions)
        {
            Ok(fired) => fired,
            Err(stuck) => {
                self.give_up(state, scope, stuck, outcome);
                return false;
            }
        };
        step.shares = scope.divide(children.len());
        if !T::LIMITS.reruns_each_step || primes.is_empty() {
            return self.branch_out(state, scope, &step, children, outcome);
        }
        self.relying(state, scope, &primes, outcome, |mut scope, outcome| {
            let mut state = state.clone();
            if self.branch_out(&mut state, &mut scope, &step, children, outcome) {
                self.explore(&mut state, scope, outcome);
            }
        });
        false
    }

    #[inline(always)]
    pub(super) fn fire<'f>(
        &self,
        state: &T::State,
        (firing, choice): (&'f Firing<T::View>, usize),
        assumptions: &mut Assumptions,
    ) -> Result<(Branching<'f, T>, Children<T>, Primes), Stuck> {
        let all = Move::new(firing, choice);
        let (children, primes) =
            self.ask(assumptions, |own| fire((self.theory, self.context.rules), state, &all, own))?;
        let sharing = match T::LIMITS.steps {
            StepLimit::AtOneCoordinate { all_branches: false, .. } => {
                children.iter().filter(|child| !self.theory.advances(state, child)).count()
            }
            _ => children.len(),
        };
        Ok((Branching { firing, choice, branches: children.len(), sharing, shares: None }, children, primes))
    }

    /// Explores the children of a step, apart from the last where that is left to the caller.
    #[inline]
    fn branch_out(
        &self,
        state: &mut T::State,
        scope: &mut Scope<T::Key>,
        step: &Branching<T>,
        mut children: Children<T>,
        outcome: &mut OutcomeOf<T>,
    ) -> bool {
        if children.iter().any(|child| self.theory.changes_hard_conditions(state, child)) {
            self.explore_and_settle(state, scope, step, children, outcome);
            return false;
        }

        let sibling = |(number, child): (usize, ChildOf<T>), outcome: &mut OutcomeOf<T>| {
            let mut scope = scope.clone();
            scope.descend(step, number, self.theory.advances(state, &child));
            if let Some(mut child) = self.beside(state, &scope, step, child, outcome) {
                self.explore(&mut child, scope, outcome);
            }
        };
        if const { T::LIMITS.parallel_depth > 0 }
            && children.len() > 1
            && scope.branchings < T::LIMITS.parallel_depth
            && !scope.tentative
        {
            let subtree = |child| {
                let mut subtree = Outcome::default();
                sibling(child, &mut subtree);
                subtree
            };
            let subtrees = children.into_vec().into_par_iter().enumerate().map(subtree);
            outcome.merge(subtrees.reduce(Outcome::default, Outcome::merged));
            return false;
        }
        let Some(last) = children.pop() else { return false };
        for child in children.into_iter().enumerate() {
            sibling(child, outcome);
            if scope.tentative && !outcome.unresolved.is_empty() {
                return false;
            }
        }
        scope.descend(step, step.branches - 1, self.theory.advances(state, &last));
        self.become_child(state, scope, step, last, outcome)
    }

    /// Turns a parent into a child, and says whether that is still to be explored.
    #[inline]
    pub(super) fn become_child(
        &self,
        state: &mut T::State,
        scope: &Scope<T::Key>,
        step: &Branching<T>,
        child: ChildOf<T>,
        outcome: &mut OutcomeOf<T>,
    ) -> bool {
        let Child::InPlace(pending) = child else {
            return self.beside(state, scope, step, child, outcome).map(|child| *state = *child).is_some();
        };
        let taken = self.ask(&mut outcome.assumptions, |own| {
            take((self.theory, self.context.rules), state, step.firing, pending, own)
        });
        match taken {
            Ok((has_points, primes)) => {
                outcome.assumptions.primes.extend(&primes);
                has_points
            }
            Err(stuck) => {
                self.give_up(state, scope, stuck, outcome);
                false
            }
        }
    }

    /// The same where the parent is still needed.
    pub(super) fn beside(
        &self,
        parent: &T::State,
        scope: &Scope<T::Key>,
        step: &Branching<T>,
        child: ChildOf<T>,
        outcome: &mut OutcomeOf<T>,
    ) -> Option<Box<T::State>> {
        let Child::Built(child) = child else {
            let mut state = Box::new(parent.clone());
            return self.become_child(&mut state, scope, step, child, outcome).then_some(state);
        };
        let Some(product) = self.theory.factorise(parent, &child) else { return Some(child) };
        if let Err(stuck) = self.multiply(product, scope, outcome) {
            outcome.unresolved.push(Open::new(parent.clone(), stuck));
        }
        None
    }

    fn finish(&self, state: &T::State, scope: &Scope<T::Key>, outcome: &mut OutcomeOf<T>) {
        let (End { degree, count, is_deferred, family }, primes) =
            match self.ask(&mut outcome.assumptions, |own| self.theory.end(state, own)) {
                Ok(end) => end,
                Err(stuck) => return self.give_up(state, scope, stuck, outcome),
            };
        self.relying(state, scope, &primes, outcome, |Scope { path, .. }, outcome| {
            if is_deferred { &mut outcome.owed } else { &mut outcome.counts }.add_multiple(1, degree, &count);
            let resolved = |members| Resolved { members, count, degree, validity: Validity::default(), path };
            outcome.families.extend(family.map(resolved));
        });
    }

    #[cold]
    pub(super) fn give_up(
        &self,
        state: &T::State,
        scope: &Scope<T::Key>,
        stuck: Stuck,
        outcome: &mut OutcomeOf<T>,
    ) {
        // A condition may come apart in the one characteristic that is asked for.
        if const { T::LIMITS.reruns_each_step }
            && self.theory.is_generic(state)
            && !stuck.is_fatal()
            && let Some(p) = self.context.watch.only()
        {
            return self.explore_modulo(state, scope, p, outcome);
        }
        // What is only tentative is thrown away, and so needs no size.
        let mut own = Assumptions::default();
        let size =
            (!scope.tentative && !stuck.is_fatal()).then(|| self.theory.size(state, &mut own)).flatten();
        // A rule that has given only the size still has a say in the checks.
        outcome.assumptions.extend_rules(&own);
        let size = size.filter(|_| own.primes.is_empty());
        outcome.unresolved.push(Open { size, ..scope.open(state, stuck) });
    }
}
