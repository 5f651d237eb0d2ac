//! Writes graphs in every format that is read.

mod attributed;
mod edges;
mod mesh;
mod numbered;
mod sink;
mod table;

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

pub(crate) use self::edges::has_repeats;
use self::edges::{all_edges, simple_graph};
use self::sink::{Extent, Out, write_file, write_stream};
use crate::graph::RawGraph;
use crate::input::{
    Format, MAX_LINE, PLANAR_CODE_HEADER, encode_graph6, encode_planar_code, encode_sparse6, line_too_long,
};
use crate::support::{Control, Error, Result};

/// The formats that spell out every pair of vertices stop here, where a graph6 line nears its limit.
const MAX_DENSE_VERTICES: u32 = 28_000;

/// Writes a graph to a file, compressed if its name says so, or to standard output for `-`.
///
/// Formats that number their vertices keep the order of `raw` and not its ids. planar_code needs `raw.rotation`.
pub(crate) fn write(raw: &RawGraph, path: &Path, format: Option<Format>, control: &Control) -> Result<()> {
    let format = output_format(path, format)?;
    write_file(path, extent(raw, format), control, &mut |out| {
        write_start(out, format)?;
        write_graph(out, raw, format, control)
    })
}

/// As [`write`], to a stream and without compression.
pub(crate) fn write_to(raw: &RawGraph, stream: &mut dyn Write, format: Format, control: &Control) -> Result<()> {
    write_stream(stream, extent(raw, format), control, &mut |out| {
        write_start(out, format)?;
        write_graph(out, raw, format, control)
    })
}

/// Writes graphs one after another, as they come, in a format that [holds many](Format::holds_many).
pub(crate) fn write_all(
    graphs: &mut dyn Iterator<Item = Result<RawGraph>>,
    path: &Path,
    format: Format,
    control: &Control,
) -> Result<()> {
    write_file(path, Extent::Unknown, control, &mut |out| {
        write_start(out, format)?;
        for raw in &mut *graphs {
            write_graph(out, &raw?, format, control)?;
        }
        Ok(())
    })
}

/// The format that is given, or else the one that the file's name suggests. Standard output gets an edge list.
pub(crate) fn output_format(path: &Path, given: Option<Format>) -> Result<Format> {
    given.or(Format::of_path(path)).or((path == Path::new("-")).then_some(Format::EdgeList)).ok_or_else(|| {
        Error::input("the name does not say which format to write")
            .in_file(path)
            .remedy("end it in .off, .obj, .ply, .edges, .csv, .gr, .graphml, .g6 or the like")
    })
}

fn extent(raw: &RawGraph, format: Format) -> Extent {
    let [vertices, faces, corners] =
        [raw.vertices as usize, raw.faces.ends.len(), raw.faces.corners.len()].map(|count| count as u64);
    let loose_edges = raw.rotation.as_ref().map_or(raw.edges.len(), |rows| rows.edge_count()) as u64;
    let edges = loose_edges + corners / 2;
    match format {
        Format::Off | Format::Obj => Extent::Lines(vertices + faces + loose_edges),
        Format::Ply => Extent::Bytes(24 * vertices + faces + 4 * corners + 8 * loose_edges),
        Format::Stl => Extent::Lines(7 * faces),
        Format::AdjacencyList | Format::AdjacencyMatrix | Format::Metis | Format::Lad => Extent::Lines(vertices),
        Format::GraphMl | Format::Gml => Extent::Lines(vertices + edges),
        _ if format.holds_many() => Extent::Unknown,
        _ => Extent::Lines(edges),
    }
}

fn write_start(out: &mut Out, format: Format) -> Result<()> {
    if format == Format::PlanarCode {
        out.write_all(&[PLANAR_CODE_HEADER, b" le<<"].concat())?;
    }
    Ok(())
}

pub(crate) fn write_graph(out: &mut Out, raw: &RawGraph, format: Format, control: &Control) -> Result<()> {
    if matches!(format, Format::Graph6 | Format::AdjacencyMatrix) && raw.vertices > MAX_DENSE_VERTICES {
        return Err(Error::limit(format!(
            "{} vertices exceed the limit of {MAX_DENSE_VERTICES} for {format}",
            raw.vertices
        ))
        .remedy("write sparse6 or an edge list"));
    }
    let edges = || all_edges(raw, control);
    let graph = || simple_graph(raw, control);
    // The edges that are written beside the faces.
    let loose = || if raw.faces.ends.is_empty() { edges() } else { Ok(Cow::Borrowed(&raw.edges)) };
    Ok(match format {
        Format::EdgeList => table::write_edge_list(out, raw, &edges()?, b' '),
        Format::Csv => table::write_edge_list(out, raw, &edges()?, b','),
        Format::Tsv => table::write_edge_list(out, raw, &edges()?, b'\t'),
        Format::AdjacencyList => table::write_adjacency_list(out, raw, &graph()?),
        Format::AdjacencyMatrix => table::write_adjacency_matrix(out, raw, &graph()?),
        Format::Off => mesh::write_off(out, raw, &loose()?),
        Format::Obj => mesh::write_obj(out, raw, &loose()?),
        Format::Ply => mesh::write_ply(out, raw, &loose()?),
        Format::Stl => return mesh::write_stl(out, raw, &loose()?),
        Format::Dimacs => numbered::write_dimacs(out, raw, &edges()?),
        Format::Pace => numbered::write_pace(out, raw, &edges()?),
        Format::Metis => numbered::write_metis(out, raw, &graph()?),
        Format::MatrixMarket => numbered::write_matrix_market(out, raw, &edges()?),
        Format::Lad => numbered::write_lad(out, raw, &graph()?),
        Format::Gal | Format::Gwt | Format::Tve => {
            return Err(Error::input(format!("{format} is read, but not written")).remedy("write CSV or GraphML"));
        }
        Format::GraphMl => {
            attributed::check_xml(raw)?;
            attributed::write_graphml(out, raw, &edges()?)
        }
        Format::Gml => attributed::write_gml(out, raw, &edges()?),
        Format::Graph6 => writeln!(out, "{}", encode_graph6(raw.vertices, &edges()?)),
        Format::Sparse6 => {
            let line = encode_sparse6(raw.vertices, &edges()?);
            if line.len() > MAX_LINE {
                return Err(line_too_long().remedy("write an edge list"));
            }
            writeln!(out, "{line}")
        }
        Format::PlanarCode => {
            let no_drawing = || Error::input("planar_code needs a drawing on an orientable surface, and none is known");
            out.write_all(&encode_planar_code(raw.rotation.as_ref().ok_or_else(no_drawing)?)?)
        }
    }?)
}
