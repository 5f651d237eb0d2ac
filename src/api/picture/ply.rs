//! A whole host as a PLY mesh with a colour at each vertex.

use std::io::Write;

use num_bigint::BigUint;

use super::choice::counts;
use super::colour::{Scale, on_ramp};
use super::layout::lay_out;
use super::patch::{are_usable, faces, loose_edges};
use crate::api::host::Host;
use crate::api::query::Query;
use crate::support::{Control, Error, Result};

/// For each vertex and for each edge: the rows, points, faces and counts, and the file itself.
const BYTES: [u64; 2] = [140, 40];
/// A host with no coordinates is laid out if it has up to this many vertices.
const MOST_LAID_OUT: u32 = 50_000;

/// Vertices are in the order of the input. Their counts are a property too, if all fit PLY's 32 bits.
pub(super) fn coloured(host: &Host, query: &Query, control: &Control) -> Result<Vec<u8>> {
    let store = host.store();
    let all = 0..store.vertex_count();
    control.memory.afford("a coloured mesh", BYTES[0] * u64::from(all.end) + BYTES[1] * store.edge_count())?;
    let map = store.whole()?;
    let places = store.read_file_order(all.clone())?;
    let points = match store.read_coordinates(all.clone())?.filter(|points| are_usable(points)) {
        Some(points) => points,
        None if all.end <= MOST_LAID_OUT => lay_out(&map, control)?.into_iter().map(|[x, y]| [x, y, 0.0]).collect(),
        None => {
            let cause = format!("the host has no coordinates, and over {MOST_LAID_OUT} vertices to lay out");
            return Err(Error::input(cause).remedy("give the mesh itself, or a map that was packed with coordinates"));
        }
    };
    let faces = faces(store, &map, &points);
    let edges = loose_edges(&map.graph, &faces);
    let counts: Vec<BigUint> = counts(host, query, control)?.iter().collect();
    let scale = Scale::of(&counts);
    let counts_fit = scale.most.bits() <= 32;
    let is_short = faces.iter().all(|face| face.len() <= u8::MAX.into());

    let mut out = Vec::new();
    let kind = if scale.logarithmic { "logarithmic" } else { "linear" };
    writeln!(out, "ply\nformat binary_little_endian 1.0")?;
    writeln!(out, "comment counts from {} (light) to {} (dark), {kind}", scale.least, scale.most)?;
    writeln!(out, "element vertex {}\nproperty double x\nproperty double y\nproperty double z", all.end)?;
    writeln!(out, "property uchar red\nproperty uchar green\nproperty uchar blue")?;
    if counts_fit {
        writeln!(out, "property uint count")?;
    }
    let length = if is_short { "uchar" } else { "int" };
    writeln!(out, "element face {}\nproperty list {length} int vertex_indices", faces.ends.len())?;
    if !edges.is_empty() {
        writeln!(out, "element edge {}\nproperty int vertex1\nproperty int vertex2", edges.len())?;
    }
    writeln!(out, "end_header")?;

    let mut order: Vec<usize> = (0..places.len()).collect();
    order.sort_unstable_by_key(|&v| places[v]);
    for v in order {
        out.extend(points[v].iter().flat_map(|value| value.to_le_bytes()));
        out.extend(on_ramp(scale.level(&counts[v])).0);
        out.extend(u32::try_from(&counts[v]).ok().filter(|_| counts_fit).into_iter().flat_map(u32::to_le_bytes));
    }
    let number = |&v: &u32| places[v as usize].to_le_bytes();
    for face in faces.iter() {
        out.extend(&(face.len() as u32).to_le_bytes()[..if is_short { 1 } else { 4 }]);
        out.extend(face.iter().flat_map(number));
    }
    out.extend(edges.as_flattened().iter().flat_map(number));
    Ok(out)
}
