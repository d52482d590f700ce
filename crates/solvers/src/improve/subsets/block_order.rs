//! Annealing for subsets and pairs, on an order of *blocks*: the strongly connected components that a solution may keep.
//!
//! Each vertex has a label, and those with equal labels are a block. A special vertex is alone in its block, and the ends
//! of a pair are in different ones. Whatever runs to a lower label is removed. A move draws a vertex's new label: that of
//! a neighbour, or one between its neighbours'. Without direction, every edge between two blocks is removed.

use taustar_model::instance::{Instance, Kind, Scope, flags};

use crate::improve::anneal::{Cooling, Run, Tracked, standard_sweeps};
use crate::network::{Adjacency, Link, component_numbers};

/// The label of a removed vertex. The others lie strictly between this and `END`.
const ABSENT: u32 = 0;
const END: u32 = u32::MAX;
/// The first and last temperature, in weights of a removed element. Without direction all neighbours hold a vertex in
/// its block, so it takes more heat.
const HOT: f64 = 0.42;
const HOT_PER_DEGREE: f64 = 0.2;
const COLD: f64 = 0.12;
/// The clock is read after about this many neighbours have been looked at.
const WORK_PER_STEP: usize = 4096;

/// A neighbour of a vertex, or the other end of one of its pairs, with what the vertex pays for it.
#[derive(Clone, Copy)]
struct Neighbour {
    other: u32,
    /// If the vertex comes earlier, and if it comes later.
    prices: [f64; 2],
    may_share: bool,
}

/// The best set seen, from a solution of an instance without special arcs. Only an undirected one may have loops.
pub fn anneal(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    let neighbours = neighbours(instance);
    let is_fvs = instance.kind == Kind::Fvs;
    let labels = labels_without(instance, set);
    let mut order = Tracked::new(
        labels.clone(),
        instance.cost(&removed_by(instance, &labels)),
    );
    let mean_degree = 2.0 * instance.arcs.len() as f64 / instance.vertices as f64;
    let hot = if instance.kind == Kind::UndirectedMulticut {
        HOT.max(HOT_PER_DEGREE * mean_degree)
    } else {
        HOT
    };
    let cooling = Cooling::new(instance, set, hot, COLD);
    let standard_work = standard_sweeps(instance) * instance.vertices as f64 / 2.0;
    let mut moves = 0;
    let mut mover = Mover::default();
    while let Some(progress) = run.progress(moves as f64, standard_work, order.best_cost) {
        let temperature = cooling.at(progress);
        let mut looked_at = 0;
        while looked_at < WORK_PER_STEP.min(4 * instance.arcs.len()) {
            let vertex = moves % instance.vertices;
            if moves % (4 * instance.vertices) == 0 {
                spread_labels(&mut order);
            }
            moves += 1;
            looked_at += 1 + neighbours[vertex].len();
            let Some(label) = mover.draw(&order.current, &neighbours[vertex], temperature, run)
            else {
                continue;
            };
            let own = order.current[vertex];
            let labels = &order.current;
            let price = |label: u32| {
                neighbours[vertex]
                    .iter()
                    .map(|neighbour| neighbour.price(label, labels))
                    .sum::<f64>()
            };
            let paid = if own == ABSENT {
                instance.weights[vertex]
            } else {
                price(own)
            };
            let change = price(label) - paid;
            if is_fvs && !run.accepts(change, temperature) {
                continue;
            }
            if is_fvs {
                for neighbour in &neighbours[vertex] {
                    if neighbour.price(label, &order.current) > 0.0 {
                        order.set(neighbour.other, ABSENT);
                    }
                }
            }
            order.set(vertex as u32, label);
            order.pay(change);
        }
    }
    removed_by(instance, &order.best)
}

impl Neighbour {
    #[inline]
    fn price(&self, label: u32, labels: &[u32]) -> f64 {
        match labels[self.other as usize] {
            other if other == ABSENT || other == label => 0.0,
            other => self.prices[usize::from(label > other)],
        }
    }
}

fn neighbours(instance: &Instance) -> Vec<Vec<Neighbour>> {
    let (special, pairs) = match &instance.scope {
        Scope::Through { vertices, .. } => (flags(instance.vertices, vertices), &[][..]),
        Scope::Pairs(pairs) => (vec![false; instance.vertices], &pairs[..]),
        Scope::All => (vec![true; instance.vertices], &[][..]),
    };
    let mut neighbours = vec![Vec::new(); instance.vertices];
    for (arc, &(tail, head)) in instance
        .arcs
        .iter()
        .enumerate()
        .filter(|(_, ends)| ends.0 != ends.1)
    {
        let forward = if instance.kind == Kind::UndirectedMulticut {
            instance.weights[arc]
        } else {
            0.0
        };
        let price = |other: u32| {
            instance.weights[if instance.kind == Kind::Fvs {
                other as usize
            } else {
                arc
            }]
        };
        let may_share = !special[tail as usize] && !special[head as usize];
        neighbours[tail as usize].push(Neighbour {
            other: head,
            prices: [forward, price(head)],
            may_share,
        });
        neighbours[head as usize].push(Neighbour {
            other: tail,
            prices: [price(tail), forward],
            may_share,
        });
    }
    for (own, other) in pairs
        .iter()
        .flat_map(|&(source, sink)| [(source, sink), (sink, source)])
    {
        neighbours[own as usize].push(Neighbour {
            other,
            prices: [0.0; 2],
            may_share: false,
        });
    }
    neighbours
}

