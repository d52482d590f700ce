//! `seymour`: Figure 1 on the equalised graph H (§3), for subsets too (§4).
//!
//! The set costs at most u·μ(Φ/u). Layers grow lazily, so a cut takes time in proportion to what it cuts off.

use taustar_model::claim::{Claim, count_in};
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
/// And once its weight has fallen this far, so that W is summed afresh long before its 32 digits run out.
pub const SPLIT_BELOW: f64 = 1e-6;

built_in!(
    Seymour,
    "seymour",
    Paper,
    "Figure 1 (§3, §4): O(log τ* log log τ*)."
);

impl RoundingMethod for Seymour {
    fn round(&self, input: &RoundingInput) -> Result<Rounded> {
        cut_all(input, input.lighter_than(0.0), RootOrder::Given, separator)
    }
}

/// Figure 1: the first layer Xᵢ with w(Xᵢ) ≤ μ(W/g) − μ(w(Aᵢ)/g) − μ(w(Bᵢ)/g).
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
    taken
        .iter()
        .for_each(|&element| h.chains[element as usize] = 0.0);
    let unit = h.unit(input.weights());
    let mut recursion = Recursion {
        input,
        regions: Regions::new(input.network, taken, order),
        ball: Ball::new(input.network.graph.nodes(), &h.chains),
        girth: h.girth,
        unit,
        separator,
        counts: CutCounts::default(),
        rounded: Rounded::new(Vec::new()),
    };
    while let Some(region) = recursion.regions.open.pop() {
        recursion.peel(region)?;
    }
    let rounded = Rounded {
        set: recursion.regions.set,
        cuts: Some(recursion.counts),
        ..recursion.rounded
    };
    let bound = unit * mu(h.weight(input.weights()) / unit);
    Ok(rounded.claiming(
        input,
        Claim::Seymour,
        bound,
        input.instance.weigh_support(&h.chains),
    ))
}

struct Recursion<'a> {
    input: &'a RoundingInput<'a>,
    regions: Regions<'a>,
    ball: Ball<'a>,
    girth: f64,
    unit: f64,
    separator: Separator,
    counts: CutCounts,
    rounded: Rounded,
}

impl Recursion<'_> {
    /// Cuts sides A off a region. Each becomes a subproblem at once, and the rest B after a while.
    fn peel(&mut self, region: Region) -> Result<()> {
        let (mut total, mut arcs) = (Sum::default(), 0);
        for arc in self.regions.live_arcs(&region) {
            self.add_chain(&mut total, arc, 1.0);
            arcs += 1;
        }
        let (first_total, mut arcs_gone) = (total.value(), 0);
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
            if f64::from(arcs_gone) >= SPLIT_AFTER * f64::from(arcs)
                || total.value() < SPLIT_BELOW * first_total
            {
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
        let (weight, allowance) = miss.map_or((1.0, 0.0), |miss| (miss.weight, miss.allowance));
        count_in(
            &mut self.rounded.claims,
            Claim::LayerCut.evaluate_if(weight * self.unit, allowance * self.unit, true),
        );
        let miss = miss?;
        grower
            .layers(miss.ends)
            .find(|layer| layer.number == miss.number)
    }

    /// Takes the layer into the set, and returns the arcs that the region loses.
    fn cut(&mut self, region: &Region, layer: Layer) -> Vec<u32> {
        let leaving = self.ball.arcs_from(&self.regions, layer.inside);
        let crossing =
            leaving.filter(|(near, link)| near + self.ball.length(link.arc) >= layer.number);
        let elements: Vec<u32> = crossing.map(|(_, link)| link.arc).collect();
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
        self.regions
            .cut(region, &elements, &self.ball.members[..layer.inside])
            .arcs
    }

    fn add_chain(&self, total: &mut Sum, arc: u32, sign: f64) {
        if self.ball.length(arc) > 0.0 {
            total.add_product(
                self.regions.network.weights[arc as usize],
                sign * self.ball.length(arc),
            );
        }
    }
}
