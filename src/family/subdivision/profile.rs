//! A pattern as coloured degrees (Nakahata et al., Theorems 3.3 and 3.5).
//!
//! The edges are coloured so that each colour is a star, a path or a cycle. A graph is a copy of the pattern exactly
//! when it has a colouring with the same coloured degrees in which each colour is connected. It is a subdivision when
//! it may also have any number of vertices with just two edges, of one colour.

use crate::graph::{Components, Graph};
use crate::support::{Error, Result, bits};

/// Sets of colours, and of one component's vertices, are single words.
const MAX_SET: usize = 64;

/// What the edges of one colour form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Tree,
    Cycle,
    /// Disjoint paths: all the pattern's single edges share this colour.
    Paths,
}

/// The pattern's vertices with one coloured degree.
#[derive(Clone, Debug)]
pub(super) struct Role {
    pub(super) degrees: Vec<u32>,
    pub(super) count: u32,
    /// If not empty, the role waits until a vertex has one of these. That spares colourings which differ only by an
    /// automorphism of the pattern.
    pub(super) after: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Profile {
    pub(super) shapes: Vec<Shape>,
    pub(super) roles: Vec<Role>,
}

/// A colouring under construction.
struct Colouring {
    shapes: Vec<Shape>,
    /// Each vertex's colours, one for each edge.
    colours: Vec<Vec<usize>>,
    /// A vertex, and the vertices of which one comes before it.
    waits: Vec<(u32, Vec<u32>)>,
}

impl Colouring {
    fn add_colour(&mut self, shape: Shape, edges: impl IntoIterator<Item = [u32; 2]>) {
        for v in edges.into_iter().flatten() {
            self.colours[v as usize].push(self.shapes.len());
        }
        self.shapes.push(shape);
    }

    fn colour_complete(&mut self, vertices: &[u32]) {
        let [a, b, c] = [vertices[0], vertices[1], vertices[2]];
        self.add_colour(Shape::Cycle, [[a, b], [b, c], [c, a]]);
        for (index, &centre) in vertices.iter().enumerate().skip(3) {
            self.add_colour(Shape::Tree, vertices[..index].iter().map(|&leaf| [centre, leaf]));
            self.waits.push((vertices[index - 1], vec![centre]));
        }
    }

    fn colour_stars(&mut self, pattern: &Graph, vertices: &[u32]) -> Result<()> {
        let centres = vertex_cover(pattern, vertices)?;
        for (index, &centre) in centres.iter().enumerate() {
            let leaves = pattern.neighbours(centre).iter().filter(|leaf| !centres[..index].contains(leaf));
            self.add_colour(Shape::Tree, leaves.map(|&leaf| [centre, leaf]));
        }
        let others: Vec<u32> = vertices.iter().copied().filter(|v| !centres.contains(v)).collect();
        let is_balanced_biclique =
            others.len() == centres.len() && vertices.iter().all(|&v| pattern.degree(v) == centres.len());
        if is_balanced_biclique {
            self.waits.push((others[0], centres));
        }
        Ok(())
    }
}

impl Profile {
    /// `pattern` has edges and no isolated vertex.
    pub(super) fn new(pattern: &Graph) -> Result<Self> {
        let colours = vec![Vec::new(); pattern.vertex_count() as usize];
        let mut colouring = Colouring { shapes: Vec::new(), colours, waits: Vec::new() };
        let mut single_edges = Vec::new();
        for vertices in Components::new(pattern).iter() {
            let edges = || vertices.iter().flat_map(|&u| pattern.neighbours(u).iter().map(move |&v| [u, v]));
            let degrees = || vertices.iter().map(|&v| pattern.degree(v));
            if let [u, v] = vertices[..] {
                single_edges.push([u, v]);
            } else if degrees().all(|degree| degree <= 2) {
                let shape = if degrees().all(|degree| degree == 2) { Shape::Cycle } else { Shape::Tree };
                colouring.add_colour(shape, edges().filter(|[u, v]| u < v));
            } else if degrees().all(|degree| degree + 1 == vertices.len()) {
                colouring.colour_complete(vertices);
            } else {
                colouring.colour_stars(pattern, vertices)?;
            }
        }
        if !single_edges.is_empty() {
            colouring.add_colour(Shape::Paths, single_edges);
        }
        if colouring.shapes.len() > MAX_SET {
            return Err(too_large());
        }
        let mut roles: Vec<Role> = Vec::new();
        let mut role_of = Vec::new();
        for colours in &colouring.colours {
            let mut degrees = vec![0; colouring.shapes.len()];
            colours.iter().for_each(|&colour| degrees[colour] += 1);
            let role = roles.iter().position(|role| role.degrees == degrees).unwrap_or(roles.len());
            if role == roles.len() {
                roles.push(Role { degrees, count: 0, after: Vec::new() });
            }
            roles[role].count += 1;
            role_of.push(role);
        }
        for (vertex, earlier) in colouring.waits {
            roles[role_of[vertex as usize]].after = earlier.iter().map(|&v| role_of[v as usize]).collect();
        }
        Ok(Self { shapes: colouring.shapes, roles })
    }
}

pub(super) fn too_large() -> Error {
    Error::limit("the pattern is too large for a family").remedy("use a smaller pattern, or `count` for its copies")
}

/// A smallest vertex cover of one component, by branching on a vertex of the highest degree.
fn vertex_cover(pattern: &Graph, vertices: &[u32]) -> Result<Vec<u32>> {
    if vertices.len() > MAX_SET {
        return Err(too_large());
    }
    let members = |set: u64| bits::members(set & bits::first(vertices.len()));
    let row = |&u: &u32| members(!0).filter(|&i| pattern.neighbours(u).contains(&vertices[i])).map(|i| 1 << i).sum();
    let rows: Vec<u64> = vertices.iter().map(row).collect();
    let mut best = u64::MAX;
    let mut covers = vec![0u64];
    while let Some(cover) = covers.pop() {
        if cover.count_ones() >= best.count_ones() {
            continue;
        }
        let open = || members(!cover).map(|index| ((rows[index] & !cover).count_ones(), index));
        if let Some((_, leaf)) = open().find(|&(degree, _)| degree == 1) {
            covers.push(cover | rows[leaf]);
        } else if let Some((1.., hub)) = open().max() {
            covers.extend([cover | rows[hub], cover | 1 << hub]);
        } else {
            best = cover;
        }
    }
    Ok(members(best).map(|index| vertices[index]).collect())
}
