//! The example of `docs/architecture.md`.

use taustar_model::error::Result;

use crate::method::{Rounded, RoundingInput, RoundingMethod, built_in};

built_in!(
    Heavy,
    "heavy",
    Ours,
    "Every element with a positive length."
);

impl RoundingMethod for Heavy {
    fn round(&self, input: &RoundingInput) -> Result<Rounded> {
        let elements = (0..).zip(input.cover());
        Ok(Rounded::new(
            elements
                .filter(|(_, x)| **x > 0.0)
                .map(|(element, _)| element)
                .collect(),
        ))
    }
}

#[test]
fn the_manuals_rounding_is_this_file_and_gives_solutions() {
    use crate::tests::oracle::{is_solution, thinly_covered};

    let page = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../docs/architecture.md"
    ))
    .unwrap();
    assert!(
        include_str!("heavy.rs").contains(
            page.split("```rust\n")
                .nth(1)
                .unwrap()
                .split("```")
                .next()
                .unwrap()
        )
    );
    let (instance, cover) = &thinly_covered(0, 12);
    let stages = crate::pipeline::Stages {
        instance,
        network: &crate::network::Network::new(instance),
        seed: 1,
    };
    let rounded = stages
        .round(
            &Heavy,
            cover,
            crate::pipeline::Cuts::Checked,
            &Default::default(),
        )
        .unwrap();
    assert!(is_solution(instance, &rounded.set) && rounded.set.len() == cover.len());
}
