//! Runs a hunt in its folder, or measures one instance as a hunt would.

use std::path::Path;
use std::time::{Duration, Instant};

use serde::Serialize;
use taustar_formats::ReadOptions;
use taustar_harness::hunt::{Hunt as Search, RatedCandidate, Rating, candidate_of};
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Instance, Kind};
use taustar_records::Folder;
use taustar_records::hunt::HuntState;
use taustar_solvers::pipeline::on_threads;

use super::request::Hunt;
use super::worst::{self, VIOLATION, WORST, Worst};
use crate::library::certificate::SCHEMA;
use crate::library::event::{Event, Listener, record_abandoned_threads};
use crate::library::input::InstanceRequest;
use crate::library::registry::Registry;
use crate::library::request::excludes;

const SAVE_EVERY: Duration = Duration::from_secs(2);
const TELL_EVERY: Duration = Duration::from_millis(200);

pub fn search(hunt: &Hunt, registry: &Registry, listener: Listener) -> Fallible<Worst> {
    let evaluator = hunt.evaluator(registry)?;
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
    let search = Search::new(
        evaluator.clone(),
        HuntState::open(&folder, plan)?,
        start,
        hunt.budget()?,
    );
    let found =
        search_and_save(&search, &folder, listener).and_then(|()| shrink_what_was_found(&search));
    if search.is_hung() {
        record_abandoned_threads();
    }
    worst::save(
        hunt,
        &evaluator,
        &found?,
        &search.state(),
        &folder,
        listener,
    )
}

fn search_and_save(search: &Search, folder: &Path, listener: Listener) -> Fallible {
    let save_best = |state: &HuntState| match state.best() {
        Some(best) => {
            state.save(folder)?;
            worst::save_instance(folder, WORST, &best.candidate.instance())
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
    search.state().save(folder)?;
    if let Some((candidate, _)) = search.fault() {
        worst::save_instance(folder, VIOLATION, &candidate.instance())?;
    }
    save_best(&search.state())
}

/// A fault goes before any ratio, also one that shrinking comes upon.
fn shrink_what_was_found(search: &Search) -> Fallible<RatedCandidate> {
    let mut shrunk_best = None;
    if search.fault().is_none()
        && let Some(best) = search.state().best()
    {
        shrunk_best = search.shrunk(best.candidate.clone())?;
    }
    let Some((candidate, fault)) = search.fault() else {
        return shrunk_best.ok_or(Failure::Input("the hunt took no step".into()));
    };
    if !search.is_hung()
        && let Some(smaller) = search.shrunk(candidate.clone())?
        && matches!(smaller.rating, Rating::Faulty(_))
    {
        return Ok(smaller);
    }
    Ok(RatedCandidate {
        candidate,
        rating: Rating::Faulty(fault),
    })
}

/// The quotient `value ÷ base` on one instance.
#[derive(Serialize)]
pub struct Measured {
    schema: u32,
    #[serde(skip)]
    pub objective: String,
    pub ratio: f64,
    pub value: f64,
    pub base: f64,
}

pub fn measure(
    hunt: &Hunt,
    file: &Path,
    registry: &Registry,
    listener: Listener,
) -> Fallible<Measured> {
    let for_a_search = [
        ("--out", hunt.out.is_some()),
        ("--start", hunt.start.is_some()),
        ("--steps", hunt.steps.is_some()),
        ("--time-limit", hunt.time_limit.is_some()),
    ];
    excludes(("--measure", true), &for_a_search)?;
    let evaluator = hunt.evaluator(registry)?;
    let instance = read(file, hunt.problem, listener)?;
    match on_threads(Some(1), || Ok(evaluator.rate(&instance)))? {
        Rating::Measured(found) => Ok(Measured {
            schema: SCHEMA,
            objective: evaluator.plan.to_string(),
            ratio: found.ratio(),
            value: found.value,
            base: found.base,
        }),
        Rating::Void(why) => Err(Failure::Input(format!("the instance has no ratio: {why}"))),
        Rating::Faulty(fault) => Err(Failure::Broken(fault.message)),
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
