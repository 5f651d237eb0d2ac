//! Tells the files that a run wrote from all others, which it neither replaces nor removes.
//!
//! A result is known by its checksum in a record under `.surfsplit`. Where that was deleted, the last report has the
//! checksums of the hosts' results, and the files that cover all hosts are known by how they start.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::Pipeline;
use super::state::{COUNTS, Layout, MEASURES, Published, REPORT, RESERVED, digest_file, remove_file};
use crate::support::files::{OutputFile, Place};
use crate::support::{Control, Error, Result};

/// How each of the files that cover all hosts starts. The report, which vouches for the others, is removed last.
pub(super) const SIGNATURES: [(&str, &str); 3] = [
    (MEASURES, "host\tgraph\tmeasure\tvalue\n"),
    (COUNTS, "host\tgraph\tpattern\tcount\n"),
    (REPORT, "{\n  \"report_version\": "),
];

/// The files that the run reads, by their canonical paths. A spec is none, though its results' folder has its name.
pub(super) fn files_read(pipeline: &Pipeline) -> HashSet<PathBuf> {
    let sources = pipeline.sources.iter().chain(&pipeline.options.label_file).map(PathBuf::as_path);
    pipeline.hosts().chain(sources).filter(|path| path.is_file()).filter_map(|path| path.canonicalize().ok()).collect()
}

/// Fails if a file that the run reads lies where it writes.
pub(super) fn spare_inputs(pipeline: &Pipeline) -> Result<()> {
    let Ok(root) = pipeline.layout.root.canonicalize() else { return Ok(()) };
    let writes_files = pipeline.tasks.iter().any(|task| task.file.is_some());
    let folders = pipeline.inputs.iter().filter(|_| writes_files).map(|input| input.folder.as_str());
    let written: HashSet<_> = RESERVED.into_iter().chain(folders).collect();
    for real in files_read(pipeline) {
        let top = real.strip_prefix(&root).ok().and_then(|inside| inside.iter().next());
        if top.is_some_and(|top| written.contains(&*top.to_string_lossy())) {
            return Err(Error::input("the output would overwrite this input")
                .in_file(&real)
                .remedy("choose another `dir` under [output]"));
        }
    }
    Ok(())
}

pub(super) fn has_signature(layout: &Layout, name: &str) -> bool {
    let path = layout.root.join(name);
    let starts_with = |signature: &str| {
        let mut start = vec![0; signature.len()];
        File::open(&path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == signature.as_bytes()
    };
    SIGNATURES.iter().any(|(known, signature)| *known == name && path.is_file() && starts_with(signature))
}

/// Whether a run wrote this file, which is given relative to its output folder.
pub(super) fn is_output(layout: &Layout, file: &Path) -> bool {
    match file.iter().map(|word| word.to_string_lossy()).collect::<Vec<_>>().as_slice() {
        [name] => has_signature(layout, name),
        [host, _] => layout.results(host).is_file(),
        [top, shard, _] => layout.root.join(&**top) == layout.shards() && shard.contains("-of-"),
        _ => false,
    }
}

/// Fails unless writing to `path` destroys nothing: it is free, empty, a pipe or a device.
pub(super) fn check_free(path: &Path) -> Result<()> {
    match Place::of(path) {
        Ok(Place::File(_, Some(found))) if found.len() > 0 => {}
        Err(error) if error.kind() == io::ErrorKind::IsADirectory => {}
        place => return place.map(drop).map_err(|error| Error::io(error, path)),
    }
    Err(Error::input("a result belongs here, but this is not known to be an earlier run's")
        .in_file(path)
        .remedy("move it away, or choose another `dir` under [output]"))
}

/// Whether the file is there as it was written. A record with no checksum has only the length to go by.
pub(super) fn is_intact(layout: &Layout, file: &Published, control: &Control) -> Result<bool> {
    let path = layout.root.join(&file.path);
    if !fs::metadata(&path).is_ok_and(|found| found.is_file() && found.len() == file.bytes) {
        return Ok(false);
    }
    file.checksum.as_ref().map_or(Ok(true), |checksum| Ok(digest_file(&path, control)? == *checksum))
}

/// Whether both are files, with the same content.
pub(super) fn is_copy(one: &Path, other: &Path, control: &Control) -> Result<bool> {
    let length = |path: &Path| path.metadata().ok().filter(Metadata::is_file).map(|found| found.len());
    Ok(length(one).is_some()
        && length(one) == length(other)
        && digest_file(one, control)? == digest_file(other, control)?)
}

/// The files that were removed to make way for others, which get their modes.
#[derive(Default)]
pub(super) struct Withdrawn(HashMap<PathBuf, Metadata>);

impl Withdrawn {
    /// Removes a regular file. A symbolic link to it stays, so that the next result goes to the same place.
    pub(super) fn remove(&mut self, path: &Path) -> Result<()> {
        if let Ok(Place::File(real, Some(found))) = Place::of(path) {
            remove_file(&real)?;
            self.0.insert(path.to_owned(), found);
        }
        Ok(())
    }

    pub(super) fn install(&self, whole: &Path, path: &Path, control: &Control) -> Result<()> {
        OutputFile::install(whole, path, self.0.get(path), control)
    }

    /// Removes an earlier result if it is as it was written. If it was edited and is `wanted` again, it is renamed.
    pub(super) fn withdraw(
        &mut self,
        layout: &Layout,
        file: &Published,
        wanted: bool,
        control: &Control,
    ) -> Result<()> {
        let path = layout.root.join(&file.path);
        // The record may have come with a copied folder, so it is not trusted to point inside this one.
        let stays_inside =
            file.path.iter().count() >= 2 && file.path.components().all(|word| matches!(word, Component::Normal(_)));
        if !stays_inside || !path.is_file() {
            return Ok(());
        }
        if !layout.is_state(&path) && !is_intact(layout, file, control)? {
            return set_aside(&path, wanted, control);
        }
        // What a link leads to may be the user's archive, so it goes only to make way for the next result.
        if wanted { self.remove(&path) } else { remove_file(&path) }
    }
}

/// Keeps a result that may have been edited: under another name if its own is `wanted`.
pub(super) fn set_aside(path: &Path, wanted: bool, control: &Control) -> Result<()> {
    let mut fate = "is left alone".to_owned();
    if wanted {
        let mut aside = path.with_added_extension("edited");
        for number in 2.. {
            if aside.symlink_metadata().is_err() {
                break;
            }
            aside = path.with_added_extension(format!("edited{number}"));
        }
        fs::rename(path, &aside).map_err(|error| Error::io(error, path))?;
        fate = format!("is now {}", aside.display());
    }
    control.notice(&format!("{} may have changed since a run wrote it, and {fate}", path.display()));
    Ok(())
}
