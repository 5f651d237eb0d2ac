//! Runs work on a thread of its own, while the caller's thread attends to signals, notices and progress.

use std::path::PathBuf;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;
use std::{io, mem, process, thread};

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use surfsplit::{Observer, Result};

use crate::values::{exception, lock};

const POLL: Duration = Duration::from_millis(50);
/// How long cancelled work may take to release its files before it is left to end by itself.
const GRACE: Duration = Duration::from_secs(2);
/// That of a program's main thread.
const STACK_BYTES: usize = 8 << 20;

/// The process in which rayon's global pool may have started.
static FIRST_PROCESS: LazyLock<u32> = LazyLock::new(process::id);

/// Keeps what workers report, so that they never need the GIL.
#[derive(Default)]
struct Inbox {
    notices: Mutex<Vec<String>>,
    progress: Mutex<Option<(String, u64, u64)>>,
}

impl Observer for Inbox {
    fn progress(&self, stage: &str, done: u64, total: u64) {
        *lock(&self.progress) = Some((stage.to_owned(), done, total));
    }

    fn notice(&self, message: &str) {
        lock(&self.notices).push(message.to_owned());
    }
}

#[derive(FromPyObject)]
enum Size {
    Bytes(u64),
    Text(String),
}

/// The limits of one call of the package. The time limit runs from its creation.
#[pyclass(frozen, module = "surfsplit._native")]
pub(crate) struct Control {
    control: surfsplit::Control,
    inbox: Arc<Inbox>,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Control {
    #[new]
    #[pyo3(signature = (*, threads=0, memory=None, scratch=None, timeout=None, progress=None))]
    fn new(
        threads: i64,
        memory: Option<Size>,
        scratch: Option<PathBuf>,
        timeout: Option<f64>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let threads = u16::try_from(threads)
            .map_err(|_| PyValueError::new_err(format!("threads must be from 0 to 65535, not {threads}")))?;
        let inbox = Arc::new(Inbox::default());
        let mut control = surfsplit::Control::new().threads(threads.into()).observer(inbox.clone());
        match memory {
            Some(Size::Bytes(bytes)) => control = control.memory(bytes),
            Some(Size::Text(text)) => control = control.memory(surfsplit::parse_size(&text).map_err(exception)?),
            None => {}
        }
        control = scratch.iter().fold(control, surfsplit::Control::scratch);
        if let Some(seconds) = timeout {
            if seconds.is_nan() || seconds < 0.0 {
                return Err(PyValueError::new_err(format!("timeout must be a number of seconds, not {seconds}")));
            }
            control = control.timeout(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        Ok(Self { control, inbox, progress })
    }
}

impl Control {
    /// Waits for `work` without the GIL. An exception from a signal handler or the callback cancels it.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&surfsplit::Control) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let result = Arc::new(Mutex::new(None));
        let slot = result.clone();
        let control = self.control.clone();
        self.attend(py, Box::new(move || *lock(&slot) = Some(work(&control))))?;
        let result = lock(&result).take();
        result.ok_or_else(|| PyRuntimeError::new_err("surfsplit failed internally"))?.map_err(exception)
    }

    fn attend(&self, py: Python<'_>, work: Box<dyn FnOnce() + Send>) -> PyResult<()> {
        let (sender, receiver) = channel::<()>();
        start(Box::new(move || {
            work();
            drop(sender);
        }))?;
        let receiver = Mutex::new(receiver);
        let ends_within = |time| py.detach(|| lock(&receiver).recv_timeout(time) != Err(RecvTimeoutError::Timeout));
        loop {
            let ended = ends_within(POLL);
            if let Err(error) = py.check_signals().and_then(|()| self.deliver(py)) {
                self.control.cancel();
                ends_within(GRACE);
                return Err(error);
            }
            if ended {
                return Ok(());
            }
        }
    }

    fn deliver(&self, py: Python<'_>) -> PyResult<()> {
        let notices = mem::take(&mut *lock(&self.inbox.notices));
        for notice in notices {
            py.import("logging")?.call_method1("getLogger", ("surfsplit",))?.call_method1("warning", (notice,))?;
        }
        let latest = lock(&self.inbox.progress).take();
        match (&self.progress, latest) {
            (Some(callback), Some(progress)) => callback.call1(py, progress).map(drop),
            _ => Ok(()),
        }
    }
}

fn start(work: Box<dyn FnOnce() + Send>) -> io::Result<()> {
    if process::id() == *FIRST_PROCESS {
        return thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop);
    }
    // A forked child has the global pool without its threads, and would wait for them for ever.
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build().map_err(io::Error::other)?;
    thread::Builder::new().spawn(move || pool.install(work)).map(drop)
}
