//! Runs a hunt in its folder, or measures one instance as a hunt would.

use std::path::Path;
use std::time::{Duration, Instant};

use taustar_formats::ReadOptions;
use taustar_harness::hunt::{Evaluator, Hunt as Search, Rating, Seeds, candidate_of};
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Instance, Kind};
use taustar_records::Folder;
use taustar_records::hunt::HuntState;
use taustar_solvers::pipeline::on_threads;

use super::among::TELL_EVERY;
use super::folder::{self, VIOLATION, WORST};
use super::request::Hunt;
use super::worst::Worst;
use crate::library::event::{Event, Listener, record_abandoned_threads};
use crate::library::input::InstanceRequest;

const SAVE_EVERY: Duration = Duration::from_secs(2);

pub fn run(hunt: &Hunt, evaluator: &Evaluator, listener: Listener) -> Fallible<Worst> {
    let plan = &evaluator.plan;
    let mut start = None;
    if let Some(path) = &hunt.start {
        let candidate = candidate_of(&read(path, Some(plan.problem), listener)?, plan);
        start = Some(
            candidate.map_err(|cause| Failure::Input(format!("{}: {cause}", path.display())))?,
        );
    }
    let folder = hunt.folder(plan);
    // Opened before the lock too, so that no lock file is left in a folder that is not ours.
    HuntState::open(&folder, plan)?;
    let _lock = Folder::at(&folder).lock_for_run(false)?;
    let mut state = HuntState::open(&folder, plan)?;
    if let Some(best) = state.outdated_best.take() {
        let admitted = evaluator.admits(&best.instance());
        let consequence = if admitted.map_err(|fault| Failure::Input(fault.message))? {
            start = Some(best);
            "so the hunt goes on from its best instance"
        } else {
            "and the best instance fails the test, so the hunt begins anew"
        };
        listener(Event::Note(format!(
            "the code of a method or a test has changed, {consequence}"
        )));
    }
    let search = Search::new(evaluator.clone(), state, start, hunt.budget()?);
    let found = search_and_save(&search, &folder, listener).and_then(|()| search.conclude());
    if search.is_hung() {
        record_abandoned_threads();
    }
    let state = search.state();
    folder::save_summary(Worst {
        steps: state.steps(),
        measured: state.measured(),
        ..folder::save_evidence(hunt, evaluator, &found?, &folder, listener)?
    })
}

fn search_and_save(search: &Search, folder: &Path, listener: Listener) -> Fallible {
    let save_best = |state: &HuntState| match state.best() {
        Some(best) => {
            state.save(folder)?;
            folder::save_instance(folder, WORST, &best.candidate.instance())
        }
        None => Ok(()),
    };
    let started = Instant::now();
    let mut saved = started;
    let mut told = started;
    search.search(&mut |search| {
        if told.elapsed() >= TELL_EVERY {
            told = Instant::now();
            let state = search.state();
            listener(Event::Hunting {
                elapsed: started.elapsed(),
                steps: state.steps(),
                objective: state.plan.to_string(),
                ratio: state.best().map(|best| best.ratio),
            });
        }
        if saved.elapsed() >= SAVE_EVERY {
            saved = Instant::now();
            save_best(&search.state())?;
        }
        Ok(())
    })?;
    if let Some((_, fault)) = search.fault().filter(|(_, fault)| fault.is_of_filter) {
        return Err(Failure::Input(fault.message));
    }
    search.state().save(folder)?;
    if let Some((candidate, _)) = search.fault() {
        folder::save_instance(folder, VIOLATION, &candidate.instance())?;
    }
    save_best(&search.state())
}

pub fn measure(
    hunt: &Hunt,
    evaluator: &Evaluator,
    file: &Path,
    listener: Listener,
) -> Fallible<Worst> {
    let instance = read(file, hunt.problem, listener)?;
    let seeds = Seeds::confirming(hunt.seed, hunt.repeats);
    match on_threads(Some(1), || Ok(evaluator.rate(&instance, seeds)))? {
        Rating::Void(why) => Err(Failure::Input(format!("the instance has no ratio: {why}"))),
        Rating::Faulty(fault) if fault.is_of_filter => Err(Failure::Input(fault.message)),
        Rating::Faulty(fault) => Err(Failure::Broken(fault.message)),
        rating => Worst::new(evaluator, &instance, &rating, file),
    }
}

fn read(path: &Path, problem: Option<Kind>, listener: Listener) -> Fallible<Instance> {
    let request = InstanceRequest {
        file: path.into(),
        reading: ReadOptions {
            problem,
            ..ReadOptions::default()
        },
        ..InstanceRequest::default()
    };
    Ok(request.load(listener)?.instance)
}
