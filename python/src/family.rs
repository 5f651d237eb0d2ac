//! Families of subgraphs. A member is a list of indices into the edges.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::prelude::*;
use surfsplit::Result;

use crate::control::Control;
use crate::graphs::{Host, Pattern};
use crate::values::{Count, Id, exception, lock};

/// A batch of members ends once it has about this many edges.
const BATCH_EDGES: usize = 1 << 15;

#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct Family {
    family: surfsplit::Family,
    integer_ids: bool,
}

impl Family {
    fn build(
        py: Python<'_>,
        host: &Host,
        control: &Control,
        build: impl FnOnce(&surfsplit::Host, &surfsplit::Control) -> Result<surfsplit::Family> + Send + 'static,
    ) -> PyResult<Self> {
        let host = host.clone();
        control
            .run(py, move |control| Ok(Self { family: build(&host.host, control)?, integer_ids: host.integer_ids()? }))
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        control: &Control,
        question: impl FnOnce(&surfsplit::Family, &surfsplit::Control) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let family = self.family.clone();
        control.run(py, move |control| question(&family, control))
    }

    fn combine(
        &self,
        py: Python<'_>,
        other: &Self,
        control: &Control,
        operation: fn(&surfsplit::Family, &surfsplit::Family, &surfsplit::Control) -> Result<surfsplit::Family>,
    ) -> PyResult<Self> {
        let other = other.family.clone();
        let family = self.ask(py, control, move |family, control| operation(family, &other, control))?;
        Ok(Self { family, integer_ids: self.integer_ids })
    }
}

#[pymethods]
impl Family {
    #[staticmethod]
    fn of_class(py: Python<'_>, host: &Host, name: &str, control: &Control) -> PyResult<Self> {
        let class = name.parse().map_err(exception)?;
        Self::build(py, host, control, move |host, control| surfsplit::Family::of_class(host, class, control))
    }

    #[staticmethod]
    fn subdivisions_of(py: Python<'_>, host: &Host, pattern: &Pattern, control: &Control) -> PyResult<Self> {
        let pattern = pattern.0.clone();
        Self::build(py, host, control, move |host, control| surfsplit::Family::subdivisions_of(host, &pattern, control))
    }

    #[staticmethod]
    fn copies_of(py: Python<'_>, host: &Host, pattern: &Pattern, control: &Control) -> PyResult<Self> {
        let pattern = pattern.0.clone();
        Self::build(py, host, control, move |host, control| surfsplit::Family::copies_of(host, &pattern, control))
    }

    #[staticmethod]
    fn forbidding(py: Python<'_>, host: &Host, patterns: Vec<Py<Pattern>>, control: &Control) -> PyResult<Self> {
        let patterns: Vec<_> = patterns.iter().map(|pattern| pattern.get().0.clone()).collect();
        Self::build(py, host, control, move |host, control| surfsplit::Family::forbidding(host, &patterns, control))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, control: &Control) -> PyResult<Self> {
        let family = control.run(py, |control| surfsplit::Family::load(path, control))?;
        Ok(Self { integer_ids: family.edges().as_flattened().iter().all(|id| Id::is_integer(id)), family })
    }

    fn save(&self, py: Python<'_>, path: PathBuf, control: &Control) -> PyResult<()> {
        self.ask(py, control, |family, control| family.save(path, control))
    }

    fn edges(&self) -> Vec<(Id, Id)> {
        self.family.edges().iter().map(|edge| Id::pair(edge, self.integer_ids)).collect()
    }

    fn weights(&self) -> Option<Vec<f64>> {
        self.family.weights().map(<[f64]>::to_vec)
    }

    fn count(&self, py: Python<'_>, control: &Control) -> PyResult<Count> {
        self.ask(py, control, surfsplit::Family::count).map(Count)
    }

    fn counts_by_size(&self, py: Python<'_>, control: &Control) -> PyResult<Vec<Count>> {
        Ok(self.ask(py, control, surfsplit::Family::counts_by_size)?.into_iter().map(Count).collect())
    }

    fn heaviest(&self, py: Python<'_>, weights: Vec<f64>, control: &Control) -> PyResult<Option<Vec<usize>>> {
        self.ask(py, control, move |family, control| family.heaviest(&weights, control))
    }

    fn contains(&self, edges: Vec<usize>) -> bool {
        self.family.contains(&edges)
    }

    fn members(&self) -> Members {
        Members(Arc::new(Mutex::new(self.family.members())))
    }

    fn sample(&self, py: Python<'_>, count: u64, seed: u64, control: &Control) -> PyResult<Vec<Vec<usize>>> {
        self.ask(py, control, move |family, control| family.samples(count, seed, control)?.collect())
    }

    fn union(&self, py: Python<'_>, other: &Self, control: &Control) -> PyResult<Self> {
        self.combine(py, other, control, surfsplit::Family::union)
    }

    fn intersection(&self, py: Python<'_>, other: &Self, control: &Control) -> PyResult<Self> {
        self.combine(py, other, control, surfsplit::Family::intersection)
    }

    fn difference(&self, py: Python<'_>, other: &Self, control: &Control) -> PyResult<Self> {
        self.combine(py, other, control, surfsplit::Family::difference)
    }
}

#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct Members(Arc<Mutex<surfsplit::Members>>);

#[pymethods]
impl Members {
    /// The next few members. Empty after the last.
    fn batch(&self, py: Python<'_>, control: &Control) -> PyResult<Vec<Vec<usize>>> {
        let members = self.0.clone();
        control.run(py, move |_| {
            let mut members = lock(&members);
            let mut batch = Vec::new();
            let mut edges = 0;
            while edges < BATCH_EDGES
                && let Some(member) = members.next()
            {
                edges += member.len() + 1;
                batch.push(member);
            }
            Ok(batch)
        })
    }
}
