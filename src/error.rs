//! The one error type of the library.

use std::{fmt, io};

/// Why a job gave no result. A run that only leaves families unresolved is not an error.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input was refused. The text lists every fault found, ready to print.
    Input(String),
    /// A result broke an identity that it must satisfy, or a rewrite changed a polynomial.
    Check(String),
    /// The output could not be written.
    Output(io::Error),
    /// The job was [cancelled](crate::Progress::cancel).
    Cancelled,
}

impl Error {
    pub(crate) fn input(message: impl fmt::Display) -> Error {
        Error::Input(format!("error: {message}"))
    }

    pub(crate) fn check(message: impl fmt::Display) -> Error {
        Error::Check(format!("error: {message}"))
    }
}

/// The text of an error without its first word, for use within another message.
pub(crate) fn reason(error: &impl fmt::Display) -> String {
    error.to_string().trim_start_matches("error: ").to_owned()
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Input(text) | Error::Check(text) => f.write_str(text),
            Error::Output(cause) => write!(f, "error: cannot write the output: {cause}"),
            Error::Cancelled => f.write_str("error: the job was cancelled"),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Error {
        Error::Output(cause)
    }
}
