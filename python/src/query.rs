//! Counts, copies and tallies.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use surfsplit::{Occurrence, Result};

use crate::control::Control;
use crate::graphs::{Host, Pattern, Reading};
use crate::tally::{Table, table};
use crate::values::{Count, Id, bad_json, exception, lock};

/// The most copies that are turned into Python objects at a time.
const BATCH: usize = 8192;

#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct Query(surfsplit::Query);

#[pymethods]
impl Query {
    #[new]
    #[pyo3(signature = (
        pattern, *, induced=false, embedded=false, colourful=false, engine="auto", decomposition="auto", merge="product"
    ))]
    fn new(
        pattern: &Pattern,
        induced: bool,
        embedded: bool,
        colourful: bool,
        engine: &str,
        decomposition: &str,
        merge: &str,
    ) -> PyResult<Self> {
        let query = surfsplit::Query::new(pattern.0.clone()).induced(induced).embedded(embedded).colourful(colourful);
        let with_stages =
            || Ok(query.engine(engine.parse()?).decomposition(decomposition.parse()?).merge(merge.parse()?));
        with_stages().map(Self).map_err(exception)
    }

    fn find(&self, py: Python<'_>, host: &Host, control: &Control) -> PyResult<Option<Vec<Id>>> {
        let query = self.0.clone();
        let host = host.clone();
        control.run(py, move |control| {
            let named = |copy| Ok(ids(&copy, host.integer_ids()?).collect());
            query.find(&host.host, control)?.map(named).transpose()
        })
    }

    fn copies(&self, py: Python<'_>, host: &Host, control: &Control) -> PyResult<Copies> {
        let query = self.0.clone();
        let host = host.clone();
        control.run(py, move |control| Copies::new(query.copies(&host.host, control)?, &host))
    }

    fn sample(&self, py: Python<'_>, host: &Host, count: u64, seed: u64, control: &Control) -> PyResult<Copies> {
        let query = self.0.clone();
        let host = host.clone();
        control.run(py, move |control| Copies::new(query.sample(&host.host, count, seed, control)?, &host))
    }

    fn tally<'py>(
        &self,
        py: Python<'py>,
        host: &Host,
        per: &str,
        orbits: bool,
        control: &Control,
    ) -> PyResult<Table<'py>> {
        let query = self.0.clone();
        let host = host.host.clone();
        let per = per.parse().map_err(exception)?;
        table(py, control, per, move |control| query.tally(&host, per, orbits, control))
    }

    fn explain(&self, py: Python<'_>, host: &Host, control: &Control) -> PyResult<String> {
        let query = self.0.clone();
        let host = host.host.clone();
        serde_json::to_string(&control.run(py, move |control| query.explain(&host, control))?).map_err(bad_json)
    }
}

#[pyfunction]
pub(crate) fn count_all(
    py: Python<'_>,
    queries: Vec<Py<Query>>,
    host: &Host,
    control: &Control,
) -> PyResult<Vec<Count>> {
    let queries: Vec<_> = queries.iter().map(|query| query.get().0.clone()).collect();
    let host = host.host.clone();
    let counts = control.run(py, move |control| surfsplit::Query::count_all(&queries, &host, control))?;
    Ok(counts.into_iter().map(Count).collect())
}

/// As [`count_all`], for a host that is read for these counts alone, and so may need no embedding.
#[pyfunction]
pub(crate) fn count_file(
    py: Python<'_>,
    queries: Vec<Py<Query>>,
    path: PathBuf,
    reading: Reading,
    control: &Control,
) -> PyResult<Vec<Count>> {
    let queries: Vec<_> = queries.iter().map(|query| query.get().0.clone()).collect();
    let counts = control.run(py, move |control| {
        let hosts = surfsplit::Hosts::open_with(path, &reading.options()?, control)?;
        if hosts.is_collection() {
            return surfsplit::Query::count_all(&queries, &hosts.only()?, control);
        }
        let mut counts = Vec::new();
        hosts.count(&queries, control, |_, of_graph| {
            counts.extend_from_slice(of_graph);
            Ok(())
        })?;
        Ok(counts)
    })?;
    Ok(counts.into_iter().map(Count).collect())
}

fn ids(copy: &Occurrence, integer_ids: bool) -> impl Iterator<Item = Id> {
    copy.ids().map(move |id| Id::new(id, integer_ids))
}

#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct Copies {
    copies: Arc<Mutex<surfsplit::Copies>>,
    integer_ids: bool,
}

impl Copies {
    fn new(copies: surfsplit::Copies, host: &Host) -> Result<Self> {
        Ok(Self { copies: Arc::new(Mutex::new(copies)), integer_ids: host.integer_ids()? })
    }
}

#[pymethods]
impl Copies {
    /// Waits for one copy, and gives it with others that are ready, end to end. Empty after the last.
    fn batch(&self, py: Python<'_>, control: &Control) -> PyResult<Vec<Id>> {
        let copies = self.copies.clone();
        let integer_ids = self.integer_ids;
        control.run(py, move |_| {
            let mut copies = lock(&copies);
            let mut batch = Vec::new();
            let first = copies.next();
            let ready = copies.size_hint().0.min(BATCH - 1);
            for copy in first.into_iter().chain(copies.by_ref().take(ready)) {
                batch.extend(ids(&copy?, integer_ids));
            }
            Ok(batch)
        })
    }
}
