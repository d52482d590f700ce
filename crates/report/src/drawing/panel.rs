//! The graph on its ring: once whole, and once for each cut.

use taustar_model::evidence::{Cut, CutShape, Terminal};
use taustar_model::instance::{Instance, Kind, Scope, flags};

use super::labels::{Subject, fraction};
use super::ring::{Ring, VERTEX_RADIUS};
use super::scene::{Colour, Pen, Scene, Stroke, TEXT_SIZE};
use crate::figure::fitted;

/// A vertex named in a panel's title gets this much room.
const NAME_ROOM: f64 = 50.0;

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Absent,
    Plain,
    Inside,
    Taken,
}

pub fn whole(ring: &Ring, subject: Subject, set: &[u32]) -> Scene {
    let instance = subject.instance;
    let (mut vertices, mut arcs) = (
        vec![Look::Plain; instance.vertices],
        vec![Look::Plain; instance.arcs.len()],
    );
    let elements = if instance.kind == Kind::Fvs {
        &mut vertices
    } else {
        &mut arcs
    };
    set.iter()
        .for_each(|&element| elements[element as usize] = Look::Taken);
    graph(ring, subject, &vertices, &arcs)
}

pub fn cut(ring: &Ring, subject: Subject, number: usize, cut: &Cut, labels: Scene) -> Scene {
    let instance = subject.instance;
    let (mut vertices, mut arcs) = (
        vec![Look::Absent; instance.vertices],
        vec![Look::Absent; instance.arcs.len()],
    );
    for &arc in &cut.region {
        let (tail, head) = instance.arcs[arc as usize];
        (
            arcs[arc as usize],
            vertices[tail as usize],
            vertices[head as usize],
        ) = (Look::Plain, Look::Plain, Look::Plain);
    }
    inside(instance, cut)
        .into_iter()
        .for_each(|vertex| vertices[vertex as usize] = Look::Inside);
    let elements = if instance.kind == Kind::Fvs {
        &mut vertices
    } else {
        &mut arcs
    };
    cut.removed
        .iter()
        .for_each(|&element| elements[element as usize] = Look::Taken);

    let name = |vertex| fitted(subject.name(vertex), TEXT_SIZE, NAME_ROOM);
    let from = match cut.from {
        Terminal::Vertex(vertex) => name(vertex),
        Terminal::SpecialArc(arc) => <[u32; 2]>::from(instance.arcs[arc as usize])
            .map(name)
            .join(" to "),
    };
    let title = match cut.shape {
        CutShape::Layer { number: layer, .. } => format!("{number}. layer {layer} from {from}"),
        CutShape::Sphere {
            radius, reversed, ..
        } => {
            format!(
                "{number}. radius {} {} {from}",
                fraction(radius),
                if reversed { "into" } else { "from" }
            )
        }
    };
    let mut scene = graph(ring, subject, &vertices, &arcs).with(labels);
    scene.text((0.0, scene.bounds().top - TEXT_SIZE), title, Colour::Ink);
    scene
}

/// The vertices that the ball reaches before it is cut.
fn inside(instance: &Instance, cut: &Cut) -> Vec<u32> {
    let (is_fvs, is_removed) = (
        instance.kind == Kind::Fvs,
        flags(instance.weights.len(), &cut.removed),
    );
    let reversed = matches!(cut.shape, CutShape::Sphere { reversed: true, .. });
    let ends = |arc: u32| {
        let (tail, head) = instance.arcs[arc as usize];
        if reversed { (head, tail) } else { (tail, head) }
    };
    let is_open = |arc: u32| !is_removed[if is_fvs { ends(arc).1 } else { arc } as usize];
    let mut reached = match cut.from {
        Terminal::Vertex(root) if is_fvs && is_removed[root as usize] && !reversed => Vec::new(),
        Terminal::Vertex(root) => vec![root],
        Terminal::SpecialArc(arc) => is_open(arc).then(|| ends(arc).1).into_iter().collect(),
    };
    let mut done = 0;
    while let Some(&vertex) = reached.get(done) {
        for &arc in &cut.region {
            if ends(arc).0 == vertex && is_open(arc) && !reached.contains(&ends(arc).1) {
                reached.push(ends(arc).1);
            }
        }
        done += 1;
    }
    reached
}

fn graph(ring: &Ring, subject: Subject, vertices: &[Look], arcs: &[Look]) -> Scene {
    let (instance, mut scene) = (subject.instance, Scene::default());
    let (roots, special_arcs, pairs) = match &instance.scope {
        Scope::All => (Vec::new(), &[][..], &[][..]),
        Scope::Through { vertices, arcs } => (vertices.clone(), &arcs[..], &[][..]),
        Scope::Pairs(pairs) => (
            pairs.iter().flat_map(|pair| [pair.0, pair.1]).collect(),
            &[][..],
            &pairs[..],
        ),
    };
    let curves = ring.curves(&[&instance.arcs, pairs].concat());
    for &curve in &curves[arcs.len()..] {
        scene.curve(
            curve,
            Pen {
                colour: Colour::Pair,
                width: 0.7,
                stroke: Stroke::Dotted,
            },
            false,
        );
    }
    for layer in [Look::Absent, Look::Plain, Look::Taken] {
        for arc in (0..arcs.len()).filter(|&arc| arcs[arc] == layer) {
            let (colour, width, stroke) = match layer {
                Look::Absent => (Colour::Faint, 0.4, Stroke::Solid),
                Look::Taken => (Colour::Taken, 1.0, Stroke::Dashed),
                _ => (Colour::Arc, 0.55, Stroke::Solid),
            };
            let width = if special_arcs.contains(&(arc as u32)) {
                1.8
            } else {
                width
            };
            scene.curve(
                curves[arc],
                Pen {
                    colour,
                    width,
                    stroke,
                },
                instance.kind != Kind::UndirectedMulticut,
            );
        }
    }
    for (vertex, look) in (0..).zip(vertices) {
        let (fill, rim, ink) = match look {
            Look::Absent => (Colour::Paper, Colour::Faint, Colour::Faint),
            Look::Plain => (Colour::Paper, Colour::Ink, Colour::Ink),
            Look::Inside => (Colour::Inside, Colour::Ink, Colour::Ink),
            Look::Taken => (Colour::Taken, Colour::Ink, Colour::Paper),
        };
        if roots.contains(&vertex) {
            scene.disc(ring.at(vertex), VERTEX_RADIUS + 0.6, Colour::Paper, rim);
        }
        scene.disc(ring.at(vertex), VERTEX_RADIUS - 0.8, fill, rim);
        if subject.name_fits(vertex) {
            scene.text(ring.at(vertex), subject.name(vertex).into(), ink);
        }
    }
    scene
}
