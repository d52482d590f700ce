//! A finished solve as text and back, so that Python can pickle and copy it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use taustar_formats::labelled::Labelled;
use taustar_model::error::{Error, Result};
use taustar_model::method::Improve;
use taustar_solvers::method::{
    BaselineMethod, FractionalInput, FractionalMethod, Method, Relaxation, Rounded, RoundingInput,
    RoundingMethod, Task,
};
use taustar_solvers::pipeline::{Outcome, Request};
use taustar_solvers::registry::Methods;

use super::Solved;

/// All of a [`Solved`] but its instance, with the methods by name.
#[derive(Serialize, Deserialize)]
struct Saved {
    solver: String,
    rounding: Option<String>,
    baseline: Option<String>,
    epsilon: Option<f64>,
    gap: Option<f64>,
    improve: Improve,
    exact: bool,
    fractions: bool,
    proof: bool,
    seed: u64,
    outcome: Outcome,
    seconds: f64,
}

impl Solved {
    pub fn to_text(&self) -> String {
        let request = &self.request;
        let saved = Saved {
            solver: request.solver.name().into(),
            rounding: request.rounding.as_ref().map(|method| method.name().into()),
            baseline: request.baseline.as_ref().map(|method| method.name().into()),
            epsilon: request.epsilon,
            gap: request.gap,
            improve: request.improve,
            exact: request.exact,
            fractions: request.fractions,
            proof: request.proof,
            seed: request.seed,
            outcome: self.outcome.clone(),
            seconds: self.seconds,
        };
        serde_json::to_string(&saved).expect("it has no map with other keys than texts")
    }

    /// `labelled` must be the instance that was solved.
    pub fn from_text(labelled: Arc<Labelled>, text: &str) -> Result<Self> {
        let saved: Saved = serde_json::from_str(text).map_err(|error| {
            Error::Invalid(format!(
                "the solution was saved by another version of taustar: {error}"
            ))
        })?;
        let absent = |name: String| Arc::new(Absent(name.leak()));
        // A built-in rounding runs again when its cuts are drawn.
        let rounding = |name: String| -> Arc<dyn RoundingMethod> {
            match Methods::default().rounding(&name) {
                Ok(Some(method)) => method,
                _ => absent(name),
            }
        };
        let request = Request {
            solver: absent(saved.solver),
            epsilon: saved.epsilon,
            gap: saved.gap,
            rounding: saved.rounding.map(rounding),
            baseline: saved
                .baseline
                .map(|name| absent(name) as Arc<dyn BaselineMethod>),
            improve: saved.improve,
            exact: saved.exact,
            fractions: saved.fractions,
            proof: saved.proof,
            seed: saved.seed,
        };
        Ok(Self {
            labelled,
            request,
            outcome: saved.outcome,
            seconds: saved.seconds,
        })
    }
}

/// Stands for a method of which only the name was saved.
struct Absent(&'static str);

impl Absent {
    fn refuse<T>(&self) -> Result<T> {
        Err(Error::Unsupported(format!(
            "{} was not saved with the solution, so it cannot run again",
            self.0
        )))
    }
}

impl Method for Absent {
    fn name(&self) -> &'static str {
        self.0
    }
}

impl FractionalMethod for Absent {
    fn solve(&self, _: &FractionalInput) -> Result<Relaxation> {
        self.refuse()
    }
}

impl RoundingMethod for Absent {
    fn round(&self, _: &RoundingInput) -> Result<Rounded> {
        self.refuse()
    }
}

impl BaselineMethod for Absent {
    fn run(&self, _: &Task) -> Result<Vec<u32>> {
        self.refuse()
    }
}
