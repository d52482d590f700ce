//! The reductions of §2.

use crate::network::Network;
use crate::pipeline::{RelaxSettings, Stages};
use crate::relax::lp::Lp;
use crate::tests::oracle::{brute_force, close, is_solution, random_instance};
use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, Kind, reduce};

fn tau_star(instance: &Instance) -> f64 {
    Stages {
        instance,
        network: &Network::new(instance),
        seed: 1,
    }
    .relax(&Lp, RelaxSettings::default(), &Deadline::default())
    .unwrap()
    .upper
}

#[test]
fn each_step_keeps_feasibility_cost_tau_star_and_the_optimum() {
    for seed in (0..600).filter(|seed| seed % 6 != 5) {
        let instance = random_instance(seed, 9);
        let Some(optimum) = brute_force(&instance).map(|best| instance.cost(&best)) else {
            continue;
        };
        for target in [Kind::Fvs, Kind::Fes, Kind::Multicut] {
            let chain = reduce::chain(&instance, target).unwrap();
            for (at, step) in chain.iter().enumerate() {
                let best = brute_force(&step.instance).unwrap();
                let mapped = reduce::map_back(&chain[..=at], &best);
                assert!(is_solution(&instance, &mapped), "seed {seed} to {target}");
                assert!(
                    close(instance.cost(&mapped), optimum, 1e-12)
                        && close(step.instance.cost(&best), optimum, 1e-12),
                    "seed {seed} to {target}"
                );
                assert!(
                    close(tau_star(&step.instance), tau_star(&instance), 1e-6),
                    "seed {seed} to {target}"
                );
            }
            let mut last = chain.last().unwrap().instance.clone();
            assert!(
                last.kind == target && (target != Kind::Multicut || last.seal_circular().is_ok())
            );
            assert!(
                (instance.kind, target) != (Kind::Fvs, Kind::Fvs)
                    || last.removable() == last.vertices
            );
        }
    }
}
