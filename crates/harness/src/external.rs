//! Users' own solvers, as programs that speak the PACE 2022 protocol or our JSON one.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::json;
use taustar_check as check;
use taustar_formats::{self as formats, Format, GraphFile, quoted};
use taustar_model::instance::{Instance, Kind, Scope};
use taustar_records::{Ending, External, Limits, Protocol, Usage, digest};
use taustar_solvers::method::Rounded;

use crate::process_tree::{Accounts, Job, ProcessTree};
use crate::system;
use crate::toolbox::Toolbox;

/// The version of the JSON protocol.
const SCHEMA: u32 = 1;

/// The process group of the solver that is running, for whoever must end this process.
pub static RUNNING: AtomicU32 = AtomicU32::new(0);

const KEPT_STDERR: usize = 4096;

/// A checked set, or how the call ended and why.
type Answer = Result<Rounded, (Ending, String)>;

/// What became of a solver's process.
struct Finished {
    status: ExitStatus,
    stdout: Vec<u8>,
    last_words: String,
    usage: Usage,
    terminated: bool,
    /// Why it had to be killed, if it had.
    killed_for: Option<Ending>,
}

/// Validates the entry for an experiment in `folder`, where the solver will run.
pub fn resolved(
    external: &External,
    folder: &Path,
    earlier: &[External],
    toolbox: &Toolbox,
) -> Result<External, String> {
    let ours = toolbox.methods.rounding(&external.name).is_ok()
        || toolbox.methods.baseline(&external.name).is_ok();
    if ours
        || external.name.trim().is_empty()
        || earlier.iter().any(|other| other.name == external.name)
    {
        return Err(format!(
            "the name {} is empty or taken",
            quoted(&external.name)
        ));
    }
    if external.takes_cover() && external.protocol != Some(Protocol::Json)
        || !(0.0..=3600.0).contains(&external.grace())
    {
        return Err(
            "only the protocol json carries a cover, and grace must be from 0 to 3600 seconds"
                .into(),
        );
    }
    let program = external
        .command
        .first()
        .ok_or("the command is empty; give the program and its arguments as a list")?;
    let path = std::env::var_os("PATH").unwrap_or_default();
    let places = if program.contains('/') {
        vec![folder.into()]
    } else {
        std::env::split_paths(&path).collect()
    };
    if !places
        .iter()
        .any(|place: &PathBuf| place.join(program).is_file())
    {
        return Err(format!(
            "the program {} is not found; a command is a list of arguments, with no shell",
            quoted(program)
        ));
    }
    let content = |word: &String| {
        Some(folder.join(word))
            .filter(|path| path.is_file())
            .and_then(|path| std::fs::read(path).ok())
            .map(digest)
    };
    let identity = json!([
        external.command,
        external.protocol,
        external.grace(),
        external.command.iter().map(content).collect::<Vec<_>>()
    ]);
    Ok(External {
        folder: folder.into(),
        fingerprint: digest(identity.to_string())[..8].into(),
        ..external.clone()
    })
}

/// The solver's checked set, or what went wrong; and what it used, if it started.
pub fn solve(
    external: &External,
    instance: &Instance,
    cover: Option<&[f64]>,
    seed: u64,
    limits: Limits,
    accounts: Accounts,
) -> (Answer, Option<Usage>) {
    let pace = external.protocol != Some(Protocol::Json);
    if pace
        && (instance.kind != Kind::Fvs
            || instance.scope != Scope::All
            || instance.removable() < instance.vertices)
    {
        return (
            Err((
                Ending::Skipped,
                "the PACE protocol is for fvs with all cycles and no blackout".into(),
            )),
            None,
        );
    }
    // PACE graphs have no self-loops, and every solution holds their vertices.
    let mut looped: Vec<u32> = instance
        .arcs
        .iter()
        .filter(|arc| pace && arc.0 == arc.1)
        .map(|arc| arc.0)
        .collect();
    looped.sort_unstable();
    looped.dedup();
    let write = |out: &mut dyn Write| {
        if pace {
            write_pace(out, instance, &looped)
        } else {
            write_json(out, instance, cover, seed, limits)
        }
    };
    match run(
        external,
        write,
        64 * instance.weights.len() + (1 << 20),
        limits,
        accounts,
    ) {
        Ok(finished) => {
            let set = if pace {
                read_pace(&finished.stdout, &looped).map(|set| (set, None))
            } else {
                read_json(&finished.stdout)
            };
            let checked = set.and_then(|(set, bound)| {
                check::set(instance, &set).map_err(|fault| describe(&fault, u32::from(pace)))?;
                Ok(bound
                    .into_iter()
                    .fold(Rounded::new(set), Rounded::with_bound))
            });
            (judge(&finished, checked, limits), Some(finished.usage))
        }
        Err(error) => (
            Err((
                Ending::Crashed,
                format!("{} could not be run: {error}", quoted(&external.command[0])),
            )),
            None,
        ),
    }
}

