//! What a hunt stores in `hunt.json`, so that it can go on where it stopped.

use std::path::Path;

use serde::{Deserialize, Serialize};
use taustar_model::claim::Claim;
use taustar_model::failure::{Failure, Fallible, at_path};
use taustar_model::instance::{Instance, Kind, Scope};

use taustar_model::named;

use crate::{External, Maker, MethodName, Solver, files};

/// The version of `hunt.json`. Schema 1 lacks the fields that have a default.
const SCHEMA: u32 = 2;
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
    #[serde(default)]
    pub class: Option<Class>,
    /// A baseline that stands for a test: the instances that it does not support are passed over.
    #[serde(default)]
    pub filter: Option<MethodName>,
    /// How often a random method runs on each instance.
    #[serde(default = "one")]
    pub repeats: u32,
    pub seed: u64,
}

fn one() -> u32 {
    1
}

named! {
    /// The graphs to which a hunt keeps.
    pub enum Class ("class") {
        Unweighted = "unweighted": "any graph, with unit weights",
        Oriented = "oriented": "at most one arc between each two vertices",
        Tournament = "tournament": "exactly one arc between each two vertices",
        Eulerian = "eulerian": "one closed walk takes each arc once",
    }
}

/// The quotient that is made large.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Objective {
    OverTau,
    OverOptimum,
    OverMeanBound,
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
    /// How many runs of a random method the ratio is the mean of.
    #[serde(default = "one")]
    pub draws: u32,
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
    /// How many graphs of our families it has still to try before its first change.
    #[serde(default)]
    pub starts_left: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HuntState {
    schema: u32,
    tool: String,
    #[serde(rename = "quarry")]
    pub plan: HuntPlan,
    pub chains: Vec<Chain>,
    /// The best instance from before a method's code changed.
    #[serde(skip)]
    pub outdated_best: Option<Candidate>,
}

/// What the experiment `small` stores of one list of graphs and one problem.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ListRecord {
    pub list: String,
    pub problem: Kind,
    pub graphs: u64,
    pub worst: Vec<WorstListed>,
}

/// The graph of a list with the highest cost ÷ τ*.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WorstListed {
    /// Without one, the cost is the optimum, and the ratio the integrality gap.
    pub rounding: Option<String>,
    pub ratio: f64,
    pub fraction: String,
    /// How many graphs have this ratio.
    pub ties: u64,
    pub line: u64,
    pub digraph6: String,
    /// On any graph of the list.
    pub largest_cost: f64,
}

impl HuntState {
    /// The hunt in this folder, or a new one if the folder is vacant. If a method's code has changed, the stored
    /// ratios no longer hold, and only the best instance is kept.
    pub fn open(folder: &Path, plan: &HuntPlan) -> Fallible<Self> {
        let new = Self {
            schema: SCHEMA,
            tool: TOOL.into(),
            plan: plan.clone(),
            chains: Vec::new(),
            outdated_best: None,
        };
        if files::is_vacant(folder) {
            return Ok(new);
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
        if state.plan.without_code() != plan.without_code() {
            return Err(refusal("holds a hunt with other options"));
        }
        let current = state.chains.iter().flat_map(|chain| &chain.current);
        let best = state.chains.iter().flat_map(|chain| &chain.best);
        let mut candidates = current.chain(best.map(|best| &best.candidate));
        if !candidates.all(|candidate| candidate.vertices == plan.vertices && candidate.is_sound())
        {
            return Err(refusal(
                "hunt.json is damaged: an instance in it is not well formed",
            ));
        }
        if state.plan.code() != plan.code() {
            let outdated_best = state.best().map(|best| best.candidate.clone());
            return Ok(Self {
                outdated_best,
                ..new
            });
        }
        Ok(Self {
            chains: state.chains,
            ..new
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
    /// The subject and its rival, where there are such.
    pub fn makers(&self) -> impl Iterator<Item = &Maker> {
        let rival = match &self.objective {
            Objective::OverMethod(rival) => Some(rival),
            _ => None,
        };
        self.subject.iter().chain(rival)
    }

    /// Changes whenever the code of a user's method does.
    fn code(&self) -> (Vec<String>, &Solver, &Option<MethodName>) {
        let makers = self.makers().map(Maker::key).collect();
        (makers, &self.solver, &self.filter)
    }

    /// Also without where an external solver lies, so that the folder can be moved.
    fn without_code(&self) -> Self {
        let bare_name = |method: &MethodName| MethodName::new(method.name(), None);
        let bare_maker = |maker: &Maker| match maker {
            Maker::Rounding(method) => Maker::Rounding(bare_name(method)),
            Maker::Baseline(method) => Maker::Baseline(bare_name(method)),
            Maker::External(external) => Maker::External(Box::new(External {
                folder: Default::default(),
                fingerprint: String::new(),
                ..*external.clone()
            })),
        };
        let mut plan = self.clone();
        plan.subject = self.subject.as_ref().map(bare_maker);
        if let Objective::OverMethod(rival) = &mut plan.objective {
            *rival = bare_maker(rival);
        }
        plan.solver.method = bare_name(&self.solver.method);
        plan.filter = self.filter.as_ref().map(bare_name);
        plan
    }
}

impl std::fmt::Display for HuntPlan {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let subject = self.subject.as_ref().map_or("", Maker::name);
        match &self.objective {
            Objective::OverTau => write!(out, "{subject} ÷ τ*"),
            Objective::OverOptimum => write!(out, "{subject} ÷ optimum"),
            Objective::OverMeanBound => write!(out, "{subject} ÷ its bound on the mean"),
            Objective::OverMethod(other) => write!(out, "{subject} ÷ {}", other.name()),
            Objective::IntegralityGap => write!(out, "optimum ÷ τ*"),
            Objective::Claim(claim) => write!(out, "{claim}: value ÷ limit"),
        }
    }
}
