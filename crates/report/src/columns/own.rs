//! The columns that only some experiments have: parameters, recorded numbers, sets and printed text.

use std::collections::{BTreeMap, BTreeSet};

use taustar_records::{Measures, Parameters};

use crate::rows::Row;

/// The settings of the built-in families that are text even where they look like a number.
pub const TEXT_SETTINGS: [&str; 3] = ["weights", "base", "jumps"];
/// Up to here, a floating-point number holds every whole number.
const LARGEST_WHOLE: f64 = (1u64 << 53) as f64;

/// By row.
pub enum Values {
    Texts(Vec<Option<String>>),
    Whole(Vec<Option<i64>>),
    Real(Vec<Option<f64>>),
}

type Cells = Vec<(String, String)>;

/// Where columns come from.
struct Source {
    cells: fn(&Row) -> Cells,
    /// What goes before a name that an earlier column has taken.
    prefix: &'static str,
}

const SOURCES: [Source; 5] = [
    Source {
        // A file's column `n` joins a family's `n`. If one instance has both, the user's is the second.
        cells: |row| [&row.entry.blueprint.columns(), row.entry.columns].concat(),
        prefix: "instance_",
    },
    Source {
        cells: |row| {
            row.solver
                .map_or(Vec::new(), |solver| cells_of(&solver.method.parameters))
        },
        prefix: "frac_",
    },
    Source {
        cells: |row| cells_of(row.maker.parameters()),
        prefix: "method_",
    },
    Source {
        cells: |row| recorded(row.fractional()),
        prefix: "frac_",
    },
    Source {
        cells: |row| {
            let mut cells = recorded(row.set());
            cells.retain(|(name, _)| name != "cuts" || recorded_cuts(row).is_none());
            cells
        },
        prefix: "method_",
    },
];

fn cells_of(parameters: &Parameters) -> Cells {
    let texts = parameters.texts();
    texts.map(|(name, value)| (name.into(), value)).collect()
}

fn recorded(measures: Option<&Measures>) -> Cells {
    let numbers = measures.iter().flat_map(|measures| &measures.numbers);
    numbers
        .map(|(name, value)| (name.clone(), value.to_string()))
        .collect()
}

/// A user's count of cuts goes into the same column as Figure 1's.
pub fn recorded_cuts(row: &Row) -> Option<u64> {
    let (_, cuts) = row.set()?.numbers.iter().find(|(name, _)| name == "cuts")?;
    u64::try_from(whole(*cuts)?).ok()
}

/// The columns that any of these rows has, under names that are not `taken`.
pub fn columns<'a>(rows: &[Row], taken: impl Iterator<Item = &'a str>) -> Vec<(String, Values)> {
    let mut last = Vec::new();
    if rows.iter().any(|row| row.plan.sets) {
        let sets = rows.iter().map(|row| row.set()?.set.clone());
        last.push(("set".to_string(), Values::Texts(sets.collect())));
    }
    let printed: Vec<_> = rows.iter().map(printed).collect();
    if printed.iter().any(Option::is_some) {
        last.push(("printed".into(), Values::Texts(printed)));
    }
    let mut taken: BTreeSet<String> = taken.map(String::from).collect();
    taken.extend(last.iter().map(|(name, _)| name.clone()));

    let mut columns = Vec::new();
    for source in SOURCES {
        for (mut name, texts) in source.by_name(rows) {
            while !taken.insert(name.clone()) {
                name.insert_str(0, source.prefix);
            }
            let mut filled = rows.iter().zip(&texts).filter(|(_, text)| text.is_some());
            let is_text = TEXT_SETTINGS.contains(&name.as_str())
                && source.prefix == "instance_"
                && filled.any(|(row, _)| row.entry.blueprint.is_generated());
            columns.push((
                name,
                if is_text {
                    Values::Texts(texts)
                } else {
                    typed(texts)
                },
            ));
        }
    }
    columns.extend(last);
    columns
}

fn printed(row: &Row) -> Option<String> {
    let texts = row
        .records()
        .filter_map(|record| record.outcome.printed.clone());
    texts.reduce(|first, second| first + &second)
}

impl Source {
    fn by_name(&self, rows: &[Row]) -> BTreeMap<String, Vec<Option<String>>> {
        let mut columns: BTreeMap<String, Vec<Option<String>>> = BTreeMap::new();
        for (place, row) in rows.iter().enumerate() {
            for (mut name, value) in (self.cells)(row) {
                while columns
                    .get(&name)
                    .is_some_and(|column| column[place].is_some())
                {
                    name.insert_str(0, self.prefix);
                }
                let column = columns
                    .entry(name)
                    .or_insert_with(|| vec![None; rows.len()]);
                column[place] = Some(value);
            }
        }
        columns
    }
}

/// Numbers if all values are numbers, and whole ones if all are whole.
fn typed(texts: Vec<Option<String>>) -> Values {
    let parse = |text: &Option<String>| text.as_deref().map(str::parse::<f64>).transpose();
    let Ok(numbers) = texts.iter().map(parse).collect::<Result<Vec<_>, _>>() else {
        return Values::Texts(texts);
    };
    if numbers
        .iter()
        .flatten()
        .all(|&number| whole(number).is_some())
    {
        Values::Whole(numbers.into_iter().map(|number| whole(number?)).collect())
    } else {
        Values::Real(numbers)
    }
}

fn whole(number: f64) -> Option<i64> {
    (number.fract() == 0.0 && number.abs() <= LARGEST_WHOLE).then_some(number as i64)
}
