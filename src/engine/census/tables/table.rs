//! Tables over a bag: for each subset of the bag, how many vertex sets of each shape have just those roots.

use super::rooted::{Shape, Shapes};
use super::tree::MAX_WIDTH;
use crate::engine::census::small::column;
use crate::support::bits::{gather, members, scatter};

/// A subset's terms are sorted, and the first is the bare shape, once.
#[derive(Clone, Default)]
pub(super) struct Table {
    width: usize,
    ends: Vec<u32>,
    terms: Vec<(Shape, u128)>,
}

impl Table {
    /// `rank` is the subset's place among all that are small enough, in the order of their masks.
    pub(super) fn terms(&self, rank: usize) -> &[(Shape, u128)] {
        &self.terms[rank.checked_sub(1).map_or(0, |before| self.ends[before]) as usize..self.ends[rank] as usize]
    }

    pub(super) fn bytes(&self) -> u64 {
        (size_of_val(&self.terms[..]) + size_of_val(&self.ends[..]) + 2 * size_of::<Self>()) as u64
    }
}

pub(super) struct Tables {
    pub(super) shapes: Shapes,
    /// The most vertices in a set.
    size: usize,
    /// The masks of at most `size` bits, with their numbers of bits; and each one's place among them.
    masks: Vec<(usize, usize)>,
    ranks: Vec<u16>,
    /// The table in the making, and the sums by shape of its current subset.
    draft: Table,
    sums: Vec<u128>,
    touched: Vec<Shape>,
}

impl Tables {
    pub(super) fn new(size: usize, widest_bag: usize) -> Self {
        debug_assert!(widest_bag <= MAX_WIDTH + 1);
        let all = (0..1usize << widest_bag).map(|mask| (mask, mask.count_ones() as usize));
        let masks: Vec<_> = all.filter(|&(_, roots)| roots <= size).collect();
        let mut ranks = vec![0; 1 << widest_bag];
        masks.iter().enumerate().for_each(|(rank, &(mask, _))| ranks[mask] = rank as u16);
        let shapes = Shapes::new(size);
        let sums = vec![0; 1 << u16::BITS];
        Self { shapes, size, masks, ranks, draft: Table::default(), sums, touched: Vec::new() }
    }

    fn subsets(&self, width: usize) -> usize {
        self.masks.partition_point(|&(mask, _)| mask < 1 << width)
    }

    /// The table of a part with no vertices but its bag.
    pub(super) fn unit(&self, width: usize) -> Table {
        let masks = &self.masks[..self.subsets(width)];
        let terms = masks.iter().map(|&(_, roots)| (Shape::bare(roots), 1)).collect();
        Table { width, ends: (1..=masks.len() as u32).collect(), terms }
    }

    /// Joins two parts with no inner vertex in common, and no edge between inner vertices. The bag of `part` is the
    /// mask `shared_mask` in that of `base`.
    pub(super) fn join(&mut self, base: &Table, part: &Table, shared_mask: usize) -> Table {
        for rank in 0..base.ends.len() {
            let (mask, roots) = self.masks[rank];
            let own = base.terms(rank);
            let room = (self.size - roots) as u16;
            let added = &part.terms(self.ranks[gather(mask, shared_mask)].into())[1..];
            if added.first().is_none_or(|(shape, _)| shape.inner > room) {
                self.draft.terms.extend_from_slice(own);
            } else {
                let shared = gather(shared_mask, mask);
                own.iter().for_each(|&(shape, sets)| self.add(shape, sets));
                for &(addition, ways) in added.iter().take_while(|(shape, _)| shape.inner <= room) {
                    for &(shape, sets) in own.iter().take_while(|(shape, _)| shape.inner + addition.inner <= room) {
                        let glued = self.shapes.glue(shape, addition, shared);
                        self.add(glued, sets * ways);
                    }
                }
            }
            self.end_subset();
        }
        self.finish(base.width)
    }

    /// Makes inner vertices of the bag's vertices outside the mask `kept`. `edges` has, for each vertex of the bag,
    /// the mask of its earlier neighbours.
    pub(super) fn shrink(&mut self, table: &Table, kept: usize, edges: &[usize]) -> Table {
        let width = kept.count_ones() as usize;
        let dropped = !kept & ((1 << table.width) - 1);
        let subsets = self.subsets(width);
        let extensions = self.subsets(table.width - width);
        self.add(Shape::bare(0), 1);
        self.end_subset();
        for rank in 1..subsets {
            let staying = scatter(self.masks[rank].0, kept);
            let roots = self.masks[rank].1;
            table.terms(self.ranks[staying].into()).iter().for_each(|&(shape, sets)| self.add(shape, sets));
            for extension in 1..if roots < self.size { extensions } else { 0 } {
                if roots + self.masks[extension].1 > self.size {
                    continue;
                }
                let mask = staying | scatter(self.masks[extension].0, dropped);
                let root_edges = members(mask).enumerate().map(|(at, v)| gather(edges[v], mask) << column(at)).sum();
                let kept_roots = gather(kept, mask);
                for &(shape, sets) in table.terms(self.ranks[mask].into()) {
                    if let Some(shape) = self.shapes.drop_roots(shape, kept_roots, root_edges) {
                        self.add(shape, sets);
                    }
                }
            }
            self.end_subset();
        }
        self.finish(width)
    }

    #[inline]
    fn add(&mut self, shape: Shape, sets: u128) {
        let sum = &mut self.sums[usize::from(shape.index)];
        if *sum == 0 {
            self.touched.push(shape);
        }
        *sum += sets;
    }

    fn end_subset(&mut self) {
        self.touched.sort_unstable_by_key(|shape| shape.inner);
        let terms =
            self.touched.drain(..).map(|shape| (shape, std::mem::take(&mut self.sums[usize::from(shape.index)])));
        self.draft.terms.extend(terms);
        self.draft.ends.push(self.draft.terms.len() as u32);
    }

    fn finish(&mut self, width: usize) -> Table {
        let table = Table { width, ..self.draft.clone() };
        self.draft.ends.clear();
        self.draft.terms.clear();
        table
    }
}
