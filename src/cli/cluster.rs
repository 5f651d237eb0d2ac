//! `surfsplit cluster`

use super::measure::MeasureArgs;
use crate::measure::Measure;
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The number of vertices, from 1 to 32
    #[arg(long, value_name = "H")]
    size: usize,
    /// They must induce a connected graph
    #[arg(long)]
    connected: bool,
    #[command(flatten)]
    common: MeasureArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    args.common.print(&Measure::Cluster { size: args.size, connected: args.connected })
}
