//! What is quoted of the public graphs.

use crate::rows::{Rows, SEARCHED};
use crate::{named_row, whole};

const COLLECTIONS: [&str; 5] = [
    "Baharev et al.",
    "ISCAS circuits",
    "LOLIB",
    "Pardalos et al.",
    "PACE 2022",
];
const REAL_GRAPHS: [&str; 6] = [
    "real/wiki-Vote.txt",
    "real/p2p-Gnutella04.txt",
    "large/enron.edges.gz",
    "large/soc-Slashdot0902.edges.gz",
    "large/cnr-2000.edges.gz",
    "large/larva-min2.edges.gz",
];
/// `scripts/fetch-data` gets the first so many of those.
const FETCHED: usize = 4;

fn rows() -> Rows {
    let rows = Rows::of("published").with_a_value_in("published");
    assert_eq!(
        rows.having("status=optimal|feasible|skipped").len(),
        rows.len()
    );
    rows.with_a_value_in("cost").averaged()
}

/// The search from each of its three starts.
fn searches(rows: &Rows, file: &str) -> Rows {
    let searches = rows.having(&format!(
        "instance={file} ignore_self_loops=true; improve=search"
    ));
    assert_eq!(searches.len(), 3);
    searches
}

/// On how many benchmark graphs the searched set is below the published value, level with it, and above.
fn against_benchmarks(rows: &Rows) -> [usize; 3] {
    let searched = rows
        .having(&format!("group={}", COLLECTIONS.join("|")))
        .method(SEARCHED);
    let below = searched.within("over_published", ..1.0).len();
    let level = searched.having("over_published=1").len();
    [below, level, searched.len() - below - level]
}

/// By how many percent the searched set exceeds the published value at worst.
fn worst_excess(rows: &Rows) -> f64 {
    100.0 * (rows.method(SEARCHED).most("over_published") - 1.0)
}

pub fn headlines() -> Vec<String> {
    let rows = rows();
    let [below, level, above] = against_benchmarks(&rows);
    // The least gain over the three starts, in percent.
    let gains = REAL_GRAPHS[..FETCHED]
        .iter()
        .map(|file| 100.0 * (1.0 - searches(&rows, file).most("over_published")));
    let mut gains: Vec<f64> = gains.collect();
    gains.sort_by(f64::total_cmp);
    assert!(gains[0] > 0.0);
    vec![
        format!(
            "On {} benchmark graphs it ties the best value that we found published on {level}, is worse on {above}, by up to {:.1}%, and better on {below}",
            below + level + above,
            worst_excess(&rows)
        ),
        format!(
            "On {FETCHED} further, large real graphs, which our script fetches, it beats the best published value: on one by {:.2}%, and on the others by {:.0}% to {:.0}%",
            gains[0],
            gains[1],
            gains[FETCHED - 1]
        ),
    ]
}

pub fn findings() -> Vec<String> {
    let rows = rows();
    let collections = COLLECTIONS.map(|group| {
        let rows = rows.having(&format!("group={group}"));
        let mean = |method: &str| rows.method(method).mean("over_published");
        let methods = [
            "seymour",
            "seymour-shuffled",
            "spheres",
            "eades|degree-greedy",
            "local-ratio",
        ];
        let means = methods.map(|method| {
            let pruned = format!("{} + prune", method.replace('|', " + prune|"));
            format!("{:.2} ({:.2})", mean(method), mean(&pruned))
        });
        let graphs = rows.method("seymour").len().to_string();
        named_row(
            group,
            [graphs]
                .into_iter()
                .chain(means)
                .chain([format!("{:.3}", mean(SEARCHED))]),
        )
    });
    let real = REAL_GRAPHS.map(|file| {
        let searches = searches(&rows, file);
        let own = searches.method(SEARCHED);
        let sizes = ["arcs", "published"].map(|column| whole(own.most(column)));
        let costs = [SEARCHED, "first-layer + search", "eades + search"]
            .map(|method| whole(searches.method(method).most("cost")));
        let name = format!("`{}`", file.split(['/', '.']).nth(1).unwrap());
        named_row(
            &name,
            sizes
                .into_iter()
                .chain(costs)
                .chain([format!("{:.3}", own.most("ratio"))]),
        )
    });
    let [below, level, above] = against_benchmarks(&rows);
    let circuits = rows.having("group=ISCAS circuits").method(SEARCHED);
    let wins = rows.method(SEARCHED).within("over_published", ..1.0);
    let wins = wins.having(&format!("group={}", COLLECTIONS.join("|")));
    let named = ["iscas/dsip.d unweighted=true", "pace2022/e_141.metis"];
    assert_eq!(wins.distinct("instance"), named.map(String::from).into());
    vec![
        format!(
            "Of the ties, {} are ISCAS circuits, and where it is above, that is by up to {:.1}%",
            circuits.having("over_published=1").len(),
            worst_excess(&rows)
        ),
        "`e_141`".into(),
        collections.concat(),
        format!(
            "below the published value on {below} of these graphs, level with it on {level}, and above it on {above}"
        ),
        real.concat(),
    ]
}
