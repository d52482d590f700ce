//! Both kernels against Bellman and Ford's method, tick for tick.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use taustar_model::instance::{Instance, Kind};

use super::*;
use crate::network::lengths::to_ticks;
use crate::network::{Contracted, Network, Shape};
use crate::tests::oracle::random_instance;

/// The shortest walk of at least one arc, among the nodes from `lowest` up.
fn shortest(component: &Component, lengths: &Lengths, from: u32, to: u32, lowest: u32) -> u64 {
    let graph = &component.graph;
    let mut distances = vec![UNREACHED; graph.nodes()];
    for _ in 0..=graph.nodes() {
        for (&(tail, head), arc) in graph.ends.iter().zip(0..) {
            let before = if tail == from {
                0
            } else {
                distances[tail as usize]
            };
            let known = &mut distances[head as usize];
            if head >= lowest {
                *known = (*known).min(before + lengths.ticks_along(arc, head));
            }
        }
    }
    distances[to as usize]
}

fn confirm(component: &Component, lengths: &Lengths, wanted: Wanted, walks: &[Walk]) {
    let Wanted { from, to, .. } = wanted;
    let between = |from, to, lowest| shortest(component, lengths, from, to, lowest);
    let way_back = match component.counting {
        Counting::Pairs => between(to, from, 0),
        _ => 0,
    };
    // A kernel may see the cycles through lower nodes, but need not.
    let least = between(from, to, 0) + way_back;
    let most = between(from, to, if from == to { from } else { 0 }) + way_back;
    let found = walks.first().map_or(wanted.limit, |walk| walk.ticks);
    assert!((least.min(wanted.limit)..=most.min(wanted.limit)).contains(&found));
    assert!(walks.len() <= wanted.count);

    for walk in walks {
        let mut at = from;
        let mut ticks = 0;
        let mut entered = Vec::new();
        for &arc in &walk.arcs {
            let (tail, head) = component.graph.ends[arc as usize];
            assert_eq!(tail, at);
            ticks += lengths.ticks_along(arc, head);
            entered.push(head);
            at = head;
        }
        assert!(found <= ticks && ticks <= walk.ticks && walk.ticks < wanted.limit);
        if component.counting == Counting::Pairs {
            assert!(at == from && entered.contains(&to));
        } else {
            entered.sort_unstable();
            assert!(at == to && entered.windows(2).all(|pair| pair[0] != pair[1]));
        }
    }
}

#[test]
fn each_kernel_finds_a_shortest_walk_and_only_true_ones() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut walks_seen = 0;
    for seed in 0..600 {
        let mut instance = random_instance(seed, 90);
        if seed % 12 == 5 {
            instance.kind = Kind::DirectedMulticut;
        }
        let instance = Instance {
            weights: vec![1.0; instance.weights.len()],
            ..instance
        };
        let network = Network::new(&instance);
        let shape = [Shape::Split, Shape::Merged, Shape::Contracted][rng.random_range(0..3)];
        for component in &Contracted::new(&network, shape).components {
            // Zeros, ties, and differences far below any gap that is asked for.
            let style = rng.random_range(0..4);
            let length = |_| match style {
                0 => 0.0,
                1 => f64::from(rng.random_range(0..3)) / 8.0,
                2 => 0.2 + 1e-13 * rng.random::<f64>(),
                _ => rng.random_range(-0.3..0.6f64).max(0.0),
            };
            let values: Vec<f64> = (0..component.elements()).map(length).collect();
            let mut lengths = Lengths::new(component, values.iter().copied());
            let count = [1, 3, 20][rng.random_range(0..3)];
            let mut search = Search::new(component);
            for demands in component.demands.chunks(LANES) {
                let wanted = |&(from, to): &(u32, u32)| Wanted {
                    from,
                    to,
                    limit: to_ticks(1.0),
                    count,
                };
                let all: Vec<_> = demands.iter().map(wanted).collect();
                for kernel in [Kernel::Balls, Kernel::Sweeps] {
                    for (&wanted, walks) in all.iter().zip(search.cycles(kernel, &lengths, &all)) {
                        confirm(component, &lengths, wanted, &walks);
                        walks_seen += walks.len();
                    }
                }
                // The next searches must see a change.
                let [element, other] = [(); 2].map(|()| rng.random_range(0..values.len()));
                lengths.set(element as u32, values[other]);
            }
        }
    }
    assert!(walks_seen > 20_000, "{walks_seen}");
}
