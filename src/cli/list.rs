//! `surfsplit list`

use super::DONE;
use super::query::{OutputArgs, QueryArgs};
use crate::support::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  surfsplit list mesh.off -p C6 -o hexagons.tsv.zst
  surfsplit list roads.gr -p 3C4 --limit 1000
  surfsplit list mesh.ply -p diamond --induced -o diamonds.parquet")]
pub(super) struct Args {
    #[command(flatten)]
    query: QueryArgs,
    /// Stop after this many copies in each graph
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let query = args.query.one_query()?;
    let output = args.query.output(&args.output)?;
    args.query.fill(&output, &|sheet, host| sheet.list(&query, host, args.limit).map(drop))?;
    Ok(DONE)
}
