//! What `run` and `merge` share.

use std::path::PathBuf;

use super::args::ControlArgs;
use super::{DONE, FAILED, print_json, print_line, progress};
use crate::{Control, Pipeline, Result, RunReport};

#[derive(clap::Args)]
pub(super) struct PipelineArgs {
    /// The pipeline file, or a folder that has a pipeline.toml
    #[arg(default_value = "pipeline.toml")]
    file: PathBuf,
    /// The output folder, in place of the file's `dir`
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the report as one line of JSON, in place of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    control: ControlArgs,
}

impl PipelineArgs {
    pub(super) fn report(self, action: impl FnOnce(&Pipeline, &Control) -> Result<RunReport>) -> Result<u8> {
        let control = self.control.control();
        let pipeline = self.output.into_iter().fold(Pipeline::open(&self.file)?, Pipeline::with_output_dir);
        let report = action(&pipeline, &control)?;
        let printed = if self.json { print_json(&report) } else { print_line(&report) };
        report.failures().iter().for_each(|failure| progress::report("error", failure));
        // A closed pipe must not hide a failure.
        if report.failures().is_empty() { printed.map(|()| DONE) } else { Ok(FAILED) }
    }
}
