//! What is submitted to Slurm, against a mock that logs its arguments.

use crate::experiments::SMALL;
use crate::support::{Ran, Sandbox};

const SBATCH: &str = r#"#!/bin/sh
echo "$*" >> "$LOG"
case "$*" in
    *--acount*) echo "sbatch: unrecognized option" >&2; exit 1 ;;
    *--array=1-12\ *) echo "sbatch: error: Invalid job array specification" >&2; exit 1 ;;
    *--clusters=b*) echo "7;b" ;;
    *) echo 7 ;;
esac"#;
/// Only cluster b knows the job.
const SQUEUE: &str = r#"#!/bin/sh
[ -z "${DOWN:-}" ] || { echo "squeue: error: Unable to contact slurm controller" >&2; exit 1; }
case "$*" in *--clusters=b*) printf 'CLUSTER: b\n7_1\n' ;; *) echo "Invalid job id specified" >&2; exit 1 ;; esac"#;

fn cluster() -> Sandbox {
    let sandbox = Sandbox::with("e.toml", format!("memory_limit = '1GiB'\n{SMALL}"));
    sandbox.write("bin/sbatch", SBATCH);
    sandbox.write("bin/squeue", SQUEUE);
    sandbox.shell("chmod +x bin/*").ends_with(0);
    sandbox
}

/// Also returns the calls of sbatch.
fn run(sandbox: &Sandbox, command: &str) -> (Ran, Vec<String>) {
    sandbox.write("log", "");
    let ran = sandbox.shell(&format!(
        "export LOG=$PWD/log PATH=$PWD/bin:$PATH; {command}"
    ));
    (ran, sandbox.read("log").lines().map(String::from).collect())
}

const SUBMIT: &str = "taustar run e.toml --out out --slurm --tasks 3";

#[test]
fn an_array_that_may_be_queued_is_not_submitted_again() {
    let sandbox = cluster();
    assert_eq!(run(&sandbox, SUBMIT).1.len(), 2);
    let (ran, calls) = run(&sandbox, &format!("DOWN=1 {SUBMIT}"));
    ran.refuses(&["may still be in the queue"]);
    assert!(calls.is_empty());
    assert_eq!(
        run(&sandbox, &format!("{SUBMIT} --sbatch=--clusters=b"))
            .1
            .len(),
        2
    );
    let (ran, calls) = run(&sandbox, SUBMIT);
    assert!(
        ran.stdout.contains("still in the queue") && calls.is_empty(),
        "{ran:?}"
    );
}

#[test]
fn each_job_gets_only_the_options_that_suit_it() {
    let options = "--sbatch=--array=1-2%1 --sbatch=-d --sbatch=afterok:5 --sbatch=--mem-per-cpu=2G --sbatch=--account=lab";
    let (_, calls) = run(&cluster(), &format!("{SUBMIT} {options}"));
    assert!(
        calls[0].contains("1-2%1 -d afterok:5") && !calls[0].contains("--mem="),
        "{calls:?}"
    );
    assert!(
        calls[1].contains("afterany:7") && calls[1].contains("--account=lab"),
        "{calls:?}"
    );
    assert!(
        !calls[1].contains("--array") && !calls[1].contains("afterok"),
        "{calls:?}"
    );
}

#[test]
fn a_refused_option_does_not_come_back() {
    let sandbox = cluster();
    run(&sandbox, &format!("{SUBMIT} --sbatch=--acount=lab"))
        .0
        .refuses(&["unrecognized"]);
    run(
        &sandbox,
        "taustar run out --slurm --tasks 3 --sbatch=--account=lab",
    )
    .0
    .ends_with(0);
    assert!(run(&sandbox, "taustar run out --slurm").1[0].contains("--account=lab"));
    run(&sandbox, "taustar run out --slurm --tasks 12")
        .0
        .refuses(&["MaxArraySize", "--tasks"]);
}

#[test]
fn the_worst_case_time_is_said_unless_the_user_gives_one() {
    let sandbox = cluster();
    sandbox.write("e.toml", format!("time_limit = 600\n{SMALL}"));
    let (ran, calls) = run(&sandbox, SUBMIT);
    let minutes = calls[0]
        .split("--time=")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap();
    ran.complains(&[
        &format!(" {minutes} minutes"),
        "pending",
        "--sbatch=--time=",
    ]);
    let (ran, _) = run(&sandbox, &format!("{SUBMIT} --sbatch=-t30"));
    assert!(!ran.ends_with(0).stderr.contains("pending"));
}
