//! `spheres` and `spheres-best`: sphere growing in the circular network (§5).
//!
//! The set costs at most 2.78·F·log₂²(k+1). A root is split only while its own spheres grow: the
//! arcs back into it then lead to its sink. Every other root's two halves are at distance 0, so
//! they join a sphere together, as one node does.

use super::ball::Ball;
use super::pieces::{Piece, Pieces};
use super::{Choice, Input, Rounded, horizons};
use crate::claim::{Claim, Evaluation, keep_tightest};
use crate::network::{Demand, Direction};
use crate::numeric::{Sum, at_most, sum};

/// ε = 2.005·ln(k+1), so Lemma 5's radius ln(k+1)/ε is the same for every k.
const GROWTH: f64 = 2.005;
const MAX_RADIUS: f64 = 1.0 / GROWTH;

pub(super) fn round(input: &Input, choice: Choice) -> Rounded {
    let network = input.network;
    let mut grower = Grower {
        pieces: Pieces::new(network, input.lighter_than(0.0)),
        ball: Ball::new(network.graph.nodes(), &input.lengths),
        choice,
        claims: Vec::new(),
    };
    while let Some(piece) = grower.pieces.open.pop() {
        grower.halve(piece);
    }
    let mut rounded =
        input.rounded(grower.pieces.set, Claim::Spheres, 2.78 * input.weight * (input.roots + 1.0).log2().powi(2));
    rounded.claims.extend(grower.claims);
    rounded
}

struct Grower<'a> {
    pieces: Pieces<'a>,
    ball: Ball<'a>,
    choice: Choice,
    claims: Vec<Evaluation>,
}

/// A subproblem's own constants.
#[derive(Clone, Copy)]
struct Level {
    piece: u32,
    /// k.
    pairs: usize,
    /// C/k.
    seed: f64,
    epsilon: f64,
}

/// A sphere that qualifies.
struct Sphere {
    members: Vec<u32>,
    cut: Vec<u32>,
    radius: f64,
    /// Its cut ÷ its volume.
    price: f64,
}

impl Grower<'_> {
    /// §5.3: cuts spheres off a piece until at most (k−1)/2 of its pairs are left.
    fn halve(&mut self, piece: Piece) {
        let weights = &self.pieces.network.weights;
        let with_length = self.pieces.live_arcs(&piece).filter(|&arc| self.ball.length(arc) > 0.0);
        let volume = sum(with_length.map(|arc| weights[arc as usize] * self.ball.length(arc)));
        let pairs = piece.demands.len();
        let level =
            Level { piece: piece.id, pairs, seed: volume / pairs as f64, epsilon: GROWTH * (pairs as f64).ln_1p() };
        let mut left = pairs;
        for &demand in &piece.demands {
            if 2 * left < pairs {
                return self.pieces.reopen(piece);
            }
            if let Some(sphere) = self.pieces.holds(&piece, demand).then(|| self.choose(level, demand)).flatten() {
                keep_tightest(&mut self.claims, Claim::Radius.evaluate(sphere.radius, MAX_RADIUS));
                left -= self.pieces.cut(&piece, &sphere.cut, &sphere.members).demands;
            }
        }
    }

    /// The sphere around the source or the reversed one around the sink. They are disjoint, so one
    /// holds at most (k−1)/2 pairs. Growing both a little at a time keeps a large one from costing much.
    fn choose(&mut self, level: Level, demand: Demand) -> Option<Sphere> {
        let ways = self
            .pieces
            .orientations(demand)
            .flat_map(|way| [(way, Direction::Forward), ((way.1, way.0), Direction::Backward)]);
        horizons().find_map(|horizon| {
            let choice = self.choice;
            let mut spheres = ways.clone().filter_map(|(way, direction)| self.grow(level, way, direction, horizon));
            match choice {
                Choice::First => spheres.next(),
                Choice::Cheapest => spheres.min_by(|a, b| a.price.total_cmp(&b.price)),
            }
        })
    }

    /// §5.2, within a horizon. Gives nothing if the sphere holds too many pairs.
    fn grow(&mut self, level: Level, way: Demand, direction: Direction, horizon: usize) -> Option<Sphere> {
        let (radius, size, price) = self.find_radius(level, way, direction, horizon)?;
        let ball = &self.ball;
        let inside = |node: u32| node != ball.target && ball.distance(node) <= radius;
        let members = &ball.members[..size];
        let pairs = members.iter().flat_map(|&node| self.pieces.sinks_of(node)).filter(|&sink| inside(sink)).count();
        (2 * pairs < level.pairs).then(|| {
            let cut = ball
                .arcs_from(&self.pieces, size)
                .filter(|(_, link)| !inside(link.node))
                .map(|(_, link)| link.arc)
                .collect();
            Sphere { members: members.to_vec(), cut, radius, price }
        })
    }

    /// The radius, size and price of the first or the cheapest sphere that qualifies.
    fn find_radius(
        &mut self,
        level: Level,
        way: Demand,
        direction: Direction,
        horizon: usize,
    ) -> Option<(f64, usize, f64)> {
        let (pieces, ball) = (&self.pieces, &mut self.ball);
        let weights = &pieces.network.weights;
        ball.restart(level.piece, way, direction);
        let (mut volume, mut cut, mut in_cut) = (level.seed, Sum::default(), 0usize);
        let (mut best, mut radius, mut node) = (None::<(f64, usize, f64)>, 0.0, way.0);
        loop {
            // Arcs of length 0 never stay in a cut, and they are the only ones that may weigh ∞.
            if node != way.0 {
                for link in pieces.links(level.piece, node, direction.reversed()) {
                    let (length, weight) = (ball.length(link.arc), weights[link.arc as usize]);
                    if length > 0.0 && ball.contains(link.node) {
                        cut.add(-weight);
                        in_cut -= 1;
                        volume += weight * (length - (radius - ball.distance(link.node))).max(0.0);
                    }
                }
            }
            ball.admit(pieces, node, radius, |ball, link| {
                let (length, weight) = (ball.length(link.arc), weights[link.arc as usize]);
                if length > 0.0 && ball.contains(link.node) && link.node != ball.target {
                    volume += weight * length;
                } else if length > 0.0 {
                    cut.add(weight);
                    in_cut += 1;
                }
            });
            while ball.peek().is_some_and(|(_, link)| ball.contains(link.node) && link.node != ball.target) {
                ball.pop();
            }
            let Some((next, link)) = ball.peek() else { return Some((radius, ball.members.len(), 0.0)) };
            if next > radius {
                let weight = if in_cut == 0 { 0.0 } else { cut.value() };
                volume += weight * (next - radius);
                let price = weight / volume;
                if at_most(price, level.epsilon) && best.is_none_or(|best| price < best.2) {
                    best = Some((radius, ball.members.len(), price));
                }
                if best.is_some() && (self.choice == Choice::First || next > MAX_RADIUS) {
                    return best;
                }
            }
            if link.node == ball.target || ball.work > horizon {
                return best;
            }
            (node, radius) = (link.node, next);
        }
    }
}
