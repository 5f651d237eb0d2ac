//! Small random hosts of every sort: plane, toroidal, non-orientable, unembedded, disconnected.

use rand::Rng;
use rand::seq::SliceRandom;

use super::Random;
use crate::graph::{Labels, Map, Polygons, RawGraph};
use crate::input::generate::{Generator, HostKind};
use crate::store::Store;
use crate::support::Control;
use crate::window::{Palette, Span, Window};

/// A host of up to about `most` vertices, at least 9, under a random relabelling.
pub(crate) fn random_host(random: &mut Random, most: u32) -> RawGraph {
    let mut raw = match random.random_range(0..10) {
        0 => {
            let vertices = random.random_range(1..=most);
            let edges =
                (0..random.random_range(0..3 * vertices)).map(|_| [0; 2].map(|_| random.random_range(0..vertices)));
            RawGraph { vertices, edges: edges.collect(), ..RawGraph::default() }
        }
        1..=3 => {
            let mut raw = bare(&mesh(random, most));
            let keep = random.random_range(0.6..1.0);
            raw.edges.held().retain(|_| random.random_bool(keep));
            raw
        }
        _ => {
            let mut raw = mesh(random, most);
            let mut faces = Polygons::default();
            let keep = [0.5, 0.9, 1.0][random.random_range(0..3)];
            raw.faces.iter().filter(|_| random.random_bool(keep)).for_each(|face| faces.push(face));
            raw.faces = faces;
            raw
        }
    };
    let mut names: Vec<u32> = (0..raw.vertices).collect();
    names.shuffle(random);
    raw.edges
        .held()
        .as_flattened_mut()
        .iter_mut()
        .chain(raw.faces.corners.held())
        .for_each(|v| *v = names[*v as usize]);
    raw
}

fn mesh(random: &mut Random, most: u32) -> RawGraph {
    let side = random.random_range(3..=most.isqrt());
    let vertices = random.random_range(most / 2..=most);
    let (kind, size) = [
        (HostKind::Delaunay, vertices),
        (HostKind::Delaunay, vertices),
        (HostKind::Apollonian, vertices),
        (HostKind::Bipyramid, vertices / 2 + 1),
        (HostKind::Grid, side),
        (HostKind::Torus, side),
        (HostKind::Tritorus, side),
        (HostKind::Klein, side),
        (HostKind::Projective, (most / 5).isqrt()),
    ][random.random_range(0..9)];
    Generator::new(kind, size).seed(random.random()).raw().unwrap()
}

fn bare(raw: &RawGraph) -> RawGraph {
    let edges = Map::from_raw(raw, &Control::new()).unwrap().graph.edges().collect();
    RawGraph { vertices: raw.vertices, edges, ..RawGraph::default() }
}

/// Gives the vertices two or three labels, and the edges two if there are no faces.
pub(crate) fn with_labels(random: &mut Random, mut raw: RawGraph) -> RawGraph {
    let mut labels = |kinds: u32, items: usize| Labels {
        texts: (0..kinds).map(|kind| format!("label{kind}")).collect(),
        of: (0..items).map(|_| random.random_range(0..kinds)).collect(),
    };
    raw.vertex_labels = Some(labels(2 + raw.vertices % 2, raw.vertices as usize));
    raw.edge_labels = raw.faces.ends.is_empty().then(|| labels(2, raw.edges.len()));
    raw
}

/// The whole host as one window, with all its labels.
pub(crate) fn whole_window(store: &Store) -> Window {
    Window::read(store, Span::whole(store), &Palette::new(store, true, true).unwrap()).unwrap()
}
