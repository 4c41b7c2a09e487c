//! The terminal application.

use crate::session::Session;

/// Runs the application on `session`, or on the start screen without one.
pub fn run(_session: Option<Session>) -> std::io::Result<()> {
    todo!()
}
