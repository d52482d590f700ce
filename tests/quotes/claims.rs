//! What is quoted of the ledger.

use std::collections::BTreeSet;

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
const COST_BOUNDS: [&str; 4] = [
    "theorem-3",
    "section-3.3-truncated",
    "section-3.3-threshold",
    "theorem-7",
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
    total(
        &format!("tests=theorem; claim={}", COST_BOUNDS.join("|")),
        "could_fail",
    )
}

/// How many instances those checks were on.
fn instances_that_could_fail() -> usize {
    let mut instances = BTreeSet::new();
    for name in EXPERIMENTS {
        let rows = Rows::of(name).having("bound_could_fail=1");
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
    vec![format!(
        "on the cost held,** in all {} checks that could have failed",
        checks_that_could_fail()
    )]
}

pub fn findings() -> Vec<String> {
    let table = COST_BOUNDS.map(|claim| {
        let own = format!("claim={claim}");
        let tightest = ledger(&own, "tightest").into_iter().fold(0.0, f64::max);
        let cells = [
            total(&own, "checked"),
            total(&own, "could_fail"),
            format!("{tightest:.2}"),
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
