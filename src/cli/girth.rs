//! `surfsplit girth`

use super::measure::MeasureArgs;
use crate::measure::Measure;
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Only cycles that bound no face of the embedding
    #[arg(long, conflicts_with = "separating")]
    nonfacial: bool,
    /// Only cycles whose vertices' removal disconnects the rest of their component
    #[arg(long)]
    separating: bool,
    #[command(flatten)]
    common: MeasureArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    args.common.print(&match (args.nonfacial, args.separating) {
        (true, _) => Measure::NonfacialGirth,
        (_, true) => Measure::SeparatingGirth,
        _ => Measure::Girth,
    })
}
