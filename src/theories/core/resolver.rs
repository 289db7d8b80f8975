//! The characters of a core in every characteristic of the run, with the answers remembered.

use std::sync::Arc;

use super::bounds::degree_bounds;
use super::brackets::Brackets;
use super::orbits::by_orbits;
use super::presentation::Presentation;
use super::search::search;
use super::state::State;
use super::step::Stepper;
use super::{Shape, Tally};
use crate::algebra::Ring;
use crate::groups::RootId;
use crate::rules::eval::{Assumptions, Stuck};
use crate::rules::{Method, RuleSet};
use crate::theories::conditions::{Memo, Solver};
use crate::theories::orbit::Validity;

const MEMO_CAPACITY: usize = 1_000_000;

pub struct Resolver<'a> {
    stepper: Stepper<'a>,
    counted: Memo<(Method, Shape), Result<Tally, Stuck>>,
}

impl<'a> Resolver<'a> {
    /// `listing` is what the rules see by that name.
    pub fn new(rules: &'a RuleSet, solver: &'a Solver, listing: bool) -> Resolver<'a> {
        Resolver { stepper: Stepper::new(rules, solver, listing), counted: Memo::holding(MEMO_CAPACITY) }
    }

    /// The parts of a core that are counted one by one. What they leave out is an abelian direct
    /// factor. A core that is to be listed keeps its roots together and in their order.
    pub fn factors(&self, shape: Shape) -> Vec<(Shape, Vec<RootId>)> {
        if !self.stepper.listing || shape.size == 0 {
            return shape.factors().collect();
        }
        let generators = shape.generators().iter().collect();
        vec![(shape, generators)]
    }

    /// The numbers of characters. The primes of the assumptions are those for which they are not proved.
    pub fn count(&self, method: Method, shape: Shape) -> Arc<Result<Tally, Stuck>> {
        self.counted.get((method, shape), |(method, shape)| {
            // What is to be listed is counted by the derivation that lists it.
            let places: Vec<RootId> = shape.generators().iter().filter(|_| self.stepper.listing).collect();
            self.resolve(*method, shape, &places).map(|tally| Tally { families: Vec::new(), ..tally })
        })
    }

    /// The same, with the families if the roots of the generators are given.
    pub fn resolve(&self, method: Method, shape: &Shape, roots: &[RootId]) -> Result<Tally, Stuck> {
        match method {
            Method::Core => self.by_radicals(shape, roots),
            Method::Coadjoint => by_orbits(&self.stepper, shape, roots),
        }
    }

    /// The least and the greatest exponent of a degree, at good primes.
    pub fn bounds(&self, shape: &Shape, assumptions: &mut Assumptions) -> Option<[usize; 2]> {
        shape.factors().try_fold([0, 0], |[low, high], (factor, _)| {
            degree_bounds(&self.stepper, &factor, assumptions).map(|own| [low + own[0], high + own[1]])
        })
    }

    fn over(&self, ring: Ring, shape: &Shape, roots: &[RootId]) -> Result<Tally, Stuck> {
        if ring == Ring::INTEGERS && roots.is_empty() {
            search(&self.stepper, State::<Brackets>::start(shape, ring, roots)?)
        } else {
            search(&self.stepper, State::<Presentation>::start(shape, ring, roots)?)
        }
    }

    /// Searches over the integers, and again modulo each prime on which that search relied.
    fn by_radicals(&self, shape: &Shape, roots: &[RootId]) -> Result<Tally, Stuck> {
        if let Some(p) = shape.modulus {
            return self.over(Ring::modulo(p), shape, roots);
        }
        let generic = self.over(Ring::INTEGERS, shape, roots);
        let settled =
            generic.as_ref().map_or_else(|stuck| stuck.is_fatal, |tally| tally.assumptions.primes.is_empty());
        if let Some(p) = self.stepper.solver.watch().only().filter(|_| !settled) {
            return self.over(Ring::modulo(p), shape, roots);
        }
        let mut tally = generic?;
        let relied_on = std::mem::take(&mut tally.assumptions.primes);
        tally.families.iter_mut().for_each(|family| family.validity = Validity::Except(relied_on.clone()));
        for p in relied_on.iter() {
            match self.over(Ring::modulo(p), shape, roots) {
                Ok(rerun) if rerun.degrees == tally.degrees.in_characteristic(p) => {
                    tally.assumptions.extend_rules(&rerun.assumptions);
                    let only = |family| super::Family { validity: Validity::Only(p), ..family };
                    tally.families.extend(rerun.families.into_iter().map(only));
                }
                Err(stuck) if stuck.is_fatal => return Err(stuck),
                _ => tally.assumptions.primes.insert(p),
            }
        }
        Ok(tally)
    }
}
