//! The stages of a solve, each timed, and checked before it returns.

use std::time::Duration;

use crate::check;
use crate::claim::{Claim, Evaluation};
use crate::deadline::{Deadline, timed};
use crate::error::{Error, Result};
use crate::exact::{self, Proof};
use crate::fractional::{self, Relaxation, Settings};
use crate::improve::{Goal, prune, search};
use crate::instance::Instance;
use crate::method::{Fractional, Improve, Rounding};
use crate::network::Network;
use crate::numeric::{at_most, sum};
use crate::rounding::{self, Input, Rounded};

/// After a deadline, making the last lengths feasible may take this long, and a tenth of the limit.
const GRACE: Duration = Duration::from_millis(250);

/// An exact solver's bounds must be this close, relatively, to count as τ*.
const EXACT_GAP: f64 = 1e-6;

/// An instance with its internal form.
pub struct Stages<'a> {
    pub instance: &'a Instance,
    pub network: &'a Network,
}

/// A checked relaxation: `lower ≤ τ* ≤ upper`.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub relaxation: Relaxation,
    pub lower: f64,
    pub upper: f64,
    pub tau_star: Option<f64>,
    pub seconds: f64,
}

/// A checked set, and the time of the stage that made it.
#[derive(Clone, Debug)]
pub struct Checked<T> {
    pub answer: T,
    pub cost: f64,
    pub seconds: f64,
}

impl Stages<'_> {
    /// A checked cycle that cannot be cut. Every other stage needs there to be none.
    pub fn witness(&self) -> Result<Option<Vec<u32>>> {
        let cycle = self.network.uncuttable_cycle();
        cycle.as_deref().map(|arcs| check::witness(self.instance, arcs)).transpose()?;
        Ok(cycle)
    }

    pub fn relax(&self, method: Fractional, epsilon: f64, seed: u64, deadline: &Deadline) -> Result<Bounds> {
        let last_call = &deadline.extended(GRACE + deadline.remaining().unwrap_or_default() / 10);
        let (relaxation, seconds) =
            timed(|| fractional::solve(self.network, method, Settings { epsilon, seed, deadline, last_call }));
        let relaxation = relaxation?;
        let upper = check::cover(self.instance, &relaxation.cover, &relaxation.root_order)?;
        let lower = check::packing(self.instance, &relaxation.packing)?;
        if !at_most(lower, upper) {
            return Err(Error::Rejected(format!("the packing's value {lower} is above the cover's weight {upper}")));
        }
        let tau_star =
            (method.is_exact() && relaxation.finished && upper <= lower * (1.0 + EXACT_GAP)).then_some(upper);
        Ok(Bounds {
            lower: lower.min(upper),
            upper,
            tau_star,
            seconds: seconds - relaxation.untimed_seconds,
            relaxation,
        })
    }

    pub fn round(&self, cover: &[f64], method: Rounding, deadline: &Deadline) -> Result<Option<Checked<Rounded>>> {
        let (rounded, seconds) =
            timed(|| rounding::round(&Input::new(self.instance, self.network, cover), method, deadline));
        rounded.map(|answer| Ok(Checked { cost: check::set(self.instance, &answer.set)?, answer, seconds })).transpose()
    }

    pub fn improve(&self, set: &[u32], cover: &[f64], method: Improve, goal: Goal) -> Result<Checked<Vec<u32>>> {
        let (answer, seconds) = timed(|| match method {
            Improve::None => set.to_vec(),
            Improve::Prune => prune(self.network, set, cover),
            Improve::Search => search(self.instance, self.network, set, cover, goal),
        });
        Ok(Checked { cost: check::set(self.instance, &answer)?, answer, seconds })
    }

    pub fn prove(&self, set: &[u32], goal: Goal) -> Result<Checked<Proof>> {
        let (proof, seconds) =
            timed(|| exact::solve(self.instance, self.network, set, goal.lower_bound, goal.seed, goal.deadline));
        let answer = proof?;
        Ok(Checked { cost: check::set(self.instance, &answer.set)?, answer, seconds })
    }

    /// Proposition 1 and Lemma 2 for this cover. The checker measures the girth.
    pub fn equalisation_claims(&self, relaxation: &Relaxation) -> Vec<Evaluation> {
        let input = Input::new(self.instance, self.network, &relaxation.cover);
        let g = 2.0 * input.removable;
        let layers = rounding::layer_counts(&input);
        let support = layers.iter().zip(&self.instance.weights).filter(|(count, _)| **count > 0.0);
        let weight = sum(support.map(|(count, weight)| count / g * weight));
        let mut claims = vec![Claim::RoundedWeight.evaluate(weight, 4.0 * input.weight)];
        // A search to 2g costs what checking the cover does; a longer girth is recorded as 2g.
        if input.weight > 0.0 {
            let girth = check::shortest_cycle(self.instance, &layers, 2.0 * g, &relaxation.root_order)
                .map_or(2.0 * g, |cycle| cycle.0);
            claims.extend([Claim::RoundedFeasible.evaluate(1.0, girth / g), Claim::Girth.evaluate(g, girth)]);
        }
        claims
    }
}
