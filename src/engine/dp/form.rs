//! The part of a copy that lies in one subtree of a decomposition, as a small graph.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::support::bits::members;

/// One direction of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Dart {
    pub(super) tail: u8,
    pub(super) head: u8,
    pub(super) twisted: bool,
    /// Drawn forms only: which of the subtree's runs of consecutive darts around an open tail holds this one.
    pub(super) run: u32,
    pub(super) label: u32,
}

/// The first `open` vertices lie on the boundary and may get more edges. The rest have all theirs.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub(super) open: u8,
    /// One for each vertex.
    pub(super) labels: Vec<u32>,
    /// Sorted by tail, then by rotation if the form is drawn, else by head.
    pub(super) darts: Vec<Dart>,
}

/// How the open vertices of two forms meet. The sets rank all those vertices in boundary order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Gluing {
    pub(super) left: u64,
    pub(super) right: u64,
    pub(super) forget: u64,
    /// Drawn forms only: for each open vertex, how the two sides' runs interleave around it.
    pub(super) interleavings: Vec<Vec<RunSource>>,
}

/// A run of darts from one side of a join, and the run of the result that it becomes part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct RunSource {
    pub(super) from_right: bool,
    pub(super) into: u32,
}

/// For each vertex of one form, its number in another.
pub(super) type Renumbering = Vec<u8>;

