//! Roots whose ball is that of an earlier root, with every number greater by a *stride*.
//!
//! In a lattice that is numbered breadth first, most rows are the row before plus one; or the row two before plus two,
//! where two sides of a layer take turns. If that holds throughout the ball of `v`, then subtracting the stride maps it
//! onto the ball of `v - stride`, and keeps labels and order.

use rustc_hash::FxHashSet;

use super::ball::Region;
use crate::graph::BreadthFirst;
use crate::pattern::symmetry::Labelled;
use crate::window::Window;

/// The work of [`shifted_roots`] for each dart.
pub(super) const DART_NANOS: f64 = 3.0;
/// The work of [`is_shifted`] for each row.
const ROW_NANOS: u64 = 50;
/// A larger ball is not followed to its end.
const MOST_SAMPLED_ROWS: usize = 1 << 12;
const MOST_STRIDE: u32 = 4;
const STRIDE_SAMPLES: usize = 24;
/// A smaller window is not worth the look.
const LEAST_LATTICE_ROOTS: usize = 2000;

#[inline]
fn has_shifted_row(region: Region, stride: u32, v: u32) -> bool {
    if v < stride || v >= region.end {
        return false;
    }
    let host = region.host;
    let darts = host.graph.darts(v);
    let earlier = host.graph.darts(v - stride);
    let heads = &host.graph.heads;
    darts.len() == earlier.len()
        && heads[darts.clone()].iter().zip(&heads[earlier.clone()]).all(|(&head, &before)| head == before + stride)
        && host.vertex_labels.get(v as usize) == host.vertex_labels.get((v - stride) as usize)
        && (host.edge_labels.is_empty() || host.edge_labels[darts] == host.edge_labels[earlier])
}

/// The least stride that shifts about as many sampled rows as any, if that is half of them.
pub(super) fn likely_stride(region: Region) -> Option<u32> {
    let shifted =
        |stride| (0..STRIDE_SAMPLES).filter(|&at| has_shifted_row(region, stride, region.spread_root(at))).count();
    let (stride, most) =
        (1..=MOST_STRIDE).rev().map(|stride| (stride, shifted(stride))).max_by_key(|&(_, rows)| rows)?;
    (2 * most >= STRIDE_SAMPLES).then_some(stride)
}

/// Whether most of a window's rows are shifts of earlier ones. It takes a few microseconds, for a lower bound on cost.
pub(crate) fn looks_like_lattice(window: &Window) -> bool {
    let graph = &window.map.graph;
    let region = Region { host: Labelled::plain(graph), first_root: window.owned_from, end: graph.vertex_count() };
    region.roots().len() >= LEAST_LATTICE_ROOTS && likely_stride(region).is_some()
}

/// For each vertex of the region, whether its ball is shifted.
pub(super) fn shifted_roots(region: Region, stride: u32, radius: usize) -> Vec<bool> {
    let graph = region.host.graph;
    let leaves_region = |v: u32| graph.neighbours(v).iter().any(|&head| head >= region.end);
    let is_cut = region.end < graph.vertex_count();
    let exceptions = (0..region.end).filter(|&v| !has_shifted_row(region, stride, v) || (is_cut && leaves_region(v)));
    let mut is_shifted = vec![true; graph.vertex_count() as usize];
    for v in BreadthFirst::new(graph, exceptions, Some(radius as u32)).order {
        is_shifted[v as usize] = false;
    }
    is_shifted
}

/// Whether one root's ball is shifted, for a sample. Adds its work to `nanos`.
pub(super) fn is_shifted(region: Region, stride: u32, radius: usize, root: u32, nanos: &mut u64) -> bool {
    *nanos += ROW_NANOS;
    if !has_shifted_row(region, stride, root) {
        return false;
    }
    let mut seen = FxHashSet::from_iter([root]);
    let mut queue = vec![(root, 0)];
    let mut next = 0;
    while let Some(&(v, distance)) = queue.get(next).filter(|&&(_, distance)| distance < radius) {
        next += 1;
        for &head in region.host.graph.neighbours(v).iter().filter(|&&head| seen.insert(head)) {
            *nanos += ROW_NANOS;
            if queue.len() == MOST_SAMPLED_ROWS || !has_shifted_row(region, stride, head) {
                return false;
            }
            queue.push((head, distance + 1));
        }
    }
    true
}
