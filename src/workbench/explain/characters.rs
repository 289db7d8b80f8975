//! Derivations of characters: from an antichain to a core, and on through theory core or theory orbit.

use rayon::prelude::*;

use super::derivation::{Derivation, Mark, Narrator};
use super::saved::{Place, SavedCore};
use super::{Explain, Explanation, Source, classes, extension, on_threads, recording_paths, so_many};
use crate::algebra::Ring;
use crate::algebra::formula;
use crate::error::Error;
use crate::groups::{RootId, RootSet};
use crate::jobs::{self, CharacterFamily, Characters, Lister, sets};
use crate::report::set_of;
use crate::rules::eval::{Assumptions, Quattern, Stuck, Tables};
use crate::rules::{Method, RuleSet};
use crate::search::{Path, Turn};
use crate::theories::calculus::Calculus;
use crate::theories::conditions::{Extension, Solver};
use crate::theories::core::{
    Brackets, Core, Family, Members, Presentation, Relations, Resolver, Shape, coadjoint,
};
use crate::theories::orbit;
use crate::theories::quattern::{Reducer, Visitor};

impl Explain<'_> {
    pub(super) fn of_characters(
        &self,
        job: &Characters,
        saved: Option<&SavedCore>,
    ) -> Result<Explanation, Error> {
        if job.system.root_count() <= 128 {
            self.with_words::<2>(job, saved)
        } else {
            self.with_words::<64>(job, saved)
        }
    }

    fn with_words<const W: usize>(
        &self,
        job: &Characters,
        saved: Option<&SavedCore>,
    ) -> Result<Explanation, Error> {
        let tables = job.tables::<W>();
        let (saved, selected) =
            (saved.map(|saved| saved.load(job.system, &tables)).transpose()?, job.selected(&tables)?);
        let explanation = Explanation::new("characters", Some(job.system), &job.field, saved.is_some());
        self.choose(
            &Cores { job, rules: recording_paths(job.rules), tables: &tables, selected, saved },
            explanation,
        )
    }
}

/// An antichain, and the state from which its search starts.
type Start<const W: usize> = (RootSet<W>, Quattern<W>);

struct Cores<'a, const W: usize> {
    job: &'a Characters<'a>,
    rules: RuleSet,
    tables: &'a Tables<'a, W>,
    selected: Option<RootSet<W>>,
    saved: Option<Start<W>>,
}

/// A core, or a direct factor of one, as it is handed over.
struct Handed {
    method: Method,
    shape: Shape,
    roots: Vec<RootId>,
}

struct Found<const W: usize> {
    start: Start<W>,
    core: Quattern<W>,
    handed: Option<Handed>,
    outcome: Result<Family, Stuck>,
}

