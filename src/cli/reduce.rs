//! `taustar reduce`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use super::Exit;
use super::input::InstanceArguments;
use super::names::names;
use taustar_formats::labelled::Labelled;
use taustar_formats::{self as formats, Format, GraphFile, Named};
use taustar_model::digits::counted;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_model::instance::reduce::{self, Reduced};
use taustar_model::instance::{Instance, Kind, Scope};
use taustar_records::files;
use taustar_report::spreadsheet_text;
use taustar_solvers::network::Network;

/// Write the instance as another problem, by the reductions of §2
#[derive(Args)]
#[command(after_help = "Example:\n  taustar reduce graph.txt --problem fes --to fvs --out reduced")]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceArguments,
    /// The problem to reduce to. From fvs to fvs removes the blackout
    #[arg(long, value_name = "PROBLEM", value_parser = names!(Kind))]
    to: Kind,
    /// A new or empty folder for the files
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let folder = &arguments.out;
    if !files::is_vacant(folder) {
        return Err(Failure::Input(format!(
            "{}: is not an empty folder, so nothing is written there",
            folder.display()
        )));
    }
    let labelled = arguments.instance.load()?;
    if let Some(cycle) = Network::new(&labelled.instance).uncuttable_cycle() {
        let labels: Vec<_> = cycle.iter().map(|&arc| labelled.ends(arc).0).collect();
        notice(format_args!(
            "infeasible: nothing may be removed from the cycle {}",
            labels.join(" -> ")
        ));
        return Ok(Exit::Infeasible);
    }
    let chain = reduce::chain(&labelled.instance, arguments.to)?;
    let reduced = chain
        .last()
        .map_or(&labelled.instance, |last| &last.instance);
    let mut written = write_instance(folder, reduced)?;
    files::replace_with(&folder.join("map.csv"), |file| {
        Ok(write_map(file, &labelled, &chain, reduced)?)
    })?;
    written.push("map.csv");
    writeln!(
        out,
        "{} on {} and {}",
        reduced.kind,
        counted(reduced.vertices, "vertex"),
        counted(reduced.arcs.len(), "arc")
    )?;
    writeln!(out, "wrote {} in {}", written.join(", "), folder.display())?;
    let path = folder.join("instance.json").display().to_string();
    writeln!(
        out,
        "solve it with: taustar solve {}",
        shlex::try_quote(&path).unwrap_or_default()
    )?;
    Ok(Exit::Answer)
}

/// Writes the whole instance as JSON, and its parts in the plain formats. Returns the names.
fn write_instance(folder: &Path, instance: &Instance) -> Fallible<Vec<&'static str>> {
    let graph = GraphFile::stating(instance, 1);
    let mut graphs = vec![("instance.json", Format::Json), ("graph.d", Format::Dimacs)];
    let plain_fvs = instance.kind == Kind::Fvs
        && instance.scope == Scope::All
        && graph.vertex_weights.is_none();
    graphs.extend(plain_fvs.then_some(("graph.metis", Format::Pace)));
    graphs.iter().try_for_each(|&(name, format)| {
        files::replace_with(&folder.join(name), |file| {
            formats::write(file, &graph, format)
        })
    })?;
    let pair = |(first, second): (u32, u32)| format!("{} {}\n", first + 1, second + 1);
    let lists: Vec<(&str, String)> = match &instance.scope {
        Scope::All => Vec::new(),
        Scope::Pairs(pairs) => vec![("pairs.txt", pairs.iter().copied().map(pair).collect())],
        Scope::Through { vertices, arcs } => vec![
            (
                "special.txt",
                vertices
                    .iter()
                    .map(|vertex| format!("{}\n", vertex + 1))
                    .collect(),
            ),
            (
                "special-arcs.txt",
                arcs.iter()
                    .map(|&arc| pair(instance.arcs[arc as usize]))
                    .collect(),
            ),
        ],
    };
    lists
        .iter()
        .try_for_each(|(name, lines)| files::replace(&folder.join(name), lines))?;
    Ok(graphs
        .iter()
        .map(|graph| graph.0)
        .chain(lists.iter().map(|list| list.0))
        .collect())
}

/// A row for each removable element of the reduced instance, with the one that it stands for.
fn write_map(
    out: &mut dyn Write,
    given: &Labelled,
    chain: &[Reduced],
    reduced: &Instance,
) -> csv::Result<()> {
    let columns = |kind: Kind| {
        if kind == Kind::Fvs {
            &["vertex"][..]
        } else {
            &["index", "tail", "head"]
        }
    };
    let mut table = csv::Writer::from_writer(out);
    let given_columns = columns(given.instance.kind)
        .iter()
        .map(|name| format!("given_{name}"));
    table.write_record(
        columns(reduced.kind)
            .iter()
            .map(|name| name.to_string())
            .chain(given_columns),
    )?;
    for element in 0..reduced.weights.len() as u32 {
        let (&[stands_for], true) = (
            &reduce::map_back(chain, &[element])[..],
            reduced.weights[element as usize].is_finite(),
        ) else {
            continue;
        };
        let own = match reduced.kind {
            Kind::Fvs => vec![element + 1],
            _ => vec![
                element,
                reduced.arcs[element as usize].0 + 1,
                reduced.arcs[element as usize].1 + 1,
            ],
        };
        let original = match given.named(stands_for) {
            Named::Vertex(label) => vec![label],
            Named::Arc { index, tail, head } => vec![index.to_string(), tail, head],
        };
        table.write_record(
            own.iter().map(u32::to_string).chain(
                original
                    .iter()
                    .map(|text| spreadsheet_text(text).into_owned()),
            ),
        )?;
    }
    Ok(table.flush()?)
}
