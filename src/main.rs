//! The `hybrid` binary.

fn main() -> std::process::ExitCode {
    hybrid::run()
}
