//! The legend: its entries, in a grid that is filled row by row.

use taustar_records::view::{BoundAxis, LegendPlace, Plot};

use super::chart::{Chart, Key, Role};
use super::font::{fitted, width_of};

use super::style::{BLACK, Style};
use crate::titles::Label;

/// In points: the sample of a line, the gap after it, and the gap between two columns.
pub const SAMPLE_WIDTH: f64 = 17.0;
pub const SAMPLE_GAP: f64 = 3.0;
pub const COLUMN_GAP: f64 = 8.0;
/// Between the entries and the box of a legend within a panel, and between that box and the panel's.
pub const INSET: f64 = 3.0;

pub struct Legend {
    pub place: LegendPlace,
    pub keys: Vec<Key>,
    /// Each with the gap after it.
    pub column_widths: Vec<f64>,
    /// Its top left corner on the page.
    pub left: f64,
    pub top: f64,
}

impl Legend {
    /// With as few rows as fit into `room`. Within a panel it has one column.
    pub fn of(chart: &Chart, place: LegendPlace, font_size: f64, room: f64) -> Self {
        let mut keys = keys(chart);
        for key in &mut keys {
            let short = fitted(
                &key.label.plain,
                font_size,
                room - SAMPLE_WIDTH - SAMPLE_GAP,
            );
            if short != key.label.plain {
                key.label = Label::text(&short);
            }
        }
        let widths_in = |columns: usize| {
            let mut widths = vec![0.0_f64; columns];
            for (place, key) in keys.iter().enumerate() {
                let width =
                    SAMPLE_WIDTH + SAMPLE_GAP + width_of(&key.label.plain, font_size) + COLUMN_GAP;
                widths[place % columns] = widths[place % columns].max(width);
            }
            widths
        };
        let mut grids = (1..=keys.len()).map(|rows| widths_in(keys.len().div_ceil(rows)));
        let is_outside = matches!(place, LegendPlace::Above | LegendPlace::Below);
        let fitting =
            grids.find(|widths| is_outside && widths.iter().sum::<f64>() - COLUMN_GAP <= room);
        Self {
            place,
            column_widths: fitting.unwrap_or_else(|| widths_in(1)),
            keys,
            left: 0.0,
            top: 0.0,
        }
    }

    pub fn width(&self) -> f64 {
        self.column_widths.iter().sum::<f64>() - COLUMN_GAP
    }

    pub fn rows(&self) -> usize {
        self.keys.len().div_ceil(self.column_widths.len())
    }

    /// If it is within a panel: 0 or 1 for left or right, and for top or bottom.
    pub fn corner(&self) -> Option<(f64, f64)> {
        match self.place {
            LegendPlace::TopLeft => Some((0.0, 0.0)),
            LegendPlace::TopRight => Some((1.0, 0.0)),
            LegendPlace::BottomLeft => Some((0.0, 1.0)),
            LegendPlace::BottomRight => Some((1.0, 1.0)),
            LegendPlace::Above | LegendPlace::Below | LegendPlace::None => None,
        }
    }
}

/// The series in order of appearance, and then what is drawn beside them.
fn keys(chart: &Chart) -> Vec<Key> {
    let mut curves: Vec<_> = chart.curves().collect();
    curves.sort_by_key(|curve| curve.role != Role::Series);
    let mut all: Vec<Key> = curves.into_iter().map(|curve| curve.key.clone()).collect();
    if chart.bounds() == Some(BoundAxis::Same) {
        let style = match chart.plot {
            Plot::Scatter => Style::bar(BLACK),
            _ => Style::bar(BLACK).of_bound(),
        };
        all.push(Key {
            label: chart.bound_label.clone(),
            style,
        });
    }
    let rules = chart.y.all_rules().chain(chart.x.all_rules());
    all.extend(rules.map(|rule| rule.key.clone()));
    if chart.has_failures() {
        all.push(Key {
            label: chart.failure_label.clone(),
            style: Style::FAILURE,
        });
    }
    let mut keys = Vec::new();
    for key in all {
        if chart.legend != LegendPlace::None && !key.label.is_empty() && !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys
}
