//! The table `runs`, in Polars: its columns, its files, and the selections that views make.

mod warnings;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use polars::prelude::*;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::view::Condition;
use taustar_records::{TracePoint, files};

use crate::columns::own::{self, Values};
use crate::columns::{COLUMNS, Formula};
use crate::rows::Row;
use crate::text::spreadsheet_text;

pub fn broken(error: PolarsError) -> Failure {
    Failure::Broken(format!("cannot build a table: {error}"))
}

/// Some rows of `runs`. A setting that no instance has reads as nulls.
#[derive(Clone)]
pub struct Runs {
    frame: DataFrame,
    /// Per row, its solver's bounds over time.
    traces: Vec<Trace>,
    warnings: Vec<String>,
}

pub type Trace = Arc<[TracePoint]>;

fn column_of(name: &str, values: Values) -> Column {
    match values {
        Values::Texts(texts) => Column::new(name.into(), texts),
        Values::Whole(numbers) => Column::new(name.into(), numbers),
        Values::Real(numbers) => Column::new(name.into(), numbers),
    }
}

impl Runs {
    pub(crate) fn new(rows: &[Row]) -> Fallible<Self> {
        let mut columns = Vec::new();
        for (name, formula) in COLUMNS {
            let values = match formula {
                Formula::Text(get) => Values::Texts(rows.iter().map(get).collect()),
                Formula::Count(get) => {
                    Values::Whole(rows.iter().map(|row| Some(get(row)? as i64)).collect())
                }
                Formula::Real(get) => Values::Real(rows.iter().map(get).collect()),
            };
            columns.push(column_of(name, values));
        }
        for (name, values) in own::columns(rows, COLUMNS.iter().map(|(name, _)| *name)) {
            columns.push(column_of(&name, values));
        }
        let trace = |row: &Row| {
            row.relaxation
                .map_or_else(Trace::default, |record| record.outcome.trace[..].into())
        };
        let names: Vec<&str> = columns
            .iter()
            .map(|column| column.name().as_str())
            .collect();
        let warnings = rows
            .first()
            .map(|row| warnings::warnings(row.plan, rows, &names));
        Ok(Self {
            warnings: warnings.unwrap_or_default(),
            frame: DataFrame::new(rows.len(), columns).map_err(broken)?,
            traces: rows.iter().map(trace).collect(),
        })
    }

