//! Rows that several threads make, in parts, and that one thread takes in order.
//!
//! Each part in flight has a bounded channel, so a thread that runs ahead waits, and memory does not grow with the rows.
//! The rows and their order are those of one thread that takes the parts in turn. Only the batches may be cut otherwise.

use std::collections::VecDeque;
use std::thread;

use crossbeam_channel::{Sender, bounded, unbounded};

use super::control::{Control, cannot_start, worker_lost};
use super::error::Error;
use super::workers::CancelOnDrop;

/// Rows are handed over in batches of about this many numbers.
const BATCH: usize = 1 << 14;
/// A batch is larger than the last by one part in this many, so few rows wait on those that follow them.
const GROWTH_PARTS: usize = 16;
/// A part may hold several times its expected batches, since parts are uneven.
const BATCHES_AHEAD: usize = 32;
const PARTS_PER_THREAD: usize = 3;
/// There is a thread for each this many bytes of memory, of which its batches take a small share.
const BYTES_PER_THREAD: u64 = 64 << 20;

/// The size of the batch that follows one of this `size`, which came to hold `numbers`.
pub(crate) fn next_batch_size(size: usize, numbers: usize) -> usize {
    BATCH.min(size + numbers.div_ceil(GROWTH_PARTS))
}

/// Changes or drops rows of a batch, on the thread that made it.
pub(crate) type Adapt<'a> = &'a (dyn Fn(&mut Vec<u32>) + Sync);

/// Where the rows of a listing go.
pub(crate) struct RowStream<'a> {
    pub(crate) control: &'a Control,
    /// If not, the caller's thread makes all rows.
    pub(crate) is_parallel: bool,
    /// The numbers in each thread's first batch.
    pub(crate) batch_size: usize,
    pub(crate) adapt: Adapt<'a>,
    /// Takes whole rows on the caller's thread, and tells whether more are wanted.
    pub(crate) consume: &'a mut dyn FnMut(&[u32]) -> bool,
}

/// One thread's rows that have yet to be sent.
struct Unsent<'a> {
    rows: Vec<u32>,
    batch_size: usize,
    adapt: Adapt<'a>,
}

/// Takes the rows of one part.
pub(crate) struct PartRows<'a, 'b> {
    unsent: &'a mut Unsent<'b>,
    send: &'a mut dyn FnMut(&mut Vec<u32>) -> bool,
    is_wanted: bool,
}

impl PartRows<'_, '_> {
    /// Tells whether more rows are wanted. If not, the part may end with any outcome.
    #[inline]
    pub(crate) fn push(&mut self, row: &[u32]) -> bool {
        self.unsent.rows.extend_from_slice(row);
        self.unsent.rows.len() < self.unsent.batch_size || self.flush()
    }

    fn flush(&mut self) -> bool {
        let Unsent { rows, batch_size, adapt } = self.unsent;
        *batch_size = next_batch_size(*batch_size, rows.len());
        adapt(rows);
        self.is_wanted = self.is_wanted && (rows.is_empty() || (self.send)(rows));
        rows.clear();
        self.is_wanted
    }
}

impl Unsent<'_> {
    /// The outcome of `list`, once all its rows are sent. `None` if they were not all wanted.
    fn run<T>(
        &mut self,
        send: &mut dyn FnMut(&mut Vec<u32>) -> bool,
        list: impl FnOnce(&mut PartRows) -> T,
    ) -> Option<T> {
        let mut rows = PartRows { unsent: self, send, is_wanted: true };
        let outcome = list(&mut rows);
        rows.flush().then_some(outcome)
    }
}

enum Message<T> {
    Rows(Vec<u32>),
    End(T),
}

