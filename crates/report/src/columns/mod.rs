//! The columns of `runs`, and how each comes from a row.
//!
//! [`COLUMNS`] lists those that every experiment has, each with its formula. A formula reads a [`Row`], whose parts
//! `rows` explains, and `?` makes the value null where a part is unknown. `own` adds the columns that users name.

pub mod own;

use std::collections::BTreeSet;

use serde_json::json;
use taustar_model::claim::Claim;
use taustar_model::method::{Improve, Origin, Status};
use taustar_model::numeric::ratio;
use taustar_records::{Ending, Maker};

use crate::rows::{Row, seconds_of};

/// How a column's value comes from a row.
pub enum Formula {
    Text(fn(&Row) -> Option<String>),
    Count(fn(&Row) -> Option<u64>),
    Real(fn(&Row) -> Option<f64>),
}
use Formula::{Count, Real, Text};

/// In the order of the table. Scripts may count on that order, so a new column goes at the end.
#[rustfmt::skip]
pub const COLUMNS: &[(&str, Formula)] = &[
    // The instance.
    ("instance", Text(|row| Some(row.known.name.clone()))),
    ("instance_hash", Text(|row| Some(row.known.facts?.hash.clone()))),
    ("group", Text(|row| row.entry.group.map(String::from))),
    ("family", Text(|row| row.entry.blueprint.family().map(String::from))),
    ("parameters", Text(parameters)),
    ("seed", Count(|row| row.entry.blueprint.seed)),
    ("problem", Text(problem)),
    ("vertices", Count(|row| Some(row.known.facts?.vertices))),
    ("arcs", Count(|row| Some(row.known.facts?.arcs))),
    ("elements", Count(|row| Some(row.known.facts?.elements))),
    ("roots", Count(|row| Some(row.known.facts?.roots))),

    // The relaxation that the row's set is rounded from.
    ("fractional", Text(|row| Some(row.solver?.name().into()))),
    ("epsilon", Real(|row| row.solver?.epsilon)),
    ("solver", Text(|row| Some(row.solver?.to_string()))),
    ("frac_status", Text(frac_status)),
    ("frac_lower", Real(|row| row.fractional()?.lower)),
    ("frac_upper", Real(|row| row.fractional()?.upper)),
    ("frac_gap", Real(|row| cover_excess(row, row.fractional()?.lower?))),
    ("frac_error", Real(|row| Some(cover_excess(row, row.known.tau_star?)?.max(0.0)))),
    ("frac_iterations", Count(|row| row.fractional()?.iterations)),
    ("frac_iteration_share", Real(frac_iteration_share)),
    ("frac_seconds", Real(|row| seconds_of(row.relaxation?))),

    // What all solvers together have shown of τ*.
    ("tau_star", Real(|row| row.known.tau_star)),
    ("tau", Real(|row| row.known.tau())),

    // The set. `ratio` is its ratio to τ*, or to the best lower bound on τ* where no solver has found that; `solve`
    // divides by its lower bound on the optimum instead, which may be above τ*. `loss` is the ratio to the optimum.
    ("rounding", Text(|row| Some(row.maker.name().into()))),
    ("improve", Text(|row| Some(row.improve.to_string()))),
    ("method", Text(method)),
    ("kind", Text(kind)),
    ("rounded_cost", Real(|row| row.set()?.rounded_cost)),
    ("cost", Real(|row| row.cost())),
    ("ratio", Real(|row| row.over_tau(row.cost()?))),
    ("bound", Real(|row| row.set()?.bound)),
    ("bound_ratio", Real(|row| row.over_tau(row.set()?.bound?))),

    // The optimum, and the value from the literature.
    ("optimum", Real(|row| row.known.optimum)),
    ("gap", Real(|row| row.over_tau(row.known.optimum?))),
    ("loss", Real(|row| ratio(row.cost()?, row.known.optimum?))),
    ("exact_status", Text(exact_status)),
    ("exact_lower", Real(|row| row.known.exact?.outcome.figures.lower)),
    ("exact_cost", Real(|row| row.known.exact?.outcome.figures.cost)),
    ("exact_seconds", Real(|row| seconds_of(row.known.exact?))),
    ("published", Real(published)),
    ("over_published", Real(|row| ratio(row.cost()?, published(row)?))),

    // How the row's calls ended, and what they used.
    ("status", Text(|row| Some(row.status().into()))),
    ("message", Text(|row| row.message())),
    ("seconds", Real(seconds)),
    ("rounding_seconds", Real(|row| row.set_record?.outcome.seconds)),
    ("improve_seconds", Real(|row| row.set_record?.outcome.improve_seconds)),
    ("cpu_seconds", Real(cpu_seconds)),
    ("peak_memory", Count(peak_memory)),

    // What made the row.
    ("time_limit", Real(|row| row.plan.limits.seconds)),
    ("memory_limit", Count(|row| row.plan.limits.bytes)),
    ("version", Text(|row| Some(row.status_record.provenance.version.clone()))),
    ("commit", Text(|row| row.status_record.provenance.commit.clone())),
    ("highs", Text(|row| Some(row.status_record.provenance.highs.clone()))),
    ("machine", Text(|row| Some(row.status_record.provenance.machine.clone()))),
    ("row", Text(|row| Some(row.entry.row_id(row.call)))),
    ("command", Text(|row| Some(row.plan.command_for(&row.entry.row_id(row.call))))),
    ("origin", Text(origin)),
    ("frac_origin", Text(frac_origin)),

    // More on the relaxation and the instance.
    ("target_gap", Real(|row| row.solver?.gap)),
    ("frac_check", Text(frac_check)),
    ("tau_star_source", Text(|row| row.known.tau_star_source.clone())),
    ("optimum_source", Text(|row| row.known.optimum_source.map(String::from))),
    ("total_weight", Real(|row| row.known.facts?.total_weight)),

    // More on the rounding.
    ("bound_could_fail", Count(bound_could_fail)),
    ("cuts", Count(|row| row.set()?.cuts.or(own::recorded_cuts(row)))),
    ("cuts_past_first", Count(|row| row.set()?.cuts_past_first)),
    ("share_past_first", Real(share_past_first)),

    // Random methods.
    ("repeat", Count(|row| Some(row.call.repeat().into()))),
    ("method_seed", Count(method_seed)),
    ("mean_bound", Real(|row| row.set()?.mean_bound)),
    ("mean_bound_ratio", Real(|row| row.over_tau(row.set()?.mean_bound?))),

    // The cheapest set that `search` has found on the instance, which stands in for an unknown optimum.
    ("searched_ratio", Real(|row| row.over_tau(row.known.searched?))),
    ("over_searched", Real(|row| ratio(row.cost()?, row.known.searched?))),
];

