//! Conjugacy classes, and orbits on subquotients.

use std::io::Write;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use super::checks::Checks;
use super::{Characters, threads};
use crate::algebra::{Count, Field};
use crate::conditions::Solver;
use crate::cores::Degree;
use crate::error::Error;
use crate::orbit::{Counts, Found, Module, Search, Tally, Validity};
use crate::report::{self, Format, Listed, Report, Subject, Unresolved, power_of_q, set_of};
use crate::roots::{RootId, RootSystem};
use crate::rules::RuleSet;

/// The conjugacy classes of U(q), or the orbits of a normal subgroup on a subquotient M/N, in
/// good characteristic.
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
    system: &'a RootSystem,
    rules: &'a RuleSet,
    field: Field,
    term: usize,
    within: Option<Vec<usize>>,
    modulo: Vec<usize>,
    acting: Option<Vec<usize>>,
    listing: bool,
    total_only: bool,
    threads: usize,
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
            threads: 0,
        }
    }

    /// Restricts to one characteristic, which must be good, or also evaluates at one q.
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

    /// Whether to find only k(U), as the number of irreducible characters. That is much faster,
    /// and needs only that p is not very bad. A subquotient still takes the usual route.
    pub fn total_only(self, total_only: bool) -> Self {
        Classes { total_only, ..self }
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Classes { threads, ..self }
    }

    /// Counts the classes by the order of their centralisers, and checks the result.
    pub fn run(&self) -> Result<Report, Error> {
        if self.total_only {
            return self.total();
        }
        let (module, solver) = self.prepare()?;
        let search = Search::new(&module, self.rules, &solver, self.listing);
        let tally = threads::pool(self.threads)?.install(|| search.count());
        if let Some(stuck) = tally.fatal() {
            return Err(Error::check(&stuck.reason));
        }
        let assumes = tally.grounds.assumes(self.rules);
        let parts = tally.counts.0.iter().map(|(&dimension, count)| (Degree::of_q(dimension), count.clone()));
        let mut report = Report::new(self.subject(&module), &self.field, parts);
        report.checks = self.check(&module, &tally, &report, &assumes)?;
        report.excluded_primes = tally.excluded().to_vec();
        report.assumes = assumes;
        report.unresolved = tally.unresolved.into_iter().map(|found| unresolved(&module, found)).collect();
        Ok(report)
    }

    /// Visits the resolved families in a fixed order, without keeping them, until `visit` fails.
    /// Only [`run`](Self::run) checks them and says whether they are all.
    pub fn for_each_family(
        &self,
        mut visit: impl FnMut(ClassFamily) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (module, solver) = self.prepare()?;
        let (pool, mut outcome) = (threads::pool(self.threads)?, Ok(()));
        Search::new(&module, self.rules, &solver, true).families(&pool, |found| {
            outcome = visit(ClassFamily::new(&module, found));
            outcome.is_ok()
        });
        outcome
    }

    /// Runs the job and writes the result. Nothing is written unless the checks hold.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        format.require_report()?;
        let report = self.run()?;
        let families = |visit: &mut dyn FnMut(ClassFamily) -> _| self.for_each_family(visit);
        report::write(&report, self.listing.then_some(&families), format, out)?;
        Ok(report)
    }

    fn ideal(&self, generators: &[usize]) -> Result<Vec<RootId>, Error> {
        let generators = generators.iter().map(|&number| self.system.root(number));
        Ok(self.system.roots.ideal(&generators.collect::<Result<Vec<_>, _>>()?))
    }

    /// A subquotient has no characters to count, so its total comes from its orbits.
    fn total(&self) -> Result<Report, Error> {
        if self.listing {
            return Err(Error::input("the total alone has no families to list"));
        }
        let module = self.module()?;
        let report = match self.is_whole(&module) {
            true => Characters::new(self.system, self.rules)
                .field(self.field.clone())
                .threads(self.threads)
                .run()?,
            false => self.clone().total_only(false).run()?,
        };
        Ok(report.total_of(self.subject(&module)))
    }

    fn prepare(&self) -> Result<(Module, Solver<'a>), Error> {
        let (system, bad) = (self.system, self.system.bad());
        if let Some(p) = self.field.among(&bad) {
            return Err(Error::input(format!(
                "{p} is a bad prime for {}, and classes are computed for good primes only\n  \
                 = help: the good primes are {}",
                system.name(),
                report::primes_other_than(&bad.to_vec())
            )));
        }
        Ok((self.module()?, Solver::new(self.rules, self.field.watch(bad))))
    }

    fn module(&self) -> Result<Module, Error> {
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

    fn is_whole(&self, module: &Module) -> bool {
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

    fn check(
        &self,
        module: &Module,
        tally: &Tally,
        report: &Report,
        assumes: &[String],
    ) -> Result<Vec<String>, Error> {
        let mut checks = Checks::new(assumes);
        let points = |count: &Count, centraliser, unsettled| {
            count.times_cell(0, module.columns.len() - centraliser + unsettled)
        };
        let mass = |counts: &Counts| {
            counts.0.iter().map(|(&dimension, count)| points(count, dimension, 0)).sum::<Count>()
        };
        // An unresolved family covers a known number of points whenever its size is known.
        let open = tally
            .unresolved
            .iter()
            .map(|found| Some(points(found.count.as_ref()?, found.centraliser, found.unsettled)));
        if let Some(mut generic) = open.sum::<Option<Count>>() {
            generic.add(&mass(&tally.counts));
            let (expected, size) = (Count::cell(0, module.dimension()), power_of_q(module.dimension()));
            let summands =
                if tally.unresolved.is_empty() { "orbit sizes" } else { "orbit sizes and unresolved points" };
            checks.mass(summands, &generic, &expected, &size)?;
            for correction in tally.corrections.values().filter(|_| tally.unresolved.is_empty()) {
                checks.mass(
                    summands,
                    &[generic.clone(), mass(correction)].into_iter().sum(),
                    &expected,
                    &size,
                )?;
            }
        }
        if tally.unresolved.is_empty() && self.is_whole(module) && self.system.is_chevalley() {
            checks.low_coefficients(self.system, &report.total)?;
        }
        Ok(checks.passed)
    }
}

/// A family of minimal representatives in the Lie algebra, one for each of its classes.
///
/// A parameter `aN` ranges over F_q^× and `bN` over F_q. `eN` is the root vector of root N.
#[derive(Clone, Debug)]
pub struct ClassFamily {
    representative: String,
    /// The numbers of the roots that occur, and the coefficient of each.
    support: Vec<usize>,
    coefficients: Vec<String>,
    conditions: Vec<String>,
    count: Count,
    centraliser: usize,
    size: usize,
    validity: Validity,
}

impl ClassFamily {
    fn new(module: &Module, found: Found) -> ClassFamily {
        let (representative, conditions) = found.representative.written('e');
        let coefficients = found.representative.coefficients.into_iter();
        let (support, coefficients) = coefficients.map(|(root, text)| (root.number(), text)).unzip();
        ClassFamily {
            representative,
            support,
            coefficients,
            conditions,
            count: found.count.unwrap_or_default(),
            centraliser: found.centraliser,
            size: module.columns.len() - found.centraliser,
            validity: found.validity,
        }
    }

    /// Such as `a1*e1 + a4*e4`.
    pub fn representative(&self) -> &str {
        &self.representative
    }

    /// The further conditions on the parameters, such as `a5*a6 - a2*a9 != 0`.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }

    /// The number of classes.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// Whether the family belongs to the list for this characteristic, if the run covers it.
    /// A few branches are listed once for most primes and again for each that had to be rerun.
    pub fn holds_for(&self, p: u64) -> bool {
        self.validity.holds_for(p)
    }
}

impl Serialize for ClassFamily {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("ClassFamily", 9)?;
        fields.serialize_field("representative", &self.representative)?;
        fields.serialize_field("support", &self.support)?;
        fields.serialize_field("coefficients", &self.coefficients)?;
        fields.serialize_field("conditions", &self.conditions)?;
        fields.serialize_field("count", &self.count)?;
        fields.serialize_field("centraliser", &self.centraliser)?;
        fields.serialize_field("size", &self.size)?;
        fields.serialize_field("except_primes", &self.validity.except())?;
        fields.serialize_field("only_prime", &self.validity.only())?;
        fields.end()
    }
}

impl Listed for ClassFamily {
    const LEGEND: &'static str =
        "Families of minimal representatives in the Lie algebra, with each a in F_q^× and each b in F_q:";
    const COLUMNS: &'static [&'static str] = &["centraliser", "size", "number", "representative"];

    fn cells(&self) -> Vec<String> {
        let text = report::with_conditions(&self.representative, &self.conditions)
            + &report::only_for(&self.validity);
        vec![power_of_q(self.centraliser), power_of_q(self.size), self.count.to_string(), text]
    }
}

fn unresolved(module: &Module, found: Found) -> Unresolved {
    let (representative, conditions) = found.representative.written('e');
    let at_root = module.coordinates.get(module.dimension() - found.unsettled).map(|root| root.number());
    let reason = found.stuck.map(|stuck| stuck.reason).unwrap_or_default();
    Unresolved::new(reason, report::Place::Family { representative, conditions, at_root })
}
