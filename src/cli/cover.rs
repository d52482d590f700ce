//! Reads the file of `solve --cover`.

use std::path::Path;

use taustar_formats::labelled::Labelled;
use taustar_formats::{Complaint, Decimal, InputError, Source, quoted, side};
use taustar_model::error::Error;
use taustar_model::failure::Failure;
use taustar_model::instance::Kind;

use super::certificate::{Certificate, parse_json};
use super::input::{arrow, as_in_the_graph, copies_of};

/// A solve's error, as the fault of the cover's file where it is that.
pub fn blame(error: Error, file: Option<&Path>, labelled: &Labelled) -> Failure {
    match (error, file) {
        (Error::CycleLeft { through, .. }, Some(path)) => {
            let vertex = quoted(labelled.label(through as u32));
            Failure::Input(format!(
                "{}: is no cover: a cycle through the vertex {vertex} is shorter than 1",
                path.display()
            ))
        }
        (Error::Invalid(cause), Some(path)) => {
            Failure::Input(format!("{}: {cause}", path.display()))
        }
        (error, _) => error.into(),
    }
}

/// A length for each element, from a certificate or from lines of `vertex value` or `tail head value`.
pub fn read(
    source: &Source,
    labelled: &Labelled,
    decimal: Option<Decimal>,
) -> Result<Vec<f64>, InputError> {
    if source.text.trim_start().starts_with('{') {
        let cover = parse_json::<Certificate>(source)?
            .cover(labelled)
            .and_then(|cover| cover.ok_or("holds no cover".into()));
        return cover.map_err(|cause| source.locate(Complaint::of_file(cause)));
    }
    let (labels, mut values) = (
        &labelled.file.labels,
        vec![0.0; labelled.instance.weights.len()],
    );
    if labelled.instance.kind == Kind::Fvs {
        side::vertex_weights(source, labels, decimal)?
            .into_iter()
            .for_each(|(vertex, x)| values[vertex as usize] = x);
        return Ok(values);
    }
    let (listed, lengths): (Vec<_>, Vec<f64>) = side::arc_values(source, labels, decimal)?
        .into_iter()
        .unzip();
    let listed = as_in_the_graph(listed, &labelled.instance);
    let copies = copies_of(&labelled.instance.arcs, &listed);
    let mut lines_read = rustc_hash::FxHashMap::<_, usize>::default();
    for (&(at, ends), x) in listed.iter().zip(lengths) {
        // A line stands for its arc and for the parallel ones after it, until they get lines of their own.
        let earlier = lines_read.entry(ends).or_default();
        let Some(arcs) = copies
            .get(&ends)
            .map(|arcs| &arcs[*earlier..])
            .filter(|arcs| !arcs.is_empty())
        else {
            let cause = format!(
                "the arc {} is not in the graph, or not this often",
                arrow(&labelled.file, ends)
            );
            return Err(source.locate(Complaint::at(at, cause)));
        };
        arcs.iter().for_each(|&arc| values[arc as usize] = x);
        *earlier += 1;
    }
    Ok(values)
}
