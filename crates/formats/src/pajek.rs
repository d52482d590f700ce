//! Pajek: `*Vertices`, then sections of arcs, edges, lists or a matrix.

use super::builder::Builder;
use super::number::{Decimal, is_number, whole};
use super::sheet::split_at_blanks;
use super::weights::Owner;
use super::{Complaint, Labels, Parsed, lines, quoted};

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut section = String::new();
    let mut declared = false;
    let mut matrix_entries = 0;
    let mut names = Vec::new();
    let mut values = Vec::new();
    let mut cells = Vec::new();
    for (at, line) in
        lines(builder.text).filter(|(_, line)| !line.is_empty() && !line.starts_with('%'))
    {
        if let Some(heading) = line.strip_prefix('*') {
            let mut fields = heading.split_whitespace();
            section = fields.next().unwrap_or_default().to_lowercase();
            match section.as_str() {
                "vertices" if !declared => builder
                    .declare_vertices(at, whole(at, fields.next(), "the number of vertices")?)?,
                "partition" | "vector" | "permutation" | "cluster" => break,
                "network" if !declared => {}
                "arcs" | "edges" | "arcslist" | "edgeslist" | "matrix" if declared => {}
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
            declared |= section == "vertices";
            continue;
        }
        split_at_blanks(line, &mut cells).map_err(|cause| Complaint::at(at, cause))?;
        let vertex = |builder: &Builder, column: usize| {
            builder.numbered_vertex(at, cells.get(column).copied())
        };
        match section.as_str() {
            "vertices" => names.push((vertex(builder, 0)?, cells.get(1).copied())),
            "arcs" | "edges" => {
                let arc = builder.link(
                    at,
                    vertex(builder, 0)?,
                    vertex(builder, 1)?,
                    section == "arcs",
                )?;
                values.extend(
                    cells
                        .get(2)
                        .filter(|value| is_number(value))
                        .map(|&value| (at, arc, value)),
                );
            }
            "arcslist" | "edgeslist" => {
                for column in 1..cells.len() {
                    builder.link(
                        at,
                        vertex(builder, 0)?,
                        vertex(builder, column)?,
                        section == "arcslist",
                    )?;
                }
            }
            "matrix" => {
                let size = builder.graph.labels.len();
                for &entry in &cells {
                    if matrix_entries >= size * size || !is_number(entry) {
                        return Err(Complaint::at(
                            at,
                            format!("the matrix must hold {size} × {size} numbers"),
                        ));
                    }
                    if entry.parse() != Ok(0.0) {
                        values.push((
                            at,
                            builder.arc(
                                at,
                                (matrix_entries / size) as u32,
                                (matrix_entries % size) as u32,
                            )?,
                            entry,
                        ));
                    }
                    matrix_entries += 1;
                }
            }
            _ => return Err(Complaint::at(at, "the line '*Vertices n' must come first")),
        }
    }
    if !declared || matrix_entries != 0 && matrix_entries != builder.graph.labels.len().pow(2) {
        return Err(Complaint::of_file(if declared {
            "the matrix is cut short"
        } else {
            "the line '*Vertices n' is missing"
        }));
    }
    use_names(builder, &names);
    values.into_iter().for_each(|(at, arc, value)| {
        builder.arc_weight(at, arc, value, Decimal::Point, "the arcs' values")
    });
    Ok(())
}

fn use_names(builder: &mut Builder, names: &[(u32, Option<&str>)]) {
    if builder.options.label.is_some() {
        return names.iter().for_each(|&(vertex, name)| {
            builder.attribute(0, Owner::Vertex, vertex, "label", name.unwrap_or_default())
        });
    }
    let mut labels: Vec<&str> = (0..builder.graph.labels.len() as u32)
        .map(|vertex| builder.graph.labels.get(vertex))
        .collect();
    names.iter().for_each(|&(vertex, name)| {
        labels[vertex as usize] = name.unwrap_or(labels[vertex as usize])
    });
    match Labels::distinct(labels.into_iter()) {
        Some(labels) => builder.graph.labels = labels,
        None => builder.note("vertices named by number, as their labels repeat"),
    }
}
