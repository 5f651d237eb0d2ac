//! The levels of the mate rule: one for each edge, told in slots.

use crate::engine::contract::Stop;
use crate::engine::frontier::order::Slots;
use crate::graph::Graph;

pub(super) struct Step {
    pub(super) edge: [u32; 2],
    pub(super) slots: [u8; 2],
    /// For each end, whether this is its first edge, and whether it is its last.
    pub(super) enters: [bool; 2],
    pub(super) leaves: [bool; 2],
    /// The slots in use after this edge, and those of them with one edge ahead, as bits.
    pub(super) frontier: u32,
    pub(super) one_ahead: u32,
    /// The most edge ends that the vertices not yet met can have in chains.
    pub(super) unmet_capacity: u32,
}

/// Declines an order that needs more than `slot_count` slots, which is at most 32.
pub(super) fn steps(graph: &Graph, edges: &[[u32; 2]], slot_count: u32) -> Result<Vec<Step>, Stop> {
    let mut slots = Slots::new(graph.vertex_count(), slot_count);
    let mut edges_ahead: Vec<u32> = graph.vertices().map(|v| graph.degree(v) as u32).collect();
    let mut unmet_capacity: u32 = edges_ahead.iter().map(|&degree| degree.min(2)).sum();
    let mut one_ahead = 0;
    let mut steps = Vec::with_capacity(edges.len());
    for &edge in edges {
        let enters = edge.map(|v| slots.get(v).is_none());
        let ends = [slots.assign(edge[0])?, slots.assign(edge[1])?];
        for side in 0..2 {
            let ahead = &mut edges_ahead[edge[side] as usize];
            if enters[side] {
                unmet_capacity -= (*ahead).min(2);
            }
            *ahead -= 1;
            one_ahead = one_ahead & !(1 << ends[side]) | u32::from(*ahead == 1) << ends[side];
            if *ahead == 0 {
                slots.release(edge[side]);
            }
        }
        let leaves = edge.map(|v| edges_ahead[v as usize] == 0);
        steps.push(Step { edge, slots: ends, enters, leaves, frontier: slots.taken as u32, one_ahead, unmet_capacity });
    }
    Ok(steps)
}
