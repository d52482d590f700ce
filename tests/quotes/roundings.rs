//! What is quoted of the roundings and the claims.

use crate::rows::{Rows, geometric_mean};
use crate::{table_row, whole};

/// `paper` is left out, since it repeats parts of these.
const EXPERIMENTS: [&str; 10] = [
    "bounds",
    "gap",
    "subset",
    "weights",
    "problems",
    "theorem-8",
    "lp-vs-combinatorial",
    "published",
    "worst",
    "prior-art",
];

fn ledger(claims: Option<&str>, column: &str) -> String {
    let of = |name: &&str| {
        let rows = Rows::of_csv(&format!("{name}/claims.csv"));
        claims
            .map_or(rows.clone(), |claims| {
                rows.having(&format!("claim={claims}"))
            })
            .sum(column)
    };
    whole(EXPERIMENTS.iter().map(of).sum())
}

/// The mean at the smallest size and at the largest.
pub fn span(rows: &Rows, size: &str, column: &str) -> String {
    let [first, last] = rows.ends(size).map(|rows| rows.mean(column));
    if column == "tau" {
        format!("{} to {}", whole(first), whole(last))
    } else {
        format!("{first:.2} to {last:.2}")
    }
}

fn against_seymour(rows: &Rows, rounding: &str) -> String {
    let ratios = rows
        .having(&format!("rounding={rounding}"))
        .with_a_value_in("cost")
        .against(
            &rows.having("rounding=seymour").with_a_value_in("cost"),
            "cost",
        );
    let (wins, losses) = (
        ratios.iter().filter(|&&ratio| ratio < 1.0).count(),
        ratios.iter().filter(|&&ratio| ratio > 1.0).count(),
    );
    format!(
        "{:.2} ({wins}–{}–{losses})",
        geometric_mean(&ratios),
        ratios.len() - wins - losses
    )
}

pub fn headlines() -> Vec<String> {
    let (bounds, real) = (
        Rows::of("bounds").having("improve=none"),
        Rows::of("published").having("group=real graphs; method=seymour + search"),
    );
    let [seymour, greedy] = ["seymour", "degree-greedy"]
        .map(|name| bounds.having(&format!("family=gnm; rounding={name}")));
    vec![
        format!(
            "No claim failed in {} checks that could have",
            ledger(None, "could_fail")
        ),
        format!(
            "from {} as τ\\* goes from {}",
            span(&seymour, "n", "ratio"),
            span(&seymour, "n", "tau")
        ),
        format!("with no LP, goes from {}", span(&greedy, "n", "ratio")),
        format!(
            "On {} of {} large real graphs",
            real.values("over_published")
                .iter()
                .filter(|&&ratio| ratio < 1.0)
                .count(),
            real.len()
        ),
    ]
}

pub fn findings() -> Vec<String> {
    assert_eq!(ledger(None, "violated"), "0");
    let claims = [
        "theorem-3",
        "theorem-7",
        "figure-1-cut",
        "sphere-cut",
        "theorem-8-weight",
    ];
    let mut passages = vec![
        format!(
            "Of {} checks, {} could have failed",
            ledger(None, "checked"),
            ledger(None, "could_fail")
        ),
        claims
            .map(|claim| {
                table_row([
                    format!("`{claim}`"),
                    ledger(Some(claim), "checked"),
                    ledger(Some(claim), "could_fail"),
                ])
            })
            .concat(),
    ];
    passages.extend(
        [
            bounds(),
            gap(),
            subset_and_weights(),
            problems(),
            published(),
        ]
        .concat(),
    );
    passages
}

