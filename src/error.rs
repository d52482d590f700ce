//! The library's error type.

/// Why a problem could not be stated, solved or checked. Reaching a limit is a
/// [`Status`](crate::Status), not an error.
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
}

pub type Result<T> = std::result::Result<T, Error>;
