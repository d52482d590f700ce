//! The stages of a solve, each timed, and checked before it returns.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use taustar_check as check;
use taustar_model::claim::{Claim, Evaluation, count_in};
use taustar_model::deadline::{Deadline, timed};
use taustar_model::error::{Error, Result};
use taustar_model::evidence::{Hints, PackedCycle};
use taustar_model::instance::Instance;
use taustar_model::method::Improve;
use taustar_model::numeric::at_most;

use super::audit::Audit;
use crate::exact::{self, Proof};
use crate::improve::{Goal, prune, search};
use crate::method::{
    BaselineMethod, CutCounts, CutObserver, FractionalInput, FractionalMethod, Relaxation, RoundingInput,
    RoundingMethod, Task,
};
use crate::network::Network;
use crate::paper::equalise::Equalised;

/// After a deadline, making the last lengths feasible may take this long, and a tenth of the limit.
const GRACE: Duration = Duration::from_millis(250);

/// Bounds this close, relatively, count as τ*.
pub const EXACT_GAP: f64 = 1e-6;

/// An instance with its internal form, and the seed of its methods.
#[derive(Clone, Copy)]
pub struct Stages<'a> {
    pub instance: &'a Instance,
    pub network: &'a Network,
    pub seed: u64,
}

/// What a fractional solver is asked for.
#[derive(Clone, Copy, Default)]
pub struct Ask<'a> {
    /// By default, the solver's own.
    pub epsilon: Option<f64>,
    pub closed_form: Option<&'a Relaxation>,
}

/// A checked relaxation: `lower ≤ τ* ≤ upper`.
#[derive(Clone, Debug)]
pub struct Bounds {
    pub epsilon: Option<f64>,
    pub cover: Vec<f64>,
    pub packing: Vec<PackedCycle>,
    pub hints: Hints,
    pub lower: f64,
    pub upper: f64,
    pub iterations: u64,
    /// False if the deadline cut the solver short.
    pub finished: bool,
    pub claims: Vec<Evaluation>,
    /// The weight that Theorem 8 speaks of.
    pub unscaled_weight: Option<f64>,
    pub seconds: f64,
}

impl Bounds {
    pub fn tau_star(&self) -> Option<f64> {
        (self.upper <= self.lower * (1.0 + EXACT_GAP)).then_some(self.upper)
    }
}

/// A checked set, with what the stage that made it has to say.
#[derive(Clone, Debug, Default)]
pub struct Checked {
    /// In rising order.
    pub set: Vec<u32>,
    pub cost: f64,
    /// Without the check.
    pub seconds: f64,
    pub bound: Option<f64>,
    pub claims: Vec<Evaluation>,
    pub cuts: Option<CutCounts>,
}

/// Whether a rounding's single cuts are checked too.
#[derive(Clone, Copy, PartialEq)]
pub enum Cuts {
    Checked,
    Unchecked,
}

impl<'a> Stages<'a> {
    /// A checked cycle that cannot be cut. Every other stage needs there to be none.
    pub fn witness(&self) -> Result<Option<Vec<u32>>> {
        let cycle = self.network.uncuttable_cycle();
        cycle.as_deref().map(|arcs| check::witness(self.instance, arcs)).transpose()?;
        Ok(cycle)
    }

