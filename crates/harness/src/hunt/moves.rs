//! Random specimens, and the small changes that lead from one to the next.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use taustar_model::evidence::PackedCycle;
use taustar_model::instance::{Kind, flags};
use taustar_records::hunt::{Quarry, Specimen};

use super::judge::Measure;
use super::specimen::{add_arc, isolate, rename, reorder, retain_arcs, tidy};

/// More arcs than this for each vertex make every step slow, and no drawing could show them.
const MOST_DEGREE: usize = 6;
/// With `--blackout`, a new weight is infinite this often.
const UNCUTTABLE_SHARE: f64 = 0.1;

pub struct Mover<'a> {
    pub quarry: &'a Quarry,
    pub rng: Xoshiro256PlusPlus,
}

impl Mover<'_> {
    pub fn fresh(&mut self) -> Specimen {
        let Quarry {
            problem,
            vertices,
            special,
            ..
        } = *self.quarry;
        let weights = vec![
            Some(1);
            if problem == Kind::Fvs {
                vertices as usize
            } else {
                0
            }
        ];
        // With few roots nearly every cover is whole, and the ratio gives the search no slope.
        let special = special.then(|| {
            let share = self.rng.random_range(0.5..1.0);
            (0..vertices)
                .filter(|_| self.rng.random_bool(share))
                .collect()
        });
        let pairs = match problem {
            // Each of its pairs needs two vertices of its own.
            Kind::Multicut => vertices / 4 + 1,
            _ if problem.has_pairs() => self.rng.random_range(vertices / 3 + 1..=2 * vertices),
            _ => 0,
        };
        let pairs = (0..pairs).map(|_| self.ends()).collect();
        let mut specimen = Specimen {
            problem,
            vertices,
            arcs: Vec::new(),
            weights,
            special,
            pairs,
        };
        for _ in 0..self.rng.random_range(2 * vertices..=5 * vertices) {
            add_arc(&mut specimen, self.ends(), Some(1));
        }
        tidy(&mut specimen);
        if self.rng.random_bool(0.3) {
            specimen
                .weights
                .iter_mut()
                .for_each(|weight| *weight = self.weight_near(Some(2)));
        }
        specimen
    }

    /// One change, or now and then a few.
    pub fn changed(&mut self, from: &Specimen, measure: &Measure) -> Specimen {
        let mut specimen = from.clone();
        if self.rng.random_bool(0.08) {
            self.shift_load(&mut specimen, measure);
        }
        let idle = idle_vertices(from, measure);
        for _ in 0..20 {
            if specimen != *from && self.rng.random_bool(0.7) {
                break;
            }
            self.change(&mut specimen, &idle);
            tidy(&mut specimen);
        }
        specimen
    }

    fn change(&mut self, specimen: &mut Specimen, idle: &[u32]) {
        let (u, v) = self.ends();
        let spare = idle.choose(&mut self.rng).copied().unwrap_or(u);
        let arc = self.rng.random_range(0..specimen.arcs.len().max(1));
        let has_room = specimen.arcs.len() < MOST_DEGREE * specimen.vertices as usize;
        let has_roots = specimen.special.is_some() || specimen.problem.has_pairs();
        match self.rng.random_range(0..if has_roots { 110 } else { 100 }) {
            _ if specimen.arcs.is_empty() => add_arc(specimen, (u, v), Some(1)),
            0..15 if has_room => add_arc(specimen, (u, v), self.weight_near(Some(1))),
            0..33 => retain_arcs(specimen, |other, _| other != arc),
            33..40 => specimen.arcs[arc].0 = u,
            40..47 => specimen.arcs[arc].1 = u,
            47..57 if has_room => self.subdivide(specimen, arc, spare),
            47..62 if has_room => copy_vertex(specimen, v, spare),
            47..72 => reorder(specimen, u, v),
            72..75 => exchange_vertices(specimen, u, v),
            75..78 => {
                // The order of the arcs decides between equally good covers.
                let last = specimen.arcs.len() - 1;
                specimen.arcs.swap(arc, last);
                if specimen.problem != Kind::Fvs {
                    specimen.weights.swap(arc, last);
                }
            }
            78..100 => {
                let element = if specimen.problem == Kind::Fvs {
                    u as usize
                } else {
                    arc
                };
                specimen.weights[element] = self.weight_near(specimen.weights[element]);
            }
            _ => self.change_roots(specimen, (u, v)),
        }
    }

    /// Takes a vertex from where it is, and puts it on an arc. It may get the weight, the place in the order and the
    /// other arcs of the arc's tail, which repeats whatever makes that vertex dear.
    fn subdivide(&mut self, specimen: &mut Specimen, arc: usize, vertex: u32) {
        let (tail, head) = specimen.arcs[arc];
        let weight = specimen.weights[if specimen.problem == Kind::Fvs {
            tail as usize
        } else {
            arc
        }];
        retain_arcs(specimen, |other, _| other != arc);
        let is_a_copy = self.rng.random_bool(0.7);
        if is_a_copy {
            copy_vertex(specimen, tail, vertex);
            let (arcs, only_mutual) = (specimen.arcs.clone(), self.rng.random_bool(0.5));
            retain_arcs(specimen, |_, (from, to)| {
                to != vertex || !only_mutual || arcs.contains(&(to, from))
            });
        } else {
            isolate(specimen, vertex);
        }
        add_arc(specimen, (tail, vertex), weight);
        add_arc(specimen, (vertex, head), weight);
        if is_a_copy {
            reorder(specimen, vertex, tail);
        }
    }

    fn change_roots(&mut self, specimen: &mut Specimen, (u, v): (u32, u32)) {
        let pair = self.rng.random_range(0..specimen.pairs.len().max(1));
        match (&mut specimen.special, self.rng.random_range(0..3)) {
            (Some(special), _) if special.contains(&u) => special.retain(|&other| other != u),
            (Some(special), _) => special.push(u),
            (None, 0) if specimen.pairs.len() > 1 => _ = specimen.pairs.remove(pair),
            (None, 1) if !specimen.pairs.is_empty() => specimen.pairs[pair].1 = v,
            (None, _) => specimen.pairs.push((u, v)),
        }
    }

    /// Vercesi et al. choose by an LP the weights that are worst for a fixed cover. The weights for which a cover is
    /// optimal are the loads of packings of its tight cycles, and the set's cost is linear in them. So the worst are
    /// all on the tight cycle that holds most of the set. The set changes with the weights, so this goes part of the way.
    fn shift_load(&mut self, specimen: &mut Specimen, measure: &Measure) {
        let Some(set) = &measure.set else { return };
        let elements = |cycle: &PackedCycle| -> Vec<usize> {
            let arcs = cycle
                .arcs
                .iter()
                .map(|&arc| arc as usize)
                .filter(|&arc| arc < specimen.arcs.len());
            arcs.map(|arc| {
                if specimen.problem == Kind::Fvs {
                    specimen.arcs[arc].0 as usize
                } else {
                    arc
                }
            })
            .collect()
        };
        let cycles: Vec<_> = measure.bounds.packing.iter().map(elements).collect();
        let held = |cycle: &Vec<usize>| {
            cycle
                .iter()
                .filter(|&&element| set.set.contains(&(element as u32)))
                .count()
        };
        let most = cycles.iter().map(held).max();
        let Some(cycle) = cycles.choose(&mut self.rng) else {
            return;
        };
        let heaviest = cycle
            .iter()
            .filter_map(|&element| specimen.weights[element])
            .max()
            .unwrap_or(1);
        let step = self.rng.random_range(1..=heaviest);
        for &element in cycle {
            specimen.weights[element] = specimen.weights[element].map(|weight| {
                let shifted = if Some(held(cycle)) == most {
                    weight + step
                } else {
                    weight.saturating_sub(step)
                };
                shifted.clamp(1, self.quarry.max_weight)
            });
        }
    }

    fn weight_near(&mut self, weight: Option<u32>) -> Option<u32> {
        if self.quarry.blackout && self.rng.random_bool(UNCUTTABLE_SHARE) {
            return None;
        }
        let (most, old) = (
            f64::from(self.quarry.max_weight),
            f64::from(weight.unwrap_or(1)),
        );
        let new = match self.rng.random_range(0..4) {
            0 => most.powf(self.rng.random()).round(),
            1 => (old * self.rng.random_range(0.5..1.0f64)).floor(),
            2 => (old * self.rng.random_range(1.0..2.0f64)).ceil(),
            _ => old + if self.rng.random() { 1.0 } else { -1.0 },
        };
        Some(new.clamp(1.0, most) as u32)
    }

    fn ends(&mut self) -> (u32, u32) {
        let vertices = self.quarry.vertices;
        let tail = self.rng.random_range(0..vertices);
        (tail, (tail + self.rng.random_range(1..vertices)) % vertices)
    }
}

