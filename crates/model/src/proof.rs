//! A proof that no set costs less than a bound. `docs/proofs.md` says why its steps are sound.

use serde::{Deserialize, Serialize};

use crate::fraction::{Fraction, as_text};

/// Steps may be nested this deeply, so that neither the search nor a checker can run out of stack.
pub const MAX_DEPTH: usize = 500;

/// A cycle, as its arcs in order.
pub type Arcs = Vec<u32>;

/// A tree of steps, each of which proves a lower bound on what a solution pays for the elements that the step uses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof<Element = u32> {
    /// What the whole tree proves.
    #[serde(with = "as_text")]
    pub bound: Fraction,
    /// What the leaves pack. A *row* is one cycle, or a clique: k members, with a cycle for each pair of them in the
    /// order (0, 1), (0, 2), … (1, 2), …, of which no set breaks all with fewer than k − 1 elements.
    pub rows: Vec<Vec<Arcs>>,
    /// Each step is followed by the trees under it.
    pub steps: Vec<Step<Element>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Step<Element = u32> {
    /// A leaf. Its rows have no taken element, and it overloads none that is undecided.
    Packing(Vec<Packed>),
    /// Two trees follow. In the first, the solution takes at least one of these elements; in the second it keeps all.
    Branch(Vec<Element>),
    /// This many trees follow. No two use the same element, so their bounds add up.
    Split(usize),
}

/// A row's place in [`Proof::rows`], and its value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Packed(pub u32, #[serde(with = "as_text")] pub Fraction);

impl<Element> Proof<Element> {
    /// The same proof with other numbers for its arcs and other names for its elements.
    pub fn renamed<Other, Fault>(
        &self,
        arc: impl Fn(u32) -> u32,
        element: impl Fn(&Element) -> Result<Other, Fault>,
    ) -> Result<Proof<Other>, Fault> {
        let cycle = |arcs: &Arcs| arcs.iter().copied().map(&arc).collect();
        let row = |cycles: &Vec<Arcs>| cycles.iter().map(cycle).collect();
        let step = |step: &Step<Element>| {
            Ok(match step {
                Step::Packing(packing) => Step::Packing(packing.clone()),
                Step::Branch(elements) => {
                    Step::Branch(elements.iter().map(&element).collect::<Result<_, _>>()?)
                }
                Step::Split(parts) => Step::Split(*parts),
            })
        };
        Ok(Proof {
            bound: self.bound.clone(),
            rows: self.rows.iter().map(row).collect(),
            steps: self.steps.iter().map(step).collect::<Result<_, _>>()?,
        })
    }
}
