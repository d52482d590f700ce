//! Small inputs of the kinds that have broken other tools.

use crate::support::{Sandbox, close, number, set_of};

const ROUNDINGS: [&str; 7] = [
    "seymour",
    "seymour-truncated",
    "seymour-best",
    "spheres",
    "spheres-best",
    "threshold",
    "best",
];

/// The default solve and `--exact` give one of the `sets`; each rounding stays within its bound.
#[track_caller]
fn expect(arcs: &str, options: &str, tau_star: f64, optimum: f64, sets: &[&str]) {
    let sandbox = Sandbox::with_arcs(arcs);
    sandbox.write("pairs.txt", "s t\n");
    for mode in ["", "--exact"] {
        let result = sandbox.solve(&format!("g.txt {options} {mode}"));
        assert!(
            sets.contains(&set_of(&result["set"]).as_str())
                && close(number(&result["cost"]), optimum),
            "{result}"
        );
        assert!(mode.is_empty() || result["status"] == "optimal", "{result}");
    }
    for (fractional, rounding) in ["lp", "greedy"]
        .into_iter()
        .flat_map(|fractional| ROUNDINGS.map(|rounding| (fractional, rounding)))
    {
        let result = sandbox.solve(&format!(
            "g.txt {options} --fractional {fractional} --rounding {rounding} --certificate c.json"
        ));
        let (lower, upper) = (
            number(&result["fractional"]["lower"]),
            number(&result["fractional"]["upper"]),
        );
        assert!(
            lower <= tau_star * (1.0 + 1e-9)
                && tau_star <= upper * (1.0 + 1e-9)
                && (fractional != "lp" || close(lower, upper)),
            "{result}"
        );
        assert!(
            (optimum..=number(&result["rounding"]["bound"]) * (1.0 + 1e-9))
                .contains(&number(&result["cost"])),
            "{result}"
        );
        sandbox
            .run(&format!("verify g.txt {options} --certificate c.json"))
            .ends_with(0);
    }
}

const FES: &str = "--problem fes";

#[test]
fn answers_use_the_files_labels() {
    expect(
        "50>7 7>30 30>9 9>7 2>30",
        FES,
        1.0,
        1.0,
        &["7>30", "30>9", "9>7"],
    );
    expect("007>7 7>007", "", 1.0, 1.0, &["007", "7"]);
}

#[test]
fn self_loops_are_cycles() {
    expect(
        "1>1 1>2 2>1 3>3",
        FES,
        3.0,
        3.0,
        &["1>1 1>2 3>3", "1>1 2>1 3>3"],
    );
    expect("1>1 1>2 2>1 3>3", "", 2.0, 2.0, &["1 3"]);
    expect("1>2 2>2 2>3", FES, 1.0, 1.0, &["2>2"]);
    expect("1>2 2>2 2>3", "", 1.0, 1.0, &["2"]);
}

#[test]
fn ignored_self_loops_keep_their_place_in_the_index() {
    let result =
        Sandbox::with_arcs("1>1 1>2:5 2>2 2>1:1").solve("g.txt --problem fas --ignore-self-loops");
    assert_eq!(
        (
            &result["set"][0]["index"],
            &result["arcs"],
            number(&result["cost"])
        ),
        (&3.into(), &4.into(), 1.0)
    );
}

#[test]
fn weights_ties_and_parallel_arcs_count() {
    expect("1>2:2 2>3:2 3>1:2", FES, 2.0, 2.0, &["1>2", "2>3", "3>1"]);
    assert_eq!(
        Sandbox::with_arcs("1>2:2 2>3:2 3>1:2")
            .solve("g.txt --problem fes --fractional matrix --rounding threshold --improve prune")
            ["cost"],
        2.0
    );
    expect("1>2:2 1>2:2 2>1:3", FES, 3.0, 3.0, &["2>1"]);
    expect("1>2:10 2>3:1 3>1:10", FES, 1.0, 1.0, &["2>3"]);
    expect("1>2:0 2>1:5", FES, 0.0, 0.0, &["1>2"]);
}

#[test]
fn extreme_weights_do_not_cancel() {
    expect(
        "1>2:1e-9 2>1:2e-9 3>4:1e12 4>3:3e12",
        FES,
        1e12,
        1e12,
        &["1>2 3>4"],
    );
    expect(
        "a>b:1e-8 b>a:3e8 b>c:1e8 c>b:3e8",
        FES,
        1e8,
        1e8,
        &["a>b b>c"],
    );
}

