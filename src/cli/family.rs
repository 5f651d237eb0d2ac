//! `surfsplit family`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::args::{ControlArgs, HostArgs};
use super::{DONE, print_json, print_line, progress};
use crate::api::host::Host;
use crate::family::{Family, GraphClass};
use crate::output::{Cell, Column, Output, TableFormat, TableWriter};
use crate::pattern::Pattern;
use crate::support::{Control, Error, Result};

#[derive(clap::Args)]
#[command(mut_arg("host", |host| host.help("A graph file or spec; or, with no choice of family, a saved family")))]
pub(super) struct Args {
    #[command(flatten)]
    host: HostArgs,
    #[command(flatten)]
    choice: Choice,
    /// Add the members of a saved family
    #[arg(long, value_name = "FILE", help_heading = "Combining, in this order")]
    union: Vec<PathBuf>,
    /// Keep only the members of a saved family
    #[arg(long, value_name = "FILE", help_heading = "Combining, in this order")]
    intersect: Vec<PathBuf>,
    /// Drop the members of a saved family
    #[arg(long, value_name = "FILE", help_heading = "Combining, in this order")]
    minus: Vec<PathBuf>,
    #[command(flatten)]
    report: Report,
    /// Decides the samples
    #[arg(long, value_name = "S", requires = "sample", help_heading = "Results")]
    seed: Option<u64>,
    /// List at most this many members
    #[arg(long, value_name = "N", conflicts_with_all = ["by_size", "largest", "heaviest", "sample"])]
    #[arg(help_heading = "Results")]
    limit: Option<u64>,
    /// Write the table, by default the listing, to a .tsv, .csv or .jsonl file, optionally .zst, or to .parquet
    #[arg(short, long, value_name = "FILE", help_heading = "Results")]
    output: Option<PathBuf>,
    /// In CSV, write a cell that a spreadsheet would run as a formula as it is, with no ' in front
    #[arg(long, help_heading = "Results")]
    no_formula_guard: bool,
    /// Also save the family, for later questions
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    save: Option<PathBuf>,
    /// Print JSON lines
    #[arg(long, conflicts_with = "output", help_heading = "Results")]
    json: bool,
    #[command(flatten)]
    control: ControlArgs,
}

#[derive(clap::Args)]
#[group(multiple = false)]
struct Choice {
    /// The edge sets in a class: planar, outerplanar, series-parallel or cactus
    #[arg(long, value_name = "NAME", help_heading = "Family")]
    class: Option<GraphClass>,
    /// The subdivisions of a pattern; those of C3 are the cycles
    #[arg(long, value_name = "P", help_heading = "Family")]
    subdivisions_of: Option<PathBuf>,
    /// The copies of a pattern
    #[arg(long, value_name = "P", help_heading = "Family")]
    copies_of: Option<PathBuf>,
    /// The edge sets that contain no subdivision of any of these patterns
    #[arg(long, value_name = "P", num_args = 1.., help_heading = "Family")]
    forbid: Vec<PathBuf>,
}

#[derive(clap::Args)]
#[group(multiple = false)]
struct Report {
    /// Count the members for each number of edges
    #[arg(long, help_heading = "Results")]
    by_size: bool,
    /// Print a member with the most edges
    #[arg(long, help_heading = "Results")]
    largest: bool,
    /// Print a member of the greatest weight; see --edge-weight
    #[arg(long, help_heading = "Results")]
    heaviest: bool,
    /// Print this many members, uniform and independent
    #[arg(long, value_name = "N", help_heading = "Results")]
    sample: Option<u64>,
    /// Print every member
    #[arg(long, help_heading = "Results")]
    list: bool,
}

impl Choice {
    fn patterns(&self) -> impl Iterator<Item = &PathBuf> {
        self.subdivisions_of.iter().chain(&self.copies_of).chain(&self.forbid)
    }

    fn name(&self) -> String {
        let patterns = self.patterns().map(|path| path.display().to_string()).collect::<Vec<_>>().join(" ");
        match self.class {
            Some(class) => class.to_string(),
            None if self.subdivisions_of.is_some() => format!("subdivisions of {patterns}"),
            None if self.copies_of.is_some() => format!("copies of {patterns}"),
            None if self.forbid.is_empty() => "saved".to_owned(),
            None => format!("forbidding {patterns}"),
        }
    }

    fn build(&self, host: &Host, patterns: &[Pattern], control: &Control) -> Result<Family> {
        match self.class {
            Some(class) => Family::of_class(host, class, control),
            None if self.subdivisions_of.is_some() => Family::subdivisions_of(host, &patterns[0], control),
            None if self.copies_of.is_some() => Family::copies_of(host, &patterns[0], control),
            None => Family::forbidding(host, patterns, control),
        }
    }
}

