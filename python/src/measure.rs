//! Measures and distances.

use std::sync::Mutex;

use pyo3::prelude::*;
use surfsplit::{Measure, Measurement};

use crate::control::Control;
use crate::graphs::Host;
use crate::values::{Id, bad_json, exception, lock};

/// The value, the vertices, the edges and the separated pair.
type Answer = (Option<u64>, Vec<Id>, Vec<(Id, Id)>, Option<(Id, Id)>);

fn answer(found: &Measurement, integer_ids: bool) -> Answer {
    let vertices = found.vertices().iter().map(|id| Id::new(id, integer_ids)).collect();
    let pair = |ids| Id::pair(ids, integer_ids);
    (found.value(), vertices, found.edges().iter().map(pair).collect(), found.separated().map(pair))
}

/// `request` is a pipeline's `[[measure]]` table, as JSON.
#[pyfunction]
pub(crate) fn measure(py: Python<'_>, host: &Host, request: &str, control: &Control) -> PyResult<Answer> {
    // By way of a value, so that an error names no line of a text that the caller never saw.
    let measure: Measure = serde_json::from_str(request).and_then(serde_json::from_value).map_err(bad_json)?;
    let host = host.clone();
    control.run(py, move |control| Ok(answer(&host.host.measure(&measure, control)?, host.integer_ids()?)))
}

#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct DistanceIndex {
    index: Mutex<surfsplit::DistanceIndex>,
    integer_ids: bool,
}

#[pymethods]
impl DistanceIndex {
    #[new]
    fn new(py: Python<'_>, host: &Host, max: u32, control: &Control) -> PyResult<Self> {
        let host = host.clone();
        control.run(py, move |control| {
            let index = Mutex::new(surfsplit::DistanceIndex::new(&host.host, max, control)?);
            Ok(Self { index, integer_ids: host.integer_ids()? })
        })
    }

    fn distance(&self, py: Python<'_>, source: &str, target: &str) -> PyResult<Option<u32>> {
        py.detach(|| lock(&self.index).distance(source, target)).map_err(exception)
    }

    fn measure(&self, py: Python<'_>, source: &str, target: &str) -> PyResult<Answer> {
        let found = py.detach(|| lock(&self.index).measure(source, target)).map_err(exception)?;
        Ok(answer(&found, self.integer_ids))
    }
}
