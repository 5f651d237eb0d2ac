//! Which tuples a program needs, by their levels.

use rustc_hash::FxHashMap;

use super::levels::{Levels, MAX_ARITY, whole};
use crate::graph::NONE;

/// For each arity, the greatest levels of a term's tuples or of their faces. What lies within one is needed.
pub(super) struct Needed([Vec<Levels>; MAX_ARITY + 1]);

impl Needed {
    pub(super) fn new(bounds: &[Levels]) -> Self {
        let mut needed = Self(Default::default());
        let mut pending = bounds.to_vec();
        while let Some(levels) = pending.pop() {
            let arity = levels.arity();
            if !needed.has(levels) {
                needed.0[arity].retain(|other| !other.is_within(levels));
                needed.0[arity].push(levels);
                pending.extend((0..arity).map(|place| levels.of_face(whole(arity) ^ 1 << place)));
            }
        }
        needed
    }

    pub(super) fn has(&self, levels: Levels) -> bool {
        self.0[levels.arity()].iter().any(|&bounds| levels.is_within(bounds))
    }
}

/// The different levels of the tuples of one arity, numbered as they are met.
#[derive(Default)]
pub(super) struct Classes {
    pub(super) levels: Vec<Levels>,
    by_facets: FxHashMap<[u32; 3], u32>,
}

impl Classes {
    /// Those of pairs, for which a class is a level.
    pub(super) fn of_pairs(highest: u8) -> Self {
        Self { levels: (0..=highest).map(|level| Levels::new(2, |_, _| level)).collect(), ..Self::default() }
    }

    /// The class of a tuple, from those among `shorter` of its facets without the last place, the one before that and
    /// the first. `NONE` if it is not needed.
    #[inline(always)]
    pub(super) fn of(&mut self, facets: [u32; 3], shorter: &Self, needed: &Needed) -> u32 {
        match self.by_facets.get(&facets) {
            Some(&class) => class,
            None => self.add(facets, shorter, needed),
        }
    }

    #[cold]
    fn add(&mut self, facets: [u32; 3], shorter: &Self, needed: &Needed) -> u32 {
        let [first, second, rest] = facets.map(|class| shorter.levels[class as usize]);
        let last = first.arity();
        let levels = Levels::new(last + 1, |low, high| match high == last {
            false => first.get(low, high),
            true if low + 1 < last => second.get(low, last - 1),
            true => rest.get(last - 2, last - 1),
        });
        let class = if needed.has(levels) { self.levels.len() as u32 } else { NONE };
        self.levels.extend((class != NONE).then_some(levels));
        self.by_facets.insert(facets, class);
        class
    }
}
