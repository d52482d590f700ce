//! Records the commit that is being built, for the provenance of results.

use std::path::Path;
use std::process::Command;

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git")
        .args(arguments)
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_string())
}

fn packaged_commit() -> Option<String> {
    let info = std::fs::read_to_string(".cargo_vcs_info.json").ok()?;
    let commit = info.split_once("\"sha1\"")?.1.split('"').nth(1)?;
    Some(format!(
        "{commit}{}",
        if info.contains("\"dirty\": true") {
            "-modified"
        } else {
            ""
        }
    ))
}

fn checked_out_commit() -> Option<String> {
    // Without this, a copy inside another project would get that project's commit.
    Path::new(".git").exists().then_some(())?;
    if let Some(log) =
        git(&["rev-parse", "--git-path", "logs/HEAD"]).filter(|log| Path::new(log).exists())
    {
        println!("cargo::rerun-if-changed={log}");
    }
    let changes = git(&[
        "--no-optional-locks",
        "status",
        "--porcelain",
        "--",
        "src",
        "crates",
        "generators",
        "Cargo.lock",
    ])?;
    Some(format!(
        "{}{}",
        git(&["rev-parse", "HEAD"])?,
        if changes.is_empty() { "" } else { "-modified" }
    ))
}

fn main() {
    for folder in ["src", "crates", "generators"]
        .into_iter()
        .filter(|folder| Path::new(folder).exists())
    {
        println!("cargo::rerun-if-changed={folder}");
    }
    if let Some(commit) = packaged_commit().or_else(checked_out_commit) {
        println!("cargo::rustc-env=TAUSTAR_COMMIT={commit}");
    }
}
