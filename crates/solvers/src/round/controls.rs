//! Controls: the paper's roundings with a part removed or shuffled, to show what that part does.

use taustar_model::error::Result;

use crate::method::{Rounded, RoundingInput, RoundingMethod, built_in};
use crate::network::Demand;
use crate::paper::layers::{Grower, Layer};
use crate::paper::regions::RootOrder;
use crate::paper::{seymour, spheres};

built_in!(
    FirstLayer,
    "first-layer",
    Control,
    "Figure 1 without its test, and so without a guarantee."
);
built_in!(
    SeymourShuffled,
    "seymour-shuffled",
    Control,
    "seymour, with the roots in a random order.",
    random
);
built_in!(
    SpheresShuffled,
    "spheres-shuffled",
    Control,
    "spheres, with the roots in a random order.",
    random
);

impl RoundingMethod for FirstLayer {
    fn round(&self, input: &RoundingInput) -> Result<Rounded> {
        // It claims nothing of its cuts, so they are not checked.
        let unobserved = RoundingInput {
            observer: None,
            ..*input
        };
        let free = input.lighter_than(0.0);
        let rounded = seymour::cut_all(&unobserved, free, RootOrder::Given, first_layer)?;
        Ok(Rounded::new(rounded.set))
    }
}

pub fn first_layer(grower: &mut Grower, demand: Demand) -> Option<Layer> {
    grower
        .regions
        .orientations(demand)
        .find_map(|ends| grower.layers(ends).next())
}

impl RoundingMethod for SeymourShuffled {
    fn round(&self, input: &RoundingInput) -> Result<Rounded> {
        seymour::cut_all(
            input,
            input.lighter_than(0.0),
            RootOrder::Shuffled { seed: input.seed },
            seymour::separator,
        )
    }
}

impl RoundingMethod for SpheresShuffled {
    fn round(&self, input: &RoundingInput) -> Result<Rounded> {
        spheres::cut_all(
            input,
            RootOrder::Shuffled { seed: input.seed },
            spheres::FIRST,
        )
    }
}
