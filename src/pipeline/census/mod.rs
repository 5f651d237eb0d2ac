//! The census of a host, job by job, each by the method that suits its window.

mod by_formulas;
mod by_patterns;
mod plan;
#[cfg(test)]
mod tests;

pub(crate) use self::plan::CensusPlan;

use self::by_formulas::CensusFormulas;
use crate::engine::Engine;
use crate::engine::census::{Catalog, MAX_WIDTH, Scope, Tree, grow, growth_nanos};
use crate::graph::{BreadthFirst, Graph, NONE};
use crate::merge::Sums;
use crate::support::{Control, Result};
use crate::window::Window;

/// Up to this width, a tree is so cheap that it takes the whole window.
const NARROW: usize = 5;
/// What a narrow tree takes for each vertex, by size; orbits take several times that.
const NARROW_NANOS: [f64; 4] = [1e3, 1.5e3, 3e3, 8e3];
const ORBITS_FACTOR: f64 = 5.0;
/// How many times that a wide tree takes for the surroundings of one neighbour of a hub.
const HUB_FACTOR: f64 = 20.0;
/// No lesser degree is looked at as that of a hub.
const LEAST_HUB_DEGREE: usize = 8;
/// What the engines take for one pattern and one vertex near a hub.
const PATTERN_NANOS: f64 = 5e4;

/// Up to this size, formulas need no fill, so no window is much worse for them than it looks.
const SIZE_WITHOUT_FILL: usize = 4;
/// Growth's estimate takes the other vertices of a set to have a surface's mean degree. A window with over twice that
/// is dense.
const SURFACE_DEGREE: f64 = 6.0;

/// The work on one window.
#[derive(Clone, Copy)]
struct Job<'a> {
    scope: Scope,
    engine: Engine,
    formulas: &'a CensusFormulas,
    /// The bytes that tables may take, and the threads that the engines may use.
    memory: u64,
    threads: usize,
    control: &'a Control,
}

/// A subgraph of a window with sorted rows, and the window's number for each of its vertices, in order.
struct Subgraph {
    graph: Graph,
    vertices: Vec<u32>,
    owned_from: u32,
}

impl Subgraph {
    /// All that a connected set of `size` vertices can use, if it has one of degree above `most_degree`.
    fn around_hubs(window: &Window, most_degree: usize, size: usize) -> Self {
        let graph = &window.map.graph;
        let radius = size as u32 - 1;
        let hubs = graph.vertices().filter(|&v| graph.degree(v) > most_degree);
        let distances = BreadthFirst::new(graph, hubs, Some(radius)).distances;
        let vertices: Vec<u32> = graph.vertices().filter(|&v| distances[v as usize] != NONE).collect();
        let mut numbers = vec![NONE; distances.len()];
        (0..).zip(&vertices).for_each(|(number, &v)| numbers[v as usize] = number);
        let edges = graph.edges().filter(|edge| edge.iter().any(|&v| distances[v as usize] < radius));
        let edges: Vec<_> = edges.map(|edge| edge.map(|v| numbers[v as usize])).collect();
        let owned_from = vertices.partition_point(|&v| v < window.owned_from) as u32;
        Self { graph: Graph::from_edges(vertices.len() as u32, &edges), vertices, owned_from }
    }
}

/// The subgraph on the first vertices, with sorted rows.
fn prefix(graph: &Graph, vertices: u32) -> Graph {
    let edges: Vec<_> = graph.edges().filter(|&[_, v]| v < vertices).collect();
    Graph::from_edges(vertices, &edges)
}

