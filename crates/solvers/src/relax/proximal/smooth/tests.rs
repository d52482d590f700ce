//! The sums and the sample against a list of all cycles, and the turns that use them.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, Kind, Scope};

use super::sample::sample;
use super::sums::Sums;
use super::unrolled::Unrolled;
use super::{Best, Lagrangian, Settings, Smoother};
use crate::network::{Component, Contracted, Network, Searcher, Shape};
use crate::tests::long_cycles::winding;
use crate::tests::oracle::random_instance;

/// Each as its arcs, from its lowest node.
fn all_cycles(component: &Component) -> Vec<Vec<u32>> {
    let graph = &component.graph;
    let mut cycles = Vec::new();
    let mut paths: Vec<Vec<u32>> = (0..graph.ends.len() as u32).map(|arc| vec![arc]).collect();
    while let Some(path) = paths.pop() {
        let tails: Vec<u32> = path.iter().map(|&arc| graph.ends[arc as usize].0).collect();
        let end = graph.ends[path[path.len() - 1] as usize].1;
        if end == tails[0] {
            cycles.push(path);
        } else if end > tails[0] && !tails.contains(&end) {
            let links = graph.out.of(end).iter();
            paths.extend(links.map(|link| [&path[..], &[link.arc]].concat()));
        }
    }
    cycles
}

#[test]
fn sums_and_samples_give_each_element_its_share_of_all_cycles() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut with_several_segments = 0;
    for seed in (0..300).filter(|seed| seed % 6 < 2) {
        let instance = random_instance(seed, if seed % 6 == 0 { 10 } else { 24 });
        let instance = Instance {
            weights: vec![1.0; instance.weights.len()],
            scope: Scope::All,
            ..instance
        };
        let network = Network::new(&instance);
        for component in &Contracted::new(&network, Shape::Merged).components {
            let elements = |arcs: &[u32]| component.cycle(arcs.to_vec(), 0.0).elements;
            let cycles: Vec<_> = all_cycles(component)
                .iter()
                .map(|arcs| elements(arcs))
                .collect();
            // 2 to the power of minus these is far too small for a float.
            let length = |_| 3000.0 + rng.random_range(0.0..3.0);
            let mut lengths: Vec<f64> = (0..component.elements()).map(length).collect();
            lengths.push(0.0);
            let total = |cycle: &Vec<u32>| cycle.iter().map(|&e| lengths[e as usize]).sum::<f64>();
            let girth = cycles.iter().map(total).fold(f64::INFINITY, f64::min);
            let counts: Vec<f64> = cycles
                .iter()
                .map(|cycle| (girth - total(cycle)).exp2())
                .collect();
            let sum: f64 = counts.iter().sum();

            let mut sums = Sums::new(Unrolled::new(component));
            sums.measure(&lengths);
            let logarithm = f64::from(sums.total.exponent) + f64::from(sums.total.mantissa).log2();
            assert!(
                (logarithm - (sum.log2() - girth)).abs() < 1e-3,
                "seed {seed}"
            );

            let mut shares = vec![0.0; lengths.len()];
            sums.shares(&mut shares);
            let drawn = sample(&sums, &component.graph.ends, 2000);
            with_several_segments += drawn.iter().filter(|cycle| cycle.segments > 1).count();
            let mut drawn_shares = vec![0.0; lengths.len()];
            let all_drawn: f64 = drawn.iter().map(|cycle| 1.0 / cycle.segments as f64).sum();
            for cycle in &drawn {
                for element in elements(&cycle.arcs) {
                    drawn_shares[element as usize] += 1.0 / cycle.segments as f64 / all_drawn;
                }
            }
            for element in 0..component.elements() {
                let through = cycles.iter().zip(&counts);
                let through = through.filter(|(cycle, _)| cycle.contains(&(element as u32)));
                let expected = through.map(|(_, count)| count).sum::<f64>() / sum;
                assert!((shares[element] - expected).abs() < 1e-3, "seed {seed}");
                assert!(
                    (drawn_shares[element] - expected).abs() < 0.02,
                    "seed {seed}"
                );
            }
        }
    }
    assert!(with_several_segments > 1000);
}

/// A solve gives a graph of this size few turns or none, so here they are taken without a pool.
#[test]
fn turns_alone_narrow_the_gap_and_never_give_a_false_cover() {
    for (decades, gap) in [(0.0, 0.05), (1.0, 0.05), (40.0, f64::INFINITY)] {
        let network = Network::new(&winding(Kind::Fes, 1000, 20, decades));
        let component = &Contracted::new(&network, Shape::Contracted).components[0];
        let searcher = Searcher::new(component);
        let settings = Settings {
            epsilon: 0.01,
            gap: None,
            seed: 1,
            deadline: &Deadline::default(),
            repair_by: &Deadline::default(),
            report: &|_, _| {},
        };
        let mut best = Best::new(component);
        let mut lagrangian = Lagrangian::new(&component.weights, best.cover.clone(), 1);
        let mut smoother = Smoother::new(component, 100.0);
        (0..4)
            .try_for_each(|_| smoother.take_turn(&mut lagrangian, &searcher, settings, &mut best));
        assert!(searcher.girth(&best.cover) >= 1.0 - 1e-9, "{decades}");
        assert!(best.gap() <= gap, "{decades}: {}", best.gap());
    }
}
