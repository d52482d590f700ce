//! Each of the three searches alone, from a poor start, so that none covers for another.

use crate::exact::maxsat::{self, MaxSat};
use crate::exact::program::Program;
use crate::exact::tree::Tree;
use crate::improve::prune;
use crate::kernel::{Kernel, Piece, Rule};
use crate::network::{Component, Contracted, Network, Searcher, Shape};
use crate::tests::oracle::{
    brute_force, close, is_solution, near_vertex_cover, random_instance, removable_elements,
};
use taustar_model::deadline::Deadline;
use taustar_model::instance::Instance;
use taustar_model::numeric::meets_bound;

/// Calls `test` with each piece of random instances, whose set is every element.
fn each_piece(seeds: u64, size: u32, test: impl FnMut(u64, &Piece, &Component)) {
    each_piece_of(random_instance, seeds, size, test);
}

fn each_piece_of(
    family: fn(u64, u32) -> Instance,
    seeds: u64,
    size: u32,
    mut test: impl FnMut(u64, &Piece, &Component),
) {
    for seed in 0..seeds {
        let instance = &family(seed, size);
        let all = removable_elements(instance);
        if !is_solution(instance, &all) {
            continue;
        }
        let rules = [Rule::Loop, Rule::Parallel];
        for mut piece in Kernel::new(
            instance,
            &Network::new(instance),
            &all,
            &rules,
            &Deadline::default(),
        )
        .pieces
        {
            piece.set = removable_elements(&piece.instance);
            let network = Network::new(&piece.instance);
            let contracted = Contracted::new(&network, Shape::Merged);
            if let ([component], None) = (&contracted.components[..], contracted.forced().next()) {
                test(seed, &piece, component);
            }
        }
    }
}

/// The cost at which the tree ends, in turns of three nodes, and how many turns it took.
fn by_tree(piece: &Piece, component: &Component) -> (f64, usize) {
    let deadline = Deadline::default();
    let mut best = piece.cost();
    let mut turns = 0;
    let searcher = Searcher::new(component);
    let mut tree = Tree::new(&searcher, &piece.instance, 1, &deadline);
    while !tree.is_exhausted() {
        tree.allow(3);
        turns += 1;
        while let Some(set) = tree.next_cheaper(best) {
            assert!(is_solution(&piece.instance, &set));
            best = best.min(piece.instance.cost(&set));
        }
    }
    (best, turns)
}

fn by_highs(piece: &Piece, component: &Component) -> f64 {
    let deadline = Deadline::default();
    let network = Network::new(&piece.instance);
    let mut piece = piece.clone();
    piece.set = prune(&network, &piece.set, &[], &Default::default());
    let searcher = Searcher::new(component);
    let mut program = Program::relaxed(&searcher, &piece, &deadline).unwrap();
    while !meets_bound(piece.cost(), program.bound) && !program.is_exhausted {
        program.branch(&mut piece, &network, false).unwrap();
    }
    piece.cost()
}

#[test]
fn the_tree_agrees_with_brute_force() {
    let mut compared = 0;
    each_piece(3000, 12, |seed, piece, component| {
        let optimum = piece.instance.cost(&brute_force(&piece.instance).unwrap());
        assert!(
            close(by_tree(piece, component).0, optimum, 1e-12),
            "seed {seed}"
        );
        compared += 1;
    });
    assert!(compared > 1500, "only {compared} pieces");
}

#[test]
fn the_tree_agrees_with_highs_where_it_must_branch() {
    let mut deep = 0;
    each_piece(600, 40, |seed, piece, component| {
        let weights = &component.weights;
        // The tree would try every choice of the elements that are lighter than its tolerance.
        if weights.iter().all(|weight| (1e-3..1e3).contains(weight)) {
            let (cost, turns) = by_tree(piece, component);
            assert!(close(cost, by_highs(piece, component), 1e-9), "seed {seed}");
            deep += usize::from(turns > 3);
        }
    });
    assert!(deep > 100, "only {deep} trees had over nine nodes");
}

#[test]
fn an_interrupted_tree_proves_nothing() {
    each_piece(60, 12, |_, piece, component| {
        let deadline = Deadline::new(Some(std::time::Duration::ZERO), None);
        let searcher = Searcher::new(component);
        let mut tree = Tree::new(&searcher, &piece.instance, 1, &deadline);
        tree.allow(100);
        assert_eq!(
            (tree.next_cheaper(piece.cost()), tree.is_exhausted()),
            (None, false)
        );
    });
}

/// The bound at which MaxSAT ends, which its set must meet.
fn by_maxsat(piece: &Piece, seed: u64) -> f64 {
    let deadline = Deadline::default();
    let network = Network::new(&piece.instance);
    let mut piece = piece.clone();
    let mut solver = MaxSat::new(&piece.instance, &network, seed, &deadline);
    // Turns that are cut short must lose nothing.
    [0, 1, 3, u64::MAX]
        .into_iter()
        .for_each(|conflicts| solver.run(&mut piece, conflicts));
    assert!(
        is_solution(&piece.instance, &piece.set) && piece.cost() == solver.bound,
        "seed {seed}"
    );
    solver.bound
}

#[test]
fn maxsat_agrees_with_brute_force() {
    let mut compared = 0;
    each_piece_of(near_vertex_cover, 2000, 12, |seed, piece, _| {
        if maxsat::suits(&piece.instance) {
            assert_eq!(
                by_maxsat(piece, seed),
                piece.instance.cost(&brute_force(&piece.instance).unwrap()),
                "seed {seed}"
            );
            compared += 1;
        }
    });
    assert!(compared > 1000, "only {compared} pieces");
}

#[test]
fn maxsat_and_the_reductions_agree_with_highs_on_larger_graphs() {
    let mut compared = 0;
    each_piece_of(near_vertex_cover, 400, 70, |seed, piece, component| {
        let instance = &piece.instance;
        let optimum = by_highs(piece, component);
        let proof = crate::exact::solve(
            instance,
            &Network::new(instance),
            &piece.set,
            0.0,
            seed,
            &Deadline::default(),
        )
        .unwrap();
        assert!(
            is_solution(instance, &proof.set) && close(proof.bound, optimum, 1e-9),
            "seed {seed}"
        );
        if maxsat::suits(instance) {
            assert_eq!(by_maxsat(piece, seed), optimum, "seed {seed}");
            compared += 1;
        }
    });
    assert!(compared > 200, "only {compared} pieces");
}

#[test]
fn interrupted_maxsat_has_a_true_bound() {
    each_piece_of(near_vertex_cover, 200, 10, |seed, piece, _| {
        if maxsat::suits(&piece.instance) {
            let deadline = Deadline::new(Some(std::time::Duration::ZERO), None);
            let network = Network::new(&piece.instance);
            let mut solver = MaxSat::new(&piece.instance, &network, seed, &deadline);
            solver.run(&mut piece.clone(), 1000);
            assert!(
                solver.bound <= piece.instance.cost(&brute_force(&piece.instance).unwrap()),
                "seed {seed}"
            );
        }
    });
}
