//! The primal-dual hybrid gradient method on a pool's program, with Halpern's anchor, reflection and restarts, after
//! Lu and Yang, "Restarted Halpern PDHG for linear programming".

use taustar_model::deadline::Deadline;

use crate::network::{NONE, Pool};

/// An element without length takes part only if its load is at least this share of its weight.
const NEARLY_FULL: f64 = 0.8;
/// Progress is measured once in this many steps.
const STRIDE: usize = 40;
/// A restart is due when the residual has fallen to this share, as in PDLP,
const SUFFICIENT: f64 = 0.2;
/// or when the run since the last one is this share of all steps, with half a round's counted for the earlier rounds.
const LONG_RUN: f64 = 0.36;
/// A guess at what a packing loses when it is made to fit. It only ends a round: the true gap is measured afterwards.
const LOSS_PER_OVERLOAD: f64 = 0.3;

/// The lengths or the cycle values, with what a step on them needs.
#[derive(Default)]
struct Side {
    /// For each variable, the other side's variables that it meets.
    ends: Vec<u32>,
    meets: Vec<u32>,
    /// The right-hand side of its constraint on those: an element's weight, or 1.
    limits: Vec<f64>,
    /// Pock and Chambolle's diagonal step sizes, before balancing.
    step_sizes: Vec<f64>,
    point: Vec<f64>,
    anchor: Vec<f64>,
    /// Where the last step led from the point: the answer so far.
    stepped: Vec<f64>,
    /// The point mirrored in that.
    reflected: Vec<f64>,
}

impl Side {
    fn start_at(&mut self, point: Vec<f64>) {
        (self.anchor, self.stepped, self.reflected, self.point) =
            (point.clone(), point.clone(), point.clone(), point);
    }

    /// For each variable, the sum of the other side's variables that it meets.
    fn sums<'a>(&'a self, other: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.ends.windows(2).map(|ends| {
            self.meets[ends[0] as usize..ends[1] as usize]
                .iter()
                .map(|&at| other[at as usize])
                .sum()
        })
    }

    /// A projected gradient step. Lengths rise with their overload, and values fall with their excess length.
    fn step(&mut self, other: &[f64], factor: f64) {
        let (mut stepped, mut reflected) = (
            std::mem::take(&mut self.stepped),
            std::mem::take(&mut self.reflected),
        );
        for (at, sum) in self.sums(other).enumerate() {
            stepped[at] =
                (self.point[at] + factor * self.step_sizes[at] * (sum - self.limits[at])).max(0.0);
            reflected[at] = 2.0 * stepped[at] - self.point[at];
        }
        (self.stepped, self.reflected) = (stepped, reflected);
    }

    fn pull_to_anchor(&mut self, share: f64) {
        for ((point, reflected), anchor) in
            self.point.iter_mut().zip(&self.reflected).zip(&self.anchor)
        {
            *point = reflected + share * (anchor - reflected);
        }
    }

    /// The squared distance from the last step, in the norm of the step sizes.
    fn distance(&self, from: &[f64]) -> f64 {
        self.stepped
            .iter()
            .zip(from)
            .zip(&self.step_sizes)
            .map(|((a, b), size)| (a - b).powi(2) / size)
            .sum()
    }
}

pub struct Halpern {
    lengths: Side,
    values: Side,
    /// Each element's place among the lengths, if it takes part.
    places: Vec<u32>,
    /// The values' steps are longer by this factor, and the lengths' shorter.
    balance: f64,
}

