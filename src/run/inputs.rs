//! The host files that a pipeline names.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern, glob_with};

use super::names::{file_name, host_names};
use crate::error::{Error, Result};
use crate::formats::parse_spec;

const WILDCARDS: [char; 3] = ['*', '?', '['];

/// One host file, or a spec. A file that is missing is reported when its turn comes.
#[derive(Debug)]
pub(super) struct Input {
    /// What the results call it.
    pub(super) name: String,
    /// The name, made safe for a folder.
    pub(super) folder: String,
    pub(super) path: PathBuf,
    pub(super) bytes: u64,
}

/// A path of the pipeline file, whose folder is `base`.
pub(super) fn locate(base: &Path, written: &str) -> PathBuf {
    let exact = base.join(written);
    let tidied = base.join(written.trim().replace('\\', "/"));
    if exact.exists() { exact } else { tidied }
}

/// As [`locate`], but a spec stays as it is, unless a file has its name.
pub(super) fn locate_graph(base: &Path, written: &str) -> PathBuf {
    let path = locate(base, written);
    if !path.is_file() && parse_spec(written.trim()).is_some() { written.trim().into() } else { path }
}

/// Each file once, in the order written, with each wildcard's matches in the order of their names.
pub(super) fn find(base: &Path, entries: &[String], output: &Path) -> Result<Vec<Input>> {
    let mut paths = Vec::new();
    for entry in entries {
        let path = locate_graph(base, entry);
        let is_spec = path == Path::new(entry.trim()) && parse_spec(entry.trim()).is_some();
        if entry.contains(WILDCARDS) && !path.exists() && !is_spec {
            paths.extend(matches(base, entry, output)?);
        } else {
            paths.push(path);
        }
    }
    let mut seen = HashSet::new();
    paths.retain(|path| seen.insert(std::path::absolute(path).unwrap_or_else(|_| path.clone())));
    let written: Vec<_> = paths.iter().map(|path| path.strip_prefix(base).unwrap_or(path)).collect();
    let names = host_names(&written);
    let input = |(name, path): (String, PathBuf)| Input {
        folder: file_name(&name),
        name,
        bytes: fs::metadata(&path).map_or(0, |found| found.len()),
        path,
    };
    Ok(names.into_iter().zip(paths).map(input).collect())
}

fn matches(base: &Path, entry: &str, output: &Path) -> Result<Vec<PathBuf>> {
    let pattern = locate(Path::new(&Pattern::escape(&base.to_string_lossy())), entry);
    let options = MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..MatchOptions::new() };
    let found = glob_with(&pattern.to_string_lossy(), options)
        .map_err(|error| Error::input(format!("`{entry}` in `hosts` is malformed: {}", error.msg)))?;
    // A wildcard such as `**/*.tsv` must not take an earlier run's results for hosts.
    let fixed: PathBuf =
        Path::new(entry).iter().take_while(|word| !word.to_string_lossy().contains(WILDCARDS)).collect();
    let is_within = |path: &Path, folder: &Path| path.canonicalize().is_ok_and(|path| path.starts_with(folder));
    let results = output.canonicalize().ok().filter(|output| !is_within(&base.join(&fixed), output));
    let mut paths = Vec::new();
    for path in found {
        let path = path.map_err(|error| Error::input(error.error().to_string()).in_file(error.path()))?;
        if !path.is_dir() && !results.as_ref().is_some_and(|results| is_within(&path, results)) {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err(Error::input(format!("no file matches `{entry}` in `hosts`"))
            .remedy("paths are relative to the pipeline file"));
    }
    Ok(paths)
}
