//! The formats with a line for each arc or vertex.

use std::io::{Result, Write};

use super::{Weight, arcs, refusal, vertices, weight_at};
use crate::GraphFile;
use taustar_model::adjacency::Adjacency;

const MAX_MATRIX_SIZE: usize = 10_000;

/// A label as one field between blanks.
pub fn field(label: &str) -> std::borrow::Cow<'_, str> {
    let plain = !label.is_empty()
        && !label.starts_with(['#', '%', '{', '('])
        && !label.contains(|letter: char| letter.is_whitespace() || ",;|".contains(letter));
    if plain {
        label.into()
    } else {
        format!("\"{label}\"").into()
    }
}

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

pub fn edge_list(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    let label = |vertex| field(graph.labels.get(vertex));
    arcs(graph).try_for_each(|(tail, head, weight)| {
        write!(out, "{} {}", label(tail), label(head)).and_then(|()| end_line(out, weight))
    })
}

pub fn table(out: &mut dyn Write, graph: &GraphFile, separator: u8) -> Result<()> {
    let mut table = csv::WriterBuilder::new()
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
        weight.map_or(Ok(()), |weight| writeln!(out, "n {} {weight}", vertex + 1))?;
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
    vertices(graph)
        .try_for_each(|(vertex, label, _)| writeln!(out, "{} \"{label}\"", vertex + 1))?;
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
