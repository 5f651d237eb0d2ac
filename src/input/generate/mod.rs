//! Hosts of named kinds, for examples, tests and benchmarks.

mod kind;
mod lattices;
mod random;
#[cfg(test)]
pub(crate) mod samples;
mod slab;
mod spheres;
mod square_rows;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::graph::{MAX_EDGES, MAX_HOST_VERTICES, Polygons, RawGraph, Size};
use crate::store::Store;
use crate::support::scratch::afford_scratch;
use crate::support::{Control, Error, Result};
pub use kind::HostKind;
use lattices::Lattice;
use square_rows::SquareRows;

/// A recipe for a mesh. The same recipe always gives the same mesh.
///
/// ```
/// use surfsplit::{Control, Generator, HostKind};
///
/// let c60 = Generator::new(HostKind::Fullerene, 60).host(&Control::new())?;
/// assert_eq!(c60.edge_count(), 90);
/// # Ok::<(), surfsplit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Generator {
    kind: HostKind,
    size: u32,
    seed: u64,
    handles: u32,
    coordinates: bool,
}

impl Generator {
    /// What `size` measures depends on the [`HostKind`].
    pub fn new(kind: HostKind, size: u32) -> Self {
        Self { kind, size, seed: 1, handles: 2, coordinates: false }
    }

    /// Seeds the random kinds. The default is 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The genus of [`HostKind::Genus`]. The default is 2.
    pub fn handles(mut self, handles: u32) -> Self {
        self.handles = handles;
        self
    }

    /// Gives each vertex a place in space. The default is not to.
    pub fn coordinates(mut self, coordinates: bool) -> Self {
        self.coordinates = coordinates;
        self
    }

    /// The numbers of vertices and of polygon corners, or a little more.
    pub(crate) fn bounds(&self) -> Result<(u64, u64)> {
        let kind = self.kind;
        let least = self.kind.least_size();
        if self.size < least {
            return Err(Error::input(format!("the size of a {kind} host is at least {least}, not {}", self.size)));
        }
        let size = u128::from(self.size);
        let square = u128::from(self.size).pow(2);
        let (vertices, degree) = match kind {
            HostKind::Delaunay | HostKind::Apollonian | HostKind::Hubs | HostKind::Bipyramid => (size + 2, 6),
            HostKind::Grid | HostKind::Torus | HostKind::Klein => (square, 4),
            HostKind::Tritorus => (square, 6),
            HostKind::Honeycomb => (2 * square + 4 * size, 3),
            HostKind::Fullerene => (size, 3),
            HostKind::Geodesic => (10 * square + 2, 6),
            HostKind::Octahedral => (4 * square + 2, 6),
            HostKind::Projective => (5 * square + 1, 6),
            HostKind::Genus => ((18 * u128::from(self.handles) + 14) * square + 2, 4),
        };
        if vertices > u128::from(MAX_HOST_VERTICES) {
            let cause = format!("a {kind} host of size {size} has {vertices} vertices");
            return Err(Error::limit(format!("{cause}, but the limit is {MAX_HOST_VERTICES}")));
        }
        if self.lattice().is_none() && vertices * degree > u128::from(MAX_EDGES) {
            return Err(Error::limit(format!(
                "a {kind} host of size {size} has about {} polygon sides, but the limit is {MAX_EDGES}",
                vertices * degree
            )));
        }
        Ok((vertices as u64, (vertices * degree) as u64))
    }

    #[cfg(test)]
    pub(crate) fn raw(&self) -> Result<RawGraph> {
        self.raw_within(&Control::new())
    }

