//! The command line: one thin file for each command, over the public API.

mod args;
mod cluster;
mod connectivity;
mod convert;
mod diameter;
mod distance;
mod family;
mod generate;
mod girth;
mod info;
mod measure;
mod pack;
mod progress;
mod verify;

use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, Write};

use clap::{Parser, Subcommand};
use serde::Serialize;

use crate::{ErrorKind, Result};

/// The exit code of a command that did its job.
const DONE: u8 = 0;
/// The exit code of any error, and of a run that was cut short.
const FAILED: u8 = 2;

/// Count, find and list the copies of a small pattern in huge graphs on surfaces.
#[derive(Parser)]
#[command(name = "surfsplit", bin_name = "surfsplit", version, arg_required_else_help = true)]
#[command(after_help = "Exit codes: 0 done; 1 `find` proved that there is no copy; 2 error.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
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
}

impl Command {
    /// Returns the exit code.
    fn run(self) -> Result<u8> {
        match self {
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
        }
    }
}

/// Runs the `surfsplit` command and returns its exit code. The first argument is the program's name.
pub fn run_cli(args: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    run(args.into_iter().map(Into::into).collect())
}

fn run(args: Vec<OsString>) -> u8 {
    let command = match Cli::try_parse_from(args) {
        Ok(cli) => cli.command,
        Err(usage) => {
            // There is nowhere left to report a failure to print.
            let _ = usage.print();
            return if usage.use_stderr() { FAILED } else { DONE };
        }
    };
    let outcome = command.run();
    progress::clear();
    match outcome {
        Ok(code) => code,
        Err(error) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => DONE,
        Err(error) => {
            progress::report("error", &error);
            FAILED
        }
    }
}

/// Writes a line of results. Unlike `println!`, it returns an error on a closed pipe.
fn print_line(line: impl Display) -> Result<()> {
    progress::clear();
    Ok(writeln!(io::stdout().lock(), "{line}")?)
}

fn print_json(value: &impl Serialize) -> Result<()> {
    print_line(serde_json::to_string(value).map_err(io::Error::from)?)
}
