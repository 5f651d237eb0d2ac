//! Writes meshes. A graph without coordinates has all its vertices at the origin.
//!
//! Each writer takes the edges that are written beside the faces.

use std::io::{self, Write};

use super::sink::{Out, put_line};
use crate::graph::RawGraph;
use crate::support::{Error, Result};

fn put_points(out: &mut Out, raw: &RawGraph, prefix: &str) -> io::Result<()> {
    match &raw.coordinates {
        Some(points) => points.iter().try_for_each(|[x, y, z]| writeln!(out, "{prefix}{x} {y} {z}")),
        None => (0..raw.vertices).try_for_each(|_| put_line(out, prefix, [0; 3])),
    }
}

fn put_counted(out: &mut Out, corners: &[u32]) -> io::Result<()> {
    put_line(out, "", std::iter::once(corners.len() as u64).chain(corners.iter().map(|&v| v.into())))
}

/// An edge outside the faces is a face with two corners.
pub(super) fn write_off(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> io::Result<()> {
    writeln!(out, "OFF\n{} {} 0", raw.vertices, raw.faces.ends.len() + edges.len())?;
    put_points(out, raw, "")?;
    raw.faces.iter().chain(edges.iter().map(|edge| &edge[..])).try_for_each(|corners| put_counted(out, corners))
}

pub(super) fn write_obj(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> io::Result<()> {
    writeln!(out, "# {} vertices", raw.vertices)?;
    put_points(out, raw, "v ")?;
    let numbers =
        |corners: &[u32], prefix, out: &mut Out| put_line(out, prefix, corners.iter().map(|&v| u64::from(v) + 1));
    raw.faces.iter().try_for_each(|corners| numbers(corners, "f ", out))?;
    edges.iter().try_for_each(|edge| numbers(edge, "l ", out))
}

/// Binary, little-endian.
pub(super) fn write_ply(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> io::Result<()> {
    let is_short = raw.faces.iter().all(|corners| corners.len() <= usize::from(u8::MAX));
    writeln!(out, "ply\nformat binary_little_endian 1.0\nelement vertex {}", raw.vertices)?;
    writeln!(out, "property double x\nproperty double y\nproperty double z\nelement face {}", raw.faces.ends.len())?;
    let index = if i32::try_from(raw.vertices).is_ok() { "int" } else { "uint" };
    writeln!(out, "property list {} {index} vertex_indices", if is_short { "uchar" } else { "int" })?;
    if !edges.is_empty() {
        writeln!(out, "element edge {}\nproperty {index} vertex1\nproperty {index} vertex2", edges.len())?;
    }
    writeln!(out, "end_header")?;
    for v in 0..raw.vertices as usize {
        let point = raw.coordinates.as_ref().map_or([0.0; 3], |points| points[v]);
        point.iter().try_for_each(|value| out.write_all(&value.to_le_bytes()))?;
    }
    for corners in raw.faces.iter() {
        out.write_all(&(corners.len() as u32).to_le_bytes()[..if is_short { 1 } else { 4 }])?;
        corners.iter().try_for_each(|v| out.write_all(&v.to_le_bytes()))?;
    }
    edges.as_flattened().iter().try_for_each(|v| out.write_all(&v.to_le_bytes()))
}

/// As text, which keeps every digit. STL knows a vertex only by its place and a face only as a triangle.
pub(super) fn write_stl(out: &mut Out, raw: &RawGraph, edges: &[[u32; 2]]) -> Result<()> {
    let refuse = |why: &str| Error::input(format!("STL cannot hold this graph: {why}")).remedy("write OFF, OBJ or PLY");
    let points = raw.coordinates.as_ref().ok_or_else(|| refuse("it has no coordinates"))?;
    let mut is_used = vec![false; points.len()];
    raw.faces.corners.iter().for_each(|&v| is_used[v as usize] = true);
    if !edges.is_empty() || raw.faces.iter().any(|corners| corners.len() != 3) || is_used.contains(&false) {
        return Err(refuse("it is not made of triangles alone"));
    }
    let places: rustc_hash::FxHashSet<[u64; 3]> =
        points.iter().map(|point| point.map(|value| (value + 0.0).to_bits())).collect();
    if places.len() < points.len() || points.as_flattened().iter().any(|value| !value.is_finite()) {
        return Err(refuse("its vertices do not each have a place of their own"));
    }
    writeln!(out, "solid mesh")?;
    for corners in raw.faces.iter() {
        writeln!(out, "facet normal 0 0 0\nouter loop")?;
        for [x, y, z] in corners.iter().map(|&v| points[v as usize]) {
            writeln!(out, "vertex {x} {y} {z}")?;
        }
        writeln!(out, "endloop\nendfacet")?;
    }
    Ok(writeln!(out, "endsolid mesh")?)
}
