//! Figure 2: the greedy (1+ε) multi-cover of any set system (§6.1).
//!
//! m^a overflows at once, so each set keeps its number of hits, and attractions are powers of λ
//! relative to the least-hit set.

use super::tournament::Tournament;
use crate::network::Counting;
use crate::network::padded::{LANES, PaddedLists};
use crate::network::tolerances::{NEGLIGIBLE_SHARE, ROUNDING_ERROR};
use taustar_model::claim::{Claim, Evaluation};
use taustar_model::deadline::Deadline;

/// Attractions are computed afresh before they can leave the range of an f64.
const RESCALE_BELOW: f64 = 1e-40;
/// The total attraction is kept by subtraction, and added up afresh when it has fallen by this
/// factor, before its error matters.
const RECOUNT_AFTER_FALL: f64 = 1024.0;
/// Reading the clock costs as much as a step.
const STEPS_PER_DEADLINE_CHECK: u64 = 4096;

/// Theorem 8 is about sets; the walks of `separate` can hold an element twice.
pub fn is_claimed_for(counting: Counting) -> bool {
    counting != Counting::Pairs
}

/// λ and K = a·log_λ m, with which Figures 2 and 3 run.
#[derive(Clone, Copy, Debug)]
pub struct Parameters {
    pub lambda: f64,
    /// K: how often each set must be hit.
    pub hits: f64,
}

impl Parameters {
    pub fn new(epsilon: f64, ln_sets: f64) -> Self {
        let a = 6.0 / epsilon;
        // With one set, K would be 0.
        let ln_m = ln_sets.max(std::f64::consts::LN_2);
        Self {
            lambda: 1.0 + epsilon / 3.0,
            hits: a * ln_m / (epsilon / 3.0).ln_1p(),
        }
    }

    /// φ = ℓ ÷ K.
    pub fn cover(self, multiplicities: &[u64]) -> Vec<f64> {
        multiplicities
            .iter()
            .map(|&count| count as f64 / self.hits)
            .collect()
    }

    /// Theorem 8 (iii).
    pub fn iteration_claim(self, multiplicities: &[u64]) -> Evaluation {
        let iterations = multiplicities.iter().sum::<u64>() as f64;
        // An element that has been picked ⌈K⌉ + 1 times attracts nothing, so the limit is also the worst case.
        let limit = multiplicities.len() as f64 * (self.hits.ceil() + 1.0);
        Claim::GreedyIterations.evaluate(iterations, limit, limit)
    }
}

/// One run of Figure 2.
pub struct MultiCover {
    pub parameters: Parameters,
    /// ℓ(v).
    pub multiplicities: Vec<u64>,
    /// The sets' attractions at the step where, scaled to fit, they were the best packing.
    pub packing_shape: Vec<f64>,
    pub finished: bool,
}

/// Each set's attraction p(S), divided by λ^(K − `base`).
struct Attractions {
    parameters: Parameters,
    hits: Vec<u64>,
    /// With a last entry of 0, for the padding.
    values: Vec<f64>,
    base: u64,
}

impl Attractions {
    /// After this many hits p(S) ≤ 1, and the next makes it 0.
    fn last_hit(&self) -> u64 {
        self.parameters.hits.ceil() as u64
    }

    fn rescale(&mut self) {
        let last = self.last_hit();
        let ln_lambda = self.parameters.lambda.ln();
        self.base = self.hits.iter().copied().min().unwrap_or(0);
        for (value, &hits) in self.values.iter_mut().zip(&self.hits) {
            *value = if hits > last {
                0.0
            } else {
                (-((hits - self.base) as f64) * ln_lambda).exp()
            };
        }
    }

    /// What an attraction of 1 is on the current scale.
    fn one(&self) -> f64 {
        self.parameters
            .lambda
            .powf(self.base as f64 - self.parameters.hits)
    }

    /// p(v), from the sets that hold v. Four sums at once hide the latency of adding.
    #[inline]
    fn of(&self, blocks: &[[u32; LANES]]) -> f64 {
        let mut sums = [0.0; 4];
        for block in blocks {
            for (lane, &set) in block.iter().enumerate() {
                sums[lane % 4] += self.values[set as usize];
            }
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }
}

/// The sets that hold each element, padded with a set that attracts nothing.
struct Incidence {
    lists: PaddedLists,
    blocks: Vec<[u32; LANES]>,
}

impl Incidence {
    fn new<'a>(elements: usize, set_count: usize, set: impl Fn(usize) -> &'a [u32]) -> Self {
        let mut lists = PaddedLists::with_room(
            elements,
            (0..set_count)
                .flat_map(&set)
                .map(|&element| element as usize),
        );
        let mut blocks = vec![[set_count as u32; LANES]; lists.total_blocks()];
        for number in 0..set_count {
            for &element in set(number) {
                blocks.as_flattened_mut()[lists.push(element as usize)] = number as u32;
            }
        }
        Self { lists, blocks }
    }

