//! `seymour`: Figure 1 on the equalised graph H (§3), for subsets too (§4).
//!
//! In H, each element is a chain of vertices, and every cycle that counts has at least g of them. Figure 1 sorts the
//! vertices into layers X₁, X₂, … by their distance from a root. Removing a layer X parts the side A before it from the
//! side B after it, so each cycle that is left lies within one side. The steps are:
//!
//! 1. [`cut_all`] makes H (§3.1), and splits it into regions: its strongly connected components (§4).
//! 2. [`separator`] is Figure 1. From a root, it finds the first layer that weighs no more than its *allowance*,
//!    μ(W/g) − μ(w(A)/g) − μ(w(B)/g), where W is the weight of the region.
//! 3. `Recursion::cut` takes that layer's elements into the set, and makes new regions of A.
//! 4. `Recursion::cut_region` goes on in B, from its next root.
//!
//! By induction, A and B cost at most μ(w(A)/g) and μ(w(B)/g). The allowance is what they leave of μ(W/g), so the
//! region costs at most that: Theorem 3. With weights in units of the least one, u, the set costs at most u·μ(Φ/u).
//!
//! Layers grow lazily, so a cut takes time in proportion to what it cuts off.

use taustar_model::claim::{Claim, Evaluation, count_in};
use taustar_model::error::Result;
use taustar_model::evidence::CutShape;
use taustar_model::numeric::Sum;

use super::ball::Ball;
use super::equalise::Equalised;
use super::layers::{Grower, Layer, Scale};
use super::mu::mu;
use super::regions::{Region, Regions, RootOrder};
use crate::method::{CutCounts, Rounded, RoundingInput, RoundingMethod, built_in};
use crate::network::Demand;

/// What is left of a region is split into components anew once this share of its arcs is gone. Any share keeps the
/// bound, and a constant one keeps the time near linear.
pub const SPLIT_AFTER: f64 = 0.25;
/// A region is also split anew once its weight W has fallen to this share. W is kept up to date by subtraction, to about
/// 32 digits, and splitting sums it afresh long before those run out.
pub const SPLIT_BELOW: f64 = 1e-6;

built_in!(
    Seymour,
    "seymour",
    Paper,
    "Figure 1 (§3, §4): O(log τ* log log τ*)."
);

impl RoundingMethod for Seymour {
    fn round(&self, input: &RoundingInput) -> Result<Rounded> {
        // Elements of weight 0 cost nothing, so they are taken first.
        let free = input.lighter_than(0.0);
        cut_all(input, free, RootOrder::Given, separator)
    }
}

/// Figure 1: the first layer Xᵢ with w(Xᵢ) ≤ μ(W/g) − μ(w(Aᵢ)/g) − μ(w(Bᵢ)/g).
///
/// The layers start at the demand's root. In the problem `separate` a demand is a pair, and both ends are tried.
pub fn separator(grower: &mut Grower, demand: Demand) -> Option<Layer> {
    grower
        .regions
        .orientations(demand)
        .find_map(|ends| grower.layers(ends).find(|layer| layer.qualifies()))
}

/// Chooses a layer, and leaves the ball grown at least that far. Nothing if no layer will do.
pub type Separator = fn(&mut Grower, Demand) -> Option<Layer>;

/// §3.2: takes `taken`, and then cuts layers until no cycle that counts is left. The bound is Theorem 3's on the layers.
pub fn cut_all(
    input: &RoundingInput,
    taken: Vec<u32>,
    order: RootOrder,
    separator: Separator,
) -> Result<Rounded> {
    let mut h = Equalised::new(input);
    for &element in &taken {
        h.chains[element as usize] = 0.0;
    }
    let unit = h.unit(input.weights());
    let mut recursion = Recursion {
        input,
        regions: Regions::new(input.network, taken, order),
        ball: Ball::new(input.network.graph.nodes(), &h.chains),
        girth: h.girth,
        unit,
        separator,
        counts: CutCounts::default(),
        claims: Vec::new(),
    };
    while let Some(region) = recursion.regions.open.pop() {
        recursion.cut_region(region)?;
    }
    let rounded = Rounded {
        cuts: Some(recursion.counts),
        claims: recursion.claims,
        ..Rounded::new(recursion.regions.set)
    };
    let bound = unit * mu(h.weight(input.weights()) / unit);
    // The most that this method could take: every element with a chain. Only a bound below that can fail.
    let dearest = input.instance.weigh_support(&h.chains);
    Ok(rounded.claiming(input, Claim::Seymour, bound, dearest))
}

