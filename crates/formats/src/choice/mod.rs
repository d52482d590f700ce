//! The one place where a file's format is chosen.
//!
//! Each reader says how well the content fits it, and why. The file's name adds to that, and the best reading wins.
//! Equally good readings are all carried out: if they give different graphs, the file is refused.

mod readers;

use self::readers::{Naming, TOLD_BY_SHAPE, is_table, naming, reader};
use crate::builder::Builder;
use crate::complaint::Remedy;
use crate::fit::{Fit, Input, Strength};
use crate::{Complaint, Format, GraphFile, Parsed, edge_list, foreign};

/// A way to read a file, with all that speaks for it.
struct Candidate {
    /// The name of a format that has no reader is the error.
    format: Result<Format, &'static str>,
    fit: Option<Fit>,
    naming: Naming,
}

impl Candidate {
    /// A shared extension lifts a reading above content that is one step better. A format's own extension yields only
    /// to another's signature.
    fn score(&self) -> u32 {
        let content = match self.strength() {
            None => 0,
            Some(Strength::Possible) => 2,
            Some(Strength::Good) => 4,
            Some(Strength::Telling) => 6,
            Some(Strength::Certain) => 20,
        };
        let name = match self.naming {
            Naming::Nothing => 0,
            Naming::Shared => 3,
            Naming::Own => 10,
        };
        content + name
    }

    fn strength(&self) -> Option<Strength> {
        self.fit.as_ref().map(|fit| fit.strength)
    }

    fn name(&self) -> &'static str {
        self.format.map_or_else(|name| name, Format::name)
    }

    fn reasons(&self, input: &Input) -> String {
        let named = input.extension.filter(|_| self.naming != Naming::Nothing);
        let named = named.map(|extension| format!("its name ends in .{extension}"));
        let reasons: Vec<_> = self
            .fit
            .iter()
            .map(|fit| fit.reason.clone())
            .chain(named)
            .collect();
        reasons.join(", and ")
    }

    fn read(&self, input: &Input) -> Parsed<GraphFile> {
        let format = self
            .format
            .map_err(|name| Complaint::of_file(foreign::refusal(name)))?;
        read_as(format, input)
    }
}

pub fn read(input: &Input) -> Parsed<GraphFile> {
    if input.text.trim_start().is_empty() {
        return Err(Complaint::of_file("is empty"));
    }
    if let Some(format) = stated_format(input)? {
        let mut graph = read_as(format, input)?;
        graph
            .evidence
            .push(format!("{format}, since --format names it"));
        return Ok(graph);
    }
    let candidates = ranked(input);
    let best = &candidates[0];
    let is_level = |other: &&Candidate| {
        other.score() == best.score() && other.strength() >= Some(Strength::Good)
    };
    let rivals = candidates[1..].iter().filter(is_level);
    let mut readings = Vec::new();
    let mut first_complaint = None;
    for candidate in std::iter::once(best).chain(rivals) {
        match candidate.read(input) {
            Ok(graph) => readings.push((candidate, graph)),
            Err(complaint) => _ = first_complaint.get_or_insert(complaint),
        }
    }
    let mut readings = readings.into_iter();
    let Some((winner, mut graph)) = readings.next() else {
        let complaint = first_complaint.expect("a reading that gave no graph has complained");
        return Err(with_other_readings(complaint, &candidates, input));
    };
    if let Some((rival, _)) = readings.find(|(_, other)| !are_the_same(&graph, other)) {
        let [first, second] = [winner, rival]
            .map(|reading| format!("as {} ({})", reading.name(), reading.reasons(input)));
        let formats = [winner, rival]
            .into_iter()
            .filter_map(|reading| reading.format.ok());
        return Err(Complaint::of_file(format!(
            "can be read {first} or {second}, and the graphs differ"
        ))
        .or_try(formats.map(Remedy::Format)));
    }
    graph.evidence.push(format!(
        "{}, since {}",
        winner.name(),
        winner.reasons(input)
    ));
    for other in candidates
        .iter()
        .filter(|other| other.format != winner.format)
    {
        graph.evidence.push(format!(
            "not {}, though {}",
            other.name(),
            other.reasons(input)
        ));
    }
    Ok(graph)
}

/// Whether nothing in the content speaks against a format.
pub fn may_be(format: Format, input: &Input) -> bool {
    (reader(format).fit)(input).is_some()
}

/// How much speaks for the best reading.
pub fn best_strength(input: &Input) -> Option<Strength> {
    ranked(input)[0].strength()
}

fn stated_format(input: &Input) -> Parsed<Option<Format>> {
    match (input.options.format, input.stored) {
        (Some(format @ (Format::Parquet | Format::Xlsx)), None) => {
            let name = if format == Format::Xlsx {
                "an xlsx"
            } else {
                "a Parquet"
            };
            Err(Complaint::of_file(format!("is not {name} file")))
        }
        (Some(format), Some(stored)) if !has_cells(format) || is_table(format) => Ok(Some(stored)),
        (format, _) => Ok(format),
    }
}

