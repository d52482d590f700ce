//! What a hunt stores in `hunt.json`, so that it can go on where it stopped.

use std::path::Path;

use serde::{Deserialize, Serialize};
use taustar_model::claim::Claim;
use taustar_model::failure::{Failure, Fallible, at_path};
use taustar_model::instance::{Instance, Kind, Scope};

use crate::{Maker, Solver, files};

/// The version of `hunt.json`.
const SCHEMA: u32 = 1;
const TOOL: &str = "taustar hunt";
const FILE: &str = "hunt.json";

/// What is hunted, and among which instances.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HuntPlan {
    pub objective: Objective,
    /// The method whose set is judged. The gap and a solver's claims need none.
    pub subject: Option<Maker>,
    pub solver: Solver,
    pub problem: Kind,
    pub vertices: u32,
    pub max_weight: u32,
    /// Whether only the cycles through some vertices count.
    pub special: bool,
    /// Whether elements may be uncuttable.
    pub blackout: bool,
    pub seed: u64,
}

/// The quotient that is made large.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    OverTau,
    OverOptimum,
    OverMethod(Maker),
    IntegralityGap,
    Claim(Claim),
}

/// An instance in the form that a hunt changes. A multicut's return arcs are left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    pub problem: Kind,
    pub vertices: u32,
    pub arcs: Vec<(u32, u32)>,
    /// One per element; nothing where it may not be removed.
    pub weights: Vec<Option<u32>>,
    pub special: Option<Vec<u32>>,
    pub pairs: Vec<(u32, u32)>,
}

impl Candidate {
    /// As it is when it has been written to a file and read again.
    pub fn instance(&self) -> Instance {
        let scope = match &self.special {
            _ if self.problem.has_pairs() => Scope::Pairs(self.pairs.clone()),
            Some(vertices) => Scope::Through {
                vertices: vertices.clone(),
                arcs: Vec::new(),
            },
            None => Scope::All,
        };
        let weights = self
            .weights
            .iter()
            .map(|weight| weight.map_or(f64::INFINITY, f64::from))
            .collect();
        let mut instance = Instance {
            kind: self.problem,
            vertices: self.vertices as usize,
            arcs: self.arcs.clone(),
            weights,
            scope,
        };
        if self.problem == Kind::Multicut {
            instance
                .arcs
                .extend(self.pairs.iter().map(|&(source, sink)| (sink, source)));
            instance.weights.resize(instance.arcs.len(), f64::INFINITY);
        }
        instance.drop_repeated_roots();
        instance
    }

    fn is_sound(&self) -> bool {
        let ends = self
            .arcs
            .iter()
            .chain(&self.pairs)
            .flat_map(|ends| [&ends.0, &ends.1]);
        let elements = if self.problem == Kind::Fvs {
            self.vertices as usize
        } else {
            self.arcs.len()
        };
        self.weights.len() == elements
            && ends
                .chain(self.special.iter().flatten())
                .all(|&vertex| vertex < self.vertices)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BestInstance {
    #[serde(rename = "specimen")]
    pub candidate: Candidate,
    pub ratio: f64,
}

/// One sequence of changes. Its random choices follow from the seed, its number and its steps.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Chain {
    pub steps: u64,
    /// The steps whose instance had a ratio: it was feasible, had a cycle that counts, and the methods applied.
    pub measured: u64,
    pub current: Option<Candidate>,
    pub best: Option<BestInstance>,
    /// The best ratio since it last began anew, and the step that reached it.
    pub peak: (f64, u64),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HuntState {
    schema: u32,
    tool: String,
    #[serde(rename = "quarry")]
    pub plan: HuntPlan,
    pub chains: Vec<Chain>,
}

impl HuntState {
    /// The hunt in this folder, or a new one if the folder is vacant.
    pub fn open(folder: &Path, plan: &HuntPlan) -> Fallible<Self> {
        if files::is_vacant(folder) {
            return Ok(Self {
                schema: SCHEMA,
                tool: TOOL.into(),
                plan: plan.clone(),
                chains: Vec::new(),
            });
        }
        let refusal = |cause: &str| {
            Failure::Input(format!(
                "{}: {cause}; name another with --out",
                folder.display()
            ))
        };
        let bytes = std::fs::read(folder.join(FILE)).unwrap_or_default();
        let marks: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
        if marks["tool"] != TOOL {
            return Err(refusal("is no empty folder, and has no readable hunt.json"));
        }
        if marks["schema"]
            .as_u64()
            .is_some_and(|schema| schema > SCHEMA.into())
        {
            return Err(refusal("needs a newer taustar"));
        }
        let state: Self = serde_json::from_slice(&bytes)
            .map_err(|error| refusal(&format!("hunt.json is damaged: {error}")))?;
        if state.plan.identity() != plan.identity() {
            return Err(refusal(
                "holds a hunt with other options, or for another build of the method",
            ));
        }
        let mut candidates = (state.chains.iter()).flat_map(|chain| {
            chain
                .current
                .iter()
                .chain(chain.best.iter().map(|best| &best.candidate))
        });
        if !candidates.all(|candidate| candidate.vertices == plan.vertices && candidate.is_sound())
        {
            return Err(refusal(
                "hunt.json is damaged: an instance in it is not well formed",
            ));
        }
        Ok(Self {
            plan: plan.clone(),
            ..state
        })
    }

    pub fn save(&self, folder: &Path) -> Fallible {
        files::replace(
            &folder.join(FILE),
            serde_json::to_vec(self).map_err(at_path(folder))?,
        )
    }

    pub fn steps(&self) -> u64 {
        self.chains.iter().map(|chain| chain.steps).sum()
    }

    pub fn measured(&self) -> u64 {
        self.chains.iter().map(|chain| chain.measured).sum()
    }

    pub fn best(&self) -> Option<&BestInstance> {
        self.chains
            .iter()
            .filter_map(|chain| chain.best.as_ref())
            .max_by(|a, b| a.ratio.total_cmp(&b.ratio))
    }
}

impl HuntPlan {
    /// All but where an external solver lies, so that the folder can be moved.
    fn identity(&self) -> (Option<String>, Self) {
        (
            self.subject.as_ref().map(Maker::key),
            Self {
                subject: None,
                ..self.clone()
            },
        )
    }
}

impl std::fmt::Display for HuntPlan {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let subject = self.subject.as_ref().map_or("", Maker::name);
        match &self.objective {
            Objective::OverTau => write!(out, "{subject} ÷ τ*"),
            Objective::OverOptimum => write!(out, "{subject} ÷ optimum"),
            Objective::OverMethod(other) => write!(out, "{subject} ÷ {}", other.name()),
            Objective::IntegralityGap => write!(out, "optimum ÷ τ*"),
            Objective::Claim(claim) => write!(out, "{claim}: value ÷ limit"),
        }
    }
}
