//! `taustar list`.

use std::io::Write;
use std::sync::Arc;

use taustar_formats::Format;
use taustar_harness::built_in_experiments;
use taustar_model::failure::Fallible;
use taustar_model::instance::Kind;
use taustar_model::method::{Improve, Rounding};
use taustar_solvers::method::Method;

use super::Exit;
use crate::library::registry::Registry;

macro_rules! entries {
    ($type:ty) => {
        <$type>::ALL
            .iter()
            .map(|entry| (entry.name(), entry.summary().to_string()))
            .collect()
    };
}

fn described<M: Method + ?Sized>(methods: &[Arc<M>]) -> Vec<(&'static str, String)> {
    methods
        .iter()
        .map(|method| {
            (
                method.name(),
                format!("[{}] {}", method.origin(), method.summary()),
            )
        })
        .collect()
}

pub fn run(registry: &Registry, out: &mut dyn Write) -> Fallible<Exit> {
    let families = registry.families.iter().map(|family| {
        (
            family.name(),
            format!("{} [{}]", family.summary(), family.parameters().join(", ")),
        )
    });
    let sections: [(&str, Vec<(&str, String)>); 8] = [
        ("Experiments", built_in_experiments().collect()),
        (
            "Families (each also takes weights=unit|uniform|log-uniform)",
            families.collect(),
        ),
        ("Problems", entries!(Kind)),
        ("Fractional solvers", described(&registry.methods.solvers)),
        (
            "Roundings",
            [
                described(&registry.methods.roundings),
                vec![(Rounding::None.name(), Rounding::None.summary().into())],
            ]
            .concat(),
        ),
        ("Improvements", entries!(Improve)),
        ("Baselines", described(&registry.methods.baselines)),
        ("Formats", entries!(Format)),
    ];
    for (at, (title, entries)) in sections.iter().enumerate() {
        writeln!(out, "{}{title}", if at == 0 { "" } else { "\n" })?;
        entries
            .iter()
            .try_for_each(|(name, summary)| writeln!(out, "  {name:<20} {summary}"))?;
    }
    Ok(Exit::Answer)
}
