//! The uniform concurrent flow: the same amount from each vertex to each other. Its dual gives the arcs lengths of
//! least volume under which the distances sum to 1, and bounds the sparsest cut from below.
//!
//! Garg and Könemann's method, with all of a source's commodities routed along one tree.

use taustar_model::deadline::Deadline;
use taustar_model::error::Result;

use crate::network::{Digraph, Direction, PathTree};

/// It stops once the lengths are certified to be this close to the best.
const GAP: f64 = 0.1;
/// The step falls from 1 to this, at which the method is proved to reach the gap.
const LEAST_STEP: f64 = GAP / 4.0;

pub struct Lengths {
    /// Under these, the distances of all ordered pairs sum to 1.
    pub lengths: Vec<f64>,
    /// The sum of capacity × length.
    pub volume: f64,
}

/// For a strongly connected graph with positive capacities.
pub fn solve(graph: &Digraph, capacities: &[f64], deadline: &Deadline) -> Result<Lengths> {
    let mut current = scaled(
        graph,
        capacities,
        capacities.iter().map(|capacity| 1.0 / capacity).collect(),
    );
    let mut best = Lengths {
        lengths: current.lengths.clone(),
        volume: current.volume,
    };
    // The early phases route badly, so the flow is counted afresh whenever their number has doubled.
    let mut flow = vec![0.0; capacities.len()];
    let mut routed = 0.0;
    let mut lower = 0.0f64;
    for phase in 1u32.. {
        deadline.in_time()?;
        if phase.is_power_of_two() {
            flow.fill(0.0);
            routed = 0.0;
        }
        let step = (2.0 / f64::from(phase).sqrt()).clamp(LEAST_STEP, 1.0);
        for source in 0..graph.nodes() as u32 {
            route(
                graph,
                capacities,
                source,
                best.volume,
                step,
                &mut current.lengths,
                &mut flow,
            );
        }
        routed += best.volume;
        let congestion = flow
            .iter()
            .zip(capacities)
            .map(|(flow, capacity)| flow / capacity)
            .fold(0.0, f64::max);
        lower = lower.max(routed / congestion);
        current = scaled(graph, capacities, current.lengths);
        if current.volume < best.volume {
            best = Lengths {
                lengths: current.lengths.clone(),
                volume: current.volume,
            };
        }
        if best.volume <= (1.0 + GAP) * lower {
            break;
        }
    }
    Ok(best)
}

fn scaled(graph: &Digraph, capacities: &[f64], mut lengths: Vec<f64>) -> Lengths {
    let from = |source| {
        PathTree::new(graph, &[source], Direction::Forward, &lengths)
            .distances
            .iter()
            .sum::<f64>()
    };
    let total: f64 = (0..graph.nodes() as u32).map(from).sum();
    // A length of 0 could never grow again.
    lengths
        .iter_mut()
        .for_each(|length| *length = (*length / total).max(f64::MIN_POSITIVE));
    Lengths {
        volume: lengths
            .iter()
            .zip(capacities)
            .map(|(length, capacity)| length * capacity)
            .sum(),
        lengths,
    }
}

/// Sends `amount` from the source to every other vertex, in portions that overload no arc.
fn route(
    graph: &Digraph,
    capacities: &[f64],
    source: u32,
    mut amount: f64,
    step: f64,
    lengths: &mut [f64],
    flow: &mut [f64],
) {
    while amount > 0.0 {
        let tree = PathTree::new(graph, &[source], Direction::Forward, lengths);
        let mut served = vec![1.0; graph.nodes()];
        let mut portion = amount;
        let branches = || {
            tree.order[1..]
                .iter()
                .rev()
                .map(|&node| (node as usize, tree.entered_by[node as usize] as usize))
        };
        for (node, arc) in branches() {
            served[graph.ends[arc].0 as usize] += served[node];
            portion = portion.min(capacities[arc] / served[node]);
        }
        for (node, arc) in branches() {
            flow[arc] += portion * served[node];
            lengths[arc] *= 1.0 + step * portion * served[node] / capacities[arc];
        }
        amount -= portion;
    }
}
