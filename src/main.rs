//! The `surfsplit` command.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::process::{self, ExitCode};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

fn main() -> ExitCode {
    keep_freed_memory();
    surfsplit::run_cli(std::env::args_os()).into()
}

/// Each job frees its arrays and the next wants the same. Left to itself, glibc hands them back to the system in between,
/// and fresh pages then cost as much as a short count does.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for (parameter, bytes) in [(libc::M_MMAP_THRESHOLD, 16 << 20), (libc::M_TRIM_THRESHOLD, 64 << 20)] {
        // SAFETY: this only sets a parameter of the allocator, and no other thread runs yet.
        unsafe { libc::mallopt(parameter, bytes) };
    }
}

/// Asks for huge pages for a large block, which take far fewer faults. The system is free to refuse.
#[inline]
fn with_huge_pages(block: *mut u8, bytes: usize) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if bytes >= 2 << 20 {
        // All the pages that the block touches, so that a mapping of its own stays in one piece and can be moved.
        let before = block.addr() % 4096;
        // SAFETY: the advice changes neither what the pages hold nor who may use them.
        unsafe { libc::madvise(block.wrapping_sub(before).cast(), before + bytes, libc::MADV_HUGEPAGE) };
    }
    let _ = bytes;
    block
}

/// Work is refused by estimates of its memory. Where one was too low, this gives an error in place of an abort.
struct ExitWhenRefused;

#[global_allocator]
static ALLOCATOR: ExitWhenRefused = ExitWhenRefused;

// SAFETY: every call goes to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for ExitWhenRefused {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        with_huge_pages(granted(unsafe { System.alloc(layout) }), layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        with_huge_pages(granted(unsafe { System.alloc_zeroed(layout) }), layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and `block` is from `System`.
        with_huge_pages(granted(unsafe { System.realloc(block, layout, size) }), size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `block` is from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { out_of_memory() } else { block }
}

#[cold]
fn out_of_memory() -> ! {
    const MESSAGE: &[u8] = b"surfsplit: error: the system gives this process no more memory; \
        the result is incomplete; give it more, or set --memory below its limit\n";
    static REPORTED: AtomicBool = AtomicBool::new(false);
    if REPORTED.swap(true, Ordering::SeqCst) {
        // Another thread is ending the process.
        std::thread::sleep(Duration::from_secs(5));
    } else {
        // There is nowhere left to report a failure to print.
        let _ = io::stderr().write_all(MESSAGE);
    }
    process::exit(2)
}
