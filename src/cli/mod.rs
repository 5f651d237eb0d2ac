//! The command line: one thin file for each command, over the public API.

mod args;
mod census;
mod cluster;
mod completions;
mod connectivity;
mod convert;
mod count;
mod diameter;
mod distance;
mod draw;
mod explain;
mod family;
mod find;
mod generate;
mod girth;
mod guards;
mod info;
mod list;
mod man;
mod measure;
mod merge;
mod pack;
mod pipeline;
mod progress;
mod query;
mod run;
mod sample;
mod verify;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use serde::Serialize;

use crate::support::files::OutputFile;
use crate::support::{ErrorKind, Result};

/// The exit code of a command that did its job.
const DONE: u8 = 0;
/// The exit code of any error, and of a run that was cut short.
const FAILED: u8 = 2;

/// Count, find and list the copies of a small pattern in huge graphs on surfaces.
#[derive(Parser)]
#[command(name = "surfsplit", bin_name = "surfsplit", version, arg_required_else_help = true)]
#[command(after_help = "Examples:
  surfsplit generate delaunay 100000 -o mesh.off
  surfsplit count mesh.off -p C6
  surfsplit list mesh.off -p house -o houses.tsv.zst
  surfsplit run pipeline.toml

Exit codes: 0 done; 1 `find` proved that there is no copy; 2 error.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Do all that a pipeline.toml asks, or one shard of it
    Run(run::Args),
    /// Count the copies of patterns, in all or through each vertex or edge
    Count(count::Args),
    /// Print one copy of a pattern, or prove that there is none
    Find(find::Args),
    /// Write every copy of a pattern once
    List(list::Args),
    /// Draw copies of a pattern uniformly at random
    Sample(sample::Args),
    /// Count every connected pattern of one size, or each vertex's graphlet degrees
    Census(census::Args),
    /// Draw a host, with copies highlighted or vertices shaded by count
    Draw(draw::Args),
    /// Show the plan for a count: windows, widths, engine, time and memory
    Explain(explain::Args),
    /// Put a run's shards together
    Merge(merge::Args),
    /// Describe a host as JSON: its size, surface and layers
    Info(info::Args),
    /// Embed a host and write it as a packed map, which opens at once
    Pack(pack::Args),
    /// Check a packed map fully
    Verify(verify::Args),
    /// Write a graph, a collection or a packed map in another format
    Convert(convert::Args),
    /// Write a host of a named kind
    Generate(generate::Args),
    /// Print the length of a shortest cycle
    Girth(girth::Args),
    /// Print the size of a least vertex or edge cut
    Connectivity(connectivity::Args),
    /// Print the greatest distance between two vertices
    Diameter(diameter::Args),
    /// Print the most edges that a given number of vertices induce
    Cluster(cluster::Args),
    /// Print the distance between two vertices, or many pairs, up to a limit
    Distance(distance::Args),
    /// Count, sample or list the planar subgraphs of a thin host, its cycles, and the like
    Family(family::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Print a man page, or write them all
    Man(man::Args),
}

impl Command {
    /// Returns the exit code.
    fn run(self) -> Result<u8> {
        match self {
            Self::Run(args) => run::run(args),
            Self::Count(args) => count::run(args),
            Self::Find(args) => find::run(args),
            Self::List(args) => list::run(args),
            Self::Sample(args) => sample::run(args),
            Self::Census(args) => census::run(args),
            Self::Draw(args) => draw::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Info(args) => info::run(args),
            Self::Pack(args) => pack::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Convert(args) => convert::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Girth(args) => girth::run(args),
            Self::Connectivity(args) => connectivity::run(args),
            Self::Diameter(args) => diameter::run(args),
            Self::Cluster(args) => cluster::run(args),
            Self::Distance(args) => distance::run(args),
            Self::Family(args) => family::run(args),
            Self::Completions(args) => completions::run(args),
            Self::Man(args) => man::run(args),
        }
    }
}

/// Runs the `surfsplit` command and returns its exit code. The first argument is the program's name.
///
/// While it runs, it handles the signals that would end the process, so as to remove unfinished files first.
pub fn run_cli(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    run(args.into_iter().map(Into::into).collect())
}

/// Describing every command to the parser takes longer than a short count does, so those two are first tried alone.
fn parse_counting(args: &[OsString]) -> Option<(Command, ArgMatches)> {
    fn alone<T: clap::Args>(args: &[OsString], command: fn(T) -> Command) -> Option<(Command, ArgMatches)> {
        let matches = T::augment_args(clap::Command::new("surfsplit")).try_get_matches_from(args).ok()?;
        Some((command(T::from_arg_matches(&matches).ok()?), matches))
    }
    match args.get(1)?.to_str()? {
        "count" => alone(&args[1..], Command::Count),
        "census" => alone(&args[1..], Command::Census),
        _ => None,
    }
}

/// `-p` takes several values, so in `count -p C6 HOST` it swallows the host. Then it is tried with one.
fn parse(args: &[OsString]) -> Result<(Command, ArgMatches), clap::Error> {
    let matches = Cli::command().try_get_matches_from(args).or_else(|usage| {
        let one_pattern = |arg: clap::Arg| if arg.get_id() == "patterns" { arg.num_args(1) } else { arg };
        let strict = Cli::command().mut_subcommands(|command| command.mut_args(one_pattern));
        strict.try_get_matches_from(args).map_err(|_| usage)
    })?;
    let arguments = matches.subcommand().map_or(&matches, |(_, arguments)| arguments);
    Ok((Cli::from_arg_matches(&matches)?.command, arguments.clone()))
}

fn run(args: Vec<OsString>) -> u8 {
    let (command, arguments) = match parse_counting(&args).map_or_else(|| parse(&args), Ok) {
        Ok(parsed) => parsed,
        Err(usage) => {
            // There is nowhere left to report a failure to print.
            let _ = usage.print();
            return if usage.use_stderr() { FAILED } else { DONE };
        }
    };
    #[cfg(unix)]
    let _handlers = crate::support::files::SignalHandlers::install();
    // A program that embeds the command, such as Python, does not flush this buffer when it exits.
    let run_and_flush = || {
        let outcome = command.run();
        let flushed = io::stdout().flush();
        outcome.and_then(|code| Ok(flushed.map(|()| code)?))
    };
    let outcome = guards::check_paths(&arguments).and_then(|()| guards::within_time_limit(&arguments, run_and_flush));
    progress::clear();
    match outcome {
        Ok(code) => code,
        Err(error) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => DONE,
        Err(error) => {
            progress::report("error", &error.with_flags());
            FAILED
        }
    }
}

/// Writes a line of results. Unlike `println!`, it returns an error on a closed pipe.
fn print_line(line: impl Display) -> Result<()> {
    progress::clear();
    Ok(OutputFile::stdout().write_all(format!("{line}\n").as_bytes())?)
}

fn print_json(value: &impl Serialize) -> Result<()> {
    print_line(serde_json::to_string(value).map_err(io::Error::from)?)
}
