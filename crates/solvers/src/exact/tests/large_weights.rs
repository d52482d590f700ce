//! "Optimal" and every lower bound against an oracle in integers, with weights that floats can barely tell apart.

use std::sync::Arc;

use taustar_model::deadline::Deadline;
use taustar_model::instance::Instance;
use taustar_model::method::{Improve, Status};

use super::{clusters, instances, with_stages, with_weights_near};
use crate::improve::Goal;
use crate::pipeline::{Request, solve};
use crate::relax::lp::Lp;
use crate::tests::oracle::{is_solution, removable_elements};

fn whole_cost(instance: &Instance, set: &[u32]) -> u64 {
    set.iter()
        .map(|&element| instance.weights[element as usize] as u64)
        .sum()
}

/// By trying every set.
fn whole_optimum(instance: &Instance) -> u64 {
    let removable = removable_elements(instance);
    let mut best = u64::MAX;
    for mask in 0u32..1 << removable.len() {
        let chosen = removable
            .iter()
            .zip(0..)
            .filter(|(_, bit)| mask >> bit & 1 == 1);
        let set: Vec<u32> = chosen.map(|(&element, _)| element).collect();
        let cost = whole_cost(instance, &set);
        if cost < best && is_solution(instance, &set) {
            best = cost;
        }
    }
    best
}

/// The optimum by `prove`, from the set of all elements. It must be proved.
fn proved_optimum(instance: &Instance, seed: u64) -> u64 {
    let goal = Goal {
        lower_bound: 0.0,
        seed,
        deadline: &Deadline::default(),
        use_time: false,
    };
    let everything = removable_elements(instance);
    let (found, bound) = with_stages(instance, |stages| stages.prove(&everything, goal).unwrap());
    assert_eq!(bound, found.cost, "seed {seed}");
    whole_cost(instance, &found.set)
}

#[test]
fn no_bound_passes_the_optimum_and_optimal_is_true() {
    let requests = [
        Request::default(),
        Request {
            solver: Arc::new(Lp),
            improve: Improve::None,
            ..Request::default()
        },
        Request {
            exact: true,
            improve: Improve::None,
            ..Request::default()
        },
        Request {
            fractions: true,
            improve: Improve::Prune,
            ..Request::default()
        },
    ];
    for (seed, instance) in instances(500, 11) {
        let base = [1e8, 1e11, 1e14][(seed / 12 % 3) as usize];
        let instance = &with_weights_near(instance, base, seed % 5 < 2, seed);
        let optimum = whole_optimum(instance);
        assert_eq!(proved_optimum(instance, seed), optimum, "seed {seed}");
        for request in &requests {
            let outcome = solve(instance, request, &Deadline::default(), &|_, _| {}).unwrap();
            let cost = whole_cost(instance, &outcome.best.unwrap().set);
            let bounds = [
                outcome.lower_bound.unwrap().0,
                outcome.bounds.unwrap().lower,
            ];
            assert!(
                bounds.iter().all(|&bound| bound <= optimum as f64),
                "seed {seed}"
            );
            assert!(
                outcome.status != Status::Optimal || cost == optimum,
                "seed {seed}"
            );
            assert!(
                outcome.status == Status::Optimal || !request.exact,
                "seed {seed}"
            );
        }
    }
}

/// Too large for brute force, and large enough for HiGHS to branch. Under every base above what the small parts can
/// add up to, the same sets are optimal: those with fewest elements, and of those the cheapest.
#[test]
fn the_optimum_does_not_depend_on_how_large_the_weights_are() {
    for (seed, instance) in (0..10).map(|seed| (seed, clusters(seed))) {
        let count_and_rest = |base: u64| {
            let optimum = proved_optimum(
                &with_weights_near(instance.clone(), base as f64, false, seed),
                seed,
            );
            (optimum / base, optimum % base)
        };
        let expected = count_and_rest(1000);
        for base in [400_000, 100_000_000, 100_000_000_000_000] {
            assert_eq!(count_and_rest(base), expected, "seed {seed}, base {base}");
        }
    }
}
