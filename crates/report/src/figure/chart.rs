//! Everything that a figure shows, as numbers and words, before any of it has a place on the page.

use taustar_records::view::{BoundAxis, LegendPlace, Plot, Scale};

use super::style::Style;
use crate::table::{Cell, Table};
use crate::titles::Label;

/// A mark, with the range of the runs behind it.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub low: f64,
    pub high: f64,
    pub runs: usize,
    pub bound: Option<f64>,
}

impl Point {
    pub fn single(x: f64, y: f64) -> Self {
        Self {
            x,
            y,
            low: y,
            high: y,
            runs: 1,
            bound: None,
        }
    }
}

/// The numbers of one curve.
#[derive(Debug, Default)]
pub struct Values {
    /// By rising x.
    pub points: Vec<Point>,
    /// The x at which runs timed out or failed.
    pub failures: Vec<f64>,
    pub fit: Option<Fit>,
}

/// A growth law that the data do not reject.
#[derive(Debug)]
pub struct Fit {
    pub law: String,
    pub graph: Vec<(f64, f64)>,
}

impl From<Vec<Point>> for Values {
    fn from(points: Vec<Point>) -> Self {
        Self {
            points,
            ..Self::default()
        }
    }
}

/// How something is drawn, and what the legend says of it. With an empty label it is not in the legend.
#[derive(Clone, Debug, PartialEq)]
pub struct Key {
    pub label: Label,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Series,
    SearchedSet,
    /// A column that the author asked for in `y_lines`.
    Reference,
}

#[derive(Debug)]
pub struct Curve {
    /// In the figure's CSV, whatever the author's label is.
    pub name: String,
    pub role: Role,
    pub key: Key,
    pub values: Values,
}

pub struct Panel {
    /// In the figure's CSV.
    pub name: String,
    pub title: Label,
    pub instances: usize,
    pub curves: Vec<Curve>,
}

/// A line across every panel, at one value of an axis.
pub struct Rule {
    pub value: f64,
    pub key: Key,
}

/// All that is said of x or of y.
pub struct Dimension {
    pub label: Label,
    pub scale: Scale,
    /// The lower and the upper one, where the author has set them.
    pub limits: [Option<f64>; 2],
    /// Whether its values were chosen, like sizes, and not measured.
    pub is_swept: bool,
    /// The author's, or none.
    pub ticks: Vec<f64>,
    pub rules: Vec<Rule>,
    /// Where runs were stopped, if this is a time and some run failed.
    pub time_limit: Option<Rule>,
}

impl Dimension {
    /// Whether the scale has a place for the value.
    pub fn can_show(&self, value: f64) -> bool {
        value.is_finite() && (self.scale == Scale::Linear || value > 0.0)
    }

    /// Whether the value is within the author's limits, but for rounding errors.
    pub fn admits(&self, value: f64) -> bool {
        const ROUNDING: f64 = 1e-9;
        let slack = ROUNDING * value.abs();
        let [lower, upper] = self.limits;
        self.can_show(value)
            && lower.is_none_or(|lower| value + slack >= lower)
            && upper.is_none_or(|upper| value - slack <= upper)
    }

    pub fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().chain(&self.time_limit)
    }
}

pub struct Chart {
    pub plot: Plot,
    pub title: Label,
    pub panels: Vec<Panel>,
    pub x: Dimension,
    pub y: Dimension,
    pub has_bars: bool,
    /// Whether some run is the mean of several repeats.
    pub has_repeats: bool,
    pub bound_axis: BoundAxis,
    pub bound_label: Label,
    pub failure_label: Label,
    pub legend: LegendPlace,
    pub font_size: f64,
    pub two_columns: bool,
}

impl Chart {
    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.panels.iter().flat_map(|panel| &panel.curves)
    }

    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.curves().flat_map(|curve| &curve.values.points)
    }

    /// Where the bounds are drawn, if there are any.
    pub fn bounds(&self) -> Option<BoundAxis> {
        let has_bound = |point: &Point| point.bound.is_some_and(|bound| bound > 0.0);
        self.points().any(has_bound).then_some(self.bound_axis)
    }

    /// Whether a curve has a place at which runs failed.
    pub fn has_failures(&self) -> bool {
        self.curves().any(|curve| !curve.values.failures.is_empty())
    }

    /// A row for each mark, each failure and each step of a fit.
    pub fn data(&self) -> Table {
        let mut rows = Vec::new();
        for panel in &self.panels {
            for curve in &panel.curves {
                let mut add = |numbers: [Option<f64>; 5], runs: usize, status: &str| {
                    let names = [Cell::text(&panel.name), Cell::text(&curve.name)];
                    let counts = [Cell::Count(runs), Cell::text(status)];
                    rows.push([&names[..], &numbers.map(Cell::Real), &counts].concat());
                };
                let status = match curve.role {
                    Role::Series => "solved",
                    Role::SearchedSet | Role::Reference => "reference",
                };
                for &Point {
                    x,
                    y,
                    low,
                    high,
                    runs,
                    bound,
                } in &curve.values.points
                {
                    add(
                        [Some(x), Some(y), Some(low), Some(high), bound],
                        runs,
                        status,
                    );
                }
                for &x in &curve.values.failures {
                    add([Some(x), None, None, None, None], 1, "failed");
                }
                if let Some(Fit { law, graph }) = &curve.values.fit {
                    for &(x, y) in graph {
                        add(
                            [Some(x), Some(y), None, None, None],
                            0,
                            &format!("fit: {law}"),
                        );
                    }
                }
            }
        }
        let columns = [
            "facet", "series", "x", "y", "y_min", "y_max", "bound", "runs", "status",
        ];
        Table::new("", &columns, rows)
    }

    /// A logarithmic axis with no positive value turns linear. Returns how many marks had to go.
    pub fn drop_what_log_scales_cannot_show(&mut self) -> usize {
        let before = self.points().count();
        if !self.points().any(|point| point.x > 0.0) {
            self.x.scale = Scale::Linear;
        }
        if !self
            .points()
            .any(|point| self.x.can_show(point.x) && point.y > 0.0)
        {
            self.y.scale = Scale::Linear;
        }
        for curve in self.panels.iter_mut().flat_map(|panel| &mut panel.curves) {
            let Values {
                points, failures, ..
            } = &mut curve.values;
            points.retain(|point| self.x.can_show(point.x) && self.y.can_show(point.y));
            failures.retain(|&x| self.x.can_show(x));
        }
        before - self.points().count()
    }
}
