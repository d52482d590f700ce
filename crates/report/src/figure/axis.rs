//! Axes and their ticks. plotters' own log axis has no ticks between two powers of ten.

use crate::statistics::range;
use taustar_model::digits::significant;
use taustar_records::view::Scale;

pub struct Axis {
    log: bool,
    /// The ends, as logarithms on a log axis.
    from: f64,
    to: f64,
    pub ticks: Vec<(f64, String)>,
    pub minor_ticks: Vec<f64>,
}

impl Axis {
    /// An axis that holds the values, with at least two labelled ticks and about `wanted` at most.
    /// `headroom` is the share to leave free at its upper end.
    pub fn new(
        values: impl Iterator<Item = f64>,
        scale: Scale,
        wanted: usize,
        headroom: f64,
    ) -> Self {
        let log = scale == Scale::Log;
        let placed: Vec<f64> = values
            .map(|value| if log { value.log10() } else { value })
            .filter(|value| value.is_finite())
            .collect();
        let (mut from, mut to) = range(&placed).unwrap_or((0.0, 1.0));
        if to - from <= 1e-6 * if log { 1.0 } else { to.abs() } {
            let half = if log {
                0.15
            } else if to == 0.0 {
                1.0
            } else {
                0.1 * to.abs()
            };
            (from, to) = (if to == 0.0 && !log { 0.0 } else { from - half }, to + half);
        }
        let span = to - from;
        let mut axis = Self {
            log,
            from: from - 0.06 * span,
            to: to + (0.06 + headroom) * span,
            ticks: Vec::new(),
            minor_ticks: Vec::new(),
        };
        let values = log
            .then(|| axis.log_ticks(wanted))
            .flatten()
            .unwrap_or_else(|| axis.even_ticks(wanted));
        let as_powers = log && values.iter().any(|value| !(1e-3..=1e4).contains(value));
        axis.ticks = values
            .iter()
            .map(|&value| (value, label(value, as_powers)))
            .collect();
        if log && span < 7.0 {
            axis.minor_ticks = axis.multiples(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0], 1);
        }
        axis
    }

    /// Where a value lies, from 0 to 1. What is off the axis sticks to its end.
    pub fn share(&self, value: f64) -> f64 {
        let placed = if self.log {
            value.max(f64::MIN_POSITIVE).log10()
        } else {
            value
        };
        ((placed - self.from) / (self.to - self.from)).clamp(0.0, 1.0)
    }

    fn multiples(&self, factors: &[f64], stride: i32) -> Vec<f64> {
        let powers =
            (self.from.floor() as i32..=self.to.ceil() as i32).filter(|power| power % stride == 0);
        let values =
            powers.flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)));
        values
            .filter(|value| (self.from..=self.to).contains(&value.log10()))
            .collect()
    }

    fn log_ticks(&self, wanted: usize) -> Option<Vec<f64>> {
        let dense = [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]].map(|factors| self.multiples(factors, 1));
        let decades = self.multiples(&[1.0], 1);
        let fine = dense
            .into_iter()
            .filter(|_| decades.len() < 3)
            .find(|ticks| ticks.len() <= wanted);
        let ticks = fine.or_else(|| {
            (1..)
                .map(|stride| self.multiples(&[1.0], stride))
                .find(|ticks| ticks.len() <= wanted)
        })?;
        Some(ticks)
            .filter(|ticks| ticks.len() >= 3 || ticks.len() == 2 && self.to - self.from > 0.7)
    }

    fn even_ticks(&self, wanted: usize) -> Vec<f64> {
        let [from, to] =
            [self.from, self.to].map(|end| if self.log { 10f64.powf(end) } else { end });
        let power = 10f64.powf(((to - from) / 20.0).log10().floor());
        let at_step = |step: f64| {
            ((from / step).ceil() as i64..=(to / step).floor() as i64)
                .map(move |index| index as f64 * step)
        };
        let choices: Vec<Vec<f64>> = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0]
            .map(|factor| at_step(factor * power).collect())
            .into();
        let fitting = choices
            .iter()
            .position(|ticks| ticks.len() <= wanted)
            .unwrap_or(choices.len() - 1);
        choices[..=fitting]
            .iter()
            .rev()
            .find(|ticks| ticks.len() >= 2)
            .cloned()
            .unwrap_or_default()
    }
}

fn label(value: f64, as_power: bool) -> String {
    let text = if as_power || value != 0.0 && !(1e-3..1e6).contains(&value.abs()) {
        format!("{value:.6e}")
    } else {
        significant(value, 9)
    };
    let Some((mantissa, exponent)) = text.split_once('e') else {
        return text.replace('-', "−");
    };
    let raised: String = exponent
        .chars()
        .filter_map(|digit| {
            digit.to_digit(10).map_or(Some('⁻'), |digit| {
                "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)
            })
        })
        .collect();
    match mantissa.trim_end_matches('0').trim_end_matches('.') {
        "1" => format!("10{raised}"),
        mantissa => format!("{mantissa}·10{raised}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_gets_distinct_ticks() {
        let ranges = [
            (12.0, 80.0),
            (1.01, 1.02),
            (5.0, 5.0),
            (0.0, 0.0),
            (0.0, 3.0),
            (1e-9, 1e12),
            (3e-5, 9e-5),
            (1e100, 3e100),
        ];
        for (scale, (from, to)) in Scale::ALL
            .iter()
            .flat_map(|&scale| ranges.map(|range| (scale, range)))
        {
            let mut labels: Vec<_> = Axis::new([from, to].into_iter(), scale, 6, 0.0)
                .ticks
                .into_iter()
                .map(|tick| tick.1)
                .collect();
            labels.dedup();
            assert!(
                (2..=7).contains(&labels.len()),
                "{scale} {from} {to}: {labels:?}"
            );
        }
    }
}
