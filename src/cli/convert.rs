//! `surfsplit convert`

use std::path::PathBuf;

use super::DONE;
use super::args::{ControlArgs, HostArgs};
use crate::api::host::Conversion;
use crate::input::Format;
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    host: HostArgs,
    /// The file to write, in the format and compression that its name tells, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The format to write, whatever the name
    #[arg(long, value_name = "NAME")]
    to: Option<Format>,
    /// Also write each vertex's new and old id, for formats that number their vertices
    #[arg(long, value_name = "FILE")]
    id_table: Option<PathBuf>,
    /// In CSV, write an id or label that a spreadsheet would run as a formula as it is, with no ' in front
    #[arg(long)]
    no_formula_guard: bool,
    #[command(flatten)]
    control: ControlArgs,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let mut conversion = Conversion::new(&args.host.host, args.output).read_options(args.host.options());
    if let Some(format) = args.to {
        conversion = conversion.format(format);
    }
    if let Some(path) = args.id_table {
        conversion = conversion.id_table(path);
    }
    conversion.formula_guard(!args.no_formula_guard).run(&args.control.control())?;
    Ok(DONE)
}
