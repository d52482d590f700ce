//! Graph files for the library.

use std::path::Path;

use petgraph::graph::{DiGraph, NodeIndex};
use taustar_formats as formats;
use taustar_model::error::Result;

/// How to read a file. Each field is as the command's flag of that name, and the default tells all from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format's name, such as `edge-list`.
    pub format: Option<String>,
    /// The column or attribute that holds the weights.
    pub weight: Option<String>,
    /// Whether to ignore the weights.
    pub unweighted: bool,
    /// Whether to read each edge as two arcs.
    pub undirected: bool,
    /// Whether a table's first row names its columns.
    pub header: Option<bool>,
    /// The decimal mark: `point` or `comma`.
    pub decimal: Option<String>,
    /// The text's encoding.
    pub encoding: Option<String>,
    /// The column of the tails, by name or from 1.
    pub source: Option<String>,
    /// The column of the heads.
    pub target: Option<String>,
    /// The attribute that names the vertices.
    pub label: Option<String>,
    /// Whether to cancel opposite arcs against each other.
    pub margins: bool,
    /// What separates a table's cells: one mark, `tab` or `space`.
    pub separator: Option<String>,
    /// A workbook's sheet, by name or from 1.
    pub sheet: Option<String>,
    /// Whether to reverse every arc.
    pub transpose: bool,
}

/// A graph as a file holds it, in any format that the command reads.
///
/// ```
/// use taustar::{GraphFile, Options, Problem, ReadOptions};
///
/// let file = GraphFile::read("examples/imports.csv", &ReadOptions::default())?;
/// let graph = file.to_petgraph();
/// let solution = Problem::fvs(&graph, |vertex| graph[vertex])?.solve(&Options::default())?;
/// let labels: Vec<&str> = solution.set.unwrap().into_iter().filter_map(|vertex| file.label(vertex)).collect();
/// assert!(!labels.is_empty());
/// # Ok::<(), taustar::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphFile(formats::GraphFile);

impl GraphFile {
    /// Reads a file. What is wrong with it is an [`Error::Input`](crate::Error::Input).
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let options = formats::ReadOptions {
            format: options.format.as_deref().map(str::parse).transpose()?,
            weight: options.weight.clone(),
            unweighted: options.unweighted,
            undirected: options.undirected,
            header: options.header,
            decimal: options.decimal.as_deref().map(str::parse).transpose()?,
            encoding: options.encoding.clone(),
            source: options.source.clone(),
            target: options.target.clone(),
            label: options.label.clone(),
            margins: options.margins,
            separator: options.separator.clone(),
            sheet: options.sheet.clone(),
            transpose: options.transpose,
            problem: None,
            for_any_problem: true,
        };
        Ok(Self(formats::read(path.as_ref(), &options)?))
    }

    /// The graph, with its weights as node and edge weights. Vertices and arcs are in the file's order.
    pub fn to_petgraph(&self) -> DiGraph<f64, f64> {
        let mut graph =
            taustar_generators::Graph::new(self.0.labels.len() as u32, self.0.arcs.iter().copied());
        graph.vertex_weights = self.0.vertex_weights.clone().map(|weights| weights.values);
        graph.arc_weights = self.0.arc_weights.clone().map(|weights| weights.values);
        graph.to_petgraph()
    }

    /// What the file calls a vertex.
    pub fn label(&self, vertex: NodeIndex) -> Option<&str> {
        (vertex.index() < self.0.labels.len()).then(|| self.0.labels.get(vertex.index() as u32))
    }

    pub(crate) fn labels(&self) -> &formats::Labels {
        &self.0.labels
    }

    /// The vertex with this label.
    pub fn vertex(&self, label: &str) -> Option<NodeIndex> {
        self.0.labels.find(label).map(NodeIndex::from)
    }

    /// How the file was read: the format first, and then each choice that was made.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// The guesses that may have changed the graph. Show them to whoever gave you the file.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}
