//! Goes through a list of graphs, and saves the worst.

use std::path::Path;
use std::time::{Duration, Instant};

use taustar_formats::digraph6;
use taustar_harness::hunt::{Evaluator, List, ListResult, RatedCandidate, Rating, worst_among};
use taustar_model::digits::counted;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::{Folder, files};

use super::folder;
use super::request::Hunt;
use super::worst::{InList, Worst};
use crate::library::event::{Event, Listener, record_abandoned_threads};

/// How often a listener is told of the progress.
pub const TELL_EVERY: Duration = Duration::from_millis(200);

pub fn run(hunt: &Hunt, evaluator: &Evaluator, path: &Path, listener: Listener) -> Fallible<Worst> {
    let list = List::open(path)?;
    let name = list.name.clone();
    let folder = hunt.folder(&evaluator.plan);
    if !files::is_vacant(&folder) {
        return Err(Failure::Input(format!(
            "{}: is no empty folder, and a pass through a list cannot be resumed; name another with --out",
            folder.display()
        )));
    }
    let _lock = Folder::at(&folder).lock_for_run(false)?;
    let objective = evaluator.plan.to_string();
    let result = worst_among(
        vec![evaluator.clone()],
        list,
        &hunt.budget()?,
        &mut progress(&objective, listener),
    )?;
    if result.is_hung {
        record_abandoned_threads();
    }

    let tally = &result.tallies[0];
    let (line, ties, candidate, rating) = match (result.faulty.clone(), tally.worst.clone()) {
        (Some(faulty), _) => (
            faulty.line,
            None,
            faulty.candidate,
            Rating::Faulty(faulty.fault),
        ),
        (None, Some(worst)) => (
            Some(worst.line),
            Some(worst.ties),
            worst.candidate,
            Rating::Measured(worst.measure),
        ),
        (None, None) => {
            return Err(Failure::Input(match &tally.last_void {
                Some(why) => format!("{name}: no graph had a ratio; of the last one: {why}"),
                None => format!("{name}: no graph was read"),
            }));
        }
    };
    let doubts = doubts(&result);
    if result.faulty.is_none() {
        for doubt in &doubts {
            listener(Event::Warning(format!(
                "{doubt}, so the list may hold a worse graph"
            )));
        }
    }
    let in_list = InList {
        name,
        line,
        digraph6: digraph6::encode(candidate.vertices as usize, &candidate.arcs)
            .map_err(Failure::Broken)?,
        ties: ties.filter(|_| !tally.is_random),
        is_exact: doubts.is_empty() && result.faulty.is_none(),
    };
    let found = RatedCandidate { candidate, rating };
    let worst = Worst {
        steps: result.graphs,
        measured: tally.measured,
        list: Some(in_list),
        ..folder::save_evidence(hunt, evaluator, &found, &folder, listener)?
    };
    folder::save_summary(worst)
}

/// Why the worst graph found may not be the list's worst.
fn doubts(result: &ListResult) -> Vec<String> {
    let tally = &result.tallies[0];
    let mut doubts = Vec::new();
    if !result.is_complete {
        doubts.push(format!(
            "the pass was stopped after {}",
            counted(result.graphs as usize, "graph")
        ));
    }
    if tally.out_of_time > 0 {
        doubts.push(format!(
            "a call reached --call-limit on {}",
            counted(tally.out_of_time as usize, "graph")
        ));
    }
    if tally.is_random {
        doubts.push("a random method's mean can only be estimated".into());
    }
    doubts
}

/// Tells of the first objective, a few times a second.
pub fn progress(objective: &str, listener: Listener) -> impl FnMut(&ListResult) {
    let started = Instant::now();
    let mut told = started;
    move |so_far| {
        if told.elapsed() >= TELL_EVERY {
            told = Instant::now();
            let worst = so_far.tallies[0].worst.as_ref();
            listener(Event::Hunting {
                elapsed: started.elapsed(),
                steps: so_far.graphs,
                objective: objective.into(),
                ratio: worst.map(|worst| worst.measure.ratio()),
            });
        }
    }
}
