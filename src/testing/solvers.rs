//! Every solver, rounding and improvement, on every problem.

use super::{brute_force, close, is_solution, random_instance, removable_elements};
use crate::baseline::{self, Baseline};
use crate::deadline::Deadline;
use crate::error::Error;
use crate::improve::Goal;
use crate::instance::{Instance, Kind, Scope};
use crate::method::{Fractional, Improve, Rounding, Status};
use crate::network::Network;
use crate::numeric::at_most;
use crate::solve::{Options, Stages, solve};

/// Holds the solvers and all roundings against `lp`, and against the optimum if it is given.
fn examine(instance: &Instance, methods: &[Fractional], optimum: Option<f64>, case: &str) {
    let (stages, never) = (Stages { instance, network: &Network::new(instance) }, &Deadline::default());
    let tau_star = stages.relax(Fractional::Lp, 1.0, 1, never).expect(case).tau_star.expect(case);
    assert!(optimum.is_none_or(|optimum| tau_star <= optimum * (1.0 + 1e-7)), "{case}");
    for &method in methods {
        let case = &format!("{case}, {method}");
        let epsilon = match method {
            Fractional::Proximal => 0.002,
            Fractional::Multiplicative => 0.2,
            Fractional::Greedy => 0.5,
            Fractional::Matrix => 1.0,
            _ => 1e-6,
        };
        let bounds = match stages.relax(method, epsilon, 1, never) {
            Err(Error::Unsupported(_)) if method == Fractional::Matrix && instance.kind == Kind::Separate => continue,
            other => other.expect(case),
        };
        assert!(at_most(bounds.lower, tau_star) && tau_star <= bounds.upper * (1.0 + 1e-7), "{case}");
        let certified = if method == Fractional::Matrix { tau_star } else { bounds.lower };
        assert!(at_most(bounds.upper, (1.0 + epsilon) * certified), "{case}: {} to {}", bounds.lower, bounds.upper);
        assert!(
            bounds.relaxation.unscaled_weight.is_none_or(|weight| at_most(weight, (1.0 + epsilon) * tau_star)),
            "{case}"
        );
        let mut claims = [stages.equalisation_claims(&bounds.relaxation), bounds.relaxation.claims.clone()].concat();
        for &rounding in Rounding::ALL {
            let Some(rounded) = stages.round(&bounds.relaxation.cover, rounding, never).expect(case) else { continue };
            assert!(is_solution(instance, &rounded.answer.set), "{case}, {rounding}");
            assert!(
                at_most(optimum.unwrap_or(bounds.lower), rounded.cost) && at_most(rounded.cost, rounded.answer.bound),
                "{case}, {rounding}"
            );
            claims.extend(rounded.answer.claims);
        }
        assert_eq!(claims.iter().find(|claim| !claim.holds()), None, "{case}");
    }
}

#[test]
fn solvers_and_roundings_agree_with_brute_force() {
    let mut infeasible = 0;
    for seed in 0..900 {
        let instance = random_instance(seed, if seed % 5 == 0 { 6 } else { 12 });
        let best = brute_force(&instance);
        let witness = Stages { instance: &instance, network: &Network::new(&instance) }.witness().unwrap();
        assert_eq!(witness.is_some(), best.is_none(), "seed {seed}");
        let methods: Vec<_> =
            Fractional::ALL.iter().copied().filter(|&method| method != Fractional::Matrix || seed % 5 == 0).collect();
        match best {
            Some(best) => examine(&instance, &methods, Some(instance.cost(&best)), &format!("seed {seed}")),
            None => infeasible += 1,
        }
    }
    assert!((5..300).contains(&infeasible));
}

