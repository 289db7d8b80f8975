//! The job that counts and lists conjugacy classes.

use std::io::Write;
use std::marker::PhantomData;
use std::path::Path;

use super::{ClassFamily, ClassTheory, with_theory};
use crate::algebra::{Field, Primes, Variable};
use crate::error::Error;
use crate::groups::{RootId, RootSystem, set_of};
use crate::jobs::cases::{self, Deliver};
use crate::jobs::storage::{Split, by_factors};
use crate::jobs::task::Task;
use crate::jobs::{Characters, DirectOptions, checks, memory, size, threads};
use crate::report::{self, Format, Report, Subject};
use crate::search::{Progress, Search, Share};
use crate::theories::RuleSet;
use crate::theories::conditions::{Extension, Solver};
use crate::theories::orbit::Module;
use crate::theories::parameters::Goal;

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
    pub(crate) system: RootSystem,
    pub(crate) rules: RuleSet,
    pub(crate) field: Field,
    term: usize,
    within: Option<Vec<usize>>,
    modulo: Vec<usize>,
    acting: Option<Vec<usize>>,
    pub(crate) listing: bool,
    total_only: bool,
    variable: Variable,
    memory: Option<u64>,
    pub(super) at_q: DirectOptions,
    pub(super) split: Split,
    pub(crate) threads: usize,
    lifetime: PhantomData<&'a ()>,
}

impl<'a> Classes<'a> {
    /// The classes of the whole of U, for every good prime.
    pub fn new(system: &RootSystem, rules: &RuleSet) -> Self {
        let (field, within, modulo, acting) = Default::default();
        Classes {
            system: system.clone(),
            rules: rules.clone(),
            field,
            term: 0,
            within,
            modulo,
            acting,
            listing: false,
            total_only: false,
            variable: Variable::V,
            memory: None,
            at_q: DirectOptions::default(),
            split: Split::default(),
            threads: 0,
            lifetime: PhantomData,
        }
    }

    /// Restricts to one characteristic, which may be bad. With a q, what the rules leave open is counted there.
    pub fn field(self, field: Field) -> Self {
        Classes { field, ..self }
    }

    /// Keeps in M only the roots of height greater than `l` in the group, which span a term of its central series.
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

    /// Whether [`write`](Self::write) gives polynomials in q, and not in v = q - 1. JSON and RON never do.
    pub fn in_q(self, in_q: bool) -> Self {
        Classes { variable: Variable::q_if(in_q), ..self }
    }

    /// The most bytes by which the job may make the process grow, in place of three quarters of what is free.
    /// With fewer it remembers less, and may take longer.
    pub fn memory(self, bytes: u64) -> Self {
        Classes { memory: Some(bytes), ..self }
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
        Classes { threads, ..self }
    }

    /// Has the job say how far it has got here, in place of the [progress of its rules](RuleSet::with_progress).
    pub fn progress(self, progress: &Progress) -> Self {
        Classes { rules: self.rules.with_progress(progress), ..self }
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
        memory::watching((self.memory, self.threads), &self.rules, |rules| {
            Classes { rules, ..self.clone() }.report()
        })
    }

    fn report(&self) -> Result<Report, Error> {
        if self.total_only && self.listing {
            return Err(Error::input("the total alone has no families to list"));
        }
        let module = self.module()?;
        let (subject, is_whole) = (self.subject(&module), self.is_whole(&module));
        let total_of = self.total_only.then(|| subject.clone());
        // A subquotient has no characters to count, so its total comes from its orbits.
        if self.total_only && is_whole {
            let mut characters = Characters::new(&self.system, &self.rules).field(self.field.clone());
            characters.at_q = self.at_q;
            return characters.threads(self.threads).count(&self.split, total_of);
        }
        let task = self.task(&module);
        if is_whole && self.split.is_plain() && !self.listing {
            let count = |system: RootSystem| {
                let module = Module::adjoint(&system, system.ids().collect(), system.ids().collect());
                let factor = Classes { system, ..self.clone() };
                factor.fill(factor.task(&module), &module)
            };
            if let Some(report) = by_factors(&task, (&self.system, &self.rules.monitor), count)? {
                return Ok(report);
            }
        }
        // At a bad prime the rules can take hours over a group that has few classes.
        let may_skip =
            self.at_q.may_skip(&self.field) && self.rules.is_standard() && subject.has_bad_prime(&self.field);
        let hint = if may_skip && !self.listing {
            ". For the number at this q alone, `--direct` may be quicker"
        } else {
            ""
        };
        size::announce(&self.rules.monitor, "classes", &self.system, module.coordinates.clone(), hint);
        self.fill(Task { total_of, ..task }, &module)?.report()
    }

