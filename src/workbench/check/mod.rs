//! Looking for unsound rules: each step on a real state is compared with a direct computation.
//!
//! A rule is sound if its branches stand for exactly what their parent does. That is tested over small
//! fields, on the steps that the search itself would take. To pass is evidence, and no proof.
//!
//! Start at [`RuleCheck::run`].

mod conditions;
mod examples;
mod families;
mod instances;
mod job;
mod log;
mod output;
mod quatterns;
mod walk;

pub use job::RuleCheck;
pub use output::CheckReport;
