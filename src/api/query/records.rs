//! Parts of a table as bytes, in which they are sorted, and in which a run stores them.
//!
//! A *number* has 7 bits to a byte, lowest first, and the top bit of a byte says that more follow. A *cell* is the number
//! 2n for a value n below 2^63, or else 2n + 1 and then n bytes of text.

use num_bigint::BigUint;

use crate::graph::Ids;
use crate::merge::Sums;
use crate::output::Cell;
use crate::support::{Error, Result};

/// What a pass through some of a table's jobs hands over.
pub(crate) enum Part<'a> {
    /// Whole records.
    Block(&'a [u8]),
    /// This job and all before it have given their blocks.
    JobDone(usize),
}

pub(crate) type OnPart<'a> = &'a mut dyn FnMut(Part) -> Result<()>;
pub(crate) type OnBlock<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;
/// Visits the blocks of all jobs of a pass, in order.
pub(crate) type Blocks<'a> = &'a dyn Fn(OnBlock) -> Result<()>;

const MORE: u8 = 0x80;

#[inline]
pub(super) fn put_number(mut number: u64, bytes: &mut Vec<u8>) {
    while number >= MORE.into() {
        bytes.push(number as u8 | MORE);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn put_text(text: &str, bytes: &mut Vec<u8>) {
    put_number(2 * text.len() as u64 + 1, bytes);
    bytes.extend_from_slice(text.as_bytes());
}

#[inline]
pub(super) fn put_id(ids: &Ids, v: u32, bytes: &mut Vec<u8>) {
    match ids {
        Ids::Numbers(numbers) if numbers[v as usize] >> 63 == 0 => put_number(2 * numbers[v as usize], bytes),
        _ => put_text(ids.text(v, &mut itoa::Buffer::new()), bytes),
    }
}

pub(super) fn put_count(count: &BigUint, bytes: &mut Vec<u8>) {
    match i64::try_from(count) {
        Ok(word) => put_number(2 * word as u64, bytes),
        Err(_) => put_text(&count.to_string(), bytes),
    }
}

#[inline]
pub(super) fn put_sum(sums: &Sums, index: usize, bytes: &mut Vec<u8>) -> Result<()> {
    match sums.word(index) {
        Some(word @ 0..) => put_number(2 * word as u64, bytes),
        _ => put_count(&sums.count(index)?, bytes),
    }
    Ok(())
}

/// Stored records have passed their checksum before they are read.
#[cold]
pub(super) fn malformed() -> Error {
    Error::internal("a part of a table is malformed")
}

/// The bytes that are yet to be read.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a>(pub(super) &'a [u8]);

impl<'a> Reader<'a> {
    pub(super) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn number(&mut self) -> Result<u64> {
        let mut number = 0;
        let mut shift = 0;
        while let Some(&byte) = self.0.split_off_first().filter(|_| shift < u64::BITS) {
            number |= u64::from(byte & !MORE) << shift;
            if byte < MORE {
                return Ok(number);
            }
            shift += 7;
        }
        Err(malformed())
    }

    #[inline]
    pub(super) fn number_below(&mut self, bound: u64) -> Result<u64> {
        self.number().and_then(|number| if number < bound { Ok(number) } else { Err(malformed()) })
    }

    #[inline]
    pub(super) fn bytes(&mut self, len: u64) -> Result<&'a [u8]> {
        self.0.split_off(..len as usize).ok_or_else(malformed)
    }

    #[inline]
    pub(super) fn cell(&mut self) -> Result<Cell<'a>> {
        match self.number()? {
            even if even % 2 == 0 => Ok(Cell::Number(even / 2)),
            odd => str::from_utf8(self.bytes(odd / 2)?).map(Cell::Text).map_err(|_| malformed()),
        }
    }

    pub(super) fn count(&mut self) -> Result<BigUint> {
        match self.cell()? {
            Cell::Number(number) => Ok(number.into()),
            Cell::Text(digits) => digits.parse().map_err(|_| malformed()),
            Cell::Big(count) => Ok(count.clone()),
        }
    }
}
