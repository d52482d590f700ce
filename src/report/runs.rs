//! The table `runs`, in Polars: its columns, its files, and the selections that views make.

use std::collections::BTreeSet;
use std::path::Path;

use polars::prelude::*;
use serde_json::json;

use super::rows::{Row, seconds_of};
use super::table::spreadsheet_text;
use super::view::Condition;
use crate::claim::Claim;
use crate::failure::Fallible;
use crate::files;
use crate::harness::Maker;
use crate::method::Improve;
use crate::numeric::ratio;

/// How a column's value comes from a row.
enum Cell {
    Text(fn(&Row) -> Option<String>),
    Count(fn(&Row) -> Option<u64>),
    Real(fn(&Row) -> Option<f64>),
}
use Cell::{Count, Real, Text};

const COLUMNS: &[(&str, Cell)] = &[
    ("instance", Text(|row| Some(row.known.name.clone()))),
    ("instance_hash", Text(|row| Some(row.known.facts?.hash.clone()))),
    ("group", Text(|row| row.entry.group.map(String::from))),
    ("family", Text(|row| row.entry.blueprint.family().map(String::from))),
    (
        "parameters",
        Text(|row| {
            Some(row.known.settings.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" "))
        }),
    ),
    ("seed", Count(|row| row.entry.blueprint.seed)),
    (
        "problem",
        Text(|row| {
            row.known.facts.map(|facts| facts.problem).or(row.entry.blueprint.problem()).map(|kind| kind.to_string())
        }),
    ),
    ("vertices", Count(|row| Some(row.known.facts?.vertices))),
    ("arcs", Count(|row| Some(row.known.facts?.arcs))),
    ("elements", Count(|row| Some(row.known.facts?.elements))),
    ("roots", Count(|row| Some(row.known.facts?.roots))),
    ("fractional", Text(|row| Some(row.solver?.method.to_string()))),
    ("epsilon", Real(|row| row.solver?.epsilon)),
    ("solver", Text(|row| Some(row.solver?.to_string()))),
    ("frac_status", Text(|row| row.solver.map(|_| row.relaxation.unwrap_or(row.settling).outcome.ending.to_string()))),
    ("frac_lower", Real(|row| row.fractional()?.lower)),
    ("frac_upper", Real(|row| row.fractional()?.upper)),
    ("frac_gap", Real(|row| Some(ratio(row.fractional()?.upper?, row.fractional()?.lower?)? - 1.0))),
    ("frac_error", Real(|row| Some((ratio(row.fractional()?.upper?, row.known.tau_star?)? - 1.0).max(0.0)))),
    ("frac_iterations", Count(|row| row.fractional()?.iterations)),
    (
        "frac_iteration_share",
        Real(|row| {
            Some(row.fractional()?.claims.iter().find(|claim| claim.claim == Claim::GreedyIterations)?.tightness())
        }),
    ),
    ("frac_seconds", Real(|row| seconds_of(row.relaxation?))),
    ("tau_star", Real(|row| row.known.tau_star)),
    ("tau", Real(|row| row.known.tau())),
    ("rounding", Text(|row| Some(row.maker.name().into()))),
    ("improve", Text(|row| Some(row.improve.to_string()))),
    (
        "method",
        Text(|row| {
            Some(if row.improve == Improve::None {
                row.maker.name().into()
            } else {
                format!("{} + {}", row.maker.name(), row.improve)
            })
        }),
    ),
    ("kind", Text(|row| Some(kind_of(row.maker).into()))),
    ("rounded_cost", Real(|row| row.set()?.rounded_cost)),
    ("cost", Real(|row| row.cost())),
    ("ratio", Real(|row| ratio(row.cost()?, row.known.tau()?))),
    ("bound", Real(|row| row.set()?.bound)),
    ("bound_ratio", Real(|row| ratio(row.set()?.bound?, row.known.tau()?))),
    ("optimum", Real(|row| row.known.optimum)),
    ("gap", Real(|row| ratio(row.known.optimum?, row.known.tau()?))),
    ("loss", Real(|row| ratio(row.cost()?, row.known.optimum?))),
    (
        "exact_status",
        Text(|row| {
            row.known.exact.map(|exact| {
                if row.known.optimum.is_some() { "optimal".into() } else { exact.outcome.ending.to_string() }
            })
        }),
    ),
    ("exact_lower", Real(|row| row.known.exact?.outcome.figures.lower)),
    ("exact_cost", Real(|row| row.known.exact?.outcome.figures.cost)),
    ("exact_seconds", Real(|row| seconds_of(row.known.exact?))),
    ("published", Real(|row| row.plan.published_value(row.entry, row.known.facts?))),
    ("over_published", Real(|row| ratio(row.cost()?, row.plan.published_value(row.entry, row.known.facts?)?))),
    ("status", Text(|row| Some(row.status().into()))),
    ("message", Text(|row| row.settling.outcome.message.clone())),
    ("seconds", Real(|row| row.records().filter_map(seconds_of).reduce(|a, b| a + b))),
    ("rounding_seconds", Real(|row| row.own?.outcome.seconds)),
    ("improve_seconds", Real(|row| row.own?.outcome.improve_seconds)),
    ("cpu_seconds", Real(|row| row.records().next().and(row.records().map(|record| record.usage.cpu_seconds).sum()))),
    (
        "peak_memory",
        Count(|row| {
            row.records().map(|record| record.usage.peak_bytes).reduce(|a, b| a.zip(b).map(|(a, b)| a.max(b)))?
        }),
    ),
    ("time_limit", Real(|row| row.plan.limits.seconds)),
    ("memory_limit", Count(|row| row.plan.limits.bytes)),
    ("version", Text(|row| Some(row.settling.provenance.version.clone()))),
    ("commit", Text(|row| row.settling.provenance.commit.clone())),
    ("highs", Text(|row| Some(row.settling.provenance.highs.clone()))),
    ("machine", Text(|row| Some(row.settling.provenance.machine.clone()))),
    ("row", Text(|row| Some(row.entry.row_id(row.call)))),
    ("command", Text(|row| Some(row.plan.command_for(&row.entry.row_id(row.call))))),
];

