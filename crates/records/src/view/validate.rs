//! Confirms an entry before anything runs, so that a slip of the pen costs no experiment.

use taustar_model::digits::quoted;

use super::{Condition, Plot, Statistic, View};

const LONGEST_NAME: usize = 100;

/// A column of `runs`, and whether it holds numbers.
pub type ColumnKind = (&'static str, bool);

impl View {
    /// Confirms the entry for a "figure" or a "table", and names it if need be.
    /// `columns` has each column of `runs`, and whether it holds numbers.
    pub fn validated(
        &self,
        what: &str,
        earlier: &[Self],
        columns: &[(impl AsRef<str>, bool)],
    ) -> Result<Self, String> {
        let is_figure = what == "figure";
        let mut view = self.clone();
        if view.name.is_empty() {
            view.name = format!("{what}-{}", earlier.len() + 1);
        }
        view.confirm_name(earlier)?;
        if view.kind == Some(Plot::Convergence) || view.statistic == Some(Statistic::TimeToGap) {
            // Both read the solvers' traces, and no column.
            view.x = None;
            view.y = vec!["frac_seconds".into()];
            if view.series.is_empty() {
                view.series.push("solver".into());
            }
        }
        let plots_x = is_figure && matches!(view.kind, None | Some(Plot::Line | Plot::Scatter));
        let needs_x = plots_x || view.statistic == Some(Statistic::Growth);
        if needs_x && (view.y.is_empty() || view.x.is_none()) {
            return Err(format!("this {what} needs the columns x and y"));
        }
        if view.y.is_empty() {
            return Err(format!("this {what} needs the column y"));
        }
        for name in view.columns() {
            holds_numbers(name, columns)?;
        }
        let x_axis = view.x.iter().filter(|_| is_figure || needs_x);
        for name in view.y.iter().chain(&view.bound).chain(x_axis) {
            if !holds_numbers(name, columns)? {
                return Err(format!(
                    "the column {} holds text, so it can be a series, a facet or a filter, but no axis",
                    quoted(name)
                ));
            }
        }
        if !view.filter.values().all(Condition::is_valid)
            || !matches!(view.width, None | Some(1 | 2))
        {
            return Err(
                "a filter is a value, a list, or a table of min, max and not; and width is 1 or 2"
                    .into(),
            );
        }
        // A table cannot fit growth against a text, so it has a row for each instead.
        if let Some(x) = view.x.take_if(|x| holds_numbers(x, columns) == Ok(false)) {
            view.facet.push(x);
        }
        Ok(view)
    }

    fn confirm_name(&self, earlier: &[Self]) -> Result<(), String> {
        let is_safe = |letter: char| letter.is_alphanumeric() || "-_ ".contains(letter);
        let is_new = earlier.iter().all(|other| other.name != self.name);
        if is_new && self.name.len() <= LONGEST_NAME && self.name.chars().all(is_safe) {
            return Ok(());
        }
        Err(format!(
            "the name {} becomes a file's: it must be new, and of letters, digits, - and _",
            quoted(&self.name)
        ))
    }
}

/// It is an error if there is no such column.
fn holds_numbers(name: &str, columns: &[(impl AsRef<str>, bool)]) -> Result<bool, String> {
    let names: Vec<&str> = columns.iter().map(|(name, _)| name.as_ref()).collect();
    match names.iter().position(|&known| known == name) {
        Some(place) => Ok(columns[place].1),
        None => Err(format!(
            "unknown column {}; valid names: {}",
            quoted(name),
            names.join(", ")
        )),
    }
}
