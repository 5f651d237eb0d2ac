//! `surfsplit._native`: the crate's API in Python's terms. The package's Python modules make it pleasant.

mod census;
mod control;
mod family;
mod graphs;
mod measure;
mod pipeline;
mod query;
mod tally;
mod values;

use std::ffi::OsString;

use pyo3::prelude::*;

#[pyfunction]
fn run_cli(py: Python<'_>, args: Vec<OsString>) -> u8 {
    py.detach(|| surfsplit::run_cli(args))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("LimitError", module.py().get_type::<values::LimitError>())?;
    module.add_function(wrap_pyfunction!(run_cli, module)?)?;
    module.add_class::<control::Control>()?;
    module.add_class::<family::Family>()?;
    module.add_class::<family::Members>()?;
    module.add_class::<graphs::Host>()?;
    module.add_class::<graphs::Hosts>()?;
    module.add_class::<graphs::Pattern>()?;
    module.add_class::<measure::DistanceIndex>()?;
    module.add_class::<pipeline::Pipeline>()?;
    module.add_class::<query::Copies>()?;
    module.add_class::<query::Query>()?;
    module.add_function(wrap_pyfunction!(census::census, module)?)?;
    module.add_function(wrap_pyfunction!(census::graphlet_degrees, module)?)?;
    module.add_function(wrap_pyfunction!(measure::measure, module)?)?;
    module.add_function(wrap_pyfunction!(query::count_file, module)?)?;
    module.add_function(wrap_pyfunction!(query::count_all, module)?)
}
