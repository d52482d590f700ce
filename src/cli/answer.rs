//! The ways to print a solution.

use std::io::Write;

use serde_json::json;

use super::certificate::SCHEMA;
use super::{info, print_json};
use taustar_formats::labelled::Labelled;
use taustar_formats::{self as formats, Format, Named, field};
use taustar_model::digits::{counted, significant};
use taustar_model::evidence::PackedCycle;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_model::instance::undirected::WalkSplitter;
use taustar_model::instance::{Instance, Kind, Scope, flags};
use taustar_model::method::{Improve, Rounding, SetSource};
use taustar_model::named;
use taustar_model::numeric::ratio;
use taustar_solvers::pipeline::{Bounds, Outcome, Request};
use taustar_solvers::remainder::Remainder;

/// The summary lists this many elements.
const SHOWN: usize = 20;

named! {
    /// What `solve` prints.
    pub enum Output ("output") {
        Summary = "summary": "A few lines for people.",
        Json = "json": "The result as JSON.",
        Set = "set": "The set alone, an element per line.",
        Remaining = "remaining": "The graph without the set, as an edge list.",
        Order = "order": "The remaining vertices in topological order; where that leaves a choice, in the file's.",
        Cycles = "cycles": "For each element of the set, a short cycle that it alone breaks.",
        Dot = "dot": "The graph in DOT, with the set highlighted.",
    }
}

impl Output {
    pub fn confirm_possible(self, instance: &Instance, rounding: Option<Rounding>) -> Fallible {
        let cause = match self {
            Self::Summary | Self::Json => return Ok(()),
            _ if rounding == Some(Rounding::None) => "needs a set, and --rounding none gives none",
            Self::Order if instance.scope != Scope::All => {
                "needs all cycles to count, or some are left"
            }
            _ => return Ok(()),
        };
        Err(Failure::Input(format!("--output {self} {cause}")))
    }
}

pub struct Answer<'a> {
    pub labelled: &'a Labelled,
    pub request: &'a Request,
    pub outcome: &'a Outcome,
    pub seconds: f64,
}

/// The set stands apart, since making a JSON value of a large one would take a good part of a short time limit.
#[derive(serde::Serialize)]
struct JsonResult {
    #[serde(flatten)]
    head: serde_json::Value,
    set: Option<Vec<Named>>,
    #[serde(flatten)]
    tail: serde_json::Value,
}

