//! The search through the tree of families.

use rayon::prelude::*;

use super::family::Choice;
use super::state::{Spectator, State};
use super::step::{Firing, Stepper};
use super::{Conjugation, Description};
use crate::algebra::{Count, Degree, Degrees};
use crate::conditions::Solver;
use crate::plan::{Grounds, Stuck};
use crate::roots::RootId;
use crate::rules::RuleSet;

/// Branches are searched in parallel down to this many branchings.
const PARALLEL_DEPTH: usize = 12;
/// The steps that the branches of one state may take between them without settling a coordinate.
const FUEL: usize = 1 << 20;
const MAX_LINGERING: usize = 200;
/// How many second choices one branch may take.
const PATIENCE: usize = 2;

pub struct Found {
    pub description: Description,
    /// The order of the centraliser.
    pub centraliser: Degree,
    /// The number of classes, averaged over the choices of transversals and bases.
    pub count: Count,
    /// Unless that is seen to be the same for every choice, the power of q by which it is still to be divided.
    pub average: Option<usize>,
}

#[derive(Default)]
pub struct Tally {
    /// Numbers of classes by the order of the centraliser.
    pub classes: Degrees,
    /// Kept only where they are being listed.
    pub families: Vec<Found>,
    /// Each with the root at which it stopped.
    pub unresolved: Vec<(Description, Option<RootId>, Stuck)>,
    pub grounds: Grounds,
}

impl Tally {
    fn merge(mut self, other: Tally) -> Tally {
        self.classes.add(&other.classes);
        self.families.extend(other.families);
        self.unresolved.extend(other.unresolved);
        self.grounds.extend(&other.grounds);
        self
    }

    pub fn fatal(&self) -> Option<&Stuck> {
        self.unresolved.iter().map(|(.., stuck)| stuck).find(|stuck| stuck.is_fatal)
    }
}

/// What a branch inherits from above.
#[derive(Clone, Copy)]
struct Scope {
    depth: usize,
    fuel: usize,
    lingering: usize,
    patience: usize,
    /// The branch is given up at its first unresolved family.
    tentative: bool,
}

pub struct Search<'a> {
    stepper: Stepper<'a>,
}

/// The number of coordinates that range over F_q in place of the cosets of an infinite image.
fn excess(state: &State) -> usize {
    state.choices.iter().filter(|choice| matches!(choice, Choice::Coset { is_infinite: true, .. })).count()
}

impl<'a> Search<'a> {
    pub fn new(action: &'a Conjugation, rules: &'a RuleSet, solver: &'a Solver, listing: bool) -> Search<'a> {
        Search { stepper: Stepper::new(action, rules, solver, listing) }
    }

    pub fn run(&self) -> Tally {
        let scope = Scope { depth: 0, fuel: FUEL, lingering: 0, patience: PATIENCE, tentative: false };
        self.explore(State::start(self.stepper.action), scope)
    }

    fn give_up(&self, state: &State, stuck: Stuck, grounds: Grounds) -> Tally {
        let root = self.stepper.action.coordinates.get(state.next).copied();
        Tally { unresolved: vec![(state.describe(), root, stuck)], grounds, ..Tally::default() }
    }

    fn explore(&self, state: State, scope: Scope) -> Tally {
        if state.next == self.stepper.action.coordinates.len() {
            return self.finish(&state);
        }
        let firing = match self.stepper.select(&state) {
            Ok(firing) if scope.fuel == 0 || scope.lingering > MAX_LINGERING => {
                let complaint = "is still firing at the limit of steps that settle no coordinate";
                return self.give_up(
                    &state,
                    Stuck::rule(firing.rule.id, self.stepper.rules, complaint),
                    Grounds::default(),
                );
            }
            Ok(firing) => firing,
            Err(stuck) => return self.give_up(&state, stuck, Grounds::default()),
        };
        let first = self.follow(&state, &firing, 0, scope);
        if first.unresolved.is_empty() || first.fatal().is_some() || scope.patience == 0 {
            return first;
        }
        let second = Scope { patience: scope.patience - 1, tentative: true, ..scope };
        let mut others = (1..firing.choices.len()).map(|choice| self.follow(&state, &firing, choice, second));
        others.find(|other| other.unresolved.is_empty() || other.fatal().is_some()).unwrap_or(first)
    }

    fn follow(&self, state: &State, firing: &Firing, choice: usize, scope: Scope) -> Tally {
        let mut grounds = Grounds::default();
        let children = match self.stepper.fire(state, firing, &firing.choices[choice], &mut grounds) {
            Ok(children) => children,
            Err(stuck) => return self.give_up(state, stuck, grounds),
        };
        let (branches, depth) = (children.len(), scope.depth + usize::from(children.len() > 1));
        let below = |child: State| {
            let scope = match child.next == state.next {
                true => Scope { depth, fuel: scope.fuel / branches, lingering: scope.lingering + 1, ..scope },
                false => Scope { depth, fuel: FUEL, lingering: 0, ..scope },
            };
            if excess(&child) > excess(state) {
                self.modulo_image(state, child, scope)
            } else {
                self.explore(child, scope)
            }
        };
        let mut tally = Tally { grounds, ..Tally::default() };
        if branches > 1 && depth <= PARALLEL_DEPTH && !scope.tentative {
            return tally.merge(children.into_par_iter().map(below).reduce(Tally::default, Tally::merge));
        }
        for child in children {
            if !scope.tentative || tally.unresolved.is_empty() {
                tally = tally.merge(below(child));
            }
        }
        tally
    }

    /// A coordinate that ranges over F_q meets each class as often as the image is large. That is q
    /// up to a power of p, and can be divided out only once all its values have been seen.
    fn modulo_image(&self, parent: &State, child: State, scope: Scope) -> Tally {
        let mut tally = self.explore(child, Scope { tentative: true, ..scope });
        let stuck = tally.fatal().or(tally.unresolved.first().map(|(.., stuck)| stuck)).cloned();
        match (stuck, tally.classes.over_q()) {
            (Some(stuck), _) => return self.give_up(parent, stuck, tally.grounds),
            (None, Some(classes)) => tally.classes = classes,
            (None, None) => {
                let reason =
                    "a check failed, so there is no result: some elements are no union of cosets".into();
                return self.give_up(parent, Stuck { reason, is_fatal: true }, tally.grounds);
            }
        }
        tally
    }

    fn finish(&self, state: &State) -> Tally {
        let mut tally = Tally::default();
        let values = match state.parameters.count(self.stepper.solver, &mut tally.grounds) {
            Ok(values) => values,
            Err(stuck) => return self.give_up(state, stuck, tally.grounds),
        };
        let spectators = |wanted: fn(&Spectator) -> bool| {
            state.spectators.iter().filter(|(_, range)| wanted(range)).count()
        };
        let [nonzero, free] = [
            spectators(|range| matches!(range, Spectator::Nonzero)),
            spectators(|range| matches!(range, Spectator::Free)),
        ];
        // The images so far have as many elements between them as the class has.
        let centraliser = Degree { q: state.dimension, p: state.digits.len() as i32 };
        let count = values.times_cell(nonzero, free).times_power(state.p(), centraliser.p);
        tally.classes.add_multiple(1, centraliser, &count);
        if self.stepper.listing && !count.is_zero() {
            let (mut count, mut left) = (count, excess(state));
            while let Some(quotient) = count.over_q().filter(|_| left > 0) {
                (count, left) = (quotient, left - 1);
            }
            let average = (left > 0 || !state.is_uniform()).then_some(left);
            tally.families.push(Found { description: state.describe(), centraliser, count, average });
        }
        tally
    }
}
