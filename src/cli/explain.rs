//! `surfsplit explain`

use serde::Serialize;

use super::query::QueryArgs;
use super::{DONE, print_json, print_line};
use crate::pipeline::Explanation;
use crate::support::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  surfsplit explain mesh.ssmap -p C10
  surfsplit explain mesh.ssmap -p P8 --engine dp --memory 1GiB --json")]
pub(super) struct Args {
    #[command(flatten)]
    query: QueryArgs,
}

#[derive(Serialize)]
struct Record<'a> {
    graph: u64,
    pattern: &'a str,
    induced: bool,
    #[serde(flatten)]
    plan: Explanation,
}

pub(super) fn run(Args { query: args }: Args) -> Result<u8> {
    let queries = args.queries()?;
    let control = args.control.control();
    let hosts = args.host.open_all(&control)?;
    let is_collection = hosts.is_collection();
    let mut gap = "";
    for (graph, host) in (0..).zip(hosts) {
        let host = host?;
        for query in &queries {
            let pattern = query.pattern().name();
            let plan = query.explain(&host, &control)?;
            if args.json {
                print_json(&Record { graph, pattern, induced: args.induced, plan })?;
            } else {
                let number = if is_collection { format!("graph    {graph}\n") } else { String::new() };
                print_line(format_args!("{gap}{number}pattern  {pattern}\n{plan}"))?;
                gap = "\n";
            }
        }
    }
    Ok(DONE)
}