    /// `made` follows the number of vertices.
    fn build(&self, made: Arc<AtomicU32>) -> Result<RawGraph> {
        let size = self.size;
        let mut mesh = Mesh { made, ..Mesh::new(self.coordinates) };
        match self.kind {
            HostKind::Delaunay => random::delaunay(&mut mesh, size, 0, self.seed),
            HostKind::Hubs => random::delaunay(&mut mesh, size, 4, self.seed),
            HostKind::Apollonian => random::apollonian(&mut mesh, size, self.seed),
            HostKind::Bipyramid => spheres::bipyramid(&mut mesh, size),
            HostKind::Grid | HostKind::Torus | HostKind::Tritorus | HostKind::Klein | HostKind::Honeycomb => {
                return Err(Error::internal("a lattice is not built in memory"));
            }
            HostKind::Genus => slab::slab(&mut mesh, size, self.handles),
            HostKind::Fullerene => spheres::fullerene(&mut mesh, size)?,
            HostKind::Geodesic => spheres::geodesic(&mut mesh, size),
            HostKind::Octahedral => spheres::octahedral(&mut mesh, size),
            HostKind::Projective => spheres::projective(&mut mesh, size),
        }
        Ok(RawGraph {
            vertices: mesh.vertices,
            faces: mesh.faces,
            coordinates: mesh.points.map(Into::into),
            ..RawGraph::default()
        })
    }

    fn lattice(&self) -> Option<Lattice> {
        Lattice::of(self.kind, self.size)
    }

    fn size(&self) -> Result<Size> {
        let (vertices, corners) = self.bounds()?;
        Ok(Size { vertices, edges: 0, corners, extra_bytes: if self.coordinates { 48 * vertices } else { 0 } })
    }

    /// The packed map. A large lattice of square cells is packed with no faces in between.
    pub(crate) fn store(&self, control: &Control) -> Result<Store> {
        let size = self.size()?;
        let is_large = size.corners > MAX_EDGES || size.afford(control).is_err();
        match self.lattice().filter(|_| is_large).and_then(|lattice| Some((lattice, SquareRows::of(lattice)?))) {
            Some((lattice, rows)) => {
                Store::build_from_rows(&rows, rows.sizes(), &lattice.vertices(self.coordinates, control)?, control)
            }
            None => Store::build(self.raw_within(control)?, control),
        }
    }

    /// A lattice spills to scratch. Any other host is refused at once if it could not be made within the memory.
    pub(crate) fn raw_within(&self, control: &Control) -> Result<RawGraph> {
        let size = self.size()?;
        let vertices = size.vertices;
        if let Some(lattice) = self.lattice() {
            let bytes = 5 * size.corners + size.extra_bytes / 2;
            if !control.memory.fits(bytes) {
                afford_scratch(&format!("a lattice of {vertices} vertices"), bytes, control)?;
            }
            return lattice.raw(self.coordinates, control);
        }
        size.afford_generating(control)?;
        let made = Arc::new(AtomicU32::new(0));
        if vertices < INSTANT_VERTICES {
            return self.build(made);
        }
        // The triangulation cannot be interrupted. Faces take about as long as vertices, and mostly come after them.
        let recipe = self.clone();
        let counter = made.clone();
        let report = || control.progress("generating", made.load(Relaxed).into(), 2 * vertices);
        let raw = control.wait_for(move || recipe.build(counter), report)?;
        control.progress("generating", 2 * vertices, 2 * vertices);
        raw
    }
}

/// A smaller host is made before a time limit could matter.
const INSTANT_VERTICES: u64 = 10_000;

type Point = [f64; 3];

/// A mesh under construction, which works out points only if they are wanted.
struct Mesh {
    vertices: u32,
    points: Option<Vec<Point>>,
    faces: Polygons,
    made: Arc<AtomicU32>,
}

impl Mesh {
    fn new(with_points: bool) -> Self {
        Self { vertices: 0, points: with_points.then(Vec::new), faces: Polygons::default(), made: Arc::default() }
    }

    /// Adds a vertex, whose point may depend on the earlier ones.
    fn vertex(&mut self, point: impl FnOnce(&[Point]) -> Point) -> u32 {
        if let Some(points) = &mut self.points {
            points.push(point(points));
        }
        self.vertices += 1;
        self.made.store(self.vertices, Relaxed);
        self.vertices - 1
    }
}

fn centre(points: &[Point], corners: &[u32]) -> Point {
    [0, 1, 2].map(|axis| corners.iter().map(|&v| points[v as usize][axis]).sum::<f64>() / corners.len() as f64)
}