#[test]
fn solvers_and_roundings_agree_with_the_lp_where_contraction_leaves_more() {
    for seed in 0..240 {
        let instance = random_instance(seed, 60);
        if is_solution(&instance, &removable_elements(&instance)) {
            let methods = [
                Fractional::Lp,
                Fractional::LpCompact,
                Fractional::Greedy,
                Fractional::Multiplicative,
                Fractional::Proximal,
            ];
            examine(&instance, &methods, None, &format!("seed {seed}"));
        }
    }
}

#[test]
fn improvements_are_minimal_and_the_proof_finds_the_optimum() {
    let (mut solved, mut found_by_search) = (0, 0);
    for seed in 0..900 {
        let instance = &random_instance(seed, 14);
        let Some(optimum) = brute_force(instance).map(|best| instance.cost(&best)) else { continue };
        let stages = Stages { instance, network: &Network::new(instance) };
        let goal = Goal { lower_bound: 0.0, seed, deadline: &Deadline::default(), use_time: false };
        let everything = removable_elements(instance);
        let [pruned, searched] =
            [Improve::Prune, Improve::Search].map(|method| stages.improve(&everything, &[], method, goal).unwrap());
        for set in [&pruned.answer, &searched.answer] {
            let without = |at: usize| [&set[..at], &set[at + 1..]].concat();
            assert!(
                is_solution(instance, set) && (0..set.len()).all(|at| !is_solution(instance, &without(at))),
                "seed {seed}"
            );
        }
        assert!(searched.cost <= pruned.cost, "seed {seed}");
        let proof = stages.prove(&everything, goal).unwrap();
        assert!(proof.answer.proved && close(proof.cost, optimum, 1e-9), "seed {seed}: {} for {optimum}", proof.cost);
        for &method in Baseline::ALL {
            match baseline::run(instance, stages.network, method, goal.deadline) {
                Ok(set) => assert!(is_solution(instance, &set.unwrap()), "seed {seed}, {method}"),
                Err(error) => assert!(matches!(error, Error::Unsupported(_)) && method != Baseline::LocalRatio),
            }
        }
        solved += 1;
        found_by_search += usize::from(close(searched.cost, optimum, 1e-4));
    }
    assert!(found_by_search * 100 >= solved * 98, "{found_by_search} of {solved}");
}

#[test]
fn a_deadline_that_has_passed_still_gives_checked_bounds() {
    for seed in 0..120 {
        let instance = random_instance(seed, 12);
        let Some(optimum) = brute_force(&instance).map(|best| instance.cost(&best)) else { continue };
        for &fractional in
            Fractional::ALL.iter().filter(|&&method| method != Fractional::Matrix || instance.kind != Kind::Separate)
        {
            let options = Options {
                fractional,
                exact: seed % 2 == 0,
                time_limit: Some(Default::default()),
                threads: Some(1),
                ..Options::default()
            };
            let solution = solve(&instance, &options, |id| id).unwrap();
            assert!(
                is_solution(&instance, solution.set.as_ref().unwrap())
                    && at_most(solution.lower_bound.unwrap(), optimum),
                "seed {seed}"
            );
            assert!(solution.status != Status::Optimal || close(solution.cost.unwrap(), optimum, 1e-9), "seed {seed}");
        }
    }
}

#[test]
fn the_answer_is_the_same_on_any_number_of_threads() {
    let n = 6000u32;
    let arcs = (0..n).flat_map(|u| [7, 31, 101, 977].map(|factor| (u, (u * factor + u / 3 + factor) % n))).collect();
    let instance =
        Instance { kind: Kind::Fvs, vertices: n as usize, arcs, weights: vec![1.0; n as usize], scope: Scope::All };
    let [one, three] = [1, 3].map(|threads| {
        solve(&instance, &Options { epsilon: Some(0.1), threads: Some(threads), ..Options::default() }, |id| id)
            .unwrap()
    });
    assert_eq!(one.set, three.set);
    let [one, three] = [one, three].map(|solution| solution.fractional.unwrap());
    assert_eq!((one.lower, one.upper, one.cover), (three.lower, three.upper, three.cover));
}
