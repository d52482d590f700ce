//! Figure 2: the greedy (1+ε) multi-cover of any set system (§6.1).
//!
//! m^a overflows at once, so each set keeps its number of hits, and attractions are powers of λ
//! relative to the least-hit set.

use super::tournament::Tournament;
use crate::network::Counting;
use crate::network::padded::{LANES, PaddedLists};
use taustar_model::claim::{Claim, Evaluation};
use taustar_model::deadline::Deadline;

/// Attractions are computed afresh before they can leave the range of an f64.
const RESCALE_BELOW: f64 = 1e-40;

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
        let (lambda, a) = (1.0 + epsilon / 3.0, 6.0 / epsilon);
        Self {
            lambda,
            hits: a * ln_sets.max(std::f64::consts::LN_2) / (epsilon / 3.0).ln_1p(),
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
        let (last, ln_lambda) = (self.last_hit(), self.parameters.lambda.ln());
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

    #[inline]
    fn of(&self, blocks: &[[u32; LANES]]) -> f64 {
        let mut sums = [0.0; 4];
        for block in blocks {
            block
                .iter()
                .enumerate()
                .for_each(|(lane, &set)| sums[lane % 4] += self.values[set as usize]);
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
    let (last_hit, shrink) = (p.last_hit(), 1.0 / parameters.lambda);
    let mut history = History::new(costs.len());
    // p(v) only falls, so a stale key is too high.
    let appeal = |p: &Attractions, element: usize| p.of(incidence.padded(element)) / costs[element];
    let mut finished = true;
    'scales: loop {
        p.rescale();
        let mut appeals = Tournament::new(
            (0..costs.len()).map(|element| rank(appeal(&p, element), history.counts[element])),
        );
        let (mut total, one) = (p.values.iter().sum::<f64>(), p.one());
        let mut recount_below = (total / 1024.0).max(one * (1.0 + 1e-9));
        while total > RESCALE_BELOW || total <= one {
            if total <= one {
                break 'scales;
            }
            let (element, known) = appeals.top();
            let current = appeal(&p, element);
            if rank(current, history.counts[element]) < known {
                appeals.set(element, rank(current, history.counts[element]));
                if appeals.top().0 != element {
                    continue;
                }
            }
            history.pick(element, total / current);
            for &set in incidence.sets(element) {
                let (hits, value) = (&mut p.hits[set as usize], &mut p.values[set as usize]);
                *hits += 1;
                let lowered = if *hits > last_hit {
                    0.0
                } else {
                    *value * shrink
                };
                total -= *value - lowered;
                *value = lowered;
            }
            appeals.set(
                element,
                rank(current * shrink * (1.0 + 1e-12), history.counts[element]),
            );
            // The running total only says when to add up again.
            if total <= recount_below {
                total = p.values.iter().sum();
                recount_below = (total / 1024.0).max(one * (1.0 + 1e-9));
            }
            if history.picks.is_multiple_of(4096) && deadline.passed() {
                finished = false;
                break 'scales;
            }
        }
    }
    p.hits = (0..set_count)
        .map(|number| {
            set(number)
                .iter()
                .map(|&element| history.at_best(element as usize))
                .sum()
        })
        .collect();
    p.rescale();
    p.values.pop();
    MultiCover {
        parameters,
        multiplicities: history.counts,
        packing_shape: p.values,
        finished,
    }
}

/// Orders elements by appeal, as the bits of a positive float do. Figure 2 leaves ties open; here appeals that agree to
/// nine digits tie, and the element picked least often wins. On graphs with many equal cycles that spreads the cover
/// evenly, so that it is also long on the cycles that are not yet known.
#[inline]
fn rank(appeal: f64, picks: u64) -> u64 {
    const TIE_BITS: u64 = (1 << 20) - 1;
    (appeal.to_bits() | TIE_BITS) - picks.min(TIE_BITS)
}

/// The multiplicities now, and as they were at the step with the best packing.
struct History {
    counts: Vec<u64>,
    picks: u64,
    best_value: f64,
    best_step: u64,
    /// Per element, its count at the best step, and which best step that was noted for.
    noted: Vec<(u64, u64)>,
}

impl History {
    fn new(elements: usize) -> Self {
        Self {
            counts: vec![0; elements],
            picks: 0,
            best_value: 0.0,
            best_step: 0,
            noted: vec![(0, 0); elements],
        }
    }

    fn pick(&mut self, element: usize, packing_value: f64) {
        self.picks += 1;
        if packing_value > self.best_value && packing_value.is_finite() {
            (self.best_value, self.best_step) = (packing_value, self.picks);
        }
        self.noted[element] = (self.at_best(element), self.best_step);
        self.counts[element] += 1;
    }

    fn at_best(&self, element: usize) -> u64 {
        let (count, step) = self.noted[element];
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
