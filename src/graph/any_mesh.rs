//! The rotation system and signs of any manifold mesh, however it is wound and whatever holes it has.
//!
//! Corner `c` has two flags: `2c` lies on the side to the next corner of its polygon, and `2c + 1` on the side to the
//! one before. Two flags at one vertex that lie on the same edge are mates.

use super::wound_mesh::Surface;
use super::{Graph, Map, NONE, Polygons};
use crate::support::bits::Bits;
use crate::support::meter::Meter;
use crate::support::{Control, Result};

/// `None` if three faces share an edge, or if a vertex joins a closed fan to another fan.
pub(super) fn surface(vertices: u32, faces: &Polygons, control: &Control) -> Result<Option<Surface>> {
    let flags = MeshFlags::new(vertices, faces);
    control.check()?;
    let Some(mates) = flags.mates() else { return Ok(None) };
    control.check()?;
    let flipped = flags.flipped_corners(&mates);
    let mut fans = Fans {
        flags: &flags,
        mates: &mates,
        heads: Vec::with_capacity(faces.corners.len()),
        darts: vec![NONE; mates.len()],
        backwards: Bits::default(),
    };
    let mut offsets = vec![0];
    let mut guessed = false;
    let mut meter = Meter::unlimited(control);
    for v in 0..vertices {
        meter.spend(1)?;
        let corners = flags.by_vertex.neighbours(v);
        let own = || corners.iter().flat_map(|&corner| [2 * corner, 2 * corner + 1]);
        let leads = |flag: &u32| (flag % 2 == 1) == flipped.get(*flag as usize / 2);
        let ends = || own().filter(|&flag| mates[flag as usize] == NONE);
        // Fans that meet only at this vertex must turn the same way, so prefer the end that the winding starts from.
        let open = ends().filter(leads).chain(ends()).filter(|&flag| fans.unroll(flag)).count();
        let closed = own().filter(leads).filter(|&flag| fans.unroll(flag)).count();
        if closed > 0 && open + closed > 1 {
            return Ok(None);
        }
        guessed |= open > 1;
        offsets.push(fans.heads.len() as u32);
    }
    let mut twists = Bits::default();
    for (corner, &next) in flags.next_corner.iter().enumerate() {
        if fans.backwards.get(corner) != fans.backwards.get(next as usize) {
            twists.set(fans.darts[2 * corner] as usize);
            twists.set(fans.darts[2 * next as usize + 1] as usize);
        }
    }
    let map = Map { graph: Graph { offsets, heads: fans.heads }, embedded: true, twists };
    Ok(Some(Surface { map, closed: !mates.contains(&NONE), guessed }))
}

/// The flags of the polygons: each is a vertex, with one of its edges and a polygon on that edge.
struct MeshFlags {
    /// Row `v` lists the corners at `v`.
    by_vertex: Graph,
    next_corner: Vec<u32>,
    /// The far end of the edge that each flag lies on.
    heads: Vec<u32>,
}

impl MeshFlags {
    fn new(vertices: u32, faces: &Polygons) -> Self {
        let corners = &faces.corners;
        let mut next_corner: Vec<u32> = (1..=corners.len() as u32).collect();
        for (&start, &end) in std::iter::once(&0).chain(&faces.ends).zip(&faces.ends) {
            next_corner[end as usize - 1] = start;
        }
        let mut heads = vec![0; 2 * corners.len()];
        for (corner, &next) in next_corner.iter().enumerate() {
            heads[2 * corner] = corners[next as usize];
            heads[2 * next as usize + 1] = corners[corner];
        }
        Self { by_vertex: Graph::grouping(vertices, corners.iter().copied().zip(0..)), next_corner, heads }
    }

    fn mates(&self) -> Option<Vec<u32>> {
        let mut mates = vec![NONE; self.heads.len()];
        let mut own = Vec::new();
        for v in self.by_vertex.vertices() {
            own.clear();
            let flags = self.by_vertex.neighbours(v).iter().flat_map(|&corner| [2 * corner, 2 * corner + 1]);
            own.extend(flags.map(|flag| (self.heads[flag as usize], flag)));
            own.sort_unstable();
            for on_edge in own.chunk_by(|a, b| a.0 == b.0) {
                match *on_edge {
                    [_] => {}
                    [(_, a), (_, b)] => (mates[a as usize], mates[b as usize]) = (b, a),
                    _ => return None,
                }
            }
        }
        Some(mates)
    }

    /// The corners of the polygons to turn over so that the winding agrees wherever the surface lets it.
    fn flipped_corners(&self, mates: &[u32]) -> Bits {
        let mut seen = Bits::default();
        let mut flipped = Bits::default();
        let mut queue = std::collections::VecDeque::new();
        for seed in 0..self.next_corner.len() {
            queue.push_back((seed, false));
            while let Some((mut corner, flip)) = queue.pop_front() {
                while !seen.get(corner) {
                    seen.set(corner);
                    if flip {
                        flipped.set(corner);
                    }
                    let mate = mates[2 * corner];
                    if mate != NONE && !seen.get(mate as usize / 2) {
                        queue.push_back((mate as usize / 2, flip ^ mate.is_multiple_of(2)));
                    }
                    corner = self.next_corner[corner] as usize;
                }
            }
        }
        flipped
    }
}

/// Rotations under construction.
struct Fans<'a> {
    flags: &'a MeshFlags,
    mates: &'a [u32],
    heads: Vec<u32>,
    /// The dart that each flag lies on.
    darts: Vec<u32>,
    /// The corners that their vertex's rotation crosses against their polygon's winding.
    backwards: Bits,
}

impl Fans<'_> {
    /// Appends the fan that starts at `flag`, unless that is done already.
    fn unroll(&mut self, mut flag: u32) -> bool {
        let fresh = self.darts[flag as usize] == NONE;
        while self.darts[flag as usize] == NONE {
            self.add_dart(flag);
            if flag % 2 == 1 {
                self.backwards.set(flag as usize / 2);
            }
            match self.mates[flag as usize ^ 1] {
                NONE => self.add_dart(flag ^ 1),
                mate => flag = mate,
            }
        }
        fresh
    }

    fn add_dart(&mut self, flag: u32) {
        for flag in [flag, self.mates[flag as usize]] {
            if flag != NONE {
                self.darts[flag as usize] = self.heads.len() as u32;
            }
        }
        self.heads.push(self.flags.heads[flag as usize]);
    }
}
