//! Files written by released versions keep opening. Never regenerate what is in `stored/`; add to it.

use crate::support::{PROJECT, Row, Sandbox};

#[test]
fn schema_1_keeps_opening() {
    let sandbox = Sandbox::new();
    sandbox
        .shell(&format!(
            "cp -r '{PROJECT}/tests/command/stored/schema-1/.' ."
        ))
        .ends_with(0);
    sandbox
        .run("verify graph.txt --certificate certificate.json")
        .ends_with(0);
    let stored = sandbox.csv("results/runs.csv");
    sandbox
        .run("run experiment.toml --out results")
        .ends_with(0)
        .complains(&[" 0 calls"]);
    let rows = sandbox.csv("results/runs.csv");
    assert_eq!(rows.len(), stored.len());
    for (row, stored) in rows.iter().zip(&stored) {
        stored
            .iter()
            .filter(|(column, _)| *column != "command")
            .for_each(|(column, value)| assert_eq!(&row[column], value, "{column}"));
    }
}

#[test]
fn schema_2_keeps_opening() {
    let sandbox = Sandbox::new();
    sandbox
        .shell(&format!(
            "cp -r '{PROJECT}/tests/command/stored/schema-2/.' ."
        ))
        .ends_with(0);
    let tables = ["runs", "claims", "traces"].map(|name| format!("results/{name}.csv"));
    let stored = tables.each_ref().map(|table| sandbox.csv(table));
    sandbox
        .shell("rm results/*.csv; taustar run experiment.toml --out results")
        .ends_with(0)
        .complains(&[" 0 calls"]);
    for (table, stored) in tables.iter().zip(stored) {
        let rows = sandbox.csv(table);
        let is_kept = |old: &Row| {
            rows.iter()
                .any(|row| old.iter().all(|(column, value)| row[column] == *value))
        };
        assert!(!stored.is_empty() && stored.iter().all(is_kept), "{table}");
    }
}

/// Its folder is resumed by itself, since it has the only copy of one of its graphs.
#[test]
fn schema_3_keeps_opening() {
    let sandbox = Sandbox::new();
    let copy = format!("cp -r '{PROJECT}/tests/command/stored/schema-3/.' .");
    sandbox.shell(&copy).ends_with(0);
    let stored = sandbox.csv("results/runs.csv");
    let ran = sandbox.shell("rm results/*.csv; taustar run results");
    ran.ends_with(0).complains(&[" 0 calls"]);
    let rows = sandbox.csv("results/runs.csv");
    assert!(stored.len() == 6 && rows.len() == 6);
    for (row, stored) in rows.iter().zip(&stored) {
        for (column, value) in stored {
            assert_eq!(&row[column], value, "{column}");
        }
    }
    sandbox.run("run results --fresh").ends_with(0);
    let sets = |rows: &[Row]| Vec::from_iter(rows.iter().map(|row| row["set"].clone()));
    assert_eq!(sets(&sandbox.csv("results/runs.csv")), sets(&stored));
}
