//! From an answer to its drawing.

use taustar_formats::labelled::Labelled;
use taustar_model::digits::significant;
use taustar_model::evidence::Cut;
use taustar_model::failure::Fallible;
use taustar_report::drawing::{Drawing, Picture};
use taustar_solvers::pipeline::Bounds;

/// What a drawing shows beside the graph. All of it is checked.
#[derive(Default)]
pub struct Shown {
    pub bounds: Option<Bounds>,
    /// With the name of what made it.
    pub set: Option<(String, Vec<u32>)>,
    pub cuts: Vec<Cut>,
}

impl Shown {
    pub fn lay_out(&self, labelled: &Labelled) -> Fallible<Picture> {
        let instance = &labelled.instance;
        let number = |value| significant(value, 5);
        let tau_star = self
            .bounds
            .as_ref()
            .and_then(Bounds::tau_star)
            .filter(|&tau_star| tau_star > 0.0);
        let relaxation = self.bounds.as_ref().map(|bounds| match bounds.tau_star() {
            Some(tau_star) => format!("τ* = {}", number(tau_star)),
            None => format!("the cover weighs {}", number(bounds.upper)),
        });
        let cost = self.set.as_ref().map(|(maker, set)| {
            let cost = instance.cost(set);
            let ratio =
                tau_star.map(|tau_star| format!(" = {} τ*", significant(cost / tau_star, 4)));
            format!(
                "{maker} costs {}{}",
                number(cost),
                ratio.unwrap_or_default()
            )
        });
        let drawing = Drawing {
            instance,
            names: (0..instance.vertices as u32)
                .map(|vertex| labelled.label(vertex))
                .collect(),
            cover: self.bounds.as_ref().map_or(&[], |bounds| &bounds.cover),
            set: self.set.as_ref().map(|(_, set)| &set[..]),
            cuts: &self.cuts,
            title: relaxation
                .into_iter()
                .chain(cost)
                .collect::<Vec<_>>()
                .join("; "),
        };
        drawing.lay_out()
    }
}
