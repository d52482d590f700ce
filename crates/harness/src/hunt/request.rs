//! From the names that a user gives to the plan that they mean.

use std::path::Path;

use taustar_model::claim::Claim;
use taustar_model::error::{Error, Result};
use taustar_model::instance::Kind;
use taustar_records::hunt::{HuntPlan, Objective};
use taustar_records::{External, Maker, Protocol, Solver};

use crate::external;
use crate::toolbox::Toolbox;

pub const MAX_VERTICES: u32 = 256;

pub struct HuntRequest {
    /// A rounding or a baseline.
    pub method: Option<String>,
    pub external: Option<(Vec<String>, Protocol)>,
    pub against: Option<String>,
    pub integrality_gap: bool,
    pub claim: Option<Claim>,
    pub fractional: String,
    pub epsilon: Option<f64>,
    pub problem: Option<Kind>,
    pub vertices: u32,
    pub max_weight: u32,
    pub special: bool,
    pub blackout: bool,
    pub seed: u64,
}

impl Toolbox {
    pub fn hunt_plan(&self, request: HuntRequest) -> Result<HuntPlan> {
        let subject = match (&request.method, request.external) {
            (Some(name), _) => Some(self.maker(name, &[])?),
            (None, Some((command, protocol))) => Some(self.external_maker(command, protocol)?),
            (None, None) => None,
        };
        let objective = match (request.claim, request.against.as_deref()) {
            _ if request.integrality_gap => Objective::IntegralityGap,
            (Some(claim), _) => Objective::Claim(claim),
            _ if subject.is_none() => {
                return Err(Error::Invalid(
                    "name a --rounding, a --baseline or an --external solver to hunt".into(),
                ));
            }
            (None, None | Some("tau" | "tau*")) => Objective::OverTau,
            (None, Some("optimum")) => Objective::OverOptimum,
            (None, Some(name)) => Objective::OverMethod(self.maker(name, &["tau", "optimum"])?),
        };
        let usual = match subject.as_ref().map(Maker::name) {
            Some("gvy") => Kind::UndirectedMulticut,
            Some("eades" | "leighton-rao") => Kind::Fes,
            _ => Kind::Fvs,
        };
        let problem = request.problem.unwrap_or(usual);
        if request.special && problem.has_pairs() {
            return Err(Error::Invalid(format!(
                "the problem {problem} has pairs, not special vertices"
            )));
        }
        let method = self.methods.solver(&request.fractional)?;
        let epsilon = method
            .default_epsilon(0)
            .map(|usual| request.epsilon.unwrap_or(usual));
        let solver = Solver::new(self.name_of(&*method), epsilon);
        let HuntRequest {
            vertices,
            max_weight,
            special,
            blackout,
            seed,
            ..
        } = request;
        Ok(HuntPlan {
            objective,
            subject,
            solver,
            problem,
            vertices,
            max_weight,
            special,
            blackout,
            seed,
        })
    }

    fn maker(&self, name: &str, also: &[&str]) -> Result<Maker> {
        if let Ok(Some(rounding)) = self.methods.rounding(name) {
            return Ok(Maker::Rounding(self.name_of(&*rounding)));
        }
        self.methods
            .baseline(name)
            .map(|baseline| Maker::Baseline(self.name_of(&*baseline)))
            .map_err(|_| {
                let roundings = self.methods.roundings.iter().map(|method| method.name());
                let baselines = self.methods.baselines.iter().map(|method| method.name());
                let valid = also
                    .iter()
                    .copied()
                    .chain(roundings)
                    .chain(baselines)
                    .map(String::from)
                    .collect();
                Error::UnknownName {
                    what: "rounding or baseline",
                    name: name.into(),
                    valid,
                }
            })
    }

    fn external_maker(&self, command: Vec<String>, protocol: Protocol) -> Result<Maker> {
        let entry = External::new("external", command, protocol);
        let resolved = external::resolved(&entry, Path::new("."), &[], self);
        Ok(Maker::External(resolved.map_err(Error::Invalid)?.into()))
    }
}
