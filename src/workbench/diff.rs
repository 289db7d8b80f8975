//! What a change of the rules does to a run.

use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::Job;
use crate::algebra::{Count, Field};
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::{Characters, Classes};
use crate::report::{Format, Report, SCHEMA, Table, list_of};
use crate::rules::{Entry, RuleSet, Theory};
use crate::search::{Meter, Monitor, Reading};

/// Runs one type under two sets of rules, and compares the families, firings and times.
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
    system: &'a RootSystem,
    rules: [&'a RuleSet; 2],
    field: Field,
    term: usize,
    only: Option<Job>,
}

#[derive(Serialize)]
struct Document<'a> {
    schema: u32,
    job: &'static str,
    #[serde(rename = "type")]
    system: &'a str,
    diffs: &'a [Diff<'a>],
}

#[derive(Serialize)]
struct Diff<'a> {
    job: Job,
    /// Both runs are complete, and their numbers differ.
    contradicts: bool,
    before: Run,
    after: Run,
    rules: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Run {
    complete: bool,
    total: Option<Count>,
    excluded_primes: Vec<u64>,
    families: u64,
    nonabelian_cores: Option<u64>,
    unresolved: usize,
    seconds: f64,
    #[serde(skip)]
    report: Report,
    #[serde(skip)]
    readings: Vec<Reading>,
}

#[derive(Serialize)]
struct Row<'a> {
    theory: &'static str,
    name: &'a str,
    /// `None` where the rule is absent or switched off.
    before: Option<Use>,
    after: Option<Use>,
}

#[derive(Clone, Copy, Serialize)]
struct Use {
    firings: u64,
    seconds: f64,
}

impl<'a> RuleDiff<'a> {
    /// Compares each job that the changed rules can take part in.
    pub fn new(system: &'a RootSystem, before: &'a RuleSet, after: &'a RuleSet) -> Self {
        RuleDiff { system, rules: [before, after], field: Field::default(), term: 0, only: None }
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

    /// Writes the comparison, and says whether the new rules leave nothing unresolved.
    /// If they change a result, it is written and the outcome is [`Error::Check`].
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<bool, Error> {
        format.require_plain("rules diff")?;
        let diffs = self.jobs()?.into_iter().map(|job| self.diff(job)).collect::<Result<Vec<_>, _>>()?;
        if format == Format::Text {
            for (i, diff) in diffs.iter().enumerate() {
                write!(out, "{}{} {}: ", if i > 0 { "\n" } else { "" }, diff.job.name(), self.system.name())?;
                diff.write(out)?;
            }
        } else {
            let system = self.system.name();
            format.serialise(&Document { schema: SCHEMA, job: "rules diff", system, diffs: &diffs }, out)?;
        }
        if diffs.iter().any(|diff| diff.contradicts) {
            return Err(Error::check(
                "the result has changed, so a rule is unsound\n  = help: run `rules check`",
            ));
        }
        Ok(diffs.iter().all(|diff| diff.after.complete))
    }

    fn jobs(&self) -> Result<Vec<Job>, Error> {
        let [before, after] = self.rules;
        let is_kept = |entry: &Entry| {
            before.entries.iter().any(|old| old.place == entry.place && old.assumes == entry.assumes)
        };
        let changed: Vec<Theory> =
            after.entries.iter().filter(|entry| !is_kept(entry)).map(|entry| entry.theory).collect();
        let is_affected = |job: &Job| {
            changed.is_empty()
                || changed.iter().any(|theory| match theory {
                    Theory::Quattern | Theory::Modular | Theory::Core => *job == Job::Characters,
                    Theory::Orbit | Theory::Group => *job == Job::Classes,
                    Theory::Conditions => true,
                })
        };
        let jobs: Vec<Job> =
            self.only.map_or_else(|| Job::ALL.into_iter().filter(is_affected).collect(), |job| vec![job]);
        match self.term {
            0 => Ok(jobs),
            _ if jobs.contains(&Job::Classes) => Ok(vec![Job::Classes]),
            _ => Err(Error::input("only classes have a term, and this comparison is one of characters")),
        }
    }

    fn diff(&self, job: Job) -> Result<Diff<'a>, Error> {
        let (before, after) = (self.run(job, self.rules[0])?, self.run(job, self.rules[1])?);
        let used = |side: usize, entry: &Entry| {
            let (entries, run) = (&self.rules[side].entries, [&before, &after][side]);
            let place = entries
                .iter()
                .position(|own| own.enabled && own.theory == entry.theory && own.name == entry.name)?;
            Some(Use {
                firings: run.readings[place].firings,
                seconds: run.readings[place].time.as_secs_f64(),
            })
        };
        let removed = self.rules[0].entries.iter().filter(|entry| entry.enabled && used(1, entry).is_none());
        let mut entries: Vec<&Entry> =
            self.rules[1].entries.iter().filter(|entry| entry.enabled).chain(removed).collect();
        entries.sort_by_key(|entry| entry.theory as usize);
        let rows = entries.into_iter().filter_map(|entry| {
            let (before, after) = (used(0, entry), used(1, entry));
            let has_fired = [before, after].into_iter().flatten().any(|used| used.firings > 0);
            (has_fired || !entry.assumes.is_empty()).then(|| Row {
                theory: entry.theory.name(),
                name: &entry.name,
                before,
                after,
            })
        });
        let rules = rows.collect();
        let contradicts = before.complete && after.complete && !before.report.has_numbers_of(&after.report);
        Ok(Diff { job, contradicts, before, after, rules })
    }

