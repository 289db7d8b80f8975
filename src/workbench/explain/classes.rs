//! Derivations of classes, at good primes and at bad ones.

use super::Explanation;
use super::derivation::{Derivation, Mark, Narrator, so_many};
use super::job::{CountOf, Explain, Source, recording_paths, unresolved};
use crate::algebra::{Formula, Variable};
use crate::error::Error;
use crate::groups::{RootId, set_of};
use crate::jobs::{ClassFamily, ClassTheory, Classes, Searches, Sum, threads, with_theory};
use crate::report::Place;
use crate::report::with_conditions;
use crate::search::{Path, Search, Stuck, Support};
use crate::theories::conditions::{Extension, Purpose, Solver};
use crate::theories::orbit::Module;
use crate::theories::parameters::Goal;
use crate::workbench::saved::{SavedPlace, SavedSupport};

impl Explain<'_> {
    pub(super) fn of_classes(
        &self,
        job: &Classes,
        saved: Option<&SavedSupport>,
    ) -> Result<Explanation, Error> {
        job.system.require_group_over(&job.field)?;
        let (module, within) = match saved {
            Some(saved) => saved.load(&job.system).map(|(module, support)| (module, Some(support)))?,
            None => (job.module()?, None),
        };
        let mut explanation = Explanation::new("classes", Some(&job.system), &job.field, saved.is_some());
        if !job.is_whole(&module) {
            let [roots, acting] = [&module.coordinates, &module.columns]
                .map(|set| set_of(set.iter().map(|root| root.number())));
            explanation.part =
                Some(format!("These are the orbits of the roots {acting} on the roots {roots}."));
        }
        let mut job = job.clone();
        job.rules = recording_paths(&job.rules);
        self.choose(&job.rules, &Orbits { job: &job, module, within }, explanation)
    }
}

/// How many families a job leaves unresolved where a saved one lies.
pub fn unresolved_within(job: &Classes, saved: &SavedSupport) -> Result<usize, Error> {
    let (module, support) = saved.load(&job.system)?;
    Ok(unresolved(&Orbits { job, module, within: Some(support) })?.0.len())
}

struct Orbits<'a> {
    job: &'a Classes<'a>,
    module: Module,
    within: Option<Support>,
}

/// The end of a path, and why it is unresolved if it is.
enum Reached {
    Family(Box<ClassFamily>, Path),
    Stuck(Place, Stuck),
}

impl Orbits<'_> {
    /// For one case of the count, or else for the list of families.
    fn solver(&self, case: Option<&Extension>) -> (Solver<'_>, Goal) {
        let (goal, extension) = self.count().search_of(case);
        (self.job.solver(&self.job.rules, &self.module, goal, extension), goal)
    }

    fn marks(&self, support: &Support) -> Vec<(RootId, Mark)> {
        let mark = |root: RootId| match self.module.coordinates.binary_search(&root) {
            Err(_) => Some(Mark::Outside),
            Ok(_) if support.zero.contains(&root) => Some(Mark::Zero),
            Ok(_) if support.nonzero.contains(&root) => Some(Mark::Nonzero),
            Ok(place) => (place < support.settled).then_some(Mark::Arbitrary),
        };
        self.job.system.ids().filter_map(|root| Some((root, mark(root)?))).collect()
    }
}

impl Source for Orbits<'_> {
    type Reached = Reached;

    fn count(&self) -> CountOf<'_> {
        CountOf {
            system: &self.job.system,
            field: &self.job.field,
            bad: self.job.bad(&self.module),
            is_listed: self.job.listing,
        }
    }

    fn unresolved(&self, case: &Extension) -> Result<(Vec<Reached>, Sum), Error> {
        let ((ref solver, goal), pool) = (self.solver(Some(case)), threads::pool(self.job.threads)?);
        let second = solver.thorough(Purpose::Classes).filter(|_| goal == Goal::Count);
        with_theory!(self.job, &self.module, solver, goal, |theory| {
            let second = second.as_ref().map(|solver| theory.with_solver(solver));
            let searches = Searches { first: theory, second: second.as_ref(), context: solver.context() };
            let (search, start) = (searches.search().within(self.within.as_ref()), theory.start()?);
            let mut outcome = pool.install(|| search.run(start, self.job.begin("classes")));
            let (mut reached, mut unresolved) = (Vec::new(), Vec::new());
            for (open, exact) in pool.install(|| searches.retry(&mut outcome)) {
                if open.stuck.is_fatal() {
                    return Err(open.stuck.into());
                }
                unresolved.push(searches.leftover(0, &open, exact));
                reached.push(Reached::Stuck(theory.unresolved(&open).0, open.stuck));
            }
            let sum = Sum::of_outcome(outcome, &self.job.unproved(&self.module), &self.job.rules);
            Ok((reached, Sum { unresolved, ..sum }))
        })
    }

    fn families(&self, visit: &mut dyn FnMut(Reached) -> bool) -> Result<(), Error> {
        let (solver, pool) = (&self.solver(None).0, threads::pool(self.job.threads)?);
        with_theory!(self.job, &self.module, solver, Goal::List, |theory| {
            let search = Search::new(theory, solver.context()).within(self.within.as_ref());
            Ok(search.families((theory.start()?, self.job.begin("classes")), &pool, |resolved| {
                let path = resolved.path.clone();
                visit(Reached::Family(theory.family(resolved).into(), path))
            })?)
        })
    }

    fn support(&self, reached: &Reached) -> Vec<usize> {
        if let Reached::Family(family, _) = reached { family.support().to_vec() } else { Vec::new() }
    }

    fn derive(
        &self,
        reached: Reached,
        case: Option<&Extension>,
        variable: Variable,
    ) -> Result<Derivation, Error> {
        let (Reached::Family(_, path) | Reached::Stuck(_, Stuck { path, .. })) = &reached;
        let (solver, goal) = self.solver(case);
        let (mut narrator, solver) = (Narrator::new(&self.job.rules.program), &solver.recording());
        let support = with_theory!(self.job, &self.module, solver, goal, |theory| {
            theory.support_of(&narrator.replay(theory, solver, theory.start()?, path)?)
        });
        let marks = self.marks(&support);
        Ok(match reached {
            Reached::Family(family, _) => {
                let [centraliser, _, number, family] = family.row(variable);
                let [one, many] =
                    if self.job.is_whole(&self.module) { ["class", "classes"] } else { ["orbit", "orbits"] };
                let result =
                    Some(format!("{} with centraliser order {centraliser}", so_many(&number, one, many)));
                Derivation { result, marks, ..narrator.finish(family) }
            }
            Reached::Stuck(place, stuck) => {
                let family = match place {
                    Place::Family { representative, conditions, .. } => {
                        with_conditions(representative, conditions)
                    }
                    _ => Formula::default(),
                };
                let place = Some(SavedPlace::Support(SavedSupport::new(&self.module, &support)));
                Derivation { marks, place, ..narrator.finish(family).stuck(&stuck.reason) }
            }
        })
    }
}
