//! Work done on several threads, whose results come back in the order given.

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use crate::support::Result;
use crate::support::control::{cannot_start, worker_lost};

pub(crate) type Worker<In, Out> = Box<dyn FnMut(In) -> Result<Out> + Send>;
type Order<In, Out> = (In, Sender<Result<Out>>);

/// Has threads of its own, because its caller may be the only thread of a rayon pool.
pub(crate) struct InOrder<In, Out> {
    hire: Arc<dyn Fn() -> Worker<In, Out> + Send + Sync>,
    /// Works on the caller's thread, so that a small job starts no threads.
    local: Worker<In, Out>,
    threads: usize,
    orders: Option<Sender<Order<In, Out>>>,
    workers: Vec<JoinHandle<()>>,
    pending: VecDeque<Receiver<Result<Out>>>,
}

impl<In: Send + 'static, Out: Send + 'static> InOrder<In, Out> {
    pub(crate) fn new(threads: usize, hire: impl Fn() -> Worker<In, Out> + Send + Sync + 'static) -> Self {
        let local = hire();
        Self { hire: Arc::new(hire), local, threads, orders: None, workers: Vec::new(), pending: VecDeque::new() }
    }

    /// Takes one more input, and delivers the results that are ready or must make room.
    pub(crate) fn push(&mut self, input: In, deliver: &mut dyn FnMut(Out) -> Result<()>) -> Result<()> {
        if self.threads <= 1 {
            return self.drain(Some(input), deliver);
        }
        let (reply, result) = bounded(1);
        self.orders()?.send((input, reply)).map_err(|_| worker_lost())?;
        self.pending.push_back(result);
        while self.pending.len() > 2 * self.threads || self.pending.front().is_some_and(|next| !next.is_empty()) {
            self.deliver_next(deliver)?;
        }
        Ok(())
    }

    /// Delivers every result, ending with that of `last`.
    pub(crate) fn drain(&mut self, last: Option<In>, deliver: &mut dyn FnMut(Out) -> Result<()>) -> Result<()> {
        let last = last.map(&mut self.local).transpose()?;
        while !self.pending.is_empty() {
            self.deliver_next(deliver)?;
        }
        last.map_or(Ok(()), deliver)
    }

    fn deliver_next(&mut self, deliver: &mut dyn FnMut(Out) -> Result<()>) -> Result<()> {
        let Some(next) = self.pending.pop_front() else { return Ok(()) };
        deliver(next.recv().map_err(|_| worker_lost())??)
    }

    fn orders(&mut self) -> Result<&Sender<Order<In, Out>>> {
        if self.orders.is_none() {
            // `pending` bounds this channel.
            let (orders, inbox) = unbounded::<Order<In, Out>>();
            for _ in 0..self.threads {
                let (inbox, mut work) = (inbox.clone(), (self.hire)());
                self.workers.push(
                    thread::Builder::new()
                        .spawn(move || {
                            for (input, reply) in inbox {
                                // Nobody listens once the caller has failed.
                                let _ = reply.send(work(input));
                            }
                        })
                        .map_err(cannot_start)?,
                );
            }
            self.orders = Some(orders);
        }
        self.orders.as_ref().ok_or_else(worker_lost)
    }
}

impl<In, Out> Drop for InOrder<In, Out> {
    fn drop(&mut self) {
        self.orders = None;
        for worker in self.workers.drain(..) {
            // A worker's panic has been reported as a lost result already.
            let _ = worker.join();
        }
    }
}