fn bounds() -> Vec<String> {
    let (rows, plain) = (
        Rows::of("bounds"),
        Rows::of("bounds").having("improve=none"),
    );
    let growth = ["gnm", "scale-free", "geometric", "de-bruijn"].map(|family| {
        let of = |rounding: &str| plain.having(&format!("family={family}; rounding={rounding}"));
        let spans = ["seymour", "spheres", "degree-greedy"]
            .map(|rounding| span(&of(rounding), "n", "ratio"));
        let bound = whole(of("seymour").ends("n")[1].mean("bound_ratio"));
        table_row(
            [format!("`{family}`"), span(&of("seymour"), "n", "tau")]
                .into_iter()
                .chain(spans)
                .chain([bound]),
        )
    });
    let laws = Rows::of_csv("bounds/tables/growth.csv")
        .having("family=gnm|scale-free; rounding=seymour|spheres");
    assert_eq!(
        laws.having("law=constant|log² τ*; verdict=excluded").len()
            + laws.having("verdict=not told apart").len(),
        laws.len()
    );
    let others = [
        "spheres",
        "first-layer",
        "seymour-shuffled",
        "threshold",
        "seymour-best",
        "spheres-best",
        "degree-greedy",
        "local-ratio",
    ];
    let pairs = others.map(|rounding| {
        let cells = ["none", "prune"].map(|improve| {
            against_seymour(
                &rows.having(&format!("group=growth; improve={improve}")),
                rounding,
            )
        });
        table_row([format!("`{rounding}`")].into_iter().chain(cells))
    });
    let acted = |group: &str| {
        let rows = plain.having(&format!("group={group}; rounding=seymour"));
        format!(
            "{} of {} cuts",
            whole(rows.sum("cuts_past_first")),
            whole(rows.sum("cuts"))
        )
    };
    let (mersenne, ring) = (plain.having("family=mersenne"), plain.having("family=ring"));
    let loss = |rounding: &str| {
        span(
            &mersenne.having(&format!("rounding={rounding}")),
            "k",
            "loss",
        )
    };
    assert!(mersenne.having("rounding=seymour|spheres").most("loss") == 1.0);
    let worst = |rounding: &str| whole(ring.having(&format!("rounding={rounding}")).most("ratio"));
    let over_bound = ring
        .having("rounding=first-layer")
        .values("cost")
        .into_iter()
        .zip(ring.having("rounding=seymour").values("bound"));
    vec![
        growth.concat(),
        pairs.concat(),
        format!("turned down the first layer in {}", acted("growth")),
        format!("it acted in {}", acted("long cycles")),
        format!(
            "at most {} τ\\*, `spheres` {} τ\\*, `first-layer` {} τ\\* and `degree-greedy` {} τ\\*",
            worst("seymour"),
            worst("spheres"),
            worst("first-layer"),
            worst("degree-greedy")
        ),
        format!(
            "breaks Theorem 3's bound on {} of {} rings",
            over_bound
                .clone()
                .filter(|(cost, bound)| cost > bound)
                .count(),
            over_bound.count()
        ),
        format!(
            "from {} as k goes from {} to {}",
            span(&mersenne, "k", "gap"),
            mersenne.ends("k")[0].most("k"),
            mersenne.most("k")
        ),
        format!(
            "`seymour` loses a factor of {}, and `degree-greedy` {}",
            loss("seymour-shuffled"),
            loss("degree-greedy")
        ),
    ]
}

fn gap() -> Vec<String> {
    let rows = Rows::of("gap");
    let table = ["gnm", "expander", "tournament"].map(|family| {
        let rows = rows.having(&format!("group=proved; family={family}"));
        let losses = ["seymour", "spheres", "degree-greedy", "seymour + prune"]
            .map(|method| rows.having(&format!("method={method}")).mean("loss"));
        let figures = [rows.mean("gap")]
            .into_iter()
            .chain(losses)
            .map(|figure| format!("{figure:.2}"));
        table_row(
            [format!("`{family}`, n ≤ {}", rows.most("n"))]
                .into_iter()
                .chain(figures),
        )
    });
    let searched = rows.having("group=large; method=seymour + search");
    let sizes = searched
        .ends("n")
        .map(|rows| whole(rows.most("n")))
        .join(" to ");
    vec![
        table.concat(),
        format!(
            "from {} as n goes from {sizes}",
            span(&searched, "n", "ratio")
        ),
    ]
}

