//! Blocks of degrees, of numbers and of texts.

use std::io::Read;
use std::ops::Range;

use rkyv::{Archive, Serialize};

use super::flat::Flat;
use crate::support::{Error, Result};

/// Rows between two stored dart offsets.
const MARK_EVERY: usize = 64;
const LARGE: u8 = u8::MAX;

#[derive(Archive, Serialize)]
pub(super) struct DegreeBlock {
    marks: Flat<u32>,
    degrees: Flat<u8>,
    /// The place and the degree of each row whose byte is `LARGE`, by place.
    large: Flat<[u32; 2]>,
}

impl DegreeBlock {
    /// `offsets` has one more entry than the block has rows. They are modulo 2^32.
    pub(super) fn new(offsets: &[u32]) -> Self {
        let degrees = || offsets.windows(2).map(|row| row[1].wrapping_sub(row[0]));
        Self {
            marks: Flat(offsets[..offsets.len() - 1].iter().step_by(MARK_EVERY).copied().collect()),
            degrees: Flat(degrees().map(|degree| degree.min(LARGE.into()) as u8).collect()),
            large: Flat((0..).zip(degrees()).filter(|&(_, degree)| degree >= LARGE.into()).map(Into::into).collect()),
        }
    }
}

impl ArchivedDegreeBlock {
    /// Adds the degrees from row `start` on to `total`, leaving each sum in `sums`. `None` if the block is too short.
    pub(super) fn add_up(&self, start: usize, mut total: u64, sums: &mut [u32]) -> Option<u64> {
        let bytes = self.degrees.get(start..start + sums.len())?;
        for (row, (sum, &byte)) in sums.iter_mut().zip(bytes).enumerate() {
            total += u64::from(if byte == LARGE { self.large_degree(start + row) } else { byte.into() });
            *sum = total as u32;
        }
        Some(total)
    }

    /// A missing entry reads as more darts than a host can have.
    #[cold]
    fn large_degree(&self, row: usize) -> u32 {
        let found = self.large.binary_search_by_key(&row, |[place, _]| place.to_native() as usize);
        found.map_or(u32::MAX, |at| self.large[at][1].to_native())
    }

    /// `base` is any number from 2^32 - 1 before the dart up to it.
    pub(super) fn first_dart(&self, row: usize, base: u64) -> Option<u64> {
        let mark = self.marks.get(row / MARK_EVERY)?.to_native();
        let marked = base.checked_add(mark.wrapping_sub(base as u32).into()).filter(|dart| dart >> 63 == 0)?;
        self.add_up(row - row % MARK_EVERY, marked, &mut [0; MARK_EVERY][..row % MARK_EVERY])
    }
}

/// Numbers as their distances from the least of them, in as many bits as the greatest needs.
#[derive(Archive, Serialize)]
pub(super) struct NumberBlock {
    least: u64,
    width: u8,
    /// With a spare word at the end, so that every number can be read from two.
    words: Flat<u64>,
}

impl NumberBlock {
    pub(super) fn new(numbers: &[u64]) -> Self {
        let least = numbers.iter().copied().min().unwrap_or(0);
        let width =
            (u64::BITS - numbers.iter().fold(0, |bits, number| bits | (number - least)).leading_zeros()) as usize;
        let mut words = Vec::with_capacity(numbers.len() * width / 64 + 2);
        let mut pending = 0u128;
        let mut bits = 0;
        for number in numbers {
            pending |= u128::from(number - least) << bits;
            bits += width;
            if bits >= 64 {
                words.push(pending as u64);
                (pending, bits) = (pending >> 64, bits - 64);
            }
        }
        words.extend([pending as u64, 0]);
        Self { least, width: width as u8, words: Flat(words) }
    }
}

impl ArchivedNumberBlock {
    /// Visits the places in `range` whose number is not 0, passing over empty words. `None` if the block is too short.
    pub(super) fn each_nonzero(&self, range: Range<usize>, mut visit: impl FnMut(usize)) -> Option<()> {
        let mut at = range.start;
        let width = usize::from(self.width);
        while at < range.end {
            let end = range.end.min((at / 64 + 1) * 64);
            if self.least != 0 || width > 1 || *self.words.get(at * width / 64)? != 0 {
                (at..)
                    .zip(self.numbers(at..end)?)
                    .filter(|&(_, number)| number != 0)
                    .for_each(|(place, _)| visit(place));
            }
            at = end;
        }
        Some(())
    }

    /// `None` if the block is too short.
    #[inline]
    pub(super) fn numbers(&self, range: Range<usize>) -> Option<impl Iterator<Item = u64>> {
        let least = self.least.to_native();
        let width = usize::from(self.width);
        let words = &*self.words;
        if width > 64 || words.len() < range.end * width / 64 + 2 {
            return None;
        }
        let mask = ((1u128 << width) - 1) as u64;
        Some(range.map(move |index| {
            let (word, shift) = (index * width / 64, index * width % 64);
            let pair = u128::from(words[word].to_native()) | u128::from(words[word + 1].to_native()) << 64;
            least.wrapping_add((pair >> shift) as u64 & mask)
        }))
    }
}

/// An archive's offsets have 32 bits.
const MAX_TEXT_BYTES: u64 = 1 << 30;

/// Texts end to end in one zstd frame.
#[derive(Archive, Serialize)]
pub(super) struct TextBlock {
    lengths: NumberBlock,
    frame: Flat<u8>,
}

impl TextBlock {
    pub(super) fn new(texts: &[&str]) -> Result<Self> {
        let lengths: Vec<u64> = texts.iter().map(|text| text.len() as u64).collect();
        if lengths.iter().sum::<u64>() > MAX_TEXT_BYTES {
            return Err(
                Error::limit(format!("{} ids or labels take more than 1 GiB", texts.len())).remedy("shorten them")
            );
        }
        Ok(Self {
            lengths: NumberBlock::new(&lengths),
            frame: Flat(zstd::bulk::compress(texts.concat().as_bytes(), 1)?),
        })
    }
}

impl ArchivedTextBlock {
    /// Visits the texts in `range`. `None` if the block is malformed.
    pub(super) fn decode(&self, range: Range<usize>, visit: &mut dyn FnMut(&str)) -> Option<()> {
        let total = self.lengths.numbers(0..range.end)?.fold(0, u64::saturating_add);
        let mut bytes = Vec::new();
        let frame = zstd::Decoder::with_buffer(&*self.frame).ok()?;
        frame.take(total.min(MAX_TEXT_BYTES)).read_to_end(&mut bytes).ok()?;
        let mut rest = std::str::from_utf8(&bytes).ok()?;
        for (index, length) in self.lengths.numbers(0..range.end)?.enumerate() {
            let text;
            (text, rest) = rest.split_at_checked(usize::try_from(length).ok()?)?;
            if index >= range.start {
                visit(text);
            }
        }
        Some(())
    }
}
