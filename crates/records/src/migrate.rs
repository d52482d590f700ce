//! Fills in what older schemas did not store. The lists are of their time, and never change.

use std::path::{Path, PathBuf};

use taustar_model::method::Origin;

use crate::{GraphOrigin, Plan, from_here};

const FIXED_FAMILIES: [&str; 7] = [
    "complete",
    "circulant",
    "torus",
    "de-bruijn",
    "imase-itoh",
    "kautz",
    "paley",
];

const ORIGINS: [(Origin, &[&str]); 3] = [
    (
        Origin::Paper,
        &[
            "lp-compact",
            "greedy",
            "matrix",
            "seymour",
            "seymour-truncated",
            "spheres",
            "threshold",
        ],
    ),
    (
        Origin::Ours,
        &["proximal", "seymour-best", "spheres-best", "best"],
    ),
    (
        Origin::Baseline,
        &[
            "lp",
            "multiplicative",
            "eades",
            "degree-greedy",
            "local-ratio",
        ],
    ),
];

pub fn from_schema_1(plan: &mut Plan) {
    for blueprint in plan
        .groups
        .iter_mut()
        .flat_map(|group| &mut group.blueprints)
    {
        if let GraphOrigin::Generated {
            family,
            parameters,
            random,
            ..
        } = &mut blueprint.origin
        {
            let has_fixed_base = parameters
                .iter()
                .any(|(name, value)| name == "base" && value != "gnm");
            let has_weights = parameters.iter().any(|(name, _)| name == "weights");
            *random = has_weights || !(has_fixed_base || FIXED_FAMILIES.contains(&family.as_str()));
        }
    }
    plan.origins = ORIGINS
        .iter()
        .flat_map(|(origin, names)| names.iter().map(|name| (name.to_string(), *origin)))
        .collect();
    plan.file = plan
        .invocation
        .first()
        .map(PathBuf::from)
        .filter(|path| path.is_absolute());
    for argument in plan
        .invocation
        .iter_mut()
        .filter(|argument| Path::new(argument).is_absolute())
    {
        *argument = from_here(Path::new(argument));
    }
}
