//! The ways to print a solution.

use std::io::Write;

use serde_json::json;

use super::{info, print_json};
use crate::certificate::SCHEMA;
use crate::digits::{counted, significant};
use crate::failure::{Failure, Fallible, notice};
use crate::formats::{self, Format, field};
use crate::instance::labelled::Labelled;
use crate::instance::{Instance, Kind, Scope, flags};
use crate::method::{Improve, Rounding, named};
use crate::network::{Adjacency, component_numbers};
use crate::solve::Solution;

/// The summary lists this many elements.
const SHOWN: usize = 20;

named! {
    /// What `solve` prints.
    pub enum Output ("output") {
        Summary = "summary": "A few lines for people.",
        Json = "json": "The result as JSON.",
        Set = "set": "The set alone, an element per line.",
        Remaining = "remaining": "The graph without the set, as an edge list.",
        Order = "order": "The remaining vertices in topological order.",
        Dot = "dot": "The graph in DOT, with the set highlighted.",
    }
}

impl Output {
    pub fn confirm_possible(self, instance: &Instance, rounding: Option<Rounding>) -> Fallible {
        let cause = match self {
            Self::Summary | Self::Json => return Ok(()),
            _ if rounding == Some(Rounding::None) => "needs a set, and --rounding none gives none",
            Self::Order if instance.scope != Scope::All => "needs all cycles to count, or some are left",
            _ => return Ok(()),
        };
        Err(Failure::Input(format!("--output {self} {cause}")))
    }
}

pub struct Answer<'a> {
    pub labelled: &'a Labelled,
    pub solution: &'a Solution<u32>,
}