/// Labels for the components that are left without the set, in a topological order.
pub fn labels_without(instance: &Instance, set: &[u32]) -> Vec<u32> {
    let is_removed = flags(instance.weights.len(), set);
    let is_fvs = instance.kind == Kind::Fvs;
    let mut reversed: Vec<_> = instance
        .arcs
        .iter()
        .map(|&(tail, head)| (head, tail))
        .collect();
    if instance.kind == Kind::UndirectedMulticut {
        reversed.extend(&instance.arcs);
    }
    let element = |link: Link| {
        if is_fvs {
            link.node as usize
        } else {
            link.arc as usize % instance.arcs.len()
        }
    };
    let ranks = component_numbers(&Adjacency::forward(instance.vertices, &reversed), |link| {
        !is_removed[element(link)]
    });
    let label = |(vertex, rank): (usize, u32)| {
        if is_fvs && is_removed[vertex] {
            ABSENT
        } else {
            rank + 1
        }
    };
    ranks.into_iter().enumerate().map(label).collect()
}

fn removed_by(instance: &Instance, labels: &[u32]) -> Vec<u32> {
    let ends =
        |arc: u32| <[u32; 2]>::from(instance.arcs[arc as usize]).map(|end| labels[end as usize]);
    let is_removed = |&element: &u32| match instance.kind {
        Kind::Fvs => labels[element as usize] == ABSENT,
        Kind::UndirectedMulticut => ends(element)[0] != ends(element)[1],
        _ => ends(element)[0] > ends(element)[1],
    };
    (0..instance.weights.len() as u32)
        .filter(is_removed)
        .collect()
}

/// Spaces the labels evenly, and keeps equal ones equal.
fn spread_labels(order: &mut Tracked<u32>) {
    let mut keys: Vec<(u32, u32)> = order
        .current
        .iter()
        .copied()
        .zip(0..)
        .filter(|key| key.0 != ABSENT)
        .collect();
    keys.sort_unstable();
    let gap = END / (keys.len() as u32 + 2);
    let mut before = 0;
    for block in keys.chunk_by(|a, b| a.0 == b.0) {
        for &(_, vertex) in block {
            order.set(vertex, (before + (block.len() as u32).div_ceil(2)) * gap);
        }
        before += block.len() as u32;
    }
}

#[derive(Default)]
struct Mover {
    /// A neighbour's label in the high half, and its index in the low.
    keys: Vec<u64>,
    places: Vec<Place>,
}

/// The labels from one to another, both included, and what each costs.
struct Place {
    from: u32,
    to: u32,
    cost: f64,
}

impl Mover {
    /// Nothing if every place would need what cannot be removed.
    fn draw(
        &mut self,
        labels: &[u32],
        neighbours: &[Neighbour],
        temperature: f64,
        run: &mut Run,
    ) -> Option<u32> {
        let mut floor = ABSENT + 1;
        let mut ceiling = END - 1;
        self.keys.clear();
        for (neighbour, index) in neighbours
            .iter()
            .zip(0..)
            .filter(|(neighbour, _)| labels[neighbour.other as usize] != ABSENT)
        {
            let label = labels[neighbour.other as usize];
            if neighbour.prices[0].is_infinite() {
                floor = floor.max(label);
            }
            if neighbour.prices[1].is_infinite() {
                ceiling = ceiling.min(label);
            }
            self.keys.push(u64::from(label) << 32 | index);
        }
        self.keys.sort_unstable();
        self.places.clear();
        let mut offer = |from: u32, to: u32, cost: f64| {
            let from = from.max(floor);
            let to = to.min(ceiling);
            if from <= to {
                self.places.push(Place { from, to, cost });
            }
        };
        let mut from = ABSENT + 1;
        let mut cost = 0.0;
        for block in self.keys.chunk_by(|a, b| a >> 32 == b >> 32) {
            let label = (block[0] >> 32) as u32;
            let neighbours = block.iter().map(|&key| &neighbours[key as u32 as usize]);
            let total = |side: usize| {
                neighbours
                    .clone()
                    .map(|neighbour| neighbour.prices[side])
                    .filter(|price| price.is_finite())
                    .sum::<f64>()
            };
            offer(from, label - 1, cost);
            cost -= total(0);
            if neighbours.clone().all(|neighbour| neighbour.may_share) {
                offer(label, label, cost);
            }
            from = label + 1;
            cost += total(1);
        }
        offer(from, END - 1, cost);
        // The least of the costs, each lowered by Gumbel noise, would be exact. This noise is cheaper, and serves as well.
        let drawn = self
            .places
            .iter()
            .map(|place| (place.cost - temperature * run.exponential(), place));
        let (_, place) = drawn.min_by(|(a, _), (b, _)| a.total_cmp(b))?;
        Some(place.from + run.below(place.to - place.from + 1))
    }
}