/// The settings that become columns where an instance has them, and whether each is a number.
pub fn setting_columns() -> BTreeSet<(&'static str, bool)> {
    let own = taustar_generators::families().iter().flat_map(|family| family.parameters()).copied();
    let all = own.chain(["weights", "max_weight", "decades", "special", "special_arcs", "pairs", "blackout"]);
    all.map(|name| (name, !["weights", "base", "jumps"].contains(&name))).collect()
}

/// Every column's name, and whether it holds numbers.
pub fn all_columns() -> impl Iterator<Item = (&'static str, bool)> {
    COLUMNS.iter().map(|(name, cell)| (*name, !matches!(cell, Text(_)))).chain(setting_columns())
}

fn kind_of(maker: &Maker) -> &'static str {
    match maker {
        Maker::Rounding(_) => "rounding",
        Maker::Baseline(_) => "baseline",
        Maker::External(_) => "external",
    }
}

pub fn as_json(row: &Row) -> serde_json::Value {
    let value = |cell: &Cell| match cell {
        Text(get) => json!(get(row)),
        Count(get) => json!(get(row)),
        Real(get) => json!(get(row)),
    };
    COLUMNS.iter().map(|(name, cell)| (name.to_string(), value(cell))).collect()
}

/// Some rows of `runs`. A setting that no instance has reads as nulls.
#[derive(Clone)]
pub struct Runs(DataFrame);