impl Halpern {
    pub fn new(
        pool: &Pool,
        weights: &[f64],
        (lengths, values): (&[f64], &[f64]),
        balance: f64,
    ) -> Self {
        let mut cycles_of = vec![Vec::new(); weights.len()];
        (0..pool.len()).for_each(|number| {
            pool.elements(number)
                .iter()
                .for_each(|&element| cycles_of[element as usize].push(number as u32))
        });
        let load = |element: usize| {
            cycles_of[element]
                .iter()
                .map(|&number| values[number as usize])
                .sum::<f64>()
        };
        let mut takes_part: Vec<bool> = (0..weights.len())
            .map(|e| lengths[e] > 0.0 || load(e) >= NEARLY_FULL * weights[e])
            .collect();
        // A cycle's value is on the scale of its lightest element, which must be there to bound it.
        let mut scales = Vec::new();
        for number in 0..pool.len() {
            let elements = pool
                .elements(number)
                .iter()
                .map(|&element| element as usize);
            let lightest = elements
                .min_by(|&a, &b| {
                    weights[a]
                        .total_cmp(&weights[b])
                        .then(lengths[b].total_cmp(&lengths[a]))
                })
                .unwrap_or(0);
            takes_part[lightest] = true;
            scales.push(weights[lightest]);
        }
        let side = || Side {
            ends: vec![0],
            ..Side::default()
        };
        let mut program = Self {
            lengths: side(),
            values: side(),
            places: vec![NONE; weights.len()],
            balance,
        };
        let mut start = Vec::new();
        for element in (0..weights.len())
            .filter(|&element| takes_part[element] && !cycles_of[element].is_empty())
        {
            program.places[element] = start.len() as u32;
            start.push(lengths[element]);
            let side = &mut program.lengths;
            side.meets.extend(&cycles_of[element]);
            side.ends.push(side.meets.len() as u32);
            side.limits.push(weights[element]);
            side.step_sizes.push(
                1.0 / cycles_of[element]
                    .iter()
                    .map(|&number| scales[number as usize])
                    .sum::<f64>(),
            );
        }
        for (number, scale) in scales.into_iter().enumerate() {
            let (side, before) = (&mut program.values, pool.elements(number).iter());
            let first = side.meets.len();
            side.meets.extend(
                before
                    .map(|&element| program.places[element as usize])
                    .filter(|&place| place != NONE),
            );
            side.ends.push(side.meets.len() as u32);
            side.limits.push(1.0);
            side.step_sizes
                .push(0.998 * scale / (side.meets.len() - first) as f64);
        }
        program.lengths.start_at(start);
        program.values.start_at(values.to_vec());
        program
    }

    /// Returns whether the estimated gap came down to `aim` within this many steps.
    pub fn solve(&mut self, aim: f64, steps: usize, deadline: &Deadline) -> bool {
        let (mut run, mut first_residual) = (0, 0.0);
        for step in 1..=steps {
            self.lengths.step(&self.values.point, 1.0 / self.balance);
            self.values.step(&self.lengths.reflected, -self.balance);
            run += 1;
            if run == 1 {
                first_residual = self.residual();
            }
            if step % STRIDE == 0 {
                let reached = self.estimated_gap() <= aim;
                if reached || deadline.passed() {
                    return reached;
                }
                if self.residual() <= SUFFICIENT * first_residual
                    || run as f64 >= LONG_RUN * (step as f64 + steps as f64 / 2.0)
                {
                    self.restart();
                    run = 0;
                    continue;
                }
            }
            let share = 1.0 / (run as f64 + 1.0);
            self.lengths.pull_to_anchor(share);
            self.values.pull_to_anchor(share);
        }
        false
    }

    /// Each element's length, each cycle's value, and the balance to start from next time.
    pub fn into_answer(self) -> (Vec<f64>, Vec<f64>, f64) {
        let length = |&place: &u32| {
            self.lengths
                .stepped
                .get(place as usize)
                .copied()
                .unwrap_or(0.0)
        };
        (
            self.places.iter().map(length).collect(),
            self.values.stepped,
            self.balance,
        )
    }

    fn residual(&self) -> f64 {
        (self.balance * self.lengths.distance(&self.lengths.point)
            + self.values.distance(&self.values.point) / self.balance)
            .sqrt()
    }

    /// Anchors at the last step, and moves the balance towards the ratio of the distances that the two sides have come.
    fn restart(&mut self) {
        let ratio = (self.values.distance(&self.values.anchor)
            / self.lengths.distance(&self.lengths.anchor))
        .sqrt();
        if ratio.is_normal() {
            self.balance *= (ratio / self.balance).clamp(0.1, 10.0).sqrt();
        }
        for side in [&mut self.lengths, &mut self.values] {
            side.start_at(side.stepped.clone());
        }
    }

    /// The relative gap, with every violated constraint paid for.
    fn estimated_gap(&self) -> f64 {
        let (lengths, values) = (&self.lengths.stepped, &self.values.stepped);
        let weight: f64 = lengths
            .iter()
            .zip(&self.lengths.limits)
            .map(|(x, weight)| x * weight)
            .sum();
        let overload: f64 = self
            .lengths
            .sums(values)
            .zip(&self.lengths.limits)
            .map(|(load, weight)| (load - weight).max(0.0))
            .sum();
        let shortest = self.values.sums(lengths).fold(1.0, f64::min);
        let total: f64 = values.iter().sum();
        (weight / shortest - total + LOSS_PER_OVERLOAD * overload).abs() / total
    }
}
