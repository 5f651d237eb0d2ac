use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::check::checked_width;
use super::surface_split::with_apex;
use super::{BranchDecomposition, DecompositionNode, surface_split};
use crate::graph::{Flags, Graph, Map, RawGraph};
use crate::input::generate::samples::{scrambled, small_mesh};
use crate::input::generate::{Generator, HostKind};
use crate::store::Store;
use crate::support::Control;

/// Checks the decomposition of these layers, and returns its width.
fn check_window(store: &Store, layers: std::ops::Range<usize>, check_regions: bool) -> usize {
    let starts = &store.layer_starts()[layers.start..=layers.end];
    let first = starts[0];
    let mut rows = Map::default();
    store.read_rows(first..starts[layers.len()], &mut rows).unwrap();
    let decomposition = surface_split(&rows, first, starts[1] - first);
    let local =
        rows.graph.vertices().flat_map(|v| rows.graph.neighbours(v).iter().map(move |w| [v, w.wrapping_sub(first)]));
    let edges: Vec<_> = local.filter(|edge| edge[1] < rows.graph.vertex_count()).collect();
    let width = checked_width(&Graph::from_edges(rows.graph.vertex_count(), &edges), &decomposition);

    let map = with_apex(&rows, first, starts[1] - first);
    let genus = map.euler_genus();
    assert!(genus <= store.euler_genus().unwrap(), "shrinking the earlier layers must not add handles");
    assert!(width <= (genus as usize + 1) * (4 * layers.len() + 3) / 2, "width {width} for {layers:?}");
    if check_regions {
        for inside in parts(&map.graph, &decomposition) {
            assert!(extra_runs(&map.graph, &inside) <= genus);
            assert!(store.component_count() > 1 || [true, false].iter().all(|&side| is_region(&map, &inside, side)));
        }
    }
    width
}

/// For each node of the tree, whether each dart lies below it; `None` for the apex's darts.
fn parts(graph: &Graph, decomposition: &BranchDecomposition) -> Vec<Vec<Option<bool>>> {
    let apex = graph.vertex_count() - 1;
    let darts = || graph.vertices().flat_map(|u| graph.neighbours(u).iter().map(move |&v| (u.min(v), u.max(v))));
    let mut stack = Vec::<Vec<Option<bool>>>::new();
    let mut all = Vec::new();
    for &node in &decomposition.nodes {
        let part: Vec<_> = match node {
            DecompositionNode::Edge(u, v) => darts().map(|edge| (edge.1 != apex).then_some(edge == (u, v))).collect(),
            DecompositionNode::Join => {
                stack.pop().unwrap().into_iter().zip(stack.pop().unwrap()).map(|(a, b)| a.max(b)).collect()
            }
        };
        stack.push(part.clone());
        all.push(part);
        assert!(1 << (stack.len() - 1) <= decomposition.nodes.len(), "the stack must stay logarithmic");
    }
    all
}

/// How often a part leaves a vertex and comes back to it. Two disjoint regions need a handle or crosscap each time.
fn extra_runs(graph: &Graph, inside: &[Option<bool>]) -> u64 {
    let at = |v: u32| {
        let round: Vec<bool> = inside[graph.darts(v)].iter().flatten().copied().collect();
        (0..round.len()).filter(|&at| round[at] && !round[(at + 1) % round.len()]).count().saturating_sub(1) as u64
    };
    graph.vertices().map(at).sum()
}

/// Whether all the edges on one `side` can reach each other through faces, without crossing the other side's.
fn is_region(map: &Map, inside: &[Option<bool>], side: bool) -> bool {
    let flags = Flags::new(map);
    let Some(start) = inside.iter().position(|&dart| dart == Some(side)) else { return true };
    let mut reached = vec![false; inside.len()];
    let mut walked = vec![false; inside.len()];
    let mut stack = vec![start as u32];
    while let Some(dart) = stack.pop() {
        if inside[dart as usize] == Some(!side) || std::mem::replace(&mut reached[dart as usize], true) {
            continue;
        }
        stack.push(flags.twin(dart));
        let tail = map.graph.heads[flags.twin(dart) as usize];
        for after in [true, false] {
            let (corner, _) = flags.around(tail, crate::graph::Flag { dart, after });
            if !walked[corner.dart as usize] {
                flags.walk_face(corner.dart, |corner| {
                    walked[corner.dart as usize] = true;
                    let (_, next) = flags.around(corner.vertex, crate::graph::Flag { dart: corner.dart, after: true });
                    stack.extend([corner.dart, next.dart]);
                });
            }
        }
    }
    inside.iter().zip(reached).all(|(&dart, reached)| reached || dart != Some(side))
}

#[test]
fn windows_of_every_surface_split_into_two_regions_within_the_bound() {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    for (kind, dropped) in HostKind::all().flat_map(|kind| [0.0, 0.0, 0.0, 0.1, 0.5, 0.8].map(|share| (kind, share))) {
        let raw = scrambled(&small_mesh(kind, &mut rng), 0.3, dropped, &mut rng);
        let store = Store::build(raw, &Control::new()).unwrap();
        let layers = store.layer_starts().len() - 1;
        check_window(&store, 0..layers, store.edge_count() < 150);
        for _ in 0..4 {
            let start = rng.random_range(0..layers);
            check_window(&store, start..layers.min(start + rng.random_range(1..5)), true);
        }
    }
}

#[test]
fn the_width_follows_the_layers_and_not_the_host() {
    for (kind, size) in
        [(HostKind::Delaunay, 4000), (HostKind::Tritorus, 50), (HostKind::Klein, 50), (HostKind::Projective, 20)]
    {
        let store = Store::build(Generator::new(kind, size).raw().unwrap(), &Control::new()).unwrap();
        let widths = (0..store.layer_starts().len() - 4).map(|start| check_window(&store, start..start + 4, false));
        let widest = widths.max().unwrap();
        assert!(widest <= 9 * (1 + store.euler_genus().unwrap() as usize), "{kind}: {widest}");
    }
}

#[test]
fn forests_and_isolated_vertices_decompose() {
    let raw = RawGraph { vertices: 9, edges: vec![[1, 2], [4, 5], [4, 6], [4, 7]].into(), ..RawGraph::default() };
    let store = Store::build(raw, &Control::new()).unwrap();
    let layers = store.layer_starts().len() - 1;
    for (start, end) in (0..layers).flat_map(|start| (start + 1..=layers).map(move |end| (start, end))) {
        assert!(check_window(&store, start..end, true) <= 1);
    }
}
