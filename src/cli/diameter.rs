//! `surfsplit diameter`

use super::measure::MeasureArgs;
use crate::measure::Measure;
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    common: MeasureArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    args.common.print(&Measure::Diameter)
}
