//! The arguments that many commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::progress::Terminal;
use crate::api::host::{Host, Hosts};
use crate::input::{Format, ReadOptions};
use crate::pattern::Pattern;
use crate::support::{Control, Error, ErrorKind, Result, Wording, units};

/// The values of the flags that hosts and patterns both have, under different names.
struct ReadingFlags<'a> {
    format: Option<Format>,
    columns: Option<&'a str>,
    header: bool,
    no_header: bool,
    delimiter: Option<&'a str>,
    comments: Option<&'a str>,
    vertex_id: Option<&'a str>,
    vertex_label: Option<&'a str>,
    edge_label: Option<&'a str>,
}

impl ReadingFlags<'_> {
    fn options(self) -> ReadOptions {
        let header = (self.header || self.no_header).then_some(self.header);
        let mut options = self.format.into_iter().fold(ReadOptions::new(), ReadOptions::format);
        options = self.columns.into_iter().fold(options, ReadOptions::columns);
        options = header.into_iter().fold(options, ReadOptions::header);
        options = self.delimiter.into_iter().fold(options, ReadOptions::delimiter);
        options = self.comments.into_iter().fold(options, ReadOptions::comments);
        options = self.vertex_id.into_iter().fold(options, ReadOptions::vertex_id);
        options = self.vertex_label.into_iter().fold(options, ReadOptions::vertex_label);
        self.edge_label.into_iter().fold(options, ReadOptions::edge_label)
    }
}

#[derive(clap::Args)]
pub(super) struct HostArgs {
    /// A graph or mesh file, a packed map, a spec such as grid5x5, or - for standard input
    pub(super) host: PathBuf,
    /// The host's format, if its name and content do not tell
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    format: Option<Format>,
    /// The two columns that hold an edge's ends, by number from 1 or by header
    #[arg(long, value_name = "A,B", help_heading = "Reading")]
    columns: Option<String>,
    /// The table's first row is a header
    #[arg(long, conflicts_with = "no_header", help_heading = "Reading")]
    header: bool,
    /// The table's first row is an edge
    #[arg(long, help_heading = "Reading")]
    no_header: bool,
    /// What divides the table's fields: a punctuation mark, or space, tab, comma, semicolon or bar
    #[arg(long, value_name = "CHAR", help_heading = "Reading")]
    delimiter: Option<String>,
    /// The characters that start the table's comments, such as '#%', or none
    #[arg(long, value_name = "CHARS", help_heading = "Reading")]
    comments: Option<String>,
    /// The GraphML or GML attribute that holds vertex ids
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    vertex_id: Option<String>,
    /// The attribute or two columns that hold vertex labels; with --label-file, its column LABEL or columns ID,LABEL
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    vertex_label: Option<String>,
    /// The attribute or column that holds edge labels
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    edge_label: Option<String>,
    /// A table of vertex ids and their labels
    #[arg(long, value_name = "FILE", help_heading = "Reading")]
    pub(super) label_file: Option<PathBuf>,
    /// The attribute or column that holds edge weights
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    edge_weight: Option<String>,
}

impl HostArgs {
    pub(super) fn options(&self) -> ReadOptions {
        let shared = ReadingFlags {
            format: self.format,
            columns: self.columns.as_deref(),
            header: self.header,
            no_header: self.no_header,
            delimiter: self.delimiter.as_deref(),
            comments: self.comments.as_deref(),
            vertex_id: self.vertex_id.as_deref(),
            vertex_label: self.vertex_label.as_deref(),
            edge_label: self.edge_label.as_deref(),
        };
        let options = self.label_file.iter().fold(shared.options(), ReadOptions::label_file);
        self.edge_weight.iter().fold(options, ReadOptions::edge_weight)
    }

    /// The files that are read.
    pub(super) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.host].into_iter().chain(&self.label_file)
    }

    /// The one host; a collection of several is an error.
    pub(super) fn open(&self, control: &Control) -> Result<Host> {
        Host::open_with(&self.host, &self.options(), control)
    }

    /// Every host of a collection, or the one host of anything else.
    pub(super) fn open_all(&self, control: &Control) -> Result<Hosts> {
        Hosts::open_with(&self.host, &self.options(), control)
    }
}