    #[inline]
    fn padded(&self, element: usize) -> &[[u32; LANES]] {
        &self.blocks[self.lists.blocks(element)]
    }

    #[inline]
    fn sets(&self, element: usize) -> &[u32] {
        &self.blocks.as_flattened()[self.lists.slots(element)]
    }
}

/// Runs Figure 2 on non-empty sets of elements with positive costs.
pub fn multi_cover<'a>(
    costs: &[f64],
    set_count: usize,
    set: impl Fn(usize) -> &'a [u32],
    epsilon: f64,
    deadline: &Deadline,
) -> MultiCover {
    let parameters = Parameters::new(epsilon, (set_count as f64).ln());
    let incidence = Incidence::new(costs.len(), set_count, &set);
    let mut p = Attractions {
        parameters,
        hits: vec![0; set_count],
        values: vec![0.0; set_count + 1],
        base: 0,
    };
    let last_hit = p.last_hit();
    let shrink = 1.0 / parameters.lambda;
    let mut history = History::new(costs.len());
    // Figure 2 picks the least c(v)/p(v), and so the greatest of this.
    let attraction_per_cost =
        |p: &Attractions, element: usize| p.of(incidence.padded(element)) / costs[element];
    let mut finished = true;
    'scales: loop {
        p.rescale();
        let key = |element| rank(attraction_per_cost(&p, element), history.counts[element]);
        let mut queue = Tournament::new((0..costs.len()).map(key));
        let mut total: f64 = p.values.iter().sum();
        let one = p.one();
        let next_recount =
            |total: f64| (total / RECOUNT_AFTER_FALL).max(one * (1.0 + NEGLIGIBLE_SHARE));
        let mut recount_below = next_recount(total);
        loop {
            // "until p(S) ≤ 1"
            if total <= one {
                break 'scales;
            }
            if total <= RESCALE_BELOW {
                break;
            }

            // Choose v. p(v) only falls, so a stale key is too high, and is corrected at the top.
            let (element, stored_key) = queue.top();
            let current = attraction_per_cost(&p, element);
            let current_key = rank(current, history.counts[element]);
            if current_key < stored_key {
                queue.set(element, current_key);
                let (top, _) = queue.top();
                if top != element {
                    continue;
                }
            }

            // ℓ(v) ← ℓ(v) + 1, and lower the attraction of each set that holds v.
            history.pick(element, total / current);
            for &set in incidence.sets(element) {
                let hits = &mut p.hits[set as usize];
                let value = &mut p.values[set as usize];
                *hits += 1;
                let lowered = if *hits > last_hit {
                    0.0
                } else {
                    *value * shrink
                };
                total -= *value - lowered;
                *value = lowered;
            }
            let at_most = current * shrink * (1.0 + ROUNDING_ERROR);
            queue.set(element, rank(at_most, history.counts[element]));

            if total <= recount_below {
                total = p.values.iter().sum();
                recount_below = next_recount(total);
            }
            if history.picks.is_multiple_of(STEPS_PER_DEADLINE_CHECK) && deadline.passed() {
                finished = false;
                break 'scales;
            }
        }
    }

    // Go back to the attractions of the step with the best packing.
    for (number, hits) in p.hits.iter_mut().enumerate() {
        let count = |&element: &u32| history.at_best(element as usize);
        *hits = set(number).iter().map(count).sum();
    }
    p.rescale();
    p.values.pop();
    MultiCover {
        parameters,
        multiplicities: history.counts,
        packing_shape: p.values,
        finished,
    }
}

/// Orders elements by p(v)/c(v), as the bits of a positive float do. Figure 2 leaves ties open;
/// here ratios that agree to nine digits tie, and the element picked least often wins. On graphs
/// with many equal cycles that spreads the cover evenly, so that it is also long on the cycles that
/// are not yet known.
#[inline]
fn rank(ratio: f64, picks: u64) -> u64 {
    const TIE_BITS: u64 = (1 << 20) - 1;
    (ratio.to_bits() | TIE_BITS) - picks.min(TIE_BITS)
}

