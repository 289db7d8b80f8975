//! Derivations of classes, at good primes and at bad ones.

use super::derivation::{Derivation, Mark, Narrator};
use super::saved::{Place, SavedStratum};
use super::{Explain, Explanation, Source, extension, on_threads, recording_paths, so_many};
use crate::algebra::Formula;
use crate::error::Error;
use crate::groups::RootId;
use crate::jobs::{ClassFamily, Classes, threads};
use crate::report::{set_of, with_conditions};
use crate::rules::eval::{Assumptions, Stuck};
use crate::search::Path;
use crate::theories::RuleSet;
use crate::theories::calculus::Stratum;
use crate::theories::conditions::{Extension, Solver};
use crate::theories::group::{self, Conjugation};
use crate::theories::orbit::{self, Module};

struct Setting<'a> {
    job: &'a Classes<'a>,
    rules: RuleSet,
    module: Module,
    stratum: Option<Stratum>,
}

impl Explain<'_> {
    pub(super) fn of_classes(
        &self,
        job: &Classes,
        saved: Option<&SavedStratum>,
    ) -> Result<Explanation, Error> {
        let (module, stratum) = match saved {
            Some(saved) => saved.load(job.system).map(|(module, stratum)| (module, Some(stratum)))?,
            None => (job.module()?, None),
        };
        let setting = Setting { job, rules: recording_paths(job.rules), module, stratum };
        let [roots, acting] = [&setting.module.coordinates, &setting.module.columns]
            .map(|set| set_of(set.iter().map(|root| root.number())));
        let part = (!job.is_whole(&setting.module))
            .then(|| format!("These are the orbits of the roots {acting} on the roots {roots}."));
        let explanation = Explanation {
            part,
            ..Explanation::new("classes", Some(job.system), &job.field, saved.is_some())
        };
        let Some(p) = job.field.among(&job.system.bad()) else {
            return self.choose(&InAlgebra(setting), explanation);
        };
        let action = Conjugation::new(
            job.system,
            p,
            setting.module.coordinates.clone(),
            setting.module.columns.clone(),
        );
        self.choose(&InGroup { setting, action, p }, explanation)
    }
}

impl Setting<'_> {
    fn solver(&self, listing: bool, extension: Extension) -> Solver<'_> {
        self.job.clone().families(listing).solver(&self.rules, extension)
    }

    fn resolved(&self, narrator: Narrator, family: ClassFamily, stratum: &Stratum) -> Derivation {
        let [centraliser, _, number, family] = family.row();
        let result = Some({
            let [one, many] =
                if self.job.is_whole(&self.module) { ["class", "classes"] } else { ["orbit", "orbits"] };
            format!("{} with centraliser order {centraliser}", so_many(&number.to_string(), one, many))
        });
        Derivation { result, marks: self.marks(stratum), ..narrator.finish(family) }
    }

    fn unresolved(
        &self,
        narrator: Narrator,
        family: Formula,
        stuck: &Stuck,
        stratum: &Stratum,
    ) -> Derivation {
        let place = Some(Place::Stratum(SavedStratum::new(&self.module, stratum)));
        Derivation {
            reason: Some(stuck.reason.to_string()),
            marks: self.marks(stratum),
            place,
            ..narrator.finish(family)
        }
    }

    fn marks(&self, stratum: &Stratum) -> Vec<(RootId, Mark)> {
        let mark = |root: RootId| match self.module.coordinates.binary_search(&root) {
            Err(_) => Some(Mark::Outside),
            Ok(_) if stratum.zero.contains(&root) => Some(Mark::Zero),
            Ok(_) if stratum.nonzero.contains(&root) => Some(Mark::Nonzero),
            Ok(place) => (place < stratum.settled).then_some(Mark::Arbitrary),
        };
        self.job.system.roots.ids().filter_map(|root| Some((root, mark(root)?))).collect()
    }
}

fn unless_fatal(fatal: Option<&Stuck>) -> Result<(), Error> {
    fatal.map_or(Ok(()), |stuck| Err(Error::check(&stuck.reason)))
}

struct InAlgebra<'a>(Setting<'a>);

impl InAlgebra<'_> {
    /// A list of families has no cases, and a count has.
    fn solver(&self, listing: bool) -> Solver<'_> {
        self.0.solver(listing, if listing { Extension::unknown() } else { extension(&self.0.job.field) })
    }

    fn search<'s>(&'s self, solver: &'s Solver, listing: bool) -> orbit::Search<'s> {
        orbit::Search::new(&self.0.module, &self.0.rules, solver, listing).within(self.0.stratum.as_ref())
    }
}