    /// Rules are timed on one thread, which also makes their firings repeat exactly.
    fn run(&self, job: Job, rules: &RuleSet) -> Result<Run, Error> {
        let meter = Arc::new(Meter::new(rules.entries.len()));
        let metered = rules.monitored(Monitor { meter: Some(Arc::clone(&meter)), ..rules.monitor.clone() });
        let classes = |rules| Classes::new(self.system, rules).field(self.field.clone()).term(self.term);
        let characters = |rules| Characters::new(self.system, rules).field(self.field.clone()).cores(true);
        let start = Instant::now();
        let report = match job {
            Job::Classes => classes(&metered).threads(1).run()?,
            Job::Characters => characters(&metered).threads(1).run()?,
        };
        let (seconds, mut families) = (start.elapsed().as_secs_f64(), 0);
        let mut count = || {
            families += 1;
            Ok(())
        };
        match job {
            Job::Classes => classes(rules).for_each_family(|_| count())?,
            Job::Characters => characters(rules).for_each_family(|_| count())?,
        }
        Ok(Run {
            complete: report.is_complete(),
            total: report.total().cloned(),
            excluded_primes: report.excluded_primes().to_vec(),
            families,
            nonabelian_cores: report.cores.map(|cores| cores.nonabelian),
            unresolved: report.unresolved().len(),
            seconds,
            readings: meter.readings(),
            report,
        })
    }
}

impl Diff<'_> {
    fn write(&self, out: &mut dyn Write) -> Result<(), Error> {
        let Diff { before, after, .. } = self;
        let verdict = match (before.complete, after.complete) {
            _ if self.contradicts => "the results DIFFER",
            (true, true) => "the result is the same",
            (false, true) => "the result is now complete",
            (true, false) => "the result is no longer complete",
            (false, false) => "the result is still incomplete",
        };
        writeln!(out, "{verdict}.\n")?;
        let row =
            |name: &str, cell: &dyn Fn(&Run) -> String| vec![name.to_owned(), cell(before), cell(after)];
        let mut rows = vec![row("families", &|run| run.families.to_string())];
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
        if before.total != after.total {
            rows.push(row("total", &|run| run.total.as_ref().map_or("-".to_owned(), Count::to_string)));
        }
        Table::new(out, &["", "before", "after"]).finish(rows)?;
        writeln!(out)?;
        let cells = |row: &Row| {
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
