//! `hybrid._native`: the library's calls, each made without the GIL. The package `hybrid` turns their results into tables.

#[path = "../../src/allocator.rs"]
mod allocator;
mod analysis;
mod inputs;
mod solution;

use std::ffi::OsString;
use std::io::Write;

use hybrid::{ErrorKind, Status};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(hybrid, Error, PyException, "Bad input, or a request that makes no sense. `kind` says which.");

fn raised(py: Python, error: hybrid::Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Input => "input",
        ErrorKind::Request => "request",
        ErrorKind::File => "file",
        ErrorKind::Stopped => "stopped",
        _ => "internal",
    };
    let raised = Error::new_err(error.to_string());
    raised.value(py).setattr("kind", kind).err().unwrap_or(raised)
}

fn word(status: Status) -> &'static str {
    match status {
        Status::Optimal => "optimal",
        Status::Infeasible => "infeasible",
        Status::Unbounded => "unbounded",
        Status::Limit => "limit",
        _ => "failed",
    }
}

#[pyfunction]
fn run(py: Python, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| hybrid::run_with(arguments));
    drop(std::io::stdout().flush());
    code
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    let error = module.py().get_type::<Error>();
    error.setattr("kind", "request")?;
    module.add("Error", error)?;
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<analysis::Analysis>()?;
    module.add_class::<solution::Solution>()?;
    module.add_function(wrap_pyfunction!(run, module)?)
}
