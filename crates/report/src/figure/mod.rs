//! Figures: a view's observations become curves, and the curves a picture in three formats.

mod axis;
mod canvas;
mod chart;
mod convergence;
mod convert;
mod distribution;
mod layout;
mod points;
mod style;

pub use canvas::{FONT_FAMILY, fitted, width_of, wrapped, xml_text};
pub use convert::pdf_and_png;

use taustar_model::digits::counted;
use taustar_model::failure::Fallible;
use taustar_records::view::{Plot, Scale, View};

use self::chart::{Chart, Panel};
use self::style::Styles;
use crate::observe::{Facet, State, observe};
use crate::runs::Runs;
use crate::table::Table;
use crate::titles::title;

/// A figure with more panels or series than this could not be read.
const MAX_PANELS: usize = 12;
const MAX_SERIES: usize = 24;

pub struct Figure {
    pub name: String,
    /// If there is no picture, this says why.
    pub caption: String,
    pub svg: Option<String>,
    data: Table,
}

/// What a figure does not show, counted in runs.
#[derive(Default)]
struct LeftOut {
    failed: usize,
    without_x: usize,
    unbounded: usize,
    /// In marks.
    zero_on_log_scale: usize,
}

impl Figure {
    pub fn new(runs: &Runs, view: &View) -> Fallible<Self> {
        let mut facets = observe(runs, view)?;
        let mut left_out = keep_drawable(&mut facets);
        let mut chart = chart_of(&facets, view);
        let data = chart.data();
        left_out.zero_on_log_scale = chart.drop_what_log_scales_cannot_show();
        let (notes, svg) = match obstacle(&chart, left_out.failed) {
            Some(obstacle) => (vec![format!("There is no figure: {obstacle}.")], None),
            None => {
                let notes = notes(&chart, view, &left_out);
                chart.panels.truncate(MAX_PANELS);
                (notes, Some(layout::draw(&chart)?))
            }
        };
        let caption = format!(
            "{} {}",
            view.caption.as_deref().unwrap_or_default(),
            notes.join(" ")
        );
        Ok(Self {
            name: view.name.clone(),
            caption: caption.trim().into(),
            svg,
            data,
        })
    }

    /// Each extension with its file's content: the data, the caption, and the picture if there is one.
    pub fn files(&self) -> Fallible<Vec<(&'static str, Vec<u8>)>> {
        let mut files = vec![
            ("csv", self.data.csv()?),
            ("txt", format!("{}\n", self.caption).into()),
        ];
        if let Some(svg) = &self.svg {
            let (pdf, png) = convert::pdf_and_png(svg)?;
            files.extend([("svg", svg.clone().into()), ("pdf", pdf), ("png", png)]);
        }
        Ok(files)
    }
}

/// Leaves the runs that failed or have a finite y.
fn keep_drawable(facets: &mut Vec<Facet>) -> LeftOut {
    let mut left_out = LeftOut::default();
    for series in facets.iter_mut().flat_map(|facet| &mut facet.series) {
        left_out.unbounded += series
            .observations
            .iter()
            .filter(|run| run.y == Some(f64::INFINITY))
            .count();
        series
            .observations
            .retain(|run| run.state == State::Failed || run.y.is_some_and(f64::is_finite));
        left_out.failed += series
            .observations
            .iter()
            .filter(|run| run.state == State::Failed)
            .count();
        left_out.without_x += series
            .observations
            .iter()
            .filter(|run| run.x.is_none())
            .count();
    }
    facets.iter_mut().for_each(|facet| {
        facet
            .series
            .retain(|series| !series.observations.is_empty())
    });
    facets.retain(|facet| !facet.series.is_empty());
    left_out
}