impl Answer<'_> {
    pub fn print(&self, output: Output, out: &mut dyn Write) -> Fallible {
        let instance = &self.labelled.instance;
        match (output, self.outcome.best.as_ref().map(|best| &best.set[..])) {
            (Output::Json, _) => print_json(out, &self.json())?,
            (Output::Summary, _) => self.summary(out)?,
            (_, None) => notice(format_args!("infeasible: {}", self.witness())),
            (Output::Set, Some(set)) => set
                .iter()
                .try_for_each(|&element| writeln!(out, "{}", self.element(element, " ")))?,
            (Output::Dot, Some(set)) if instance.kind == Kind::Fvs => {
                formats::write_dot(out, &self.labelled.restated(), set, &[])?
            }
            (Output::Dot, Some(set)) => {
                formats::write_dot(out, &self.labelled.restated(), &[], set)?
            }
            (Output::Remaining, Some(set)) => {
                let (kept, mut graph) = (self.remaining_arcs(set), self.labelled.restated());
                graph.arcs = kept.iter().map(|&arc| instance.arcs[arc]).collect();
                graph.arc_weights.iter_mut().for_each(|weights| {
                    weights.values = kept.iter().map(|&arc| instance.weights[arc]).collect()
                });
                formats::write(out, &graph, Format::EdgeList)?;
            }
            (Output::Order, Some(set)) => {
                let order = Remainder::new(instance, set).order();
                order
                    .into_iter()
                    .try_for_each(|vertex| writeln!(out, "{}", self.labelled.label(vertex)))?;
            }
            (Output::Cycles, Some(set)) => {
                let (directed, splitter) = (instance.directed(), WalkSplitter::of(instance));
                let remainder = Remainder::new(&directed, set);
                let as_given = |arcs: Vec<u32>| match &splitter {
                    Some(splitter) => splitter
                        .paths(&PackedCycle { arcs, value: 0.0 })
                        .pop()
                        .map(|path| path.arcs),
                    None => Some(arcs),
                };
                for &element in set {
                    let arcs = remainder.cycle_broken_by(element).and_then(as_given);
                    let cycle = arcs.map(|arcs| self.cycle(&arcs, |label| field(label).into()));
                    let cycle = cycle.unwrap_or("none, so it could be put back".into());
                    writeln!(out, "{}: {cycle}", self.element(element, self.link()))?;
                }
            }
        }
        Ok(())
    }

    fn remaining_arcs(&self, set: &[u32]) -> Vec<usize> {
        let instance = &self.labelled.instance;
        let removed = flags(instance.weights.len(), set);
        let gone = |arc: usize| match (instance.kind, instance.arcs[arc]) {
            (Kind::Fvs, (tail, head)) => removed[tail as usize] || removed[head as usize],
            _ => removed[arc],
        };
        (0..instance.arcs.len()).filter(|&arc| !gone(arc)).collect()
    }

    fn element(&self, element: u32, between: &str) -> String {
        if self.labelled.instance.kind == Kind::Fvs {
            return self.labelled.label(element).into();
        }
        let (tail, head) = self.labelled.ends(element);
        format!("{}{between}{}", field(tail), field(head))
    }

    /// With what the file calls its vertices beside their labels.
    fn captioned(&self, element: u32) -> String {
        let vertex =
            |vertex: u32, label: &str| match self.labelled.file.captions.get(vertex as usize) {
                Some(caption) if !caption.is_empty() && caption != label => {
                    format!("{label} ({})", caption.replace(char::is_control, " "))
                }
                _ => label.into(),
            };
        if self.labelled.instance.kind == Kind::Fvs {
            return vertex(element, self.labelled.label(element));
        }
        let ((tail, head), labels) = (
            self.labelled.instance.arcs[element as usize],
            self.labelled.ends(element),
        );
        format!(
            "{}{}{}",
            vertex(tail, &field(labels.0)),
            self.link(),
            vertex(head, &field(labels.1))
        )
    }

    fn cycle(&self, arcs: &[u32], spell: fn(&str) -> String) -> String {
        let vertices = self
            .labelled
            .instance
            .vertices_along(arcs)
            .unwrap_or_default();
        vertices
            .into_iter()
            .map(|vertex| spell(self.labelled.label(vertex)))
            .collect::<Vec<_>>()
            .join(self.link())
    }

    fn is_undirected(&self) -> bool {
        self.labelled.instance.kind == Kind::UndirectedMulticut
    }

    fn link(&self) -> &'static str {
        if self.is_undirected() { " -- " } else { " -> " }
    }

    fn witness(&self) -> String {
        let arcs = self.outcome.witness.as_deref().unwrap_or_default();
        let noun = if self.is_undirected() {
            "path"
        } else {
            "cycle"
        };
        format!(
            "nothing may be removed from the {noun} {}",
            self.cycle(arcs, str::to_string)
        )
    }

    fn ratio(&self) -> Option<f64> {
        ratio(
            self.outcome.best.as_ref()?.cost,
            self.outcome.lower_bound?.0,
        )
    }

    fn json(&self) -> JsonResult {
        let [head, tail] = self.figures();
        let named = |set: &[u32]| {
            set.iter()
                .map(|&element| self.labelled.named(element))
                .collect()
        };
        JsonResult {
            head,
            set: self.outcome.best.as_ref().map(|best| named(&best.set)),
            tail,
        }
    }

    /// The fields of the JSON result before the set, and those after it.
    pub fn figures(&self) -> [serde_json::Value; 2] {
        let Self {
            labelled,
            request,
            outcome,
            seconds,
        } = *self;
        // Like the set, the witness is vertices for FVS and arcs otherwise.
        let witness_element = |&arc: &u32| {
            labelled.named(if labelled.instance.kind == Kind::Fvs {
                labelled.instance.arcs[arc as usize].0
            } else {
                arc
            })
        };
        let best = outcome.best.as_ref();
        let fractional = outcome.bounds.as_ref().map(|bounds| {
            json!({
                "method": request.solver.name(), "epsilon": bounds.epsilon, "lower": bounds.lower, "upper": bounds.upper,
                "iterations": bounds.iterations, "seconds": bounds.seconds, "gap": request.gap, "finished": bounds.finished,
                "lower_source": if outcome.packing_is_quick { "quick" } else { "solver" },
                "upper_source": if outcome.cover_is_a_set { "set" } else { "solver" },
            })
        });
        let rounding = outcome.rounded.as_ref().zip(request.rounding.as_ref()).map(|(rounded, method)| {
            json!({"method": method.name(), "cost": rounded.cost, "bound": rounded.bound, "seconds": rounded.seconds})
        });
        let head = json!({
            "schema": SCHEMA,
            "problem": labelled.instance.kind,
            "status": outcome.status,
            "vertices": labelled.file.labels.len(),
            "arcs": labelled.file.arcs.len(),
        });
        let tail = json!({
            "cost": best.map(|best| best.cost),
            "set_source": outcome.set_source,
            "lower_bound": outcome.lower_bound.map(|(bound, _)| bound),
            "lower_bound_source": outcome.lower_bound.map(|(_, source)| source),
            "ratio": self.ratio(),
            "seconds": seconds,
            "fractional": fractional,
            "rounding": rounding,
            "improve": best.map(|_| json!({"method": request.improve, "seconds": outcome.improve_seconds})),
            "witness": outcome.witness.as_ref().map(|arcs| arcs.iter().map(witness_element).collect::<Vec<_>>()),
            "input": info::reading(labelled),
        });
        [head, tail]
    }

    fn summary(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let Self {
            labelled,
            request,
            outcome,
            seconds,
        } = *self;
        let number = |value| significant(value, 7);
        info::describe(labelled, out)?;
        if let Some(bounds) = &outcome.bounds {
            let epsilon = bounds.epsilon.map(|epsilon| format!(", ε = {epsilon}"));
            let epsilon = epsilon
                .or(request.gap.map(|gap| format!(", to a gap of {gap}")))
                .unwrap_or_default();
            let notes = [
                (!bounds.finished, "; not finished"),
                (
                    outcome.packing_is_quick,
                    "; lower bound by the quick packing",
                ),
                (outcome.cover_is_a_set, "; upper bound by a set"),
            ];
            let notes: String = notes
                .into_iter()
                .filter_map(|(applies, note)| applies.then_some(note))
                .collect();
            let (lower, upper) = (number(bounds.lower), number(bounds.upper));
            let range = if lower == upper {
                lower
            } else {
                format!("from {lower} to {upper}")
            };
            writeln!(
                out,
                "τ*           {range} ({}{epsilon}, {:.3} s{notes})",
                request.solver.name(),
                bounds.seconds
            )?;
        }
        if let Some((rounded, method)) = outcome.rounded.as_ref().zip(request.rounding.as_ref()) {
            let bound = rounded.bound.map_or("no bound".into(), |bound| {
                format!("proven bound {}", number(bound))
            });
            let tau_star = outcome
                .bounds
                .as_ref()
                .and_then(Bounds::tau_star)
                .filter(|&tau_star| tau_star > 0.0);
            let times = tau_star
                .map(|tau_star| format!(" = {} τ*", number(rounded.cost / tau_star)))
                .unwrap_or_default();
            writeln!(
                out,
                "rounded      {}{times} ({}, {bound}, {:.3} s)",
                number(rounded.cost),
                method.name(),
                rounded.seconds
            )?;
        }
        if let Some(best) = &outcome.best {
            let how = match (outcome.set_source, request.improve) {
                (Some(SetSource::Quick), _) => " (the quick set)".into(),
                (_, Improve::None) => String::new(),
                (_, improve) => format!(" (after {improve})"),
            };
            let noun = if labelled.instance.kind == Kind::Fvs {
                "vertex"
            } else {
                "arc"
            };
            let shown: Vec<_> = best
                .set
                .iter()
                .take(SHOWN)
                .map(|&element| self.captioned(element))
                .collect();
            let colon = if shown.is_empty() { "" } else { ": " };
            let more = if best.set.len() > SHOWN {
                ", … (--output set prints all)"
            } else {
                ""
            };
            writeln!(
                out,
                "set          {}{colon}{}{more}",
                counted(best.set.len(), noun),
                shown.join(", ")
            )?;
            writeln!(out, "cost         {}{how}", number(best.cost))?;
        }
        if let Some((bound, source)) = outcome.lower_bound {
            let ratio = self.ratio().map_or(String::new(), |ratio| {
                format!("; ratio {}", significant(ratio, 5))
            });
            writeln!(out, "lower bound  {} (by {source}){ratio}", number(bound))?;
        }
        let why = if outcome.witness.is_some() {
            format!(": {}", self.witness())
        } else {
            format!(", checked, in {seconds:.3} s")
        };
        writeln!(out, "status       {}{why}", outcome.status)
    }
}