#[derive(clap::Args)]
pub(super) struct PatternArgs {
    /// A pattern file's format, if its name and content do not tell
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    pattern_format: Option<Format>,
    /// As --columns, for a pattern file
    #[arg(long, value_name = "A,B", help_heading = "Reading")]
    pattern_columns: Option<String>,
    /// As --header, for a pattern file
    #[arg(long, conflicts_with = "pattern_no_header", help_heading = "Reading")]
    pattern_header: bool,
    /// As --no-header, for a pattern file
    #[arg(long, help_heading = "Reading")]
    pattern_no_header: bool,
    /// As --delimiter, for a pattern file
    #[arg(long, value_name = "CHAR", help_heading = "Reading")]
    pattern_delimiter: Option<String>,
    /// As --comments, for a pattern file
    #[arg(long, value_name = "CHARS", help_heading = "Reading")]
    pattern_comments: Option<String>,
    /// As --vertex-id, for a pattern file
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    pattern_vertex_id: Option<String>,
    /// The attribute or the two columns that hold a pattern file's vertex labels
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    pattern_vertex_label: Option<String>,
    /// The attribute or column that holds a pattern file's edge labels
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    pattern_edge_label: Option<String>,
}

impl PatternArgs {
    /// Reads a pattern and gives its notices. Remedies name the flags for patterns, not those for the host.
    pub(super) fn open(&self, source: &Path, control: &Control) -> Result<Pattern> {
        const FLAGS: [&str; 8] =
            ["format", "columns", "header", "no-header", "delimiter", "comments", "vertex-", "edge-label"];
        let reworded = |text: String| {
            FLAGS.iter().fold(text, |text, flag| text.replace(&format!(" --{flag}"), &format!(" --pattern-{flag}")))
        };
        let flags = ReadingFlags {
            format: self.pattern_format,
            columns: self.pattern_columns.as_deref(),
            header: self.pattern_header,
            no_header: self.pattern_no_header,
            delimiter: self.pattern_delimiter.as_deref(),
            comments: self.pattern_comments.as_deref(),
            vertex_id: self.pattern_vertex_id.as_deref(),
            vertex_label: self.pattern_vertex_label.as_deref(),
            edge_label: self.pattern_edge_label.as_deref(),
        };
        let pattern = Pattern::open_with(source, &flags.options()).map_err(|error| match error.kind() {
            ErrorKind::Input => Error::input(reworded(error.with_flags())),
            _ => error,
        })?;
        pattern.notices_with_flags().iter().for_each(|notice| control.notice(&reworded(notice.clone())));
        Ok(pattern)
    }
}

#[derive(clap::Args)]
pub(super) struct ControlArgs {
    /// Worker threads; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Resources")]
    threads: u16,
    /// The memory budget, such as 2GiB
    #[arg(long, value_name = "SIZE", value_parser = units::bytes, help_heading = "Resources")]
    memory: Option<u64>,
    /// The folder for what does not fit in memory; by default the output's, or else the system's temporary one
    #[arg(long, value_name = "DIR", help_heading = "Resources")]
    scratch: Option<PathBuf>,
    /// Give up after this long, in seconds or as 500ms, 10m, 2h
    #[arg(long, value_name = "TIME", value_parser = units::duration, help_heading = "Resources")]
    timeout: Option<Duration>,
    /// Show no progress and no notices
    #[arg(short, long, help_heading = "Resources")]
    quiet: bool,
}

impl ControlArgs {
    /// The time limit runs from this call.
    pub(super) fn control(&self) -> Control {
        self.watched_by(Terminal::new())
    }

    pub(super) fn without_bars(&self) -> Control {
        self.watched_by(Terminal::without_bars())
    }

    fn watched_by(&self, terminal: Terminal) -> Control {
        let mut control = Control::new().threads(self.threads.into());
        control.wording = Wording::Flags;
        if let Some(bytes) = self.memory {
            control = control.memory(bytes);
        }
        control = self.scratch.iter().fold(control, Control::scratch);
        if let Some(limit) = self.timeout {
            control = control.timeout(limit);
        }
        if self.quiet { control } else { control.observer(Arc::new(terminal)) }
    }
}
