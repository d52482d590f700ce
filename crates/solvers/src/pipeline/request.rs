//! The methods of a solve.

use std::sync::Arc;

use taustar_model::method::Improve;

use crate::method::{FractionalMethod, RoundingMethod};
use crate::relax::proximal::Proximal;
use crate::round::best::Best;

#[derive(Clone)]
pub struct Request {
    pub solver: Arc<dyn FractionalMethod>,
    pub epsilon: Option<f64>,
    pub gap: Option<f64>,
    /// Nothing for no set at all.
    pub rounding: Option<Arc<dyn RoundingMethod>>,
    pub improve: Improve,
    pub exact: bool,
    pub seed: u64,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            solver: Arc::new(Proximal),
            epsilon: None,
            gap: None,
            rounding: Some(Arc::new(Best)),
            improve: Improve::Search,
            exact: false,
            seed: 1,
        }
    }
}