impl Source for InAlgebra<'_> {
    type Found = orbit::Found;

    fn rules(&self) -> &RuleSet {
        &self.0.rules
    }

    fn unresolved(&self) -> Result<(Vec<orbit::Found>, Assumptions), Error> {
        let solver = self.solver(false);
        let mut tally = on_threads(self.0.job.threads, || {
            self.search(&solver, false).count(self.0.job.begin("classes"))
        })?;
        tally.assumptions.primes = tally.excluded();
        unless_fatal(tally.fatal()).map(|()| (tally.unresolved, tally.assumptions))
    }

    fn families(&self, visit: &mut dyn FnMut(orbit::Found) -> bool) -> Result<(), Error> {
        let (solver, pool) = (self.solver(true), threads::pool(self.0.job.threads)?);
        self.search(&solver, true).families(&pool, self.0.job.begin("classes"), visit);
        Ok(())
    }

    fn support(&self, found: &orbit::Found) -> Vec<usize> {
        found.representative.coefficients.iter().map(|(root, _)| root.number()).collect()
    }

    fn derive(&self, found: orbit::Found) -> Result<Derivation, Error> {
        let (Setting { module, rules, .. }, listing) = (&self.0, found.stuck.is_none());
        let (mut narrator, solver) = (Narrator::new(rules), self.solver(listing).recording());
        let end = replay(
            &mut narrator,
            &orbit::Stepper::new(module, rules, &solver, listing),
            orbit::State::start(module),
            &found.path,
        )?;
        let stratum = end.stratum(module);
        let Some(stuck) = &found.stuck else {
            return Ok(self.0.resolved(
                narrator,
                ClassFamily::in_algebra(module.columns.len(), found),
                &stratum,
            ));
        };
        let (representative, conditions) = found.representative.written('e');
        Ok(self.0.unresolved(narrator, with_conditions(representative, conditions), stuck, &stratum))
    }
}

/// A path of theory orbit, with the count at its end.
pub fn replay(
    narrator: &mut Narrator,
    stepper: &orbit::Stepper,
    start: orbit::State,
    path: &Path,
) -> Result<orbit::State, Error> {
    let solver = stepper.solver;
    let end = narrator
        .replay(stepper, solver, start, &path.turns(), |state, p| state.modulo(p, solver.watch()).ok()?)?;
    if end.next == stepper.module.dimension() {
        let count = || drop(end.count(solver, &mut Assumptions::default()));
        narrator.add_count(stepper, solver, &end, count);
    }
    Ok(end)
}

struct InGroup<'a> {
    setting: Setting<'a>,
    action: Conjugation<'a>,
    p: i64,
}

impl InGroup<'_> {
    fn solver(&self) -> Solver<'_> {
        self.setting.solver(true, extension(&self.setting.job.field))
    }

    fn run(&self, listing: bool) -> Result<group::Tally, Error> {
        let (Setting { job, rules, stratum, .. }, solver) = (&self.setting, self.solver());
        let search = group::Search::new(&self.action, rules, &solver, listing).within(stratum.as_ref());
        let tally = on_threads(job.threads, || search.run(job.begin("classes")))?;
        unless_fatal(tally.fatal()).map(|()| tally)
    }
}

impl Source for InGroup<'_> {
    type Found = Result<group::Found, Box<(group::Description, Stuck)>>;

    fn rules(&self) -> &RuleSet {
        &self.setting.rules
    }

    fn unresolved(&self) -> Result<(Vec<Self::Found>, Assumptions), Error> {
        let group::Tally { unresolved, assumptions, .. } = self.run(false)?;
        Ok((
            unresolved
                .into_iter()
                .map(|(description, _, stuck)| Err(Box::new((description, stuck))))
                .collect(),
            assumptions,
        ))
    }

    fn families(&self, visit: &mut dyn FnMut(Self::Found) -> bool) -> Result<(), Error> {
        self.run(true)?.families.into_iter().map(Ok).all(visit);
        Ok(())
    }

    fn support(&self, found: &Self::Found) -> Vec<usize> {
        found
            .iter()
            .flat_map(|found| &found.description.coordinates)
            .map(|(root, ..)| root.number())
            .collect()
    }

    fn derive(&self, found: Self::Found) -> Result<Derivation, Error> {
        let (setting, action, solver) = (&self.setting, &self.action, self.solver().recording());
        let (mut narrator, stepper) = (
            Narrator::new(&setting.rules),
            group::Stepper::new(action, &setting.rules, &solver, found.is_ok()),
        );
        let path = found.as_ref().map_or_else(|open| &open.1.path, |found| &found.path);
        let end =
            narrator.replay(&stepper, &solver, group::State::start(action), &path.turns(), |_, _| None)?;
        if end.next == action.coordinates.len() {
            narrator.add_count(&stepper, &solver, &end, || {
                drop(end.parameters.count(&solver, &mut Assumptions::default()))
            });
        }
        let stratum = end.stratum(action);
        Ok(match found {
            Ok(found) => setting.resolved(
                narrator,
                ClassFamily::in_group(action.acting.len(), self.p, found),
                &stratum,
            ),
            Err(open) => {
                let (family, stuck) = *open;
                setting.unresolved(
                    narrator,
                    with_conditions(family.element(), family.remarks()),
                    &stuck,
                    &stratum,
                )
            }
        })
    }
}
