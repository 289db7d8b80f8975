//! What a checkpoint or a shard holds. Its fields are a stored format: see docs/long-runs.md.

use std::collections::BTreeMap;
use std::num::NonZero;

use num_integer::Integer;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::checksum;
use super::spans::Spans;
use crate::error::Error;
use crate::groups::RootSystem;
use crate::jobs::cases::Runs;
use crate::jobs::sum::Sum;
use crate::jobs::task::Task;
use crate::report::{Report, RootTable, Shortfall};
use crate::search::Position;
use crate::theories::RuleSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: u32,
    pub of: NonZero<u32>,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, of: NonZero::<u32>::MIN };

    pub fn new([index, of]: [u32; 2]) -> Result<Shard, Error> {
        let shard = NonZero::new(of).filter(|_| (1..=of).contains(&index)).map(|of| Shard { index, of });
        shard.ok_or_else(|| {
            Error::input(format!("there is no shard {index}/{of}: in I/N, I runs from 1 to N"))
        })
    }

    /// Neighbouring units are alike, and their costs have periods that a plain remainder would pick up.
    /// The multiples of the golden ratio spread each stretch evenly without that.
    pub fn has(self, unit: u64) -> bool {
        let place = u128::from(unit.wrapping_mul(0x9e37_79b9_7f4a_7c15)) * u128::from(self.of.get());
        (place >> 64) as u32 + 1 == self.index
    }
}

impl std::fmt::Display for Shard {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.of)
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Hashes {
    pub rules: String,
    pub roots: String,
    pub options: String,
    /// Of the pass that is being retried.
    pub earlier: Option<String>,
}

impl Hashes {
    pub fn new(task: &Task, system: &RootSystem, rules: &RuleSet, earlier: Option<&Runs<Sum>>) -> Hashes {
        Hashes {
            rules: Hashes::of_rules(rules),
            roots: Hashes::of_roots(system),
            options: checksum::hash(task),
            earlier: earlier.map(|runs| checksum::hash(&runs.results)),
        }
    }

    pub fn of_rules(rules: &RuleSet) -> String {
        let released = (rules.recipe.texts(), rules.recipe.effort());
        if rules.recipe.is_greedy { checksum::hash(&(released, "greedy")) } else { checksum::hash(&released) }
    }

    pub fn of_roots(system: &RootSystem) -> String {
        checksum::hash(&RootTable::new(system).relations())
    }
}

/// The search for one case of the subfields of F_q.
#[derive(Serialize, Deserialize)]
pub struct Run {
    pub finished: bool,
    /// Until then, the units that are in the sum or need no search.
    pub done: Spans,
    /// The sum holds for each degree of F_q that has the same greatest common divisor with this.
    pub period: NonZero<u64>,
    pub sum: Sum,
    /// By their numbers, the long units of which a part has been searched. None of that is in the sum yet.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub begun: BTreeMap<u64, Begun>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Begun {
    /// Where its search goes on.
    pub position: Position,
    /// Of all that comes before that.
    pub sum: Sum,
}

impl Default for Run {
    fn default() -> Run {
        let (done, sum, begun) = Default::default();
        Run { finished: false, done, period: NonZero::<u64>::MIN, sum, begun }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Record {
    pub task: Task,
    pub hashes: Hashes,
    pub shard: Shard,
    /// Whether states are remembered. The units are then blocks, and the cores are not counted.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub remembers: bool,
    /// By the degree of the field.
    pub runs: BTreeMap<u64, Run>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direct: Option<DirectRun>,
}

/// The count at the job's q of what the runs have left open. Its units are the parts of a plan.
#[derive(Default, Serialize, Deserialize)]
pub struct DirectRun {
    /// The hash of that plan.
    pub plan: String,
    /// Whether it counts everything. Shards then divide its parts among themselves.
    pub skips_rules: bool,
    pub families: u64,
    pub run: Run,
}

impl Record {
    pub fn new(task: Task, hashes: Hashes, shard: Shard) -> Record {
        Record { task, hashes, shard, remembers: false, runs: BTreeMap::new(), direct: None }
    }

    /// The earliest that can hold it, so that earlier versions read all that they can read rightly.
    pub fn format(&self) -> u64 {
        if self.remembers || self.task.subject.max_degree().is_some() { 2 } else { 1 }
    }

    /// In what the two jobs differ, in words.
    pub fn difference(&self, other: &Record) -> Option<String> {
        let (own, others) = (&self.hashes, &other.hashes);
        let [name, other_name] = [self, other].map(|record| record.task.name());
        let differences = [
            (name != other_name, format!("another job: {name}, and not {other_name}")),
            (own.roots != others.roots, "other roots or commutator relations".to_owned()),
            (own.options != others.options, "other options".to_owned()),
            (own.rules != others.rules, "other rules, or another effort".to_owned()),
            (own.earlier != others.earlier, "another choice of what to retry".to_owned()),
        ];
        differences.into_iter().find_map(|(differs, words)| differs.then_some(words))
    }

    fn period(&self) -> u64 {
        self.runs.values().fold(1, |all: u64, run| all.lcm(&run.period.get()))
    }

    /// Whether all its cases are.
    pub fn is_finished(&self) -> bool {
        let (period, is_finished) =
            (self.period(), |degree| self.runs.get(&degree).is_some_and(|run| run.finished));
        (1..=period).filter(|degree| period % degree == 0).all(is_finished)
    }

    /// Whether a direct count has been begun in place of the rules.
    pub fn skips_rules(&self) -> bool {
        self.direct.as_ref().is_some_and(|direct| direct.skips_rules)
    }

    pub fn is_counted(&self) -> bool {
        self.direct.as_ref().is_some_and(|direct| direct.run.finished)
    }

    pub fn has_open_families(&self) -> bool {
        self.runs.values().any(|run| !run.sum.unresolved.is_empty())
    }

    /// The sums for all the cases, if they are finished.
    pub fn sums(&self) -> Option<Runs<Sum>> {
        let results = || self.runs.iter().map(|(&degree, run)| (degree, run.sum.clone())).collect();
        self.is_finished().then(|| Runs { period: self.period(), results: results() })
    }

    /// A shard's is not complete, and is written with this record in it.
    pub fn report(
        &self,
        uses_direct: bool,
        shortfall: Option<Shortfall>,
        is_shard: bool,
    ) -> Result<Report, Error> {
        let sums =
            || self.sums().ok_or_else(|| Error::input("the checkpoint has a case that no run asks for"));
        let mut report = match self.direct.as_ref().filter(|_| uses_direct) {
            Some(DirectRun { skips_rules, families, run, .. }) if run.finished => {
                let sums = (!skips_rules).then(sums).transpose()?;
                self.task.report_at_q(sums, *families, run.sum.clone(), !is_shard)?
            }
            Some(direct) if direct.skips_rules => self.task.without_numbers()?,
            _ => self.task.report(sums()?, !is_shard)?,
        };
        report = report.short_of(shortfall);
        report.is_shard = is_shard;
        if is_shard {
            let fields = json!({ "format": self.format(), "shard": self.shard, "record": self });
            report.document = Some(checksum::seal([report.fields(), fields]).into());
        }
        Ok(report)
    }
}
