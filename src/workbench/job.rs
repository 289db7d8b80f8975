//! The two things that the rules count in a group.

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
    pub(super) const ALL: [Job; 2] = [Job::Classes, Job::Characters];

    pub(super) fn name(self) -> &'static str {
        match self {
            Job::Classes => "classes",
            Job::Characters => "characters",
        }
    }
}
