//! `surfsplit distance`

use std::io::Read;
use std::path::{Path, PathBuf};

use super::measure::MeasureArgs;
use super::{DONE, progress};
use crate::input::open_decompressed;
use crate::measure::{DistanceIndex, Measure};
use crate::support::files::{OutputFile, watched_stdin};
use crate::support::{Error, Result};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The greatest distance of interest; a greater one is printed as >L
    #[arg(long, value_name = "L")]
    max: u32,
    /// Answer each pair of this table, one to a row; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["u", "v"])]
    pairs: Option<PathBuf>,
    /// Build no index, and search from both ends of each pair
    #[arg(long)]
    no_index: bool,
    #[command(flatten)]
    common: MeasureArgs,
    /// One vertex, by its id in the host's file
    #[arg(required_unless_present = "pairs")]
    u: Option<String>,
    /// The other vertex
    #[arg(required_unless_present = "pairs")]
    v: Option<String>,
}

pub(super) fn run(Args { max, pairs, no_index, common, u, v }: Args) -> Result<u8> {
    let Some(path) = pairs else {
        return common.print(&Measure::Distance { max, from: u.unwrap_or_default(), to: v.unwrap_or_default() });
    };
    let control = common.control.control();
    let (mut pairs, name): (Box<dyn Read>, &Path) = if path != Path::new("-") {
        (Box::new(open_decompressed(&path, &control.unobserved())?), &path)
    } else if path != common.host.host {
        (watched_stdin(&control), Path::new("standard input"))
    } else {
        return Err(Error::input("the host and the pairs cannot both be standard input").remedy("put one in a file"));
    };
    let build = if no_index { DistanceIndex::unindexed } else { DistanceIndex::new };
    let mut index = build(&common.host.open(&control)?, max, &control)?;
    progress::clear();
    index.answer_pairs(&mut pairs, name, &mut OutputFile::stdout(), common.json, &control)?;
    Ok(DONE)
}
