//! The inside of a worker process: it takes requests on standard input, and makes the calls.

use std::io::{BufRead, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use taustar_formats::GraphFile;
use taustar_formats::labelled::Labelled;
use taustar_model::deadline::{Deadline, timed};
use taustar_model::error::{Error, Result};
use taustar_model::failure::Fallible;
use taustar_model::instance::{Instance, Scope};
use taustar_model::method::{Improve, Status};
use taustar_records::{
    Blueprint, Call, Cover, Ending, Facts, Limits, Maker, Measures, Outcome, Solver, Usage, digest,
};
use taustar_solvers::improve::Goal;
use taustar_solvers::network::Network;
use taustar_solvers::pipeline::{self, Cuts, RelaxSettings, Stages, on_threads};

use crate::process_tree::Accounts;
use crate::reductions::test_reductions;
use crate::toolbox::Toolbox;
use crate::{external, process_tree, system};

/// Seeds `proximal` and `search`, as in `taustar solve`.
const SEED: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub call: Call,
    pub limits: Limits,
    pub traces: bool,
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
pub fn serve(toolbox: &Toolbox) -> Fallible {
    if let Some(job_file) = std::env::var_os(process_tree::JOB_FILE) {
        return Ok(process_tree::launch(job_file.as_ref())?);
    }
    let mut replies = system::take_standard_output()?;
    let (sender, requests) = mpsc::channel();
    std::thread::spawn(move || {
        std::io::stdin()
            .lock()
            .lines()
            .map_while(std::io::Result::ok)
            .for_each(|line| _ = sender.send(line));
        system::kill_group(external::RUNNING.load(Ordering::SeqCst));
        system::exit_at_once(0)
    });
    let failed = |error: &dyn std::fmt::Display| Error::Failed(error.to_string());
    Ok(on_threads(Some(1), move || {
        let mut session = Session {
            toolbox,
            loaded: None,
            cover: Vec::new(),
            lower: 0.0,
            new_cover: None,
            external_usage: None,
        };
        for line in requests {
            let reply =
                session.answer(serde_json::from_str(&line).map_err(|error| failed(&error))?);
            let text = serde_json::to_string(&reply).map_err(|error| failed(&error))? + "\n";
            replies
                .write_all(text.as_bytes())
                .map_err(|error| failed(&error))?;
        }
        Ok(())
    })?)
}

struct Loaded {
    blueprint: Blueprint,
    instance: Instance,
    network: Network,
    /// Doubts about how its file was read.
    warnings: Vec<String>,
}

struct Session<'a> {
    toolbox: &'a Toolbox,
    loaded: Option<Loaded>,
    cover: Vec<f64>,
    lower: f64,
    /// What the last call leaves for its reply.
    new_cover: Option<Cover>,
    external_usage: Option<Usage>,
}

