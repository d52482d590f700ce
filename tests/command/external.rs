//! Users' own solvers, well and badly behaved.

use crate::support::Sandbox;

#[test]
fn each_kind_of_solver_gets_its_status() {
    let solvers = [
        ("right", "pace", "seq 1 5", "feasible"),
        ("anytime", "pace", "trap 'seq 1 4; exit' TERM; sleep 600 & wait", "optimal"),
        ("hangs", "pace", "sleep 600", "timeout"),
        ("ignores", "pace", "trap '' TERM; sleep 600", "timeout"),
        (
            "greedy-for-memory",
            "pace",
            "dd if=/dev/zero of=/dev/null bs=1G count=1",
            if cfg!(target_os = "linux") { "out-of-memory" } else { "invalid" },
        ),
        ("crashes", "pace", "echo oops >&2; exit 3", "crashed"),
        ("floods", "pace", "yes 1", "invalid"),
        ("chatters", "pace", "head -c 20000000 /dev/zero >&2; seq 1 5", "feasible"),
        ("wrong", "pace", "echo 1", "invalid"),
        ("babbles", "pace", "echo 0 x", "invalid"),
        ("json", "json", r#"grep -q '"cover":.0.5' && echo '{"set": [0, 1, 2, 3]}'"#, "optimal"),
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
    sandbox.run("run e.toml --out out").ends_with(1).complains(&["oops", "leaves a cycle"]);
    let rows = sandbox.csv("out/runs.csv");
    for (name, _, _, status) in solvers {
        let row = rows.iter().find(|row| row["rounding"] == name).unwrap();
        assert!(
            row["status"] == status && row["cost"].is_empty() != ["feasible", "optimal"].contains(&status),
            "{row:?}"
        );
    }
    sandbox.write("wrong.sh", "seq 2 5");
    sandbox.run("run e.toml --out out").complains(&["external solver has changed", " 1 call to make"]);
}
