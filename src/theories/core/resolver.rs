//! The characters of a core in every characteristic of the run, with the answers remembered.

use std::fmt;
use std::sync::Arc;

use super::bounds::degree_bounds;
use super::coadjoint::by_orbits;
use super::{Construction, CoreTheory, Family, Members, NAME, Shape, State, Tally, ThoroughResolver};
use crate::algebra::{Ring, Watch};
use crate::groups::RootId;
use crate::rules::Program;
use crate::rules::eval::Agenda;
use crate::search::{Assumptions, Monitor, Open, Outcome, Search, Stuck, Turn, for_all_primes};
use crate::theories::conditions::{Memo, Solver, cancel_roots};
use crate::theories::parameters::Goal;
use crate::theories::quattern::Method;

const MEMO_CAPACITY: usize = 1_000_000;

/// What has been found of each shape. Clones share it.
#[derive(Clone)]
pub struct Tallies(Arc<Memo<(Method, Shape), Result<Tally, Stuck>>>);

impl Tallies {
    pub fn new(monitor: &Monitor) -> Tallies {
        Tallies(Memo::holding(MEMO_CAPACITY, monitor).into())
    }
}

impl fmt::Debug for Tallies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Tallies")
    }
}

pub struct Resolver<'a> {
    agenda: Agenda<'a>,
    solver: &'a Solver<'a>,
    goal: Goal,
    counted: Tallies,
    /// Whether those have families, which another search has left there or will take from there.
    is_shared: bool,
    /// There is none for a list.
    pub thorough: Option<ThoroughResolver<'a>>,
}

