//! The matrix of a dense graph, and the moves on it.
//!
//! A move takes a vertex out and draws its new place, the cheaper the likelier. With the matrix that is one pass of
//! whole numbers over the order, and needs no sorting.

use taustar_model::instance::Instance;

use crate::improve::anneal::Run;

/// A place that is dearer than the best by this many temperatures is never drawn.
const REACH: f64 = 7.0;
/// The most vertices that move together.
const LARGEST_GROUP: usize = 6;
/// A vertex joins a moving group if passing it would cost more than a threshold. That is drawn, in multiples of `unit`,
/// from this least value and this spread.
const LEAST_THRESHOLD: f64 = 0.3;
const THRESHOLD_SPREAD: f64 = 1.4;
/// Far below the matrix's unit, so it stands for no heat, and can be divided by.
const LEAST_TEMPERATURE: f64 = 1e-3;

#[derive(Clone)]
pub struct Order {
    pub vertices: Vec<u16>,
    /// In the matrix's units, and without what opposite arcs cancel.
    pub cost: i64,
}

impl Order {
    pub fn places(&self) -> Vec<u32> {
        let mut places = vec![0; self.vertices.len()];
        for (&vertex, place) in self.vertices.iter().zip(0..) {
            places[vertex as usize] = place;
        }
        places
    }
}

pub struct Matrix {
    size: usize,
    /// At (u, v), what it costs to move u from before v to after it.
    passing: Vec<i32>,
    /// The matrix's units in one unit of weight.
    pub scale: f64,
    /// What a vertex's weights add up to, like a random walk. It is in the matrix's units.
    unit: f64,
    /// The sum of the rows of the vertices that move together.
    group_row: Vec<i32>,
    /// Per place of the vertex in hand: its cost, and for the near ones the running total of the odds.
    costs: Vec<i32>,
    odds: Vec<(f32, u16)>,
    pub sweeps: usize,
}

impl Matrix {
    pub fn new(instance: &Instance) -> Self {
        let size = instance.vertices;
        let mut totals = vec![0.0; instance.vertices];
        let arcs = || {
            instance
                .arcs
                .iter()
                .map(|&(tail, head)| (tail as usize, head as usize))
                .zip(&instance.weights)
        };
        for ((tail, head), weight) in arcs() {
            totals[tail] += weight;
            totals[head] += weight;
        }
        // No sum along the rows of a group can overflow. A power of two keeps whole weights exact.
        let scale = (f64::from(1 << 28) / totals.into_iter().fold(0.0, f64::max))
            .log2()
            .floor()
            .exp2();
        let mut passing = vec![0; size * size];
        for ((tail, head), weight) in arcs() {
            passing[tail * size + head] += (weight * scale).round() as i32;
            passing[head * size + tail] -= (weight * scale).round() as i32;
        }
        let arcs = instance.arcs.len() as f64;
        let unit =
            scale * instance.weights.iter().sum::<f64>() / arcs * (2.0 * arcs / size as f64).sqrt();
        Self {
            size,
            passing,
            scale,
            unit,
            group_row: vec![0; size],
            costs: vec![0; size],
            odds: Vec::new(),
            sweeps: 0,
        }
    }

    pub fn priced(&self, vertices: Vec<u16>) -> Order {
        let before = |(at, &vertex): (usize, &u16)| {
            let row = &self.passing[vertex as usize * self.size..];
            vertices[..at]
                .iter()
                .map(|&other| i64::from(row[other as usize].max(0)))
                .sum::<i64>()
        };
        Order {
            cost: vertices.iter().enumerate().map(before).sum(),
            vertices,
        }
    }

    /// As many moves as there are vertices. The temperature is a multiple of `unit`.
    pub fn sweep(&mut self, order: &mut Order, temperature: f64, run: &mut Run) {
        for _ in 0..self.size {
            let from = run.below(self.size as u32) as usize;
            let vertices = &mut order.vertices;
            let temperature = temperature * self.unit;
            order.cost += i64::from(match run.below(4) {
                0 => self.move_group::<true>(vertices, from, temperature, run),
                1 => self.move_group::<false>(vertices, from, temperature, run),
                _ => self.relocate(vertices, from, temperature, run),
            });
        }
        self.sweeps += 1;
    }

