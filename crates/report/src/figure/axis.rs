//! The range of an axis, and its ticks.
//!
//! Even ticks are plotters'. Its logarithmic axis has none below the first power of ten, so those are made here.

use std::ops::Range;

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use taustar_model::digits::significant;
use taustar_records::view::Scale;

use super::font::width_of;
use crate::statistics::range;
use crate::titles::Label;

/// The share of the values' range that is left free at each end.
const PADDING: f64 = 0.06;
/// Values that are relatively this close differ only by rounding errors.
const EQUAL_WITHIN: f64 = 1e-6;
/// Over more decades than this, minor ticks would run together.
const MOST_DECADES_WITH_MINOR_TICKS: f64 = 8.0;
/// Between the labels of two ticks, in points.
const LABEL_GAP: f64 = 3.0;

#[derive(Clone)]
pub struct Tick {
    pub value: f64,
    pub label: Label,
}

#[derive(Clone)]
pub struct Axis {
    pub scale: Scale,
    /// In logarithms, on a logarithmic axis.
    pub scaled_range: Range<f64>,
    pub ticks: Vec<Tick>,
    pub minor_ticks: Vec<f64>,
}

impl Axis {
    /// An axis without ticks. It ends at the limits, or else a little beyond the values.
    pub fn holding(
        values: impl Iterator<Item = f64>,
        scale: Scale,
        limits: [Option<f64>; 2],
    ) -> Self {
        let mut axis = Self {
            scale,
            scaled_range: 0.0..1.0,
            ticks: Vec::new(),
            minor_ticks: Vec::new(),
        };
        let all = values.chain(limits.into_iter().flatten());
        let shown =
            all.filter(|&value| value.is_finite() && (scale == Scale::Linear || value > 0.0));
        let scaled: Vec<f64> = shown.map(|value| axis.scaled(value)).collect();
        let (mut from, mut to) = range(&scaled).unwrap_or((0.0, 1.0));
        let (magnitude, reach) = match scale {
            Scale::Log => (1.0, 0.15),
            Scale::Linear => (to.abs(), 0.1 * to.abs()),
        };
        if to - from <= EQUAL_WITHIN * magnitude {
            from -= reach;
            to += if reach == 0.0 { 1.0 } else { reach };
        }
        let padding = PADDING * (to - from);
        let [lower, upper] = limits.map(|limit| limit.map(|limit| axis.scaled(limit)));
        axis.scaled_range = lower.unwrap_or(from - padding)..upper.unwrap_or(to + padding);
        axis
    }

