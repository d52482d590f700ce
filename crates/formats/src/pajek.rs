//! Pajek: `*Vertices`, then sections of arcs, edges, lists or a matrix. Of a project file, the first network is read.

use crate::builder::Builder;
use crate::fit::{Fit, Input, Strength};
use crate::number::{Decimal, is_number, whole};
use crate::sheet::split_at_blanks;
use crate::weights::Owner;
use crate::{Complaint, Labels, Parsed, lines, quoted};

/// What a project file has beside its networks. Each has a line `*Vertices` of its own.
const ASIDES: [&str; 5] = ["partition", "vector", "permutation", "cluster", "hierarchy"];

/// The word after a line's `*`, in lower case.
fn section_of(line: &str) -> Option<String> {
    Some(
        line.strip_prefix('*')?
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .to_lowercase(),
    )
}

pub fn fit(input: &Input) -> Option<Fit> {
    let section = section_of(input.sample().next()?)?;
    let is_known =
        section == "vertices" || section == "network" || ASIDES.contains(&section.as_str());
    Fit::when(
        is_known,
        Strength::Certain,
        format!("it starts with *{section}"),
    )
}

/// The lines from the first network on.
fn network(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut is_aside = false;
    let mut awaits_vertices = false;
    let content = lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('%'));
    content.skip_while(move |(_, line)| {
        match section_of(line).as_deref() {
            Some(section) if ASIDES.contains(&section) => {
                is_aside = true;
                awaits_vertices = true;
            }
            Some("vertices") if awaits_vertices => awaits_vertices = false,
            Some(_) => is_aside = false,
            None => {}
        }
        is_aside
    })
}

/// The shape of a `*Matrix`. In a two-mode network, its rows are the first vertices, and its columns the others.
#[derive(Clone, Copy)]
struct Matrix {
    rows: usize,
    columns: usize,
    first_column: usize,
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut section = String::new();
    // Known once the vertices are declared.
    let mut matrix: Option<Matrix> = None;
    let mut matrix_entries = 0;
    let mut names = Vec::new();
    let mut cells = Vec::new();
    let mut rows = network(builder.text);
    for (at, line) in rows.by_ref() {
        if let Some(heading) = section_of(line) {
            section = heading;
            match (section.as_str(), matrix) {
                ("vertices", None) => matrix = Some(declare_vertices(builder, at, line)?),
                ("network", None)
                | ("arcs" | "edges" | "arcslist" | "edgeslist" | "matrix", Some(_)) => {}
                (aside, Some(_)) if ASIDES.contains(&aside) => break,
                _ => {
                    return Err(Complaint::at(
                        at,
                        format!(
                            "the section {} is unknown or out of place; a file holds one network, *Vertices first",
                            quoted(line)
                        ),
                    ));
                }
            }
            continue;
        }
        split_at_blanks(line, &mut cells).map_err(|cause| Complaint::at(at, cause))?;
        let vertex = |builder: &Builder, column: usize| {
            builder.numbered_vertex(at, cells.get(column).copied())
        };
        match (section.as_str(), matrix) {
            ("vertices", _) => {
                names.push((vertex(builder, 0)?, cells.get(1).copied().map(unescaped)))
            }
            ("arcs" | "edges", _) => {
                let arc = builder.link(
                    at,
                    vertex(builder, 0)?,
                    vertex(builder, 1)?,
                    section == "arcs",
                )?;
                if let Some(value) = cells.get(2).filter(|value| is_number(value)) {
                    builder.arc_weight(at, arc, value, Decimal::Point, "the arcs' values");
                }
            }
            ("arcslist" | "edgeslist", _) => {
                for column in 1..cells.len() {
                    builder.link(
                        at,
                        vertex(builder, 0)?,
                        vertex(builder, column)?,
                        section == "arcslist",
                    )?;
                }
            }
            (
                "matrix",
                Some(Matrix {
                    rows,
                    columns,
                    first_column,
                }),
            ) => {
                for &entry in &cells {
                    if matrix_entries >= rows * columns || !is_number(entry) {
                        return Err(Complaint::at(
                            at,
                            format!("the matrix must hold {rows} × {columns} numbers"),
                        ));
                    }
                    if entry.parse() != Ok(0.0) {
                        let head = first_column + matrix_entries % columns;
                        let arc =
                            builder.arc(at, (matrix_entries / columns) as u32, head as u32)?;
                        builder.arc_weight(at, arc, entry, Decimal::Point, "the arcs' values");
                    }
                    matrix_entries += 1;
                }
            }
            _ => return Err(Complaint::at(at, "the line '*Vertices n' must come first")),
        }
    }
    let matrix = matrix.ok_or_else(|| Complaint::of_file("the line '*Vertices n' is missing"))?;
    if matrix_entries != 0 && matrix_entries != matrix.rows * matrix.columns {
        return Err(Complaint::of_file("the matrix is cut short"));
    }
    if rows.any(|(_, line)| section_of(line).as_deref() == Some("network")) {
        builder.warn("the project has further networks, and only its first is read");
    }
    use_names(builder, &names);
    Ok(())
}

fn declare_vertices(builder: &mut Builder, at: usize, line: &str) -> Parsed<Matrix> {
    let mut counts = line[1..].split_whitespace().skip(1);
    let all = whole(at, counts.next(), "the number of vertices")?;
    builder.declare_vertices(at, all)?;
    Ok(match counts.next().and_then(|count| count.parse().ok()) {
        Some(rows) if 0 < rows && rows < all => Matrix {
            rows,
            columns: all - rows,
            first_column: rows,
        },
        _ => Matrix {
            rows: all,
            columns: all,
            first_column: 0,
        },
    })
}

/// igraph writes a quotation mark so, as we do.
fn unescaped(label: &str) -> String {
    label.replace("&#34;", "\"").replace("&#10;", "\n")
}

fn use_names(builder: &mut Builder, names: &[(u32, Option<String>)]) {
    let named = names
        .iter()
        .filter_map(|(vertex, name)| Some((*vertex, name.as_deref()?)));
    if builder.options.label.is_some() {
        for (vertex, name) in named {
            builder.attribute(0, Owner::Vertex, vertex, "label", name);
        }
        return;
    }
    let numbers = &builder.graph.labels;
    let mut labels: Vec<&str> = (0..numbers.len() as u32)
        .map(|vertex| numbers.get(vertex))
        .collect();
    for (vertex, name) in named {
        labels[vertex as usize] = name;
    }
    match Labels::distinct(labels.into_iter()) {
        Some(labels) => builder.graph.labels = labels,
        None => builder.note("vertices named by number, as their labels repeat"),
    }
}
