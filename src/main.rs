//! The `mapsketch` program: the editor and its command line.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::process::{self, ExitCode};

fn main() -> ExitCode {
    mapsketch::main()
}

/// The system's allocator, but running out of memory is an error like any other, and no abort.
/// The limits on input bound each count alone, and cannot know how much memory a process is allowed.
struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

#[inline]
fn granted(ask: impl Fn() -> *mut u8, size: usize) -> *mut u8 {
    let mut block = ask();
    if block.is_null() {
        block = mapsketch::when_memory_is_refused(ask);
    }
    if block.is_null() {
        out_of_memory();
    }
    ask_for_huge_pages(block, size);
    block
}

/// Touching fresh memory a small page at a time is a sixth of the time of a large overlay.
#[cfg(target_os = "linux")]
#[inline]
fn ask_for_huge_pages(block: *mut u8, size: usize) {
    const PAGE: usize = 4 << 10;
    const HUGE_PAGE: usize = 2 << 20;
    if size >= HUGE_PAGE {
        // Advice on only a part of a mapping would split it, and `realloc` could then not move it whole.
        let lead = block.addr() % PAGE;
        // SAFETY: this advice changes no byte of memory. If it is refused, the pages stay small.
        unsafe { libc::madvise(block.wrapping_sub(lead).cast(), lead + size, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: *mut u8, _: usize) {}

/// Allocates nothing. No file is damaged, since each is written beside its target and then renamed.
#[cold]
fn out_of_memory() -> ! {
    // The lock is never given back, so that only one thread says so.
    let mut stderr = std::io::stderr().lock();
    let _ = stderr.write_all(b"error: this is over the limit of the memory that the system allows\n");
    process::exit(2)
}

// SAFETY: each call is passed on to `System` as it is, and none unwinds. One that failed left
// its block as it was, and so may be made again.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(|| unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(|| unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(|| unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
