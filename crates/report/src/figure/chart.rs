//! Everything that a figure draws, as numbers.

use taustar_records::view::{Plot, Scale};

use crate::observe::Series;
use crate::table::{Cell, Table};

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

/// One series in one panel.
#[derive(Debug, Default)]
pub struct Curve {
    pub label: String,
    /// The label in the legend.
    pub legend: String,
    /// By rising x.
    pub points: Vec<Point>,
    /// Where runs timed out or failed.
    pub failures: Vec<f64>,
    /// The law that fits best, and its graph.
    pub fit: Option<(String, Vec<(f64, f64)>)>,
}

impl Curve {
    pub fn of(series: &Series, points: Vec<Point>) -> Self {
        Self {
            label: series.label.clone(),
            legend: series.legend(),
            points,
            ..Self::default()
        }
    }
}

pub struct Panel {
    pub title: String,
    pub curves: Vec<Curve>,
}

/// Everything that is drawn.
pub struct Chart {
    pub plot: Plot,
    pub title: Option<String>,
    pub panels: Vec<Panel>,
    /// For x, then y.
    pub labels: [String; 2],
    pub scales: [Scale; 2],
    pub two_columns: bool,
}

impl Chart {
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.panels
            .iter()
            .flat_map(|panel| &panel.curves)
            .flat_map(|curve| &curve.points)
    }

    pub fn has_bounds(&self) -> bool {
        self.points()
            .any(|point| point.bound.is_some_and(|bound| bound > 0.0))
    }

    pub fn data(&self) -> Table {
        let mut rows = Vec::new();
        for (panel, curve) in self
            .panels
            .iter()
            .flat_map(|panel| panel.curves.iter().map(move |curve| (panel, curve)))
        {
            let row = |values: [Option<f64>; 5], runs: usize, status: &str| {
                [
                    &[Cell::text(&panel.title), Cell::text(&curve.label)][..],
                    &values.map(Cell::Real),
                    &[Cell::Count(runs), Cell::text(status)],
                ]
                .concat()
            };
            rows.extend(curve.points.iter().map(|p| {
                row(
                    [Some(p.x), Some(p.y), Some(p.low), Some(p.high), p.bound],
                    p.runs,
                    "solved",
                )
            }));
            rows.extend(
                curve
                    .failures
                    .iter()
                    .map(|&x| row([Some(x), None, None, None, None], 1, "failed")),
            );
            if let Some((law, graph)) = &curve.fit {
                rows.extend(graph.iter().map(|&(x, y)| {
                    row(
                        [Some(x), Some(y), None, None, None],
                        0,
                        &format!("fit: {law}"),
                    )
                }));
            }
        }
        Table::new(
            "",
            &[
                "facet", "series", "x", "y", "y_min", "y_max", "bound", "runs", "status",
            ],
            rows,
        )
    }

    /// An axis with no positive value turns linear. Returns how many marks had to go.
    pub fn drop_what_log_scales_cannot_show(&mut self) -> usize {
        let before = self.points().count();
        for axis in 0..2 {
            let is_positive = |point: &Point| [point.x, point.y][axis] > 0.0;
            if !self.points().any(is_positive) {
                self.scales[axis] = Scale::Linear;
            }
            for curve in self
                .panels
                .iter_mut()
                .flat_map(|panel| &mut panel.curves)
                .filter(|_| self.scales[axis] == Scale::Log)
            {
                curve.points.retain(is_positive);
                curve.failures.retain(|&x| axis == 1 || x > 0.0);
            }
        }
        before - self.points().count()
    }
}
