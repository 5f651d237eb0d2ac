//! Turns the ids and labels of a file into small numbers.

use std::cell::LazyCell;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::limits::{self, MAX_ID};
use super::stream::{decode, parse_float, parse_u64, quoted};
use crate::graph::{Ids, Labels, Names, Ranks};
use crate::support::{Control, Error, Result};

/// Numbers distinct texts in order of first appearance.
#[derive(Default)]
pub(super) struct Interner {
    table: HashTable<u32>,
    pub(super) names: Names,
}

impl Interner {
    pub(super) fn find(&self, text: &str) -> Option<u32> {
        self.table.find(FxBuildHasher.hash_one(text), |&index| self.names.get(index) == text).copied()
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
        self.table.insert_unique(FxBuildHasher.hash_one(text), index, rehash);
        Ok(index)
    }

    /// Labels whose indices came from this interner.
    pub(super) fn into_labels(self, of: Vec<u32>) -> Labels {
        Labels { texts: (0..self.names.len() as u32).map(|index| self.names.get(index).to_owned()).collect(), of }
    }
}

/// The value of an id that is written as that value would be.
pub(super) fn plain_number(id: &[u8]) -> Option<u64> {
    parse_u64(id).filter(|_| id.len() == 1 || id[0] != b'0')
}

/// The most compact form of these ids, in this order.
pub(super) fn compact_ids(names: Names) -> Ids {
    let numbers: Option<Vec<u64>> = (0..names.len() as u32).map(|v| plain_number(names.get(v).as_bytes())).collect();
    numbers.map_or(Ids::Names(names), compact_numbers)
}

fn compact_numbers(numbers: Vec<u64>) -> Ids {
    match u32::try_from(numbers.first().copied().unwrap_or(0)) {
        Ok(first) if numbers.iter().zip(u64::from(first)..).all(|(&number, next)| number == next) => Ids::From(first),
        _ => Ids::Numbers(numbers),
    }
}

/// Keys from here on stand for interned ids.
const FIRST_NAME: u32 = 1 << 31;

/// Gives each id of an edge list a provisional key. A small plain number is its own key, so needs no look-up.
#[derive(Default)]
pub(super) struct Keys(Interner);

impl Keys {
    fn own_key(id: &[u8]) -> Option<u32> {
        plain_number(id).filter(|&number| number < u64::from(FIRST_NAME)).map(|number| number as u32)
    }

    pub(super) fn key(&mut self, id: &[u8]) -> Result<u32> {
        Self::own_key(id).map_or_else(|| Ok(FIRST_NAME + self.0.intern(&decode(id))?), Ok)
    }

    /// Whether an id that is not a small number has been seen.
    pub(super) fn has_name(&self, id: &[u8]) -> bool {
        self.0.find(&decode(id)).is_some()
    }

    pub(super) fn has_names(&self) -> bool {
        self.0.names.len() > 0
    }

    /// The key that an id has, or would have if it is a small number.
    pub(super) fn find(&self, id: &[u8]) -> Option<u32> {
        Self::own_key(id).or_else(|| Some(FIRST_NAME + self.0.find(&decode(id))?))
    }

    /// A test of whether an id is an end of one of these edges, which are all that have keys.
    pub(super) fn vertex_test<'a>(&'a self, edges: &'a [[u32; 2]]) -> impl Fn(&[u8]) -> bool + 'a {
        let small = LazyCell::new(|| small_keys(edges.as_flattened()).sorted);
        move |id| self.find(id).is_some_and(|key| key >= FIRST_NAME || small.binary_search(&key).is_ok())
    }

    /// Replaces keys by vertices: small numbers in rising order, then other ids in order of appearance.
    pub(super) fn number(self, edges: &mut [[u32; 2]], control: &Control) -> Result<(u32, Ids)> {
        let names = &self.0.names;
        let keys = edges.as_flattened_mut();
        let small = small_keys(keys);
        let vertices = limits::vertex_count((small.sorted.len() + names.len()) as u64)?;
        let first_name = small.sorted.len() as u32;
        let least = small.sorted.first().copied().unwrap_or(0);
        let has_no_gap = names.len() == 0 && small.sorted.last() == Some(&(least + first_name.saturating_sub(1)));
        let renumber = |keys: &mut [u32]| {
            if has_no_gap {
                return keys.iter_mut().for_each(|key| *key -= least);
            }
            for key in keys {
                *key = if *key < FIRST_NAME { small.rank(*key) } else { *key - FIRST_NAME + first_name };
            }
        };
        const CHUNK: usize = 1 << 16;
        if keys.len() <= CHUNK {
            renumber(keys);
        } else {
            control.in_pool(|| {
                keys.par_chunks_mut(CHUNK).for_each(renumber);
                Ok(())
            })?;
        }
        if names.len() == 0 {
            return Ok((vertices, compact_numbers(small.sorted.iter().map(|&key| key.into()).collect())));
        }
        let mut all = Names::default();
        small.sorted.iter().for_each(|&key| all.push(itoa::Buffer::new().format(key)));
        (0..names.len() as u32).for_each(|index| all.push(names.get(index)));
        warn_of_odd_ids(&self.0, &small.sorted, control);
        Ok((vertices, compact_ids(all)))
    }
}

/// What spreadsheets, data frames and databases write for a missing value.
const MISSING: [&str; 10] = ["nan", "NaN", "NA", "N/A", "n/a", "#N/A", "<NA>", "None", "null", "NULL"];

/// Spreadsheets and data frames turn `007` into `7`, `7` into `7.0` and `100000` into `1e+05`, often in one column
/// only, and write words for what is missing.
fn warn_of_odd_ids(interner: &Interner, numbers: &[u32], control: &Control) {
    let names = || (0..interner.names.len() as u32).map(|index| interner.names.get(index));
    let is_vertex = |value: u64| match u32::try_from(value) {
        Ok(small) if small < FIRST_NAME => numbers.binary_search(&small).is_ok(),
        _ => interner.find(itoa::Buffer::new().format(value)).is_some(),
    };
    let starts_as_number = |name: &&str| matches!(name.as_bytes(), [b'0'..=b'9' | b'+', ..]);
    let lookalike = names().filter(starts_as_number).find_map(|name| {
        let value = name.parse::<f64>().ok().filter(|value| value.fract() == 0.0)? as u64;
        (plain_number(name.as_bytes()).is_none() && is_vertex(value)).then_some((name, value))
    });
    if let Some((name, value)) = lookalike {
        control.notice(&format!("ids are text, so {} and \"{value}\" are different vertices", quoted(name.as_bytes())));
    }
    if let Some(word) = MISSING.into_iter().find(|word| interner.find(word).is_some()) {
        control.notice(&format!("{word:?} is read as a vertex; if it stands for a missing value, remove its rows"));
    } else if numbers.len() > 2 * interner.names.len() {
        let is_finite = |name: &str| parse_float(name.as_bytes()).is_some_and(f64::is_finite);
        if let Some(word) = names().find(|name| !is_finite(name)) {
            control.notice(&format!("most ids are numbers, but {} is read as a vertex too", quoted(word.as_bytes())));
        }
    }
}

/// The distinct keys that are numbers.
fn small_keys(keys: &[u32]) -> Ranks {
    Ranks::of(keys.iter().copied().filter(|&key| key < FIRST_NAME), keys.len())
}