/// The recursion of §3.2. Its stack is `regions.open`.
struct Recursion<'a> {
    input: &'a RoundingInput<'a>,
    regions: Regions<'a>,
    ball: Ball<'a>,
    /// g.
    girth: f64,
    /// u, the least weight in H.
    unit: f64,
    separator: Separator,
    counts: CutCounts,
    /// A violation for each root at which no layer qualified.
    claims: Vec<Evaluation>,
}

impl Recursion<'_> {
    /// Cuts at one root of the region after another. Each side A becomes new regions at once. What is left is the side
    /// B, which is split into components only after it has shrunk enough.
    fn cut_region(&mut self, region: Region) -> Result<()> {
        // W, the weight in H of what is left of the region.
        let mut total = Sum::default();
        let mut arcs = 0;
        for arc in self.regions.live_arcs(&region) {
            self.add_chain(&mut total, arc, 1.0);
            arcs += 1;
        }
        let first_total = total.value();
        let mut arcs_gone = 0;
        for &demand in &region.demands {
            if !self.regions.holds(&region, demand) {
                continue;
            }
            self.input.in_time()?;
            let scale = Scale {
                region: region.id,
                total,
                girth: self.girth,
                unit: self.unit,
            };
            let Some(layer) = self.choose(scale, demand) else {
                continue;
            };
            for arc in self.cut(&region, layer) {
                self.add_chain(&mut total, arc, -1.0);
                arcs_gone += 1;
            }
            let is_smaller = f64::from(arcs_gone) >= SPLIT_AFTER * f64::from(arcs);
            let is_lighter = total.value() < SPLIT_BELOW * first_total;
            if is_smaller || is_lighter {
                self.regions.reopen(region);
                break;
            }
        }
        Ok(())
    }

    /// Theorem 3 says that some layer qualifies. If none does, that is a violation, and the nearest miss is cut.
    fn choose(&mut self, scale: Scale, demand: Demand) -> Option<Layer> {
        let mut grower = Grower {
            regions: &self.regions,
            ball: &mut self.ball,
            scale,
        };
        if let Some(layer) = (self.separator)(&mut grower, demand) {
            return Some(layer);
        }
        let all = self
            .regions
            .orientations(demand)
            .flat_map(|ends| grower.layers(ends).collect::<Vec<_>>());
        let miss = all.min_by(|a, b| a.share_of_allowance().total_cmp(&b.share_of_allowance()));
        // With no layer at all, any weight over an allowance of 0 records the violation.
        let (weight, allowance) = miss.map_or((1.0, 0.0), |miss| (miss.weight, miss.allowance));
        let could_fail = true;
        let violation =
            Claim::LayerCut.evaluate_if(weight * self.unit, allowance * self.unit, could_fail);
        count_in(&mut self.claims, violation);
        let miss = miss?;
        // The ball must be grown from the same end as the layer that is cut.
        grower
            .layers(miss.ends)
            .find(|layer| layer.number == miss.number)
    }

    /// Here Figure 1 cuts. Takes the layer into the set, makes new regions of the side A, and
    /// returns the arcs that the region loses.
    fn cut(&mut self, region: &Region, layer: Layer) -> Vec<u32> {
        // An element at distance d with a chain of ℓ vertices has one in each of the layers d+1 … d+ℓ.
        let elements: Vec<u32> = self
            .ball
            .arcs_from(&self.regions, layer.inside)
            .filter(|(distance, link)| distance + self.ball.length(link.arc) >= layer.number)
            .map(|(_, link)| link.arc)
            .collect();
        let shape = || CutShape::Layer {
            number: layer.number,
            unit: self.unit,
        };
        self.input.report(|| {
            self.regions
                .describe_cut(region, layer.ends, shape(), &elements)
        });
        if !elements.is_empty() {
            self.counts.made += 1;
            self.counts.past_first_layer += u64::from(!layer.is_first);
        }
        let side_a = &self.ball.members[..layer.inside];
        self.regions.cut(region, &elements, side_a).arcs
    }

    /// Adds the weight of an arc's chain to `total`, or with the sign −1 subtracts it.
    fn add_chain(&self, total: &mut Sum, arc: u32, sign: f64) {
        let vertices = self.ball.length(arc);
        // An arc without a chain may weigh ∞.
        if vertices > 0.0 {
            total.add_product(self.regions.network.weights[arc as usize], sign * vertices);
        }
    }
}
