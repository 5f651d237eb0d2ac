//! `surfsplit draw`

use std::path::{Path, PathBuf};

use super::DONE;
use super::query::QueryArgs;
use crate::api::host::Host;
use crate::api::picture::Picture;
use crate::support::{Error, Result};

#[derive(clap::Args)]
#[command(mut_arg("patterns", |patterns| patterns.required(false)), mut_arg("json", |json| json.hide(true)))]
#[command(after_help = "A host is drawn from its coordinates, or else laid out, without crossings if it is planar.

Examples:
  surfsplit draw mesh.off -p C6 --induced -o hexagons.svg
  surfsplit draw mesh.off -p C6 --shade -o density.svg
  surfsplit draw mesh.off -p C6 -o density.ply")]
pub(super) struct Args {
    #[command(flatten)]
    query: QueryArgs,
    /// The .svg file to write, a .ply file coloured by count, or - for SVG on standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Shade each vertex by the number of copies through it
    #[arg(long, requires = "patterns")]
    shade: bool,
    /// Highlight at most this many copies [default: 24]
    #[arg(short = 'n', long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    limit: Option<u32>,
    /// Chooses other copies, where not all are shown
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Crop a host with more vertices than this
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    max_vertices: Option<u32>,
    /// Print the vertices' ids, as small pictures do
    #[arg(long, conflicts_with = "no_ids")]
    ids: bool,
    /// Print no ids
    #[arg(long)]
    no_ids: bool,
}

pub(super) fn run(args: Args) -> Result<u8> {
    let mut picture = match <[_; 1]>::try_from(args.query.queries()?) {
        Ok([query]) if args.shade => Picture::shaded(query),
        Ok([query]) => Picture::copies(query).seed(args.seed),
        Err(queries) if queries.is_empty() => Picture::plain(),
        Err(_) => return Err(Error::input("a picture shows one pattern")),
    };
    picture = args.limit.into_iter().fold(picture, |picture, limit| picture.limit(limit as usize));
    picture = args.max_vertices.into_iter().fold(picture, |picture, most| picture.max_vertices(most as usize));
    if args.ids || args.no_ids {
        picture = picture.ids(args.ids);
    }
    write(&picture, &args.query, &args.output)
}

pub(super) fn write(picture: &Picture, args: &QueryArgs, path: &Path) -> Result<u8> {
    let control = args.control.control().or_scratch_beside(path);
    let host = Host::open_with(&args.host.host, &args.host.options().coordinates(true), &control)?;
    picture.write(&host, path, &control)?;
    Ok(DONE)
}
