//! The job that counts and lists irreducible characters.

use std::io::Write;
use std::marker::PhantomData;
use std::path::Path;

use super::{CharacterFamily, sets, state};
use crate::algebra::{Field, Variable};
use crate::error::Error;
use crate::finite::counter::Histogram;
use crate::groups::{RootSet, RootSystem};
use crate::jobs::cases::{self, Deliver};
use crate::jobs::storage::{Filled, Split, by_factors};
use crate::jobs::task::Task;
use crate::jobs::{Afforded, DirectCounter, DirectOptions, checks, memory, size};
use crate::report::{self, CoreSets, Format, Report, Subject};
use crate::search::{Progress, Share};
use crate::theories::RuleSet;
use crate::theories::conditions::{Extension, Solver};
use crate::theories::core::{Resolver, Tallies};
use crate::theories::parameters::Goal;
use crate::theories::quattern::{Quattern, Start, Starts, Tables};

/// The work that one question about conditions may take in a count at good primes.
const WORK: usize = 10_000;
/// For the progress of a run, its antichains are counted if they are fewer than this, and otherwise estimated.
const MAX_COUNTED: usize = 1 << 15;

/// Evaluates an expression in which `W` is the first of some numbers of words that holds the roots of a system.
/// Each is compiled apart, so only a count has them all.
macro_rules! with_words {
    ($system:expr, [$($words:literal),*], $body:expr) => {
        match $system.roots.len().div_ceil(64) {
            $(..=$words => {
                const W: usize = $words;
                $body
            })*
            _ => {
                const W: usize = 64;
                $body
            }
        }
    };
}
pub(super) use with_words;

/// The irreducible characters of U(q).
///
/// ```
/// use quattern::{Characters, RootSystem, RuleSet};
///
/// let (system, rules) = (RootSystem::new("F4")?, RuleSet::standard());
/// let report = Characters::new(&system, &rules).antichain(&[12]).run()?;
/// let parts = report.parts().iter().map(|part| (part.q_exponent(), part.count().to_string()));
/// assert_eq!(parts.collect::<Vec<_>>(), [(3, "v³ + 2v² + v".into()), (4, "v²".into())]);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Characters<'a> {
    pub(crate) system: RootSystem,
    pub(crate) rules: RuleSet,
    pub(crate) field: Field,
    pub(super) antichain: Option<Vec<usize>>,
    /// A state below that antichain, to which the job is restricted.
    core: Option<CoreSets>,
    pub(crate) listing: bool,
    cores: bool,
    table: bool,
    pub(crate) max_degree: Option<usize>,
    variable: Variable,
    memory: Option<u64>,
    pub(crate) at_q: DirectOptions,
    split: Split,
    pub(crate) threads: usize,
    /// What the count leaves to the list.
    constructions: Option<Tallies>,
    lifetime: PhantomData<&'a ()>,
}

impl<'a> Characters<'a> {
    /// All the characters, for every good prime.
    pub fn new(system: &RootSystem, rules: &RuleSet) -> Self {
        Characters {
            system: system.clone(),
            rules: rules.clone(),
            field: Field::default(),
            antichain: None,
            core: None,
            listing: false,
            cores: false,
            table: false,
            max_degree: None,
            variable: Variable::V,
            memory: None,
            at_q: DirectOptions::default(),
            split: Split::default(),
            threads: 0,
            constructions: None,
            lifetime: PhantomData,
        }
    }

    /// Restricts to one characteristic, which may be bad. With a q, what the rules leave open is counted there.
    pub fn field(self, field: Field) -> Self {
        Characters { field, ..self }
    }

    /// Keeps only the characters for which these are the maximal roots outside the kernel.
    pub fn antichain(self, roots: &[usize]) -> Self {
        Characters { antichain: Some(roots.to_vec()), ..self }
    }

