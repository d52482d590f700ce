//! Collects the steps of a proof, and holds it to its size limit.

use rustc_hash::FxHashMap;
use taustar_model::error::{Error, Result};
use taustar_model::evidence::PackedCycle;
use taustar_model::fraction::Fraction;
use taustar_model::instance::Instance;
use taustar_model::instance::undirected::WalkSplitter;
use taustar_model::proof::{Arcs, Packed, Proof, Step};

/// The most numbers that a proof may hold: its steps, its leaves' values and its cycles' arcs. That is some 30 MB of
/// JSON, and 250 MB of memory.
const MAX_SIZE: usize = 2_000_000;

pub struct Writer {
    splitter: Option<WalkSplitter>,
    rows: Vec<Vec<Arcs>>,
    places: FxHashMap<Vec<Arcs>, u32>,
    steps: Vec<Step>,
    size: usize,
}

impl Writer {
    pub fn new(instance: &Instance) -> Self {
        Self {
            splitter: WalkSplitter::of(instance),
            rows: Vec::new(),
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

    /// Adds a packing of rows of the instance's directed form.
    pub fn push_leaf(
        &mut self,
        packing: impl Iterator<Item = (Vec<Arcs>, Fraction)>,
    ) -> Result<()> {
        let mut leaf = Vec::new();
        for (cycles, value) in packing {
            for row in self.as_given(cycles) {
                leaf.push(Packed(self.place_of(row), value.clone()));
            }
        }
        self.size += leaf.len();
        self.push(Step::Packing(leaf))
    }

    /// An undirected instance has no cliques, and each of its walks is two paths.
    fn as_given(&self, cycles: Vec<Arcs>) -> Vec<Vec<Arcs>> {
        let Some(splitter) = &self.splitter else {
            return vec![cycles];
        };
        let paths = cycles
            .into_iter()
            .flat_map(|arcs| splitter.paths(&PackedCycle { arcs, value: 0.0 }));
        paths.map(|path| vec![path.arcs]).collect()
    }

    fn place_of(&mut self, row: Vec<Arcs>) -> u32 {
        *self.places.entry(row).or_insert_with_key(|row| {
            self.size += row.iter().map(Vec::len).sum::<usize>();
            self.rows.push(row.clone());
            self.rows.len() as u32 - 1
        })
    }

    pub fn finish(self, bound: Fraction) -> Proof {
        Proof {
            bound,
            rows: self.rows,
            steps: self.steps,
        }
    }
}
