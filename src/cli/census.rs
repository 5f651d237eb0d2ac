//! `surfsplit census`

use serde::Serialize;

use super::args::{ControlArgs, HostArgs};
use super::query::{OutputArgs, fill_sheet};
use super::{DONE, print_json};
use crate::api::query::Census;
use crate::engine::Engine;
use crate::support::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  surfsplit census mesh.off --size 5 --induced
  surfsplit census mesh.off --size 5 --orbits -o graphlet-degrees.parquet")]
pub(super) struct Args {
    #[command(flatten)]
    host: HostArgs,
    /// The patterns' number of vertices, from 3 to 6
    #[arg(short = 'k', long, value_name = "K")]
    size: usize,
    /// Only copies between whose vertices the host has no other edge
    #[arg(long)]
    induced: bool,
    /// Write each vertex's graphlet degree vector: its induced copies of 2 to K vertices, by orbit, as ORCA does
    #[arg(long)]
    orbits: bool,
    /// The same as --orbits
    #[arg(long, value_name = "WHAT", value_parser = ["vertex", "node"], ignore_case = true)]
    per: Option<String>,
    /// Print JSON, one object to a line, as a census without --orbits always does
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
    /// auto, dp, search or formulas; the answer is the same
    #[arg(long, value_name = "NAME", default_value = "auto", help_heading = "Resources")]
    engine: Engine,
    #[command(flatten)]
    control: ControlArgs,
}

#[derive(Serialize)]
struct Line<'a> {
    graph: u64,
    pattern: &'a str,
    name: Option<&'a str>,
    edges: usize,
    orbits: &'a [usize],
    induced: bool,
    automorphisms: String,
    count: String,
    complete: bool,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let census = Census::new(args.size)?.induced(args.induced).engine(args.engine);
    let output = args.output.output(args.json, args.host.files())?;
    if args.orbits || args.per.is_some() {
        fill_sheet(&args.host, &args.control, &output, &|sheet, host| sheet.graphlet_degrees(&census, host))?;
    } else if output.path().is_some() {
        fill_sheet(&args.host, &args.control, &output, &|sheet, host| sheet.census(&census, host))?;
    } else {
        print_lines(&args, &census)?;
    }
    Ok(DONE)
}

fn print_lines(args: &Args, census: &Census) -> Result<()> {
    let control = args.control.control();
    let graphlets = census.graphlets();
    let mut lines: Vec<Line> = (graphlets.iter())
        .map(|graphlet| Line {
            graph: 0,
            pattern: graphlet.graph6(),
            name: graphlet.name(),
            edges: graphlet.pattern().edges().len(),
            orbits: graphlet.orbits(),
            induced: args.induced,
            automorphisms: graphlet.pattern().automorphisms().to_string(),
            count: String::new(),
            complete: true,
        })
        .collect();
    args.host.open_all(&control)?.census(census, &control, |graph, counts| {
        for (line, count) in lines.iter_mut().zip(counts) {
            line.graph = graph;
            line.count = count.to_string();
            print_json(line)?;
        }
        Ok(())
    })
}
