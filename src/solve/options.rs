//! What to solve with.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::method::{Fractional, Improve, Rounding};

/// The methods and limits of a solve. The default gives a good set and a lower bound quickly.
///
/// Without a time limit, the same seed gives the same answer on any number of threads.
///
/// ```
/// use taustar::{Fractional, Options, Rounding};
///
/// // The paper's algorithm, and no more.
/// let mut options = Options::default();
/// options.fractional = Fractional::Greedy;
/// options.epsilon = Some(0.5);
/// options.rounding = Some(Rounding::Seymour);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The solver of the relaxation; `proximal` by default.
    pub fractional: Fractional,
    /// The gap of a (1+ε) solver, in (0, 1]. The default is 0.01 for `proximal` (0.05 above
    /// 50,000 arcs), 0.1 for `multiplicative`, and 0.5 for `greedy` and `matrix`.
    pub epsilon: Option<f64>,
    /// The default is `best`.
    pub rounding: Option<Rounding>,
    /// The default is `search`, or `none` if a rounding is named.
    pub improve: Option<Improve>,
    /// Whether to prove the integer optimum.
    pub exact: bool,
    /// When to return the best checked answer so far. `search` uses all of this time.
    pub time_limit: Option<Duration>,
    /// Seeds `proximal` and `search`.
    pub seed: u64,
    /// The default is one for each core.
    pub threads: Option<usize>,
    /// Setting this flag acts as the time limit does.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            fractional: Fractional::Proximal,
            epsilon: None,
            rounding: None,
            improve: None,
            exact: false,
            time_limit: None,
            seed: 1,
            threads: None,
            interrupt: None,
        }
    }
}
