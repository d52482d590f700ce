//! Expands a `[methods]` table into the calls to make on each instance.

use serde::Deserialize;
use taustar_model::error::{Error, Result};
use taustar_model::method::Improve;
use taustar_records::{Call, External, Maker, MethodName, Solver, one_or_many};
use taustar_solvers::method::{validate_epsilon, validate_gap};
use taustar_solvers::registry::NO_ROUNDING;

use crate::toolbox::Toolbox;

#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Methods {
    #[serde(deserialize_with = "one_or_many")]
    fractional: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    epsilon: Vec<f64>,
    #[serde(deserialize_with = "one_or_many")]
    gap: Vec<f64>,
    #[serde(deserialize_with = "one_or_many")]
    rounding: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    improve: Vec<Improve>,
    #[serde(deserialize_with = "one_or_many")]
    baselines: Vec<String>,
    exact: bool,
}

impl Default for Methods {
    fn default() -> Self {
        let (fractional, rounding, improve) = (
            vec!["proximal".into()],
            vec!["best".into()],
            vec![Improve::None],
        );
        Self {
            fractional,
            epsilon: Vec::new(),
            gap: Vec::new(),
            rounding,
            improve,
            baselines: Vec::new(),
            exact: false,
        }
    }
}

impl Methods {
    pub fn calls(&self, toolbox: &Toolbox, externals: &[External]) -> Result<Vec<Call>> {
        let outside = |with_cover: bool| {
            let matching = externals
                .iter()
                .filter(move |external| external.takes_cover() == with_cover);
            matching.map(|external| Ok(Maker::External(external.clone().into())))
        };
        let none = || Maker::Rounding(MethodName::new(NO_ROUNDING, None));
        let rounding = |name: &String| {
            Ok(toolbox
                .methods
                .rounding(name)?
                .map_or_else(none, |method| Maker::Rounding(toolbox.name_of(&*method))))
        };
        let baseline = |name: &String| {
            Ok(Maker::Baseline(
                toolbox.name_of(&*toolbox.methods.baseline(name)?),
            ))
        };
        let mut with_cover: Vec<Maker> = self
            .rounding
            .iter()
            .map(rounding)
            .chain(outside(true))
            .collect::<Result<_>>()?;
        let without_cover: Vec<Maker> = self
            .baselines
            .iter()
            .map(baseline)
            .chain(outside(false))
            .collect::<Result<_>>()?;
        if with_cover.is_empty() {
            with_cover.push(none());
        }
        let solvers = self.solvers(toolbox)?;
        if solvers.is_empty() && without_cover.is_empty() {
            return Err(Error::Invalid(
                "name a fractional solver, a baseline or an external solver".into(),
            ));
        }
        let mut calls = vec![
            Call::Load,
            Call::Reduce {
                optimum: self.exact,
            },
        ];
        for solver in solvers {
            calls.push(Call::Relax(solver.clone()));
            calls.extend(self.sets(Some(&solver), &with_cover));
        }
        calls.extend(self.sets(None, &without_cover));
        calls.extend(self.exact.then_some(Call::Exact));
        let mut seen = rustc_hash::FxHashSet::default();
        calls.retain(|call| seen.insert(call.key()));
        Ok(calls)
    }

    fn solvers(&self, toolbox: &Toolbox) -> Result<Vec<Solver>> {
        self.epsilon
            .iter()
            .try_for_each(|&epsilon| validate_epsilon(epsilon).map(drop))?;
        self.gap
            .iter()
            .try_for_each(|&gap| validate_gap(gap).map(drop))?;
        if !self.gap.is_empty() && !self.epsilon.is_empty() {
            return Err(Error::Invalid(
                "give either epsilon or gap, not both".into(),
            ));
        }
        let mut solvers = Vec::new();
        for name in &self.fractional {
            let method = toolbox.methods.solver(name)?;
            let solver = |epsilon, gap| Solver {
                method: toolbox.name_of(&*method),
                epsilon,
                gap,
            };
            match method.default_epsilon(0) {
                _ if !self.gap.is_empty() => {
                    solvers.extend(self.gap.iter().map(|&gap| solver(None, Some(gap))))
                }
                Some(_) if !self.epsilon.is_empty() => solvers.extend(
                    self.epsilon
                        .iter()
                        .map(|&epsilon| solver(Some(epsilon), None)),
                ),
                usual => solvers.push(solver(usual, None)),
            }
        }
        Ok(solvers)
    }

    fn sets(&self, solver: Option<&Solver>, makers: &[Maker]) -> Vec<Call> {
        let mut calls = Vec::new();
        for maker in makers {
            let improvements = if maker.is_none() || self.improve.is_empty() {
                &[Improve::None][..]
            } else {
                &self.improve
            };
            calls.extend(improvements.iter().map(|&improve| Call::Set {
                solver: solver.cloned(),
                maker: maker.clone(),
                improve,
            }));
        }
        calls
    }
}
