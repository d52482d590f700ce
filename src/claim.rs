//! The paper's claims, each as an inequality that a run can test.

use serde::{Deserialize, Serialize};

use crate::method::named;
use crate::numeric::at_most;

named! {
    /// An inequality `value ≤ limit` that the paper proves.
    pub enum Claim ("claim") {
        RoundedFeasible = "proposition-1-feasible": "the rounded cover φ is feasible: 1 ≤ its shortest cycle",
        RoundedWeight = "proposition-1-weight": "Φ ≤ 4F",
        Girth = "lemma-2": "g = 2N ≤ the girth of H",
        Seymour = "theorem-3": "cost of seymour and seymour-best ≤ u·μ(Φ/u)",
        Truncated = "section-3.3-truncated": "cost of seymour-truncated ≤ F·(1 + 16·ln(16N)·ln log₂(16N))",
        Threshold = "section-3.3-threshold": "cost of threshold ≤ N·F",
        Radius = "lemma-5": "each sphere's radius ≤ ln(k+1)/ε",
        Spheres = "theorem-7": "cost of spheres and spheres-best ≤ 2.78·F·log₂²(k+1)",
        GreedyFeasible = "theorem-8-feasible": "the cover of greedy and matrix is feasible: 1 ≤ its shortest cycle",
        GreedyWeight = "theorem-8-weight": "F of greedy and matrix ≤ (1+ε)·τ*",
        GreedyIterations = "theorem-8-iterations": "iterations of each run ≤ N·(⌈K⌉+1)",
        Headline = "headline": "cost of best ≤ the least of the roundings' bounds",
        Reductions = "section-2": "each reduction keeps feasibility, cost and the optimum: largest ≤ least cost",
    }
}

/// One evaluation of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evaluation {
    pub claim: Claim,
    pub value: f64,
    pub limit: f64,
}

impl Claim {
    pub fn evaluate(self, value: f64, limit: f64) -> Evaluation {
        Evaluation { claim: self, value, limit }
    }
}

impl Evaluation {
    pub fn holds(&self) -> bool {
        at_most(self.value, self.limit)
    }

    /// The share of the limit that is used: above 1 is a violation.
    pub fn tightness(&self) -> f64 {
        if self.value == 0.0 { 0.0 } else { self.value / self.limit }
    }
}

/// Adds an evaluation, keeping only the tightest of each claim.
pub fn keep_tightest(kept: &mut Vec<Evaluation>, new: Evaluation) {
    match kept.iter_mut().find(|old| old.claim == new.claim) {
        Some(old) if new.tightness() > old.tightness() || !new.holds() && old.holds() => *old = new,
        Some(_) => {}
        None => kept.push(new),
    }
}
