//! What experiments count on in methods, and the helpers that users' methods get.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use taustar_check as check;
use taustar_model::deadline::Deadline;
use taustar_model::evidence::Hints;

use super::{Relaxation, paths};
use crate::network::Network;
use crate::pipeline::{Cuts, RelaxSettings, Stages};
use crate::registry::Methods;
use crate::tests::oracle::random_instance;

#[test]
fn a_method_that_is_not_declared_random_ignores_its_seed() {
    let methods = Methods::default();
    let never = &Deadline::default();
    let mut differences_among_random = 0;
    for instance in (0..60).map(|seed| random_instance(seed, 12)) {
        let network = &Network::new(&instance);
        let [first, second] = [1, 2].map(|seed| Stages {
            instance: &instance,
            network,
            seed,
        });
        if first.witness().unwrap().is_some() {
            continue;
        }
        let lp = methods.solver("lp").unwrap();
        let cover = first
            .relax(&*lp, RelaxSettings::default(), never)
            .unwrap()
            .cover;
        let sets_of = |stages: Stages| {
            let round = |method: &_| stages.round(method, &cover, Cuts::Unchecked, never);
            let rounded = methods
                .roundings
                .iter()
                .map(|it| (it.name(), it.is_random(), round(&**it)));
            let run = |method: &_| stages.baseline(method, never);
            let ran = methods
                .baselines
                .iter()
                .map(|it| (it.name(), it.is_random(), run(&**it)));
            let all = rounded.chain(ran);
            Vec::from_iter(
                all.map(|(name, is_random, made)| (name, is_random, made.ok().map(|it| it.set))),
            )
        };
        for ((name, is_random, one), (_, _, other)) in
            sets_of(first).into_iter().zip(sets_of(second))
        {
            assert!(one == other || is_random == Some(true), "{name}");
            differences_among_random += usize::from(one != other);
        }
    }
    assert!(differences_among_random > 0);
}

#[test]
fn short_cycles_count_and_start_with_the_checkers_shortest() {
    let mut cycles_seen = 0;
    for seed in 0..400 {
        let instance = random_instance(seed, 10);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let lengths: Vec<f64> = instance
            .weights
            .iter()
            .map(|_| rng.random_range(0.0..0.6))
            .collect();
        let length_of =
            |cycle: &Vec<u32>| cycle.iter().map(|&at| lengths[at as usize]).sum::<f64>();
        let cycles = paths::short_cycles(&instance, &Network::new(&instance), &lengths, 1.0);
        let shortest = check::shortest_cycle(&instance, &lengths, 1.0, &Hints::default()).unwrap();
        assert_eq!(cycles.is_empty(), shortest.is_none(), "seed {seed}");
        if let Some(shortest) = shortest {
            assert!(
                (length_of(&cycles[0]) - shortest.length).abs() < 1e-9,
                "seed {seed}"
            );
        }
        cycles_seen += cycles.len();
        let packing = cycles.into_iter().map(|cycle| (cycle, 0.0)).collect();
        let relaxation = Relaxation::of_elements(&instance, lengths, packing).unwrap();
        check::packing(&instance, &relaxation.packing).unwrap();
    }
    assert!(cycles_seen > 100);
}
