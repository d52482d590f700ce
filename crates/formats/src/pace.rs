//! PACE 2022: the header `n m 0`, then a line of successors for each vertex, even an empty one.
//! NPBenchmark's form has the header `n m`, and counts the vertices from 0.

use super::builder::Builder;
use super::number::whole;
use super::{Complaint, Format, Labels, Parsed, lines, quoted};
use crate::fit::{Fit, Input, Strength};

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    lines(text)
        .filter(|(_, line)| !line.starts_with('%'))
        .skip_while(|(_, line)| line.is_empty())
}

/// What a file of numbers holds, taken as a header and lists of successors.
struct Census {
    vertices: u64,
    arcs: u64,
    /// Whether the header has its third field, 0.
    has_flag: bool,
    listed: u64,
    /// The number of the last line that has successors, from 1.
    last_filled: u64,
    /// The least and the most successors in a line that has any.
    narrowest: u64,
    widest: u64,
}

impl Census {
    /// Nothing if a line has anything but vertices, which count from `first`.
    fn of(text: &str, first: u64) -> Option<Self> {
        let mut lines = content(text).map(|(_, line)| line);
        let header = lines
            .next()?
            .split_whitespace()
            .take(4)
            .map(|field| field.parse().ok());
        let header: Vec<u64> = header.collect::<Option<_>>()?;
        let ([vertices, arcs] | [vertices, arcs, 0]) = header[..] else {
            return None;
        };
        let mut census = Self {
            vertices,
            arcs,
            has_flag: header.len() == 3,
            listed: 0,
            last_filled: 0,
            narrowest: u64::MAX,
            widest: 0,
        };
        for (line, number) in lines.zip(1..).filter(|(line, _)| !line.is_empty()) {
            // Without the flag, a long list of arcs need not be read to its end.
            if number > vertices && !census.has_flag {
                return None;
            }
            let mut width = 0;
            for head in line.split_whitespace() {
                if head.parse::<u64>().ok()?.checked_sub(first)? >= vertices {
                    return None;
                }
                width += 1;
            }
            census.listed += width;
            census.last_filled = number;
            census.narrowest = census.narrowest.min(width);
            census.widest = census.widest.max(width);
        }
        Some(census)
    }

    fn has_a_line_unlike_an_arc(&self) -> bool {
        self.narrowest == 1 || self.widest > 3
    }
}

/// A file that is cut short or has wrong counts is recognised too, if it has lines that no edge list has.
pub fn fit(input: &Input) -> Option<Fit> {
    let census = Census::of(input.text, 1)?;
    let counts_agree = census.listed == census.arcs && census.last_filled <= census.vertices;
    if census.has_flag && (counts_agree || census.has_a_line_unlike_an_arc()) {
        return Fit::some(
            Strength::Telling,
            "a header 'n m 0' stands above lines of vertices from 1 to n",
        );
    }
    // METIS lists each of its m edges twice.
    let may_be_metis =
        census.last_filled <= census.vertices && census.listed <= census.arcs.saturating_mul(2);
    Fit::when(
        may_be_metis,
        Strength::Possible,
        "its first line may count the vertices and arcs",
    )
}

pub fn fit_from_zero(input: &Input) -> Option<Fit> {
    let census = Census::of(input.text, 0)?;
    let counts_agree = !census.has_flag && census.listed == census.arcs;
    Fit::when(
        counts_agree && census.has_a_line_unlike_an_arc(),
        Strength::Telling,
        "its first line counts the lines and the numbers below it",
    )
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
