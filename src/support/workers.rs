//! The one worker pool. Items go to the workers through one channel, and each result comes back through a channel of
//! its own, so that results are taken in the order of their items.
//!
//! [`Workers`] runs a list of items with borrowed data. [`InOrder`] is fed item by item, and lives as long as a writer.
//! Both have threads of their own, because their caller may be the only thread of a rayon pool.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};
use rayon::ThreadPool;

use super::control::{Control, cannot_start, rayon_pool, worker_lost};
use super::error::{Error, Result};

/// An item, and where its result goes.
type Order<In, Out> = (In, Sender<Out>);

/// The items in flight. The workers end when it is dropped.
struct Queue<In, Out> {
    /// Callers bound it, through the length of `pending`.
    orders: Sender<Order<In, Out>>,
    pending: VecDeque<Receiver<Out>>,
}

/// A worker's end of a [`Queue`].
struct Inbox<In, Out>(Receiver<Order<In, Out>>);

impl<In, Out> Queue<In, Out> {
    /// `start` gives each of `workers` inboxes a thread.
    fn new(workers: usize, mut start: impl FnMut(Inbox<In, Out>) -> std::io::Result<()>) -> Result<Self> {
        let (orders, inbox) = unbounded();
        (0..workers).try_for_each(|_| start(Inbox(inbox.clone()))).map_err(cannot_start)?;
        Ok(Self { orders, pending: VecDeque::new() })
    }

    fn push(&mut self, item: In) -> Result<()> {
        let (reply, result) = bounded(1);
        self.orders.send((item, reply)).map_err(|_| worker_lost())?;
        self.pending.push_back(result);
        Ok(())
    }

    fn is_ready(&self) -> bool {
        self.pending.front().is_some_and(|next| !next.is_empty())
    }

    /// Waits for the result of the oldest item in flight.
    fn pop(&mut self) -> Result<Out> {
        self.pending.pop_front().and_then(|result| result.recv().ok()).ok_or_else(worker_lost)
    }
}

impl<In, Out> Inbox<In, Out> {
    fn serve(self, mut work: impl FnMut(In) -> Out) {
        for (item, reply) in self.0 {
            // Nobody listens once the caller has ended or failed.
            let _ = reply.send(work(item));
        }
    }
}

/// Threads, and how many items they may have in progress. Clones share one rayon pool, which starts when it is first
/// needed.
#[derive(Clone)]
pub(crate) struct Workers {
    threads: usize,
    /// A slot is the memory for one item in progress. Rayon shares the threads among the items that have one.
    slots: usize,
    pool: Arc<OnceLock<Result<ThreadPool>>>,
}

impl Workers {
    pub(crate) fn new(threads: usize, slots: usize) -> Self {
        Self { threads, slots: slots.clamp(1, threads), pool: Arc::default() }
    }

    /// The same threads, with no more slots than these.
    pub(crate) fn within(&self, slots: usize) -> Self {
        Self { slots: slots.clamp(1, self.slots), ..self.clone() }
    }

    pub(crate) fn is_parallel(&self) -> bool {
        self.threads > 1
    }

    pub(crate) fn slots(&self) -> usize {
        self.slots
    }

    /// Runs `work` where rayon has our threads, so that it can split one large item.
    pub(crate) fn install<T: Send, E: From<Error> + Send>(
        &self,
        work: impl FnOnce() -> Result<T, E> + Send,
    ) -> Result<T, E> {
        if !self.is_parallel() {
            return work();
        }
        self.pool.get_or_init(|| rayon_pool(self.threads)).as_ref().map_err(Clone::clone)?.install(work)
    }

