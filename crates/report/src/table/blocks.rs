//! What the tables of views share: a block for each facet, rows that start with a series, and counts that add up.

use std::collections::{BTreeMap, BTreeSet};

use taustar_model::digits::{counted, quoted};
use taustar_records::view::View;

use super::shown::{Layout, Rank};
use super::{Cell, Finding, Table};
use crate::observe::{Facet, Observation, Series, State, described, lacking};
use crate::statistics::shifted_geometric_mean;
use crate::text::{listed, one_line};
use crate::titles::{Label, title};

/// A view's table, while it is filled in.
pub struct Blocks<'a> {
    facets: &'a [Facet],
    view: &'a View,
    has_origins: bool,
    table: Table,
    /// The rows that compete for bold: those of one block and one y.
    rivals: BTreeMap<(usize, Option<String>), Vec<usize>>,
}

impl<'a> Blocks<'a> {
    /// `measured` are the columns after the keys and the counts of instances.
    pub fn new(facets: &'a [Facet], view: &'a View, measured: &[&str]) -> Self {
        let has_origins = all_series(facets).any(|series| series.origin.is_some());
        let mut columns = view.facet.clone();
        columns.extend((view.y.len() > 1).then(|| "measure".into()));
        columns.extend(view.series.iter().cloned());
        let counted = [&["solved", "failed"], measured, &["skipped"]].concat();
        columns.extend(counted.into_iter().map(String::from));
        columns.extend(has_origins.then(|| "origin".into()));
        for at in 1..columns.len() {
            while columns[..at].contains(&columns[at]) {
                columns[at].push('_');
            }
        }
        let layout = Layout {
            own_caption: view.caption.as_deref().unwrap_or_default().trim().into(),
            labels: view.labels.clone(),
            chosen: view.columns.clone(),
            digits: view.digits,
            block_columns: view.facet.len(),
            ..Layout::default()
        };
        Self {
            facets,
            view,
            has_origins,
            table: Table {
                name: view.name.clone(),
                columns,
                layout,
                ..Table::default()
            },
            rivals: BTreeMap::new(),
        }
    }

    /// Adds a row for a series of the facet with this number.
    pub fn push(&mut self, block: usize, series: &Series, measured: Vec<Cell>) {
        let count = |state: State| Cell::Count(instances_in(series, state));
        let keys = self.facets[block].values.iter().chain(&series.values);
        let mut row: Vec<Cell> = keys.map(Cell::text).collect();
        row.extend([count(State::Solved), count(State::Failed)]);
        row.extend(measured);
        row.push(count(State::Skipped));
        if self.has_origins {
            let whose = series.origin.as_ref().map(|origin| origin.whose.as_str());
            row.push(Cell::text(whose.unwrap_or_default()));
        }
        let measure = measure(self.view, series).map(String::from);
        let rivals = self.rivals.entry((block, measure)).or_default();
        rivals.push(self.table.rows.len());
        self.table.rows.push(row);
        self.table.layout.ranks.push(Rank {
            block,
            is_built_in: !series.is_users(),
        });
    }

    /// If the view asks for bold, marks the best value of a column in each block, among the rows that `competes` accepts.
    /// The least is the best, except of a lower bound. Values that look the same are marked alike.
    pub fn mark_best(&mut self, name: &str, competes: impl Fn(&Table, usize) -> bool) {
        let Some(column) = self.table.position(name).filter(|_| self.view.bold) else {
            return;
        };
        let cell = |row: usize| &self.table.rows[row][column];
        let mut best = BTreeSet::new();
        for ((_, measure), rows) in self.rivals.iter().filter(|(_, rows)| rows.len() > 1) {
            let is_measured = |y: &&String| measure.as_ref().is_none_or(|own| own == title(y));
            let y = self.view.y.iter().find(is_measured);
            let sign = y.map_or(1.0, |y| if is_lower_bound(y) { -1.0 } else { 1.0 });
            let rivals: Vec<(usize, f64)> = rows
                .iter()
                .filter(|&&row| competes(&self.table, row))
                .filter_map(|&row| Some((row, sign * cell(row).number()?)))
                .collect();
            let Some(&(winner, _)) = rivals.iter().min_by(|a, b| a.1.total_cmp(&b.1)) else {
                continue;
            };
            let shown = |row: usize| cell(row).shown(self.view.digits);
            let ties = rivals
                .iter()
                .filter(|(row, _)| shown(*row) == shown(winner));
            best.extend(ties.map(|&(row, _)| (row, column)));
        }
        self.table.layout.best.extend(best);
    }

    /// Keeps a column for the CSV, and for an author who asks for it.
    pub fn hide(&mut self, column: &str) {
        self.table.layout.hidden.push(column.into());
    }

    pub fn warn(&mut self, problem: &str) {
        let warning = format!("the table {} {problem}", quoted(&self.view.name));
        if !self.table.warnings.contains(&warning) {
            self.table.warnings.push(warning);
        }
    }

