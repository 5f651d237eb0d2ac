//! Disjoint sets of numbers, with path halving.

/// The caller decides which member represents a union, since results name a set by its representative.
#[derive(Default)]
pub(crate) struct UnionFind {
    /// A representative is its own parent.
    parents: Vec<u32>,
}

impl UnionFind {
    /// Each of `0..size` in a set of its own.
    pub(crate) fn new(size: usize) -> Self {
        Self { parents: (0..size as u32).collect() }
    }

    /// The same as [`Self::new`], in the memory that it already has.
    pub(crate) fn reset(&mut self, size: usize) {
        self.parents.clear();
        self.parents.extend(0..size as u32);
    }

    /// The representative of the set that holds `item`.
    #[inline]
    pub(crate) fn find(&mut self, mut item: u32) -> u32 {
        while self.parents[item as usize] != item {
            let grandparent = self.parents[self.parents[item as usize] as usize];
            self.parents[item as usize] = grandparent;
            item = grandparent;
        }
        item
    }

    /// Unites the sets of two representatives, of which `parent` remains one.
    #[inline]
    pub(crate) fn link(&mut self, child: u32, parent: u32) {
        debug_assert!([child, parent].iter().all(|&item| self.parents[item as usize] == item));
        self.parents[child as usize] = parent;
    }

    /// Unites the sets of any two items under the lesser representative. Used alone, it names each set by its least
    /// member.
    pub(crate) fn union(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.link(a.max(b), a.min(b));
    }

    /// The representative of each item.
    pub(crate) fn into_representatives(mut self) -> Vec<u32> {
        (0..self.parents.len() as u32).map(|item| self.find(item)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn union_keeps_the_least_member_and_link_the_chosen_one() {
        let mut sets = UnionFind::new(2);
        sets.union(0, 1);
        sets.reset(6);
        [[4, 5], [5, 3], [3, 1], [4, 1]].into_iter().for_each(|[a, b]| sets.union(a, b));
        sets.link(0, 2);
        assert_eq!(sets.into_representatives(), [2, 1, 2, 1, 1, 1]);
    }
}
