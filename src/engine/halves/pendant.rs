//! Counting a last probing level that is a leaf of the pattern, in place of walking it.
//!
//! For a pair of halves without it, the leaf has as many images as its parent's image has neighbours in neither half.
//! Those in the probing half are read from the walk's marks. Those in each stored half are kept, for every slot, as
//! binary digits in columns. So the work does not grow with the parent's degree.

use super::consumer::{Consumer, Stored};
use super::counters::increment;
use super::pairing::Pairing;
use super::plan::{Level, Plan};
use crate::engine::neighbourhoods::{Ball, Region, Slot};
use crate::pattern::ANY;
use crate::support::bits::{first, members};
use crate::support::cpu::{Block, Instructions};

/// Enough for a stored half that [`Plan::counting_pendant`] allows.
const DIGITS: usize = 3;
const _: () = assert!(Plan::MOST_STORED_WITH_PENDANT < 1 << DIGITS);

const DART_NANOS: u64 = 2;
/// The work on a batch, as a multiple of a plain count's.
const PAIRING_FACTOR: u64 = 3;

pub(super) struct PendantCounter<'a> {
    pendant: &'a Level,
    parent: &'a Level,
    /// The levels whose images have the leaf's label.
    rivals: u64,
    /// Whether the pattern joins the last two levels that are walked.
    is_tail_joined: bool,
    /// For each slot, whether it has the leaf's label; and how many of its neighbours have.
    is_alike: Vec<bool>,
    degrees: Vec<u32>,
    /// A table of how many of those neighbours are in each stored half.
    taken: Vec<[Block; DIGITS]>,
    /// For each half of a batch: its parent's image, and the images that the half leaves to the leaf.
    choices: Vec<(Slot, u32)>,
    /// Each copy counts once for each of the leaf's twins.
    pub(super) maps: u128,
}

impl<'a> PendantCounter<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let walked = plan.probing.len() - 1;
        let pendant = &plan.probing[walked];
        let rivals = (0..walked).filter(|&at| plan.probing[at].label == pendant.label);
        Self {
            pendant,
            parent: &plan.probing[pendant.anchor],
            rivals: rivals.fold(0, |set, at| set | 1 << at),
            is_tail_joined: plan.probing[walked - 1].anchor == walked - 2,
            is_alike: Vec::new(),
            degrees: Vec::new(),
            taken: Vec::new(),
            choices: Vec::new(),
            maps: 0,
        }
    }

    pub(super) fn start_root(&mut self, ball: &Ball, region: Region) {
        let label = self.pendant.label;
        let is_alike = |&v: &u32| label == ANY || region.host.vertex_labels.get(v as usize) == Some(&label);
        self.is_alike.clear();
        self.is_alike.extend(ball.vertices().iter().map(is_alike));
        let degree = |slot: Slot| match label {
            ANY => u32::from(ball.degrees()[slot as usize]),
            _ => ball.row(slot).iter().map(|&head| u32::from(self.is_alike[head as usize])).sum(),
        };
        self.degrees.clear();
        self.degrees.extend((0..ball.within(self.parent.distance) as Slot).map(degree));
        self.maps = 0;
    }

    #[inline(always)]
    fn find_choices(&mut self, ball: &Ball, pairing: &Pairing) {
        let prefix = pairing.batch.prefix;
        let anchor = self.pendant.anchor;
        let prefix_rivals = self.rivals & first(prefix.len());
        let left_by_prefix =
            |slot: Slot| self.degrees[slot as usize] - (pairing.marks[slot as usize] & prefix_rivals).count_ones();
        let is_rival = |place: usize| self.rivals >> (prefix.len() + place) & 1 == 1;
        self.choices.resize(self.choices.len().max(pairing.batch.tails.len()), (0, 0));
        let choices = self.choices.iter_mut().zip(pairing.batch.tails);
        if let Some(&slot) = prefix.get(anchor) {
            // The root's own marks mean nothing, since it pads the rows.
            let is_next_to_parent = |&at: &usize| match at {
                0 => (1..ball.within(1)).contains(&usize::from(slot)),
                _ => pairing.marks[prefix[at] as usize] >> anchor & 1 == 1,
            };
            let left = self.degrees[slot as usize] - members(prefix_rivals).filter(is_next_to_parent).count() as u32;
            for (choice, tail) in choices {
                let takes = |place| u32::from(is_rival(place)) & (pairing.marks[tail[place] as usize] >> anchor) as u32;
                *choice = (slot, left - takes(0) - takes(1));
            }
        } else {
            let place = anchor - prefix.len();
            let is_other_rival = is_rival(1 - place);
            for (choice, tail) in choices {
                let takes = is_other_rival && (self.is_tail_joined || ball.are_adjacent(tail[place], tail[1 - place]));
                *choice = (tail[place], left_by_prefix(tail[place]) - u32::from(takes));
            }
        }
    }

    /// The maps in `N` blocks from `at` on.
    #[inline(always)]
    fn count_blocks<const N: usize>(&self, cpu: impl Instructions, pairing: &Pairing, at: usize) -> u64 {
        let width = pairing.shared.len();
        let blocks = pairing.blocks::<N>(at);
        let mut allowed = [0u64; 4];
        let mut lost = [0u64; 4];
        for (&tail, &(slot, choices)) in pairing.batch.tails.iter().zip(&self.choices) {
            let partners = blocks.partners(tail);
            let taken = &self.taken[slot as usize * width + at..][..N];
            for (sum, pairs) in allowed.iter_mut().zip(cpu.add_ones([0; 4], partners)) {
                *sum += u64::from(pairs as u32) * u64::from(choices);
            }
            let mut digits = [[Block::EMPTY; DIGITS]; N];
            for offset in 0..N {
                for digit in 0..DIGITS {
                    digits[offset][digit] = partners[offset] & taken[offset][digit];
                }
            }
            lost = cpu.add_numbers(lost, digits);
        }
        allowed.iter().sum::<u64>() - lost.iter().sum::<u64>()
    }
}

impl Consumer for PendantCounter<'_> {
    fn table_count(&self) -> usize {
        DIGITS
    }

    #[inline(always)]
    fn start_chunk(&mut self, Stored { ball, columns, .. }: Stored) -> u64 {
        let width = columns.width;
        let mut darts = 0;
        self.taken.clear();
        for slot in 0..self.degrees.len() as Slot {
            let row = ball.padded_row(slot).as_flattened();
            darts += row.len();
            for at in 0..width {
                let mut digits = [Block::EMPTY; DIGITS];
                // Every stored half avoids the root's column, so the padding adds nothing.
                for &head in row {
                    if self.is_alike[head as usize] {
                        increment(&mut digits, !columns.avoiding[head as usize * width + at]);
                    }
                }
                self.taken.push(digits);
            }
        }
        DART_NANOS * (darts * width) as u64
    }

    #[inline(always)]
    fn take(&mut self, cpu: impl Instructions, stored: Stored, pairing: &Pairing) -> u64 {
        cpu.outline(
            #[inline(always)]
            || {
                self.find_choices(stored.ball, pairing);
                for at in pairing.span.clone().step_by(2) {
                    self.maps += u128::from(match pairing.span.end - at {
                        1 => self.count_blocks::<1>(cpu, pairing, at),
                        _ => self.count_blocks::<2>(cpu, pairing, at),
                    });
                }
            },
        );
        PAIRING_FACTOR * pairing.nanos()
    }
}
