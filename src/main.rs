//! The `hybrid` binary.

mod allocator;

use std::io::Write;

fn main() -> std::process::ExitCode {
    let code = hybrid::run_with(std::env::args_os().skip(1));
    // A search of HiGHS may not have heard its interruption yet, and the usual way out would wait for it.
    if cfg!(feature = "highs") {
        drop(std::io::stdout().flush());
        signal_hook::low_level::exit(code.into());
    }
    code.into()
}
