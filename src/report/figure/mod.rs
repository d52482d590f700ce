//! Figures: a view's observations become traces, and the traces a picture in three formats.

mod axis;
mod canvas;
mod convert;
mod distribution;
mod layout;
mod points;
mod style;

use super::observe::observe;
use super::runs::Runs;
use super::table::{Cell, Table};
use super::view::{Plot, Scale, View, title};
use crate::digits::counted;
use crate::failure::Fallible;

/// A figure with more panels or series than this could not be read.
const MAX_PANELS: usize = 12;
const MAX_SERIES: usize = 24;

/// A mark, with the range of the runs behind it.
#[derive(Clone, Copy, Debug)]
struct Point {
    x: f64,
    y: f64,
    low: f64,
    high: f64,
    runs: usize,
    bound: Option<f64>,
}

impl Point {
    fn single(x: f64, y: f64) -> Self {
        Self { x, y, low: y, high: y, runs: 1, bound: None }
    }
}

/// One series in one panel.
#[derive(Debug, Default)]
struct Trace {
    label: String,
    /// By rising x.
    points: Vec<Point>,
    /// Where runs timed out or failed.
    failures: Vec<f64>,
}

struct Panel {
    title: String,
    traces: Vec<Trace>,
}

/// Everything that is drawn.
struct Chart {
    plot: Plot,
    panels: Vec<Panel>,
    /// For x, then y.
    labels: [String; 2],
    scales: [Scale; 2],
    two_columns: bool,
}

pub struct Figure {
    pub name: String,
    /// If there is no picture, this says why.
    pub caption: String,
    pub svg: Option<String>,
    data: Table,
}

impl Figure {
    pub fn new(runs: &Runs, view: &View) -> Fallible<Self> {
        let facets = observe(runs, view)?;
        let plot = view.kind.unwrap_or(Plot::Line);
        let all = || facets.iter().flat_map(|facet| &facet.series).flat_map(|series| &series.observations);
        let (failed, unplaced) =
            (all().filter(|run| run.y.is_none()).count(), all().filter(|run| run.x.is_none()).count());
        let measure = view.y.iter().map(|y| title(y)).collect::<Vec<_>>().join(", ");
        let (x_label, y_label, x_scale, how) = match plot {
            Plot::Line => (
                title(view.x.as_deref().unwrap_or_default()).into(),
                measure,
                Scale::Linear,
                "Marks are geometric means (medians where a run is 0), and bars span their runs.",
            ),
            Plot::Scatter => {
                (title(view.x.as_deref().unwrap_or_default()).into(), measure, Scale::Linear, "Each mark is a run.")
            }
            Plot::Profile => (
                format!("{measure}, as a multiple of the best"),
                "share of instances".into(),
                Scale::Log,
                "A run that failed never counts.",
            ),
            Plot::Solved => (measure, "instances solved".into(), Scale::Log, "A run that failed never counts."),
        };
        let traces = |facet| {
            if matches!(plot, Plot::Line | Plot::Scatter) {
                points::traces(facet, plot)
            } else {
                distribution::traces(facet, plot)
            }
        };
        let mut chart = Chart {
            plot,
            panels: facets.iter().map(|facet| Panel { title: facet.label.clone(), traces: traces(facet) }).collect(),
            labels: [view.x_label.clone().unwrap_or(x_label), view.y_label.clone().unwrap_or(y_label)],
            scales: [view.x_scale.unwrap_or(x_scale), view.y_scale.unwrap_or(Scale::Linear)],
            two_columns: view.width.map_or(facets.len() > 1, |width| width == 2),
        };
        let data = chart.data();
        let mut notes = vec![view.caption.clone().unwrap_or_default()];
        let undrawable = chart.drop_what_log_scales_cannot_show();
        let traces = || chart.panels.iter().flat_map(|panel| &panel.traces);
        let obstacle = match (
            traces().any(|trace| !trace.points.is_empty()),
            style::Styles::new(traces().map(|trace| &trace.label)).len(),
        ) {
            (false, _) if failed > 0 => {
                Some(format!("{} timed out or failed, which leaves nothing to draw", counted(failed, "run")))
            }
            (false, _) => Some("no run has values in its columns".into()),
            (_, series) if series > MAX_SERIES => {
                Some(format!("it would have {series} series, and at most {MAX_SERIES} can be read; add a filter"))
            }
            _ => None,
        };
        if let Some(obstacle) = obstacle {
            notes.push(format!("There is no figure: {obstacle}."));
            return Ok(Self { name: view.name.clone(), caption: notes.join(" ").trim().into(), svg: None, data });
        }
        notes.push(how.into());
        let is_curve = matches!(plot, Plot::Profile | Plot::Solved);
        notes.extend(
            chart
                .has_bounds()
                .then(|| "The strip above has the proven bound on the same quantity, on a scale of its own.".into()),
        );
        notes.extend(
            view.columns()
                .any(|column| ["tau", "ratio", "gap"].contains(&column))
                .then(|| "Where no LP was solved, its best certified lower bound stands for τ*.".into()),
        );
        notes.extend((failed > 0).then(|| {
            format!(
                "{} timed out or failed{}.",
                counted(failed, "run"),
                if is_curve { "" } else { ": × marks where, and no mean is drawn there" }
            )
        }));
        notes.extend(
            (unplaced > 0 && !is_curve).then(|| format!("Left out for want of an x: {}.", counted(unplaced, "run"))),
        );
        notes.extend(
            (undrawable > 0)
                .then(|| format!("Left out because a logarithmic axis has no 0: {}.", counted(undrawable, "mark"))),
        );
        notes.extend(
            (chart.panels.len() > MAX_PANELS)
                .then(|| format!("Only the first {MAX_PANELS} of {} panels are drawn.", chart.panels.len())),
        );
        chart.panels.truncate(MAX_PANELS);
        Ok(Self {
            name: view.name.clone(),
            caption: notes.join(" ").trim().into(),
            svg: Some(layout::draw(&chart)?),
            data,
        })
    }

