//! One order for all of a host's edges, and the smaller graph that a question leaves to be searched.
//!
//! The order depends on the host alone, so that all its families can be combined level by level.

use std::cmp::Reverse;

use super::blocks::{Block, blocks};
use super::fold::{BundleEdge, Composition, Folding};
use super::order::narrow_order;
use crate::graph::{Graph, planar_embedding};
use crate::support::{Control, Result};

/// The search for a family's order tries about one move for this many states.
const FAMILY_PAYBACK: f64 = 8.0;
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
struct OrderedBlock {
    block: Block,
    /// Each edge, and the core edge whose bundle it ends.
    edges: Vec<(BundleEdge, Option<[u32; 2]>)>,
    core_size: usize,
}

impl OrderedBlock {
    fn new(block: Block, payback: f64, control: &Control) -> Result<Self> {
        let folding = Folding::new(&block);
        let mut order: Vec<[u32; 2]> = folding.core.keys().copied().collect();
        if order.len() > 1 {
            let core = Block::new(&order);
            let narrow = narrow_order(&core.graph(), payback, control)?;
            order = narrow.iter().map(|edge| edge.map(|v| core.vertices[v as usize])).collect();
        }
        let mut edges = Vec::new();
        for &edge in &order {
            let bundle = folding.bundle(edge);
            let last = bundle.len() - 1;
            edges.extend(
                bundle.into_iter().enumerate().map(|(i, bundle_edge)| (bundle_edge, (i == last).then_some(edge))),
            );
        }
        Ok(Self { block, edges, core_size: order.len() })
    }

    fn ends(&self, position: usize) -> [u32; 2] {
        self.block.edges[self.edges[position].0.edge]
    }
}

/// What a host edge is to the core, which is the graph that is searched.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum EdgeUse {
    /// No pattern can use it.
    Outside,
    /// It is in a bundle. After these compositions it may have ended the bundle, which is then this level of the core.
    Inside(Vec<Composition>, Option<usize>),
}

/// The graph to search, with its edges in order.
pub(in crate::family) struct Core {
    pub(in crate::family) edges: Vec<[u32; 2]>,
    /// One for each host edge.
    pub(super) uses: Vec<EdgeUse>,
}

pub(in crate::family) struct Layout {
    blocks: Vec<OrderedBlock>,
    /// A block and a position in it, for each level.
    levels: Vec<(usize, usize)>,
}

impl Layout {
    pub(in crate::family) fn new(host: &Graph, control: &Control) -> Result<Self> {
        Self::with_payback(host, FAMILY_PAYBACK, control)
    }

    fn with_payback(host: &Graph, payback: f64, control: &Control) -> Result<Self> {
        let blocks = blocks(host)
            .into_iter()
            .map(|block| OrderedBlock::new(block, payback, control))
            .collect::<Result<Vec<_>>>()?;
        let levels = interleave(&blocks, host.vertex_count());
        Ok(Self { blocks, levels })
    }

    /// The host's edges, one for each level.
    pub(in crate::family) fn edges(&self) -> Vec<[u32; 2]> {
        let edge =
            |ordered: &OrderedBlock, position| ordered.ends(position).map(|v| ordered.block.vertices[v as usize]);
        self.levels.iter().map(|&(index, position)| edge(&self.blocks[index], position)).collect()
    }

