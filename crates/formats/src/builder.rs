//! What every reader fills in, with the limits that they share.

use std::collections::BTreeSet;

use taustar_model::instance::Kind;

use super::captions::Captions;
use super::number::{self, Decimal};
use super::weights::{Candidate, Owner};
use super::{
    Complaint, Format, GraphFile, Labels, Parsed, ReadOptions, Weights, opposite, quoted, spelling,
};
use crate::complaint::Remedy;
use crate::fit::Input;

const MAX_VERTICES: usize = 50_000_000;
const MAX_ARCS: usize = 200_000_000;
/// A file may have this many vertices or arcs in any case, and more only if it has as many bytes.
/// That keeps a small file from claiming all memory.
const ALWAYS_ALLOWED_VERTICES: usize = 2_000_000;
const ALWAYS_ALLOWED_ARCS: usize = 20_000_000;
/// How deeply subgraphs, lists and elements may nest.
pub const MAX_NESTING: usize = 200;

/// A file gets at most this many warnings.
const MOST_WARNINGS: usize = 8;
/// An error lists at most this many of a file's attributes.
const MOST_LISTED_NAMES: usize = 30;
/// Labels that are numbers are looked up in batches of this many arcs, which fit in the fastest cache.
const RESOLVED_AT_ONCE: usize = 1024;

/// An arc of a format in which repeating it adds nothing.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mention {
    pub head: u32,
    pub tail: u32,
    pub kind: u32,
}

pub struct Builder<'a> {
    pub input: Input<'a>,
    /// The input's text and options, which every reader needs.
    pub text: &'a str,
    pub options: &'a ReadOptions,
    pub format: Format,
    pub graph: GraphFile,
    /// Whether the file says of each link if it is directed. If not, it is what the user says it is.
    pub states_direction: bool,
    /// For vertices and for arcs.
    weights: [Candidate; 2],
    captions: Captions,
    attribute_names: BTreeSet<String>,
    /// The arcs that stand for edges.
    edges: Vec<u32>,
    /// How many of the last arcs still hold the numbers that their labels spell, and not ids.
    unresolved: usize,
}

