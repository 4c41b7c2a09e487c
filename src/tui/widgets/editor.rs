//! Several lines of editable text.

use crossterm::event::KeyCode;

use super::cursor::Cursor;
use super::input::{Input, Typed};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Editor {
    /// Never empty.
    lines: Vec<Input>,
    pub cursor: Cursor,
}

impl Editor {
    pub fn new(text: &str, cursor: Cursor) -> Self {
        Self { lines: text.split('\n').map(|line| Input::new(line.trim_end_matches('\r'))).collect(), cursor }
    }

    pub fn text(&self) -> String {
        self.lines.iter().map(Input::text).collect::<Vec<_>>().join("\n")
    }

    pub fn lines(&self) -> &[Input] {
        &self.lines
    }

    pub fn row(&self) -> usize {
        self.cursor.index(self.lines.len()).unwrap_or(0)
    }

    pub fn line(&self) -> &Input {
        &self.lines[self.row()]
    }

    pub fn line_mut(&mut self) -> &mut Input {
        let row = self.row();
        &mut self.lines[row]
    }

    fn paste(&mut self, text: &str) {
        for (index, line) in text.replace("\r\n", "\n").split(['\r', '\n']).enumerate() {
            if index > 0 {
                self.split_line();
            }
            self.line_mut().insert(line);
        }
    }

    pub fn take(&mut self, typed: Typed) {
        let key = match typed {
            Typed::Key(key) => key,
            Typed::Paste(text) => return self.paste(text),
        };
        let (row, (before, after)) = (self.row(), self.line().halves());
        match key.code {
            KeyCode::Enter => self.split_line(),
            KeyCode::Backspace if before.is_empty() && row > 0 => self.join_next(row - 1),
            KeyCode::Delete if after.is_empty() && row + 1 < self.lines.len() => self.join_next(row),
            _ => self.line_mut().take(typed),
        }
    }

    fn split_line(&mut self) {
        let (row, (before, after)) = (self.row(), self.line().halves());
        let halves = [Input::new(before), Input::new(after)];
        self.lines.splice(row..=row, halves);
        self.cursor.select(row + 1);
        self.line_mut().place(0);
    }

    fn join_next(&mut self, row: usize) {
        let next = self.lines.remove(row + 1);
        let seam = self.lines[row].text().chars().count();
        self.lines[row] = Input::new(format!("{}{}", self.lines[row].text(), next.text()));
        self.lines[row].place(seam);
        self.cursor.select(row);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_split_and_join_at_the_caret() {
        let mut editor = Editor::new("multi\nnt 4", Cursor::default());
        editor.paste("\r\nmeps 0");
        assert_eq!(editor.text(), "multi\nmeps 0\nnt 4");
        for code in [KeyCode::Home, KeyCode::Backspace, KeyCode::Char(' ')] {
            editor.take(Typed::Key(code.into()));
        }
        assert_eq!(editor.text(), "multi meps 0\nnt 4");
    }
}
