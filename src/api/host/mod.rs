//! The large graph, from a file, a spec or the caller's arrays.

mod builder;
mod convert;
mod formulas;
mod hosts;
mod info;
mod origin;
mod structure;
#[cfg(test)]
mod tests;

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use crate::graph::{MAX_HOST_VERTICES, RawGraph};
use crate::input::generate::Generator;
use crate::input::{Format, ReadOptions};
use crate::output::graphs;
use crate::store::Store;
use crate::support::files::spare_inputs;
use crate::support::{Control, Error, Result};
pub use builder::GraphBuilder;
pub use convert::Conversion;
pub use hosts::Hosts;
pub(crate) use hosts::is_packed_map;
pub use info::HostInfo;
use origin::Origin;
pub use structure::VertexLists;

/// A simple undirected graph, drawn on a surface where that is possible. Clones share it.
///
/// Text is packed in memory, or in [scratch](Control::scratch) if it does not fit. A packed map is memory-mapped, and read only where a query needs it.
///
/// ```
/// let k4 = surfsplit::Host::from_edges(4, [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]])?;
/// assert_eq!(k4.info().euler_genus, Some(0));
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone)]
pub struct Host {
    store: Arc<Store>,
    origin: Option<Arc<Origin>>,
}

impl Host {
    /// Opens a packed map, a file in any readable format, or a spec such as `grid5x5`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::default(), &Control::new())
    }

    /// As [`open`](Self::open). `-` is standard input. A collection must hold just one graph: see [`Hosts`].
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions, control: &Control) -> Result<Self> {
        Hosts::open_with(path, options, control)?.only()
    }

    /// Opens a packed map, and fails on any other file.
    pub fn open_packed(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self { store: Arc::new(Store::open(path.as_ref())?), origin: None })
    }

    /// The graph on vertices `0..vertices` with these edges. Loops and repeats are dropped.
    pub fn from_edges(vertices: u32, edges: impl IntoIterator<Item = [u32; 2]>) -> Result<Self> {
        GraphBuilder::new(vertices).edges(edges).host(&Control::new())
    }

    /// The mesh on vertices `0..vertices` with these polygons, wound either way.
    pub fn from_faces(vertices: u32, faces: impl IntoIterator<Item = impl AsRef<[u32]>>) -> Result<Self> {
        GraphBuilder::new(vertices).faces(faces).host(&Control::new())
    }

    pub(crate) fn from_raw(raw: RawGraph, control: &Control) -> Result<Self> {
        Ok(Self { store: Arc::new(Store::build(raw, control)?), origin: None })
    }

    pub(crate) fn store(&self) -> &Arc<Store> {
        &self.store
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u64 {
        self.store.vertex_count().into()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> u64 {
        self.store.edge_count()
    }

    /// The vertices' ids, in the order of the input.
    pub fn ids(&self) -> Result<Vec<String>> {
        let all = 0..self.store.vertex_count();
        let places = self.store.read_file_order(all.clone())?;
        let ids = self.store.read_ids(all.clone())?;
        let mut ordered = vec![String::new(); places.len()];
        all.zip(places).for_each(|(v, place)| ordered[place as usize] = ids.get(v));
        Ok(ordered)
    }

    /// Whether every id is a plain decimal number below 2^63. It may take a pass over the ids.
    pub fn has_integer_ids(&self) -> Result<bool> {
        self.store.has_integer_ids()
    }

    /// The host's size, surface and layering, which takes no pass over its edges.
    pub fn info(&self) -> HostInfo {
        HostInfo::of(&self.store)
    }

    /// Writes a packed map, which appears under its name only when it is whole.
    pub fn pack(&self, path: impl AsRef<Path>, control: &Control) -> Result<()> {
        self.spare_input(path.as_ref())?;
        let source = match &self.origin {
            Some(origin) => origin.fingerprint(control)?,
            None => self.store.source(),
        };
        self.store.save(path.as_ref(), source, control)
    }

    /// Whether this is a packed map of the file at `path` as it now is, read with these options.
    ///
    /// The file is read only if its size is unchanged but its time is not.
    pub fn is_packed_from(&self, path: impl AsRef<Path>, options: &ReadOptions, control: &Control) -> Result<bool> {
        match (self.store.source(), Origin::of(path.as_ref(), options)) {
            (Some(source), Some(origin)) => origin.matches(source, control),
            _ => Ok(false),
        }
    }

    /// Writes the host with its ids and data in `format`, or else in the one that the name tells.
    ///
    /// A mesh's holes are written as faces.
    pub fn write(&self, path: impl AsRef<Path>, format: Option<Format>, control: &Control) -> Result<()> {
        let path = path.as_ref();
        if format.is_none() && has_packed_name(path) {
            return self.pack(path, control);
        }
        self.spare_input(path)?;
        let control = &control.or_scratch_beside(path);
        let format = graphs::output_format(path, format)?;
        write_text(self.store.to_raw_for(format.is_mesh(), control)?, path, format, control)
    }

    /// As [`write`](Self::write), to any writer, which needs no buffer of its own and is flushed at the end.
    ///
    /// ```
    /// use surfsplit::{Control, Format, Host};
    ///
    /// let mut bytes = Vec::new();
    /// Host::open("K4")?.write_to(&mut bytes, Format::Graph6, &Control::new())?;
    /// assert_eq!(bytes, b"C~\n");
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn write_to(&self, mut writer: impl Write, format: Format, control: &Control) -> Result<()> {
        let mut raw = convert::adapt_to_format(self.store.to_raw_for(format.is_mesh(), control)?, format, control)?;
        formulas::guard(&mut raw, format, None, control)?;
        graphs::write_to(&raw, &mut writer, format, control)
    }

    /// Checks every byte of the packed map, and that it holds a graph with the layers and the genus that it states.
    pub fn verify(&self, control: &Control) -> Result<()> {
        self.store.verify(control)
    }

    pub(crate) fn spare_input(&self, output: &Path) -> Result<()> {
        spare_inputs(output, self.store.path().into_iter().chain(self.origin.iter().flat_map(|origin| origin.files())))
    }
}

impl fmt::Debug for Host {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Host")
            .field("vertices", &self.vertex_count())
            .field("edges", &self.edge_count())
            .finish_non_exhaustive()
    }
}

