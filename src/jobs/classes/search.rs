//! The stages of a count of classes: the rules, unit by unit, and then the direct counter.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use super::theory::AnyState;
use super::thorough::Searches;
use super::{ClassTheory, Classes, with_theory};
use crate::error::Error;
use crate::finite::counter::{Conjugacy, Histogram, Summands};
use crate::jobs::storage::{Countable, Coverage, DirectPass, Filled, Pass};
use crate::jobs::sum::{Leftover, Sum};
use crate::jobs::task::Task;
use crate::jobs::{Afforded, DirectCounter, threads};
use crate::report::Cores;
use crate::search::{Open, Outcome, Share, Stuck};
use crate::theories::conditions::{Extension, Purpose};
use crate::theories::orbit::{self, Module};
use crate::theories::parameters::Goal;

/// The degree of the field of a run, and the number of a unit.
type Key = (u64, u64);

struct ClassSearch<'a> {
    job: &'a Classes<'a>,
    module: &'a Module,
    /// The states that this process has left open, if they are to be counted. A record has only their descriptions.
    open: Option<Mutex<BTreeMap<Key, Vec<AnyState>>>>,
}

impl ClassSearch<'_> {
    fn keep(&self, key: Key, state: AnyState) {
        if let Some(open) = &self.open {
            open.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default().push(state);
        }
    }

    fn take(&self, key: Key) -> Option<Vec<AnyState>> {
        self.open.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner).remove(&key)
    }

    /// Adds up the work units of one pass.
    fn count<T: ClassTheory>(&self, searches: Searches<T>, pass: Pass) -> Result<(), Error> {
        let (theory, search) = (searches.first, searches.search());
        let degree = pass.extension.degree().unwrap_or(1);
        let add =
            |(all, leftovers): &mut (Outcome<_, _>, Vec<Leftover>), number, mut outcome: Outcome<_, _>| {
                for (open, exact) in searches.retry(&mut outcome) {
                    leftovers.push(searches.leftover(number, &open, exact));
                    self.keep((degree, number), theory.any_state(open.state));
                }
                all.merge(outcome);
            };
        let small = self.job.unproved(self.module);
        let sum = |(all, unresolved)| Sum { unresolved, ..Sum::of_outcome(all, &small, pass.rules) };
        let work = pass.work;
        let threads = threads::for_size(self.job.threads, self.job.system.root_count());
        let units = (0..).zip(search.units(theory.start()?, self.job.begin("classes")));
        if !work.is_saved() {
            let whole = |tally: &mut _, number, unit| {
                add(tally, number, search.solve(unit));
                Ok(())
            };
            return work.run(threads, units, whole, sum);
        }
        let in_parts = |total: &mut Sum, number, unit| {
            let parts = |start| search.solve_in_parts(unit, start);
            work.in_parts(number, parts, |tally, part| add(tally, number, part), sum)
                .map(|rest| total.add(rest))
        };
        work.run(threads, units, in_parts, |total| total)
    }

    fn count_below(
        &self,
        states: &[AnyState],
        pass: DirectPass,
        coverage: Coverage,
    ) -> Result<Afforded<()>, Error> {
        let job = self.job;
        let module = self.module;
        pass.direct.with_lanes(|lanes| {
            let field = lanes.field();
            let action = OnceLock::new();
            let at = |number: usize| match &states[number] {
                AnyState::InAlgebra(state) => state.orbits(module, lanes),
                AnyState::InGroup(state) => {
                    let new =
                        || Conjugacy::new(&job.system, &module.coordinates, &module.columns, field.clone());
                    state.classes(&module.coordinates, action.get_or_init(new), lanes)
                }
            };
            pass.count(Summands { field, length: states.len(), at: &at }, coverage)
        })
    }

    /// The states of some leftovers, in their order. A unit that an earlier process has searched is searched again.
    /// `None` if that leaves other families open, as it can after an upgrade.
    fn states<T: ClassTheory>(
        &self,
        searches: Searches<T>,
        degree: u64,
        open: &[Leftover],
    ) -> Result<Option<Vec<AnyState>>, Error> {
        let mut states = BTreeMap::new();
        let mut missing = BTreeMap::new();
        for own in open.chunk_by(|x, y| x.unit == y.unit) {
            match self.take((degree, own[0].unit)).filter(|kept| kept.len() == own.len()) {
                Some(kept) => states.extend([(own[0].unit, Some(kept))]),
                None => missing.extend([(own[0].unit, own)]),
            }
        }
        let (theory, search) = (searches.first, searches.search());
        let units = (0..).zip(search.units(theory.start()?, Share::default()));
        let wanted = units
            .filter_map(|(number, unit)| Some((number, unit, *missing.get(&number)?)))
            .take(missing.len());
        let again = wanted.par_bridge().map(|(number, unit, own)| {
            let if_same = |found: &[Open<T::State>]| {
                let places = found.iter().map(|open| theory.unresolved(open).0.to_string());
                let is_same = places.eq(own.iter().map(|open| open.what.to_string()));
                is_same.then(|| found.iter().map(|open| theory.any_state(open.state.clone())).collect())
            };
            // The run that left them open may or may not have made a thorough search.
            let mut outcome = search.solve(unit);
            let found = if_same(&outcome.unresolved).or_else(|| {
                if_same(&Vec::from_iter(searches.retry(&mut outcome).into_iter().map(|own| own.0)))
            });
            (number, found)
        });
        states.par_extend(again);
        searches.context.monitor.unless_cancelled()?;
        let all: Option<Vec<Vec<AnyState>>> = states.into_values().collect();
        Ok(all.map(|all| all.into_iter().flatten().collect::<Vec<_>>()).filter(|all| all.len() == open.len()))
    }
}

