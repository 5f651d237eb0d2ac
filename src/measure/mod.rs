//! Measures of a host: shortest cycles, connectivity, diameter, clusters and distances. All are exact on any host.

mod answer;
mod cluster;
mod connectivity;
mod cycles;
mod diameter;
mod distance;
mod peel;
mod request;
#[cfg(test)]
mod tests;

pub use answer::Measurement;
pub use distance::DistanceIndex;
pub use request::Measure;

use self::connectivity::Order;
use self::cycles::Sides;
use crate::graph::{Components, Graph, Map};
use crate::store::Store;
use crate::support::{Control, Error, Result};

/// A mesh shows a triangle among this many first vertices, so its girth needs no more of it.
const FIRST_ROWS: u32 = 256;
/// Below this many edges nothing polynomial is slow enough for a notice.
const SMALL_HOST: u64 = 10_000;

/// Answers one question about a host, with a witness.
pub(crate) fn measure(store: &Store, measure: &Measure, control: &Control) -> Result<Measurement> {
    measure.check()?;
    control.check()?;
    let found = solve(store, measure, control)?;
    let all_ids = (found.vertices.len() + found.edges.len() > 64).then(|| store.read_ids(0..store.vertex_count()));
    let all_ids = all_ids.transpose()?;
    let id = |v: u32| -> Result<String> {
        Ok(match &all_ids {
            Some(ids) => ids.get(v),
            None => store.read_ids(v..v + 1)?.get(0),
        })
    };
    let pair = |[u, v]: [u32; 2]| Ok([id(u)?, id(v)?]);
    Ok(Measurement {
        measure: measure.clone(),
        value: found.value,
        vertices: found.vertices.into_iter().map(id).collect::<Result<_>>()?,
        edges: found.edges.into_iter().map(pair).collect::<Result<_>>()?,
        separated: found.separated.map(pair).transpose()?,
    })
}

/// A [`Measurement`] in the store's vertex numbers.
#[derive(Default)]
struct Found {
    value: Option<u64>,
    vertices: Vec<u32>,
    edges: Vec<[u32; 2]>,
    separated: Option<[u32; 2]>,
}

impl Found {
    /// The value is the number of vertices.
    fn counting(vertices: Option<Vec<u32>>) -> Self {
        let value = vertices.as_ref().map(|vertices| vertices.len() as u64);
        Self { value, vertices: vertices.unwrap_or_default(), ..Self::default() }
    }
}

fn solve(store: &Store, measure: &Measure, control: &Control) -> Result<Found> {
    let is_planar = store.euler_genus() == Some(0);
    match *measure {
        Measure::Girth => {
            let mut first = Map::default();
            store.read_rows(0..store.vertex_count().min(FIRST_ROWS), &mut first)?;
            Ok(Found::counting(match cycles::triangle_among(&first.graph) {
                None => cycles::shortest(&load(store, 8, 60, control)?.graph, control)?,
                triangle => triangle,
            }))
        }
        Measure::NonfacialGirth => {
            if !store.is_embedded() {
                return Err(Error::input("the host is not planar or too large to embed, so it has no faces")
                    .remedy("give it as a mesh or as planar_code, or ask for the plain girth"));
            }
            let map = load(store, 56, 60, control)?;
            Ok(Found::counting(cycles::shortest_nonfacial(&map.graph, &Sides::new(&map), control)?))
        }
        Measure::SeparatingGirth => {
            let map = load(store, 48, 60, control)?;
            if !map.embedded && store.edge_count() > SMALL_HOST {
                control.notice("the host has no embedding, so this search may be slow");
            }
            let sides = map.embedded.then(|| Sides::new(&map));
            Ok(cycles::shortest_separating(&map.graph, sides.as_ref(), control)?.map_or_else(Found::default, |found| {
                Found { separated: Some(found.separated), ..Found::counting(Some(found.cycle)) }
            }))
        }
        Measure::VertexConnectivity => {
            let graph = load(store, 16, 40, control)?.graph;
            warn_if_dense(&graph, control);
            Ok(Found::counting(Some(connectivity::least_vertex_cut(&graph, Order::new(&graph), control)?)))
        }
        Measure::EdgeConnectivity { multi } => {
            let graph = load(store, 40, 30, control)?.graph;
            warn_if_dense(&graph, control);
            let repeats = if multi { store.read_multiplicities(graph.vertices())? } else { None };
            let cut = connectivity::least_edge_cut(&graph, repeats.as_deref(), Order::new(&graph), control)?;
            Ok(Found { value: Some(cut.size), edges: cut.edges, ..Found::default() })
        }
        Measure::Diameter => {
            let graph = load(store, 16, 60, control)?.graph;
            let components = Components::new(&graph);
            if components.count() > 1 {
                let count = components.count();
                control.notice(&format!("the host has {count} components; this is the largest of their diameters"));
            }
            let pair = control.in_pool(|| diameter::farthest_pair(&graph, &components, control))?;
            Ok(pair.map_or_else(Found::default, |pair| Found {
                value: Some(pair.distance.into()),
                vertices: pair.ends.to_vec(),
                ..Found::default()
            }))
        }
        Measure::Cluster { size, connected } => {
            let graph = load(store, 8, 40, control)?.graph;
            if !store.is_embedded() && store.edge_count() > SMALL_HOST.max(4 * u64::from(store.vertex_count())) {
                control.notice("the host is dense and not planar, so this search may be slow");
            }
            let goal = cluster::Goal::new(&graph, size, connected, is_planar);
            Ok(cluster::densest(graph, goal, control)?.map_or_else(Found::default, |cluster| Found {
                value: Some(cluster.edges.len() as u64),
                vertices: cluster.vertices,
                edges: cluster.edges,
                separated: None,
            }))
        }
        Measure::Distance { max, ref from, ref to } => {
            let path = distance::one_path(store, max, from, to, control)?;
            Ok(Found { value: path.as_ref().map(|path| path.len() as u64 - 1), ..Found::counting(path) })
        }
    }
}

/// The whole map, if it fits the memory budget at so many bytes of working memory an edge and a vertex.
fn load(store: &Store, per_edge: u64, per_vertex: u64, control: &Control) -> Result<Map> {
    let needed = per_edge * store.edge_count() + per_vertex * u64::from(store.vertex_count());
    control.memory.afford("this measure", needed)?;
    store.whole()
}

fn warn_if_dense(graph: &Graph, control: &Control) {
    let least = graph.vertices().map(|v| graph.degree(v)).min().unwrap_or(0);
    if least > 32 && graph.edge_count() as u64 > 10 * SMALL_HOST {
        control.notice(&format!("the host is not planar and every degree is at least {least}, so this may be slow"));
    }
}
