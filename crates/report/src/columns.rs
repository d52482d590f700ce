//! The columns of `runs`, and how each comes from a row.

use std::collections::BTreeSet;

use serde_json::json;
use taustar_model::claim::Claim;
use taustar_model::method::{Improve, Origin};
use taustar_model::numeric::ratio;
use taustar_records::view::ColumnKind;
use taustar_records::{Ending, Maker};

use crate::rows::{Row, seconds_of};

/// How a column's value comes from a row.
pub enum Getter {
    Text(fn(&Row) -> Option<String>),
    Count(fn(&Row) -> Option<u64>),
    Real(fn(&Row) -> Option<f64>),
}
use Getter::{Count, Real, Text};

pub const COLUMNS: &[(&str, Getter)] = &[
    ("instance", Text(|row| Some(row.known.name.clone()))),
    (
        "instance_hash",
        Text(|row| Some(row.known.facts?.hash.clone())),
    ),
    ("group", Text(|row| row.entry.group.map(String::from))),
    (
        "family",
        Text(|row| row.entry.blueprint.family().map(String::from)),
    ),
    (
        "parameters",
        Text(|row| {
            Some(
                row.known
                    .settings
                    .iter()
                    .map(|(key, value)| format!("{key}={value}"))
                    .collect::<Vec<_>>()
                    .join(" "),
            )
        }),
    ),
    ("seed", Count(|row| row.entry.blueprint.seed)),
    (
        "problem",
        Text(|row| {
            row.known
                .facts
                .map(|facts| facts.problem)
                .or(row.entry.blueprint.problem())
                .map(|kind| kind.to_string())
        }),
    ),
    ("vertices", Count(|row| Some(row.known.facts?.vertices))),
    ("arcs", Count(|row| Some(row.known.facts?.arcs))),
    ("elements", Count(|row| Some(row.known.facts?.elements))),
    ("roots", Count(|row| Some(row.known.facts?.roots))),
    (
        "fractional",
        Text(|row| Some(row.solver?.method.name().into())),
    ),
    ("epsilon", Real(|row| row.solver?.epsilon)),
    ("solver", Text(|row| Some(row.solver?.to_string()))),
    (
        "frac_status",
        Text(|row| {
            row.solver.map(|_| {
                row.relaxation
                    .unwrap_or(row.settling)
                    .outcome
                    .ending
                    .to_string()
            })
        }),
    ),
    ("frac_lower", Real(|row| row.fractional()?.lower)),
    ("frac_upper", Real(|row| row.fractional()?.upper)),
    (
        "frac_gap",
        Real(|row| Some(ratio(row.fractional()?.upper?, row.fractional()?.lower?)? - 1.0)),
    ),
    (
        "frac_error",
        Real(|row| Some((ratio(row.fractional()?.upper?, row.known.tau_star?)? - 1.0).max(0.0))),
    ),
    ("frac_iterations", Count(|row| row.fractional()?.iterations)),
    (
        "frac_iteration_share",
        Real(|row| {
            Some(
                row.fractional()?
                    .claims
                    .iter()
                    .find(|claim| claim.claim == Claim::GreedyIterations)?
                    .tightness(),
            )
        }),
    ),
    ("frac_seconds", Real(|row| seconds_of(row.relaxation?))),
    ("tau_star", Real(|row| row.known.tau_star)),
    ("tau", Real(|row| row.known.tau())),
    ("rounding", Text(|row| Some(row.maker.name().into()))),
    ("improve", Text(|row| Some(row.improve.to_string()))),
    (
        "method",
        Text(|row| {
            Some(if row.improve == Improve::None {
                row.maker.name().into()
            } else {
                format!("{} + {}", row.maker.name(), row.improve)
            })
        }),
    ),
    ("kind", Text(|row| Some(kind_of(row.maker).into()))),
    ("rounded_cost", Real(|row| row.set()?.rounded_cost)),
    ("cost", Real(|row| row.cost())),
    ("ratio", Real(|row| ratio(row.cost()?, row.known.tau()?))),
    ("bound", Real(|row| row.set()?.bound)),
    (
        "bound_ratio",
        Real(|row| ratio(row.set()?.bound?, row.known.tau()?)),
    ),
    ("optimum", Real(|row| row.known.optimum)),
    (
        "gap",
        Real(|row| ratio(row.known.optimum?, row.known.tau()?)),
    ),
    ("loss", Real(|row| ratio(row.cost()?, row.known.optimum?))),
    (
        "exact_status",
        Text(|row| {
            row.known.exact.map(|exact| {
                if exact.outcome.ending == Ending::Finished {
                    "optimal".into()
                } else {
                    exact.outcome.ending.to_string()
                }
            })
        }),
    ),
    (
        "exact_lower",
        Real(|row| row.known.exact?.outcome.figures.lower),
    ),
    (
        "exact_cost",
        Real(|row| row.known.exact?.outcome.figures.cost),
    ),
    ("exact_seconds", Real(|row| seconds_of(row.known.exact?))),
    (
        "published",
        Real(|row| row.plan.published_value(row.entry, row.known.facts?)),
    ),
    (
        "over_published",
        Real(|row| {
            ratio(
                row.cost()?,
                row.plan.published_value(row.entry, row.known.facts?)?,
            )
        }),
    ),
    ("status", Text(|row| Some(row.status().into()))),
    ("message", Text(|row| row.message())),
    (
        "seconds",
        Real(|row| row.records().filter_map(seconds_of).reduce(|a, b| a + b)),
    ),
    ("rounding_seconds", Real(|row| row.own?.outcome.seconds)),
    (
        "improve_seconds",
        Real(|row| row.own?.outcome.improve_seconds),
    ),
    (
        "cpu_seconds",
        Real(|row| {
            row.records()
                .next()
                .and(row.records().map(|record| record.usage.cpu_seconds).sum())
        }),
    ),
    (
        "peak_memory",
        Count(|row| {
            row.records()
                .map(|record| record.usage.peak_bytes)
                .reduce(|a, b| a.zip(b).map(|(a, b)| a.max(b)))?
        }),
    ),
    ("time_limit", Real(|row| row.plan.limits.seconds)),
    ("memory_limit", Count(|row| row.plan.limits.bytes)),
    (
        "version",
        Text(|row| Some(row.settling.provenance.version.clone())),
    ),
    ("commit", Text(|row| row.settling.provenance.commit.clone())),
    (
        "highs",
        Text(|row| Some(row.settling.provenance.highs.clone())),
    ),
    (
        "machine",
        Text(|row| Some(row.settling.provenance.machine.clone())),
    ),
    ("row", Text(|row| Some(row.entry.row_id(row.call)))),
    (
        "command",
        Text(|row| Some(row.plan.command_for(&row.entry.row_id(row.call)))),
    ),
    (
        "origin",
        Text(|row| {
            origin_of(row, row.maker.name())
                .or(matches!(row.maker, Maker::External(_)).then(|| Origin::User.to_string()))
        }),
    ),
    (
        "frac_origin",
        Text(|row| origin_of(row, row.solver?.method.name())),
    ),
    ("target_gap", Real(|row| row.solver?.gap)),
    (
        "frac_check",
        Text(|row| {
            row.fractional()
                .filter(|measures| measures.upper.is_some())
                .map(|measures| {
                    if measures.by_symmetry {
                        "by symmetry"
                    } else {
                        "in full"
                    }
                    .into()
                })
        }),
    ),
    (
        "tau_star_source",
        Text(|row| row.known.tau_star_source.clone()),
    ),
    (
        "optimum_source",
        Text(|row| row.known.optimum_source.map(String::from)),
    ),
    ("total_weight", Real(|row| row.known.facts?.total_weight)),
    (
        "bound_could_fail",
        Count(|row| {
            row.set()
                .filter(|set| set.bound.is_some())?
                .claims
                .first()?
                .could_fail
        }),
    ),
    ("cuts", Count(|row| row.set()?.cuts)),
    ("cuts_past_first", Count(|row| row.set()?.cuts_past_first)),
    (
        "share_past_first",
        Real(|row| {
            Some(
                row.set()?.cuts_past_first? as f64
                    / row.set()?.cuts.filter(|&cuts| cuts > 0)? as f64,
            )
        }),
    ),
];

