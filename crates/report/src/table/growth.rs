//! The statistic `growth`: which law each series follows.

use taustar_model::digits::significant;
use taustar_records::view::View;

use super::blocks::{Blocks, x_title, y_title};
use super::{Cell, Table};
use crate::laws::{Growth, LEAST_X, Law};
use crate::observe::Facet;

pub fn table(facets: &[Facet], view: &View) -> Table {
    let columns = [
        "sizes",
        "law",
        "intercept",
        "coefficient",
        "ci_low",
        "ci_high",
        "rms_error",
        "best_share",
        "verdict",
    ];
    let (mut blocks, measure, x) = (
        Blocks::new(facets, view, &columns),
        y_title(view),
        x_title(view).unwrap_or_default(),
    );
    for facet in facets {
        let mut parts = Vec::new();
        for series in &facet.series {
            let Some(growth) = Growth::of(series) else {
                continue;
            };
            for fit in &growth.fits {
                let mut cells = vec![Cell::Count(growth.sizes), Cell::Text(fit.law.name(x))];
                let intercept = (fit.law != Law::Constant).then_some(fit.line.intercept);
                let numbers = [
                    intercept,
                    Some(fit.coefficient()),
                    Some(fit.interval.0),
                    Some(fit.interval.1),
                    Some(fit.rms_error),
                    fit.best_share,
                ];
                cells.extend(numbers.map(Cell::Real));
                cells.push(Cell::text(growth.verdict_on(fit.law)));
                blocks.push(facet, series, cells);
            }
            let [(first_x, first_y), (last_x, last_y)] = growth
                .ends
                .map(|(x, y)| (significant(x, 3), significant(y, 3)));
            parts.push(
                format!(
                    "{} goes from {first_y} at {first_x} to {last_y} at {last_x}, and {}",
                    series.legend(),
                    growth.in_words(x)
                )
                .trim()
                .into(),
            );
        }
        blocks.find(facet, &format!("{measure} against {x}"), &parts);
    }
    blocks.finish(&format!(
        "Least-squares fits of {measure} = intercept + coefficient × law, with logarithms to base 2, where {x} is at least {LEAST_X}. \
         The intervals are of the coefficient, from a bootstrap over sizes and then instances; 'best share' is how often a law fitted a resample best."
    ))
}
