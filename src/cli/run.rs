//! `surfsplit run`

use super::pipeline::PipelineArgs;
use crate::batch::Shard;
use crate::support::Result;

#[derive(clap::Args)]
#[command(after_help = "A run that was interrupted carries on when the same command is given again.

Examples:
  surfsplit run
  surfsplit run study.toml --threads 8 -o results
  surfsplit run --shard $SLURM_ARRAY_TASK_ID/16    (then: surfsplit merge)")]
pub(super) struct Args {
    #[command(flatten)]
    pipeline: PipelineArgs,
    /// Do only part I of N, from 0, for `merge` to put together
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Only pack the hosts, so that shards can start at once; a bad host is reported, and left for them to fail on
    #[arg(long)]
    pack_only: bool,
}

pub(super) fn run(args: Args) -> Result<u8> {
    if args.pack_only {
        return args.pipeline.pack(args.shard.unwrap_or(Shard::WHOLE));
    }
    args.pipeline.report(|pipeline, control| match args.shard {
        Some(shard) => pipeline.run_shard(shard, control),
        None => pipeline.run(control),
    })
}
