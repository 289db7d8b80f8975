//! Derivations of characters: from an antichain to a core, and on through theory core or theory orbit.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::Explanation;
use super::core::{CoreAccount, Forms, relations};
use super::derivation::{Derivation, Mark, Narrator, so_many};
use super::job::{CountOf, Explain, Source, recording_paths};
use crate::algebra::{Variable, formula};
use crate::error::Error;
use crate::groups::{RootId, set_of};
use crate::jobs::{
    self, Census, CharacterFamily, Characters, Counter, Lister, Memory, Piece, States, Sum, sets, threads,
};
use crate::report::CoreSets;
use crate::search::{Assumptions, Path, Stuck, applications};
use crate::theories::RuleSet;
use crate::theories::conditions::{Extension, Solver};
use crate::theories::core::{Family, Members, Resolver, Shape, coadjoint};
use crate::theories::orbit::{self, OrbitTheory};
use crate::theories::parameters::Goal;
use crate::theories::quattern::{Block, Method, Quattern, Start, Starts, Tables, Visitor, is_of_antichain};
use crate::workbench::saved::{SavedCore, SavedPlace};

impl Explain<'_> {
    pub(super) fn of_characters(
        &self,
        job: &Characters,
        saved: Option<&SavedCore>,
    ) -> Result<Explanation, Error> {
        let explanation = Explanation::new("characters", Some(&job.system), &job.field, saved.is_some());
        if job.max_degree.is_some() {
            return Err(Error::input(
                "`explain` numbers the families of all degrees, and takes no greatest one",
            ));
        }
        let rules = &recording_paths(&job.rules);
        // Nothing here is hot, so two widths serve for all, and compile sooner than four.
        if job.system.roots.len() <= 128 {
            self.choose(rules, &Cores::<2>::new(job, rules, &job.tables(), saved)?, explanation)
        } else {
            self.choose(rules, &Cores::<64>::new(job, rules, &job.tables(), saved)?, explanation)
        }
    }
}

struct Cores<'a, const W: usize> {
    job: &'a Characters<'a>,
    rules: &'a RuleSet,
    tables: &'a Tables<'a, W>,
    starts: Starts<'a, W>,
}

/// A core, or a direct factor of one, as it is handed over.
struct Handed {
    method: Method,
    shape: Shape,
    roots: Vec<RootId>,
}

struct ReachedCore<const W: usize> {
    start: Start<W>,
    core: Quattern<W>,
    handed: Option<Handed>,
    outcome: Result<Family, Stuck>,
}

impl<'a, const W: usize> Cores<'a, W> {
    fn new(
        job: &'a Characters,
        rules: &'a RuleSet,
        tables: &'a Tables<W>,
        saved: Option<&SavedCore>,
    ) -> Result<Self, Error> {
        let saved = saved.map(|saved| saved.load(&job.system, tables)).transpose()?;
        let own = job.starts(tables)?;
        Ok(Cores { job, rules, tables, starts: saved.map_or(own, |saved| Starts::only(tables, saved)) })
    }

    /// For one case of the count, or else for the list of families.
    fn solver(&self, case: Option<&Extension>) -> (Solver<'_>, Goal) {
        let (goal, extension) = self.count().search_of(case);
        (self.job.solver(self.rules, goal, extension), goal)
    }

    fn starts(&self) -> impl Iterator<Item = Start<W>> + Send + Clone {
        self.starts.clone().take_while(|_| !self.rules.monitor.is_cancelled())
    }

    /// Adds the steps from a state down to a core.
    fn descend(&self, narrator: &mut Narrator, found: &ReachedCore<W>, goal: Goal) {
        let reducer = self.rules.reducer(self.tables).listing(goal.is_listing());
        let (mut state, core) = (found.start.1, &found.core);

        loop {
            // A rule that hands over a state fires only if it is the one that ends the derivation.
            let wanted = found.handed.as_ref().filter(|_| state == *core).map(|handed| handed.method);
            let admits = |id| reducer.method(id).is_none() || reducer.method(id) == wanted;
            let next = applications((&reducer, &self.rules.program), &(state, false), &admits, || ());
            let Some(application) = next.into_iter().flatten().next() else {
                return;
            };
            let leads_there = |next: &Quattern<W>| {
                [
                    (core.s, next.s),
                    (next.z, core.z),
                    (next.arms, core.arms),
                    (next.legs, core.legs),
                    (next.kernel, core.kernel),
                    (next.conjugated, core.conjugated),
                ]
                .iter()
                .all(|&(part, whole)| (part - whole).is_empty())
            };
            let child = application
                .successors
                .iter()
                .find(|next| application.stuck.is_none() && leads_there(&next.state.0));
            narrator.add(&reducer, &(state, false), &application, child.map(|child| child.branch));
            match child.map(|child| child.state) {
                Some((next, false)) => state = next,
                _ => return,
            }
        }
    }

