//! Breadth-first search from both ends, in time proportional to what it visits.

use crate::graph::{Graph, NONE};

/// Scratch space, reused from query to query.
#[derive(Clone, Default)]
pub(in crate::measure) struct BidirectionalSearch {
    /// For each vertex: 0, or 1 or 2 for the side that reached it.
    side_of: Vec<u8>,
    /// For each side, the vertices reached, each with the place here of the one before it.
    trees: [Vec<(u32, u32)>; 2],
    /// The side that found the other, the place in its tree that did, and the vertex found.
    met: (usize, u32, u32),
}

impl BidirectionalSearch {
    /// The distance between two different vertices by way of `open` ones, if it is at most `limit`.
    pub(super) fn distance(
        &mut self,
        graph: &Graph,
        ends: [u32; 2],
        limit: u32,
        open: impl Fn(u32) -> bool,
    ) -> Option<u32> {
        self.side_of.resize(graph.vertex_count() as usize, 0);
        for (v, _) in self.trees.iter_mut().flat_map(|tree| tree.drain(..)) {
            self.side_of[v as usize] = 0;
        }
        for (side, end) in ends.into_iter().enumerate() {
            self.trees[side].push((end, NONE));
            self.side_of[end as usize] = side as u8 + 1;
        }
        let mut layer_starts = [0, 0];
        let mut layer_darts = ends.map(|end| graph.degree(end));
        for distance in 1..=limit {
            let side = usize::from(layer_darts[1] < layer_darts[0]);
            if layer_darts[side] == 0 {
                break;
            }
            let tree = &mut self.trees[side];
            let mark = side as u8 + 1;
            let layer = layer_starts[side]..tree.len();
            layer_starts[side] = layer.end;
            layer_darts[side] = 0;
            for place in layer {
                for &w in graph.neighbours(tree[place].0) {
                    let seen = self.side_of[w as usize];
                    if seen == 0 && distance < limit && open(w) {
                        self.side_of[w as usize] = mark;
                        layer_darts[side] += graph.degree(w);
                        tree.push((w, place as u32));
                    } else if seen == 3 - mark {
                        self.met = (side, place as u32, w);
                        return Some(distance);
                    }
                }
            }
        }
        None
    }

    /// The path that the last successful call of [`Self::distance`] found.
    pub(super) fn path(&self) -> Vec<u32> {
        let (side, place, found) = self.met;
        let mut places = [place; 2];
        places[1 - side] = self.trees[1 - side].iter().take_while(|&&(v, _)| v != found).count() as u32;
        let to_end = |side: usize| {
            let tree = &self.trees[side];
            std::iter::successors(tree.get(places[side] as usize), |step| tree.get(step.1 as usize)).map(|step| step.0)
        };
        let mut path: Vec<u32> = to_end(0).collect();
        path.reverse();
        path.extend(to_end(1));
        path
    }
}
