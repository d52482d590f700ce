//! The simplest rules for FVS, as passes over a list of arcs. They do less than the kernel, in a tenth of its time.

use crate::network::NONE;

/// What is left of a graph in which all cycles count.
pub struct Rest {
    pub arcs: Vec<(u32, u32)>,
    /// A vertex of weight 0 is taken by the next pass.
    pub weights: Vec<f64>,
    /// Each vertex's number in the graph as it was given.
    pub given: Vec<u32>,
}

/// In the place of a vertex's only predecessor, if it has more than one.
const SEVERAL: u32 = NONE - 1;

impl Rest {
    /// Takes what is free or has a loop, skips vertices with a single neighbour on a side, and drops dead ends.
    pub fn shrink(&mut self, taken: &mut Vec<u32>) {
        for _ in 0..2 {
            self.take_the_forced(taken);
            self.skip_those_with_one_predecessor();
            for arc in &mut self.arcs {
                *arc = (arc.1, arc.0);
            }
        }
        self.take_the_forced(taken);
        self.arcs.sort_unstable();
        self.arcs.dedup();
        self.renumber();
    }

    fn take_the_forced(&mut self, taken: &mut Vec<u32>) {
        let mut is_taken: Vec<bool> = self.weights.iter().map(|&weight| weight == 0.0).collect();
        self.arcs
            .iter()
            .filter(|arc| arc.0 == arc.1)
            .for_each(|arc| is_taken[arc.0 as usize] = true);
        self.arcs
            .retain(|&(tail, head)| !is_taken[tail as usize] && !is_taken[head as usize]);
        for vertex in (0..is_taken.len()).filter(|&vertex| is_taken[vertex]) {
            taken.push(self.given[vertex]);
            self.weights[vertex] = f64::INFINITY;
        }
    }

    /// Such a vertex hands its arcs to the predecessor, unless that is dearer.
    fn skip_those_with_one_predecessor(&mut self) {
        let mut only = vec![NONE; self.weights.len()];
        for &(tail, head) in &self.arcs {
            let known = &mut only[head as usize];
            *known = if *known == NONE || *known == tail {
                tail
            } else {
                SEVERAL
            };
        }
        // A union-find forest.
        let mut merged_into: Vec<u32> = (0..only.len() as u32).collect();
        let find = |merged_into: &mut [u32], mut vertex: u32| {
            while merged_into[vertex as usize] != vertex {
                merged_into[vertex as usize] = merged_into[merged_into[vertex as usize] as usize];
                vertex = merged_into[vertex as usize];
            }
            vertex
        };
        for (vertex, &predecessor) in only.iter().enumerate().filter(|(_, only)| **only < SEVERAL) {
            // Around a cycle of such vertices, the last stays, and gets a loop.
            let predecessor = find(&mut merged_into, predecessor);
            if self.weights[predecessor as usize] <= self.weights[vertex] {
                merged_into[vertex] = predecessor;
            }
        }
        for vertex in 0..only.len() as u32 {
            merged_into[vertex as usize] = find(&mut merged_into, vertex);
        }
        self.arcs.retain_mut(|(tail, head)| {
            *tail = merged_into[*tail as usize];
            merged_into[*head as usize] == *head && only[*tail as usize] != NONE
        });
    }

    fn renumber(&mut self) {
        let mut numbers = vec![NONE; self.weights.len()];
        for &(tail, head) in &self.arcs {
            numbers[tail as usize] = 0;
            numbers[head as usize] = 0;
        }
        let former: Vec<u32> = (0..numbers.len() as u32)
            .filter(|&vertex| numbers[vertex as usize] == 0)
            .collect();
        for (&vertex, number) in former.iter().zip(0..) {
            numbers[vertex as usize] = number;
        }
        for arc in &mut self.arcs {
            *arc = (numbers[arc.0 as usize], numbers[arc.1 as usize]);
        }
        self.weights = former
            .iter()
            .map(|&vertex| self.weights[vertex as usize])
            .collect();
        self.given = former
            .iter()
            .map(|&vertex| self.given[vertex as usize])
            .collect();
    }
}

#[cfg(test)]
mod tests {
    use taustar_model::instance::{Instance, Scope};

    use super::*;
    use crate::tests::oracle::{brute_force, close, is_solution, random_instance};

    #[test]
    fn it_keeps_the_optimum() {
        let mut shrunk = 0;
        for instance in (0..400).map(|seed| random_instance(6 * seed, 10)) {
            let Some(best) = brute_force(&instance) else {
                continue;
            };
            let given = (0..instance.vertices as u32).collect();
            let mut rest = Rest {
                arcs: instance.arcs.clone(),
                weights: instance.weights.clone(),
                given,
            };
            let mut taken = Vec::new();
            rest.shrink(&mut taken);
            let vertices = rest.weights.len();
            let left = Instance {
                kind: instance.kind,
                vertices,
                arcs: rest.arcs,
                weights: rest.weights,
                scope: Scope::All,
            };
            taken.extend(
                brute_force(&left)
                    .unwrap()
                    .into_iter()
                    .map(|vertex| rest.given[vertex as usize]),
            );
            assert!(
                is_solution(&instance, &taken)
                    && close(instance.cost(&taken), instance.cost(&best), 1e-12),
                "{instance:?}"
            );
            shrunk += usize::from(vertices < instance.vertices);
        }
        assert!(shrunk > 200);
    }
}
