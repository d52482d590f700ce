//! The threads that a solve runs on.

use taustar_model::error::{Error, Result};

const MAX_THREADS: usize = 1024;
/// HiGHS recurses, and runs on the pool's threads.
const STACK_BYTES: usize = 16 << 20;

/// Runs `work` with this many threads for its searches.
pub fn on_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    validate_threads(threads)?;
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.unwrap_or(0))
        .stack_size(STACK_BYTES)
        .build();
    pool.map_err(|error| Error::Failed(format!("cannot start threads: {error}")))?
        .install(work)
}

pub fn validate_threads(threads: Option<usize>) -> Result<()> {
    if threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        return Err(Error::Invalid(format!(
            "the number of threads must be from 1 to {MAX_THREADS}"
        )));
    }
    Ok(())
}
