//! Matrix Market: an arc from row to column for each entry; a symmetric matrix gives both arcs.

use super::builder::Builder;
use super::number::{Decimal, whole};
use super::weights::Owner;
use super::{Complaint, Parsed, lines};
use crate::fit::{Fit, Input, Strength};

const BANNER: &str = "%%MatrixMarket";

pub fn fit(input: &Input) -> Option<Fit> {
    let banner = input.text.trim_start().get(..BANNER.len())?;
    Fit::when(
        banner.eq_ignore_ascii_case(BANNER),
        Strength::Certain,
        format!("it starts with {BANNER}"),
    )
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let (banner_at, banner) = lines(builder.text)
        .find(|(_, line)| !line.is_empty())
        .unwrap_or_default();
    let banner = banner.to_lowercase();
    let [
        _,
        "matrix",
        layout @ ("coordinate" | "array"),
        field,
        symmetry,
    ] = banner.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(Complaint::at(
            banner_at,
            "the first line must be like '%%MatrixMarket matrix coordinate real general'",
        ));
    };
    let holds_weights = field != "complex" && symmetry != "skew-symmetric";
    if !holds_weights && !builder.options.unweighted && builder.uses_weights_of(Owner::Arc) {
        return Err(Complaint::at(
            banner_at,
            "complex or skew-symmetric entries are not weights",
        ));
    }
    let mut lines =
        lines(builder.text).filter(|(_, line)| !line.is_empty() && !line.starts_with('%'));
    let (size_at, size) = lines
        .next()
        .ok_or_else(|| Complaint::of_file("the line with the matrix's size is missing"))?;
    let mut fields = size.split_whitespace();
    let rows = whole(size_at, fields.next(), "the number of rows")?;
    let columns = whole(size_at, fields.next(), "the number of columns")?;
    if rows != columns {
        return Err(Complaint::at(
            size_at,
            format!("the matrix is {rows} × {columns}, and a graph's is square"),
        ));
    }
    builder.declare_vertices(size_at, rows)?;
    let dense = layout == "array";
    let symmetric = symmetry != "general";
    let skew = usize::from(symmetry == "skew-symmetric");
    let expected = match (dense, symmetric) {
        (false, _) => whole(size_at, fields.next(), "the number of entries")?,
        (true, false) => rows * rows,
        (true, true) => rows * (rows + 1) / 2 - skew * rows,
    };
    let mut places = (0..rows).flat_map(|column| {
        (if symmetric { column + skew } else { 0 }..rows)
            .map(move |row| (row as u32, column as u32))
    });
    let mut listed = 0;
    for (at, line) in lines {
        listed += 1;
        let mut fields = line.split_whitespace();
        let place = if dense {
            places.next()
        } else {
            Some((
                builder.numbered_vertex(at, fields.next())?,
                builder.numbered_vertex(at, fields.next())?,
            ))
        };
        let is_zero = dense && fields.clone().all(|part| part.parse() == Ok(0.0));
        let Some((tail, head)) = place.filter(|_| !is_zero) else {
            continue;
        };
        let arc = builder.arc(at, tail, head)?;
        if field != "pattern" && holds_weights {
            builder.arc_weight(
                at,
                arc,
                fields
                    .next()
                    .ok_or_else(|| Complaint::at(at, "the entry has no value"))?,
                Decimal::Point,
                "the entries",
            );
        }
        if symmetric {
            builder.mirror(arc);
        }
    }
    if listed == expected {
        Ok(())
    } else {
        Err(Complaint::at(
            size_at,
            format!("the header gives {expected} entries, but the file lists {listed}"),
        ))
    }
}
