//! Editable text, of one line or several.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::text::{Line, Span};
use ratatui_textarea::{CursorMove, TextArea};

use super::text::width;
use crate::tui::theme;

/// What reaches a text when no binding has claimed it.
#[derive(Debug, Clone, Copy)]
pub enum Typed<'a> {
    Key(KeyEvent),
    Paste(&'a str),
}

/// The text area holds the text and the caret. The canvas draws them, as it does all text.
#[derive(Debug, Clone, Default)]
pub struct Input {
    area: TextArea<'static>,
    is_multiline: bool,
    /// The text is only a proposal, which typing replaces.
    proposed: bool,
}

impl Input {
    pub fn new(text: impl Into<String>) -> Self {
        let mut input = Self::default();
        input.area.insert_str(text.into());
        input
    }

    pub fn proposing(text: impl Into<String>) -> Self {
        Self { proposed: true, ..Self::new(text) }
    }

    pub fn multiline(text: &str) -> Self {
        Self { is_multiline: true, ..Self::new(text) }
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    pub fn row(&self) -> usize {
        self.area.cursor().0
    }

    /// Puts the caret at the end of a line.
    pub fn go_to_row(&mut self, row: usize) {
        self.area.move_cursor(CursorMove::Jump(row.try_into().unwrap_or(u16::MAX), u16::MAX));
    }

    /// The line that has the caret.
    pub fn text(&self) -> &str {
        &self.lines()[self.row()]
    }

    /// That line before the caret, and after it.
    pub fn halves(&self) -> (&str, &str) {
        let text = self.text();
        text.split_at(text.char_indices().nth(self.area.cursor().1).map_or(text.len(), |(index, _)| index))
    }

    /// Replaces the line up to the caret.
    pub fn retype(&mut self, text: &str) {
        if !self.halves().0.is_empty() {
            self.area.delete_line_by_head();
        }
        self.area.insert_str(text);
    }

    fn insert(&mut self, text: &str) {
        if self.proposed {
            *self = Self::default();
        }
        let text = if self.is_multiline { &text.replace("\r\n", "\n") } else { text.trim_end_matches(['\r', '\n']) };
        let plain = |character: char| match character {
            '\r' | '\n' if self.is_multiline => '\n',
            _ if character.is_control() => ' ',
            _ => character,
        };
        self.area.insert_str(text.chars().map(plain).collect::<String>());
    }

    pub fn take(&mut self, typed: Typed) {
        match typed {
            Typed::Key(key) => self.edit(key),
            Typed::Paste(text) => self.insert(text),
        }
    }

    fn edit(&mut self, key: KeyEvent) {
        // AltGr arrives as Ctrl with Alt, and types a character.
        let control = key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
        match (key.code, control) {
            (KeyCode::Char(character), false) => self.insert(character.encode_utf8(&mut [0; 4])),
            (KeyCode::Enter, _) if self.is_multiline => self.area.insert_newline(),
            (KeyCode::Backspace | KeyCode::Delete, _) if self.proposed => *self = Self::default(),
            (KeyCode::Char('u'), true) => self.retype(""),
            (
                KeyCode::Backspace | KeyCode::Delete | KeyCode::Left | KeyCode::Right | KeyCode::Home | KeyCode::End,
                _,
            )
            | (KeyCode::Char('w' | 'k' | 'a' | 'e'), true) => _ = self.area.input(key),
            _ => return,
        }
        self.proposed = false;
    }

    /// What shows in a field of `room` cells, and the caret's cell.
    pub fn shown(&self, room: usize) -> (Line<'static>, u16) {
        let (before, after) = self.halves();
        let mut used = 0;
        let fits = |&(_, character): &(usize, char)| {
            used += width(character.encode_utf8(&mut [0; 4]));
            used < room
        };
        let start = before.char_indices().rev().take_while(fits).last().map_or(before.len(), |(index, _)| index);
        let style = if self.proposed { theme::SELECTED } else { theme::STRONG };
        (Span::styled(format!("{}{after}", &before[start..]), style).into(), width(&before[start..]) as u16)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typing_replaces_a_proposal_unless_the_caret_moved_first() {
        let mut replaced = Input::proposing("2.5");
        let mut amended = Input::proposing("水位");
        replaced.edit(KeyCode::Char('7').into());
        for code in [KeyCode::Left, KeyCode::Backspace, KeyCode::Char('é')] {
            amended.edit(code.into());
        }
        assert_eq!((replaced.text(), amended.text()), ("7", "é位"));
    }

    #[test]
    fn the_caret_stays_inside_a_narrow_field() {
        let (line, caret) = Input::new("abcdef水位").shown(6);
        assert_eq!((line.to_string().as_str(), caret), ("f水位", 5));
    }
}