impl<const W: usize> Cores<'_, W> {
    fn solver(&self, listing: bool) -> Solver<'_> {
        let (field, bad) = (&self.job.field, self.job.system.bad());
        let has_cases = !listing || field.among(&bad).is_some();
        let job = self.job.clone().families(listing);
        job.solver(&self.rules, if has_cases { extension(field) } else { Extension::unknown() })
    }

    fn starts(&self) -> impl Iterator<Item = Start<W>> + Send + Clone {
        let fresh = self.saved.is_none().then(|| jobs::antichains(self.tables, self.selected));
        self.saved.into_iter().chain(
            fresh.into_iter().flatten().map(|antichain| (antichain, Quattern::of(self.tables, antichain))),
        )
    }

    /// Adds the steps from a state down to a core.
    fn descend(&self, narrator: &mut Narrator, mut state: Quattern<W>, found: &Found<W>) {
        let (reducer, core) = (Reducer::new(self.tables, &self.rules), &found.core);
        let method = |id| self.rules.rule(id).and_then(|rule| rule.method());
        loop {
            // A rule that hands over a state fires only if it is the one that ends the derivation.
            let wanted = found.handed.as_ref().filter(|_| state == *core).map(|handed| handed.method);
            let admits = |id| method(id).is_none() || method(id) == wanted;
            let Some(application) = reducer.apply(&(state, false), &admits).into_iter().flatten().next()
            else {
                return;
            };
            let leads_there = |next: &Quattern<W>| {
                [
                    (core.s, next.s),
                    (next.z, core.z),
                    (next.arms, core.arms),
                    (next.legs, core.legs),
                    (next.kernel, core.kernel),
                ]
                .iter()
                .all(|&(part, whole)| (part - whole).is_empty())
            };
            let child = application.children.iter().flatten().find(|(_, (next, _))| leads_there(next));
            narrator.add(&reducer, &(state, false), &application, child.map(|(branch, _)| *branch));
            match child {
                Some((_, (next, false))) => state = *next,
                _ => return,
            }
        }
    }

    /// The steps within a core, and its sets I and J.
    fn resolve(
        &self,
        narrator: &mut Narrator,
        handed: &Handed,
        path: &Path,
        listing: bool,
    ) -> Result<[Vec<RootId>; 2], Error> {
        let solver = self.solver(listing).recording();
        if handed.method == Method::Coadjoint {
            let module = coadjoint(&handed.shape, &handed.roots);
            let (stepper, mut start) =
                (orbit::Stepper::new(&module, &self.rules, &solver, listing), orbit::State::start(&module));
            if start.pass_nonzero(&module).is_ok() {
                classes::replay(narrator, &stepper, start, path)?;
            }
            return Ok(Default::default());
        }
        match &path.turns()[..] {
            [Turn::Modulo(p), turns @ ..] => self.by_radicals::<Presentation>(
                narrator,
                &solver,
                handed,
                (Ring::modulo(*p), listing),
                turns,
            ),
            turns if listing => {
                self.by_radicals::<Presentation>(narrator, &solver, handed, (Ring::INTEGERS, listing), turns)
            }
            turns => {
                self.by_radicals::<Brackets>(narrator, &solver, handed, (Ring::INTEGERS, listing), turns)
            }
        }
    }

    fn by_radicals<R: Relations>(
        &self,
        narrator: &mut Narrator,
        solver: &Solver,
        handed: &Handed,
        (ring, listing): (Ring, bool),
        turns: &[Turn],
    ) -> Result<[Vec<RootId>; 2], Error> {
        let core = Core::<R>::new(&self.rules, solver, listing, &handed.roots);
        let Ok(start) = core.start(&handed.shape, ring) else { return Ok(Default::default()) };
        let end = narrator.replay(&core, solver, start, turns, |_, _| None)?;
        if end.size() == 0 {
            narrator.add_count(&core, solver, &end, || {
                drop(end.parameters.count(solver, &mut Assumptions::default()))
            });
        }
        Ok(core.arms_and_legs(&end))
    }
}