    pub(crate) fn task(&self, deadline: &'a Deadline) -> Task<'a> {
        Task { instance: self.instance, network: self.network, seed: self.seed, deadline }
    }

    pub fn relax(&self, method: &dyn FractionalMethod, ask: Ask, deadline: &Deadline) -> Result<Bounds> {
        let last_call = &deadline.extended(GRACE + deadline.remaining().unwrap_or_default() / 10);
        let epsilon = method.default_epsilon(self.instance.arcs.len()).map(|usual| ask.epsilon.unwrap_or(usual));
        let input = FractionalInput { task: self.task(deadline), epsilon, last_call, closed_form: ask.closed_form };
        let (relaxation, seconds) = guarded(method.name(), || method.solve(&input))?;
        let Relaxation { cover, packing, hints, iterations, finished, claims, unscaled_weight, untimed_seconds } =
            relaxation;
        let upper = check::cover(self.instance, &cover, &hints)?;
        let lower = check::packing(self.instance, &packing)?;
        if !at_most(lower, upper) {
            return Err(Error::Rejected(format!("the packing's value {lower} is above the cover's weight {upper}")));
        }
        let (lower, seconds) = (lower.min(upper), seconds - untimed_seconds);
        Ok(Bounds {
            epsilon,
            cover,
            packing,
            hints,
            lower,
            upper,
            iterations,
            finished,
            claims,
            unscaled_weight,
            seconds,
        })
    }

    pub fn round(
        &self,
        method: &dyn RoundingMethod,
        cover: &[f64],
        cuts: Cuts,
        deadline: &Deadline,
    ) -> Result<Checked> {
        let task = self.task(deadline);
        let audit = (cuts == Cuts::Checked).then(|| Audit::new(task, cover));
        let input = RoundingInput { task, cover, observer: audit.as_ref().map(|audit| audit as &dyn CutObserver) };
        let (rounded, seconds) = guarded(method.name(), || method.round(&input))?;
        let (cut_claims, audit_seconds) = audit.map(Audit::finish).unwrap_or_default();
        let checked = self.check(rounded.set.clone(), seconds - audit_seconds)?;
        let bound = rounded.guarantee.map(|guarantee| guarantee.bound);
        if bound.is_some_and(|bound| !(bound >= 0.0 && bound.is_finite())) {
            return Err(Error::Rejected(format!("the bound of {} is negative or not a finite number", method.name())));
        }
        let mut claims = rounded.evaluations(self.instance);
        cut_claims.into_iter().for_each(|claim| count_in(&mut claims, claim));
        Ok(Checked { bound, claims, cuts: rounded.cuts, ..checked })
    }

    pub fn baseline(&self, method: &dyn BaselineMethod, deadline: &Deadline) -> Result<Checked> {
        let (set, seconds) = guarded(method.name(), || method.run(&self.task(deadline)))?;
        self.check(set, seconds)
    }

    pub fn improve(&self, set: &[u32], cover: &[f64], method: Improve, goal: Goal) -> Result<Checked> {
        let (set, seconds) = timed(|| match method {
            Improve::Prune => prune(self.network, set, cover),
            Improve::Search => search(self.instance, self.network, set, cover, goal),
            _ => set.to_vec(),
        });
        self.check(set, seconds)
    }

    /// The best set found, and a lower bound on the optimum that is its cost if it is proved optimal.
    pub fn prove(&self, set: &[u32], goal: Goal) -> Result<(Checked, f64)> {
        let (proof, seconds) =
            timed(|| exact::solve(self.instance, self.network, set, goal.lower_bound, goal.seed, goal.deadline));
        let Proof { set, bound } = proof?;
        Ok((self.check(set, seconds)?, bound))
    }

    pub fn check(&self, mut set: Vec<u32>, seconds: f64) -> Result<Checked> {
        set.sort_unstable();
        Ok(Checked { cost: check::set(self.instance, &set)?, set, seconds, ..Checked::default() })
    }

    /// Proposition 1 for this cover. The checker measures the girth.
    pub fn equalisation_claims(&self, bounds: &Bounds) -> Result<Vec<Evaluation>> {
        let never = Deadline::default();
        let input = RoundingInput { task: self.task(&never), cover: &bounds.cover, observer: None };
        if input.weight() == 0.0 {
            return Ok(Vec::new());
        }
        let h = Equalised::new(&input);
        let support = self.instance.weigh_support(&bounds.cover);
        // A search to 2g costs what checking the cover does; a longer girth is recorded as 2g.
        let shortest = check::shortest_cycle(self.instance, &h.chains, 2.0 * h.girth, &bounds.hints)?;
        let girth = shortest.map_or(2.0, |cycle| cycle.length / h.girth);
        // Unless §3.1 drops an element, φ is at least x.
        let drops = bounds.cover.iter().zip(&h.chains).any(|(&x, &chain)| x > 0.0 && chain == 0.0);
        Ok(vec![
            Claim::RoundedWeight.evaluate(h.weight(&self.instance.weights), 4.0 * input.weight(), support),
            Claim::RoundedFeasible.evaluate_if(1.0, girth, drops),
        ])
    }
}

/// Times a method, and turns its panic into an error.
fn guarded<T>(name: &str, method: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let (ending, seconds) = timed(|| catch_unwind(AssertUnwindSafe(method)));
    let answer = ending.map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Error::Panicked { method: name.into(), message: message.unwrap_or("it gave no message").into() }
    });
    Ok((answer??, seconds))
}
