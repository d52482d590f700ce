//! The layers X₁, X₂, … of Figure 1, without building H.
//!
//! An element with a chain of ℓ vertices that is reached at distance d fills the layers d+1 … d+ℓ. So the layers
//! change only where a chain starts or ends. In between lies a *stretch* of layers that hold the same elements, and so
//! give the same cut. [`Layers`] yields one layer
//! of each stretch: the one with the greatest allowance. If any layer of the stretch passes Figure 1's test, that one
//! does, so the first stretch that passes gives the cut that Figure 1 makes.

use taustar_model::numeric::{Sum, at_most};

use super::ball::Ball;
use super::mu::allowance;
use super::regions::Regions;
use crate::network::{Demand, Direction};

/// A layer X, with the side A before it.
#[derive(Clone, Copy, Debug)]
pub struct Layer {
    /// v₀, and the node that must stay out of A.
    pub ends: Demand,
    /// The i of Xᵢ: its distance from v₀ in H.
    pub number: f64,
    /// A holds this many of the ball's first members.
    pub inside: usize,
    /// w(X).
    pub weight: f64,
    /// The most that Figure 1 lets it weigh: μ(W/g) − μ(w(A)/g) − μ(w(B)/g).
    pub allowance: f64,
    /// Whether it holds the same elements as X₁.
    pub is_first: bool,
}

impl Layer {
    /// The `until` of Figure 1: w(X) ≤ its allowance.
    pub fn qualifies(self) -> bool {
        at_most(self.share_of_allowance(), 1.0)
    }

    /// w(X) ÷ its allowance. An empty layer uses none.
    pub fn share_of_allowance(self) -> f64 {
        if self.weight == 0.0 {
            0.0
        } else {
            self.weight / self.allowance
        }
    }
}

/// What is the same for every layer of a region.
#[derive(Clone, Copy)]
pub struct Scale {
    pub region: u32,
    /// W, the weight of the region in H.
    pub total: Sum,
    /// g, a lower bound on the girth of H.
    pub girth: f64,
    /// u, the least weight in H. Weights in a [`Layer`] are divided by it.
    pub unit: f64,
}

/// Where the layers of one region are grown.
pub struct Grower<'a, 'b> {
    pub regions: &'b Regions<'a>,
    pub ball: &'b mut Ball<'a>,
    pub scale: Scale,
}

impl<'a> Grower<'a, '_> {
    /// The layers from `ends.0`, up to X_g or to `ends.1`.
    pub fn layers(&mut self, ends: Demand) -> Layers<'a, '_> {
        self.ball
            .restart(self.scale.region, ends, Direction::Forward);
        let mut layers = Layers {
            regions: self.regions,
            ball: self.ball,
            scale: self.scale,
            ends,
            radius: 0.0,
            passed_weight: Sum::default(),
            next_weight: Sum::default(),
            next_elements: 0,
            is_over: false,
        };
        layers.admit(ends.0);
        layers
    }
}

/// Dijkstra's search from v₀, which yields a layer each time that the distance rises.
pub struct Layers<'a, 'b> {
    regions: &'b Regions<'a>,
    ball: &'b mut Ball<'a>,
    scale: Scale,
    ends: Demand,
    /// The layers up to this one have been passed.
    radius: f64,
    /// Their weight: w(A) for the next layer.
    passed_weight: Sum,
    /// The weight of the next layer, and its number of elements.
    next_weight: Sum,
    next_elements: usize,
    is_over: bool,
}

impl Iterator for Layers<'_, '_> {
    type Item = Layer;

    fn next(&mut self) -> Option<Layer> {
        while !self.is_over {
            let next = self.ball.peek();
            // The stretch ends with the first of its chains, or at X_g.
            let end = match next {
                Some((distance, _)) => distance.min(self.scale.girth),
                None => self.scale.girth,
            };
            if end > self.radius {
                let layer = self.best_of_stretch(end - self.radius);
                // X_g is the last layer, and nothing lies beyond an empty one.
                self.is_over = end == self.scale.girth || self.next_elements == 0;
                self.passed_weight
                    .add_multiple(self.next_weight, end - self.radius);
                self.radius = end;
                return Some(layer);
            }
            // A chain ends at this radius. Its element leaves the layers, and the node at its end joins A.
            let (_, link) = next?;
            // The layers end where the search is back at its root, or at the other end of its pair.
            if link.node == self.ball.target {
                return None;
            }
            self.ball.pop();
            if self.ball.length(link.arc) > 0.0 {
                self.next_weight
                    .add(-self.regions.network.weights[link.arc as usize]);
                self.next_elements -= 1;
            }
            if !self.ball.contains(link.node) {
                self.admit(link.node);
            }
        }
        None
    }
}

impl Layers<'_, '_> {
    /// Whether more than this many arcs have been looked at, and there may be further layers.
    pub fn is_past(&self, horizon: usize) -> bool {
        !self.is_over && self.ball.work > horizon
    }

    /// Adds a node to A. The chains that leave it start in the next layer.
    fn admit(&mut self, node: u32) {
        self.ball
            .admit(self.regions, node, self.radius, |ball, link| {
                if ball.length(link.arc) > 0.0 {
                    self.next_weight
                        .add(self.regions.network.weights[link.arc as usize]);
                    self.next_elements += 1;
                }
            });
    }

    /// Of the next `count` layers, which are alike, the one with the greatest allowance.
    fn best_of_stretch(&self, count: f64) -> Layer {
        let Scale {
            total, girth, unit, ..
        } = self.scale;
        let inside = self.ball.members.len();
        let is_first = self.radius == 0.0;
        let mut best = Layer {
            ends: self.ends,
            number: self.radius + 1.0,
            inside,
            weight: 0.0,
            allowance: 0.0,
            is_first,
        };
        if self.next_elements == 0 {
            return best;
        }
        best.weight = self.next_weight.value() / unit;
        let mut rest = total;
        rest.add_multiple(self.passed_weight, -1.0);
        // The arguments of μ at the first of these layers: A, X, and X with B.
        let [a, x, rest] = [self.passed_weight, self.next_weight, rest]
            .map(|weight| weight.value() / unit / girth);
        // Each layer further on moves x from B to A. The allowance is monotone between the offsets at which A passes 1,
        // B passes 1, and A passes B, so it is greatest next to one of those or at an end of the stretch.
        let turning_points = [
            (1.0 - a) / x,
            (rest - 1.0) / x - 1.0,
            ((rest - a) / x - 1.0) / 2.0,
        ];
        let around = |offset: f64| {
            [-1.0, 0.0, 1.0].map(|step| (offset.floor() + step).clamp(0.0, count - 1.0))
        };
        let around_them = turning_points
            .into_iter()
            .filter(|offset| (0.0..count).contains(offset))
            .flat_map(around);
        for offset in [0.0, count - 1.0].into_iter().chain(around_them) {
            let b = (rest - (offset + 1.0) * x).max(0.0);
            let allowance = allowance(a + offset * x, x, b);
            if allowance > best.allowance {
                best.number = self.radius + 1.0 + offset;
                best.allowance = allowance;
            }
        }
        best
    }
}
