//! The copies of a disconnected motif's components in one window, and which of them touch.
//!
//! Each copy is a *piece*, in the sense of Viennot's heaps of pieces.

use rustc_hash::FxHashMap;

use super::account::{Flow, Halt, SearchMeter};
use super::connected::{Connected, Method};
use super::filter::colours_of;
use super::ranked_graph::RankedGraph;
use crate::graph::Graph;
use crate::support::Error;
use crate::support::meter::Budget;
use crate::window::Window;

/// The memory that the copies may take where the caller sets no budget.
const USUAL_BYTES: u64 = 1 << 30;
/// The work of asking whether a subgraph was met as another kind, and of one entry of `blocked`.
const DUPLICATE_NANOS: u64 = 200;
const ENTRY_NANOS: u64 = 4;

/// A copy of some component: the kinds that it could be, as bits, and the colours that it meets.
pub(super) type PieceType = (u64, u32);

/// The pieces with no owned vertex come first.
pub(super) struct ComponentCopies {
    /// Row i holds the vertices of piece i.
    pub(super) members: Graph,
    /// Row v holds, in ascending order, the pieces that a piece on vertex v cannot be with.
    pub(super) blocked: Graph,
    pub(super) type_of: Vec<u32>,
    pub(super) types: Vec<PieceType>,
    pub(super) first_owned: u32,
}

/// What must be known of the whole motif.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub(super) induced: bool,
    pub(super) colours: u32,
    /// Whether one subgraph may be a copy of several kinds.
    pub(super) wildcards: bool,
}

impl ComponentCopies {
    pub(super) fn find(
        (window, ranked): (&Window, &RankedGraph),
        kinds: &[(&Connected, &Method)],
        rules: Rules,
        budget: &Budget,
        meter: &mut SearchMeter,
    ) -> Flow<Self> {
        let memory = &budget.control.memory;
        let bytes = if memory.budget().is_some() { memory.limit() / 2 } else { memory.at_most(USUAL_BYTES) };
        let most_words = (bytes / 4).min(1 << 31) as usize;
        let too_many = || {
            let error = Error::limit("the copies of the pattern's components do not fit in memory");
            if budget.is_unlimited() {
                Halt::Failed(error.remedy("use --engine dp, or raise --memory"))
            } else {
                Halt::OverBudget
            }
        };
        // The overlap's pieces, then the owned ones.
        let mut found: [(Graph, Vec<PieceType>); 2] = Default::default();
        let mut seen: FxHashMap<Vec<[u32; 2]>, usize> = FxHashMap::default();
        let mut words = 0;
        for (kind, (search, method)) in kinds.iter().enumerate() {
            search.list(window, ranked, method, 0, meter, &mut |row, meter| {
                let (members, types) = &mut found[usize::from(row.iter().any(|&v| v >= window.owned_from))];
                words += 3 * row.len() + 8;
                if rules.wildcards && kinds.len() > 1 {
                    let ends = |edge: [u32; 2]| edge.map(|p| row[p as usize]);
                    let edges = search.motif.graph.edges().map(ends).map(|[u, v]| [u.min(v), u.max(v)]);
                    let mut key: Vec<_> = edges.chain(row.iter().map(|&v| [v, v])).collect();
                    key.sort_unstable();
                    words += 2 * key.len() + 16;
                    meter.spend(DUPLICATE_NANOS)?;
                    let place = *seen.entry(key).or_insert(types.len());
                    if let Some(known) = types.get_mut(place) {
                        known.0 |= 1 << kind;
                        return Ok(());
                    }
                }
                if words > most_words {
                    return Err(too_many());
                }
                members.heads.extend_from_slice(row);
                members.offsets.push(members.heads.len() as u32);
                types.push((1 << kind, if rules.colours > 0 { colours_of(window, row, rules.colours) } else { 0 }));
                Ok(())
            })?;
        }
        let [(overlap, overlap_types), (mut members, owned_types)] = found;
        let first_owned = overlap.vertex_count();
        if first_owned > 0 {
            members.offsets.iter_mut().for_each(|offset| *offset += overlap.heads.len() as u32);
            members.offsets.splice(..1, overlap.offsets);
            members.heads.splice(..0, overlap.heads);
        }
        let mut types = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut type_of = Vec::with_capacity(members.vertex_count() as usize);
        for run in overlap_types.chunk_by(PieceType::eq).chain(owned_types.chunk_by(PieceType::eq)) {
            let number = *numbers.entry(run[0]).or_insert_with(|| {
                types.push(run[0]);
                types.len() as u32 - 1
            });
            type_of.resize(type_of.len() + run.len(), number);
        }
        let graph = &window.map.graph;
        let around = |v: u32| if rules.induced { graph.neighbours(v) } else { &[] };
        let entries: usize = members.heads.iter().map(|&v| 1 + around(v).len()).sum();
        if words + entries > most_words {
            return Err(too_many());
        }
        meter.spend(ENTRY_NANOS * entries as u64)?;
        let blocked = transpose(&members, graph.vertex_count(), entries, around);
        Ok(Self { members, blocked, type_of, types, first_owned })
    }
}

/// For each vertex, the pieces that hold it or one of the vertices `around` it, perhaps more than once.
fn transpose<'a>(members: &Graph, vertices: u32, entries: usize, around: impl Fn(u32) -> &'a [u32]) -> Graph {
    let mut offsets = vec![0u32; vertices as usize + 1];
    for &v in &members.heads {
        offsets[v as usize] += 1;
        around(v).iter().for_each(|&w| offsets[w as usize] += 1);
    }
    (0..vertices as usize).for_each(|v| offsets[v + 1] += offsets[v]);
    let mut heads = vec![0; entries];
    for piece in members.vertices().rev() {
        let mut enter = |v: u32| {
            offsets[v as usize] -= 1;
            heads[offsets[v as usize] as usize] = piece;
        };
        for &v in members.neighbours(piece) {
            enter(v);
            around(v).iter().for_each(|&w| enter(w));
        }
    }
    Graph { offsets, heads }
}
