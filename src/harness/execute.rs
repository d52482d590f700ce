//! The inside of a worker process: it takes requests on standard input, and makes the calls.

use std::io::{BufRead, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::record::{Ending, Facts, Figures, Limits, Outcome, Usage};
use super::{Blueprint, Call, Maker, Solver, digest, external, system};
use crate::baseline::{self, Baseline};
use crate::check;
use crate::claim::{Claim, keep_tightest};
use crate::deadline::{Deadline, timed};
use crate::error::{Error, Result};
use crate::failure::Fallible;
use crate::improve::Goal;
use crate::instance::{Instance, Kind, Scope, reduce};
use crate::method::{Fractional, Improve};
use crate::network::Network;
use crate::solve::{Bounds, Options, Stages, on_threads, pipeline};

/// The claim of §2 is tested on instances of up to this many arcs, and its optimum elements.
const REDUCED_ARCS: usize = 5000;
const REDUCED_OPTIMUM_ELEMENTS: usize = 40;
/// Seeds `proximal` and `search`, as in `taustar solve`.
const SEED: u64 = 1;

/// A cover's positive entries, with the lower bound that came with it.
#[derive(Serialize, Deserialize)]
pub struct Cover {
    lower: f64,
    values: Vec<(u32, f64)>,
}

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub call: Call,
    pub limits: Limits,
    /// With `Load`. The worker keeps the instance for the calls that follow.
    pub blueprint: Option<Blueprint>,
    /// Where the worker does not have the cover that the call needs.
    pub cover: Option<Cover>,
}

#[derive(Serialize, Deserialize)]
pub struct Reply {
    pub outcome: Outcome,
    pub usage: Usage,
    pub cover: Option<Cover>,
    /// The instance cannot be made, which is the user's to fix and is not recorded.
    pub bad_input: bool,
}

/// Serves requests until standard input closes, which also happens when the run is killed.
pub fn serve() -> Fallible {
    let mut replies = system::take_standard_output()?;
    let (sender, requests) = mpsc::channel();
    std::thread::spawn(move || {
        std::io::stdin().lock().lines().map_while(std::io::Result::ok).for_each(|line| _ = sender.send(line));
        system::signal_group(external::RUNNING.load(Ordering::SeqCst), libc::SIGKILL);
        // SAFETY: ending at once is the point; `exit` would run destructors under a solver's feet.
        unsafe { libc::_exit(0) }
    });
    let failed = |error: &dyn std::fmt::Display| Error::Failed(error.to_string());
    Ok(on_threads(Some(1), move || {
        let mut session = Session::default();
        for line in requests {
            let reply = session.answer(serde_json::from_str(&line).map_err(|error| failed(&error))?);
            let text = serde_json::to_string(&reply).map_err(|error| failed(&error))? + "\n";
            replies.write_all(text.as_bytes()).map_err(|error| failed(&error))?;
        }
        Ok(())
    })?)
}

#[derive(Default)]
struct Session {
    loaded: Option<(Instance, Network)>,
    instance_seed: u64,
    cover: Vec<f64>,
    lower: f64,
    /// What the last call leaves for its reply.
    new_cover: Option<Cover>,
    external_usage: Option<Usage>,
}

impl Session {
    fn answer(&mut self, request: Request) -> Reply {
        request.limits.bytes.into_iter().for_each(system::limit_memory);
        let (cpu_before, measures_memory) = (system::own_cpu_seconds(), system::reset_peak_memory());
        let (result, seconds) = timed(|| self.make_call(&request));
        let cpu_seconds = Some(system::own_cpu_seconds() - cpu_before);
        let usage = self.external_usage.take().unwrap_or_else(|| Usage {
            seconds,
            cpu_seconds,
            peak_bytes: system::own_peak_bytes().filter(|_| measures_memory),
        });
        let bad_input = matches!(result, Err(Error::Invalid(_)));
        let mut outcome = result.unwrap_or_else(|error| {
            let ending = match &error {
                Error::Unsupported(_) => Ending::Skipped,
                Error::Rejected(_) => Ending::Invalid,
                Error::Failed(message) if system::mentions_memory(message) => Ending::OutOfMemory,
                _ => Ending::Crashed,
            };
            Outcome::ended(ending, error.to_string())
        });
        let is_timed = request.call != Call::Load && !request.call.is_external();
        if is_timed
            && outcome.ending == Ending::Finished
            && outcome.total_seconds().zip(request.limits.seconds).is_some_and(|(used, limit)| used > limit)
        {
            outcome.ending = Ending::Timeout;
        }
        Reply { cover: self.new_cover.take().filter(|_| outcome.ending == Ending::Finished), outcome, usage, bad_input }
    }

