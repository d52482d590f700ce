//! The primal-dual hybrid gradient method (PDHG) on a pool's program, with Halpern's anchor,
//! reflection and restarts, after Lu and Yang, "Restarted Halpern PDHG for linear programming".
//!
//! The primal variables are the lengths x, and the dual ones the cycles' values y. With step sizes
//! τ and σ and the *primal weight* ω, one step T takes the point z = (x, y) to
//!
//! ```text
//! x⁺ = max(0, x + (τ/ω)·(load under y − weight))
//! y⁺ = max(0, y + (σ·ω)·(1 − length under 2x⁺ − x))
//! ```
//!
//! The next point is the reflection 2·T(z) − z, pulled back towards the *anchor* by the share
//! 1/(k + 1), at the kth step since the anchor was set. A *restart* sets the anchor to T(z).

use taustar_model::deadline::Deadline;

use crate::network::{NONE, Pool};

/// An element without length takes part only if its load is at least this share of its weight.
/// A guess; one that is left out and gets overloaded joins in the next round.
const NEARLY_FULL: f64 = 0.8;
/// PDHG converges only for step sizes strictly under Pock and Chambolle's limit.
const STEP_SIZE_SHARE: f64 = 0.998;
/// Progress is measured once in this many steps, as in HiGHS's PDLP.
const CHECK_INTERVAL: usize = 40;
/// A restart is due when the residual has fallen to this share, as in PDLP.
const SUFFICIENT_DECAY: f64 = 0.2;
/// It is also due when the steps since the last one are this share of all steps, as in PDLP.
const ARTIFICIAL_RESTART: f64 = 0.36;
/// In that count, the earlier rounds stand for this share of a round's step limit. A guess.
const EARLIER_STEPS: f64 = 0.5;
/// One restart's estimate of the primal weight is trusted up to this factor either way. A guess.
const MOST_WEIGHT_CHANGE: f64 = 10.0;
/// A guess at what a packing loses when it is made to fit. It only ends a round: the true gap is
/// measured afterwards.
const LOSS_PER_OVERLOAD: f64 = 0.3;

/// What one round hands to the next.
pub struct Iterate {
    /// For each element.
    pub lengths: Vec<f64>,
    /// For each cycle of the pool.
    pub values: Vec<f64>,
    /// ω: the dual steps are longer by this factor, and the primal ones shorter.
    pub primal_weight: f64,
}

/// The primal or the dual variables, with what a step on them needs.
#[derive(Default)]
struct Variables {
    /// A sparse row for each variable: the variables of the other kind that it meets.
    row_starts: Vec<u32>,
    entries: Vec<u32>,
    /// The right-hand side of that row: an element's weight, or 1 for a cycle.
    right_sides: Vec<f64>,
    /// Pock and Chambolle's diagonal step sizes, before the primal weight.
    step_sizes: Vec<f64>,
    /// z.
    point: Vec<f64>,
    anchor: Vec<f64>,
    /// T(z), which is the answer so far.
    stepped: Vec<f64>,
    /// 2·T(z) − z.
    reflected: Vec<f64>,
}

impl Variables {
    fn new() -> Self {
        Self {
            row_starts: vec![0],
            ..Self::default()
        }
    }

    fn push(&mut self, row: &[u32], right_side: f64, step_size: f64) {
        self.entries.extend(row);
        self.row_starts.push(self.entries.len() as u32);
        self.right_sides.push(right_side);
        self.step_sizes.push(step_size);
    }

    fn start_at(&mut self, point: Vec<f64>) {
        self.anchor = point.clone();
        self.stepped = point.clone();
        self.reflected = point.clone();
        self.point = point;
    }

