//! The copies of a disconnected motif's components in one window, as search lists them. Each is a *piece*.

use rustc_hash::FxHashMap;

use super::account::FrontierMeter;
use crate::engine::contract::Stop;
use crate::engine::search::{Ended, Search};
use crate::pattern::{Motif, Parts};
use crate::window::Window;

/// Finding a piece and giving it slots takes this much for each of its vertices.
const MEMBER_NANOS: u64 = 40;
/// A piece with its masks, beside its maps.
const PIECE_BYTES: u64 = 80;
/// An entry of the table of subgraphs, beside its key.
const SUBGRAPH_BYTES: u64 = 64;

pub(super) struct Piece {
    /// The kinds that it could be, as bits.
    pub(super) class: u64,
    pub(super) colours: u32,
    /// Where its map as the first of those starts.
    start: usize,
}

#[derive(Default)]
pub(super) struct Pieces {
    pub(super) all: Vec<Piece>,
    maps: Vec<u32>,
    /// Where the map of a piece as each of its other kinds starts.
    other_starts: FxHashMap<(usize, usize), usize>,
}

impl Pieces {
    /// `window` has no overlap, and `searches` are for the kinds. A window with over `most` pieces is declined.
    pub(super) fn list(
        (motif, parts): (&Motif, &Parts),
        searches: &[Search],
        window: &Window,
        most: usize,
        meter: &mut FrontierMeter,
    ) -> Result<Self, Stop> {
        let mut pieces = Self::default();
        let may_be_several_kinds = motif.has_wildcards() && searches.len() > 1;
        let mut subgraphs: FxHashMap<Vec<[u32; 2]>, usize> = FxHashMap::default();
        let mut subgraph_bytes = 0;
        for (kind, search) in searches.iter().enumerate() {
            let budget = &meter.account.budget;
            let control = budget.control;
            let nanos_left = budget.limit().saturating_sub(budget.spent()) as f64;
            let nanos_left = if budget.is_unlimited() { f64::INFINITY } else { nanos_left };
            let mut add = |map: &[u32]| {
                let mut piece = pieces.all.len();
                if may_be_several_kinds {
                    let key = subgraph(&parts.kinds[kind].motif, map);
                    subgraph_bytes += SUBGRAPH_BYTES + size_of_val(&key[..]) as u64;
                    piece = *subgraphs.entry(key).or_insert(piece);
                }
                pieces.add(piece, kind, map, colours_of(window, map, motif.colours));
                meter.account.hold(pieces.bytes() + subgraph_bytes)?;
                meter.spend(MEMBER_NANOS * map.len() as u64)?;
                if pieces.all.len() > most { Err(Stop::Declined) } else { Ok(()) }
            };
            let mut outcome = Ok(());
            let ended = search.prepare(window).list(nanos_left, control, &mut |map| {
                outcome = add(map);
                outcome.is_ok()
            })?;
            outcome?;
            if ended == Ended::OverBudget {
                return Err(Stop::OverBudget);
            }
        }
        Ok(pieces)
    }

    /// `piece` is a known one, or the next number.
    fn add(&mut self, piece: usize, kind: usize, map: &[u32], colours: u32) {
        let start = self.maps.len();
        self.maps.extend_from_slice(map);
        match self.all.get_mut(piece) {
            Some(known) => {
                known.class |= 1 << kind;
                self.other_starts.insert((piece, kind), start);
            }
            None => self.all.push(Piece { class: 1 << kind, colours, start }),
        }
    }

    pub(super) fn first_kind(&self, piece: usize) -> usize {
        self.all[piece].class.trailing_zeros() as usize
    }

    /// A map of one of the piece's kinds onto it.
    pub(super) fn map(&self, parts: &Parts, piece: usize, kind: usize) -> &[u32] {
        let start =
            if kind == self.first_kind(piece) { self.all[piece].start } else { self.other_starts[&(piece, kind)] };
        &self.maps[start..][..parts.kinds[kind].motif.size()]
    }

    pub(super) fn vertices(&self, parts: &Parts, piece: usize) -> &[u32] {
        self.map(parts, piece, self.first_kind(piece))
    }

    pub(super) fn bytes(&self) -> u64 {
        PIECE_BYTES * (self.all.len() + self.other_starts.len()) as u64 + size_of_val(&self.maps[..]) as u64
    }
}

/// The image's edges and vertices, sorted.
fn subgraph(kind: &Motif, map: &[u32]) -> Vec<[u32; 2]> {
    let edges = kind.graph.edges().map(|edge| edge.map(|own| map[own as usize])).map(|[u, v]| [u.min(v), u.max(v)]);
    let mut items: Vec<_> = edges.chain(map.iter().map(|&v| [v; 2])).collect();
    items.sort_unstable();
    items
}

/// Which of the first `colours` labels the vertices have, as bits.
fn colours_of(window: &Window, vertices: &[u32], colours: u32) -> u32 {
    let labels = vertices.iter().filter_map(|&v| window.vertex_labels.get(v as usize));
    labels.filter(|&&label| label < colours).fold(0, |met, label| met | 1 << label)
}
