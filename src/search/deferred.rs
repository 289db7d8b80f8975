//! Counts that are put off, in the hope that they cancel.
//!
//! A search often splits on a polynomial that makes no difference in the end. Its two sides can have
//! points that no rule counts, but they add up to those of the whole. So a hard system is not counted
//! where a branch ends: the branch *owes* a multiple of its number of points to the split above.

use super::scope::{Branching, Scope};
use super::theory::OutcomeOf;
use super::{Assumptions, Children, Locus, Move, Open, Outcome, Path, Search, Stuck, Theory};
use crate::algebra::{Degrees, System, VarSet};

/// Multiples of the numbers of points of [compact](System::compact) systems.
#[derive(Default)]
struct DeferredCounts(Vec<(System, Degrees)>);

impl DeferredCounts {
    fn add(&mut self, system: &System, multiple: &Degrees) {
        if multiple.is_empty() {
            return;
        }
        let system = system.compact();
        match self.0.iter_mut().find(|debt| debt.0 == system) {
            Some((_, known)) => known.add(multiple),
            None => self.0.push((system, multiple.clone())),
        }
    }

    /// Adds a multiple of the points in some variables, of which those in no condition give a factor.
    fn add_over(&mut self, system: &System, variables: VarSet, multiple: &Degrees) {
        let (nonzero, free) = system.unconstrained(variables);
        self.add(system, &multiple.map(|count| count.times_cell(nonzero, free)));
    }

    /// Uses that some pieces make up a whole, in order to owe nothing for the first that has a debt.
    /// The whole comes with the variables on which the split depends.
    fn complement(&mut self, (whole, variables): (&System, VarSet), pieces: &[Locus]) -> Option<()> {
        let kept = whole.compact();
        let owes = |(number, piece): (usize, &Locus)| {
            let key = Some(piece.system.compact()).filter(|key| *key != kept)?;
            Some((number, self.0.iter().position(|debt| debt.0 == key)?))
        };
        let (first, place) = pieces.iter().enumerate().find_map(owes)?;
        let (nonzero, free) = pieces[first].system.unconstrained(pieces[first].variables & variables);
        let multiple = self.0[place].1.over_cell(nonzero, free)?;
        self.add_over(whole, variables, &multiple);
        let negative = multiple.negated();
        pieces.iter().for_each(|piece| self.add_over(&piece.system, piece.variables & variables, &negative));
        Some(())
    }

    /// Adds what a child owes. Where the step has only set some variables to 1, each point of the child
    /// stands for v points of the whole for each of them, so the debt can be put in terms of the whole.
    fn add_normalised(&mut self, whole: &Locus, piece: &Locus, owed: &Degrees) {
        let (constrained, normalised) = (whole.system.variables(), whole.variables - piece.variables);
        let (nonzero, free) = piece.system.unconstrained(constrained - normalised);
        match owed
            .over_cell(nonzero + (constrained & normalised).len(), free)
            .filter(|_| whole.system.is_hard())
        {
            Some(lifted) => self.add(&whole.system, &lifted),
            None => self.add(&piece.system, owed),
        }
    }

    /// Counts what has not cancelled. What is owed for the whole stays owed, if that is hard to count too.
    fn settle<T: Theory>(
        self,
        theory: &T,
        whole: &System,
        subtree: &mut OutcomeOf<T>,
        assumptions: &mut Assumptions,
    ) -> Result<(), Stuck> {
        for (system, multiple) in self.0.into_iter().filter(|(_, multiple)| !multiple.is_empty()) {
            if whole.is_hard() && system == whole.compact() {
                subtree.owed = multiple;
            } else {
                let points = theory.count_points(&system, system.variables(), assumptions)?;
                subtree.counts.add(&multiple.map(|count| count.times(&points)));
            }
        }
        theory.settled(whole, &mut subtree.counts, assumptions)
    }
}

impl<T: Theory> Search<'_, T> {
    /// As [`whole`](Self::whole), for a state that has conditions of its own. What is owed for those is counted too.
    pub fn alone(&self, start: T::State) -> OutcomeOf<T> {
        let mut outcome = self.whole(start.clone(), Path::default());
        let owed = std::mem::take(&mut outcome.owed);
        if let Some(Locus { system, .. }) = self.theory.locus(&start).filter(|_| !owed.is_empty()) {
            match self.theory.count_points(&system, system.variables(), &mut outcome.assumptions) {
                Ok(points) => outcome.counts.add(&owed.map(|count| count.times(&points))),
                Err(stuck) => outcome.unresolved.push(Open::new(start, stuck)),
            }
        }
        outcome
    }

    /// Explores children that have conditions of their own, and counts what they owe unless it cancels.
    ///
    /// Each child owes a multiple of the number of its own points. If the step has cut the parent's points
    /// into those of the children, the number for one child is that for the parent less those for the others.
    /// Putting this in for the first that is owed leaves, where all owe the same multiple, only the parent's.
    pub(super) fn explore_and_settle(
        &self,
        state: &mut T::State,
        scope: &Scope<T::Key>,
        step: &Branching<T>,
        children: Children<T>,
        outcome: &mut OutcomeOf<T>,
    ) {
        let Some(whole) = self.theory.locus(state) else {
            return outcome.unresolved.push(scope.open(state, T::no_rule(None)));
        };
        let cut = self.theory.cut(state, &Move::new(step.firing, step.choice));
        let is_unconditional = matches!(&step.firing.rule.branches[..], [only] if !only.has_conditions());
        let (mut subtree, mut deferred, mut pieces) =
            (Outcome::default(), DeferredCounts::default(), Vec::new());

        for (number, child) in children.into_iter().enumerate() {
            let (mut scope, mut copy) = (scope.clone(), None);
            scope.descend(step, number, self.theory.advances(state, &child));
            // A tentative state is never shown, so unless it may be rerun its last child can take it over.
            let own = if number + 1 == step.branches && scope.tentative && !T::LIMITS.reruns_each_step {
                self.become_child(state, &scope, step, child, &mut subtree).then_some(&mut *state)
            } else {
                self.beside(state, &scope, step, child, &mut subtree).map(|child| &mut **copy.insert(child))
            };
            if let Some((piece, own)) = own.and_then(|own| Some((self.theory.locus(own)?, own))) {
                self.explore(own, scope.clone(), &mut subtree);
                match std::mem::take(&mut subtree.owed) {
                    owed if is_unconditional && piece.normalised > whole.normalised => {
                        deferred.add_normalised(&whole, &piece, &owed)
                    }
                    owed => deferred.add(&piece.system, &owed),
                }
                pieces.push(piece);
            }
            if subtree.fatal().is_some() || scope.tentative && !subtree.unresolved.is_empty() {
                return outcome.merge(subtree);
            }
        }
        if let Some(cut) = cut.filter(|_| !deferred.0.is_empty()) {
            deferred.complement((&whole.system, whole.system.variables() | cut.variables()), &pieces);
        }
        match self.ask(&mut outcome.assumptions, |own| {
            deferred.settle(self.theory, &whole.system, &mut subtree, own)
        }) {
            Ok(((), primes)) => {
                self.relying(state, scope, &primes, outcome, |_, outcome| outcome.merge(subtree))
            }
            Err(stuck) => self.give_up(state, scope, stuck, outcome),
        }
    }
}
