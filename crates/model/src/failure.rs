//! How a command can fail, and the exit status of each way.

use std::path::Path;

use crate::error::{Error, InputError};

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// Bad usage or input: status 2.
    #[error("{0}")]
    Input(String),
    /// A failed check, a violated claim, a crashed job or a failed write: status 1.
    #[error("{0}")]
    Broken(String),
    /// Whoever read the output has stopped, which is no error.
    #[error("the output was closed")]
    ClosedPipe,
}

pub type Fallible<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Rejected(_) | Error::Failed(_) | Error::Panicked { .. } | Error::OutOfTime => {
                Self::Broken(error.to_string())
            }
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Input(message) => Self::Invalid(message),
            other => Self::Failed(other.to_string()),
        }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            std::io::ErrorKind::InvalidInput => Self::Input(error.to_string()),
            _ => Self::Broken(format!("cannot write: {error}")),
        }
    }
}

/// For `map_err`: names the file that an operation failed on.
pub fn at_path<E: std::fmt::Display>(path: &Path) -> impl Fn(E) -> Failure {
    move |error| Failure::Broken(format!("{}: {error}", path.display()))
}

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn notice(message: impl std::fmt::Display) {
    use std::io::Write;
    _ = writeln!(std::io::stderr(), "{message}");
}
