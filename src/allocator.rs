//! The allocator of the `hybrid` binary and of the Python module. The library itself leaves that choice to its user.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;

use crossterm::terminal;

/// The exit code when memory runs out.
const OUT_OF_MEMORY: i32 = 6;

/// The system's allocator, which ends the run with a message where Rust would abort it.
struct Explaining;

/// Nothing here may allocate.
fn checked(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        let mut advice = "";
        if terminal::is_raw_mode_enabled().unwrap_or(false) {
            drop(terminal::disable_raw_mode());
            // Ends the mouse reports and the alternate screen, and shows the cursor.
            drop(
                std::io::stderr()
                    .write_all(b"\x1b[?1006l\x1b[?1003l\x1b[?1002l\x1b[?1000l\x1b[?2004l\x1b[?1049l\x1b[?25h"),
            );
            advice = " Unsaved work is offered at the next start.";
        }
        let text = "error: out of memory. THREADS 1 and METHOD CG need less. No stored file is damaged.";
        drop(writeln!(std::io::stderr(), "{text}{advice}"));
        std::process::exit(OUT_OF_MEMORY);
    }
    memory
}

// SAFETY: each call goes to the system's allocator as it is, and each result comes back as it is.
#[expect(unsafe_code, reason = "stable Rust has no other hook for a failed allocation")]
unsafe impl GlobalAlloc for Explaining {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Explaining = Explaining;
