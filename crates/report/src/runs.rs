//! The table `runs`, in Polars: its columns, its files, and the selections that views make.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use polars::prelude::*;
use rustc_hash::FxHashSet;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::view::Condition;
use taustar_records::{TracePoint, files};

use crate::columns::Getter::{Count, Real, Text};
use crate::columns::{COLUMNS, COMMON_SETTINGS, TEXT_SETTINGS};
use crate::rows::Row;
use crate::text::spreadsheet_text;

/// The settings that become columns: those of families, and what is drawn for a file.
fn settings<'a>(rows: &'a [Row]) -> BTreeSet<&'a str> {
    let of_row = |row: &'a Row| {
        let names = row.known.settings.iter().map(|(name, _)| name.as_str());
        names
            .filter(|name| row.entry.blueprint.family().is_some() || COMMON_SETTINGS.contains(name))
    };
    let mut names: BTreeSet<_> = rows.iter().flat_map(of_row).collect();
    names.retain(|name| COLUMNS.iter().all(|(column, _)| column != name));
    names
}

pub fn broken(error: PolarsError) -> Failure {
    Failure::Broken(format!("cannot build a table: {error}"))
}

/// Some rows of `runs`. A setting that no instance has reads as nulls.
#[derive(Clone)]
pub struct Runs {
    frame: DataFrame,
    /// Per row, its solver's bounds over time.
    traces: Vec<Trace>,
}

pub type Trace = Arc<[TracePoint]>;

impl Runs {
    pub(crate) fn new(rows: &[Row]) -> Fallible<Self> {
        let mut columns: Vec<Column> = Vec::new();
        for (name, cell) in COLUMNS {
            columns.push(match cell {
                Text(get) => Column::new((*name).into(), rows.iter().map(get).collect::<Vec<_>>()),
                Count(get) => Column::new(
                    (*name).into(),
                    rows.iter()
                        .map(|row| get(row).map(|count| count as i64))
                        .collect::<Vec<_>>(),
                ),
                Real(get) => Column::new((*name).into(), rows.iter().map(get).collect::<Vec<_>>()),
            });
        }
        for name in settings(rows) {
            let text = |row: &Row| {
                row.known
                    .settings
                    .iter()
                    .find(|setting| setting.0 == name)
                    .map(|setting| setting.1.clone())
            };
            let texts: Vec<Option<String>> = rows.iter().map(text).collect();
            let numbers: Vec<Option<f64>> = texts
                .iter()
                .map(|text| text.as_ref()?.parse().ok())
                .collect();
            columns.push(
                if TEXT_SETTINGS.contains(&name)
                    || numbers.iter().flatten().count() < texts.iter().flatten().count()
                {
                    Column::new(name.into(), texts)
                } else if numbers.iter().flatten().all(|number| number.fract() == 0.0) {
                    Column::new(
                        name.into(),
                        numbers
                            .iter()
                            .map(|number| number.map(|number| number as i64))
                            .collect::<Vec<_>>(),
                    )
                } else {
                    Column::new(name.into(), numbers)
                },
            );
        }
        let trace = |row: &Row| {
            row.relaxation
                .map_or_else(Trace::default, |record| record.outcome.trace[..].into())
        };
        Ok(Self {
            frame: DataFrame::new(rows.len(), columns).map_err(broken)?,
            traces: rows.iter().map(trace).collect(),
        })
    }

    pub(crate) fn trace(&self, row: usize) -> Trace {
        self.traces[row].clone()
    }

    /// A row for each point of each solver's trace.
    fn traces_frame(&self) -> Fallible<DataFrame> {
        let names = ["instance", "instance_hash", "problem", "solver"];
        let keys = names
            .iter()
            .map(|name| self.texts(name))
            .collect::<Fallible<Vec<_>>>()?;
        let mut seen = FxHashSet::default();
        let rows = (0..self.len())
            .filter(|&row| seen.insert(keys.iter().map(|column| &column[row]).collect::<Vec<_>>()));
        let points: Vec<(usize, &TracePoint)> = rows
            .flat_map(|row| self.traces[row].iter().map(move |point| (row, point)))
            .collect();
        let texts = |(name, column): (&&str, &Vec<Option<String>>)| {
            Column::new(
                (*name).into(),
                points
                    .iter()
                    .map(|&(row, _)| column[row].as_deref())
                    .collect::<Vec<_>>(),
            )
        };
        let numbers = |name: &str, get: fn(&TracePoint) -> f64| {
            Column::new(
                name.into(),
                points
                    .iter()
                    .map(|(_, point)| get(point))
                    .collect::<Vec<_>>(),
            )
        };
        let measured = [
            numbers("seconds", |point| point.seconds),
            numbers("lower", |point| point.lower),
            numbers("upper", |point| point.upper),
        ];
        DataFrame::new(
            points.len(),
            names.iter().zip(&keys).map(texts).chain(measured).collect(),
        )
        .map_err(broken)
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
        match self
            .frame
            .column(name)
            .ok()
            .and_then(|column| column.str().ok())
        {
            Some(texts) => Ok(texts.iter().map(|text| text.map(String::from)).collect()),
            None => Ok(self
                .numbers(name)?
                .into_iter()
                .map(|number| number.map(|number| number.to_string()))
                .collect()),
        }
    }

    /// The rows that meet every condition, with only these columns.
    pub fn select<'a>(
        &self,
        conditions: impl Iterator<Item = (&'a String, &'a Condition)>,
        columns: &[&str],
    ) -> Fallible<Self> {
        let mut kept = vec![true; self.len()];
        for (name, condition) in conditions {
            kept.iter_mut()
                .zip(self.texts(name)?)
                .for_each(|(kept, value)| *kept &= condition.admits(value.as_deref()));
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
        })
    }

    /// The rows' positions, grouped by their values in these columns, in order of appearance.
    pub fn groups(&self, columns: &[&str]) -> Fallible<Vec<Vec<usize>>> {
        let present: BTreeSet<&str> = columns
            .iter()
            .copied()
            .filter(|name| self.frame.column(name).is_ok())
            .collect();
        if present.is_empty() || self.is_empty() {
            return Ok([(0..self.len()).collect::<Vec<_>>()]
                .into_iter()
                .filter(|all| !all.is_empty())
                .collect());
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
    let guarded = |column: &Column| match column.str() {
        Ok(texts)
            if texts
                .iter()
                .flatten()
                .any(|text| spreadsheet_text(text) != text) =>
        {
            Column::new(
                column.name().clone(),
                texts
                    .iter()
                    .map(|text| text.map(|text| spreadsheet_text(text).into_owned()))
                    .collect::<Vec<_>>(),
            )
        }
        _ => column.clone(),
    };
    CsvWriter::new(out).finish(&mut DataFrame::new(
        frame.height(),
        frame.columns().iter().map(guarded).collect(),
    )?)
}
