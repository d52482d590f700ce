//! Finds room for each weight, length and long name. The circle grows until no two overlap.

use taustar_model::digits::significant;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Instance, Kind};

use super::ring::{Ring, VERTEX_RADIUS};
use super::scene::{Colour, Curve, Point, Rect, Scene, TEXT_SIZE, distance};
use crate::figure::{fitted, width_of};

/// The radius is multiplied by this until every label has room.
const GROWTH: f64 = 1.1;
const MOST_RADIUS: f64 = 1500.0;
const LONGEST_NAME: f64 = 110.0;
const MOST_DENOMINATOR: u32 = 24;
/// A length times a denominator is whole if it is this close, which allows for an LP's tolerance.
const WHOLE_WITHIN: f64 = 1e-7;
/// Where along an arc its label may stand, the likeliest first.
const POSITIONS_ALONG_ARC: [f64; 13] = [
    0.5, 0.44, 0.56, 0.38, 0.62, 0.32, 0.68, 0.26, 0.74, 0.2, 0.8, 0.14, 0.86,
];
/// Each self-loop pushes the name this far out, and its label further.
const LOOP_ROOM: f64 = 16.0;
/// An arrowhead needs this much room around its tip.
const HEAD_ROOM: f64 = 4.0;

/// An instance with the names of its vertices.
#[derive(Clone, Copy)]
pub struct NamedInstance<'a> {
    pub instance: &'a Instance,
    pub names: &'a [&'a str],
}

impl NamedInstance<'_> {
    pub fn name(&self, vertex: u32) -> &str {
        self.names[vertex as usize]
    }

    /// Whether the name goes inside the vertex.
    pub fn name_fits(&self, vertex: u32) -> bool {
        width_of(self.name(vertex), TEXT_SIZE) <= 1.6 * VERTEX_RADIUS
    }
}

/// A ring that is large enough for these labels.
pub struct Annotated {
    pub ring: Ring,
    pub marks: Scene,
}

pub fn shows_weights(instance: &Instance) -> bool {
    instance.weights.iter().any(|&weight| weight != 1.0)
}

impl Annotated {
    pub fn new(ring: &Ring, named: NamedInstance, cover: &[f64]) -> Fallible<Self> {
        let instance = named.instance;
        let numbers = |(element, &weight): (usize, &f64)| {
            let weight = shows_weights(instance).then(|| {
                if weight.is_finite() {
                    significant(weight, 4)
                } else {
                    "∞".into()
                }
            });
            let length = cover
                .get(element)
                .filter(|&&x| x > 0.0)
                .map(|&x| fraction(x));
            weight
                .into_iter()
                .chain(length)
                .collect::<Vec<_>>()
                .join(" | ")
        };
        let numbers: Vec<_> = instance.weights.iter().enumerate().map(numbers).collect();
        Self::with_numbers(ring, named, &numbers)
    }

    pub fn names_only(ring: &Ring, named: NamedInstance) -> Fallible<Self> {
        Self::with_numbers(
            ring,
            named,
            &vec![String::new(); named.instance.weights.len()],
        )
    }

    fn with_numbers(ring: &Ring, named: NamedInstance, numbers: &[String]) -> Fallible<Self> {
        let mut ring = ring.clone();
        while ring.radius < MOST_RADIUS {
            if let Some(marks) = place_all(&ring, named, numbers) {
                return Ok(Self { ring, marks });
            }
            ring.radius *= GROWTH;
        }
        Err(Failure::Input(
            "there is no room for every label; use 'taustar solve --output dot' with Graphviz"
                .into(),
        ))
    }
}

