//! Copies for a caller to hold: one, a sample, or all of them lazily.

use std::fmt;
use std::ops::Range;
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, bounded};
use rustc_hash::FxHashMap;

use super::Query;
use crate::api::host::Host;
use crate::graph::Ids;
use crate::pipeline::{Listed, Plan};
use crate::support::control::{cannot_start, worker_lost};
use crate::support::{Control, Result};

/// One copy of a pattern: the image of each pattern vertex, in the order of [`Pattern::vertex_names`].
///
/// [`Pattern::vertex_names`]: crate::Pattern::vertex_names
#[derive(Clone, PartialEq, Eq)]
pub struct Occurrence {
    vertices: Vec<u32>,
    /// The ids, end to end.
    text: String,
    /// Where each id ends in `text`.
    ends: Vec<usize>,
}

impl Occurrence {
    /// Each image's place among the host's vertices as they were given, from 0.
    pub fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    /// Each image's id in the host's file.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = &str> {
        let start = |at: usize| at.checked_sub(1).map_or(0, |before| self.ends[before]);
        (0..self.ends.len()).map(move |at| &self.text[start(at)..self.ends[at]])
    }
}

impl fmt::Debug for Occurrence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.ids()).finish()
    }
}

const BLOCK: u32 = 1024;
const BLOCKS_KEPT: usize = 1024;

/// Turns rows of host numbers into the caller's terms, in bounded memory.
pub(super) struct OccurrenceReader {
    host: Host,
    /// The places and ids of the blocks of vertices that were last used, by each block's first vertex.
    blocks: FxHashMap<u32, (Vec<u32>, Ids)>,
    /// The last row. The next one reuses its memory.
    copy: Occurrence,
}

impl OccurrenceReader {
    pub(super) fn new(host: &Host) -> Self {
        let copy = Occurrence { vertices: Vec::new(), text: String::new(), ends: Vec::new() };
        Self { host: host.clone(), blocks: FxHashMap::default(), copy }
    }

    pub(super) fn read(&mut self, row: &[u32]) -> Result<&Occurrence> {
        let store = self.host.store();
        let Occurrence { vertices, text, ends } = &mut self.copy;
        vertices.clear();
        text.clear();
        ends.clear();
        for &v in row {
            let first = v - v % BLOCK;
            if !self.blocks.contains_key(&first) {
                if self.blocks.len() == BLOCKS_KEPT {
                    self.blocks.clear();
                }
                let range = first..store.vertex_count().min(first + BLOCK);
                self.blocks.insert(first, (store.read_file_order(range.clone())?, store.read_ids(range)?));
            }
            let (places, ids) = &self.blocks[&first];
            vertices.push(places[(v - first) as usize]);
            text.push_str(ids.text(v - first, &mut itoa::Buffer::new()));
            ends.push(text.len());
        }
        Ok(&self.copy)
    }
}

/// An iterator of copies. Nothing follows an error, and dropping it stops the work behind it.
///
/// Each item owns its memory. [`next_ref`](Self::next_ref) lends the copies instead.
pub struct Copies {
    reader: OccurrenceReader,
    width: usize,
    rows: Vec<u32>,
    used: usize,
    lister: Option<Lister>,
}

/// A thread that lists a little ahead of the iterator.
struct Lister {
    batches: Receiver<Vec<u32>>,
    thread: JoinHandle<Result<()>>,
    control: Control,
}

impl Lister {
    fn join(self) -> Result<()> {
        drop(self.batches);
        self.thread.join().unwrap_or_else(|_| Err(worker_lost()))
    }
}

impl Iterator for Copies {
    type Item = Result<Occurrence>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_ref().map(Option::<&Occurrence>::cloned).transpose()
    }

    /// The lower bound is the number of copies that are ready, unless the host turns out to be damaged.
    fn size_hint(&self) -> (usize, Option<usize>) {
        let ready = (self.rows.len() - self.used) / self.width;
        (ready, self.lister.is_none().then_some(ready))
    }
}

impl Copies {
    /// As [`next`](Iterator::next), but with no allocation for each copy: every call overwrites the last one's.
    ///
    /// ```
    /// use surfsplit::{Control, Host, Query};
    ///
    /// let mut squares = Query::new("C4".parse()?).copies(&Host::open("grid3x3")?, &Control::new())?;
    /// let mut through = [0; 9];
    /// while let Some(square) = squares.next_ref()? {
    ///     square.vertices().iter().for_each(|&v| through[v as usize] += 1);
    /// }
    /// assert_eq!(through, [1, 2, 1, 2, 4, 2, 1, 2, 1]);
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn next_ref(&mut self) -> Result<Option<&Occurrence>> {
        while self.used == self.rows.len() {
            let Some(rows) = self.lister.as_ref().and_then(|lister| lister.batches.recv().ok()) else {
                return self.lister.take().map_or(Ok(()), Lister::join).map(|()| None);
            };
            self.rows = rows;
            self.used = 0;
        }
        self.used += self.width;
        if let Err(error) = self.reader.read(&self.rows[self.used - self.width..self.used]) {
            self.stop();
            return Err(error);
        }
        Ok(Some(&self.reader.copy))
    }