    pub fn scaled(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Log => value.max(f64::MIN_POSITIVE).log10(),
            Scale::Linear => value,
        }
    }

    fn span(&self) -> f64 {
        self.scaled_range.end - self.scaled_range.start
    }

    /// Where a value lies: 0 at the lower end, and 1 at the upper.
    pub fn share(&self, value: f64) -> f64 {
        (self.scaled(value) - self.scaled_range.start) / self.span()
    }

    /// The inverse of `share`.
    pub fn value_at(&self, share: f64) -> f64 {
        let scaled = self.scaled_range.start + share * self.span();
        match self.scale {
            Scale::Log => 10f64.powf(scaled),
            Scale::Linear => scaled,
        }
    }

    pub fn holds(&self, value: f64) -> bool {
        (-EQUAL_WITHIN..=1.0 + EQUAL_WITHIN).contains(&self.share(value))
    }

    /// With ticks at those of these values that it holds, written in full.
    pub fn with_ticks_at(self, values: &[f64]) -> Self {
        self.with_ticks(values.to_vec(), false)
    }

    /// With at least two ticks at round values, and about `wanted` at most.
    pub fn with_round_ticks(mut self, wanted: usize) -> Self {
        let is_log = self.scale == Scale::Log;
        if is_log && self.span() < MOST_DECADES_WITH_MINOR_TICKS {
            self.minor_ticks = self.multiples(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0]);
        }
        let values = match self.log_ticks(wanted) {
            Some(values) => values,
            None => even_ticks(self.value_at(0.0)..self.value_at(1.0), wanted),
        };
        let as_powers = is_log && values.iter().any(|value| !(1e-3..=1e4).contains(value));
        self.with_ticks(values, as_powers)
    }

    fn with_ticks(mut self, mut values: Vec<f64>, as_powers: bool) -> Self {
        values.retain(|&value| self.holds(value));
        values.sort_by(f64::total_cmp);
        values.dedup();
        let tick = |value| Tick {
            value,
            label: Label::text(&written(value, as_powers)),
        };
        self.ticks = values.into_iter().map(tick).collect();
        self
    }

    /// Without the labels that would run into each other on a level axis of this length, or reach further than
    /// `overhang` past its ends.
    pub fn thinned(mut self, length: f64, overhang: f64, font_size: f64) -> Self {
        let mut free_from = -overhang;
        for place in 0..self.ticks.len() {
            let middle = length * self.share(self.ticks[place].value);
            let label = &mut self.ticks[place].label;
            let half = width_of(&label.plain, font_size) / 2.0;
            if middle - half >= free_from && middle + half <= length + overhang {
                free_from = middle + half + LABEL_GAP;
            } else {
                *label = Label::default();
            }
        }
        self
    }

    /// Those on the axis, of these factors times a power of ten.
    fn multiples(&self, factors: &[f64]) -> Vec<f64> {
        let powers = self.scaled_range.start.floor() as i32..=self.scaled_range.end.ceil() as i32;
        let values =
            powers.flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)));
        values.filter(|&value| self.holds(value)).collect()
    }

    /// Nothing if the axis is linear, or too short for such ticks.
    fn log_ticks(&self, wanted: usize) -> Option<Vec<f64>> {
        if self.scale == Scale::Linear {
            return None;
        }
        let decades = self.multiples(&[1.0]);
        if decades.len() > wanted {
            let powers = even_ticks(self.scaled_range.clone(), wanted);
            return Some(
                powers
                    .into_iter()
                    .map(|power| 10f64.powi(power.round() as i32))
                    .collect(),
            );
        }
        let finer = [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]].map(|factors| self.multiples(factors));
        let fitting = finer
            .into_iter()
            .find(|ticks| decades.len() < 3 && ticks.len() <= wanted);
        let ticks = fitting.unwrap_or(decades);
        (ticks.len() >= 3 || ticks.len() == 2 && self.span() > 0.7).then_some(ticks)
    }
}

fn even_ticks(range: Range<f64>, wanted: usize) -> Vec<f64> {
    // plotters compares with an absolute tolerance, so it is given a range with a length from 1 to 10.
    let unit = 10f64.powf((range.end - range.start).log10().floor());
    let coordinates = RangedCoordf64::from(range.start / unit..range.end / unit);
    let mut choices = (wanted..wanted + 10).map(|most| coordinates.key_points(most));
    let ticks = choices.find(|ticks| ticks.len() >= 2).unwrap_or_default();
    // Its steps are multiples of a tenth, but it adds them up with rounding errors.
    ticks
        .into_iter()
        .map(|tick| (tick * 100.0).round() / 100.0 * unit)
        .collect()
}

fn written(value: f64, as_power: bool) -> String {
    let is_extreme = value != 0.0 && !(1e-3..1e6).contains(&value.abs());
    let text = if as_power || is_extreme {
        format!("{value:.6e}")
    } else {
        significant(value, 9)
    };
    let Some((mantissa, exponent)) = text.split_once('e') else {
        return text.replace('-', "−");
    };
    let power = Label::by_author(&format!("$10^{{{exponent}}}$")).plain;
    match mantissa.trim_end_matches('0').trim_end_matches('.') {
        "1" => power,
        mantissa => format!("{}·{power}", mantissa.replace('-', "−")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_gets_distinct_ticks() {
        let ranges = [
            [12.0, 80.0],
            [1.01, 1.02],
            [1.0, 1.00001],
            [5.0, 5.0],
            [0.0, 0.0],
            [0.0, 3.0],
            [1e-9, 1e12],
            [3e-5, 9e-5],
            [1e-20, 3e-20],
            [1e100, 3e100],
        ];
        for &scale in Scale::ALL {
            for values in ranges {
                let axis = Axis::holding(values.into_iter(), scale, [None; 2]).with_round_ticks(6);
                let mut labels: Vec<_> = axis
                    .ticks
                    .into_iter()
                    .map(|tick| tick.label.plain)
                    .collect();
                labels.dedup();
                assert!(
                    (2..=7).contains(&labels.len()),
                    "{scale} {values:?}: {labels:?}"
                );
            }
        }
    }
}
