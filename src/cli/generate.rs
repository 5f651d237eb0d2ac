//! `surfsplit generate`

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::DONE;
use super::args::ControlArgs;
use crate::input::Format;
use crate::input::generate::{Generator, HostKind};
use crate::support::Result;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The kind of host
    #[arg(value_parser = kinds(), ignore_case = true)]
    kind: HostKind,
    /// How large; each kind says what this measures
    size: u32,
    /// The file to write, in the format that its name tells, .ssmap included
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The format to write, whatever the name
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// The seed of the random kinds
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The number of handles of the kind `genus`
    #[arg(long, default_value_t = 2)]
    handles: u32,
    /// Keep coordinates in a packed map too
    #[arg(long)]
    coordinates: bool,
    #[command(flatten)]
    control: ControlArgs,
}

fn kinds() -> impl TypedValueParser<Value = HostKind> {
    let names = HostKind::all().map(|kind| PossibleValue::new(kind.name()).help(kind.summary()));
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

pub(super) fn run(args: Args) -> Result<u8> {
    let generator = Generator::new(args.kind, args.size).seed(args.seed).handles(args.handles);
    generator.coordinates(args.coordinates).write(&args.output, args.format, &args.control.control())?;
    Ok(DONE)
}
