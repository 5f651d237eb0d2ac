//! Distances through hubs, as pruned landmark labels.

use crate::graph::{Graph, NONE, prefetch};
use crate::support::meter::Meter;
use crate::support::{Control, Result};

const LOOKAHEAD: usize = 8;
const USUAL_LABEL: usize = 16;

#[derive(Clone, Copy)]
struct Entry {
    /// The hub's rank.
    hub: u32,
    distance: u32,
    /// The next vertex towards the hub, which has an entry for it too.
    next: u32,
}

/// Labels lie all over memory, and waiting for them would be most of the time.
#[inline]
fn prefetch_entries(label: &[Entry]) {
    (0..=label.len().min(USUAL_LABEL)).step_by(4).for_each(|place| prefetch(label, place));
}

/// If a shortest path of at most the limit passes through a hub, its ends share a hub that lies on such a path.
pub(super) struct Labels {
    /// How many of the given hubs are covered.
    pub(super) hubs: usize,
    starts: Vec<usize>,
    /// Each vertex's entries, by increasing rank.
    entries: Vec<Entry>,
}

impl Labels {
    /// Covers `hubs` in order, as long as there are at most `most_entries` entries.
    pub(super) fn new(graph: &Graph, hubs: &[u32], limit: u32, most_entries: usize, control: &Control) -> Result<Self> {
        let n = if hubs.is_empty() { 0 } else { graph.vertex_count() as usize };
        let mut meter = Meter::unlimited(control);
        let mut labels: Vec<Vec<Entry>> = vec![Vec::new(); n];
        // For each vertex, the last hub that reached it. A covered hub ends all later searches, so it holds `NONE`.
        let mut reached_by = vec![0; n];
        let mut to_hub = vec![u64::from(NONE); hubs.len()];
        let mut queue: Vec<(u32, Entry)> = Vec::new();
        let mut covered = 0;
        let mut total = 0;
        for (rank, &hub) in (0..).zip(hubs) {
            if total >= most_entries {
                break;
            }
            labels[hub as usize].iter().for_each(|entry| to_hub[entry.hub as usize] = u64::from(entry.distance));
            reached_by[hub as usize] = NONE;
            queue.clear();
            queue.push((hub, Entry { hub: rank, distance: 0, next: NONE }));
            let mut next = 0;
            while let Some(&(u, entry)) = queue.get(next) {
                if let Some(&[(soon, _), .., (later, _)]) = queue.get(next + LOOKAHEAD..next + 2 * LOOKAHEAD) {
                    prefetch(&labels, later as usize);
                    prefetch(&graph.offsets, later as usize);
                    prefetch_entries(&labels[soon as usize]);
                    prefetch(&graph.heads, graph.offsets[soon as usize] as usize);
                }
                next += 1;
                let label = &mut labels[u as usize];
                meter.spend(8 + label.len() as u64)?;
                let via = |known: &Entry| to_hub[known.hub as usize] + u64::from(known.distance);
                if label.iter().any(|known| via(known) <= u64::from(entry.distance)) {
                    continue;
                }
                if label.is_empty() {
                    label.reserve_exact(hubs.len().min(USUAL_LABEL));
                }
                label.push(entry);
                total += 1;
                if entry.distance < limit {
                    for &w in graph.neighbours(u) {
                        if reached_by[w as usize] <= rank {
                            reached_by[w as usize] = rank + 1;
                            queue.push((w, Entry { hub: rank, distance: entry.distance + 1, next: u }));
                        }
                    }
                }
            }
            labels[hub as usize].iter().for_each(|entry| to_hub[entry.hub as usize] = u64::from(NONE));
            covered += 1;
        }
        let mut starts = vec![0];
        let mut entries = Vec::with_capacity(total);
        for label in labels {
            entries.extend(label);
            starts.push(entries.len());
        }
        Ok(Self { hubs: covered, starts, entries })
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    fn of(&self, v: u32) -> &[Entry] {
        self.starts.get(v as usize..v as usize + 2).map_or(&[], |range| &self.entries[range[0]..range[1]])
    }

    pub(super) fn prefetch(&self, v: u32) {
        prefetch_entries(self.of(v));
    }

    /// The least distance through a shared hub, and that hub's rank.
    pub(super) fn best_hub(&self, u: u32, v: u32) -> Option<(u32, u32)> {
        let (ours, theirs) = (self.of(u), self.of(v));
        let mut i = 0;
        let mut j = 0;
        let mut best = u64::MAX;
        while let (Some(a), Some(b)) = (ours.get(i), theirs.get(j)) {
            let through = u64::from(a.distance + b.distance) << 32 | u64::from(a.hub);
            best = best.min(if a.hub == b.hub { through } else { u64::MAX });
            i += usize::from(a.hub <= b.hub);
            j += usize::from(b.hub <= a.hub);
        }
        (best != u64::MAX).then_some(((best >> 32) as u32, best as u32))
    }

    /// The vertices from `v` to a hub in its label.
    pub(super) fn path_to(&self, hub: u32, v: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(v), move |&v| {
            let label = self.of(v);
            let place = label.binary_search_by_key(&hub, |entry| entry.hub).ok()?;
            Some(label[place].next).filter(|&next| next != NONE)
        })
    }
}