    /// Each extension with its file's content: the data, the caption, and the picture if there is one.
    pub fn files(&self) -> Fallible<Vec<(&'static str, Vec<u8>)>> {
        let mut files = vec![("csv", self.data.csv()?), ("txt", format!("{}\n", self.caption).into())];
        if let Some(svg) = &self.svg {
            let (pdf, png) = convert::pdf_and_png(svg)?;
            files.extend([("svg", svg.clone().into()), ("pdf", pdf), ("png", png)]);
        }
        Ok(files)
    }
}

impl Chart {
    fn points(&self) -> impl Iterator<Item = &Point> {
        self.panels.iter().flat_map(|panel| &panel.traces).flat_map(|trace| &trace.points)
    }

    fn has_bounds(&self) -> bool {
        self.points().any(|point| point.bound.is_some_and(|bound| bound > 0.0))
    }

    fn data(&self) -> Table {
        let mut rows = Vec::new();
        for (panel, trace) in self.panels.iter().flat_map(|panel| panel.traces.iter().map(move |trace| (panel, trace)))
        {
            let row = |values: [Option<f64>; 5], runs: usize, status: &str| {
                [
                    &[Cell::text(&panel.title), Cell::text(&trace.label)][..],
                    &values.map(Cell::Real),
                    &[Cell::Count(runs), Cell::text(status)],
                ]
                .concat()
            };
            rows.extend(
                trace
                    .points
                    .iter()
                    .map(|p| row([Some(p.x), Some(p.y), Some(p.low), Some(p.high), p.bound], p.runs, "solved")),
            );
            rows.extend(trace.failures.iter().map(|&x| row([Some(x), None, None, None, None], 1, "failed")));
        }
        Table::new("", &["facet", "series", "x", "y", "y_min", "y_max", "bound", "runs", "status"], rows)
    }

    /// An axis with no positive value turns linear. Returns how many marks had to go.
    fn drop_what_log_scales_cannot_show(&mut self) -> usize {
        let before = self.points().count();
        for axis in 0..2 {
            let is_positive = |point: &Point| [point.x, point.y][axis] > 0.0;
            if !self.points().any(is_positive) {
                self.scales[axis] = Scale::Linear;
            }
            for trace in
                self.panels.iter_mut().flat_map(|panel| &mut panel.traces).filter(|_| self.scales[axis] == Scale::Log)
            {
                trace.points.retain(is_positive);
                trace.failures.retain(|&x| axis == 1 || x > 0.0);
            }
        }
        before - self.points().count()
    }
}
