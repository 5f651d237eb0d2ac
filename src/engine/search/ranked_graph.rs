//! A window as the search sees it: in place if its degrees are even, else renumbered so that hubs come last.

use std::borrow::Cow;

use crate::graph::Graph;
use crate::window::Window;

/// A window is renumbered if it has a degree above this.
const HUB_DEGREE: usize = 48;
/// Vertices on triangles are marked only up to this degree, and after a look at so many vertices.
const MARKING_DEGREE: usize = 24;
const MARKING_SAMPLE: usize = 48;

/// A vertex's number is its rank: the order in which the restrictions of a plan compare images.
pub(super) struct RankedGraph<'a> {
    pub(super) graph: Cow<'a, Graph>,
    pub(super) vertex_labels: Cow<'a, [u32]>,
    pub(super) edge_labels: Cow<'a, [u32]>,
    /// The window's number for each vertex, if they differ.
    original: Vec<u32>,
    /// Whether vertices are in order of degree class, and rows ascending.
    pub(super) by_degree: bool,
    pub(super) max_degree: usize,
    /// Whether each vertex is on a triangle, or empty if nobody has looked.
    on_triangle: Vec<bool>,
}

impl<'a> RankedGraph<'a> {
    pub(super) fn new(window: &'a Window) -> Self {
        let graph = &window.map.graph;
        let degrees = graph.offsets.iter().zip(&graph.offsets[1..]).map(|(start, end)| end - start);
        let max_degree = degrees.max().unwrap_or(0) as usize;
        if max_degree > HUB_DEGREE {
            return Self::prefix(window, graph.vertex_count());
        }
        Self {
            graph: Cow::Borrowed(graph),
            vertex_labels: Cow::Borrowed(&window.vertex_labels),
            edge_labels: Cow::Borrowed(&window.edge_labels),
            original: Vec::new(),
            by_degree: false,
            max_degree,
            on_triangle: Vec::new(),
        }
    }

    /// The graph on the window's first `size` vertices, ranked by degree.
    pub(super) fn prefix(window: &Window, size: u32) -> Self {
        let graph = &window.map.graph;
        let degrees: Vec<u32> = if size == graph.vertex_count() {
            graph.vertices().map(|v| graph.degree(v) as u32).collect()
        } else {
            (0..size).map(|v| graph.neighbours(v).iter().filter(|&&head| head < size).count() as u32).collect()
        };
        let max_degree = degrees.iter().max().map_or(0, |&degree| degree as usize);
        let mut starts = [0u32; CLASSES + 1];
        degrees.iter().for_each(|&degree| starts[degree_class(degree as usize) + 1] += 1);
        (0..CLASSES).for_each(|class| starts[class + 1] += starts[class]);
        let mut original = vec![0; size as usize];
        // The old degrees give way to each vertex's next free dart.
        let mut cursors = degrees;
        for v in 0..size {
            let next = &mut starts[degree_class(cursors[v as usize] as usize)];
            original[*next as usize] = v;
            *next += 1;
        }
        let mut offsets = Vec::with_capacity(size as usize + 1);
        let mut darts = 0;
        for &v in &original {
            offsets.push(darts);
            darts += std::mem::replace(&mut cursors[v as usize], darts);
        }
        offsets.push(darts);
        let mut heads = vec![0; darts as usize];
        let mut edge_labels = vec![0; if window.edge_labels.is_empty() { 0 } else { heads.len() }];
        for (rank, &v) in (0..).zip(&original) {
            for dart in graph.darts(v) {
                let Some(cursor) = cursors.get_mut(graph.heads[dart] as usize) else { continue };
                heads[*cursor as usize] = rank;
                if let Some(label) = edge_labels.get_mut(*cursor as usize) {
                    *label = window.edge_labels[dart];
                }
                *cursor += 1;
            }
        }
        let vertex_labels = original.iter().map_while(|&v| window.vertex_labels.get(v as usize).copied()).collect();
        Self {
            graph: Cow::Owned(Graph { offsets, heads }),
            vertex_labels: Cow::Owned(vertex_labels),
            edge_labels: Cow::Owned(edge_labels),
            original,
            by_degree: true,
            max_degree,
            on_triangle: Vec::new(),
        }
    }

