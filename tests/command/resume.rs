//! Nothing is lost, and nothing is run twice.

use std::process::{Child, Stdio};

use crate::experiments::SMALL;
use crate::support::{Sandbox, signal, wait_until};

fn start(sandbox: &Sandbox, arguments: &str) -> Child {
    sandbox
        .command(arguments)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

fn journal_size(sandbox: &Sandbox, folder: &str) -> u64 {
    std::fs::metadata(sandbox.path(folder).join("records/main.jsonl")).map_or(0, |file| file.len())
}

fn without_figures() -> Sandbox {
    Sandbox::with("e.toml", format!("standard_figures = false\n{SMALL}"))
}

#[test]
fn a_run_killed_at_twenty_seeded_moments_resumes_to_the_same_rows() {
    let sandbox = without_figures();
    sandbox.run("run e.toml --out whole").ends_with(0);
    let (rows, size) = (sandbox.rows("whole"), journal_size(&sandbox, "whole"));
    for (trial, moment) in taustar_generators::sample(1, "moments", 20, size * 9 / 10)
        .into_iter()
        .enumerate()
    {
        let folder = format!("killed-{trial}");
        let mut child = start(&sandbox, &format!("run e.toml --out {folder}"));
        wait_until(|| trial == 0 || journal_size(&sandbox, &folder) > moment);
        child.kill().unwrap();
        child.wait().unwrap();
        // Some kills also tear the last record, or the last cover.
        for (file, _) in [("main.jsonl", 3), ("main.covers", 4)]
            .into_iter()
            .filter(|(_, every)| trial % every == 1)
        {
            let file = std::fs::OpenOptions::new()
                .write(true)
                .open(sandbox.path(&folder).join("records").join(file))
                .unwrap();
            file.set_len(file.metadata().unwrap().len().saturating_sub(17))
                .unwrap();
        }
        assert!(
            !sandbox
                .run(&format!("run e.toml --out {folder}"))
                .ends_with(0)
                .stderr
                .contains("damaged")
        );
        assert!(sandbox.rows(&folder) == rows, "trial {trial}");
    }
}

#[test]
fn a_full_disk_stops_the_run_and_it_resumes() {
    let sandbox = without_figures();
    sandbox.run("run e.toml --out whole").ends_with(0);
    sandbox
        .shell("trap '' XFSZ; ulimit -f 40; taustar run e.toml --out full")
        .ends_with(1)
        .complains(&["resumes"]);
    sandbox.run("run e.toml --out full").ends_with(0);
    assert!(sandbox.rows("full") == sandbox.rows("whole"));
}

#[test]
fn only_what_is_new_is_run() {
    let sandbox = without_figures();
    sandbox
        .run("run e.toml --out out")
        .ends_with(0)
        .complains(&["168 calls"]);
    for (old, new, calls) in [
        ("seeds = 3", "seeds = 4", " 56 calls"),
        ("\"spheres\"]", "\"spheres\", \"threshold\"]", " 64 calls"),
        ("seeds", "time_limit = 500\nseeds", " 0 calls"),
    ] {
        sandbox.write("e.toml", sandbox.read("e.toml").replace(old, new));
        sandbox
            .run("run e.toml --out out")
            .ends_with(0)
            .complains(&[calls]);
    }
    sandbox.run("run e.toml --out fresh").ends_with(0);
    assert!(sandbox.rows("out") == sandbox.rows("fresh"));
    assert_eq!(
        sandbox.read("out/records/main.jsonl").lines().count(),
        168 + 56 + 64
    );
}

#[test]
fn a_changed_file_is_noticed() {
    let sandbox = Sandbox::with(
        "e.toml",
        "standard_figures = false\n[[instances]]\nfiles = 'g.txt'\nproblem = 'fes'\n",
    );
    for (graph, cost, note) in [
        ("1 2 3\n2 1 4\n", "3.0", "calls"),
        ("1 2 5\n2 1 4\n", "4.0", "'g.txt' has changed"),
    ] {
        sandbox.write("g.txt", graph);
        sandbox
            .run("run e.toml --out out")
            .ends_with(0)
            .complains(&[note]);
        assert_eq!(
            sandbox
                .rows("out")
                .iter()
                .map(|row| &row["cost"])
                .collect::<Vec<_>>(),
            [cost]
        );
    }
    sandbox.write("g.txt", "1 2\n2\n");
    sandbox
        .run("run e.toml --out out")
        .refuses(&["g.txt, line 2"]);
}

/// The processes that a run has started.
#[cfg(target_os = "linux")]
fn workers_of(run: &Child) -> Vec<u32> {
    let parent_of = |pid: u32| {
        std::fs::read_to_string(format!("/proc/{pid}/stat"))
            .ok()?
            .rsplit(") ")
            .next()?
            .split(' ')
            .nth(1)?
            .parse::<u32>()
            .ok()
    };
    let pids = std::fs::read_dir("/proc")
        .unwrap()
        .filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
    pids.filter(|&pid| parent_of(pid) == Some(run.id()))
        .collect()
}

#[test]
#[cfg(target_os = "linux")]
fn a_worker_that_crashes_or_hangs_costs_one_call() {
    let experiment = "time_limit = 2\nstandard_figures = false\n[[instances]]\nfamily = 'gnm'\nn = [4000, 10]\n[methods]\nfractional = 'lp'\n";
    for (cause, status, exit) in [("ABRT", "crashed", 1), ("STOP", "timeout", 0)] {
        let sandbox = Sandbox::with("e.toml", experiment);
        let mut run = start(&sandbox, "run e.toml --out out --jobs 1");
        // After these two records the worker is in HiGHS.
        wait_until(|| {
            journal_size(&sandbox, "out") > 0
                && sandbox.read("out/records/main.jsonl").matches('\n').count() >= 2
        });
        signal(cause, workers_of(&run)[0]);
        assert_eq!(run.wait().unwrap().code(), Some(exit));
        let rows = sandbox.rows("out");
        assert!(
            rows[0]["status"] == status
                && !rows[0]["message"].is_empty()
                && !rows[1]["cost"].is_empty(),
            "{rows:?}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_outlives_a_killed_run() {
    let solver = r#"["sh", "-c", "sleep 600 & echo $! > solver.pid; wait"]"#;
    let sandbox = Sandbox::with(
        "e.toml",
        format!(
            "[[instances]]\nfamily = 'gnm'\nn = 10\n[[external]]\nname = 'slow'\ncommand = {solver}\n"
        ),
    );
    let mut run = start(&sandbox, "run e.toml --out out --jobs 1");
    wait_until(|| {
        std::fs::read_to_string(sandbox.path("solver.pid")).is_ok_and(|pid| pid.ends_with('\n'))
    });
    let processes = [
        workers_of(&run)[0],
        sandbox.read("solver.pid").trim().parse().unwrap(),
    ];
    run.kill().unwrap();
    run.wait().unwrap();
    wait_until(|| {
        processes.iter().all(|pid| {
            std::fs::read_to_string(format!("/proc/{pid}/stat"))
                .ok()
                .is_none_or(|stat| stat.contains(") Z "))
        })
    });
}

#[test]
fn a_folder_names_no_absolute_path_and_works_after_a_move() {
    let sandbox = Sandbox::with("project/data/g.txt", "1 2\n2 1\n");
    sandbox.write("project/solver.sh", "echo 1");
    sandbox.write(
        "project/e.toml",
        "[[instances]]\nfiles = 'g.txt'\n[[external]]\nname = 'x'\ncommand = ['sh', 'solver.sh']\n",
    );
    sandbox
        .shell(r#"cd project; taustar run "$PWD/e.toml" --data "$PWD/data" --out "$PWD/out"; ! grep -rF "$PWD" out"#)
        .ends_with(0);
    let rows = sandbox.rows("project/out");
    sandbox
        .shell("mv project moved; rm moved/out/records/*; taustar run moved/out")
        .ends_with(0);
    assert!(sandbox.rows("moved/out") == rows);
    sandbox
        .shell("mv moved/out alone; rm -r moved alone/runs.csv; taustar report alone")
        .ends_with(0);
    assert!(sandbox.rows("alone") == rows);
}
