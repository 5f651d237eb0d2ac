//! Removes the drafts that have a name when a signal or `exit` ends the command.

use std::ffi::{CString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;
use std::sync::Once;
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};

/// A handler may neither lock nor allocate, so the names are in fixed slots. A command has at most three drafts.
///
/// Each slot is null or comes from `CString::into_raw`, and whoever swaps a pointer out owns it.
static NAMES: [AtomicPtr<c_char>; 16] = [const { AtomicPtr::new(ptr::null_mut()) }; 16];

const FATAL: [c_int; 4] = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM, libc::SIGXCPU];

/// Keeps a name among those that are removed. It is empty if all slots were taken.
#[derive(Default)]
pub(super) struct Registration(Option<&'static AtomicPtr<c_char>>);

impl Registration {
    pub(super) fn new(path: &Path) -> Self {
        let Ok(name) = CString::new(path.as_os_str().as_bytes()).map(CString::into_raw) else { return Self(None) };
        let slot = NAMES.iter().find(|slot| slot.compare_exchange(ptr::null_mut(), name, SeqCst, SeqCst).is_ok());
        if slot.is_none() {
            // SAFETY: `name` came from `into_raw` above, and no slot has it.
            drop(unsafe { CString::from_raw(name) });
        }
        Self(slot)
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        if let Some(name) = self.0.map(|slot| slot.swap(ptr::null_mut(), SeqCst)).filter(|name| !name.is_null()) {
            // SAFETY: the swap made this the only owner of a pointer from `into_raw`.
            drop(unsafe { CString::from_raw(name) });
        }
    }
}

extern "C" fn remove_drafts() {
    for name in NAMES.iter().map(|slot| slot.swap(ptr::null_mut(), SeqCst)).filter(|name| !name.is_null()) {
        // SAFETY: the swap made this the only owner of a C string, and `unlink` is async-signal-safe.
        unsafe { libc::unlink(name) };
    }
}

extern "C" fn remove_drafts_and_end(signal: c_int) {
    remove_drafts();
    // SAFETY: both calls are async-signal-safe. The signal is delivered again when this handler returns.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// The command's handlers, until this is dropped. A library call installs none, since signals are its program's.
pub(crate) struct SignalHandlers(Vec<c_int>);

impl SignalHandlers {
    /// Takes over only the signals that would kill the process. Without SIGXFSZ, a write past the limit on a file's
    /// size fails as any other.
    pub(crate) fn install() -> Self {
        static AT_EXIT: Once = Once::new();
        // SAFETY: the function only touches atomics and unlinks files, which is sound at any time.
        AT_EXIT.call_once(|| _ = unsafe { libc::atexit(remove_drafts) });
        let on_fatal = remove_drafts_and_end as extern "C" fn(c_int) as libc::sighandler_t;
        let wanted = FATAL.into_iter().map(|signal| (signal, on_fatal)).chain([(libc::SIGXFSZ, libc::SIG_IGN)]);
        let mut taken = Vec::new();
        for (signal, handler) in wanted.filter(|&(signal, _)| has_default_action(signal)) {
            // SAFETY: the handler is async-signal-safe.
            unsafe { libc::signal(signal, handler) };
            taken.push(signal);
        }
        Self(taken)
    }
}

impl Drop for SignalHandlers {
    fn drop(&mut self) {
        for &signal in &self.0 {
            // SAFETY: this restores the action that the signal had.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
    }
}

fn has_default_action(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_DFL
    }
}
