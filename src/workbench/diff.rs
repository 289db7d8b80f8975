//! What a change of the rules does to a run.

use std::io::Write;
use std::marker::PhantomData;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::Job;
use super::change::{Change, Difference};
use super::results::{Detail, Results};
use super::run::{Command, Run};
use super::target::Target;
use crate::algebra::{Count, Field};
use crate::error::Error;
use crate::groups::RootSystem;
use crate::report::{Format, Report, SCHEMA, Table, list_of};
use crate::rules::Entry;
use crate::rules::eval::Meter;
use crate::theories::RuleSet;

/// Runs some types under two sets of rules, and compares the counts, families, firings and times.
///
/// ```
/// use quattern::{Format, Job, RootSystem, RuleDiff, RuleSet};
///
/// let (before, after) = (RuleSet::standard(), RuleSet::builder().without("postpone").build()?);
/// let mut text = Vec::new();
/// RuleDiff::new(&RootSystem::new("B3")?, &before, &after).only(Job::Classes).write(Format::Text, &mut text)?;
/// assert!(text.starts_with(b"classes B3: the result is the same."));
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RuleDiff<'a> {
    targets: Vec<Target>,
    /// Before and after.
    rules: [RuleSet; 2],
    field: Field,
    term: usize,
    only: Option<Job>,
    /// The job owns its inputs, so this may be any lifetime.
    lifetime: PhantomData<&'a ()>,
}

/// What a [`RuleDiff`] has found. It serialises to the JSON of the command.
#[derive(Clone, Debug, Serialize)]
pub struct DiffReport {
    schema: u32,
    job: &'static str,
    #[serde(rename = "type")]
    system: String,
    diffs: Vec<JobDiff>,
}

#[derive(Clone, Debug, Serialize)]
struct JobDiff {
    job: Command,
    on: String,
    /// Both runs are complete, and their numbers differ.
    contradicts: bool,
    change: Change,
    before: MeasuredRun,
    after: MeasuredRun,
    rules: Vec<DiffRow>,
    /// Whether it is of a saved family, whose report does not stand for what it names.
    #[serde(skip)]
    is_saved: bool,
}

#[derive(Clone, Debug, Serialize)]
struct MeasuredRun {
    complete: bool,
    total: Option<Count>,
    excluded_primes: Vec<u64>,
    families: u64,
    nonabelian_cores: Option<u64>,
    unresolved: usize,
    seconds: f64,
    #[serde(skip)]
    report: Option<Report>,
    #[serde(skip)]
    results: Results,
    #[serde(skip)]
    meter: Arc<Meter>,
}

#[derive(Clone, Debug, Serialize)]
struct DiffRow {
    theory: &'static str,
    name: String,
    /// `None` where the rule is absent or switched off.
    before: Option<RuleUse>,
    after: Option<RuleUse>,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct RuleUse {
    firings: u64,
    seconds: f64,
}

impl RuleDiff<'_> {
    /// Compares each job that the changed rules can take part in.
    pub fn new(system: &RootSystem, before: &RuleSet, after: &RuleSet) -> Self {
        RuleDiff::on([Target::group(system)], before, after)
    }

    /// The same for several targets, one after another.
    pub fn on(targets: impl IntoIterator<Item = Target>, before: &RuleSet, after: &RuleSet) -> Self {
        RuleDiff {
            targets: targets.into_iter().collect(),
            rules: [before.clone(), after.clone()],
            field: Field::default(),
            term: 0,
            only: None,
            lifetime: PhantomData,
        }
    }

    /// Restricts to one characteristic, which may be bad.
    pub fn field(self, field: Field) -> Self {
        RuleDiff { field, ..self }
    }

    /// Takes the orbits on the roots of height greater than `l`. Those have no characters.
    pub fn term(self, l: usize) -> Self {
        RuleDiff { term: l, ..self }
    }

    /// Runs only the classes, or only the characters.
    pub fn only(self, job: Job) -> Self {
        RuleDiff { only: Some(job), ..self }
    }

