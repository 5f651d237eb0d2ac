//! Where a table goes, and in which format.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::support::files::{OutputFile, spare_inputs};
use crate::support::{Control, Error, Result};

/// The layout of a table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableFormat {
    /// Tab-separated, with a header. Awkward cells are quoted as in CSV.
    #[default]
    Tsv,
    /// Comma-separated, with a header.
    Csv,
    /// One JSON object for each row. Every value is a string, so that no reader rounds it.
    Jsonl,
    /// Apache Parquet, with zstd inside.
    Parquet,
}

impl TableFormat {
    /// The file name extension, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Tsv => "tsv",
            Self::Csv => "csv",
            Self::Jsonl => "jsonl",
            Self::Parquet => "parquet",
        }
    }
}

impl FromStr for TableFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.trim().to_ascii_lowercase().as_str() {
            "tsv" | "tab" | "txt" => Ok(Self::Tsv),
            "csv" => Ok(Self::Csv),
            "jsonl" | "ndjson" => Ok(Self::Jsonl),
            "parquet" => Ok(Self::Parquet),
            _ => Err(Error::input(format!("`{name}` is not a table format")).remedy("use tsv, csv, jsonl or parquet")),
        }
    }
}

/// The destination and format of a table.
///
/// A file appears under its name only when it is whole, and keeps the mode of the one that it replaces. A symbolic
/// link is followed, and a pipe or a device is written into.
///
/// ```
/// use surfsplit::{Output, TableFormat};
///
/// let output = Output::file("hexagons.csv.zst")?.zstd_level(9);
/// assert_eq!(output.table_format(), TableFormat::Csv);
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Output {
    path: Option<PathBuf>,
    pub(super) format: TableFormat,
    pub(super) compressed: bool,
    pub(super) level: i32,
    pub(super) formula_guard: bool,
}

impl Output {
    /// Standard output, as TSV.
    pub fn stdout() -> Self {
        Self { path: None, format: TableFormat::Tsv, compressed: false, level: 1, formula_guard: true }
    }

    /// A file whose name chooses the format: `.tsv`, `.csv` or `.jsonl`, each optionally followed by
    /// `.zst`, or `.parquet`. A name with no extension gets TSV, and `-` is standard output.
    pub fn file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::stdout());
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
        let stem = name.strip_suffix(".zst").or(name.strip_suffix(".zstd"));
        let format = stem.unwrap_or(&name).rsplit_once('.').map_or(Ok(TableFormat::Tsv), |(_, end)| end.parse());
        match format {
            Ok(format) if format != TableFormat::Parquet || stem.is_none() => {
                Ok(Self { path: Some(path.to_owned()), format, compressed: stem.is_some(), ..Self::stdout() })
            }
            _ => Err(Error::input("this name does not tell a table format")
                .in_file(path)
                .remedy("end it in .tsv, .csv or .jsonl, with or without .zst, or in .parquet")),
        }
    }

    /// Uses this format, whatever the name says.
    pub fn format(mut self, format: TableFormat) -> Self {
        self.format = format;
        self
    }

    /// Compresses at this level, where the format compresses at all. The default is 1, which packs listings
    /// as tightly as 3 does, and sooner.
    pub fn zstd_level(mut self, level: i32) -> Self {
        self.level = level;
        self
    }

    /// Whether a CSV cell that a spreadsheet would run as a formula gets a `'` in front, with a notice. The default
    /// is that it does.
    pub fn formula_guard(mut self, guard: bool) -> Self {
        self.formula_guard = guard;
        self
    }

    pub(crate) fn compressed(self, compressed: bool) -> Self {
        Self { compressed, ..self }
    }

    /// Fails if writing here would replace `input`, under whatever name. `-` is standard input.
    pub fn apart_from(self, input: impl AsRef<Path>) -> Result<Self> {
        self.path.iter().try_for_each(|path| spare_inputs(path, [&input]))?;
        Ok(self)
    }

    /// The format that will be written.
    pub fn table_format(&self) -> TableFormat {
        self.format
    }

    /// The file, or `None` for standard output.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(super) fn open(&self, control: &Control) -> Result<OutputFile> {
        self.path.as_ref().map_or_else(|| Ok(OutputFile::stdout()), |path| OutputFile::create(path, control))
    }
}
