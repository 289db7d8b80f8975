//! The memory, threads and progress of a job on a Coxeter group.

use super::threads;
use crate::error::Error;
use crate::kl::coxeter::{Full, Memory};
use crate::search::Monitor;

#[derive(Clone, Debug, Default)]
pub struct Budget {
    pub memory: Option<u64>,
    pub threads: usize,
    pub monitor: Monitor,
}

/// Why such a job gives no result.
pub enum Failure {
    Full,
    Other(Error),
}

impl From<Full> for Failure {
    fn from(_: Full) -> Failure {
        Failure::Full
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Other(error)
    }
}

impl Budget {
    pub fn run<T: Send>(&self, job: impl FnOnce(Memory) -> Result<T, Failure> + Send) -> Result<T, Error> {
        let memory = self.memory.map_or_else(Memory::available, Memory);
        let outcome = threads::pool(self.threads)?.install(|| job(memory));
        self.monitor.unless_cancelled()?;
        outcome.map_err(|failure| match failure {
            Failure::Other(error) => error,
            Failure::Full => {
                let limit = if self.memory.is_some() { "the limit" } else { "three quarters of what is free" };
                let (unit, name) = [(1e9, "GB"), (1e6, "MB")].into_iter().find(|(unit, _)| memory.0 as f64 >= *unit).unwrap_or((1e3, "kB"));
                let size = memory.0 as f64 / unit;
                Error::input(format!("this job does not fit in {size:.1} {name} of memory, which is {limit}\n  = help: `--memory SIZE` sets the limit"))
            }
        })
    }
}
