//! One order for all of a host's edges, and the smaller graph that a question leaves to be searched.
//!
//! The order depends on the host alone, so that all its families can be combined level by level.

use std::cmp::Reverse;

use super::blocks::{Block, blocks};
use super::fold::{Folding, Join, Strand};
use super::order::narrow_order;
use crate::graph::{Graph, planar_embedding};
use crate::support::{Control, Result};

/// Blocks with a larger core are never read in the middle of another, where their widths would multiply.
const LIGHT_CORE: usize = 12;
/// Unfinished parts of bundles are kept as bits of half a word.
const MAX_UNFINISHED: usize = 32;

/// How much of the host a question lets us take apart. Later values allow more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::family) enum Scope {
    Whole,
    /// The patterns are 2-connected, so each lies within a block.
    Blocks,
    /// They are also subdivided and have no vertex of degree 2, so a bundle serves only as one path.
    Folded,
}

impl Scope {
    pub(in crate::family) fn of(pattern: &Graph, subdivide: bool) -> Self {
        if pattern.edge_count() < 3 || blocks(pattern).len() > 1 {
            Self::Whole
        } else if subdivide && pattern.vertices().all(|v| pattern.degree(v) > 2) {
            Self::Folded
        } else {
            Self::Blocks
        }
    }
}

/// A block with its edges in order.
struct Piece {
    block: Block,
    /// Each edge, and the core edge whose bundle it ends.
    strands: Vec<(Strand, Option<[u32; 2]>)>,
    core_size: usize,
}

impl Piece {
    fn new(block: Block, control: &Control) -> Result<Self> {
        let folding = Folding::new(&block);
        let mut order: Vec<[u32; 2]> = folding.core.keys().copied().collect();
        if order.len() > 1 {
            let core = Block::new(&order);
            let ordered = narrow_order(&core.graph(), control)?;
            order = ordered.iter().map(|edge| edge.map(|v| core.vertices[v as usize])).collect();
        }
        let mut strands = Vec::new();
        for &edge in &order {
            let bundle = folding.bundle(edge);
            let last = bundle.len() - 1;
            strands.extend(bundle.into_iter().enumerate().map(|(i, strand)| (strand, (i == last).then_some(edge))));
        }
        Ok(Self { block, strands, core_size: order.len() })
    }

    fn ends(&self, position: usize) -> [u32; 2] {
        self.block.edges[self.strands[position].0.edge]
    }
}

/// What a host edge is to the core.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// No pattern can use it.
    Outside,
    /// It is in a bundle. After these joins it may have ended the bundle, which is then this level of the core.
    Inside(Vec<Join>, Option<usize>),
}

/// The graph to search, with its edges in order.
pub(in crate::family) struct Core {
    pub(in crate::family) edges: Vec<[u32; 2]>,
    /// One for each host edge.
    pub(super) parts: Vec<Part>,
}

pub(in crate::family) struct Layout {
    pieces: Vec<Piece>,
    /// A piece and a position in it, for each level.
    levels: Vec<(usize, usize)>,
}

impl Layout {
    pub(in crate::family) fn new(host: &Graph, control: &Control) -> Result<Self> {
        let pieces = blocks(host).into_iter().map(|block| Piece::new(block, control)).collect::<Result<Vec<_>>>()?;
        let levels = interleave(&pieces, host.vertex_count());
        Ok(Self { pieces, levels })
    }

    /// The host's edges, one for each level.
    pub(in crate::family) fn edges(&self) -> Vec<[u32; 2]> {
        let edge = |piece: &Piece, position| piece.ends(position).map(|v| piece.block.vertices[v as usize]);
        self.levels.iter().map(|&(piece, position)| edge(&self.pieces[piece], position)).collect()
    }

