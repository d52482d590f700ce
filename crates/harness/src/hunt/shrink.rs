//! Takes from a candidate all that it does not need: vertices, arcs, roots and weight.

use taustar_records::hunt::Candidate;

use super::candidate::{add_arc, element_of, make_ordinary, remove_vertex, retain_arcs, tidy};

/// The smallest candidate found that `is_kept`.
pub fn shrink(candidate: Candidate, is_kept: impl Fn(&Candidate) -> bool) -> Candidate {
    let mut shrinker = Shrinker { candidate, is_kept };
    loop {
        let before = shrinker.candidate.clone();
        shrinker.fewer_vertices();
        shrinker.fewer_arcs_and_roots();
        shrinker.lighter();
        if shrinker.candidate == before {
            return before;
        }
    }
}

struct Shrinker<F> {
    candidate: Candidate,
    is_kept: F,
}

impl<F: Fn(&Candidate) -> bool> Shrinker<F> {
    /// Makes the edit if the result is kept, and says whether it was.
    fn attempt(&mut self, edit: impl FnOnce(&mut Candidate)) -> bool {
        let mut smaller = self.candidate.clone();
        edit(&mut smaller);
        tidy(&mut smaller);
        let is_kept = smaller != self.candidate && (self.is_kept)(&smaller);
        if is_kept {
            self.candidate = smaller;
        }
        is_kept
    }

    fn fewer_vertices(&mut self) {
        for vertex in (0..self.candidate.vertices).rev() {
            if !self.attempt(|candidate| remove_vertex(candidate, vertex)) {
                self.attempt(|candidate| bypass(candidate, vertex));
            }
        }
    }

    fn fewer_arcs_and_roots(&mut self) {
        for arc in (0..self.candidate.arcs.len()).rev() {
            self.attempt(|candidate| retain_arcs(candidate, |other, _| other != arc));
        }
        for pair in (0..self.candidate.pairs.len()).rev() {
            self.attempt(|candidate| _ = candidate.pairs.remove(pair));
        }
        for vertex in self.candidate.special.clone().into_iter().flatten() {
            self.attempt(|candidate| make_ordinary(candidate, vertex));
        }
    }

    /// Lowers all weights at once, and then each alone.
    fn lighter(&mut self) {
        for divisor in [u32::MAX, 10, 7, 5, 3, 2] {
            self.attempt(|candidate| {
                for weight in candidate.weights.iter_mut().flatten() {
                    *weight = weight.div_ceil(divisor);
                }
            });
        }
        for element in 0..self.candidate.weights.len() {
            // An uncuttable element is tried with the weight 1.
            let weight = self.candidate.weights[element].unwrap_or(2);
            for lighter in [1, weight / 2, weight - weight / 8, weight.saturating_sub(1)] {
                if (1..weight).contains(&lighter)
                    && self.attempt(|candidate| candidate.weights[element] = Some(lighter))
                {
                    break;
                }
            }
        }
    }
}

/// Replaces a vertex by an arc for each way through it.
fn bypass(candidate: &mut Candidate, vertex: u32) {
    let arcs: Vec<_> = candidate.arcs.iter().copied().enumerate().collect();
    for &(arc, (tail, _)) in arcs.iter().filter(|(_, ends)| ends.1 == vertex) {
        let weight = candidate.weights[element_of(candidate, arc)];
        for &(_, (_, head)) in arcs.iter().filter(|(_, ends)| ends.0 == vertex) {
            add_arc(candidate, (tail, head), weight);
        }
    }
    remove_vertex(candidate, vertex);
}
