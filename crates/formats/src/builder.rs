//! What every reader fills in, with the limits and the choice of weights that they share.

use std::collections::BTreeSet;

use super::number::{self, Decimal, OR_UNWEIGHTED};
use super::{Complaint, Format, GraphFile, Labels, Parsed, ReadOptions, Weights, quoted};

const MAX_VERTICES: usize = 50_000_000;
const MAX_ARCS: usize = 200_000_000;
/// A file may have this many vertices or arcs in any case, and more only if it has as many bytes.
/// That keeps a small file from claiming all memory.
const ALWAYS_ALLOWED_VERTICES: usize = 2_000_000;
const ALWAYS_ALLOWED_ARCS: usize = 20_000_000;
/// How deeply subgraphs, lists and elements may nest.
pub const MAX_NESTING: usize = 200;

/// The attributes that are taken for weights, the most telling first. A vertex's `value` is too
/// often a class.
pub const ARC_WEIGHT_NAMES: &[&str] = &["weight", "weights", "cost", "capacity", "value"];
const VERTEX_WEIGHT_NAMES: &[&str] = &["weight", "cost"];

/// What an attribute belongs to.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Vertex,
    Arc,
}

/// The values of one attribute that may hold weights. A bad value only matters if it is chosen.
#[derive(Default)]
struct Column {
    rank: usize,
    source: String,
    /// NaN where there is none.
    values: Vec<f64>,
    fault: Option<Complaint>,
}

