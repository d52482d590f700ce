//! `seymour` and `seymour-best`: Figure 1 on the equalised graph H (§3), for subsets too (§4).
//!
//! The set costs at most u·μ(Φ/u), where u is the least weight in φ's support. H is never built:
//! an element of φ = ℓ/2N that is reached at distance d fills the layers d+1 … d+ℓ, so a layer's
//! weight changes only at such ends. Layers grow lazily, and a cut costs what it peels off.

use super::ball::Ball;
use super::mu::{allowance, mu};
use super::pieces::{Piece, Pieces};
use super::{Choice, Input, Rounded, horizons};
use crate::claim::Claim;
use crate::network::{Demand, Direction};
use crate::numeric::{Sum, at_most, sum};

pub(super) fn round(input: &Input, choice: Choice) -> Rounded {
    let (set, bound) = separators(input, input.lighter_than(0.0), choice);
    input.rounded(set, Claim::Seymour, bound)
}

/// §3.1: 2N·φ for each element, where φ is 0 under 1/2N, and else 2x rounded up to a multiple of
/// 1/2N, at most 1.
pub fn layer_counts(input: &Input) -> Vec<f64> {
    let girth = 2.0 * input.removable;
    let layers =
        |&x: &f64| if at_most(1.0, x * girth) { (2.0 * x * girth * (1.0 - 1e-14)).ceil().min(girth) } else { 0.0 };
    input.lengths.iter().map(layers).collect()
}

/// The union of `taken` and all separators of the rest, and Theorem 3's bound on the separators.
pub(super) fn separators(input: &Input, taken: Vec<u32>, choice: Choice) -> (Vec<u32>, f64) {
    let network = input.network;
    let mut layers = layer_counts(input);
    taken.iter().for_each(|&element| layers[element as usize] = 0.0);
    let support = || layers.iter().zip(&network.weights).filter(|&(&count, &weight)| count > 0.0 && weight > 0.0);
    let unit = support().map(|(_, &weight)| weight).fold(f64::INFINITY, f64::min);
    let girth = 2.0 * input.removable;
    let bound = unit * mu(sum(support().map(|(count, weight)| count * weight)) / girth / unit);
    let mut figure = Figure {
        pieces: Pieces::new(network, taken),
        ball: Ball::new(network.graph.nodes(), &layers),
        girth,
        unit,
        choice,
    };
    while let Some(piece) = figure.pieces.open.pop() {
        figure.peel(piece);
    }
    (figure.pieces.set, bound)
}

struct Figure<'a> {
    pieces: Pieces<'a>,
    ball: Ball<'a>,
    /// g.
    girth: f64,
    /// u: μ expects weights of at least 1.
    unit: f64,
    choice: Choice,
}

/// A layer X, with A as the ball's first members.
#[derive(Clone, Copy)]
struct Layer {
    number: f64,
    inside: usize,
    /// w(X) ÷ its allowance. The layer qualifies if this is at most 1.
    price: f64,
}

impl Layer {
    fn qualifies(self) -> bool {
        at_most(self.price, 1.0)
    }
}

