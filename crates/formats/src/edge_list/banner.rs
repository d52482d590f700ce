//! What the comments above a table say: those of SNAP, KONECT, PrefLib and our own writer.

use crate::builder::Builder;
use crate::weights::Owner;
use crate::{Complaint, Parsed, lines, quoted};

/// Stands above an edge list of ours that could be taken for something else. Every later line is an arc.
pub const MARK: &str = "# taustar edge-list";
/// SNAP and KONECT describe the graph within this many lines.
const BANNER_LINES: usize = 5;

#[derive(Clone, Copy)]
pub struct Banner {
    /// Then any number of columns may follow the weight.
    pub is_konects: bool,
    pub is_ours: bool,
}

pub fn read(builder: &mut Builder) -> Parsed<Banner> {
    let mut banner = Banner {
        is_konects: false,
        is_ours: builder.text.starts_with(MARK),
    };
    let comments = lines(builder.text).take_while(|(_, line)| line.starts_with(['#', '%']));
    for (at, line) in comments.take(BANNER_LINES) {
        let (mark, comment) = line.split_at(1);
        let comment = comment.to_lowercase();
        let words: Vec<&str> = comment.split_whitespace().take(2).collect();
        match (mark, &words[..]) {
            ("%", ["sym", ..]) | ("#", ["undirected", "graph" | "graph:"]) => {
                builder.allow_undirected(at)?
            }
            ("%", ["bip", ..]) => {
                return Err(Complaint::at(
                    at,
                    "the graph is bipartite, and its two columns number different vertices",
                ));
            }
            _ => {}
        }
        banner.is_konects |= mark == "%" && words.first().is_some_and(|word| word.ends_with("sym"));
    }
    Ok(banner)
}

/// PrefLib's weighted graphs (`.wmd`) name their vertices in comments.
pub fn name_alternatives(builder: &mut Builder) {
    let mut has_names = false;
    let mut without_arcs = None;
    for (at, line) in lines(builder.text).take_while(|(_, line)| line.starts_with('#')) {
        let Some((number, name)) = line
            .strip_prefix("# ALTERNATIVE NAME ")
            .and_then(|rest| rest.split_once(':'))
        else {
            continue;
        };
        has_names = true;
        match builder.graph.labels.find(number.trim()) {
            Some(vertex) => builder.attribute(at, Owner::Vertex, vertex, "name", name.trim()),
            None => _ = without_arcs.get_or_insert(name.trim()),
        }
    }
    if has_names && builder.options.label.is_none() {
        builder.warn("the alternatives go by their numbers; --label name uses the names in the file's comments");
    }
    if let Some(name) = without_arcs {
        builder.warn(format!(
            "alternatives without an arc, such as {}, are left out",
            quoted(name)
        ));
    }
}
