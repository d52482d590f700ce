//! The calls that are made on an instance. Each is run, limited and recorded on its own.

use serde::{Deserialize, Serialize};
use taustar_model::method::Improve;

use crate::method::{External, Maker, Solver};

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
        /// Which draw of a random method this is, from 1.
        #[serde(default = "first", skip_serializing_if = "is_first")]
        repeat: u32,
    },
    Exact,
}

fn first() -> u32 {
    1
}

fn is_first(repeat: &u32) -> bool {
    *repeat == 1
}

impl Call {
    /// What its records are stored under. These texts are part of the stored format.
    pub fn key(&self) -> String {
        match self {
            Self::Load => "load".into(),
            Self::Reduce { optimum: true } => "reductions with optimum".into(),
            Self::Reduce { optimum: false } => "reductions".into(),
            Self::Relax(solver) => solver.key(),
            Self::Set {
                solver,
                maker,
                improve,
                repeat,
            } => {
                let solver = solver.as_ref().map_or("-".into(), Solver::key);
                let first = format!("{solver}, {}, {improve}", maker.key());
                if *repeat == 1 {
                    first
                } else {
                    format!("{first}, repeat {repeat}")
                }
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

    pub fn maker(&self) -> Option<&Maker> {
        match self {
            Self::Set { maker, .. } => Some(maker),
            _ => None,
        }
    }

    /// 1 for a call that makes no set.
    pub fn repeat(&self) -> u32 {
        match self {
            Self::Set { repeat, .. } => *repeat,
            _ => 1,
        }
    }

    /// The call of which this is a repeat, or else itself.
    pub fn first_repeat(&self) -> Self {
        let mut first = self.clone();
        if let Self::Set { repeat, .. } = &mut first {
            *repeat = 1;
        }
        first
    }

    pub fn has_work(&self) -> bool {
        !self.maker().is_some_and(Maker::is_none)
    }

    /// The program that makes this call, unless a worker does.
    pub fn external(&self) -> Option<&External> {
        match self {
            Self::Relax(solver) => solver.external.as_deref(),
            _ => self.maker()?.external(),
        }
    }

    pub fn is_external(&self) -> bool {
        self.external().is_some()
    }

    /// Whether it runs a user's code, in a worker or outside.
    pub fn is_users(&self) -> bool {
        let method = match self {
            Self::Relax(solver) => Some(&solver.method),
            _ => self.maker().and_then(Maker::method),
        };
        self.is_external() || method.is_some_and(|method| method.build().is_some())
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
