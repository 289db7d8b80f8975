//! Joining shards.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::checkpoint::{Contents, FILE};
use super::checksum;
use super::record::{Hashes, Record};
use crate::algebra::Variable;
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::cases::{Runs, extension_at};
use crate::jobs::sum::Sum;
use crate::jobs::task::Task;
use crate::report::{CoreSets, Format, Report, list_of};
use crate::search::{Monitor, Progress};

/// How many missing shards an error names.
const NAMED: usize = 20;

/// The result of a job from all its shards. It needs neither the rules nor the roots.
///
/// ```
/// use quattern::{Classes, Format, Merge, RootSystem, RuleSet};
///
/// let (system, rules, folder) = (RootSystem::new("B3")?, RuleSet::standard(), tempfile::tempdir()?);
/// let paths = [1, 2].map(|i| folder.path().join(format!("{i}.json")));
/// for (i, path) in (1..).zip(&paths) {
///     Classes::new(&system, &rules).shard(i, 2).write(Format::Json, &mut std::fs::File::create(path)?)?;
/// }
/// assert_eq!(Merge::new(&paths).run()?.total().unwrap().to_string(), "v⁴ + 8v³ + 16v² + 9v + 1");
/// # Ok::<(), quattern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Merge {
    paths: Vec<PathBuf>,
    variable: Variable,
    monitor: Monitor,
}

impl Merge {
    /// Takes the JSON of each shard, or the folder of its finished checkpoint, in any order.
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Merge {
            paths: paths.into_iter().map(|path| path.as_ref().to_owned()).collect(),
            variable: Variable::V,
            monitor: Monitor::default(),
        }
    }

    /// Whether [`write`](Self::write) gives polynomials in q, and not in v = q - 1. JSON and RON never do.
    pub fn in_q(self, in_q: bool) -> Self {
        Merge { variable: Variable::q_if(in_q), ..self }
    }

    /// Has it stop before the next shard once this is [cancelled](Progress::cancel).
    pub fn progress(mut self, progress: &Progress) -> Self {
        self.monitor.progress = Some(progress.clone());
        self
    }

    /// Adds them up, and checks the whole as one run would.
    pub fn run(&self) -> Result<Report, Error> {
        let shards = read(&self.paths, &self.monitor)?;
        let (path, first) = &shards[0];
        if let Some((other, _)) = shards.iter().find(|(_, record)| !has_parts_of(record, first)) {
            return Err(Error::input(format!(
                "{} does not belong with {}: they were not cut into the same parts\n  \
                 = help: give all the shards the same `--budget`, and `--direct` or `--symbolic` to all or none",
                other.display(),
                path.display()
            )));
        }
        let sums = (!first.skips_rules()).then(|| join(&shards)).transpose()?;
        let mut families = 0;
        let mut counted = Sum::default();
        let mut is_whole = shards.iter().any(|(_, record)| record.direct.is_some());
        for (path, record) in &shards {
            match &record.direct {
                Some(direct) if direct.run.finished => {
                    families += direct.families;
                    counted.add(direct.run.sum.clone());
                }
                Some(direct) if direct.skips_rules => return Err(unfinished(path, record)),
                _ => is_whole &= !record.has_open_families(),
            }
        }
        match sums {
            Some(sums) if !is_whole => first.task.report(sums, true),
            sums => first.task.report_at_q(sums, families, counted, true),
        }
    }

    /// Runs the job and writes the result. Nothing is written unless the checks hold.
    pub fn write(&self, format: Format, out: &mut dyn Write) -> Result<Report, Error> {
        format.require_report()?;
        let report = self.run()?.in_q(self.variable == Variable::Q);
        report.write(format, out)?;
        Ok(report)
    }
}

/// Whether both have run the rules, or both share out one direct count.
fn has_parts_of(record: &Record, other: &Record) -> bool {
    let [own, others] = [record, other]
        .map(|record| record.direct.as_ref().filter(|direct| direct.skips_rules).map(|direct| &direct.plan));
    own == others
}

fn unfinished(path: &Path, record: &Record) -> Error {
    let budget = if record.skips_rules() { ", if its `--budget` is enough" } else { "" };
    Error::input(format!(
        "{} is not finished\n  = help: the command that made it resumes it{budget}",
        path.display()
    ))
}

