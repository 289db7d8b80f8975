//! Running a job whole, as one shard, from a checkpoint, or as a retry.

use std::path::PathBuf;

use super::checkpoint::{Checkpoint, Contents};
use super::merge;
use super::record::{Hashes, Record, Shard};
use super::work::Work;
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::cases::Runs;
use crate::jobs::sum::Sum;
use crate::jobs::task::Task;
use crate::report::{Format, Report};
use crate::theories::RuleSet;
use crate::theories::conditions::Extension;

/// How a job is divided, saved and continued.
#[derive(Clone, Debug, Default)]
pub struct Split {
    /// A part, counted from 1, and the number of parts.
    pub shard: Option<[u32; 2]>,
    pub checkpoint: Option<PathBuf>,
    /// Where an earlier pass lies, whose open cores are all that is searched.
    pub retry: Vec<PathBuf>,
}

/// One search, for one case of the subfields of F_q.
pub struct Pass<'a> {
    pub rules: &'a RuleSet,
    pub extension: Extension,
    pub work: &'a Work<'a>,
    /// What is to be retried: the unresolved and the doubtful cores of this.
    pub earlier: Option<&'a Sum>,
}

impl Split {
    /// Whether the outcome is stored, so that another pass can take it up.
    pub fn is_stored(&self) -> bool {
        self.shard.is_some() || self.checkpoint.is_some()
    }

    /// The rules that [`run`](Self::run) searches with, and that a list of families must therefore use too.
    pub fn rules(&self, rules: &RuleSet) -> Result<RuleSet, Error> {
        let contents = self.checkpoint.as_deref().map(Contents::of).transpose()?.flatten();
        Ok(contents.map_or_else(|| rules.clone(), |contents| contents.rules(rules)))
    }

    pub fn require_format(&self, format: Format) -> Result<(), Error> {
        if self.shard.is_some() && !matches!(format, Format::Text | Format::Json) {
            return Err(Error::input("a shard is written as JSON\n  = help: give the format to `merge`"));
        }
        format.require_report()
    }

    /// Does what is left of the work, and reports on all of it.
    pub fn run(
        &self,
        task: Task,
        (system, rules): (&RootSystem, &RuleSet),
        search: impl Fn(Pass) -> Result<(), Error>,
    ) -> Result<Report, Error> {
        if task.listing && (self.shard.is_some() || !self.retry.is_empty()) {
            return Err(Error::input(
                "families are listed only by a whole run, and not by a shard or a retry",
            ));
        }
        let shard = self.shard.map_or(Ok(Shard::WHOLE), Shard::new)?;
        let earlier =
            (!self.retry.is_empty()).then(|| merge::earlier(&self.retry, &task, system)).transpose()?;
        let hashes = self.is_stored().then(|| Hashes::new(&task, system, rules, earlier.as_ref()));
        let mut record = Record::new(task, hashes.unwrap_or_default(), shard);
        let checkpoint =
            self.checkpoint.as_deref().map(|folder| Checkpoint::open(folder, rules, &mut record));
        let checkpoint = checkpoint.transpose()?;
        let rules = checkpoint.as_ref().map_or(rules, Checkpoint::rules);

        let (field, has_cases) = (record.task.field.clone(), record.task.has_cases());
        Runs::over(&field, has_cases, |extension| {
            let earlier = earlier.as_ref().map(|earlier| earlier.case(&extension));
            let work = Work::resume(&mut record, &extension, (checkpoint.as_ref(), &rules.monitor), || {
                earlier.filter(|_| shard.index == 1).map(Sum::settled).unwrap_or_default()
            });
            if !work.is_finished() {
                search(Pass { rules, extension, work: &work, earlier })?;
                rules.monitor.unless_cancelled()?;
                work.finish()?;
            }
            Ok(())
        })?;
        if self.shard.is_some() { record.shard_report() } else { record.report() }
    }
}