fn has_cells(format: Format) -> bool {
    is_table(format) || matches!(format, Format::AdjacencyMatrix | Format::AdjacencyList)
}

/// The flag among the options that a format has no use for.
fn unusable_flag(format: Format, input: &Input) -> Option<&'static str> {
    if input.options.source.is_some()
        && !matches!(format, Format::Json | Format::AdjacencyList)
        && !is_table(format)
    {
        Some("columns for --source and --target")
    } else if input.options.separator.is_some() && !has_cells(format) {
        Some("cells for --separator")
    } else {
        None
    }
}

fn read_as(format: Format, input: &Input) -> Parsed<GraphFile> {
    if let Some(missing) = unusable_flag(format, input) {
        let complaint = Complaint::of_file(format!("is read as {format}, which has no {missing}"));
        return Err(complaint.or_try([Remedy::Format(input.table_format())]));
    }
    let mut builder = Builder::new(*input, format);
    (reader(format).read)(&mut builder)?;
    builder.finish()
}

/// The readings for which anything speaks, the best first. There is always one, since any text may be a table of arcs.
fn ranked(input: &Input) -> Vec<Candidate> {
    let candidate = |format: Format| Candidate {
        format: Ok(format),
        fit: (reader(format).fit)(input),
        naming: input
            .extension
            .map_or(Naming::Nothing, |extension| naming(format, extension)),
    };
    if input.text.starts_with(edge_list::MARK) {
        return vec![candidate(Format::EdgeList)];
    }
    let mut candidates = Vec::new();
    if input.stored.is_none() {
        let has_signature = |format: &Format| !is_table(*format) && !TOLD_BY_SHAPE.contains(format);
        candidates.extend(
            Format::ALL
                .iter()
                .copied()
                .filter(has_signature)
                .map(candidate),
        );
        candidates.extend(foreign::TEXTS.iter().map(|other| {
            let is_named = input
                .extension
                .is_some_and(|own| other.extensions.contains(&own));
            Candidate {
                format: Err(other.name),
                fit: other.fit(input),
                naming: if is_named {
                    Naming::Own
                } else {
                    Naming::Nothing
                },
            }
        }));
    }
    if candidates
        .iter()
        .all(|other| other.strength() < Some(Strength::Certain))
    {
        // First, so that it wins where nothing is better.
        candidates.insert(0, candidate(input.table_format()));
        let may_apply =
            |format: &Format| input.stored.is_none() || *format == Format::AdjacencyMatrix;
        let by_shape = TOLD_BY_SHAPE.into_iter().filter(may_apply).map(candidate);
        // A flag for tables outweighs a shape, but not a name.
        let is_ruled_out = |other: &Candidate| {
            other.naming != Naming::Own
                && other
                    .format
                    .is_ok_and(|format| unusable_flag(format, input).is_some())
        };
        candidates.extend(by_shape.filter(|other| !is_ruled_out(other)));
    }
    // `.csv` speaks for a matrix only if the content does.
    let shares_a_tables_name = |other: &Candidate| {
        other.naming == Naming::Shared && input.table_format() != Format::EdgeList
    };
    candidates
        .retain(|other| other.score() > 0 && (other.fit.is_some() || !shares_a_tables_name(other)));
    candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.score()));
    candidates
}

/// Says why the failed reading was chosen where that is not plain, and proposes the other good ones.
fn with_other_readings(
    mut complaint: Complaint,
    candidates: &[Candidate],
    input: &Input,
) -> Complaint {
    let (best, others) = candidates.split_first().expect("a reading has been tried");
    if best.format.is_ok_and(|format| !is_table(format))
        && best.strength() < Some(Strength::Certain)
    {
        complaint.cause += &format!(
            ". It is read as {}, since {}",
            best.name(),
            best.reasons(input)
        );
    }
    // Against a pattern or a signature, the fault is in the file and not in the choice.
    if best.strength() >= Some(Strength::Telling) {
        return complaint;
    }
    let good = others
        .iter()
        .filter(|other| other.strength() >= Some(Strength::Good));
    complaint.or_try(
        good.filter_map(|other| other.format.ok())
            .map(Remedy::Format),
    )
}

fn are_the_same(first: &GraphFile, second: &GraphFile) -> bool {
    fn arcs(graph: &GraphFile) -> Vec<(&str, &str, u64)> {
        let weight = |arc: usize| {
            graph
                .arc_weights
                .as_ref()
                .map_or(1.0, |weights| weights.values[arc])
        };
        let named = |(arc, &(tail, head)): (usize, &(u32, u32))| {
            (
                graph.labels.get(tail),
                graph.labels.get(head),
                weight(arc).to_bits(),
            )
        };
        let mut arcs: Vec<_> = graph.arcs.iter().enumerate().map(named).collect();
        arcs.sort_unstable();
        arcs
    }
    first.labels.len() == second.labels.len() && arcs(first) == arcs(second)
}