impl Answer<'_> {
    pub fn print(&self, output: Output, out: &mut dyn Write) -> Fallible {
        let instance = &self.labelled.instance;
        match (output, self.solution.set.as_deref()) {
            (Output::Json, _) => print_json(out, &self.json())?,
            (Output::Summary, _) => self.summary(out)?,
            (_, None) => notice(format_args!("infeasible: {}", self.witness())),
            (Output::Set, Some(set)) => {
                set.iter().try_for_each(|&element| writeln!(out, "{}", self.element(element, " ")))?
            }
            (Output::Dot, Some(set)) if instance.kind == Kind::Fvs => {
                formats::write_dot(out, &self.labelled.restated(), set, &[])?
            }
            (Output::Dot, Some(set)) => formats::write_dot(out, &self.labelled.restated(), &[], set)?,
            (Output::Remaining, Some(set)) => {
                let (kept, mut graph) = (self.remaining_arcs(set), self.labelled.restated());
                graph.arcs = kept.iter().map(|&arc| instance.arcs[arc]).collect();
                graph
                    .arc_weights
                    .iter_mut()
                    .for_each(|weights| weights.values = kept.iter().map(|&arc| instance.weights[arc]).collect());
                formats::write(out, &graph, Format::EdgeList)?;
            }
            (Output::Order, Some(set)) => {
                let arcs: Vec<_> = self.remaining_arcs(set).into_iter().map(|arc| instance.arcs[arc]).collect();
                let places = component_numbers(&Adjacency::backward(instance.vertices, &arcs), |_| true);
                let mut order: Vec<u32> = (0..instance.vertices as u32)
                    .filter(|vertex| instance.kind != Kind::Fvs || set.binary_search(vertex).is_err())
                    .collect();
                order.sort_by_key(|&vertex| places[vertex as usize]);
                order.into_iter().try_for_each(|vertex| writeln!(out, "{}", self.labelled.label(vertex)))?;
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

    fn witness(&self) -> String {
        let ends: Vec<_> =
            self.solution.witness.iter().flatten().map(|arc| self.labelled.ends(arc.index() as u32)).collect();
        let labels: Vec<&str> = ends.iter().map(|ends| ends.0).chain(ends.first().map(|ends| ends.0)).collect();
        format!("nothing may be removed from the cycle {}", labels.join(" -> "))
    }

    fn json(&self) -> serde_json::Value {
        let (labelled, solution) = (self.labelled, self.solution);
        let witness_arcs =
            solution.witness.as_ref().map(|arcs| arcs.iter().map(|arc| arc.index() as u32).collect::<Vec<_>>());
        // Like the set, the witness is vertices for FVS and arcs otherwise.
        let witness_element = |&arc: &u32| {
            labelled.named(if labelled.instance.kind == Kind::Fvs {
                labelled.instance.arcs[arc as usize].0
            } else {
                arc
            })
        };
        json!({
            "schema": SCHEMA,
            "problem": labelled.instance.kind,
            "status": solution.status,
            "vertices": labelled.file.labels.len(),
            "arcs": labelled.file.arcs.len(),
            "set": solution.set.as_ref().map(|set| set.iter().map(|&element| labelled.named(element)).collect::<Vec<_>>()),
            "cost": solution.cost,
            "lower_bound": solution.lower_bound,
            "lower_bound_source": solution.lower_bound_source,
            "ratio": solution.ratio(),
            "seconds": solution.seconds,
            "fractional": solution.fractional.as_ref().map(|f| json!({
                "method": f.method, "epsilon": f.epsilon, "lower": f.lower, "upper": f.upper, "iterations": f.iterations, "seconds": f.seconds,
            })),
            "rounding": solution.rounding.map(|r| json!({"method": r.method, "cost": r.cost, "bound": r.bound, "seconds": r.seconds})),
            "improve": solution.rounding.map(|_| json!({"method": solution.improve, "seconds": solution.improve_seconds})),
            "witness": witness_arcs.map(|arcs| arcs.iter().map(witness_element).collect::<Vec<_>>()),
            "input": info::reading(labelled),
        })
    }

    fn summary(&self, out: &mut dyn Write) -> std::io::Result<()> {
        let (solution, number) = (self.solution, |value| significant(value, 7));
        info::describe(self.labelled, out)?;
        if let Some(f) = &solution.fractional {
            let epsilon = f.epsilon.map_or(String::new(), |epsilon| format!(", ε = {epsilon}"));
            let (lower, upper) = (number(f.lower), number(f.upper));
            let range = if lower == upper { lower } else { format!("from {lower} to {upper}") };
            writeln!(out, "τ*           {range} ({}{epsilon}, {:.3} s)", f.method, f.seconds)?;
        }
        if let Some(r) = solution.rounding {
            writeln!(
                out,
                "rounded      {} ({}, proven bound {}, {:.3} s)",
                number(r.cost),
                r.method,
                number(r.bound),
                r.seconds
            )?;
        }
        if let Some((set, cost)) = solution.set.as_ref().zip(solution.cost) {
            let how = if solution.improve == Improve::None {
                String::new()
            } else {
                format!(" (after {})", solution.improve)
            };
            let noun = if self.labelled.instance.kind == Kind::Fvs { "vertex" } else { "arc" };
            let shown: Vec<_> = set.iter().take(SHOWN).map(|&element| self.element(element, " -> ")).collect();
            let more = if set.len() > SHOWN { ", … (--output set prints all)" } else { "" };
            writeln!(
                out,
                "set          {}{}{}{more}",
                counted(set.len(), noun),
                if set.is_empty() { "" } else { ": " },
                shown.join(", ")
            )?;
            writeln!(out, "cost         {}{how}", number(cost))?;
        }
        if let Some((bound, source)) = solution.lower_bound.zip(solution.lower_bound_source) {
            let ratio = solution.ratio().map_or(String::new(), |ratio| format!("; ratio {}", significant(ratio, 5)));
            writeln!(out, "lower bound  {} (by {source}){ratio}", number(bound))?;
        }
        let why = if solution.witness.is_some() {
            format!(": {}", self.witness())
        } else {
            format!(", checked, in {:.3} s", solution.seconds)
        };
        writeln!(out, "status       {}{why}", solution.status)
    }
}
