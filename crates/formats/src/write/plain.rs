//! The formats with a line for each arc or vertex.

use std::io::{Result, Write};

use super::{Weight, arcs, refusal, vertices, weight_at};
use crate::edge_list::MARK;
use crate::quoting::field;
use crate::{GraphFile, ReadOptions, Source};
use taustar_model::adjacency::Adjacency;

const MAX_MATRIX_SIZE: usize = 10_000;

/// An edge list is read back up to this many arcs, which is further than any reader looks to tell a format.
const ARCS_READ_BACK: usize = 2000;

fn end_line(out: &mut dyn Write, weight: Option<Weight>) -> Result<()> {
    match weight {
        Some(weight) => writeln!(out, " {weight}"),
        None => out.write_all(b"\n"),
    }
}

fn numbered_arcs(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    arcs(graph).try_for_each(|(tail, head, weight)| {
        write!(out, "{} {}", tail + 1, head + 1).and_then(|()| end_line(out, weight))
    })
}

/// A list that could be taken for something else, as `source target` for a header, gets a first line that says what it is.
pub fn edge_list(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    let mut start = Vec::new();
    labelled_arcs(&mut start, graph, ARCS_READ_BACK)?;
    if !start.is_empty() && !reads_back(start, graph) {
        writeln!(out, "{MARK}")?;
    }
    labelled_arcs(out, graph, usize::MAX)
}

fn labelled_arcs(out: &mut dyn Write, graph: &GraphFile, most: usize) -> Result<()> {
    let label = |vertex| field(graph.labels.get(vertex));
    for (tail, head, weight) in arcs(graph).take(most) {
        write!(out, "{} {}", label(tail), label(head))?;
        end_line(out, weight)?;
    }
    Ok(())
}

fn reads_back(start: Vec<u8>, graph: &GraphFile) -> bool {
    fn ends(graph: &GraphFile) -> impl Iterator<Item = [&str; 2]> {
        graph
            .arcs
            .iter()
            .map(|&(tail, head)| [tail, head].map(|end| graph.labels.get(end)))
    }
    let read = Source::decode("-".as_ref(), start, None)
        .and_then(|source| crate::parse(&source, &ReadOptions::default()));
    read.is_ok_and(|read| ends(&read).eq(ends(graph).take(ARCS_READ_BACK)))
}

pub fn table(out: &mut dyn Write, graph: &GraphFile, separator: u8) -> Result<()> {
    // Without quotation marks, the reader would trim such a label, or take its row for a comment.
    let needs_quotes =
        vertices(graph).any(|(_, label, _)| label.trim() != label || label.starts_with('%'));
    let quoting = if needs_quotes {
        csv::QuoteStyle::Always
    } else {
        csv::QuoteStyle::Necessary
    };
    let mut table = csv::WriterBuilder::new()
        .quote_style(quoting)
        .delimiter(separator)
        .comment(Some(b'#'))
        .from_writer(out);
    let into_io = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => std::io::Error::other(format!("{other:?}")),
    };
    table
        .write_record(
            ["source", "target"]
                .into_iter()
                .chain(graph.arc_weights.as_ref().map(|_| "weight")),
        )
        .map_err(into_io)?;
    for (tail, head, weight) in arcs(graph) {
        let weight = weight.map(|weight| weight.to_string());
        table
            .write_record(
                [graph.labels.get(tail), graph.labels.get(head)]
                    .into_iter()
                    .chain(weight.as_deref()),
            )
            .map_err(into_io)?;
    }
    table.flush()
}

pub fn adjacency_list(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    let successors = Adjacency::forward(graph.labels.len(), &graph.arcs);
    for (vertex, label, _) in vertices(graph) {
        write!(out, "{}", field(label))?;
        successors
            .of(vertex)
            .iter()
            .try_for_each(|link| write!(out, " {}", field(graph.labels.get(link.node))))?;
        writeln!(out)?;
    }
    Ok(())
}

pub fn adjacency_matrix(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    let size = graph.labels.len();
    let mut sorted = graph.arcs.clone();
    sorted.sort_unstable();
    if size > MAX_MATRIX_SIZE
        || sorted.windows(2).any(|pair| pair[0] == pair[1])
        || arcs(graph).any(|arc| arc.2.is_some_and(|weight| weight.0 == 0.0))
    {
        return Err(refusal(
            "an adjacency matrix holds at most 10000 vertices, and no parallel arcs or arcs of weight 0",
        ));
    }
    let successors = Adjacency::forward(size, &graph.arcs);
    for vertex in 0..size as u32 {
        let mut row = vec!["0".to_string(); size];
        for link in successors.of(vertex) {
            row[link.node as usize] = weight_at(&graph.arc_weights, link.arc)
                .unwrap_or(Weight(1.0))
                .to_string();
        }
        writeln!(out, "{}", row.join(" "))?;
    }
    Ok(())
}

pub fn pace(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    writeln!(out, "{} {} 0", graph.labels.len(), graph.arcs.len())?;
    let successors = Adjacency::forward(graph.labels.len(), &graph.arcs);
    for vertex in 0..graph.labels.len() as u32 {
        for (at, link) in successors.of(vertex).iter().enumerate() {
            write!(out, "{}{}", if at == 0 { "" } else { " " }, link.node + 1)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

pub fn dimacs(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    writeln!(out, "p sp {} {}", graph.labels.len(), graph.arcs.len())?;
    for (vertex, _, weight) in vertices(graph) {
        if let Some(weight) = weight {
            writeln!(out, "n {} {weight}", vertex + 1)?;
        }
    }
    arcs(graph).try_for_each(|(tail, head, weight)| {
        writeln!(
            out,
            "a {} {} {}",
            tail + 1,
            head + 1,
            weight.unwrap_or(Weight(1.0))
        )
    })
}

pub fn pajek(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    writeln!(out, "*Vertices {}", graph.labels.len())?;
    for (vertex, label, _) in vertices(graph) {
        let label = label.replace('"', "&#34;").replace('\n', "&#10;");
        writeln!(out, "{} \"{label}\"", vertex + 1)?;
    }
    writeln!(out, "*Arcs")?;
    numbered_arcs(out, graph)
}

pub fn matrix_market(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    let field = if graph.arc_weights.is_some() {
        "real"
    } else {
        "pattern"
    };
    writeln!(
        out,
        "%%MatrixMarket matrix coordinate {field} general\n{0} {0} {1}",
        graph.labels.len(),
        graph.arcs.len()
    )?;
    numbered_arcs(out, graph)
}
