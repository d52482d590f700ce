//! Uniformly random graphs: `gnm`, `gnp` and `tournament`.

use super::{BuiltIn, Plan, product};
use crate::Graph;
use crate::parameters::MAX_ARCS;
use crate::random::Random;

/// The ordered pair of distinct vertices with this number.
fn arc(n: u32, number: u64) -> (u32, u32) {
    let tail = (number / u64::from(n - 1)) as u32;
    let other = (number % u64::from(n - 1)) as u32;
    (tail, other + u32::from(other >= tail))
}

pub fn gnm(n: u32, m: u64, random: &mut Random) -> Graph {
    Graph::new(
        n,
        random
            .distinct(m, u64::from(n) * u64::from(n - 1))
            .into_iter()
            .map(|number| arc(n, number)),
    )
}

pub const GNM: BuiltIn = BuiltIn {
    name: "gnm",
    summary: "m distinct arcs chosen uniformly; or m = degree × n",
    parameters: &["n", "degree", "m"],
    plan: |given| {
        let n = given.vertices(1)?;
        let most = f64::from(n - 1);
        let m = match given.has("m") {
            true => given
                .whole("m", 0, product(n, n - 1).min(MAX_ARCS) as u32, None)?
                .into(),
            false => {
                (given.number("degree", 0.0..=most, Some(most.min(4.0)))? * f64::from(n)).round()
            }
        };
        Plan::random(n, m, move |random| gnm(n, m as u64, random))
    },
};

pub const GNP: BuiltIn = BuiltIn {
    name: "gnp",
    summary: "each arc with probability p; or p = degree ÷ (n − 1)",
    parameters: &["n", "degree", "p"],
    plan: |given| {
        let n = given.vertices(2)?;
        let most = f64::from(n - 1);
        let p = match given.has("p") {
            true => given.number("p", 0.0..=1.0, None)?,
            false => given.number("degree", 0.0..=most, Some(most.min(4.0)))? / most,
        };
        Plan::random(n, p * product(n, n - 1), move |random| {
            let mut gap = || {
                if p == 0.0 {
                    u64::MAX
                } else {
                    (libm::log1p(-random.unit()) / libm::log1p(-p)) as u64
                }
            };
            let numbers =
                std::iter::successors(Some(gap()), |last| last.checked_add(1)?.checked_add(gap()));
            Graph::new(
                n,
                numbers
                    .take_while(|&number| number < u64::from(n) * u64::from(n - 1))
                    .map(|number| arc(n, number)),
            )
        })
    },
};

pub const TOURNAMENT: BuiltIn = BuiltIn {
    name: "tournament",
    summary: "one arc between each two vertices, its direction by a coin",
    parameters: &["n"],
    plan: |given| {
        let n = given.vertices(1)?;
        let pairs = move || (0..n).flat_map(move |u| (u + 1..n).map(move |v| (u, v)));
        Plan::random(n, product(n, n - 1) / 2.0, move |random| {
            Graph::new(n, pairs().map(|(u, v)| random.orient(u, v)))
        })
    },
};
