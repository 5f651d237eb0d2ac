//! `surfsplit pack`

use std::path::PathBuf;

use super::args::{ControlArgs, HostArgs};
use super::{DONE, print_json};
use crate::api::host::Host;
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    host: HostArgs,
    /// The packed map to write
    #[arg(short, long, value_name = "FILE.ssmap")]
    output: PathBuf,
    /// Keep the coordinates of the vertices, for pictures; they take 24 bytes each
    #[arg(long)]
    coordinates: bool,
    /// Describe the host, as `info` does
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    control: ControlArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let control = args.control.control().or_scratch_beside(&args.output);
    let host = Host::open_with(&args.host.host, &args.host.options().coordinates(args.coordinates), &control)?;
    host.pack(&args.output, &control)?;
    if args.json {
        print_json(&host.info())?;
    }
    Ok(DONE)
}
