//! Watching a run from outside: its progress, its firings and its paths. None of it changes a result.

mod meter;
mod path;
mod progress;

use std::sync::Arc;

pub use meter::{Lap, Meter, Reading};
pub use path::{Path, Turn};
pub use progress::{Progress, Share};

/// What is being watched. It travels with the rules, which every step has at hand.
#[derive(Clone, Debug, Default)]
pub struct Probe {
    pub meter: Option<Arc<Meter>>,
    pub progress: Option<Progress>,
    pub records_paths: bool,
}

impl Probe {
    /// Charges the time to a rule, until this is dropped or another rule is called on.
    #[inline]
    pub fn time(&self, rule: usize) -> Option<Lap<'_>> {
        self.meter.as_ref().map(|meter| meter.time(rule))
    }

    /// The path to the state at which a search starts.
    pub fn path(&self) -> Path {
        if self.records_paths { Path::empty() } else { Path::default() }
    }

    /// Starts a stage of a job, and gives the whole of its work.
    pub fn begin(&self, stage: impl FnOnce() -> String) -> Share {
        self.progress.as_ref().map(|progress| progress.begin(stage())).unwrap_or_default()
    }
}
