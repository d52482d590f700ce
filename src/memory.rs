//! Ends the command with one line when memory runs out, where Rust would abort with a backtrace.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// The system's allocator, except that it never returns a failure.
pub struct Reporting;

// SAFETY: every call is passed on to the system's allocator as it came.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn or_exit(memory: *mut u8, size: usize) -> *mut u8 {
    if memory.is_null() { exit(size) } else { memory }
}

/// Allocates nothing. The lock on standard error is kept, so that only one thread speaks.
#[cold]
fn exit(size: usize) -> ! {
    let mut errors = std::io::stderr().lock();
    _ = writeln!(
        errors,
        "error: out of memory: {size} more bytes were refused; the graph is too large for this machine or its memory limit (ulimit -v)"
    );
    // Destructors may allocate.
    taustar_system::exit_at_once(1)
}
