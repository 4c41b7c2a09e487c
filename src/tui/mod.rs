//! The terminal application.
//!
//! ```text
//! keys, mouse ─┐                       ┌─ jobs ─> the session's worker ─┐
//! signals ─────┼─> runtime ─> update ──┤                                │
//!              │                       └─ App ─> view ─> the screen     │
//!              └────────────────────── notifications <──────────────────┘
//! ```
//!
//! [`update`] does no I/O and [`view`] changes nothing, so both are tested without a terminal. The [`keymap`] turns a
//! key into an action for whatever has the focus: the top one of the [`dialogs`], or else one of the [`panes`]. Each of
//! those has a file with its state, its answers to actions and its drawing.

mod ascii;
mod chrome;
mod dialogs;
mod help;
mod keymap;
mod layout;
mod mouse;
mod notifications;
mod panes;
mod runtime;
mod start;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod tutorial;
mod update;
mod view;
mod widgets;

use std::io::{self, IsTerminal, Write};

use crate::session::Opening;
use crate::study::Study;

/// What the application shows first.
#[derive(Debug, Clone)]
pub enum Launch {
    StartScreen,
    Open(Opening),
    Tutorial,
}

impl Launch {
    fn start(self) -> state::App {
        let mut app = state::App::default();
        match self {
            Self::StartScreen => app.show_start(),
            Self::Open(opening) => app.open(opening),
            Self::Tutorial => app.open_tutorial(0),
        }
        app
    }
}

pub fn has_terminal() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal()
}

/// Runs the application on a study, inside a program that goes on afterwards. Gives the study that is open at the end.
pub fn run_within(study: Study) -> io::Result<Option<Study>> {
    let mut app = Launch::Open(Opening::Study(Box::new(study))).start();
    terminal::with_display(|display| runtime::run(&mut app, display, true))?;
    Ok(app.workspace.map(|workspace| Study::clone(&workspace.session)))
}

/// Runs the application until the user quits or the terminal goes away.
pub fn run(launch: Launch) -> io::Result<()> {
    let mut app = launch.start();
    terminal::with_display(|display| runtime::run(&mut app, display, false))?;
    for farewell in app.farewell() {
        // There may be no terminal left to read it.
        let _ = writeln!(io::stderr(), "{farewell}");
    }
    Ok(())
}
