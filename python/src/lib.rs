//! The compiled part of the Python package, `quattern._native`.
//!
//! The functions of `quattern/` put their arguments into a `Request`. That starts a job of the library on a
//! thread of its own, which is a `Call`, and the job leaves an `Outcome`. No thread but Python's own touches
//! the interpreter, and none outlives its job, so a process may fork between two calls.

mod allocator;
mod call;
mod errors;
mod jobs;
mod outcome;
mod request;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use num_bigint::BigInt;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::call::Call;
    #[pymodule_export]
    use crate::errors::{CheckError, InputError};
    use crate::jobs;
    #[pymodule_export]
    use crate::outcome::Outcome;
    use crate::request::Request;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Starts a job.
    #[pyfunction]
    fn start(request: &Bound<'_, PyAny>) -> PyResult<Call> {
        let request: Request =
            pythonize::depythonize(request).map_err(|cause| InputError::new_err(cause.to_string()))?;
        Call::start(move |worker| worker.send(Outcome::from(jobs::run(&request, worker)?)))
    }

    /// Runs the `quattern` command, and returns its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
        py.detach(|| quattern::run_command(words))
    }

    /// The integer with these digits. Python's own `int` refuses more than a few thousand.
    #[pyfunction]
    fn integer(digits: &str) -> PyResult<BigInt> {
        digits.parse().map_err(|_| InputError::new_err(format!("`{digits}` is no integer")))
    }

    /// The digits of an integer, however many there are.
    #[pyfunction]
    fn digits(integer: BigInt) -> String {
        integer.to_string()
    }
}
