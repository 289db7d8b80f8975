//! The symbolic answers against a count at one q.

use std::collections::BTreeMap;
use std::io::Write;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use num_bigint::{BigInt, BigUint};
use serde::Serialize;

use super::comparison::{Comparison, GroupCheck, Route};
use super::sample::SampleCheck;
use crate::algebra::Field;
use crate::error::Error;
use crate::finite::{FiniteField, Group, centralisers, degrees};
use crate::groups::RootSystem;
use crate::jobs::{Characters, Checks, Classes, DirectOptions, threads};
use crate::report::{Format, Report};
use crate::theories::RuleSet;
use crate::theories::core::Shape;
use crate::workbench::Job;

/// The limits of a count element by element.
const MAX_CLASSES: u64 = 1_000_000;
const MAX_ROOTS: usize = 64;
const MAX_ORDER: u32 = (1 << 15) - 1;
/// With more roots the rules take far longer for the classes, so those are compared only on request.
const MAX_ROOTS_FOR_CLASSES: usize = 50;

/// Counts the classes and characters of one group U(q), and compares the rules' answers with that.
///
/// In a group with at most a million classes, the count multiplies elements by collection, and shares only the
/// commutator relations with the rules. A larger group needs a good prime, and goes to the direct counter.
///
/// ```
/// use quattern::{Field, RootSystem, RuleSet, Verify};
///
/// let (system, rules) = (RootSystem::new("B3")?, RuleSet::standard());
/// let report = Verify::new(&system, &rules, Field::of_order("4")?).run()?;
/// assert!(report.agrees() && report.is_complete());
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Verify<'a> {
    system: RootSystem,
    rules: RuleSet,
    field: Field,
    only: Option<Job>,
    threads: usize,
    at_q: DirectOptions,
    sample: Option<usize>,
    earlier: Vec<PathBuf>,
    /// The job owns its inputs, so this may be any lifetime.
    lifetime: PhantomData<&'a ()>,
}

/// What [`Verify`] has found. It serialises to the JSON of the command.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct VerifyReport(Evidence);

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum Evidence {
    Group(GroupCheck),
    Sample(SampleCheck),
}

