//! Tracing the faces of a packed map in bounded memory.
//!
//! A face is traced from its least corner, so a short one lies in the layers just ahead. Those are kept as a window.
//! A row outside it is read alone, and a hub's row is kept with an index, so that each step takes bounded time.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Store;
use super::layout::damaged;
use crate::graph::Map;
use crate::support::bits::Bits;
use crate::support::meter::Meter;
use crate::support::scratch::Buffer;
use crate::support::{Control, Result};

/// A window has at least this many vertices, and this many of the widest layer, if the memory allows.
const LEAST_WINDOW_VERTICES: u64 = 1 << 18;
const WINDOW_LAYERS: u64 = 8;

/// A place on a face: on one side of a dart that has just been followed to its head.
#[derive(Clone, Copy)]
struct Arrival {
    tail: u32,
    head: u32,
    /// Whether the face lies after the opposite dart in the head's rotation.
    after: bool,
}

/// A row as the tracer sees it.
struct Row<'a> {
    first_dart: usize,
    heads: &'a [u32],
    twists: &'a Bits,
    /// Where the row starts in `twists`.
    first_twist: usize,
}

impl Row<'_> {
    /// Follows the dart at `place` on the side that lies after it, or else before it.
    #[inline]
    fn leave(&self, v: u32, place: usize, after: bool) -> Arrival {
        Arrival { tail: v, head: self.heads[place], after: after == self.twists.get(self.first_twist + place) }
    }

    /// The dart that the corner comes after, and the next arrival, for a face that arrives opposite `place`.
    #[inline]
    fn turn(&self, arrival: Arrival, place: usize) -> (usize, Arrival) {
        let last = self.heads.len() - 1;
        let (corner, next) = if arrival.after {
            (place, if place == last { 0 } else { place + 1 })
        } else {
            let before = if place == 0 { last } else { place - 1 };
            (before, before)
        };
        (self.first_dart + corner, self.leave(arrival.head, next, !arrival.after))
    }
}

struct Hub {
    first_dart: usize,
    /// Its heads, and then its places in the order of their heads.
    numbers: Buffer<u32>,
    twists: Bits,
}

/// Rows by vertex, for a caller who mostly asks for those just after a rising one.
struct RowCache<'a> {
    store: &'a Store,
    vertices: Range<u32>,
    first_dart: usize,
    window: Map,
    single: Map,
    hubs: FxHashMap<u32, Hub>,
    hub_bytes: u64,
    /// What the window may take, and the hubs as well.
    bytes: u64,
    most_vertices: u32,
    control: &'a Control,
}

impl<'a> RowCache<'a> {
    fn new(store: &'a Store, bytes: u64, control: &'a Control) -> Self {
        let widest = store.layer_starts().windows(2).map(|layer| layer[1] - layer[0]).max().unwrap_or(0);
        let most_vertices = LEAST_WINDOW_VERTICES.max(WINDOW_LAYERS * u64::from(widest)).min(1 << 28) as u32;
        let [window, single] = [(); 2].map(|()| Map::default());
        let hubs = FxHashMap::default();
        Self { store, vertices: 0..0, first_dart: 0, window, single, hubs, hub_bytes: 0, bytes, most_vertices, control }
    }

    /// Starts the window at `v`, unless that is in its first half or it has all the rest.
    fn advance_to(&mut self, v: u32) -> Result<()> {
        let Range { start, end } = self.vertices;
        let rest = self.store.vertex_count() - v;
        if v < start + (end - start) / 2 || (v < end && end - v == rest) {
            return Ok(());
        }
        self.control.progress("tracing faces", v.into(), self.store.vertex_count().into());
        let mut len = rest.min(self.most_vertices);
        let most_numbers = (self.bytes / 4).min(u32::MAX.into()) as usize;
        while len > 1 && len as usize + self.store.darts(v..v + len)?.len() > most_numbers {
            len -= len.div_ceil(4);
        }
        self.vertices = v..v + len;
        self.first_dart = self.store.darts(v..v)?.start;
        self.store.read_rows(v..v + len, &mut self.window)
    }

