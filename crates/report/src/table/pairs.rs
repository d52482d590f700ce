//! The statistic `pairs`: each series against one of them, instance by instance.

use std::collections::BTreeMap;

use taustar_model::digits::{counted, quoted, significant};
use taustar_model::numeric::at_most;
use taustar_records::view::View;

use super::blocks::{
    Blocks, instances_in_words, name, pooling_note, sizes_pooled, values, y_title,
};
use super::{Cell, Table};
use crate::observe::{Facet, Series};
use crate::statistics::{geometric_mean, t_interval};
use crate::text::listed;

const COLUMNS: [&str; 9] = [
    "against",
    "compared",
    "wins",
    "ties",
    "losses",
    "geomean",
    "ci_low",
    "ci_high",
    "sizes_pooled",
];
/// At most this many series get sentences of their own: all, or else the user's.
const DETAILED_SERIES: usize = 3;

/// A series against the reference, on the instances that both solved.
struct Comparison<'a> {
    series: &'a Series,
    compared: usize,
    sizes_pooled: usize,
    wins: usize,
    losses: usize,
    /// The instances that have no ratio, since a value is 0 or infinite.
    without_ratio: usize,
    mean: Option<f64>,
    interval: Option<(f64, f64)>,
}

pub fn table(facets: &[Facet], view: &View) -> Table {
    let shift = view.shift.unwrap_or(0.0);
    let is_named = |series: &&Series| {
        let name = view.against.as_ref();
        name.is_none_or(|name| series.label == *name || series.values.contains(name))
    };
    let mut blocks = Blocks::new(facets, view, &COLUMNS);
    let mut most_sizes = 0;
    let mut without_ratio = 0;
    for (block, facet) in facets.iter().enumerate() {
        let Some(reference) = facet.series.iter().find(is_named) else {
            continue;
        };
        let theirs = values(reference, |run| run.y, shift);
        let comparisons: Vec<Comparison> = (facet.series.iter())
            .filter(|series| !std::ptr::eq(*series, reference))
            .map(|series| Comparison::new(series, &theirs, shift))
            .collect();
        for comparison in &comparisons {
            blocks.push(block, comparison.series, comparison.cells(reference));
            most_sizes = most_sizes.max(comparison.sizes_pooled);
            without_ratio += comparison.without_ratio;
        }
        blocks.find(
            facet,
            sentences(&comparisons, reference, view),
            "A pair is compared only where both finished.",
        );
    }
    let mut series = facets.iter().flat_map(|facet| &facet.series);
    if let Some(against) = &view.against
        && !facets.is_empty()
        && !series.any(|series| is_named(&series))
    {
        blocks.warn(&format!(
            "has no series {} to compare with",
            quoted(against)
        ));
    }
    // Where every ratio is above 1, the best is the reference, which has no row.
    blocks.mark_best("geomean", |table, row| {
        let mean = table
            .position("geomean")
            .map(|at| table.rows[row][at].number());
        mean.flatten().is_some_and(|mean| at_most(mean, 1.0))
    });

    let mut method = format!(
        "A win is a lower {} than that of 'against' on one instance. The geometric mean of the two's ratio has its 95% \
         t interval, on the instances that both solved.",
        y_title(view)
    );
    method += pooling_note(most_sizes);
    if without_ratio > 0 {
        let pairs = counted(without_ratio, "pair");
        method += &format!(" The means leave out {pairs} in which a value is 0 or unbounded.");
    }
    blocks.finish(&method)
}

impl<'a> Comparison<'a> {
    fn new(series: &'a Series, theirs: &BTreeMap<usize, f64>, shift: f64) -> Self {
        let mut ours = values(series, |run| run.y, shift);
        ours.retain(|instance, _| theirs.contains_key(instance));
        let pairs = || ours.iter().map(|(instance, &own)| (own, theirs[instance]));
        let ratios: Vec<f64> = pairs()
            .map(|(own, other)| (own + shift) / (other + shift))
            .filter(|ratio| ratio.is_normal())
            .collect();
        Self {
            series,
            compared: ours.len(),
            sizes_pooled: sizes_pooled(series, |instance| ours.contains_key(instance)),
            wins: pairs().filter(|&(own, other)| !at_most(other, own)).count(),
            losses: pairs().filter(|&(own, other)| !at_most(own, other)).count(),
            without_ratio: ours.len() - ratios.len(),
            mean: geometric_mean(&ratios),
            interval: t_interval(&ratios, 0.0),
        }
    }

    fn ties(&self) -> usize {
        self.compared - self.wins - self.losses
    }