    /// Runs each job under both sets of rules. If they change a result there is still a report, which
    /// [says so](DiffReport::contradicts).
    pub fn run(&self) -> Result<DiffReport, Error> {
        let runs = self.targets.iter().map(|target| self.runs(target)).collect::<Result<Vec<_>, _>>()?;
        let diffs = runs.iter().flatten().map(|run| self.diff(run)).collect::<Result<_, _>>()?;
        let system = list_of(&self.targets.iter().map(Target::name).collect::<Vec<_>>());
        Ok(DiffReport { schema: SCHEMA, job: "rules diff", system, diffs })
    }

    /// Writes the comparison, and says whether the new rules leave nothing unresolved.
    /// If they change a result, it is written and the outcome is [`Error::Check`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<bool, Error> {
        format.require_plain("rules diff")?;
        let report = self.run()?;
        report.write(format, out)?;
        if report.contradicts() {
            return Err(Error::check(
                "the result has changed, so a rule is unsound\n  = help: run `rules check`",
            ));
        }
        Ok(report.is_complete())
    }

    fn runs(&self, target: &Target) -> Result<Vec<Run>, Error> {
        let [before, after] = &self.rules;
        let is_kept = |entry: &Entry| {
            before.program.entries().any(|(_, old)| old.place == entry.place && old.assumes == entry.assumes)
        };
        let changed: Vec<&str> = after
            .program
            .entries()
            .filter(|(_, entry)| !is_kept(entry))
            .map(|(_, entry)| entry.theory)
            .collect();
        let mut commands = target.commands(self.only)?;
        if commands.len() > 1 && !changed.is_empty() {
            commands.retain(|command| changed.iter().any(|theory| command.uses(theory)));
        }
        if self.term > 0 {
            commands.retain(|&command| command == Command::Classes && target.system().is_some());
        }
        if commands.is_empty() {
            return Err(Error::input(
                "only the classes of a type have a term, and this comparison is not of those",
            ));
        }
        let field = target.field(&self.field)?;
        Ok(commands
            .into_iter()
            .map(|command| Run { term: self.term, ..Run::new(target, command, field.clone()) })
            .collect())
    }

    fn diff(&self, run: &Run) -> Result<JobDiff, Error> {
        let (before, after) = (MeasuredRun::of(run, &self.rules[0])?, MeasuredRun::of(run, &self.rules[1])?);
        let used = |side: usize, entry: &Entry| {
            let is_same = |own: &Entry| own.enabled && own.theory == entry.theory && own.name == entry.name;
            let (id, _) = self.rules[side].program.entries().find(|(_, own)| is_same(own))?;
            let reading = [&before, &after][side].meter.reading(id);
            Some(RuleUse { firings: reading.firings, seconds: reading.time.as_secs_f64() })
        };
        let enabled = |side: usize| self.rules[side].program.entries().filter(|(_, entry)| entry.enabled);
        let mut entries: Vec<_> =
            enabled(1).chain(enabled(0).filter(|(_, entry)| used(1, entry).is_none())).collect();
        entries.sort_by_key(|(id, _)| id.theory);
        let rows = entries.into_iter().filter_map(|(_, entry)| {
            let (before, after) = (used(0, entry), used(1, entry));
            let has_fired = [before, after].into_iter().flatten().any(|used| used.firings > 0);
            (has_fired || entry.is_users()).then(|| DiffRow {
                theory: entry.theory,
                name: entry.name.clone(),
                before,
                after,
            })
        });
        let rules = rows.collect();
        let change = Change::between(run, &before.results, &after.results);
        Ok(JobDiff {
            job: run.command,
            on: run.target.name().to_owned(),
            contradicts: change.differs_in == Difference::Counts,
            change,
            before,
            after,
            rules,
            is_saved: run.target.field.is_some(),
        })
    }
}

