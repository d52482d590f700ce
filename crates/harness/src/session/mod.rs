//! Makes the calls that a worker is asked for, and measures them.

mod call;
mod loaded;

use std::time::Duration;

use serde::{Deserialize, Serialize};

use taustar_model::deadline::{Deadline, timed};
use taustar_model::error::{Error, Result};
use taustar_records::{Blueprint, Call, Cover, Ending, Limits, Outcome, Usage};

use self::call::{Calling, SideEffects};
use self::loaded::Loaded;
use crate::system;
use crate::toolbox::Toolbox;

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub call: Call,
    pub settings: Settings,
    /// With `Load`. The worker keeps the instance for the calls that follow.
    pub blueprint: Option<Blueprint>,
    /// Where the worker does not have the cover that the call needs.
    pub cover: Option<Cover>,
}

/// What is the same for all calls of a run.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Settings {
    pub limits: Limits,
    pub traces: bool,
    pub sets: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Reply {
    pub outcome: Outcome,
    pub usage: Usage,
    pub cover: Option<Cover>,
    /// The instance cannot be made, which is the user's to fix and is not recorded.
    pub bad_input: bool,
}

pub struct Session<'a> {
    toolbox: &'a Toolbox,
    loaded: Option<Loaded>,
    /// The last cover that was made or sent, with its lower bound.
    cover: Vec<f64>,
    lower: f64,
}

impl<'a> Session<'a> {
    pub fn new(toolbox: &'a Toolbox) -> Self {
        Self {
            toolbox,
            loaded: None,
            cover: Vec::new(),
            lower: 0.0,
        }
    }

    pub fn answer(&mut self, request: Request) -> Reply {
        let limits = request.settings.limits;
        if let Some(bytes) = limits.bytes {
            system::limit_memory(bytes);
        }
        let cpu_before = system::own_cpu_seconds();
        let measures_memory = system::reset_peak_memory();
        let mut effects = SideEffects::default();
        let (result, seconds) = timed(|| self.make_call(&request, &mut effects));
        let usage = effects.external_usage.unwrap_or_else(|| Usage {
            seconds,
            cpu_seconds: Some(system::own_cpu_seconds() - cpu_before),
            peak_bytes: system::own_peak_bytes().filter(|_| measures_memory),
        });
        let bad_input = request.call == Call::Load && matches!(result, Err(Error::Invalid(_)));
        let mut outcome = result.unwrap_or_else(|error| outcome_of(&error));
        // A method that was stopped early might still have asked for its seed.
        let was_stopped = matches!(outcome.ending, Ending::Timeout | Ending::OutOfMemory);
        outcome.figures.is_random = effects
            .is_random
            .filter(|&is_random| is_random || !was_stopped);
        outcome.figures.numbers = effects.numbers;
        outcome.printed = effects.printed;

        // An external solver's answer counts within its grace.
        let is_timed = request.call != Call::Load && !request.call.is_external();
        let times = outcome.total_seconds().zip(limits.seconds);
        let is_late = is_timed && times.is_some_and(|(used, limit)| used > limit);
        if is_late && outcome.ending == Ending::Finished {
            outcome.ending = Ending::Timeout;
        }
        let mut cover = None;
        if let Some(values) = effects.cover {
            self.cover = values;
            self.lower = outcome.figures.lower.unwrap_or(0.0);
            cover = (outcome.ending == Ending::Finished).then(|| self.stored_cover());
        }
        Reply {
            outcome,
            usage,
            cover,
            bad_input,
        }
    }

    fn stored_cover(&self) -> Cover {
        let values = (0..).zip(self.cover.iter().copied());
        Cover {
            lower: self.lower,
            values: values.filter(|&(_, length)| length > 0.0).collect(),
        }
    }

    fn make_call(&mut self, request: &Request, effects: &mut SideEffects) -> Result<Outcome> {
        if let Some(blueprint) = request.blueprint.clone() {
            // The last instance goes first, so that it does not count against this one's memory.
            self.loaded = None;
            self.loaded = Some(Loaded::new(self.toolbox, blueprint).map_err(Error::Invalid)?);
        }
        let Some(loaded) = &self.loaded else {
            return Err(Error::Failed("no instance is loaded".into()));
        };
        if let Some(cover) = &request.cover {
            self.lower = cover.lower;
            self.cover = vec![0.0; loaded.instance.weights.len()];
            for &(element, length) in &cover.values {
                self.cover[element as usize] = length;
            }
        }
        let limit = request.settings.limits.seconds.map(Duration::from_secs_f64);
        let has_cover = request.call.maker().and(request.call.solver()).is_some();
        let calling = Calling {
            toolbox: self.toolbox,
            loaded,
            call: &request.call,
            cover: has_cover.then_some(&self.cover),
            lower: if has_cover { self.lower } else { 0.0 },
            limits: request.settings.limits,
            keeps_trace: request.settings.traces,
            keeps_set: request.settings.sets,
            deadline: Deadline::new(limit, None),
        };
        calling.make(effects)
    }
}

fn outcome_of(error: &Error) -> Outcome {
    let ending = match error {
        Error::Unsupported(_) => Ending::Skipped,
        Error::Rejected(_) => Ending::Invalid,
        Error::OutOfTime => Ending::Timeout,
        Error::Failed(message) if system::mentions_memory(message) => Ending::OutOfMemory,
        _ => Ending::Crashed,
    };
    Outcome::ended(ending, error.to_string())
}