    /// Where these rows measure less than the plan seems to ask for.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn trace(&self, row: usize) -> Trace {
        self.traces[row].clone()
    }

    /// A row for each point of each solver's trace.
    fn traces_frame(&self) -> Fallible<DataFrame> {
        let names = ["instance", "instance_hash", "problem", "solver"];
        // The rows of one relaxation share its trace.
        let mut points: Vec<(usize, &TracePoint)> = Vec::new();
        for rows in self.groups(&names)? {
            points.extend(self.traces[rows[0]].iter().map(|point| (rows[0], point)));
        }
        let mut columns = Vec::new();
        for name in names {
            let by_row = self.texts(name)?;
            let texts = points.iter().map(|&(row, _)| by_row[row].clone());
            columns.push(column_of(name, Values::Texts(texts.collect())));
        }
        let mut add = |name: &str, get: fn(&TracePoint) -> f64| {
            let numbers = points.iter().map(|(_, point)| Some(get(point)));
            columns.push(column_of(name, Values::Real(numbers.collect())));
        };
        add("seconds", |point| point.seconds);
        add("lower", |point| point.lower);
        add("upper", |point| point.upper);
        DataFrame::new(points.len(), columns).map_err(broken)
    }

    pub fn columns(&self) -> Vec<&str> {
        self.frame
            .columns()
            .iter()
            .map(|column| column.name().as_str())
            .collect()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn write(&self, folder: &Path) -> Fallible {
        let failed = std::io::Error::other::<PolarsError>;
        files::replace_with(&folder.join("runs.parquet"), |out| {
            ParquetWriter::new(out)
                .finish(&mut self.frame.clone())
                .map(drop)
                .map_err(failed)
        })?;
        if self.traces.iter().any(|trace| !trace.is_empty()) {
            let traces = self.traces_frame()?;
            files::replace_with(&folder.join("traces.csv"), |out| {
                write_csv(&traces, out).map_err(failed)
            })?;
        }
        files::replace_with(&folder.join("runs.csv"), |out| {
            write_csv(&self.frame, out).map_err(failed)
        })
    }

    pub fn len(&self) -> usize {
        self.frame.height()
    }

    pub fn numbers(&self, name: &str) -> Fallible<Vec<Option<f64>>> {
        let Ok(column) = self.frame.column(name) else {
            return Ok(vec![None; self.len()]);
        };
        Ok(column
            .cast(&DataType::Float64)
            .map_err(broken)?
            .f64()
            .map_err(broken)?
            .iter()
            .collect())
    }

    pub fn texts(&self, name: &str) -> Fallible<Vec<Option<String>>> {
        if let Ok(texts) = self.frame.column(name).and_then(Column::str) {
            return Ok(texts.iter().map(|text| text.map(String::from)).collect());
        }
        let numbers = self.numbers(name)?.into_iter();
        Ok(numbers.map(|number| Some(number?.to_string())).collect())
    }

    /// The rows that meet every condition, with only these columns.
    pub fn select<'a>(
        &self,
        conditions: impl Iterator<Item = (&'a String, &'a Condition)>,
        columns: &[&str],
    ) -> Fallible<Self> {
        let mut kept = vec![true; self.len()];
        for (name, condition) in conditions {
            for (kept, value) in kept.iter_mut().zip(self.texts(name)?) {
                *kept &= condition.admits(value.as_deref());
            }
        }
        let wanted = self
            .frame
            .columns()
            .iter()
            .filter(|column| columns.contains(&column.name().as_str()));
        let frame = DataFrame::new(self.len(), wanted.cloned().collect());
        let frame = frame
            .and_then(|frame| frame.filter(&BooleanChunked::from_slice("kept".into(), &kept)))
            .map_err(broken)?;
        let traces = self
            .traces
            .iter()
            .zip(kept)
            .filter(|&(_, kept)| kept)
            .map(|(trace, _)| trace.clone());
        Ok(Self {
            frame,
            traces: traces.collect(),
            warnings: Vec::new(),
        })
    }

    /// The rows' positions, grouped by their values in these columns, in order of appearance.
    pub fn groups(&self, columns: &[&str]) -> Fallible<Vec<Vec<usize>>> {
        let present: BTreeSet<&str> = columns
            .iter()
            .copied()
            .filter(|name| self.frame.column(name).is_ok())
            .collect();
        if self.is_empty() {
            return Ok(Vec::new());
        }
        if present.is_empty() {
            return Ok(vec![(0..self.len()).collect()]);
        }
        let positions = |group: GroupsIndicator| match group {
            GroupsIndicator::Idx((_, rows)) => {
                rows.iter().map(|&row| row as usize).collect::<Vec<_>>()
            }
            GroupsIndicator::Slice([first, length]) => {
                (first as usize..(first + length) as usize).collect()
            }
        };
        let mut groups: Vec<_> = self
            .frame
            .group_by_stable(present)
            .map_err(broken)?
            .get_groups()
            .iter()
            .map(positions)
            .collect();
        groups.sort_by_key(|group| group.first().copied());
        Ok(groups)
    }
}

/// CSV in which no text can be taken for a spreadsheet's formula.
pub fn write_csv(frame: &DataFrame, out: &mut dyn std::io::Write) -> PolarsResult<()> {
    let columns = frame.columns().iter().map(without_formulas).collect();
    CsvWriter::new(out).finish(&mut DataFrame::new(frame.height(), columns)?)
}

fn without_formulas(column: &Column) -> Column {
    let is_formula = |text: &str| spreadsheet_text(text) != text;
    match column.str() {
        Ok(texts) if texts.iter().flatten().any(is_formula) => {
            let guarded = texts
                .iter()
                .map(|text| Some(spreadsheet_text(text?).into_owned()));
            column_of(column.name(), Values::Texts(guarded.collect()))
        }
        _ => column.clone(),
    }
}
