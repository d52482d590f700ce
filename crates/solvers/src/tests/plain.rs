//! The fast roundings give the same sets as the line-by-line ones.

use taustar_model::deadline::Deadline;
use taustar_model::instance::Instance;

use crate::method::RoundingInput;
use crate::network::Network;
use crate::paper::plain;
use crate::paper::seymour::Seymour;
use crate::paper::spheres::Spheres;
use crate::pipeline::{Cuts, RelaxSettings, Stages};
use crate::relax::multiplicative::Multiplicative;
use crate::relax::proximal::Proximal;
use crate::tests::oracle::{is_solution, random_instance, removable_elements, thinly_covered};

/// Returns how often Figure 1 went past the first layer.
fn compare(instance: &Instance, cover: &[f64], seed: u64) -> u64 {
    let stages = Stages {
        instance,
        network: &Network::new(instance),
        seed,
    };
    let never = &Deadline::default();
    let input = RoundingInput {
        task: stages.task(never),
        cover,
        observer: None,
    };
    let seymour = stages.round(&Seymour, cover, Cuts::Checked, never).unwrap();
    let spheres = stages.round(&Spheres, cover, Cuts::Checked, never).unwrap();
    assert_eq!(seymour.set, plain::figure_1::round(&input), "seed {seed}");
    assert_eq!(spheres.set, plain::spheres::round(&input), "seed {seed}");
    assert!(
        seymour
            .claims
            .iter()
            .chain(&spheres.claims)
            .all(|claim| claim.holds()),
        "seed {seed}"
    );
    seymour.cuts.unwrap().past_first_layer
}

#[test]
fn on_solvers_covers_of_every_problem() {
    for seed in 0..400 {
        let instance = &random_instance(seed, 30);
        if is_solution(instance, &removable_elements(instance)) {
            let stages = Stages {
                instance,
                network: &Network::new(instance),
                seed,
            };
            let settings = RelaxSettings {
                epsilon: Some(0.3),
                ..RelaxSettings::default()
            };
            let bounds = stages.relax(
                if seed % 7 < 3 {
                    &Proximal
                } else {
                    &Multiplicative
                },
                settings,
                &Deadline::default(),
            );
            compare(instance, &bounds.unwrap().cover, seed);
        }
    }
}

#[test]
fn on_thin_covers_where_the_test_of_figure_1_acts() {
    let acted: u64 = (0..150)
        .map(|seed| (thinly_covered(seed, 120), seed))
        .map(|((instance, cover), seed)| compare(&instance, &cover, seed))
        .sum();
    assert!(acted >= 50, "the test acted only {acted} times");
}
