//! The command line.

/// Runs the `hybrid` command with this process's arguments.
pub fn run() -> std::process::ExitCode {
    todo!()
}
