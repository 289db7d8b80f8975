//! The memory, threads and progress of a job on a Coxeter group.

use super::threads;
use crate::error::Error;
use crate::kl::coxeter::{Halt, Memory};
use crate::search::Monitor;

#[derive(Clone, Debug, Default)]
pub struct Resources {
    pub memory: Option<u64>,
    pub threads: usize,
    pub monitor: Monitor,
}

/// Why such a job gives no result.
pub enum Failure {
    Halted(Halt),
    Refused(Error),
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        Failure::Halted(halt)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Refused(error)
    }
}

impl Resources {
    pub fn run<T: Send>(&self, job: impl FnOnce(Memory) -> Result<T, Failure> + Send) -> Result<T, Error> {
        let memory = self.memory.map_or_else(Memory::available, Memory);
        self.monitor.unless_cancelled()?;
        let outcome = threads::pool(self.threads)?.install(|| job(memory));
        self.monitor.unless_cancelled()?;
        outcome.map_err(|failure| match failure {
            Failure::Refused(error) => error,
            Failure::Halted(Halt::Cancelled) => Error::Cancelled,
            Failure::Halted(Halt::OutOfMemory) => self.too_little(memory),
        })
    }

    fn too_little(&self, Memory(bytes): Memory) -> Error {
        let limit = if self.memory.is_some() { "the limit" } else { "three quarters of what is free" };
        let (size, unit) = match bytes as f64 {
            bytes @ 1e9.. => (bytes / 1e9, "GB"),
            bytes @ 1e6.. => (bytes / 1e6, "MB"),
            bytes => (bytes / 1e3, "kB"),
        };
        Error::input(format!(
            "this job does not fit in {size:.1} {unit} of memory, which is {limit}\n  \
             = help: `--memory SIZE` sets the limit"
        ))
    }
}
