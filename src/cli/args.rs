//! The arguments that many commands share.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::progress::Terminal;
use crate::units;
use crate::{Control, Format, Host, Hosts, ReadOptions, Result};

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
    /// The attribute, the column of --label-file, or the two columns that hold vertex labels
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
        fn with<T: Clone>(
            options: ReadOptions,
            value: &Option<T>,
            set: fn(ReadOptions, T) -> ReadOptions,
        ) -> ReadOptions {
            value.iter().cloned().fold(options, set)
        }
        let mut options = with(ReadOptions::new(), &self.format, ReadOptions::format);
        options = with(options, &self.columns, ReadOptions::columns);
        options = with(options, &(self.header || self.no_header).then_some(self.header), ReadOptions::header);
        options = with(options, &self.vertex_label, ReadOptions::vertex_label);
        options = with(options, &self.edge_label, ReadOptions::edge_label);
        options = with(options, &self.label_file, ReadOptions::label_file);
        with(options, &self.edge_weight, ReadOptions::edge_weight)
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
pub(super) struct ControlArgs {
    /// Worker threads; 0 is one for each core
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Resources")]
    threads: u16,
    /// The memory budget, such as 2GiB
    #[arg(long, value_name = "SIZE", value_parser = units::bytes, help_heading = "Resources")]
    memory: Option<u64>,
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
        if let Some(bytes) = self.memory {
            control = control.memory(bytes);
        }
        if let Some(limit) = self.timeout {
            control = control.timeout(limit);
        }
        if self.quiet { control } else { control.observer(Arc::new(terminal)) }
    }
}
