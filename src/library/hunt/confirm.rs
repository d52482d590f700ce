//! The commands that give a hunt's ratio again from the saved instance.

use std::path::Path;

use taustar_records::Maker;
use taustar_records::hunt::{HuntPlan, Objective};

use super::request::Hunt;

/// By `solve` first, where that shows the ratio.
pub fn commands(hunt: &Hunt, plan: &HuntPlan, file: &Path) -> Vec<String> {
    let mut file = file.display().to_string();
    if file.starts_with('-') {
        file.insert_str(0, "./");
    }
    let methods = flags([
        ("fractional", Some(hunt.fractional.clone())),
        ("epsilon", hunt.epsilon.map(|epsilon| epsilon.to_string())),
        ("rounding", hunt.rounding.clone()),
    ]);
    let mut commands = Vec::new();
    let solve_shows_it = plan.objective == Objective::OverTau
        && matches!(plan.subject, Some(Maker::Rounding(_)))
        && plan.solver.method.name() == "lp";
    if solve_shows_it {
        commands.push(format!(
            "taustar solve {} {}",
            joined(std::slice::from_ref(&file)),
            joined(&methods)
        ));
    }
    let mut words = methods;
    words.extend(flags([
        ("baseline", hunt.baseline.clone()),
        ("external", hunt.external.as_deref().map(joined)),
        ("protocol", hunt.protocol.clone()),
        ("against", hunt.against.clone()),
        ("claim", hunt.claim.clone()),
    ]));
    if hunt.integrality_gap {
        words.push("--integrality-gap".into());
    }
    words.extend(["--measure".into(), file]);
    commands.push(format!("taustar hunt {}", joined(&words)));
    commands
}

/// The words of the flags that have a value.
fn flags<const N: usize>(values: [(&str, Option<String>); N]) -> Vec<String> {
    let words = |(name, value): (&str, Option<String>)| Some([format!("--{name}"), value?]);
    values.into_iter().filter_map(words).flatten().collect()
}

fn joined(words: &[String]) -> String {
    shlex::try_join(words.iter().map(String::as_str)).expect("a word with a NUL could not have run")
}