impl Session<'_> {
    fn answer(&mut self, request: Request) -> Reply {
        request
            .limits
            .bytes
            .into_iter()
            .for_each(system::limit_memory);
        let (cpu_before, measures_memory) =
            (system::own_cpu_seconds(), system::reset_peak_memory());
        let (result, seconds) = timed(|| self.make_call(&request));
        let cpu_seconds = Some(system::own_cpu_seconds() - cpu_before);
        let usage = self.external_usage.take().unwrap_or_else(|| Usage {
            seconds,
            cpu_seconds,
            peak_bytes: system::own_peak_bytes().filter(|_| measures_memory),
        });
        let bad_input = request.call == Call::Load && matches!(result, Err(Error::Invalid(_)));
        let mut outcome = result.unwrap_or_else(|error| {
            let ending = match &error {
                Error::Unsupported(_) => Ending::Skipped,
                Error::Rejected(_) => Ending::Invalid,
                Error::OutOfTime => Ending::Timeout,
                Error::Failed(message) if system::mentions_memory(message) => Ending::OutOfMemory,
                _ => Ending::Crashed,
            };
            Outcome::ended(ending, error.to_string())
        });
        let is_timed = request.call != Call::Load && !request.call.is_external();
        if is_timed
            && outcome.ending == Ending::Finished
            && outcome
                .total_seconds()
                .zip(request.limits.seconds)
                .is_some_and(|(used, limit)| used > limit)
        {
            outcome.ending = Ending::Timeout;
        }
        Reply {
            cover: self
                .new_cover
                .take()
                .filter(|_| outcome.ending == Ending::Finished),
            outcome,
            usage,
            bad_input,
        }
    }

    fn make_call(&mut self, request: &Request) -> Result<Outcome> {
        if let Some(blueprint) = request.blueprint.clone() {
            self.loaded = None;
            let Labelled {
                instance,
                file: GraphFile { warnings, .. },
                ..
            } = self.toolbox.labelled(&blueprint).map_err(Error::Invalid)?;
            self.loaded = Some(Loaded {
                network: Network::new(&instance),
                instance,
                blueprint,
                warnings,
            });
        }
        let loaded = self
            .loaded
            .take()
            .ok_or(Error::Failed("no instance is loaded".into()))?;
        if let Some(cover) = &request.cover {
            (self.cover, self.lower) = (vec![0.0; loaded.instance.weights.len()], cover.lower);
            cover
                .values
                .iter()
                .for_each(|&(element, value)| self.cover[element as usize] = value);
        }
        let deadline = &Deadline::new(request.limits.seconds.map(Duration::from_secs_f64), None);
        let outcome = match &request.call {
            Call::Load => describe(
                &loaded.stages(SEED),
                self.toolbox.known_optimum(&loaded.blueprint),
            )
            .map(|outcome| with_warnings(outcome, &loaded.warnings)),
            Call::Reduce { optimum } => {
                test_reductions(&self.toolbox.methods, &loaded.instance, *optimum)
            }
            Call::Exact => prove(&loaded.instance, deadline),
            Call::Relax(solver) => self.relax(&loaded, solver, request.traces, deadline),
            Call::Set {
                solver,
                maker,
                improve,
            } => self.make_set(
                &loaded,
                solver.is_some(),
                maker,
                *improve,
                request.limits,
                deadline,
            ),
        };
        self.loaded = Some(loaded);
        outcome
    }

    fn relax(
        &mut self,
        loaded: &Loaded,
        solver: &Solver,
        trace: bool,
        deadline: &Deadline,
    ) -> Result<Outcome> {
        let (stages, method) = (
            loaded.stages(SEED),
            self.toolbox.methods.solver(solver.method.name())?,
        );
        let closed_form = (method.name() == "known")
            .then(|| self.toolbox.closed_form(&loaded.blueprint))
            .flatten();
        let bounds = stages.relax(
            &*method,
            RelaxSettings {
                epsilon: solver.epsilon,
                gap: solver.gap,
                closed_form: closed_form.as_ref(),
                trace,
                shared_time: None,
            },
            deadline,
        )?;
        let mut measures = Measures {
            lower: Some(bounds.lower),
            upper: Some(bounds.upper),
            iterations: Some(bounds.iterations),
            by_symmetry: !bounds.hints.symmetries.is_empty(),
            ..Measures::default()
        };
        if !bounds.finished {
            return Ok(Outcome {
                ending: Ending::Timeout,
                trace: bounds.trace,
                ..Outcome::finished(measures, bounds.seconds)
            });
        }
        (measures.tau_star, measures.unscaled_weight) = (bounds.tau_star(), bounds.unscaled_weight);
        measures.claims = [bounds.claims.clone(), stages.equalisation_claims(&bounds)?].concat();
        (self.cover, self.lower) = (bounds.cover, bounds.lower);
        let values = (0..)
            .zip(self.cover.iter().copied())
            .filter(|&(_, x)| x > 0.0)
            .collect();
        self.new_cover = Some(Cover {
            lower: self.lower,
            values,
        });
        Ok(Outcome {
            trace: bounds.trace,
            ..Outcome::finished(measures, bounds.seconds)
        })
    }

    fn make_set(
        &mut self,
        loaded: &Loaded,
        has_cover: bool,
        maker: &Maker,
        improve: Improve,
        limits: Limits,
        deadline: &Deadline,
    ) -> Result<Outcome> {
        let (stages, toolbox) = (
            loaded.stages(loaded.blueprint.seed.unwrap_or(SEED)),
            self.toolbox,
        );
        let (cover, lower) = if has_cover {
            (Some(&self.cover[..]), self.lower)
        } else {
            (None, 0.0)
        };
        let made = match maker {
            Maker::Rounding(name) => {
                let method = toolbox
                    .methods
                    .rounding(name.name())?
                    .ok_or(Error::Failed("there is no set".into()))?;
                stages.round(&*method, &self.cover, Cuts::Checked, deadline)?
            }
            Maker::Baseline(name) => {
                stages.baseline(&*toolbox.methods.baseline(name.name())?, deadline)?
            }
            Maker::External(solver) => {
                let answer;
                (answer, self.external_usage) = external::solve(
                    solver,
                    stages.instance,
                    cover,
                    stages.seed,
                    limits,
                    Accounts::Kept,
                );
                match answer {
                    Ok(rounded) => stages.accept(
                        &solver.name,
                        &rounded,
                        self.external_usage.unwrap_or_default().seconds,
                    )?,
                    Err((ending, message)) => return Ok(Outcome::ended(ending, message)),
                }
            }
        };
        // No deadline: a search does its fixed work or is killed, so that rows can be reproduced.
        let goal = Goal {
            lower_bound: stages.instance.integer_bound(lower),
            seed: SEED,
            deadline: &Deadline::default(),
            use_time: false,
        };
        let improved = (improve != Improve::None)
            .then(|| stages.improve(&made.as_made, cover.unwrap_or_default(), improve, goal))
            .transpose()?;
        let measures = Measures {
            rounded_cost: Some(made.cost),
            cost: Some(
                improved
                    .as_ref()
                    .map_or(made.cost, |improved| improved.cost),
            ),
            bound: made.bound,
            claims: made.claims,
            cuts: made.cuts.map(|cuts| cuts.made),
            cuts_past_first: made.cuts.map(|cuts| cuts.past_first_layer),
            ..Measures::default()
        };
        Ok(Outcome {
            improve_seconds: improved.map(|improved| improved.seconds),
            ..Outcome::finished(measures, made.seconds)
        })
    }
}