    fn cells(&self, reference: &Series) -> Vec<Cell> {
        let (low, high) = self.interval.unzip();
        // A label is for a value, so a reference of one value is named by that.
        let against = match &reference.values[..] {
            [value] if value.eq_ignore_ascii_case(&reference.label) => value,
            _ => &reference.label,
        };
        let mut cells = vec![Cell::text(against)];
        cells.extend([self.compared, self.wins, self.ties(), self.losses].map(Cell::Count));
        cells.extend([self.mean, low, high].map(Cell::Real));
        cells.push(Cell::Count(self.sizes_pooled));
        cells
    }

    fn outcome(&self) -> Outcome {
        match self.interval {
            _ if self.ties() == self.compared => Outcome::Same,
            Some((_, high)) if high < 1.0 => Outcome::Lower,
            Some((low, _)) if low > 1.0 => Outcome::Higher,
            _ => Outcome::Unclear,
        }
    }

    /// Sentences on this comparison alone.
    fn in_words(&self, reference: &str, view: &View) -> String {
        let start = format!(
            "On {}, {} of {} is",
            instances_in_words(self.compared, self.sizes_pooled),
            y_title(view),
            name(view, self.series)
        );
        let counts = format!(
            "lower on {}, equal on {} and higher on {}",
            self.wins,
            self.ties(),
            self.losses
        );
        match (self.outcome(), self.mean, self.interval) {
            (Outcome::Same, ..) => format!("{start} the same as that of {reference}."),
            (_, None, _) => format!("{start} {counts}, against {reference}."),
            (_, Some(mean), None) => format!(
                "{start} {}, against {reference}. One ratio gives no interval.",
                difference(mean)
            ),
            (outcome, Some(mean), Some((low, high))) => format!(
                "{start} on average {}, against {reference}. The 95% interval runs from {} to {}{}. It is {counts}.",
                difference(mean),
                difference(low),
                difference(high),
                if outcome == Outcome::Unclear {
                    ", so this may be chance"
                } else {
                    ""
                },
            ),
        }
    }
}

/// What the interval shows of a series' values, against the reference's.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Lower,
    Higher,
    Same,
    Unclear,
}

/// A ratio in words, such as "12% lower" or "3.1 times as high".
fn difference(ratio: f64) -> String {
    let percent = significant(100.0 * (ratio - 1.0).abs(), 2);
    match ratio {
        ..0.1 => format!("lower by a factor of {}", significant(1.0 / ratio, 2)),
        ..1.0 => format!("{percent}% lower"),
        ..2.0 => format!("{percent}% higher"),
        _ => format!("{} times as high", significant(ratio, 2)),
    }
}

fn sentences(comparisons: &[Comparison], reference: &Series, view: &View) -> Vec<String> {
    let reference = name(view, reference);
    let mut rest: Vec<&Comparison> = comparisons.iter().filter(|own| own.compared > 0).collect();
    rest.sort_by_key(|own| !own.series.is_users());
    let detailed = if rest.len() <= DETAILED_SERIES {
        rest.len()
    } else {
        let users = rest.iter().filter(|own| own.series.is_users());
        users.count().min(DETAILED_SERIES)
    };
    let mut sentences: Vec<String> = (rest.drain(..detailed))
        .map(|own| own.in_words(&reference, view))
        .collect();
    let Some(largest) = rest.iter().max_by_key(|own| own.compared) else {
        return sentences;
    };
    let are_alike = rest.iter().all(|own| own.compared == largest.compared);
    let mut start = format!(
        "Against {reference}, on {}{}, {} is",
        if are_alike { "" } else { "up to " },
        instances_in_words(largest.compared, largest.sizes_pooled),
        y_title(view)
    );
    // The largest differences come first, since a long list is cut short.
    let size = |own: &Comparison| own.mean.map_or(0.0, |mean| mean.ln().abs());
    rest.sort_by(|a, b| size(b).total_cmp(&size(a)));
    for outcome in [
        Outcome::Lower,
        Outcome::Higher,
        Outcome::Same,
        Outcome::Unclear,
    ] {
        let item = |own: &&Comparison| match (outcome, own.mean) {
            (Outcome::Lower | Outcome::Higher, Some(mean)) => {
                format!("{} for {}", difference(mean), name(view, own.series))
            }
            _ => name(view, own.series),
        };
        let alike = rest.iter().filter(|own| own.outcome() == outcome);
        let items: Vec<String> = alike.map(item).collect();
        if items.is_empty() {
            continue;
        }
        let link = match outcome {
            Outcome::Lower | Outcome::Higher => "on average",
            Outcome::Same => "always the same for",
            Outcome::Unclear => "not shown to differ for",
        };
        sentences.push(format!("{start} {link} {}.", listed(&items)));
        start = "It is".into();
    }
    sentences
}
