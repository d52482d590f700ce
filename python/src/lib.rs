//! `taustar._native`. It takes the library's requests as JSON, and speaks of graphs in numbers:
//! the Python side knows the caller's own objects.

mod graph;
mod instance;
#[path = "../../src/memory.rs"]
mod memory;
mod methods;
mod solved;
mod waiting;

use std::ffi::OsString;

use pyo3::prelude::*;
use taustar_formats::memory::{ARC_WEIGHT_NAMES, VERTEX_WEIGHT_NAMES};
use taustar_model::failure::Failure;
use taustar_model::instance::Kind;

#[global_allocator]
static ALLOCATOR: memory::Reporting = memory::Reporting;

pyo3::import_exception!(taustar._errors, InputError);
pyo3::import_exception!(taustar._errors, CheckError);

fn raise(failure: impl Into<Failure>) -> PyErr {
    match failure.into() {
        Failure::Input(message) => InputError::new_err(message),
        other => CheckError::new_err(other.to_string()),
    }
}

/// Runs the command, and returns its exit status. `host` has the words that start it again.
#[pyfunction]
fn main(
    python: Python,
    host: Vec<OsString>,
    arguments: Vec<OsString>,
    methods: Vec<methods::Listed>,
) -> u8 {
    let registry = methods::registry(methods);
    taustar_system::set_host(host);
    let words = std::iter::once("taustar".into()).chain(arguments).collect();
    python.detach(|| taustar::internal::command(&registry, words))
}

/// Does the job that standard input asks for, and answers on standard output.
#[pyfunction]
fn serve_job(
    python: Python,
    host: Vec<OsString>,
    job: &str,
    methods: Vec<methods::Listed>,
) -> PyResult<()> {
    let registry = methods::registry(methods);
    taustar_system::set_host(host);
    python
        .detach(|| taustar::internal::job::serve(&registry, job))
        .map_err(raise)
}

#[pyfunction]
fn removes_vertices(problem: &str) -> PyResult<bool> {
    Ok(problem.parse::<Kind>().map_err(raise)? == Kind::Fvs)
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.py().import("atexit")?.call_method1(
        "register",
        (wrap_pyfunction!(waiting::await_calls, module)?,),
    )?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("ARC_WEIGHT_NAMES", ARC_WEIGHT_NAMES)?;
    module.add("VERTEX_WEIGHT_NAMES", VERTEX_WEIGHT_NAMES)?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(serve_job, module)?)?;
    module.add_function(wrap_pyfunction!(removes_vertices, module)?)?;
    module.add_function(wrap_pyfunction!(graph::named_ends, module)?)?;
    module.add_function(wrap_pyfunction!(graph::number_ends, module)?)?;
    module.add_class::<graph::Graph>()?;
    module.add_class::<instance::Instance>()?;
    module.add_class::<methods::Task>()?;
    module.add_class::<solved::Solved>()
}
