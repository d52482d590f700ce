//! `taustar list`.

use std::io::Write;

use super::Exit;
use crate::baseline::Baseline;
use crate::failure::Fallible;
use crate::formats::Format;
use crate::harness::built_in_experiments;
use crate::instance::Kind;
use crate::method::{Fractional, Improve, Rounding};

macro_rules! entries {
    ($type:ty) => {
        <$type>::ALL.iter().map(|entry| (entry.name(), entry.summary().to_string())).collect()
    };
}

pub fn run(out: &mut dyn Write) -> Fallible<Exit> {
    let families = taustar_generators::families()
        .iter()
        .map(|family| (family.name(), format!("{} [{}]", family.summary(), family.parameters().join(", "))));
    let sections: [(&str, Vec<(&str, String)>); 8] = [
        ("Experiments", built_in_experiments().collect()),
        ("Families (each also takes weights=unit|uniform|log-uniform)", families.collect()),
        ("Problems", entries!(Kind)),
        ("Fractional solvers", entries!(Fractional)),
        ("Roundings", entries!(Rounding)),
        ("Improvements", entries!(Improve)),
        ("Baselines", entries!(Baseline)),
        ("Formats", entries!(Format)),
    ];
    for (at, (title, entries)) in sections.iter().enumerate() {
        writeln!(out, "{}{title}", if at == 0 { "" } else { "\n" })?;
        entries.iter().try_for_each(|(name, summary)| writeln!(out, "  {name:<20} {summary}"))?;
    }
    Ok(Exit::Answer)
}
