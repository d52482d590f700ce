//! The commands that give a hunt's result again from the saved instance.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;
use taustar_harness::hunt::{Rating, Seeds};
use taustar_records::Maker;
use taustar_records::hunt::{HuntPlan, Objective};

use super::request::{Caller, Hunt};

/// An option's value.
enum Value {
    Text(String),
    Method(String),
    Words(Vec<String>),
    Number(String),
    On,
}

/// By `solve` first, where that shows the ratio.
pub fn commands(hunt: &Hunt, plan: &HuntPlan, rating: &Rating, file: &Path) -> Vec<String> {
    let mut file = file.display().to_string();
    if file.starts_with('-') {
        file.insert_str(0, "./");
    }
    let seeds = match rating {
        Rating::Measured(measure) if measure.is_random => {
            Some(Seeds::confirming(1, Some(measure.draws)))
        }
        Rating::Faulty(fault) => fault.seeds,
        _ => None,
    };
    let number = |number: &dyn ToString| Value::Number(number.to_string());
    let shared = [
        ("fractional", Some(Value::Method(hunt.fractional.clone()))),
        ("epsilon", hunt.epsilon.map(|epsilon| number(&epsilon))),
        ("rounding", hunt.rounding.clone().map(Value::Method)),
    ];
    let for_hunt = [
        ("baseline", hunt.baseline.clone().map(Value::Method)),
        ("external", hunt.external.clone().map(Value::Words)),
        ("protocol", hunt.protocol.clone().map(Value::Text)),
        ("against", hunt.against.clone().map(Value::Method)),
        ("claim", hunt.claim.clone().map(Value::Text)),
        ("integrality-gap", hunt.integrality_gap.then_some(Value::On)),
        ("repeats", seeds.map(|seeds| number(&seeds.count))),
        (
            "seed",
            seeds
                .filter(|seeds| seeds.first != 1)
                .map(|seeds| number(&seeds.first)),
        ),
        ("measure", Some(Value::Text(file.clone()))),
    ];
    let solve_shows_it = plan.objective == Objective::OverTau
        && matches!(plan.subject, Some(Maker::Rounding(_)))
        && plan.solver.method.name() == "lp"
        && seeds.is_none();
    let mut jobs = Vec::new();
    if solve_shows_it {
        jobs.push(("solve", Some(file.as_str()), given(&shared)));
    }
    let mut all = given(&shared);
    all.extend(given(&for_hunt));
    jobs.push(("hunt", None, all));

    let line = |(job, file, options): &(&str, Option<&str>, Options)| match &hunt.caller {
        _ if !has_own_methods(plan) => Some(command("taustar", job, *file, options)),
        Caller::Command(program) => Some(command(program, job, *file, options)),
        Caller::Python(functions) => Some(python(functions, job, *file, options)),
        Caller::Library => None,
    };
    jobs.iter().filter_map(line).collect()
}

type Options<'a> = Vec<(&'a str, &'a Value)>;

fn given<'a>(options: &'a [(&'a str, Option<Value>)]) -> Options<'a> {
    let with_value = options
        .iter()
        .filter_map(|(name, value)| Some((*name, value.as_ref()?)));
    with_value.collect()
}

fn has_own_methods(plan: &HuntPlan) -> bool {
    let is_own = |maker: &Maker| match maker {
        Maker::Rounding(method) | Maker::Baseline(method) => method.build().is_some(),
        Maker::External(_) => false,
    };
    plan.makers().any(is_own) || plan.solver.method.build().is_some()
}

fn command(program: &str, job: &str, file: Option<&str>, options: &Options) -> String {
    let mut words = vec![program.to_string(), job.to_string()];
    words.extend(file.map(String::from));
    for (name, value) in options {
        words.push(format!("--{name}"));
        match value {
            Value::Text(text) | Value::Method(text) | Value::Number(text) => {
                words.push(text.clone())
            }
            Value::Words(inner) => words.push(joined(inner)),
            Value::On => {}
        }
    }
    joined(&words)
}

fn joined(words: &[String]) -> String {
    shlex::try_join(words.iter().map(String::as_str)).expect("a word with a NUL could not have run")
}

/// A text or a list of texts in JSON is one in Python too.
fn python(
    functions: &BTreeMap<String, String>,
    job: &str,
    file: Option<&str>,
    options: &Options,
) -> String {
    let mut arguments = Vec::from_iter(file.map(|file| json!(file).to_string()));
    for (name, value) in options {
        let expression = match value {
            Value::Method(method) if functions.contains_key(method) => functions[method].clone(),
            Value::Text(text) | Value::Method(text) => json!(text).to_string(),
            Value::Words(words) => json!(words).to_string(),
            Value::Number(number) => number.clone(),
            Value::On => "True".into(),
        };
        arguments.push(format!("{}={expression}", name.replace('-', "_")));
    }
    format!("taustar.{job}({})", arguments.join(", "))
}
