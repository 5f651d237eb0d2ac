//! `surfsplit info`

use super::args::{ControlArgs, HostArgs};
use super::{DONE, print_json};
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    host: HostArgs,
    /// Print one JSON object for each graph, as is done anyway
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    control: ControlArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    for host in args.host.open_all(&args.control.control())? {
        print_json(&host?.info())?;
    }
    Ok(DONE)
}
