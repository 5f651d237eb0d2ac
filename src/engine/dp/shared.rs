//! The memo that windows and threads share, and how its history is kept from deciding anything.
//!
//! Whether a window's tables fit decides its engine, and so the order of its copies. What other windows left in the
//! memo depends on the threads, so it must not count: a window *fits* if it would with an empty memo. A shared memo
//! holds all that an empty one would learn, so fitting with it proves that. Failing with it proves nothing, and the
//! window is walked again with a memo of its own.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::Dp;
use super::join::Joiner;
use super::memo::lock;
use super::meter::DpMeter;
use super::shapes::Shapes;
use super::walk::TableWorker;
use crate::engine::contract::Stop;
use crate::pattern::{Motif, Parts};

pub(super) struct SharedMemo {
    pub(super) shapes: Mutex<Shapes>,
    /// Their caches hold ids of `shapes`.
    idle: Mutex<Vec<TableWorker>>,
    windows: AtomicU64,
}

impl SharedMemo {
    pub(super) fn new(motif: &Motif, parts: &Parts) -> Arc<Self> {
        let shapes = Mutex::new(Shapes::new(motif, parts));
        Arc::new(Self { shapes, idle: Mutex::default(), windows: AtomicU64::new(0) })
    }

    pub(super) fn worker(&self) -> TableWorker {
        let idle = lock(&self.idle).pop();
        idle.unwrap_or_else(|| TableWorker::new(&self.shapes, Joiner::new()))
    }

    pub(super) fn retire(&self, worker: TableWorker) {
        lock(&self.idle).push(worker);
    }
}

impl Dp {
    /// Runs `walk` once or twice. It is out of memory only if it would be with an empty memo, or, where the engine
    /// decides no order, nearly so.
    pub(super) fn with_memo<T>(
        &self,
        meter: &DpMeter,
        walk: impl Fn(&SharedMemo) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let shared = lock(&self.memo).clone();
        shared.windows.fetch_add(1, Relaxed);
        let inherited = lock(&shared.shapes).bytes();
        match walk(&shared) {
            Err(Stop::OutOfMemory) => {}
            outcome => return outcome,
        }
        if inherited < meter.peak_bytes() / 4 && !meter.allowance.decides_order {
            return Err(Stop::OutOfMemory);
        }
        let was_alone = shared.windows.load(Relaxed) == 1;
        *lock(&self.memo) = SharedMemo::new(&self.motif, &self.parts);
        drop(shared);
        if was_alone {
            return Err(Stop::OutOfMemory);
        }
        meter.restart();
        let own = SharedMemo::new(&self.motif, &self.parts);
        own.windows.fetch_add(1, Relaxed);
        walk(&own).inspect(|_| *lock(&self.memo) = own)
    }
}
