//! A directed cut whose capacity ÷ the product of its sides' sizes is within O(log n) of the least.
//!
//! Under the flow's lengths, either most vertices lie close to one, both ways; then the others are far from them, and
//! a sweep finds the cut. Or every vertex has a small ball on one side; then regions with cheap boundaries are cut off
//! until they hold a sixth of the graph. Both give an order of the vertices, and the cut is its sparsest.
//!
//! With the proof's constants, that is often a cut around whichever vertex comes first. So the sweeps from every vertex
//! are tried as well, which can only make the cut sparser.

use taustar_model::deadline::Deadline;
use taustar_model::error::Result;

use super::flow::{self, Lengths};
use crate::network::{Digraph, Direction, PathTree, component_numbers};

/// The front and the back of a cut, which pays for the arcs from the back to the front.
pub fn find(graph: &Digraph, capacities: &[f64], deadline: &Deadline) -> Result<[Vec<u32>; 2]> {
    let numbers = component_numbers(&graph.into, |_| true);
    let orders = if numbers.iter().all(|&number| number == 0) {
        let flow = flow::solve(graph, capacities, deadline)?;
        let sweeps = (0..graph.nodes() as u32).flat_map(|centre| sweeps(graph, &[centre], &flow));
        orders(graph, capacities, &flow)
            .into_iter()
            .chain(sweeps)
            .collect()
    } else {
        let mut order: Vec<u32> = (0..graph.nodes() as u32).collect();
        order.sort_by_key(|&node| numbers[node as usize]);
        vec![order]
    };
    let cuts = orders
        .iter()
        .map(|order| (sparsest_split(graph, capacities, order), order));
    let sparsest = cuts.min_by(|(a, _), (b, _)| a.sparsity.total_cmp(&b.sparsity));
    let (split, order) = sparsest.expect("there is at least one order");
    let (front, back) = order.split_at(split.front);
    Ok([front.to_vec(), back.to_vec()])
}

/// The vertices by their distance from the ball, and by their distance to it.
fn sweeps(graph: &Digraph, ball: &[u32], flow: &Lengths) -> [Vec<u32>; 2] {
    let [mut outwards, inwards] =
        Direction::BOTH.map(|way| PathTree::new(graph, ball, way, &flow.lengths).order);
    outwards.reverse();
    [outwards, inwards]
}

fn orders(graph: &Digraph, capacities: &[f64], flow: &Lengths) -> Vec<Vec<u32>> {
    let n = graph.nodes();
    let radius = 1.0 / (4 * n * n) as f64;
    let mut lengths = flow.lengths.clone();
    let mut is_left = vec![true; n];
    let mut front = Vec::new();
    let mut back = Vec::new();
    while 6 * (front.len() + back.len()) < n
        && let Some(centre) = (0..n as u32).find(|&node| is_left[node as usize])
    {
        let trees =
            Direction::BOTH.map(|direction| PathTree::new(graph, &[centre], direction, &lengths));
        let is_near = |side: usize, node: u32| trees[side].distances[node as usize] <= radius;
        let sizes = [0, 1].map(|side| {
            trees[side]
                .order
                .partition_point(|&node| is_near(side, node))
        });
        let side = usize::from(sizes[1] < sizes[0]);
        if 3 * sizes[side] > 2 * n {
            let ball: Vec<u32> = (0..n as u32)
                .filter(|&node| is_near(0, node) && is_near(1, node))
                .collect();
            return sweeps(graph, &ball, flow).into();
        }
        let growth = Growth {
            graph,
            capacities,
            lengths: &lengths,
            seed: flow.volume / n as f64,
            radius,
        };
        let region =
            &trees[side].order[..growth.size(&trees[side], Direction::BOTH[side], sizes[side])];
        // What a ball reaches pays for its arcs out, and so goes to the back.
        if side == 0 {
            back.extend(region)
        } else {
            front.extend(region)
        }
        for &node in region {
            is_left[node as usize] = false;
            let links = Direction::BOTH
                .into_iter()
                .flat_map(|direction| graph.links(node, direction));
            links.for_each(|link| lengths[link.arc as usize] = f64::INFINITY);
        }
    }
    let middle = (0..n as u32).filter(|&node| is_left[node as usize]);
    vec![
        front
            .into_iter()
            .chain(middle)
            .chain(back.into_iter().rev())
            .collect(),
    ]
}

