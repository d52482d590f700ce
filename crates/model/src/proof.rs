//! A proof that no set costs less than a bound. `docs/proofs.md` says why its steps are sound.

use serde::{Deserialize, Serialize};

use crate::fraction::{Fraction, as_text};

/// Steps may be nested this deeply, so that neither the search nor a checker can run out of stack.
pub const MAX_DEPTH: usize = 500;

/// A tree of steps, each of which proves a lower bound on what a solution pays for the elements that the step uses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof<Element = u32> {
    /// What the whole tree proves.
    #[serde(with = "as_text")]
    pub bound: Fraction,
    /// The cycles that the leaves refer to, each as its arcs in order.
    pub cycles: Vec<Vec<u32>>,
    /// Each step is followed by the trees under it.
    pub steps: Vec<Step<Element>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Step<Element = u32> {
    /// A leaf. Its cycles have no taken element, and it overloads none that is undecided.
    Packing(Vec<Packed>),
    /// Two trees follow. In the first, the solution takes at least one of these elements; in the second it keeps all.
    Branch(Vec<Element>),
    /// This many trees follow. No two use the same element, so their bounds add up.
    Split(usize),
}

/// A cycle's place in [`Proof::cycles`], and its value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Packed(pub u32, #[serde(with = "as_text")] pub Fraction);

impl<Element> Proof<Element> {
    /// The same proof with other numbers for its arcs and other names for its elements.
    pub fn renamed<Other, Fault>(
        &self,
        arc: impl Fn(u32) -> u32,
        element: impl Fn(&Element) -> Result<Other, Fault>,
    ) -> Result<Proof<Other>, Fault> {
        let cycle = |arcs: &Vec<u32>| arcs.iter().copied().map(&arc).collect();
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
            cycles: self.cycles.iter().map(cycle).collect(),
            steps: self.steps.iter().map(step).collect::<Result<_, _>>()?,
        })
    }
}
