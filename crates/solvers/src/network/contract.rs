//! Shrinks a network without changing τ*, and remembers how to expand its cycles again.

use super::{
    Adjacency, Counting, Direction, NONE, Network, component_numbers, components_with_demand,
};

/// Rounds stop once one removes less than this share of the arcs.
const WORTHWHILE_SHRINKAGE: f64 = 0.01;

/// Paths of the network as binary trees: ids below `leaves` are arcs, the others join two paths.
#[derive(Debug)]
pub struct Paths {
    leaves: u32,
    joins: Vec<(u32, u32)>,
}

impl Paths {
    fn join(&mut self, first: u32, second: u32) -> u32 {
        if first == NONE {
            return second;
        }
        if second == NONE {
            return first;
        }
        self.joins.push((first, second));
        self.leaves + self.joins.len() as u32 - 1
    }

    /// Calls `visit` on the network arcs of these paths, in order.
    pub fn expand(&self, paths: impl DoubleEndedIterator<Item = u32>, mut visit: impl FnMut(u32)) {
        let mut stack: Vec<u32> = paths.rev().filter(|&path| path != NONE).collect();
        while let Some(path) = stack.pop() {
            match path.checked_sub(self.leaves) {
                None => visit(path),
                Some(join) => {
                    let (first, second) = self.joins[join as usize];
                    stack.extend([second, first]);
                }
            }
        }
    }
}

/// A path of the network, of whose elements at most one is worth cutting.
#[derive(Clone, Copy, Debug)]
pub struct ContractedArc {
    pub tail: u32,
    pub head: u32,
    pub element: u32,
    pub path: u32,
}

/// An element that every cover takes whole, with a cycle on which nothing else is worth cutting.
#[derive(Debug)]
pub struct Forced {
    pub element: u32,
    pub cycle: [u32; 2],
}

/// A network being shrunk. Nodes keep their ids.
pub struct Contraction<'a> {
    network: &'a Network,
    terminal: Vec<bool>,
    pub strands: Vec<ContractedArc>,
    pub paths: Paths,
    pub forced: Vec<Forced>,
}

impl<'a> Contraction<'a> {
    /// Starts from the arcs of positive weight.
    pub fn new(network: &'a Network) -> Self {
        let strands = (network.graph.ends.iter().zip(&network.weights).zip(0..))
            .filter(|((_, weight), _)| **weight > 0.0)
            .map(|((&(tail, head), weight), arc)| ContractedArc {
                tail,
                head,
                element: if weight.is_finite() { arc } else { NONE },
                path: arc,
            })
            .collect();
        let paths = Paths {
            leaves: network.weights.len() as u32,
            joins: Vec::new(),
        };
        Self {
            network,
            terminal: network.terminals(),
            strands,
            paths,
            forced: Vec::new(),
        }
    }

    /// Applies every rule for as long as that pays.
    pub fn shrink(&mut self) {
        loop {
            let before = self.strands.len();
            self.keep_counting_components();
            Direction::BOTH
                .into_iter()
                .for_each(|direction| self.shorten(direction));
            self.drop_loops();
            self.drop_shadowed_and_forced();
            if (before - self.strands.len()) as f64 <= WORTHWHILE_SHRINKAGE * before as f64 {
                return;
            }
        }
    }

    /// Drops the strands on no cycle that counts, and returns each node's component number.
    pub fn keep_counting_components(&mut self) -> Vec<u32> {
        let triples = self
            .strands
            .iter()
            .map(|strand| (strand.tail, strand.head, 0));
        let numbers = component_numbers(&Adjacency::new(self.terminal.len(), triples), |_| true);
        let counts = components_with_demand(&numbers, &self.network.demands);
        let all = self.network.counting == Counting::All;
        self.strands.retain(|strand| {
            let number = numbers[strand.tail as usize];
            number == numbers[strand.head as usize] && (all || counts[number as usize])
        });
        numbers
    }

    /// A loop that counts forces its element; any other is of no use to a cycle.
    pub fn drop_loops(&mut self) {
        let loops: Vec<_> = self
            .strands
            .extract_if(.., |strand| strand.tail == strand.head)
            .collect();
        for strand in loops {
            if strand.element != NONE && self.counts_cycle_through(strand.tail) {
                self.forced.push(Forced {
                    element: strand.element,
                    cycle: [strand.path, NONE],
                });
            }
        }
    }

