//! A solve's answer. Each part becomes Python objects only when it is asked for.

use std::path::PathBuf;

use pyo3::prelude::*;
use taustar::internal::answer::Output;
use taustar::internal::solve;
use taustar_report::drawing::Medium;

use crate::instance::Instance;
use crate::raise;

#[pyclass(frozen, module = "taustar._native")]
pub struct Solved {
    pub solved: solve::Solved,
    pub instance: Py<Instance>,
}

#[pymethods]
impl Solved {
    /// Only `pickle` and `copy` call this.
    #[new]
    fn new(instance: Py<Instance>, text: &str) -> PyResult<Self> {
        let labelled = instance.get().labelled.clone();
        Ok(Self {
            solved: solve::Solved::from_text(labelled, text).map_err(raise)?,
            instance,
        })
    }

    fn __getnewargs__(&self, python: Python) -> (Py<Instance>, String) {
        (self.instance.clone_ref(python), self.solved.to_text())
    }

    fn summary(&self) -> PyResult<String> {
        let mut text = Vec::new();
        self.solved
            .write(Output::Summary, &mut text)
            .map_err(raise)?;
        Ok(String::from_utf8_lossy(&text).into())
    }

    /// The command's JSON result, without the set.
    fn details(&self) -> String {
        self.solved.details().to_string()
    }

    fn set(&self) -> Option<Vec<u32>> {
        Some(self.solved.outcome.best.as_ref()?.set.clone())
    }

    fn cover(&self) -> Option<Vec<f64>> {
        Some(self.solved.outcome.bounds.as_ref()?.cover.clone())
    }

    fn packing(&self) -> Option<Vec<(Vec<u32>, f64)>> {
        Some(
            self.solved
                .outcome
                .bounds
                .as_ref()?
                .packing
                .iter()
                .map(|cycle| (cycle.arcs.clone(), cycle.value))
                .collect(),
        )
    }

    /// Fractions are passed as their texts.
    fn cover_exact(&self) -> Option<Vec<String>> {
        let fractions = self.solved.outcome.fractions.as_ref()?;
        Some(fractions.cover.iter().map(ToString::to_string).collect())
    }

    fn packing_exact(&self) -> Option<Vec<(Vec<u32>, String)>> {
        let cycles = self.solved.outcome.fractions.as_ref()?.packing.iter();
        Some(
            cycles
                .map(|cycle| (cycle.arcs.clone(), cycle.value.to_string()))
                .collect(),
        )
    }

    fn witness(&self) -> Option<Vec<u32>> {
        self.solved.outcome.witness.clone()
    }

    fn violations(&self) -> Vec<String> {
        self.solved.outcome.violations()
    }

    fn save_certificate(&self, python: Python, path: PathBuf) -> PyResult<()> {
        python
            .detach(|| self.solved.certificate().save(path))
            .map_err(raise)
    }

    fn drawing(&self, python: Python, medium: &str, cuts: bool) -> PyResult<Vec<u8>> {
        let medium: Medium = medium.parse().map_err(raise)?;
        python
            .detach(|| self.solved.draw(cuts)?.render(medium))
            .map_err(raise)
    }
}
