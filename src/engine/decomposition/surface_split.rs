//! Surface split decompositions of windows (Bonsma, Theorem 11 and Lemma 16).
//!
//! The layers before the window shrink to one apex. A breadth-first tree grows from it in the radial graph, whose
//! edges are the map's corners. The other corners connect the map's edges, and a spanning tree of these connections is
//! the decomposition. Each of its parts is thus one region, bounded by a few paths of the radial tree.

use super::branch_decomposition::{BranchDecomposition, DecompositionBuilder};
use crate::graph::{Flag, Flags, Graph, Map, NONE};
use crate::support::bits::Bits;

/// Decomposes the whole layers in `rows`, which start at host vertex `first`, in time proportional to them.
///
/// For `d` layers on a surface of Euler genus `g`, the width is at most `(g + 1)(4d + 3) / 2`.
pub(crate) fn surface_split(rows: &Map, first: u32, first_layer_len: u32) -> BranchDecomposition {
    debug_assert!(rows.embedded);
    let map = with_apex(rows, first, first_layer_len);
    let apex = rows.graph.vertex_count();
    let mut splitter = Splitter {
        graph: &map.graph,
        flags: Flags::new(&map),
        apex,
        reached: vec![false; apex as usize + 1],
        corners: vec![Corner::Unseen; map.graph.heads.len()],
        queue: Vec::with_capacity(apex as usize + 1),
        entered: Bits::default(),
        entries: Vec::with_capacity(map.graph.edge_count()),
        parts: DecompositionBuilder::default(),
    };
    let mut whole = NONE;
    // A host component that starts within the window is reached at its own root.
    for root in std::iter::once(apex).chain(0..apex) {
        if !splitter.reached[root as usize] && map.graph.degree(root) > 0 {
            splitter.grow_radial_tree(root);
            let component = splitter.split_component(root);
            whole = splitter.parts.join(whole, component);
        }
    }
    splitter.parts.finish()
}

/// The window in its own numbering, and one more vertex in the place of the first layer's parents.
pub(super) fn with_apex(rows: &Map, first: u32, first_layer_len: u32) -> Map {
    let apex = rows.graph.vertex_count();
    let mut offsets = Vec::with_capacity(apex as usize + 2);
    let mut heads = Vec::with_capacity(rows.graph.heads.len() + first_layer_len as usize);
    let mut twists = Bits::default();
    let mut spokes = Vec::new();
    for v in 0..apex {
        offsets.push(heads.len() as u32);
        if v < first_layer_len && rows.graph.neighbours(v).first().is_some_and(|&parent| parent < first) {
            heads.push(apex);
            spokes.push(v);
        }
        for dart in rows.graph.darts(v) {
            let head = rows.graph.heads[dart].wrapping_sub(first);
            if head < apex {
                if rows.is_twisted(dart) {
                    twists.set(heads.len());
                }
                heads.push(head);
            }
        }
    }
    offsets.push(heads.len() as u32);
    heads.append(&mut spokes);
    offsets.push(heads.len() as u32);
    Map { graph: Graph { offsets, heads }, embedded: true, twists }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Corner {
    /// Its face is not reached yet.
    Unseen,
    /// In the radial tree, so no part may cross it.
    InRadialTree,
    Open,
}

/// An edge of the map as a node of the spanning tree.
struct Entry {
    /// The flag at which the tree comes in.
    flag: Flag,
    /// The entries beyond its other three corners: first on the same side, then the two on the far side.
    beyond: [u32; 3],
    part: u32,
}

struct Splitter<'a> {
    graph: &'a Graph,
    flags: Flags<'a>,
    apex: u32,
    reached: Vec<bool>,
    corners: Vec<Corner>,
    queue: Vec<u32>,
    /// The lower dart of each edge that has an entry.
    entered: Bits,
    entries: Vec<Entry>,
    parts: DecompositionBuilder,
}

impl Splitter<'_> {
    fn grow_radial_tree(&mut self, root: u32) {
        self.queue.clear();
        self.queue.push(root);
        self.reached[root as usize] = true;
        let mut done = 0;
        while let Some(&v) = self.queue.get(done) {
            done += 1;
            for dart in self.graph.darts(v) {
                if self.corners[dart] != Corner::Unseen {
                    continue;
                }
                self.flags.walk_face(dart as u32, |corner| {
                    let known = std::mem::replace(&mut self.reached[corner.vertex as usize], true);
                    self.corners[corner.dart as usize] = if known { Corner::Open } else { Corner::InRadialTree };
                    if !known {
                        self.queue.push(corner.vertex);
                    }
                });
                self.corners[dart] = Corner::InRadialTree;
            }
        }
    }

    fn split_component(&mut self, root: u32) -> u32 {
        self.entries.clear();
        let start = Flag { dart: self.graph.darts(root).start as u32, after: true };
        // The radial tree left the root through this flag's corner, so nothing lies behind the first entry.
        self.enter(start);
        let mut done = 0;
        while let Some(&Entry { flag, .. }) = self.entries.get(done) {
            let (near, far) = (self.tail(flag), self.graph.heads[flag.dart as usize]);
            let along = self.flags.along(flag);
            let exits = [(far, along), (near, flag.opposite()), (far, along.opposite())];
            self.entries[done].beyond = exits.map(|(vertex, exit)| {
                let (corner, next) = self.flags.around(vertex, exit);
                if self.corners[corner.dart as usize] == Corner::Open { self.enter(next) } else { NONE }
            });
            done += 1;
        }
        for index in (0..self.entries.len()).rev() {
            let Entry { flag, beyond, .. } = self.entries[index];
            let [same_side, near, far] = beyond.map(|entry| self.entries.get(entry as usize).map_or(NONE, |e| e.part));
            let (u, v) = (self.tail(flag), self.graph.heads[flag.dart as usize]);
            let edge = if u.max(v) == self.apex { NONE } else { self.parts.edge(u.min(v), u.max(v)) };
            // Bonsma puts a parallel edge on each side of this one. Each of the three then has at most two children.
            let far_side = self.parts.join(near, far);
            let with_edge = self.parts.join(far_side, edge);
            self.entries[index].part = self.parts.join(with_edge, same_side);
        }
        self.entries[0].part
    }

    fn tail(&self, flag: Flag) -> u32 {
        self.graph.heads[self.flags.twin(flag.dart) as usize]
    }

    /// The new entry for `flag`'s edge, or `NONE` if the tree has gone round a handle and met the edge again.
    fn enter(&mut self, flag: Flag) -> u32 {
        let edge = flag.dart.min(self.flags.twin(flag.dart)) as usize;
        if self.entered.get(edge) {
            return NONE;
        }
        self.entered.set(edge);
        self.entries.push(Entry { flag, beyond: [NONE; 3], part: NONE });
        self.entries.len() as u32 - 1
    }
}