    /// Hands `consume` each item's index and result, and returns false if that did. An error or an early end stops
    /// the work in progress, through its control. One item more than there are slots may be in flight.
    pub(crate) fn in_order<I: Send, T: Send, E: From<Error> + Send>(
        &self,
        items: Vec<I>,
        control: &Control,
        work: &(dyn Fn(I, &Control) -> Result<T, E> + Sync),
        consume: &mut dyn FnMut(usize, T) -> Result<bool, E>,
    ) -> Result<bool, E> {
        let run = |item: I, control: &Control| {
            control.check()?;
            self.install(|| work(item, control))
        };
        let slots = self.slots.min(items.len());
        if slots <= 1 {
            for (index, item) in items.into_iter().enumerate() {
                if !consume(index, run(item, control)?)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let control = &control.child();
        thread::scope(|scope| {
            let _cancel = CancelOnDrop(control);
            let mut queue = Queue::new(slots, |inbox| {
                thread::Builder::new().spawn_scoped(scope, move || inbox.serve(|item| run(item, control))).map(drop)
            })?;
            let mut items = items.into_iter();
            for index in 0..items.len() {
                items.by_ref().take(slots + 1 - queue.pending.len()).try_for_each(|item| queue.push(item))?;
                if !consume(index, queue.pop()??)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}

pub(super) struct CancelOnDrop<'a>(pub(super) &'a Control);

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// What one thread does with each item. It may keep buffers between them.
pub(crate) type Worker<In, Out> = Box<dyn FnMut(In) -> Result<Out> + Send>;

/// Workers that take items as they are pushed.
pub(crate) struct InOrder<In, Out> {
    new_worker: Box<dyn Fn() -> Worker<In, Out> + Send + Sync>,
    /// Works on the caller's thread, so that a small job starts no threads.
    local: Worker<In, Out>,
    threads: usize,
    queue: Option<Queue<In, Result<Out>>>,
    started: Vec<JoinHandle<()>>,
}

impl<In: Send + 'static, Out: Send + 'static> InOrder<In, Out> {
    pub(crate) fn new(threads: usize, new_worker: impl Fn() -> Worker<In, Out> + Send + Sync + 'static) -> Self {
        let local = new_worker();
        Self { new_worker: Box::new(new_worker), local, threads, queue: None, started: Vec::new() }
    }

    /// Takes one more item, and delivers the results that are ready or must make room.
    pub(crate) fn push(&mut self, item: In, deliver: &mut dyn FnMut(Out) -> Result<()>) -> Result<()> {
        if self.threads <= 1 {
            return self.drain(Some(item), deliver);
        }
        let queue = match &mut self.queue {
            Some(queue) => queue,
            unstarted => unstarted.insert(Queue::new(self.threads, |inbox| {
                let work = (self.new_worker)();
                thread::Builder::new().spawn(move || inbox.serve(work)).map(|thread| self.started.push(thread))
            })?),
        };
        queue.push(item)?;
        while queue.pending.len() > 2 * self.threads || queue.is_ready() {
            deliver(queue.pop()??)?;
        }
        Ok(())
    }

    /// Delivers every result, ending with that of `last`.
    pub(crate) fn drain(&mut self, last: Option<In>, deliver: &mut dyn FnMut(Out) -> Result<()>) -> Result<()> {
        let last = last.map(&mut self.local).transpose()?;
        while let Some(queue) = self.queue.as_mut().filter(|queue| !queue.pending.is_empty()) {
            deliver(queue.pop()??)?;
        }
        last.map_or(Ok(()), deliver)
    }
}

impl<In, Out> Drop for InOrder<In, Out> {
    fn drop(&mut self) {
        self.queue = None;
        for thread in self.started.drain(..) {
            // A worker's panic has been reported as a lost result already.
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::ErrorKind;

    #[test]
    fn one_failure_stops_work_that_would_never_end() {
        let control = Control::new();
        let work = |item: u32, control: &Control| match item {
            0 | 1 => Ok(item),
            2 => Err(Error::input("broken")),
            _ => loop {
                control.check()?;
                std::thread::yield_now();
            },
        };
        let mut seen = Vec::new();
        let outcome = Workers::new(4, 4).in_order((0..50).collect(), &control, &work, &mut |_, item| {
            seen.push(item);
            Ok(true)
        });
        assert_eq!((outcome.unwrap_err().kind(), seen), (ErrorKind::Input, vec![0, 1]));
        assert!(control.check().is_ok());
    }
}
