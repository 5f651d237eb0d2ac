//! The census of connected patterns, and graphlet degrees.

use pyo3::prelude::*;
use surfsplit::{Census, Per, Result};

use crate::control::Control;
use crate::graphs::Host;
use crate::tally::{Table, table};
use crate::values::Count;

fn census_of(size: usize, engine: &str) -> Result<Census> {
    Ok(Census::new(size)?.engine(engine.parse()?))
}

/// Each pattern's spec and count.
#[pyfunction]
pub(crate) fn census(
    py: Python<'_>,
    host: &Host,
    size: usize,
    induced: bool,
    engine: &str,
    control: &Control,
) -> PyResult<Vec<(String, Count)>> {
    let census = census_of(size, engine);
    let host = host.host.clone();
    control.run(py, move |control| {
        let census = census?.induced(induced);
        let specs = census.graphlets().into_iter().map(|graphlet| graphlet.pattern().name().to_owned());
        Ok(specs.zip(census.count(&host, control)?.into_iter().map(Count)).collect())
    })
}

#[pyfunction]
pub(crate) fn graphlet_degrees<'py>(
    py: Python<'py>,
    host: &Host,
    size: usize,
    engine: &str,
    control: &Control,
) -> PyResult<Table<'py>> {
    let census = census_of(size, engine);
    let host = host.host.clone();
    table(py, control, Per::Vertex, move |control| census?.graphlet_degrees(&host, control))
}
