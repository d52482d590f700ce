//! Users' own solvers, well and badly behaved.

use crate::support::Sandbox;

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