impl Runs {
    pub fn new(rows: &[Row]) -> Fallible<Self> {
        let mut columns: Vec<Column> = Vec::new();
        for (name, cell) in COLUMNS {
            columns.push(match cell {
                Text(get) => Column::new((*name).into(), rows.iter().map(get).collect::<Vec<_>>()),
                Count(get) => Column::new(
                    (*name).into(),
                    rows.iter().map(|row| get(row).map(|count| count as i64)).collect::<Vec<_>>(),
                ),
                Real(get) => Column::new((*name).into(), rows.iter().map(get).collect::<Vec<_>>()),
            });
        }
        for (name, is_number) in setting_columns() {
            let texts: Vec<Option<&str>> = rows
                .iter()
                .map(|row| {
                    row.known.settings.iter().find(|setting| setting.0 == name).map(|setting| setting.1.as_str())
                })
                .collect();
            let numbers: Vec<Option<f64>> = texts.iter().map(|text| text.and_then(|text| text.parse().ok())).collect();
            if texts.iter().any(Option::is_some) {
                columns.push(match numbers.iter().flatten().all(|number| number.fract() == 0.0) {
                    _ if !is_number => Column::new(name.into(), texts),
                    true => Column::new(
                        name.into(),
                        numbers.iter().map(|number| number.map(|number| number as i64)).collect::<Vec<_>>(),
                    ),
                    false => Column::new(name.into(), numbers),
                });
            }
        }
        Ok(Self(DataFrame::new(rows.len(), columns)?))
    }

    pub fn write(&self, folder: &Path) -> Fallible {
        let failed = std::io::Error::other::<PolarsError>;
        files::replace_with(&folder.join("runs.parquet"), |out| {
            ParquetWriter::new(out).finish(&mut self.0.clone()).map(drop).map_err(failed)
        })?;
        files::replace_with(&folder.join("runs.csv"), |out| write_csv(&self.0, out).map_err(failed))
    }

    pub fn len(&self) -> usize {
        self.0.height()
    }

    pub fn numbers(&self, name: &str) -> Fallible<Vec<Option<f64>>> {
        let Ok(column) = self.0.column(name) else { return Ok(vec![None; self.len()]) };
        Ok(column.cast(&DataType::Float64)?.f64()?.iter().collect())
    }

    pub fn texts(&self, name: &str) -> Fallible<Vec<Option<String>>> {
        match self.0.column(name).ok().and_then(|column| column.str().ok()) {
            Some(texts) => Ok(texts.iter().map(|text| text.map(String::from)).collect()),
            None => Ok(self.numbers(name)?.into_iter().map(|number| number.map(|number| number.to_string())).collect()),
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
        let wanted = self.0.columns().iter().filter(|column| columns.contains(&column.name().as_str()));
        Ok(Self(
            DataFrame::new(self.len(), wanted.cloned().collect())?
                .filter(&BooleanChunked::from_slice("kept".into(), &kept))?,
        ))
    }

    /// The rows' positions, grouped by their values in these columns, in order of appearance.
    pub fn groups(&self, columns: &[&str]) -> Fallible<Vec<Vec<usize>>> {
        let present: BTreeSet<&str> = columns.iter().copied().filter(|name| self.0.column(name).is_ok()).collect();
        if present.is_empty() || self.len() == 0 {
            return Ok([(0..self.len()).collect::<Vec<_>>()].into_iter().filter(|all| !all.is_empty()).collect());
        }
        let positions = |group: GroupsIndicator| match group {
            GroupsIndicator::Idx((_, rows)) => rows.iter().map(|&row| row as usize).collect::<Vec<_>>(),
            GroupsIndicator::Slice([first, length]) => (first as usize..(first + length) as usize).collect(),
        };
        let mut groups: Vec<_> = self.0.group_by_stable(present)?.get_groups().iter().map(positions).collect();
        groups.sort_by_key(|group| group.first().copied());
        Ok(groups)
    }
}

/// CSV in which no text can be taken for a spreadsheet's formula.
pub fn write_csv(frame: &DataFrame, out: &mut dyn std::io::Write) -> PolarsResult<()> {
    let guarded = |column: &Column| match column.str() {
        Ok(texts) if texts.iter().flatten().any(|text| spreadsheet_text(text) != text) => Column::new(
            column.name().clone(),
            texts.iter().map(|text| text.map(|text| spreadsheet_text(text).into_owned())).collect::<Vec<_>>(),
        ),
        _ => column.clone(),
    };
    CsvWriter::new(out).finish(&mut DataFrame::new(frame.height(), frame.columns().iter().map(guarded).collect())?)
}
