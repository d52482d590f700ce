//! PACE 2022: the header `n m 0`, then a line of successors for each vertex, even an empty one.
//! NPBenchmark's form has the header `n m`, and counts the vertices from 0.

use super::builder::Builder;
use super::number::whole;
use super::{Complaint, Format, Labels, Parsed, lines, quoted};

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text)
        .filter(|(_, line)| !line.starts_with('%'))
        .skip_while(|(_, line)| line.is_empty())
}

/// Whether a text with no telling name is in this format. A file that is cut short or has wrong
/// counts is recognised too, if it has lines that no edge list has.
pub fn fits(text: &str) -> bool {
    let mut lines = content(text).map(|(_, line)| line);
    let header: Vec<_> = lines
        .next()
        .unwrap_or_default()
        .split_whitespace()
        .take(4)
        .map(str::parse::<u64>)
        .collect();
    let [Ok(vertices), Ok(arcs), Ok(0)] = header[..] else {
        return false;
    };
    let mut listed = 0;
    let mut last_filled = 0;
    let mut like_arcs = true;
    for (line, vertex) in lines.zip(1..).filter(|(line, _)| !line.is_empty()) {
        let heads: Option<Vec<u64>> = line
            .split_whitespace()
            .map(|head| {
                head.parse()
                    .ok()
                    .filter(|head| (1..=vertices).contains(head))
            })
            .collect();
        let Some(heads) = heads else { return false };
        like_arcs &= (2..=3).contains(&heads.len());
        (listed, last_filled) = (listed + heads.len() as u64, vertex);
    }
    !like_arcs || listed == arcs && last_filled <= vertices
}

/// Whether a text is in NPBenchmark's form: its counts are right, and it has a line that no edge list has.
pub fn fits_from_zero(text: &str) -> bool {
    let mut lines = content(text).map(|(_, line)| line);
    let header: Vec<_> = lines
        .next()
        .unwrap_or_default()
        .split_whitespace()
        .take(3)
        .map(str::parse::<usize>)
        .collect();
    let [Ok(vertices), Ok(arcs)] = header[..] else {
        return false;
    };
    let mut listed = 0;
    let mut widths = (usize::MAX, 0);
    for (tail, line) in lines.enumerate().filter(|(_, line)| !line.is_empty()) {
        if tail >= vertices
            || !line
                .split_whitespace()
                .all(|head| head.parse().is_ok_and(|head: usize| head < vertices))
        {
            return false;
        }
        let width = line.split_whitespace().count();
        (listed, widths) = (listed + width, (widths.0.min(width), widths.1.max(width)));
    }
    listed == arcs && (widths.0 == 1 || widths.1 > 3)
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut lines = content(builder.text);
    let (header_at, header) = lines
        .next()
        .ok_or_else(|| Complaint::of_file("the header 'n m 0' is missing"))?;
    let mut fields = header.split_whitespace();
    let vertices = whole(header_at, fields.next(), "the header's number of vertices")?;
    let arcs = whole(header_at, fields.next(), "the header's number of arcs")?;
    if fields.any(|flag| flag.parse() != Ok(0)) {
        return Err(Complaint::at(
            header_at,
            "the header's third field must be 0: weighted METIS files are not read",
        ));
    }
    builder.declare_vertices(header_at, vertices)?;
    let from_zero = builder.format == Format::NpBenchmark;
    if from_zero {
        builder.graph.labels = Labels::numbered(vertices, 0);
    }
    for ((at, line), tail) in lines.zip(0..).filter(|((_, line), _)| !line.is_empty()) {
        if tail as usize >= vertices {
            return Err(Complaint::at(
                at,
                format!(
                    "the header gives {vertices} vertices, but there are more lines; an empty line is a vertex"
                ),
            ));
        }
        for head in line.split_whitespace() {
            let head = if from_zero {
                let beyond = || {
                    Complaint::at(
                        at,
                        format!(
                            "the vertex {} is not a number below {vertices}",
                            quoted(head)
                        ),
                    )
                };
                builder.graph.labels.find(head).ok_or_else(beyond)?
            } else {
                builder.numbered_vertex(at, Some(head))?
            };
            builder.arc(at, tail, head)?;
        }
    }
    match builder.graph.arcs.len() {
        listed if listed == arcs => Ok(()),
        // METIS counts edges, and lists each from both ends.
        listed if Some(listed) == arcs.checked_mul(2) => {
            builder.allow_undirected(header_at)?;
            builder.graph.arcs.retain(|(tail, head)| tail <= head);
            Ok(())
        }
        listed => Err(Complaint::at(
            header_at,
            format!("the header gives {arcs} arcs, but the file lists {listed}"),
        )),
    }
}
