//! Confirms an entry before anything runs, so that a slip of the pen costs no experiment.

use std::ops::RangeInclusive;

use taustar_model::digits::quoted;

use super::{Aggregate, AxisKeys, Condition, NumberOrName, Plot, Scale, Statistic, View};

const LONGEST_NAME: usize = 100;
const FONT_SIZES: RangeInclusive<f64> = 6.0..=14.0;
/// A double holds no more.
const DIGITS: RangeInclusive<u8> = 1..=15;
const MOST_TICKS_OR_LINES: usize = 50;
/// The range of an axis must be a finite double, with room to spare.
const LARGEST_VALUE: f64 = 1e200;
/// Limits that are relatively closer than this leave no digits to tell ticks apart.
const CLOSEST_LIMITS: f64 = 1e-6;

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
        let plots_x = is_figure && view.plot().has_x();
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
        let on_axes = view.y.iter().chain(&view.bound).chain(x_axis);
        for name in on_axes.map(String::as_str).chain(view.line_columns()) {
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
        view.confirm_keys_apply(is_figure)?;
        if is_figure {
            view.confirm_figure()?;
        } else {
            view.confirm_table()?;
        }
        // A table cannot fit growth against a text, so it has a row for each instead.
        if let Some(x) = view.x.take_if(|x| holds_numbers(x, columns) == Ok(false)) {
            view.facet.push(x);
        }
        Ok(view)
    }

    /// A key that would have no effect is refused. Those of the first release never were, and still are not.
    fn confirm_keys_apply(&self, is_figure: bool) -> Result<(), String> {
        let of_figures = [
            ("colors", !self.colors.is_empty()),
            ("x_limits", !self.x_limits.is_empty()),
            ("y_limits", !self.y_limits.is_empty()),
            ("x_ticks", !self.x_ticks.is_empty()),
            ("y_ticks", !self.y_ticks.is_empty()),
            ("x_lines", !self.x_lines.is_empty()),
            ("y_lines", !self.y_lines.is_empty()),
            ("legend", self.legend.is_some()),
            ("font_size", self.font_size.is_some()),
        ];
        let of_plots_with_x = [
            ("bound_axis", self.bound_axis.is_some()),
            ("searched", self.searched.is_some()),
            ("a column in y_lines", self.line_columns().next().is_some()),
        ];
        let of_lines = [("aggregate", self.aggregate.is_some())];
        let of_tables = [
            ("columns", !self.columns.is_empty()),
            ("digits", self.digits.is_some()),
            ("bold", self.bold),
            ("penalty", self.penalty.is_some()),
            ("shift", self.shift.is_some()),
        ];
        let plot = Some(self.plot()).filter(|_| is_figure);
        for (keys, owners, applies) in [
            (&of_figures[..], "figures", is_figure),
            (
                &of_plots_with_x,
                "line and scatter figures",
                plot.is_some_and(Plot::has_x),
            ),
            (&of_lines, "line figures", plot == Some(Plot::Line)),
            (&of_tables, "tables", !is_figure),
        ] {
            if !applies && let Some((key, _)) = keys.iter().find(|(_, is_given)| *is_given) {
                return Err(format!("{key} is only for {owners}"));
            }
        }
        Ok(())
    }

    fn confirm_figure(&self) -> Result<(), String> {
        for (letter, keys) in ['x', 'y'].into_iter().zip(self.axes()) {
            keys.confirm(letter)?;
        }
        if self.x_lines.iter().any(|line| line.name().is_some()) {
            return Err("x_lines takes numbers only".into());
        }
        if self
            .font_size
            .is_some_and(|size| !FONT_SIZES.contains(&size))
        {
            let (least, most) = FONT_SIZES.into_inner();
            return Err(format!("font_size must be from {least} to {most} points"));
        }
        if self.bound_axis.is_some() && self.bound.is_none() {
            return Err("bound_axis needs a bound, such as bound = \"bound_ratio\"".into());
        }
        if self.searched == Some(true) && self.y.iter().all(|y| y != "ratio") {
            return Err("the searched set is drawn only where y is ratio".into());
        }
        if self.fit
            && self
                .aggregate
                .is_some_and(|aggregate| aggregate != Aggregate::Mean)
        {
            return Err("a fit is of the means, so it cannot go with another aggregate".into());
        }
        Ok(())
    }

    fn confirm_table(&self) -> Result<(), String> {
        if self.digits.is_some_and(|digits| !DIGITS.contains(&digits)) {
            let (least, most) = DIGITS.into_inner();
            return Err(format!("digits must be from {least} to {most}"));
        }
        for (key, value, least) in [("penalty", self.penalty, 1.0), ("shift", self.shift, 0.0)] {
            if value.is_some_and(|value| !(least..=LARGEST_VALUE).contains(&value)) {
                return Err(format!("{key} must be a finite number of {least} or more"));
            }
            if value.is_some() && self.statistic == Some(Statistic::Growth) {
                return Err(format!("a table of growth takes no {key}"));
            }
        }
        if self.penalty.is_some() && !self.y.iter().all(|y| y.ends_with("seconds")) {
            return Err("a penalty is a multiple of the time limit, so y must be a time".into());
        }
        for (place, column) in self.columns.iter().enumerate() {
            if self.columns[..place].contains(column) {
                return Err(format!("columns names {} twice", quoted(column)));
            }
        }
        Ok(())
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

impl AxisKeys<'_> {
    fn confirm(&self, letter: char) -> Result<(), String> {
        let is_limit = |limit: &NumberOrName| limit.name().is_none_or(|name| name == "auto");
        if ![0, 2].contains(&self.limits.len()) || !self.limits.iter().all(is_limit) {
            return Err(format!(
                "{letter}_limits must be two ends, each a number or \"auto\", such as [1, 10] or [1, \"auto\"]"
            ));
        }
        let numbers =
            |list: &[NumberOrName]| Vec::from_iter(list.iter().filter_map(NumberOrName::number));
        let limits = numbers(self.limits);
        for (key, values) in [
            ("limits", &limits[..]),
            ("ticks", self.ticks),
            ("lines", &numbers(self.lines)),
        ] {
            if values.len() > MOST_TICKS_OR_LINES {
                return Err(format!(
                    "{letter}_{key} may have at most {MOST_TICKS_OR_LINES} values"
                ));
            }
            for value in values {
                if value.is_nan() || value.abs() > LARGEST_VALUE {
                    return Err(format!(
                        "{letter}_{key} has {value:e}, which no axis can show"
                    ));
                }
                if self.scale == Scale::Log && *value <= 0.0 {
                    return Err(format!(
                        "{letter}_{key} has {value}, which is not on a logarithmic axis; \
                         change it, or set {letter}_scale = \"linear\""
                    ));
                }
            }
        }
        if let [lower, upper] = limits[..]
            && upper - lower <= CLOSEST_LIMITS * upper.abs()
        {
            return Err(format!(
                "{letter}_limits must rise, but go from {lower} to {upper}"
            ));
        }
        Ok(())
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
