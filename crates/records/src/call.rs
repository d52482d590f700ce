//! The calls that are made on an instance. Each is run, limited and recorded on its own.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use taustar_model::method::Improve;
use taustar_model::named;

/// A method as calls name it. A user's method has a `#` and a hash of the program after its name, so that its results
/// are made again once its code may have changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct MethodName(String);

impl MethodName {
    pub fn new(name: &str, build: Option<&str>) -> Self {
        Self(build.map_or(name.into(), |build| format!("{name}#{build}")))
    }

    pub fn name(&self) -> &str {
        self.0.split('#').next().unwrap_or_default()
    }

    pub fn build(&self) -> Option<&str> {
        self.0.split_once('#').map(|(_, build)| build)
    }
}

named! {
    /// How an external solver is spoken to.
    pub enum Protocol ("protocol") {
        Pace = "pace": "A PACE 2022 graph in, vertex numbers out.",
        Json = "json": "Any problem with its weights and cover in, element numbers out.",
    }
}

/// An `[[external]]` entry.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct External {
    pub name: String,
    pub command: Vec<String>,
    pub protocol: Option<Protocol>,
    /// Whether it runs once for each fractional solver, on that solver's cover.
    pub cover: Option<bool>,
    /// Seconds from SIGTERM to SIGKILL.
    pub grace: Option<f64>,
    #[serde(default)]
    pub folder: PathBuf,
    /// Changes with the command and with the files that it names.
    #[serde(default)]
    pub fingerprint: String,
}

impl External {
    pub fn new(name: &str, command: Vec<String>, protocol: Protocol) -> Self {
        Self {
            name: name.into(),
            command,
            protocol: Some(protocol),
            cover: None,
            grace: None,
            folder: PathBuf::new(),
            fingerprint: String::new(),
        }
    }

    pub fn takes_cover(&self) -> bool {
        self.cover.unwrap_or(self.protocol == Some(Protocol::Json))
    }

    pub fn grace(&self) -> f64 {
        self.grace.unwrap_or(2.0)
    }
}

/// A fractional solver, with its ε if it has one, or the certified gap at which it is stopped.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solver {
    pub method: MethodName,
    pub epsilon: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
}

impl Solver {
    pub fn new(method: MethodName, epsilon: Option<f64>) -> Self {
        Self {
            method,
            epsilon,
            gap: None,
        }
    }

    fn accuracy(&self) -> String {
        let epsilon = self.epsilon.map(|epsilon| format!(" ε={epsilon}"));
        epsilon
            .or(self.gap.map(|gap| format!(" gap={gap}")))
            .unwrap_or_default()
    }

    fn key(&self) -> String {
        format!("{}{}", self.method.0, self.accuracy())
    }
}

impl std::fmt::Display for Solver {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}{}", self.method.name(), self.accuracy())
    }
}

/// What makes a row's set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Maker {
    Rounding(MethodName),
    Baseline(MethodName),
    External(Box<External>),
}

impl Maker {
    pub fn name(&self) -> &str {
        match self {
            Self::Rounding(method) | Self::Baseline(method) => method.name(),
            Self::External(external) => &external.name,
        }
    }

    pub fn key(&self) -> String {
        match self {
            Self::Rounding(method) | Self::Baseline(method) => method.0.clone(),
            Self::External(external) => format!("{}@{}", external.name, external.fingerprint),
        }
    }

    /// The rounding `none` has a row, but makes no set.
    pub fn is_none(&self) -> bool {
        matches!(self, Self::Rounding(method) if method.name() == "none")
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Call {
    /// Generates or reads the instance, and finds out whether it is feasible.
    Load,
    /// Tests the claim of §2; on the optimum too, or only on feasibility and cost.
    Reduce {
        optimum: bool,
    },
    Relax(Solver),
    /// Makes a set, from the solver's cover if there is a solver. A row stands for each of these.
    Set {
        solver: Option<Solver>,
        maker: Maker,
        improve: Improve,
    },
    Exact,
}

impl Call {
    /// What its records are stored under. These texts are part of the stored format.
    pub fn key(&self) -> String {
        match self {
            Self::Load => "load".into(),
            Self::Reduce { optimum } => if *optimum {
                "reductions with optimum"
            } else {
                "reductions"
            }
            .into(),
            Self::Relax(solver) => solver.key(),
            Self::Set {
                solver,
                maker,
                improve,
            } => {
                format!(
                    "{}, {}, {improve}",
                    solver.as_ref().map_or("-".into(), Solver::key),
                    maker.key()
                )
            }
            Self::Exact => "exact".into(),
        }
    }

    /// The solver whose cover this call makes or needs.
    pub fn solver(&self) -> Option<&Solver> {
        match self {
            Self::Relax(solver) => Some(solver),
            Self::Set { solver, .. } => solver.as_ref(),
            _ => None,
        }
    }

    pub fn has_work(&self) -> bool {
        !matches!(self, Self::Set { maker, .. } if maker.is_none())
    }

    pub fn is_external(&self) -> bool {
        matches!(
            self,
            Self::Set {
                maker: Maker::External(_),
                ..
            }
        )
    }
}

/// The seed of a repeat, counting from 1. The first has `seed` itself, and no two others share theirs.
///
/// They are below 2³¹, which every language's generators take. The formula is part of the stored format.
pub fn repeat_seed(seed: u64, repeat: u32) -> u64 {
    // Two odd numbers with no pattern: multiplying by one permutes the numbers below a power of two.
    const SPREAD_SEEDS: u64 = 0x9e37_79b9_7f4a_7c15;
    const SPREAD_REPEATS: u64 = 0x5bd1_e995;
    if repeat == 1 {
        return seed;
    }
    let start = seed.wrapping_mul(SPREAD_SEEDS) >> 32;
    (start + u64::from(repeat) * SPREAD_REPEATS) % (1 << 31)
}
