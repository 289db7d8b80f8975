//! The job that counts the solutions of some conditions.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::io::Write;
use std::marker::PhantomData;
use std::sync::atomic::AtomicUsize;

use super::direct;
use super::reading::TypedConditions;
use crate::algebra::{Conditions, Count, Degree, Degrees, Field, MAX_CONDUCTOR, Primes, VarSet, Variable};
use crate::error::Error;
use crate::finite::counter::Histogram;
use crate::jobs::cases::Runs;
use crate::jobs::checks::Checks;
use crate::jobs::sum::{Leftover, Sum};
use crate::jobs::task::Task;
use crate::jobs::{DirectCounter, DirectOptions};
use crate::report::{Counted, Format, Place, Report, Subject};
use crate::search::{Assumptions, StopReason};
use crate::syntax::{Faults, Source};
use crate::theories::RuleSet;
use crate::theories::conditions::{Derived, Extension, Names, Narrated, Purpose, Question, Solver};

/// The [arithmetic](crate::algebra::budget) that a whole count may take at effort 1, with all its reruns.
const ARITHMETIC: usize = 45_000_000;

/// The number of solutions over F_q of equations and inequations with integer coefficients.
/// Each variable that is named ranges over all of F_q.
///
/// ```
/// use quattern::{Points, RuleSet};
///
/// let rules = RuleSet::standard();
/// let report = Points::new("a*d - b*c != 0", &rules).run()?;
/// assert_eq!(report.total().unwrap().to_string(), "v⁴ + 3v³ + 2v²");
///
/// // The two solutions fall together in characteristic 2.
/// assert_eq!(Points::new("a^2 = 1", &rules).run()?.excluded_primes(), [2]);
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Points<'a> {
    source: Source,
    variables: Option<Source>,
    variable: Variable,
    pub(crate) rules: RuleSet,
    pub(crate) field: Field,
    at_q: DirectOptions,
    threads: usize,
    lifetime: PhantomData<&'a ()>,
}

impl<'a> Points<'a> {
    /// Takes conditions such as `(a+b)^2 + a = 0, a != 0`, for every prime.
    pub fn new(conditions: &str, rules: &RuleSet) -> Self {
        Points {
            source: Source::new("conditions", conditions),
            variables: None,
            variable: Variable::V,
            rules: rules.clone(),
            field: Field::default(),
            at_q: DirectOptions::default(),
            threads: 0,
            lifetime: PhantomData,
        }
    }

    /// Like [`new`](Self::new), but it reads the conditions at once, and their faults come as values.
    pub fn checked(conditions: &str, rules: &RuleSet) -> Result<Self, Faults> {
        let job = Points::new(conditions, rules);
        job.read().map(|_| job)
    }

    /// Restricts to one characteristic. With a q, what the rules leave open is counted there.
    pub fn field(self, field: Field) -> Self {
        Points { field, ..self }
    }

    /// Fixes the variables, by a list such as `a,b,c,d`. Each ranges over F_q whether it occurs or not, and a
    /// name such as `ad` is then a product. Otherwise every name is one variable.
    pub fn variables(self, list: &str) -> Self {
        Points { variables: Some(Source::new("variables", list)), ..self }
    }

    /// Whether [`write`](Self::write) gives polynomials in q, and not in v = q - 1. JSON and RON never do.
    pub fn in_q(self, in_q: bool) -> Self {
        Points { variable: Variable::q_if(in_q), ..self }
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

    /// The number of threads of that count, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Points { threads, ..self }
    }

    /// Counts the solutions. A name that could be a product gives a [warning](crate::Progress::on_message).
    pub fn run(&self) -> Result<Report, Error> {
        let mut reading = self.read()?;
        reading.warnings.iter().for_each(|warning| self.rules.monitor.warn(warning));
        let direct = self.at_q.counter(&self.field, self.threads, &self.rules.monitor)?;
        // A direct count is mostly far quicker than a thorough one, which therefore waits for it.
        let (report, resolved) = self.by_rules(&mut reading, direct.is_none())?;
        match direct.filter(|_| !report.is_complete()) {
            Some(direct) => self.finish(report, resolved, &reading, direct),
            None => Ok(report),
        }
    }

