//! What is quoted of the ledger.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use crate::rows::Rows;
use crate::{named_row, whole};

/// Those of `docs/findings.md`. `paper` is left out, since it repeats parts of them.
const EXPERIMENTS: [&str; 9] = [
    "bounds",
    "worst",
    "prior-art",
    "theorem-8",
    "gap",
    "subset",
    "weights",
    "problems",
    "published",
];
/// Each bound on the cost, and the roundings that it is claimed for.
const COST_BOUNDS: [(&str, &str); 4] = [
    ("theorem-3", "seymour|seymour-shuffled|seymour-best"),
    ("section-3.3-truncated", "seymour-truncated"),
    ("section-3.3-threshold", "threshold"),
    ("theorem-7", "spheres|spheres-shuffled|spheres-best"),
];

/// The values of a column in the ledgers' rows that meet the conditions.
fn ledger(conditions: &str, column: &str) -> Vec<f64> {
    let mut values = Vec::new();
    for name in EXPERIMENTS {
        let rows = Rows::of_csv(&format!("{name}/claims.csv")).having(conditions);
        let checked = rows.within("checked", 1.0..);
        if checked.len() > 0 {
            values.extend(checked.values(column));
        }
    }
    values
}

fn total(conditions: &str, column: &str) -> String {
    whole(ledger(conditions, column).iter().sum())
}

fn checks_that_could_fail() -> String {
    assert_eq!(total("tests=theorem|lemma|code", "violated"), "0");
    let claims = COST_BOUNDS.map(|(claim, _)| claim).join("|");
    total(&format!("tests=theorem; claim={claims}"), "could_fail")
}

/// For each experiment, a row for each check that could fail. The ledger must count just as many.
static CHECKS: LazyLock<[Rows; EXPERIMENTS.len()]> = LazyLock::new(|| {
    let roundings = COST_BOUNDS.map(|(_, roundings)| roundings).join("|");
    EXPERIMENTS.map(|name| {
        Rows::of(name)
            .having(&format!("bound_could_fail=1; rounding={roundings}"))
            .once_each(&["instance", "solver", "rounding", "repeat"])
    })
});

/// Cost ÷ bound in each of those checks that meets the conditions.
fn shares_of_the_bound(conditions: &str) -> Vec<f64> {
    let mut shares = Vec::new();
    for checks in CHECKS.iter().map(|checks| checks.having(conditions)) {
        if checks.len() > 0 {
            let costs = checks.values("rounded_cost").into_iter();
            let with_bounds = costs.zip(checks.values("bound"));
            shares.extend(with_bounds.map(|(cost, bound)| cost / bound));
        }
    }
    shares
}

/// How many instances those checks were on.
fn instances_that_could_fail() -> usize {
    let mut instances = BTreeSet::new();
    for rows in CHECKS.iter() {
        let families = rows.distinct("family");
        let are_named =
            |family: &String| ["ring", "circulant", "heavy-wheel"].contains(&family.as_str());
        assert!(families.iter().all(are_named), "{families:?}");
        assert_eq!(rows.with_a_value_in("family").len(), rows.len());
        instances.extend(rows.distinct("instance"));
    }
    instances.len()
}

pub fn headlines() -> Vec<String> {
    let [(_, figure_1), ..] = COST_BOUNDS;
    let shares = shares_of_the_bound(&format!("rounding={figure_1}"));
    vec![
        format!(
            "on the cost held,** in all {} checks that could have failed, on {} instances",
            checks_that_could_fail(),
            instances_that_could_fail()
        ),
        format!(
            "no set cost more than {:.0}% of Theorem 3's bound",
            100.0 * shares.into_iter().fold(0.0, f64::max)
        ),
    ]
}

pub fn findings() -> Vec<String> {
    let table = COST_BOUNDS.map(|(claim, roundings)| {
        let own = format!("claim={claim}");
        let shares = shares_of_the_bound(&format!("rounding={roundings}"));
        assert_eq!(whole(shares.len() as f64), total(&own, "could_fail"));
        let highest = shares.into_iter().reduce(f64::max);
        let is_approached = highest.is_some_and(|share| share > 0.1);
        assert_eq!(is_approached, claim == "theorem-3");
        let highest_of_all = ledger(&own, "tightest").into_iter().fold(0.0, f64::max);
        let cells = [
            total(&own, "checked"),
            total(&own, "could_fail"),
            highest.map_or("–".into(), |share| format!("{share:.3}")),
            format!("{highest_of_all:.2}"),
        ];
        named_row(&format!("`{claim}`"), cells)
    });
    let rings = Rows::of("bounds").having("family=ring");
    let control = rings
        .method("first-layer")
        .against(&rings.method("seymour"), "cost");
    let bounds = rings.method("seymour");
    let allowed = bounds
        .values("bound")
        .into_iter()
        .zip(bounds.values("cost"));
    let breaks = control
        .iter()
        .zip(allowed)
        .filter(|&(times, (bound, cost))| times * cost > bound);
    vec![
        format!(
            "That leaves {} checks on {} instances",
            checks_that_could_fail(),
            instances_that_could_fail()
        ),
        format!(
            "In {} of these checks the cover came from a formula, and {} are of our `-best` variants",
            shares_of_the_bound("fractional=known").len(),
            shares_of_the_bound("rounding=seymour-best|spheres-best").len()
        ),
        table.concat(),
        format!(
            "exceeds Theorem 3's bound on {} of {} rings",
            breaks.count(),
            control.len()
        ),
        format!(
            "held in all {} checks that could have failed",
            total("claim=theorem-8-weight", "could_fail")
        ),
        format!("Another {} checks", total("tests=code", "could_fail")),
    ]
}
