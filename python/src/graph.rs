//! A graph before it is a problem: read, generated, or put together from arrays.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rustc_hash::FxHashMap;
use taustar::Registry;
use taustar::internal::generate::GenerateRequest;
use taustar::internal::input::confirm_read_options;
use taustar::internal::request::from_json;
use taustar_formats::memory::{self, Parts};
use taustar_formats::{self as formats, GraphFile, ReadOptions, Source, Weights, side};
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Scope;

use crate::raise;
use crate::waiting::interruptible;

/// Eight-byte floats, and where they are from.
type Column<'py> = Option<(Bound<'py, PyBytes>, String)>;
pub type Pairs = Vec<(u32, u32)>;
/// The special vertices and arcs, and the pairs.
pub type Demands = (Option<(Vec<u32>, Vec<u32>)>, Option<Pairs>);

pub fn demands(scope: Option<&Scope>) -> Demands {
    match scope {
        Some(Scope::Through { vertices, arcs }) => (Some((vertices.clone(), arcs.clone())), None),
        Some(Scope::Pairs(pairs)) => (None, Some(pairs.clone())),
        _ => (None, None),
    }
}

#[pyclass(frozen, module = "taustar._native")]
pub struct Graph(pub Arc<GraphFile>);

#[pymethods]
impl Graph {
    #[staticmethod]
    fn read(python: Python, path: PathBuf, options: String) -> PyResult<Self> {
        interruptible(python, move |_| {
            Ok(Self(formats::read(&path, &read_options(&options)?)?.into()))
        })
    }

    #[staticmethod]
    fn generate(python: Python, request: String) -> PyResult<Self> {
        interruptible(python, move |_| {
            let request: GenerateRequest = from_json(&request)?;
            Ok(Self(request.run(&Registry::default())?.into()))
        })
    }

    /// `ends` holds the tail and the head of each arc, as four-byte numbers.
    #[staticmethod]
    fn assemble(
        python: Python,
        origin: String,
        names: Vec<String>,
        ends: &[u8],
        is_directed: Option<bool>,
        weights: (Column, Column),
        options: String,
    ) -> PyResult<Self> {
        let ends = ends.as_chunks::<4>().0.as_chunks::<2>().0;
        let arcs: Pairs = ends
            .iter()
            .map(|ends| ends.map(u32::from_ne_bytes).into())
            .collect();
        let [vertex_weights, arc_weights] = [(weights.0, names.len()), (weights.1, arcs.len())]
            .map(|(column, count)| {
                column.map(|(bytes, source)| {
                    let values = bytes
                        .as_bytes()
                        .as_chunks()
                        .0
                        .iter()
                        .take(count)
                        .copied()
                        .map(f64::from_ne_bytes);
                    Weights {
                        values: values.collect(),
                        source,
                    }
                })
            });
        let parts = Parts {
            origin,
            names,
            arcs,
            is_directed,
            vertex_weights,
            arc_weights,
        };
        interruptible(python, move |_| {
            Ok(Self(
                memory::assemble(parts, &read_options(&options)?)
                    .map_err(Failure::Input)?
                    .into(),
            ))
        })
    }

    fn labels(&self) -> Vec<&str> {
        (0..self.0.labels.len() as u32)
            .map(|vertex| self.0.labels.get(vertex))
            .collect()
    }

    fn arcs(&self) -> Pairs {
        self.0.arcs.clone()
    }

    fn weights(&self) -> (Option<Vec<f64>>, Option<Vec<f64>>) {
        [&self.0.vertex_weights, &self.0.arc_weights]
            .map(|weights| Some(weights.as_ref()?.values.clone()))
            .into()
    }

    fn problem(&self) -> Option<&'static str> {
        self.0.kind.map(|kind| kind.name())
    }

    fn demands(&self) -> Demands {
        demands(self.0.scope.as_ref())
    }

    fn read_vertices(&self, path: PathBuf) -> PyResult<Vec<u32>> {
        side::vertices(&open(path)?, &self.0.labels).map_err(raise)
    }

    fn read_pairs(&self, path: PathBuf) -> PyResult<Pairs> {
        Ok(side::pairs(&open(path)?, &self.0.labels)
            .map_err(raise)?
            .into_iter()
            .map(|(_, pair)| pair)
            .collect())
    }

    fn read_vertex_weights(&self, path: PathBuf) -> PyResult<Vec<(u32, f64)>> {
        side::vertex_weights(&open(path)?, &self.0.labels, None).map_err(raise)
    }
}

fn read_options(json: &str) -> Fallible<ReadOptions> {
    let options = from_json(json)?;
    confirm_read_options(&options)?;
    Ok(options)
}

pub fn open(path: PathBuf) -> PyResult<Source> {
    Source::open(&path, None).map_err(raise)
}

#[pyfunction]
pub fn named_ends(columns: Vec<String>) -> Option<(usize, usize)> {
    memory::named_ends(&columns)
}

/// Numbers the eight-byte codes of two columns in order of appearance, as a file's labels are. Returns the arcs' ends,
/// and for each vertex where it first stands: twice the row, plus 1 for a head.
#[pyfunction]
pub fn number_ends(python: Python, tails: &[u8], heads: &[u8]) -> (Vec<u8>, Vec<usize>) {
    python.detach(|| {
        let (mut numbers, mut firsts, mut ends) = (
            FxHashMap::default(),
            Vec::new(),
            Vec::with_capacity(tails.len()),
        );
        let rows = tails.as_chunks().0.iter().zip(heads.as_chunks().0);
        for (place, code) in rows
            .flat_map(|(tail, head)| [*tail, *head])
            .map(u64::from_ne_bytes)
            .enumerate()
        {
            let number = numbers.entry(code).or_insert_with(|| {
                firsts.push(place);
                firsts.len() as u32 - 1
            });
            ends.extend(number.to_ne_bytes());
        }
        (ends, firsts)
    })
}
