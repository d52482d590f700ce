//! Local search for subsets and pairs, whose solutions keep cycles and so have no order.
//!
//! A step puts a few elements back, repairs with minimum cuts under jittered weights, and prunes.

use rand::seq::{IndexedRandom, SliceRandom};

use super::min_cut::min_cut;
use crate::improve::anneal::Run;
use crate::improve::prune::prune_in_order;
use crate::network::{Network, unmet_demands};
use taustar_model::instance::Instance;

/// The best set seen, from a solution of an instance without free elements.
pub fn recut(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    let network = Network::new(instance);
    let (mut best, mut current) = (set.to_vec(), set.to_vec());
    let arcs = network.weights.len() as f64;
    let work = (1e8 / (arcs * (set.len() as f64 + 30.0)))
        .clamp(3.0, 300.0)
        .min(2.0 * arcs);
    let mut steps = 0.0;
    while let Some(progress) = run.progress(steps, work, instance.cost(&best)) {
        steps += 1.0;
        let Some(next) = neighbour(&network, &current, run) else {
            break;
        };
        let temperature =
            0.3 * (1.0 - progress) * instance.cost(&current) / current.len().max(1) as f64;
        if instance.cost(&next)
            <= instance.cost(&current) - temperature * (1.0 - run.uniform()).ln()
        {
            current = next;
        }
        if instance.cost(&current) < instance.cost(&best) {
            best.clone_from(&current);
        }
    }
    best
}

fn neighbour(network: &Network, set: &[u32], run: &mut Run) -> Option<Vec<u32>> {
    let mut capacities: Vec<f64> = network
        .weights
        .iter()
        .map(|weight| weight * (1.0 + 0.2 * run.uniform()))
        .collect();
    let mut set = set.to_vec();
    set.shuffle(&mut run.rng);
    let put_back = set.split_off(set.len().saturating_sub(1 + run.below(4) as usize));
    let reluctance = [1.0, 1.5, 4.0, 1000.0][run.below(4) as usize];
    put_back
        .iter()
        .for_each(|&element| capacities[element as usize] *= reluctance);
    set.iter()
        .for_each(|&element| capacities[element as usize] = 0.0);
    loop {
        run.deadline.in_time().ok()?;
        let unmet: Vec<_> = unmet_demands(&network.graph.out, &network.demands, |link| {
            capacities[link.arc as usize] > 0.0
        })
        .collect();
        let Some(&(source, sink)) = unmet.choose(&mut run.rng) else {
            return Some(prune_in_order(network, set, &run.deadline));
        };
        let ways = [(source, sink), (sink, source)]
            .into_iter()
            .take(if source == sink { 1 } else { 2 });
        let price = |cut: &Vec<u32>| cut.iter().map(|&arc| capacities[arc as usize]).sum::<f64>();
        let cut = ways
            .filter_map(|(from, to)| min_cut(&network.graph, &capacities, from, to))
            .min_by(|a, b| price(a).total_cmp(&price(b)))?;
        cut.iter()
            .for_each(|&element| capacities[element as usize] = 0.0);
        set.extend(cut);
    }
}
