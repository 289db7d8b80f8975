//! The workbench: whether a rule is sound, whether it helps, and why it worked.
//!
//! It holds the rules against direct counts in small groups, in which no rule takes part. It takes the
//! very steps that a count takes, and never changes a result.
//!
//! Start at [`RuleCheck`], [`RuleDiff`], [`Snapshots`], [`Explain`], [`Verify`] or [`PaperTables`].

mod cases;
mod change;
mod check;
mod diff;
mod explain;
mod job;
mod papers;
mod results;
mod run;
mod saved;
mod snapshot;
mod sources;
mod target;
mod verify;

pub use check::{CheckReport, RuleCheck};
pub use diff::{DiffReport, RuleDiff};
pub use explain::{Explain, Explanation};
pub use job::Job;
pub use papers::{PaperFiles, PaperTables};
pub use snapshot::{SnapshotReport, Snapshots};
pub use sources::RuleFiles;
pub use target::Target;
pub use verify::{Verify, VerifyReport};
