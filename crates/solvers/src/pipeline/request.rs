//! The methods of a solve.

use std::sync::Arc;

use taustar_model::instance::Instance;
use taustar_model::method::Improve;

use crate::method::{BaselineMethod, FractionalMethod, RoundingMethod};
use crate::relax::proximal::Proximal;
use crate::round::best::Best;

/// Up to this size, starting threads takes about as long as a solve.
const TINY_VERTICES: usize = 16;
const TINY_ARCS: usize = 100;

#[derive(Clone)]
pub struct Request {
    pub solver: Arc<dyn FractionalMethod>,
    pub epsilon: Option<f64>,
    pub gap: Option<f64>,
    /// At most one of these two. With neither there is no set at all.
    pub rounding: Option<Arc<dyn RoundingMethod>>,
    pub baseline: Option<Arc<dyn BaselineMethod>>,
    pub improve: Improve,
    pub exact: bool,
    /// Whether to find τ* as a fraction.
    pub fractions: bool,
    /// Whether `exact` also gives a proof that can be checked.
    pub proof: bool,
    pub seed: u64,
}

impl Request {
    /// The name of the rounding or of the baseline.
    pub fn set_maker(&self) -> Option<&'static str> {
        let rounding = self.rounding.as_ref().map(|method| method.name());
        rounding.or(self.baseline.as_ref().map(|method| method.name()))
    }

    /// Whether the built-in methods are sure to be done with this instance in a moment. A small ε can take any time.
    pub fn is_brief(&self, instance: &Instance) -> bool {
        let is_tiny = instance.vertices <= TINY_VERTICES && instance.arcs.len() <= TINY_ARCS;
        is_tiny && self.epsilon.is_none() && self.gap.is_none()
    }
}

impl Default for Request {
    fn default() -> Self {
        Self {
            solver: Arc::new(Proximal),
            epsilon: None,
            gap: None,
            rounding: Some(Arc::new(Best)),
            baseline: None,
            improve: Improve::Search,
            exact: false,
            fractions: false,
            proof: false,
            seed: 1,
        }
    }
}

impl std::fmt::Debug for dyn BaselineMethod {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.name())
    }
}
