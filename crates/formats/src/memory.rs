//! A graph that another language holds in memory, under the rules that files are read by.

use taustar_model::instance::weight_fault;

use crate::builder::Builder;
use crate::fit::Input;
use crate::frame::Frame;
use crate::weights::Owner;
use crate::{Complaint, Format, GraphFile, Labels, ReadOptions, Weights, quoted};

pub use crate::sheet::named_ends;
pub use crate::weights::{ARC_WEIGHT_NAMES, VERTEX_WEIGHT_NAMES};

pub struct Parts {
    /// What the graph is, such as "NetworkX graph".
    pub origin: String,
    pub names: Vec<String>,
    pub arcs: Vec<(u32, u32)>,
    /// Nothing if the graph does not say, as a table does not.
    pub is_directed: Option<bool>,
    /// NaN stands for a weight that is missing.
    pub vertex_weights: Option<Weights>,
    pub arc_weights: Option<Weights>,
    /// The table that the arcs are from.
    pub frame: Option<Frame>,
    pub warnings: Vec<String>,
}

pub fn assemble(parts: Parts, options: &ReadOptions) -> Result<GraphFile, String> {
    if parts
        .arcs
        .iter()
        .any(|&(tail, head)| tail.max(head) as usize >= parts.names.len())
    {
        return Err("an arc ends at a vertex that the graph does not have".into());
    }
    let mut builder = Builder::new(Input::unnamed("", options), Format::EdgeList);
    builder.states_direction = parts.is_directed.is_some();
    builder.graph.labels = distinct_labels(&parts.names);
    builder.graph.arcs = parts.arcs;
    builder.graph.warnings = parts.warnings;
    if let Some(frame) = &parts.frame {
        frame
            .raise_doubts(&mut builder)
            .map_err(Complaint::into_text)?;
    }
    if parts.is_directed == Some(false) {
        builder.allow_undirected(0).map_err(Complaint::into_text)?;
        for arc in 0..builder.graph.arcs.len() as u32 {
            builder.mirror(arc);
        }
    }
    for (owner, weights) in [
        (Owner::Vertex, parts.vertex_weights),
        (Owner::Arc, parts.arc_weights),
    ] {
        let Some(Weights { values, source }) = weights else {
            continue;
        };
        for (index, value) in (0..).zip(values).filter(|(_, value)| !value.is_nan()) {
            let complain = |fault| {
                Complaint::of_file(format!(
                    "the weight {value} of {} {fault}",
                    describe(&builder.graph, owner, index)
                ))
            };
            let checked = weight_fault(value).map_or(Ok(value.abs()), |fault| Err(complain(fault)));
            builder.weight_of(owner, index, &source, checked);
        }
    }
    let mut graph = builder.finish().map_err(Complaint::into_text)?;
    graph.notes[0] = parts.origin;
    Ok(graph)
}

/// Different objects may print alike.
fn distinct_labels(names: &[String]) -> Labels {
    let mut labels = Labels::new(names.len());
    for (vertex, name) in (0..).zip(names) {
        let mut label = std::borrow::Cow::from(name);
        while label.is_empty() || labels.intern(&label) != vertex {
            label = format!("{label}#{vertex}").into();
        }
    }
    labels
}

fn describe(graph: &GraphFile, owner: Owner, index: u32) -> String {
    let label = |vertex| quoted(graph.labels.get(vertex));
    if owner == Owner::Vertex {
        return format!("the vertex {}", label(index));
    }
    let (tail, head) = graph.arcs[index as usize];
    format!(
        "the arc {} -> {} (number {index}, from 0)",
        label(tail),
        label(head)
    )
}
