//! `taustar hunt`.

mod arguments;
mod trophy;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use serde_json::json;
use taustar_formats::labelled::{Labelled, Statement};
use taustar_formats::{self as formats, ReadOptions};
use taustar_harness::Toolbox;
use taustar_harness::hunt::{Budget, Evaluator, Hunt, RatedCandidate, Rating, candidate_of};
use taustar_model::deadline::Deadline;
use taustar_model::digits::significant;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_model::instance::{Instance, Kind};
use taustar_records::Folder;
use taustar_records::hunt::HuntState;
use taustar_solvers::pipeline::on_threads;

pub use self::arguments::Arguments;
use self::trophy::{VIOLATION, WORST};
use super::certificate::SCHEMA;
use super::progress::ProgressLine;
use super::{Exit, STILL_SOLVING, print_json};

const SAVE_EVERY: Duration = Duration::from_secs(2);
const USUAL_TIME: Duration = Duration::from_secs(30);

pub fn run(
    toolbox: &Toolbox,
    arguments: Arguments,
    interrupt: Arc<AtomicBool>,
    out: &mut dyn Write,
) -> Fallible<Exit> {
    let evaluator = Evaluator {
        methods: toolbox.methods.clone(),
        plan: toolbox.hunt_plan(arguments.request()?)?,
        call_limit: arguments.call_limit,
    };
    if let Some(path) = &arguments.measure {
        return measure(
            &evaluator,
            &read(path, arguments.problem)?,
            arguments.json,
            out,
        );
    }
    let start = arguments.start.as_ref().map(|path| {
        candidate_of(&read(path, Some(evaluator.plan.problem))?, &evaluator.plan)
            .map_err(|cause| Failure::Input(format!("{}: {cause}", path.display())))
    });
    let (start, folder) = (start.transpose()?, arguments.folder(&evaluator.plan));
    HuntState::open(&folder, &evaluator.plan)?;
    let _lock = Folder::at(&folder).lock_for_run(false)?;
    let budget = Budget {
        steps: arguments.steps,
        deadline: Deadline::new(
            arguments
                .time_limit
                .or(arguments.steps.is_none().then_some(USUAL_TIME)),
            Some(interrupt),
        ),
        threads: arguments
            .threads
            .map_or(std::thread::available_parallelism()?.get(), |threads| {
                threads.get().into()
            }),
    };
    let hunt = Hunt::new(
        evaluator.clone(),
        HuntState::open(&folder, &evaluator.plan)?,
        start,
        budget,
    );
    let ending =
        pursue(&hunt, &folder).and_then(|()| conclude(&hunt, &evaluator, &arguments, &folder, out));
    STILL_SOLVING.fetch_or(hunt.is_hung(), Ordering::Relaxed);
    ending
}

fn read(path: &Path, problem: Option<Kind>) -> Fallible<Instance> {
    let file = formats::read(
        path,
        &ReadOptions {
            problem,
            ..ReadOptions::default()
        },
    )?;
    file.warnings
        .iter()
        .for_each(|warning| notice(format_args!("warning: {}: {warning}", path.display())));
    let labelled = Labelled::new(
        file,
        Statement {
            kind: problem,
            ..Statement::default()
        },
    );
    Ok(labelled
        .map_err(|cause| Failure::Input(format!("{}: {cause}", path.display())))?
        .instance)
}

fn measure(
    evaluator: &Evaluator,
    instance: &Instance,
    as_json: bool,
    out: &mut dyn Write,
) -> Fallible<Exit> {
    match on_threads(Some(1), || Ok(evaluator.rate(instance)))? {
        Rating::Measured(found) if as_json => print_json(
            out,
            &json!({"schema": SCHEMA, "ratio": found.ratio(), "value": found.value, "base": found.base}),
        )?,
        Rating::Measured(found) => {
            writeln!(out, "{}: {}", evaluator.plan, trophy::quotient(&found))?
        }
        Rating::Void(why) => {
            return Err(Failure::Input(format!("the instance has no ratio: {why}")));
        }
        Rating::Faulty(fault) => return Err(Failure::Broken(fault.message)),
    }
    Ok(Exit::Answer)
}

/// Searches, and saves as it goes.
fn pursue(hunt: &Hunt, folder: &Path) -> Fallible {
    let save = |state: &HuntState| {
        state.best().map_or(Ok(()), |best| {
            state.save(folder)?;
            trophy::save_instance(folder, WORST, &best.candidate.instance())
        })
    };
    let (started, mut saved, line) = (Instant::now(), Instant::now(), ProgressLine::new());
    hunt.search(&mut |hunt| {
        line.say(started.elapsed(), || {
            let state = hunt.state();
            let ratio = state
                .best()
                .map_or("none".into(), |best| significant(best.ratio, 5));
            format!("{} instances  {}: {ratio}", state.steps(), state.plan)
        });
        if saved.elapsed() >= SAVE_EVERY {
            saved = Instant::now();
            save(&hunt.state())?;
        }
        Ok(())
    })?;
    hunt.state().save(folder)?;
    hunt.fault().map_or(Ok(()), |(candidate, _)| {
        trophy::save_instance(folder, VIOLATION, &candidate.instance())
    })?;
    save(&hunt.state())
}

/// Shrinks what was found, and writes it with its evidence.
fn conclude(
    hunt: &Hunt,
    evaluator: &Evaluator,
    arguments: &Arguments,
    folder: &Path,
    out: &mut dyn Write,
) -> Fallible<Exit> {
    let (state, mut found) = (hunt.state(), None);
    if let Some(best) = state.best().filter(|_| hunt.fault().is_none()) {
        found = hunt.shrunk(best.candidate.clone())?;
    }
    if let Some((candidate, fault)) = hunt.fault() {
        let smaller = if hunt.is_hung() {
            None
        } else {
            hunt.shrunk(candidate.clone())?
        };
        let still_faulty = smaller.filter(|smaller| matches!(smaller.rating, Rating::Faulty(_)));
        found = Some(still_faulty.unwrap_or(RatedCandidate {
            candidate,
            rating: Rating::Faulty(fault),
        }));
    }
    let found = found.ok_or(Failure::Input("the hunt took no step".into()))?;
    let record = trophy::save(evaluator, &found, &state, folder, |file| {
        arguments.confirmation(&evaluator.plan, file)
    })?;
    if arguments.json {
        print_json(out, &record)?
    } else {
        write!(out, "{record}")?
    }
    record
        .fault
        .iter()
        .for_each(|fault| notice(format_args!("error: {fault}")));
    Ok(if record.fault.is_some() {
        Exit::Faulty
    } else {
        Exit::Answer
    })
}