    /// The relations and the first forms of the core that has been reached, unless it is abelian.
    fn account(&self, found: &ReachedCore<W>, after_steps: usize) -> Option<CoreAccount> {
        let (whole, all) =
            (Shape::of(self.tables, found.core.s, found.core.z).ok()?, Vec::from_iter(found.core.s.iter()));
        let (shape, roots) =
            found.handed.as_ref().map_or((&whole, &all), |handed| (&handed.shape, &handed.roots));
        let solver = self.solver(None).0;
        let resolver = Resolver::new(&solver, Goal::Count);
        let theory = resolver.theory(shape, roots);
        (!shape.sums.is_empty()).then(|| CoreAccount {
            after_steps,
            is_factor: (shape, roots) != (&whole, &all),
            modulus: shape.modulus,
            relations: relations(shape, roots),
            forms: theory.start(theory.ring()).and_then(|start| Forms::of(&theory, &start)).ok(),
            forms_at_end: None,
        })
    }

    /// The steps within a core, its sets I and J, and the forms that are left if it is stuck.
    fn resolve(
        &self,
        narrator: &mut Narrator,
        handed: &Handed,
        path: &Path,
        case: Option<&Extension>,
    ) -> Result<([Vec<RootId>; 2], Option<Forms>), Error> {
        let (solver, goal) = self.solver(case);
        let solver = solver.recording();
        if handed.method == Method::Coadjoint {
            let module = coadjoint(&handed.shape, &handed.roots);
            let start = orbit::State::start(&module).map_err(Stuck::from)?;
            narrator.replay(&OrbitTheory::new(&module, &solver, goal), &solver, start, path)?;
            return Ok(Default::default());
        }
        let resolver = Resolver::new(&solver, goal);
        let theory = resolver.theory(&handed.shape, &handed.roots);
        let start = theory.start(theory.ring()).map_err(Stuck::from)?;
        let end = narrator.replay(&theory, &solver, start, path)?;
        let is_stuck_within = end.size() > 0 && !path.turns().is_empty();
        Ok((theory.arms_and_legs(&end), is_stuck_within.then(|| Forms::of(&theory, &end).ok()).flatten()))
    }
}