impl Verify<'_> {
    /// The field must have a q.
    pub fn new(system: &RootSystem, rules: &RuleSet, field: Field) -> Self {
        Verify {
            system: system.clone(),
            rules: rules.clone(),
            field,
            only: None,
            threads: 0,
            at_q: DirectOptions::default(),
            sample: None,
            earlier: Vec::new(),
            lifetime: PhantomData,
        }
    }

    /// Compares only the classes, or only the characters.
    pub fn only(self, job: Job) -> Self {
        Verify { only: Some(job), ..self }
    }

    /// For a group that is too large: draws so many nonabelian cores, the same ones in every run,
    /// and compares their characters with a count of their coadjoint orbits.
    pub fn sample(self, cores: usize) -> Self {
        Verify { sample: Some(cores), ..self }
    }

    /// Draws the [sample](Self::sample) from the cores that [`Characters::retry`] would search.
    pub fn among(mut self, path: impl AsRef<Path>) -> Self {
        self.earlier.push(path.as_ref().to_owned());
        self
    }

    /// The most steps that the direct counter may take for each comparison. See [`Characters::budget`].
    pub fn budget(mut self, steps: f64) -> Self {
        self.at_q.budget = steps;
        self
    }

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Verify { threads, ..self }
    }

    /// Counts in both ways. If the numbers disagree there is still a report, which [says so](VerifyReport::agrees).
    pub fn run(&self) -> Result<VerifyReport, Error> {
        self.system.require_group_over(&self.field)?;
        let evidence = match self.sample {
            Some(size) => Evidence::Sample(self.check_sample(size)?),
            None => Evidence::Group(self.check_group()?),
        };
        Ok(VerifyReport(evidence))
    }

    /// Writes both sets of numbers, and says whether the rules left nothing unresolved.
    /// If the numbers disagree, they are written and the outcome is [`Error::Check`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<bool, Error> {
        format.require_plain("verify")?;
        let report = self.run()?;
        report.write(format, out)?;
        if !report.agrees() {
            return Err(Error::check("the rules disagree with the group"));
        }
        Ok(report.is_complete())
    }

    fn order(&self) -> Result<&BigUint, Error> {
        let q = self.field.q.as_ref().map(|(q, _)| q);
        q.ok_or_else(|| Error::input("`verify` needs one group: give its q, as with --q 3"))
    }

    /// The field, if it is small enough for a count element by element.
    fn small_field(&self) -> Result<Option<FiniteField>, Error> {
        Ok(u32::try_from(self.order()?).ok().filter(|&q| q <= MAX_ORDER).map(FiniteField::of_order))
    }

    /// The comparisons in the whole group.
    pub(crate) fn compare(&self) -> Result<Vec<Comparison>, Error> {
        Ok(self.check_group()?.comparisons)
    }

    fn check_sample(&self, size: usize) -> Result<SampleCheck, Error> {
        let field = self
            .small_field()?
            .ok_or_else(|| Error::input(format!("a sample is limited to q ≤ {MAX_ORDER}")))?;
        let job = Characters::new(&self.system, &self.rules);
        threads::pool(self.threads)?.install(|| SampleCheck::run(&job, &field, size, &self.earlier))
    }

    fn characters(&self) -> Characters<'static> {
        Characters::new(&self.system, &self.rules)
            .field(self.field.clone())
            .symbolic(true)
            .threads(self.threads)
    }

    fn classes(&self) -> Classes<'static> {
        Classes::new(&self.system, &self.rules).field(self.field.clone()).symbolic(true).threads(self.threads)
    }

    /// What the rules alone give. The characters may have been counted already.
    fn by_rules(&self, job: Job, characters: Option<&Report>) -> Result<Report, Error> {
        match job {
            Job::Characters => characters.cloned().map_or_else(|| self.characters().run(), Ok),
            Job::Classes => self.classes().run(),
        }
    }

    fn jobs(&self) -> impl Iterator<Item = Job> {
        Job::ALL.into_iter().filter(|&job| self.only.is_none_or(|only| only == job))
    }

    fn check_group(&self) -> Result<GroupCheck, Error> {
        let mut check = GroupCheck::new(&self.system, self.order()?, &self.field);
        let roots = self.system.root_count();
        // The characters are quick, so they say at once whether the group is too large.
        let field = self.small_field()?.filter(|_| roots <= MAX_ROOTS);
        let characters = field.is_some().then(|| self.characters().run()).transpose()?;
        let least = characters.as_ref().map(|report| report.numbers_at_q().values().sum::<BigInt>());
        let classes = self.classes();
        let bad = if self.only == Some(Job::Characters) {
            self.system.bad()
        } else {
            classes.bad(&classes.module()?)
        };
        let is_bad = self.field.among(&bad).is_some();
        // A rule of the user's may be what makes it look so.
        let is_doubtful = is_bad && characters.as_ref().is_some_and(|report| !report.assumes().is_empty());
        let field =
            field.filter(|_| is_doubtful || least.as_ref().is_some_and(|least| *least <= MAX_CLASSES.into()));
        if let Some(comparisons) =
            field.map(|field| self.by_elements(field, characters.as_ref())).transpose()?.flatten()
        {
            comparisons.into_iter().for_each(|comparison| check.add(comparison));
        } else if !is_bad {
            self.by_counter(characters.as_ref(), &mut check)?;
        } else {
            let size = match least.filter(|least| *least > MAX_CLASSES.into()) {
                Some(least) if characters.is_some_and(|report| report.is_complete()) => {
                    format!("{least} classes")
                }
                Some(least) => format!("at least {least} classes"),
                None if roots > MAX_ROOTS => format!("{roots} roots"),
                None => "more classes".to_owned(),
            };
            return Err(Error::input(format!(
                "at a bad prime `verify` is limited to {MAX_ROOTS} roots, {MAX_CLASSES} classes and q ≤ {MAX_ORDER}, and this group has {size}"
            )));
        }
        Ok(check)
    }

    /// `None` if the group turns out to have too many classes.
    fn by_elements(
        &self,
        field: FiniteField,
        characters: Option<&Report>,
    ) -> Result<Option<Vec<Comparison>>, Error> {
        let group = Group::new(&self.system, self.system.ids().collect(), field);
        let monitor = &self.rules.monitor;
        let pool = threads::pool(self.threads)?;
        let mut comparisons = Vec::new();
        for job in self.jobs() {
            let report = self.by_rules(job, characters)?;
            let share = monitor.begin(|| format!("{} in the group", job.name()));
            let spectrum = pool.install(|| match job {
                Job::Classes => centralisers(&group, MAX_CLASSES, share),
                Job::Characters => degrees(&group, &[], MAX_CLASSES, share),
            });
            monitor.unless_cancelled()?;
            let Some(spectrum) = spectrum else { return Ok(None) };
            let numbers: BTreeMap<i64, BigInt> =
                spectrum.0.into_iter().map(|(k, number)| (k as i64, number.into())).collect();
            comparisons.push(Comparison::of(job, Route::Elements, &report, &numbers));
        }
        Ok(Some(comparisons))
    }

    /// The direct count goes first, so that one beyond the budget is refused at once.
    fn by_counter(&self, characters: Option<&Report>, check: &mut GroupCheck) -> Result<(), Error> {
        let monitor = &self.rules.monitor;
        let Some(direct) = self.at_q.counter(&self.field, self.threads, monitor)? else { return Ok(()) };
        let has_orbits = self.system.is_ring() || self.field.p > Some(self.system.class().into());
        let is_one_core = has_orbits && self.system.root_count() <= Shape::MAX_SIZE;
        for job in self.jobs() {
            let (route, counted) = match job {
                Job::Classes if self.only.is_none() && self.system.root_count() > MAX_ROOTS_FOR_CLASSES => {
                    check.omits_classes = true;
                    continue;
                }
                Job::Classes => (Route::LieAlgebra, self.classes().recount(direct)?),
                Job::Characters if is_one_core => {
                    (Route::LieAlgebra, self.characters().recount(direct, true)?)
                }
                Job::Characters => (Route::Cores, self.characters().recount(direct, false)?),
            };
            match counted {
                Ok(counted) => {
                    let numbers = Checks::new(&[]).natural(&counted)?;
                    check.add(Comparison::of(job, route, &self.by_rules(job, characters)?, &numbers));
                }
                Err(shortfall) => check.leave_out(shortfall),
            }
        }
        Ok(())
    }
}

