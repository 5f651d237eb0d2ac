//! `surfsplit find`

use serde_json::Value;

use super::query::{OutputArgs, QueryArgs};
use super::{DONE, print_line};
use crate::api::query::Query;
use crate::support::{ErrorKind, Result};

/// The exit code when the search has proved that there is no copy.
const NONE: u8 = 1;

#[derive(clap::Args)]
#[command(after_help = "Exits with 0 if there is a copy, and with 1 if there is none.

Examples:
  surfsplit find mesh.off -p W7
  surfsplit find target.lad -p pattern.lad --induced --json --timeout 1m")]
pub(super) struct Args {
    #[command(flatten)]
    query: QueryArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let query = args.query.one_query()?;
    let output = args.query.output(&args.output)?;
    let found = if args.query.json && output.path().is_none() {
        print_json_lines(&args.query, &query)?
    } else {
        args.query.fill(&output, &|sheet, host| sheet.find(&query, host).map(drop))? > 0
    };
    Ok(if found { DONE } else { NONE })
}

fn print_json_lines(args: &QueryArgs, query: &Query) -> Result<bool> {
    let control = args.control.control();
    let fields = args.describe(query);
    let names = Value::from(query.pattern().vertex_names());
    let print = |graph: u64, found: Option<bool>, copy: Value| {
        let complete = found.is_some();
        let found = Value::from(found);
        print_line(format_args!(
            r#"{{"graph":{graph},{fields},"pattern_vertices":{names},"found":{found},"copy":{copy},"complete":{complete}}}"#
        ))
    };
    let mut graph = 0;
    let mut any = false;
    let searched = args.host.open_all(&control).and_then(|mut hosts| {
        hosts.try_for_each(|host| {
            let copy = query.find(&host?, &control)?;
            any |= copy.is_some();
            print(graph, Some(copy.is_some()), copy.map(|copy| copy.ids().collect::<Value>()).into())?;
            graph += 1;
            Ok(())
        })
    });
    if searched.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Limit)) {
        print(graph, None, Value::Null)?;
    }
    searched.map(|()| any)
}
