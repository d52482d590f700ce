//! What is stored about one call.

use serde::{Deserialize, Serialize};
use taustar_model::evidence::TracePoint;

use taustar_model::claim::Evaluation;
use taustar_model::instance::Kind;
use taustar_model::named;

named! {
    /// How a call ended.
    pub enum Ending ("status") {
        Finished = "feasible": "It finished, and its answer passed the checker.",
        Infeasible = "infeasible": "A cycle that counts cannot be cut.",
        Skipped = "skipped": "The method does not apply, or the instance is over its size limit.",
        Timeout = "timeout": "The time limit struck.",
        OutOfMemory = "out-of-memory": "The memory limit struck.",
        Crashed = "crashed": "The process died, or the solver failed.",
        Invalid = "invalid": "The checker rejected the answer.",
    }
}

impl Ending {
    pub fn is_failure(self) -> bool {
        self >= Self::Timeout
    }

    /// Whether it shows a defect, and not only a limit.
    pub fn is_defect(self) -> bool {
        self >= Self::Crashed
    }
}

/// What one call may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Limits {
    pub seconds: Option<f64>,
    pub bytes: Option<u64>,
}

/// What one call did use, its checks included.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub seconds: f64,
    pub cpu_seconds: Option<f64>,
    pub peak_bytes: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    pub hash: String,
    pub problem: Kind,
    pub vertices: u64,
    pub arcs: u64,
    pub elements: u64,
    pub roots: u64,
    pub integer_weights: bool,
    pub unit_weights: bool,
    /// Of the removable elements.
    #[serde(default)]
    pub total_weight: Option<f64>,
    /// What is proved of the instance's family. Nothing here has checked it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub known_optimum: Option<f64>,
}

/// A call's checked numbers. Which of them it has depends on the call and how it ended.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Measures {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub facts: Option<Box<Facts>>,
    /// A bound on τ*, or for the exact solver on the optimum.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tau_star: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unscaled_weight: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub iterations: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rounded_cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<f64>,
    /// On the expectation of `rounded_cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_bound: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub claims: Vec<Evaluation>,
    /// How often Figure 1 cut, and how often past the first layer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cuts: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cuts_past_first: Option<u64>,
    /// Whether the cover was checked from one vertex of each orbit of a checked symmetry.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub by_symmetry: bool,
    /// Whether another seed might have ended otherwise, where the call has shown that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_random: Option<bool>,
    /// What a user's method has reported, by name.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub numbers: Vec<(String, f64)>,
    /// If the plan keeps sets: a JSON list of the vertices' labels, or of the arcs' ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub set: Option<String>,
}

impl Measures {
    /// Whether two records of one call give the same answer. Versions differ in what else they measure.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let answer = |of: &Self| {
            (
                of.facts.as_ref().map(|facts| facts.hash.clone()),
                [of.lower, of.upper, of.rounded_cost, of.cost],
            )
        };
        answer(self) == answer(other)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub ending: Ending,
    pub message: Option<String>,
    pub figures: Measures,
    /// The method's own time, and the improvement's, without the checks.
    pub seconds: Option<f64>,
    pub improve_seconds: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<TracePoint>,
    /// What a user's method printed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub printed: Option<String>,
}

impl Outcome {
    pub fn finished(figures: Measures, seconds: f64) -> Self {
        Self {
            ending: Ending::Finished,
            message: None,
            figures,
            seconds: Some(seconds),
            improve_seconds: None,
            trace: Vec::new(),
            printed: None,
        }
    }

    pub fn ended(ending: Ending, message: impl Into<String>) -> Self {
        Self {
            ending,
            message: Some(message.into()),
            figures: Measures::default(),
            seconds: None,
            improve_seconds: None,
            trace: Vec::new(),
            printed: None,
        }
    }

    pub fn total_seconds(&self) -> Option<f64> {
        Some(self.seconds? + self.improve_seconds.unwrap_or(0.0))
    }
}

/// Which program and machine made a result.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Provenance {
    pub version: String,
    pub commit: Option<String>,
    pub highs: String,
    pub machine: String,
}

impl std::fmt::Display for Provenance {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let commit = self.commit.as_deref().unwrap_or("unknown");
        write!(
            out,
            "taustar {} (commit {commit}), HiGHS {}, on {}",
            self.version, self.highs, self.machine
        )
    }
}

/// A line of a journal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub instance: String,
    pub call: String,
    pub limits: Limits,
    pub outcome: Outcome,
    pub usage: Usage,
    pub provenance: Provenance,
    /// Milliseconds since 1970. Of two failures, the later counts.
    pub at: i64,
    /// The offset and length of its cover in the journal's file of covers.
    pub cover: Option<(u64, u64)>,
}

impl Record {
    /// Whether the call would have ended the same way under these limits.
    pub fn holds_under(&self, limits: Limits) -> bool {
        if self.limits == limits {
            return true;
        }
        // An external solver, whose key has an `@`, may use all the time that it is given.
        if self.call.contains('@') || self.outcome.ending.is_failure() {
            return false;
        }
        let seconds = self.outcome.total_seconds().filter(|_| self.call != "load");
        let too_slow = (limits.seconds.zip(seconds)).is_some_and(|(limit, used)| used > limit);
        let in_memory = match limits.bytes {
            Some(limit) => self.limits.bytes.is_some_and(|earlier| earlier <= limit),
            None => true,
        };
        in_memory && !too_slow
    }

    /// Whether it made a set, and did not keep it.
    pub fn lacks_set(&self) -> bool {
        let measures = &self.outcome.figures;
        measures.rounded_cost.is_some() && measures.set.is_none()
    }
}
