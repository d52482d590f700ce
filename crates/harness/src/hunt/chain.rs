//! One walk through the instances: it takes every change that is no worse, and some that are.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use taustar_records::hunt::{BestInstance, Candidate, Chain, HuntPlan, Objective};

use super::evaluate::{Fault, Measure, Rating};
use super::moves::Mover;

/// A change that loses this share of the ratio is taken with probability 1/e. At n = 16, 0.03 loses the good
/// instances again, and a patience of 50 gives them up too soon.
const TEMPERATURE: f64 = 0.006;
/// A chain begins anew after this many steps for each vertex without a gain of `GAIN`.
const PATIENCE: u64 = 400;
const GAIN: f64 = 1.02;
/// Where the relaxation is integral and the ratio 1, nothing shows the way, and a new graph is the better guess.
const PATIENCE_AT_ONE: u64 = 3;

/// A chain with the measure of its current candidate, which is not stored.
pub struct Walker<'a> {
    plan: &'a HuntPlan,
    pub number: usize,
    pub chain: Chain,
    measure: Option<Box<Measure>>,
    /// Why the last instance without a ratio had none.
    pub last_void: Option<String>,
}

impl<'a> Walker<'a> {
    pub fn new(
        plan: &'a HuntPlan,
        number: usize,
        chain: Chain,
        rate: impl Fn(&Candidate) -> Rating,
    ) -> Self {
        let mut walker = Self {
            plan,
            number,
            chain,
            measure: None,
            last_void: None,
        };
        if let Some(candidate) = walker.chain.current.take()
            && let Rating::Measured(measure) = rate(&candidate)
        {
            walker.go_to(candidate, measure);
        }
        walker
    }

    pub fn step(
        &mut self,
        rate: impl Fn(&Candidate) -> Rating,
    ) -> Result<(), Box<(Candidate, Fault)>> {
        let mut mover = Mover {
            plan: self.plan,
            rng: self.rng(),
        };
        let candidate = match self.chain.current.as_ref().zip(self.measure.as_ref()) {
            Some((current, measure)) => mover.changed(current, measure),
            None => mover.fresh(),
        };
        match rate(&candidate) {
            Rating::Faulty(fault) => return Err((candidate, fault).into()),
            Rating::Void(why) => self.last_void = Some(why),
            Rating::Measured(measure) => {
                self.chain.measured += 1;
                let least = self.measure.as_ref().map_or(0.0, |old| old.ratio());
                if measure.ratio() >= least * mover.rng.random::<f64>().powf(TEMPERATURE) {
                    self.go_to(candidate, measure);
                }
            }
        }
        self.chain.steps += 1;
        let is_flat =
            self.chain.peak.0 <= 1.0 + 1e-9 && !matches!(self.plan.objective, Objective::Claim(_));
        let patience = if is_flat {
            PATIENCE_AT_ONE
        } else {
            PATIENCE * u64::from(self.plan.vertices)
        };
        if self.chain.steps.saturating_sub(self.chain.peak.1) > patience {
            (self.chain.current, self.measure, self.chain.peak) =
                (None, None, (0.0, self.chain.steps));
        }
        Ok(())
    }

    fn go_to(&mut self, candidate: Candidate, measure: Box<Measure>) {
        let (chain, ratio) = (&mut self.chain, measure.ratio());
        if ratio > GAIN * chain.peak.0 {
            chain.peak = (ratio, chain.steps);
        }
        if chain.best.as_ref().is_none_or(|best| ratio > best.ratio) {
            chain.best = Some(BestInstance {
                candidate: candidate.clone(),
                ratio,
            });
        }
        (chain.current, self.measure) = (Some(candidate), Some(measure));
    }

    /// A generator for each step, so that a chain that is resumed needs no state but its count.
    fn rng(&self) -> Xoshiro256PlusPlus {
        let mixed =
            |state: u64, part: u64| Xoshiro256PlusPlus::seed_from_u64(state ^ part).random();
        let parts = [self.plan.seed, self.number as u64, self.chain.steps];
        Xoshiro256PlusPlus::seed_from_u64(parts.into_iter().fold(0, mixed))
    }
}
