//! Users' own solvers, as programs that speak the PACE 2022 protocol or our JSON one.

mod json;
mod pace;
mod process;

use std::io::Write;
use std::path::{Path, PathBuf};

use taustar_check as check;
use taustar_formats::quoted;
use taustar_model::instance::Instance;
use taustar_records::{Ending, External, Protocol, Usage, digest};
use taustar_solvers::method::{Relaxation, Rounded, Watch};

pub use self::json::Question;
use self::json::SetAnswer;
pub use self::process::RUNNING;
use self::process::{Finished, Run};
use crate::process_tree::Accounts;
use crate::toolbox::Toolbox;

const MOST_GRACE_SECONDS: f64 = 3600.0;
/// A set may be printed in this many bytes for each element, and a mebibyte more.
const BYTES_PER_ELEMENT: usize = 64;
/// A fractional solver may print many covers and packings.
const MOST_FRACTIONAL_OUTPUT: usize = 1 << 28;

/// An answer, or how the call ended and why.
type Answer<T> = Result<T, (Ending, String)>;

pub struct Answered<T> {
    pub answer: Answer<T>,
    /// Nothing if the program did not start.
    pub usage: Option<Usage>,
    /// The end of its standard error.
    pub printed: String,
}

impl<T> Answered<T> {
    fn not_started(ending: Ending, cause: String) -> Self {
        Self {
            answer: Err((ending, cause)),
            usage: None,
            printed: String::new(),
        }
    }
}

/// Validates the entry for an experiment in `folder`, where the solver will run.
pub fn resolved(
    entry: &External,
    folder: &Path,
    earlier: &[External],
    toolbox: &Toolbox,
) -> Result<External, String> {
    let mut external = entry.clone();
    if external.fractional {
        external.protocol.get_or_insert(Protocol::Json);
    }
    confirm_consistent(&external)?;
    let name = &external.name;
    let methods = &toolbox.methods;
    let is_ours = if external.fractional {
        methods.solver(name).is_ok()
    } else {
        methods.rounding(name).is_ok() || methods.baseline(name).is_ok()
    };
    if is_ours || name.trim().is_empty() || earlier.iter().any(|other| other.name == *name) {
        return Err(format!("the name {} is empty or taken", quoted(name)));
    }
    confirm_program_exists(&external.command, folder)?;
    external.fingerprint = fingerprint(&external, folder);
    external.folder = folder.into();
    Ok(external)
}

fn confirm_consistent(external: &External) -> Result<(), String> {
    if external.fractional && (!external.speaks_json() || external.takes_cover()) {
        return Err("a fractional solver speaks the protocol json, and takes no cover".into());
    }
    if external.takes_cover() && !external.speaks_json() {
        return Err("only the protocol json carries a cover".into());
    }
    if !(0.0..=MOST_GRACE_SECONDS).contains(&external.grace()) {
        return Err(format!(
            "grace must be from 0 to {MOST_GRACE_SECONDS} seconds"
        ));
    }
    for name in external.parameters.0.keys() {
        let place = format!("{{{name}}}");
        let is_passed = external
            .command
            .iter()
            .skip(1)
            .any(|word| word.contains(&place));
        if !is_passed && !external.speaks_json() {
            return Err(format!(
                "the protocol pace carries no parameters: write {place} in the command's arguments"
            ));
        }
    }
    Ok(())
}

fn confirm_program_exists(command: &[String], folder: &Path) -> Result<(), String> {
    let Some(program) = command.first() else {
        return Err("the command is empty; give the program and its arguments as a list".into());
    };
    let places: Vec<PathBuf> = if program.contains('/') {
        vec![folder.into()]
    } else {
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect()
    };
    if places.iter().any(|place| place.join(program).is_file()) {
        return Ok(());
    }
    Err(format!(
        "the program {} is not found; a command is a list of arguments, with no shell",
        quoted(program)
    ))
}

/// What goes into it is part of the stored format.
fn fingerprint(external: &External, folder: &Path) -> String {
    let content_hash = |word: &String| {
        let file = Some(folder.join(word)).filter(|path| path.is_file())?;
        std::fs::read(file).ok().map(digest)
    };
    let contents: Vec<_> = external.command.iter().map(content_hash).collect();
    let identity = serde_json::json!([
        external.command,
        external.protocol,
        external.grace(),
        contents
    ]);
    digest(identity.to_string())[..8].into()
}

/// The program's checked set. The numbers that it reports go to `watch`.
pub fn make_set(
    program: &External,
    question: Question,
    watch: &Watch,
    accounts: Accounts,
) -> Answered<Rounded> {
    let instance = question.instance;
    let run = Run {
        program,
        seed: question.seed,
        limits: question.limits,
        most_output: BYTES_PER_ELEMENT * instance.weights.len() + (1 << 20),
        accounts,
    };
    if program.speaks_json() {
        let read = |finished: &Finished| {
            let answer = SetAnswer::read(&finished.stdout)?;
            check_set(instance, &answer.set, 0)?;
            answer.into_rounded(watch)
        };
        return ask(run, |out| json::write(out, program, question), read);
    }
    if !pace::can_state(instance) {
        let cause = "the PACE protocol is for fvs with all cycles and no blackout";
        return Answered::not_started(Ending::Skipped, cause.into());
    }
    let read = |finished: &Finished| {
        let set = pace::read(&finished.stdout, instance)?;
        check_set(instance, &set, 1)?;
        Ok(Rounded::new(set))
    };
    ask(run, |out| pace::write(out, instance), read)
}

/// The program's cover and packing, not yet checked. Its earlier answers and its numbers go to `watch`.
pub fn relax(program: &External, question: Question, watch: &Watch) -> Answered<Relaxation> {
    let run = Run {
        program,
        seed: question.seed,
        limits: question.limits,
        most_output: MOST_FRACTIONAL_OUTPUT,
        accounts: Accounts::Kept,
    };
    let read = |finished: &Finished| {
        let arrival = |length| finished.arrival(length);
        let output = &finished.stdout;
        json::read_relaxation(
            output,
            arrival,
            finished.was_stopped,
            question.instance,
            watch,
        )
    };
    ask(run, |out| json::write(out, program, question), read)
}

fn ask<T>(
    run: Run,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    read: impl FnOnce(&Finished) -> Result<T, String>,
) -> Answered<T> {
    match run.finish(write) {
        Ok(finished) => Answered {
            answer: finished.judge(read(&finished), run.limits),
            usage: Some(finished.usage),
            printed: String::from_utf8_lossy(&finished.stderr).into(),
        },
        Err(error) => {
            let program = quoted(&run.program.command[0]);
            Answered::not_started(
                Ending::Crashed,
                format!("{program} could not be run: {error}"),
            )
        }
    }
}

/// The checker's complaint is in the protocol's numbers, which start at `first`.
fn check_set(instance: &Instance, set: &[u32], first: u32) -> Result<(), String> {
    match check::set(instance, set) {
        Ok(_) => Ok(()),
        Err(check::Rejection::NoSuchElement(id)) => {
            Err(format!("there is no element {}", id.wrapping_add(first)))
        }
        Err(fault) => Err(fault.describe(
            |vertex| (vertex + first).to_string(),
            |element| format!("element {}", element + first),
        )),
    }
}
