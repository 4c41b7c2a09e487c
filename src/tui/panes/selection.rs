//! What several panes agree on: the criterion and the period that are selected.

use crate::tui::state::Slot;
use crate::tui::widgets::cursor::Cursor;

pub const SELECTION: Slot<Selection> = Slot::NEW;

#[derive(Default)]
pub struct Selection {
    pub criterion: Cursor,
    /// The period whose values are read off.
    pub period: Option<u32>,
}