    fn task(&self, module: &Module) -> Task {
        Task {
            subject: self.subject(module),
            field: self.field.clone(),
            mass: [0, module.dimension()],
            low_coefficients: checks::low_coefficients(&self.system, &self.field)
                .filter(|_| self.is_whole(module)),
            listing: self.listing,
            cores: false,
            total_of: None,
        }
    }

    /// Visits the resolved families in a fixed order, without keeping them, until `visit` fails.
    /// Only [`run`](Self::run) checks them and says whether they are all.
    pub fn for_each_family(
        &self,
        mut visit: impl FnMut(ClassFamily) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let module = self.module()?;
        memory::watching((self.memory, self.threads), &self.split.rules(&self.rules)?, |rules| {
            let job = Classes { rules, ..self.clone() };
            let list = |extension, visit: Deliver<ClassFamily>| job.list(&module, extension, visit);
            cases::for_each_family((&self.bad(&module), &self.field), list, &mut visit)
        })
    }

    fn list(&self, module: &Module, extension: Extension, visit: Deliver<ClassFamily>) -> Result<(), Error> {
        let (solver, pool) =
            (&self.solver(&self.rules, module, Goal::List, extension), threads::pool(self.threads)?);
        let mut visited = Ok(());
        with_theory!(self, module, solver, Goal::List, |theory| {
            let start = (theory.start()?, self.begin("families of"));
            Search::new(theory, solver.context()).families(start, &pool, |resolved| {
                visited = visit(theory.family(resolved));
                visited.is_ok()
            })?
        });
        visited
    }

    /// Runs the job and writes the result. Nothing is written unless the checks hold.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        self.split.require_format(format)?;
        let report = self.run()?.in_q(self.variable == Variable::Q);
        self.write_report(&report, format, out)?;
        Ok(report)
    }

    /// Writes a report that [`run`](Self::run) has given, with the [families](Self::families) if they are wanted.
    pub fn write_report(&self, report: &Report, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        let families = |visit: Deliver<ClassFamily>| self.for_each_family(visit);
        report::write(report, self.listing.then_some(&families), format, out)
    }

    fn ideal(&self, generators: &[usize]) -> Result<Vec<RootId>, Error> {
        Ok(self.system.ideal(&self.system.numbered(generators)?))
    }

    pub(crate) fn begin(&self, stage: &str) -> Share {
        self.rules.monitor.begin(|| format!("{stage} {}", self.system.name()))
    }

    pub(crate) fn solver<'r>(
        &self,
        rules: &'r RuleSet,
        module: &Module,
        goal: Goal,
        extension: Extension,
    ) -> Solver<'r> {
        cases::solver(rules, (&self.bad(module), &self.field), (goal, WORK), extension)
    }

    /// The primes at which the job works in the group itself. A [small](RootSystem::small_primes) one is among them
    /// if it is that of the job.
    pub(crate) fn bad(&self, module: &Module) -> Primes {
        let small = self.field.among(&self.system.small_primes(&module.coordinates, &module.columns));
        self.system.bad().iter().chain(small).collect()
    }

    /// Those that a search of the Lie algebra for all primes says nothing of, although they are good.
    pub(crate) fn unproved(&self, module: &Module) -> Primes {
        let small = self.system.small_primes(&module.coordinates, &module.columns);
        small.iter().filter(|_| self.field.p.is_none()).collect()
    }

    pub(crate) fn module(&self) -> Result<Module, Error> {
        let system = &self.system;
        system.require_group_over(&self.field)?;
        let or_all = |generators: &Option<Vec<usize>>| match generators {
            Some(generators) => self.ideal(generators),
            None => Ok(system.ids().collect()),
        };
        let (mut coordinates, modulo) = (or_all(&self.within)?, self.ideal(&self.modulo)?);
        coordinates.retain(|&root| system.height(root) as usize > self.term);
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
            cartan_type: self.system.cartan_type.clone(),
            group: self.system.description(),
            bad_primes: self.bad(module).to_vec(),
            order: self.system.root_count(),
            roots: numbers(&module.coordinates),
            acting: numbers(&module.columns),
        }
    }
}
