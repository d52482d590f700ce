//! Random methods are drawn several times, and the others once.

use std::collections::BTreeSet;

use crate::support::{Row, Sandbox};

const FIXED_GRAPH: &str = r#"
standard_figures = false
[[instances]]
family = "paley"
n = 19
problem = "fes"
[methods]
fractional = "lp"
rounding = ["seymour", "seymour-shuffled"]
"#;

fn values<'a>(rows: &'a [Row], method: &str, column: &str) -> Vec<&'a str> {
    let own = rows.iter().filter(|row| row["method"] == method);
    own.map(|row| row[column].as_str()).collect()
}

#[test]
fn seeds_that_collapse_are_warned_of_and_repeats_add_to_their_rows() {
    let sandbox = Sandbox::with("e.toml", format!("seeds = 20\n{FIXED_GRAPH}"));
    let ran = sandbox.run("run e.toml --out out").ends_with(0);
    ran.complains(&["one draw of seymour-shuffled", "repeats"]);
    let before = sandbox.rows("out");

    sandbox.write("e.toml", format!("repeats = 8\n{FIXED_GRAPH}"));
    let ran = sandbox.run("run e.toml --out out").ends_with(0);
    assert!(!ran.complains(&[" 7 calls"]).stderr.contains("repeats"));
    let rows = sandbox.rows("out");
    assert_eq!(rows[..2], before);
    assert_eq!(values(&rows, "seymour", "repeat"), ["1"]);
    assert_eq!(values(&rows, "seymour", "method_seed"), [""]);
    let distinct = |column| BTreeSet::from_iter(values(&rows, "seymour-shuffled", column)).len();
    assert_eq!(
        [distinct("repeat"), distinct("method_seed"), distinct("row")],
        [8; 3]
    );
    assert!(distinct("cost") > 1);

    let again = sandbox.shell(&rows[5]["command"]).ends_with(0).json();
    assert_eq!(again["cost"].as_f64(), rows[5]["cost"].parse().ok());
    assert_eq!(again["repeat"], 5);
}

#[test]
fn a_program_is_repeated_unless_it_is_declared_not_random() {
    let experiment = r#"
        repeats = 3
        standard_figures = false
        [[instances]]
        family = "complete"
        n = 3
        [[instances]]
        family = "complete"
        n = 2
        repeats = 1
        [methods]
        fractional = []
        [[external]]
        name = "open"
        command = ["sh", "-c", "echo $TAUSTAR_SEED >&2; echo 1 2"]
        [[external]]
        name = "fixed"
        command = ["sh", "-c", "echo 1 2"]
        random = false
    "#;
    let sandbox = Sandbox::with("e.toml", experiment);
    let ran = sandbox.run("run e.toml --out out").ends_with(0);
    ran.complains(&["all repeats of open cost the same"]);
    let rows = sandbox.csv("out/runs.csv");
    assert_eq!(values(&rows, "fixed", "repeat"), ["1", "1"]);
    assert_eq!(values(&rows, "open", "repeat"), ["1", "2", "3", "1"]);
    let given = values(&rows, "open", "printed").into_iter().map(str::trim);
    assert_eq!(Vec::from_iter(given), values(&rows, "open", "method_seed"));
}