fn chart_of(facets: &[Facet], view: &View) -> Chart {
    let plot = view.kind.unwrap_or(Plot::Line);
    let measure = view
        .y
        .iter()
        .map(|y| title(y))
        .collect::<Vec<_>>()
        .join(", ");
    let (x_label, y_label, x_scale, y_scale) = match plot {
        Plot::Line | Plot::Scatter => (
            title(view.x.as_deref().unwrap_or_default()).into(),
            measure,
            Scale::Linear,
            Scale::Linear,
        ),
        Plot::Profile => (
            format!("{measure}, as a multiple of the best"),
            "share of instances".into(),
            Scale::Log,
            Scale::Linear,
        ),
        Plot::Solved => (
            measure,
            "instances solved".into(),
            Scale::Log,
            Scale::Linear,
        ),
        Plot::Convergence => (measure, title("frac_gap").into(), Scale::Log, Scale::Log),
    };
    let curves = |facet| match plot {
        Plot::Line | Plot::Scatter => {
            points::curves(facet, plot, view.fit.then_some(x_label.as_str()))
        }
        Plot::Profile | Plot::Solved => distribution::curves(facet, plot),
        Plot::Convergence => convergence::curves(facet),
    };
    Chart {
        plot,
        title: view.title.clone(),
        panels: facets
            .iter()
            .map(|facet| Panel {
                title: facet.label.clone(),
                curves: curves(facet),
            })
            .collect(),
        labels: [
            view.x_label.clone().unwrap_or(x_label),
            view.y_label.clone().unwrap_or(y_label),
        ],
        scales: [
            view.x_scale.unwrap_or(x_scale),
            view.y_scale.unwrap_or(y_scale),
        ],
        two_columns: view.width.map_or(facets.len() > 1, |width| width == 2),
    }
}

fn obstacle(chart: &Chart, failed: usize) -> Option<String> {
    let series = Styles::new(
        chart
            .panels
            .iter()
            .flat_map(|panel| &panel.curves)
            .map(|curve| &curve.legend),
    )
    .len();
    match chart.points().next() {
        None if failed > 0 => Some(format!(
            "{} timed out or failed, which leaves nothing to draw",
            counted(failed, "run")
        )),
        None => Some("no run has values in its columns".into()),
        _ if series > MAX_SERIES => Some(format!(
            "it would have {series} series, and at most {MAX_SERIES} can be read; add a filter"
        )),
        _ => None,
    }
}

/// How to read the figure, and what it leaves out.
fn notes(chart: &Chart, view: &View, left_out: &LeftOut) -> Vec<String> {
    let has_marks = matches!(chart.plot, Plot::Line | Plot::Scatter);
    let how = match chart.plot {
        Plot::Line => {
            "Marks are geometric means (medians where a run is 0), and bars span their runs. Marks that would coincide stand side by side."
        }
        Plot::Scatter => "Each mark is a run.",
        Plot::Profile | Plot::Solved => "A run that failed never counts.",
        Plot::Convergence => {
            "Each line is a run, and each mark a checked pair of bounds. A gap under 1e-9 is drawn there."
        }
    };
    let crosses = if has_marks {
        ": × marks where, and no mean is drawn there"
    } else {
        ""
    };
    let has_fits = chart
        .panels
        .iter()
        .flat_map(|panel| &panel.curves)
        .any(|curve| curve.fit.is_some());
    let LeftOut {
        failed,
        without_x,
        unbounded,
        zero_on_log_scale,
    } = *left_out;
    let notes = [
        (true, how.into()),
        (
            has_fits,
            "Curves are the growth law that fits best; the figure's CSV names each.".into(),
        ),
        (
            chart.has_bounds(),
            "The strip above has the proven bound on the same quantity, on a scale of its own."
                .into(),
        ),
        (
            view.columns()
                .any(|column| ["tau", "ratio", "gap"].contains(&column)),
            "Where τ* itself was not found, its best certified lower bound stands for it.".into(),
        ),
        (
            failed > 0,
            format!("{} timed out or failed{crosses}.", counted(failed, "run")),
        ),
        (
            without_x > 0 && has_marks,
            format!("Left out for want of an x: {}.", counted(without_x, "run")),
        ),
        (
            unbounded > 0,
            format!(
                "Left out as unbounded, a positive cost against 0: {}.",
                counted(unbounded, "run")
            ),
        ),
        (
            zero_on_log_scale > 0,
            format!(
                "Left out because a logarithmic axis has no 0: {}.",
                counted(zero_on_log_scale, "mark")
            ),
        ),
        (
            chart.panels.len() > MAX_PANELS,
            format!(
                "Only the first {MAX_PANELS} of {} panels are drawn.",
                chart.panels.len()
            ),
        ),
    ];
    notes
        .into_iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, note)| note)
        .collect()
}
