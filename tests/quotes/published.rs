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

pub fn headlines() -> Vec<String> {
    let rows = rows();
    let always_wins = |file: &&str| searches(&rows, file).most("over_published") < 1.0;
    let [below, level, above] = against_benchmarks(&rows);
    vec![
        format!(
            "on {} of {} benchmark graphs",
            below + level,
            below + level + above
        ),
        format!(
            "On {} of {} large real graphs",
            REAL_GRAPHS.into_iter().filter(always_wins).count(),
            REAL_GRAPHS.len()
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
    vec![
        collections.concat(),
        format!(
            "below the published value on {below} of these graphs, level with it on {level}, and above it on {above}"
        ),
        real.concat(),
    ]
}