    fn make_call(&mut self, request: &Request) -> Result<Outcome> {
        if let Some(blueprint) = &request.blueprint {
            self.loaded = None;
            let instance = blueprint.instance().map_err(Error::Invalid)?;
            let network = Network::new(&instance);
            (self.loaded, self.instance_seed) = (Some((instance, network)), blueprint.seed.unwrap_or(SEED));
        }
        let (instance, network) = self.loaded.as_ref().ok_or(Error::Failed("no instance is loaded".into()))?;
        if let Some(cover) = &request.cover {
            (self.cover, self.lower) = (vec![0.0; instance.weights.len()], cover.lower);
            cover.values.iter().for_each(|&(element, value)| self.cover[element as usize] = value);
        }
        let stages = Stages { instance, network };
        let deadline = &Deadline::new(request.limits.seconds.map(Duration::from_secs_f64), None);
        match &request.call {
            Call::Load => load(&stages),
            Call::Reduce { optimum } => test_reductions(instance, *optimum),
            Call::Exact => prove(instance, deadline),
            Call::Relax(solver) => {
                let (outcome, bounds) = relax(&stages, *solver, deadline)?;
                (self.cover, self.lower) = (bounds.relaxation.cover, bounds.lower);
                let values = (0..).zip(self.cover.iter().copied()).filter(|entry| entry.1 > 0.0).collect();
                self.new_cover = Some(Cover { lower: self.lower, values });
                Ok(outcome)
            }
            Call::Set { solver, maker, improve } => {
                let (cover, lower) = solver.map_or((None, 0.0), |_| (Some(&self.cover[..]), self.lower));
                let mut figures = Figures::default();
                let (set, seconds) = match maker {
                    Maker::Rounding(rounding) => {
                        let rounded = stages
                            .round(&self.cover, *rounding, &Deadline::default())?
                            .ok_or(Error::Failed("there is no set".into()))?;
                        (figures.bound, figures.claims) = (Some(rounded.answer.bound), rounded.answer.claims);
                        (rounded.answer.set, rounded.seconds)
                    }
                    Maker::Baseline(method) => match timed(|| baseline::run(instance, network, *method, deadline)) {
                        (Ok(None), _) => {
                            return Ok(Outcome::ended(Ending::Timeout, "it gave no set by the time limit"));
                        }
                        (set, seconds) => (set?.unwrap_or_default(), seconds),
                    },
                    Maker::External(external) => {
                        let set;
                        (set, self.external_usage) =
                            external.solve(instance, cover, self.instance_seed, request.limits);
                        match set {
                            Ok(set) => (set, self.external_usage.unwrap_or_default().seconds),
                            Err((ending, message)) => return Ok(Outcome::ended(ending, message)),
                        }
                    }
                };
                // No deadline: a search does its fixed work or is killed, so that rows can be reproduced.
                let goal = Goal {
                    lower_bound: instance.integer_bound(lower),
                    seed: SEED,
                    deadline: &Deadline::default(),
                    use_time: false,
                };
                figures.rounded_cost = Some(check::set(instance, &set)?);
                let improved = stages.improve(&set, cover.unwrap_or_default(), *improve, goal)?;
                figures.cost = Some(improved.cost);
                Ok(Outcome {
                    improve_seconds: (*improve != Improve::None).then_some(improved.seconds),
                    ..Outcome::finished(figures, seconds)
                })
            }
        }
    }
}

fn load(stages: &Stages) -> Result<Outcome> {
    let instance = stages.instance;
    let facts = Facts {
        hash: content_hash(instance),
        problem: instance.kind,
        vertices: instance.vertices as u64,
        arcs: instance.arcs.len() as u64,
        elements: instance.removable() as u64,
        roots: instance.root_count() as u64,
        integer_weights: instance.has_integer_weights(),
        unit_weights: instance.weights.iter().all(|&weight| weight == 1.0),
    };
    let figures = Figures { facts: Some(facts.into()), ..Figures::default() };
    let Some(cycle) = stages.witness()? else { return Ok(Outcome::finished(figures, 0.0)) };
    let vertices: Vec<_> = cycle.iter().take(50).map(|&arc| instance.arcs[arc as usize].0.to_string()).collect();
    Ok(Outcome {
        figures,
        ..Outcome::ended(
            Ending::Infeasible,
            format!("the cycle through the vertices numbered {} cannot be cut", vertices.join(", ")),
        )
    })
}

