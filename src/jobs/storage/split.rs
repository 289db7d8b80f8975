//! Running a job whole, as one shard, from a checkpoint, or as a retry.

use std::path::PathBuf;

use super::checkpoint::{Checkpoint, Contents};
use super::direct::DirectPass;
use super::merge;
use super::record::{DirectRun, Hashes, Record, Shard};
use super::work::Work;
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::cases::Runs;
use crate::jobs::sum::{Leftover, Sum};
use crate::jobs::task::Task;
use crate::jobs::{Afforded, DirectCounter};
use crate::report::{Format, Report, Shortfall};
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

/// A job, as the stages in which it is run.
pub trait Countable {
    fn search(&self, pass: Pass) -> Result<(), Error>;

    /// Whether a new search would remember its states.
    fn remembers(&self) -> bool {
        false
    }

    /// Counts at q what the search for one degree of field has left `open`, unless something there cannot be counted.
    fn count_open(&self, degree: u64, open: &[Leftover], pass: DirectPass) -> Result<Afforded<()>, Error>;

    /// Counts everything at q, if that [is wanted](DirectPass::is_wanted) or the search would only cost time.
    fn count_instead(&self, pass: DirectPass) -> Result<Afforded<()>, Error>;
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

    /// Whether it is one plain run, whose units no file has to agree with.
    pub fn is_plain(&self) -> bool {
        !self.is_stored() && self.retry.is_empty()
    }

    /// Does what is left of the work.
    pub fn run(
        &self,
        task: Task,
        (system, rules): (&RootSystem, &RuleSet),
        direct: Option<DirectCounter>,
        job: &dyn Countable,
    ) -> Result<Filled, Error> {
        if task.listing && (self.shard.is_some() || !self.retry.is_empty()) {
            return Err(Error::input(
                "families are listed only by a whole run, and not by a shard or a retry",
            ));
        }
        if direct.is_some_and(|direct| direct.skips_rules)
            && (task.listing || !self.retry.is_empty() || !rules.is_standard())
        {
            return Err(Error::input(
                "a direct count has no families, nothing to retry, and no use for rules of yours",
            ));
        }
        let direct = direct.filter(|_| !task.listing);
        let shard = self.shard.map_or(Ok(Shard::WHOLE), Shard::new)?;
        let earlier =
            (!self.retry.is_empty()).then(|| merge::earlier(&self.retry, &task, system)).transpose()?;
        let (earlier, has_remembered) = earlier.unzip();
        let hashes = self.is_stored().then(|| Hashes::new(&task, system, rules, earlier.as_ref()));
        let mut record = Record::new(task, hashes.unwrap_or_default(), shard);
        record.remembers = has_remembered.unwrap_or_else(|| job.remembers());
        let checkpoint = self
            .checkpoint
            .as_deref()
            .map(|folder| Checkpoint::open(folder, rules, &mut record, direct.is_some()));
        let checkpoint = checkpoint.transpose()?;
        let rules = checkpoint.as_ref().map_or(rules, Checkpoint::rules);
        let mut run =
            Stages { job, record, rules, checkpoint: checkpoint.as_ref(), is_shard: self.shard.is_some() };
        let shortfall = match direct {
            Some(direct) => run.at_q(direct, earlier.as_ref())?.err(),
            None => run.search(earlier.as_ref()).map(|()| None)?,
        };
        if let (Some(direct), Some(shortfall)) = (direct, shortfall)
            && !run
                .record
                .report(true, Some(shortfall), run.is_shard)
                .is_ok_and(|report| report.is_complete())
        {
            direct.tell(shortfall);
        }
        Ok(Filled { record: run.record, uses_direct: direct.is_some(), shortfall, is_shard: run.is_shard })
    }
}

/// The record of a job that has done all that it can.
pub struct Filled {
    pub(super) record: Record,
    uses_direct: bool,
    shortfall: Option<Shortfall>,
    is_shard: bool,
}

impl Filled {
    pub fn report(&self) -> Result<Report, Error> {
        self.record.report(self.uses_direct, self.shortfall, self.is_shard)
    }
}

/// One run of a job, which fills its record.
struct Stages<'a> {
    job: &'a dyn Countable,
    record: Record,
    rules: &'a RuleSet,
    checkpoint: Option<&'a Checkpoint>,
    is_shard: bool,
}

impl Stages<'_> {
    /// Has the rules search what is left of each case of the subfields of F_q.
    fn search(&mut self, earlier: Option<&Runs<Sum>>) -> Result<(), Error> {
        let Stages { job, rules, checkpoint, ref mut record, .. } = *self;
        let field = record.task.field.clone();
        let has_cases = record.task.has_cases();
        let is_first = record.shard.index == 1;
        let case = |extension| {
            let earlier = earlier.map(|earlier| earlier.case(&extension));
            let work = Work::resume(record, &extension, checkpoint, &rules.monitor, || {
                earlier.filter(|_| is_first).map(Sum::settled).unwrap_or_default()
            });
            if !work.is_finished() {
                job.search(Pass { rules, extension, work: &work, earlier })?;
                rules.monitor.unless_cancelled()?;
                work.finish()?;
            }
            Ok(())
        };
        Runs::over(&field, has_cases, case).map(drop)
    }

    fn pass<'p>(&'p mut self, direct: DirectCounter<'p>) -> DirectPass<'p> {
        DirectPass { rules: self.rules, direct, record: &mut self.record, checkpoint: self.checkpoint }
    }

    /// The rules and then a direct count of what they leave open, or else a direct count alone.
    /// A checkpoint goes on in the way in which it has begun.
    fn at_q(&mut self, direct: DirectCounter, earlier: Option<&Runs<Sum>>) -> Result<Afforded<()>, Error> {
        let job = self.job;
        let record = &self.record;
        if record.is_counted() {
            return Ok(Ok(()));
        }
        // The job itself may choose to skip the rules only before any has run.
        // A direct count would walk the antichains that memory or a bound on the degree spares the rules.
        let is_spared = record.remembers || record.task.subject.max_degree().is_some();
        let may_choose =
            record.runs.is_empty() && earlier.is_none() && self.rules.is_standard() && !is_spared;
        // The user may still choose that while they are unfinished.
        let is_asked = direct.skips_rules && record.direct.is_none() && !record.is_finished();
        if may_choose || is_asked || record.skips_rules() {
            let counted = job.count_instead(self.pass(direct))?;
            if direct.skips_rules && counted.is_err() {
                self.record.direct.get_or_insert(DirectRun { skips_rules: true, ..DirectRun::default() });
            }
            if self.record.skips_rules() {
                return Ok(counted);
            }
            if let Err(shortfall) = counted {
                self.rules
                    .monitor
                    .tell(&format!("note: the rules go first, because without them {shortfall}"));
            }
        }
        self.search(earlier)?;
        let Some(sums) = self.record.has_open_families().then(|| self.record.sums()).flatten() else {
            return Ok(Ok(()));
        };
        // A result that fails its checks is not worth the time.
        if self.record.task.report(sums.clone(), !self.is_shard)?.is_complete() && !self.is_shard {
            return Ok(Ok(()));
        }
        let (degree, Sum { unresolved, .. }) = sums.main(&self.record.task.field);
        if unresolved.is_empty() {
            return self.pass(direct).count_nothing().map(Ok);
        }
        job.count_open(degree, unresolved, self.pass(direct))
    }
}
