//! Reads a set or a cover that the user gives: a result of ours in JSON, or a line for each element.

use rustc_hash::FxHashMap;
use serde::Deserialize;
use taustar_formats::labelled::Labelled;
use taustar_formats::{Complaint, Decimal, InputError, Named, Source, side};
use taustar_model::instance::Kind;

use super::listed_arcs::{arrow, parallel_arcs, turn_as_in_the_graph};
use crate::library::certificate::{Certificate, parse_json};

fn is_json(source: &Source) -> bool {
    source.text.trim_start().starts_with('{')
}

/// A length for each element, from a certificate or from lines of `vertex value` or `tail head value`.
pub fn read_cover(
    source: &Source,
    labelled: &Labelled,
    decimal: Option<Decimal>,
) -> Result<Vec<f64>, InputError> {
    if is_json(source) {
        let complain = |cause| source.locate(Complaint::of_file(cause));
        let lengths = Certificate::parse(source)?
            .lengths(labelled)
            .map_err(complain)?;
        return lengths.ok_or_else(|| complain("holds no cover".into()));
    }
    let Labelled { instance, file, .. } = labelled;
    let mut lengths = vec![0.0; instance.weights.len()];
    if instance.kind == Kind::Fvs {
        for (vertex, length) in side::vertex_weights(source, &file.labels, decimal)? {
            lengths[vertex as usize] = length;
        }
        return Ok(lengths);
    }
    let (mut listed, values): (Vec<_>, Vec<f64>) = side::arc_values(source, &file.labels, decimal)?
        .into_iter()
        .unzip();
    turn_as_in_the_graph(&mut listed, instance);
    let between = parallel_arcs(&instance.arcs, &listed);
    let mut lines_read = FxHashMap::<_, usize>::default();
    for ((at, ends), length) in listed.into_iter().zip(values) {
        // A line stands for its arc and for the parallel ones after it, until they get lines of their own.
        let earlier = lines_read.entry(ends).or_default();
        let arcs = between.get(&ends).map_or(&[][..], |arcs| &arcs[*earlier..]);
        if arcs.is_empty() {
            let cause = format!(
                "the arc {} is not in the graph, or not this often",
                arrow(file, ends)
            );
            return Err(source.locate(Complaint::at(at, cause)));
        }
        for &arc in arcs {
            lengths[arc as usize] = length;
        }
        *earlier += 1;
    }
    Ok(lengths)
}

/// The elements of a JSON result, or of lines of `vertex` or `tail head`.
pub fn read_set(source: &Source, labelled: &Labelled) -> Result<Vec<u32>, InputError> {
    #[derive(Deserialize)]
    struct WithSet {
        set: Vec<Named>,
    }
    let Labelled { instance, file, .. } = labelled;
    if is_json(source) {
        let WithSet { set } = parse_json(source)?;
        let elements: Result<_, _> = set
            .iter()
            .map(|named| labelled.element_named(named))
            .collect();
        return elements.map_err(|cause| source.locate(Complaint::of_file(cause)));
    }
    if instance.kind == Kind::Fvs {
        return side::vertices(source, &file.labels);
    }
    let mut listed = side::pairs(source, &file.labels)?;
    turn_as_in_the_graph(&mut listed, instance);
    // Each line removes one of the parallel arcs with those ends, the cheapest first.
    let mut between = parallel_arcs(&instance.arcs, &listed);
    let weight = |arc: u32| instance.weights[arc as usize];
    for arcs in between.values_mut() {
        arcs.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
    }
    let mut set = Vec::new();
    for (at, ends) in listed {
        let cause = match between.get_mut(&ends).map(Vec::pop) {
            Some(Some(arc)) => {
                set.push(arc);
                continue;
            }
            Some(None) => "is listed more often than the graph has it",
            None => "is not in the graph",
        };
        let cause = format!("the arc {} {cause}", arrow(file, ends));
        return Err(source.locate(Complaint::at(at, cause)));
    }
    Ok(set)
}
