//! A method's set, with what is claimed of it.

use taustar_model::claim::{Claim, Evaluation};
use taustar_model::instance::Instance;

/// A rounding's set, with its guarantee if it has one.
#[derive(Clone, Debug)]
pub struct Rounded {
    pub(crate) set: Vec<u32>,
    pub(crate) guarantee: Option<Guarantee>,
    pub(crate) mean_bound: Option<f64>,
    /// Its claims other than the guarantee.
    pub(crate) claims: Vec<Evaluation>,
    pub(crate) cuts: Option<CutCounts>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Guarantee {
    pub claim: Claim,
    pub bound: f64,
    /// The weight of all that the method may take; by default, of every removable element.
    pub dearest: Option<f64>,
}

/// How often Figure 1 cut, and how often its test turned down the first layer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CutCounts {
    pub made: u64,
    pub past_first_layer: u64,
}

impl Rounded {
    /// These elements, in any order, with no guarantee.
    pub fn new(set: Vec<u32>) -> Self {
        Self {
            set,
            guarantee: None,
            mean_bound: None,
            claims: Vec::new(),
            cuts: None,
        }
    }

    /// States that the set costs at most this much. The claim joins the ledger, and a violation is reported.
    pub fn with_bound(self, bound: f64) -> Self {
        Self {
            guarantee: Some(Guarantee {
                claim: Claim::StatedBound,
                bound,
                dearest: None,
            }),
            ..self
        }
    }

    /// States that the set's expected cost, over the method's random choices, is at most this much. An experiment
    /// tests that on the method's repeats; a single dearer set is no violation.
    pub fn with_mean_bound(self, bound: f64) -> Self {
        Self {
            mean_bound: Some(bound),
            ..self
        }
    }

    #[doc(hidden)]
    pub fn mean_bound(&self) -> Option<f64> {
        self.mean_bound
    }

    /// Its claims, the guarantee first. The set must hold elements only.
    pub(crate) fn evaluations(&self, instance: &Instance) -> Vec<Evaluation> {
        let mut evaluations = Vec::new();
        if let Some(guarantee) = self.guarantee {
            let everything = || instance.weigh_support(&instance.weights);
            let dearest = guarantee.dearest.unwrap_or_else(everything);
            let cost = instance.cost(&self.set);
            evaluations.push(guarantee.claim.evaluate(cost, guarantee.bound, dearest));
        }
        evaluations.extend(&self.claims);
        evaluations
    }
}
