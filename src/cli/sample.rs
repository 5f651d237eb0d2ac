//! `surfsplit sample`

use super::DONE;
use super::query::{OutputArgs, QueryArgs};
use crate::support::Result;

#[derive(clap::Args)]
#[command(after_help = "Copies are drawn independently, so one may come up twice. A host with none gives no rows.

Examples:
  surfsplit sample mesh.off -p C8 -n 1000 --seed 7
  surfsplit sample roads.gr -p 4K2 -n 10 -o matchings.csv")]
pub(super) struct Args {
    #[command(flatten)]
    query: QueryArgs,
    /// How many copies to draw
    #[arg(short = 'n', long, value_name = "N", default_value_t = 1)]
    samples: u64,
    /// The same seed gives the same copies
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let query = args.query.one_query()?;
    let output = args.query.output(&args.output)?;
    args.query.fill(&output, &|sheet, host| sheet.sample(&query, host, args.samples, args.seed).map(drop))?;
    Ok(DONE)
}
