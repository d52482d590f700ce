//! `leighton-rao`: FES by recursive balanced cuts, within O(log² n) of the optimum.
//!
//! It follows Leighton and Rao, "Multicommodity Max-Flow Min-Cut Theorems and Their Use in Designing Approximation
//! Algorithms". `flow` solves the relaxation of the sparsest cut, and `sparse_cut` rounds it. Sparse cuts add up to a
//! balanced one, whose cheaper direction is removed.

mod flow;
mod sparse_cut;

use taustar_model::error::{Error, Result};
use taustar_model::instance::{Kind, Scope, flags};
use taustar_model::numeric::sum;

use crate::method::{BaselineMethod, Task, built_in};
use crate::network::{Digraph, NONE, component_numbers};

/// A component takes about n flow problems, each of many searches from every vertex.
const MAX_VERTICES: usize = 200;
const MAX_ARCS: usize = 4000;

built_in!(
    LeightonRao,
    "leighton-rao",
    Baseline,
    "Leighton and Rao's recursive balanced cuts; fes only, on components of up to 200 vertices."
);

impl BaselineMethod for LeightonRao {
    fn run(&self, task: &Task) -> Result<Vec<u32>> {
        let instance = task.instance;
        if instance.kind != Kind::Fes
            || instance.scope != Scope::All
            || instance.removable() < instance.arcs.len()
        {
            return Err(Error::Unsupported(
                "leighton-rao is for fes with all cycles and no uncuttable arc".into(),
            ));
        }
        let is_plain =
            |&arc: &u32| task.weights()[arc as usize] > 0.0 && !is_loop(task.arcs()[arc as usize]);
        let (arcs, mut set): (Vec<u32>, Vec<u32>) = task
            .network
            .elements_at_stake()
            .into_iter()
            .partition(is_plain);
        let mut open = Part::of(task, arcs).components(task);
        if open
            .iter()
            .any(|part| part.graph.nodes() > MAX_VERTICES || part.arcs.len() > MAX_ARCS)
        {
            return Err(Error::Unsupported(format!(
                "leighton-rao takes at most {MAX_VERTICES} vertices and {MAX_ARCS} arcs in a strongly connected component"
            )));
        }
        while let Some(part) = open.pop() {
            let side = balanced_cut(task, &part)?;
            let between = |from: bool, to: bool| {
                part.arcs_where(|tail, head| (side[tail], side[head]) == (from, to))
            };
            let there = between(true, false);
            let back = between(false, true);
            set.extend(if instance.cost(&there) <= instance.cost(&back) {
                there
            } else {
                back
            });
            open.extend(
                Part::of(task, [between(true, true), between(false, false)].concat())
                    .components(task),
            );
        }
        Ok(set)
    }
}

fn is_loop((tail, head): (u32, u32)) -> bool {
    tail == head
}

/// Some arcs of the instance, as a graph on their ends.
struct Part {
    graph: Digraph,
    arcs: Vec<u32>,
}

impl Part {
    fn of(task: &Task, arcs: Vec<u32>) -> Self {
        let ends = || arcs.iter().map(|&arc| task.arcs()[arc as usize]);
        let mut vertices: Vec<u32> = ends().flat_map(<[u32; 2]>::from).collect();
        vertices.sort_unstable();
        vertices.dedup();
        let place = |vertex| vertices.partition_point(|&other| other < vertex) as u32;
        Self {
            graph: Digraph::new(
                vertices.len(),
                ends().map(|(u, v)| (place(u), place(v))).collect(),
            ),
            arcs,
        }
    }

    fn arcs_where(&self, wanted: impl Fn(usize, usize) -> bool) -> Vec<u32> {
        let arcs = self.graph.ends.iter().zip(&self.arcs);
        arcs.filter(|((tail, head), _)| wanted(*tail as usize, *head as usize))
            .map(|(_, &arc)| arc)
            .collect()
    }

    fn components(&self, task: &Task) -> Vec<Self> {
        let numbers = component_numbers(&self.graph.out, |_| true);
        let number_of = |(tail, head): (u32, u32)| {
            let number = numbers[tail as usize];
            (number == numbers[head as usize]).then_some(number)
        };
        let mut within: Vec<(u32, u32)> = self
            .graph
            .ends
            .iter()
            .zip(&self.arcs)
            .filter_map(|(&ends, &arc)| Some((number_of(ends)?, arc)))
            .collect();
        within.sort_unstable();
        within
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| Self::of(task, run.iter().map(|&(_, arc)| arc).collect()))
            .collect()
    }
}

/// One side of a cut that has at least a sixth of the vertices on each. The smaller side of a sparse cut is set aside,
/// to the front or to the back, until at most two thirds are left; the larger of the two heaps is the side.
fn balanced_cut(task: &Task, part: &Part) -> Result<Vec<bool>> {
    let total = part.graph.nodes();
    let mut rest: Vec<u32> = (0..total as u32).collect();
    let mut heaps: [Vec<u32>; 2] = Default::default();
    let unit = sum(part.arcs.iter().map(|&arc| task.weights()[arc as usize]));
    while 3 * rest.len() > 2 * total {
        let mut places = vec![NONE; total];
        for (&vertex, place) in rest.iter().zip(0..) {
            places[vertex as usize] = place;
        }
        let (ends, capacities): (Vec<_>, Vec<_>) = (part.graph.ends.iter().zip(&part.arcs))
            .map(|(&(u, v), &arc)| {
                (
                    (places[u as usize], places[v as usize]),
                    task.weights()[arc as usize] / unit,
                )
            })
            .filter(|((tail, head), _)| *tail != NONE && *head != NONE)
            .unzip();
        let sides = sparse_cut::find(&Digraph::new(rest.len(), ends), &capacities, task.deadline)?;
        let smaller = usize::from(sides[1].len() < sides[0].len());
        heaps[smaller].extend(sides[smaller].iter().map(|&place| rest[place as usize]));
        rest = sides[1 - smaller]
            .iter()
            .map(|&place| rest[place as usize])
            .collect();
    }
    Ok(flags(
        total,
        &heaps[usize::from(heaps[1].len() > heaps[0].len())],
    ))
}
