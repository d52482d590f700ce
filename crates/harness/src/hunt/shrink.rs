//! Takes from a specimen all that it does not need: vertices, arcs, roots and weight.

use taustar_model::instance::Kind;
use taustar_records::hunt::Specimen;

use super::specimen::{add_arc, remove_vertex, retain_arcs, tidy};

/// The smallest specimen found that `is_still_bad`. It ends early once `go_on` says so.
pub fn shrink(
    specimen: Specimen,
    is_still_bad: impl Fn(&Specimen) -> bool,
    go_on: impl Fn() -> bool,
) -> Specimen {
    let mut shrinker = Shrinker {
        specimen,
        is_kept: |specimen: &Specimen| go_on() && is_still_bad(specimen),
    };
    loop {
        let before = shrinker.specimen.clone();
        shrinker.fewer_vertices();
        shrinker.fewer_arcs_and_roots();
        shrinker.lighter();
        if shrinker.specimen == before {
            return before;
        }
    }
}

struct Shrinker<F> {
    specimen: Specimen,
    is_kept: F,
}

impl<F: Fn(&Specimen) -> bool> Shrinker<F> {
    fn attempt(&mut self, edit: impl FnOnce(&mut Specimen)) -> bool {
        let mut smaller = self.specimen.clone();
        edit(&mut smaller);
        tidy(&mut smaller);
        let is_kept = smaller != self.specimen && (self.is_kept)(&smaller);
        if is_kept {
            self.specimen = smaller;
        }
        is_kept
    }

    fn fewer_vertices(&mut self) {
        for vertex in (0..self.specimen.vertices).rev() {
            if !self.attempt(|specimen| remove_vertex(specimen, vertex)) {
                self.attempt(|specimen| bypass(specimen, vertex));
            }
        }
    }

    fn fewer_arcs_and_roots(&mut self) {
        for arc in (0..self.specimen.arcs.len()).rev() {
            self.attempt(|specimen| retain_arcs(specimen, |other, _| other != arc));
        }
        for pair in (0..self.specimen.pairs.len()).rev() {
            self.attempt(|specimen| _ = specimen.pairs.remove(pair));
        }
        for vertex in self.specimen.special.clone().into_iter().flatten() {
            self.attempt(|specimen| {
                specimen
                    .special
                    .iter_mut()
                    .for_each(|all| all.retain(|&other| other != vertex))
            });
        }
    }

    fn lighter(&mut self) {
        for divisor in [u32::MAX, 10, 7, 5, 3, 2] {
            self.attempt(|specimen| {
                specimen
                    .weights
                    .iter_mut()
                    .flatten()
                    .for_each(|w| *w = w.div_ceil(divisor))
            });
        }
        for element in 0..self.specimen.weights.len() {
            let weight = self.specimen.weights[element].unwrap_or(2);
            let lighter = [1, weight / 2, weight - weight / 8, weight.saturating_sub(1)];
            let mut lighter = lighter
                .into_iter()
                .filter(|lighter| (1..weight).contains(lighter));
            _ = lighter
                .any(|lighter| self.attempt(|specimen| specimen.weights[element] = Some(lighter)));
        }
    }
}

/// Replaces a vertex by an arc for each way through it.
fn bypass(specimen: &mut Specimen, vertex: u32) {
    let arcs: Vec<_> = specimen.arcs.iter().copied().enumerate().collect();
    for &(arc, (tail, _)) in arcs.iter().filter(|(_, ends)| ends.1 == vertex) {
        let weight = if specimen.problem == Kind::Fvs {
            None
        } else {
            specimen.weights[arc]
        };
        for &(_, (_, head)) in arcs.iter().filter(|(_, ends)| ends.0 == vertex) {
            add_arc(specimen, (tail, head), weight);
        }
    }
    remove_vertex(specimen, vertex);
}