impl Figure<'_> {
    /// Cuts sides A off a piece, until that has taken as long as splitting the rest anew would.
    fn peel(&mut self, piece: Piece) {
        let (mut total, mut size) = (Sum::default(), 0);
        for arc in self.pieces.live_arcs(&piece) {
            self.add_weight_in_h(&mut total, arc, 1.0);
            size += 1;
        }
        let (at_first, mut work) = (total.value(), 0);
        for &demand in &piece.demands {
            if !self.pieces.holds(&piece, demand) {
                continue;
            }
            let Some(layer) = self.separator(&piece, demand, total) else { continue };
            let crossing = self
                .ball
                .arcs_from(&self.pieces, layer.inside)
                .filter(|(near, link)| near + self.ball.length(link.arc) >= layer.number);
            let arcs: Vec<u32> = crossing.map(|(_, link)| link.arc).collect();
            let loss = self.pieces.cut(&piece, &arcs, &self.ball.members[..layer.inside]);
            loss.arcs.iter().for_each(|&arc| self.add_weight_in_h(&mut total, arc, -1.0));
            work += loss.arcs.len();
            if 4 * work >= size || total.value() < 1e-6 * at_first {
                return self.pieces.reopen(piece);
            }
        }
    }

    fn add_weight_in_h(&self, total: &mut Sum, arc: u32, sign: f64) {
        if self.ball.length(arc) > 0.0 {
            total.add_product(self.pieces.network.weights[arc as usize], sign * self.ball.length(arc));
        }
    }

    /// Leaves the ball grown around the layer that it returns.
    fn separator(&mut self, piece: &Piece, demand: Demand, total: Sum) -> Option<Layer> {
        let mut nearest_miss: Option<(Layer, Demand)> = None;
        for horizon in horizons() {
            let mut exhausted = true;
            for way in self.pieces.orientations(demand) {
                let (layer, complete) = self.scan(piece, way, total, horizon);
                exhausted &= complete;
                match layer {
                    Some(layer) if layer.qualifies() => return Some(layer),
                    Some(layer) if nearest_miss.is_none_or(|miss| layer.price < miss.0.price) => {
                        nearest_miss = Some((layer, way))
                    }
                    _ => {}
                }
            }
            if exhausted {
                break;
            }
        }
        // Theorem 3 says that this is never reached. If it is, the ledger judges the outcome.
        self.scan(piece, nearest_miss?.1, total, usize::MAX).0
    }

    /// Grows layers from `way.0` up to the target or the horizon. Returns the first layer that
    /// qualifies or the cheapest, and whether every layer was seen.
    fn scan(&mut self, piece: &Piece, way: Demand, total: Sum, horizon: usize) -> (Option<Layer>, bool) {
        let weights = &self.pieces.network.weights;
        let horizon = if self.choice == Choice::First { usize::MAX } else { horizon };
        let (mut before, mut layer, mut in_layer) = (Sum::default(), Sum::default(), 0usize);
        let (mut best, mut radius, mut arriving) = (None::<Layer>, 0.0, Some(way.0));
        self.ball.restart(piece.id, way, Direction::Forward);
        loop {
            if let Some(node) = arriving.take() {
                self.ball.admit(&self.pieces, node, radius, |ball, link| {
                    if ball.length(link.arc) > 0.0 {
                        layer.add(weights[link.arc as usize]);
                        in_layer += 1;
                    }
                });
            }
            let next = self.ball.peek();
            let end = next.map_or(self.girth, |next| next.0.min(self.girth));
            if end > radius {
                let mut rest = total;
                rest.add_multiple(before, -1.0);
                let price = if in_layer == 0 {
                    0.0
                } else {
                    self.price(before.value(), layer.value(), rest.value(), end - radius)
                };
                let found = Layer { number: radius + 1.0, inside: self.ball.members.len(), price };
                best = Some(best.filter(|best| best.price <= price).unwrap_or(found));
                if end == self.girth || in_layer == 0 || self.choice == Choice::First && found.qualifies() {
                    return (best, true);
                }
                if self.ball.work > horizon {
                    return (best, false);
                }
                before.add_multiple(layer, end - radius);
                radius = end;
            }
            let Some((_, link)) = next.filter(|(_, link)| link.node != self.ball.target) else { return (best, true) };
            self.ball.pop();
            if self.ball.length(link.arc) > 0.0 {
                layer.add(-weights[link.arc as usize]);
                in_layer -= 1;
            }
            arriving = Some(link.node).filter(|&node| !self.ball.contains(node));
        }
    }

    /// The least w(X) ÷ allowance over `count` equal layers, with `before` in A at the first and
    /// `rest` not. They all give the same cut. The allowance is monotone between the places where
    /// A or B passes 1, or A passes B, so only those and the ends are tried.
    fn price(&self, before: f64, layer: f64, rest: f64, count: f64) -> f64 {
        let [a, x, rest] = [before, layer, rest].map(|weight| weight / self.unit / self.girth);
        let at = |offset: f64| allowance(a + offset * x, x, (rest - (offset + 1.0) * x).max(0.0));
        let turns = [(1.0 - a) / x, (rest - 1.0) / x - 1.0, ((rest - a) / x - 1.0) / 2.0];
        let inner = turns
            .into_iter()
            .filter(|turn| (0.0..count).contains(turn))
            .flat_map(|turn| [-1.0, 0.0, 1.0].map(|step| turn.floor() + step));
        let most = [0.0, count - 1.0]
            .into_iter()
            .chain(inner)
            .map(|offset| at(offset.clamp(0.0, count - 1.0)))
            .fold(0.0, f64::max);
        layer / self.unit / most
    }
}
