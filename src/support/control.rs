//! What a caller lends to long work: threads, memory, time, and a way to watch and stop it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crate::support::Thresholds;
use crate::support::memory::Memory;
use crate::support::{Error, ErrorKind, Result, Wording, visible};

/// What the work would have had on a program's main thread.
const MAIN_STACK_BYTES: usize = 8 << 20;

/// Receives progress and notices. Its methods may be called from any thread.
pub trait Observer: Send + Sync {
    /// `done` of `total` units of the named stage are finished.
    fn progress(&self, _stage: &str, _done: u64, _total: u64) {}

    /// Something that the user should know, but that does not make the answer wrong.
    fn notice(&self, _message: &str) {}
}

/// Threads, memory, time limit, cancellation and observer for a piece of work.
///
/// Clones share one cancellation flag.
#[derive(Clone, Default)]
pub struct Control {
    threads: usize,
    pub(crate) memory: Memory,
    pub(crate) thresholds: Thresholds,
    scratch: Option<Arc<Path>>,
    deadline: Option<Instant>,
    cancelled: Arc<AtomicBool>,
    /// The flags of the controls that this one is a child of.
    inherited: Vec<Arc<AtomicBool>>,
    observer: Option<Arc<dyn Observer>>,
    /// Of notices, and of the errors in a run's report.
    pub(crate) wording: Wording,
    /// Hears of the vertices that an engine has dealt with, while it is still inside a window.
    stepper: Option<Arc<dyn Fn(u64) + Send + Sync>>,
}