    #[inline]
    fn window_row(&self, v: u32) -> Row<'_> {
        let darts = self.window.graph.darts(v - self.vertices.start);
        let heads = &self.window.graph.heads[darts.clone()];
        Row { first_dart: self.first_dart + darts.start, heads, twists: &self.window.twists, first_twist: darts.start }
    }

    /// As [`Row::turn`].
    #[inline]
    fn turn(&mut self, arrival: Arrival) -> Result<(usize, Arrival)> {
        let hub_degree = self.control.thresholds.hub_degree as usize;
        let row = self.vertices.contains(&arrival.head).then(|| self.window_row(arrival.head));
        match row.filter(|row| row.heads.len() <= hub_degree) {
            Some(row) => Ok(row.turn(arrival, place_of(row.heads, arrival.tail)?)),
            None => self.turn_elsewhere(arrival),
        }
    }

    fn turn_elsewhere(&mut self, arrival: Arrival) -> Result<(usize, Arrival)> {
        let v = arrival.head;
        if !self.hubs.contains_key(&v) {
            let first_dart = self.store.darts(v..v)?.start;
            self.store.read_rows(v..v + 1, &mut self.single)?;
            let Map { graph, twists, .. } = &self.single;
            if graph.heads.len() <= self.control.thresholds.hub_degree as usize {
                let row = Row { first_dart, heads: &graph.heads, twists, first_twist: 0 };
                return Ok(row.turn(arrival, place_of(row.heads, arrival.tail)?));
            }
            self.keep_hub(v, first_dart)?;
        }
        let hub = &self.hubs[&v];
        let (heads, places) = hub.numbers.split_at(hub.numbers.len() / 2);
        let found = places.binary_search_by_key(&arrival.tail, |&place| heads[place as usize]);
        let place = places[found.map_err(|_| one_sided())?] as usize;
        Ok(Row { first_dart: hub.first_dart, heads, twists: &hub.twists, first_twist: 0 }.turn(arrival, place))
    }

    /// Keeps the row that was just read. A very large hub goes to scratch, and the others make way for each other.
    fn keep_hub(&mut self, v: u32, first_dart: usize) -> Result<()> {
        let Map { graph, twists, .. } = std::mem::take(&mut self.single);
        let degree = graph.heads.len();
        let mut numbers = Buffer::zeroed(2 * degree, (self.bytes / 4).max(1 << 20), self.control)?;
        let (heads, places) = numbers.split_at_mut(degree);
        heads.copy_from_slice(&graph.heads);
        places.iter_mut().zip(0..).for_each(|(slot, place)| *slot = place);
        places.sort_unstable_by_key(|&place| heads[place as usize]);
        if let Buffer::Held(held) = &numbers {
            let bytes = (size_of_val(&held[..]) + size_of::<Hub>()) as u64;
            if self.hub_bytes + bytes > self.bytes.max(4 << 20) {
                self.hubs.retain(|_, hub| matches!(hub.numbers, Buffer::Mapped(_)));
                self.hub_bytes = 0;
            }
            self.hub_bytes += bytes;
        }
        self.hubs.insert(v, Hub { first_dart, numbers, twists });
        Ok(())
    }
}

#[inline]
fn place_of(heads: &[u32], head: u32) -> Result<usize> {
    heads.iter().position(|&other| other == head).ok_or_else(one_sided)
}

#[cold]
fn one_sided() -> crate::support::Error {
    damaged("the two ends of an edge disagree")
}

impl Store {
    /// Visits the corners of each face in order, saying which is its last. Faces come as from [`Map::faces`].
    ///
    /// It holds about twice `bytes`, and a bit for each dart.
    pub(super) fn trace_faces(
        &self,
        bytes: u64,
        control: &Control,
        mut visit: impl FnMut(u32, bool) -> Result<()>,
    ) -> Result<()> {
        let mut rows = RowCache::new(self, bytes, control);
        let words = (2 * self.edge_count()).div_ceil(64) as usize;
        let traced = &mut Buffer::<u64>::zeroed(words, control.memory.limit() / 4, control)?[..];
        let mut meter = Meter::unlimited(control);
        for v in 0..self.vertex_count() {
            rows.advance_to(v)?;
            let Row { first_dart, heads, .. } = rows.window_row(v);
            for start in first_dart..first_dart + heads.len() {
                if traced[start / 64] >> (start % 64) & 1 == 1 {
                    continue;
                }
                let mut arrival = rows.window_row(v).leave(v, start - first_dart, true);
                loop {
                    meter.spend(1)?;
                    let (corner, next) = rows.turn(arrival)?;
                    let word = traced.get_mut(corner / 64).filter(|word| **word >> (corner % 64) & 1 == 0);
                    *word.ok_or_else(one_sided)? |= 1 << (corner % 64);
                    visit(arrival.tail, corner == start)?;
                    if corner == start {
                        break;
                    }
                    arrival = next;
                }
            }
        }
        control.progress("tracing faces", self.vertex_count().into(), self.vertex_count().into());
        Ok(())
    }

    /// An isolated vertex has no face here.
    pub(super) fn face_count(&self, bytes: u64, control: &Control) -> Result<u64> {
        let mut faces = 0;
        self.trace_faces(bytes, control, |_, is_last| {
            faces += u64::from(is_last);
            Ok(())
        })?;
        Ok(faces)
    }
}