impl<'a> RowStream<'a> {
    fn unsent(&self) -> Unsent<'a> {
        Unsent { rows: Vec::new(), batch_size: self.batch_size, adapt: self.adapt }
    }

    /// Hands over the rows of `list`, on this thread. Returns false if they were not all wanted.
    pub(crate) fn in_one_part<E>(&mut self, list: impl FnOnce(&mut PartRows) -> Result<(), E>) -> Result<bool, E> {
        let outcome = self.unsent().run(&mut |rows| (self.consume)(rows), list);
        Ok(outcome.transpose()?.is_some())
    }

    /// As [`in_one_part`](Self::in_one_part), for the parts `0..parts`. Each thread has a `state` of its own, which must
    /// not change any part's rows. `between` gets the result of each part but the last, before the next one's rows.
    pub(crate) fn in_parts<S, T: Send, E: From<Error> + Send>(
        &mut self,
        parts: u64,
        state: impl Fn() -> S + Sync,
        list: impl Fn(&mut S, u64, &mut PartRows, &Control) -> Result<T, E> + Sync,
        mut between: impl FnMut(T) -> Result<(), E>,
    ) -> Result<bool, E> {
        let mut end_part = |part: u64, result: T| if part + 1 < parts { between(result) } else { Ok(()) };
        let threads = self.threads_for(parts);
        if threads <= 1 {
            let mut state = state();
            let mut unsent = self.unsent();
            for part in 0..parts {
                let list = |rows: &mut PartRows| list(&mut state, part, rows, self.control);
                let Some(outcome) = unsent.run(&mut |rows| (self.consume)(rows), list) else { return Ok(false) };
                end_part(part, outcome?)?;
            }
            return Ok(true);
        }
        let control = &self.control.child();
        let serve = |orders: &mut dyn Iterator<Item = (u64, Sender<_>)>, mut unsent: Unsent| {
            let mut state = state();
            for (part, reply) in orders {
                let mut send = |rows: &mut Vec<u32>| {
                    let next = Vec::with_capacity(rows.capacity());
                    reply.send(Message::Rows(std::mem::replace(rows, next))).is_ok()
                };
                let outcome = unsent.run(&mut send, |rows| list(&mut state, part, rows, control));
                // No part follows a failure, so a state that was left halfway is never used.
                let is_last = !matches!(outcome, Some(Ok(_)));
                if outcome.is_some_and(|outcome| reply.send(Message::End(outcome)).is_err()) || is_last {
                    break;
                }
            }
        };
        thread::scope(|scope| {
            let _cancel = CancelOnDrop(control);
            let (orders, inbox) = unbounded();
            for inbox in std::iter::repeat_n(inbox, threads) {
                let unsent = self.unsent();
                let work = || serve(&mut inbox.into_iter(), unsent);
                thread::Builder::new().spawn_scoped(scope, work).map_err(cannot_start)?;
            }
            let mut unordered = 0..parts;
            let mut pending = VecDeque::new();
            for part in 0..parts {
                for next in unordered.by_ref().take(PARTS_PER_THREAD * threads - pending.len()) {
                    let (reply, messages) = bounded(BATCHES_AHEAD);
                    // If all threads have ended, a pending part tells why.
                    let _ = orders.send((next, reply));
                    pending.push_back(messages);
                }
                let messages = pending.pop_front().ok_or_else(worker_lost)?;
                loop {
                    match messages.recv().map_err(|_| worker_lost())? {
                        Message::Rows(rows) if (self.consume)(&rows) => {}
                        Message::Rows(_) => return Ok(false),
                        Message::End(outcome) => break end_part(part, outcome?)?,
                    }
                }
            }
            Ok(true)
        })
    }

    fn threads_for(&self, parts: u64) -> usize {
        if !self.is_parallel || parts <= 1 {
            return 1;
        }
        let wanted = parts.min(self.control.thread_count() as u64);
        (self.control.memory.at_most(wanted * BYTES_PER_THREAD) / BYTES_PER_THREAD) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::{ErrorKind, Result};

    /// Part `p` has `p` rows and then fails if it is `faulty`. The part after that one never ends.
    fn rows_of(threads: usize, parts: u64, faulty: u64, wanted: usize) -> (Vec<u32>, Result<bool, ErrorKind>) {
        let mut all = Vec::new();
        let mut consume = |rows: &[u32]| {
            all.extend_from_slice(rows);
            all.len() < wanted
        };
        let control = &Control::new().threads(threads);
        let adapt = &|rows: &mut Vec<u32>| rows.iter_mut().for_each(|number| *number += 1);
        let mut stream = RowStream { control, is_parallel: true, batch_size: 1, adapt, consume: &mut consume };
        let list = |_: &mut (), part: u64, rows: &mut PartRows, control: &Control| {
            _ = (0..part as u32).all(|row| rows.push(&[part as u32, row]));
            if part > faulty {
                loop {
                    control.check()?;
                    thread::yield_now();
                }
            }
            if part == faulty { Err(Error::input("broken")) } else { Ok(()) }
        };
        let outcome = stream.in_parts(parts, || (), list, Ok);
        all.truncate(wanted);
        (all, outcome.map_err(|error| error.kind()))
    }

    #[test]
    fn rows_come_in_order_up_to_the_end_a_failure_or_the_last_that_is_wanted() {
        let expected: Vec<u32> = (0..200).flat_map(|part| (0..part).flat_map(move |row| [part + 1, row + 1])).collect();
        for threads in [1, 2, 5] {
            assert_eq!(rows_of(threads, 200, 200, usize::MAX), (expected.clone(), Ok(true)));
            assert_eq!(rows_of(threads, u64::MAX, 199, usize::MAX), (expected.clone(), Err(ErrorKind::Input)));
            assert_eq!(rows_of(threads, u64::MAX, 50, 2500), (expected[..2500].to_vec(), Ok(false)));
        }
    }
}