impl Control {
    /// All cores, no limits and no observer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this many worker threads; 0 means one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Keeps working memory within this many bytes, or fails with [`ErrorKind::Limit`]. What the system
    /// allows this process is a limit too, with or without this one.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = self.memory.with_budget(Some(bytes));
        self
    }

    /// Keeps what does not fit in memory in this folder, in files that have no name. The default is the folder of the
    /// output where a call has one, and else the system's temporary folder.
    pub fn scratch(mut self, folder: impl AsRef<Path>) -> Self {
        self.scratch = Some(folder.as_ref().into());
        self
    }

    /// Fails with [`ErrorKind::Timeout`] once this much time has passed from now.
    pub fn timeout(mut self, limit: Duration) -> Self {
        self.deadline = Instant::now().checked_add(limit);
        self
    }

    /// Sends progress and notices to `observer`.
    pub fn observer(mut self, observer: Arc<dyn Observer>) -> Self {
        self.observer = Some(observer);
        self
    }

    /// Makes all work under this control, or a clone of it, fail with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// A control that stops with this one, and can also be cancelled alone.
    pub(crate) fn child(&self) -> Self {
        let mut child = Self { cancelled: Arc::default(), ..self.clone() };
        child.inherited.push(self.cancelled.clone());
        child
    }

    /// The same limits, for work on one of several inputs: its notices start with `subject`.
    pub(crate) fn about(&self, subject: &str) -> Self {
        struct About(String, Arc<dyn Observer>);
        impl Observer for About {
            fn progress(&self, stage: &str, done: u64, total: u64) {
                self.1.progress(&format!("{}: {stage}", self.0), done, total);
            }

            fn notice(&self, message: &str) {
                self.1.notice(&format!("{}: {message}", self.0));
            }
        }
        let observer = self.observer.clone().map(|observer| Arc::new(About(visible(subject).into(), observer)) as _);
        Self { observer, ..self.clone() }
    }

    #[cfg(test)]
    pub(crate) fn with_thresholds(self, thresholds: Thresholds) -> Self {
        Self { thresholds, ..self }
    }

    pub(crate) fn with_stepper(&self, stepper: impl Fn(u64) + Send + Sync + 'static) -> Self {
        Self { stepper: self.observer.is_some().then(|| Arc::new(stepper) as _), ..self.clone() }
    }

    pub(crate) fn step(&self, vertices: u64) {
        if let Some(stepper) = &self.stepper {
            stepper(vertices);
        }
    }

    /// The same limits, for work that the observer need not hear of.
    pub(crate) fn unobserved(&self) -> Self {
        Self { observer: None, ..self.clone() }
    }

    /// Fails if the work should stop. It reads the clock, so call it about once a millisecond.
    pub(crate) fn check(&self) -> Result<()> {
        if self.inherited.iter().chain([&self.cancelled]).any(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled; the result is incomplete"));
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => {
                Err(Error::new(ErrorKind::Timeout, "the time limit passed; the result is incomplete")
                    .remedy("raise --timeout"))
            }
            _ => Ok(()),
        }
    }

    /// Runs work that cannot [check](Self::check) on a thread of its own, and calls `meanwhile` now and then. Work
    /// that should stop is left to end by itself, so it must have no effect but its result.
    pub(crate) fn wait_for<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        meanwhile: impl Fn(),
    ) -> Result<T> {
        let (sender, result) = channel();
        // Nobody listens once the wait has ended.
        let thread = std::thread::Builder::new().stack_size(MAIN_STACK_BYTES);
        thread.spawn(move || drop(sender.send(work()))).map_err(cannot_start)?;
        loop {
            match result.recv_timeout(Duration::from_millis(20)) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => self.check().map(|()| meanwhile())?,
                Err(RecvTimeoutError::Disconnected) => return Err(worker_lost()),
            }
        }
    }

    pub(crate) fn thread_count(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    /// Takes these threads and this budget where the caller chose none.
    pub(crate) fn or_else(&self, threads: usize, memory: Option<u64>) -> Self {
        let threads = if self.threads == 0 { threads } else { self.threads };
        Self { threads, memory: self.memory.with_budget(self.memory.budget().or(memory)), ..self.clone() }
    }

    /// Takes this folder for scratch, if there is one and the caller chose none.
    pub(crate) fn or_scratch(&self, folder: Option<impl AsRef<Path>>) -> Self {
        Self { scratch: self.scratch.clone().or_else(|| Some(folder?.as_ref().into())), ..self.clone() }
    }

    pub(crate) fn scratch_folder(&self) -> PathBuf {
        self.scratch.as_deref().map_or_else(std::env::temp_dir, Path::to_owned)
    }

    pub(crate) fn memory_budget(&self) -> Option<u64> {
        self.memory.budget()
    }

    /// Runs `work` where rayon has this control's number of threads.
    pub(crate) fn in_pool<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let is_in_pool = rayon::current_thread_index().is_some();
        if self.threads == 0 || is_in_pool || self.threads == cores() {
            if !is_in_pool {
                start_global_pool()?;
            }
            if self.threads == 0 || self.threads == rayon::current_num_threads() {
                return work();
            }
        }
        rayon_pool(self.threads)?.install(work)
    }

    pub(crate) fn progress(&self, stage: &str, done: u64, total: u64) {
        if let Some(observer) = &self.observer {
            observer.progress(&visible(stage), done, total);
        }
    }

    pub(crate) fn notice(&self, message: &str) {
        if let Some(observer) = &self.observer {
            observer.notice(&visible(&self.wording.apply(message)));
        }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control")
            .field("threads", &self.threads)
            .field("memory", &self.memory.budget())
            .field("deadline", &self.deadline)
            .finish_non_exhaustive()
    }
}

/// As it was when first asked, which spares each small graph the system calls.
fn cores() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

pub(super) fn rayon_pool(threads: usize) -> Result<rayon::ThreadPool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(cannot_start)
}

/// Rayon would start it on first use, and panic if the system refused a thread.
fn start_global_pool() -> Result<()> {
    static STARTED: LazyLock<Result<()>> = LazyLock::new(|| match rayon::ThreadPoolBuilder::new().build_global() {
        // An error with no source says that the pool runs already.
        Err(error) if std::error::Error::source(&error).is_some() => Err(cannot_start(error)),
        _ => Ok(()),
    });
    STARTED.clone()
}

pub(crate) fn cannot_start(error: impl std::error::Error + Send + Sync + 'static) -> Error {
    let refusal = Error::limit(format!("cannot start a thread: {error}"));
    refusal.remedy("lower --threads, or give the process more memory").caused_by(error)
}

/// A thread has panicked, and has printed why.
pub(crate) fn worker_lost() -> Error {
    Error::internal("a worker thread stopped")
}
