//! Finds a matrix in a table: under titles, beside names, above a legend. Every place where one could be is weighed.

use rustc_hash::FxHashSet;

use super::cell::Cell;
use super::margins::{Margins, is_counting};
use crate::ReadOptions;
use crate::fit::Strength::{self, Certain, Good, Possible, Telling};
use crate::number::is_number;
use crate::sheet::{GO_ON, Row, STOP, Sheet, named_ends};

/// Titles above a matrix, and notes below it, take at most this many rows each.
const MOST_ASIDE: usize = 24;
/// Names, ids, groups and empty margins take at most this many columns.
const MOST_SIDE_COLUMNS: usize = 6;
/// A table with more rows than this for each column is not looked at further.
const MOST_ROWS_PER_COLUMN: usize = 4;

pub struct Layout {
    pub strength: Strength,
    pub margins: Margins,
    /// The offsets of the rows of entries.
    pub offsets: std::ops::RangeInclusive<usize>,
    /// How many columns stand before the entries.
    pub side: usize,
    /// The vertex of each row and of each column.
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    pub has_names: bool,
    /// How many rows of titles and notes there are.
    pub skipped: usize,
    pub has_remarks: bool,
}

/// A row, without the text of its entries.
struct Outline {
    at: usize,
    side: Vec<String>,
    cells: Vec<Cell>,
}

impl Outline {
    fn filled(&self) -> usize {
        self.cells
            .iter()
            .filter(|cell| **cell != Cell::Blank)
            .count()
    }

    /// As the arc `x yes 2` does.
    fn mixes_marks_and_numbers(&self) -> bool {
        let has = |kinds: [Cell; 2]| self.cells.iter().any(|cell| kinds.contains(cell));
        has([Cell::Mark, Cell::Blank]) && has([Cell::One, Cell::Number])
    }

    fn is_text(&self) -> bool {
        self.cells.contains(&Cell::Word)
    }
}

/// A place where a matrix could be.
#[derive(Clone, Copy)]
struct Place<'a> {
    titles: &'a [Outline],
    /// The cells of the header before the columns' names.
    corner: &'a [String],
    /// Empty without a header.
    names: &'a [&'a str],
    rows: &'a [Outline],
    notes: &'a [Outline],
    side: usize,
    width: usize,
    /// Whether further columns, of remarks, follow the entries.
    has_remarks: bool,
    /// Whether a cell can be empty, as it cannot between blanks.
    is_separated: bool,
}

/// The likeliest matrix in a table, if there is room for any.
pub fn find(sheet: &Sheet, options: &ReadOptions) -> Option<Layout> {
    let top = sheet.first_rows(MOST_ASIDE + 1).ok()?;
    let outlines = outlines(sheet, &top)?;
    let mut best: Option<Layout> = None;
    let mut weigh = |place: Place| {
        let rank = |layout: &Layout| (layout.strength, layout.margins);
        if let Some(layout) = place.layout()
            && best.as_ref().is_none_or(|best| rank(&layout) > rank(best))
        {
            best = Some(layout);
        }
    };
    for (start, row) in top.iter().enumerate() {
        let (titles, rest) = outlines.split_at(start);
        let bare = Place {
            titles,
            corner: &[],
            names: &[],
            rows: rest,
            notes: &[],
            side: 0,
            width: rest.len(),
            has_remarks: false,
            is_separated: sheet.separator.is_some(),
        };
        let margin = row.cells.iter().take_while(|cell| cell.is_empty()).count();
        if options.header != Some(true) && !sheet.starts_with_names() {
            weigh(Place {
                side: margin,
                ..bare
            });
            weigh(Place {
                side: margin + 1,
                ..bare
            });
        }
        let below = &rest[1..];
        for corner in margin..row.cells.len().min(MOST_SIDE_COLUMNS + 1) {
            let (corner, names) = row.cells.split_at(corner);
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            if options.header == Some(false)
                || names.contains(&"")
                || names.iter().collect::<FxHashSet<_>>().len() < names.len()
            {
                continue;
            }
            let headed = Place {
                corner,
                names: &names,
                rows: below,
                side: corner.len(),
                width: names.len(),
                ..bare
            };
            if let Some((rows, notes)) = below.split_at_checked(names.len()) {
                weigh(Place {
                    rows,
                    notes,
                    ..headed
                });
                // R leaves out the corner.
                if corner.is_empty() {
                    weigh(Place {
                        rows,
                        notes,
                        side: 1,
                        ..headed
                    });
                }
            }
            if below.len() != names.len() {
                weigh(headed);
            }
            if below.len() < names.len() {
                weigh(Place {
                    names: &names[..below.len()],
                    width: below.len(),
                    has_remarks: true,
                    ..headed
                });
            }
        }
        if !outlines[start].is_text() {
            break;
        }
    }
    best
}

