//! The library's errors as exceptions.

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};
use quattern::Error;

create_exception!(quattern, InputError, PyValueError, "The input was refused. The message lists its faults.");
create_exception!(
    quattern,
    CheckError,
    PyRuntimeError,
    "A result broke an identity that it must satisfy, so there is none. Suspect a rule of yours."
);

pub fn exception(error: Error) -> PyErr {
    // The name of the exception takes the place of the first word.
    let message = |error: &Error| error.to_string().trim_start_matches("error: ").to_owned();
    match error {
        Error::Input(_) => InputError::new_err(message(&error)),
        Error::Check(_) => CheckError::new_err(message(&error)),
        Error::Output(cause) => cause.into(),
        Error::Cancelled => PyKeyboardInterrupt::new_err(()),
        _ => PyRuntimeError::new_err(message(&error)),
    }
}