    /// With the report comes the count for the case of its q, if that is resolved.
    fn by_rules(
        &self,
        reading: &mut TypedConditions,
        is_thorough: bool,
    ) -> Result<(Report, Option<Count>), Error> {
        let (given, variables) = (reading.conditions.clone(), reading.variables.all());
        let (exact, ration) = (OnceCell::new(), AtomicUsize::new(self.arithmetic()));
        let exact =
            || exact.get_or_init(|| is_thorough.then(|| self.count_thoroughly(&given, variables))?).clone();
        let runs = Runs::over(&self.field, true, |case| self.run_over(reading, case, &ration, &exact))?;
        let (_, main) = runs.main(&self.field);
        let is_resolved = main.unresolved.is_empty() && self.field.small_prime().is_some();
        let resolved = is_resolved.then(|| main.parts.at(Degree::default()));
        let subject = Subject::Points { conditions: self.text(), variables: reading.variables.names.clone() };
        let (field, mass, low_coefficients, total_of) = (self.field.clone(), [0, 0], None, None);
        let task = Task { subject, field, mass, low_coefficients, listing: false, cores: false, total_of };
        Ok((task.report(runs, true)?, resolved))
    }

    /// Completes a report at its q. The rules may have `resolved` the case of that q, and left only others open.
    fn finish(
        &self,
        mut report: Report,
        resolved: Option<Count>,
        reading: &TypedConditions,
        direct: DirectCounter,
    ) -> Result<Report, Error> {
        let Some((q, e)) = &self.field.q else { return Ok(report) };
        let ration = AtomicUsize::new(self.arithmetic());
        let mut assumptions = Assumptions::default();
        let counted = match &resolved {
            Some(count) => Ok(Histogram::of_count(Degree::default(), count, q, *e)),
            None => {
                let solver = self.solver(reading, Extension::exactly((*e).into()), &ration);
                let variables = reading.variables.all();
                direct::count(&reading.conditions, variables, &self.field, &solver, direct, &mut assumptions)?
            }
        };
        match counted {
            Ok(counted) => {
                let assumes: BTreeSet<String> =
                    assumptions.assumes(&self.rules.program).into_iter().chain(report.assumes).collect();
                report.assumes = assumes.into_iter().collect();
                let numbers = Checks::new(&report.assumes).natural(&counted)?;
                Ok(report.completed(Counted {
                    families: resolved.is_none().into(),
                    skips_rules: false,
                    numbers,
                }))
            }
            Err(shortfall) => {
                let (report, _) = self.by_rules(&mut self.read()?, true)?;
                let report = if report.is_complete() { report } else { report.short_of(Some(shortfall)) };
                if !report.is_complete() {
                    direct.tell(shortfall);
                }
                Ok(report)
            }
        }
    }

    /// Leaves the conditions over the ring in which they were counted, where the next case then starts.
    fn run_over(
        &self,
        reading: &mut TypedConditions,
        extension: Extension,
        ration: &AtomicUsize,
        exact: &dyn Fn() -> Option<Derived<Count>>,
    ) -> Result<Sum, Error> {
        let ((counted, assumptions), conditions) =
            self.count(reading, &self.solver(reading, extension, ration));
        reading.conditions = conditions;
        self.rules.monitor.unless_cancelled()?;
        let only = |count: Count| [(Degree::default(), count)].into_iter().collect::<Degrees>();
        let stuck = match counted {
            Ok(count)
                if count.modulus() <= MAX_CONDUCTOR
                    || self.field.p.is_some()
                    || self.rules.program.is_greedy =>
            {
                return Ok(Sum::new(only(count), &assumptions, &self.rules));
            }
            // A thorough count has the roots of a polynomial in place of a character with so many values.
            Ok(_) => StopReason::Modulus(MAX_CONDUCTOR).into(),
            Err(stuck) if stuck.is_fatal() => return Err(stuck.into()),
            Err(stuck) => stuck,
        };
        let (exact, used) = stuck.invites_search(&self.rules.program).then(exact).flatten().unzip();
        let mut used = used.unwrap_or_default();
        used.extend_rules(&assumptions);
        let open = Leftover::new(0, stuck, Place::System(self.text()), None);
        let unresolved = vec![Leftover { exact: exact.transpose()?.map(only), ..open }];
        Ok(Sum { unresolved, ..Sum::new(Degrees::default(), &used, &self.rules) })
    }

