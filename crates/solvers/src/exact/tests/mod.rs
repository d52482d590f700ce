//! Seeded property tests of the exact methods.

mod evidence;
mod large_weights;
mod searches;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use taustar_model::instance::{Instance, Kind, Scope};

use crate::network::Network;
use crate::pipeline::Stages;
use crate::tests::oracle::{is_solution, near_vertex_cover, random_instance, removable_elements};

/// Feasible instances of every problem, each with its seed.
fn instances(seeds: u64, size: u32) -> impl Iterator<Item = (u64, Instance)> {
    let of_seed = move |seed: u64| {
        let mut instance = if seed % 7 == 6 {
            near_vertex_cover(seed, size)
        } else {
            random_instance(seed, size)
        };
        if instance.kind == Kind::Separate && seed % 12 == 5 {
            instance.kind = Kind::UndirectedMulticut;
            instance.drop_repeated_roots();
        }
        (seed, instance)
    };
    (0..seeds)
        .map(of_seed)
        .filter(|(_, instance)| is_solution(instance, &removable_elements(instance)))
}

/// Two dense clusters that meet in vertex 0, with some arcs made into paths. Their relaxations are seldom whole, and
/// their proofs need every kind of step.
fn clusters(seed: u64) -> Instance {
    const SIZE: u32 = 6;
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let kind = [
        Kind::Fvs,
        Kind::Fes,
        Kind::Separate,
        Kind::UndirectedMulticut,
        Kind::Fvs,
    ][seed as usize % 5];
    let mut vertices = 1 + 2 * SIZE;
    let mut arcs = Vec::new();
    let mut pairs = Vec::new();
    for first in [1, 1 + SIZE] {
        let members: Vec<u32> = (first..first + SIZE).chain([0]).collect();
        for (&tail, &head) in members
            .iter()
            .flat_map(|tail| members.iter().map(move |head| (tail, head)))
        {
            if tail < head && rng.random_ratio(1, 4) {
                pairs.push((tail, head));
            }
            if tail == head || rng.random_bool(0.5) {
                continue;
            }
            if rng.random_ratio(1, 5) {
                arcs.extend([(tail, vertices), (vertices, head)]);
                vertices += 1;
            } else {
                arcs.push((tail, head));
            }
        }
    }
    let elements = if kind == Kind::Fvs {
        vertices as usize
    } else {
        arcs.len()
    };
    let scope = match seed % 5 {
        0 | 1 => Scope::All,
        2 | 3 => Scope::Pairs(pairs),
        _ => Scope::Through {
            vertices: (0..2 * SIZE).step_by(2).collect(),
            arcs: vec![0],
        },
    };
    let weights = (0..elements)
        .map(|_| f64::from(rng.random_range(2..=3)))
        .collect();
    Instance {
        kind,
        vertices: vertices as usize,
        arcs,
        weights,
        scope,
    }
}

/// Gives the positive finite weights values just above `base`, and with `mixed` a third of them small ones.
fn with_weights_near(mut instance: Instance, base: f64, mixed: bool, seed: u64) -> Instance {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    for weight in &mut instance.weights {
        if weight.is_finite() && *weight > 0.0 {
            let is_small = mixed && rng.random_ratio(1, 3);
            *weight = f64::from(rng.random_range(1..=8)) + if is_small { 0.0 } else { base };
        }
    }
    instance
}

fn with_stages<T>(instance: &Instance, test: impl FnOnce(Stages) -> T) -> T {
    test(Stages {
        instance,
        network: &Network::new(instance),
        seed: 1,
    })
}
