//! `hunt`, and the instances that it has found.

use serde_json::Value;

use crate::support::{PROJECT, Sandbox, close, number, signal, wait_until};

fn hunt(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox
        .run(&format!("hunt {arguments} --json"))
        .ends_with(0)
        .json()
}

fn ratio_by_solve(sandbox: &Sandbox, file: &str, rounding: &str) -> f64 {
    let solved = sandbox.solve(&format!("'{file}' --fractional lp --rounding {rounding}"));
    number(&solved["cost"]) / number(&solved["fractional"]["upper"])
}

#[test]
fn on_every_problem_solve_and_verify_confirm_the_ratio() {
    let short = [
        "fvs",
        "fvs --special --blackout",
        "separate",
        "undirected-multicut",
    ];
    // On tiny graphs the relaxations of these are nearly always integral.
    let long = ["fes", "fes --special", "multicut"];
    let short = short.map(|problem| format!("{problem} --vertices 8 --steps 2000"));
    let long = long.map(|problem| format!("{problem} --vertices 12 --steps 5000"));
    for problem in short.iter().chain(&long) {
        let sandbox = Sandbox::new();
        let found = hunt(
            &sandbox,
            &format!("--rounding spheres --problem {problem} --out 'a b'"),
        );
        assert!(number(&found["ratio"]) > 1.2, "{problem}: {found}");
        assert!(
            close(
                ratio_by_solve(&sandbox, "a b/worst.json", "spheres"),
                number(&found["ratio"])
            ),
            "{problem}"
        );
        sandbox
            .run("verify 'a b/worst.json' --certificate 'a b/certificate.json'")
            .ends_with(0);
        sandbox
            .shell(found["confirm"][0].as_str().unwrap())
            .ends_with(0);
        assert!(
            std::fs::read(sandbox.path("a b/worst.pdf"))
                .unwrap()
                .starts_with(b"%PDF")
        );
    }
}

#[test]
fn every_objective_is_confirmed_by_its_command() {
    let objectives = [
        ("--rounding seymour --against optimum", 1.5),
        ("--rounding seymour --against degree-greedy", 1.5),
        ("--baseline eades", 1.5),
        ("--integrality-gap", 1.3),
        ("--rounding spheres --claim sphere-cut", 0.5),
        (
            "--fractional greedy --epsilon 1 --claim theorem-8-weight",
            0.5,
        ),
    ];
    for (objective, least) in objectives {
        let sandbox = Sandbox::new();
        let found = hunt(&sandbox, &format!("{objective} --vertices 6 --steps 1000"));
        assert!(number(&found["ratio"]) > least, "{found}");
        let again = sandbox
            .shell(&format!("{} --json", found["confirm"][0].as_str().unwrap()))
            .ends_with(0)
            .json();
        assert_eq!(again["ratio"], found["ratio"]);
    }
}

#[test]
fn steps_give_one_result_on_any_threads_and_after_a_stop() {
    let (sandbox, usual) = (Sandbox::new(), "--rounding seymour --vertices 9");
    hunt(
        &sandbox,
        &format!("{usual} --steps 1500 --threads 1 --out one"),
    );
    hunt(
        &sandbox,
        &format!("{usual} --steps 600 --threads 2 --out two"),
    );
    assert_eq!(
        hunt(
            &sandbox,
            &format!("{usual} --steps 1500 --threads 2 --out two")
        )["steps"],
        1500
    );
    hunt(
        &sandbox,
        &format!("{usual} --steps 1500 --seed 2 --out other"),
    );
    assert_eq!(sandbox.read("one/hunt.json"), sandbox.read("two/hunt.json"));
    assert_eq!(
        sandbox.read("one/worst.json"),
        sandbox.read("two/worst.json")
    );
    assert_ne!(
        sandbox.read("one/worst.json"),
        sandbox.read("other/worst.json")
    );
}

