//! DIMACS and its relatives: `p NAME n m`, then `a tail head [weight …]` or `e u v`.

use super::builder::Builder;
use super::number::{Decimal, whole};
use super::weights::Owner;
use super::{Complaint, Parsed, lines, quoted};
use crate::fit::{Fit, Input, Strength};

pub fn fit(input: &Input) -> Option<Fit> {
    let mut rows = input
        .sample()
        .map(|line| line.split_whitespace().take(5).collect::<Vec<_>>());
    let are_counts = |counts: [&str; 2]| counts.iter().all(|count| count.parse::<u128>().is_ok());
    let first = rows.clone().find(|words| words[0] != "c");
    if matches!(first.as_deref(), Some(&["p", _, n, m]) if are_counts([n, m])) {
        return Fit::some(
            Strength::Certain,
            "it starts with a line 'p NAME VERTICES ARCS'",
        );
    }
    let has_a_kind = |words: Vec<&str>| match words[..] {
        ["c" | "p", ..] => true,
        ["a" | "e" | "n", vertex, ..] => vertex.parse::<u32>().is_ok(),
        _ => false,
    };
    Fit::when(
        rows.all(has_a_kind),
        Strength::Possible,
        "each line starts with c, p, a, e or n",
    )
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut header = None;
    for (at, line) in lines(builder.text).filter(|(_, line)| !line.starts_with(['#', '%'])) {
        let mut fields = line.split_whitespace();
        match (fields.next(), header) {
            (None | Some("c"), _) => {}
            (Some("p"), None) => {
                let name = fields.next().unwrap_or_default();
                builder
                    .declare_vertices(at, whole(at, fields.next(), "the number of vertices")?)?;
                header = Some((at, name, whole(at, fields.next(), "the number of arcs")?));
            }
            (Some(_), None) => {
                return Err(Complaint::at(
                    at,
                    "the line 'p NAME VERTICES ARCS' must come first",
                ));
            }
            (Some(kind @ ("a" | "e")), Some((_, name, _))) => {
                let tail = builder.numbered_vertex(at, fields.next())?;
                let head = builder.numbered_vertex(at, fields.next())?;
                let arc = builder.link(at, tail, head, kind == "a")?;
                // A minimum-cost flow file gives a lower bound before the capacity.
                if let Some(weight) = fields.nth(usize::from(name == "min")) {
                    builder.arc_weight(at, arc, weight, Decimal::Point, "the 'a' lines");
                }
            }
            // In flow files these mark sources and sinks.
            (Some("n"), Some((_, "max" | "min" | "asn", _))) => {}
            (Some("n"), _) => {
                let vertex = builder.numbered_vertex(at, fields.next())?;
                builder.attribute(
                    at,
                    Owner::Vertex,
                    vertex,
                    "weight",
                    fields.next().unwrap_or_default(),
                );
            }
            (Some(other), _) => {
                return Err(Complaint::at(
                    at,
                    format!(
                        "a line must start with c, a, e or n after one p line, not with {}",
                        quoted(other)
                    ),
                ));
            }
        }
    }
    let (at, _, arcs) =
        header.ok_or_else(|| Complaint::of_file("the line 'p NAME VERTICES ARCS' is missing"))?;
    match builder.graph.arcs.len() {
        listed if listed == arcs => Ok(()),
        listed => Err(Complaint::at(
            at,
            format!("the header gives {arcs} arcs, but the file lists {listed}"),
        )),
    }
}
