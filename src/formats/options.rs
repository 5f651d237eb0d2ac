//! What a caller may say about how a file is to be read.

use std::path::PathBuf;

use super::Format;

/// How to read a graph file. The default detects the format and layout, and reads no labels.
///
/// A column is named by its number from 1 or by its header.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) columns: Option<String>,
    pub(crate) header: Option<bool>,
    pub(crate) vertex_label: Option<String>,
    pub(crate) edge_label: Option<String>,
    pub(crate) label_file: Option<PathBuf>,
    pub(crate) edge_weight: Option<String>,
    pub(crate) coordinates: bool,
}

impl ReadOptions {
    /// Detects everything.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format, whatever the file's name and content suggest.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Takes an edge list's endpoints from these two columns, as in `2,4` or `from,to`.
    pub fn columns(mut self, columns: impl Into<String>) -> Self {
        self.columns = Some(columns.into());
        self
    }

    /// Says whether a table's first row is a header.
    pub fn header(mut self, header: bool) -> Self {
        self.header = Some(header);
        self
    }

    /// Takes vertex labels from this GraphML or GML attribute, from this column of the
    /// [label file](Self::label_file), or from two columns of an edge list, one for each endpoint, as in `3,4`.
    pub fn vertex_label(mut self, name: impl Into<String>) -> Self {
        self.vertex_label = Some(name.into());
        self
    }

    /// Takes edge labels from this attribute or column.
    pub fn edge_label(mut self, name: impl Into<String>) -> Self {
        self.edge_label = Some(name.into());
        self
    }

    /// Takes vertex labels from a table whose rows hold a vertex's id, then its label.
    pub fn label_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.label_file = Some(path.into());
        self
    }

    /// Takes edge weights from this attribute or column. DIMACS, METIS and matrices have one value to an edge,
    /// which any name selects.
    pub fn edge_weight(mut self, name: impl Into<String>) -> Self {
        self.edge_weight = Some(name.into());
        self
    }

    /// Keeps the vertices' coordinates, where the file has them.
    pub fn coordinates(mut self, keep: bool) -> Self {
        self.coordinates = keep;
        self
    }
}