    /// Notes what a block shows, and who failed in it. `consequence` is what the statistic does about a failure.
    pub fn find(&mut self, facet: &Facet, mut sentences: Vec<String>, consequence: &str) {
        let failure = |series: &Series| {
            let failed = instances_in(series, State::Failed);
            let instances = counted(failed, "instance");
            (failed > 0).then(|| format!("{} failed on {instances}", name(self.view, series)))
        };
        let failures: Vec<String> = users_first(facet).filter_map(failure).collect();
        if !failures.is_empty() {
            sentences.push(format!("Not every run finished: {}.", listed(&failures)));
            sentences.push(penalty_note(self.view, self.facets).unwrap_or(consequence.into()));
        }
        if !sentences.is_empty() {
            let place = labelled(self.view, &self.view.facet, &facet.values);
            self.table.findings.push(Finding {
                place: one_line(&place.unwrap_or(facet.label.clone())),
                text: one_line(sentences.join(" ").trim()),
            });
        }
    }

    /// `method` says how the statistic is worked out. The caption gets it after the author's words.
    pub fn finish(mut self, method: &str) -> Table {
        self.confirm_view();
        self.table.layout.idle = self.idle_columns();
        let mut caption = vec![method.to_string()];
        caption.extend(self.notes());
        Table {
            caption: caption.join(" "),
            ..self.table
        }
    }

    /// What the caption must say of any statistic, whichever columns the author shows.
    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let runs = || all_series(self.facets).flat_map(|series| &series.observations);
        if let Some(most) = runs().map(|run| run.repeats).filter(|&n| n > 1).max() {
            notes.push(format!(
                "A random method's value on an instance is the arithmetic mean of up to {most} repeats, and fails if one does."
            ));
        }
        let failed = runs().filter(|run| run.state == State::Failed).count();
        if failed > 0 {
            notes.push(format!("{} timed out or failed.", counted(failed, "run")));
            notes.extend(penalty_note(self.view, self.facets));
        }
        if let Some(shift) = self.view.shift.filter(|&shift| shift > 0.0) {
            notes.push(format!("Geometric means are shifted by {shift}."));
        }
        notes
    }

    fn confirm_view(&mut self) {
        let view = self.view;
        for name in &view.columns {
            if self.table.position(name).is_none() {
                let columns = self.table.columns.join(", ");
                self.warn(&format!("has no column {}; it has {columns}", quoted(name)));
            }
        }
        for key in view.labels.keys() {
            let mut cells = self.table.rows.iter().flatten();
            let parameter = format!(" {key}=");
            let has_key = |cell: &Cell| matches!(cell, Cell::Text(text) if text == key || text.contains(&parameter));
            let is_used = self.table.position(key).is_some()
                || cells.any(has_key)
                || self
                    .facets
                    .iter()
                    .any(|facet| facet.label == *key && *key == lacking(&view.facet));
            if !is_used && !self.table.rows.is_empty() {
                self.warn(&format!(
                    "has no column or value {}, which its labels name",
                    quoted(key)
                ));
            }
        }
        if view.penalty.is_some() && has_failure_without_value(self.facets) {
            self.warn("has a penalty, which needs a time_limit");
        }
    }

    fn idle_columns(&self) -> Vec<String> {
        let table = &self.table;
        let is_idle = |&(at, name): &(usize, &String)| {
            let says_nothing = |row: &Vec<Cell>| match name.as_str() {
                "failed" | "skipped" | "zero" | "unbounded" => row[at] == Cell::Count(0),
                "sizes_pooled" => row[at].number() <= Some(1.0),
                "solved" => table
                    .position("compared")
                    .is_some_and(|other| row[other] == row[at]),
                "geomean" => false,
                _ => row[at] == Cell::Real(None),
            };
            !table.rows.is_empty() && table.rows.iter().all(says_nothing)
        };
        let idle = table.columns.iter().enumerate().filter(is_idle);
        idle.map(|(_, name)| name.clone()).collect()
    }
}

fn is_lower_bound(column: &str) -> bool {
    ["frac_lower", "exact_lower"].contains(&column)
}

fn all_series(facets: &[Facet]) -> impl Iterator<Item = &Series> {
    facets.iter().flat_map(|facet| &facet.series)
}

fn has_failure_without_value(facets: &[Facet]) -> bool {
    let mut runs = all_series(facets).flat_map(|series| &series.observations);
    runs.any(Observation::is_lost)
}

fn penalty_note(view: &View, facets: &[Facet]) -> Option<String> {
    let penalty = view
        .penalty
        .filter(|_| !has_failure_without_value(facets))?;
    Some(format!(
        "A failed run counts as {penalty} times the time limit."
    ))
}

impl Observation {
    /// Whether it failed, and no penalty stands in for its value.
    pub(super) fn is_lost(&self) -> bool {
        self.state == State::Failed && self.y.is_none()
    }
}

