//! LOLIB: maybe a title, the size n, and n × n numbers however they are broken into lines. The diagonal is ignored.

use super::builder::Builder;
use super::number::{Decimal, whole};
use super::{Complaint, Parsed, lines, quoted};
use crate::fit::{Fit, Input, Strength};

/// The size stands under at most this many lines of title.
const TITLE_LINES: usize = 3;

fn is_plain_number(word: &str) -> bool {
    word.parse::<f64>().is_ok()
}

/// The lines from the size on.
fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let filled = lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with(['#', '%']));
    let is_title = |(_, line): &(usize, &str)| !line.split_whitespace().all(is_plain_number);
    filled
        .clone()
        .skip(filled.take(TITLE_LINES).take_while(is_title).count())
}

fn entries<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> impl Iterator<Item = (usize, &'a str)> {
    lines.flat_map(|(at, line)| line.split_whitespace().map(move |entry| (at, entry)))
}

/// A number stands alone above its square of numbers, or above rows too long for arcs.
pub fn fit(input: &Input) -> Option<Fit> {
    let mut lines = content(input.text);
    let size: usize = lines.next()?.1.parse().ok()?;
    let has_long_rows = lines
        .clone()
        .next()
        .is_some_and(|(_, line)| line.split_whitespace().count() > 4);
    let count = entries(lines).try_fold(0, |count, (_, entry)| {
        is_plain_number(entry).then_some(count + 1)
    })?;
    let is_square = Some(count) == size.checked_mul(size);
    Fit::when(
        count > 0 && (has_long_rows || is_square),
        Strength::Telling,
        format!("the size {size} stands alone above {count} numbers"),
    )
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut entries = entries(content(builder.text));
    let (size_at, size) = entries
        .next()
        .ok_or_else(|| Complaint::of_file("the size of the matrix is missing"))?;
    let size = whole(size_at, Some(size), "the size of the matrix")?;
    builder.declare_vertices(size_at, size)?;
    let mut count = 0;
    for (at, entry) in entries {
        if count == size * size {
            return Err(Complaint::at(
                at,
                format!("there are more than {size} × {size} entries"),
            ));
        }
        let value: f64 = entry.parse().map_err(|_| {
            Complaint::at(at, format!("the entry {} is not a number", quoted(entry)))
        })?;
        let tail = (count / size) as u32;
        let head = (count % size) as u32;
        if value != 0.0 && tail != head {
            let arc = builder.arc(at, tail, head)?;
            builder.arc_weight(at, arc, entry, Decimal::Point, "the entries");
        }
        count += 1;
    }
    if count < size * size {
        return Err(Complaint::at(
            size_at,
            format!("the size calls for {size} × {size} entries, but the file lists {count}"),
        ));
    }
    builder.note("without the diagonal");
    Ok(())
}