    /// With `skip_planar`, planar blocks are known to hold no pattern.
    pub(in crate::family) fn core(&self, scope: Scope, skip_planar: bool) -> Core {
        if scope == Scope::Whole {
            let uses = (0..self.levels.len()).map(|level| EdgeUse::Inside(Vec::new(), Some(level))).collect();
            return Core { edges: self.edges(), uses };
        }
        // Each block that matters gets vertices of its own.
        let mut next = 0;
        let first_vertex = |ordered: &OrderedBlock| {
            let size = if scope == Scope::Folded { ordered.core_size } else { ordered.edges.len() };
            let matters = size > 1 && !(skip_planar && planar_embedding(&ordered.block.graph()).is_some());
            let first = next;
            next += if matters { ordered.block.vertices.len() as u32 } else { 0 };
            matters.then_some(first)
        };
        let firsts: Vec<_> = self.blocks.iter().map(first_vertex).collect();
        let mut core = Core { edges: Vec::new(), uses: Vec::new() };
        let mut unfinished = 0;
        for &(index, position) in &self.levels {
            let Some(first) = firsts[index] else {
                core.uses.push(EdgeUse::Outside);
                continue;
            };
            let (bundle_edge, ended) = &self.blocks[index].edges[position];
            let (compositions, ended) = match scope {
                Scope::Folded => (bundle_edge.compositions.clone(), *ended),
                _ => (Vec::new(), Some(self.blocks[index].ends(position))),
            };
            if unfinished == MAX_UNFINISHED {
                return self.core(Scope::Blocks, skip_planar);
            }
            unfinished = unfinished + 1 - compositions.len() - usize::from(ended.is_some());
            core.uses.push(EdgeUse::Inside(compositions, ended.map(|_| core.edges.len())));
            core.edges.extend(ended.map(|edge| edge.map(|v| first + v)));
        }
        core
    }
}

/// A graph's edges in an order with a narrow frontier. The search tries about one move for each `payback` states.
pub(crate) fn narrow_edge_order(graph: &Graph, payback: f64, control: &Control) -> Result<Vec<[u32; 2]>> {
    Ok(Layout::with_payback(graph, payback, control)?.edges())
}

/// Reads each light branch of the tree of blocks as soon as its cut vertex is met, and the others after their parent.
fn interleave(blocks: &[OrderedBlock], vertex_count: u32) -> Vec<(usize, usize)> {
    let mut at_vertex = vec![Vec::new(); vertex_count as usize];
    for (index, ordered) in blocks.iter().enumerate() {
        ordered.block.vertices.iter().for_each(|&v| at_vertex[v as usize].push(index));
    }
    let mut by_weight: Vec<usize> = (0..blocks.len()).collect();
    by_weight.sort_by_key(|&index| Reverse(blocks[index].core_size));
    // For each block, its children with the position of the edge that first meets each.
    let mut children = vec![Vec::new(); blocks.len()];
    let mut seen = vec![false; blocks.len()];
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
            for position in 0..blocks[parent].edges.len() {
                for end in blocks[parent].ends(position) {
                    for child in std::mem::take(&mut at_vertex[blocks[parent].block.vertices[end as usize] as usize]) {
                        if !std::mem::replace(&mut seen[child], true) {
                            children[parent].push((position, child));
                            order.push(child);
                        }
                    }
                }
            }
        }
    }
    let mut sizes: Vec<usize> = blocks.iter().map(|ordered| ordered.edges.len()).collect();
    let mut is_heavy: Vec<bool> = blocks.iter().map(|ordered| ordered.core_size > LIGHT_CORE).collect();
    for &parent in order.iter().rev() {
        sizes[parent] += children[parent].iter().map(|&(_, child)| sizes[child]).sum::<usize>();
        is_heavy[parent] |= children[parent].iter().any(|&(_, child)| is_heavy[child]);
        for (position, child) in &mut children[parent] {
            if is_heavy[*child] || 2 * sizes[*child] > sizes[parent] {
                *position = blocks[parent].edges.len() - 1;
            }
        }
        children[parent].sort_by_key(|&(position, child)| Reverse((position, sizes[child])));
    }
    let mut levels = Vec::new();
    let mut pending: Vec<(usize, usize)> = roots.iter().rev().map(|&root| (root, 0)).collect();
    while let Some((index, position)) = pending.pop() {
        levels.push((index, position));
        if position + 1 < blocks[index].edges.len() {
            pending.push((index, position + 1));
        }
        let later = children[index].partition_point(|&(at, _)| at > position);
        pending.extend(children[index].drain(later..).map(|(_, child)| (child, 0)));
    }
    levels
}
