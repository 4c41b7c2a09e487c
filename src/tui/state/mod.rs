//! The state of the application, and the two traits behind which its panes and dialogs stand.
//!
//! Nothing here knows a particular pane or dialog. The application is given the list of panes when it starts.

mod app;
mod slots;
mod workspace;

use std::borrow::Cow;

use super::keymap::{Action, Mode, PaneId, View};
use super::widgets::canvas::Canvas;
use super::widgets::input::Typed;
use crate::model::{Instance, Pattern, Place, split_scenario, without_serial};
use crate::session::{Event, Session};
pub use app::{App, Message, Output, OutputKind, Pending, Shell};
use ratatui::layout::Rect;
pub use slots::{Slot, Slots};
pub use workspace::{Tutorial, Workspace};

/// Why an action was not carried out, as a sentence for the user.
#[derive(Debug, Clone, PartialEq)]
pub struct Refusal(pub String);

impl<Cause: ToString> From<Cause> for Refusal {
    fn from(cause: Cause) -> Self {
        Self(cause.to_string())
    }
}

pub type ActionResult = Result<(), Refusal>;

/// A part of a view. It keeps its own state in the workspace's [`Slots`], where other panes can see it too.
pub trait Pane: Sync {
    fn draw(&self, workspace: &Workspace, canvas: &mut Canvas, area: Rect);

    fn act(&self, workspace: &mut Workspace, shell: &mut Shell, action: Action) -> ActionResult;

    /// The text of each line of its list, for the search.
    fn lines(&self, _workspace: &Workspace) -> Vec<String> {
        Vec::new()
    }

    /// The rows or columns that the cursor is on.
    fn selected(&self, _workspace: &Workspace) -> Option<Selected> {
        None
    }

    /// Fills its slot, for a problem that has just been opened.
    fn open(&self, _session: &Session, _slots: &mut Slots) {}

    /// Renews what it has worked out from the session. Called after every event while it is in sight.
    fn refresh(&self, _workspace: &mut Workspace) {}

    fn notify(&self, _workspace: &mut Workspace, _event: &Event) {}

    /// Takes the place of the pane's own keys while something is typed in it.
    fn mode(&self, _workspace: &Workspace) -> Option<Mode> {
        None
    }

    fn take(&self, _workspace: &mut Workspace, _typed: Typed) {}

    /// Accepts what is being typed. After a refusal the typing goes on.
    fn finish_typing(&self, _workspace: &mut Workspace) -> ActionResult {
        Ok(())
    }

    /// The help page of the column or keyword in focus, where that is not the pane's own.
    fn page(&self, _workspace: &Workspace) -> Option<Cow<'static, str>> {
        None
    }
}

/// Some rows or columns, by a pattern that names no scenario.
pub struct Selected {
    pub of_rows: bool,
    pub pattern: Pattern,
}

impl Selected {
    pub fn of(place: Place, instance: &Instance) -> Self {
        let name = without_serial(split_scenario(place.name(instance), &instance.scenarios).0);
        Self { of_rows: matches!(place, Place::Row(_)), pattern: Pattern::new(name) }
    }
}

/// A pane with its name, and whether a view has it now.
pub struct Listed(pub PaneId, pub &'static dyn Pane, pub fn(View, &Workspace) -> bool);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
}

/// A box that takes the keys until it closes. It owns its state, and may act on the whole application.
pub trait Dialog {
    /// Decides the keys.
    fn mode(&self) -> Mode;

    /// Its page in the help.
    fn page(&self) -> Cow<'static, str> {
        self.mode().name().into()
    }

    /// After a refusal the dialog stays. Esc closes it without asking.
    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal>;

    fn take(&mut self, _typed: Typed) {}

    fn notify(&mut self, _event: &Event) {}

    fn draw(&self, app: &App, canvas: &mut Canvas);
}
