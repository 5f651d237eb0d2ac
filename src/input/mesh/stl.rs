//! STL, as text or binary. Corners with numerically equal coordinates are one vertex, numbered as they appear.

use rustc_hash::FxHashMap;

use super::Mesh;
use crate::graph::RawGraph;
use crate::input::stream::{Input, Words, quoted};
use crate::input::{ReadOptions, limits};
use crate::support::{Error, Result};

/// A title of 80 bytes, and the number of triangles.
const HEADER_BYTES: usize = 84;
/// A normal, three corners and two spare bytes.
const TRIANGLE_BYTES: usize = 50;

fn word_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}

fn corners_of(triangle: &[u8]) -> [[f64; 3]; 3] {
    [12, 24, 36].map(|corner| [0, 4, 8].map(|axis| f32::from_bits(word_at(triangle, corner + axis)).into()))
}

/// Binary STL has no signature, and its title may well start with `solid`. `head` is the whole file if `complete`.
pub(crate) fn is_binary_stl(head: &[u8], complete: bool, is_named: bool) -> bool {
    let Some(triangles) = head.get(HEADER_BYTES..) else { return is_named && head.contains(&0) };
    let declared = u64::from(word_at(head, HEADER_BYTES - 4)) * TRIANGLE_BYTES as u64;
    let is_modest = |value: &f64| *value == 0.0 || (1e-30..1e12).contains(&value.abs());
    let has_points =
        || triangles.chunks_exact(TRIANGLE_BYTES).all(|bytes| corners_of(bytes).as_flattened().iter().all(is_modest));
    match declared.cmp(&(triangles.len() as u64)) {
        std::cmp::Ordering::Equal if complete => true,
        std::cmp::Ordering::Greater if !is_named => {
            head.contains(&0) && triangles.len() >= TRIANGLE_BYTES && has_points()
        }
        _ => is_named && head.contains(&0),
    }
}

struct Welder {
    mesh: Mesh,
    vertex_at: FxHashMap<[u64; 3], u32>,
}

impl Welder {
    fn new(options: &ReadOptions) -> Self {
        Self { mesh: Mesh::new(options.coordinates), vertex_at: FxHashMap::default() }
    }

    fn vertex(&mut self, point: [f64; 3]) -> Result<u32> {
        if point.iter().any(|value| !value.is_finite()) {
            return Err(Error::input("a coordinate is not a finite number, so the corner cannot be matched to others"));
        }
        // Adding zero turns -0 into 0. The turn brings the bits that vary to where the hash wants them.
        let key = point.map(|value| (value + 0.0).to_bits().rotate_left(35));
        let next = limits::vertex_count(self.mesh.vertices)?;
        let vertex = *self.vertex_at.entry(key).or_insert(next);
        if vertex == next {
            self.mesh.add_vertex(point);
        }
        Ok(vertex)
    }
}

pub(crate) fn read_binary_stl(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let declared = word_at(input.exactly(HEADER_BYTES)?, HEADER_BYTES - 4);
    limits::edge_count(declared.into()).map_err(|error| error.at_offset(HEADER_BYTES as u64 - 4))?;
    let mut welder = Welder::new(options);
    for found in 0..declared {
        let offset = input.offset();
        if input.peek(TRIANGLE_BYTES)?.len() < TRIANGLE_BYTES {
            return Err(limits::ends_early(found, declared, "triangles").at_offset(offset));
        }
        let mut corners = [0; 3];
        for (corner, point) in corners.iter_mut().zip(corners_of(input.exactly(TRIANGLE_BYTES)?)) {
            *corner = welder.vertex(point).map_err(|error| error.at_offset(offset))?;
        }
        welder.mesh.add_polygon(&corners);
        input.afford(welder.mesh.faces.corner_count())?;
    }
    // Some programs pad the end, or close it with a word; nothing shorter than a triangle can be one.
    if input.peek(TRIANGLE_BYTES)?.len() == TRIANGLE_BYTES {
        input.expect_padding(limits::goes_on(declared, "triangles"))?;
    }
    welder.mesh.finish(0, input.control())
}

/// Where a text file is, between its keywords.
#[derive(Clone, Copy, PartialEq)]
enum Inside {
    Nothing,
    Solid,
    Facet,
}

pub(crate) fn read_text_stl(input: &mut Input, options: &ReadOptions) -> Result<RawGraph> {
    let mut welder = Welder::new(options);
    let mut corners = Vec::new();
    let mut inside = Inside::Nothing;
    while let Some(line) = input.next_content(b"#;\x1a")? {
        let mut words = Words::new(line);
        while let Some(word) = words.next() {
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            match inside {
                Inside::Facet if is("vertex") => {
                    let point =
                        [words.float("a coordinate")?, words.float("a coordinate")?, words.float("a coordinate")?];
                    corners.push(welder.vertex(point)?);
                }
                // A normal may be anything, as in `-1.#IND`.
                Inside::Facet if is("normal") => drop(words.nth(2)),
                Inside::Facet if is("outer") || is("loop") || is("endloop") => {}
                Inside::Facet if is("endfacet") => {
                    if corners.len() < 3 {
                        return Err(Error::input(format!("the facet has {} corners, not three", corners.len())));
                    }
                    welder.mesh.add_polygon(&corners);
                    corners.clear();
                    inside = Inside::Solid;
                }
                Inside::Solid if is("facet") => inside = Inside::Facet,
                Inside::Solid if is("color") => break,
                // The rest of these lines is the solid's name.
                Inside::Solid if is("endsolid") || is("end") => {
                    inside = Inside::Nothing;
                    break;
                }
                Inside::Nothing if word.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"solid")) => {
                    inside = Inside::Solid;
                    let is_facet_next = |words: &Words| {
                        let mut two = words.clone().map(<[u8]>::to_ascii_lowercase);
                        two.next().is_some_and(|word| word == b"facet")
                            && two.next().is_some_and(|word| word == b"normal")
                    };
                    while !is_facet_next(&words) && words.next().is_some() {}
                }
                _ => return Err(Error::input(format!("{} is out of place in an STL file", quoted(word)))),
            }
        }
    }
    if inside != Inside::Nothing {
        return Err(Error::input("the file ends before \"endsolid\"").remedy("it is truncated"));
    }
    welder.mesh.finish(0, input.control())
}
