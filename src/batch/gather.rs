//! The files that cover all hosts: counts.tsv, measures.tsv and report.json.

use std::fs::File;
use std::io::{self, Write};

use super::Pipeline;
use super::ownership::{Withdrawn, check_free};
use super::report::RunReport;
use super::state::{COUNTS, Finished, Layout, MEASURES, Published, REPORT, Record, Results, digest_file};
use crate::output::{Cell, Column, Output, TableWriter};
use crate::support::{Control, Error, Result};

/// The kind of task, the file of its rows, and the last two columns there.
const TABLES: [(&str, &str, [&str; 2]); 2] =
    [("count", COUNTS, ["pattern", "count"]), ("measure", MEASURES, ["measure", "value"])];

pub(super) fn columns([name, value]: [&str; 2]) -> [Column; 4] {
    ["host", "graph", name, value].map(Column::text)
}

/// report.json comes last, and so marks the end of the run.
pub(super) fn write(
    pipeline: &Pipeline,
    report: &mut RunReport,
    withdrawn: &Withdrawn,
    control: &Control,
) -> Result<()> {
    let layout = &pipeline.layout;
    let mut files = Vec::new();
    for (kind, name, last_columns) in TABLES {
        if name != COUNTS && !pipeline.tasks.iter().any(|task| task.kind == kind) {
            continue;
        }
        files.push(draft(layout, name, control, |file| {
            let stream = Box::new(file.try_clone()?);
            let mut table =
                TableWriter::segment(stream, true, &Output::stdout(), &columns(last_columns), None, control)?;
            for outcome in report.outcomes().iter().filter(|outcome| outcome.kind == kind) {
                match &outcome.gathered {
                    Some(rows) => {
                        table.flush()?;
                        io::copy(&mut File::open(rows).map_err(|error| Error::io(error, rows))?, file)?;
                    }
                    None => table.write_row([&outcome.host, "0", &outcome.name, &outcome.result].map(Cell::Text))?,
                }
            }
            table.finish().map(drop)
        })?);
    }
    report.close();
    let json = serde_json::to_string_pretty(report).map_err(io::Error::from)?;
    files.push(draft(layout, REPORT, control, |file| Ok(file.write_all((json + "\n").as_bytes())?))?);
    let entry = |file: &Published| {
        (file.path.display().to_string(), Finished { file: Some(file.clone()), ..Finished::default() })
    };
    Results { tasks: files.iter().map(entry).collect(), ..Results::default() }.save(&layout.summary())?;
    for Published { path, .. } in files {
        check_free(&layout.root.join(&path))?;
        withdrawn.install(&layout.drafts().join(&path), &layout.root.join(&path), control)?;
    }
    Ok(())
}

/// Writes a file among the drafts, and describes it for the record.
fn draft(
    layout: &Layout,
    name: &str,
    control: &Control,
    fill: impl FnOnce(&mut File) -> Result<()>,
) -> Result<Published> {
    let draft = layout.drafts().join(name);
    let write = || {
        let mut file = File::create(&draft)?;
        fill(&mut file)?;
        Ok(Published {
            path: name.into(),
            bytes: file.metadata()?.len(),
            checksum: Some(digest_file(&draft, control)?),
        })
    };
    write().map_err(|error: Error| error.in_file(&layout.root.join(name)))
}