impl VerifyReport {
    /// Whether all that the rules resolve fits the direct count. If not, a rule is unsound.
    /// This says nothing of a count that is beyond the budget, so ask too whether the check [is complete](Self::is_complete).
    pub fn agrees(&self) -> bool {
        match &self.0 {
            Evidence::Group(check) => check.agrees.0.unwrap_or(true),
            Evidence::Sample(check) => check.agrees,
        }
    }

    /// Whether the rules left nothing unresolved, and no count was beyond the budget.
    pub fn is_complete(&self) -> bool {
        match &self.0 {
            Evidence::Group(check) => check.complete,
            Evidence::Sample(check) => check.complete,
        }
    }

    /// The number of classes or characters in the group itself, in decimal, if that was counted.
    pub fn direct_total(&self, job: Job) -> Option<&str> {
        let comparison = self.comparisons().iter().find(|comparison| comparison.job == job)?;
        Some(&comparison.total.direct)
    }

    /// Writes it as text, JSON or RON.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_plain("verify")?;
        match (format, &self.0) {
            (Format::Text, Evidence::Group(check)) => check.write_text(out),
            (Format::Text, Evidence::Sample(check)) => check.write_text(out),
            _ => format.serialise(self, out),
        }
    }

    fn comparisons(&self) -> &[Comparison] {
        match &self.0 {
            Evidence::Group(check) => &check.comparisons,
            Evidence::Sample(_) => &[],
        }
    }
}