    /// Each row's sum: the elements' loads, or the cycles' lengths.
    fn row_sums<'a>(&'a self, other: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.row_starts.windows(2).map(|ends| {
            let row = &self.entries[ends[0] as usize..ends[1] as usize];
            row.iter().map(|&index| other[index as usize]).sum()
        })
    }

    /// A projected gradient step. The factor is 1/ω for the lengths, and −ω for the values.
    fn step(&mut self, other: &[f64], factor: f64) {
        let mut stepped = std::mem::take(&mut self.stepped);
        let mut reflected = std::mem::take(&mut self.reflected);
        for (index, sum) in self.row_sums(other).enumerate() {
            let change = factor * self.step_sizes[index] * (sum - self.right_sides[index]);
            stepped[index] = (self.point[index] + change).max(0.0);
            reflected[index] = 2.0 * stepped[index] - self.point[index];
        }
        self.stepped = stepped;
        self.reflected = reflected;
    }

    fn pull_to_anchor(&mut self, share: f64) {
        let targets = self.reflected.iter().zip(&self.anchor);
        for (point, (reflected, anchor)) in self.point.iter_mut().zip(targets) {
            *point = reflected + share * (anchor - reflected);
        }
    }

    /// From T(z), in the norm of the step sizes.
    fn squared_distance(&self, other: &[f64]) -> f64 {
        let differences = self.stepped.iter().zip(other).map(|(a, b)| a - b);
        differences
            .zip(&self.step_sizes)
            .map(|(difference, size)| difference.powi(2) / size)
            .sum()
    }
}

pub struct Halpern {
    primal: Variables,
    dual: Variables,
    /// Each element's index among the primal variables, or `NONE` if it takes no part.
    columns: Vec<u32>,
    primal_weight: f64,
}

impl Halpern {
    pub fn new(pool: &Pool, weights: &[f64], start: Iterate) -> Self {
        let mut cycles_of = vec![Vec::new(); weights.len()];
        for number in 0..pool.len() {
            for &element in pool.elements(number) {
                cycles_of[element as usize].push(number as u32);
            }
        }
        let sum_over = |cycles: &[u32], terms: &[f64]| -> f64 {
            cycles.iter().map(|&number| terms[number as usize]).sum()
        };

        // The elements that take part are those with length, and those that are nearly full.
        let is_nearly_tight = |element: usize| {
            start.lengths[element] > 0.0
                || sum_over(&cycles_of[element], &start.values) >= NEARLY_FULL * weights[element]
        };
        let mut takes_part: Vec<bool> = (0..weights.len()).map(is_nearly_tight).collect();
        // A cycle's value is on the scale of its lightest element, which must be there to bound it.
        let mut scales = Vec::new();
        for number in 0..pool.len() {
            let lightest = lightest_element(pool.elements(number), weights, &start.lengths);
            takes_part[lightest] = true;
            scales.push(weights[lightest]);
        }

        let mut primal = Variables::new();
        let mut columns = vec![NONE; weights.len()];
        let mut lengths = Vec::new();
        for (element, cycles) in cycles_of.iter().enumerate() {
            if takes_part[element] && !cycles.is_empty() {
                columns[element] = lengths.len() as u32;
                lengths.push(start.lengths[element]);
                primal.push(cycles, weights[element], 1.0 / sum_over(cycles, &scales));
            }
        }
        primal.start_at(lengths);

        let mut dual = Variables::new();
        let mut row = Vec::new();
        for (number, scale) in scales.into_iter().enumerate() {
            let elements = pool.elements(number).iter();
            row.clear();
            row.extend(elements.map(|&element| columns[element as usize]));
            row.retain(|&column| column != NONE);
            dual.push(&row, 1.0, STEP_SIZE_SHARE * scale / row.len() as f64);
        }
        dual.start_at(start.values);

        Self {
            primal,
            dual,
            columns,
            primal_weight: start.primal_weight,
        }
    }