pub(super) fn run(args: Args) -> Result<u8> {
    let output = args.output()?;
    let control = &output.with_scratch(&args.control.control());
    let patterns: Vec<Pattern> = args.choice.patterns().map(Pattern::open).collect::<Result<_>>()?;
    patterns.iter().flat_map(Pattern::notices_with_flags).for_each(|notice| control.notice(notice));
    let load = |paths: &[PathBuf]| paths.iter().map(|path| Family::load(path, control)).collect::<Result<Vec<_>>>();
    let added = load(&args.union)?;
    let required = load(&args.intersect)?;
    let dropped = load(&args.minus)?;
    let finish = |mut family: Family| {
        family = added.iter().try_fold(family, |family, other| family.union(other, control))?;
        family = required.iter().try_fold(family, |family, other| family.intersection(other, control))?;
        family = dropped.iter().try_fold(family, |family, other| family.difference(other, control))?;
        args.save.iter().try_for_each(|path| family.save(path, control)).map(|()| family)
    };
    if args.choice.class.is_none() && patterns.is_empty() {
        if !args.host.host.exists() && args.host.host != Path::new("-") {
            return Err(Error::input("no family is chosen, and this is no saved one")
                .in_file(&args.host.host)
                .remedy("add --class, --subdivisions-of, --copies-of or --forbid"));
        }
        args.print(&finish(Family::load(&args.host.host, control)?)?, None, &output, control)?;
    } else if args.wants_table() || args.save.is_some() {
        let host = args.host.open(control)?;
        if args.report.heaviest && !host.info().edge_weights {
            return Err(no_weights());
        }
        args.print(&finish(args.choice.build(&host, &patterns, control)?)?, None, &output, control)?;
    } else {
        let mut hosts = (0..).zip(args.host.open_all(control)?).peekable();
        while let Some((graph, host)) = hosts.next() {
            let family = finish(args.choice.build(&host?, &patterns, control)?)?;
            args.print(&family, (graph > 0 || hosts.peek().is_some()).then_some(graph), &output, control)?;
        }
    }
    Ok(DONE)
}

fn no_weights() -> Error {
    Error::input("the host has no edge weights").remedy("name their attribute or column with --edge-weight")
}

impl Args {
    fn wants_table(&self) -> bool {
        let Report { by_size, largest, heaviest, sample, list } = self.report;
        by_size || largest || heaviest || list || sample.is_some() || self.limit.is_some() || self.output.is_some()
    }

    /// Checks all destinations before the work starts.
    fn output(&self) -> Result<Output> {
        for path in self.save.iter().chain(&self.output) {
            if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
                return Err(Error::input("its folder does not exist").in_file(path).remedy("create the folder"));
            }
        }
        let output = self.output.as_ref().map_or(Ok(Output::stdout()), Output::file)?;
        let output = output.formula_guard(!self.no_formula_guard);
        Ok(if self.json { output.format(TableFormat::Jsonl) } else { output })
    }

    /// `graph` is the host's place in a collection of several.
    fn print(&self, family: &Family, graph: Option<u64>, output: &Output, control: &Control) -> Result<()> {
        let list =
            |members: &mut dyn Iterator<Item = _>, weights| write_members(family, members, weights, output, control);
        if self.report.by_size {
            write_sizes(family, output, control)
        } else if self.report.largest {
            list(&mut family.largest(control)?.into_iter().map(Ok), None)
        } else if self.report.heaviest {
            let weights = family.weights().ok_or_else(no_weights)?;
            list(&mut family.heaviest(weights, control)?.into_iter().map(Ok), Some(weights))
        } else if let Some(count) = self.report.sample {
            list(&mut family.samples(count, self.seed.unwrap_or(0), control)?, None)
        } else if self.wants_table() {
            list(&mut (0..self.limit.unwrap_or(u64::MAX)).zip(family.members()).map(|(_, member)| Ok(member)), None)
        } else {
            let count = family.count(control)?;
            match graph {
                _ if self.json => print_json(&json!({
                    "graph": graph.unwrap_or(0),
                    "family": self.choice.name(),
                    "count": count.to_string(),
                    "complete": true,
                    "edges": family.edges().len(),
                    "nodes": family.node_count(),
                })),
                None => print_line(count),
                Some(0) => print_line(format_args!("graph\tcount\n0\t{count}")),
                Some(graph) => print_line(format_args!("{graph}\t{count}")),
            }
        }
    }
}

fn write_sizes(family: &Family, output: &Output, control: &Control) -> Result<()> {
    let counts = family.counts_by_size(control)?;
    let columns = [Column::integer("size"), Column::up_to("count", &counts.iter().sum())];
    progress::clear();
    let mut table = TableWriter::create(output, &columns, control)?;
    for (size, count) in (0..).zip(&counts).filter(|(_, count)| count.bits() > 0) {
        table.write_row([Cell::Number(size), Cell::Big(count)])?;
    }
    table.finish().map(drop)
}

/// Writes each member as `a-b,b-c`, quoting any id that would make that ambiguous.
fn write_members(
    family: &Family,
    members: &mut dyn Iterator<Item = Result<Vec<usize>>>,
    weights: Option<&[f64]>,
    output: &Output,
    control: &Control,
) -> Result<()> {
    let quoted = |id: &String| if id.contains(['-', ',', '"']) { json!(id).to_string() } else { id.clone() };
    let names: Vec<String> = family.edges().iter().map(|[u, v]| format!("{}-{}", quoted(u), quoted(v))).collect();
    let mut columns = vec![Column::integer("size"), Column::text("edges")];
    columns.extend(weights.map(|_| Column::text("weight")));
    progress::clear();
    let mut table = TableWriter::create(output, &columns, control)?;
    let mut text = String::new();
    for member in members {
        let member = member?;
        text.clear();
        text.extend(member.iter().flat_map(|&edge| [",", &names[edge]]).skip(1));
        let weight = weights.map(|weights| member.iter().fold(0.0, |sum, &edge| sum + weights[edge]).to_string());
        let cells = [Cell::Number(member.len() as u64), Cell::Text(&text)];
        table.write_row(cells.into_iter().chain(weight.as_deref().map(Cell::Text)))?;
    }
    table.finish().map(drop)
}