/// The vertices on no cycle of the packing.
fn idle_vertices(specimen: &Specimen, measure: &Measure) -> Vec<u32> {
    let packed = measure.bounds.packing.iter().flat_map(|cycle| &cycle.arcs);
    let ends = packed
        .filter_map(|&arc| specimen.arcs.get(arc as usize))
        .flat_map(|&(tail, head)| [tail, head]);
    let is_busy = flags(specimen.vertices as usize, &ends.collect::<Vec<_>>());
    (0..specimen.vertices)
        .filter(|&vertex| !is_busy[vertex as usize])
        .collect()
}

/// Gives `copy` the weight and the arcs of `original`, in the place of its own.
fn copy_vertex(specimen: &mut Specimen, original: u32, copy: u32) {
    isolate(specimen, copy);
    let swapped = |vertex| if vertex == original { copy } else { vertex };
    for (arc, (tail, head)) in specimen.arcs.clone().into_iter().enumerate() {
        if tail == original || head == original {
            add_arc(
                specimen,
                (swapped(tail), swapped(head)),
                specimen.weights.get(arc).copied().flatten(),
            );
        }
    }
    if specimen.problem == Kind::Fvs {
        specimen.weights[copy as usize] = specimen.weights[original as usize];
    }
}

fn exchange_vertices(specimen: &mut Specimen, u: u32, v: u32) {
    rename(specimen, |vertex| match vertex {
        _ if vertex == u => v,
        _ if vertex == v => u,
        _ => vertex,
    });
    if specimen.problem == Kind::Fvs {
        specimen.weights.swap(u as usize, v as usize);
    }
}
