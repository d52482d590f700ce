//! Python functions as roundings and baselines.

use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use pyo3::exceptions::PyNotImplementedError;
use pyo3::prelude::*;
use taustar::{BaselineMethod, Error, Method, Registry, Rounded, RoundingInput, RoundingMethod};
use taustar_model::instance::{Instance, Scope};
use taustar_solvers::network::Network;

use crate::CheckError;
use crate::graph::{Demands, Pairs, demands};
use crate::waiting::call_python;

/// A function from a [`Task`] to a set and its bound, with what the registry must know of it.
#[derive(FromPyObject)]
pub struct Listed {
    name: String,
    fingerprint: String,
    is_rounding: bool,
    answer: Py<PyAny>,
}

pub fn registry(methods: Vec<Listed>) -> Registry {
    methods.into_iter().fold(
        Registry::default(),
        |registry,
         Listed {
             name,
             fingerprint,
             is_rounding,
             answer,
         }| {
            let method = Function {
                name: name.leak(),
                fingerprint,
                answer: AssertUnwindSafe(answer),
            };
            if is_rounding {
                registry.rounding(method)
            } else {
                registry.baseline(method)
            }
        },
    )
}

struct Function {
    name: &'static str,
    fingerprint: String,
    answer: AssertUnwindSafe<Py<PyAny>>,
}

impl Function {
    fn call(&self, task: &taustar::Task, cover: Option<&[f64]>) -> Result<Rounded, Error> {
        let task = Task::copied(task, cover);
        let called = call_python(|python| {
            let answer = self
                .answer
                .call1(python, (task,))
                .and_then(|answer| answer.extract(python));
            answer.map_err(|error: PyErr| {
                let message = error.value(python).to_string();
                if error.is_instance_of::<PyNotImplementedError>(python) {
                    Error::Unsupported(message)
                } else if error.is_instance_of::<CheckError>(python) {
                    Error::Rejected(message)
                } else {
                    Error::Failed(message)
                }
            })
        });
        let (set, bound): (_, Option<f64>) =
            called.unwrap_or(Err(Error::Failed("Python is shutting down".into())))?;
        Ok(bound
            .into_iter()
            .fold(Rounded::new(set), Rounded::with_bound))
    }
}

impl Method for Function {
    fn name(&self) -> &'static str {
        self.name
    }

    fn fingerprint(&self) -> Option<&str> {
        Some(&self.fingerprint)
    }
}

impl RoundingMethod for Function {
    fn round(&self, input: &RoundingInput) -> Result<Rounded, Error> {
        self.call(input, Some(input.cover()))
    }
}

impl BaselineMethod for Function {
    fn run(&self, _: &taustar::Task) -> Result<Vec<u32>, Error> {
        Err(Error::Failed(
            "run_with_bound is called in the place of run".into(),
        ))
    }

    fn run_with_bound(&self, task: &taustar::Task) -> Result<Rounded, Error> {
        self.call(task, None)
    }
}

/// A copy, since the function may keep it.
#[pyclass(frozen, module = "taustar._native")]
pub struct Task {
    instance: Instance,
    network: OnceLock<Network>,
    #[pyo3(get)]
    cover: Option<Vec<f64>>,
    #[pyo3(get)]
    seed: u64,
}

impl Task {
    fn copied(task: &taustar::Task, cover: Option<&[f64]>) -> Self {
        let scope = match task.special() {
            Some((vertices, arcs)) => Scope::Through {
                vertices: vertices.into(),
                arcs: arcs.into(),
            },
            None if task.problem().has_pairs() => Scope::Pairs(task.pairs().into()),
            None => Scope::All,
        };
        let (arcs, weights) = (task.arcs().into(), task.weights().into());
        let instance = Instance {
            kind: task.problem(),
            vertices: task.vertices(),
            arcs,
            weights,
            scope,
        };
        Self {
            instance,
            network: OnceLock::new(),
            cover: cover.map(Vec::from),
            seed: task.seed(),
        }
    }
}

#[pymethods]
impl Task {
    fn problem(&self) -> &'static str {
        self.instance.kind.name()
    }

    fn vertices(&self) -> usize {
        self.instance.vertices
    }

    fn arcs(&self) -> Pairs {
        self.instance.arcs.clone()
    }

    fn weights(&self) -> Vec<f64> {
        self.instance.weights.clone()
    }

    fn demands(&self) -> Demands {
        demands(Some(&self.instance.scope))
    }

    /// The elements must be in range.
    fn cycle_left(&self, removed: Vec<u32>) -> Option<Vec<u32>> {
        let is_removed = taustar_model::instance::flags(self.instance.weights.len(), &removed);
        self.network
            .get_or_init(|| Network::new(&self.instance))
            .cycle_left(|element| is_removed[element as usize])
    }
}
