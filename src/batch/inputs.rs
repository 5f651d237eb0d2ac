//! The host files that a pipeline names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use glob::{MatchOptions, Pattern, glob_with};

use super::names::{file_name, host_names};
use super::ownership::is_output;
use super::state::Layout;
use crate::input::parse_spec;
use crate::support::{Error, Result};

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

/// What the entries of `hosts` name, whatever the output folder.
pub(super) struct Candidates {
    base: PathBuf,
    entries: Vec<Entry>,
}

enum Entry {
    Path(PathBuf),
    Wildcard {
        written: String,
        /// The folder that it searches, in canonical form.
        top: PathBuf,
        matches: Vec<PathBuf>,
    },
}

impl Candidates {
    pub(super) fn find(base: &Path, entries: &[String]) -> Result<Self> {
        let entry = |written: &String| {
            let path = locate_graph(base, written);
            let is_spec = path == Path::new(written.trim()) && parse_spec(written.trim()).is_some();
            let is_wildcard = written.contains(WILDCARDS) && !path.exists() && !is_spec;
            if is_wildcard { expand(base, written) } else { Ok(Entry::Path(path)) }
        };
        Ok(Self { base: base.to_owned(), entries: entries.iter().map(entry).collect::<Result<_>>()? })
    }

    /// Each file once, in the order written, with each wildcard's matches in the order of their names.
    ///
    /// A wildcard such as `**/*.tsv` must not take results for hosts, so it skips what runs wrote into `output` or into
    /// the `configured` folder, and all of `output` if that lies below the folder that it searches.
    pub(super) fn select(&self, output: &Path, configured: &Path) -> Result<Vec<Input>> {
        let [output, configured] =
            [output, configured].map(|folder| real_folder(folder).ok().map(|root| Layout { root }));
        let mut paths = Vec::new();
        for entry in &self.entries {
            let (written, top, matches) = match entry {
                Entry::Wildcard { written, top, matches } => (written, top, matches),
                Entry::Path(path) => {
                    paths.push(path.clone());
                    continue;
                }
            };
            let is_skipped = |path: &Path, layout: &Layout, wholly: bool| {
                let real = path.canonicalize().unwrap_or_default();
                let Ok(inside) = real.strip_prefix(&layout.root) else { return false };
                if top.starts_with(&layout.root) {
                    *top == layout.root && is_output(layout, inside)
                } else {
                    wholly || is_output(layout, inside)
                }
            };
            let is_host = |path: &&PathBuf| {
                !output.iter().any(|layout| is_skipped(path, layout, true))
                    && !configured.iter().any(|layout| is_skipped(path, layout, false))
            };
            let before = paths.len();
            paths.extend(matches.iter().filter(is_host).cloned());
            if paths.len() == before {
                return Err(Error::input(format!("`{written}` in `hosts` matches only results and the output folder"))
                    .remedy("choose another `dir` under [output]"));
            }
        }
        Ok(named(&self.base, paths))
    }
}

/// The empty path is the working directory.
fn real_folder(folder: &Path) -> io::Result<PathBuf> {
    Path::new(".").join(folder).canonicalize()
}

fn named(base: &Path, mut paths: Vec<PathBuf>) -> Vec<Input> {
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
    names.into_iter().zip(paths).map(input).collect()
}

fn expand(base: &Path, entry: &str) -> Result<Entry> {
    let pattern = locate(Path::new(&Pattern::escape(&base.to_string_lossy())), entry);
    let options = MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..MatchOptions::new() };
    let found = glob_with(&pattern.to_string_lossy(), options)
        .map_err(|error| Error::input(format!("`{entry}` in `hosts` is malformed: {}", error.msg)))?;
    let mut paths = Vec::new();
    for path in found {
        let path = path.map_err(|error| Error::input(error.error().to_string()).in_file(error.path()))?;
        if !path.is_dir() {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err(Error::input(format!("no file matches `{entry}` in `hosts`"))
            .remedy("paths are relative to the pipeline file"));
    }
    let fixed: PathBuf =
        locate(Path::new(""), entry).iter().take_while(|word| !word.to_string_lossy().contains(WILDCARDS)).collect();
    let top = real_folder(&base.join(fixed)).unwrap_or_default();
    Ok(Entry::Wildcard { written: entry.to_owned(), top, matches: paths })
}
