//! Curves of a further column, over the very runs that a panel shows: y = ε, or the searched set.

use std::collections::BTreeMap;

use taustar_records::view::Aggregate;

use super::chart::{Point, Values};
use super::points;
use crate::observe::{Facet, Observation};

pub struct Reference {
    /// The place of the first series that it belongs to, unless it belongs to all.
    pub series: Option<usize>,
    pub values: Values,
}

/// Runs by their point and instance, with the column as their y.
type Cells = BTreeMap<(usize, usize), Observation>;

/// The curves of the column that `facet` holds as its bound. Series on the same instances share a curve. Series on
/// other instances, such as one for each family, have their own: a mean over all of them would belong to none.
pub fn curves(facet: &Facet, aggregate: Option<Aggregate>) -> Vec<Reference> {
    let mut groups: Vec<(usize, Cells)> = Vec::new();
    for (place, series) in facet.series.iter().enumerate() {
        let cells: Cells = series.observations.iter().map(cell).collect();
        match groups
            .iter_mut()
            .find(|(_, known)| overlap_and_agree(known, &cells))
        {
            Some((_, known)) => known.extend(cells),
            None => groups.push((place, cells)),
        }
    }
    let mut curves: Vec<Reference> = Vec::new();
    let mut all_have_one = true;
    for (series, cells) in groups {
        let runs: Vec<_> = cells.into_values().collect();
        let points = points::values(&runs, aggregate).points;
        all_have_one &= !points.is_empty();
        if !points.is_empty()
            && !curves
                .iter()
                .any(|other| lies_on(&points, &other.values.points))
        {
            curves.retain(|other| !lies_on(&other.values.points, &points));
            let values = points.into();
            curves.push(Reference {
                series: Some(series),
                values,
            });
        }
    }
    if all_have_one && let [only] = &mut curves[..] {
        only.series = None;
    }
    curves
}

fn cell(run: &Observation) -> ((usize, usize), Observation) {
    let observation = Observation {
        y: run.bound,
        bound: None,
        ..run.clone()
    };
    ((run.point, run.instance), observation)
}

fn overlap_and_agree(known: &Cells, new: &Cells) -> bool {
    let shared = new
        .iter()
        .filter_map(|(key, run)| Some((known.get(key)?, run)));
    shared.clone().next().is_some() && shared.into_iter().all(|(a, b)| a.y == b.y)
}

/// Whether each of the points is one of the curve's, which are by rising x.
fn lies_on(points: &[Point], curve: &[Point]) -> bool {
    points.iter().all(|point| {
        let onward = &curve[curve.partition_point(|other| other.x < point.x)..];
        let mut at_same_x = onward.iter().take_while(|other| other.x == point.x);
        at_same_x.any(|other| other.y == point.y)
    })
}
