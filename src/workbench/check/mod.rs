//! Looking for unsound rules: each step on a real state is compared with a direct computation.
//!
//! A rule is sound if its branches stand for exactly what their parent does. That is tested over small
//! fields, on the steps that the search itself would take: in small types point by point, and in large ones
//! by the direct counter. Whole runs are then compared. To pass is evidence, and no proof.
//!
//! Start at [`RuleCheck::run`].

mod conditions;
mod examples;
mod families;
mod hints;
mod instances;
mod job;
mod large;
mod log;
mod output;
mod quatterns;
mod walk;
mod whole;

pub use job::RuleCheck;
pub use output::CheckReport;
