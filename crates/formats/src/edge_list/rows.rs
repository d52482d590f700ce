//! From a table's rows to arcs, once its columns are chosen.

use taustar_model::digits::counted;

use super::banner::Banner;
use super::{lists, networkx};
use crate::builder::Builder;
use crate::complaint::Remedy;
use crate::number::{Decimal, is_number};
use crate::sheet::{Layout, Row, Sheet};
use crate::weights::Owner;
use crate::{Complaint, Format, Parsed, quoted};

/// What R and databases write in an empty cell. Among weights, it is none.
const MISSING: [&str; 5] = ["NA", "N/A", "<NA>", "NULL", "\\N"];

pub struct Rows<'a> {
    layout: &'a Layout,
    separator: Option<u8>,
    banner: Banner,
    splits_lists: bool,
    /// Whether lists are split at blanks, since no cell has another mark between its labels.
    splits_at_blanks: bool,
    weight: Option<usize>,
    weight_source: String,
    decimal: Decimal,

    kind_column: Option<usize>,
    first_width: Option<usize>,
    /// How many rows lack a tail or a head, and what the first of them holds.
    left_out: usize,
    first_left_out: Option<Complaint>,
}

impl<'a> Rows<'a> {
    pub fn new(
        builder: &Builder,
        sheet: &Sheet,
        layout: &'a Layout,
        banner: Banner,
        splits_lists: bool,
    ) -> Parsed<Self> {
        let weight = layout.weight.filter(|_| !builder.options.unweighted);
        let decimal = match (builder.options.decimal, weight) {
            (None, Some(column)) => match sheet.decimal(layout.data_from, column..column + 1) {
                Err(_) if !builder.uses_weights_of(Owner::Arc) => Decimal::Point,
                found => found?,
            },
            (decimal, _) => decimal.unwrap_or(Decimal::Point),
        };
        let has_only_blanks = |row: &Row| {
            [layout.tail, layout.head]
                .iter()
                .filter_map(|&end| row.cells.get(end))
                .all(|cell| lists::has_only_blanks(cell))
        };
        Ok(Self {
            layout,
            separator: sheet.separator,
            banner,
            splits_lists,
            splits_at_blanks: splits_lists
                && sheet.first_rows(usize::MAX)?.iter().all(has_only_blanks),
            weight,
            weight_source: weight.map_or(String::new(), |column| layout.column(column)),
            decimal,
            kind_column: layout.kind_column(),
            first_width: None,
            left_out: 0,
            first_left_out: None,
        })
    }

    #[inline]
    pub fn read(&mut self, builder: &mut Builder, at: usize, cells: &[&str]) -> Parsed<()> {
        let has_header = self.layout.header.is_some();
        let rearranged: Vec<&str>;
        let cells = match cells {
            [tail, "->", rest @ ..]
                if !rest.is_empty()
                    && !self.banner.is_ours
                    && (!has_header || self.separator.is_none()) =>
            {
                rearranged = [&[*tail], rest].concat();
                &rearranged
            }
            [only]
                if self.separator == Some(b'\t')
                    && !has_header
                    && only.split(' ').all(is_number) =>
            {
                rearranged = only.split(' ').collect();
                &rearranged
            }
            _ => cells,
        };
        let dictionary_from =
            (2..cells.len()).find(|&column| !has_header && cells[column].starts_with('{'));
        let (cells, dictionary) = cells.split_at(dictionary_from.unwrap_or(cells.len()));
        let cell = |column: usize| cells.get(column).copied().filter(|cell| !cell.is_empty());
        let (Some(tail), Some(head)) = (cell(self.layout.tail), cell(self.layout.head)) else {
            return self.read_incomplete(builder, at, cells);
        };
        self.confirm_width(at, cells.len())?;
        if let Some(separator) = self.separator {
            self.confirm_is_an_arc(builder, at, cells, [tail, head], separator)?;
        }
        let is_directed = self
            .kind_column
            .and_then(cell)
            .is_none_or(|kind| !kind.eq_ignore_ascii_case("undirected"));
        if self.splits_lists {
            for tail in self.labels_in(tail) {
                builder.vertex(tail);
                for head in self.labels_in(head) {
                    let ends = [tail, head].map(|label| builder.vertex(label));
                    let arc = builder.link(at, ends[0], ends[1], is_directed)?;
                    self.read_values(builder, at, arc, cells)?;
                }
            }
            return Ok(());
        }
        let arc = builder.link_labels(at, tail, head, is_directed)?;
        self.read_values(builder, at, arc, cells)?;
        if !dictionary.is_empty() {
            networkx::read_dictionary(builder, at, arc, &dictionary.join(","))?;
        }
        Ok(())
    }

    pub fn finish(self, builder: &mut Builder) -> Parsed<()> {
        match self.first_left_out {
            Some(first) if builder.graph.arcs.is_empty() => return Err(first),
            Some(first) => {
                let line = first.line_in(builder.text).expect("a row has its place");
                let remark = format!(
                    "{} without a tail or a head left out, the first in line {line}",
                    counted(self.left_out, "row")
                );
                builder.note(&remark);
                builder.warn(remark);
            }
            None if builder.graph.arcs.is_empty() => {
                builder.warn("the table has no row of arcs, so its graph is empty")
            }
            None => {}
        }
        Ok(())
    }