/// What every family takes beside its own parameters.
pub const COMMON_SETTINGS: [&str; 7] = [
    "weights",
    "max_weight",
    "decades",
    "special",
    "special_arcs",
    "pairs",
    "blackout",
];
/// The settings that are text even where they look like a number.
pub const TEXT_SETTINGS: [&str; 3] = ["weights", "base", "jumps"];

/// Every column that a figure or a table may name, given the parameters of the families.
pub fn column_kinds(parameters: impl Iterator<Item = &'static str>) -> Vec<ColumnKind> {
    let settings: BTreeSet<_> = parameters
        .chain(COMMON_SETTINGS)
        .map(|name| (name, !TEXT_SETTINGS.contains(&name)))
        .collect();
    COLUMNS
        .iter()
        .map(|(name, getter)| (*name, !matches!(getter, Text(_))))
        .chain(settings)
        .collect()
}

fn origin_of(row: &Row, method: &str) -> Option<String> {
    row.plan.origins.get(method).map(Origin::to_string)
}

fn kind_of(maker: &Maker) -> &'static str {
    match maker {
        Maker::Rounding(_) => "rounding",
        Maker::Baseline(_) => "baseline",
        Maker::External(_) => "external",
    }
}

pub fn as_json(row: &Row) -> serde_json::Value {
    let value = |cell: &Getter| match cell {
        Text(get) => json!(get(row)),
        Count(get) => json!(get(row)),
        Real(get) => json!(get(row)),
    };
    COLUMNS
        .iter()
        .map(|(name, cell)| (name.to_string(), value(cell)))
        .collect()
}