    /// For all the fields of the job at once. `None` if there is to be no thorough search, or the conditions are too large for it.
    fn count_thoroughly(&self, conditions: &Conditions, variables: VarSet) -> Option<Derived<Count>> {
        let solver = self.thorough_solver()?;
        let mut assumptions = Assumptions::default();
        match solver.count_exactly(conditions, variables, &mut assumptions) {
            Err(stuck) if !stuck.is_fatal() => None,
            count => Some((count, assumptions)),
        }
    }

    fn thorough_solver(&self) -> Option<Solver<'_>> {
        self.rules.solver(self.field.watch(Primes::default()), Extension::every()).thorough(Purpose::User)
    }

    fn count(&self, reading: &TypedConditions, solver: &Solver) -> (Derived<Count>, Conditions) {
        solver.count_for_all_primes(&reading.conditions, reading.variables.all())
    }

    /// Runs the job and writes the result.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        format.require_report()?;
        let report = self.run()?.in_q(self.variable == Variable::Q);
        report.write(format, out)?;
        Ok(report)
    }

    fn arithmetic(&self) -> usize {
        ARITHMETIC.saturating_mul(self.rules.program.effort)
    }

    fn solver<'s>(
        &'s self,
        reading: &TypedConditions,
        mut extension: Extension,
        ration: &'s AtomicUsize,
    ) -> Solver<'s> {
        extension.has_any_modulus = true;
        let solver = self.rules.solver(self.field.watch(Primes::default()), extension);
        solver.for_user(Names::new(reading.variables.formulas()), ration)
    }

    /// The conditions as they were given, and the steps of their count.
    pub(crate) fn narrate(&self, extension: Extension) -> Result<(String, Vec<Narrated>), Error> {
        let (mut reading, ration) = (self.read()?, || AtomicUsize::new(self.arithmetic()));
        if self.field.p.is_some() {
            reading.conditions = self.count(&reading, &self.solver(&reading, extension.clone(), &ration())).1;
        }
        let (ration, names) = (ration(), Names::new(reading.variables.formulas()));
        let solver = self.solver(&reading, extension, &ration);
        let system = reading.conditions.normalised(solver.watch(), &mut Primes::default()).ok().flatten();
        let steps = system.map(|system| solver.narrate(&Question::Count(system), &|t| names.of(t)));
        Ok((self.text(), steps.unwrap_or_default()))
    }

    /// The steps of its thorough count, if the first search is stuck.
    pub(crate) fn narrate_thoroughly(&self, extension: Extension) -> Result<Option<Vec<Narrated>>, Error> {
        let (reading, ration) = (self.read()?, AtomicUsize::new(self.arithmetic()));
        let ((first, _), _) = self.count(&reading, &self.solver(&reading, extension, &ration));
        let Some(solver) = self.thorough_solver().filter(|_| first.is_err()) else { return Ok(None) };
        let (names, variables) = (Names::new(reading.variables.formulas()), reading.variables.all());
        let conditions = solver.as_counted(&reading.conditions, variables);
        let system = conditions.normalised(solver.watch(), &mut Primes::default()).ok().flatten();
        Ok(system.map(|system| solver.narrate(&Question::Count(system), &|t| names.of(t))))
    }

    /// The conditions over the integers, as they are read.
    pub(crate) fn conditions(&self) -> Result<Conditions, Faults> {
        Ok(self.read()?.conditions)
    }

    fn text(&self) -> String {
        self.source.text.trim().to_owned()
    }

    fn read(&self) -> Result<TypedConditions, Faults> {
        TypedConditions::of(&self.source, self.variables.as_ref(), self.arithmetic())
    }
}
