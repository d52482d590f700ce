//! Graph files: one reader per format, and the writers.

mod adjacency;
mod bench;
mod builder;
mod detect;
mod dimacs;
mod dot;
mod edge_list;
mod gml;
mod graphml;
mod json;
mod labels;
mod matrix_market;
mod number;
mod pace;
mod pajek;
pub mod side;
mod table;
mod text;
mod write;

#[cfg(test)]
mod tests;

pub use labels::Labels;
pub use number::Decimal;
pub use text::{Source, read_bytes};
pub use write::{field, write, write_dot};

use std::path::Path;

use crate::instance::{Kind, Scope};
use crate::method::named;

named! {
    /// A graph file's format.
    pub enum Format ("format") {
        EdgeList = "edge-list" | "edgelist" | "edges" | "txt" | "snap" | "konect" | "ncol": "A line per arc: tail, head and maybe a weight.",
        Csv = "csv": "A table with a row per arc.",
        Tsv = "tsv" | "tab": "The same, with tabs.",
        AdjacencyList = "adjacency-list" | "adjlist" | "adjacency" | "adj" | "al": "A line per vertex: its label, then its successors.",
        AdjacencyMatrix = "adjacency-matrix" | "matrix": "A square table of weights; 0 or nothing is no arc.",
        Pace = "pace" | "metis": "PACE 2022: a line of successors per vertex.",
        Dimacs = "dimacs" | "d" | "gr" | "max" | "col": "A 'p' line, then an 'a' line per arc.",
        Dot = "dot" | "gv": "Graphviz.",
        GraphMl = "graphml": "GraphML.",
        Gml = "gml": "GML.",
        Pajek = "pajek" | "net" | "paj": "Pajek.",
        MatrixMarket = "matrix-market" | "mtx" | "mm": "Matrix Market.",
        Json = "json" | "node-link": "Node-link JSON; it can state the whole problem.",
        Bench = "bench": "An ISCAS'89 netlist, read as its flip-flop graph.",
    }
}

/// What the user can say about how a file is to be read.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub struct ReadOptions {
    pub format: Option<Format>,
    /// The column or attribute that holds weights.
    pub weight: Option<String>,
    pub unweighted: bool,
    /// Read each edge as two arcs.
    pub undirected: bool,
    pub header: Option<bool>,
    pub decimal: Option<Decimal>,
    pub encoding: Option<String>,
    /// The problem, if the user named it.
    pub problem: Option<Kind>,
}

/// One weight per vertex or arc, and where in the file they are.
#[derive(Clone, Debug, PartialEq)]
pub struct Weights {
    pub values: Vec<f64>,
    pub source: String,
}

/// A graph as a file holds it.
#[derive(Clone, Debug, Default)]
pub struct GraphFile {
    pub labels: Labels,
    pub arcs: Vec<(u32, u32)>,
    pub arc_weights: Option<Weights>,
    pub vertex_weights: Option<Weights>,
    /// The problem and its cycles, where the file states them.
    pub kind: Option<Kind>,
    pub scope: Option<Scope>,
    /// How the file was read: the format first, then each choice that was made.
    pub notes: Vec<String>,
}

/// What is wrong with an input, and where.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{file}{}: {cause}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
pub struct InputError {
    pub file: String,
    pub line: Option<usize>,
    pub cause: String,
}

/// A reader's complaint, at a byte offset of the decoded text.
#[derive(Clone, Debug)]
pub struct Fault {
    at: Option<usize>,
    cause: String,
}

impl Fault {
    pub fn at(offset: usize, cause: impl Into<String>) -> Self {
        Self { at: Some(offset), cause: cause.into() }
    }

    pub fn of_file(cause: impl Into<String>) -> Self {
        Self { at: None, cause: cause.into() }
    }
}

type Parsed<T> = Result<T, Fault>;

/// Reads a graph from a file, or from standard input for `-`.
pub fn read(path: &Path, options: &ReadOptions) -> Result<GraphFile, InputError> {
    parse(&Source::open(path, options.encoding.as_deref())?, options)
}

pub fn parse(source: &Source, options: &ReadOptions) -> Result<GraphFile, InputError> {
    let text = source.text.as_str();
    if text.trim_start().is_empty() {
        return Err(source.locate(Fault::of_file("is empty")));
    }
    let format = options.format.unwrap_or_else(|| detect::format(source.extension.as_deref(), text));
    let mut builder = builder::Builder::new(text, format, options);
    let reader = match format {
        Format::EdgeList | Format::Csv | Format::Tsv => edge_list::read,
        Format::AdjacencyList => adjacency::read_list,
        Format::AdjacencyMatrix => adjacency::read_matrix,
        Format::Pace => pace::read,
        Format::Dimacs => dimacs::read,
        Format::Dot => dot::read,
        Format::GraphMl => graphml::read,
        Format::Gml => gml::read,
        Format::Pajek => pajek::read,
        Format::MatrixMarket => matrix_market::read,
        Format::Json => json::read,
        Format::Bench => bench::read,
    };
    let mut graph = reader(&mut builder).and_then(|()| builder.finish()).map_err(|fault| source.locate(fault))?;
    graph.notes.extend(source.notes.iter().cloned());
    Ok(graph)
}

/// A piece of the user's text for a message: quoted, on one line, and not too long.
pub fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    format!("'{shown}{}'", if text.chars().nth(60).is_some() { "…" } else { "" })
}

/// Each line, trimmed, with the offset at which it starts.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let unended = (!text.is_empty() && !text.ends_with('\n')).then_some(text.len());
    memchr::memchr_iter(b'\n', text.as_bytes()).chain(unended).scan(0, |next, end| {
        let start = std::mem::replace(next, end + 1);
        Some((start, text[start..end].trim()))
    })
}