fn run(
    external: &External,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    most_output: usize,
    limits: Limits,
    accounts: Accounts,
) -> std::io::Result<Finished> {
    // A file, so that a solver that never reads cannot block us.
    let mut input = BufWriter::new(tempfile::tempfile()?);
    write(&mut input)?;
    input.rewind()?;
    let program = if external.command[0].contains('/') {
        external.folder.join(&external.command[0])
    } else {
        external.command[0].clone().into()
    };
    let job = Job {
        program,
        arguments: external.command[1..].to_vec(),
        folder: external.folder.clone(),
    };
    let (mut tree, pipes) = ProcessTree::start(&job, input.into_inner()?, accounts)?;
    RUNNING.store(tree.leader(), Ordering::SeqCst);
    let (started, mut streams) = (
        Instant::now(),
        Streams {
            pipes,
            read: Default::default(),
        },
    );
    let (mut terminated, mut killed_for) = (false, None);
    let status = loop {
        streams.read_some(Duration::from_millis(2));
        if let Some(ended) = tree.status() {
            break ended;
        }
        let overtime = limits
            .seconds
            .map_or(-1.0, |limit| started.elapsed().as_secs_f64() - limit);
        if streams.read[0].len() > most_output || overtime >= external.grace() {
            killed_for = Some(if overtime >= external.grace() {
                Ending::Timeout
            } else {
                Ending::Invalid
            });
            system::kill_group(tree.leader());
        } else if overtime >= 0.0 && !std::mem::replace(&mut terminated, true) {
            system::ask_group_to_end(tree.leader());
        }
    };
    // A wrapper script may die of SIGTERM while its solver is still printing.
    let drained = Instant::now()
        + Duration::from_secs_f64(if terminated && killed_for.is_none() {
            external.grace()
        } else {
            0.2
        });
    while streams.pipes[0].is_some()
        && streams.read[0].len() <= most_output
        && Instant::now() < drained
    {
        streams.read_some(Duration::from_millis(2));
        tree.status();
    }
    streams.read_some(Duration::ZERO);
    let usage = tree.end();
    RUNNING.store(0, Ordering::SeqCst);
    let [stdout, stderr] = streams.read;
    let killed_for = killed_for.or((stdout.len() > most_output).then_some(Ending::Invalid));
    Ok(Finished {
        status,
        stdout,
        last_words: system::last_words(&stderr),
        usage,
        terminated,
        killed_for,
    })
}

/// A solver's standard output, and the end of its standard error.
struct Streams {
    pipes: [Option<File>; 2],
    read: [Vec<u8>; 2],
}

impl Streams {
    fn read_some(&mut self, timeout: Duration) {
        let open: Vec<&File> = self.pipes.iter().flatten().collect();
        let mut ready = system::readable(&open, timeout).into_iter();
        let mut chunk = [0; 1 << 16];
        for (slot, read) in self.pipes.iter_mut().zip(&mut self.read) {
            match slot
                .as_mut()
                .filter(|_| ready.next() == Some(true))
                .map(|pipe| pipe.read(&mut chunk))
            {
                Some(Ok(length @ 1..)) => read.extend_from_slice(&chunk[..length]),
                Some(_) => *slot = None,
                None => {}
            }
        }
        self.read[1].drain(..self.read[1].len().saturating_sub(KEPT_STDERR));
    }
}

