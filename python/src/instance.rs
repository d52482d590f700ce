//! A graph with its problem, and the jobs on it.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use serde_json::json;
use taustar::Certificate;
use taustar::internal::event::threads_were_abandoned;
use taustar::internal::input::{Stated, VertexWeights, read_cover, read_set};
use taustar::internal::request::from_json;
use taustar::internal::solve::{OwnCover, SolveRequest, solve};
use taustar::internal::verify::{
    Evidence, Judgement, PackingBuilder, read_packing, verify_certificate_in_time, verify_evidence,
};
use taustar_formats::labelled::Labelled;
use taustar_model::deadline::Deadline;
use taustar_model::evidence::PackedCycle;
use taustar_model::failure::Failure;

use crate::graph::{Graph, open};
use crate::methods::{Listed, registry};
use crate::raise;
use crate::solved::Solved;
use crate::waiting::interruptible;

#[pyclass(frozen, module = "taustar._native")]
pub struct Instance {
    pub labelled: Arc<Labelled>,
    /// What it was made from, for `pickle`.
    graph: Py<Graph>,
    stated: String,
    vertex_weights: Option<Vec<(u32, f64)>>,
}

/// Each cycle as its vertices, or else as the ends of its arcs, with its value.
#[derive(FromPyObject)]
enum Packing {
    ByVertices(Vec<(Vec<u32>, f64)>),
    ByArcs(Vec<(Vec<(u32, u32)>, f64)>),
    File(PathBuf),
}

#[pymethods]
impl Instance {
    #[new]
    fn new(
        python: Python,
        graph: Py<Graph>,
        stated: String,
        vertex_weights: Option<Vec<(u32, f64)>>,
    ) -> PyResult<Self> {
        let mut statement: Stated = from_json(&stated).map_err(raise)?;
        statement.vertex_weights = vertex_weights.clone().map(|listed| VertexWeights {
            listed,
            source: "vertex_weights".into(),
        });
        let file = &graph.get().0;
        let labelled = python.detach(|| statement.on((**file).clone()));
        Ok(Self {
            labelled: labelled.map_err(Failure::Input).map_err(raise)?.into(),
            graph,
            stated,
            vertex_weights,
        })
    }

    fn __getnewargs__<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (&self.graph, &self.stated, &self.vertex_weights).into_pyobject(python)
    }

    fn problem(&self) -> &'static str {
        self.labelled.instance.kind.name()
    }

    fn warnings(&self) -> Vec<String> {
        self.labelled.file.warnings.clone()
    }

    fn weights(&self) -> Vec<f64> {
        self.labelled.instance.weights.clone()
    }

    fn arc_count(&self) -> usize {
        self.labelled.instance.arcs.len()
    }

    /// Each arc's tail, head and place in the graph.
    fn describe_arcs(&self, arcs: Vec<u32>) -> Vec<(u32, u32, u32)> {
        let describe = |arc: u32| {
            self.labelled
                .instance
                .arcs
                .get(arc as usize)
                .map(|ends| (ends.0, ends.1, self.labelled.file_index(arc)))
        };
        arcs.into_iter().filter_map(describe).collect()
    }

    fn read_cover(&self, path: PathBuf) -> PyResult<Vec<f64>> {
        read_cover(&open(path)?, &self.labelled, None).map_err(raise)
    }

    fn read_set(&self, path: PathBuf) -> PyResult<Vec<u32>> {
        read_set(&open(path)?, &self.labelled).map_err(raise)
    }

    fn solve(
        this: Py<Self>,
        python: Python,
        request: &str,
        cover: Option<Vec<f64>>,
        methods: Vec<Listed>,
    ) -> PyResult<Solved> {
        let request: SolveRequest = from_json(request).map_err(raise)?;
        let mut options = request.options(&registry(methods)).map_err(raise)?;
        let cover = cover.map(|lengths| OwnCover {
            name: "cover".into(),
            lengths,
        });
        let labelled = this.get().labelled.clone();
        let solved = if options.is_brief(&labelled) {
            python
                .detach(|| solve(labelled, &options, cover, &mut |_| {}))
                .map_err(raise)?
        } else {
            interruptible(python, move |interrupt| {
                options.interrupt = Some(interrupt);
                let solved = solve(labelled, &options, cover, &mut |_| {});
                if threads_were_abandoned() {
                    taustar_system::skip_destructors_at_exit();
                }
                solved
            })?
        };
        Ok(Solved {
            solved,
            instance: this,
        })
    }

    fn check(
        &self,
        python: Python,
        set: Option<Vec<u32>>,
        cover: Option<Vec<f64>>,
        packing: Option<Packing>,
    ) -> PyResult<String> {
        let packing = packing.map(|packing| self.cycles(packing)).transpose()?;
        let evidence = Evidence {
            set,
            cover,
            packing,
        };
        let labelled = self.labelled.clone();
        interruptible(python, move |interrupt| {
            let deadline = Deadline::new(None, Some(interrupt));
            Ok(as_json(verify_evidence(&labelled, &evidence, &deadline)))
        })
    }

    fn check_certificate(&self, python: Python, path: PathBuf) -> PyResult<String> {
        let certificate = Certificate::read(path).map_err(raise)?;
        let labelled = self.labelled.clone();
        interruptible(python, move |interrupt| {
            let deadline = Deadline::new(None, Some(interrupt));
            Ok(as_json(verify_certificate_in_time(
                &labelled,
                &certificate,
                &deadline,
            )))
        })
    }

    #[staticmethod]
    fn problem_of_certificate(path: PathBuf) -> PyResult<&'static str> {
        Ok(Certificate::read(path).map_err(raise)?.problem().name())
    }
}

impl Instance {
    fn cycles(&self, packing: Packing) -> PyResult<Vec<PackedCycle>> {
        let mut builder = PackingBuilder::new(&self.labelled);
        let added = match packing {
            Packing::File(path) => {
                return read_packing(&open(path)?, &self.labelled, None).map_err(raise);
            }
            Packing::ByVertices(cycles) => cycles
                .iter()
                .try_for_each(|(vertices, value)| builder.add_vertices(vertices, *value)),
            Packing::ByArcs(cycles) => cycles
                .iter()
                .try_for_each(|(arcs, value)| builder.add_arcs(arcs, *value)),
        };
        added.map_err(|cause| raise(Failure::Input(format!("packing: {cause}"))))?;
        Ok(builder.cycles)
    }
}

/// The verdict as an object, or the reason for a rejection as a text.
fn as_json(judgement: Judgement) -> String {
    match judgement {
        Ok(verdict) => json!(verdict).to_string(),
        Err(reason) => json!(reason).to_string(),
    }
}
