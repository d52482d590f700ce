//! Finds room for each weight, length and long name. The circle grows until no two overlap.

use taustar_model::digits::significant;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Instance, Kind};

use super::ring::{Ring, VERTEX_RADIUS};
use super::scene::{Colour, Curve, Frame, Point, Scene, TEXT_SIZE, distance};
use crate::figure::{fitted, width_of};

const GROWTH: f64 = 1.1;
const MOST_RADIUS: f64 = 1500.0;
const LONGEST_NAME: f64 = 110.0;
const MOST_DENOMINATOR: u32 = 24;
/// Where along an arc its label may stand, the likeliest first.
const STATIONS: [f64; 13] = [
    0.5, 0.44, 0.56, 0.38, 0.62, 0.32, 0.68, 0.26, 0.74, 0.2, 0.8, 0.14, 0.86,
];
/// Each self-loop pushes the name this far out, and its label further.
const LOOP_ROOM: f64 = 16.0;
/// An arrowhead needs this much room around its tip.
const HEAD_ROOM: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub instance: &'a Instance,
    pub names: &'a [&'a str],
}

impl Subject<'_> {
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
    pub fn new(ring: &Ring, subject: Subject, cover: &[f64]) -> Fallible<Self> {
        let instance = subject.instance;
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
        Self::with_numbers(
            ring,
            subject,
            &instance
                .weights
                .iter()
                .enumerate()
                .map(numbers)
                .collect::<Vec<_>>(),
        )
    }

    pub fn names_only(ring: &Ring, subject: Subject) -> Fallible<Self> {
        Self::with_numbers(
            ring,
            subject,
            &vec![String::new(); subject.instance.weights.len()],
        )
    }

    fn with_numbers(ring: &Ring, subject: Subject, numbers: &[String]) -> Fallible<Self> {
        let mut ring = ring.clone();
        while ring.radius < MOST_RADIUS {
            if let Some(marks) = place_all(&ring, subject, numbers) {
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

fn place_all(ring: &Ring, subject: Subject, numbers: &[String]) -> Option<Scene> {
    let (instance, mut marks) = (subject.instance, Scene::default());
    let (curves, vertices) = (ring.curves(&instance.arcs), 0..instance.vertices as u32);
    let mut taken: Vec<Frame> = vertices
        .clone()
        .map(|vertex| Frame::around(ring.at(vertex), VERTEX_RADIUS))
        .collect();
    taken.extend(
        curves
            .iter()
            .map(|curve| Frame::around(curve.0[3], HEAD_ROOM)),
    );
    let mut place = |text: String, spots: &[Point]| {
        let at = spots.iter().copied().find(|&at| {
            !taken
                .iter()
                .any(|other| other.meets(Frame::of_text(at, &text)))
        })?;
        taken.push(Frame::of_text(at, &text));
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
        let name = (!subject.name_fits(vertex))
            .then(|| fitted(subject.name(vertex), TEXT_SIZE, LONGEST_NAME));
        let own = numbers
            .get(vertex as usize)
            .filter(|own| instance.kind == Kind::Fvs && !own.is_empty());
        let text = name
            .into_iter()
            .chain(own.cloned())
            .collect::<Vec<_>>()
            .join(": ");
        if !text.is_empty() {
            let loops = instance
                .arcs
                .iter()
                .filter(|&&arc| arc == (vertex, vertex))
                .count() as f64
                * (LOOP_ROOM + widest_loop_label(vertex));
            let least = VERTEX_RADIUS + 2.0 + loops + reach(ring, vertex, &text);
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
        let mut spots = STATIONS.map(|share| curves[arc].at(share));
        if let (tail, head) = instance.arcs[arc]
            && tail == head
        {
            let past_tip = distance(ring.at(tail), spots[0]) + reach(ring, tail, &numbers[arc]);
            spots.fill(ring.beyond(tail, past_tip));
        }
        spots.sort_by_cached_key(|&at| {
            let frame = Frame::of_text(at, &numbers[arc]);
            samples
                .iter()
                .filter(|points| points.iter().any(|&point| frame.holds(point)))
                .count()
        });
        place(numbers[arc].clone(), &spots)?;
    }
    Some(marks)
}

/// How far a text reaches from its centre, in the direction of a vertex.
fn reach(ring: &Ring, vertex: u32, text: &str) -> f64 {
    let (outwards, frame) = (ring.at(vertex), Frame::of_text((0.0, 0.0), text));
    (frame.width() * outwards.0.abs() + frame.height() * outwards.1.abs()) / 2.0 / ring.radius
}

/// As a fraction if it is one with a small denominator.
pub fn fraction(x: f64) -> String {
    let times = |denominator: u32| x * f64::from(denominator);
    match (1..=MOST_DENOMINATOR)
        .find(|&d| times(d) > 0.5 && (times(d) - times(d).round()).abs() < 1e-7)
    {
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
        let subject = Subject {
            instance: &instance,
            names: &["a long name"; 12],
        };
        let frames = Annotated::new(&Ring::new(&instance), subject, &[1.0 / 3.0; 144])
            .unwrap()
            .marks
            .text_frames();
        assert_eq!(frames.len(), 144 + 12);
        assert!(
            (0..frames.len()).all(|at| frames[..at].iter().all(|other| !other.meets(frames[at])))
        );
        assert!(frames[0].meets(frames[0]));
    }
}
