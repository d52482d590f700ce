//! A graph with its problem, and the checks on it.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use taustar::embedded::{self, Certificate, Verdict};
use taustar_check as check;
use taustar_formats::labelled::{Labelled, Statement};
use taustar_formats::{Weights, quoted};
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Kind, Scope, weight_fault};
use taustar_model::method::Status;
use taustar_solvers::GivenCover;

use crate::graph::{Graph, Pairs, open};
use crate::methods::{Listed, registry};
use crate::raise;
use crate::solved::Solved;
use crate::waiting::{interruptible, skip_destructors_at_exit};

/// The instance options, in numbers.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Stated {
    problem: Option<String>,
    special: Option<(Vec<u32>, Vec<u32>)>,
    pairs: Option<Pairs>,
    blackout: Vec<u32>,
    vertex_weights: Option<Vec<(u32, f64)>>,
    ignore_self_loops: bool,
    add_return_arcs: bool,
}

#[pyclass(frozen, module = "taustar._native")]
pub struct Instance(Arc<Labelled>);

#[pymethods]
impl Instance {
    #[new]
    fn new(python: Python, graph: &Graph, stated: Stated) -> PyResult<Self> {
        python
            .detach(|| stated.on(graph))
            .map(|labelled| Self(labelled.into()))
            .map_err(raise)
    }

    fn problem(&self) -> &'static str {
        self.0.instance.kind.name()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.file.warnings.clone()
    }

    fn weights(&self) -> Vec<f64> {
        self.0.instance.weights.clone()
    }

    fn arc_count(&self) -> usize {
        self.0.instance.arcs.len()
    }

    /// Each arc's tail, head and place in the graph.
    fn describe_arcs(&self, arcs: Vec<u32>) -> Vec<(u32, u32, u32)> {
        let describe = |arc: u32| {
            self.0
                .instance
                .arcs
                .get(arc as usize)
                .map(|ends| (ends.0, ends.1, self.0.file_index(arc)))
        };
        arcs.into_iter().filter_map(describe).collect()
    }

    fn read_cover(&self, path: PathBuf) -> PyResult<Vec<f64>> {
        embedded::read_cover(&path, &self.0).map_err(raise)
    }

    fn read_set(&self, path: PathBuf) -> PyResult<Vec<u32>> {
        embedded::read_set(&open(path)?, &self.0).map_err(raise)
    }

    fn solve(
        &self,
        python: Python,
        flags: Vec<String>,
        cover: Option<Vec<f64>>,
        methods: Vec<Listed>,
    ) -> PyResult<Solved> {
        let mut options = embedded::solve_options(&registry(methods), &flags).map_err(raise)?;
        let (labelled, cover_name) = (self.0.clone(), cover.as_ref().map(|_| "cover".as_ref()));
        if let Some(values) = cover {
            options.fractional_method = Some(Arc::new(GivenCover(values)));
        }
        interruptible(python, move |interrupt| {
            options.interrupt = Some(interrupt);
            let solved = embedded::Solved::new(labelled, &options, cover_name, |_| {})?;
            if solved.is_still_running {
                skip_destructors_at_exit();
            }
            Ok(Solved(solved))
        })
    }

    /// This and the next give the checker's verdict as JSON: an object, or the reason for a rejection.
    fn check_set(&self, python: Python, set: Vec<u32>) -> String {
        let cost = python
            .detach(|| check::set(&self.0.instance, &set))
            .map_err(|fault| self.0.describe(&fault));
        as_json(cost.map(|cost| Verdict {
            status: Some(Status::Feasible),
            cost: Some(cost),
            ..Verdict::default()
        }))
    }

    fn check_certificate(&self, python: Python, path: PathBuf) -> PyResult<String> {
        let (certificate, labelled) = (
            Certificate::read(&open(path)?).map_err(raise)?,
            self.0.clone(),
        );
        interruptible(python, move |_| Ok(as_json(certificate.verify(&labelled))))
    }

    #[staticmethod]
    fn problem_of_certificate(path: PathBuf) -> PyResult<&'static str> {
        Ok(Certificate::read(&open(path)?)
            .map_err(raise)?
            .problem
            .name())
    }
}

fn as_json(verdict: Result<Verdict, String>) -> String {
    verdict
        .map_or_else(
            |reason| serde_json::json!(reason),
            |verdict| serde_json::json!(verdict),
        )
        .to_string()
}

impl Stated {
    fn on(self, graph: &Graph) -> Fallible<Labelled> {
        let (mut file, kind) = (
            (*graph.0).clone(),
            self.problem.map(|name| name.parse::<Kind>()).transpose()?,
        );
        if let Some(listed) = self.vertex_weights {
            if let Some(kind) = kind.or(file.kind).filter(|&kind| kind != Kind::Fvs) {
                return Err(Failure::Input(format!(
                    "--vertex-weights is for fvs; the weights of {kind} are the arcs'"
                )));
            }
            let mut values = vec![1.0; file.labels.len()];
            for (vertex, weight) in listed {
                if let Some(fault) = weight_fault(weight) {
                    let label = quoted(file.labels.get(vertex));
                    return Err(Failure::Input(format!(
                        "the weight {weight} of the vertex {label} {fault}"
                    )));
                }
                values[vertex as usize] = weight.abs();
            }
            file.vertex_weights = Some(Weights {
                values,
                source: "vertex_weights".into(),
            });
        }
        let scope = match (self.special, self.pairs) {
            (Some(_), Some(_)) => {
                return Err(Failure::Input(
                    "give pairs or special vertices and arcs, not both".into(),
                ));
            }
            (Some((vertices, arcs)), None) => Some(Scope::Through { vertices, arcs }),
            (None, pairs) => pairs.map(Scope::Pairs),
        };
        let Self {
            blackout,
            ignore_self_loops,
            add_return_arcs,
            ..
        } = self;
        Labelled::new(
            file,
            Statement {
                kind,
                scope,
                blackout,
                ignore_self_loops,
                add_return_arcs,
            },
        )
        .map_err(Failure::Input)
    }
}
