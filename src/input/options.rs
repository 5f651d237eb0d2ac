//! What a caller may say about how a file is to be read.

use std::fmt;
use std::path::PathBuf;

use super::Format;

/// How to read a graph file. The default detects the format and layout, and reads no labels.
///
/// A column is named by its number from 1 or by its header.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) columns: Option<String>,
    pub(crate) header: Option<bool>,
    pub(crate) vertex_label: Option<String>,
    pub(crate) edge_label: Option<String>,
    pub(crate) label_file: Option<PathBuf>,
    pub(crate) edge_weight: Option<String>,
    pub(crate) coordinates: bool,
    pub(crate) delimiter: Option<String>,
    pub(crate) comments: Option<String>,
    pub(crate) vertex_id: Option<String>,
}

/// Packed maps and the state of runs store a hash of this text, so an option that is not set must not change it.
impl fmt::Debug for ReadOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            format,
            columns,
            header,
            vertex_label,
            edge_label,
            label_file,
            edge_weight,
            coordinates,
            delimiter,
            comments,
            vertex_id,
        } = self;
        let mut text = f.debug_struct("ReadOptions");
        text.field("format", format)
            .field("columns", columns)
            .field("header", header)
            .field("vertex_label", vertex_label)
            .field("edge_label", edge_label)
            .field("label_file", label_file)
            .field("edge_weight", edge_weight)
            .field("coordinates", coordinates);
        for (name, value) in [("delimiter", delimiter), ("comments", comments), ("vertex_id", vertex_id)] {
            if value.is_some() {
                text.field(name, value);
            }
        }
        text.finish()
    }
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

    /// Divides a table's fields at this punctuation mark, or at `tab`, `comma`, `semicolon` or `bar`. `space` stands
    /// for any run of spaces and tabs.
    pub fn delimiter(mut self, delimiter: impl Into<String>) -> Self {
        self.delimiter = Some(delimiter.into());
        self
    }

    /// Skips a table's lines that start with one of these characters, as in `#%`, and no others. `none` skips none.
    pub fn comments(mut self, marks: impl Into<String>) -> Self {
        self.comments = Some(marks.into());
        self
    }

    /// Takes the vertices' ids from this GraphML or GML attribute, such as the `label` that networkx writes.
    pub fn vertex_id(mut self, name: impl Into<String>) -> Self {
        self.vertex_id = Some(name.into());
        self
    }

    /// Takes vertex labels from this GraphML or GML attribute, or from two columns of an edge list, one for each
    /// endpoint, as in `3,4`. With a [label file](Self::label_file), it names the column of labels there, or that of
    /// ids and then that of labels.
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

    /// Takes edge weights from this attribute or column. DIMACS, METIS, GWT and matrices have one value to an edge,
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

    /// Whether the options say how a table's rows divide, and so that the file is one.
    pub(super) fn describe_rows(&self) -> bool {
        self.columns.is_some() || self.delimiter.is_some()
    }
}
