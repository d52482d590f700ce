//! Python functions as roundings, baselines and fractional solvers.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use pyo3::exceptions::PyNotImplementedError;
use pyo3::prelude::*;
use taustar::{
    BaselineMethod, Error, FractionalInput, FractionalMethod, Method, Registry, Relaxation,
    Rounded, RoundingInput, RoundingMethod,
};
use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, flags};
use taustar_solvers::method::{Watch, paths};
use taustar_solvers::network::Network;

use crate::graph::{Demands, Pairs, demands};
use crate::waiting::call_python;
use crate::{CheckError, raise};

/// Cycles as their elements, with their values.
type Packing = Vec<(Vec<u32>, f64)>;

/// A function of a [`Task`], with what the registry must know of it.
#[derive(FromPyObject)]
pub struct Listed {
    name: String,
    role: String,
    fingerprint: String,
    is_random: Option<bool>,
    /// Nothing if it takes any.
    parameters: Option<Vec<String>>,
    answer: Py<PyAny>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct SetAnswer {
    set: Vec<u32>,
    bound: Option<f64>,
    mean_bound: Option<f64>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct CoverAnswer {
    cover: Vec<f64>,
    packing: Packing,
    iterations: u64,
    finished: bool,
}

pub fn registry(methods: Vec<Listed>) -> Registry {
    let mut registry = Registry::default();
    for listed in methods {
        let function = Function {
            name: listed.name.clone().leak(),
            listed: AssertUnwindSafe(listed),
        };
        registry = match function.listed.role.as_str() {
            "rounding" => registry.rounding(function),
            "fractional" => registry.fractional(function),
            _ => registry.baseline(function),
        };
    }
    registry
}

struct Function {
    name: &'static str,
    listed: AssertUnwindSafe<Listed>,
}

impl Function {
    fn call<T>(
        &self,
        task: Task,
        extract: impl FnOnce(&Bound<PyAny>) -> PyResult<T>,
    ) -> Result<T, Error> {
        let called = call_python(|python| {
            let answer = self.listed.answer.bind(python).call1((task,));
            let answer = answer.and_then(|answer| extract(&answer));
            answer.map_err(|error| error_of(python, &error))
        });
        called.unwrap_or(Err(Error::Failed("Python is shutting down".into())))
    }

    fn make_set(&self, task: Task) -> Result<Rounded, Error> {
        let answer = self.call(task, |answer| answer.extract::<SetAnswer>())?;
        let mut rounded = Rounded::new(answer.set);
        if let Some(bound) = answer.bound {
            rounded = rounded.with_bound(bound);
        }
        if let Some(bound) = answer.mean_bound {
            rounded = rounded.with_mean_bound(bound);
        }
        Ok(rounded)
    }
}

fn error_of(python: Python, error: &PyErr) -> Error {
    let message = error.value(python).to_string();
    if error.is_instance_of::<PyNotImplementedError>(python) {
        Error::Unsupported(message)
    } else if error.is_instance_of::<CheckError>(python) {
        Error::Rejected(message)
    } else {
        Error::Failed(message)
    }
}

impl Method for Function {
    fn name(&self) -> &'static str {
        self.name
    }

    fn is_random(&self) -> Option<bool> {
        self.listed.is_random
    }

    fn takes_parameter(&self, name: &str) -> bool {
        let names = self.listed.parameters.as_ref();
        names.is_none_or(|names| names.iter().any(|taken| taken == name))
    }

    fn fingerprint(&self) -> Option<&str> {
        Some(&self.listed.fingerprint)
    }
}

impl RoundingMethod for Function {
    fn round(&self, input: &RoundingInput) -> Result<Rounded, Error> {
        self.make_set(Task {
            cover: Some(input.cover().into()),
            ..Task::copied(input)
        })
    }
}

impl BaselineMethod for Function {
    fn run(&self, _: &taustar::Task) -> Result<Vec<u32>, Error> {
        Err(Error::Failed(
            "run_with_bound is called in the place of run".into(),
        ))
    }

    fn run_with_bound(&self, task: &taustar::Task) -> Result<Rounded, Error> {
        self.make_set(Task::copied(task))
    }
}

impl FractionalMethod for Function {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation, Error> {
        let task = Task {
            gap: input.gap(),
            ..Task::copied(input)
        };
        let answer = self.call(task, |answer| answer.extract::<CoverAnswer>())?;
        let instance = input.parts().instance;
        let mut relaxation = Relaxation::of_elements(instance, answer.cover, answer.packing)?;
        if !answer.finished || input.in_time().is_err() {
            relaxation = relaxation.unfinished();
        }
        let relaxation = relaxation.with_iterations(answer.iterations);
        Ok(relaxation.without_rounding_errors(instance))
    }
}

/// A copy, since the function may keep it. The Python side checks that numbers are in range.
#[pyclass(frozen, module = "taustar._native")]
pub struct Task {
    instance: Instance,
    network: OnceLock<Network>,
    deadline: Deadline,
    watch: Arc<Watch>,
    #[pyo3(get)]
    cover: Option<Vec<f64>>,
    #[pyo3(get)]
    gap: Option<f64>,
    #[pyo3(get)]
    seed: u64,
}

impl Task {
    fn copied(task: &taustar::Task) -> Self {
        let parts = task.parts();
        let unread = || Arc::new(Watch::new(Vec::new(), None));
        Self {
            instance: parts.instance.clone(),
            network: OnceLock::new(),
            deadline: parts.deadline.clone(),
            watch: parts.watch.cloned().unwrap_or_else(unread),
            cover: None,
            gap: None,
            seed: parts.seed,
        }
    }

    fn network(&self) -> &Network {
        self.network.get_or_init(|| Network::new(&self.instance))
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

    /// With whether they were written from Python objects.
    fn labels(&self) -> Option<(Vec<String>, bool)> {
        let labels = self.watch.labels.as_ref()?;
        Some((labels.texts.clone(), labels.were_objects))
    }

    /// Each name and value, with whether the value is a text and not JSON.
    fn parameters(&self) -> Vec<(String, String, bool)> {
        let parameters = self.watch.parameters.iter().cloned();
        parameters
            .map(|it| (it.name, it.value, it.is_text))
            .collect()
    }

    fn time_left(&self) -> Option<f64> {
        self.deadline.remaining().map(|left| left.as_secs_f64())
    }

    fn cycle_left(&self, removed: Vec<u32>) -> Option<Vec<u32>> {
        let is_removed = flags(self.instance.weights.len(), &removed);
        self.network()
            .cycle_left(|element| is_removed[element as usize])
    }

    fn short_cycles(&self, lengths: Vec<f64>, limit: f64) -> Vec<Vec<u32>> {
        paths::short_cycles(&self.instance, self.network(), &lengths, limit)
    }

    fn distances(&self, lengths: Vec<f64>, source: u32, backwards: bool) -> Vec<f64> {
        paths::distances(&self.instance, &lengths, source, backwards)
    }

    fn note_chance(&self) {
        self.watch.note_chance();
    }

    fn record(&self, name: &str, value: f64) {
        self.watch.record(name, value);
    }

    fn wants_step(&self) -> bool {
        self.watch.wants_step()
    }

    fn add_step(&self, cover: Vec<f64>, packing: Packing) -> PyResult<()> {
        let step = Relaxation::of_elements(&self.instance, cover, packing).map_err(raise)?;
        self.watch.add_step(step);
        Ok(())
    }
}
