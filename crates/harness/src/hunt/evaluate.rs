//! Rates one instance. Every set, cover, packing, cut and claim on the way is checked.

use std::sync::Arc;
use std::time::Duration;

use taustar_model::claim::{Claim, Evaluation};
use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};
use taustar_model::evidence::Cut;
use taustar_model::instance::Instance;
use taustar_model::method::Improve;
use taustar_model::numeric::meets_bound;
use taustar_records::hunt::{HuntPlan, Objective};
use taustar_records::{Ending, Limits, Maker};
use taustar_solvers::improve::Goal;
use taustar_solvers::method::{FractionalMethod, RoundingMethod};
use taustar_solvers::network::Network;
use taustar_solvers::pipeline::{Bounds, Checked, Cuts, RelaxSettings, Stages};
use taustar_solvers::registry::Methods;

use crate::external;
use crate::process_tree::Accounts;

/// The methods' seed is that of `taustar solve`, so that it gives the same sets.
const SEED: u64 = 1;

#[derive(Clone)]
pub struct Evaluator {
    pub methods: Methods,
    pub plan: HuntPlan,
    /// For each call of a method.
    pub call_limit: Duration,
}

pub enum Rating {
    Measured(Box<Measure>),
    /// The instance has no ratio, for this reason.
    Void(String),
    Faulty(Fault),
}

/// The quotient `value ÷ base`, with its evidence.
#[derive(Clone)]
pub struct Measure {
    pub value: f64,
    pub base: f64,
    pub bounds: Bounds,
    /// The subject's, or an optimal one for the gap.
    pub set: Option<Checked>,
}

impl Measure {
    pub fn ratio(&self) -> f64 {
        self.value / self.base
    }
}

/// A violated claim, a failed check or a crash.
#[derive(Clone)]
pub struct Fault {
    pub claim: Option<Claim>,
    pub message: String,
    /// What passed the checker all the same.
    pub evidence: Option<Box<(Bounds, Option<Checked>)>>,
}

impl Evaluator {
    pub fn rate(&self, instance: &Instance) -> Rating {
        let stages = Stages {
            instance,
            network: &Network::new(instance),
            seed: SEED,
        };
        self.measure(stages).unwrap_or_else(|error| match error {
            Error::Unsupported(_) | Error::OutOfTime => Rating::Void(error.to_string()),
            _ => Rating::Faulty(Fault {
                claim: None,
                message: error.to_string(),
                evidence: None,
            }),
        })
    }

    /// The cuts of the subject, if it is a rounding that reports any.
    pub fn cuts(&self, instance: &Instance, cover: &[f64]) -> Result<Vec<Cut>> {
        let Some(Maker::Rounding(name)) = &self.plan.subject else {
            return Ok(Vec::new());
        };
        Stages {
            instance,
            network: &Network::new(instance),
            seed: SEED,
        }
        .cuts(&*self.rounding(name.name())?, cover)
    }

