//! What the tables of views share: a block for each facet, rows that start with a series, and counts that add up.

use std::collections::BTreeMap;

use taustar_records::view::View;

use super::{Cell, Table};
use crate::observe::{Facet, Observation, Series, State};
use crate::statistics::geometric_mean;
use crate::titles::title;

/// A table gives a sentence for each of this many blocks.
const MOST_FINDINGS: usize = 12;

/// A view's table, while it is filled in.
pub struct Blocks<'a> {
    view: &'a View,
    has_origins: bool,
    table: Table,
}

impl<'a> Blocks<'a> {
    /// `measured` are the columns after the keys and the counts of instances.
    pub fn new(facets: &[Facet], view: &'a View, measured: &[&str]) -> Self {
        let has_origins = facets
            .iter()
            .flat_map(|facet| &facet.series)
            .any(|series| series.origin.is_some());
        let mut columns = view.facet.clone();
        columns.extend((view.y.len() > 1).then(|| "measure".into()));
        columns.extend(view.series.iter().cloned());
        columns.extend(
            ["solved", "failed"]
                .iter()
                .chain(measured)
                .chain(&["skipped"])
                .map(|name| name.to_string()),
        );
        columns.extend(has_origins.then(|| "origin".into()));
        for at in 1..columns.len() {
            while columns[..at].contains(&columns[at]) {
                columns[at].push('_');
            }
        }
        Self {
            view,
            has_origins,
            table: Table {
                name: view.name.clone(),
                columns,
                ..Table::default()
            },
        }
    }

    pub fn push(
        &mut self,
        facet: &Facet,
        series: &Series,
        measured: impl IntoIterator<Item = Cell>,
    ) {
        let states: Vec<State> = by_instance(series)
            .values()
            .map(|runs| state_of(runs))
            .collect();
        let count =
            |wanted: State| Cell::Count(states.iter().filter(|&&state| state == wanted).count());
        let mut row: Vec<Cell> = facet
            .values
            .iter()
            .chain(&series.values)
            .map(Cell::text)
            .collect();
        row.extend(
            [count(State::Solved), count(State::Failed)]
                .into_iter()
                .chain(measured)
                .chain([count(State::Skipped)]),
        );
        row.extend(
            self.has_origins
                .then(|| Cell::text(series.origin.as_ref().map_or("", |origin| &origin.whose))),
        );
        self.table.rows.push(row);
    }

    /// Notes what a block shows, if it has any parts.
    pub fn find(&mut self, facet: &Facet, what: &str, parts: &[String]) {
        if !parts.is_empty() && self.table.findings.len() < MOST_FINDINGS {
            let place = if facet.label.is_empty() {
                String::new()
            } else {
                format!(", {}", facet.label)
            };
            self.table.findings.push(format!(
                "Table {}{place}: {what}: {}.",
                self.view.name,
                parts.join("; ")
            ));
        }
    }

    pub fn finish(self, method: &str) -> Table {
        let caption = format!(
            "{} {method}",
            self.view.caption.as_deref().unwrap_or_default()
        );
        Table {
            caption: caption.trim().into(),
            ..self.table
        }
    }
}

pub fn y_title(view: &View) -> String {
    view.y_label.clone().unwrap_or_else(|| {
        view.y
            .iter()
            .map(|y| title(y))
            .collect::<Vec<_>>()
            .join(" and ")
    })
}

pub fn x_title(view: &View) -> Option<&str> {
    view.x
        .as_deref()
        .map(|x| view.x_label.as_deref().unwrap_or(title(x)))
}

pub fn by_instance(series: &Series) -> BTreeMap<usize, Vec<&Observation>> {
    let mut runs = BTreeMap::<_, Vec<_>>::new();
    series
        .observations
        .iter()
        .for_each(|run| runs.entry(run.instance).or_default().push(run));
    runs
}

/// An instance failed if any run on it did, and is skipped only if all were.
pub fn state_of(runs: &[&Observation]) -> State {
    runs.iter()
        .map(|run| run.state)
        .max()
        .unwrap_or(State::Skipped)
}

/// A series' value on each instance that it solved. An instance counts once, however many runs it has.
pub fn values(series: &Series, value: fn(&Observation) -> Option<f64>) -> BTreeMap<usize, f64> {
    let solved = by_instance(series)
        .into_iter()
        .filter(|(_, runs)| state_of(runs) == State::Solved);
    let mean = |runs: Vec<&Observation>| {
        geometric_mean(&runs.into_iter().filter_map(value).collect::<Vec<_>>())
    };
    solved
        .filter_map(|(instance, runs)| Some((instance, mean(runs)?)))
        .collect()
}
