//! Numbers the vertices of a file that names them only in its edges.

use std::cell::LazyCell;

use rayon::prelude::*;

use super::ids::{Interner, compact_numbers, plain_number, plain_numbers};
use super::limits;
use super::stream::{decode, parse_float, quoted};
use crate::graph::{Ids, Names, Ranks};
use crate::support::scratch::{Array, Spool};
use crate::support::{Control, Error, Result};

/// So many edges are renumbered at a time.
const CHUNK: usize = 1 << 15;

/// Keys from here on stand for interned ids.
const FIRST_NAME: u32 = 1 << 31;

/// Gives each id of an edge list a provisional key. A small plain number is its own key, so needs no look-up.
#[derive(Default)]
pub(super) struct Keys {
    interner: Interner,
    /// The keys that are numbers, if the edges are in scratch and have been [surveyed](Self::survey).
    surveyed: Option<Ranks>,
}

impl Keys {
    fn own_key(id: &[u8]) -> Option<u32> {
        plain_number(id).filter(|&number| number < u64::from(FIRST_NAME)).map(|number| number as u32)
    }

    pub(super) fn key(&mut self, id: &[u8]) -> Result<u32> {
        Self::own_key(id).map_or_else(|| self.name_key(id), Ok)
    }

    fn name_key(&mut self, id: &[u8]) -> Result<u32> {
        FIRST_NAME.checked_add(self.interner.intern(&decode(id))?).ok_or_else(|| {
            Error::limit(format!("more than {FIRST_NAME} ids are not numbers below {FIRST_NAME}"))
                .remedy("number the vertices from 0")
        })
    }

    pub(super) fn make_room(&mut self, control: &Control) -> Result<()> {
        self.interner.names.make_room(control)
    }

    /// Prepares for questions about all the edges, which would otherwise need memory for each of them.
    pub(super) fn survey(&mut self, edges: &Array<[u32; 2]>, control: &Control) -> Result<()> {
        self.surveyed = edges.is_mapped().then(|| Ranks::of_many(small_keys(edges), control)).transpose()?;
        Ok(())
    }

    /// How many vertices these edges have, which are all that have keys.
    pub(super) fn vertex_count(&self, edges: &[[u32; 2]]) -> usize {
        let small = self.surveyed.as_ref().map_or_else(|| ranked(edges).sorted.len(), |small| small.sorted.len());
        small + self.interner.names.len()
    }

    /// Whether an id that is not a small number has been seen.
    pub(super) fn has_name(&self, id: &[u8]) -> bool {
        self.interner.find(&decode(id)).is_some()
    }

    pub(super) fn has_names(&self) -> bool {
        self.interner.names.len() > 0
    }

    /// The key that an id has, or would have if it is a small number.
    pub(super) fn find(&self, id: &[u8]) -> Option<u32> {
        Self::own_key(id).or_else(|| Some(FIRST_NAME + self.interner.find(&decode(id))?))
    }

    /// A test of whether an id is an end of one of these edges, which are all that have keys.
    pub(super) fn vertex_test<'a>(&'a self, edges: &'a [[u32; 2]]) -> impl Fn(&[u8]) -> bool + 'a {
        let small =
            LazyCell::new(|| self.surveyed.as_ref().map_or_else(|| ranked(edges).sorted, |small| small.sorted.clone()));
        move |id| self.find(id).is_some_and(|key| key >= FIRST_NAME || small.binary_search(&key).is_ok())
    }

    /// Replaces keys by vertices: small numbers in rising order, then other ids in order of appearance.
    pub(super) fn number(mut self, edges: &mut Array<[u32; 2]>, control: &Control) -> Result<(u32, Ids)> {
        if self.surveyed.is_none() {
            self.survey(edges, control)?;
        }
        let small = self.surveyed.take().unwrap_or_else(|| ranked(edges));
        let names = &self.interner.names;
        let vertices = limits::vertex_count((small.sorted.len() + names.len()) as u64)?;
        let first_name = small.sorted.len() as u32;
        let least = small.sorted.first().copied().unwrap_or(0);
        let has_no_gap = names.len() == 0 && small.sorted.last() == Some(&(least + first_name.saturating_sub(1)));
        if !has_no_gap {
            renumber(
                edges,
                |key| if key < FIRST_NAME { small.rank(key) } else { key - FIRST_NAME + first_name },
                control,
            )?;
        } else if least > 0 {
            renumber(edges, |key| key - least, control)?;
        }
        if names.len() == 0 {
            return Ok((vertices, compact_numbers(small.sorted.iter().map(|&key| key.into()), control)?));
        }
        warn_of_odd_ids(&self.interner, &small.sorted, control);
        let mut all = Names::default();
        let mut add = |name: &str| {
            all.push(name);
            all.make_room(control)
        };
        small.sorted.iter().try_for_each(|&key| add(itoa::Buffer::new().format(key)))?;
        (0..names.len() as u32).try_for_each(|index| add(names.get(index)))?;
        let numbers = plain_numbers(&all).map(|numbers| compact_numbers(numbers, control)).transpose()?;
        Ok((vertices, numbers.unwrap_or(Ids::Names(all))))
    }
}

fn renumber(edges: &mut Array<[u32; 2]>, number: impl Fn(u32) -> u32 + Sync, control: &Control) -> Result<()> {
    let in_place = |edges: &mut [[u32; 2]]| edges.as_flattened_mut().iter_mut().for_each(|key| *key = number(*key));
    match edges {
        Array::Held(edges) if edges.len() <= CHUNK => in_place(edges),
        Array::Held(edges) => control.in_pool(|| {
            edges.par_chunks_mut(CHUNK).for_each(in_place);
            Ok(())
        })?,
        Array::Mapped(_) => {
            let mut numbered = Spool::default();
            for chunk in edges.chunks(CHUNK) {
                numbered.extend(chunk.iter().map(|edge| edge.map(&number)));
                numbered.spill_over(control.memory.buffer_bytes() / 2, control)?;
                control.progress("numbering", numbered.len() as u64, edges.len() as u64);
            }
            *edges = numbered.finish(control)?;
        }
    }
    Ok(())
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

/// The keys that are numbers.
fn small_keys(edges: &[[u32; 2]]) -> impl Iterator<Item = u32> + Clone {
    edges.as_flattened().iter().copied().filter(|&key| key < FIRST_NAME)
}

fn ranked(edges: &[[u32; 2]]) -> Ranks {
    Ranks::of(small_keys(edges), 2 * edges.len())
}