impl Job<'_> {
    fn count(self, window: &Window) -> Result<Sums> {
        let graph = &window.map.graph;
        let scope = self.scope;
        let per_vertex = NARROW_NANOS[scope.size - 3] * if scope.orbits { ORBITS_FACTOR } else { 1.0 };
        let density = graph.heads.len() as f64 / (SURFACE_DEGREE * f64::from(graph.vertex_count().max(1)));
        let growing: f64 = graph.vertices().map(|v| growth_nanos(scope, graph.degree(v))).sum();
        let growing = growing * density.max(1.0).powi(scope.size as i32 - 2);
        let narrow = per_vertex * f64::from(graph.vertex_count());
        let by_formulas = |rival_nanos: f64| match self.engine {
            Engine::Auto => self.formulas.count(window, rival_nanos, self.memory, self.control),
            _ => Ok(None),
        };
        if self.engine == Engine::Formulas {
            let sums = self.formulas.count(window, f64::INFINITY, self.memory, self.control)?;
            return sums.map_or_else(|| Self { engine: Engine::Auto, ..self }.count(window), Ok);
        }
        let is_costly = growing > narrow;
        let has_no_rival = scope.size <= SIZE_WITHOUT_FILL && is_costly;
        if let Some(sums) = by_formulas(if has_no_rival { f64::INFINITY } else { growing.min(narrow) })? {
            return Ok(sums);
        }
        if self.engine == Engine::Search || (self.engine == Engine::Auto && !is_costly) {
            return self.grow(graph, window.owned_from, &|_| true);
        }
        let sorted = prefix(graph, graph.vertex_count());
        let tree = Tree::new(&sorted, if self.engine == Engine::Dp { MAX_WIDTH } else { NARROW }, self.control)?;
        let is_too_dense = density > 2.0 && growing > self.by_patterns_nanos(graph.vertex_count() as usize);
        if tree.is_some() || self.engine == Engine::Dp || is_too_dense {
            return self.owned_by_tables(&sorted, tree, window.owned_from);
        }
        let is_hub = |&degree: &usize| growth_nanos(scope, degree) > HUB_FACTOR * per_vertex * degree as f64;
        self.apart_from_hubs(window, (LEAST_HUB_DEGREE..).find(is_hub).unwrap_or(usize::MAX), growing)
    }

    fn by_patterns_nanos(self, vertices: usize) -> f64 {
        PATTERN_NANOS * (Catalog::of(self.scope.size).kinds.len() * vertices) as f64
    }

    fn grow(self, graph: &Graph, owned_from: u32, usable: &dyn Fn(u32) -> bool) -> Result<Sums> {
        grow(self.scope, graph, owned_from, usable, self.control)
    }

    /// Grows the sets with no hub. Those with a hub are all the sets near hubs, less those there with none.
    /// Growing everything would take `growing` nanoseconds.
    fn apart_from_hubs(self, window: &Window, most_degree: usize, growing: f64) -> Result<Sums> {
        let graph = &window.map.graph;
        let near = Subgraph::around_hubs(window, most_degree, self.scope.size);
        let tree = Tree::new(&near.graph, MAX_WIDTH, self.control)?;
        if tree.is_none() && growing < self.by_patterns_nanos(near.vertices.len()) {
            return self.grow(graph, window.owned_from, &|_| true);
        }
        let mut with_hub = self.owned_by_tables(&near.graph, tree, near.owned_from)?;
        let is_usable = |v: u32| graph.degree(v) <= most_degree;
        let without = self.grow(&near.graph, near.owned_from, &|v| is_usable(near.vertices[v as usize]))?;
        with_hub.add_cells(0, &without, 0..without.len(), -1);
        drop(without);
        let mut sums = self.grow(graph, window.owned_from, &is_usable)?;
        let columns = self.scope.columns();
        for (row, &v) in (if self.scope.orbits { &near.vertices[..] } else { &[0] }).iter().enumerate() {
            sums.add_cells(v as usize * columns, &with_hub, row * columns..(row + 1) * columns, 1);
        }
        Ok(sums)
    }

    fn owned_by_tables(self, graph: &Graph, tree: Option<Tree>, owned_from: u32) -> Result<Sums> {
        let mut sums = self.by_tables(graph, tree)?;
        if owned_from > 0 {
            let overlap = prefix(graph, owned_from);
            let twice = self.by_tables(&overlap, Tree::new(&overlap, MAX_WIDTH, self.control)?)?;
            sums.add_cells(0, &twice, 0..twice.len(), -1);
        }
        Ok(sums)
    }

    fn by_tables(self, graph: &Graph, tree: Option<Tree>) -> Result<Sums> {
        let counted = tree.map(|tree| tree.count(self.scope, self.memory / 2, self.control)).transpose()?;
        counted.flatten().map_or_else(|| self.by_patterns(graph), Ok)
    }
}
