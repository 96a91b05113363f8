//! The `cgks` command, and the settings of its process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

/// The system's allocator. Jobs estimate their memory first; if one still runs out, this gives an error, not an abort.
struct ExitWhenFull;

#[global_allocator]
static ALLOCATOR: ExitWhenFull = ExitWhenFull;

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        // Writing to standard error allocates nothing.
        _ = std::io::stderr().write_all(
            b"error: the memory ran out\n  = use fewer cells, or allow more memory; any checkpoint is whole\n",
        );
        std::process::exit(1);
    }
    block
}

// SAFETY: each call goes unchanged to the system's allocator, and none unwinds.
unsafe impl GlobalAlloc for ExitWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// glibc reserves 64 MiB of addresses for each thread's heap. `ulimit -v` counts them, so under that limit all threads
/// share one heap.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn spare_addresses() {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: `limit` outlives the call, and no other thread exists yet to allocate.
    unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut limit);
        if limit.rlim_cur != libc::RLIM_INFINITY {
            libc::mallopt(libc::M_ARENA_MAX, 1);
        }
    }
}

fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    spare_addresses();
    // Mesa's device chooser prints errors on a machine with no desktop, and we choose the device ourselves.
    #[cfg(target_os = "linux")]
    if ["XDG_RUNTIME_DIR", "NODEVICE_SELECT"].iter().all(|name| std::env::var_os(name).is_none()) {
        // SAFETY: no other thread exists yet to read the environment.
        unsafe { std::env::set_var("NODEVICE_SELECT", "1") };
    }
    cgks::command_line()
}
