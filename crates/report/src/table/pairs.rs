//! The statistic `pairs`: each series against one of them, instance by instance.

use taustar_model::digits::significant;
use taustar_model::numeric::at_most;
use taustar_records::view::View;

use super::blocks::{Blocks, values, y_title};
use super::{Cell, Table};
use crate::observe::{Facet, Series};
use crate::statistics::{bootstrap_interval, geometric_mean};

pub fn table(facets: &[Facet], view: &View) -> Table {
    let columns = [
        "against", "compared", "wins", "ties", "losses", "geomean", "ci_low", "ci_high",
    ];
    let (mut blocks, measure) = (Blocks::new(facets, view, &columns), y_title(view));
    for facet in facets {
        let is_named = |series: &&Series| {
            view.against
                .as_ref()
                .is_none_or(|name| series.label == *name || series.values.contains(name))
        };
        let Some(reference) = facet.series.iter().find(is_named) else {
            continue;
        };
        let (theirs, mut parts) = (values(reference, |run| run.y), Vec::new());
        for series in facet
            .series
            .iter()
            .filter(|series| !std::ptr::eq(*series, reference))
        {
            let ours = values(series, |run| run.y);
            let pairs: Vec<(f64, f64)> = ours
                .iter()
                .filter_map(|(instance, &own)| Some((own, *theirs.get(instance)?)))
                .collect();
            let wins = pairs
                .iter()
                .filter(|&&(own, other)| !at_most(other, own))
                .count();
            let losses = pairs
                .iter()
                .filter(|&&(own, other)| !at_most(own, other))
                .count();
            let ties = pairs.len() - wins - losses;
            let ratios: Vec<f64> = pairs
                .iter()
                .map(|(own, other)| own / other)
                .filter(|ratio| ratio.is_normal())
                .collect();
            let (mean, interval) = (geometric_mean(&ratios), bootstrap_interval(&ratios));
            let mut cells = vec![Cell::text(&reference.label)];
            cells.extend([pairs.len(), wins, ties, losses].map(Cell::Count));
            cells.extend([mean, interval.unzip().0, interval.unzip().1].map(Cell::Real));
            blocks.push(facet, series, cells);
            let interval = interval.map_or(String::new(), |(low, high)| {
                format!(" ({} to {})", significant(low, 3), significant(high, 3))
            });
            parts.extend(mean.map(|mean| {
                format!(
                    "{} {}{interval}, {wins}–{ties}–{losses}",
                    series.legend(),
                    significant(mean, 3)
                )
            }));
        }
        blocks.find(
            facet,
            &format!(
                "{measure} as a multiple of that of {}, with wins, ties and losses",
                reference.legend()
            ),
            &parts,
        );
    }
    blocks.finish(&format!("A win is a lower {measure} than that of 'against' on one instance. The geometric mean of the two's ratio has its 95% bootstrap interval, on the instances that both solved."))
}
