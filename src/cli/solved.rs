//! A solve of an instance under the user's labels, and the forms in which it is handed over.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use taustar_formats::labelled::Labelled;
use taustar_model::deadline::timed;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Kind;
use taustar_model::method::Improve;
use taustar_records::files;
use taustar_report::drawing::{Medium, confirm_drawable};
use taustar_solvers::network::Network;
use taustar_solvers::pipeline::{Outcome, Progress, Request, Stages, supervise};
use taustar_solvers::remainder::latest_of_equal_cost;

use super::answer::{Answer, Output};
use super::certificate::Certificate;
use super::shown::Shown;
use super::{cover, print_json};
use crate::library::options::Options;

/// A checked answer, with its question.
pub struct Solved {
    /// The instance.
    pub labelled: Arc<Labelled>,
    /// What was found.
    pub outcome: Outcome,
    /// Whether the solve was given up at its time limit, and its threads may still be at work.
    pub is_still_running: bool,
    request: Request,
    seconds: f64,
}

impl Solved {
    /// `given_cover` names the user's own cover, if the options hold one.
    pub fn new(
        labelled: Arc<Labelled>,
        options: &Options,
        given_cover: Option<&Path>,
        show: impl FnMut(Progress),
    ) -> Fallible<Self> {
        let (request, instance) = (options.request()?, Arc::new(labelled.instance.clone()));
        let (ending, seconds) = timed(|| {
            supervise(
                instance,
                &request,
                &options.deadline(),
                options.threads,
                show,
            )
        });
        let (mut outcome, is_still_running) =
            ending.map_err(|error| cover::blame(error, given_cover, &labelled))?;
        // A method that is named gives its own set, with nothing added.
        if let Some(best) = outcome
            .best
            .as_mut()
            .filter(|_| request.improve == Improve::Search || request.exact)
        {
            best.set = latest_of_equal_cost(&labelled.instance, &best.set)?;
        }
        Ok(Self {
            labelled,
            outcome,
            is_still_running,
            request,
            seconds,
        })
    }

    fn answer(&self) -> Answer<'_> {
        Answer {
            labelled: &self.labelled,
            request: &self.request,
            outcome: &self.outcome,
            seconds: self.seconds,
        }
    }

    /// Writes what `solve --output` prints.
    pub fn print(&self, output: Output, out: &mut dyn Write) -> Fallible {
        self.answer().print(output, out)
    }

    /// The fields of the JSON result other than the set, as a list of objects.
    pub fn figures(&self) -> serde_json::Value {
        self.answer().figures().into_iter().collect()
    }

    /// Replaces whatever is at the path.
    pub fn save_certificate(&self, path: &Path) -> Fallible {
        let certificate = Certificate::new(&self.labelled, &self.outcome);
        files::replace_with(path, |file| {
            print_json(file, &certificate).map_err(std::io::Error::other)
        })
    }

    /// The graph with the cover and the set, and with `cuts` a panel for each that the rounding makes.
    pub fn drawing(&self, medium: Medium, cuts: bool) -> Fallible<Vec<u8>> {
        confirm_drawable(&self.labelled.instance)?;
        self.shown(cuts)?.lay_out(&self.labelled)?.render(medium)
    }

    pub(super) fn shown(&self, cuts: bool) -> Fallible<Shown> {
        let (instance, request) = (&self.labelled.instance, &self.request);
        let mut shown = Shown {
            bounds: self.outcome.bounds.clone(),
            ..Shown::default()
        };
        if let Some(((method, best), bounds)) = request
            .rounding
            .as_ref()
            .zip(self.outcome.best.as_ref())
            .zip(shown.bounds.as_ref())
        {
            let mut stages = vec![method.name()];
            stages.extend((request.improve != Improve::None).then(|| request.improve.name()));
            stages.extend(request.exact.then_some("exact"));
            let was_rounded = self.outcome.rounded.is_some();
            shown.set = Some((
                if was_rounded {
                    stages.join(" + ")
                } else {
                    "the set".into()
                },
                best.set.clone(),
            ));
            let is_plain = was_rounded && stages.len() == 1 && method.name() != "best";
            if cuts && is_plain && instance.kind != Kind::UndirectedMulticut {
                let stages = Stages {
                    instance,
                    network: &Network::new(instance),
                    seed: request.seed,
                };
                shown.cuts = stages.cuts(&**method, &bounds.cover)?;
            }
        }
        if cuts
            && shown.cuts.is_empty()
            && shown
                .bounds
                .as_ref()
                .is_some_and(|bounds| bounds.upper > 0.0)
        {
            return Err(Failure::Input(
                "--cuts needs seymour, spheres or a variant, with nothing after it, on a directed problem".into(),
            ));
        }
        Ok(shown)
    }
}
