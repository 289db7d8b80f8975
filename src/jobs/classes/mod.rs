//! Conjugacy classes, and orbits on subquotients.

mod bad;
mod family;

use std::io::Write;
use std::path::Path;

pub use family::ClassFamily;

use super::storage::{Pass, Split};
use super::sum::{Open, Sum};
use super::task::Task;
use super::{Characters, checks, threads};
use crate::algebra::Field;
use crate::error::Error;
use crate::groups::{RootId, RootSystem};
use crate::report::{self, Format, Report, Subject, set_of};
use crate::search::Share;
use crate::theories::RuleSet;
use crate::theories::conditions::{Extension, Solver};
use crate::theories::orbit::{Found, Module, Search, Tally};

/// The work that one question about conditions may take in a count at good primes.
const WORK: usize = 30_000;

/// The conjugacy classes of U(q), or the orbits of a normal subgroup on a subquotient M/N.
///
/// ```
/// use quattern::{Classes, Field, RootSystem, RuleSet};
///
/// let (system, rules) = (RootSystem::new("F4")?, RuleSet::standard());
/// let report = Classes::new(&system, &rules).term(3).field(Field::of_order("5")?).run()?;
/// assert_eq!(report.total().unwrap().to_string(), "2v⁴ + 18v³ + 35v² + 14v + 1");
/// assert_eq!(report.total_at_q(), Some("2281"));
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Classes<'a> {
    pub(crate) system: &'a RootSystem,
    pub(crate) rules: &'a RuleSet,
    pub(crate) field: Field,
    term: usize,
    within: Option<Vec<usize>>,
    modulo: Vec<usize>,
    acting: Option<Vec<usize>>,
    listing: bool,
    total_only: bool,
    split: Split,
    pub(crate) threads: usize,
}

impl<'a> Classes<'a> {
    /// The classes of the whole of U, for every good prime.
    pub fn new(system: &'a RootSystem, rules: &'a RuleSet) -> Self {
        let (field, within, modulo, acting) = Default::default();
        Classes {
            system,
            rules,
            field,
            term: 0,
            within,
            modulo,
            acting,
            listing: false,
            total_only: false,
            split: Split::default(),
            threads: 0,
        }
    }

    /// Restricts to one characteristic, which may be bad, or also evaluates at one q.
    pub fn field(self, field: Field) -> Self {
        Classes { field, ..self }
    }

    /// Keeps in M only the roots of height greater than `l`.
    pub fn term(self, l: usize) -> Self {
        Classes { term: l, ..self }
    }

    /// Makes M the ideal that the roots with these numbers generate.
    pub fn within(self, roots: &[usize]) -> Self {
        Classes { within: Some(roots.to_vec()), ..self }
    }

    /// Makes N the ideal that these roots generate. It must lie in M.
    pub fn modulo(self, roots: &[usize]) -> Self {
        Classes { modulo: roots.to_vec(), ..self }
    }

    /// Acts by the normal subgroup that these roots generate. Centralisers are then taken in it.
    pub fn acting(self, roots: &[usize]) -> Self {
        Classes { acting: Some(roots.to_vec()), ..self }
    }

    /// Whether [`write`](Self::write) lists the families after the counts.
    pub fn families(self, listing: bool) -> Self {
        Classes { listing, ..self }
    }

