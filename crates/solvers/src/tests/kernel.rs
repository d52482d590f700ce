//! A stress test for each reduction rule, with weights, subsets and blackout.

use crate::improve::prune;
use crate::kernel::{Kernel, Rule};
use crate::network::Network;
use crate::oracle::{brute_force, close, is_solution, random_instance};
use taustar_model::deadline::Deadline;

fn stress(rules: &[Rule]) {
    let mut applied = 0;
    for seed in 0..6000 {
        let instance = &random_instance(seed, 8);
        let Some(best) = brute_force(instance) else { continue };
        let network = &Network::new(instance);
        let start = prune(network, &crate::oracle::removable_elements(instance), &[], &Default::default());
        let [mut kernel, plain] =
            [rules, &[]].map(|rules| Kernel::new(instance, network, &start, rules, &Deadline::default()));
        let size = |kernel: &Kernel| kernel.pieces.iter().map(|piece| piece.instance.arcs.len()).sum::<usize>();
        applied += usize::from(size(&kernel) < size(&plain));
        assert!(
            kernel.pieces.iter().all(|piece| is_solution(&piece.instance, &piece.set)),
            "seed {seed}: the start is lost"
        );
        kernel.pieces.iter_mut().for_each(|piece| piece.set = brute_force(&piece.instance).unwrap());
        let lifted = kernel.lift();
        assert!(is_solution(instance, &lifted), "seed {seed}");
        assert!(close(instance.cost(&lifted), instance.cost(&best), 1e-12), "seed {seed}");
    }
    // Splitting into components already drops the dead ends that no other rule makes.
    assert!(applied >= 50 || rules == [Rule::DeadEnd], "the rules applied only {applied} times");
}

#[test]
fn loops() {
    stress(&[Rule::Loop]);
}

#[test]
fn dead_ends() {
    stress(&[Rule::DeadEnd]);
    stress(&[Rule::Loop, Rule::DeadEnd]);
}

#[test]
fn bypass() {
    stress(&[Rule::Bypass]);
}

#[test]
fn parallel_arcs() {
    stress(&[Rule::Parallel]);
}

#[test]
fn pie() {
    stress(&[Rule::Pie]);
}

#[test]
fn dome() {
    stress(&[Rule::Dome]);
}

#[test]
fn dominance() {
    stress(&[Rule::Dominance]);
}

#[test]
fn all_together() {
    stress(Rule::ALL);
}