    fn new(query: &Query, host: &Host, rows: Vec<u32>, lister: Option<Lister>) -> Self {
        Self { reader: OccurrenceReader::new(host), width: query.pattern.vertex_names().len(), rows, used: 0, lister }
    }

    fn stop(&mut self) {
        self.used = self.rows.len();
        if let Some(lister) = self.lister.take() {
            lister.control.cancel();
            // It reports the cancellation, which nobody needs to hear of.
            let _ = lister.join();
        }
    }
}

impl Drop for Copies {
    fn drop(&mut self) {
        self.stop();
    }
}

impl fmt::Debug for Copies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Copies").finish_non_exhaustive()
    }
}

impl Query {
    /// One copy, the same on every run, or `None` if there is none. It stops as soon as it has one.
    ///
    /// ```
    /// use surfsplit::{Control, Host, Pattern, Query};
    ///
    /// let host = Host::open("a-b,b-c,c-a,c-d")?;
    /// let copy = Query::new(Pattern::open("C3")?).find(&host, &Control::new())?.expect("there is a triangle");
    /// assert!(copy.ids().all(|id| id != "d"));
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn find(&self, host: &Host, control: &Control) -> Result<Option<Occurrence>> {
        self.plan(host, control)?.find(0)?.map(|row| OccurrenceReader::new(host).read(&row).cloned()).transpose()
    }

    /// Every copy once, in the order of a listing. Only a little work is done ahead of the iterator.
    ///
    /// ```
    /// use surfsplit::{Control, Host, Pattern, Query};
    ///
    /// // Three of nearly a billion.
    /// let copies = Query::new(Pattern::open("3K2")?).copies(&Host::open("grid30x30")?, &Control::new())?;
    /// for copy in copies.take(3) {
    ///     assert_eq!(copy?.vertices().len(), 6);
    /// }
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn copies(&self, host: &Host, control: &Control) -> Result<Copies> {
        let control = control.child();
        let plan = self.plan(host, &control)?;
        let (sender, batches) = bounded(1);
        let list = move || {
            let mut pass_on = |event: Listed| match event {
                Listed::Rows(rows) => Ok(sender.send(rows.to_vec()).is_ok()),
                Listed::JobDone(..) => Ok(true),
            };
            plan.list(0, 0..plan.jobs().len(), &mut pass_on).map(drop)
        };
        let thread = thread::Builder::new().spawn(list).map_err(cannot_start)?;
        Ok(Copies::new(self, host, Vec::new(), Some(Lister { batches, thread, control })))
    }

    /// `count` copies, uniform and independent, or none if the host has none.
    /// A seed gives the same copies at any number of threads.
    ///
    /// ```
    /// use surfsplit::{Control, Host, Pattern, Query};
    ///
    /// let sample = Query::new(Pattern::open("P4")?).sample(&Host::open("K5")?, 10, 7, &Control::new())?;
    /// assert_eq!(sample.collect::<Result<Vec<_>, _>>()?.len(), 10);
    /// # Ok::<(), surfsplit::Error>(())
    /// ```
    pub fn sample(&self, host: &Host, count: u64, seed: u64, control: &Control) -> Result<Copies> {
        Ok(Copies::new(self, host, self.sample_rows(host, count, seed, control)?, None))
    }

    pub(super) fn sample_rows(&self, host: &Host, count: u64, seed: u64, control: &Control) -> Result<Vec<u32>> {
        self.afford_samples(count, control)?;
        self.plan(host, control)?.sample(0, count as usize, seed)
    }

    pub(super) fn afford_samples(&self, count: u64, control: &Control) -> Result<()> {
        // Each sample has its rank, and its row twice while the rows are put in order.
        let bytes = count.saturating_mul(96 + 8 * self.pattern.vertex_names().len() as u64);
        if !control.memory.fits(bytes) || bytes > isize::MAX as u64 {
            let otherwise = ", or draw fewer at a time with different seeds";
            return Err(control.memory.refusal(&format!("drawing {count} samples"), bytes, otherwise));
        }
        Ok(())
    }

    /// Lists `jobs` of this query's plan, until `limit` rows have come or `on_event` returns false.
    pub(crate) fn list_part(
        &self,
        plan: &Plan,
        jobs: Range<usize>,
        limit: Option<u64>,
        on_event: &mut dyn FnMut(Listed) -> Result<bool>,
    ) -> Result<()> {
        let width = self.pattern.vertex_names().len();
        let mut room = limit.unwrap_or(u64::MAX);
        let mut pass_on = |event: Listed| {
            let Listed::Rows(rows) = event else { return on_event(event) };
            let taken = room.min((rows.len() / width) as u64);
            room -= taken;
            Ok(on_event(Listed::Rows(&rows[..taken as usize * width]))? && room > 0)
        };
        if limit == Some(0) { Ok(()) } else { plan.list(0, jobs, &mut pass_on).map(drop) }
    }
}
