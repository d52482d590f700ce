//! The statistic `growth`: which laws' curves each series rejects.

use taustar_model::digits::significant;
use taustar_records::view::View;

use super::blocks::{Blocks, name, users_first, x_title, y_title};
use super::{Cell, Table};
use crate::laws::{Fit, Fits, LEAST_SIZES, LEAST_SPAN, LEAST_X, LEVEL, Law};
use crate::observe::Facet;
use crate::text::listed;

const COLUMNS: [&str; 10] = [
    "sizes",
    "law",
    "intercept",
    "coefficient",
    "ci_low",
    "ci_high",
    "rms_error",
    "best_share",
    "verdict",
    "p_value",
];
/// A finding speaks of at most this many series.
const NAMED_SERIES: usize = 4;

pub fn table(facets: &[Facet], view: &View) -> Table {
    let x = &x_title(view).unwrap_or_default();
    let mut blocks = Blocks::new(facets, view, &COLUMNS);
    blocks.hide("best_share");
    for (block, facet) in facets.iter().enumerate() {
        let mut fitted = Vec::new();
        for series in users_first(facet) {
            let Some(fits) = Fits::of(series) else {
                continue;
            };
            for (fit, best_share) in fits.fits.iter().zip(fits.best_shares()) {
                blocks.push(block, series, cells(&fits, fit, best_share, x));
            }
            fitted.push((name(view, series), fits));
        }
        blocks.find(
            facet,
            sentences(&fitted, &y_title(view), x),
            "A size with a failure is left out.",
        );
    }
    blocks.finish(&format!(
        "Fits of {} = intercept + coefficient × law, with logarithms to base 2, to at least {LEAST_SIZES} sizes with {x} \
         from {LEAST_X} up that span a factor of {LEAST_SPAN}. A curve is rejected if it misses the sizes' means by more \
         than the scatter between their instances explains (p < {LEVEL}); without scatter it is not tested. The verdict is \
         on the curve at these sizes, not on the order of growth. The intervals are of the coefficient.",
        y_title(view)
    ))
}

fn cells(fits: &Fits, fit: &Fit, best_share: Option<f64>, x: &str) -> Vec<Cell> {
    let (low, high) = fit.interval.unzip();
    vec![
        Cell::Count(fits.size_count()),
        Cell::Text(fit.law.name(x)),
        Cell::Real((fit.law != Law::Constant).then_some(fit.line.intercept)),
        Cell::Real(Some(fit.coefficient())),
        Cell::Real(low),
        Cell::Real(high),
        Cell::Real(Some(fit.rms_error)),
        Cell::Real(best_share),
        Cell::text(fit.verdict()),
        Cell::Real(fit.p_value),
    ]
}

/// What was measured at both ends, and then the verdicts. Series with the same x, or the same verdict, share a sentence.
fn sentences(fitted: &[(String, Fits)], y: &str, x: &str) -> Vec<String> {
    if fitted.is_empty() {
        return vec![format!(
            "No curve is fitted: that takes {LEAST_SIZES} sizes with {x} from {LEAST_X} up that span a factor of {LEAST_SPAN}."
        )];
    }
    let named = &fitted[..fitted.len().min(NAMED_SERIES)];
    let from_to =
        |from: f64, to: f64| format!("from {} to {}", significant(from, 3), significant(to, 3));
    let mut sentences = Vec::new();
    let ends = named.iter().map(|(name, fits)| {
        let [first, last] = fits.ends();
        let ys = format!("{} for {name}", from_to(first.1, last.1));
        (from_to(first.0, last.0), ys)
    });
    for (xs, ys) in grouped(ends) {
        sentences.push(format!("As {x} goes {xs}, {y} goes {}.", listed(&ys)));
    }
    let verdicts = grouped(
        named
            .iter()
            .map(|(name, fits)| (verdict(fits, x), name.clone())),
    );
    for (verdict, names) in &verdicts {
        let whom = if verdicts.len() == 1 && names.len() > 1 {
            "each of them".into()
        } else {
            listed(names)
        };
        sentences.push(format!("For {whom}, {verdict}."));
    }
    if fitted.len() > named.len() {
        let more = fitted.len() - named.len();
        sentences.push(format!("The table has {more} more."));
    }
    sentences
}

fn verdict(fits: &Fits, x: &str) -> String {
    let standing: Vec<Law> = fits.standing().map(|fit| fit.law).collect();
    match standing[..] {
        _ if !fits.are_tested() => {
            "no curve can be tested, since too few sizes have instances that differ".into()
        }
        [] => "the data reject all four curves".into(),
        [Law::Constant, ..] => "the data do not reject a constant".into(),
        [only] => format!("the data reject every curve but a + b·{}", only.name(x)),
        [one, other] => format!(
            "the data reject every curve but those of {} and of {}",
            one.name(x),
            other.name(x)
        ),
        _ => "the data reject a constant, but cannot choose among the three growing curves".into(),
    }
}

/// The items of each key, in order of appearance.
fn grouped(items: impl Iterator<Item = (String, String)>) -> Vec<(String, Vec<String>)> {
    let mut groups = Vec::<(String, Vec<String>)>::new();
    for (key, item) in items {
        match groups.iter_mut().find(|group| group.0 == key) {
            Some((_, items)) => items.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups
}