#[test]
fn blackout_is_obeyed_or_names_its_cycle() {
    let arcs = "1>2 2>1 2>3 3>2";
    expect(arcs, "--blackout 2", 2.0, 2.0, &["1 3"]);
    let sandbox = Sandbox::with_arcs(arcs);
    let result = sandbox
        .run("solve g.txt --blackout 2,3 --json --certificate c.json")
        .ends_with(3)
        .json();
    assert!(
        result["status"] == "infeasible"
            && set_of(&result["witness"]) == "2 3"
            && result["set"].is_null()
            && result["cost"].is_null()
    );
    sandbox
        .run("verify g.txt --blackout 2,3 --certificate c.json")
        .ends_with(0);
    sandbox
        .run("verify g.txt --blackout 2 --certificate c.json")
        .ends_with(1);
}

#[test]
fn a_long_cycle_does_not_overflow_the_stack() {
    let sandbox = Sandbox::with(
        "g.txt",
        (0..200_000)
            .map(|vertex| format!("{vertex} {}\n", (vertex + 1) % 200_000))
            .collect::<String>(),
    );
    for options in ["", FES, "--exact --special 5"] {
        assert_eq!(sandbox.solve(&format!("g.txt {options}"))["cost"], 1.0);
    }
}

#[test]
fn no_time_never_gives_the_empty_set() {
    for fractional in [
        "lp",
        "lp-compact",
        "greedy",
        "matrix",
        "multiplicative",
        "proximal",
    ] {
        let result = Sandbox::with_arcs("1>2 2>3 3>1")
            .solve(&format!("g.txt --time-limit 0 --fractional {fractional}"));
        assert!(
            number(&result["cost"]) >= 1.0 && number(&result["lower_bound"]) <= 1.0,
            "{result}"
        );
    }
}

#[test]
fn duals_are_positive() {
    let sandbox = Sandbox::with_arcs("1>2:3 2>3:5 3>1:7");
    for fractional in ["lp", "lp-compact"] {
        sandbox.solve(&format!(
            "g.txt --problem fes --fractional {fractional} --certificate c.json"
        ));
        let certificate: serde_json::Value = serde_json::from_str(&sandbox.read("c.json")).unwrap();
        assert!(close(number(&certificate["packing"][0]["value"]), 3.0));
    }
}

#[test]
fn nothing_to_do_is_optimal() {
    let sandbox = Sandbox::with_arcs("1>2 2>3 3>2");
    sandbox.write("one.metis", "1 0 0\n\n");
    sandbox.write("path.txt", "a b\nb c\n");
    for arguments in [
        "g.txt --special 1",
        "one.metis",
        "path.txt --problem fes",
        "path.txt --fractional lp --rounding spheres",
    ] {
        let result = sandbox.solve(arguments);
        assert!(
            set_of(&result["set"]).is_empty()
                && result["cost"] == 0.0
                && result["ratio"] == 1.0
                && result["status"] == "optimal",
            "{result}"
        );
    }
}

#[test]
fn a_walk_may_use_an_arc_twice() {
    expect(
        "s>a:10 a>b:1 b>t:10 t>a:10 b>s:10",
        "--problem separate --pairs pairs.txt",
        0.5,
        1.0,
        &["a>b"],
    );
}

#[test]
fn multicut_needs_a_circular_network() {
    let options = "--problem multicut --pairs pairs.txt";
    expect("s>a:5 a>t:4 t>s:1", options, 4.0, 4.0, &["a>t"]);
    expect(
        "s>a:5 a>t:4",
        &format!("{options} --add-return-arcs"),
        4.0,
        4.0,
        &["a>t"],
    );
    for (arcs, words) in [
        ("s>a a>t", ["'t' -> 's'", "--add-return-arcs"]),
        ("s>a a>t t>s a>s", ["'a' -> 's'", "separate"]),
    ] {
        let sandbox = Sandbox::with_arcs(arcs);
        sandbox.write("pairs.txt", "s t\n");
        sandbox
            .run(&format!("solve g.txt {options}"))
            .refuses(&words);
    }
}