    /// With `skip_planar`, planar blocks are known to hold no pattern.
    pub(in crate::family) fn core(&self, scope: Scope, skip_planar: bool) -> Core {
        if scope == Scope::Whole {
            let parts = (0..self.levels.len()).map(|level| Part::Inside(Vec::new(), Some(level))).collect();
            return Core { edges: self.edges(), parts };
        }
        // Each block that matters gets vertices of its own.
        let mut next = 0;
        let first_vertex = |piece: &Piece| {
            let size = if scope == Scope::Folded { piece.core_size } else { piece.strands.len() };
            let matters = size > 1 && !(skip_planar && planar_embedding(&piece.block.graph()).is_some());
            let first = next;
            next += if matters { piece.block.vertices.len() as u32 } else { 0 };
            matters.then_some(first)
        };
        let firsts: Vec<_> = self.pieces.iter().map(first_vertex).collect();
        let mut core = Core { edges: Vec::new(), parts: Vec::new() };
        let mut unfinished = 0;
        for &(index, position) in &self.levels {
            let Some(first) = firsts[index] else {
                core.parts.push(Part::Outside);
                continue;
            };
            let (strand, ended) = &self.pieces[index].strands[position];
            let (joins, ended) = match scope {
                Scope::Folded => (strand.joins.clone(), *ended),
                _ => (Vec::new(), Some(self.pieces[index].ends(position))),
            };
            if unfinished == MAX_UNFINISHED {
                return self.core(Scope::Blocks, skip_planar);
            }
            unfinished = unfinished + 1 - joins.len() - usize::from(ended.is_some());
            core.parts.push(Part::Inside(joins, ended.map(|_| core.edges.len())));
            core.edges.extend(ended.map(|edge| edge.map(|v| first + v)));
        }
        core
    }
}

/// Reads each light branch of the tree of blocks as soon as its cut vertex is met, and the others after their parent.
fn interleave(pieces: &[Piece], vertex_count: u32) -> Vec<(usize, usize)> {
    let mut at_vertex = vec![Vec::new(); vertex_count as usize];
    for (index, piece) in pieces.iter().enumerate() {
        piece.block.vertices.iter().for_each(|&v| at_vertex[v as usize].push(index));
    }
    let mut by_weight: Vec<usize> = (0..pieces.len()).collect();
    by_weight.sort_by_key(|&index| Reverse(pieces[index].core_size));
    // For each piece, its children with the position of the edge that first meets each.
    let mut children = vec![Vec::new(); pieces.len()];
    let mut seen = vec![false; pieces.len()];
    let mut roots = Vec::new();
    let mut order = Vec::new();
    let mut next = 0;
    for root in by_weight {
        if !std::mem::replace(&mut seen[root], true) {
            roots.push(root);
            order.push(root);
        }
        while let Some(&parent) = order.get(next) {
            next += 1;
            for position in 0..pieces[parent].strands.len() {
                for end in pieces[parent].ends(position) {
                    for child in std::mem::take(&mut at_vertex[pieces[parent].block.vertices[end as usize] as usize]) {
                        if !std::mem::replace(&mut seen[child], true) {
                            children[parent].push((position, child));
                            order.push(child);
                        }
                    }
                }
            }
        }
    }
    let mut sizes: Vec<usize> = pieces.iter().map(|piece| piece.strands.len()).collect();
    let mut is_heavy: Vec<bool> = pieces.iter().map(|piece| piece.core_size > LIGHT_CORE).collect();
    for &parent in order.iter().rev() {
        sizes[parent] += children[parent].iter().map(|&(_, child)| sizes[child]).sum::<usize>();
        is_heavy[parent] |= children[parent].iter().any(|&(_, child)| is_heavy[child]);
        for (position, child) in &mut children[parent] {
            if is_heavy[*child] || 2 * sizes[*child] > sizes[parent] {
                *position = pieces[parent].strands.len() - 1;
            }
        }
        children[parent].sort_by_key(|&(position, child)| Reverse((position, sizes[child])));
    }
    let mut levels = Vec::new();
    let mut pending: Vec<(usize, usize)> = roots.iter().rev().map(|&root| (root, 0)).collect();
    while let Some((piece, position)) = pending.pop() {
        levels.push((piece, position));
        if position + 1 < pieces[piece].strands.len() {
            pending.push((piece, position + 1));
        }
        let later = children[piece].partition_point(|&(at, _)| at > position);
        pending.extend(children[piece].drain(later..).map(|(_, child)| (child, 0)));
    }
    levels
}