struct Growth<'a> {
    graph: &'a Digraph,
    capacities: &'a [f64],
    lengths: &'a [f64],
    seed: f64,
    radius: f64,
}

impl Growth<'_> {
    /// The size of the first ball whose boundary is at most ln(n+1) ÷ the radius times its volume. One is, or the volume
    /// would outgrow the graph's.
    fn size(&self, tree: &PathTree, direction: Direction, most: usize) -> usize {
        let rate = (self.graph.nodes() as f64).ln_1p() / self.radius;
        let distance = |node: u32| tree.distances[node as usize];
        let qualifies = |&size: &usize| {
            let last = distance(tree.order[size - 1]);
            let next = distance(tree.order[size]);
            let mut boundary = 0.0;
            let mut volume = self.seed;
            for &node in &tree.order[..size] {
                for link in self.graph.links(node, direction) {
                    let capacity = self.capacities[link.arc as usize];
                    let length = self.lengths[link.arc as usize];
                    if length.is_finite() {
                        if distance(link.node) > last {
                            boundary += capacity;
                        }
                        volume += capacity * length.min(next - distance(node));
                    }
                }
            }
            next > last && boundary <= rate * volume
        };
        (1..most).find(qualifies).unwrap_or(most)
    }
}

/// A cut between two places of an order.
struct Split {
    /// The capacity that runs backwards over it ÷ the pairs that it parts.
    sparsity: f64,
    /// The number of vertices before it.
    front: usize,
}

/// Of equally sparse ones, the most even.
fn sparsest_split(graph: &Digraph, capacities: &[f64], order: &[u32]) -> Split {
    let n = order.len();
    let mut places = vec![0; n];
    for (place, &node) in order.iter().enumerate() {
        places[node as usize] = place;
    }
    let mut changes = vec![0.0; n + 1];
    for (&(tail, head), capacity) in graph.ends.iter().zip(capacities) {
        let early = places[head as usize];
        let late = places[tail as usize];
        if early < late {
            changes[early + 1] += capacity;
            changes[late + 1] -= capacity;
        }
    }
    let backwards: Vec<f64> = changes
        .iter()
        .scan(0.0, |total, change| {
            *total += change;
            Some(*total)
        })
        .collect();
    let pairs = |size: usize| size * (n - size);
    let splits = (1..n).map(|front| Split {
        sparsity: backwards[front] / pairs(front) as f64,
        front,
    });
    splits
        .min_by(|a, b| {
            let more_even = pairs(b.front).cmp(&pairs(a.front));
            a.sparsity.total_cmp(&b.sparsity).then(more_even)
        })
        .expect("a graph that is cut has two vertices")
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn the_flow_and_the_cut_enclose_the_sparsest_cut() {
        let never = &Deadline::default();
        let mut optimal = 0;
        for seed in 0..200 {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
            let n = 4 + seed as u32 % 7;
            let mut arcs: Vec<_> = (0..n).map(|u| (u, (u + 1) % n)).collect();
            arcs.extend(
                (0..2 * n)
                    .map(|_| (rng.random_range(0..n), rng.random_range(0..n)))
                    .filter(|arc| arc.0 != arc.1),
            );
            let capacities: Vec<f64> = arcs
                .iter()
                .map(|_| 10f64.powi(rng.random_range(0..=seed as i32 % 4)))
                .collect();
            let ratio = |back: u32| {
                let paid = arcs
                    .iter()
                    .zip(&capacities)
                    .filter(|((u, v), _)| back >> u & 1 == 1 && back >> v & 1 == 0);
                paid.map(|(_, capacity)| capacity).sum::<f64>()
                    / f64::from(back.count_ones() * (n - back.count_ones()))
            };
            let least = (1..(1 << n) - 1).map(ratio).fold(f64::INFINITY, f64::min);
            let graph = &Digraph::new(n as usize, arcs.clone());
            let volume = flow::solve(graph, &capacities, never).unwrap().volume;
            let found = ratio(
                find(graph, &capacities, never).unwrap()[1]
                    .iter()
                    .map(|node| 1 << node)
                    .sum(),
            );
            assert!(
                volume <= 1.1001 * least && found <= 30.0 * f64::from(n).ln_1p() * volume,
                "seed {seed}"
            );
            optimal += usize::from(found <= 1.0001 * least);
        }
        assert!(optimal >= 80, "{optimal}");
    }
}