pub fn users_first(facet: &Facet) -> impl Iterator<Item = &Series> {
    let of_user = |wanted: bool| {
        let series = facet.series.iter();
        series.filter(move |series| series.is_users() == wanted)
    };
    of_user(true).chain(of_user(false))
}

/// The title of a series' y, if the view has several.
pub fn measure<'s>(view: &View, series: &'s Series) -> Option<&'s str> {
    (view.y.len() > 1).then(|| series.values[0].as_str())
}

/// What a sentence calls a series.
pub fn name(view: &View, series: &Series) -> String {
    match (name_without_measure(view, series), measure(view, series)) {
        (Some(name), Some(measure)) => format!("{name} in {measure}"),
        (Some(name), None) => name,
        (None, measure) => measure.unwrap_or("the experiment").into(),
    }
}

/// Nothing if the series is only known by its y.
pub fn name_without_measure(view: &View, series: &Series) -> Option<String> {
    let values = &series.values[series.values.len() - view.series.len()..];
    let legend = series.legend();
    let usual = legend.strip_suffix(measure(view, series).unwrap_or_default())?;
    let usual = usual.strip_suffix(": ").unwrap_or(usual);
    let name = labelled(view, &view.series, values).unwrap_or(usual.into());
    // A sentence would read "lp, seymour" as two names.
    if let [first, second, ..] = &view.series[..]
        && first == "solver"
        && (second == "rounding" || second == "method")
    {
        let solver = labelled(view, &view.series[..1], &values[..1]).unwrap_or(values[0].clone());
        if let Some(method) = name.strip_prefix(&format!("{solver}, ")) {
            return Some(format!("{method} from {solver}"));
        }
    }
    (!name.is_empty()).then_some(name)
}

/// The values in words, if the author has a label for any of them.
fn labelled(view: &View, columns: &[String], values: &[String]) -> Option<String> {
    let part = |(column, value): (&String, &String)| match view.labels.get(value) {
        Some(label) => Some(Label::by_author(label).plain),
        None => (!value.is_empty()).then(|| described(column, value)),
    };
    let parts: Vec<_> = columns.iter().zip(values).filter_map(part).collect();
    let has_label = values.iter().any(|value| view.labels.contains_key(value));
    has_label.then(|| parts.join(", "))
}

pub fn y_title(view: &View) -> String {
    let titles: Vec<_> = view.y.iter().map(|y| title(y)).collect();
    own_or(&view.y_label, &titles.join(" and "))
}

pub fn x_title(view: &View) -> Option<String> {
    Some(own_or(&view.x_label, title(view.x.as_deref()?)))
}

fn own_or(own: &Option<String>, usual: &str) -> String {
    let own = own.as_deref().map(Label::by_author);
    own.map_or(usual.into(), |label| label.plain)
}

fn by_instance(series: &Series) -> BTreeMap<usize, Vec<&Observation>> {
    let mut runs = BTreeMap::<_, Vec<_>>::new();
    for run in &series.observations {
        runs.entry(run.instance).or_default().push(run);
    }
    runs
}

/// An instance failed if any run on it did, and is skipped only if all were.
fn instances_in(series: &Series, state: State) -> usize {
    let is_in_state =
        |runs: &Vec<&Observation>| runs.iter().map(|run| run.state).max() == Some(state);
    by_instance(series)
        .into_values()
        .filter(is_in_state)
        .count()
}

/// A series' value on each instance on which none of its runs is lost. An instance counts once, however many runs it has.
pub fn values(
    series: &Series,
    value: fn(&Observation) -> Option<f64>,
    shift: f64,
) -> BTreeMap<usize, f64> {
    let combined = |(instance, runs): (usize, Vec<&Observation>)| {
        if runs.iter().any(|run| run.is_lost()) {
            return None;
        }
        let ran = runs.into_iter().filter(|run| run.state != State::Skipped);
        let values: Vec<f64> = ran.filter_map(value).collect();
        Some((instance, shifted_geometric_mean(&values, shift)?))
    };
    by_instance(series)
        .into_iter()
        .filter_map(combined)
        .collect()
}

/// How many sizes or other settings there are among some of a series' instances.
pub fn sizes_pooled(series: &Series, is_included: impl Fn(&usize) -> bool) -> usize {
    let runs = series.observations.iter();
    let included = runs.filter(|run| is_included(&run.instance));
    BTreeSet::from_iter(included.map(|run| run.setting)).len()
}

/// Such as "12 instances of 3 sizes or settings".
pub fn instances_in_words(instances: usize, sizes: usize) -> String {
    let instances = counted(instances, "instance");
    if sizes > 1 {
        format!("{instances} of {sizes} sizes or settings")
    } else {
        instances
    }
}

/// For the caption, if a row pools at most this many sizes.
pub fn pooling_note(most_sizes: usize) -> &'static str {
    if most_sizes > 1 {
        " A mean and its interval pool instances of several sizes or settings: they describe that mix, and no one size."
    } else {
        ""
    }
}
