//! Users' own solvers, well and badly behaved.

use crate::support::{Sandbox, close};

#[test]
fn each_kind_of_solver_gets_its_status() {
    let solvers = [
        ("right", "pace", "seq 1 5", "feasible"),
        (
            "anytime",
            "pace",
            "trap 'seq 1 4; exit' TERM; sleep 600 & wait",
            "optimal",
        ),
        ("hangs", "pace", "sleep 600", "timeout"),
        ("ignores", "pace", "trap '' TERM; sleep 600", "timeout"),
        (
            "greedy-for-memory",
            "pace",
            "dd if=/dev/zero of=/dev/null bs=1G count=1",
            if cfg!(target_os = "linux") {
                "out-of-memory"
            } else {
                "invalid"
            },
        ),
        ("crashes", "pace", "echo oops >&2; exit 3", "crashed"),
        ("floods", "pace", "yes 1", "invalid"),
        (
            "chatters",
            "pace",
            "head -c 20000000 /dev/zero >&2; seq 1 5",
            "feasible",
        ),
        ("wrong", "pace", "echo 1", "invalid"),
        ("babbles", "pace", "echo 0 x", "invalid"),
        (
            "json",
            "json",
            r#"grep -q '"cover":.0.5' && echo '{"set": [0, 1, 2, 3]}'"#,
            "optimal",
        ),
        ("not-json", "json", "echo 1 2 3 4", "invalid"),
    ];
    let sandbox = Sandbox::new();
    let mut experiment = "time_limit = 2\nmemory_limit = '300MiB'\n[[instances]]\nfamily = 'complete'\nn = 5\n[methods]\nfractional = 'lp'\nexact = true\n".to_string();
    for (name, protocol, script, _) in solvers {
        sandbox.write(&format!("{name}.sh"), script);
        experiment += &format!(
            "[[external]]\nname = '{name}'\nprotocol = '{protocol}'\ncommand = ['sh', '{name}.sh']\ngrace = 1\n"
        );
    }
    sandbox.write("e.toml", experiment);
    sandbox
        .run("run e.toml --out out")
        .ends_with(1)
        .complains(&["oops", "leaves a cycle"]);
    let rows = sandbox.csv("out/runs.csv");
    for (name, _, _, status) in solvers {
        let row = rows.iter().find(|row| row["rounding"] == name).unwrap();
        assert!(
            row["status"] == status
                && row["cost"].is_empty() != ["feasible", "optimal"].contains(&status),
            "{row:?}"
        );
    }
    sandbox.write("wrong.sh", "seq 2 5");
    sandbox
        .run("run e.toml --out out")
        .complains(&["external solver has changed", " 1 call to make"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_solver_is_measured_with_all_that_it_starts_and_nothing_else() {
    let fill = "dd if=/dev/zero of=/dev/null bs=100M count";
    let solvers = [
        ("small", "seq 1 150000".to_string(), 0..20),
        ("wrapped", format!("{fill}=1000000; echo"), 95..130),
        (
            "escaped",
            format!("setsid {fill}=1000000 & sleep 600"),
            95..130,
        ),
        ("two", format!("{fill}=1000000 & {fill}=1000000"), 190..240),
    ];
    let sandbox = Sandbox::new();
    let mut experiment =
        "time_limit = 2\n[[instances]]\nfamily = 'gnm'\nn = 150000\n[methods]\nfractional = []\n"
            .to_string();
    for (name, script, _) in &solvers {
        experiment += &format!(
            "[[external]]\nname = '{name}'\ncommand = ['sh', '-c', '{script}']\ngrace = 0.2\n"
        );
    }
    sandbox.write("e.toml", experiment);
    sandbox.run("run e.toml --out out").ends_with(0);
    for (row, (name, _, mebibytes)) in sandbox.csv("out/runs.csv").iter().zip(solvers) {
        let (memory, cpu): (u64, f64) = (
            row["peak_memory"].parse().unwrap(),
            row["cpu_seconds"].parse().unwrap(),
        );
        assert!(
            mebibytes.contains(&(memory >> 20)) && (name == "small" || cpu > 0.05),
            "{row:?}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn runs_with_different_temporary_folders_take_different_cores() {
    let solver = "grep Cpus_allowed_list /proc/self/status > $TMPDIR/core; until [ -s a/core -a -s b/core ]; do sleep 0.1; done; seq 1 3";
    let experiment = format!(
        "time_limit = 60\n[[instances]]\nfamily = 'complete'\nn = 3\n[methods]\nfractional = []\n[[external]]\nname = 'x'\ncommand = ['sh', '-c', '{solver}']\n"
    );
    let sandbox = Sandbox::with("e.toml", experiment);
    let ran = sandbox
        .shell("mkdir a b; for t in a b; do TMPDIR=$PWD/$t taustar run e.toml --out $t/out --no-report & done; wait")
        .ends_with(0);
    // Other tests may hold the cores, and then a run says that it is bound to none.
    assert!(
        sandbox.read("a/core") != sandbox.read("b/core") || ran.stderr.contains("core"),
        "{ran:?}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn the_memory_limit_is_for_all_of_a_solvers_processes_together() {
    let experiment = r#"
        time_limit = 60
        memory_limit = "100MiB"
        standard_figures = false
        [[instances]]
        family = "complete"
        n = 3
        [methods]
        fractional = []
        [[external]]
        name = "three"
        command = ["sh", "-c", "for i in 1 2 3; do dd if=/dev/zero bs=60M count=1 | sleep 50 & done; wait; echo 1 2"]
    "#;
    let sandbox = Sandbox::with("e.toml", experiment);
    sandbox.run("run e.toml --out out").ends_with(0);
    let row = &sandbox.csv("out/runs.csv")[0];
    assert!(
        row["status"] == "out-of-memory" && row["cost"].is_empty(),
        "{row:?}"
    );
}

#[test]
fn a_program_may_solve_the_relaxation_and_have_a_grid_and_report_numbers() {
    let packing = r#""packing": [[[0, 1], 0.5], [[1, 2], 0.5], [[2, 0], 0.5]]"#;
    let solvers = [
        (
            "right",
            format!(
                r#"{{"cover": [1, 1, 1], "packing": [[[0, 1], 2]]}}
                {{"cover": [0.5, 0.5, 0.4999999], {packing}, "numbers": {{"pivots": 7}}}}"#
            ),
            "feasible",
        ),
        ("no-packing", r#"{"cover": [1, 1, 0]}"#.into(), "feasible"),
        ("short", r#"{"cover": [0.5, 0.5, 0.4]}"#.into(), "invalid"),
        (
            "overloaded",
            r#"{"cover": [1, 1, 1], "packing": [[[0, 1], 2]]}"#.into(),
            "invalid",
        ),
        (
            "no-cycle",
            r#"{"cover": [1, 1, 1], "packing": [[[0], 1]]}"#.into(),
            "invalid",
        ),
    ];
    let mut experiment = r#"
        standard_figures = false
        [[instances]]
        family = "complete"
        n = 3
        [methods]
        fractional = []
        rounding = []
        [[external]]
        name = "last"
        protocol = "json"
        parameters = { last = [1, 2] }
        command = ["echo", '{"set": [0, {last}], "mean_bound": 2.5, "numbers": {"cuts": {last}, "gap": 0.5}}']
    "#
    .to_string();
    let sandbox = Sandbox::new();
    for (name, answer, _) in &solvers {
        sandbox.write(name, answer);
        // The pause keeps the two answers of a solver apart in time.
        let command = format!("['sh', '-c', 'head -n 1 {name}; sleep 0.2; tail -n +2 {name}']");
        experiment +=
            &format!("[[external]]\nname = '{name}'\nfractional = true\ncommand = {command}\n");
    }
    sandbox.write("e.toml", experiment);
    let ran = sandbox.run("run e.toml --out out").ends_with(1);
    ran.complains(&["cycle of length 0.9", "over its weight", "no arc does"]);
    let rows = sandbox.csv("out/runs.csv");
    for ((name, _, status), pair) in solvers.iter().zip(rows.chunks(2)) {
        assert_eq!(
            [&pair[0]["fractional"], &pair[0]["frac_status"]],
            [name, status]
        );
    }
    let columns = [
        "method",
        "last",
        "cuts",
        "method_gap",
        "mean_bound",
        "pivots",
        "frac_origin",
    ];
    assert_eq!(
        columns.map(|name| &rows[1][name]),
        ["last last=2", "2", "2", "0.5", "2.5", "7", "user"]
    );
    assert!(close(rows[0]["tau_star"].parse().unwrap(), 1.5));
    assert_eq!(
        [&rows[2]["frac_lower"], &rows[2]["frac_upper"]],
        ["", "2.0"]
    );
    let trace = sandbox.csv("out/traces.csv");
    assert!(
        trace.len() == 2 && trace[0]["lower"] == "1.0" && trace[0]["upper"] == "3.0",
        "{trace:?}"
    );
}