/// Nothing for a table that is too long to be a matrix.
fn outlines(sheet: &Sheet, top: &[Row]) -> Option<Vec<Outline>> {
    let width = top.iter().map(|row| row.cells.len()).max()?;
    let most_rows = MOST_ROWS_PER_COLUMN * width + 2 * MOST_ASIDE;
    let mut outlines = Vec::new();
    let outline = |at, cells: &[&str]| {
        outlines.push(Outline {
            at,
            side: cells
                .iter()
                .take(MOST_SIDE_COLUMNS)
                .map(|cell| cell.to_string())
                .collect(),
            cells: cells.iter().map(|cell| Cell::of(cell)).collect(),
        });
        if outlines.len() > most_rows {
            STOP
        } else {
            GO_ON
        }
    };
    sheet.visit(outline).ok()?;
    (outlines.len() <= most_rows).then_some(outlines)
}

/// What the entries look like.
struct Pattern {
    /// How many rows have a word off the diagonal.
    bad_rows: usize,
    /// How many entries are no arc.
    gaps: usize,
    is_binary: bool,
    /// Only zeros and ones, only marks, or no number on the diagonal. Columns of tails and heads are hardly ever so.
    is_typical: bool,
}

impl Place<'_> {
    fn layout(&self) -> Option<Layout> {
        let full = self.side + self.width;
        // Beside a header, a row may end in empty cells.
        let may_be_short = self.is_separated && !self.names.is_empty();
        if self.rows.is_empty()
            || self.rows.iter().any(|row| {
                row.cells.len() > full && !self.has_remarks
                    || row.cells.len() < full && !may_be_short
            })
        {
            return None;
        }
        // Only a longer row shows that the header lacks its corner.
        if self.side > self.corner.len() && self.rows.iter().all(|row| row.cells.len() < full) {
            return None;
        }
        let side_columns = self.side_columns();
        let (mut margins, mut row_names) = self.row_names(&side_columns)?;
        let is_square = self.rows.len() == self.width;
        // pandas counts the columns from 0, even if the rows count from 1. A cross table names its corner.
        if margins == Margins::Overlapping
            && is_square
            && self.has_blank_corner()
            && is_counting(self.names)
            && is_counting(&row_names)
        {
            margins = Margins::Counted;
        }
        if !is_square && margins != Margins::Overlapping
            || !self.are_asides_plausible(margins, side_columns.len())
        {
            return None;
        }
        let strength = self.strength(margins, &row_names)?;
        // Beside the ids that the header repeats, a column may have the names.
        if margins == Margins::Same && is_counting(&row_names) {
            let has_words = |names: &&Vec<&str>| {
                !is_counting(names)
                    && Margins::between(names, names).is_some()
                    && !names.iter().all(|name| is_number(name))
            };
            row_names = side_columns
                .iter()
                .find(has_words)
                .cloned()
                .unwrap_or(row_names);
        }
        let owned = |names: &[&str]| {
            names
                .iter()
                .map(|name| name.to_string())
                .collect::<Vec<_>>()
        };
        let has_names = !row_names.is_empty();
        let rows = if has_names {
            owned(&row_names)
        } else {
            (0..self.width).map(|number| number.to_string()).collect()
        };
        let goes_by_name = matches!(margins, Margins::Overlapping | Margins::Permuted);
        Some(Layout {
            strength,
            margins,
            offsets: self.rows.first()?.at..=self.rows.last()?.at,
            side: self.side,
            columns: if goes_by_name {
                owned(self.names)
            } else {
                rows.clone()
            },
            rows,
            has_names,
            skipped: self.titles.len() + self.notes.len(),
            has_remarks: self.has_remarks,
        })
    }

    /// Those before the entries that hold anything.
    fn side_columns(&self) -> Vec<Vec<&str>> {
        let column = |at: usize| {
            self.rows
                .iter()
                .map(|row| row.side.get(at).map_or("", String::as_str))
                .collect::<Vec<_>>()
        };
        (0..self.side)
            .map(column)
            .filter(|names| names.iter().any(|name| !name.is_empty()))
            .collect()
    }

    /// The names that agree best with the header; the header's own if the rows have none.
    fn row_names<'a>(&'a self, side_columns: &[Vec<&'a str>]) -> Option<(Margins, Vec<&'a str>)> {
        if side_columns.is_empty() {
            return Some((Margins::Single, self.names.to_vec()));
        }
        let relation = |names: &Vec<&'a str>| {
            let margins = if self.names.is_empty() {
                Margins::between(names, names).map(|_| Margins::Single)
            } else {
                Margins::between(names, self.names)
            };
            Some((margins?, names.clone()))
        };
        side_columns
            .iter()
            .rev()
            .filter_map(relation)
            .max_by_key(|(margins, _)| *margins)
    }

    /// The more the margins agree, the more may stand around them.
    fn are_asides_plausible(&self, margins: Margins, side_columns: usize) -> bool {
        let is_note = |row: &Outline| {
            row.is_text()
                && row
                    .cells
                    .iter()
                    .skip(self.side.max(1))
                    .all(|cell| matches!(cell, Cell::Word | Cell::Blank | Cell::Mark))
                && row.filled() <= 2
        };
        let has_short_titles = self
            .titles
            .iter()
            .all(|row| row.filled() < self.width.max(2));
        let beyond = || {
            self.rows
                .iter()
                .flat_map(|row| row.cells.iter().skip(self.side + self.width))
        };
        let are_remarks = || {
            beyond().any(|cell| *cell == Cell::Word) && !beyond().any(|cell| *cell == Cell::Mark)
        };
        match margins {
            _ if self.has_remarks
                && (margins < Margins::Permuted || self.width < 3 || !are_remarks()) =>
            {
                false
            }
            _ if side_columns > 1 && self.header_may_be_an_arc() => false,
            Margins::Same | Margins::Permuted | Margins::Counted => {
                // The last rows of a narrow table may agree by chance.
                let is_plain = self.width >= 4 || self.has_blank_corner();
                (is_plain || has_short_titles)
                    && self.notes.len() <= MOST_ASIDE
                    && self.notes.iter().all(is_note)
            }
            _ => side_columns <= 1 && self.notes.is_empty() && has_short_titles,
        }
    }

    fn pattern(&self, margins: Margins) -> Pattern {
        let mut pattern = Pattern {
            bad_rows: 0,
            gaps: 0,
            is_binary: true,
            is_typical: false,
        };

        let mut is_hollow = true;
        for (place, row) in self.rows.iter().enumerate() {
            let end = row.cells.len().min(self.side + self.width);
            let entries = row.cells.get(self.side..end).unwrap_or_default();
            let off_diagonal = || {
                entries
                    .iter()
                    .enumerate()
                    .filter(|(column, _)| *column != place)
                    .map(|(_, cell)| *cell)
            };
            // Where the margins differ, the diagonal is not where a vertex meets itself.
            let has_word = if margins == Margins::Overlapping {
                entries.contains(&Cell::Word)
            } else {
                off_diagonal().any(|cell| cell == Cell::Word)
            };
            pattern.bad_rows += usize::from(has_word);
            pattern.gaps += self.width - entries.iter().filter(|cell| cell.is_an_arc()).count();
            let diagonal = entries.get(place).copied().unwrap_or(Cell::Blank);
            // A diagonal may repeat the numbers in the margins.
            pattern.is_binary &= off_diagonal().all(|cell| cell != Cell::Number)
                && (diagonal != Cell::Number || self.side > 0);
            is_hollow &= !matches!(diagonal, Cell::One | Cell::Number);
        }
        pattern.is_typical = self.width >= 3 && (pattern.is_binary || is_hollow);
        pattern
    }

    /// How unlikely it is that a table of arcs looks like this. A few rows of a few numbers can be anything.
    fn strength(&self, margins: Margins, row_names: &[&str]) -> Option<Strength> {
        let pattern = self.pattern(margins);
        let names_agree = matches!(margins, Margins::Same | Margins::Permuted);
        if pattern.bad_rows > 0 {
            // A slip in what is plainly a matrix is for the reader to point out.
            let are_few = self.width > 3 && 2 * pattern.bad_rows < self.width;
            let is_plain = are_few || self.has_blank_corner() && !are_numbers(self.names);
            return (names_agree && is_plain).then_some(Certain);
        }
        let has_entries = pattern.gaps < self.width * self.rows.len();
        Some(
            if self.width < 2 || !has_entries && !self.has_blank_corner() {
                Possible
            } else if names_agree || margins == Margins::Overlapping {
                self.strength_of_margins(margins, &pattern)
            } else {
                self.strength_of_entries(margins, &pattern, row_names)
            },
        )
    }

    /// Where rows and columns share their names. Numbers may do so by chance.
    fn strength_of_margins(&self, margins: Margins, pattern: &Pattern) -> Strength {
        let size = self.width;
        let is_mostly_gaps = 2 * pattern.gaps >= size * self.rows.len();
        match margins {
            Margins::Overlapping if self.header_may_be_an_arc() => Possible,
            Margins::Overlapping if size.min(self.rows.len()) < 3 && !self.has_blank_corner() => {
                Possible
            }
            Margins::Overlapping if self.names_ends() => Good,
            _ if size == 2 && self.header_may_be_an_arc() => Possible,
            _ if !are_numbers(self.names) => Certain,
            Margins::Overlapping if size >= 3 && is_mostly_gaps => Telling,
            Margins::Overlapping => Possible,
            _ if self.corner.is_empty() && size >= 4 => Certain,
            _ if self.header_may_be_an_arc() && pattern.is_typical => Good,
            _ if self.header_may_be_an_arc() => Possible,
            _ if size >= 4 || pattern.gaps >= size || pattern.is_typical => Certain,
            // pandas writes two or three arcs so, too.
            _ if self.names[0] == "0" => Good,
            _ => Certain,
        }
    }

    /// Where only the entries and the square shape speak for a matrix.
    fn strength_of_entries(
        &self,
        margins: Margins,
        pattern: &Pattern,
        row_names: &[&str],
    ) -> Strength {
        let size = self.width;
        let is_typical = pattern.is_typical;
        let is_sparse = pattern.gaps >= size;
        // A first row or column of numbers is likely to be part of the arcs, unless it counts.
        let has_numbers_for_names = margins == Margins::Single && are_numbers(row_names);
        let has_odd_numbers = has_numbers_for_names && !is_counting(row_names);
        match margins {
            _ if self.names_ends() && is_typical && size >= 4 => Telling,
            _ if self.names_ends() => Possible,
            Margins::Unrelated if is_typical && !self.header_may_be_an_arc() => Good,
            Margins::Unrelated => Possible,
            _ if has_numbers_for_names && self.side > 0 && (has_odd_numbers || !is_typical) => {
                Possible
            }
            _ if row_names.is_empty() && self.starts_with_a_header() => Possible,
            _ if is_typical && size >= 4 => Certain,
            _ if has_odd_numbers && is_sparse && size > 4 => Good,
            _ if has_odd_numbers => Possible,
            _ if size > 4 || size == 4 && is_sparse => Telling,
            // What is left has at most four rows.
            _ if row_names.is_empty() && self.rows.iter().any(Outline::mixes_marks_and_numbers) => {
                Possible
            }
            _ if row_names.is_empty() && size == 3 && (is_typical || pattern.gaps > size) => Good,
            _ if is_typical && self.header_may_be_an_arc() && !self.is_separated => Good,
            _ if is_typical => Telling,
            _ if self.is_separated
                && is_counting(self.names)
                && (pattern.is_binary || pattern.gaps > size) =>
            {
                Good
            }
            _ => Possible,
        }
    }

    /// A row that counts, above zeros and ones, is the header of a matrix that has lost a row.
    fn starts_with_a_header(&self) -> bool {
        let first: Vec<&str> = self.rows[0].side.iter().map(String::as_str).collect();
        self.width >= 4
            && is_counting(&first)
            && self.rows[1..]
                .iter()
                .all(|row| !row.cells.contains(&Cell::Number))
    }

    fn has_blank_corner(&self) -> bool {
        !self.corner.is_empty() && self.corner.iter().all(String::is_empty)
    }

    fn header_may_be_an_arc(&self) -> bool {
        let ends_in_a_number = self.names.last().is_some_and(|name| is_number(name));
        // `task, 1, 2, 3` has too many numbers.
        let has_few = self.width <= 2 || !are_numbers(self.names);
        let has_a_tail =
            self.corner.iter().all(|cell| is_number(cell)) || has_few && !self.has_blank_corner();
        ends_in_a_number && has_a_tail
    }

    fn names_ends(&self) -> bool {
        let names = self.names.iter().map(|name| name.to_string());
        let header: Vec<String> = self.corner.iter().cloned().chain(names).collect();
        // `V1, V2, V3` are R's names for any columns.
        named_ends(&header).is_some() && !is_counting(self.names)
    }
}

fn are_numbers(names: &[&str]) -> bool {
    !names.is_empty() && names.iter().all(|name| is_number(name))
}
