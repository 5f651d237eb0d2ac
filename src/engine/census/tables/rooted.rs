//! Rooted shapes, interned, and the two memoised operations on them.
//!
//! A shape is what a part of the graph induces on a vertex set. Its first vertices are *roots*: those in the current
//! bag, whose edges to each other are left out until one end is dropped. Every other vertex has a path to a root.

use rustc_hash::FxHashMap;

use crate::engine::census::small::SmallGraph;
use crate::support::bits::members;

/// Shapes sort by their number of inner vertices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Shape {
    pub(super) inner: u16,
    pub(super) index: u16,
}

impl Shape {
    /// Nothing but roots.
    pub(super) fn bare(roots: usize) -> Self {
        Self { inner: 0, index: roots as u16 }
    }
}

pub(super) struct Shapes {
    graphs: Vec<SmallGraph>,
    interned: FxHashMap<(usize, SmallGraph), Shape>,
    glued: FxHashMap<u64, Shape>,
    dropped: FxHashMap<u64, Option<Shape>>,
}

fn key(parts: [usize; 3]) -> u64 {
    parts.into_iter().fold(0, |key, part| key << 16 | part as u64)
}

impl Shapes {
    pub(super) fn new(most_roots: usize) -> Self {
        let graphs = (0..=most_roots).map(|size| SmallGraph { size, code: 0 }).collect();
        Self { graphs, interned: FxHashMap::default(), glued: FxHashMap::default(), dropped: FxHashMap::default() }
    }

    pub(super) fn graph(&self, shape: Shape) -> SmallGraph {
        self.graphs[usize::from(shape.index)]
    }

    fn intern(&mut self, roots: usize, graph: SmallGraph) -> Shape {
        if graph.size == roots {
            return Shape::bare(roots);
        }
        let graph = graph.canonical(roots);
        *self.interned.entry((roots, graph)).or_insert_with(|| {
            self.graphs.push(graph);
            Shape { inner: (graph.size - roots) as u16, index: self.graphs.len() as u16 - 1 }
        })
    }

    /// Adds the inner vertices of `part`, whose roots are those of `base` in `shared_mask`.
    #[inline]
    pub(super) fn glue(&mut self, base: Shape, part: Shape, shared_mask: usize) -> Shape {
        let key = key([base.index.into(), part.index.into(), shared_mask]);
        self.glued.get(&key).copied().unwrap_or_else(|| self.glue_anew(key, base, part, shared_mask))
    }

    #[cold]
    fn glue_anew(&mut self, key: u64, base: Shape, part: Shape, shared_mask: usize) -> Shape {
        let SmallGraph { size, code } = self.graph(base);
        let longer = size + usize::from(part.inner);
        let names: Vec<usize> = members(shared_mask).chain(size..longer).collect();
        let code = code | self.graph(part).renamed(|v| names[v]).code;
        let shape = self.intern(size - usize::from(base.inner), SmallGraph { size: longer, code });
        self.glued.insert(key, shape);
        shape
    }

    /// Keeps only the roots in the mask `kept`. `root_edges` is the code of the graph on all roots. `None` if some
    /// vertex is then cut off.
    #[inline]
    pub(super) fn drop_roots(&mut self, shape: Shape, kept: usize, root_edges: usize) -> Option<Shape> {
        let key = key([shape.index.into(), kept, root_edges]);
        self.dropped.get(&key).copied().unwrap_or_else(|| self.drop_anew(key, shape, kept, root_edges))
    }

    #[cold]
    fn drop_anew(&mut self, key: u64, shape: Shape, kept: usize, root_edges: usize) -> Option<Shape> {
        let SmallGraph { size, code } = self.graph(shape);
        let roots = kept.count_ones() as usize;
        let mut names = vec![0; size];
        members(kept).chain(members(!kept).take(size - roots)).enumerate().for_each(|(name, v)| names[v] = name);
        let whole = SmallGraph { size, code: code | root_edges }.renamed(|v| names[v]);
        let graph = SmallGraph::from_edges(size, whole.edges().filter(|&[_, v]| v >= roots));
        let shape = graph.hangs_on(roots).then(|| self.intern(roots, graph));
        self.dropped.insert(key, shape);
        shape
    }
}