impl Form {
    pub(super) fn size(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn edge_count(&self) -> usize {
        self.darts.len() / 2
    }

    fn row_range(&self, v: usize) -> Range<usize> {
        let before = |limit: usize| self.darts.partition_point(|dart| (dart.tail as usize) < limit);
        before(v)..before(v + 1)
    }

    pub(super) fn rows(&self) -> Vec<&[Dart]> {
        (0..self.size()).map(|v| &self.darts[self.row_range(v)]).collect()
    }

    /// The union, with every shared vertex still open, unless it has over `limit` vertices.
    pub(super) fn glue(sides: [&Self; 2], gluing: &Gluing, limit: usize) -> Option<(Self, [Renumbering; 2])> {
        let open = (gluing.left | gluing.right).count_ones() as usize;
        if open + sides.iter().map(|side| side.size() - side.open as usize).sum::<usize>() > limit {
            return None;
        }
        let mut labels = vec![0; open];
        let mut placed = Vec::new();
        let numbers = [(sides[0], gluing.left, false), (sides[1], gluing.right, true)].map(|(side, ranks, right)| {
            let closed = labels.len()..labels.len() + side.size() - side.open as usize;
            let numbers: Renumbering = members(ranks).chain(closed.clone()).map(|v| v as u8).collect();
            labels.resize(closed.end, 0);
            numbers.iter().zip(&side.labels).for_each(|(&v, &label)| labels[v as usize] = label);
            for dart in &side.darts {
                let (tail, head) = (numbers[dart.tail as usize], numbers[dart.head as usize]);
                let sources = gluing.interleavings.get(tail as usize).into_iter().flatten().enumerate();
                let source = sources.filter(|(_, source)| source.from_right == right).nth(dart.run as usize);
                let (place, run) = source.map_or((0, 0), |(place, source)| (place, source.into));
                placed.push((place, Dart { tail, head, run, ..*dart }));
            }
            numbers
        });
        placed.sort_by_key(|&(place, dart)| (dart.tail, place));
        Some((Self { open: open as u8, labels, darts: placed.into_iter().map(|(_, dart)| dart).collect() }, numbers))
    }

    /// Closes all vertices but `open`, and renumbers so that isomorphic forms nearly always become equal. A miss
    /// costs time but never a wrong count. If `ordered`, open vertices keep their order.
    pub(super) fn normalise(&self, open: u64, ordered: bool, drawn: bool) -> (Self, Renumbering) {
        let rows = self.rows();
        let is_open = |v: usize| open >> v & 1 == 1;
        let colours = refine(&rows, |v| {
            let rank = if is_open(v) { 1 + if ordered { (open << (63 - v)).count_ones() } else { 0 } } else { 0 };
            FxBuildHasher.hash_one((rank, self.labels[v]))
        });
        let mut roots: Vec<usize> = (0..self.size()).collect();
        roots.sort_by_key(|&v| colours[v]);
        let mut order = Vec::with_capacity(self.size());
        let mut seen = 0u64;
        for root in roots {
            let mut next = order.len();
            if seen >> root & 1 == 0 {
                seen |= 1 << root;
                order.push(root);
            }
            while let Some(&v) = order.get(next) {
                let fresh = order.len();
                let row = rows[v];
                // Starting after a known neighbour makes ties fall alike in forms that are drawn alike.
                let known = row.iter().position(|dart| seen >> dart.head & 1 == 1 && !is_open(v)).unwrap_or(0);
                let around = row[known..].iter().chain(&row[..known]);
                order.extend(around.map(|dart| dart.head as usize).filter(|&head| seen >> head & 1 == 0));
                order[fresh..].iter().for_each(|&head| seen |= 1 << head);
                order[fresh..].sort_by_key(|&head| colours[head]);
                next += 1;
            }
        }
        order.sort_by_key(|&v| (!is_open(v), if ordered && is_open(v) { v } else { 0 }));

        let mut numbers = vec![0; self.size()];
        order.iter().enumerate().for_each(|(number, &v)| numbers[v] = number as u8);
        let labels = order.iter().map(|&v| self.labels[v]).collect();
        let mut darts = Vec::with_capacity(self.darts.len());
        for &v in &order {
            let start = darts.len();
            darts.extend(rows[v].iter().map(|dart| Dart {
                tail: numbers[v],
                head: numbers[dart.head as usize],
                run: if is_open(v) && ordered { dart.run } else { 0 },
                ..*dart
            }));
            let row = &mut darts[start..];
            if !drawn {
                row.sort_unstable_by_key(|dart| dart.head);
            } else if !is_open(v) {
                let least = (0..row.len()).min_by_key(|&at| row[at].head).unwrap_or(0);
                row.rotate_left(least);
            }
        }
        (Self { open: open.count_ones() as u8, labels, darts }, numbers)
    }

    /// The connected components, each in an order in which every later vertex touches an earlier one.
    pub(super) fn components(&self) -> Vec<Vec<u8>> {
        let rows = self.rows();
        // A closed vertex of high degree has the fewest places in the pattern, so it leads.
        let mut roots: Vec<u8> = (0..self.size() as u8).collect();
        roots.sort_by_key(|&v| std::cmp::Reverse((rows[v as usize].len(), v >= self.open)));
        let mut components = Vec::new();
        let mut seen = 0u64;
        for root in roots {
            if seen >> root & 1 == 1 {
                continue;
            }
            seen |= 1 << root;
            let mut component = vec![root];
            let mut next = 0;
            while let Some(&v) = component.get(next) {
                for dart in rows[v as usize] {
                    if seen >> dart.head & 1 == 0 {
                        seen |= 1 << dart.head;
                        component.push(dart.head);
                    }
                }
                next += 1;
            }
            components.push(component);
        }
        components
    }
}

/// Colour refinement, by hashing, until it splits no more classes.
fn refine(rows: &[&[Dart]], initial: impl Fn(usize) -> u64) -> Vec<u64> {
    let mix = |colour: u64, salt: u64| xxhash_rust::xxh3::xxh3_64_with_seed(&colour.to_le_bytes(), salt);
    let mut colours: Vec<u64> = (0..rows.len()).map(initial).collect();
    let mut classes = 0;
    let mut sorted = Vec::new();
    loop {
        let seen = |dart: &Dart| mix(colours[dart.head as usize], u64::from(dart.label) + 1);
        let own = rows.iter().zip(&colours);
        colours = own.map(|(row, &colour)| row.iter().map(seen).fold(mix(colour, 0), u64::wrapping_add)).collect();
        sorted.clone_from(&colours);
        sorted.sort_unstable();
        sorted.dedup();
        if sorted.len() <= classes || sorted.len() == rows.len() {
            return colours;
        }
        classes = sorted.len();
    }
}
