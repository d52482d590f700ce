//! Expands a `[methods]` table into the calls to make on each instance.

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::Value;
use taustar_formats::quoted;
use taustar_model::error::{Error, Result};
use taustar_model::method::Improve;
use taustar_records::{Call, External, Maker, MethodName, Parameters, Solver, one_or_many};
use taustar_solvers::method::{Method, validate_epsilon, validate_gap};
use taustar_solvers::registry::NO_ROUNDING;

use crate::grid;
use crate::toolbox::Toolbox;

/// A method in a list is its name, or a table of its name, under `method`, and a grid of its parameters.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Methods {
    #[serde(deserialize_with = "one_or_many")]
    fractional: Vec<Value>,
    #[serde(deserialize_with = "one_or_many")]
    epsilon: Vec<f64>,
    #[serde(deserialize_with = "one_or_many")]
    gap: Vec<f64>,
    #[serde(deserialize_with = "one_or_many")]
    rounding: Vec<Value>,
    #[serde(deserialize_with = "one_or_many")]
    improve: Vec<Improve>,
    #[serde(deserialize_with = "one_or_many")]
    baselines: Vec<Value>,
    exact: bool,
}

impl Default for Methods {
    fn default() -> Self {
        Self {
            fractional: vec!["proximal".into()],
            epsilon: Vec::new(),
            gap: Vec::new(),
            rounding: vec!["best".into()],
            improve: vec![Improve::None],
            baselines: Vec::new(),
            exact: false,
        }
    }
}

impl Methods {
    /// Each call once, without repeats.
    pub fn calls(&self, toolbox: &Toolbox, externals: &[External]) -> Result<Vec<Call>> {
        let mut with_cover = self.roundings(toolbox)?;
        let mut without_cover = self.baselines(toolbox)?;
        for external in externals.iter().filter(|external| !external.fractional) {
            let maker = Maker::External(external.clone().into());
            if external.takes_cover() {
                with_cover.push(maker);
            } else {
                without_cover.push(maker);
            }
        }
        if with_cover.is_empty() {
            with_cover.push(no_rounding());
        }
        let solvers = self.solvers(toolbox, externals)?;
        if solvers.is_empty() && without_cover.is_empty() {
            return Err(Error::Invalid(
                "name a fractional solver, a baseline or an external solver".into(),
            ));
        }
        let optimum = self.exact;
        let mut calls = vec![Call::Load, Call::Reduce { optimum }];
        for solver in solvers {
            calls.push(Call::Relax(solver.clone()));
            calls.extend(self.sets(Some(&solver), &with_cover));
        }
        calls.extend(self.sets(None, &without_cover));
        if self.exact {
            calls.push(Call::Exact);
        }
        let mut seen = FxHashSet::default();
        calls.retain(|call| seen.insert(call.key()));
        Ok(calls)
    }

    fn roundings(&self, toolbox: &Toolbox) -> Result<Vec<Maker>> {
        let mut makers = Vec::new();
        for item in &self.rounding {
            let (name, grid) = name_and_grid(item)?;
            match toolbox.methods.rounding(name)? {
                Some(method) => {
                    let names = variants(toolbox, &*method, &grid)?;
                    makers.extend(names.into_iter().map(Maker::Rounding));
                }
                None => makers.push(no_rounding()),
            }
        }
        Ok(makers)
    }

    fn baselines(&self, toolbox: &Toolbox) -> Result<Vec<Maker>> {
        let mut makers = Vec::new();
        for item in &self.baselines {
            let (name, grid) = name_and_grid(item)?;
            let names = variants(toolbox, &*toolbox.methods.baseline(name)?, &grid)?;
            makers.extend(names.into_iter().map(Maker::Baseline));
        }
        Ok(makers)
    }

    fn solvers(&self, toolbox: &Toolbox, externals: &[External]) -> Result<Vec<Solver>> {
        for &epsilon in &self.epsilon {
            validate_epsilon(epsilon)?;
        }
        for &gap in &self.gap {
            validate_gap(gap)?;
        }
        if !self.gap.is_empty() && !self.epsilon.is_empty() {
            return Err(Error::Invalid(
                "give either epsilon or gap, not both".into(),
            ));
        }
        let mut solvers = Vec::new();
        for item in &self.fractional {
            let (name, grid) = name_and_grid(item)?;
            let method = toolbox.methods.solver(name)?;
            for name in variants(toolbox, &*method, &grid)? {
                solvers.extend(self.accuracies(Solver::new(name, method.default_epsilon(0))));
            }
        }
        for external in externals.iter().filter(|external| external.fractional) {
            let name = MethodName::new(&external.name, None).with(external.parameters.clone());
            solvers.extend(self.accuracies(Solver {
                external: Some(external.clone().into()),
                ..Solver::new(name, None)
            }));
        }
        Ok(solvers)
    }

    /// The solver at each gap; or at each ε, if it has a use for one; or else as it is.
    fn accuracies(&self, usual: Solver) -> Vec<Solver> {
        let at = |epsilon, gap| Solver {
            epsilon,
            gap,
            ..usual.clone()
        };
        if !self.gap.is_empty() {
            self.gap.iter().map(|&gap| at(None, Some(gap))).collect()
        } else if usual.epsilon.is_some() && !self.epsilon.is_empty() {
            self.epsilon
                .iter()
                .map(|&epsilon| at(Some(epsilon), None))
                .collect()
        } else {
            vec![usual]
        }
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
                repeat: 1,
            }));
        }
        calls
    }
}

impl Toolbox {
    /// The calls, with each that may be random followed by its repeats.
    pub(crate) fn repeated(&self, calls: &[Call], repeats: u32) -> Vec<Call> {
        let mut all = Vec::new();
        for call in calls {
            let may_be_random = call.maker().is_some_and(|maker| self.may_be_random(maker));
            let count = if may_be_random { repeats } else { 1 };
            for number in 1..=count {
                let mut copy = call.clone();
                if let Call::Set { repeat, .. } = &mut copy {
                    *repeat = number;
                }
                all.push(copy);
            }
        }
        all
    }
}

fn no_rounding() -> Maker {
    Maker::Rounding(MethodName::new(NO_ROUNDING, None))
}

fn name_and_grid(item: &Value) -> Result<(&str, Parameters)> {
    let Some(name) = item.get("method").unwrap_or(item).as_str() else {
        return Err(Error::Invalid(format!(
            "a method is a name, or a table such as {{ method = \"mine\", radius = [0.25, 0.5] }}, not {item}"
        )));
    };
    let mut grid = item.as_object().cloned().unwrap_or_default();
    grid.shift_remove("method");
    Ok((name, Parameters(grid)))
}

/// The method at each point of a grid.
fn variants(toolbox: &Toolbox, method: &dyn Method, grid: &Parameters) -> Result<Vec<MethodName>> {
    if let Some(unknown) = grid.0.keys().find(|name| !method.takes_parameter(name)) {
        return Err(Error::Invalid(format!(
            "the method {} takes no parameter {}",
            method.name(),
            quoted(unknown)
        )));
    }
    let points = grid::points(grid).map_err(Error::Invalid)?.into_iter();
    Ok(points
        .map(|point| toolbox.name_of(method).with(point))
        .collect())
}
