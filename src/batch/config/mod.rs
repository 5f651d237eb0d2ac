//! pipeline.toml, as it is written.

mod mistakes;
mod values;

use std::num::NonZeroUsize;
use std::path::Path;

use serde::Deserialize;
use toml::Spanned;

use crate::engine::{Decomposition, Engine};
use crate::input::{Format, ReadOptions};
use crate::measure::Measure;
use crate::merge::Merge;
use crate::output::TableFormat;
use crate::support::Result;
pub(super) use mistakes::{code_page_notice, line_of};
use values::{Bytes, Columns, Stride, many, parsed};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Config {
    #[serde(default)]
    pub(super) input: InputTable,
    #[serde(default)]
    pub(super) pattern: Vec<Spanned<PatternTable>>,
    #[serde(default)]
    pub(super) census: Vec<Spanned<CensusTable>>,
    #[serde(default)]
    pub(super) picture: Vec<Spanned<PictureTable>>,
    #[serde(default)]
    pub(super) measure: Vec<Spanned<Measure>>,
    #[serde(default)]
    pub(super) windows: WindowsTable,
    #[serde(default)]
    pub(super) workers: WorkersTable,
    #[serde(default)]
    pub(super) merge: MergeTable,
    #[serde(default)]
    pub(super) output: OutputTable,
}

impl Config {
    pub(super) fn parse(text: &str) -> Result<Self> {
        toml::from_str(text).map_err(|error| mistakes::explain(&error, text))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the table [input]")]
pub(super) struct InputTable {
    #[serde(deserialize_with = "many")]
    pub(super) hosts: Vec<String>,
    #[serde(deserialize_with = "parsed")]
    format: Option<Format>,
    columns: Option<Columns>,
    header: Option<bool>,
    delimiter: Option<String>,
    comments: Option<String>,
    vertex_id: Option<String>,
    vertex_label: Option<Columns>,
    edge_label: Option<Columns>,
    label_file: Option<String>,
}

impl InputTable {
    pub(super) fn options(&self, base: &Path) -> ReadOptions {
        ReadOptions {
            format: self.format,
            columns: self.columns.clone().map(String::from),
            header: self.header,
            delimiter: self.delimiter.clone(),
            comments: self.comments.clone(),
            vertex_id: self.vertex_id.clone(),
            vertex_label: self.vertex_label.clone().map(String::from),
            edge_label: self.edge_label.clone().map(String::from),
            label_file: self.label_file.as_ref().map(|path| super::inputs::locate(base, path)),
            ..ReadOptions::default()
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [[pattern]] with a `spec`")]
pub(super) struct PatternTable {
    pub(super) spec: Spanned<String>,
    pub(super) name: Option<String>,
    #[serde(default, deserialize_with = "parsed")]
    format: Option<Format>,
    columns: Option<Columns>,
    header: Option<bool>,
    delimiter: Option<String>,
    comments: Option<String>,
    vertex_id: Option<String>,
    vertex_label: Option<Columns>,
    edge_label: Option<Columns>,
    #[serde(default)]
    pub(super) induced: bool,
    #[serde(default)]
    pub(super) embedded: bool,
    #[serde(default, alias = "colorful")]
    pub(super) colourful: bool,
    pub(super) list: Option<bool>,
    pub(super) limit: Option<u64>,
    #[serde(default, deserialize_with = "many")]
    pub(super) per: Vec<String>,
    #[serde(default)]
    pub(super) orbits: bool,
    #[serde(default)]
    pub(super) samples: u64,
    #[serde(default)]
    pub(super) seed: u64,
}

impl PatternTable {
    /// How to read the pattern, if it is a file.
    pub(super) fn options(&self) -> ReadOptions {
        ReadOptions {
            format: self.format,
            columns: self.columns.clone().map(String::from),
            header: self.header,
            delimiter: self.delimiter.clone(),
            comments: self.comments.clone(),
            vertex_id: self.vertex_id.clone(),
            vertex_label: self.vertex_label.clone().map(String::from),
            edge_label: self.edge_label.clone().map(String::from),
            ..ReadOptions::default()
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [[census]] with a `size`")]
pub(super) struct CensusTable {
    pub(super) size: usize,
    pub(super) name: Option<String>,
    #[serde(default)]
    pub(super) induced: bool,
    #[serde(default)]
    pub(super) orbits: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table [[picture]]")]
pub(super) struct PictureTable {
    pub(super) name: Option<String>,
    /// The name of a [[pattern]].
    pub(super) pattern: Option<String>,
    pub(super) format: PictureFormat,
    pub(super) shade: bool,
    pub(super) limit: Option<NonZeroUsize>,
    pub(super) seed: u64,
    pub(super) max_vertices: Option<NonZeroUsize>,
    pub(super) ids: Option<bool>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum PictureFormat {
    #[default]
    Svg,
    Ply,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the table [windows]")]
pub(super) struct WindowsTable {
    pub(super) stride: Stride,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the table [workers]")]
pub(super) struct WorkersTable {
    pub(super) threads: u16,
    #[serde(deserialize_with = "parsed")]
    pub(super) engine: Option<Engine>,
    #[serde(deserialize_with = "parsed")]
    pub(super) decomposition: Option<Decomposition>,
    pub(super) memory: Option<Bytes>,
    pub(super) scratch: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the table [merge]")]
pub(super) struct MergeTable {
    #[serde(deserialize_with = "parsed")]
    pub(super) method: Option<Merge>,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the table [output]")]
pub(super) struct OutputTable {
    pub(super) dir: String,
    #[serde(deserialize_with = "parsed")]
    pub(super) format: Option<TableFormat>,
    #[serde(deserialize_with = "values::zstd_level")]
    pub(super) zstd_level: i32,
    pub(super) formula_guard: bool,
    #[serde(deserialize_with = "values::seconds")]
    pub(super) checkpoint_seconds: std::time::Duration,
}

impl Default for OutputTable {
    fn default() -> Self {
        Self {
            dir: "out".into(),
            format: None,
            zstd_level: 3,
            formula_guard: true,
            checkpoint_seconds: std::time::Duration::from_secs(2),
        }
    }
}
