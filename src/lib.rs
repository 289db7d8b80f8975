//! Conjugacy classes and irreducible characters of a Sylow p-subgroup U(q) of a finite Chevalley
//! group, for all q at once, derived by rules that you can edit.
//!
//! A job takes a [`RootSystem`] and a [`RuleSet`], and gives a [`Report`] whose numbers are
//! polynomials in v = q - 1. There are three such jobs: [`Classes`], [`Characters`] and [`Points`].
//! [`KazhdanLusztig`] and [`Lusztig`] stand beside them, and need no rules.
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
//! A report has a total only if every family is resolved, and it names the primes and the rules
//! of yours on which it depends. A result that fails a check is an [`Error`], never a report.

// Data flows down this list, and no module imports one below it.
mod error;

mod algebra;
mod probe;

mod syntax;

mod roots;
mod rules;

mod coxeter;

mod hecke;

mod finite;

mod plan;

mod conditions;

mod strata;

mod calculus;

mod group;
mod orbit;
mod quattern;

mod cores;

mod report;

mod jobs;

mod papers;
mod workbench;

#[cfg(test)]
mod testing;

pub use algebra::{Count, Field};
pub use coxeter::CoxeterGroup;
pub use error::Error;
pub use jobs::{CharacterFamily, Characters, ClassFamily, Classes, KazhdanLusztig, Lusztig, Merge, Points};
pub use papers::PaperTables;
pub use probe::Progress;
pub use report::{Format, Part, Report, RootTable, Unresolved};
pub use roots::{Labelling, RootSystem};
pub use rules::{RuleSet, RuleSetBuilder};
pub use workbench::{Explain, Job, RuleCheck, RuleDiff, Verify};
