//! Turns the ids and labels of a file into small numbers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::limits::{self, MAX_ID};
use super::stream::parse_u64;
use crate::graph::{Ids, Labels, Names};
use crate::support::scratch::{Array, Buffer, Spool};
use crate::support::{Control, Error, Result};

/// Numbers distinct texts in order of first appearance.
#[derive(Default)]
pub(super) struct Interner {
    /// A table that grows is there twice for a moment, so there are several small ones.
    tables: [HashTable<u32>; 16],
    pub(super) names: Names,
}

/// A table itself uses the lowest and the highest bits.
fn table_of(hash: u64) -> usize {
    (hash >> 48) as usize % 16
}

impl Interner {
    pub(super) fn find(&self, text: &str) -> Option<u32> {
        let hash = FxBuildHasher.hash_one(text);
        self.tables[table_of(hash)].find(hash, |&index| self.names.get(index) == text).copied()
    }

    pub(super) fn intern(&mut self, text: &str) -> Result<u32> {
        if let Some(index) = self.find(text) {
            return Ok(index);
        }
        if text.len() > MAX_ID {
            return Err(limits::id_too_long());
        }
        if text.contains('\0') {
            return Err(Error::input("this is not text: it holds a zero byte"));
        }
        let index = limits::vertex_count(self.names.len() as u64 + 1)? - 1;
        self.names.push(text);
        let rehash = |&index: &u32| FxBuildHasher.hash_one(self.names.get(index));
        let hash = FxBuildHasher.hash_one(text);
        self.tables[table_of(hash)].insert_unique(hash, index, rehash);
        Ok(index)
    }

    /// Labels whose indices came from this interner.
    pub(super) fn into_labels(self, of: Array<u32>) -> Labels {
        Labels { texts: (0..self.names.len() as u32).map(|index| self.names.get(index).to_owned()).collect(), of }
    }
}

/// A zero for each vertex, in scratch if the memory is short.
pub(super) fn label_buffer(vertices: u32, control: &Control) -> Result<Buffer<u32>> {
    Buffer::zeroed(vertices as usize, control.memory.at_most(32 * u64::from(vertices)) / 8, control)
}

/// The value of an id that is written as that value would be.
pub(super) fn plain_number(id: &[u8]) -> Option<u64> {
    parse_u64(id).filter(|_| id.len() == 1 || id[0] != b'0')
}

/// The most compact form of these ids, in this order.
pub(super) fn compact_ids(names: Names) -> Ids {
    let numbers = plain_numbers(&names)
        .map(|all| first_of_run(all.clone()).map_or_else(|| Ids::Numbers(all.collect()), Ids::From));
    numbers.unwrap_or(Ids::Names(names))
}

/// The values of these ids, if each is written as its value would be.
pub(super) fn plain_numbers(names: &Names) -> Option<impl Iterator<Item = u64> + Clone> {
    let numbers = (0..names.len() as u32).map_while(|v| plain_number(names.get(v).as_bytes()));
    (numbers.clone().count() == names.len()).then_some(numbers)
}

/// The first number, if the others count on from it.
fn first_of_run(numbers: impl Iterator<Item = u64> + Clone) -> Option<u32> {
    let first = u32::try_from(numbers.clone().next().unwrap_or(0)).ok()?;
    numbers.zip(u64::from(first)..).all(|(number, next)| number == next).then_some(first)
}

/// As [`compact_ids`], for numbers that may not fit in memory.
pub(super) fn compact_numbers(numbers: impl Iterator<Item = u64> + Clone, control: &Control) -> Result<Ids> {
    if let Some(first) = first_of_run(numbers.clone()) {
        return Ok(Ids::From(first));
    }
    let mut all = Spool::default();
    for number in numbers {
        all.push(number);
        all.make_room(control)?;
    }
    all.finish(control).map(Ids::Numbers)
}
