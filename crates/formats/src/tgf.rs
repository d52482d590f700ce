//! The Trivial Graph Format: a line for each vertex, with its id and maybe a label; a line `#`; and a line for each arc,
//! with two ids and maybe a label. Vertices are named by label if all have their own.

use rustc_hash::FxHashSet;

use crate::builder::Builder;
use crate::fit::{Fit, Input, Strength};
use crate::number::{Decimal, is_number};
use crate::weights::Owner;
use crate::{Complaint, Labels, Parsed, lines, quoted};

const DIVIDER: &str = "#";

/// A line's first word, and the rest.
fn split(line: &str) -> (&str, &str) {
    line.split_once(char::is_whitespace)
        .map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text).filter(|(_, line)| !line.is_empty())
}

pub fn fit(input: &Input) -> Option<Fit> {
    memchr::memmem::find(input.text.as_bytes(), b"\n#")?;
    let mut rows = content(input.text).map(|(_, line)| line);
    let mut ids = FxHashSet::default();
    let mut labels = Vec::new();
    for (id, label) in rows.by_ref().take_while(|line| *line != DIVIDER).map(split) {
        if id.starts_with(['#', '%']) || !ids.insert(id) {
            return None;
        }
        labels.push(label);
    }
    let mut arcs = rows.map(split).peekable();
    arcs.peek()?;
    // An edge list may have an empty comment.
    let may_be_arcs = labels.iter().all(|label| ids.contains(split(label).0));
    Fit::when(
        arcs.all(|(tail, rest)| ids.contains(tail) && ids.contains(split(rest).0)),
        if may_be_arcs {
            Strength::Good
        } else {
            Strength::Telling
        },
        "the lines below its '#' join the ids above it",
    )
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut rows = content(builder.text);
    let mut names = Vec::new();
    for (at, line) in rows
        .by_ref()
        .take_while(|(_, line)| !line.starts_with(DIVIDER))
    {
        let (id, name) = split(line);
        let vertex = builder.vertex(id);
        if vertex as usize != names.len() {
            return Err(Complaint::at(
                at,
                format!(
                    "the id {} is used twice; is the line '#' missing above the arcs?",
                    quoted(id)
                ),
            ));
        }
        builder.attribute(at, Owner::Vertex, vertex, "label", name);
        names.push(name);
    }
    let mut values = Vec::new();
    for (at, line) in rows {
        let (tail, rest) = split(line);
        let (head, label) = split(rest);
        let [tail, head] = [tail, head].map(|id| {
            let missing = || Complaint::at(at, format!("no vertex has the id {}", quoted(id)));
            builder.graph.labels.find(id).ok_or_else(missing)
        });
        let arc = builder.arc(at, tail?, head?)?;
        if !label.is_empty() {
            values.push((at, arc, label));
        }
    }
    if builder.graph.arcs.is_empty() {
        builder.warn("there is no arc below a line '#'");
    }
    if !values.is_empty() && values.iter().all(|(_, _, label)| is_number(label)) {
        for (at, arc, label) in values {
            builder.arc_weight(
                at,
                arc,
                label,
                builder.options.decimal.unwrap_or(Decimal::Point),
                "the arcs' labels",
            );
        }
        if builder.uses_weights_of(Owner::Arc) && !builder.options.unweighted {
            builder.warn("the arcs' labels are numbers, and are guessed to be weights; pass --unweighted if they are not");
        }
    }
    if builder.options.label.is_none()
        && let Some(labels) = Labels::distinct(names.into_iter())
    {
        builder.graph.labels = labels;
    }
    Ok(())
}
