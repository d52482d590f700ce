//! The calls that are made on an instance. Each is run, limited and recorded on its own.

use serde::{Deserialize, Serialize};

use super::external::External;
use crate::baseline::Baseline;
use crate::method::{Fractional, Improve, Rounding};

/// A fractional solver, with its ε unless it is exact.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solver {
    pub method: Fractional,
    pub epsilon: Option<f64>,
}

impl std::fmt::Display for Solver {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}", self.method)?;
        self.epsilon.map_or(Ok(()), |epsilon| write!(out, " ε={epsilon}"))
    }
}

/// What makes a row's set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Maker {
    Rounding(Rounding),
    Baseline(Baseline),
    External(Box<External>),
}

impl Maker {
    pub fn name(&self) -> &str {
        match self {
            Self::Rounding(rounding) => rounding.name(),
            Self::Baseline(baseline) => baseline.name(),
            Self::External(external) => &external.name,
        }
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
            Self::Reduce { optimum } => if *optimum { "reductions with optimum" } else { "reductions" }.into(),
            Self::Relax(solver) => solver.to_string(),
            Self::Set { solver, maker, improve } => {
                let version = if let Maker::External(external) = maker {
                    format!("@{}", external.fingerprint)
                } else {
                    String::new()
                };
                format!(
                    "{}, {}{version}, {improve}",
                    solver.map_or("-".into(), |solver| solver.to_string()),
                    maker.name()
                )
            }
            Self::Exact => "exact".into(),
        }
    }

    /// The solver whose cover this call makes or needs.
    pub fn solver(&self) -> Option<Solver> {
        match self {
            Self::Relax(solver) => Some(*solver),
            Self::Set { solver, .. } => *solver,
            _ => None,
        }
    }

    /// The rounding `none` has a row, but nothing to run.
    pub fn has_work(&self) -> bool {
        !matches!(self, Self::Set { maker: Maker::Rounding(Rounding::None), .. })
    }

    pub fn is_external(&self) -> bool {
        matches!(self, Self::Set { maker: Maker::External(_), .. })
    }
}
