//! Each local search alone, from a poor start.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, Kind, Scope};

use crate::improve::{Goal, improve_piece, prune};
use crate::kernel::{Kernel, Rule};
use crate::network::Network;
use crate::tests::oracle::{
    brute_force, close, is_solution, near_vertex_cover, random_instance, removable_elements,
};

/// Counts the pieces whose start is not optimal, and those of them that the search leaves so.
fn poor_starts_and_misses(
    instances: impl Iterator<Item = Instance>,
    effort: f64,
) -> (usize, usize) {
    let deadline = &Deadline::default();
    let mut poor = 0;
    let mut missed = 0;
    for (instance, seed) in instances
        .zip(0..)
        .filter(|(instance, _)| is_solution(instance, &removable_elements(instance)))
    {
        let network = &Network::new(&instance);
        let start = prune(network, &removable_elements(&instance), &[], deadline);
        for mut piece in Kernel::new(
            &instance,
            network,
            &start,
            &[Rule::Loop, Rule::Parallel],
            deadline,
        )
        .pieces
        {
            let before = piece.cost();
            let optimum = piece.instance.cost(&brute_force(&piece.instance).unwrap());
            improve_piece(
                &mut piece,
                effort,
                Goal {
                    lower_bound: 0.0,
                    seed,
                    deadline,
                    use_time: false,
                },
            );
            assert!(
                is_solution(&piece.instance, &piece.set) && piece.cost() <= before,
                "seed {seed}"
            );
            poor += usize::from(!close(before, optimum, 1e-9));
            missed += usize::from(!close(piece.cost(), optimum, 1e-9));
        }
    }
    (poor, missed)
}

#[test]
fn the_search_near_vertex_cover_finds_the_optimum() {
    let instances = (0..600).map(|seed| Instance {
        scope: Scope::All,
        ..near_vertex_cover(seed, 11)
    });
    let (poor, missed) = poor_starts_and_misses(instances, 1.0);
    assert!(poor >= 100 && missed * 20 <= poor, "{missed} of {poor}");
}

#[test]
fn the_search_for_subsets_and_pairs_finds_the_optimum() {
    let instances = (0..1500)
        .map(|seed| random_instance(seed, 11))
        .filter(|instance| instance.scope != Scope::All);
    let (poor, missed) = poor_starts_and_misses(instances, 1.0);
    assert!(poor >= 30 && missed * 20 <= poor, "{missed} of {poor}");
}

/// The least cost of an order, by dynamic programming over its beginnings.
fn cheapest_order(instance: &Instance) -> f64 {
    let mut least = vec![f64::INFINITY; 1 << instance.vertices];
    least[0] = 0.0;
    for placed in 0..least.len() {
        for next in (0..instance.vertices as u32).filter(|next| placed >> next & 1 == 0) {
            let arcs = instance.arcs.iter().zip(&instance.weights);
            let back: f64 = arcs
                .filter(|((tail, head), _)| *tail == next && placed >> head & 1 == 1)
                .map(|(_, w)| w)
                .sum();
            least[placed | 1 << next] = least[placed | 1 << next].min(least[placed] + back);
        }
    }
    least[least.len() - 1]
}

#[test]
fn the_search_on_a_matrix_finds_the_cheapest_order() {
    // The greater effort pays for a population. A single short run may end near the optimum.
    for (seed, (effort, tolerance)) in (0..16).zip([(0.3, 0.03), (4.0, 1e-6)].into_iter().cycle()) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let deadline = &Deadline::default();
        let arcs: Vec<_> = (0..11)
            .flat_map(|u| (0..11).filter(move |&v| v != u).map(move |v| (u, v)))
            .collect();
        // A few heavy arcs make the vertices shove each other.
        let unit = 1e3f64.powi(seed as i32 % 5 - 2);
        let skew = 1 + 3 * (seed as i32 % 3);
        let weights = arcs
            .iter()
            .map(|_| rng.random_range(0.1..10.0f64).powi(skew) * unit)
            .collect();
        let instance = Instance {
            kind: Kind::Fes,
            vertices: 11,
            arcs,
            weights,
            scope: Scope::All,
        };
        let start: Vec<u32> = (0..)
            .zip(&instance.arcs)
            .filter(|(_, arc)| arc.0 > arc.1)
            .map(|(id, _)| id)
            .collect();
        let mut kernel = Kernel::new(&instance, &Network::new(&instance), &start, &[], deadline);
        improve_piece(
            &mut kernel.pieces[0],
            effort,
            Goal {
                lower_bound: 0.0,
                seed,
                deadline,
                use_time: false,
            },
        );
        let found = kernel.lift();
        let optimum = cheapest_order(&instance);
        assert!(
            instance.cost(&start) > optimum && is_solution(&instance, &found),
            "seed {seed}"
        );
        assert!(
            close(instance.cost(&found), optimum, tolerance),
            "seed {seed}"
        );
    }
}
