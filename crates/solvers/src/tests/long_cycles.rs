//! `proximal` where it sweeps and smooths. The checker confirms every cover and packing.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, Kind, Scope};

use crate::network::Network;
use crate::pipeline::{Bounds, RelaxSettings, Stages, on_threads};
use crate::relax::proximal::Proximal;

/// Points on a circle, each with three arcs to points a little ahead.
pub fn winding(kind: Kind, vertices: u32, reach: u32, decades: f64) -> Instance {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let arc = |index: u32| {
        (
            index / 3,
            (index / 3 + rng.random_range(1..=reach)) % vertices,
        )
    };
    let arcs: Vec<_> = (0..3 * vertices).map(arc).collect();
    let elements = match kind {
        Kind::Fvs => vertices as usize,
        _ => arcs.len(),
    };
    let weight = |_| 10f64.powf(decades * rng.random::<f64>());
    Instance {
        kind,
        vertices: vertices as usize,
        arcs,
        weights: (0..elements).map(weight).collect(),
        scope: Scope::All,
    }
}

fn relax(instance: &Instance, gap: f64, deadline: &Deadline) -> Bounds {
    let stages = Stages {
        instance,
        network: &Network::new(instance),
        seed: 1,
    };
    let settings = RelaxSettings {
        gap: Some(gap),
        ..RelaxSettings::default()
    };
    stages.relax(&Proximal, settings, deadline).unwrap()
}

#[test]
fn the_gap_closes_in_few_rounds_whatever_the_weights() {
    for decades in [0.0, 1.0, 6.0, 40.0] {
        for kind in [Kind::Fvs, Kind::Fes] {
            let bounds = relax(
                &winding(kind, 1000, 20, decades),
                0.01,
                &Deadline::default(),
            );
            let case = format!("{kind:?} over {decades} decades");
            assert!(bounds.upper <= 1.01 * bounds.lower, "{case}");
            assert!(bounds.iterations < 40, "{case}: {}", bounds.iterations);
        }
    }
}

#[test]
fn sweeps_serve_subsets_and_pairs_too() {
    let subset = Scope::Through {
        vertices: (0..1000).step_by(7).collect(),
        arcs: vec![3],
    };
    let pairs = || {
        Scope::Pairs(
            (0..20)
                .map(|index| (50 * index, 999 - 31 * index))
                .collect(),
        )
    };
    let problems = [
        (Kind::Fes, subset),
        (Kind::Separate, pairs()),
        (Kind::DirectedMulticut, pairs()),
    ];
    for (kind, scope) in problems {
        let instance = Instance {
            scope,
            ..winding(kind, 1000, 30, 1.0)
        };
        let bounds = relax(&instance, 0.02, &Deadline::default());
        assert!(bounds.upper <= 1.02 * bounds.lower, "{kind:?}");
    }
}

/// The uniform cover of this graph weighs several times τ*.
#[test]
fn a_solver_that_is_stopped_early_has_a_useful_cover() {
    let instance = winding(Kind::Fes, 1500, 20, 1.0);
    let counting = Deadline::after_looks(u64::MAX);
    let finished = relax(&instance, 0.005, &counting);
    for tenths in [0, 1, 3, 5, 8] {
        let deadline = Deadline::after_looks(counting.looks() * tenths / 10);
        let stopped = relax(&instance, 0.005, &deadline);
        assert!(!stopped.finished && stopped.lower <= finished.upper);
        assert!(
            tenths < 5 || stopped.upper <= 1.3 * finished.upper,
            "{tenths}"
        );
    }
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    let instance = winding(Kind::Fes, 6000, 70, 0.0);
    let [one, three] = [1, 3].map(|threads| {
        on_threads(Some(threads), || {
            Ok(relax(&instance, 0.1, &Deadline::default()))
        })
        .unwrap()
    });
    assert_eq!((one.lower, one.cover), (three.lower, three.cover));
}
