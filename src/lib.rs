//! Conjugacy classes and irreducible characters of a Sylow p-subgroup U(q) of a finite Chevalley
//! group, or of another unipotent group, for all q at once, derived by rules that you can edit.
//!
//! A job takes a [`RootSystem`] and a [`RuleSet`], and gives a [`Report`] whose numbers are
//! polynomials in v = q - 1. There are three such jobs: [`Classes`], [`Characters`] and [`Points`].
//! [`KazhdanLusztig`], [`Cells`] and [`Lusztig`] stand beside them, and need no rules.
//!
//! ```
//! use quattern::{Characters, Classes, RootSystem, RuleSet};
//!
//! let (system, rules) = (RootSystem::new("B3")?, RuleSet::standard());
//! let classes = Classes::new(&system, &rules).run()?;
//! let characters = Characters::new(&system, &rules).run()?;
//! assert_eq!(classes.total().unwrap().to_string(), "v⁴ + 8v³ + 16v² + 9v + 1");
//! assert_eq!(classes.total(), characters.total());
//! # Ok::<(), quattern::Error>(())
//! ```
//!
//! Given one q, a job counts there what the rules leave open, and [`Report::total_at_q`] has the number.
//!
//! A report has a total only if every family is resolved, and it names the primes and the rules
//! of yours on which it depends. A result that fails a check is an [`Error`], never a report.

// Data flows down this list, and no module imports one below it.
mod error;

mod algebra;

mod syntax;

mod groups;

mod rules;

mod search;

mod finite;

mod theories;

mod kl;

mod report;

mod jobs;

mod workbench;

#[cfg(feature = "cli")]
mod command;

#[cfg(test)]
mod testing;

pub use algebra::{Count, Field};
#[cfg(feature = "cli")]
pub use command::run_command;
pub use error::Error;
pub use groups::{Labelling, RootSystem};
pub use jobs::{
    Cells, CharacterFamily, Characters, ClassFamily, Classes, KazhdanLusztig, Lusztig, Merge, Points,
};
pub use kl::cells::CellSide;
pub use kl::coxeter::{Cosets, CoxeterGroup};
pub use kl::hecke::ParabolicModule;
pub use report::coxeter::cells::CellsReport;
pub use report::coxeter::kl::KazhdanLusztigReport;
pub use report::coxeter::lusztig::LusztigReport;
pub use report::{Format, Part, Report, RootTable, Unresolved};
pub use search::{Progress, StopKind};
pub use syntax::lists::Numbers;
pub use syntax::{Fault, Faults};
pub use theories::{RuleSet, RuleSetBuilder};
pub use workbench::{
    CheckReport, DiffReport, Explain, Explanation, Job, PaperFiles, PaperTables, RuleCheck, RuleDiff,
    RuleFiles, SnapshotReport, Snapshots, Target, Verify, VerifyReport,
};
