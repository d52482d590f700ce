//! The library's error type.

/// Why a problem could not be stated, solved or checked. Reaching a limit is a
/// `Status`, not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or an option is not valid.
    #[error("{0}")]
    Invalid(String),
    /// The method does not apply to this problem, or the problem is over its size limit.
    #[error("{0}")]
    Unsupported(String),
    /// The checker rejected a set, a cover or a packing.
    #[error("check failed: {0}")]
    Rejected(String),
    /// HiGHS or the system failed.
    #[error("{0}")]
    Failed(String),
    /// A file cannot be read, or says something that cannot be.
    #[error("{file}{}: {cause}", at_line(*line))]
    Input {
        /// Its path, as it was given.
        file: String,
        /// Counted from 1, if one line is to blame.
        line: Option<usize>,
        /// What is wrong there.
        cause: String,
    },
    /// A registry has no method or family of this name.
    #[error("unknown {what} '{name}'; valid names: {}", valid.join(", "))]
    UnknownName {
        /// What was looked for, such as "rounding".
        what: &'static str,
        /// The name that was given.
        name: String,
        /// The names that there are.
        valid: Vec<String>,
    },
    /// A cover or a set that the caller gave leaves a cycle that counts short or whole.
    #[error("{cause}")]
    CycleLeft {
        /// The index of a vertex on that cycle.
        through: usize,
        /// The checker's words.
        cause: String,
    },
    /// A method panicked.
    #[error("{method} panicked: {message}")]
    Panicked {
        /// Its name.
        method: String,
        /// The panic's message.
        message: String,
    },
    /// What a method returns when the time is up and it has no answer. A solve turns it into a status.
    #[error("it gave no answer by the time limit")]
    OutOfTime,
}

fn at_line(line: Option<usize>) -> String {
    line.map(|line| format!(", line {line}"))
        .unwrap_or_default()
}

/// What is wrong with an input, and where.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{file}{}: {cause}", at_line(*line))]
pub struct InputError {
    pub file: String,
    pub line: Option<usize>,
    pub cause: String,
}

impl From<InputError> for Error {
    fn from(InputError { file, line, cause }: InputError) -> Self {
        Self::Input { file, line, cause }
    }
}

pub type Result<T> = std::result::Result<T, Error>;