impl<'a> Resolver<'a> {
    pub fn new(solver: &'a Solver, goal: Goal) -> Resolver<'a> {
        let thorough = (goal == Goal::Count).then(|| ThoroughResolver::new(solver)).flatten();
        Resolver { thorough, ..Resolver::greedy(solver, goal) }
    }

    /// With no thorough search.
    pub fn greedy(solver: &'a Solver, goal: Goal) -> Resolver<'a> {
        Resolver {
            agenda: Agenda::new(solver.context().rules, NAME),
            solver,
            goal,
            counted: Tallies::new(solver.context().monitor),
            is_shared: false,
            thorough: None,
        }
    }

    /// For a list, or the count before it. The two must have the same rules and fields.
    pub fn constructing(solver: &'a Solver, shared: &Tallies) -> Resolver<'a> {
        Resolver { counted: shared.clone(), is_shared: true, ..Resolver::new(solver, Goal::List) }
    }

    pub fn rules(&self) -> &Program {
        self.solver.context().rules
    }

    pub fn watch(&self) -> &Watch {
        self.solver.watch()
    }

    /// The roots of the generators may be left out for a count that is not one for a list.
    pub fn theory<'t>(&'t self, shape: &'t Shape, roots: &'t [RootId]) -> CoreTheory<'t> {
        CoreTheory {
            agenda: &self.agenda,
            solver: self.solver,
            goal: self.goal,
            shape,
            roots,
            open: None,
            attempt: 0,
        }
    }

    /// The parts of a core that are counted one by one. What they leave out is an abelian direct
    /// factor. A core that is to be listed keeps its other roots together and in their order.
    pub fn factors(&self, method: Method, shape: Shape) -> Vec<(Shape, Vec<RootId>)> {
        if !self.goal.is_listing() || shape.size == 0 {
            return shape.factors().collect();
        }
        vec![listed_part(method, shape)]
    }

    /// The numbers of characters, which depend on no root's number.
    pub fn count(&self, method: Method, shape: Shape) -> Arc<Result<Tally, Stuck>> {
        self.counted.0.get((method, shape), |(method, shape)| self.tally(*method, shape))
    }

    /// With the places of the generators for their roots.
    fn tally(&self, method: Method, shape: &Shape) -> Result<Tally, Stuck> {
        let places: Vec<RootId> = shape.generators().iter().filter(|_| self.goal.is_listing()).collect();
        self.resolve(method, shape, &places)
    }

    /// Those of a core whose generators have these roots.
    pub fn families(&self, method: Method, shape: Shape, roots: &[RootId]) -> Result<Vec<Family>, Stuck> {
        let (all, z) = (shape.generators(), shape.z);
        let (shape, places) = listed_part(method, shape);
        // An orbit is written out with its roots in it.
        if method == Method::Coadjoint {
            return Ok(self.resolve(method, &shape, roots)?.families);
        }
        let rest = all - places.iter().copied().collect();
        let abelian = Construction::abelian(rest.iter().map(|x| (roots[x.index()], z.contains(x))));
        let roots: Vec<RootId> = places.iter().map(|x| roots[x.index()]).collect();
        let outcome =
            if self.is_shared { self.count(method, shape) } else { self.tally(method, &shape).into() };
        let named = |Family { members, count, degree, validity, path }: &Family| {
            let Members::Induced(construction) = members else { return None };
            Some(Family {
                members: Members::Induced(construction.named(&roots).times(&abelian)),
                count: count.clone().times_cell((rest & z).len(), (rest - z).len()),
                degree: *degree,
                validity: validity.clone(),
                path: path.clone(),
            })
        };
        Ok(outcome.as_ref().as_ref().map_err(Stuck::clone)?.families.iter().filter_map(named).collect())
    }

    pub fn resolve(&self, method: Method, shape: &Shape, roots: &[RootId]) -> Result<Tally, Stuck> {
        match method {
            Method::Core => self.by_radicals(&self.theory(shape, roots)),
            Method::Coadjoint => by_orbits(self.solver, self.goal, shape, roots),
        }
    }

    /// The least and the greatest exponent of a degree, at good primes.
    pub fn bounds(&self, shape: &Shape, assumptions: &mut Assumptions) -> Option<[usize; 2]> {
        let counting = |factor| CoreTheory { goal: Goal::Count, ..self.theory(factor, &[]) };
        let factors: Vec<Shape> = shape.factors().map(|(factor, _)| factor).collect();
        factors.iter().try_fold([0, 0], |[low, high], factor| {
            degree_bounds(&counting(factor), assumptions).map(|own| [low + own[0], high + own[1]])
        })
    }

    fn by_radicals(&self, theory: &CoreTheory) -> Result<Tally, Stuck> {
        let outcome = match theory.shape.modulus {
            Some(_) => self.search(theory, theory.ring()),
            None => for_all_primes(self.solver.watch(), |ring| self.search(theory, ring)),
        };
        let mut tally = Tally::of(outcome, Members::Induced)?;
        let excluded = &tally.assumptions.primes;
        tally.families.retain(|family| family.validity.only().is_none_or(|p| !excluded.contains(p as i64)));
        Ok(tally)
    }

    /// In one characteristic, or over the integers.
    pub(super) fn search(&self, theory: &CoreTheory, ring: Ring) -> Outcome<(), Construction> {
        let context = self.solver.context();
        let rerun = ring.characteristic().filter(|_| ring != theory.ring());
        let path = rerun.into_iter().fold(context.monitor.path(), |path, p| path.then(Turn::Modulo(p)));
        let start: State = match theory.start(ring) {
            Ok(start) => start,
            Err(limit) => return Outcome::of(Err(limit.into()), Assumptions::default()),
        };
        let search = Search::new(theory, context).allowing(self.solver.allowance());
        // The first state has no conditions, so it owes nothing.
        let mut outcome = search.whole(start, path.clone()).without_states();
        if outcome.unresolved.is_empty()
            && let Err(stuck) =
                cancel_roots(&mut outcome.counts, context.watch, &mut outcome.assumptions.primes)
        {
            outcome.unresolved.push(Open::new((), Stuck { path, ..stuck }));
        }
        outcome
    }
}

/// The part of a core whose families are searched for, and the generators that it has in the core.
fn listed_part(method: Method, shape: Shape) -> (Shape, Vec<RootId>) {
    match method {
        Method::Core => shape.without_abelian_factor(),
        Method::Coadjoint => {
            let all = shape.generators().iter().collect();
            (shape, all)
        }
    }
}
