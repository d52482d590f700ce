//! The integer optimum with a proof that can be checked, in exact arithmetic.
//!
//! The other searches are faster, but rest on reduction rules, a SAT solver or HiGHS's tolerances. This one uses only
//! what a checker of a hundred lines can follow: branches, splits, and packings of cycles and cliques.

mod parts;
mod search;
mod writer;

use num_bigint::BigInt;
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;
use taustar_model::fraction::{WholeWeights, of_weight};
use taustar_model::instance::{Instance, flags};
use taustar_model::proof::{Proof, Step};

use self::search::Search;
use self::writer::Writer;
use crate::network::{Contracted, Network, Shape};

/// What the searches of all components share.
struct Context<'a> {
    /// The instance's directed form, and that contracted.
    directed: &'a Instance,
    contracted: &'a Contracted<'a>,
    weights: &'a WholeWeights,
    /// How many times a cycle of the directed form counts: twice if it is two undirected paths.
    stretch: f64,
    deadline: &'a Deadline,
}

/// A cheapest solution, which is `set` if that is one, with its proof. Neither is checked yet.
pub fn prove(instance: &Instance, set: &[u32], deadline: &Deadline) -> Result<(Vec<u32>, Proof)> {
    let directed = instance.directed();
    let network = Network::new(&directed);
    let weights = WholeWeights::new(instance);
    let context = Context {
        directed: &directed,
        contracted: &Contracted::new(&network, Shape::Contracted),
        weights: &weights,
        stretch: if instance.kind == directed.kind {
            1.0
        } else {
            2.0
        },
        deadline,
    };
    let mut writer = Writer::new(instance);
    let bound = context.prove_bound(set, &mut writer)?;
    let optimum = if bound == weights.cost(set) {
        set.to_vec()
    } else {
        context.find_optimum(instance, set)?
    };
    Ok((optimum, writer.finish(&weights.unit * bound)))
}

impl Context<'_> {
    /// Writes the proof, and returns the optimum in whole units. What the solution `set` pays in each component is the
    /// ceiling there.
    fn prove_bound(&self, set: &[u32], writer: &mut Writer) -> Result<BigInt> {
        let components = &self.contracted.components;
        let forced: Vec<_> = self.contracted.forced().collect();
        let mut bound: BigInt = forced
            .iter()
            .map(|(element, _)| self.weights.of(*element))
            .sum();
        writer.push(Step::Split(1 + components.len()))?;
        writer.push_leaf(
            forced
                .into_iter()
                .map(|(_, cycle)| (vec![cycle.arcs], of_weight(cycle.value))),
        )?;
        let in_set = flags(self.weights.multiples.len(), set);
        for component in components {
            let mut search = Search::new(self, component, writer)?;
            let ceiling = search.cost_within(&in_set);
            bound += search
                .run(ceiling.clone())?
                .map_or(ceiling, |optimum| self.weights.cost(&optimum));
        }
        Ok(bound)
    }

    /// A search gives a set only where it beats its ceiling. Parts of `set` cannot stand in for the others, since they
    /// may hold elements that contraction has dropped. So this searches again, with each ceiling a unit higher.
    fn find_optimum(&self, instance: &Instance, set: &[u32]) -> Result<Vec<u32>> {
        let free = (0..instance.weights.len() as u32)
            .filter(|&element| instance.weights[element as usize] == 0.0);
        let forced = self.contracted.forced().map(|(element, _)| element);
        let mut optimum: Vec<u32> = free.chain(forced).collect();
        let in_set = flags(instance.weights.len(), set);
        let mut discarded = Writer::new(instance);
        for component in &self.contracted.components {
            let mut search = Search::new(self, component, &mut discarded)?;
            let ceiling = search.cost_within(&in_set) + 1;
            optimum.extend(search.run(ceiling)?.expect("the set is under the ceiling"));
        }
        Ok(optimum)
    }
}