fn subset_and_weights() -> Vec<String> {
    let (subset, weights) = (
        Rows::of("subset").having("improve=none"),
        Rows::of("weights").having("improve=none"),
    );
    let thresholds = subset.having("rounding=threshold").values("ratio");
    let by_problem = ["fvs", "fes"].map(|problem| {
        let rows = subset.having(&format!("problem={problem}"));
        let half = Rows::having(&rows, "rounding=seymour; n=20|60|200|600|2000");
        let bound = |rounding: &str, size: u32| {
            rows.having(&format!("n=300; special={size}; rounding={rounding}"))
                .mean("bound")
        };
        let better = [300, 200, 135, 90, 60]
            .into_iter()
            .find(|&size| bound("spheres", size) < bound("seymour", size));
        let better = better.map_or("none".into(), |size| format!("up to {size}"));
        table_row([
            problem.to_uppercase(),
            span(&half, "special", "ratio"),
            against_seymour(&rows, "spheres"),
            better,
        ])
    });
    let of = |rounding: &str, decades: u32| {
        weights.having(&format!("rounding={rounding}; decades={decades}"))
    };
    let spreads = [0, 4, 12, 20].map(|decades| {
        let [plain, truncated] =
            ["seymour", "seymour-truncated"].map(|rounding| of(rounding, decades));
        let ratios = [&plain, &truncated].map(|rows| format!("{:.2}", rows.mean("ratio")));
        table_row(
            [decades.to_string()]
                .into_iter()
                .chain(ratios)
                .chain([&plain, &truncated].map(|rows| whole(rows.mean("bound_ratio")))),
        )
    });
    vec![
        format!(
            "not integral on {} of the {} instances",
            thresholds.iter().filter(|&&ratio| ratio > 1.001).count(),
            thresholds.len()
        ),
        format!(
            "| Problem | `seymour` ÷ τ\\*, for X of 10 to 1,000 and n twice that | `spheres` ÷ `seymour` | Sizes of X where `spheres` has the better bound, at n = 300 |\n|---|---|---|---|\n{}",
            by_problem.concat()
        ),
        spreads.concat(),
    ]
}

fn problems() -> Vec<String> {
    let rows = Rows::of("problems").having("improve=none");
    let groups = [
        ("FES", "eades"),
        ("weighted FVS", "degree-greedy"),
        ("weighted FES, tournaments", "eades"),
        ("FVS, 15% blacked out", "degree-greedy"),
    ];
    let lines = groups
        .into_iter()
        .chain([
            ("multicut, n/2 pairs", "local-ratio"),
            ("separate, n = 200", "local-ratio"),
        ])
        .map(|(group, baseline)| {
            let rows = rows.having(&format!("group={group}"));
            let size = if group.starts_with("separate") {
                "pairs"
            } else {
                "n"
            };
            let seymour = span(
                &rows.having("rounding=seymour").with_a_value_in("cost"),
                size,
                "ratio",
            );
            table_row([
                group.into(),
                seymour,
                against_seymour(&rows, "spheres"),
                format!("`{baseline}` {}", against_seymour(&rows, baseline)),
            ])
        });
    vec![
        lines.collect(),
        format!(
            "Blackout made {} instance infeasible",
            rows.having("rounding=seymour; status=infeasible").len()
        ),
    ]
}

fn published() -> Vec<String> {
    let rows = Rows::of("published").with_a_value_in("published");
    let collections = [
        "Baharev et al.",
        "ISCAS circuits",
        "LOLIB",
        "Pardalos et al.",
        "PACE 2022",
    ]
    .map(|group| {
        let of = |method: &str| {
            rows.having(&format!("group={group}; method={method}"))
                .with_a_value_in("cost")
        };
        let means = [
            "seymour",
            "spheres",
            "eades|degree-greedy",
            "seymour + prune",
            "seymour + search",
        ]
        .map(|method| format!("{:.3}", of(method).mean("over_published")));
        table_row(
            [group.into(), of("seymour").len().to_string()]
                .into_iter()
                .chain(means),
        )
    });
    let files = [
        "real/wiki-Vote.txt",
        "real/p2p-Gnutella04.txt",
        "large/enron.edges.gz",
        "large/soc-Slashdot0902.edges.gz",
        "large/cnr-2000.edges.gz",
        "large/larva-min2.edges.gz",
    ];
    let real = files.map(|file| {
        let row = rows.having(&format!(
            "instance={file} ignore_self_loops=true; method=seymour + search"
        ));
        let counts = ["arcs", "published", "cost"].map(|column| whole(row.most(column)));
        let figures = [
            format!("{:.3}", row.most("ratio")),
            format!("{:.1}", row.most("seconds")),
        ];
        table_row(
            [format!("`{}`", file.split(['/', '.']).nth(1).unwrap())]
                .into_iter()
                .chain(counts)
                .chain(figures),
        )
    });
    vec![collections.concat(), real.concat()]
}