    fn labels_in<'b>(&self, cell: &'b str) -> Vec<&'b str> {
        if lists::has_only_blanks(cell) && !self.splits_at_blanks {
            vec![cell]
        } else {
            lists::parts(cell).collect()
        }
    }

    #[inline]
    fn read_values(
        &self,
        builder: &mut Builder,
        at: usize,
        arc: u32,
        cells: &[&str],
    ) -> Parsed<()> {
        let cell =
            |column: Option<usize>| cells.get(column?).copied().filter(|cell| !cell.is_empty());
        if let Some(name) = cell(self.layout.label) {
            builder.name_arc(arc, name);
        }
        let Some(text) = cell(self.weight) else {
            return Ok(());
        };
        if self.layout.header.is_some() {
            if !MISSING.iter().any(|word| word.eq_ignore_ascii_case(text)) {
                builder.arc_weight(at, arc, text.trim(), self.decimal, &self.weight_source);
            }
            return Ok(());
        }
        // Without a header, only its numbers show that a column holds weights and not heads.
        let is_no_number = text
            .parse::<f64>()
            .map_or_else(|_| !is_number(text), f64::is_nan);
        if is_no_number && builder.options.weight.is_none() {
            let cause = format!(
                "the third field, {}, is not a number; it may be a head, or a remark",
                quoted(text)
            );
            return Err(Complaint::at(at, cause).or_try([
                Remedy::Format(Format::Sif),
                Remedy::Format(Format::AdjacencyList),
                Remedy::Unweighted,
            ]));
        }
        builder.arc_weight(at, arc, text, self.decimal, &self.weight_source);
        Ok(())
    }

    /// Under a header, an empty cell is a feed or a product. A line without its separators may be cut short.
    #[cold]
    fn read_incomplete(&mut self, builder: &mut Builder, at: usize, cells: &[&str]) -> Parsed<()> {
        if self.splits_lists {
            for cell in [self.layout.tail, self.layout.head]
                .iter()
                .filter_map(|&end| cells.get(end))
            {
                for label in self
                    .labels_in(cell)
                    .into_iter()
                    .filter(|label| !label.is_empty())
                {
                    builder.vertex(label);
                }
            }
            return Ok(());
        }
        let complaint = Complaint::at(
            at,
            format!(
                "an arc needs a tail and a head, but the line is {}",
                quoted(&cells.join(" "))
            ),
        );
        let line = builder.text[at..].lines().next().unwrap_or_default();
        let last_end = self.layout.tail.max(self.layout.head);
        let has_its_cells = builder.input.stored.is_some()
            || cells.len() > last_end
            || self
                .separator
                .is_some_and(|separator| line.matches(char::from(separator)).count() >= last_end);
        let swallows_rows = builder.input.stored.is_none()
            && cells.last().is_some_and(|cell| cell.contains('\n'))
            && cells.len() <= last_end;
        if self.layout.header.is_some() && has_its_cells && !swallows_rows {
            self.left_out += 1;
            self.first_left_out.get_or_insert(complaint);
            return Ok(());
        }
        let may_be_a_count = self.first_width.is_none() && cells.iter().all(|cell| is_number(cell));
        let as_list = self
            .layout
            .header
            .is_none()
            .then_some(Remedy::Format(Format::AdjacencyList));
        Err(complaint.or_try(if may_be_a_count {
            Some(Remedy::Header(true))
        } else {
            as_list
        }))
    }

    /// Rows of changing width are a sign of an adjacency list, or of a separator inside a cell.
    #[inline]
    fn confirm_width(&mut self, at: usize, width: usize) -> Parsed<()> {
        let first = *self.first_width.get_or_insert(width);
        let may_vary = self.banner.is_konects || self.layout.tail > 0 || self.layout.head > 1;
        match self.layout.header.as_ref().map(Vec::len) {
            Some(named) if width > named => Err(Complaint::at(
                at,
                format!(
                    "the row has {width} cells, but the header has {named}; quote a cell that holds the separator"
                ),
            )),
            None if width != first && width.max(first) > 3 && !may_vary => {
                let complaint = Complaint::at(
                    at,
                    format!("the line has {width} fields, but the first has {first}"),
                );
                Err(complaint.or_try([Format::AdjacencyList, Format::Sif].map(Remedy::Format)))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn confirm_is_an_arc(
        &self,
        builder: &Builder,
        at: usize,
        cells: &[&str],
        ends: [&str; 2],
        separator: u8,
    ) -> Parsed<()> {
        if builder.input.stored.is_some() {
            return Ok(());
        }
        let swallows_rows =
            |label: &&str| label.contains('\n') && label.contains(char::from(separator));
        if ends.iter().any(swallows_rows) && builder.options.format.is_none() {
            let complaint = Complaint::at(
                at,
                "a label runs over several lines; is a quotation mark missing?",
            );
            return Err(complaint.or_try([Remedy::Format(builder.format)]));
        }
        if self
            .layout
            .header
            .as_ref()
            .is_some_and(|names| names == cells)
        {
            return Err(Complaint::at(at, "the header is repeated here"));
        }
        Ok(())
    }
}
