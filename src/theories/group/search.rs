//! The search through the tree of families.

use rayon::prelude::*;

use super::state::State;
use super::step::{Firing, Stepper};
use super::{Conjugation, Description};
use crate::algebra::{Count, Degree, Degrees};
use crate::groups::RootId;
use crate::rules::RuleSet;
use crate::rules::eval::{Assumptions, Stuck};
use crate::search::{Path, Share, Turn};
use crate::theories::calculus::Stratum;
use crate::theories::conditions::Solver;

/// The tree is cut into work units after this many branchings.
const UNIT_DEPTH: usize = 12;
/// Branches are searched in parallel down to this many.
const PARALLEL_DEPTH: usize = 16;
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
    pub path: Path,
}

#[derive(Default)]
pub struct Tally {
    /// Numbers of classes by the order of the centraliser.
    pub classes: Degrees,
    /// Kept only where they are being listed.
    pub families: Vec<Found>,
    /// Each with the root at which it stopped.
    pub unresolved: Vec<(Description, Option<RootId>, Stuck)>,
    pub assumptions: Assumptions,
}

impl Tally {
    fn merge(mut self, other: Tally) -> Tally {
        self.classes.add(&other.classes);
        self.families.extend(other.families);
        self.unresolved.extend(other.unresolved);
        self.assumptions.extend(&other.assumptions);
        self
    }

    pub fn fatal(&self) -> Option<&Stuck> {
        self.unresolved.iter().map(|(.., stuck)| stuck).find(|stuck| stuck.is_fatal)
    }
}

/// What a branch inherits from above.
#[derive(Clone)]
struct Scope {
    depth: usize,
    fuel: usize,
    lingering: usize,
    patience: usize,
    /// The branch is given up at its first unresolved family.
    tentative: bool,
    path: Path,
    share: Share,
}

impl Scope {
    /// The scope of each branch of one choice. Those that stay at their parent's coordinate share its fuel.
    fn below(
        &self,
        parent: &State,
        choice: usize,
        branches: usize,
    ) -> impl Fn(usize, &State) -> Scope + Sync {
        let (depth, shares) = (self.depth + usize::from(branches > 1), self.share.divide(branches));
        move |number, child| {
            let (fuel, lingering) = if child.next == parent.next {
                (self.fuel / branches, self.lingering + 1)
            } else {
                (FUEL, 0)
            };
            let path = self.path.then(Turn::Step { choice, child: number });
            Scope { depth, fuel, lingering, path, share: shares(), ..*self }
        }
    }
}

/// A subtree, and the rules that led to it.
pub struct Unit {
    state: State,
    scope: Scope,
    assumptions: Assumptions,
}

pub struct Search<'a> {
    stepper: Stepper<'a>,
    stratum: Option<&'a Stratum>,
}

