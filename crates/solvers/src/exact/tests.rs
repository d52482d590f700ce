//! Each of the two searches alone, from a poor start, so that neither covers for the other.

use super::program::Program;
use super::tree::Tree;
use crate::improve::prune;
use crate::kernel::{Kernel, Piece, Rule};
use crate::network::{Component, Core, Network, Searcher, Shape};
use crate::oracle::{brute_force, close, is_solution, random_instance, removable_elements};
use taustar_model::deadline::Deadline;
use taustar_model::numeric::meets_bound;

/// Calls `test` with each piece of random instances, whose set is every element.
fn each_piece(seeds: u64, size: u32, mut test: impl FnMut(u64, &Piece, &Component)) {
    for seed in 0..seeds {
        let instance = &random_instance(seed, size);
        let all = removable_elements(instance);
        if !is_solution(instance, &all) {
            continue;
        }
        let rules = [Rule::Loop, Rule::Parallel];
        for mut piece in Kernel::new(instance, &Network::new(instance), &all, &rules, &Deadline::default()).pieces {
            piece.set = removable_elements(&piece.instance);
            let network = Network::new(&piece.instance);
            let core = Core::new(&network, Shape::Merged);
            if let ([component], None) = (&core.components[..], core.forced().next()) {
                test(seed, &piece, component);
            }
        }
    }
}

/// The cost at which the tree ends, in turns of three nodes, and how many turns it took.
fn by_tree(piece: &Piece, component: &Component) -> (f64, usize) {
    let (deadline, mut best, mut turns) = (Deadline::default(), piece.cost(), 0);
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
    let (deadline, network, mut piece) = (Deadline::default(), Network::new(&piece.instance), piece.clone());
    piece.set = prune(&network, &piece.set, &[], &Default::default());
    let searcher = Searcher::new(component);
    let mut program = Program::relaxed(&searcher, &piece, &deadline).unwrap();
    while !meets_bound(piece.cost(), program.bound) {
        program.branch(&mut piece, &network, false).unwrap();
    }
    piece.cost()
}

#[test]
fn the_tree_agrees_with_brute_force() {
    let mut compared = 0;
    each_piece(3000, 12, |seed, piece, component| {
        let optimum = piece.instance.cost(&brute_force(&piece.instance).unwrap());
        assert!(close(by_tree(piece, component).0, optimum, 1e-12), "seed {seed}");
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
        assert_eq!((tree.next_cheaper(piece.cost()), tree.is_exhausted()), (None, false));
    });
}