/// The first record of an earlier pass of the rules, and the sums of all.
fn pass(paths: &[PathBuf]) -> Result<(Record, Runs<Sum>), Error> {
    let mut shards = read(paths, &Monitor::default())?;
    if let Some((path, _)) = shards.iter().find(|(_, record)| record.skips_rules() && !record.is_finished()) {
        return Err(Error::input(format!(
            "{} has skipped the rules, so it has no open cores\n  = help: `--symbolic` makes a pass that has them",
            path.display()
        )));
    }
    let sums = join(&shards)?;
    Ok((shards.swap_remove(0).1, sums))
}

/// The whole of an earlier pass through the same cores, with any rules, and whether it has remembered its states.
pub(super) fn earlier(
    paths: &[PathBuf],
    task: &Task,
    system: &RootSystem,
) -> Result<(Runs<Sum>, bool), Error> {
    let (first, sums) = pass(paths)?;
    if !first.task.has_cores_of(task) || first.hashes.roots != Hashes::of_roots(system) {
        return Err(Error::input(format!(
            "{} is a pass of {}, and cannot be retried with another job, roots, antichain, field or greatest degree",
            paths[0].display(),
            first.task.name()
        )));
    }
    if task.cores && first.remembers {
        return Err(Error::input(format!(
            "{} has not counted its cores\n  = help: give `--cores` to the first pass too",
            paths[0].display()
        )));
    }
    Ok((sums, first.remembers))
}

/// The cores that an earlier pass through the characters of a type has left open.
pub fn open_cores(paths: &[PathBuf], system: &RootSystem) -> Result<Vec<CoreSets>, Error> {
    let (first, sums) = pass(paths)?;
    if first.hashes.roots != Hashes::of_roots(system) || first.task.subject.has_bad_prime(&first.task.field) {
        return Err(Error::input(format!(
            "{} is no pass of {} at good primes",
            paths[0].display(),
            system.name()
        )));
    }
    let case = sums.case(&extension_at(&first.task.field));
    Ok(case.pending().into_values().flatten().map(|open| open.core().clone()).collect())
}

/// The records of all the shards of one job, of which there is at least one.
fn read<'p>(paths: &'p [PathBuf], monitor: &Monitor) -> Result<Vec<(&'p Path, Record)>, Error> {
    let mut seen = BTreeMap::new();
    let mut shards = Vec::<(&Path, Record)>::new();
    for path in paths {
        monitor.unless_cancelled()?;
        let Contents { record, .. } =
            checksum::read(&if path.is_dir() { path.join(FILE) } else { path.clone() })?;
        let name = path.display();
        let shard = record.shard;
        let first = shards.first().map_or(&record, |first| &first.1);
        let other_count = || format!("{} shards, and not {}", shard.of, first.shard.of);
        if let Some(difference) = record.difference(first).or((shard.of != first.shard.of).then(other_count))
        {
            let other = paths[0].display();
            return Err(Error::input(format!(
                "{name} does not belong with {other}: it was made with {difference}"
            )));
        }
        if record.remembers != first.remembers {
            return Err(Error::input(format!(
                "{name} does not belong with {}: one has antichains for its units, and the other blocks of them\n  \
                 = help: make all the shards with one version of Quattern",
                paths[0].display()
            )));
        }
        if let Some(twin) = seen.insert(shard.index, path) {
            return Err(Error::input(format!("shard {shard} is repeated, in {} and {name}", twin.display())));
        }
        if !record.is_finished() && !record.is_counted() {
            return Err(unfinished(path, &record));
        }
        shards.push((path, record));
    }
    let of = shards.first().ok_or_else(|| Error::input("there is no shard to merge"))?.1.shard.of;
    let missing: Vec<u32> = (1..=of.get()).filter(|i| !seen.contains_key(i)).take(NAMED + 1).collect();
    if !missing.is_empty() {
        let more = if missing.len() > NAMED { ", and more" } else { "" };
        return Err(Error::input(format!("of {of} shards, these are missing: {}{more}", list_of(&missing))));
    }
    Ok(shards)
}

/// What the rules have found in all of them.
fn join(shards: &[(&Path, Record)]) -> Result<Runs<Sum>, Error> {
    let sums = shards.iter().map(|(path, record)| record.sums().ok_or_else(|| unfinished(path, record)));
    let sums = sums.collect::<Result<Vec<_>, _>>()?;
    Runs::over(&shards[0].1.task.field, true, |extension| {
        let mut whole = Sum::default();
        sums.iter().for_each(|shard| whole.add(shard.case(&extension).clone()));
        whole.sort();
        Ok(whole)
    })
}
