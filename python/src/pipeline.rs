//! Pipeline runs, shards and merges.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use surfsplit::{Failure, Result, RunReport, Shard};

use crate::control::Control;
use crate::values::{bad_json, exception, exception_of_kind};

/// The report as JSON, its summary table, and an exception for each failure.
type Report = (String, String, Vec<PyErr>);

#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct Pipeline(Arc<surfsplit::Pipeline>);

impl Pipeline {
    fn report(
        &self,
        py: Python<'_>,
        control: &Control,
        action: impl FnOnce(&surfsplit::Pipeline, &surfsplit::Control) -> Result<RunReport> + Send + 'static,
    ) -> PyResult<Report> {
        let pipeline = self.0.clone();
        let report = control.run(py, move |control| action(&pipeline, control))?;
        let raised = |failure: &Failure| exception_of_kind(failure.error.kind(), failure.to_string());
        let json = serde_json::to_string(&report).map_err(bad_json)?;
        Ok((json, report.to_string(), report.failures().iter().map(raised).collect()))
    }
}

#[pymethods]
impl Pipeline {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, output: Option<PathBuf>, control: &Control) -> PyResult<Self> {
        let pipeline = control.run(py, |_| surfsplit::Pipeline::open(path))?;
        Ok(Self(Arc::new(output.into_iter().fold(pipeline, surfsplit::Pipeline::with_output_dir))))
    }

    fn host_count(&self) -> usize {
        self.0.hosts().len()
    }

    fn run(&self, py: Python<'_>, control: &Control) -> PyResult<Report> {
        self.report(py, control, surfsplit::Pipeline::run)
    }

    fn pack(&self, py: Python<'_>, shard: &str, control: &Control) -> PyResult<Report> {
        let shard: Shard = shard.parse().map_err(exception)?;
        self.report(py, control, move |pipeline, control| pipeline.pack(shard, control))
    }

    fn run_shard(&self, py: Python<'_>, shard: &str, control: &Control) -> PyResult<Report> {
        let shard: Shard = shard.parse().map_err(exception)?;
        self.report(py, control, move |pipeline, control| pipeline.run_shard(shard, control))
    }

    fn merge(&self, py: Python<'_>, control: &Control) -> PyResult<Report> {
        self.report(py, control, surfsplit::Pipeline::merge)
    }
}
