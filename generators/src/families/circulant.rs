//! `circulant` and `mersenne`, with their covers and packings.
//!
//! Turning a circulant by one vertex is a symmetry. So if its girth is g, the cover 1/g and the n rotations of a
//! shortest cycle are both optimal for FVS, and τ* = n/g.

use std::collections::VecDeque;

use super::algebraic::with_jumps;
use super::{BuiltIn, Plan};
use crate::{ClosedForm, Error, Removing};

/// The rotations of a cycle are listed only if they have at most this many arcs together.
const MOST_PACKED_ARCS: usize = 20_000_000;

pub const CIRCULANT: BuiltIn = BuiltIn {
    name: "circulant",
    summary: "u → u + j mod n, for j = 1 … degree or for each j in jumps",
    parameters: &["n", "degree", "jumps"],
    plan: |given| {
        let n = given.vertices(2)?;
        let jumps = if given.has("jumps") {
            given.list("jumps", n - 1)?
        } else {
            (1..=given.degree_below(n, 2)?).collect()
        };
        circulant(n, jumps)
    },
};

/// A positive multiple of 2ᵏ − 1 needs at least k powers of two, so the girth is k. The vertices 1 … 2ᵏ⁻¹ − 1 are
/// acyclic, so the FVS optimum is at most 2ᵏ⁻¹. On any acyclic set I + A is triangular, so it is at least the nullity
/// of I + A over GF(2), which is 2ᵏ⁻¹ too.
pub const MERSENNE: BuiltIn = BuiltIn {
    name: "mersenne",
    summary: "the circulant on 2^k − 1 vertices with jumps 1, 2, 4, …: its FVS gap is just over ½·log₂ n",
    parameters: &["k"],
    plan: |given| {
        let k = given.whole("k", 2, 23, None)?;
        let plan = circulant((1 << k) - 1, (0..k).map(|power| 1 << power).collect())?;
        Ok(plan.with_optimum(Removing::Vertices, 1u32 << (k - 1)))
    },
};

/// The jumps must rise.
fn circulant(n: u32, jumps: Vec<u32>) -> Result<Plan, Error> {
    let plan = with_jumps(n, jumps.clone())?;
    let circulant = Circulant { n, jumps };
    Ok(plan.with_closed_form(move |_, removing| Some(circulant.closed_form(removing))))
}

struct Circulant {
    n: u32,
    jumps: Vec<u32>,
}

/// A closed walk from any vertex, as the indices of its jumps.
type Word = Vec<usize>;
type Packing = Vec<(Vec<u32>, f64)>;

impl Circulant {
    fn closed_form(&self, removing: Removing) -> ClosedForm {
        let n = self.n;
        let degree = self.jumps.len();
        let word = self.shortest_word();
        let girth = word.len() as f64;
        let uses = |jump: usize| word.iter().filter(|&&own| own == jump).count() as f64;
        let (cover, packings) = match removing {
            Removing::Vertices => (
                vec![1.0 / girth; n as usize],
                [
                    self.rotations(&word, 1.0 / girth),
                    self.cycles_of(degree - 1),
                ],
            ),
            Removing::Arcs => {
                // A cycle's jumps add up to a multiple of n, so their shares of n are a cover too.
                let even = vec![1.0 / girth; degree];
                let by_jump: Vec<f64> = self
                    .jumps
                    .iter()
                    .map(|&jump| f64::from(jump) / f64::from(n))
                    .collect();
                let cheaper = if by_jump.iter().sum::<f64>() < even.iter().sum() {
                    by_jump
                } else {
                    even
                };
                let rotations =
                    self.rotations(&word, 1.0 / (0..degree).map(uses).fold(1.0, f64::max));
                (
                    cheaper.repeat(n as usize),
                    [
                        rotations,
                        (0..degree).flat_map(|jump| self.cycles_of(jump)).collect(),
                    ],
                )
            }
        };
        let value = |packing: &Packing| packing.iter().map(|(_, value)| value).sum::<f64>();
        let packing = packings
            .into_iter()
            .max_by(|a, b| value(a).total_cmp(&value(b)))
            .expect("there are two packings");
        ClosedForm {
            cover,
            packing,
            symmetries: vec![(0..n).map(|u| (u + 1) % n).collect()],
            roots: Vec::new(),
        }
    }

    fn after(&self, vertex: u32, jump: usize) -> u32 {
        (vertex + self.jumps[jump]) % self.n
    }

    fn shortest_word(&self) -> Word {
        let mut reached_by = vec![None; self.n as usize];
        let mut queue = VecDeque::from([0]);
        while let Some(vertex) = queue.pop_front() {
            for jump in 0..self.jumps.len() {
                let next = self.after(vertex, jump);
                if reached_by[next as usize].is_none() {
                    reached_by[next as usize] = Some((vertex, jump));
                    queue.push_back(next);
                }
            }
        }
        let steps = std::iter::successors(reached_by[0], |&(from, _)| {
            reached_by[from as usize].filter(|_| from != 0)
        });
        steps.map(|(_, jump)| jump).collect()
    }

    fn walk(&self, start: u32, word: impl Iterator<Item = usize>) -> Vec<u32> {
        let step = |vertex: &mut u32, jump: usize| {
            let arc = *vertex * self.jumps.len() as u32 + jump as u32;
            *vertex = self.after(*vertex, jump);
            Some(arc)
        };
        word.scan(start, step).collect()
    }

    fn rotations(&self, word: &Word, value: f64) -> Packing {
        if self.n as usize * word.len() > MOST_PACKED_ARCS {
            return Vec::new();
        }
        (0..self.n)
            .map(|start| (self.walk(start, word.iter().copied()), value))
            .collect()
    }

    /// The disjoint cycles that use only this jump.
    fn cycles_of(&self, jump: usize) -> Packing {
        let mut divisor = self.n;
        let mut rest = self.jumps[jump];
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        // Euclid has left the greatest common divisor, which is the number of cycles.
        let word = std::iter::repeat_n(jump, (self.n / divisor) as usize);
        (0..divisor)
            .map(|start| (self.walk(start, word.clone()), 1.0))
            .collect()
    }
}
