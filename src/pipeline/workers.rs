//! Items go to workers through one bounded channel, and their results come back in order through others.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use crossbeam_channel::{Sender, bounded};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::support::control::{cannot_start, worker_lost};
use crate::support::{Control, Result};

/// Clones share one pool, which starts when it is first needed.
#[derive(Clone)]
pub(super) struct Workers {
    threads: usize,
    /// How many items may be in progress at once.
    lanes: usize,
    pool: Arc<OnceLock<Result<ThreadPool>>>,
}

impl Workers {
    pub(super) fn new(threads: usize, lanes: usize) -> Self {
        Self { threads, lanes: lanes.clamp(1, threads), pool: Arc::default() }
    }

    pub(super) fn is_parallel(&self) -> bool {
        self.threads > 1
    }

    pub(super) fn lanes(&self) -> usize {
        self.lanes
    }

    /// Runs `work` where rayon has our threads, so that it can split one large window.
    pub(super) fn install<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        if !self.is_parallel() {
            return work();
        }
        let pool =
            self.pool.get_or_init(|| ThreadPoolBuilder::new().num_threads(self.threads).build().map_err(cannot_start));
        pool.as_ref().map_err(Clone::clone)?.install(work)
    }

    /// Returns false if `consume` did. An error or an early end stops the work in progress, through its control.
    pub(super) fn in_order<I: Send, T: Send>(
        &self,
        items: Vec<I>,
        control: &Control,
        work: &(dyn Fn(I, &Control) -> Result<T> + Sync),
        consume: &mut dyn FnMut(usize, T) -> Result<bool>,
    ) -> Result<bool> {
        let run = |item: I, control: &Control| control.check().and_then(|()| self.install(|| work(item, control)));
        let lanes = self.lanes.min(items.len());
        if lanes <= 1 {
            for (index, item) in items.into_iter().enumerate() {
                if !consume(index, run(item, control)?)? {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        let control = &control.child();
        let ahead = lanes + 1;
        let (orders, inbox) = bounded::<(I, Sender<Result<T>>)>(ahead);
        std::thread::scope(|scope| {
            let (orders, _stop) = (orders, StopOnDrop(control));
            for _ in 0..lanes {
                let inbox = inbox.clone();
                let worker = move || {
                    for (item, reply) in inbox {
                        // Nobody listens once the run has ended.
                        let _ = reply.send(run(item, control));
                    }
                };
                std::thread::Builder::new().spawn_scoped(scope, worker).map_err(cannot_start)?;
            }
            drop(inbox);
            let (mut items, mut pending) = (items.into_iter(), VecDeque::new());
            for index in 0..items.len() {
                for item in items.by_ref().take(ahead - pending.len()) {
                    let (reply, result) = bounded(1);
                    orders.send((item, reply)).map_err(|_| worker_lost())?;
                    pending.push_back(result);
                }
                let result = pending.pop_front().and_then(|result| result.recv().ok()).ok_or_else(worker_lost)?;
                if !consume(index, result?)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }
}

struct StopOnDrop<'a>(&'a Control);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::{Error, ErrorKind};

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
