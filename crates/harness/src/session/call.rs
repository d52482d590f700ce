//! One call on a loaded instance: from the method that it names to the numbers that are recorded.

use std::time::Instant;

use taustar_model::deadline::{Deadline, timed};
use taustar_model::error::{Error, Result};
use taustar_model::method::{Improve, Status};
use taustar_records::{
    Call, Ending, External, Limits, Maker, Measures, Outcome, Solver, TracePoint, Usage,
};
use taustar_solvers::improve::Goal;
use taustar_solvers::method::{
    FractionalInput, FractionalMethod, Method, Observed, Relaxation, Watched, add_to_trace,
};
use taustar_solvers::pipeline::{self, Bounds, Checked, Cuts, RelaxSettings, Stages};

use super::loaded::Loaded;
use crate::external::{self, Answered, Question};
use crate::facts;
use crate::process_tree::Accounts;
use crate::reductions::test_reductions;
use crate::toolbox::Toolbox;

/// Seeds the fractional solvers and `search`, as in `taustar solve`.
const SEED: u64 = 1;
/// Checking the steps of a user's solver may take as long as the solver did, and this much more.
const SPARE_SECONDS_FOR_STEPS: f64 = 1.0;

pub struct Calling<'a> {
    pub toolbox: &'a Toolbox,
    pub loaded: &'a Loaded,
    pub call: &'a Call,
    /// For a call that makes a set from one; with its lower bound, which is otherwise 0.
    pub cover: Option<&'a [f64]>,
    pub lower: f64,
    pub limits: Limits,
    pub keeps_trace: bool,
    pub keeps_set: bool,
    pub deadline: Deadline,
}

/// What a call leaves beside its outcome, also when it fails.
#[derive(Default)]
pub struct SideEffects {
    pub cover: Option<Vec<f64>>,
    pub is_random: Option<bool>,
    pub numbers: Vec<(String, f64)>,
    pub external_usage: Option<Usage>,
    pub printed: Option<String>,
}

impl SideEffects {
    /// JSON has no infinity and no NaN, so those stay unknown.
    fn keep_numbers(&mut self, observed: &Observed) {
        let finite = observed
            .numbers
            .iter()
            .filter(|(_, value)| value.is_finite());
        self.numbers = finite.cloned().collect();
    }

    /// Gives the program's answer and its seconds, or the outcome of its failure.
    fn keep<T>(&mut self, answered: Answered<T>) -> std::result::Result<(T, f64), Box<Outcome>> {
        self.external_usage = answered.usage;
        self.printed = Some(answered.printed).filter(|text| !text.is_empty());
        let failed = |(ending, message)| Box::new(Outcome::ended(ending, message));
        let answer = answered.answer.map_err(failed)?;
        let usage = answered.usage.expect("a program that answered has run");
        Ok((answer, usage.seconds))
    }
}

