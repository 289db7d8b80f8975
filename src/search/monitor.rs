//! What watches a run from outside. None of it changes a result.

use super::{Path, Pressure, Progress, Share};
use crate::error::Error;

#[derive(Clone, Debug, Default)]
pub struct Monitor {
    pub progress: Option<Progress>,
    pub pressure: Pressure,
    pub records_paths: bool,
}

impl Monitor {
    /// The path to the state at which a search starts.
    pub fn path(&self) -> Path {
        if self.records_paths { Path::empty() } else { Path::default() }
    }

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.progress.as_ref().is_some_and(Progress::is_cancelled) || self.pressure.is_exceeded()
    }

    /// Cancelled work ends early with whatever it has, so nothing may be shown or stored without this test.
    pub fn unless_cancelled(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    pub fn warn(&self, warning: &str) {
        self.tell(&format!("warning: {warning}"));
    }

    pub fn tell(&self, message: &str) {
        self.progress.iter().for_each(|progress| progress.tell(message));
    }

    /// Says how large the job is. That is worked out only if someone asks.
    pub fn announce(&self, size: impl Fn() -> String + Send + Sync + 'static) {
        if let Some(progress) = &self.progress {
            progress.announce(size);
        }
    }

    /// Starts a stage of a job, and gives the whole of its work.
    pub fn begin(&self, stage: impl FnOnce() -> String) -> Share {
        self.progress.as_ref().map(|progress| progress.begin(stage())).unwrap_or_default()
    }
}