pub struct Builder<'a> {
    pub text: &'a str,
    pub format: Format,
    pub options: &'a ReadOptions,
    pub graph: GraphFile,
    columns: [Option<Column>; 2],
    attribute_names: BTreeSet<String>,
    /// The arcs that stand for edges.
    edges: Vec<u32>,
    /// How many of the last arcs still hold the numbers that their labels spell, and not ids.
    unresolved: usize,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str, format: Format, options: &'a ReadOptions) -> Self {
        let graph = GraphFile { labels: Labels::new(text.len() / 8 + 1024), ..GraphFile::default() };
        Self {
            text,
            format,
            options,
            graph,
            columns: [None, None],
            attribute_names: BTreeSet::new(),
            edges: Vec::new(),
            unresolved: 0,
        }
    }

    pub fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if !self.graph.notes.contains(&note) {
            self.graph.notes.push(note);
        }
    }

    /// Sets the vertices to 1 … count, as a header claims.
    pub fn declare_vertices(&mut self, at: usize, count: usize) -> Parsed<()> {
        let limit = self.text.len().clamp(ALWAYS_ALLOWED_VERTICES, MAX_VERTICES);
        if count > limit {
            return Err(Complaint::at(
                at,
                format!("the header claims {count} vertices; the limit for a file of this size is {limit}"),
            ));
        }
        self.graph.labels = Labels::numbered(count, 1);
        Ok(())
    }

    /// The id of a declared vertex, from its number.
    pub fn numbered_vertex(&self, at: usize, text: Option<&str>) -> Parsed<u32> {
        let (number, count) = (number::whole(at, text, "a vertex number")?, self.graph.labels.len());
        if !(1..=count).contains(&number) {
            return Err(Complaint::at(at, format!("vertex {number} is not in the range 1 to {count}")));
        }
        Ok(number as u32 - 1)
    }

    #[inline]
    pub fn vertex(&mut self, label: &str) -> u32 {
        self.graph.labels.intern(label)
    }

    /// Adds an arc, and returns its index.
    #[inline]
    pub fn arc(&mut self, at: usize, tail: u32, head: u32) -> Parsed<u32> {
        let limit = self.text.len().clamp(ALWAYS_ALLOWED_ARCS, MAX_ARCS);
        if self.graph.arcs.len() >= limit || self.graph.labels.len() > MAX_VERTICES {
            return Err(Complaint::at(
                at,
                format!(
                    "the graph passes the limit of {MAX_VERTICES} vertices, or of {limit} arcs for a file of this size"
                ),
            ));
        }
        self.graph.arcs.push((tail, head));
        Ok(self.graph.arcs.len() as u32 - 1)
    }

    /// Adds an arc or, if the user allows it, an undirected edge.
    pub fn link(&mut self, at: usize, tail: u32, head: u32, directed: bool) -> Parsed<u32> {
        let arc = self.arc(at, tail, head)?;
        if !directed {
            self.allow_undirected(at)?;
            self.mirror(arc);
        }
        Ok(arc)
    }

    /// As [`Self::link`], from labels. A reader that uses this must add arcs in no other way.
    #[inline]
    pub fn link_labels(&mut self, at: usize, tail: &str, head: &str, directed: bool) -> Parsed<u32> {
        let numbers = self.graph.labels.small_number(tail).zip(self.graph.labels.small_number(head));
        if numbers.is_none() || self.unresolved == 1024 {
            self.resolve_numbers();
        }
        self.unresolved += usize::from(numbers.is_some());
        let (tail, head) = numbers.unwrap_or_else(|| (self.vertex(tail), self.vertex(head)));
        self.link(at, tail, head, directed)
    }

    fn resolve_numbers(&mut self) {
        let first = self.graph.arcs.len() - std::mem::take(&mut self.unresolved);
        self.graph.labels.intern_numbers(&mut self.graph.arcs[first..]);
    }

    /// Has the reverse of this arc added, with the same weight.
    pub fn mirror(&mut self, arc: u32) {
        self.edges.push(arc);
    }

    pub fn allow_undirected(&self, at: usize) -> Parsed<()> {
        if self.options.undirected {
            Ok(())
        } else {
            Err(Complaint::at(at, "the graph is undirected; pass --undirected to read each edge as two arcs"))
        }
    }

    /// Offers an attribute as a weight.
    pub fn attribute(&mut self, at: usize, owner: Owner, index: u32, name: &str, value: &str) {
        if self.attribute_names.len() < 30 && !self.attribute_names.contains(name) {
            self.attribute_names.insert(name.into());
        }
        let rank = match (&self.options.weight, owner) {
            (Some(wanted), _) => wanted.eq_ignore_ascii_case(name).then_some(0),
            (None, Owner::Arc) => ARC_WEIGHT_NAMES.iter().position(|known| known.eq_ignore_ascii_case(name)),
            (None, Owner::Vertex) => VERTEX_WEIGHT_NAMES.iter().position(|known| known.eq_ignore_ascii_case(name)),
        };
        let value = value.trim();
        if let Some(rank) = rank.filter(|_| !self.options.unweighted && !value.is_empty()) {
            let decimal = self.options.decimal.unwrap_or(Decimal::Point);
            // Only a table can group digits: here a comma would be a guess.
            let value = match value.contains(',') && self.options.decimal.is_none() {
                true => Err(Complaint::at(
                    at,
                    format!("the weight {} has a comma; pass --decimal comma if it is a decimal mark", quoted(value)),
                )),
                false => number::weight(at, value, decimal, OR_UNWEIGHTED),
            };
            self.store(owner, index, rank, || format!("attribute {}", quoted(name)), value);
        }
    }

    /// Reads an arc's weight from the place where its format keeps one.
    #[inline]
    pub fn arc_weight(&mut self, at: usize, arc: u32, text: &str, decimal: Decimal, source: &str) -> Parsed<()> {
        if !self.options.unweighted {
            let value = number::weight(at, text, decimal, OR_UNWEIGHTED)?;
            self.store(Owner::Arc, arc, 0, || source.into(), Ok(value));
        }
        Ok(())
    }

    #[inline]
    fn store(&mut self, owner: Owner, index: u32, rank: usize, source: impl FnOnce() -> String, value: Parsed<f64>) {
        let column = match &mut self.columns[owner as usize] {
            Some(column) if column.rank < rank => return,
            Some(column) if column.rank == rank => column,
            worse => worse.insert(Column { rank, source: source(), ..Column::default() }),
        };
        column.values.resize(column.values.len().max(index as usize + 1), f64::NAN);
        match value {
            Ok(value) => column.values[index as usize] = value,
            Err(fault) => _ = column.fault.get_or_insert(fault),
        }
    }

    pub fn finish(mut self) -> Parsed<GraphFile> {
        self.resolve_numbers();
        if let Some(wanted) = self
            .options
            .weight
            .as_ref()
            .filter(|_| self.columns.iter().all(Option::is_none) && !self.graph.arcs.is_empty())
        {
            let names: Vec<_> = self.attribute_names.iter().map(|name| quoted(name)).collect();
            let valid = if names.is_empty() {
                "the file has none".into()
            } else {
                format!("valid names: {}", names.join(", "))
            };
            return Err(Complaint::of_file(format!(
                "no column or attribute {} holds weights; {valid}",
                quoted(wanted)
            )));
        }
        self.graph.vertex_weights = self.chosen_weights(Owner::Vertex, self.graph.labels.len(), "vertices")?;
        self.graph.arc_weights = self.chosen_weights(Owner::Arc, self.graph.arcs.len(), "arcs")?;
        // A format that does not say whether it is directed is what the user says it is.
        let says = matches!(self.format, Format::Dot | Format::GraphMl | Format::Gml | Format::Pajek | Format::Bench);
        if self.options.undirected && self.edges.is_empty() && !says {
            self.edges = (0..self.graph.arcs.len() as u32).collect();
        }
        if !self.edges.is_empty() {
            self.note("each edge as two arcs, the reversed ones last");
        }
        for arc in std::mem::take(&mut self.edges) {
            let (tail, head) = self.graph.arcs[arc as usize];
            if tail != head {
                self.graph.arcs.push((head, tail));
                self.graph.arc_weights.iter_mut().for_each(|weights| weights.values.push(weights.values[arc as usize]));
            }
        }
        self.graph.notes.insert(0, self.format.to_string());
        Ok(self.graph)
    }

    fn chosen_weights(&mut self, owner: Owner, count: usize, plural: &str) -> Parsed<Option<Weights>> {
        let Some(Column { source, mut values, fault, .. }) = self.columns[owner as usize].take() else {
            return Ok(None);
        };
        fault.map_or(Ok(()), Err)?;
        values.resize(count, f64::NAN);
        let missing = values.iter_mut().filter(|value| value.is_nan()).map(|value| *value = 1.0).count();
        if missing > 0 {
            self.note(format!("{plural} without a weight weigh 1 ({missing} of {count})"));
        }
        Ok(Some(Weights { values, source }))
    }
}