impl MeasuredRun {
    /// Rules are timed on one thread, which also makes their firings repeat exactly.
    fn of(run: &Run, rules: &RuleSet) -> Result<MeasuredRun, Error> {
        let meter = Meter::timing();
        let (metered, start) = (rules.metered(&meter), Instant::now());
        let (report, unresolved) = run.outcome(&metered, 1)?;
        let seconds = start.elapsed().as_secs_f64();
        let results = Results::of(run, (report.as_ref(), unresolved), (rules, 0), Detail::Digest)?;
        Ok(MeasuredRun {
            complete: unresolved == 0,
            total: report.as_ref().and_then(Report::total).cloned(),
            excluded_primes: report.iter().flat_map(Report::excluded_primes).copied().collect(),
            families: results.families() as u64,
            nonabelian_cores: report.as_ref().and_then(|report| Some(report.cores?.nonabelian)),
            unresolved,
            seconds,
            meter,
            report,
            results,
        })
    }
}

impl DiffReport {
    /// Whether both sets of rules give a complete result, and these differ. If so, a rule is unsound.
    pub fn contradicts(&self) -> bool {
        self.diffs.iter().any(|diff| diff.contradicts)
    }

    /// Whether the new rules leave nothing unresolved.
    pub fn is_complete(&self) -> bool {
        self.diffs.iter().all(|diff| diff.after.complete)
    }

    /// Whether some list of families has changed, which sound rules may well do.
    pub fn families_differ(&self) -> bool {
        self.diffs.iter().any(|diff| diff.change.has_families())
    }

    /// The results of a job before and after the change, on the first type or antichain on which it was run.
    pub fn reports(&self, job: Job) -> Option<(&Report, &Report)> {
        let diff = self.diffs.iter().find(|diff| diff.job == job.into() && !diff.is_saved)?;
        diff.before.report.as_ref().zip(diff.after.report.as_ref())
    }

    /// Writes it as text, JSON or RON.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<(), Error> {
        format.require_plain("rules diff")?;
        if format != Format::Text {
            return format.serialise(self, out);
        }
        for (i, diff) in self.diffs.iter().enumerate() {
            write!(out, "{}{} {}: ", if i > 0 { "\n" } else { "" }, diff.job.name(), diff.on)?;
            diff.write_text(out)?;
        }
        Ok(())
    }
}

impl JobDiff {
    fn write_text(&self, out: &mut dyn Write) -> Result<(), Error> {
        let JobDiff { before, after, .. } = self;
        let verdict = match before.report {
            None if before.complete && after.complete => {
                "it is resolved both times, and has no counts to compare"
            }
            _ => self.change.verdict([before.complete, after.complete]),
        };
        writeln!(out, "{verdict}.\n")?;
        self.change.write(out)?;
        let row = |name: &str, cell: &dyn Fn(&MeasuredRun) -> String| {
            vec![name.to_owned(), cell(before), cell(after)]
        };
        let mut rows = Vec::from_iter(
            before.results.sections.as_ref().map(|_| row("families", &|run| run.families.to_string())),
        );
        rows.extend(
            before
                .nonabelian_cores
                .map(|_| row("nonabelian cores", &|run| run.nonabelian_cores.unwrap_or(0).to_string())),
        );
        rows.push(row("unresolved", &|run| run.unresolved.to_string()));
        if !(before.excluded_primes.is_empty() && after.excluded_primes.is_empty()) {
            rows.push(row("excluded primes", &|run| list_of(&run.excluded_primes)));
        }
        rows.push(row("time", &|run| time(run.seconds)));
        if before.total != after.total && !self.contradicts {
            rows.push(row("total", &|run| run.total.as_ref().map_or("-".to_owned(), Count::to_string)));
        }
        Table::new(out, &["", "before", "after"]).finish(rows)?;
        writeln!(out)?;
        let cells = |row: &DiffRow| {
            let sides = [row.before, row.after];
            let firings = sides.map(|side| side.map_or("-".to_owned(), |used| used.firings.to_string()));
            let times = sides.map(|side| side.map_or("-".to_owned(), |used| time(used.seconds)));
            [[row.theory.to_owned(), row.name.to_owned()], firings, times].concat()
        };
        let columns = ["theory", "rule", "firings before", "after", "time before", "after"];
        Ok(Table::new(out, &columns).finish(self.rules.iter().map(cells))?)
    }
}

fn time(seconds: f64) -> String {
    format!("{:.1?}", Duration::from_secs_f64(seconds))
}
