//! Every family keeps giving the same graphs, and they have the promised shape.

use std::collections::BTreeSet;

use taustar_generators::{Graph, Recipe, families, sample};

fn generate(recipe: &str, seed: u64) -> Graph {
    let mut words = recipe.split(' ');
    Recipe::new(
        words.next().unwrap(),
        words.map(|word| word.split_once('=').unwrap()),
    )
    .unwrap()
    .generate(seed)
}

/// FNV-1a.
fn fingerprint(graph: &Graph) -> u64 {
    let ends = graph
        .arcs
        .iter()
        .chain(&graph.pairs)
        .flat_map(|&(tail, head)| [tail, head].map(u64::from));
    let weights = graph
        .vertex_weights
        .iter()
        .chain(&graph.arc_weights)
        .flatten()
        .map(|weight| weight.to_bits());
    let bytes = ends
        .chain(weights)
        .chain([graph.vertices as u64])
        .flat_map(u64::to_le_bytes);
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

/// Published results rest on these: never change a line, only add.
const PINNED: &str = include_str!("pinned.txt");

#[test]
fn a_family_parameters_and_seed_keep_their_graph() {
    for (hash, recipe) in PINNED.lines().filter_map(|line| line.split_once(' ')) {
        assert_eq!(
            format!("{:016x} {recipe}", fingerprint(&generate(recipe, 1))),
            format!("{hash} {recipe}")
        );
    }
    assert!(
        families()
            .iter()
            .all(|family| PINNED.contains(&format!(" {} ", family.name())))
    );
    assert_eq!(sample(1, "special", 3, 100), [57, 58, 64]);
}

#[test]
fn graphs_are_simple() {
    for (recipe, seed) in PINNED
        .lines()
        .filter_map(|line| line.split_once(' '))
        .flat_map(|(_, recipe)| (0..20).map(move |seed| (recipe, seed)))
    {
        let graph = generate(recipe, seed);
        assert!(
            graph
                .arcs
                .iter()
                .all(|&(tail, head)| tail != head && (tail.max(head) as usize) < graph.vertices),
            "{recipe}"
        );
        assert_eq!(
            graph.arcs.iter().collect::<BTreeSet<_>>().len(),
            graph.arcs.len(),
            "{recipe}"
        );
    }
}

#[test]
fn regular_graphs_are_regular_at_every_density() {
    for (n, degree) in (2..14).flat_map(|n| (1..n).map(move |degree| (n, degree))) {
        let arcs = generate(&format!("regular n={n} d={degree}"), 3).arcs;
        let count = |end: fn(&(u32, u32)) -> u32, vertex: u32| {
            arcs.iter()
                .filter(|arc| end(arc) == vertex && arc.0 != arc.1)
                .count() as u32
        };
        assert!(
            (0..n).all(|vertex| count(|arc| arc.0, vertex) == degree
                && count(|arc| arc.1, vertex) == degree)
        );
    }
}

#[test]
fn expanders_have_no_short_cycle() {
    let graph = generate("expander n=300 d=3 girth=5", 1).to_petgraph();
    for arc in graph.raw_edges() {
        let back = petgraph::algo::dijkstra(&graph, arc.target(), Some(arc.source()), |_| 1);
        assert!(back.get(&arc.source()).is_none_or(|&length| length >= 4));
    }
    assert!(graph.edge_count() > 800);
}

#[test]
fn sizes_are_as_asked() {
    for (recipe, arcs) in [
        ("gnp n=5000 degree=4", 20_000.0),
        ("geometric n=5000 degree=4 mutual=0.5", 20_000.0),
        ("gnp n=10 p=1", 90.0),
        ("gnp n=10 p=0", 0.0),
    ] {
        assert!(
            (generate(recipe, 1).arcs.len() as f64 - arcs).abs() <= 0.05 * arcs,
            "{recipe}"
        );
    }
    assert_eq!(
        generate("gnm n=50 weights=uniform", 2).arcs,
        generate("gnm n=50", 2).arcs
    );
}
