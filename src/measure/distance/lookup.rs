//! From the input's ids to vertex numbers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::graph::{Ids, NONE, prefetch};
use crate::store::Store;
use crate::support::{Error, Result};

pub(super) struct VertexLookup {
    pub(super) ids: Ids,
    /// The vertex for each small number.
    by_number: Vec<u32>,
    /// The vertices whose ids are anything else.
    by_name: HashTable<u32>,
}

impl VertexLookup {
    pub(super) fn new(store: &Store) -> Result<Self> {
        let count = store.vertex_count();
        let ids = store.read_ids(0..count)?;
        let mut by_number = Vec::new();
        let mut by_name = HashTable::new();
        let hash = |&v: &u32| FxBuildHasher.hash_one(ids.get(v).as_str());
        for v in 0..count {
            match &ids {
                Ids::Numbers(numbers) if numbers[v as usize] < 4 * u64::from(count) => {
                    let number = numbers[v as usize] as usize;
                    by_number.resize(by_number.len().max(number + 1), NONE);
                    by_number[number] = v;
                }
                _ => drop(by_name.insert_unique(hash(&v), v, hash)),
            }
        }
        Ok(Self { ids, by_number, by_name })
    }

    /// Starts loading what [`Self::vertex`] will read.
    pub(super) fn prefetch(&self, id: &str) {
        if let Ok(number) = id.parse() {
            prefetch(&self.by_number, number);
        }
    }

    pub(super) fn vertex(&self, id: &str) -> Result<u32> {
        let number = id.parse::<usize>().ok().filter(|_| id == "0" || !id.starts_with(['0', '+']));
        let numbered = number.and_then(|number| self.by_number.get(number)).filter(|&&v| v != NONE);
        let is_it = |&v: &u32| match &self.ids {
            Ids::Names(names) => names.get(v) == id,
            ids => ids.get(v) == id,
        };
        numbered.or_else(|| self.by_name.find(FxBuildHasher.hash_one(id), is_it)).copied().ok_or_else(|| {
            let error = Error::input(format!("the host has no vertex `{id}`"));
            match self.by_number.is_empty() && self.by_name.is_empty() {
                true => error,
                false => error.remedy(format!("use the ids of its file, such as `{}`", self.ids.get(0))),
            }
        })
    }
}