fn content_hash(instance: &Instance) -> String {
    let ends = |arcs: &[(u32, u32)]| arcs.iter().flat_map(|&(tail, head)| [tail, head]).collect::<Vec<_>>();
    let (tag, first, second) = match &instance.scope {
        Scope::All => (0, Vec::new(), Vec::new()),
        Scope::Through { vertices, arcs } => (1, vertices.clone(), arcs.clone()),
        Scope::Pairs(pairs) => (2, ends(pairs), Vec::new()),
    };
    let sizes = [tag, instance.vertices, instance.arcs.len(), first.len(), second.len()].map(|size| size as u32);
    let ids = sizes.into_iter().chain(ends(&instance.arcs)).chain(first).chain(second).flat_map(u32::to_le_bytes);
    let bytes: Vec<u8> = instance
        .kind
        .name()
        .bytes()
        .chain(ids)
        .chain(instance.weights.iter().flat_map(|weight| weight.to_le_bytes()))
        .collect();
    format!("h{}", &digest(bytes)[..15])
}

fn relax(stages: &Stages, solver: Solver, deadline: &Deadline) -> Result<(Outcome, Bounds)> {
    let bounds = stages.relax(solver.method, solver.epsilon.unwrap_or(1.0), SEED, deadline)?;
    let relaxation = &bounds.relaxation;
    let mut figures = Figures {
        lower: Some(bounds.lower),
        upper: Some(bounds.upper),
        iterations: Some(relaxation.iterations),
        ..Figures::default()
    };
    if !relaxation.finished {
        return Ok((Outcome { ending: Ending::Timeout, ..Outcome::finished(figures, bounds.seconds) }, bounds));
    }
    (figures.tau_star, figures.unscaled_weight) = (bounds.tau_star, relaxation.unscaled_weight);
    figures.claims = [relaxation.claims.clone(), stages.equalisation_claims(relaxation)].concat();
    Ok((Outcome::finished(figures, bounds.seconds), bounds))
}

fn prove(instance: &Instance, deadline: &Deadline) -> Result<Outcome> {
    let options = Options { fractional: Fractional::Proximal, exact: true, seed: SEED, ..Options::default() };
    let (solution, seconds) = timed(|| pipeline(instance, &options, deadline, |element| element));
    let solution = solution?;
    let ending = if solution.status == crate::Status::Optimal { Ending::Finished } else { Ending::Timeout };
    Ok(Outcome {
        ending,
        ..Outcome::finished(Figures { lower: solution.lower_bound, cost: solution.cost, ..Figures::default() }, seconds)
    })
}

/// §2: a solution of each reduced instance must map back to a solution of the same cost, and on
/// small instances the optima must agree.
fn test_reductions(instance: &Instance, optimum: bool) -> Result<Outcome> {
    let (mut figures, never) = (Figures::default(), &Deadline::default());
    let optimum_of = |instance: &Instance| Ok::<_, Error>(prove(instance, never)?.figures.cost.unwrap_or(f64::MAX));
    let applies = instance.kind != Kind::Separate && instance.arcs.len() <= REDUCED_ARCS;
    let given_optimum = (applies && optimum && instance.removable() <= REDUCED_OPTIMUM_ELEMENTS)
        .then(|| optimum_of(instance))
        .transpose()?;
    let mut compare =
        |a: f64, b: f64| keep_tightest(&mut figures.claims, Claim::Reductions.evaluate(a.max(b), a.min(b)));
    for target in [Kind::Fvs, Kind::Fes, Kind::Multicut].into_iter().filter(|_| applies) {
        let Ok(chain) = reduce::chain(instance, target) else { continue };
        let Some(reduced) =
            chain.last().map(|last| &last.instance).filter(|reduced| reduced.arcs.len() <= 10 * REDUCED_ARCS)
        else {
            continue;
        };
        let set = baseline::run(reduced, &Network::new(reduced), Baseline::LocalRatio, never)?.unwrap_or_default();
        compare(check::set(reduced, &set)?, check::set(instance, &reduce::map_back(&chain, &set)).unwrap_or(f64::MAX));
        if let Some(given) = given_optimum {
            compare(given, optimum_of(reduced)?);
        }
    }
    Ok(Outcome::finished(figures, 0.0))
}
