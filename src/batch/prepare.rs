//! Opens a host for a run: text is packed once, and reused until it changes.

use std::fs;
use std::path::Path;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::Pipeline;
use super::inputs::Input;
use super::state::{KEY_SALT, Lock, Record, digest, digest_file, remove_file, remove_files_if};
use crate::api::host::{Host, Hosts, is_packed_map};
use crate::support::files::is_draft_name;
use crate::support::{Control, Error, ErrorKind, Result};

const MAP: &str = "map.ssmap";
const INDEX: &str = "source";
/// Rises when a reader is corrected, so that a run does not go on counting in a graph that was misread.
const READERS: u32 = 1;

/// Whether a host that earlier readers have packed will do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Packed {
    ByTheseReaders,
    /// For a merge, which needs the graph that its shards saw.
    ByAny,
}

pub(super) enum Content {
    Graph(Host),
    /// Stays text, and holds this many graphs.
    Collection(usize),
}

pub(super) struct Prepared {
    pub(super) content: Content,
    /// Changes whenever the graphs, their ids or their labels do.
    pub(super) key: String,
    /// Of the host's file, if that is text.
    pub(super) checksum: Option<String>,
    pub(super) seconds: f64,
}

impl Prepared {
    pub(super) fn is_collection(&self) -> bool {
        matches!(self.content, Content::Collection(_))
    }
}

/// What was made from a text file, and how the file then was.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Source {
    stamp: String,
    options: String,
    checksum: String,
    key: String,
    /// The size of a collection; for anything else there is a packed map.
    graphs: Option<usize>,
    seconds: f64,
    #[serde(default)]
    readers: u32,
}

impl Record for Source {
    const KIND: &str = "source";
}

/// Changes when the file is written to. The time of the inode's change also shows a write that restored the date.
fn stamp(path: &Path) -> Result<String> {
    let found = fs::metadata(path).map_err(|error| Error::io(error, path))?;
    #[cfg(unix)]
    let changed = (std::os::unix::fs::MetadataExt::ctime(&found), std::os::unix::fs::MetadataExt::ctime_nsec(&found));
    #[cfg(not(unix))]
    let changed = ();
    Ok(digest(format!("{} {:?} {changed:?}", found.len(), found.modified().ok())))
}

fn options_key(pipeline: &Pipeline, control: &Control) -> Result<String> {
    // The label file counts by its content, since its path depends on where the command is typed.
    let mut options = pipeline.options.clone();
    let labels = options.label_file.take().map(|path| digest_file(&path, control)).transpose()?;
    Ok(digest(format!("{KEY_SALT} {options:?} {labels:?}")))
}

pub(super) fn prepare(pipeline: &Pipeline, input: &Input, packed: Packed, control: &Control) -> Result<Prepared> {
    let started = Instant::now();
    if input.path == Path::new("-") || input.path.exists() && !input.path.is_file() && !input.path.is_dir() {
        return Err(Error::input("a run must be able to read a host again").remedy("save the stream to a file first"));
    }
    if !input.path.is_file() || is_packed_map(&input.path) {
        let host = Host::open_with(&input.path, &pipeline.options, control)?;
        let key = host.info().checksum;
        let seconds = started.elapsed().as_secs_f64();
        return Ok(Prepared { content: Content::Graph(host), key, checksum: None, seconds });
    }
    let folder = pipeline.layout.host_state(&input.folder);
    let _lock = Lock::exclusive(&folder.join("lock"), "another process to pack it", control)?;
    let stamp_now = stamp(&input.path)?;
    let options = options_key(pipeline, control)?;
    let known = Source::load(&folder.join(INDEX), control)?
        .filter(|source| source.options == options && (source.readers == READERS || packed == Packed::ByAny));
    let checksum = match &known {
        Some(source) if source.stamp == stamp_now => source.checksum.clone(),
        _ => digest_file(&input.path, control)?,
    };
    if let Some(source) = known.filter(|source| source.checksum == checksum)
        && let Some(prepared) = reopen(&source, &folder)
    {
        if source.stamp != stamp_now {
            Source { stamp: stamp_now, ..source }.save(&folder.join(INDEX))?;
        }
        return Ok(prepared);
    }
    remove_files_if(&folder, |name| name == INDEX || is_draft_name(name))?;
    let (key, graphs) = read(pipeline, input, &folder, control)?;
    if stamp(&input.path)? != stamp_now {
        return Err(Error::input("it changed while it was read").in_file(&input.path).remedy("run again"));
    }
    let key = key.unwrap_or_else(|| digest(format!("{checksum} {options}")));
    let source = Source {
        stamp: stamp_now,
        options,
        checksum,
        key,
        graphs,
        seconds: started.elapsed().as_secs_f64(),
        readers: READERS,
    };
    source.save(&folder.join(INDEX))?;
    reopen(&source, &folder).ok_or_else(|| Error::input("it cannot be read back").in_file(&folder.join(MAP)))
}

/// Packs one graph and gives its key, or reads through a collection and gives its size.
fn read(
    pipeline: &Pipeline,
    input: &Input,
    folder: &Path,
    control: &Control,
) -> Result<(Option<String>, Option<usize>)> {
    let mut hosts = Hosts::open_with(&input.path, &pipeline.options, control)?;
    if !hosts.is_collection() {
        let host = hosts.only()?;
        host.pack(folder.join(MAP), control)?;
        return Ok((Some(host.info().checksum), None));
    }
    remove_file(&folder.join(MAP))?;
    let graphs = std::iter::from_fn(|| hosts.next_raw()).try_fold(0, |graphs, raw| raw.map(|_| graphs + 1))?;
    Ok((None, Some(graphs)))
}

fn reopen(source: &Source, folder: &Path) -> Option<Prepared> {
    let content = match source.graphs {
        Some(graphs) => Content::Collection(graphs),
        None => {
            Content::Graph(Host::open_packed(folder.join(MAP)).ok().filter(|host| host.info().checksum == source.key)?)
        }
    };
    Some(Prepared {
        content,
        key: source.key.clone(),
        checksum: Some(source.checksum.clone()),
        seconds: source.seconds,
    })
}

/// Damage deep in a packed map shows only when a task reads that far. The next run then packs again.
pub(super) fn forget_if_damaged(pipeline: &Pipeline, input: &Input, error: Error) -> Error {
    let folder = pipeline.layout.host_state(&input.folder);
    if error.kind() == ErrorKind::Input
        && error.file() == Some(&folder.join(MAP))
        && remove_file(&folder.join(INDEX)).is_ok()
    {
        return error.remedy("run again, and it will be packed afresh");
    }
    error
}