    fn measure(&self, stages: Stages) -> Result<Rating> {
        if stages.witness()?.is_some() {
            return Ok(Rating::Void("it is infeasible".into()));
        }
        let bounds = self.relax(stages, self.methods.solver(self.plan.solver.method.name())?)?;
        if bounds.upper == 0.0 {
            return Ok(Rating::Void("τ* is 0".into()));
        }
        let tau_star = match bounds.tau_star() {
            Some(tau_star) => tau_star,
            None => self.relax(stages, self.methods.solver("lp")?)?.upper,
        };
        let make = |maker| self.make_set(stages, maker, &bounds.cover);
        let mut set = self.plan.subject.as_ref().map(make).transpose()?;
        let rival = if let Objective::OverMethod(other) = &self.plan.objective {
            Some(make(other)?)
        } else {
            None
        };

        let mut claims = [bounds.claims.clone(), stages.equalisation_claims(&bounds)?].concat();
        claims.extend(
            bounds
                .unscaled_weight
                .zip(bounds.epsilon)
                .map(|(weight, epsilon)| {
                    Claim::GreedyWeight.evaluate_if(weight, (1.0 + epsilon) * tau_star, true)
                }),
        );
        claims.extend(set.iter().chain(&rival).flat_map(|set| &set.claims));
        if let Some(Evaluation {
            claim,
            value,
            limit,
            ..
        }) = claims.iter().find(|claim| !claim.holds())
        {
            let message = format!("the claim {claim} is violated: {value} > {limit}");
            return Ok(Rating::Faulty(Fault {
                claim: Some(*claim),
                message,
                evidence: Some((bounds, set).into()),
            }));
        }

        let cost = set.as_ref().map_or(0.0, |set| set.cost);
        let (value, base) = match &self.plan.objective {
            Objective::OverTau => (cost, tau_star),
            Objective::OverOptimum => (cost, self.optimum(stages, &bounds)?.cost),
            Objective::OverMethod(_) => (cost, rival.map_or(0.0, |rival| rival.cost)),
            Objective::IntegralityGap => {
                (set.insert(self.optimum(stages, &bounds)?).cost, tau_star)
            }
            Objective::Claim(wanted) => match claims
                .iter()
                .find(|claim| claim.claim == *wanted && claim.limit > 0.0)
            {
                Some(claim) => (claim.value, claim.limit),
                None => {
                    return Ok(Rating::Void(format!(
                        "these methods do not test the claim {wanted}"
                    )));
                }
            },
        };
        Ok(Rating::Measured(
            Measure {
                value,
                base,
                bounds,
                set,
            }
            .into(),
        ))
    }

    fn deadline(&self) -> Deadline {
        Deadline::new(Some(self.call_limit), None)
    }

    fn relax(&self, stages: Stages, method: Arc<dyn FractionalMethod>) -> Result<Bounds> {
        let settings = RelaxSettings {
            epsilon: self.plan.solver.epsilon,
            ..RelaxSettings::default()
        };
        Some(stages.relax(&*method, settings, &self.deadline())?)
            .filter(|bounds| bounds.finished)
            .ok_or(Error::OutOfTime)
    }

    fn rounding(&self, name: &str) -> Result<Arc<dyn RoundingMethod>> {
        self.methods
            .rounding(name)?
            .ok_or(Error::Invalid("the rounding 'none' gives no set".into()))
    }

    fn make_set(&self, stages: Stages, maker: &Maker, cover: &[f64]) -> Result<Checked> {
        match maker {
            Maker::Rounding(name) => stages.round(
                &*self.rounding(name.name())?,
                cover,
                Cuts::Checked,
                &self.deadline(),
            ),
            Maker::Baseline(name) => {
                stages.baseline(&*self.methods.baseline(name.name())?, &self.deadline())
            }
            Maker::External(solver) => {
                let limits = Limits {
                    seconds: Some(self.call_limit.as_secs_f64()),
                    bytes: None,
                };
                let cover = solver.takes_cover().then_some(cover);
                match external::solve(
                    solver,
                    stages.instance,
                    cover,
                    SEED,
                    limits,
                    Accounts::NotKept,
                )
                .0
                {
                    Ok(rounded) => stages.accept(&solver.name, &rounded, 0.0),
                    Err((Ending::Skipped, why)) => Err(Error::Unsupported(why)),
                    Err((Ending::Timeout, _)) => Err(Error::OutOfTime),
                    Err((Ending::Invalid, why)) => Err(Error::Rejected(why)),
                    Err((_, why)) => Err(Error::Failed(format!("the solver failed: {why}"))),
                }
            }
        }
    }

    fn optimum(&self, stages: Stages, bounds: &Bounds) -> Result<Checked> {
        let lower_bound = stages.instance.integer_bound(bounds.lower);
        let goal = Goal {
            lower_bound,
            seed: SEED,
            deadline: &self.deadline(),
            use_time: false,
        };
        let start = stages.improve(
            &stages.network.elements_at_stake(),
            &bounds.cover,
            Improve::Prune,
            goal,
        )?;
        let (set, bound) = stages.prove(&start.set, goal)?;
        if meets_bound(set.cost, bound) {
            Ok(set)
        } else {
            Err(Error::OutOfTime)
        }
    }
}
