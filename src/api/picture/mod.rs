//! Pictures of a host, with copies highlighted or vertices shaded by count.
//!
//! A picture has one or more panels. Each is a patch of the host, placed in the plane from its coordinates or by a
//! layout, and then written as SVG.

mod canvas;
mod choice;
mod colour;
mod geometry;
mod layout;
mod patch;
mod ply;
mod relax;
mod stress;
mod svg;
#[cfg(test)]
mod tests;
mod tutte;
mod view;
mod xml;

use std::path::Path;

use crate::api::host::Host;
use crate::api::query::Query;
use crate::support::files::{OutputFile, Place};
use crate::support::{Control, Error, Result};

/// A drawing of a host. Open the host with [`ReadOptions::coordinates`](crate::ReadOptions::coordinates), or it is
/// laid out afresh.
///
/// ```
/// use surfsplit::{Control, Host, Pattern, Picture, Query};
///
/// let picture = Picture::copies(Query::new(Pattern::open("C4")?));
/// assert!(picture.svg(&Host::open("cube")?, &Control::new())?.contains("6 copies of C4"));
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Picture {
    subject: Subject,
    limit: usize,
    seed: u64,
    max_vertices: Option<usize>,
    ids: Option<bool>,
}

#[derive(Clone, Debug)]
enum Subject {
    Host,
    Copies(Query),
    Counts(Query),
}

impl Picture {
    fn of(subject: Subject) -> Self {
        Self { subject, limit: 24, seed: 0, max_vertices: None, ids: None }
    }

    /// The host alone.
    pub fn plain() -> Self {
        Self::of(Subject::Host)
    }

    /// Highlights copies: all, if they are within the [`limit`](Self::limit), and else some that do not overlap.
    pub fn copies(query: Query) -> Self {
        Self::of(Subject::Copies(query))
    }

    /// Shades each vertex by the number of copies through it.
    pub fn shaded(query: Query) -> Self {
        Self::of(Subject::Counts(query))
    }

    /// Highlights at most this many copies. The default is 24.
    pub fn limit(mut self, copies: usize) -> Self {
        self.limit = copies.max(1);
        self
    }

    /// Chooses other copies, where not all are shown.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Crops a host with more vertices than this, to the surroundings of copies or of the highest count.
    pub fn max_vertices(mut self, vertices: usize) -> Self {
        self.max_vertices = Some(vertices.max(1));
        self
    }

    /// Whether to print the vertices' ids. The default is to print them in small pictures.
    pub fn ids(mut self, ids: bool) -> Self {
        self.ids = Some(ids);
        self
    }

    /// The picture as an SVG document.
    pub fn svg(&self, host: &Host, control: &Control) -> Result<String> {
        Ok(svg::document(&self.choose(host, control)?, self.ids))
    }

    /// The whole host as a binary PLY mesh, with each vertex coloured by the number of copies through it.
    pub fn ply(&self, host: &Host, control: &Control) -> Result<Vec<u8>> {
        match &self.subject {
            Subject::Copies(query) | Subject::Counts(query) => ply::coloured(host, query, control),
            Subject::Host => Err(Error::input("a coloured PLY needs a pattern").remedy("give one, or use `convert`")),
        }
    }

    /// Writes an `.svg` or a `.ply` file, which appears only when it is whole. `-` is SVG on standard output.
    pub fn write(&self, host: &Host, path: impl AsRef<Path>, control: &Control) -> Result<()> {
        let path = path.as_ref();
        host.spare_input(path)?;
        let bytes = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            // Standard output, or a pipe or a device.
            Some("") if path == Path::new("-") || !matches!(Place::of(path), Ok(Place::File(..))) => {
                self.svg(host, control)?.into_bytes()
            }
            Some("svg") => self.svg(host, control)?.into_bytes(),
            Some("ply") => self.ply(host, control)?,
            _ => {
                let error = Error::input("this name does not tell a picture format");
                return Err(error.in_file(path).remedy("end it in .svg or .ply"));
            }
        };
        OutputFile::create_or_stdout(path, control)?.write_whole([&bytes[..]], control)
    }
}
