//! The ways to run a search: as work units, or whole on one thread.

use rayon::prelude::*;

use super::{FUEL, PATIENCE, Scope, Search};
use crate::algebra::Primes;
use crate::rules::eval::Assumptions;
use crate::search::Share;
use crate::theories::orbit::state::State;
use crate::theories::orbit::step::{Child, Children};
use crate::theories::orbit::{Found, Tally};

/// The tree is cut into work units after this many branchings.
const UNIT_DEPTH: usize = 14;
/// How many units are searched between two deliveries of families.
const BATCH: usize = 64;
/// A core that other rules have failed on seldom yields here, so it gets only this part of its allowance.
const FALLBACK_SHARE: usize = 10;

/// A subtree, and the rules that led to it.
pub struct Unit {
    state: State,
    scope: Scope,
    depth: usize,
    assumptions: Assumptions,
}

impl<'a> Search<'a> {
    /// Counts the orbits, keeping no resolved family.
    pub fn count(&self, share: Share) -> Tally {
        let tallies =
            self.units(share).collect::<Vec<_>>().into_par_iter().map(|(unit, _share)| self.solve(unit));
        tallies.reduce(Tally::default, |mut tally, later| {
            tally.merge(later);
            tally
        })
    }

    /// Searches the whole tree on this thread, as far as its first unresolved family.
    pub fn whole(mut self, keeps_families: bool) -> Tally {
        (self.keeps_families, self.allowance) =
            (keeps_families, Some((self.stepper.solver.allowance() / FALLBACK_SHARE).into()));
        let mut unit = self.root();
        unit.scope.tentative = true;
        if let Err(limit) = unit.state.pass_nonzero(self.stepper.module) {
            let unresolved = vec![self.found(&unit.state, &unit.scope, None, Some(limit.into()))];
            return Tally { unresolved, ..Tally::default() };
        }
        self.solve(unit)
    }

    /// The resolved families in the order of the tree, a few units at a time.
    pub fn families(
        mut self,
        pool: &'a rayon::ThreadPool,
        share: Share,
        mut deliver: impl FnMut(Found) -> bool,
    ) {
        self.keeps_families = true;
        let mut units = self.units(share);
        loop {
            let tallies: Vec<Tally> = pool.install(|| {
                let batch: Vec<_> = units.by_ref().take(BATCH).collect();
                batch.into_par_iter().with_max_len(1).map(|(unit, _share)| self.solve(unit)).collect()
            });
            if tallies.is_empty() || !tallies.into_iter().flat_map(|tally| tally.families).all(&mut deliver) {
                return;
            }
        }
    }

    fn root(&self) -> Unit {
        let scope = Scope {
            rerun: Primes::default(),
            fuel: FUEL,
            lingering: 0,
            patience: PATIENCE,
            tentative: false,
            path: self.stepper.rules.monitor.path(),
        };
        Unit {
            state: State::start(self.stepper.module),
            scope,
            depth: 0,
            assumptions: Assumptions::default(),
        }
    }

    /// The work units in order. Where they are cut depends on the rules alone.
    pub fn units(&self, share: Share) -> impl Iterator<Item = (Unit, Share)> + Send {
        let mut open = vec![(self.root(), share)];
        std::iter::from_fn(move || {
            loop {
                let (unit, share) = open.pop()?;
                match self.divide(unit) {
                    Ok(parts) => {
                        let shares = share.divide(parts.len());
                        open.extend(parts.into_iter().rev().map(|part| (part, shares())));
                    }
                    Err(whole) => return Some((*whole, share)),
                }
            }
        })
    }

    /// The subtrees below the next branching, unless this one is a work unit.
    fn divide(&self, mut unit: Unit) -> Result<Vec<Unit>, Box<Unit>> {
        while let Some((mut children, assumptions)) = self.plain_step(&unit) {
            let scopes = self.scopes(&unit.state, &unit.scope, 0, &children);
            if children.len() > 1 {
                let part = |(number, child): (usize, Child)| {
                    let (scope, assumptions) = (scopes(number, &child), assumptions.clone());
                    Unit { state: child.of(|| unit.state.clone()), scope, depth: unit.depth + 1, assumptions }
                };
                return Ok(children.into_iter().enumerate().map(part).collect());
            }
            let Some(only) = children.pop() else { break };
            let scope = scopes(0, &only);
            drop(scopes);
            unit = Unit { state: only.of(|| unit.state), scope, depth: unit.depth, assumptions };
        }
        Err(unit.into())
    }

    /// The next step, if it is above the cut and nothing below can make the search return to it.
    fn plain_step(&self, unit: &Unit) -> Option<(Children, Assumptions)> {
        if unit.depth == UNIT_DEPTH
            || self.stratum.is_some()
            || unit.state.next == self.stepper.module.dimension()
        {
            return None;
        }
        let firing = self.select(&unit.state, &unit.scope).ok().filter(|firing| firing.choices.len() == 1)?;
        let mut assumptions = unit.assumptions.clone();
        let children = self.stepper.fire(&unit.state, &firing, &firing.choices[0], &mut assumptions).ok()?;
        let is_linked = children.iter().any(|child| child.has_debts_of_its_own(&unit.state));
        (assumptions.primes.is_empty() && !is_linked).then_some((children, assumptions))
    }

    pub fn solve(&self, unit: Unit) -> Tally {
        let mut tally = Tally { assumptions: unit.assumptions, ..Tally::default() };
        self.explore(unit.state, unit.scope, &mut tally);
        tally
    }
}