    /// Returns whether the estimated gap came down to `aim` within this many steps.
    pub fn solve(&mut self, aim: f64, step_limit: usize, deadline: &Deadline) -> bool {
        let mut since_restart = 0;
        let mut first_residual = 0.0;
        for step in 1..=step_limit {
            // 1. Compute T(z) and its reflection.
            self.primal.step(&self.dual.point, 1.0 / self.primal_weight);
            self.dual.step(&self.primal.reflected, -self.primal_weight);
            since_restart += 1;
            if since_restart == 1 {
                first_residual = self.residual();
            }

            // 2. Now and then, see whether to stop or to restart.
            if step % CHECK_INTERVAL == 0 {
                let reached = self.estimated_gap() <= aim;
                if reached || deadline.passed() {
                    return reached;
                }
                let all_steps = step as f64 + EARLIER_STEPS * step_limit as f64;
                if self.residual() <= SUFFICIENT_DECAY * first_residual
                    || since_restart as f64 >= ARTIFICIAL_RESTART * all_steps
                {
                    self.restart();
                    since_restart = 0;
                    continue;
                }
            }

            // 3. Move to the reflection, pulled back towards the anchor.
            let share = 1.0 / (since_restart as f64 + 1.0);
            self.primal.pull_to_anchor(share);
            self.dual.pull_to_anchor(share);
        }
        false
    }

    pub fn into_iterate(self) -> Iterate {
        let length = |&column: &u32| match column {
            NONE => 0.0,
            _ => self.primal.stepped[column as usize],
        };
        Iterate {
            lengths: self.columns.iter().map(length).collect(),
            values: self.dual.stepped,
            primal_weight: self.primal_weight,
        }
    }

    /// The distance from z to T(z), which is 0 at an optimum.
    fn residual(&self) -> f64 {
        let primal = self.primal.squared_distance(&self.primal.point);
        let dual = self.dual.squared_distance(&self.dual.point);
        (self.primal_weight * primal + dual / self.primal_weight).sqrt()
    }

    /// Sets the anchor to T(z). As in PDLP, the primal weight moves halfway, in its logarithm, to
    /// the ratio of the distances that the dual and the primal variables have come.
    fn restart(&mut self) {
        let primal = self.primal.squared_distance(&self.primal.anchor);
        let dual = self.dual.squared_distance(&self.dual.anchor);
        let ratio = (dual / primal).sqrt();
        if ratio.is_normal() {
            let change = ratio / self.primal_weight;
            let change = change.clamp(1.0 / MOST_WEIGHT_CHANGE, MOST_WEIGHT_CHANGE);
            self.primal_weight *= change.sqrt();
        }
        for variables in [&mut self.primal, &mut self.dual] {
            variables.start_at(variables.stepped.clone());
        }
    }

    /// The relative gap on the pool, with every violated constraint paid for.
    fn estimated_gap(&self) -> f64 {
        let lengths = &self.primal.stepped;
        let values = &self.dual.stepped;
        let weights = &self.primal.right_sides;

        let cover: f64 = lengths.iter().zip(weights).map(|(x, w)| x * w).sum();
        let shortest_cycle = self.dual.row_sums(lengths).fold(1.0, f64::min);
        let packing: f64 = values.iter().sum();
        let loads = self.primal.row_sums(values);
        let overload: f64 = loads
            .zip(weights)
            .map(|(load, w)| (load - w).max(0.0))
            .sum();
        (cover / shortest_cycle - packing + LOSS_PER_OVERLOAD * overload).abs() / packing
    }
}

/// Of equally light elements, the longest.
fn lightest_element(cycle: &[u32], weights: &[f64], lengths: &[f64]) -> usize {
    let order = |&a: &usize, &b: &usize| {
        let by_weight = weights[a].total_cmp(&weights[b]);
        by_weight.then(lengths[b].total_cmp(&lengths[a]))
    };
    let elements = cycle.iter().map(|&element| element as usize);
    let lightest = elements.min_by(order);
    lightest.expect("every cycle of a feasible instance has an element")
}
