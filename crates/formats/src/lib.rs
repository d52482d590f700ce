//! Graph files: a reader for each format, and the writers.
//!
//! `text` alone turns bytes into text, and `detect` tells the format. A reader then fills a `builder::Builder`, which
//! holds the limits and the choice of weights that all formats share. The result is a [`GraphFile`]: the graph under
//! the user's own labels. [`labelled::Labelled`] joins it to the instance that it states.

mod adjacency;
mod bench;
mod bnet;
mod builder;
mod captions;
mod detect;
pub mod digraph6;
mod dimacs;
mod dot;
mod edge_list;
mod gexf;
mod gml;
mod graphml;
mod json;
pub mod labelled;
mod labels;
mod lgl;
mod lolib;
mod matrix_market;
pub mod memory;
mod naming;
mod number;
mod opposite;
mod pace;
mod pajek;
mod parquet;
mod preflib;
mod sheet;
pub mod side;
mod sif;
mod spelling;
mod text;
mod weights;
mod write;
mod xml;

#[cfg(test)]
mod tests;

pub use labels::Labels;
pub use naming::Named;
pub use taustar_model::digits::quoted;
pub use taustar_model::error::InputError;
pub use taustar_model::reading::{Decimal, Format, ReadOptions};
pub use text::{Source, read_bytes};
pub use write::{field, write, write_dot};

use std::path::Path;

use taustar_model::instance::{Kind, Scope};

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
    /// The guesses that may change the answer.
    pub warnings: Vec<String>,
    /// By vertex, what the file calls it beside its label; empty or missing where nothing.
    pub captions: Vec<String>,
}

/// A reader's complaint, at a byte offset of the decoded text.
#[derive(Clone, Debug)]
pub struct Complaint {
    at: Option<usize>,
    cause: String,
}

impl Complaint {
    pub fn at(offset: usize, cause: impl Into<String>) -> Self {
        Self {
            at: Some(offset),
            cause: cause.into(),
        }
    }

    pub fn of_file(cause: impl Into<String>) -> Self {
        Self {
            at: None,
            cause: cause.into(),
        }
    }
}

type Parsed<T> = Result<T, Complaint>;

/// Reads a graph from a file, or from standard input for `-`.
pub fn read(path: &Path, options: &ReadOptions) -> Result<GraphFile, InputError> {
    parse(&Source::open(path, options.encoding.as_deref())?, options)
}

pub fn parse(source: &Source, options: &ReadOptions) -> Result<GraphFile, InputError> {
    let text = source.text.as_str();
    if text.trim_start().is_empty() {
        return Err(source.locate(Complaint::of_file("is empty")));
    }
    let format = format_of(source, options).map_err(|fault| source.locate(fault))?;
    let mut builder = builder::Builder::new(text, format, options);
    let reader = match format {
        Format::EdgeList | Format::Csv | Format::Tsv | Format::Parquet => edge_list::read,
        Format::AdjacencyList => adjacency::read_list,
        Format::AdjacencyMatrix => adjacency::read_matrix,
        Format::Pace | Format::NpBenchmark => pace::read,
        Format::Dimacs => dimacs::read,
        Format::Dot => dot::read,
        Format::GraphMl => graphml::read,
        Format::Gml => gml::read,
        Format::Pajek => pajek::read,
        Format::MatrixMarket => matrix_market::read,
        Format::Json => json::read,
        Format::Bench => bench::read,
        Format::Gexf => gexf::read,
        Format::Lolib => lolib::read,
        Format::PrefLib => preflib::read,
        Format::Sif => sif::read,
        Format::BooleanNetwork => bnet::read,
        Format::Lgl => lgl::read,
        Format::Digraph6 => digraph6::read,
    };
    let mut graph = reader(&mut builder)
        .and_then(|()| builder.finish())
        .map_err(|fault| source.locate(fault))?;
    graph.notes.extend(source.notes.iter().cloned());
    Ok(graph)
}

fn format_of(source: &Source, options: &ReadOptions) -> Parsed<Format> {
    let format = match options.format {
        _ if source.is_parquet => Format::Parquet,
        Some(format) => format,
        None => detect::format(source.extension.as_deref(), &source.text)?,
    };
    let has_columns = matches!(
        format,
        Format::EdgeList | Format::Csv | Format::Tsv | Format::Parquet | Format::Json
    );
    match (&options.source, &options.target) {
        _ if format == Format::Parquet && !source.is_parquet => {
            Err(Complaint::of_file("is not a Parquet file"))
        }
        (None, None) => Ok(format),
        (Some(_), Some(_)) if has_columns => Ok(format),
        (Some(_), Some(_)) => Err(Complaint::of_file(format!(
            "is read as {format}, which has no columns for --source and --target; for a table, pass --format csv or --format edge-list"
        ))),
        _ => Err(Complaint::of_file("--source and --target go together")),
    }
}

/// Each line, trimmed, with the offset at which it starts.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let unended = (!text.is_empty() && !text.ends_with('\n')).then_some(text.len());
    memchr::memchr_iter(b'\n', text.as_bytes())
        .chain(unended)
        .scan(0, |next, end| {
            let start = std::mem::replace(next, end + 1);
            Some((start, text[start..end].trim()))
        })
}