impl<const W: usize> Source for Cores<'_, W> {
    type Found = Found<W>;

    fn rules(&self) -> &RuleSet {
        &self.rules
    }

    fn unresolved(&self) -> Result<(Vec<Found<W>>, Assumptions), Error> {
        let solver = self.solver(false);
        let (reducer, resolver) =
            (Reducer::new(self.tables, &self.rules), Resolver::new(&self.rules, &solver, false));
        let shares = self.job.shares("characters", self.starts());
        let search = |(number, start): (usize, Start<W>)| {
            let (_share, setting) = (shares(), jobs::Setting { tables: self.tables, resolver: &resolver });
            let mut residue = Residue {
                setting,
                start,
                failed: None,
                found: Vec::new(),
                assumptions: Assumptions::default(),
            };
            let mut own = Assumptions::default();
            reducer.reduce(start.1, &mut own, &mut residue);
            own.extend(&residue.assumptions);
            (residue.found.into_iter().map(|found| (number, found)).collect::<Vec<_>>(), own)
        };
        let merge = |(mut found, mut assumptions): (Vec<_>, Assumptions), (more, further)| {
            found.extend(more);
            assumptions.extend(&further);
            (found, assumptions)
        };
        let work = self.starts().enumerate().par_bridge().map(search);
        let (mut found, assumptions) = on_threads(self.job.threads, || work.reduce(Default::default, merge))?;
        found.sort_by_key(|(number, _)| *number);
        let found: Vec<Found<W>> = found.into_iter().map(|(_, found)| found).collect();
        match found.iter().filter_map(|found| found.outcome.as_ref().err()).find(|stuck| stuck.is_fatal) {
            Some(stuck) => Err(Error::check(&stuck.reason)),
            None => Ok((found, assumptions)),
        }
    }

    fn families(&self, visit: &mut dyn FnMut(Found<W>) -> bool) -> Result<(), Error> {
        let (solver, pool) = (self.solver(true), jobs::threads::pool(1)?);
        let (reducer, resolver) =
            (Reducer::new(self.tables, &self.rules), Resolver::new(&self.rules, &solver, true));
        for start in self.starts() {
            let mut lister = Lister {
                setting: jobs::Setting { tables: self.tables, resolver: &resolver },
                families: Vec::new(),
            };
            pool.install(|| reducer.reduce(start.1, &mut Assumptions::default(), &mut lister));
            let found = |(core, family): (Quattern<W>, Family)| {
                let method =
                    if let Members::Orbits(_) = family.members { Method::Coadjoint } else { Method::Core };
                let shape = Shape::of(self.tables, core.s, core.z).ok().filter(|_| family.path.is_recorded());
                let handed = shape.map(|shape| Handed { method, shape, roots: core.s.iter().collect() });
                Found { start, core, handed, outcome: Ok(family) }
            };
            if !lister.families.into_iter().map(found).all(&mut *visit) {
                break;
            }
        }
        Ok(())
    }

    fn support(&self, found: &Found<W>) -> Vec<usize> {
        found.core.z.numbers()
    }

    fn derive(&self, found: Found<W>) -> Result<Derivation, Error> {
        let (mut narrator, (antichain, start), core) = (Narrator::new(&self.rules), found.start, found.core);
        self.descend(&mut narrator, start, &found);
        let path = found.outcome.as_ref().map_or_else(|stuck| &stuck.path, |family| &family.path);
        let within = found.handed.as_ref().filter(|_| path.is_recorded());
        let [i, j] = within
            .map(|handed| self.resolve(&mut narrator, handed, path, found.outcome.is_ok()))
            .transpose()?
            .unwrap_or_default();
        let own = [
            (core.z, Mark::Centre),
            (core.arms, Mark::Arm),
            (core.legs, Mark::Leg),
            (core.kernel - core.legs, Mark::Kernel),
        ];
        let inner =
            [(i, Mark::CoreArm), (j, Mark::CoreLeg)].map(|(roots, mark)| (roots.into_iter().collect(), mark));
        let marks = own
            .into_iter()
            .chain(inner)
            .flat_map(|(set, mark)| set.iter().map(move |root| (root, mark)))
            .collect();
        let derivation = match found.outcome {
            Ok(family) => {
                let by_orbits = within.filter(|handed| handed.method == Method::Coadjoint);
                let proviso = by_orbits.map(|handed| format!(", where p > {}", handed.shape.class()));
                let family = CharacterFamily::new(sets(antichain, &core), family);
                let (number, degree) = (family.count().factored().to_string(), family.degree());
                let result = Some(format!(
                    "{} of degree {degree}{}",
                    so_many(&number, "character", "characters"),
                    proviso.unwrap_or_default()
                ));
                Derivation { result, ..narrator.finish(family.described()) }
            }
            Err(stuck) => {
                let family = formula!("S = {}, Z = {}", set_of(core.s.numbers()), set_of(core.z.numbers()));
                let place = Some(Place::Core(SavedCore::new(antichain, &core)));
                Derivation { reason: Some(stuck.reason.to_string()), place, ..narrator.finish(family) }
            }
        };
        Ok(Derivation { antichain: Some(antichain.numbers()), marks, ..derivation })
    }
}

/// Gathers the unresolved cores of one antichain, each with the first factor that got stuck.
struct Residue<'a, const W: usize> {
    setting: jobs::Setting<'a, W>,
    start: Start<W>,
    failed: Option<(Quattern<W>, Handed)>,
    found: Vec<Found<W>>,
    assumptions: Assumptions,
}

impl<const W: usize> Visitor<W> for Residue<'_, W> {
    fn abelian(&mut self, _: &Quattern<W>) {}

    fn hand_over(&mut self, core: &Quattern<W>, method: Method) -> Result<(), Stuck> {
        let (resolver, roots) = (self.setting.resolver, core.s.iter().collect::<Vec<_>>());
        let mut assumptions = Assumptions::default();
        for (shape, order) in resolver.factors(Shape::of(self.setting.tables, core.s, core.z)?) {
            match resolver.count(method, shape.clone()).as_ref() {
                Ok(tally) => assumptions.extend(&tally.assumptions),
                Err(stuck) => {
                    let roots = order.iter().map(|x| roots[x.index()]).collect();
                    let earlier = self.failed.take().filter(|(earlier, _)| earlier == core);
                    self.failed = earlier.or(Some((*core, Handed { method, shape, roots })));
                    return Err(stuck.clone());
                }
            }
        }
        self.assumptions.extend(&assumptions);
        Ok(())
    }

    fn unresolved(&mut self, core: &Quattern<W>, stuck: Stuck) {
        let handed = self.failed.take().filter(|(failed, _)| failed == core).map(|(_, handed)| handed);
        self.found.push(Found { start: self.start, core: *core, handed, outcome: Err(stuck) });
    }
}
