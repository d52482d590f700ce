//! Figures, in three steps. `compose` turns a view's rows into a `chart`: curves with names and styles. `layout` gives
//! them axes and places on a page. `svg` and `pgfplots` each write that same page.

mod axis;
mod caption;
mod chart;
mod compose;
mod convergence;
mod convert;
mod distribution;
mod font;
mod layers;
mod layout;
mod legend;
mod names;
mod pgfplots;
mod points;
mod reference;
mod shape;
mod style;
mod svg;

pub use convert::pdf_and_png;
pub use font::{FONT_FAMILY, fitted, width_of, wrapped};
pub use svg::xml_text;

use std::collections::BTreeSet;

use taustar_model::digits::{counted, quoted};
use taustar_model::failure::Fallible;
use taustar_records::view::View;

use self::chart::{Chart, Role};
use self::compose::{Composed, compose};
use self::layout::Page;
use crate::runs::Runs;
use crate::table::Table;
use crate::titles::Label;

/// A figure with more panels or series than this could not be read.
const MAX_PANELS: usize = 12;
const MAX_SERIES: usize = 24;

pub struct Figure {
    pub name: String,
    /// If there is no picture, this says why.
    pub caption: String,
    pub svg: Option<String>,
    /// Of the author's keys that had no effect.
    pub warnings: Vec<String>,
    pgfplots: Option<String>,
    data: Table,
}

impl Figure {
    pub fn new(runs: &Runs, view: &View) -> Fallible<Self> {
        let Composed {
            mut chart,
            left_out,
            warnings,
        } = compose(runs, view)?;
        let mut caption = Label::by_author(view.caption.as_deref().unwrap_or_default());
        let mut figure = Self {
            name: view.name.clone(),
            caption: String::new(),
            svg: None,
            warnings: Vec::new(),
            pgfplots: None,
            data: chart.data(),
        };
        let mut notes = caption::how_to_read(&chart, view);
        let zeros = chart.drop_what_log_scales_cannot_show();
        if let Some(obstacle) = obstacle(&chart, left_out.failed) {
            figure.caption = format!("{} There is no figure: {obstacle}.", caption.plain)
                .trim()
                .into();
            return Ok(figure);
        }
        notes.extend(caption::what_is_missing(&chart, &left_out, zeros));
        let panels = chart.panels.len();
        if panels > MAX_PANELS {
            notes.push(format!(
                "Only the first {MAX_PANELS} of {panels} panels are drawn."
            ));
            chart.panels.truncate(MAX_PANELS);
        }
        caption.push(&Label::text(&format!(" {}", notes.join(" "))));
        let page = Page::of(&chart);
        figure.svg = Some(svg::write(&page)?);
        figure.pgfplots = Some(pgfplots::write(&page, caption.latex.trim()));
        figure.caption = caption.plain.trim().into();
        figure.warnings = warnings;
        if page.legend.place != chart.legend {
            figure.warnings.push(format!("the legend of the figure {} is too large for a corner of its panel, and stands above it", quoted(&view.name)));
        }
        Ok(figure)
    }

    /// Each extension with its file's content: the data, the caption, and the picture if there is one.
    pub fn files(&self) -> Fallible<Vec<(&'static str, Vec<u8>)>> {
        let mut files = vec![
            ("csv", self.data.csv()?),
            ("txt", format!("{}\n", self.caption).into()),
        ];
        if let (Some(svg), Some(pgfplots)) = (&self.svg, &self.pgfplots) {
            let (pdf, png) = pdf_and_png(svg)?;
            files.extend([
                ("svg", svg.clone().into()),
                ("pdf", pdf),
                ("png", png),
                ("tex", pgfplots.clone().into()),
            ]);
        }
        Ok(files)
    }
}

/// Why there can be no picture.
fn obstacle(chart: &Chart, failed: usize) -> Option<String> {
    let series = || chart.curves().filter(|curve| curve.role == Role::Series);
    if series().all(|curve| curve.values.points.is_empty()) {
        return Some(match failed {
            0 => "no run has values in its columns".into(),
            _ => format!(
                "{} timed out or failed, which leaves nothing to draw",
                counted(failed, "run")
            ),
        });
    }
    let count = BTreeSet::from_iter(series().map(|curve| &curve.name)).len();
    (count > MAX_SERIES).then(|| {
        format!("it would have {count} series, and at most {MAX_SERIES} can be read; add a filter")
    })
}
