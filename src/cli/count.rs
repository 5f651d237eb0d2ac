//! `surfsplit count`

use std::io::{BufWriter, Write};
use std::path::Path;

use num_bigint::BigUint;

use super::query::{OutputArgs, QueryArgs};
use super::{DONE, draw, print_line, progress};
use crate::api::picture::Picture;
use crate::api::query::{Per, Query};
use crate::output::{Cell, Column, Output, TableWriter};
use crate::support::files::OutputFile;
use crate::support::{Error, ErrorKind, Result};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  surfsplit count mesh.off -p C6
  surfsplit count roads.gr.gz -p C4 -p C5 -p 2C3 --json
  surfsplit count mesh.ply -p house --per vertex --orbits -o roles.parquet
  surfsplit count mesh.ply -p C6 --per vertex -o coloured.ply
  surfsplit count sheet.graphml --vertex-label element -p C6:B,N
  plantri 12 | surfsplit count - -p C6")]
pub(super) struct Args {
    #[command(flatten)]
    query: QueryArgs,
    /// Count the copies through each `vertex` or each `edge`
    #[arg(long, value_name = "WHAT")]
    per: Option<Per>,
    /// Split those counts by role in the pattern; alone, it means --per vertex
    #[arg(long)]
    orbits: bool,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let is_ply = |path: &&Path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ply"));
    if let Some(path) = args.output.output.as_deref().filter(is_ply) {
        if args.per != Some(Per::Vertex) || args.orbits || args.query.json {
            let error = Error::input("a PLY file holds one count for each vertex").in_file(path);
            return Err(error.remedy("use --per vertex, without --orbits or --json"));
        }
        return draw::write(&Picture::shaded(args.query.one_query()?), &args.query, path);
    }
    let queries = args.query.queries()?;
    let output = args.query.output(&args.output)?;
    match args.per.or(args.orbits.then_some(Per::Vertex)) {
        Some(per) => args.query.fill(&output, &|sheet, host| sheet.tally(&queries, host, per, args.orbits)).map(drop),
        None if args.query.json && output.path().is_none() => print_json_lines(&args.query, &queries),
        None => write_table(&args.query, &queries, &output),
    }?;
    Ok(DONE)
}

fn write_table(args: &QueryArgs, queries: &[Query], output: &Output) -> Result<()> {
    let control = output.with_scratch(&args.control.control());
    let hosts = args.host.open_all(&control)?;
    if !hosts.is_collection() && queries.len() == 1 && output.path().is_none() {
        return hosts.count(queries, &control, |_, counts| print_line(&counts[0]));
    }
    let columns = [Column::integer("graph"), Column::text("pattern"), Column::text("count")];
    // The table starts with its first row, so that a count which fails prints nothing.
    let create = || TableWriter::create(output, &columns, &control);
    let mut table = None;
    let counted = hosts.count(queries, &control, |graph, counts| {
        let table = match &mut table {
            Some(table) => table,
            unset => {
                progress::clear();
                unset.insert(create()?)
            }
        };
        let mut rows = queries.iter().zip(counts);
        rows.try_for_each(|(query, n)| {
            table.write_row([Cell::Number(graph), Cell::Text(query.pattern().name()), Cell::Big(n)])
        })
    });
    match (counted, table) {
        (Ok(()), table) => table.map_or_else(create, Ok)?.finish().map(drop),
        (Err(error), Some(mut table)) => table.flush().and(Err(error)),
        (Err(error), None) => Err(error),
    }
}

fn print_json_lines(args: &QueryArgs, queries: &[Query]) -> Result<()> {
    let described: Vec<String> = queries.iter().map(|query| args.describe(query)).collect();
    let mut out = BufWriter::with_capacity(1 << 16, OutputFile::stdout());
    let mut print = |graph: u64, fields: &str, count: Option<&BigUint>| match count {
        Some(count) => writeln!(out, r#"{{"graph":{graph},{fields},"count":"{count}","complete":true}}"#),
        None => writeln!(out, r#"{{"graph":{graph},{fields},"count":null,"complete":false}}"#),
    };
    let control = args.control.control();
    let mut next = 0;
    let counted = args.host.open_all(&control).and_then(|hosts| {
        hosts.count(queries, &control, |graph, counts| {
            next = graph + 1;
            Ok(described.iter().zip(counts).try_for_each(|(fields, count)| print(graph, fields, Some(count)))?)
        })
    });
    progress::clear();
    if counted.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Limit)) {
        described.iter().try_for_each(|fields| print(next, fields, None))?;
    }
    counted.and(Ok(out.flush()?))
}
