//! Which multisets of components are part of the pattern.

use smallvec::SmallVec;

use crate::support::bits;

/// Disjoint copies of components, and the colours that they meet.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Monomial {
    /// For each copy, the kinds of component that it could be, as bits: several only where there are wildcards.
    pub(crate) classes: SmallVec<[u64; 4]>,
    pub(crate) colours: u32,
}

impl Monomial {
    pub(crate) fn new(classes: impl IntoIterator<Item = u64>, colours: u32) -> Self {
        let mut classes: SmallVec<_> = classes.into_iter().collect();
        classes.sort_unstable();
        Self { classes, colours }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::new(self.classes.iter().chain(&other.classes).copied(), self.colours | other.colours)
    }
}

/// The pattern, as far as the merge sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Truncation {
    /// How many components of each kind the pattern has.
    pub(crate) wanted: Vec<u32>,
    /// How many colours a copy must meet.
    pub(crate) colours: u32,
}

impl Truncation {
    pub(crate) fn components(&self) -> usize {
        self.wanted.iter().map(|&count| count as usize).sum()
    }

    pub(crate) fn all_colours(&self) -> u32 {
        1u32.checked_shl(self.colours).map_or(u32::MAX, |bit| bit - 1)
    }

    pub(crate) fn is_whole(&self, monomial: &Monomial) -> bool {
        monomial.classes.len() == self.components()
            && monomial.colours == self.all_colours()
            && self.fits(&monomial.classes)
    }

    pub(crate) fn fits(&self, classes: &[u64]) -> bool {
        self.assign(classes).is_some()
    }

    /// A kind for each copy, with no kind used more often than it is wanted: a matching by augmenting paths.
    pub(crate) fn assign(&self, classes: &[u64]) -> Option<SmallVec<[usize; 8]>> {
        let mut room: SmallVec<[u32; 8]> = SmallVec::from_slice(&self.wanted);
        let mut kinds: SmallVec<[usize; 8]> = SmallVec::new();
        let kinds_in = |class: u64| bits::members(class & bits::first(self.wanted.len()));
        for (copy, &class) in classes.iter().enumerate() {
            // Each step is a kind, the copy that would move into it, and the step whose kind that copy would leave.
            let mut steps: SmallVec<[(usize, usize, Option<usize>); 8]> =
                kinds_in(class).map(|kind| (kind, copy, None)).collect();
            let mut seen = class;
            let mut at = 0;
            while room[steps.get(at)?.0] == 0 {
                let full = steps[at].0;
                for holder in (0..copy).filter(|&holder| kinds[holder] == full) {
                    steps.extend(kinds_in(classes[holder] & !seen).map(|kind| (kind, holder, Some(at))));
                    seen |= classes[holder];
                }
                at += 1;
            }
            room[steps[at].0] -= 1;
            kinds.push(0);
            for step in std::iter::successors(Some(at), |&step| steps[step].2) {
                kinds[steps[step].1] = steps[step].0;
            }
        }
        Some(kinds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_ambiguous_copy_makes_room_for_a_definite_one() {
        let truncation = Truncation { wanted: vec![1, 1, 1], colours: 0 };
        assert_eq!(truncation.assign(&[0b011, 0b110, 0b001]).unwrap().as_slice(), [1, 2, 0]);
        assert!(!truncation.fits(&[0b011, 0b010, 0b001]));
    }
}
