//! The experiment `small`.

use crate::support::{Row, Sandbox, close};

/// The largest optimum of a list, and its largest gap.
type Largest = (f64, &'static str);

/// From an independent LP and brute force: the list, its length, and the values for FVS and for FES.
const KNOWN: [(&str, &str, [Largest; 2]); 5] = [
    ("digraphs-3", "16", [(2.0, "4/3"), (3.0, "1")]),
    ("digraphs-4", "218", [(3.0, "3/2"), (6.0, "1")]),
    ("digraphs-5", "9608", [(4.0, "8/5"), (10.0, "1")]),
    ("tournaments-5", "12", [(2.0, "4/3"), (3.0, "1")]),
    ("tournaments-6", "56", [(3.0, "3/2"), (4.0, "1")]),
];

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

/// The long lists take minutes, so the folder is given records that say that they are done, as after a stop.
fn pretend_long_lists_are_done(sandbox: &Sandbox) {
    // With this in nauty's place, the run stops at the first long list.
    let short_geng = "#!/bin/sh\n[ \"$2\" -lt 6 ] && PATH=${PATH#*:} exec nauty-geng \"$@\"\n";
    sandbox.write("bin/nauty-geng", short_geng);
    sandbox
        .shell("chmod +x bin/*; PATH=$PWD/bin:$PATH taustar run small")
        .ends_with(1)
        .complains(&["digraphs-6", "nauty gave 0 graphs"]);
    let record = sandbox.read("runs/small/lists/digraphs-3-fvs.json");
    for list in ["digraphs-6", "tournaments-8", "tournaments-9"] {
        for problem in ["fvs", "fes"] {
            let stand_in = record.replace("digraphs-3", "stand-in");
            sandbox.write(&format!("runs/small/lists/{list}-{problem}.json"), stand_in);
        }
    }
}

#[test]
#[ignore = "needs nauty"]
fn it_finds_the_known_gaps_and_ordinary_rows_confirm_each_worst_ratio() {
    let sandbox = Sandbox::new();
    pretend_long_lists_are_done(&sandbox);
    // As `scripts/results` does, which names one data folder for all experiments.
    sandbox.run("run small --data .").ends_with(0);
    let worst = sandbox.csv("runs/small/tables/worst-of-all.csv");
    for (list, graphs, known) in KNOWN {
        for (problem, (optimum, gap)) in ["fvs", "fes"].into_iter().zip(known) {
            let is_wanted = |row: &&Row| {
                [&row["list"], &row["problem"], &row["method"]] == [list, problem, "optimum"]
            };
            let row = worst.iter().find(is_wanted).unwrap();
            assert_eq!(
                (&*row["graphs"], &*row["fraction"]),
                (graphs, gap),
                "{row:?}"
            );
            assert_eq!(number(row, "largest_cost"), optimum, "{row:?}");
        }
    }
    let runs = sandbox.csv("runs/small/runs.csv");
    for row in worst.iter().filter(|row| row["list"] != "stand-in") {
        let of_list = runs
            .iter()
            .filter(|run| run["group"] == row["list"] && run["problem"] == row["problem"]);
        let ratio = |run: &Row| match &*row["method"] {
            "optimum" => number(run, "optimum") / number(run, "tau_star"),
            method if method == run["rounding"] => number(run, "ratio"),
            _ => 0.0,
        };
        assert!(
            close(of_list.map(ratio).fold(0.0, f64::max), number(row, "ratio")),
            "{row:?}"
        );
    }
}

#[test]
fn without_nauty_it_says_so_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("run small");
    crate::support::Ran::of(command.env("PATH", "")).refuses(&["install the package nauty"]);
    assert!(!sandbox.path("runs").exists());
}
