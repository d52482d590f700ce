//! All that taustar asks of the operating system.
//!
//! `unix` holds every call that only Unix has, and no Unix type leaves it. A port to another system is a file with the
//! same functions. What a system cannot measure or limit, it answers with `None` or `false`.

mod unix;

pub use unix::*;

use std::ffi::OsString;
use std::process::Command;
use std::sync::OnceLock;

/// The words that start the command again, where it lives in another program such as Python.
static HOST: OnceLock<Vec<OsString>> = OnceLock::new();

pub fn set_host(words: Vec<OsString>) {
    _ = HOST.set(words);
}

/// The words that start the command from a script.
pub fn own_command() -> std::io::Result<Vec<OsString>> {
    match HOST.get() {
        Some(words) => Ok(words.clone()),
        None => Ok(vec![std::env::current_exe()?.into()]),
    }
}

/// How a worker is started.
const ARGUMENTS: [&str; 2] = ["taustar", "worker"];

/// Whether this process was started as a worker.
pub fn is_worker() -> bool {
    std::env::args_os().eq(ARGUMENTS)
}

/// This program, as a worker. In its own group, Ctrl-C cannot make it look crashed.
pub fn worker_command() -> std::io::Result<Command> {
    let mut command;
    if let Some((program, words)) = HOST.get().and_then(|words| words.split_first()) {
        command = Command::new(program);
        command.args(words);
    } else {
        command = Command::new(own_program()?);
        start_under_name(&mut command, ARGUMENTS[0]);
    }
    command.arg(ARGUMENTS[1]);
    start_in_own_group(&mut command);
    Ok(command)
}

/// Whether a dying process's last words say that an allocation failed.
pub fn mentions_memory(last_words: &str) -> bool {
    let last_words = last_words.to_lowercase();
    let signs = [
        "memory allocation",
        "bad_alloc",
        "memoryerror",
        "out of memory",
        "cannot allocate",
        "memory exhausted",
        "foreign exception",
    ];
    signs.iter().any(|sign| last_words.contains(sign))
}

/// The end of what a process wrote, on one line.
pub fn last_words(output: &[u8]) -> String {
    const KEPT_BYTES: usize = 400;
    let text = String::from_utf8_lossy(&output[output.len().saturating_sub(KEPT_BYTES)..]);
    text.split(char::is_control)
        .map(str::trim)
        .filter(|part| !part.is_empty() && !part.starts_with("note: run with"))
        .collect::<Vec<_>>()
        .join(" ")
}