    /// Keeps only the characters of one state of theory quattern, which must be a quattern with a central Z.
    pub(crate) fn core(self, core: &CoreSets) -> Self {
        let antichain = core.antichain.iter().map(|&number| number.into()).collect();
        Characters { antichain: Some(antichain), core: Some(core.clone()), ..self }
    }

    /// The one state to which the job is restricted, if any, once the input has been checked.
    fn only<const W: usize>(&self, tables: &Tables<W>) -> Result<Option<Start<W>>, Error> {
        let selected = self.selected(tables)?.map(|antichain| (antichain, Quattern::of(tables, antichain)));
        self.core.as_ref().map(|sets| state(&self.system, sets)).or(selected.map(Ok)).transpose()
    }

    /// The states from which its characters are searched.
    pub(crate) fn starts<'t, const W: usize>(&self, tables: &'t Tables<W>) -> Result<Starts<'t, W>, Error> {
        Ok(self
            .only(tables)?
            .map_or_else(|| Starts::within(tables, tables.all), |only| Starts::only(tables, only)))
    }

    /// Keeps only the characters of degree at most q^`exponent`, and does not search for the others. The report then
    /// has their [`parts`](Report::parts), and no total.
    pub fn max_degree(self, exponent: usize) -> Self {
        Characters { max_degree: Some(exponent), ..self }
    }

    /// The bound beyond which states are left out. At a bad prime, q^(d + 1)/p can be q^d for the job's q, and
    /// its polynomial needs the states beyond q^d.
    pub(super) fn pruning(&self) -> Option<usize> {
        self.max_degree.filter(|_| self.field.q.is_none() || self.field.among(&self.system.bad()).is_none())
    }

    /// Whether it needs no core by name.
    pub(super) fn wants_only_numbers(&self) -> bool {
        !self.listing && !self.cores && self.core.is_none()
    }

    /// Whether [`write`](Self::write) lists the families after the counts.
    pub fn families(self, listing: bool) -> Self {
        Characters { listing, ..self }
    }

    /// Whether [`write`](Self::write) gives the numbers of antichains and cores.
    pub fn cores(self, cores: bool) -> Self {
        Characters { cores, ..self }
    }

    /// Whether [`write`](Self::write) evaluates the characters on the classes of the group. That
    /// needs a field with a q. With an antichain, the group is the quotient with the roots below it.
    pub fn table(self, table: bool) -> Self {
        Characters { table, ..self }
    }

    /// Whether [`write`](Self::write) gives polynomials in q, and not in v = q - 1. JSON and RON never do.
    pub fn in_q(self, in_q: bool) -> Self {
        Characters { variable: Variable::q_if(in_q), ..self }
    }

    /// The most bytes by which the job may make the process grow, in place of three quarters of what is free.
    /// With fewer it remembers less, and may take longer.
    pub fn memory(self, bytes: u64) -> Self {
        Characters { memory: Some(bytes), ..self }
    }

    /// The most steps that the direct count at q may take. The default is 10¹², which is about thirty minutes on one core.
    pub fn budget(mut self, steps: f64) -> Self {
        self.at_q.budget = steps;
        self
    }

    /// Whether to leave unresolved what the rules leave open, even where the field has a q.
    pub fn symbolic(mut self, is_symbolic: bool) -> Self {
        self.at_q.is_symbolic = is_symbolic;
        self
    }

    /// Whether to count everything at q directly, where the rules would take too long. There is then no polynomial.
    /// It needs the standard rules.
    pub fn direct(mut self, skips_rules: bool) -> Self {
        self.at_q.skips_rules = skips_rules;
        self
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Characters { threads, ..self }
    }

    /// Has the job say how far it has got here, in place of the [progress of its rules](RuleSet::with_progress).
    pub fn progress(self, progress: &Progress) -> Self {
        Characters { rules: self.rules.with_progress(progress), ..self }
    }

    /// Does only part `index`, from 1, of so many. The report is not complete, and is written as
    /// JSON for [`Merge`](crate::Merge).
    pub fn shard(mut self, index: u32, of: u32) -> Self {
        self.split.shard = Some([index, of]);
        self
    }

    /// Saves the progress of the count in a folder, and resumes from what is there.
    pub fn checkpoint(mut self, folder: impl AsRef<Path>) -> Self {
        self.split.checkpoint = Some(folder.as_ref().to_owned());
        self
    }

    /// Searches only the cores that an earlier pass has left unresolved, or unproved at some prime, and
    /// takes the rest from it. That pass can have had other rules. Give its finished checkpoint, or
    /// call this once for each of its shards.
    pub fn retry(mut self, path: impl AsRef<Path>) -> Self {
        self.split.retry.push(path.as_ref().to_owned());
        self
    }

    /// Counts the characters by degree, and checks the result.
    pub fn run(&self) -> Result<Report, Error> {
        memory::watching((self.memory, self.threads), &self.rules, |rules| {
            Characters { rules, ..self.clone() }.report()
        })
    }

    fn report(&self) -> Result<Report, Error> {
        match self.table {
            true if !self.split.is_plain() => {
                Err(Error::input("a table is made in one run, with no shard, checkpoint or retry"))
            }
            true if self.max_degree.is_some() => {
                Err(Error::input("a table has the characters of all degrees"))
            }
            true => with_words!(self.system, [2], self.tabulate::<W>()),
            false => self.count(&self.split, None),
        }
    }

    /// With a subject, only the total is given, as that of the subject.
    pub(crate) fn count(&self, split: &Split, total_of: Option<Subject>) -> Result<Report, Error> {
        self.system.require_group_over(&self.field)?;
        if self.antichain.is_none() {
            if split.is_plain() && !self.listing && !self.cores {
                let task = Task { total_of: total_of.clone(), ..self.task(None) };
                let count = |system| Characters { system, ..self.clone() }.fill(split, None);
                if let Some(report) = by_factors(&task, (&self.system, &self.rules.monitor), count)? {
                    return Ok(report);
                }
            }
            // The tables of a large type take seconds.
            match self.pruning() {
                Some(most) => size::announce_degrees(&self.rules.monitor, &self.system, most),
                None => size::announce(
                    &self.rules.monitor,
                    "characters",
                    &self.system,
                    self.system.ids().collect(),
                    "",
                ),
            }
        }
        self.fill(split, total_of)?.report()
    }

    fn fill(&self, split: &Split, total_of: Option<Subject>) -> Result<Filled, Error> {
        with_words!(self.system, [1, 2, 3, 8], self.fill_with::<W>(split, total_of))
    }

    /// All the characters at q by the direct counter, for comparison with the rules. The cores are cut out by
    /// the standard rules, unless the whole group `is_one_core`.
    pub(crate) fn recount(
        &self,
        direct: DirectCounter,
        is_one_core: bool,
    ) -> Result<Afforded<Histogram>, Error> {
        with_words!(self.system, [1, 2, 8], self.recount_with::<W>(direct, is_one_core))
    }

    /// Visits the resolved families in a fixed order, without keeping them, until `visit` fails.
    /// Only [`run`](Self::run) checks them and says whether they are all.
    pub fn for_each_family(
        &self,
        mut visit: impl FnMut(CharacterFamily) -> Result<(), Error>,
    ) -> Result<(), Error> {
        memory::watching((self.memory, self.threads), &self.split.rules(&self.rules)?, |rules| {
            Characters { rules, ..self.clone() }.deliver(&mut visit)
        })
    }

    /// Runs the job and writes the result. Nothing is written unless the checks hold.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        self.split.require_format(format)?;
        memory::watching((self.memory, self.threads), &self.rules, |rules| {
            // Unless there are cases, the count and the list put the same questions to the cores.
            let is_shared = self.listing && !self.table && !self.task(None).has_cases();
            let constructions = is_shared.then(|| Tallies::new(&rules.monitor));
            let job = Characters { rules, constructions, ..self.clone() };
            let report = job.report()?.in_q(self.variable == Variable::Q);
            let families = |visit: Deliver<CharacterFamily>| {
                Characters { rules: job.split.rules(&job.rules)?, ..job.clone() }.deliver(visit)
            };
            report::write(&report, self.listing.then_some(&families), format, out)?;
            Ok(report)
        })
    }

    /// Writes a report that [`run`](Self::run) has given, with the [families](Self::families) if they are wanted.
    pub fn write_report(&self, report: &Report, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        let families = |visit: Deliver<CharacterFamily>| self.for_each_family(visit);
        report::write(report, self.listing.then_some(&families), format, out)
    }

    /// The one antichain that is asked for, if any, once the input has been checked.
    pub(crate) fn selected<const W: usize>(&self, tables: &Tables<W>) -> Result<Option<RootSet<W>>, Error> {
        self.system.require_group_over(&self.field)?;
        let Some(numbers) = &self.antichain else { return Ok(None) };
        let antichain = RootSet::<W>::from_iter(self.system.numbered(numbers)?);
        for high in antichain.iter() {
            if let Some(low) = (antichain & tables.below(high) & RootSet::before(high)).iter().next() {
                let [low, high] =
                    [low, high].map(|root| format!("{} = {}", root.number(), self.system.label(root)));
                return Err(Error::input(format!(
                    "this is not an antichain: root {low} is below root {high}"
                )));
            }
        }
        Ok(Some(antichain))
    }

    pub(crate) fn tables<const W: usize>(&self) -> Tables<'_, W> {
        Tables::new(&self.system, self.field.watch(self.system.bad()))
    }

    pub(crate) fn solver<'r>(&self, rules: &'r RuleSet, goal: Goal, extension: Extension) -> Solver<'r> {
        cases::solver(rules, (&self.system.bad(), &self.field), (goal, WORK), extension)
    }

    /// Starts a stage, of which each antichain is an equal part.
    pub(crate) fn shares(&self, stage: &str, antichains: impl Iterator) -> impl Fn() -> Share + Sync {
        let (share, roots) = (self.begin(stage), &self.system.roots);
        share.divide(match antichains.take(MAX_COUNTED).take_while(|_| share.is_watched()).count() {
            MAX_COUNTED => roots.estimate_antichains(&self.system.ids().collect::<Vec<_>>()) as usize,
            counted => counted,
        })
    }

    pub(super) fn begin(&self, stage: &str) -> Share {
        self.rules.monitor.begin(|| format!("{stage} {}", self.system.name()))
    }

    pub(super) fn resolver<'s>(&self, solver: &'s Solver, goal: Goal) -> Resolver<'s> {
        match &self.constructions {
            Some(constructions) => Resolver::constructing(solver, constructions),
            None if self.at_q.replaces_thorough_search(&self.field) => Resolver::greedy(solver, goal),
            None => Resolver::new(solver, goal),
        }
    }

    /// The sets of the state to which the job is restricted, if any.
    pub(super) fn restriction<const W: usize>(&self, tables: &Tables<W>) -> Result<Option<CoreSets>, Error> {
        Ok(self.only(tables)?.map(|(antichain, state)| sets(antichain, &state)))
    }

    pub(super) fn task(&self, only: Option<&CoreSets>) -> Task {
        let system = &self.system;
        Task {
            subject: Subject::Characters {
                system: system.name().to_owned(),
                cartan_type: system.cartan_type.clone(),
                group: system.description(),
                bad_primes: system.bad_primes(),
                antichain: only.map(|sets| sets.antichain.iter().map(|&number| number.into()).collect()),
                max_degree: self.max_degree,
            },
            field: self.field.clone(),
            // The characters of an antichain are those of X_S that are non-trivial on each of its roots.
            mass: only.map_or([0, system.root_count()], CoreSets::mass),
            low_coefficients: checks::low_coefficients(system, &self.field).filter(|_| only.is_none()),
            listing: self.listing,
            cores: self.cores,
            total_of: None,
        }
    }
}