impl Countable for ClassSearch<'_> {
    fn search(&self, pass: Pass) -> Result<(), Error> {
        let goal = Goal::counting(self.job.listing);
        let solver = &self.job.solver(pass.rules, self.module, goal, pass.extension.clone());
        let is_thorough = goal == Goal::Count && !self.job.at_q.replaces_thorough_search(&self.job.field);
        let second = solver.thorough(Purpose::Classes).filter(|_| is_thorough);
        with_theory!(self.job, self.module, solver, goal, |theory| {
            let second = second.as_ref().map(|solver| theory.with_solver(solver));
            self.count(Searches { first: theory, second: second.as_ref(), context: solver.context() }, pass)
        })
    }

    fn count_open(&self, degree: u64, open: &[Leftover], pass: DirectPass) -> Result<Afforded<()>, Error> {
        let job = self.job;
        let module = self.module;
        let pool = pass.direct.pool()?;
        let solver = &job.solver(pass.rules, module, Goal::Count, Extension::of_degree(degree));
        let second = solver.thorough(Purpose::Classes);
        let states = with_theory!(job, module, solver, Goal::Count, |theory| {
            let second = second.as_ref().map(|solver| theory.with_solver(solver));
            let searches = Searches { first: theory, second: second.as_ref(), context: solver.context() };
            pool.install(|| self.states(searches, degree, open))
        })?;
        let Some(states) = states else {
            pass.rules.monitor.warn("this version does not find the open families of the checkpoint again, so they are not counted");
            return Ok(Ok(()));
        };
        self.count_below(&states, pass, Coverage::Open(open.len() as u64))
    }

    fn count_instead(&self, pass: DirectPass) -> Result<Afforded<()>, Error> {
        if !pass.is_wanted() {
            return Ok(Ok(()));
        }
        let solver = &self.job.solver(pass.rules, self.module, Goal::Count, Extension::unknown());
        let start = with_theory!(self.job, self.module, solver, Goal::Count, |theory| theory
            .any_state(theory.start()?));
        self.count_below(&[start], pass, Coverage::Whole(1, Cores::default()))
    }
}

impl Classes<'_> {
    pub(super) fn fill(&self, task: Task, module: &Module) -> Result<Filled, Error> {
        let direct = self.at_q.counter(&self.field, self.threads, &self.rules.monitor)?;
        let search = ClassSearch { job: self, module, open: direct.is_some().then(Mutex::default) };
        self.split.run(task, (&self.system, &self.rules), direct, &search)
    }

    /// All the classes at a power of a good prime by the direct counter, for comparison with the rules.
    pub(crate) fn recount(&self, direct: DirectCounter) -> Result<Afforded<Histogram>, Error> {
        let module = self.module()?;
        let start = orbit::State::start(&module).map_err(Stuck::from)?;
        direct.with_lanes(|lanes| direct.count(lanes, 1, &|_| start.orbits(&module, lanes)))
    }
}