fn parameters(row: &Row) -> Option<String> {
    let settings = row.entry.blueprint.settings().into_iter();
    let words: Vec<_> = settings
        .map(|(key, value)| format!("{key}={value}"))
        .collect();
    Some(words.join(" "))
}

/// An instance that could not be loaded has only what its blueprint says.
fn problem(row: &Row) -> Option<String> {
    let loaded = row.known.facts.map(|facts| facts.problem);
    Some(loaded.or(row.entry.blueprint.problem())?.to_string())
}

/// If the instance could not be loaded, that is also how its relaxation ended.
fn frac_status(row: &Row) -> Option<String> {
    let record = row.relaxation.unwrap_or(row.status_record);
    row.solver.map(|_| record.outcome.ending.to_string())
}

/// By which share the cover's weight is above `base`.
fn cover_excess(row: &Row, base: f64) -> Option<f64> {
    Some(ratio(row.fractional()?.upper?, base)? - 1.0)
}

fn frac_iteration_share(row: &Row) -> Option<f64> {
    let mut claims = row.fractional()?.claims.iter();
    let of_iterations = claims.find(|each| each.claim == Claim::GreedyIterations)?;
    Some(of_iterations.tightness())
}

fn frac_check(row: &Row) -> Option<String> {
    let measures = row
        .fractional()
        .filter(|measures| measures.upper.is_some())?;
    let how = if measures.by_symmetry {
        "by symmetry"
    } else {
        "in full"
    };
    Some(how.into())
}