impl<const W: usize> Source for Cores<'_, W> {
    type Reached = ReachedCore<W>;

    fn count(&self) -> CountOf<'_> {
        CountOf {
            system: &self.job.system,
            field: &self.job.field,
            bad: self.job.system.bad(),
            is_listed: self.job.listing,
        }
    }

    fn unresolved(&self, case: &Extension) -> Result<(Vec<ReachedCore<W>>, Sum), Error> {
        let (solver, goal) = self.solver(Some(case));
        let (reducer, resolver) =
            (self.rules.reducer(self.tables).listing(goal.is_listing()), Resolver::new(&solver, goal));
        // The report's walk is followed, so that the cores have its numbers.
        let (states, mut in_cutting) =
            (States::resume(None, case, &self.rules.monitor), Assumptions::default());
        let memory =
            self.job.remembers(self.tables, &self.starts).then(|| Memory::new(&reducer, &resolver, &states));
        let blocks = memory.as_ref().map(|_| self.starts.clone().blocks(&reducer, &mut in_cutting));
        let singles = blocks.is_none().then(|| self.starts.clone().cut(&reducer, &mut in_cutting));
        let singles = singles
            .into_iter()
            .flatten()
            .take_while(|_| !self.rules.monitor.is_cancelled())
            .map(Block::Single);
        let units = blocks.iter().flatten().copied().chain(singles);
        let shares = self.job.shares("characters", units.clone());
        let search = |(number, block): (usize, Block<W>)| {
            let setting = jobs::Setting { tables: self.tables, resolver: &resolver };
            let (_share, mut census) = (shares(), Census::default());
            let (mut found, mut assumptions) = (Vec::new(), in_cutting.clone());
            let mut visit = |piece| match piece {
                Piece::Counted(known) => census.add(known),
                Piece::Left(own) => {
                    // A derivation begins above the cuts.
                    let start = if is_of_antichain(&own) { own } else { self.starts().next().unwrap_or(own) };
                    let mut counter = Counter::new(setting, &mut census, number as u64, own.0);
                    counter.memory = memory.as_ref();
                    let mut residue = Residue { counter, start, failed: None, found: Vec::new() };
                    reducer.reduce(own.1, &mut assumptions, &mut residue);
                    found.extend(residue.found.into_iter().map(|found| (number, found)));
                }
            };
            match (&memory, block) {
                (None, Block::Single(start)) => visit(Piece::Left(start)),
                _ => memory.iter().for_each(|memory| memory.divide(block, &mut visit)),
            }
            census.assumptions.extend(&assumptions);
            let sum = setting.thoroughly(&reducer, self.rules, census.sum(self.rules), None)?;
            let open: BTreeSet<&CoreSets> =
                sum.unresolved.iter().filter_map(|open| open.what.core()).collect();
            found.retain(|(_, found)| open.contains(&sets(found.start.0, &found.core)));
            Ok::<_, Error>((found, sum))
        };
        let merge = |(mut found, sum): (Vec<_>, Sum), (more, further)| {
            found.extend(more);
            Ok((found, sum.plus(further)))
        };
        let work = units.enumerate().par_bridge().map(search);
        let (mut found, mut sum) =
            threads::pool(self.job.threads)?.install(|| work.try_reduce(Default::default, merge))?;
        found.sort_by_key(|(number, _)| *number);
        sum.sort();
        let found: Vec<ReachedCore<W>> = found.into_iter().map(|(_, found)| found).collect();
        self.rules.monitor.unless_cancelled()?;
        match sum.unresolved.iter().find(|open| open.is_fatal) {
            Some(fatal) => Err(Error::check(fatal.what.reason())),
            None => Ok((found, sum)),
        }
    }

    fn families(&self, visit: &mut dyn FnMut(ReachedCore<W>) -> bool) -> Result<(), Error> {
        let (solver, pool) = (self.solver(None).0, threads::pool(1)?);
        let (reducer, resolver) =
            (self.rules.reducer(self.tables).listing(true), Resolver::new(&solver, Goal::List));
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
                ReachedCore { start, core, handed, outcome: Ok(family) }
            };
            if !lister.families.into_iter().map(found).all(&mut *visit) {
                break;
            }
        }
        Ok(())
    }

    fn support(&self, found: &ReachedCore<W>) -> Vec<usize> {
        found.core.z.numbers()
    }

    fn derive(
        &self,
        found: ReachedCore<W>,
        case: Option<&Extension>,
        variable: Variable,
    ) -> Result<Derivation, Error> {
        let (mut narrator, (antichain, _), core) =
            (Narrator::new(&self.rules.program), found.start, found.core);
        self.descend(&mut narrator, &found, self.count().search_of(case).0);
        let path = found.outcome.as_ref().map_or_else(|stuck| &stuck.path, |family| &family.path);
        let within = found.handed.as_ref().filter(|_| path.is_recorded());
        let account = self.account(&found, narrator.steps());
        let ([i, j], forms_at_end) = within
            .map(|handed| self.resolve(&mut narrator, handed, path, case))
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
                let (number, degree) = (family.count().factored(variable), family.degree());
                let result = Some(format!(
                    "{} of degree {degree}{}",
                    so_many(&number, "character", "characters"),
                    proviso.unwrap_or_default()
                ));
                Derivation { result, ..narrator.finish(family.described()) }
            }
            Err(stuck) => {
                let family = formula!("S = {}, Z = {}", set_of(core.s.numbers()), set_of(core.z.numbers()));
                let place = Some(SavedPlace::Core(SavedCore::new(antichain, &core)));
                Derivation { place, ..narrator.finish(family).stuck(&stuck.reason) }
            }
        };
        let antichain = is_of_antichain(&(antichain, core)).then(|| antichain.numbers());
        let core = account.map(|account| CoreAccount { forms_at_end, ..account });
        Ok(Derivation { antichain, marks, core, ..derivation })
    }
}

/// Counts the cores of one antichain, and gathers the unresolved ones, each with the first factor that got stuck.
struct Residue<'a, const W: usize> {
    counter: Counter<'a, W>,
    start: Start<W>,
    failed: Option<(Quattern<W>, Handed)>,
    found: Vec<ReachedCore<W>>,
}

impl<const W: usize> Residue<'_, W> {
    fn stuck_factor(&self, core: &Quattern<W>, method: Method) -> Option<Handed> {
        let (jobs::Setting { resolver, tables, .. }, roots) =
            (self.counter.setting, Vec::from_iter(core.s.iter()));
        let mut factors = resolver.factors(method, Shape::of(tables, core.s, core.z).ok()?).into_iter();
        let (shape, order) = factors.find(|(shape, _)| resolver.count(method, shape.clone()).is_err())?;
        Some(Handed { method, shape, roots: order.iter().map(|x| roots[x.index()]).collect() })
    }
}

impl<const W: usize> Visitor<W> for Residue<'_, W> {
    fn abelian(&mut self, _: &Quattern<W>) {}

    fn takes(&mut self, state: &Quattern<W>) -> bool {
        self.counter.takes(state)
    }

    fn hand_over(&mut self, core: &Quattern<W>, method: Method) -> Result<(), Stuck> {
        self.counter.hand_over(core, method).inspect_err(|_| {
            let earlier = self.failed.take().filter(|(earlier, _)| earlier == core);
            self.failed = earlier.or_else(|| Some((*core, self.stuck_factor(core, method)?)));
        })
    }

    fn unresolved(&mut self, core: &Quattern<W>, stuck: Stuck) {
        let handed = self.failed.take().filter(|(failed, _)| failed == core).map(|(_, handed)| handed);
        self.counter.unresolved(core, stuck.clone());
        self.found.push(ReachedCore { start: self.start, core: *core, handed, outcome: Err(stuck) });
    }
}
