//! Planar embedding in linear time by the left-right criterion (de Fraysseix and Rosenstiehl, as told by Brandes).
//!
//! Three depth-first passes run on explicit stacks. The first renumbers the vertices in preorder, so the other two
//! read memory nearly in order, and a vertex's number serves as its height.

mod orient;
mod rotate;
mod sides;
#[cfg(test)]
mod tests;

use super::{Graph, Map};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// A drawing of `graph` in the plane, if it has one.
pub(crate) fn planar_embedding(graph: &Graph) -> Option<Map> {
    // A fresh control never stops the work.
    let (map, original) = embed_renumbered(graph, &Control::new()).ok()??;
    Some(map.renamed(&original))
}

/// A plane drawing with its vertices in depth-first order, and `graph`'s number for each of them.
pub(super) fn embed_renumbered(graph: &Graph, control: &Control) -> Result<Option<(Map, Vec<u32>)>> {
    if graph.vertex_count() > 2 && graph.edge_count() > 3 * graph.vertex_count() as usize - 6 {
        return Ok(None);
    }
    let mut meter = Meter::unlimited(control);
    let mut forest = orient::orient(graph, &mut meter)?;
    let Some(on_left) = sides::choose(&forest, &mut meter)? else { return Ok(None) };
    let rows = rotate::rotations(&mut forest, on_left, &mut meter)?;
    Ok(Some((Map::oriented(rows), forest.original)))
}
