//! How often each growing law fits a resample best. Some law always does, so no verdict rests on this.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{Fits, Law, Size};
use crate::statistics::Line;

const RESAMPLES: usize = 1000;
const SEED: u64 = 1;

impl Fits {
    /// A share for each of `fits`; unknown for the constant.
    pub fn best_shares(&self) -> [Option<f64>; 4] {
        let mut random = ChaCha8Rng::seed_from_u64(SEED);
        let winners: Vec<Law> = (0..RESAMPLES)
            .filter_map(|_| closest_law(&resample(&self.sizes, &mut random)?))
            .collect();
        Law::ALL.map(|law| {
            let wins = winners.iter().filter(|&&winner| winner == law).count();
            (law != Law::Constant).then(|| wins as f64 / winners.len() as f64)
        })
    }
}

/// Draws sizes, and then instances of each, and returns their means. Nothing for under three different sizes, since
/// every law passes through two points.
fn resample(sizes: &[Size], random: &mut ChaCha8Rng) -> Option<Vec<(f64, f64)>> {
    let mut draw = |count: usize| -> Vec<usize> {
        let below_count = |_| ((u64::from(random.next_u32()) * count as u64) >> 32) as usize;
        (0..count).map(below_count).collect()
    };
    let drawn = draw(sizes.len());
    if std::collections::BTreeSet::from_iter(&drawn).len() < 3 {
        return None;
    }
    let centre = |at: usize| {
        let instances = &sizes[at].0;
        let drawn = draw(instances.len()).into_iter().map(|at| instances[at]);
        Size(drawn.collect()).centre()
    };
    Some(drawn.into_iter().map(centre).collect())
}

fn closest_law(means: &[(f64, f64)]) -> Option<Law> {
    let with_error = |&law: &Law| {
        let points: Vec<_> = means.iter().map(|&(x, y)| (law.at(x), y)).collect();
        (law, Line::through(&points).squared_error)
    };
    let growing = Law::ALL[1..].iter().map(with_error);
    let (closest, _) = growing.min_by(|a, b| a.1.total_cmp(&b.1))?;
    Some(closest)
}
