//! `surfsplit connectivity`

use super::measure::MeasureArgs;
use crate::measure::Measure;
use crate::support::Result;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("cut").required(true))]
pub(super) struct Args {
    /// The fewest vertices whose removal disconnects the host
    #[arg(long, group = "cut")]
    vertex: bool,
    /// The fewest edges whose removal disconnects the host
    #[arg(long, group = "cut")]
    edge: bool,
    /// With --edge: count each edge as often as the input gives it
    #[arg(long, conflicts_with = "vertex")]
    multi: bool,
    #[command(flatten)]
    common: MeasureArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let measure = if args.edge { Measure::EdgeConnectivity { multi: args.multi } } else { Measure::VertexConnectivity };
    args.common.print(&measure)
}
