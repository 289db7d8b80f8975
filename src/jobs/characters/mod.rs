//! Irreducible characters: from antichains, through cores, to counts by degree.

mod census;
mod family;
mod table;
mod values;

use std::io::Write;

use census::{Census, Counter};
pub use census::{Lister, Setting, sets};
pub use family::CharacterFamily;
use rayon::prelude::*;

use super::checks::Checks;
use super::{cases, threads};
use crate::algebra::{Count, Field};
use crate::conditions::{Extension, Solver};
use crate::cores::{Family, Resolver};
use crate::error::Error;
use crate::plan::{Grounds, Quattern, Tables};
use crate::probe::Share;
use crate::quattern::{Antichains, Reducer};
use crate::report::{self, CoreSets, Cores, Format, Report, Subject, Unresolved};
use crate::roots::{RootSet, RootSystem};
use crate::rules::RuleSet;

/// How many antichains are searched between two deliveries of families.
const BATCH: usize = 16;
/// No run with more antichains than this ends, so they are not counted further for its progress.
const MAX_SHARES: usize = 1 << 25;

/// Calls a method with the number of words that a root set of the job's system needs.
macro_rules! with_words {
    ($job:ident . $method:ident ( $($argument:expr),* )) => {
        match $job.system.root_count().div_ceil(64) {
            1 => $job.$method::<1>($($argument),*),
            2 => $job.$method::<2>($($argument),*),
            3..=8 => $job.$method::<8>($($argument),*),
            _ => $job.$method::<64>($($argument),*),
        }
    };
}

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
    pub(crate) system: &'a RootSystem,
    pub(crate) rules: &'a RuleSet,
    pub(crate) field: Field,
    antichain: Option<Vec<usize>>,
    listing: bool,
    cores: bool,
    table: bool,
    pub(crate) threads: usize,
}

impl<'a> Characters<'a> {
    /// All the characters, for every good prime.
    pub fn new(system: &'a RootSystem, rules: &'a RuleSet) -> Self {
        Characters {
            system,
            rules,
            field: Field::default(),
            antichain: None,
            listing: false,
            cores: false,
            table: false,
            threads: 0,
        }
    }

    /// Restricts to one characteristic, which may be bad, or also evaluates at one q.
    pub fn field(self, field: Field) -> Self {
        Characters { field, ..self }
    }

    /// Keeps only the characters for which these are the maximal roots outside the kernel.
    pub fn antichain(self, roots: &[usize]) -> Self {
        Characters { antichain: Some(roots.to_vec()), ..self }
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

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Characters { threads, ..self }
    }

    /// Counts the characters by degree, and checks the result.
    pub fn run(&self) -> Result<Report, Error> {
        if self.table { with_words!(self.tabulate()) } else { self.counts() }
    }

    /// Whether there can be cases. Families at good primes are streamed, and so cannot be sorted into them.
    fn has_cases(&self) -> bool {
        !self.listing || self.field.among(&self.system.bad()).is_some()
    }

    fn counts(&self) -> Result<Report, Error> {
        if self.has_cases() {
            cases::report(&self.field, |extension| self.run_over(extension))
        } else {
            self.run_over(Extension::unknown())
        }
    }

    pub(super) fn run_over(&self, extension: Extension) -> Result<Report, Error> {
        with_words!(self.count(extension))
    }

    /// Visits the resolved families in a fixed order, without keeping them, until `visit` fails.
    /// Only [`run`](Self::run) checks them and says whether they are all.
    pub fn for_each_family(
        &self,
        mut visit: impl FnMut(CharacterFamily) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if !self.clone().families(true).has_cases() {
            return with_words!(
                self.list(Extension::unknown(), &mut |sets, family| visit(CharacterFamily::new(
                    sets, family
                )))
            );
        }
        let list = |extension| {
            let mut families = Vec::new();
            let mut keep = |sets, family| {
                families.push(CharacterFamily::new(sets, family));
                Ok(())
            };
            with_words!(self.list(extension, &mut keep)).map(|()| families)
        };
        cases::families(&self.field, list)?.into_iter().try_for_each(visit)
    }