    /// Whether to find only k(U), as the number of irreducible characters. That is much faster.
    /// A subquotient still takes the usual route.
    pub fn total_only(self, total_only: bool) -> Self {
        Classes { total_only, ..self }
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Classes { threads, ..self }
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

    /// Counts the classes by the order of their centralisers, and checks the result.
    pub fn run(&self) -> Result<Report, Error> {
        if self.total_only && self.listing {
            return Err(Error::input("the total alone has no families to list"));
        }
        let module = self.module()?;
        let (subject, is_whole) = (self.subject(&module), self.is_whole(&module));
        let total_of = self.total_only.then(|| subject.clone());
        // A subquotient has no characters to count, so its total comes from its orbits.
        if self.total_only && is_whole {
            let characters = Characters::new(self.system, self.rules).field(self.field.clone());
            return characters.threads(self.threads).count(&self.split, total_of);
        }
        let task = Task {
            subject,
            field: self.field.clone(),
            mass: [0, module.dimension()],
            low_coefficients: checks::low_coefficients(self.system, &self.field).filter(|_| is_whole),
            listing: self.listing,
            cores: false,
            total_of,
        };
        self.split.run(task, (self.system, self.rules), |pass| {
            let job = Classes { rules: pass.rules, ..self.clone() };
            match self.field.among(&self.system.bad()) {
                Some(p) => job.search_in_group(&module, p, pass),
                None => job.search_in_algebra(&module, pass),
            }
        })
    }

    fn search_in_algebra(&self, module: &Module, Pass { extension, work, .. }: Pass) -> Result<(), Error> {
        let solver = self.solver(self.rules, extension);
        let search = Search::new(module, self.rules, &solver, self.listing);
        let add = |(tally, unresolved): &mut (Tally, Vec<Open>), number, (unit, _share)| {
            let mut found = search.solve(unit);
            unresolved.extend(found.unresolved.drain(..).filter_map(|found| open(module, number, found)));
            tally.merge(found);
        };
        work.run(self.threads, (0..).zip(search.units(self.begin("classes"))), add, |(tally, unresolved)| {
            Sum {
                corrections: tally.corrections,
                unresolved,
                ..Sum::new(tally.counts, &tally.assumptions, self.rules)
            }
        })
    }

    /// Visits the resolved families in a fixed order, without keeping them, until `visit` fails.
    /// Only [`run`](Self::run) checks them and says whether they are all.
    pub fn for_each_family(
        &self,
        mut visit: impl FnMut(ClassFamily) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (module, solver) =
            (self.module()?, self.clone().families(true).solver(self.rules, Extension::unknown()));
        if let Some(p) = self.field.among(&self.system.bad()) {
            return self.families_in_group(&module, p)?.into_iter().try_for_each(visit);
        }
        let (pool, mut outcome) = (threads::pool(self.threads)?, Ok(()));
        Search::new(&module, self.rules, &solver, true).families(&pool, self.begin("families of"), |found| {
            outcome = visit(ClassFamily::in_algebra(module.columns.len(), found));
            outcome.is_ok()
        });
        outcome
    }

    /// Runs the job and writes the result. Nothing is written unless the checks hold.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        self.split.require_format(format)?;
        let report = self.run()?;
        let families = |visit: &mut dyn FnMut(ClassFamily) -> _| self.for_each_family(visit);
        report::write(&report, self.listing.then_some(&families), format, out)?;
        Ok(report)
    }

    fn ideal(&self, generators: &[usize]) -> Result<Vec<RootId>, Error> {
        let generators = generators.iter().map(|&number| self.system.root(number));
        Ok(self.system.roots.ideal(&generators.collect::<Result<Vec<_>, _>>()?))
    }

    pub(crate) fn begin(&self, stage: &str) -> Share {
        self.rules.monitor.begin(|| format!("{stage} {}", self.system.name()))
    }

    pub(crate) fn solver<'r>(&self, rules: &'r RuleSet, extension: Extension) -> Solver<'r> {
        let solver = Solver::new(rules, self.field.watch(self.system.bad()), extension);
        if self.listing || self.field.among(&self.system.bad()).is_some() {
            solver
        } else {
            solver.sparing(WORK)
        }
    }

    pub(crate) fn module(&self) -> Result<Module, Error> {
        let system = self.system;
        let or_all = |generators: &Option<Vec<usize>>| match generators {
            Some(generators) => self.ideal(generators),
            None => Ok(system.roots.ids().collect()),
        };
        let (mut coordinates, modulo) = (or_all(&self.within)?, self.ideal(&self.modulo)?);
        coordinates.retain(|&root| system.roots.height(root) as usize > self.term);
        if let Some(outside) = modulo.iter().find(|root| !coordinates.contains(root)) {
            return Err(Error::input(format!(
                "N is not an ideal of M: it has root {}, which is not in M = {}",
                outside.number(),
                set_of(coordinates.iter().map(|root| root.number()))
            )));
        }
        coordinates.retain(|root| modulo.binary_search(root).is_err());
        Ok(Module::adjoint(system, coordinates, or_all(&self.acting)?))
    }

    pub(crate) fn is_whole(&self, module: &Module) -> bool {
        [module.dimension(), module.columns.len()] == [self.system.root_count(); 2]
    }

    fn subject(&self, module: &Module) -> Subject {
        let numbers = |roots: &[RootId]| roots.iter().map(|root| root.number()).collect::<Vec<_>>();
        Subject::Classes {
            system: self.system.name().to_owned(),
            bad_primes: self.system.bad_primes(),
            order: self.system.root_count(),
            roots: numbers(&module.coordinates),
            acting: numbers(&module.columns),
        }
    }
}

fn open(module: &Module, unit: u64, found: Found) -> Option<Open> {
    let (representative, conditions) = found.representative.written('e');
    let at_root = module.coordinates.get(module.dimension() - found.unsettled).map(|root| root.number());
    // It covers a known number of points whenever its size is known.
    let points = found
        .count
        .map(|count| count.times_cell(0, module.columns.len() - found.centraliser + found.unsettled));
    Some(Open::new(unit, found.stuck?, report::Place::Family { representative, conditions, at_root }, points))
}
