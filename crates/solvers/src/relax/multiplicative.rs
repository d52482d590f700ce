//! `multiplicative`: the Plotkin–Shmoys–Tardos method that §1 names, in Garg and Könemann's form.
//!
//! It packs a shortest cycle and multiplies its elements' lengths, until the certified gap is
//! 1+ε. As in Fleischer's variant, a cycle within 1+ε/2 of the shortest will do. The number of
//! iterations is that of cycles packed.

use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::tolerances::NEGLIGIBLE_SHARE;
use crate::network::{Contracted, Lengths, Next, Pool, Query, Searcher, Shape};
use crate::relax::bounds::{Best, Part};
use crate::relax::components::{Settings, solve_each};
use crate::relax::repair::normalised;
use taustar_model::error::Result;

/// Keeps an unused element's length from underflowing to 0, from where it could not grow.
const SHORTEST_LENGTH: f64 = 1e-250;

built_in!(
    Multiplicative,
    "multiplicative",
    Baseline,
    "Within 1+ε: Plotkin–Shmoys–Tardos, in Garg and Könemann's form."
);

impl FractionalMethod for Multiplicative {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        solve_each(
            input,
            &Contracted::new(input.network, Shape::Contracted),
            solve,
        )
    }

    fn default_epsilon(&self, _arcs: usize) -> Option<f64> {
        Some(0.1)
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    Ok(close_gap(searcher, settings, Best::new(searcher.component)))
}

/// Improves on `best` until its gap is 1+ε.
pub(super) fn close_gap(searcher: &Searcher, settings: Settings, mut best: Best) -> Part {
    let component = searcher.component;
    let weights = &component.weights;
    let step = settings.epsilon / 2.0;
    // Some cycle has no element under one unit, so it starts no longer than 1.
    let mut values: Vec<f64> = weights
        .iter()
        .map(|weight| 1.0 / (weight * weights.len() as f64))
        .collect();
    let Some(girth) = searcher.girth_in_time(&values, settings.deadline) else {
        return best.into_part(0, false);
    };
    values.iter_mut().for_each(|value| *value /= girth);
    let (mut pool, mut packed, mut iterations) = (Pool::default(), Vec::new(), 0);
    for phase in 0u64.. {
        best.offer_cover(component, normalised(&values, 1.0));
        // Fitting the packing costs as much as many phases, so it is done ever more rarely.
        if phase.is_multiple_of(1 + phase / 32) || settings.deadline.passed() {
            best.offer_packing(component, &pool, &packed);
            (settings.report)(&best, &|| best.cover.clone());
        }
        if best.within(settings.epsilon) || settings.deadline.passed() {
            break;
        }
        let mut lengths = Lengths::new(
            component,
            values
                .iter()
                .map(|value| (value / (1.0 + step)).max(SHORTEST_LENGTH)),
        );
        let query = Query {
            shorter_than: 1.0,
            cycles: 1,
        };
        let finished = searcher.pass(
            &mut lengths,
            query,
            settings.deadline,
            |lengths, _, cycles, _| {
                let cycle = &cycles[0];
                if lengths.total(&cycle.elements) <= 1.0 + NEGLIGIBLE_SHARE {
                    let number = pool.insert(cycle);
                    let amount = pool.capacity(number, weights);
                    packed.resize(pool.len(), 0.0);
                    packed[number] += amount;
                    for (element, uses) in pool.row(number) {
                        lengths.raise(
                            element,
                            lengths.get(element) * step * uses * amount / weights[element as usize],
                        );
                    }
                    iterations += 1;
                }
                Next::SearchAgain
            },
        );
        if finished == component.demands.len() {
            values = lengths.values().to_vec();
        }
    }
    let finished = best.within(settings.epsilon);
    best.into_part(iterations, finished)
}
