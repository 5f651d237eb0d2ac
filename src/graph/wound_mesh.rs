//! The rotation system of the usual mesh: consistently wound, with one fan of faces at each vertex.

use bytemuck::{Pod, Zeroable};

use super::{Graph, Map, NONE, Polygons};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// A mesh's map, and whether its faces are just the mesh's polygons.
pub(super) struct Surface {
    pub(super) map: Map,
    /// No side of a polygon lies on a hole.
    pub(super) closed: bool,
    /// Some vertex has several fans, whose order round it the mesh does not give.
    pub(super) guessed: bool,
}

/// The neighbours on a corner's two sides, in its polygon's order.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Wedge {
    pub(super) next: u32,
    pub(super) previous: u32,
}

/// Fans up to this size are matched by comparing all pairs, which beats sorting them.
const SMALL_FAN: usize = 16;

/// `None` if the mesh is not of the usual kind. Needs 12 bytes for each corner.
pub(super) fn surface(vertices: u32, faces: &Polygons, control: &Control) -> Result<Option<Surface>> {
    let n = vertices as usize;
    let mut offsets = vec![0u32; n + 1];
    for &v in &faces.corners {
        offsets[v as usize] += 1;
    }
    for v in 0..n {
        offsets[v + 1] += offsets[v];
    }
    let mut wedges = bytemuck::zeroed_vec::<Wedge>(faces.corners.len());
    let mut meter = Meter::unlimited(control);
    for face in faces.iter() {
        meter.spend(1)?;
        for (v, wedge) in wedges_of(face) {
            offsets[v as usize] -= 1;
            wedges[offsets[v as usize] as usize] = wedge;
        }
    }
    let mut heads = Vec::with_capacity(wedges.len() + wedges.len() / 16);
    let mut successors = Vec::new();
    for v in 0..n {
        meter.spend(1)?;
        let fan = &mut wedges[offsets[v] as usize..offsets[v + 1] as usize];
        offsets[v] = heads.len() as u32;
        if !append_rotation(fan, &mut successors, &mut heads) {
            return Ok(None);
        }
    }
    offsets[n] = heads.len() as u32;
    let closed = heads.len() == wedges.len();
    Ok(Some(Surface { map: Map::oriented(Graph { offsets, heads }), closed, guessed: false }))
}

/// Each corner's vertex and wedge, from the last corner on.
#[inline]
pub(super) fn wedges_of(face: &[u32]) -> impl Iterator<Item = (u32, Wedge)> {
    let mut previous = face[face.len() - 2];
    let mut v = face[face.len() - 1];
    face.iter().map(move |&next| {
        let corner = (v, Wedge { next, previous });
        previous = std::mem::replace(&mut v, next);
        corner
    })
}

/// Appends a vertex's neighbours in order, if its wedges are one consistently wound fan. `successors` is work space.
#[inline]
pub(super) fn append_rotation(fan: &mut [Wedge], successors: &mut Vec<u32>, heads: &mut Vec<u32>) -> bool {
    link(fan, successors);
    fan.is_empty() || unroll(fan, successors, heads)
}

/// Finds for each wedge the one that starts on the edge where it ends.
fn link(fan: &mut [Wedge], successors: &mut Vec<u32>) {
    successors.clear();
    if fan.len() <= SMALL_FAN {
        successors.extend(fan.iter().map(|wedge| {
            (0..)
                .zip(&*fan)
                .fold(NONE, |found, (index, other)| if other.next == wedge.previous { index } else { found })
        }));
    } else {
        fan.sort_unstable_by_key(|wedge| wedge.next);
        successors.extend(
            fan.iter().map(|wedge| {
                fan.binary_search_by_key(&wedge.previous, |other| other.next).map_or(NONE, |at| at as u32)
            }),
        );
    }
}

/// Appends the neighbours in order, if the wedges form one cycle or one path through distinct neighbours.
fn unroll(fan: &[Wedge], successors: &[u32], heads: &mut Vec<u32>) -> bool {
    let open = successors.contains(&NONE);
    // In a path every index but the first is a successor once, so the others cancel.
    let start = if open { (0..).zip(successors).fold(NONE, |rest, (index, next)| rest ^ index ^ next) } else { 0 };
    let mut at = start;
    for step in 0..fan.len() {
        let Some(wedge) = fan.get(at as usize) else { return false };
        if step > 0 && wedge.next == fan[start as usize].next {
            return false;
        }
        heads.push(wedge.next);
        at = successors[at as usize];
        if at == NONE {
            heads.push(wedge.previous);
        }
    }
    at == if open { NONE } else { start }
}