impl Calling<'_> {
    pub fn make(&self, effects: &mut SideEffects) -> Result<Outcome> {
        let loaded = self.loaded;
        match self.call {
            Call::Load => {
                let optimum = self.toolbox.known_optimum(&loaded.blueprint);
                facts::describe(&loaded.stages(SEED), optimum, &loaded.warnings)
            }
            Call::Reduce { optimum } => {
                test_reductions(&self.toolbox.methods, &loaded.instance, *optimum)
            }
            Call::Exact => self.prove(),
            Call::Relax(solver) => match &solver.external {
                Some(program) => self.relax_outside(program, solver.gap, effects),
                None => self.relax(solver, effects),
            },
            Call::Set { maker, improve, .. } => self.make_set(maker, *improve, effects),
        }
    }

    fn question(&self, seed: u64, gap: Option<f64>) -> Question<'_> {
        Question {
            instance: &self.loaded.instance,
            cover: self.cover,
            seed,
            gap,
            limits: self.limits,
        }
    }

    fn relax(&self, solver: &Solver, effects: &mut SideEffects) -> Result<Outcome> {
        let method = self.toolbox.methods.solver(solver.name())?;
        let closed_form = match method.name() {
            "known" => self.toolbox.closed_form(&self.loaded.blueprint),
            _ => None,
        };
        let settings = RelaxSettings {
            epsilon: solver.epsilon,
            gap: solver.gap,
            closed_form: closed_form.as_ref(),
            trace: self.keeps_trace,
            ..RelaxSettings::default()
        };
        let watch = self
            .loaded
            .watch(&solver.method.parameters, self.call.is_users());
        let method = Watched::with(method, watch);
        let bounds = self
            .loaded
            .stages(SEED)
            .relax(&method, settings, &self.deadline);
        let observed = method.observed();
        effects.keep_numbers(&observed);
        self.outcome_of_bounds(bounds?, observed, effects)
    }

    fn relax_outside(
        &self,
        program: &External,
        gap: Option<f64>,
        effects: &mut SideEffects,
    ) -> Result<Outcome> {
        let watch = self.loaded.watch(&program.parameters, false);
        let answered = external::relax(program, self.question(SEED, gap), &watch);
        let observed = watch.take();
        effects.keep_numbers(&observed);
        let (relaxation, seconds) = match effects.keep(answered) {
            Ok(answer) => answer,
            Err(outcome) => return Ok(*outcome),
        };
        let settings = RelaxSettings {
            gap,
            ..RelaxSettings::default()
        };
        let stages = self.loaded.stages(SEED);
        let bounds = stages.relax(&Printed(relaxation), settings, &Deadline::default())?;
        self.outcome_of_bounds(Bounds { seconds, ..bounds }, observed, effects)
    }

    fn outcome_of_bounds(
        &self,
        mut bounds: Bounds,
        observed: Observed,
        effects: &mut SideEffects,
    ) -> Result<Outcome> {
        let mut measures = Measures {
            lower: Some(bounds.lower),
            upper: Some(bounds.upper),
            iterations: Some(bounds.iterations),
            by_symmetry: !bounds.hints.symmetries.is_empty(),
            ..Measures::default()
        };
        let mut trace = std::mem::take(&mut bounds.trace);
        if self.call.is_users() {
            // A solver that gives no packing, or does not count its steps, says nothing of either.
            let has_lower = !bounds.packing.is_empty() || bounds.upper == 0.0;
            measures.lower = measures.lower.filter(|_| has_lower);
            measures.iterations = measures.iterations.filter(|&count| count > 0);
            trace.clear();
            if self.keeps_trace && has_lower {
                trace = self.trace_of(observed.steps, &bounds)?;
            }
        }
        let mut ending = Ending::Timeout;
        if bounds.finished {
            ending = Ending::Finished;
            let of_equalising = self.loaded.stages(SEED).equalisation_claims(&bounds)?;
            measures.tau_star = bounds.tau_star();
            measures.unscaled_weight = bounds.unscaled_weight;
            measures.claims = [bounds.claims, of_equalising].concat();
            effects.cover = Some(bounds.cover);
        }
        Ok(Outcome {
            ending,
            trace,
            ..Outcome::finished(measures, bounds.seconds)
        })
    }

    /// Checks the steps that a user's solver has offered. The last go first, in case there is no time for all.
    fn trace_of(&self, steps: Vec<(f64, Relaxation)>, bounds: &Bounds) -> Result<Vec<TracePoint>> {
        let started = Instant::now();
        let mut points = vec![TracePoint {
            seconds: bounds.seconds,
            lower: bounds.lower,
            upper: bounds.upper,
        }];
        for (seconds, step) in steps.into_iter().rev() {
            if started.elapsed().as_secs_f64() > bounds.seconds + SPARE_SECONDS_FOR_STEPS {
                break;
            }
            points.extend(step.into_trace_point(&self.loaded.instance, seconds)?);
        }
        let mut trace = Vec::new();
        for point in points.into_iter().rev() {
            add_to_trace(&mut trace, point);
        }
        Ok(trace)
    }

    fn make_set(
        &self,
        maker: &Maker,
        improve: Improve,
        effects: &mut SideEffects,
    ) -> Result<Outcome> {
        let seed = self.loaded.blueprint.method_seed(self.call.repeat());
        let stages = self.loaded.stages(seed);
        let methods = &self.toolbox.methods;
        let is_users = self.call.is_users();
        let watch = self
            .loaded
            .watch(maker.parameters(), is_users && !self.call.is_external());
        let (made, observed) = match maker {
            Maker::Rounding(name) => {
                let method = methods.rounding(name.name())?;
                let method = Watched::with(method.expect("`none` makes no call"), watch);
                let cover = self.cover.expect("a rounding follows a solver");
                let made = stages.round(&method, cover, Cuts::Checked, &self.deadline);
                (made, method.observed())
            }
            Maker::Baseline(name) => {
                let method = Watched::with(methods.baseline(name.name())?, watch);
                (stages.baseline(&method, &self.deadline), method.observed())
            }
            Maker::External(program) => {
                let question = self.question(seed, None);
                let answered = external::make_set(program, question, &watch, Accounts::Kept);
                let (rounded, seconds) = match effects.keep(answered) {
                    Ok(answer) => answer,
                    Err(outcome) => return Ok(*outcome),
                };
                let observed = Observed {
                    mean_bound: rounded.mean_bound(),
                    ..watch.take()
                };
                (stages.accept(&program.name, &rounded, seconds), observed)
            }
        };
        effects.keep_numbers(&observed);
        effects.is_random = match maker {
            Maker::External(program) => program.random,
            _ => Some(observed.is_random).filter(|&is_random| is_random || is_users),
        };
        let mut outcome = self.outcome_of_set(&stages, made?, improve)?;
        outcome.figures.mean_bound = observed.mean_bound;
        Ok(outcome)
    }

    fn outcome_of_set(&self, stages: &Stages, made: Checked, improve: Improve) -> Result<Outcome> {
        // No deadline: a search does its fixed work or is killed, so that rows can be reproduced.
        let goal = Goal {
            lower_bound: stages.instance.integer_bound(self.lower),
            seed: SEED,
            deadline: &Deadline::default(),
            use_time: false,
        };
        let cover = self.cover.unwrap_or_default();
        let improved = match improve {
            Improve::None => None,
            _ => Some(stages.improve(&made.as_made, cover, improve, goal)?),
        };
        let last = improved.as_ref().unwrap_or(&made);
        let measures = Measures {
            rounded_cost: Some(made.cost),
            cost: Some(last.cost),
            set: self.keeps_set.then(|| self.loaded.written_set(&last.set)),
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

    fn prove(&self) -> Result<Outcome> {
        let request = pipeline::Request {
            exact: true,
            seed: SEED,
            ..Default::default()
        };
        let instance = &self.loaded.instance;
        let (proof, seconds) =
            timed(|| pipeline::solve(instance, &request, &self.deadline, &|_, _| {}));
        let proof = proof?;
        let ending = match proof.status {
            Status::Optimal => Ending::Finished,
            _ => Ending::Timeout,
        };
        let is_too_fine = ending == Ending::Timeout
            && !self.deadline.passed()
            && proof.status == Status::Feasible;
        let message = "the optimum was not proved; floating point may not tell these costs apart";
        let measures = Measures {
            lower: proof.lower_bound.map(|(bound, _)| bound),
            cost: proof.best.map(|best| best.cost),
            ..Measures::default()
        };
        Ok(Outcome {
            ending,
            message: is_too_fine.then(|| message.into()),
            ..Outcome::finished(measures, seconds)
        })
    }
}

/// What an external solver has printed, as a method, so that it is checked like any other's answer.
struct Printed(Relaxation);

impl Method for Printed {
    fn name(&self) -> &'static str {
        "the solver"
    }
}

impl FractionalMethod for Printed {
    fn solve(&self, _: &FractionalInput) -> std::result::Result<Relaxation, Error> {
        Ok(self.0.clone())
    }
}
