//! Progress in host vertices, fine enough for an ETA also when one window is the whole host.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::support::Control;

#[derive(Clone)]
pub(super) struct Progress(Arc<Stage>);

struct Stage {
    control: Control,
    name: &'static str,
    done: AtomicU64,
    total: u64,
}

impl Progress {
    pub(super) fn new(control: &Control, name: &'static str, total: u64) -> Self {
        control.progress(name, 0, total);
        Self(Arc::new(Stage { control: control.clone(), name, done: AtomicU64::new(0), total }))
    }

    /// Tells the observer of each thousandth, and of the end.
    pub(super) fn advance(&self, vertices: u64) {
        let Stage { control, name, done, total } = &*self.0;
        let before = done.fetch_add(vertices, Relaxed);
        let step = (total / 1000).max(1);
        if (before + vertices) / step > before / step || (vertices > 0 && before + vertices == *total) {
            control.progress(name, before + vertices, *total);
        }
    }

    /// Runs `work` on `vertices` of the total. Engines may report any of them early, through the control.
    pub(super) fn during<T>(&self, vertices: u64, control: &Control, work: impl FnOnce(&Control) -> T) -> T {
        // Trials and second attempts step through vertices again, so the last few wait for the end.
        let reserve = vertices.div_ceil(50);
        let progress = self.clone();
        let left = Arc::new(AtomicU64::new(vertices - reserve));
        let early = left.clone();
        let result = work(&control.with_stepper(move |steps| {
            let before = early.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(steps)));
            progress.advance(steps.min(before.unwrap_or(0)));
        }));
        self.advance(reserve + left.swap(0, Relaxed));
        result
    }
}
