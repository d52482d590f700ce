//! How a graph file is to be read. Plans store this, so it is not in the crate of the readers.

use crate::instance::Kind;
use crate::named;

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
        Json = "json" | "node-link": "Node-link JSON, which can state the whole problem, and other dialects.",
        Bench = "bench": "An ISCAS'89 netlist, read as its flip-flop graph.",
        Gexf = "gexf": "Gephi's GEXF.",
        Lolib = "lolib" | "lop": "A linear ordering problem: its size, then its matrix.",
        PrefLib = "preflib" | "soc" | "soi" | "toc" | "toi": "PrefLib's orders; the least FES is the Kemeny score.",
        Sif = "sif": "Cytoscape's SIF: a source, a kind of interaction, and targets.",
        BooleanNetwork = "bnet": "The rules of BoolNet or BooleanNet, read as their interaction graph.",
        Lgl = "lgl": "'# tail', then a line per head.",
        NpBenchmark = "npbenchmark": "As pace, with the header 'n m' and vertices from 0.",
        Parquet = "parquet": "A Parquet table with a row per arc.",
        Digraph6 = "digraph6" | "d6": "nauty's digraph6: a graph to a line.",
        Xlsx = "xlsx" | "xlsm": "A spreadsheet with a row per arc, or with a matrix.",
        Tgf = "tgf": "The Trivial Graph Format: the vertices, a line '#', and the arcs.",
        Blif = "blif": "A BLIF netlist, read as its flip-flop graph.",
    }
}

impl Format {
    pub fn holds_arc_weights(self) -> bool {
        !matches!(self, Self::AdjacencyList | Self::Pace | Self::Digraph6)
    }

    pub fn holds_vertex_weights(self) -> bool {
        matches!(
            self,
            Self::Dimacs | Self::Dot | Self::GraphMl | Self::Gml | Self::Json
        )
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
    /// The columns of tails and heads, by name or from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    /// The attribute that names the vertices, or the column that names the arcs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Cancel opposite arcs against each other.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub margins: bool,
    /// What separates a table's cells: one mark, `tab` or `space`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separator: Option<String>,
    /// Reverse every arc.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub transpose: bool,
    /// A workbook's sheet, by name or from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The problem is not known yet, so the weights of both vertices and arcs must be valid.
    #[serde(skip)]
    pub for_any_problem: bool,
}

named! {
    /// The mark before a number's decimals. The other one may group thousands.
    pub enum Decimal ("decimal mark") {
        Point = "point" | "." | "dot": "1,234.5",
        Comma = "comma" | ",": "1.234,5",
    }
}

const GROUPING_BLANKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

impl Decimal {
    /// The decimal mark, and the one that groups thousands.
    pub fn marks(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    pub fn parse(self, text: &str) -> Option<f64> {
        if let Some(plain) = text
            .parse()
            .ok()
            .filter(|_| self == Self::Point || !text.contains('.'))
        {
            return Some(plain);
        }
        let (mark, grouping) = self.marks();
        let text = text.replace('−', "-").replace('∞', "inf");
        let (whole, decimals) = text
            .split_once(mark)
            .map_or((text.as_str(), None), |(whole, decimals)| {
                (whole, Some(decimals))
            });
        let groups: Vec<_> = whole
            .split(|letter| letter == grouping || GROUPING_BLANKS.contains(&letter))
            .collect();
        let first = groups[0].trim_start_matches(['-', '+']);
        let grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        if groups.len() > 1 && !grouped {
            return None;
        }
        let mut plain = groups.concat();
        if let Some(decimals) = decimals {
            plain = format!("{plain}.{decimals}");
        }
        plain.parse().ok()
    }
}
