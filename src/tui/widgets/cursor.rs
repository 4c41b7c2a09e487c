//! The selected line of a list of any length.

use crate::tui::keymap::Motion;
use std::ops::Range;

impl Motion {
    /// Where it leads from `from`, among `len` places of which `page` are in sight.
    pub fn apply(self, from: usize, len: usize, page: usize) -> usize {
        let last = len.saturating_sub(1);
        let from = from.min(last);
        let page = page.saturating_sub(1).max(1);
        match self {
            Self::Up => from.saturating_sub(1),
            Self::Down => (from + 1).min(last),
            Self::PageUp => from.saturating_sub(page),
            Self::PageDown => (from + page).min(last),
            Self::First => 0,
            Self::Last => last,
            Self::To(index) => index.min(last),
        }
    }
}

/// The list may shrink under a cursor, so every use states the list's length.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Cursor {
    selected: usize,
    top: usize,
}

impl Cursor {
    /// Selects `index`, with a little of what precedes it in sight.
    pub fn at(index: usize) -> Self {
        Self { selected: index, top: index.saturating_sub(3) }
    }

    pub fn select(&mut self, index: usize) {
        self.selected = index;
    }

    pub fn index(&self, len: usize) -> Option<usize> {
        len.checked_sub(1).map(|last| self.selected.min(last))
    }

    pub fn pick<'a, T>(&self, items: &'a [T]) -> Option<&'a T> {
        self.index(items.len()).map(|index| &items[index])
    }

    /// The lines in sight.
    pub fn window(&self, len: usize, page: usize) -> Range<usize> {
        let selected = self.index(len).unwrap_or(0);
        let top = self.top.min(selected).max((selected + 1).saturating_sub(page.max(1))).min(len.saturating_sub(page));
        top..len.min(top + page)
    }

    pub fn step(&mut self, motion: Motion, len: usize, page: usize) {
        self.top = self.window(len, page).start;
        self.selected = motion.apply(self.selected, len, page);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_follows_the_selection_and_survives_a_shrinking_list() {
        let mut cursor = Cursor::default();
        cursor.step(Motion::Last, 1_000_000, 10);
        assert_eq!(cursor.window(1_000_000, 10), 999_990..1_000_000);
        cursor.step(Motion::Up, 1_000_000, 10);
        assert_eq!(cursor.window(1_000_000, 10), 999_990..1_000_000);
        assert_eq!((cursor.index(3), cursor.window(3, 10)), (Some(2), 0..3));
        assert_eq!((cursor.index(0), cursor.window(0, 10)), (None, 0..0));
    }
}
