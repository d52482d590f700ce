//! Our JSON protocol: any problem in, and a set or a relaxation out.

use std::io::Write;

use serde::Deserialize;
use serde_json::{Map, Value, json};
use taustar_model::instance::{Instance, Scope};
use taustar_records::{External, Limits};
use taustar_solvers::method::{Relaxation, Rounded, Watch};

/// The version of the protocol.
const SCHEMA: u32 = 1;

/// What a program is asked.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub instance: &'a Instance,
    pub cover: Option<&'a [f64]>,
    pub seed: u64,
    pub gap: Option<f64>,
    pub limits: Limits,
}

pub fn write(out: &mut dyn Write, program: &External, question: Question) -> std::io::Result<()> {
    let instance = question.instance;
    let (special, special_arcs, pairs) = match &instance.scope {
        Scope::All => (None, None, None),
        Scope::Through { vertices, arcs } => (Some(vertices), Some(arcs), None),
        Scope::Pairs(pairs) => (None, None, Some(pairs)),
    };
    // An infinite weight is written as null.
    let request = json!({
        "schema": SCHEMA,
        "problem": instance.kind,
        "vertices": instance.vertices,
        "arcs": instance.arcs,
        "weights": instance.weights,
        "special": special,
        "special_arcs": special_arcs,
        "pairs": pairs,
        "cover": question.cover,
        "seed": question.seed,
        "time_limit": question.limits.seconds,
        "gap": question.gap,
        "parameters": program.parameters,
    });
    writeln!(out, "{request}")
}

#[derive(Deserialize)]
pub struct SetAnswer {
    pub set: Vec<u32>,
    bound: Option<f64>,
    mean_bound: Option<f64>,
    #[serde(default)]
    numbers: Map<String, Value>,
}

impl SetAnswer {
    pub fn read(output: &[u8]) -> Result<Self, String> {
        serde_json::from_slice(output)
            .map_err(|error| format!("its output is not like {{\"set\": [0, 4]}}: {error}"))
    }

    pub fn into_rounded(self, watch: &Watch) -> Result<Rounded, String> {
        record(&self.numbers, watch)?;
        let mut rounded = Rounded::new(self.set);
        if let Some(bound) = self.bound {
            rounded = rounded.with_bound(bound);
        }
        match self.mean_bound {
            Some(..0.0) => Err("its mean_bound is negative".into()),
            Some(bound) => Ok(rounded.with_mean_bound(bound)),
            None => Ok(rounded),
        }
    }
}

#[derive(Deserialize)]
struct CoverAnswer {
    cover: Vec<f64>,
    /// Each cycle's elements in order, with its value.
    packing: Option<Vec<(Vec<u32>, f64)>>,
    iterations: Option<u64>,
    finished: Option<bool>,
    #[serde(default)]
    numbers: Map<String, Value>,
}

/// Reads one answer or several. The last counts, and the others become steps of the trace. `arrival` says when the
/// output reached a length. A program that `was_stopped` may have left its last answer torn.
pub fn read_relaxation(
    output: &[u8],
    arrival: impl Fn(usize) -> f64,
    was_stopped: bool,
    instance: &Instance,
    watch: &Watch,
) -> Result<Relaxation, String> {
    const EXPECTED: &str =
        r#"its output is not like {"cover": [0.5, 0.5], "packing": [[[0, 1], 1]]}"#;
    let mut answers = serde_json::Deserializer::from_slice(output).into_iter::<CoverAnswer>();
    let mut last = None;
    while let Some(answer) = answers.next() {
        let answer = match answer {
            Ok(answer) => answer,
            Err(error) if error.is_eof() && was_stopped => break,
            Err(error) => return Err(format!("{EXPECTED}: {error}")),
        };
        record(&answer.numbers, watch)?;
        let packing = answer.packing.unwrap_or_default();
        let relaxation = Relaxation::of_elements(instance, answer.cover, packing);
        let mut relaxation = relaxation.map_err(|error| error.to_string())?;
        if let Some(iterations) = answer.iterations {
            relaxation = relaxation.with_iterations(iterations);
        }
        if was_stopped || answer.finished == Some(false) {
            relaxation = relaxation.unfinished();
        }
        if let Some((seconds, step)) = last.replace((arrival(answers.byte_offset()), relaxation)) {
            watch.add_step_at(seconds, step);
        }
    }
    let (_, relaxation) = last.ok_or(format!("{EXPECTED}: it is empty"))?;
    Ok(relaxation.without_rounding_errors(instance))
}

fn record(numbers: &Map<String, Value>, watch: &Watch) -> Result<(), String> {
    for (name, value) in numbers.iter().filter(|(_, value)| !value.is_null()) {
        let number = value.as_f64();
        watch.record(
            name,
            number.ok_or(format!("{name} under \"numbers\" is no number"))?,
        );
    }
    Ok(())
}
