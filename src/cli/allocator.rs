//! Asks Linux for huge pages behind large allocations, and ends the command in order if one is refused.
//!
//! Large models are bound by page faults and by misses in the translation cache. Many distributions
//! grant huge pages only on request.

#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{Write, stderr};
use std::process;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::cli::Status;
use crate::files::abandon_outputs_at_once;

/// Smaller blocks could not hold an aligned huge page.
#[cfg(target_os = "linux")]
const LARGE: usize = 4 << 20;

/// The system's allocator, which on Linux asks for huge pages behind large blocks.
pub struct Allocator;

// SAFETY: every request goes to the system's allocator unchanged, and the advice changes no content.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's guarantees are the ones that `System` needs.
        unsafe { advise(granted(System.alloc(layout)), layout.size()) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: likewise.
        unsafe { advise(granted(System.alloc_zeroed(layout)), layout.size()) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: likewise.
        unsafe { advise(granted(System.realloc(block, layout, size)), size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Whether the process is the command's to end. It is not where Python is the host.
static MAY_EXIT: AtomicBool = AtomicBool::new(false);

/// From now on, memory that the system refuses counts as a limit that is reached. Rust would abort.
pub fn exit_when_refused() {
    MAY_EXIT.store(true, Relaxed);
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() && MAY_EXIT.load(Relaxed) {
        exit_for_lack_of_memory();
    }
    block
}

#[cold]
fn exit_for_lack_of_memory() {
    // Removing a file with a long name allocates, and so may lead here again.
    static IS_FIRST: AtomicBool = AtomicBool::new(true);
    let exit = || {
        _ = stderr()
            .write_all(b"error: stopped at the limit on memory; the system has refused to give more\n");
        process::exit(Status::NoAnswer as i32)
    };
    if IS_FIRST.swap(false, Relaxed) { abandon_outputs_at_once(exit) } else { exit() }
}

/// # Safety
///
/// `block` is null, or was just given out by `System`.
#[cfg(target_os = "linux")]
#[inline]
unsafe fn advise(block: *mut u8, size: usize) -> *mut u8 {
    if size >= LARGE && !block.is_null() {
        // SAFETY: `System` is `malloc` here, and the pages of a live block are mapped.
        unsafe {
            // Advice on less than the whole mapping would split it, and growing it would then copy.
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let length = before + libc::malloc_usable_size(block.cast());
            libc::madvise(block.wrapping_sub(before).cast(), length, libc::MADV_HUGEPAGE);
        }
    }
    block
}

#[cfg(not(target_os = "linux"))]
unsafe fn advise(block: *mut u8, _size: usize) -> *mut u8 {
    block
}