#[test]
fn it_saves_as_it_goes_and_ends_well_on_a_signal() {
    let (sandbox, arguments) = (
        Sandbox::new(),
        "hunt --rounding seymour --time-limit 600 --threads 1 --out h",
    );
    let mut running = sandbox
        .command(arguments)
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    wait_until(|| sandbox.path("h/worst.json").exists());
    sandbox.run(arguments).refuses(&["in use"]);
    signal("TERM", running.id());
    assert!(running.wait().unwrap().success());
    sandbox
        .run("verify h/worst.json --certificate h/certificate.json")
        .ends_with(0);
}

#[test]
fn an_external_solvers_wrong_set_and_false_bound_are_saved() {
    let sandbox = Sandbox::with("none.sh", "echo '{\"set\": []}'");
    sandbox.write("all.sh", "echo '{\"set\": [0, 1, 2, 3]}'");
    sandbox.write("boast.sh", "echo '{\"set\": [0, 1, 2, 3], \"bound\": 5}'");
    let run = |script: &str| {
        sandbox.run(&format!(
            "hunt --external 'sh {script}.sh' --vertices 4 --steps 300 --out {script}"
        ))
    };
    run("none").ends_with(1).complains(&["leaves a cycle"]);
    run("boast")
        .ends_with(1)
        .complains(&["stated-bound is violated"]);
    sandbox
        .run("hunt --external 'sh boast.sh' --measure boast/violation.json")
        .ends_with(1)
        .complains(&["violated"]);
    // On fewer vertices its set is wrong, which shrinking finds out.
    run("all").ends_with(1).complains(&["there is no element"]);
}

#[test]
fn bad_requests_are_refused_and_nothing_is_overwritten() {
    let sandbox = Sandbox::with("mine/worst.json", "mine");
    sandbox
        .run("hunt --rounding seymour --out mine")
        .refuses(&["mine", "no readable hunt.json"]);
    assert_eq!(sandbox.read("mine/worst.json"), "mine");
    hunt(&sandbox, "--rounding seymour --steps 10 --out h");
    sandbox
        .run("hunt --rounding spheres --steps 10 --out h")
        .refuses(&["other options"]);
    sandbox.write(
        "h/hunt.json",
        sandbox
            .read("h/hunt.json")
            .replace("\"arcs\":[", "\"arcs\":[[99,0],"),
    );
    sandbox
        .run("hunt --rounding seymour --steps 20 --out h")
        .refuses(&["damaged"]);
    sandbox
        .run("hunt --rounding seymore")
        .refuses(&["valid names"]);
    sandbox.run("hunt --vertices 8").refuses(&["--rounding"]);
    sandbox
        .run("hunt --rounding gvy --problem fvs")
        .refuses(&["no instance had a ratio"]);
    sandbox
        .run("hunt --rounding seymour --claim lemma-5")
        .refuses(&["do not test the claim"]);
}

#[test]
fn a_stored_hunt_goes_on() {
    let sandbox = Sandbox::new();
    sandbox
        .shell(&format!("cp -r '{PROJECT}/tests/command/stored/hunt-1' h"))
        .ends_with(0);
    let found = hunt(
        &sandbox,
        "--rounding seymour --vertices 6 --steps 2002 --out h",
    );
    assert!(
        found["steps"] == 2002
            && number(&found["measured"]) > 1000.0
            && number(&found["ratio"]) > 2.5,
        "{found}"
    );
}

#[test]
fn solve_confirms_each_hunted_instance_in_the_results() {
    let sandbox = Sandbox::new();
    sandbox.run("run worst").ends_with(0);
    let rows = sandbox.csv("runs/worst/runs.csv");
    let hunted: Vec<_> = rows.iter().filter(|row| row["group"] == "hunted").collect();
    assert_eq!(
        hunted.len(),
        std::fs::read_dir(format!("{PROJECT}/results/hunted"))
            .unwrap()
            .count()
    );
    let table = |folder: &str| sandbox.read(&format!("{folder}/worst/tables/summary.csv"));
    assert_eq!(table("runs"), table(&format!("{PROJECT}/results")));
    for row in hunted {
        let ratio = ratio_by_solve(
            &sandbox,
            &format!("{PROJECT}/results/{}", row["instance"]),
            &row["rounding"],
        );
        assert!(close(ratio, row["ratio"].parse().unwrap()), "{row:?}");
    }
}
