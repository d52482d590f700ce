//! §5.2: the spheres A₀ ⊂ A₁ ⊂ … around a source, each with its cut and its volume.

use taustar_model::numeric::{Sum, at_most};

use super::ball::Ball;
use super::regions::Regions;
use crate::network::{Demand, Direction};

/// Theorem 7 sets ε = 2.005·ln(k+1).
const GROWTH: f64 = 2.005;
/// Lemma 5's ln(k+1)/ε, which is the same for every k.
pub const MAX_RADIUS: f64 = 1.0 / GROWTH;

/// A subproblem's own constants.
#[derive(Clone, Copy)]
pub struct Level {
    region: u32,
    /// k.
    pub pairs: usize,
    /// C/k, the volume with which a sphere starts.
    seed: f64,
    epsilon: f64,
}

impl Level {
    /// For a subproblem of volume C with k pairs.
    pub fn new(region: u32, volume: f64, pairs: usize) -> Self {
        Self {
            region,
            pairs,
            seed: volume / pairs as f64,
            epsilon: GROWTH * (pairs as f64).ln_1p(),
        }
    }
}

/// A sphere Aᵢ.
#[derive(Clone, Copy)]
pub struct Sphere {
    /// ℓᵢ, the distance of its farthest node.
    pub radius: f64,
    /// ℓᵢ₊₁; infinite if nothing else can be reached.
    pub next_radius: f64,
    /// It holds this many of the ball's first members.
    pub size: usize,
    /// c(cut(Aᵢ)) ÷ wt(Aᵢ).
    pub cut_per_volume: f64,
    /// Whether that is at most ε.
    pub qualifies: bool,
}

/// Yields the spheres by rising radius. Nodes at equal distance join together.
pub struct Growth<'a, 'b> {
    regions: &'b Regions<'a>,
    ball: &'b mut Ball<'a>,
    level: Level,
    direction: Direction,
    /// It gives up after looking at this many arcs.
    horizon: usize,
    /// The node that joins next, and its distance.
    arriving: Option<(u32, f64)>,
    volume: f64,
    cut: Sum,
    elements_in_cut: usize,
}

impl<'a, 'b> Growth<'a, 'b> {
    /// Around `ends.0`, and short of `ends.1`.
    pub fn new(
        regions: &'b Regions<'a>,
        ball: &'b mut Ball<'a>,
        level: Level,
        ends: Demand,
        direction: Direction,
        horizon: usize,
    ) -> Self {
        ball.restart(level.region, ends, direction);
        Self {
            regions,
            ball,
            level,
            direction,
            horizon,
            arriving: Some((ends.0, 0.0)),
            volume: level.seed,
            cut: Sum::default(),
            elements_in_cut: 0,
        }
    }

    /// Adds a node: the arcs into it leave the cut, and those out of it join the cut unless they end inside.
    /// Arcs of length 0 never stay in a cut, and they are the only ones that may weigh ∞.
    fn admit(&mut self, node: u32, radius: f64) {
        let weights = &self.regions.network.weights;
        for link in self
            .regions
            .links(self.level.region, node, self.direction.reversed())
        {
            let length = self.ball.length(link.arc);
            let weight = weights[link.arc as usize];
            if length > 0.0 && self.ball.contains(link.node) {
                self.cut.add(-weight);
                self.elements_in_cut -= 1;
                self.volume +=
                    weight * (length - (radius - self.ball.distance(link.node))).max(0.0);
            }
        }
        self.ball.admit(self.regions, node, radius, |ball, link| {
            let length = ball.length(link.arc);
            let weight = weights[link.arc as usize];
            if length > 0.0 && ball.encloses(link.node) {
                self.volume += weight * length;
            } else if length > 0.0 {
                self.cut.add(weight);
                self.elements_in_cut += 1;
            }
        });
        while self
            .ball
            .peek()
            .is_some_and(|(_, link)| self.ball.encloses(link.node))
        {
            self.ball.pop();
        }
    }
}

impl Iterator for Growth<'_, '_> {
    type Item = Sphere;

    fn next(&mut self) -> Option<Sphere> {
        loop {
            let (node, radius) = self.arriving.take()?;
            self.admit(node, radius);
            let size = self.ball.members.len();
            let Some((next_radius, link)) = self.ball.peek() else {
                return Some(Sphere {
                    radius,
                    next_radius: f64::INFINITY,
                    size,
                    cut_per_volume: 0.0,
                    qualifies: true,
                });
            };
            if link.node != self.ball.target && self.ball.work <= self.horizon {
                self.arriving = Some((link.node, next_radius));
            }
            if next_radius > radius {
                let cut = if self.elements_in_cut == 0 {
                    0.0
                } else {
                    self.cut.value()
                };
                self.volume += cut * (next_radius - radius);
                let cut_per_volume = cut / self.volume;
                let qualifies = at_most(cut_per_volume, self.level.epsilon);
                return Some(Sphere {
                    radius,
                    next_radius,
                    size,
                    cut_per_volume,
                    qualifies,
                });
            }
        }
    }
}
