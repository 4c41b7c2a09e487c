//! The terminal application.
//!
//! ```text
//! keys, mouse ─┐                       ┌─ jobs ─> the session's worker ─┐
//! signals ─────┼─> runtime ─> update ──┤                                │
//!              │                       └─ App ─> view ─> the screen     │
//!              └───────────────────────── news <────────────────────────┘
//! ```
//!
//! [`update`] does no I/O and [`view`] changes nothing, so both are tested without a terminal. The [`keymap`] turns a
//! key into an action for whatever has the focus: the top one of the [`dialogs`], or else one of the [`panes`]. Each of
//! those has a file with its state, its answers to actions and its drawing.

mod app;
mod canvas;
mod chrome;
mod desk;
mod dialogs;
mod help;
mod keymap;
mod layout;
mod mouse;
mod news;
mod panes;
mod runtime;
mod start;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod tutorial;
mod update;
mod view;
mod widgets;

use std::io::{self, Write};

use crate::session::Opening;

/// What the application shows first.
#[derive(Debug, Clone)]
pub enum Launch {
    StartScreen,
    Open(Opening),
    Tutorial,
}

/// Runs the application until the user quits or the terminal goes away.
pub fn run(launch: Launch) -> io::Result<()> {
    let mut app = app::App::new(launch);
    terminal::with_display(|display| runtime::run(&mut app, display))?;
    if let Some(farewell) = app.farewell() {
        // There may be no terminal left to read it.
        let _ = writeln!(io::stderr(), "{farewell}");
    }
    Ok(())
}