    /// Runs the job and writes the result. Nothing is written unless the checks hold.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        format.require_report()?;
        let report = self.run()?;
        let families = |visit: &mut dyn FnMut(CharacterFamily) -> _| self.for_each_family(visit);
        report::write(&report, self.listing.then_some(&families), format, out)?;
        Ok(report)
    }

    /// The one antichain that is asked for, if any, once the input has been checked.
    pub(crate) fn selected<const W: usize>(&self, tables: &Tables<W>) -> Result<Option<RootSet<W>>, Error> {
        let Some(numbers) = &self.antichain else { return Ok(None) };
        let antichain: RootSet<W> = numbers.iter().map(|&n| self.system.root(n)).collect::<Result<_, _>>()?;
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

    pub(crate) fn tables<const W: usize>(&self) -> Tables<'a, W> {
        Tables::new(self.system, self.field.among(&self.system.very_bad()))
    }

    fn solver(&self, extension: Extension) -> Solver<'a> {
        Solver::new(self.rules, self.field.watch(self.system.bad()), extension)
    }

    /// Starts a stage, of which each antichain is an equal part.
    pub(crate) fn shares(&self, stage: &str, antichains: impl Iterator) -> impl Fn() -> Share + Sync {
        let share = self.rules.probe.begin(|| format!("{stage} {}", self.system.name()));
        share.divide(if share.is_watched() { antichains.take(MAX_SHARES).count() } else { 0 })
    }

    fn list<const W: usize>(
        &self,
        extension: Extension,
        visit: &mut dyn FnMut(CoreSets, Family) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (tables, solver) = (self.tables::<W>(), self.solver(extension));
        let (reducer, resolver) =
            (Reducer::new(&tables, self.rules), Resolver::new(self.rules, &solver, true));
        let setting = Setting { tables: &tables, resolver: &resolver };
        let antichains = antichains(&tables, self.selected(&tables)?);
        let shares = self.shares("families of", antichains.clone());
        let families = |antichain| {
            let _share = shares();
            let mut lister = Lister { setting, families: Vec::new() };
            reducer.reduce(Quattern::of(&tables, antichain), &mut Grounds::default(), &mut lister);
            lister
                .families
                .into_iter()
                .map(|(core, family)| (sets(antichain, &core), family))
                .collect::<Vec<_>>()
        };
        let (mut waiting, pool) = (antichains.peekable(), threads::pool(self.threads)?);
        while waiting.peek().is_some() {
            let batch: Vec<_> = waiting.by_ref().take(BATCH).collect();
            let found: Vec<_> =
                pool.install(|| batch.into_par_iter().with_max_len(1).map(families).collect());
            found.into_iter().flatten().try_for_each(|(sets, family)| visit(sets, family))?;
        }
        Ok(())
    }

    fn census<const W: usize>(
        &self,
        extension: Extension,
        tables: &Tables<W>,
        antichains: impl Iterator<Item = RootSet<W>> + Send + Clone,
    ) -> Result<Census, Error> {
        let solver = self.solver(extension);
        let (reducer, resolver) =
            (Reducer::new(tables, self.rules), Resolver::new(self.rules, &solver, self.listing));
        let setting = Setting { tables, resolver: &resolver };
        let shares = self.shares("characters", antichains.clone());
        let add = |mut census: Census, antichain: (usize, RootSet<W>)| {
            let (mut grounds, _share) = (Grounds::default(), shares());
            reducer.reduce(
                Quattern::of(tables, antichain.1),
                &mut grounds,
                &mut Counter { setting, census: &mut census, antichain },
            );
            census.antichains += 1;
            census.grounds.extend(&grounds);
            census
        };
        let work = antichains.enumerate().par_bridge().fold(Census::default, add);
        Ok(threads::pool(self.threads)?.install(|| work.reduce(Census::default, Census::merge)))
    }

    fn count<const W: usize>(&self, extension: Extension) -> Result<Report, Error> {
        let tables = self.tables::<W>();
        let selected = self.selected(&tables)?;
        let census = self.census(extension, &tables, antichains(&tables, selected))?;
        // The characters of an antichain are those of X_S that are non-trivial on each of its roots.
        let (nonzero, free) = selected.map_or((0, self.system.root_count()), |antichain| {
            (antichain.len(), (tables.order_ideal(antichain) - antichain).len())
        });
        self.report(census, selected.map(RootSet::numbers), nonzero, free)
    }

    fn report(
        &self,
        mut census: Census,
        antichain: Option<Vec<usize>>,
        nonzero: usize,
        free: usize,
    ) -> Result<Report, Error> {
        census.unresolved.sort_by_key(|(i, ..)| *i);
        if let Some((.., stuck)) = census.unresolved.iter().find(|(.., stuck)| stuck.is_fatal) {
            return Err(Error::check(&stuck.reason));
        }
        let (system, degrees, is_complete) = (self.system, census.degrees(), census.unresolved.is_empty());
        let (is_whole, is_good) = (antichain.is_none(), self.field.among(&system.bad()).is_none());
        let subject = Subject::Characters {
            system: system.name().to_owned(),
            bad_primes: system.bad_primes(),
            antichain,
        };
        let mut report =
            Report::new(subject, &self.field, degrees.iter().map(|(degree, count)| (degree, count.clone())));
        report.assumes = census.grounds.assumes(self.rules);
        report.excluded_primes = census.grounds.primes.to_vec();
        let mut checks = Checks::new(&report.assumes);
        let summands = if is_complete { "squared degrees" } else { "squared degrees and unresolved cores" };
        let mass =
            [degrees.mass(self.field.watch(system.bad()).only()), census.open_mass()].into_iter().sum();
        let expected = Count::cell(nonzero, free);
        checks.mass(summands, &mass, &expected, &expected.factored())?;
        if is_complete && is_whole && is_good && system.is_chevalley() {
            checks.low_coefficients(system, &report.total)?;
        }
        report.checks = checks.passed;
        let nonabelian = census.resolved + census.unresolved.len() as u64;
        report.cores = self.cores.then(|| Cores {
            antichains: census.antichains,
            abelian: census.abelian(),
            nonabelian,
        });
        let open = census.unresolved.into_iter();
        report.unresolved =
            open.map(|(_, sets, stuck)| Unresolved::new(stuck.reason, report::Place::Core(sets))).collect();
        Ok(report)
    }
}

pub fn antichains<'t, const W: usize>(
    tables: &'t Tables<W>,
    selected: Option<RootSet<W>>,
) -> impl Iterator<Item = RootSet<W>> + Send + Clone + 't {
    selected
        .into_iter()
        .chain(selected.is_none().then(|| Antichains::new(tables, tables.all)).into_iter().flatten())
}