    /// Sweeps without heat until that gains nothing.
    pub fn quench(&mut self, order: &mut Order, run: &mut Run) {
        let mut before = i64::MAX;
        while order.cost < before && !run.deadline.passed() {
            before = order.cost;
            self.sweep(order, 0.0, run);
        }
    }

    /// Moves the vertex at this place, and returns what that costs.
    fn relocate(&mut self, order: &mut [u16], from: usize, temperature: f64, run: &mut Run) -> i32 {
        let vertex = order[from];
        let row = &self.passing[vertex as usize * self.size..][..self.size];
        let costs = &mut self.costs[..order.len()];
        order.copy_within(from + 1.., from);
        let mut cost = 0;
        let mut least = 0;
        for (slot, &other) in costs[1..].iter_mut().zip(&*order) {
            cost += row[other as usize];
            *slot = cost;
            least = least.min(cost);
        }
        let to = self.drawn_place(order.len(), least, temperature, run);
        order.copy_within(to..order.len() - 1, to + 1);
        order[to] = vertex;
        self.costs[to] - self.costs[from]
    }

    /// Moves the vertex one way, and with it those that would be dear to pass. Returns what that costs.
    ///
    /// Heavy arcs form chains, whose vertices can hardly move one at a time.
    fn move_group<const LATER: bool>(
        &mut self,
        order: &mut [u16],
        from: usize,
        temperature: f64,
        run: &mut Run,
    ) -> i32 {
        let place = |step: usize| if LATER { from + step } else { from - step };
        let row = |vertex: u16| &self.passing[vertex as usize * self.size..][..self.size];
        let (sign, room) = if LATER {
            (1, self.size - 1 - from)
        } else {
            (-1, from)
        };
        let threshold = ((LEAST_THRESHOLD + THRESHOLD_SPREAD * run.uniform()) * self.unit) as i32;
        self.group_row.copy_from_slice(row(order[from]));
        let mut joined_at = [0; LARGEST_GROUP];
        let mut group_size = 1;
        let mut cost = 0;
        let mut least = 0;
        let mut places = 1;
        for step in 1..=room {
            let other = order[place(step)];
            let passing = sign * self.group_row[other as usize];
            if passing <= threshold {
                cost += passing;
            } else if group_size < LARGEST_GROUP {
                for (sum, entry) in self.group_row.iter_mut().zip(row(other)) {
                    *sum += entry;
                }
                joined_at[group_size] = step;
                group_size += 1;
            } else {
                break;
            }
            self.costs[step] = cost;
            least = least.min(cost);
            places = step + 1;
        }
        let to = self.drawn_place(places, least, temperature, run);
        for (ahead, &step) in joined_at[..group_size]
            .iter()
            .rev()
            .filter(|&&step| step <= to)
            .enumerate()
        {
            let old = place(step);
            let new = place(to - ahead);
            if LATER {
                order[old..=new].rotate_left(1)
            } else {
                order[new..=old].rotate_right(1)
            }
        }
        self.costs[to]
    }

    /// One of the first places in `costs`, of which `least` is the least cost.
    fn drawn_place(&mut self, places: usize, least: i32, temperature: f64, run: &mut Run) -> usize {
        let limit = least.saturating_add((REACH * temperature) as i32);
        let mut total = 0.0;
        let slope = -1.0 / temperature.max(LEAST_TEMPERATURE) as f32;
        self.odds.clear();
        for (block, costs) in self.costs[..places].chunks(16).enumerate() {
            let mut near = costs.iter().enumerate().fold(0u32, |near, (at, &cost)| {
                near | u32::from(cost <= limit) << at
            });
            while near != 0 {
                let at = near.trailing_zeros() as usize;
                total += roughly_exp((costs[at] - least) as f32 * slope);
                self.odds.push((total, (16 * block + at) as u16));
                near &= near - 1;
            }
        }
        let draw = run.uniform() as f32 * total;
        let drawn = self.odds.partition_point(|&(total, _)| total < draw);
        let (_, place) = self.odds[drawn.min(self.odds.len() - 1)];
        place as usize
    }
}

/// Within 6%, from the bits of a float.
#[inline]
fn roughly_exp(power: f32) -> f32 {
    f32::from_bits(((power * std::f32::consts::LOG2_E + 127.0) * (1 << 23) as f32) as u32)
}
