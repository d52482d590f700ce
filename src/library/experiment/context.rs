//! What the harness must know of the report.

use taustar_harness::{Context, Toolbox};

/// Gives the harness the report's columns, so that it can check the figures of an experiment file.
pub fn with_context<T>(toolbox: &Toolbox, work: impl FnOnce(Context) -> T) -> T {
    let parameters = toolbox
        .families
        .iter()
        .flat_map(|family| family.parameters());
    let columns = &taustar_report::column_kinds(parameters.copied());
    work(Context { toolbox, columns })
}