    /// In a road map or a mesh of quadrilaterals, one quick pass rules out most roots of a pattern with a triangle.
    pub(super) fn mark_triangles_if_rare(&mut self) {
        let graph: &Graph = &self.graph;
        let sample = graph.vertices().step_by(graph.vertex_count() as usize / MARKING_SAMPLE + 1);
        if self.max_degree > MARKING_DEGREE || 3 * sample.filter(|&v| is_on_triangle(graph, v)).count() > MARKING_SAMPLE
        {
            return;
        }
        self.on_triangle = vec![false; graph.vertex_count() as usize];
        let mut lower = [0; MARKING_DEGREE + 1];
        for top in graph.vertices() {
            let mut kept = 0;
            for &v in graph.neighbours(top) {
                lower[kept] = v;
                kept += usize::from(v < top);
            }
            for later in 1..kept {
                let u = lower[later];
                let row = graph.neighbours(lower[later]);
                for &v in lower[..later].iter().filter(|&&v| holds(row, v)) {
                    [top, u, v].into_iter().for_each(|corner| self.on_triangle[corner as usize] = true);
                }
            }
        }
    }

    #[inline(always)]
    pub(super) fn may_be_on_triangle(&self, v: u32) -> bool {
        self.on_triangle.get(v as usize).is_none_or(|&on| on)
    }

    /// The window's number for `v`.
    #[inline]
    pub(super) fn original(&self, v: u32) -> u32 {
        self.original.get(v as usize).copied().unwrap_or(v)
    }
}

#[inline(always)]
fn holds(row: &[u32], v: u32) -> bool {
    row.iter().position(|&head| head == v).is_some()
}

pub(super) fn is_on_triangle(graph: &Graph, v: u32) -> bool {
    let row = graph.neighbours(v);
    row.iter().any(|&u| graph.neighbours(u).iter().any(|&w| holds(row, w)))
}

/// Compares the last eight heads of the lower row at once, which nearly always settles it without a branch.
#[inline(always)]
pub(super) fn are_adjacent(graph: &Graph, by_degree: bool, u: u32, v: u32) -> bool {
    let darts = graph.darts(u.min(v));
    let high = u.max(v);
    match graph.heads[..darts.end].last_chunk::<8>() {
        Some(last) if (darts.len() <= 8) | (by_degree & (last[0] <= high)) => {
            let foreign = 8u32.saturating_sub(darts.len() as u32);
            (0..).zip(last).fold(false, |found, (lane, &head)| found | (head == high) & (lane >= foreign))
        }
        _ => dart_between(graph, by_degree, u, v).is_some(),
    }
}

/// A dart between `u` and `v`. If ranked by degree, it is near the end of the lower row, which has few higher heads.
#[inline]
pub(super) fn dart_between(graph: &Graph, by_degree: bool, u: u32, v: u32) -> Option<usize> {
    let darts = graph.darts(u.min(v));
    let high = u.max(v);
    let row = &graph.heads[darts.clone()];
    let place = if !by_degree {
        row.iter().position(|&head| head == high)?
    } else if row.len() > 12 && row[row.len() - 12] > high {
        row.binary_search(&high).ok()?
    } else {
        row.iter().rposition(|&head| head <= high).filter(|&place| row[place] == high)?
    };
    Some(darts.start + place)
}

const CLASSES: usize = 64;

/// Half-octaves of degree. The usual degrees of a mesh share a class, and so keep their order and locality.
#[inline]
pub(super) fn degree_class(degree: usize) -> usize {
    let scaled = degree.max(8) - 1;
    let octave = scaled.ilog2() as usize;
    2 * octave + (scaled >> (octave - 1) & 1) - 5
}
