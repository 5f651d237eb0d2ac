//! `surfsplit verify`

use std::path::PathBuf;

use super::args::ControlArgs;
use super::{DONE, print_json, print_line};
use crate::api::host::Host;
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The packed map to check
    #[arg(value_name = "FILE.ssmap")]
    file: PathBuf,
    /// Describe the host, as `info` does
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    control: ControlArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let host = Host::open_packed(&args.file)?;
    host.verify(&args.control.control())?;
    let info = host.info();
    if args.json {
        print_json(&info)?;
    } else {
        print_line(format_args!("ok: {} vertices, {} edges, checksum {}", info.vertices, info.edges, info.checksum))?;
    }
    Ok(DONE)
}