/// The labels, or nothing if one of them has no room on this ring.
fn place_all(ring: &Ring, named: NamedInstance, numbers: &[String]) -> Option<Scene> {
    let instance = named.instance;
    let curves = ring.curves(&instance.arcs);
    let vertices = 0..instance.vertices as u32;
    let mut marks = Scene::default();
    let mut taken: Vec<Rect> = vertices
        .clone()
        .map(|vertex| Rect::around(ring.at(vertex), VERTEX_RADIUS))
        .collect();
    taken.extend(
        curves
            .iter()
            .map(|curve| Rect::around(curve.end(), HEAD_ROOM)),
    );
    let mut place = |text: String, spots: &[Point]| {
        let is_free = |rect: Rect| !taken.iter().any(|other| other.meets(rect));
        let at = *spots
            .iter()
            .find(|&&at| is_free(Rect::of_text(at, &text)))?;
        taken.push(Rect::of_text(at, &text));
        marks.label(at, text, Colour::Length);
        Some(())
    };
    let widest_loop_label = |vertex: u32| {
        let loops = instance
            .arcs
            .iter()
            .zip(numbers)
            .filter(|(arc, _)| instance.kind != Kind::Fvs && **arc == (vertex, vertex));
        loops
            .map(|(_, text)| 2.0 * reach(ring, vertex, text))
            .fold(0.0, f64::max)
    };
    for vertex in vertices {
        let name =
            (!named.name_fits(vertex)).then(|| fitted(named.name(vertex), TEXT_SIZE, LONGEST_NAME));
        let own = numbers
            .get(vertex as usize)
            .filter(|own| instance.kind == Kind::Fvs && !own.is_empty());
        let text = name
            .into_iter()
            .chain(own.cloned())
            .collect::<Vec<_>>()
            .join(": ");
        if !text.is_empty() {
            let loops = instance.arcs.iter().filter(|&&arc| arc == (vertex, vertex));
            let loop_room = loops.count() as f64 * (LOOP_ROOM + widest_loop_label(vertex));
            let least = VERTEX_RADIUS + 2.0 + loop_room + reach(ring, vertex, &text);
            place(
                text,
                &[0.0, 2.0, 4.0, 6.0].map(|further| ring.beyond(vertex, least + further)),
            )?;
        }
    }
    // Short arcs have the fewest places to choose from.
    let mut arcs: Vec<_> = (0..curves.len())
        .filter(|&arc| instance.kind != Kind::Fvs && !numbers[arc].is_empty())
        .collect();
    arcs.sort_by(|&a, &b| curves[a].span().total_cmp(&curves[b].span()));
    let samples: Vec<Vec<Point>> = curves.iter().map(Curve::samples).collect();
    for arc in arcs {
        let mut spots = POSITIONS_ALONG_ARC.map(|share| curves[arc].at(share));
        if let (tail, head) = instance.arcs[arc]
            && tail == head
        {
            let past_tip = distance(ring.at(tail), spots[0]) + reach(ring, tail, &numbers[arc]);
            spots.fill(ring.beyond(tail, past_tip));
        }
        // The best spot hides the fewest arcs.
        spots.sort_by_cached_key(|&at| {
            let rect = Rect::of_text(at, &numbers[arc]);
            samples
                .iter()
                .filter(|points| points.iter().any(|&point| rect.holds(point)))
                .count()
        });
        place(numbers[arc].clone(), &spots)?;
    }
    Some(marks)
}

/// How far a text reaches from its centre, in the direction of a vertex.
fn reach(ring: &Ring, vertex: u32, text: &str) -> f64 {
    let outwards = ring.at(vertex);
    let rect = Rect::of_text((0.0, 0.0), text);
    (rect.width() * outwards.0.abs() + rect.height() * outwards.1.abs()) / 2.0 / ring.radius
}

/// As a fraction if it is one with a small denominator.
pub fn fraction(x: f64) -> String {
    let times = |denominator: u32| x * f64::from(denominator);
    let is_whole = |value: f64| value > 0.5 && (value - value.round()).abs() < WHOLE_WITHIN;
    match (1..=MOST_DENOMINATOR).find(|&denominator| is_whole(times(denominator))) {
        Some(denominator @ 2..) => format!("{:.0}/{denominator}", times(denominator)),
        _ => significant(x, 3),
    }
}

#[cfg(test)]
mod tests {
    use taustar_model::instance::Scope;

    use super::*;

    #[test]
    fn no_two_labels_overlap_on_a_dense_graph_with_long_names() {
        let arcs: Vec<_> = (0..144).map(|pair| (pair / 12, pair % 12)).collect();
        let weights = (1..=144).map(f64::from).collect();
        let instance = Instance {
            kind: Kind::Fes,
            vertices: 12,
            arcs,
            weights,
            scope: Scope::All,
        };
        let named = NamedInstance {
            instance: &instance,
            names: &["a long name"; 12],
        };
        let rects = Annotated::new(&Ring::new(&instance), named, &[1.0 / 3.0; 144])
            .unwrap()
            .marks
            .text_rects();
        assert_eq!(rects.len(), 144 + 12);
        assert!((0..rects.len()).all(|at| rects[..at].iter().all(|other| !other.meets(rects[at]))));
        assert!(rects[0].meets(rects[0]));
    }
}
