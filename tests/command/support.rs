//! A scratch folder in which the binary runs.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_taustar");
pub const PROJECT: &str = env!("CARGO_MANIFEST_DIR");

pub type Row = BTreeMap<String, String>;

pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, content);
        sandbox
    }

    /// With the edge list `g.txt`, from arcs written `tail>head:weight`.
    pub fn with_arcs(arcs: &str) -> Self {
        Self::with("g.txt", arcs.replace(' ', "\n").replace(['>', ':'], " "))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// taustar with these arguments, split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// A bash script, with taustar on the PATH.
    pub fn shell(&self, script: &str) -> Ran {
        let path = format!(
            "{}:{}",
            std::path::Path::new(BINARY).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        Ran::of(
            Command::new("bash")
                .args(["-euo", "pipefail", "-c", script])
                .env("PATH", path)
                .current_dir(self.0.path())
                .stdin(Stdio::null()),
        )
    }

    pub fn solve(&self, arguments: &str) -> Value {
        self.run(&format!("solve {arguments} --json"))
            .ends_with(0)
            .json()
    }

    pub fn csv(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// A result folder's rows, without what depends on the clock.
    pub fn rows(&self, folder: &str) -> Vec<Row> {
        let mut rows = self.csv(&format!("{folder}/runs.csv"));
        rows.iter_mut().for_each(|row| {
            row.retain(|column, _| !column.ends_with("seconds") && column != "peak_memory")
        });
        rows
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn ends_with(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn complains(self, words: &[&str]) -> Self {
        assert!(
            words.iter().all(|word| self.stderr.contains(word)),
            "expected {words:?} in {self:#?}"
        );
        self
    }

    #[track_caller]
    pub fn refuses(self, words: &[&str]) {
        self.ends_with(2).complains(words);
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value
        .as_f64()
        .unwrap_or_else(|| panic!("{value} is not a number"))
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs().max(b.abs())
}

/// A result's set, as sorted `label`s or `tail>head`s with blanks between.
pub fn set_of(elements: &Value) -> String {
    let name = |element: &Value| {
        element.as_str().map_or_else(
            || {
                format!(
                    "{}>{}",
                    element["tail"].as_str().unwrap(),
                    element["head"].as_str().unwrap()
                )
            },
            String::from,
        )
    };
    let mut names: Vec<_> = elements.as_array().unwrap().iter().map(name).collect();
    names.sort();
    names.join(" ")
}

/// Polls until the condition holds, for at most two minutes.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = std::time::Instant::now();
    while !condition() {
        assert!(start.elapsed().as_secs() < 120, "the condition never held");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}

/// Sends a signal to a process that the test started.
pub fn signal(name: &str, process: u32) {
    Ran::of(Command::new("sh").args(["-c", &format!("kill -{name} {process}")])).ends_with(0);
}