impl Loaded {
    fn stages(&self, seed: u64) -> Stages<'_> {
        Stages {
            instance: &self.instance,
            network: &self.network,
            seed,
        }
    }
}

fn describe(stages: &Stages, known_optimum: Option<f64>) -> Result<Outcome> {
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
        total_weight: Some(instance.weigh_support(&instance.weights)),
        known_optimum,
    };
    let figures = Measures {
        facts: Some(facts.into()),
        ..Measures::default()
    };
    let Some(cycle) = stages.witness()? else {
        return Ok(Outcome::finished(figures, 0.0));
    };
    let vertices: Vec<_> = cycle
        .iter()
        .take(50)
        .map(|&arc| instance.arcs[arc as usize].0.to_string())
        .collect();
    Ok(Outcome {
        figures,
        ..Outcome::ended(
            Ending::Infeasible,
            format!(
                "the cycle through the vertices numbered {} cannot be cut",
                vertices.join(", ")
            ),
        )
    })
}

fn with_warnings(outcome: Outcome, warnings: &[String]) -> Outcome {
    let parts: Vec<_> = outcome
        .message
        .iter()
        .cloned()
        .chain(warnings.iter().map(|warning| format!("warning: {warning}")))
        .collect();
    Outcome {
        message: (!parts.is_empty()).then(|| parts.join("; ")),
        ..outcome
    }
}

fn content_hash(instance: &Instance) -> String {
    let ends = |arcs: &[(u32, u32)]| {
        arcs.iter()
            .flat_map(|&(tail, head)| [tail, head])
            .collect::<Vec<_>>()
    };
    let (tag, first, second) = match &instance.scope {
        Scope::All => (0, Vec::new(), Vec::new()),
        Scope::Through { vertices, arcs } => (1, vertices.clone(), arcs.clone()),
        Scope::Pairs(pairs) => (2, ends(pairs), Vec::new()),
    };
    let sizes = [
        tag,
        instance.vertices,
        instance.arcs.len(),
        first.len(),
        second.len(),
    ]
    .map(|size| size as u32);
    let ids = sizes
        .into_iter()
        .chain(ends(&instance.arcs))
        .chain(first)
        .chain(second)
        .flat_map(u32::to_le_bytes);
    let bytes: Vec<u8> = instance
        .kind
        .name()
        .bytes()
        .chain(ids)
        .chain(
            instance
                .weights
                .iter()
                .flat_map(|weight| weight.to_le_bytes()),
        )
        .collect();
    format!("h{}", &digest(bytes)[..15])
}

fn prove(instance: &Instance, deadline: &Deadline) -> Result<Outcome> {
    let request = pipeline::Request {
        exact: true,
        seed: SEED,
        ..Default::default()
    };
    let (proof, seconds) = timed(|| pipeline::solve(instance, &request, deadline, &|_, _| {}));
    let proof = proof?;
    let ending = if proof.status == Status::Optimal {
        Ending::Finished
    } else {
        Ending::Timeout
    };
    let measures = Measures {
        lower: proof.lower_bound.map(|(bound, _)| bound),
        cost: proof.best.map(|best| best.cost),
        ..Measures::default()
    };
    Ok(Outcome {
        ending,
        ..Outcome::finished(measures, seconds)
    })
}
