//! Elements and cycles in words, under the user's labels.

use taustar_formats::field;
use taustar_formats::labelled::Labelled;
use taustar_model::instance::Kind;

fn is_undirected(labelled: &Labelled) -> bool {
    labelled.instance.kind == Kind::UndirectedMulticut
}

/// What stands between the ends of an arc.
pub fn link(labelled: &Labelled) -> &'static str {
    if is_undirected(labelled) {
        " -- "
    } else {
        " -> "
    }
}

/// A vertex, or an arc with `between` between its ends.
pub fn element(labelled: &Labelled, element: u32, between: &str) -> String {
    if labelled.instance.kind == Kind::Fvs {
        return labelled.label(element).into();
    }
    let (tail, head) = labelled.ends(element);
    format!("{}{between}{}", field(tail), field(head))
}

/// With what the file calls the vertices beside their labels.
pub fn captioned_element(labelled: &Labelled, element: u32) -> String {
    let captioned = |vertex: u32, label: &str| match labelled.file.captions.get(vertex as usize) {
        Some(caption) if !caption.is_empty() && caption != label => {
            format!("{label} ({})", caption.replace(char::is_control, " "))
        }
        _ => label.into(),
    };
    if labelled.instance.kind == Kind::Fvs {
        return captioned(element, labelled.label(element));
    }
    let (tail, head) = labelled.instance.arcs[element as usize];
    let ends = [tail, head].map(|vertex| captioned(vertex, &field(labelled.label(vertex))));
    ends.join(link(labelled))
}

/// The vertices along these arcs, each as `spell` writes its label.
pub fn walk(labelled: &Labelled, arcs: &[u32], spell: fn(&str) -> String) -> String {
    let vertices = labelled
        .instance
        .vertices_along(arcs)
        .expect("each arc starts where the last ends");
    let labels: Vec<_> = vertices
        .into_iter()
        .map(|vertex| spell(labelled.label(vertex)))
        .collect();
    labels.join(link(labelled))
}

/// Why an instance with this witness has no solution.
pub fn infeasibility(labelled: &Labelled, witness: &[u32]) -> String {
    let noun = if is_undirected(labelled) {
        "path"
    } else {
        "cycle"
    };
    format!(
        "nothing may be removed from the {noun} {}",
        walk(labelled, witness, str::to_string)
    )
}
