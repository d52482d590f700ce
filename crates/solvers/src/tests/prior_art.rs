//! Undirected multicut with `gvy`, and `leighton-rao`, against brute force.

use taustar_check::{self as check, Rejection};
use taustar_model::claim::Claim;
use taustar_model::deadline::Deadline;
use taustar_model::evidence::{Hints, PackedCycle};
use taustar_model::instance::{Instance, Kind, Scope};

use super::solvers::examine;
use crate::baseline::leighton_rao::LeightonRao;
use crate::network::Network;
use crate::pipeline::{Cuts, Request, Stages, solve};
use crate::round::gvy::Gvy;
use crate::tests::oracle::{brute_force, close, is_solution, random_instance, removable_elements};

fn undirected(seed: u64, size: u32) -> Instance {
    let mut instance = Instance {
        kind: Kind::UndirectedMulticut,
        ..random_instance(6 * seed + 5, size)
    };
    instance.drop_repeated_roots();
    instance
}

#[test]
fn every_method_solves_undirected_multicut() {
    let mut infeasible = 0;
    for seed in 0..250 {
        let instance = &undirected(seed, 12);
        let optimum = brute_force(instance).map(|best| instance.cost(&best));
        // A limit brings the quick packing in.
        let deadline = Deadline::new(Some(std::time::Duration::from_secs(600)), None);
        let outcome = solve(
            instance,
            &Request {
                exact: true,
                ..Request::default()
            },
            &deadline,
            &|_, _| {},
        )
        .unwrap();
        assert_eq!(outcome.witness.is_some(), optimum.is_none(), "seed {seed}");
        infeasible += usize::from(optimum.is_none());
        if let Some(optimum) = optimum {
            assert!(
                close(outcome.best.unwrap().cost, optimum, 1e-9),
                "seed {seed}"
            );
            examine(instance, false, Some(optimum), &format!("seed {seed}"));
        }
        let some: Vec<u32> = removable_elements(instance)
            .into_iter()
            .filter(|edge| !(edge + seed as u32).is_multiple_of(4))
            .collect();
        assert_eq!(
            check::set(instance, &some).is_ok(),
            is_solution(instance, &some),
            "seed {seed}"
        );
    }
    assert!((1..100).contains(&infeasible));
}

/// A path from 0 to n, which is one pair.
fn path(weights: Vec<f64>) -> Instance {
    let n = weights.len() as u32;
    let arcs = (0..n)
        .map(|u| if u % 2 == 0 { (u, u + 1) } else { (u + 1, u) })
        .collect();
    let scope = Scope::Pairs(vec![(0, n)]);
    Instance {
        kind: Kind::UndirectedMulticut,
        vertices: n as usize + 1,
        arcs,
        weights,
        scope,
    }
}

#[test]
fn gvy_grows_past_a_dear_cut() {
    let instance = &path([vec![100.0; 2], vec![1.0; 18]].concat());
    let stages = Stages {
        instance,
        network: &Network::new(instance),
        seed: 1,
    };
    let rounded = stages
        .round(&Gvy, &[0.05; 20], Cuts::Checked, &Deadline::default())
        .unwrap();
    assert_eq!(rounded.set, [2]);
    let bound = rounded
        .claims
        .iter()
        .find(|claim| claim.claim == Claim::Regions)
        .unwrap();
    assert!(bound.holds() && bound.could_fail == Some(1) && bound.limit < 100.0);
}

#[test]
fn corrupted_undirected_evidence_is_rejected() {
    let instance = &path(vec![1.0; 3]);
    let packing = |arcs: &[u32], value| {
        check::packing(
            instance,
            &[PackedCycle {
                arcs: arcs.to_vec(),
                value,
            }],
        )
    };
    assert_eq!(
        (packing(&[0, 1, 2], 1.0), packing(&[2, 1, 0], 1.0)),
        (Ok(1.0), Ok(1.0))
    );
    assert!(matches!(
        packing(&[0, 1, 2], 1.1),
        Err(Rejection::Overloaded { .. })
    ));
    for wrong in [&[0, 1][..], &[0, 2], &[], &[0, 1, 3]] {
        assert!(
            matches!(packing(wrong, 1.0), Err(Rejection::BadWalk { .. })),
            "{wrong:?}"
        );
    }
    assert_eq!(
        check::cover(instance, &[0.25, 0.5, 0.25], &Hints::default()),
        Ok(1.0)
    );
    assert!(matches!(
        check::cover(instance, &[0.25; 3], &Hints::default()),
        Err(Rejection::ShortCycle { .. })
    ));
    assert_eq!(check::set(instance, &[]), Err(Rejection::CycleLeft(0)));
}

#[test]
fn leighton_rao_is_near_the_optimum() {
    let mut runs = 0;
    let mut optimal = 0;
    // These seeds give FES with all cycles.
    for instance in (0..400).map(|seed| random_instance(6 * seed + 1, 14)) {
        let stages = Stages {
            instance: &instance,
            network: &Network::new(&instance),
            seed: 1,
        };
        let Ok(found) = stages.baseline(&LeightonRao, &Deadline::default()) else {
            assert!(instance.removable() < instance.arcs.len());
            continue;
        };
        let optimum = instance.cost(&brute_force(&instance).unwrap());
        let factor = (instance.vertices as f64).log2().powi(2);
        assert!(
            is_solution(&instance, &found.set) && found.cost <= factor * optimum,
            "{instance:?}"
        );
        runs += 1;
        optimal += usize::from(close(found.cost, optimum, 1e-9));
    }
    assert!(runs > 250 && 2 * optimal > runs, "{optimal} of {runs}");
}