/// The multiplicities now, and as they were at the step with the best packing.
struct History {
    counts: Vec<u64>,
    picks: u64,
    best_value: f64,
    best_step: u64,
    noted: Vec<Note>,
}

/// An element's count at a best step. It is written only when the element is next picked.
#[derive(Clone, Copy, Default)]
struct Note {
    count: u64,
    step: u64,
}

impl History {
    fn new(elements: usize) -> Self {
        Self {
            counts: vec![0; elements],
            picks: 0,
            best_value: 0.0,
            best_step: 0,
            noted: vec![Note::default(); elements],
        }
    }

    fn pick(&mut self, element: usize, packing_value: f64) {
        self.picks += 1;
        if packing_value > self.best_value && packing_value.is_finite() {
            self.best_value = packing_value;
            self.best_step = self.picks;
        }
        self.noted[element] = Note {
            count: self.at_best(element),
            step: self.best_step,
        };
        self.counts[element] += 1;
    }

    fn at_best(&self, element: usize) -> u64 {
        let Note { count, step } = self.noted[element];
        if step == self.best_step {
            count
        } else {
            self.counts[element]
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Figure 2 line by line; m^a fits an f64 for these sizes.
    fn as_printed(costs: &[f64], sets: &[Vec<u32>], epsilon: f64) -> Vec<u64> {
        let mut p = vec![(sets.len() as f64).powf(6.0 / epsilon); sets.len()];
        let mut counts = vec![0; costs.len()];
        while p.iter().sum::<f64>() > 1.0 {
            let holding =
                |v: usize| (0..sets.len()).filter(move |&s| sets[s].contains(&(v as u32)));
            let price = |v: usize| costs[v] / holding(v).map(|s| p[s]).sum::<f64>().abs();
            let v = (0..costs.len())
                .min_by(|&a, &b| price(a).total_cmp(&price(b)))
                .unwrap();
            counts[v] += 1;
            holding(v).for_each(|s| {
                p[s] = if p[s] > 1.0 {
                    p[s] / (1.0 + epsilon / 3.0)
                } else {
                    0.0
                }
            });
        }
        counts
    }

    #[test]
    fn theorem_8_holds_on_set_systems_that_are_not_cycles() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for trial in 0..150 {
            let costs: Vec<f64> = (0..rng.random_range(2..10))
                .map(|_| 10f64.powf(rng.random_range(-2.0..2.0)))
                .collect();
            let n = costs.len() as u32;
            let sets: Vec<Vec<u32>> = (0..rng.random_range(2..14))
                .map(|s| {
                    (0..n)
                        .filter(|&v| v == s % n || rng.random_bool(0.3))
                        .collect()
                })
                .collect();
            let epsilon = [1.0, 0.5, 0.2][trial % 3];
            let run = multi_cover(
                &costs,
                sets.len(),
                |s| &sets[s],
                epsilon,
                &Deadline::default(),
            );
            assert_eq!(
                run.multiplicities,
                as_printed(&costs, &sets, epsilon),
                "trial {trial}"
            );
            let cover = run.parameters.cover(&run.multiplicities);
            assert!(
                sets.iter()
                    .all(|set| set.iter().map(|&v| cover[v as usize]).sum::<f64>() >= 1.0)
            );
            let load = |v: u32| {
                (0..sets.len())
                    .filter(|&s| sets[s].contains(&v))
                    .map(|s| run.packing_shape[s])
                    .sum::<f64>()
            };
            let lower = run.packing_shape.iter().sum::<f64>()
                / (0..n)
                    .map(|v| load(v) / costs[v as usize])
                    .fold(0.0, f64::max);
            assert!(
                cover.iter().zip(&costs).map(|(x, c)| x * c).sum::<f64>()
                    <= (1.0 + epsilon) * lower
            );
            assert!(run.parameters.iteration_claim(&run.multiplicities).holds());
        }
    }

    #[test]
    fn attractions_beyond_the_range_of_a_float_are_handled() {
        let sets = [vec![0, 1], vec![1, 2], vec![0, 2]];
        let run = multi_cover(&[1.0; 3], 3, |s| &sets[s], 0.005, &Deadline::default());
        let weight: f64 = run.parameters.cover(&run.multiplicities).iter().sum();
        assert!((1.5..=1.5 * 1.005).contains(&weight), "{weight}");
    }
}
