//! The symbolic answers against a count in one finite group.

use std::collections::BTreeSet;
use std::io::Write;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use num_bigint::{BigInt, BigUint};
use serde::Serialize;

use super::Job;
use super::sample::SampleCheck;
use crate::algebra::Field;
use crate::error::Error;
use crate::finite::{FiniteField, Group, Spectrum, centralisers, degrees};
use crate::groups::RootSystem;
use crate::jobs::{Characters, Classes, threads};
use crate::report::{Format, Report, SCHEMA, Table, list_of};
use crate::theories::RuleSet;

const MAX_CLASSES: u64 = 1_000_000;
const MAX_ROOTS: usize = 64;
const MAX_ORDER: u16 = (1 << 15) - 1;

/// Counts classes and characters in the group U(q) itself, and compares the rules' answers with that.
///
/// The count multiplies elements by collection. It shares only the commutator relations with the rules.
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

#[derive(Clone, Debug, Serialize)]
struct GroupCheck {
    schema: u32,
    job: &'static str,
    #[serde(rename = "type")]
    system: String,
    q: String,
    complete: bool,
    agrees: bool,
    comparisons: Vec<Comparison>,
    #[serde(skip)]
    p: u16,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Comparison {
    pub job: Job,
    /// If not, the rules' numbers cover the resolved families only.
    pub complete: bool,
    pub agrees: bool,
    pub assumes: Vec<String>,
    pub total: Totals,
    parts: Vec<PartNumbers>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Totals {
    pub direct: String,
    pub by_rules: String,
}

#[derive(Clone, Debug, Serialize)]
struct PartNumbers {
    log_p: i64,
    direct: String,
    by_rules: String,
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

    /// The number of threads, or 0 for one for each core. No result depends on it.
    pub fn threads(self, threads: usize) -> Self {
        Verify { threads, ..self }
    }

    /// Counts in both ways. If the numbers disagree there is still a report, which [says so](VerifyReport::agrees).
    pub fn run(&self) -> Result<VerifyReport, Error> {
        let field = self.finite_field()?;
        let evidence = match self.sample {
            Some(size) => Evidence::Sample(self.check_sample(&field, size)?),
            None => Evidence::Group(self.check_group(field)?),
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

    fn finite_field(&self) -> Result<FiniteField, Error> {
        let Some((q, _)) = &self.field.q else {
            return Err(Error::input("`verify` needs one group: give its q, as with --q 3"));
        };
        let q = u16::try_from(q).ok().filter(|&q| q <= MAX_ORDER);
        q.map(FiniteField::of_order)
            .ok_or_else(|| Error::input(format!("`verify` is limited to q ≤ {MAX_ORDER}")))
    }

    fn too_large(&self, size: &str) -> Error {
        Error::input(format!(
            "`verify` is limited to {MAX_ROOTS} roots and {MAX_CLASSES} classes, and this group has {size}\n  \
             = help: `--sample N` tests some of its cores"
        ))
    }

    /// The comparisons in the whole group.
    pub(super) fn compare(&self) -> Result<Vec<Comparison>, Error> {
        Ok(self.check_group(self.finite_field()?)?.comparisons)
    }

    fn check_sample(&self, field: &FiniteField, size: usize) -> Result<SampleCheck, Error> {
        let job = Characters::new(&self.system, &self.rules);
        threads::pool(self.threads)?.install(|| SampleCheck::run(&job, field, size, &self.earlier))
    }

    fn check_group(&self, field: FiniteField) -> Result<GroupCheck, Error> {
        let (system, rules) = (&self.system, &self.rules);
        if system.root_count() > MAX_ROOTS {
            return Err(self.too_large(&format!("{} roots", system.root_count())));
        }
        // The characters are quick, so they say at once whether the group is too large.
        let characters =
            Characters::new(system, rules).field(self.field.clone()).threads(self.threads).run()?;
        let least: BigInt = characters.parts_at_q().values().sum();
        if least > MAX_CLASSES.into() && characters.assumes().is_empty() {
            let bound = if characters.is_complete() { "" } else { "at least " };
            return Err(self.too_large(&format!("{bound}{least} classes")));
        }
        let group = Group::new(system, system.roots.ids().collect(), field);
        let pool = threads::pool(self.threads)?;
        let mut comparisons = Vec::new();
        for job in Job::ALL.into_iter().filter(|&job| self.only.is_none_or(|only| only == job)) {
            let report = match job {
                Job::Characters => characters.clone(),
                Job::Classes => {
                    Classes::new(system, rules).field(self.field.clone()).threads(self.threads).run()?
                }
            };
            let share = rules.monitor.begin(|| format!("{} in the group", job.name()));
            let direct = pool.install(|| match job {
                Job::Classes => centralisers(&group, MAX_CLASSES, share),
                Job::Characters => degrees(&group, &[], MAX_CLASSES, share),
            });
            rules.monitor.unless_cancelled()?;
            let direct = direct.ok_or_else(|| self.too_large("more classes"))?;
            comparisons.push(Comparison::of(job, &report, &direct));
        }
        Ok(GroupCheck {
            schema: SCHEMA,
            job: "verify",
            system: system.name().to_owned(),
            q: group.field.order().to_string(),
            complete: comparisons.iter().all(|comparison| comparison.complete),
            agrees: comparisons.iter().all(|comparison| comparison.agrees),
            comparisons,
            p: group.field.p,
        })
    }
}

impl VerifyReport {
    /// Whether all that the rules resolve fits the direct count. If not, a rule is unsound.
    pub fn agrees(&self) -> bool {
        match &self.0 {
            Evidence::Group(check) => check.agrees,
            Evidence::Sample(check) => check.agrees,
        }
    }

    /// Whether the rules left nothing unresolved.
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

impl GroupCheck {
    fn write_text(&self, out: &mut dyn Write) -> Result<(), Error> {
        let GroupCheck { system: name, q, comparisons, .. } = self;
        for Comparison { job, complete, agrees, total, .. } in comparisons {
            let verdict = match (agrees, complete) {
                (false, _) => "and the rules DISAGREE",
                (true, true) => "and the rules agree",
                (true, false) => "of which the rules resolve only some",
            };
            writeln!(out, "U({q}) of type {name} has {} {}, {verdict}.", total.direct, job.name())?;
        }
        for Comparison { job, complete, assumes, parts, .. } in comparisons {
            writeln!(out)?;
            let order = if *job == Job::Classes { "centraliser" } else { "degree" };
            let row = |PartNumbers { log_p, direct, by_rules }: &PartNumbers| {
                let power = BigUint::from(self.p).pow(log_p.unsigned_abs() as u32);
                let order = if *log_p < 0 { format!("1/{power}") } else { power.to_string() };
                let mark = if *complete && direct != by_rules { "≠" } else { "" };
                vec![order, direct.clone(), by_rules.clone(), mark.to_owned()]
            };
            let by_rules = if *complete { "by the rules" } else { "by the rules (resolved families only)" };
            Table::new(out, &[order, "in the group", by_rules, ""]).finish(parts.iter().map(row))?;
            if !assumes.is_empty() {
                writeln!(out, "\nThese rules of yours fired: {}.", list_of(assumes))?;
            }
        }
        Ok(())
    }
}

impl Comparison {
    fn of(job: Job, report: &Report, direct: &Spectrum) -> Comparison {
        let (claimed, complete) = (report.parts_at_q(), report.is_complete());
        let exponents: BTreeSet<i64> =
            direct.0.keys().map(|&k| k as i64).chain(claimed.keys().copied()).collect();
        let numbers = |log_p: i64| {
            let found = usize::try_from(log_p).ok().and_then(|k| direct.0.get(&k));
            (BigInt::from(found.copied().unwrap_or(0)), claimed.get(&log_p).cloned().unwrap_or_default())
        };
        let fits = |(direct, claimed)| if complete { claimed == direct } else { claimed <= direct };
        let row = |&log_p: &i64| {
            let (direct, claimed) = numbers(log_p);
            PartNumbers { log_p, direct: direct.to_string(), by_rules: claimed.to_string() }
        };
        Comparison {
            job,
            complete,
            agrees: exponents.iter().copied().map(numbers).all(fits),
            assumes: report.assumes().to_vec(),
            total: Totals {
                direct: direct.total().to_string(),
                by_rules: claimed.values().sum::<BigInt>().to_string(),
            },
            parts: exponents.iter().map(row).collect(),
        }
    }
}
