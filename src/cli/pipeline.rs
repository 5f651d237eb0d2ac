//! What `run` and `merge` share.

use std::path::PathBuf;

use super::args::ControlArgs;
use super::{DONE, FAILED, print_json, print_line, progress};
use crate::batch::{Pipeline, RunReport, Shard};
use crate::support::{Control, Result};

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
    /// Any failure is an error.
    pub(super) fn report(self, action: impl FnOnce(&Pipeline, &Control) -> Result<RunReport>) -> Result<u8> {
        self.report_and_judge(action, |_| true)
    }

    /// The shards and the merge report a bad host again, so it must not stop the jobs that wait for the packing,
    /// unless there is nothing for them to do.
    pub(super) fn pack(self, shard: Shard) -> Result<u8> {
        let is_fatal = |report: &RunReport| shard == Shard::WHOLE && !report.has_hosts();
        self.report_and_judge(|pipeline, control| pipeline.pack(shard, control), is_fatal)
    }

    fn report_and_judge(
        self,
        action: impl FnOnce(&Pipeline, &Control) -> Result<RunReport>,
        are_failures_fatal: impl Fn(&RunReport) -> bool,
    ) -> Result<u8> {
        let control = self.control.control();
        let pipeline = self.output.into_iter().fold(Pipeline::open(&self.file)?, Pipeline::with_output_dir);
        let report = action(&pipeline, &control)?;
        let printed = if self.json { print_json(&report) } else { print_line(&report) };
        report.failures().iter().for_each(|failure| progress::report("error", failure));
        // A closed pipe must not hide a failure.
        if !report.failures().is_empty() && are_failures_fatal(&report) { Ok(FAILED) } else { printed.map(|()| DONE) }
    }
}
