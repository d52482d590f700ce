//! Roundings: each turns a cover into a set, and states the bound that the paper proves for it.

mod ball;
mod mu;
mod pieces;
mod seymour;
mod spheres;
mod threshold;
mod truncated;

pub use seymour::layer_counts;

use rayon::prelude::*;

use crate::claim::{Claim, Evaluation, keep_tightest};
use crate::deadline::Deadline;
use crate::instance::{Instance, Kind};
use crate::method::Rounding;
use crate::network::Network;
use crate::numeric::sum;

/// A cover, ready to be rounded.
pub struct Input<'a> {
    network: &'a Network,
    /// Per element. For `separate` it is twice the cover, so that one direction has length 1.
    lengths: Vec<f64>,
    /// F: the weight of `lengths`.
    pub weight: f64,
    /// N.
    pub removable: f64,
    /// k.
    roots: f64,
    at_stake: Vec<u32>,
}

/// A set, before it is checked.
#[derive(Clone, Debug)]
pub struct Rounded {
    pub set: Vec<u32>,
    /// The guarantee: the set costs no more.
    pub bound: f64,
    pub claims: Vec<Evaluation>,
}

/// Which of the cuts that qualify is taken.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Choice {
    /// The first, as in the paper.
    First,
    /// The cheapest for its allowance, within a horizon that widens until one qualifies.
    Cheapest,
}

/// How many arcs a search for a cut may look at, on each try. Looking at whole graphs for every
/// cut would be quadratic.
fn horizons() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1024usize), |horizon| horizon.checked_mul(4))
}

impl<'a> Input<'a> {
    pub fn new(instance: &Instance, network: &'a Network, cover: &[f64]) -> Self {
        let factor = if instance.kind == Kind::Separate { 2.0 } else { 1.0 };
        let used = cover.iter().zip(&instance.weights).filter(|(x, _)| **x > 0.0);
        Self {
            network,
            lengths: cover.iter().map(|x| (factor * x).min(1.0)).collect(),
            weight: factor * sum(used.map(|(x, weight)| x * weight)),
            removable: instance.removable() as f64,
            roots: instance.root_count() as f64,
            at_stake: network.elements_at_stake(),
        }
    }

    /// The elements at stake that weigh at most this much.
    fn lighter_than(&self, limit: f64) -> Vec<u32> {
        self.at_stake.iter().copied().filter(|&element| self.network.weights[element as usize] <= limit).collect()
    }

    fn cost(&self, set: &[u32]) -> f64 {
        sum(set.iter().map(|&element| self.network.weights[element as usize]))
    }

    /// Sorts a set and adds the claim that it is within its bound, which is 0 when F is.
    fn rounded(&self, mut set: Vec<u32>, claim: Claim, bound: f64) -> Rounded {
        set.sort_unstable();
        let bound = if self.weight > 0.0 { bound } else { 0.0 };
        Rounded { claims: vec![claim.evaluate(self.cost(&set), bound)], set, bound }
    }
}

/// Rounds a cover; nothing for `none`. Past the deadline, `best` starts no further rounding.
pub fn round(input: &Input, method: Rounding, deadline: &Deadline) -> Option<Rounded> {
    Some(match method {
        Rounding::Seymour => seymour::round(input, Choice::First),
        Rounding::SeymourTruncated => truncated::round(input),
        Rounding::SeymourBest => seymour::round(input, Choice::Cheapest),
        Rounding::Spheres => spheres::round(input, Choice::First),
        Rounding::SpheresBest => spheres::round(input, Choice::Cheapest),
        Rounding::Threshold => threshold::round(input),
        Rounding::Best => return cheapest(input, deadline),
        Rounding::None => return None,
    })
}

fn cheapest(input: &Input, deadline: &Deadline) -> Option<Rounded> {
    let wanted = |method: Rounding| method != Rounding::Best && (method == Rounding::Seymour || !deadline.passed());
    let all: Vec<_> = Rounding::ALL
        .par_iter()
        .filter(|&&method| wanted(method))
        .filter_map(|&method| round(input, method, deadline))
        .collect();
    let bound = all.iter().map(|rounded| rounded.bound).fold(f64::INFINITY, f64::min);
    let cheapest = all.iter().min_by(|a, b| input.cost(&a.set).total_cmp(&input.cost(&b.set)))?;
    let mut best = input.rounded(cheapest.set.clone(), Claim::Headline, bound);
    all.iter().flat_map(|rounded| &rounded.claims).for_each(|&claim| keep_tightest(&mut best.claims, claim));
    Some(best)
}
