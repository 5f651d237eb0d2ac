//! The connected graphs of each size and their orbits, in a fixed order.

use std::ops::Range;
use std::sync::OnceLock;

use super::small::{MAX_SIZE, SmallGraph, column, permutations};

/// The graphlets G0 to G29 in their customary order. The vertices of each are in the order of their orbits, so that
/// numbering orbits as they come gives the customary 0 to 72.
const GRAPHLETS: [&str; 30] = [
    "01",
    "02 12",
    "01 02 12",
    "03 12 23",
    "03 13 23",
    "01 03 12 23",
    "03 12 13 23",
    "02 03 12 13 23",
    "01 02 03 12 13 23",
    "03 12 24 34",
    "03 14 24 34",
    "04 14 24 34",
    "04 13 23 24 34",
    "01 14 23 24 34",
    "04 14 23 24 34",
    "01 04 12 23 34",
    "04 12 13 24 34",
    "04 13 14 23 24 34",
    "01 04 14 23 24 34",
    "02 13 14 23 24 34",
    "03 04 13 14 23 24",
    "01 03 14 23 24 34",
    "03 04 13 14 23 24 34",
    "04 12 13 14 23 24 34",
    "03 04 12 14 23 24 34",
    "01 02 13 14 23 24 34",
    "03 04 12 13 14 23 24 34",
    "01 03 04 12 14 23 24 34",
    "02 03 04 12 13 14 23 24 34",
    "01 02 03 04 12 13 14 23 24 34",
];

pub(crate) struct Catalog {
    /// In canonical form. Those of six vertices go by their number of edges, and then by their graph6 text.
    pub(crate) kinds: Vec<SmallGraph>,
    /// The numbers of this size's orbits, which follow those of the size before.
    pub(crate) orbits: Range<usize>,
    /// For each code: its place in `kinds`, if it is connected, and the orbit of each vertex.
    kind_of: Vec<Option<u8>>,
    pub(super) orbits_of: Vec<[u16; MAX_SIZE]>,
}

impl Catalog {
    /// `size` is from 2 to [`MAX_SIZE`].
    pub(crate) fn of(size: usize) -> &'static Self {
        static ALL: [OnceLock<Catalog>; MAX_SIZE + 1] = [const { OnceLock::new() }; MAX_SIZE + 1];
        ALL[size].get_or_init(|| Self::new(size))
    }

    fn new(size: usize) -> Self {
        let first = if size > 2 { Self::of(size - 1).orbits.end } else { 0 };
        let codes = 1 << column(size);
        let kind_of = vec![None; codes];
        let orbits_of = vec![[0; MAX_SIZE]; codes];
        let mut catalog = Self { kinds: Vec::new(), orbits: first..first, kind_of, orbits_of };
        GRAPHLETS.into_iter().map(parse).filter(|graph| graph.size == size).for_each(|graph| catalog.add(graph));
        let mut codes: Vec<usize> = (0..codes).collect();
        codes.sort_unstable_by_key(|code| (code.count_ones(), code.reverse_bits()));
        for graph in codes.into_iter().map(|code| SmallGraph { size, code }) {
            if catalog.kind_of[graph.code].is_none() && graph.hangs_on(1) {
                catalog.add(graph);
            }
        }
        catalog
    }

    fn add(&mut self, graph: SmallGraph) {
        let images = permutations(graph.size).iter().map(|names| (names, graph.renamed(|v| names[v])));
        let images: Vec<_> = images.collect();
        let mut orbits = [None; MAX_SIZE];
        for v in 0..graph.size {
            if orbits[v].is_none() {
                let symmetries = images.iter().filter(|(_, image)| *image == graph);
                symmetries.for_each(|(names, _)| orbits[names[v]] = Some(self.orbits.end as u16));
                self.orbits.end += 1;
            }
        }
        for (names, image) in images {
            self.kind_of[image.code] = Some(self.kinds.len() as u8);
            for (&name, orbit) in names.iter().zip(orbits.into_iter().flatten()) {
                self.orbits_of[image.code][name] = orbit;
            }
        }
        self.kinds.push(graph.canonical(0));
    }

    pub(super) fn kind(&self, code: usize) -> Option<usize> {
        self.kind_of[code].map(usize::from)
    }

    /// The place in `kinds` of a graph with this catalog's number of vertices.
    pub(crate) fn find(&self, edges: &[[u32; 2]]) -> Option<usize> {
        self.kind(SmallGraph::from_edges(MAX_SIZE, edges.iter().map(|edge| edge.map(|v| v as usize))).code)
    }

    #[cfg(test)]
    pub(crate) fn orbits_for(&self, edges: &[[u32; 2]]) -> [u16; MAX_SIZE] {
        self.orbits_of[SmallGraph::from_edges(MAX_SIZE, edges.iter().map(|edge| edge.map(|v| v as usize))).code]
    }

    pub(crate) fn edges(&self, kind: usize) -> Vec<[u32; 2]> {
        self.kinds[kind].edges().map(|edge| edge.map(|v| v as u32)).collect()
    }

    /// The orbit of each vertex.
    pub(crate) fn orbits_in(&self, kind: usize) -> &[u16] {
        &self.orbits_of[self.kinds[kind].code][..self.kinds[kind].size]
    }
}

fn parse(edges: &str) -> SmallGraph {
    let edges = || edges.as_bytes().chunks(3).map(|edge| [edge[0], edge[1]].map(|digit| usize::from(digit - b'0')));
    SmallGraph::from_edges(edges().flatten().max().map_or(0, |last| last + 1), edges())
}
