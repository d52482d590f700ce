//! A start for FVS by matrix scaling, after Shook and Beichl.
//!
//! Scaled to be doubly stochastic, the diagonal of A + I estimates how likely each vertex is to be
//! left out of a random union of disjoint cycles. The least likely goes, and so on. On large sparse
//! graphs this is far better than any rounding, and than a short local search.

use crate::kernel::{Kernel, Rule};
use crate::network::Network;
use taustar_model::deadline::Deadline;
use taustar_model::instance::Instance;

const FIRST_ITERATIONS: usize = 12;
const LATER_ITERATIONS: usize = 2;
/// The reduction rules run again whenever one vertex in this many has been removed,
const VERTICES_PER_REMOVAL: usize = 100;
/// which takes at most this many steps of scaling.
const STEPS: usize = 12;

/// A solution of an instance in which all cycles count; nothing if the deadline strikes.
pub fn scaling_start(instance: &Instance, deadline: &Deadline) -> Option<Vec<u32>> {
    let mut open = vec![(instance.clone(), Vec::from_iter(0..instance.vertices as u32))];
    let mut set = Vec::new();
    while let Some((mut rest, given)) = open.pop() {
        free_the_likeliest(&mut rest);
        // The rules take whatever weighs nothing.
        let kernel = Kernel::new(&rest, &Network::new(&rest), &[], Rule::ALL, deadline);
        if deadline.passed() || kernel.taken.is_empty() {
            return None;
        }
        set.extend(kernel.taken.iter().map(|&vertex| given[vertex as usize]));
        open.extend(
            kernel.pieces.into_iter().map(|piece| {
                (piece.instance, piece.members.iter().map(|members| given[members[0] as usize]).collect())
            }),
        );
    }
    Some(set)
}

/// Gives the weight 0 to the few vertices that are most worth removing.
fn free_the_likeliest(instance: &mut Instance) {
    let count = instance.vertices.div_ceil(VERTICES_PER_REMOVAL);
    let batch = count.div_ceil(STEPS);
    let [mut rows, mut columns, mut sums] = [(); 3].map(|()| vec![1.0; instance.vertices]);
    let mut live: Vec<u32> = (0..instance.vertices as u32).collect();
    for step in 0..count / batch {
        for _ in 0..if step == 0 { FIRST_ITERATIONS } else { LATER_ITERATIONS } {
            balance(&mut rows, &columns, &mut sums, &live, instance.arcs.iter().copied());
            balance(&mut columns, &rows, &mut sums, &live, instance.arcs.iter().map(|&(tail, head)| (head, tail)));
        }
        let price =
            |vertex: usize| instance.weights[vertex] / -f64::from((rows[vertex] * columns[vertex]).min(0.999_999).ln());
        let mut prices: Vec<(f64, u32)> = live.iter().map(|&vertex| (price(vertex as usize), vertex)).collect();
        prices.select_nth_unstable_by(batch - 1, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        for vertex in prices[..batch].iter().filter(|(price, _)| price.is_finite()).map(|&(_, vertex)| vertex as usize)
        {
            (instance.weights[vertex], rows[vertex], columns[vertex]) = (0.0, 0.0, 0.0);
        }
        live.retain(|&vertex| instance.weights[vertex as usize] > 0.0);
    }
}

/// Scales each row of A + I to sum to 1, given the columns' factors.
fn balance(rows: &mut [f32], columns: &[f32], sums: &mut [f32], live: &[u32], arcs: impl Iterator<Item = (u32, u32)>) {
    live.iter().for_each(|&vertex| sums[vertex as usize] = columns[vertex as usize]);
    arcs.for_each(|(row, column)| sums[row as usize] += columns[column as usize]);
    live.iter().for_each(|&vertex| rows[vertex as usize] = (1.0 / sums[vertex as usize]).clamp(1e-15, 1e15));
}
