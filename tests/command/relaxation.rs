//! Stopping at a certified gap, traces, and covers of one's own.

use crate::support::{Sandbox, number};

#[test]
fn every_solver_stops_at_a_certified_gap() {
    let sandbox = Sandbox::new();
    sandbox
        .shell("taustar generate gnm n=150 > g.txt")
        .ends_with(0);
    let bounds = |solver: &str, gap: f64| {
        let result = sandbox.solve(&format!(
            "g.txt --fractional {solver} --gap {gap} --rounding none"
        ))["fractional"]
            .take();
        [&result["lower"], &result["upper"], &result["iterations"]].map(number)
    };
    let [_, tau_star, exact_rounds] = bounds("lp", 1e-7);
    for (solver, gap) in [
        ("lp", 0.2),
        ("lp-first-order", 0.01),
        ("greedy", 0.02),
        ("multiplicative", 0.1),
        ("proximal", 1e-7),
    ] {
        let [lower, upper, rounds] = bounds(solver, gap);
        assert!(
            lower <= tau_star * (1.0 + 1e-9)
                && tau_star <= upper * (1.0 + 1e-7)
                && upper <= (1.0 + gap) * lower,
            "{solver}"
        );
        assert!(solver != "lp" || rounds < exact_rounds);
    }
}

#[test]
fn traces_close_in_on_tau_star_which_a_fine_row_fills() {
    let experiment = "[[instances]]\nfamily = 'gnm'\nn = 200\n[methods]\nfractional = ['proximal', 'lp-first-order']\ngap = 1e-6\nrounding = 'none'\n\
                      [[figures]]\nname = 'race'\nkind = 'convergence'\n";
    let sandbox = Sandbox::with("e.toml", experiment);
    sandbox.run("run e.toml --out out").ends_with(0);
    let tau_star: f64 = sandbox.csv("out/runs.csv")[0]["tau_star"].parse().unwrap();
    let points = sandbox.csv("out/traces.csv");
    for trace in points.chunk_by(|a, b| a["solver"] == b["solver"]) {
        let values: Vec<[f64; 3]> = trace
            .iter()
            .map(|point| ["seconds", "lower", "upper"].map(|name| point[name].parse().unwrap()))
            .collect();
        assert!(
            values.len() >= 2
                && values.iter().all(|[_, lower, upper]| *lower <= tau_star && tau_star <= upper * (1.0 + 1e-6))
        );
        assert!(values.windows(2).all(|pair| pair[0][0] < pair[1][0]
            && pair[0][1] <= pair[1][1]
            && pair[0][2] >= pair[1][2]));
    }
    let table = sandbox.csv("out/tables/time-to-gap.csv");
    assert!(
        table.len() == 2
            && table.iter().all(|row| row["reached_1e-6"] == "1")
            && sandbox.path("out/figures/race.pdf").exists()
    );
}

#[test]
fn a_cover_of_ones_own_is_rounded_or_refused() {
    let sandbox = Sandbox::with_arcs("a>b b>c c>a");
    sandbox.write("vertices.csv", "vertex,value\nb,1\n");
    assert_eq!(
        sandbox.solve("g.txt --cover vertices.csv --rounding threshold")["set"][0],
        "b"
    );
    sandbox.write("arcs.txt", "b c 0.5\nc a 0.5\n");
    assert_eq!(
        sandbox.solve("g.txt --problem fes --cover arcs.txt --rounding threshold")["cost"],
        2.0
    );
    sandbox.run("solve g.txt --certificate c.json").ends_with(0);
    assert_eq!(
        sandbox.solve("g.txt --cover c.json --rounding seymour")["fractional"]["upper"],
        1.0
    );
    for (content, words) in [
        ("b 0.5\n", "is no cover"),
        ("d 1\n", "'d'"),
        ("b -1\n", "line 1"),
    ] {
        sandbox.write("bad.txt", content);
        sandbox
            .run("solve g.txt --cover bad.txt")
            .refuses(&["bad.txt", words]);
    }
}
