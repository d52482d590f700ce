//! A graph with its problem, and the jobs on it.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use serde_json::json;
use taustar::Certificate;
use taustar::internal::event::threads_were_abandoned;
use taustar::internal::input::{Stated, VertexWeights, read_cover, read_set};
use taustar::internal::request::from_json;
use taustar::internal::solve::{OwnCover, SolveRequest, solve};
use taustar::internal::verify::{Judgement, verify_certificate, verify_set};
use taustar_formats::labelled::Labelled;
use taustar_model::failure::Failure;

use crate::graph::{Graph, open};
use crate::methods::{Listed, registry};
use crate::raise;
use crate::solved::Solved;
use crate::waiting::interruptible;

#[pyclass(frozen, module = "taustar._native")]
pub struct Instance(Arc<Labelled>);

#[pymethods]
impl Instance {
    #[new]
    fn new(
        python: Python,
        graph: &Graph,
        stated: &str,
        vertex_weights: Option<Vec<(u32, f64)>>,
    ) -> PyResult<Self> {
        let mut stated: Stated = from_json(stated).map_err(raise)?;
        stated.vertex_weights = vertex_weights.map(|listed| VertexWeights {
            listed,
            source: "vertex_weights".into(),
        });
        let labelled = python.detach(|| stated.on((*graph.0).clone()));
        Ok(Self(
            labelled.map_err(Failure::Input).map_err(raise)?.into(),
        ))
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
        read_cover(&open(path)?, &self.0, None).map_err(raise)
    }

    fn read_set(&self, path: PathBuf) -> PyResult<Vec<u32>> {
        read_set(&open(path)?, &self.0).map_err(raise)
    }

    fn solve(
        &self,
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
        let labelled = self.0.clone();
        interruptible(python, move |interrupt| {
            options.interrupt = Some(interrupt);
            let solved = solve(labelled, &options, cover, &mut |_| {});
            if threads_were_abandoned() {
                taustar_system::skip_destructors_at_exit();
            }
            solved.map(Solved)
        })
    }

    fn check_set(&self, python: Python, set: Vec<u32>) -> String {
        as_json(python.detach(|| verify_set(&self.0, &set)))
    }

    fn check_certificate(&self, python: Python, path: PathBuf) -> PyResult<String> {
        let certificate = Certificate::read(path).map_err(raise)?;
        let labelled = self.0.clone();
        interruptible(python, move |_| {
            Ok(as_json(verify_certificate(&labelled, &certificate)))
        })
    }

    #[staticmethod]
    fn problem_of_certificate(path: PathBuf) -> PyResult<&'static str> {
        Ok(Certificate::read(path).map_err(raise)?.problem().name())
    }
}

/// The verdict as an object, or the reason for a rejection as a text.
fn as_json(judgement: Judgement) -> String {
    match judgement {
        Ok(verdict) => json!(verdict).to_string(),
        Err(reason) => json!(reason).to_string(),
    }
}
