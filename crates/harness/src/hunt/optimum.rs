//! The optimum of a tiny instance, by dynamic programming over its sets of vertices.

use taustar_model::instance::{Instance, Kind, Scope};

/// Up to here this is faster than the exact solver is to start.
const MOST_VERTICES: usize = 10;

/// An optimal set of a feasible instance; nothing unless it is tiny and all cycles count.
pub fn of_tiny(instance: &Instance) -> Option<Vec<u32>> {
    if instance.vertices > MOST_VERTICES || instance.scope != Scope::All {
        return None;
    }
    match instance.kind {
        Kind::Fvs => Some(vertex_set(instance)),
        Kind::Fes => Some(arc_set(instance)),
        _ => None,
    }
}

/// The vertices whose bits are set.
fn members(set: usize) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    let rests = rests.take_while(|&rest| rest != 0);
    rests.map(|rest| rest.trailing_zeros() as usize)
}

/// A set of vertices is acyclic if it has a sink, and is acyclic without that.
fn vertex_set(instance: &Instance) -> Vec<u32> {
    let all = (1 << instance.vertices) - 1;
    let mut successors = [0; MOST_VERTICES];
    for &(tail, head) in &instance.arcs {
        successors[tail as usize] |= 1 << head;
    }
    let cost = |kept: usize| -> f64 {
        let removed = members(all & !kept);
        removed.map(|vertex| instance.weights[vertex]).sum()
    };
    let mut is_acyclic = vec![true; all + 1];
    let mut best = 0;
    let mut best_cost = cost(best);
    for kept in 1..=all {
        let sink = members(kept).find(|&vertex| successors[vertex] & kept == 0);
        is_acyclic[kept] = sink.is_some_and(|sink| is_acyclic[kept ^ (1 << sink)]);
        if is_acyclic[kept] && cost(kept) < best_cost {
            best = kept;
            best_cost = cost(kept);
        }
    }
    members(all & !best).map(|vertex| vertex as u32).collect()
}

/// In the best order of a set of vertices, one comes last. Its arcs into the set run backwards, and are removed.
fn arc_set(instance: &Instance) -> Vec<u32> {
    let all = (1 << instance.vertices) - 1;
    let mut weights = [[0.0; MOST_VERTICES]; MOST_VERTICES];
    for (&(tail, head), weight) in instance.arcs.iter().zip(&instance.weights) {
        weights[tail as usize][head as usize] += weight;
    }
    let mut least_cost = vec![0.0; all + 1];
    let mut last_of = vec![0; all + 1];
    for set in 1..=all {
        let cost_if_last = |last: usize| {
            let backwards: f64 = members(set).map(|head| weights[last][head]).sum();
            least_cost[set ^ (1 << last)] + backwards
        };
        let choices = members(set).map(|last| (last, cost_if_last(last)));
        let best = choices.min_by(|(_, a), (_, b)| a.total_cmp(b));
        (last_of[set], least_cost[set]) = best.expect("the set is not empty");
    }
    let mut position = [0; MOST_VERTICES];
    let mut rest = all;
    for at in (0..instance.vertices).rev() {
        position[last_of[rest]] = at;
        rest ^= 1 << last_of[rest];
    }
    let runs_backwards = |&arc: &u32| {
        let (tail, head) = instance.arcs[arc as usize];
        position[tail as usize] >= position[head as usize]
    };
    let arcs = 0..instance.arcs.len() as u32;
    arcs.filter(runs_backwards).collect()
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// With loops, parallel arcs, and free and uncuttable elements.
    #[test]
    fn it_agrees_with_trying_every_set() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for kind in [Kind::Fvs, Kind::Fes].repeat(60) {
            let (vertices, arcs) = if kind == Kind::Fvs { (7, 16) } else { (4, 8) };
            let elements = if kind == Kind::Fvs { vertices } else { arcs };
            let ends = |_| (rng.random_range(0..vertices), rng.random_range(0..vertices));
            let arcs = (0..arcs).map(ends).collect();
            let weight = |_| [0.0, 1.0, 1.0, 2.0, 3.0, 7.0, f64::INFINITY][rng.random_range(0..7)];
            let instance = Instance {
                kind,
                vertices: vertices as usize,
                arcs,
                weights: (0..elements).map(weight).collect(),
                scope: Scope::All,
            };
            let cost = |set: Vec<u32>| taustar_check::set(&instance, &set).ok();
            let sets = (0..1 << elements).map(|set| members(set).map(|at| at as u32).collect());
            if let Some(least) = sets.filter_map(cost).min_by(f64::total_cmp) {
                assert_eq!(of_tiny(&instance).and_then(cost), Some(least));
            }
        }
    }
}
