//! Hosts and patterns, from files and from arrays.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use surfsplit::{Generator, GraphBuilder, ReadOptions, Result};

use crate::control::Control;
use crate::values::{Count, Id, bad_json, exception, lock};

/// The dictionary of `_graphs._file_options`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Reading {
    format: Option<String>,
    columns: Option<String>,
    header: Option<bool>,
    delimiter: Option<String>,
    comments: Option<String>,
    vertex_id: Option<String>,
    vertex_label: Option<String>,
    edge_label: Option<String>,
    label_file: Option<PathBuf>,
    edge_weight: Option<String>,
}

impl Reading {
    pub(crate) fn options(self) -> Result<ReadOptions> {
        let format = self.format.map(|name| name.parse()).transpose()?;
        let options = format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        let options = self.columns.into_iter().fold(options, ReadOptions::columns);
        let options = self.header.into_iter().fold(options, ReadOptions::header);
        let options = self.delimiter.into_iter().fold(options, ReadOptions::delimiter);
        let options = self.comments.into_iter().fold(options, ReadOptions::comments);
        let options = self.vertex_id.into_iter().fold(options, ReadOptions::vertex_id);
        let options = self.vertex_label.into_iter().fold(options, ReadOptions::vertex_label);
        let options = self.edge_label.into_iter().fold(options, ReadOptions::edge_label);
        let options = self.label_file.into_iter().fold(options, ReadOptions::label_file);
        Ok(self.edge_weight.into_iter().fold(options, ReadOptions::edge_weight))
    }
}

/// `_arrays.Arrays`. Bytes cannot change while the GIL is released, as an array could.
#[derive(FromPyObject)]
struct Arrays {
    vertices: u32,
    ends: PyBackedBytes,
    arcs: bool,
    corners: PyBackedBytes,
    face_sizes: PyBackedBytes,
    vertex_labels: Option<Vec<String>>,
    edge_labels: Option<Vec<String>>,
    edge_weights: Option<Vec<f64>>,
}

fn words(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_ne_bytes(word))
}

impl Arrays {
    fn builder(&self) -> GraphBuilder {
        let ends = self.ends.as_chunks::<4>().0.as_chunks::<2>().0;
        let corners: Vec<u32> = words(&self.corners).collect();
        let mut rest = corners.as_slice();
        let faces = words(&self.face_sizes).map_while(|size| rest.split_off(..size as usize));
        let builder = GraphBuilder::new(self.vertices).edges(ends.iter().map(|ends| ends.map(u32::from_ne_bytes)));
        let builder = self.vertex_labels.iter().fold(builder.arcs(self.arcs).faces(faces), GraphBuilder::vertex_labels);
        let builder = self.edge_labels.iter().fold(builder, GraphBuilder::edge_labels);
        self.edge_weights.iter().cloned().fold(builder, GraphBuilder::edge_weights)
    }
}

#[pyclass(frozen, module = "surfsplit._native")]
#[derive(Clone)]
pub(crate) struct Host {
    pub(crate) host: surfsplit::Host,
    integer_ids: Arc<OnceLock<Result<bool>>>,
}

impl Host {
    fn new(host: surfsplit::Host) -> Self {
        Self { host, integer_ids: Arc::default() }
    }

    /// Found once, and only for answers that name vertices, since it may take a pass over the ids.
    pub(crate) fn integer_ids(&self) -> Result<bool> {
        self.integer_ids.get_or_init(|| self.host.has_integer_ids()).clone()
    }
}

#[pymethods]
impl Host {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, reading: Reading, control: &Control) -> PyResult<Self> {
        control.run(py, |control| surfsplit::Host::open_with(path, &reading.options()?, control)).map(Self::new)
    }

    #[staticmethod]
    fn from_arrays(py: Python<'_>, arrays: Arrays, control: &Control) -> PyResult<Self> {
        control.run(py, move |control| arrays.builder().host(control)).map(Self::new)
    }

    #[staticmethod]
    fn generate(py: Python<'_>, kind: &str, size: u32, seed: u64, handles: u32, control: &Control) -> PyResult<Self> {
        let generator = Generator::new(kind.parse().map_err(exception)?, size).seed(seed).handles(handles);
        control.run(py, move |control| generator.host(control)).map(Self::new)
    }

    fn info(&self) -> PyResult<String> {
        serde_json::to_string(&self.host.info()).map_err(bad_json)
    }

    fn ids(&self, py: Python<'_>, control: &Control) -> PyResult<Vec<Id>> {
        let this = self.clone();
        control.run(py, move |_| {
            let integer_ids = this.integer_ids()?;
            Ok(this.host.ids()?.iter().map(|id| Id::new(id, integer_ids)).collect())
        })
    }

    fn pack(&self, py: Python<'_>, path: PathBuf, control: &Control) -> PyResult<()> {
        let host = self.host.clone();
        control.run(py, move |control| host.pack(path, control))
    }
}

#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct Hosts(Arc<Mutex<surfsplit::Hosts>>);

#[pymethods]
impl Hosts {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, reading: Reading, control: &Control) -> PyResult<Self> {
        let hosts = control.run(py, |control| surfsplit::Hosts::open_with(path, &reading.options()?, control))?;
        Ok(Self(Arc::new(Mutex::new(hosts))))
    }

    fn next(&self, py: Python<'_>, control: &Control) -> PyResult<Option<Host>> {
        let hosts = self.0.clone();
        Ok(control.run(py, move |_| lock(&hosts).next().transpose())?.map(Host::new))
    }
}

#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct Pattern(pub(crate) surfsplit::Pattern);

#[pymethods]
impl Pattern {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, reading: Reading, control: &Control) -> PyResult<Self> {
        control.run(py, |_| surfsplit::Pattern::open_with(path, &reading.options()?)).map(Self)
    }

    #[staticmethod]
    fn from_arrays(py: Python<'_>, arrays: Arrays, name: String, control: &Control) -> PyResult<Self> {
        control.run(py, move |_| arrays.builder().pattern(name)).map(Self)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn notices(&self) -> Vec<String> {
        self.0.notices().to_vec()
    }

    fn ids(&self) -> Vec<Id> {
        let names = self.0.vertex_names();
        let integer_ids = names.iter().all(|name| Id::is_integer(name));
        names.iter().map(|name| Id::new(name, integer_ids)).collect()
    }

    fn edges(&self) -> Vec<(u32, u32)> {
        self.0.edges().into_iter().map(Into::into).collect()
    }

    fn automorphisms(&self, py: Python<'_>, control: &Control) -> PyResult<Count> {
        let pattern = self.0.clone();
        control.run(py, move |_| Ok(Count(pattern.automorphisms())))
    }
}
