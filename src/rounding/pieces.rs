//! The parts into which a rounding has cut the network so far.

use crate::instance::flags;
use crate::network::{Adjacency, Counting, Demand, Direction, Link, NONE, Network, Tarjan};

/// A subproblem. It is strongly connected when it is made, and then loses nodes.
pub struct Piece {
    pub id: u32,
    nodes: Vec<u32>,
    pub demands: Vec<Demand>,
}

/// An arc is live while it is uncut and both its ends are in one piece.
pub struct Pieces<'a> {
    pub network: &'a Network,
    pub set: Vec<u32>,
    /// The pieces that still hold a cycle that counts.
    pub open: Vec<Piece>,
    piece_of: Vec<u32>,
    is_cut: Vec<bool>,
    live_degree: Vec<[u32; 2]>,
    /// Each demand, seen from both its ends.
    partners: Adjacency,
    tarjan: Tarjan,
    next_id: u32,
}

/// What a piece loses in a cut.
#[derive(Default)]
pub struct Loss {
    pub arcs: Vec<u32>,
    pub demands: usize,
}

impl<'a> Pieces<'a> {
    /// The strongly connected components that are left once `taken` is removed (§4).
    pub fn new(network: &'a Network, taken: Vec<u32>) -> Self {
        let nodes = network.graph.nodes();
        let seen_from_ends = network.demands.iter().flat_map(|&(source, sink)| {
            [(source, sink, 0), (sink, source, 1)].into_iter().take(if source == sink { 1 } else { 2 })
        });
        let mut pieces = Self {
            network,
            is_cut: flags(network.weights.len(), &taken),
            set: taken,
            open: Vec::new(),
            piece_of: vec![0; nodes],
            live_degree: vec![[0; 2]; nodes],
            partners: Adjacency::new(nodes, seen_from_ends),
            tarjan: Tarjan::new(nodes),
            next_id: 1,
        };
        pieces.split(0, &(0..nodes as u32).collect::<Vec<_>>());
        pieces
    }

    /// The live arcs at a node of the piece `id`.
    #[inline]
    pub fn links(&self, id: u32, node: u32, direction: Direction) -> impl Iterator<Item = Link> {
        let links = self.network.graph.links(node, direction).iter().copied();
        links.filter(move |link| self.piece_of[link.node as usize] == id && !self.is_cut[link.arc as usize])
    }

    pub fn live_arcs(&self, piece: &Piece) -> impl Iterator<Item = u32> {
        let nodes = piece.nodes.iter().filter(|&&node| self.piece_of[node as usize] == piece.id);
        nodes.flat_map(|&node| self.links(piece.id, node, Direction::Forward)).map(|link| link.arc)
    }

    pub fn holds(&self, piece: &Piece, (source, sink): Demand) -> bool {
        self.piece_of[source as usize] == piece.id && self.piece_of[sink as usize] == piece.id
    }

    /// The other ends of the demands that start at a node.
    pub fn sinks_of(&self, node: u32) -> impl Iterator<Item = u32> {
        self.partners.of(node).iter().filter(|link| link.arc == 0).map(|link| link.node)
    }

    /// Takes `arcs` into the set and opens `inside` as new pieces. The nodes that this leaves
    /// without a way in or out drop from the piece too.
    pub fn cut(&mut self, piece: &Piece, arcs: &[u32], inside: &[u32]) -> Loss {
        let (mut loss, mut stranded) = (Loss::default(), Vec::new());
        for &arc in arcs {
            self.is_cut[arc as usize] = true;
            self.set.push(arc);
            self.lose_arc(arc, &mut loss, &mut stranded);
        }
        let inside_id = self.fresh_id();
        inside.iter().for_each(|&node| self.move_out(piece.id, node, inside_id, &mut loss, &mut stranded));
        while let Some(node) = stranded.pop() {
            if self.piece_of[node as usize] == piece.id {
                self.move_out(piece.id, node, NONE, &mut loss, &mut stranded);
            }
        }
        self.split(inside_id, inside);
        loss
    }

    /// Opens what is left of a piece as new pieces.
    pub fn reopen(&mut self, mut piece: Piece) {
        piece.nodes.retain(|&node| self.piece_of[node as usize] == piece.id);
        self.split(piece.id, &piece.nodes);
    }

    fn fresh_id(&mut self) -> u32 {
        self.next_id += 1;
        self.next_id - 1
    }

    fn lose_arc(&mut self, arc: u32, loss: &mut Loss, stranded: &mut Vec<u32>) {
        loss.arcs.push(arc);
        let (tail, head) = self.network.graph.ends[arc as usize];
        for (side, node) in [tail, head].into_iter().enumerate() {
            self.live_degree[node as usize][side] -= 1;
            if self.live_degree[node as usize][side] == 0 {
                stranded.push(node);
            }
        }
    }

    fn move_out(&mut self, id: u32, node: u32, to: u32, loss: &mut Loss, stranded: &mut Vec<u32>) {
        loss.demands += self.partners.of(node).iter().filter(|link| self.piece_of[link.node as usize] == id).count();
        for direction in Direction::BOTH {
            for link in self.network.graph.links(node, direction) {
                if self.piece_of[link.node as usize] == id && !self.is_cut[link.arc as usize] {
                    self.lose_arc(link.arc, loss, stranded);
                }
            }
            // From here on a loop is no longer live, so it is lost only once.
            self.piece_of[node as usize] = to;
        }
    }

    fn split(&mut self, id: u32, nodes: &[u32]) {
        let (mut components, mut acyclic) = (Vec::new(), Vec::new());
        let (out, piece_of, is_cut) = (&self.network.graph.out, &self.piece_of, &self.is_cut);
        let usable = |link: Link| piece_of[link.node as usize] == id && !is_cut[link.arc as usize];
        self.tarjan.run(out, nodes.iter().copied(), usable, |members| match *members {
            [node] if !out.of(node).iter().any(|&link| link.node == node && usable(link)) => acyclic.push(node),
            _ => components.push(members.to_vec()),
        });
        acyclic.into_iter().for_each(|node| self.piece_of[node as usize] = NONE);
        for mut nodes in components {
            nodes.sort_unstable();
            let id = self.fresh_id();
            nodes.iter().for_each(|&node| self.piece_of[node as usize] = id);
            let mut piece = Piece { id, nodes, demands: Vec::new() };
            for &node in &piece.nodes {
                self.live_degree[node as usize] = Direction::BOTH.map(|way| self.links(id, node, way).count() as u32);
                let demands = self.sinks_of(node).filter(|&sink| self.piece_of[sink as usize] == id);
                piece.demands.extend(demands.map(|sink| (node, sink)));
            }
            if !piece.demands.is_empty() {
                self.open.push(piece);
            }
        }
    }

    /// The ways to cut at a demand: where a ball starts, and the node that it must not reach.
    pub fn orientations(&self, (source, sink): Demand) -> impl Iterator<Item = Demand> + Clone + use<> {
        [(source, sink), (sink, source)].into_iter().take(if self.network.counting == Counting::Pairs { 2 } else { 1 })
    }
}