impl<'a> Builder<'a> {
    pub fn new(input: Input<'a>, format: Format) -> Self {
        let Input { text, options, .. } = input;
        let graph = GraphFile {
            labels: Labels::new(text.len() / 8 + 1024),
            ..GraphFile::default()
        };
        Self {
            input,
            text,
            format,
            options,
            graph,
            states_direction: matches!(
                format,
                Format::Dot
                    | Format::GraphMl
                    | Format::Gexf
                    | Format::Gml
                    | Format::Pajek
                    | Format::Bench
                    | Format::Blif
            ),
            weights: Default::default(),
            captions: Captions::default(),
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

    /// For a guess that may change the answer.
    pub fn warn(&mut self, warning: impl Into<String>) {
        if self.graph.warnings.len() < MOST_WARNINGS {
            self.graph.warnings.push(warning.into());
        }
    }

    /// Whether the problem may use the weights of these.
    pub fn uses_weights_of(&self, owner: Owner) -> bool {
        let removes_vertices = self
            .options
            .problem
            .or(self.graph.kind)
            .is_none_or(|kind| kind == Kind::Fvs);
        self.options.for_any_problem || removes_vertices == (owner == Owner::Vertex)
    }

    /// Sets the vertices to 1 … count, as a header claims.
    pub fn declare_vertices(&mut self, at: usize, count: usize) -> Parsed<()> {
        let limit = self.text.len().clamp(ALWAYS_ALLOWED_VERTICES, MAX_VERTICES);
        if count > limit {
            return Err(Complaint::at(
                at,
                format!(
                    "the header claims {count} vertices; the limit for a file of this size is {limit}"
                ),
            ));
        }
        self.graph.labels = Labels::numbered(count, 1);
        Ok(())
    }

    /// The id of a declared vertex, from its number.
    pub fn numbered_vertex(&self, at: usize, text: Option<&str>) -> Parsed<u32> {
        let number = number::whole(at, text, "a vertex number")?;
        let count = self.graph.labels.len();
        if !(1..=count).contains(&number) {
            return Err(Complaint::at(
                at,
                format!("vertex {number} is not in the range 1 to {count}"),
            ));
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
        self.confirm_room(at, self.graph.arcs.len() + 1)?;
        self.graph.arcs.push((tail, head));
        Ok(self.graph.arcs.len() as u32 - 1)
    }

    /// Adds each tail and head once for each kind, in the order of their first mention. Returns whether any was repeated.
    pub fn distinct_arcs(&mut self, mentions: &[Mention]) -> Parsed<bool> {
        // A hash set of all would not fit in the cache.
        let mut sorted: Vec<(Mention, u32)> = mentions.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        let mut is_repeat = vec![false; mentions.len()];
        for pair in sorted.windows(2) {
            let (earlier, _) = pair[0];
            let (later, place) = pair[1];
            is_repeat[place as usize] = earlier == later;
        }
        for (mention, &is_repeat) in mentions.iter().zip(&is_repeat) {
            if !is_repeat {
                self.arc(self.text.len(), mention.tail, mention.head)?;
            }
        }
        Ok(is_repeat.contains(&true))
    }

    /// Refuses a graph of more arcs than the limit.
    #[inline]
    pub fn confirm_room(&self, at: usize, arcs: usize) -> Parsed<()> {
        let limit = self.text.len().clamp(ALWAYS_ALLOWED_ARCS, MAX_ARCS);
        if arcs > limit || self.graph.labels.len() > MAX_VERTICES {
            return Err(Complaint::at(
                at,
                format!(
                    "the graph passes the limit of {MAX_VERTICES} vertices, or of {limit} arcs for a file of this size"
                ),
            ));
        }
        Ok(())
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
    pub fn link_labels(
        &mut self,
        at: usize,
        tail: &str,
        head: &str,
        directed: bool,
    ) -> Parsed<u32> {
        let numbers = self
            .graph
            .labels
            .small_number(tail)
            .zip(self.graph.labels.small_number(head));
        if numbers.is_none() || self.unresolved == RESOLVED_AT_ONCE {
            self.resolve_numbers();
        }
        self.unresolved += usize::from(numbers.is_some());
        let (tail, head) = numbers.unwrap_or_else(|| (self.vertex(tail), self.vertex(head)));
        self.link(at, tail, head, directed)
    }

    /// After the last call of [`Self::link_labels`], makes the graph's arcs valid.
    pub fn resolve_numbers(&mut self) {
        let first = self.graph.arcs.len() - std::mem::take(&mut self.unresolved);
        self.graph
            .labels
            .intern_numbers(&mut self.graph.arcs[first..]);
    }

    pub fn name_arc(&mut self, arc: u32, name: &str) {
        self.graph.arc_names.resize(arc as usize, String::new());
        self.graph.arc_names.push(name.into());
    }

    /// Has the reverse of this arc added, with the same weight.
    pub fn mirror(&mut self, arc: u32) {
        self.edges.push(arc);
    }

    /// Whether the problem is about edges, so that each stays one.
    fn keeps_edges(&self) -> bool {
        self.options.problem.or(self.graph.kind) == Some(Kind::UndirectedMulticut)
    }

    pub fn allow_undirected(&self, at: usize) -> Parsed<()> {
        if self.options.undirected || self.keeps_edges() {
            Ok(())
        } else {
            let cause = "the graph is undirected, and these problems are directed. An edge can be read as two arcs, which are a cycle: FVS is then vertex cover, not undirected FVS, and FES cuts every edge";
            Err(Complaint::at(at, cause).or_try([Remedy::Undirected]))
        }
    }

    /// What a declared attribute goes by: its title, unless it has none or the user has asked for it by its id.
    pub fn attribute_name(&self, id: &str, title: Option<String>) -> String {
        let is_wanted = [&self.options.label, &self.options.weight]
            .iter()
            .any(|wanted| wanted.as_deref() == Some(id));
        title.filter(|_| !is_wanted).unwrap_or_else(|| id.into())
    }

    /// Offers an attribute as a weight, and a vertex's as its name.
    pub fn attribute(&mut self, at: usize, owner: Owner, index: u32, name: &str, value: &str) {
        if self.attribute_names.len() < MOST_LISTED_NAMES && !self.attribute_names.contains(name) {
            self.attribute_names.insert(name.into());
        }
        if owner == Owner::Vertex {
            self.captions
                .offer(self.options.label.as_deref(), index, name, value);
        }
        self.weights[owner as usize].offer_attribute(self.options, at, owner, index, name, value);
    }

    /// Reads an arc's weight from the place where its format keeps one.
    #[inline]
    pub fn arc_weight(&mut self, at: usize, arc: u32, text: &str, decimal: Decimal, source: &str) {
        if !self.options.unweighted {
            self.weights[Owner::Arc as usize].store(
                arc,
                0,
                || source.into(),
                number::weight(at, text, decimal),
            );
        }
    }

    pub fn computed_weight(&mut self, arc: u32, weight: f64, source: &str) {
        self.weight_of(Owner::Arc, arc, source, Ok(weight));
    }

    #[inline]
    pub fn weight_of(&mut self, owner: Owner, index: u32, source: &str, weight: Parsed<f64>) {
        if !self.options.unweighted {
            self.weights[owner as usize].store(index, 0, || source.into(), weight);
        }
    }

    pub fn finish(mut self) -> Parsed<GraphFile> {
        self.resolve_numbers();
        let names: Vec<_> = self
            .attribute_names
            .iter()
            .map(|name| quoted(name))
            .collect();
        let valid = if names.is_empty() {
            "the file has none".into()
        } else {
            format!("valid names: {}", names.join(", "))
        };
        let found_none = !self.weights.iter().any(Candidate::exists) && !self.graph.arcs.is_empty();
        if let Some(wanted) = self.options.weight.as_ref().filter(|_| found_none) {
            return Err(Complaint::of_file(format!(
                "no column or attribute {} holds weights; {valid}",
                quoted(wanted)
            )));
        }
        self.graph.vertex_weights = self.chosen_weights(Owner::Vertex, self.graph.labels.len())?;
        self.graph.arc_weights = self.chosen_weights(Owner::Arc, self.graph.arcs.len())?;
        if self.options.transpose {
            opposite::transpose(&mut self.graph);
            self.note("every arc reversed");
        }
        self.double_edges();
        if self.options.margins {
            opposite::keep_margins(&mut self.graph)?;
        }
        match &self.options.label {
            Some(_) if !self.graph.arc_names.is_empty() => {}
            Some(wanted) => self.captions.rename(&mut self.graph, wanted, &valid)?,
            None => self.captions.show_in(&mut self.graph),
        }
        self.graph
            .warnings
            .extend(spelling::warning(&self.graph.labels));
        self.graph.notes.insert(0, self.format.to_string());
        Ok(self.graph)
    }

    fn chosen_weights(&mut self, owner: Owner, count: usize) -> Parsed<Option<Weights>> {
        let is_used = self.uses_weights_of(owner);
        let plural = owner.plural();
        match std::mem::take(&mut self.weights[owner as usize]).finish(count) {
            Ok(Some((weights, missing @ 1..))) => {
                let remark = format!("{plural} without a weight weigh 1 ({missing} of {count})");
                self.note(&remark);
                if is_used {
                    self.warn(remark);
                }
                Ok(Some(weights))
            }
            Ok(whole) => Ok(whole.map(|(weights, _)| weights)),
            Err(fault) if is_used => Err(fault),
            Err(fault) => {
                self.note(format!(
                    "this problem does not use the weights of {plural}, where {}",
                    fault.cause
                ));
                Ok(None)
            }
        }
    }

    fn double_edges(&mut self) {
        let mut edges = std::mem::take(&mut self.edges);
        if self.keeps_edges() {
            return;
        }
        if self.options.undirected && edges.is_empty() && !self.states_direction {
            edges = (0..self.graph.arcs.len() as u32).collect();
        }
        if edges.is_empty() {
            return;
        }
        if !self.states_direction {
            let opposite::Pairing { paired, single } = opposite::count_paired(&self.graph, &edges);
            if single == 0 {
                if paired > 0 {
                    self.note("each edge is listed from both ends already");
                }
                return;
            }
            if paired > 0 {
                self.warn(format!(
                    "{} edges are listed from both ends, and so count twice",
                    paired / 2
                ));
            }
        }
        self.note("each edge as two arcs, the reversed ones last");
        opposite::mirror(&mut self.graph, &edges);
    }
}
