//! Covers that no solver finds: a family's closed form, and the user's own.

use taustar_check::{self as check, Rejection};
use taustar_model::deadline::timed;
use taustar_model::error::{Error, Result};

use super::proximal::Proximal;
use crate::method::{FractionalInput, FractionalMethod, Method, Relaxation, built_in};
use crate::network::tolerances::SHORTEST_GIVEN_CYCLE;

built_in!(
    Known,
    "known",
    Baseline,
    "A family's closed-form cover; in experiments only."
);

impl FractionalMethod for Known {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        let cause = "known is for experiments, on a family that has a closed-form cover, with unit weights and all cycles";
        input
            .closed_form
            .cloned()
            .ok_or_else(|| Error::Unsupported(cause.into()))
    }
}

/// A length for each element. The packing beside it comes from an untimed run of `proximal`.
pub struct GivenCover(pub Vec<f64>);

impl Method for GivenCover {
    fn name(&self) -> &'static str {
        "given"
    }
}

impl FractionalMethod for GivenCover {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        let shortest = match check::cover(input.instance, &self.0, &Default::default()) {
            Ok(_) => 1.0,
            Err(Rejection::ShortCycle { length, .. }) if length >= SHORTEST_GIVEN_CYCLE => length,
            Err(rejection) => return Err(rejection.blaming_the_caller()),
        };
        let epsilon = Proximal.default_epsilon(input.arcs().len());
        let (lower, untimed_seconds) = timed(|| {
            Proximal.solve(&FractionalInput {
                epsilon,
                tracer: None,
                ..*input
            })
        });
        let cover = self.0.iter().map(|x| (x / shortest).min(1.0)).collect();
        Ok(Relaxation {
            cover,
            iterations: 0,
            finished: true,
            untimed_seconds,
            ..lower?
        })
    }
}