impl<'a> Search<'a> {
    pub fn new(action: &'a Conjugation, rules: &'a RuleSet, solver: &'a Solver, listing: bool) -> Search<'a> {
        Search { stepper: Stepper::new(action, rules, solver, listing), stratum: None }
    }

    /// Leaves out the branches that miss a stratum, and takes no second choice within its coordinates.
    pub fn within(self, stratum: Option<&'a Stratum>) -> Search<'a> {
        Search { stratum, ..self }
    }

    pub fn run(&self, share: Share) -> Tally {
        self.solve(self.root(share))
    }

    fn root(&self, share: Share) -> Unit {
        let path = self.stepper.rules.monitor.path();
        let scope =
            Scope { depth: 0, fuel: FUEL, lingering: 0, patience: PATIENCE, tentative: false, path, share };
        Unit { state: State::start(self.stepper.action), scope, assumptions: Assumptions::default() }
    }

    pub fn solve(&self, Unit { state, scope, assumptions }: Unit) -> Tally {
        Tally { assumptions, ..Tally::default() }.merge(self.explore(state, &scope))
    }

    /// The work units in order. Where they are cut depends on the rules alone.
    pub fn units(&self, share: Share) -> impl Iterator<Item = Unit> + Send {
        let mut open = vec![self.root(share)];
        std::iter::from_fn(move || {
            loop {
                let unit = open.pop()?;
                let Some(parts) = self.divide(&unit) else { return Some(unit) };
                open.extend(parts.into_iter().rev());
            }
        })
    }

    /// The branches of the next step, if it is above the cut and they can be searched apart.
    fn divide(&self, Unit { state, scope, assumptions }: &Unit) -> Option<Vec<Unit>> {
        if scope.depth == UNIT_DEPTH || state.next == self.stepper.action.coordinates.len() {
            return None;
        }
        let firing = self.select(state, scope).ok().filter(|firing| firing.choices.len() == 1)?;
        let mut assumptions = assumptions.clone();
        let children = self.stepper.fire(state, &firing, &firing.choices[0], &mut assumptions).ok()?;
        if children.is_empty() || children.iter().any(|child| child.excess() > state.excess()) {
            return None;
        }
        let scopes = scope.below(state, 0, children.len());
        let part =
            |(number, state)| Unit { scope: scopes(number, &state), state, assumptions: assumptions.clone() };
        Some(children.into_iter().enumerate().map(part).collect())
    }

    fn select(&self, state: &State, scope: &Scope) -> Result<Firing<'a>, Stuck> {
        let firing = self.stepper.select(state)?;
        if scope.fuel == 0 || scope.lingering > MAX_LINGERING {
            let complaint = "is still firing at the limit of steps that settle no coordinate";
            return Err(Stuck::beyond(firing.rule.id, self.stepper.rules, complaint));
        }
        Ok(firing)
    }

    fn give_up(&self, state: &State, stuck: Stuck, assumptions: Assumptions) -> Tally {
        let root = self.stepper.action.coordinates.get(state.next).copied();
        Tally { unresolved: vec![(state.describe(), root, stuck)], assumptions, ..Tally::default() }
    }

    fn explore(&self, state: State, scope: &Scope) -> Tally {
        // Every value of a coordinate that stands for cosets is needed in order to divide by their size.
        let stratum = self.stratum.filter(|_| state.excess() == 0);
        if stratum.is_some_and(|stratum| stratum.is_disjoint_from(&state.stratum(self.stepper.action))) {
            return Tally::default();
        }
        if state.next == self.stepper.action.coordinates.len() {
            return self.finish(&state, &scope.path);
        }
        let firing = match self.select(&state, scope) {
            Ok(firing) => firing,
            Err(stuck) => return self.give_up(&state, stuck.at(&scope.path), Assumptions::default()),
        };
        let first = self.follow(&state, &firing, 0, scope);
        let is_within = stratum.is_some_and(|stratum| state.next < stratum.settled);
        if first.unresolved.is_empty() || first.fatal().is_some() || scope.patience == 0 || is_within {
            return first;
        }
        let second = Scope { patience: scope.patience - 1, tentative: true, ..scope.clone() };
        let mut others =
            (1..firing.choices.len()).map(|choice| self.follow(&state, &firing, choice, &second));
        others.find(|other| other.unresolved.is_empty() || other.fatal().is_some()).unwrap_or(first)
    }

    fn follow(&self, state: &State, firing: &Firing, choice: usize, scope: &Scope) -> Tally {
        let mut assumptions = Assumptions::default();
        let children = match self.stepper.fire(state, firing, &firing.choices[choice], &mut assumptions) {
            Ok(children) => children,
            Err(stuck) => return self.give_up(state, stuck.at(&scope.path), assumptions),
        };
        let (branches, scopes) = (children.len(), scope.below(state, choice, children.len()));
        let below = |(number, child): (usize, State)| {
            let scope = scopes(number, &child);
            if child.excess() > state.excess() {
                self.modulo_image(state, child, scope)
            } else {
                self.explore(child, &scope)
            }
        };
        let mut tally = Tally { assumptions, ..Tally::default() };
        if branches > 1 && scope.depth < PARALLEL_DEPTH && !scope.tentative {
            return tally
                .merge(children.into_par_iter().enumerate().map(below).reduce(Tally::default, Tally::merge));
        }
        for child in children.into_iter().enumerate() {
            if !scope.tentative || tally.unresolved.is_empty() {
                tally = tally.merge(below(child));
            }
        }
        tally
    }

    /// A coordinate that ranges over F_q meets each class as often as the image is large. That is q
    /// up to a power of p, and can be divided out only once all its values have been seen.
    fn modulo_image(&self, parent: &State, child: State, scope: Scope) -> Tally {
        let mut tally = self.explore(child, &Scope { tentative: true, ..scope });
        let stuck = tally.fatal().or(tally.unresolved.first().map(|(.., stuck)| stuck)).cloned();
        match (stuck, tally.classes.over_cell(0, 1)) {
            (Some(stuck), _) => return self.give_up(parent, stuck, tally.assumptions),
            (None, Some(classes)) => tally.classes = classes,
            (None, None) => {
                let reason = "a check failed, so there is no result: some elements are no union of cosets";
                return self.give_up(
                    parent,
                    Stuck { is_fatal: true, ..Stuck::because(reason) },
                    tally.assumptions,
                );
            }
        }
        tally
    }

    fn finish(&self, state: &State, path: &Path) -> Tally {
        let mut tally = Tally::default();
        let values = match state.parameters.count(self.stepper.solver, &mut tally.assumptions) {
            Ok(values) => values,
            Err(stuck) => return self.give_up(state, stuck.at(path), tally.assumptions),
        };
        let (nonzero, free) = state.unnamed();
        // The images so far have as many elements between them as the class has.
        let centraliser = Degree { q: state.dimension, p: state.digits.len() as i32 };
        let count = values.times_cell(nonzero, free).times_power(state.p(), centraliser.p);
        tally.classes.add_multiple(1, centraliser, &count);
        if self.stepper.listing && !count.is_zero() {
            let (mut count, mut left) = (count, state.excess());
            while let Some(quotient) = count.over_q().filter(|_| left > 0) {
                (count, left) = (quotient, left - 1);
            }
            let average = (left > 0 || !state.is_uniform()).then_some(left);
            tally.families.push(Found {
                description: state.describe(),
                centraliser,
                count,
                average,
                path: path.clone(),
            });
        }
        tally
    }
}
