//! The `hybrid` binary.

mod allocator;

use std::io::Write;

fn main() -> std::process::ExitCode {
    let code = hybrid::run_with(std::env::args_os().skip(1));
    // A search of HiGHS may not have heard its interruption yet, and would crash if the destructors of C++ ran beside it.
    if cfg!(feature = "highs") {
        drop(std::io::stdout().flush());
        signal_hook::low_level::exit(code.into());
    }
    code.into()
}
