//! Collects the steps of a proof, and holds it to its size limit.

use rustc_hash::FxHashMap;
use taustar_model::error::{Error, Result};
use taustar_model::evidence::PackedCycle;
use taustar_model::fraction::Fraction;
use taustar_model::instance::Instance;
use taustar_model::instance::undirected::WalkSplitter;
use taustar_model::proof::{Packed, Proof, Step};

/// The most numbers that a proof may hold: its steps, its leaves' values and its cycles' arcs. That is some 30 MB of
/// JSON, and 250 MB of memory.
const MAX_SIZE: usize = 2_000_000;

pub struct Writer {
    splitter: Option<WalkSplitter>,
    cycles: Vec<Vec<u32>>,
    places: FxHashMap<Vec<u32>, u32>,
    steps: Vec<Step>,
    size: usize,
}

impl Writer {
    pub fn new(instance: &Instance) -> Self {
        Self {
            splitter: WalkSplitter::of(instance),
            cycles: Vec::new(),
            places: FxHashMap::default(),
            steps: Vec::new(),
            size: 0,
        }
    }

    pub fn push(&mut self, step: Step) -> Result<()> {
        self.size += 1;
        if self.size > MAX_SIZE {
            return Err(Error::Unsupported(format!(
                "the proof would hold more than {MAX_SIZE} numbers"
            )));
        }
        self.steps.push(step);
        Ok(())
    }

    /// Adds a packing of cycles of the instance's directed form.
    pub fn push_leaf(&mut self, packing: impl Iterator<Item = (Vec<u32>, Fraction)>) -> Result<()> {
        let mut leaf = Vec::new();
        for (arcs, value) in packing {
            let walk = PackedCycle { arcs, value: 0.0 };
            let cycles = match &self.splitter {
                Some(splitter) => splitter.paths(&walk),
                None => vec![walk],
            };
            for cycle in cycles {
                leaf.push(Packed(self.place_of(cycle.arcs), value.clone()));
            }
        }
        self.size += leaf.len();
        self.push(Step::Packing(leaf))
    }

    fn place_of(&mut self, arcs: Vec<u32>) -> u32 {
        *self.places.entry(arcs).or_insert_with_key(|arcs| {
            self.size += arcs.len();
            self.cycles.push(arcs.clone());
            self.cycles.len() as u32 - 1
        })
    }

    pub fn finish(self, bound: Fraction) -> Proof {
        Proof {
            bound,
            cycles: self.cycles,
            steps: self.steps,
        }
    }
}
