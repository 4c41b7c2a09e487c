//! One line of editable text.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui::text::{Line, Span};

use super::text::width;
use crate::tui::theme;

/// What reaches a text when no binding has claimed it.
#[derive(Debug, Clone, Copy)]
pub enum Typed<'a> {
    Key(KeyEvent),
    Paste(&'a str),
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Input {
    text: String,
    /// In bytes.
    caret: usize,
    /// The text is only a proposal, which typing replaces.
    proposed: bool,
}

impl Input {
    pub fn new(text: impl Into<String>) -> Self {
        let text = text.into();
        Self { caret: text.len(), text, proposed: false }
    }

    pub fn proposing(text: impl Into<String>) -> Self {
        Self { proposed: true, ..Self::new(text) }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text before the caret, and the text after it.
    pub fn halves(&self) -> (&str, &str) {
        self.text.split_at(self.caret)
    }

    /// Puts the caret after this many characters.
    pub fn place(&mut self, characters: usize) {
        self.caret = self.text.char_indices().nth(characters).map_or(self.text.len(), |(index, _)| index);
    }

    pub fn insert(&mut self, text: &str) {
        if self.proposed {
            *self = Self::default();
        }
        let text = text.trim_end_matches(['\r', '\n']).replace(char::is_control, " ");
        self.text.insert_str(self.caret, &text);
        self.caret += text.len();
    }

    pub fn take(&mut self, typed: Typed) {
        match typed {
            Typed::Key(key) => self.edit(key),
            Typed::Paste(text) => self.insert(text),
        }
    }

    fn edit(&mut self, key: KeyEvent) {
        let (before, after) = self.halves();
        let previous = before.char_indices().next_back().map_or(0, |(index, _)| index);
        let next = self.caret + after.chars().next().map_or(0, char::len_utf8);
        let word = before.trim_end().trim_end_matches(char::is_alphanumeric).len().min(previous);
        // AltGr arrives as Ctrl with Alt, and types a character.
        let control = key.modifiers.contains(KeyModifiers::CONTROL) && !key.modifiers.contains(KeyModifiers::ALT);
        match (key.code, control) {
            (KeyCode::Char(character), false) => self.insert(character.encode_utf8(&mut [0; 4])),
            (KeyCode::Backspace | KeyCode::Delete, _) if self.proposed => *self = Self::default(),
            (KeyCode::Backspace, _) => self.remove(previous, self.caret),
            (KeyCode::Delete, _) => self.remove(self.caret, next),
            (KeyCode::Char('w'), true) => self.remove(word, self.caret),
            (KeyCode::Char('u'), true) => self.remove(0, self.caret),
            (KeyCode::Char('k'), true) => self.remove(self.caret, self.text.len()),
            (KeyCode::Left, _) => self.caret = previous,
            (KeyCode::Right, _) => self.caret = next,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => self.caret = 0,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => self.caret = self.text.len(),
            _ => return,
        }
        self.proposed = false;
    }

    fn remove(&mut self, from: usize, to: usize) {
        self.text.replace_range(from..to, "");
        self.caret = from;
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
        let (mut replaced, mut amended) = (Input::proposing("2.5"), Input::proposing("水位"));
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
