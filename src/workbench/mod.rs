//! The workbench: whether a rule is sound, whether it helps, and why it worked.

mod check;
mod diff;
mod explain;
mod papers;
mod sample;
mod verify;

pub use check::{CheckReport, RuleCheck};
pub use diff::{DiffReport, RuleDiff};
pub use explain::{Explain, Explanation};
pub use papers::{PaperFiles, PaperTables};
pub use verify::{Verify, VerifyReport};

/// What is counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Job {
    /// Conjugacy classes, by centraliser order.
    Classes,
    /// Irreducible characters, by degree.
    Characters,
}

impl Job {
    const ALL: [Job; 2] = [Job::Classes, Job::Characters];

    fn name(self) -> &'static str {
        match self {
            Job::Classes => "classes",
            Job::Characters => "characters",
        }
    }
}

/// `x = 1, y = 2`
fn equations(bindings: &[(String, String)]) -> String {
    bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}
