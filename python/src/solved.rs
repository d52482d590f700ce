//! A solve's answer. Each part becomes Python objects only when it is asked for.

use std::path::PathBuf;

use pyo3::prelude::*;
use taustar::internal::answer::Output;
use taustar::internal::solve;
use taustar_report::drawing::Medium;
use taustar_solvers::pipeline::Bounds;

use crate::raise;

#[pyclass(frozen, module = "taustar._native")]
pub struct Solved(pub solve::Solved);

#[pymethods]
impl Solved {
    fn summary(&self) -> PyResult<String> {
        let mut text = Vec::new();
        self.0.write(Output::Summary, &mut text).map_err(raise)?;
        Ok(String::from_utf8_lossy(&text).into())
    }

    /// The command's JSON result, without the set.
    fn details(&self) -> String {
        self.0.details().to_string()
    }

    fn tau_star(&self) -> Option<f64> {
        self.0.outcome.bounds.as_ref().and_then(Bounds::tau_star)
    }

    fn set(&self) -> Option<Vec<u32>> {
        Some(self.0.outcome.best.as_ref()?.set.clone())
    }

    fn cover(&self) -> Option<Vec<f64>> {
        Some(self.0.outcome.bounds.as_ref()?.cover.clone())
    }

    fn packing(&self) -> Option<Vec<(Vec<u32>, f64)>> {
        Some(
            self.0
                .outcome
                .bounds
                .as_ref()?
                .packing
                .iter()
                .map(|cycle| (cycle.arcs.clone(), cycle.value))
                .collect(),
        )
    }

    fn witness(&self) -> Option<Vec<u32>> {
        self.0.outcome.witness.clone()
    }

    fn violations(&self) -> Vec<String> {
        self.0.outcome.violations()
    }

    fn save_certificate(&self, python: Python, path: PathBuf) -> PyResult<()> {
        python
            .detach(|| self.0.certificate().save(path))
            .map_err(raise)
    }

    fn drawing(&self, python: Python, medium: &str, cuts: bool) -> PyResult<Vec<u8>> {
        let medium: Medium = medium.parse().map_err(raise)?;
        python
            .detach(|| self.0.draw(cuts)?.render(medium))
            .map_err(raise)
    }
}