fn method(row: &Row) -> Option<String> {
    Some(match row.improve {
        Improve::None => row.maker.to_string(),
        improve => format!("{} + {improve}", row.maker),
    })
}

fn kind(row: &Row) -> Option<String> {
    let kind = match row.maker {
        Maker::Rounding(_) => "rounding",
        Maker::Baseline(_) => "baseline",
        Maker::External(_) => "external",
    };
    Some(kind.into())
}

fn exact_status(row: &Row) -> Option<String> {
    Some(match row.known.exact?.outcome.ending {
        Ending::Finished => Status::Optimal.to_string(),
        ending => ending.to_string(),
    })
}

fn published(row: &Row) -> Option<f64> {
    row.plan.published_value(row.entry, row.known.facts?)
}

fn seconds(row: &Row) -> Option<f64> {
    row.records().filter_map(seconds_of).reduce(|a, b| a + b)
}

/// Unknown unless it is known for each of the row's calls, and so is the next.
fn cpu_seconds(row: &Row) -> Option<f64> {
    let each = row.records().map(|record| record.usage.cpu_seconds);
    each.reduce(|a, b| Some(a? + b?))?
}

fn peak_memory(row: &Row) -> Option<u64> {
    let each = row.records().map(|record| record.usage.peak_bytes);
    each.reduce(|a, b| Some(a?.max(b?)))?
}

fn origin(row: &Row) -> Option<String> {
    origin_of(row, row.maker.name(), row.maker.external().is_some())
}

fn frac_origin(row: &Row) -> Option<String> {
    origin_of(row, row.solver?.name(), row.solver?.external.is_some())
}

fn origin_of(row: &Row, method: &str, is_external: bool) -> Option<String> {
    if is_external {
        return Some(Origin::User.to_string());
    }
    row.plan.origins.get(method).map(Origin::to_string)
}

/// The first claim of a set with a bound is that bound.
fn bound_could_fail(row: &Row) -> Option<u64> {
    let set = row.set().filter(|set| set.bound.is_some())?;
    set.claims.first()?.could_fail
}

fn share_past_first(row: &Row) -> Option<f64> {
    let cuts = row.set()?.cuts.filter(|&cuts| cuts > 0)?;
    Some(row.set()?.cuts_past_first? as f64 / cuts as f64)
}

/// Null for a method that has no use for it.
fn method_seed(row: &Row) -> Option<u64> {
    let is_external = row.maker.external().is_some();
    let is_random = row.set()?.is_random.unwrap_or(is_external);
    is_random.then(|| row.entry.blueprint.method_seed(row.call.repeat()))
}

/// What every family takes beside its own parameters.
const COMMON_SETTINGS: [&str; 7] = [
    "weights",
    "max_weight",
    "decades",
    "special",
    "special_arcs",
    "pairs",
    "blackout",
];

/// Every column that a figure or a table may name, given the parameters of the families, and whether it holds numbers.
pub fn column_kinds(parameters: impl Iterator<Item = &'static str>) -> Vec<(&'static str, bool)> {
    let settings: BTreeSet<_> = parameters.chain(COMMON_SETTINGS).collect();
    let fixed = COLUMNS.iter();
    let fixed = fixed.map(|(name, formula)| (*name, !matches!(formula, Text(_))));
    let settings = settings.into_iter();
    let settings = settings.map(|name| (name, !own::TEXT_SETTINGS.contains(&name)));
    fixed.chain(settings).collect()
}

pub fn as_json(row: &Row) -> serde_json::Value {
    let mut cells = serde_json::Map::new();
    for (name, formula) in COLUMNS {
        let value = match formula {
            Text(get) => json!(get(row)),
            Count(get) => json!(get(row)),
            Real(get) => json!(get(row)),
        };
        cells.insert(name.to_string(), value);
    }
    let taken = COLUMNS.iter().map(|(name, _)| *name);
    for (name, values) in own::columns(std::slice::from_ref(row), taken) {
        let value = match values {
            own::Values::Texts(texts) => json!(texts[0]),
            own::Values::Whole(numbers) => json!(numbers[0]),
            own::Values::Real(numbers) => json!(numbers[0]),
        };
        cells.insert(name, value);
    }
    cells.into()
}
