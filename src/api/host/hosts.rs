//! The hosts that one name stands for.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Host, Origin, has_packed_name};
use crate::graph::RawGraph;
use crate::input::{self, Graphs, ReadOptions};
use crate::store::{MAGIC, Store};
use crate::support::{Control, Error, Result};

/// The graphs of a file in order: many for a collection such as graph6, and one for anything else.
pub struct Hosts {
    name: PathBuf,
    contents: Contents,
    origin: Option<Arc<Origin>>,
    control: Control,
}

enum Contents {
    Packed(Option<Arc<Store>>),
    Spec(Option<Box<RawGraph>>),
    Text(Box<Graphs>),
}

impl Hosts {
    /// Opens a packed map, a file in any readable format, or a spec.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::default(), &Control::new())
    }

    /// As [`open`](Self::open). `-` is standard input, and a file goes before a spec of the same name.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions, control: &Control) -> Result<Self> {
        let path = path.as_ref();
        let origin = Origin::of(path, options);
        let could_be_spec = || path != Path::new("-") && !path.metadata().is_ok_and(|found| !found.is_dir());
        let contents = if origin.is_some() && is_packed_map(path) {
            let mut store = Store::open(path)?;
            if let Some(file) = &options.label_file {
                let ids = store.read_all_ids(control)?;
                let labels =
                    input::read_label_file(file, options.vertex_label.as_deref(), &ids, store.vertex_count(), control)?;
                store = store.with_vertex_labels(&labels, control)?;
            }
            Contents::Packed(Some(Arc::new(store)))
        } else if let Some(spec) = path.to_str().filter(|_| could_be_spec()).and_then(input::parse_spec) {
            Contents::Spec(Some(Box::new(input::finish_spec(spec?, path, options, control)?)))
        } else {
            Contents::Text(Box::new(input::open(path, options, control)?))
        };
        let origin =
            origin.filter(|_| matches!(contents, Contents::Text(_)) || options.label_file.is_some()).map(Arc::new);
        Ok(Self { name: path.to_owned(), contents, origin, control: control.clone() })
    }

    /// Whether the format is one that can hold several graphs.
    pub fn is_collection(&self) -> bool {
        matches!(&self.contents, Contents::Text(graphs) if graphs.is_collection())
    }

    /// Whether the file is a packed map.
    pub fn is_packed(&self) -> bool {
        matches!(self.contents, Contents::Packed(_))
    }

    /// The next graph as it was read, without the cost of embedding and packing it.
    pub(crate) fn next_raw(&mut self) -> Option<Result<RawGraph>> {
        self.next_raw_for(false)
    }

    /// As [`next_raw`](Self::next_raw), for a writer that may want faces.
    pub(super) fn next_raw_for(&mut self, wants_faces: bool) -> Option<Result<RawGraph>> {
        match &mut self.contents {
            Contents::Packed(store) => store.take().map(|store| store.to_raw_for(wants_faces, &self.control)),
            Contents::Spec(raw) => raw.take().map(|raw| Ok(*raw)),
            Contents::Text(graphs) => graphs.next(),
        }
    }

    /// A host with a [provisional](Store::provisional) store, with its graph and the control under which that would be
    /// packed. The graph remains the next one. `None` for a packed map and for a collection.
    pub(crate) fn peek_provisional(&mut self) -> Result<Option<(Host, &RawGraph, &Control)>> {
        if matches!(self.contents, Contents::Text(_)) && !self.is_collection() {
            self.contents = Contents::Spec(self.next_raw().transpose()?.map(Box::new));
        }
        let Contents::Spec(Some(raw)) = &self.contents else { return Ok(None) };
        let store = Store::provisional(raw, &self.control).map_err(|error| error.in_file(&self.name))?;
        Ok(store.map(|store| (Host { store: Arc::new(store), origin: None }, &**raw, &self.control)))
    }

    /// The one host, or an error if there are none or several.
    pub fn only(mut self) -> Result<Host> {
        let host = self.next().ok_or_else(|| Error::input("it holds no graph").in_file(&self.name))??;
        match self.next_raw().transpose()? {
            None => Ok(host),
            Some(_) => Err(Error::input("it holds several graphs, but one is needed here")
                .in_file(&self.name)
                .remedy("give a file with just one of them")),
        }
    }
}

impl Iterator for Hosts {
    type Item = Result<Host>;

    fn next(&mut self) -> Option<Result<Host>> {
        if let Contents::Packed(store) = &mut self.contents {
            return store.take().map(|store| Ok(Host { store, origin: self.origin.clone() }));
        }
        Some(self.next_raw()?.and_then(|raw| {
            let host = Host::from_raw(raw, &self.control).map_err(|error| error.in_file(&self.name))?;
            Ok(Host { origin: self.origin.clone(), ..host })
        }))
    }
}

impl fmt::Debug for Hosts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hosts").field("name", &self.name).finish_non_exhaustive()
    }
}

/// By its name or its first bytes.
pub(crate) fn is_packed_map(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    has_packed_name(path) || File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
}
