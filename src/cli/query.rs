//! The arguments of the commands that look for a pattern, and their common loop.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::args::{ControlArgs, HostArgs, PatternArgs};
use crate::api::host::Host;
use crate::api::query::{Query, Sheet};
use crate::engine::{Decomposition, Engine};
use crate::merge::Merge;
use crate::output::{Output, TableFormat};
use crate::support::{Error, Result};

#[derive(clap::Args)]
pub(super) struct QueryArgs {
    #[command(flatten)]
    pub(super) host: HostArgs,
    /// A spec such as C6, K2,3, house, 2C3+K1, 0-1,1-2 or C6:B,N, or a graph file
    #[arg(short, long = "pattern", value_name = "PATTERN", required = true, num_args = 1..)]
    pub(super) patterns: Vec<PathBuf>,
    /// Only copies between whose vertices the host has no other edge
    #[arg(long)]
    pub(super) induced: bool,
    /// Only copies that are drawn as the pattern is, up to reflection
    #[arg(long)]
    pub(super) embedded: bool,
    /// Only copies that meet every vertex label of the host
    #[arg(long, visible_alias = "colorful")]
    pub(super) colourful: bool,
    /// Print JSON, one object to a line
    #[arg(long)]
    pub(super) json: bool,
    #[command(flatten)]
    pattern_reading: PatternArgs,
    /// auto, dp, search, formulas, halves or frontier; the answer is the same
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Resources")]
    engine: Engine,
    /// What the DP runs on: auto, surface or elimination; the answer is the same
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Resources")]
    decomposition: Decomposition,
    /// product, or dpt for Bonsma's Lemma 18 step by step; the answer is the same
    #[arg(long, value_name = "METHOD", default_value = "product", help_heading = "Resources")]
    merge: Merge,
    /// The layers that each window advances by, or auto
    #[arg(long, value_name = "LAYERS", default_value = "auto", value_parser = stride, help_heading = "Resources")]
    stride: usize,
    #[command(flatten)]
    pub(super) control: ControlArgs,
}

fn stride(text: &str) -> Result<usize, &'static str> {
    let layers = text.parse().ok().filter(|&layers| layers > 0);
    layers.or(text.eq_ignore_ascii_case("auto").then_some(0)).ok_or("expected auto, or a number of layers from 1")
}

impl QueryArgs {
    pub(super) fn queries(&self) -> Result<Vec<Query>> {
        let control = self.control.control();
        let query = |source: &PathBuf| {
            let query = Query::new(self.pattern_reading.open(source, &control)?);
            let query =
                query.engine(self.engine).decomposition(self.decomposition).merge(self.merge).stride(self.stride);
            Ok(query.induced(self.induced).embedded(self.embedded).colourful(self.colourful))
        };
        self.patterns.iter().map(query).collect()
    }

    pub(super) fn one_query(&self) -> Result<Query> {
        let [query] = self.queries()?.try_into().map_err(|_| {
            Error::input("this command takes one pattern").remedy("use `surfsplit run` to list several")
        })?;
        Ok(query)
    }

    /// The JSON fields that say what is looked for, without braces.
    pub(super) fn describe(&self, query: &Query) -> String {
        let name = serde_json::Value::from(query.pattern().name());
        let symmetries = query.pattern().automorphisms();
        let Self { induced, embedded, colourful, .. } = self;
        format!(
            r#""pattern":{name},"induced":{induced},"embedded":{embedded},"colourful":{colourful},"automorphisms":"{symmetries}""#
        )
    }

    pub(super) fn output(&self, args: &OutputArgs) -> Result<Output> {
        args.output(self.json, self.host.files().chain(&self.patterns))
    }

    pub(super) fn fill(&self, output: &Output, answer: Answer) -> Result<u64> {
        fill_sheet(&self.host, &self.control, output, answer)
    }
}

type Answer<'a> = &'a dyn Fn(&mut Sheet, &Host) -> Result<()>;

/// Writes one table from `answer` for each graph of the host, and returns its number of rows.
pub(super) fn fill_sheet(host: &HostArgs, control: &ControlArgs, output: &Output, answer: Answer) -> Result<u64> {
    // A bar would be drawn across rows that go to the terminal.
    let to_terminal = output.path().is_none() && io::stdout().is_terminal();
    let control = if to_terminal { control.without_bars() } else { control.control() };
    let control = output.with_scratch(&control);
    let hosts = host.open_all(&control)?;
    let mut sheet = Sheet::new(output, &control);
    let is_collection = hosts.is_collection();
    for (graph, host) in (0..).zip(hosts) {
        answer(if is_collection { sheet.graph(graph) } else { &mut sheet }, &host?)?;
    }
    super::progress::clear();
    sheet.finish()
}

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// Write to this .tsv, .csv or .jsonl file, each optionally .zst, or to this .parquet file
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,
    /// How hard to compress, from 1 to 22
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(i32).range(1..=22))]
    zstd_level: i32,
    /// In CSV, write a cell that a spreadsheet would run as a formula as it is, with no ' in front
    #[arg(long)]
    no_formula_guard: bool,
}

impl OutputArgs {
    /// Where a table goes; never onto one of the `inputs`.
    pub(super) fn output<'a>(&self, json: bool, mut inputs: impl Iterator<Item = &'a PathBuf>) -> Result<Output> {
        let mut output = self.output.as_ref().map_or(Ok(Output::stdout()), Output::file)?.zstd_level(self.zstd_level);
        match (json, output.path(), output.table_format()) {
            (true, None, _) => output = output.format(TableFormat::Jsonl),
            (true, Some(path), format) if format != TableFormat::Jsonl => {
                return Err(Error::input("--json does not fit this name").in_file(path).remedy("end it in .jsonl"));
            }
            _ => {}
        }
        inputs.try_fold(output.formula_guard(!self.no_formula_guard), Output::apart_from)
    }
}