fn judge(finished: &Finished, set: Result<Rounded, String>, limits: Limits) -> Answer {
    let Finished {
        status,
        terminated,
        last_words,
        ..
    } = finished;
    let near_limit = limits
        .bytes
        .zip(finished.usage.peak_bytes)
        .is_some_and(|(limit, peak)| peak > limit / 10 * 8);
    let (ending, message) = match (finished.killed_for, set) {
        (Some(Ending::Timeout), _) => (
            Ending::Timeout,
            "it was still running after SIGTERM and its grace".into(),
        ),
        (Some(ending), _) => (ending, "it flooded its output".into()),
        (None, Ok(set)) if status.success() || *terminated => return Ok(set),
        (None, Err(_))
            if *terminated && (finished.stdout.trim_ascii().is_empty() || !status.success()) =>
        {
            (Ending::Timeout, "it gave no set by the time limit".into())
        }
        (None, Err(cause)) if status.success() => (Ending::Invalid, cause),
        _ if near_limit || system::mentions_memory(last_words) => {
            (Ending::OutOfMemory, format!("{status}: {last_words}"))
        }
        _ => (Ending::Crashed, format!("{status}: {last_words}")),
    };
    Err((ending, message))
}

/// The checker's complaint, in the protocol's numbers.
fn describe(fault: &check::Rejection, first: u32) -> String {
    match fault {
        check::Rejection::NoSuchElement(id) => {
            format!("there is no element {}", id.wrapping_add(first))
        }
        _ => fault.describe(
            |vertex| (vertex + first).to_string(),
            |element| format!("element {}", element + first),
        ),
    }
}

fn write_pace(out: &mut dyn Write, instance: &Instance, looped: &[u32]) -> std::io::Result<()> {
    let mut graph = GraphFile::stating(instance, 1);
    graph.arcs.retain(|arc| {
        [arc.0, arc.1]
            .iter()
            .all(|end| looped.binary_search(end).is_err())
    });
    graph.arcs.sort_unstable();
    graph.arcs.dedup();
    formats::write(out, &graph, Format::Pace)
}

fn read_pace(output: &[u8], looped: &[u32]) -> Result<Vec<u32>, String> {
    let output = String::from_utf8_lossy(output);
    let words = output
        .lines()
        .filter(|line| !line.starts_with(['%', '#']) && !line.starts_with("c "))
        .flat_map(str::split_whitespace);
    let vertex = |word: &str| {
        word.parse::<u32>()
            .map(|number| number.wrapping_sub(1))
            .map_err(|_| format!("it printed {}, which is no vertex number", quoted(word)))
    };
    let mut set: Vec<u32> = words.map(vertex).collect::<Result<_, _>>()?;
    set.retain(|vertex| looped.binary_search(vertex).is_err());
    Ok([&set, looped].concat())
}

fn write_json(
    out: &mut dyn Write,
    instance: &Instance,
    cover: Option<&[f64]>,
    seed: u64,
    limits: Limits,
) -> std::io::Result<()> {
    let (special, special_arcs, pairs) = match &instance.scope {
        Scope::All => (None, None, None),
        Scope::Through { vertices, arcs } => (Some(vertices), Some(arcs), None),
        Scope::Pairs(pairs) => (None, None, Some(pairs)),
    };
    // An infinite weight is written as null.
    let request = json!({
        "schema": SCHEMA, "problem": instance.kind, "vertices": instance.vertices, "arcs": instance.arcs,
        "weights": instance.weights, "special": special, "special_arcs": special_arcs, "pairs": pairs, "cover": cover,
        "seed": seed, "time_limit": limits.seconds,
    });
    writeln!(out, "{request}")
}

/// The set, and the bound on its cost if the solver states one.
fn read_json(output: &[u8]) -> Result<(Vec<u32>, Option<f64>), String> {
    #[derive(Deserialize)]
    struct Answer {
        set: Vec<u32>,
        bound: Option<f64>,
    }
    serde_json::from_slice(output)
        .map(|answer: Answer| (answer.set, answer.bound))
        .map_err(|error| format!("its output is not like {{\"set\": [0, 4]}}: {error}"))
}
