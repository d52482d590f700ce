//! Tells the user what has changed since a folder's last run, and what follows from it.

use std::collections::BTreeSet;

use taustar_formats::quoted;
use taustar_model::digits::counted;
use taustar_records::{Call, Entry, Manifest, Plan, Provenance, Records};

pub fn notes(
    earlier: &Manifest,
    plan: &Plan,
    now: &Provenance,
    entries: &[Entry],
    records: &Records,
) -> Vec<String> {
    let mut notes = Vec::new();
    for file in plan.files_that_differ(&earlier.experiment) {
        notes.push(format!(
            "the file {} has changed, so its earlier results are not used",
            quoted(&file)
        ));
    }
    if earlier.experiment.limits != plan.limits {
        let outdated_calls = |entry: &Entry| {
            let is_outdated = |call: &&&Call| records.is_outdated(&entry.key, call);
            entry.calls.iter().filter(is_outdated).count()
        };
        notes.push(format!(
            "the limits have changed; {} that may end otherwise will run again, and the other results hold",
            counted(entries.iter().map(outdated_calls).sum(), "call")
        ));
    }
    let lacks_set = |entry: &Entry| {
        entry
            .rows()
            .any(|call| records.is_outdated(&entry.key, call))
    };
    if plan.sets && !earlier.experiment.sets && entries.iter().any(lacks_set) {
        notes.push("the stored rows have no sets, so their calls run again".into());
    }
    let current = external_calls(plan);
    if !external_calls(&earlier.experiment).is_subset(&current) {
        notes.push(
            "an external solver has changed or gone, so its earlier results are not used".into(),
        );
    }
    let then = &earlier.provenance;
    if then.version != now.version || then.commit != now.commit || then.highs != now.highs {
        notes.push(format!(
            "the stored results are from {then}; each row says what made it"
        ));
    }
    notes
}

/// Fewer repeats are no change of a solver.
fn external_calls(plan: &Plan) -> BTreeSet<String> {
    let external = plan.calls().filter(|call| call.is_external());
    external.map(|call| call.first_repeat().key()).collect()
}
