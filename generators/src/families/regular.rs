//! `regular`: the configuration model, with loops and repeats switched away.

use rustc_hash::FxHashSet;

use super::{BuiltIn, Plan, product};
use crate::Graph;
use crate::random::Random;

pub const FAMILY: BuiltIn = BuiltIn {
    name: "regular",
    summary: "random, with every in- and out-degree equal to degree",
    parameters: &["n", "degree"],
    plan: |given| {
        let n = given.vertices(2)?;
        let degree = given.degree_below(n, 3)?;
        Plan::random(n, product(n, degree), move |random| {
            Graph::new(n, regular(n, degree, random))
        })
    },
};

/// The arcs, sorted.
pub fn regular(n: u32, degree: u32, random: &mut Random) -> Vec<(u32, u32)> {
    if 2 * degree >= n {
        let mut absent = regular(n, n - 1 - degree, random).into_iter().peekable();
        let all = (0..n).flat_map(|u| (0..n).filter(move |&v| v != u).map(move |v| (u, v)));
        return all.filter(|arc| absent.next_if_eq(arc).is_none()).collect();
    }
    loop {
        if let Some(mut arcs) = attempt(n, degree, random) {
            arcs.sort_unstable();
            return arcs;
        }
    }
}

fn attempt(n: u32, degree: u32, random: &mut Random) -> Option<Vec<(u32, u32)>> {
    let mut heads: Vec<u32> = (0..n * degree).map(|stub| stub / degree).collect();
    random.shuffle(&mut heads);
    let mut present = FxHashSet::with_capacity_and_hasher(heads.len(), Default::default());
    let matched = heads
        .into_iter()
        .zip(0..)
        .map(|(head, stub)| (stub / degree, head));
    let (mut arcs, faulty): (Vec<_>, Vec<_>) =
        matched.partition(|&(tail, head)| tail != head && present.insert((tail, head)));
    for (tail, head) in faulty {
        let is_new = |arc: (u32, u32)| arc.0 != arc.1 && !present.contains(&arc);
        let tries =
            (0..1000.min(20 * arcs.len())).map(|_| random.below(arcs.len() as u32) as usize);
        let at = tries
            .into_iter()
            .find(|&at| is_new((tail, arcs[at].1)) && is_new((arcs[at].0, head)))?;
        let switched = [(tail, arcs[at].1), (arcs[at].0, head)];
        present.remove(&arcs.swap_remove(at));
        present.extend(switched);
        arcs.extend(switched);
    }
    Some(arcs)
}
