//! A graph before it is a problem: read, generated, or put together from arrays.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use rustc_hash::FxHashMap;
use taustar::Registry;
use taustar::internal::generate::GenerateRequest;
use taustar::internal::input::{Stated, VertexWeights, confirm_read_options};
use taustar::internal::request::from_json;
use taustar_formats::frame::Frame;
use taustar_formats::memory::{self, Parts};
use taustar_formats::{
    self as formats, Format, GraphFile, Labels, ReadOptions, Source, Weights, side,
};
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

/// A smaller graph is put together at once, since starting a thread would take longer.
const INTERRUPTIBLE_FROM: usize = 10_000;

/// What a graph in memory is, beside its arrays.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Description {
    origin: String,
    is_directed: Option<bool>,
    /// The names and the first rows of the table that the arcs are from.
    frame: Option<Vec<Vec<String>>>,
    warnings: Vec<String>,
}

/// All of a graph, for `pickle`.
#[derive(FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
struct State {
    labels: Vec<String>,
    arcs: Pairs,
    vertex_weights: Option<(Vec<f64>, String)>,
    arc_weights: Option<(Vec<f64>, String)>,
    problem: Option<String>,
    states_scope: bool,
    demands: Demands,
    notes: Vec<String>,
    warnings: Vec<String>,
    captions: Vec<String>,
    arc_names: Vec<String>,
}

#[pymethods]
impl Graph {
    #[new]
    fn new(state: State) -> PyResult<Self> {
        let mut labels = Labels::new(state.labels.len() + 1);
        for label in &state.labels {
            labels.intern(label);
        }
        let weights = |(values, source)| Weights { values, source };
        let scope = match state.demands {
            (Some((vertices, arcs)), _) => Scope::Through { vertices, arcs },
            (None, Some(pairs)) => Scope::Pairs(pairs),
            (None, None) => Scope::All,
        };
        let kind = state.problem.as_deref().map(str::parse).transpose();
        Ok(Self(Arc::new(GraphFile {
            labels,
            arcs: state.arcs,
            vertex_weights: state.vertex_weights.map(weights),
            arc_weights: state.arc_weights.map(weights),
            kind: kind.map_err(raise)?,
            scope: state.states_scope.then_some(scope),
            notes: state.notes,
            warnings: state.warnings,
            captions: state.captions,
            arc_names: state.arc_names,
            evidence: Vec::new(),
        })))
    }

    fn __reduce__<'py>(&self, python: Python<'py>) -> (Bound<'py, PyType>, (State,)) {
        let weights = |Weights { values, source }| (values, source);
        let graph = (*self.0).clone();
        let state = State {
            labels: self.labels().into_iter().map(String::from).collect(),
            arcs: graph.arcs,
            vertex_weights: graph.vertex_weights.map(weights),
            arc_weights: graph.arc_weights.map(weights),
            problem: self.problem().map(String::from),
            states_scope: graph.scope.is_some(),
            demands: self.demands(),
            notes: graph.notes,
            warnings: graph.warnings,
            captions: graph.captions,
            arc_names: graph.arc_names,
        };
        (python.get_type::<Self>(), (state,))
    }

    #[staticmethod]
    fn parse(text: String) -> PyResult<Self> {
        let graph = formats::parse(&Source::of_text("the graph", text), &ReadOptions::default());
        Ok(Self(graph.map_err(raise)?.into()))
    }

    fn to_json(&self) -> PyResult<String> {
        let mut bytes = Vec::new();
        formats::write(&mut bytes, &self.0, Format::Json)?;
        Ok(String::from_utf8(bytes)?)
    }

    /// This graph, with the problem that an `Instance` of the same arguments has.
    fn stating(&self, stated: &str, vertex_weights: Option<Vec<(u32, f64)>>) -> PyResult<Self> {
        let mut stated: Stated = from_json(stated).map_err(raise)?;
        stated.vertex_weights = vertex_weights.map(|listed| VertexWeights {
            listed,
            source: "vertex_weights".into(),
        });
        let labelled = stated.on((*self.0).clone()).map_err(refuse)?;
        Ok(Self(labelled.restated().into()))
    }

    /// The places of a table's tails, heads and weights, from its names and first rows.
    #[staticmethod]
    fn choose_columns(
        frame: Vec<Vec<String>>,
        options: &str,
    ) -> PyResult<(usize, usize, Option<usize>)> {
        let options = read_options(options).map_err(raise)?;
        let columns = Frame::new(&frame).columns(&options).map_err(refuse)?;
        Ok((columns.tail, columns.head, columns.weight))
    }

    /// Nothing if this whole table is one of arcs.
    #[staticmethod]
    fn from_matrix_frame(frame: Vec<Vec<String>>, options: &str) -> PyResult<Option<Self>> {
        let options = read_options(options).map_err(raise)?;
        let graph = Frame::new(&frame).as_matrix(&options).map_err(refuse)?;
        Ok(graph.map(|graph| Self(graph.into())))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings.clone()
    }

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
        description: Description,
        names: Vec<String>,
        ends: &[u8],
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
        let is_small = arcs.len() + names.len() < INTERRUPTIBLE_FROM;
        let parts = Parts {
            origin: description.origin,
            names,
            arcs,
            is_directed: description.is_directed,
            vertex_weights,
            arc_weights,
            frame: description.frame.as_deref().map(Frame::new),
            warnings: description.warnings,
        };
        let assemble = move || -> Fallible<Self> {
            let graph =
                memory::assemble(parts, &read_options(&options)?).map_err(Failure::Input)?;
            Ok(Self(graph.into()))
        };
        if is_small {
            assemble().map_err(raise)
        } else {
            interruptible(python, |_| assemble())
        }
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

fn refuse(cause: String) -> PyErr {
    raise(Failure::Input(cause))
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