impl Generator {
    /// Makes the host in memory. A lattice that does not fit there is made in scratch.
    pub fn host(&self, control: &Control) -> Result<Host> {
        Ok(Host { store: Arc::new(self.store(control)?), origin: None })
    }

    /// Writes the host in `format`, or else in the one that the name tells, which may be `.ssmap`.
    pub fn write(&self, path: impl AsRef<Path>, format: Option<Format>, control: &Control) -> Result<()> {
        let path = path.as_ref();
        let control = &control.or_scratch_beside(path);
        if format.is_none() && has_packed_name(path) {
            return self.host(control)?.pack(path, control);
        }
        let format = graphs::output_format(path, format)?;
        write_text(self.clone().coordinates(true).raw_within(control)?, path, format, control)
    }
}

fn write_text(raw: RawGraph, path: &Path, format: Format, control: &Control) -> Result<()> {
    let mut raw = convert::adapt_to_format(raw, format, control)?;
    formulas::guard(&mut raw, format, Some(path), control)?;
    graphs::write(&raw, path, Some(format), control)
}

pub(crate) fn has_packed_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ssmap"))
}

fn check_vertices(vertices: u32, used: &[u32]) -> Result<()> {
    if u64::from(vertices) > MAX_HOST_VERTICES {
        return Err(Error::limit(format!("the graph has {vertices} vertices, but the limit is {MAX_HOST_VERTICES}")));
    }
    match used.iter().find(|&&v| v >= vertices) {
        Some(v) => Err(Error::input(format!("vertex {v} is not among the {vertices} vertices, which count from 0"))),
        None => Ok(()),
    }
}
