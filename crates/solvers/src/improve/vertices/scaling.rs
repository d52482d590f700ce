//! A start for FVS by matrix scaling, after Shook and Beichl.
//!
//! Scaled to be doubly stochastic, the diagonal of A + I estimates how likely each vertex is to be
//! left out of a random union of disjoint cycles. The least likely goes, and so on. On large sparse
//! graphs this is far better than any rounding, and than a short local search.

use taustar_model::deadline::{Deadline, timed};
use taustar_model::instance::{Instance, Kind, Scope};

use super::shrink::Rest;
use crate::kernel::{Kernel, Rule};
use crate::network::Network;
use crate::quick::quick_set;

const FIRST_ITERATIONS: usize = 12;
const LATER_ITERATIONS: usize = 2;
/// The reduction rules run again whenever one vertex in this many has been removed,
const VERTICES_PER_REMOVAL: f64 = 100.0;
/// which takes at most this many steps of scaling.
const STEPS: usize = 12;
/// Above this many vertices, rebuilding the kernel would take nine tenths of the time, so only the simplest rules run.
/// Below it the kernel's sets are about 0.3% cheaper, for about this many seconds a vertex.
const KERNEL_VERTICES: usize = 30_000;
const KERNEL_SECONDS_PER_VERTEX: f64 = 2e-4;
/// On random graphs, all later rounds together take about this many times as long as the one in hand.
const ROUNDS_TO_COME: f64 = 20.0;
/// However short the time, a round removes at most one vertex in this many.
const FEWEST_PER_REMOVAL: f64 = 12.0;

/// A diagonal entry is capped just under 1, so that its logarithm is not 0.
const GREATEST_DIAGONAL: f32 = 0.999_999;
/// The factors stay within this range, so that the product of two fits an f32.
const LEAST_FACTOR: f32 = 1e-15;
const GREATEST_FACTOR: f32 = 1e15;

/// A solution of an instance in which all cycles count. What the deadline leaves is solved by degrees.
pub fn scaling_start(instance: &Instance, deadline: &Deadline) -> Vec<u32> {
    let given = (0..instance.vertices as u32).collect();
    let mut rest = Rest {
        arcs: instance.arcs.clone(),
        weights: instance.weights.clone(),
        given,
    };
    let mut set = Vec::new();
    let mut per_removal = VERTICES_PER_REMOVAL;
    let is_too_large = |vertices: usize| {
        vertices > KERNEL_VERTICES
            || deadline.remaining().is_some_and(|left| {
                left.as_secs_f64() < KERNEL_SECONDS_PER_VERTEX * vertices as f64
            })
    };
    while is_too_large(rest.weights.len()) && !deadline.passed() {
        let before = rest.weights.len();
        let (_, seconds) = timed(|| {
            free_the_likeliest(&rest.arcs, &mut rest.weights, per_removal);
            rest.shrink(&mut set);
        });
        if rest.weights.len() == before {
            break;
        }
        let affordable = deadline.remaining().map_or(f64::INFINITY, |left| {
            left.as_secs_f64() / (ROUNDS_TO_COME * seconds)
        });
        per_removal =
            (VERTICES_PER_REMOVAL * affordable).clamp(FEWEST_PER_REMOVAL, VERTICES_PER_REMOVAL);
    }
    let Rest {
        arcs,
        weights,
        given,
    } = rest;
    let mut open = vec![(
        Instance {
            kind: Kind::Fvs,
            vertices: weights.len(),
            arcs,
            weights,
            scope: Scope::All,
        },
        given,
    )];
    while let Some((mut rest, given)) = open.pop() {
        if deadline.passed() || rest.arcs.is_empty() {
            set.extend(
                quick_set(&rest, &Network::new(&rest))
                    .into_iter()
                    .map(|vertex| given[vertex as usize]),
            );
            continue;
        }
        free_the_likeliest(&rest.arcs, &mut rest.weights, VERTICES_PER_REMOVAL);
        // The rules take whatever weighs nothing.
        let kernel = Kernel::new(&rest, &Network::new(&rest), &[], Rule::FOR_CYCLES, deadline);
        set.extend(
            kernel
                .lift()
                .into_iter()
                .map(|vertex| given[vertex as usize]),
        );
        for piece in kernel.pieces {
            let own = piece
                .members
                .iter()
                .map(|members| given[members[0] as usize])
                .collect();
            open.push((piece.instance, own));
        }
    }
    set
}

/// Gives the weight 0 to the few vertices that are most worth removing.
fn free_the_likeliest(arcs: &[(u32, u32)], weights: &mut [f64], per_removal: f64) {
    let count = (weights.len() as f64 / per_removal).ceil() as usize;
    let batch = count.div_ceil(STEPS).max(1);
    let [mut rows, mut columns, mut sums] = [(); 3].map(|()| vec![1.0; weights.len()]);
    let mut live: Vec<u32> = (0..weights.len() as u32).collect();
    for step in 0..count / batch {
        let iterations = if step == 0 {
            FIRST_ITERATIONS
        } else {
            LATER_ITERATIONS
        };
        for _ in 0..iterations {
            balance(&mut rows, &columns, &mut sums, &live, arcs.iter().copied());
            balance(
                &mut columns,
                &rows,
                &mut sums,
                &live,
                arcs.iter().map(|&(tail, head)| (head, tail)),
            );
        }
        let price = |vertex: usize| {
            weights[vertex]
                / -f64::from((rows[vertex] * columns[vertex]).min(GREATEST_DIAGONAL).ln())
        };
        let mut prices: Vec<(f64, u32)> = live
            .iter()
            .map(|&vertex| (price(vertex as usize), vertex))
            .collect();
        prices.select_nth_unstable_by(batch - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for vertex in prices[..batch]
            .iter()
            .filter(|(price, _)| price.is_finite())
            .map(|&(_, vertex)| vertex as usize)
        {
            weights[vertex] = 0.0;
            rows[vertex] = 0.0;
            columns[vertex] = 0.0;
        }
        live.retain(|&vertex| weights[vertex as usize] > 0.0);
    }
}

/// Scales each row of A + I to sum to 1, given the columns' factors.
fn balance(
    rows: &mut [f32],
    columns: &[f32],
    sums: &mut [f32],
    live: &[u32],
    arcs: impl Iterator<Item = (u32, u32)>,
) {
    for &vertex in live {
        sums[vertex as usize] = columns[vertex as usize];
    }
    arcs.for_each(|(row, column)| sums[row as usize] += columns[column as usize]);
    for &vertex in live {
        rows[vertex as usize] = (1.0 / sums[vertex as usize]).clamp(LEAST_FACTOR, GREATEST_FACTOR);
    }
}
