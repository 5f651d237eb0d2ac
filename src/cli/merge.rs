//! `surfsplit merge`

use super::pipeline::PipelineArgs;
use crate::batch::Pipeline;
use crate::support::Result;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  for i in 0 1 2; do surfsplit run --shard $i/3; done; surfsplit merge")]
pub(super) struct Args {
    #[command(flatten)]
    pipeline: PipelineArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    args.pipeline.report(Pipeline::merge)
}