    fn counts_cycle_through(&self, node: u32) -> bool {
        match self.network.counting {
            Counting::All => true,
            Counting::Rooted => self.terminal[node as usize],
            Counting::Pairs => false,
        }
    }

    fn weight(&self, strand: ContractedArc) -> f64 {
        self.network
            .weights
            .get(strand.element as usize)
            .copied()
            .unwrap_or(f64::INFINITY)
    }

    /// Drops strands beside an uncuttable one, and takes those that an uncuttable one closes.
    fn drop_shadowed_and_forced(&mut self) {
        self.strands
            .sort_by_key(|strand| (strand.tail, strand.head, strand.element != NONE));
        self.strands.dedup_by(|later, first| {
            first.element == NONE && (later.tail, later.head) == (first.tail, first.head)
        });
        let mut kept = Vec::with_capacity(self.strands.len());
        for &strand in &self.strands {
            if strand.element != NONE
                && (self.counts_cycle_through(strand.tail)
                    || self.counts_cycle_through(strand.head))
            {
                let back = self
                    .strands
                    .binary_search_by_key(&(strand.head, strand.tail), |back| {
                        (back.tail, back.head)
                    });
                if let Some(back) = back
                    .ok()
                    .map(|at| self.strands[at])
                    .filter(|back| back.element == NONE)
                {
                    self.forced.push(Forced {
                        element: strand.element,
                        cycle: [strand.path, back.path],
                    });
                    continue;
                }
            }
            kept.push(strand);
        }
        self.strands = kept;
    }

    /// Follows the nodes that have one way in. An element behind a cheaper one is never worth
    /// cutting, and a node whose way in cannot be cut merges with its predecessor.
    fn shorten(&mut self, direction: Direction) {
        let ends = |strand: ContractedArc| match direction {
            Direction::Forward => (strand.tail as usize, strand.head as usize),
            Direction::Backward => (strand.head as usize, strand.tail as usize),
        };
        let nodes = self.terminal.len();
        let (order, way_in) = single_entry_forest(
            nodes,
            self.strands.iter().map(|&strand| ends(strand)).collect(),
        );
        let mut cheapest_before = vec![f64::INFINITY; nodes];
        let mut anchor: Vec<u32> = (0..nodes as u32).collect();
        let mut from_anchor = vec![NONE; nodes];
        let extend = |paths: &mut Paths, near: u32, far: u32| match direction {
            Direction::Forward => paths.join(near, far),
            Direction::Backward => paths.join(far, near),
        };
        for node in order {
            let strand = self.strands[way_in[node] as usize];
            let (before, weight) = (ends(strand).0, self.weight(strand));
            cheapest_before[node] = cheapest_before[before].min(weight);
            if weight >= cheapest_before[before] && !self.terminal[node] {
                anchor[node] = anchor[before];
                from_anchor[node] = extend(&mut self.paths, from_anchor[before], strand.path);
            }
        }
        let mut strands = std::mem::take(&mut self.strands);
        strands.retain_mut(|strand| {
            let (near, far) = ends(*strand);
            if anchor[far] as usize != far {
                return false;
            }
            if self.weight(*strand) >= cheapest_before[near] {
                strand.element = NONE;
            }
            strand.path = extend(&mut self.paths, from_anchor[near], strand.path);
            match direction {
                Direction::Forward => strand.tail = anchor[near],
                Direction::Backward => strand.head = anchor[near],
            }
            true
        });
        self.strands = strands;
    }
}

/// The nodes with exactly one arc in, predecessors first, and that arc for each.
/// One node of each bare cycle is left out.
fn single_entry_forest(nodes: usize, arcs: Vec<(usize, usize)>) -> (Vec<usize>, Vec<u32>) {
    let (mut way_in, mut entries) = (vec![NONE; nodes], vec![0u32; nodes]);
    for (arc, &(_, far)) in arcs.iter().enumerate() {
        way_in[far] = arc as u32;
        entries[far] += 1;
    }
    let (mut order, mut climb) = (Vec::new(), Vec::new());
    for start in 0..nodes {
        let mut node = start;
        while entries[node] == 1 {
            entries[node] = 0;
            climb.push(node);
            node = arcs[way_in[node] as usize].0;
        }
        order.extend(climb.drain(..).rev().filter(|&climbed| climbed != node));
    }
    (order, way_in)
}
