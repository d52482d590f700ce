//! Shares a loop over a pool's cycles among the threads.

use std::ops::Range;

use rayon::prelude::*;

/// A part with less work than this, in entries of a pool, is not worth waking a thread for.
const LEAST_WORK: usize = 20_000;
const MOST_PARTS: usize = 8;

/// Splits `0..count` into parts, and gives the result of each. The loop has `work` in all, and each
/// part adds `overhead`. The parts do not depend on the number of threads, so no sum does either.
pub fn in_parts<R: Send>(
    count: usize,
    work: usize,
    overhead: usize,
    run: impl Fn(Range<usize>) -> R + Sync,
) -> Vec<R> {
    let parts = (work / (LEAST_WORK + 4 * overhead)).min(MOST_PARTS);
    if parts < 2 {
        return vec![run(0..count)];
    }
    let parts = 1 << parts.ilog2();
    let run_part = |part| run(count * part / parts..count * (part + 1) / parts);
    (0..parts).into_par_iter().map(run_part).collect()
}
