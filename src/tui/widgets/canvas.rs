//! The surface that views draw on. All text passes through here, so none can steer the terminal or leave its area.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::input::Input;
use super::text::{shorten, width};
use crate::numbers::harmless;
use crate::tui::keymap::{Action, PaneId};
use crate::tui::theme;

/// What the mouse finds at a place.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Target {
    Pane(PaneId),
    /// The lines of a list.
    List,
    /// The inside of a plot's axes.
    Field,
    /// A criterion's bar.
    Bar(usize),
    Act(Action),
}

/// What `update` may know of the last frame.
#[derive(Debug, Clone, Default)]
pub struct Drawn {
    pub size: Rect,
    /// Outer ones first.
    pub targets: Vec<(Rect, Target)>,
    /// The lines in sight of the list or text that has the focus.
    pub page: Rect,
    pub caret: Option<Position>,
}

pub struct Canvas<'a> {
    buffer: &'a mut Buffer,
    /// Whether the frame being filled has the focus.
    pub focused: bool,
    pub drawn: Drawn,
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer) -> Self {
        Self { drawn: Drawn { size: buffer.area, ..Drawn::default() }, focused: false, buffer }
    }

    /// Writes from `x` up to `right`, and returns where it ended.
    pub fn put(&mut self, x: u16, y: u16, right: u16, span: &Span) -> u16 {
        if !self.buffer.area.contains(Position { x, y }) {
            return x;
        }
        self.buffer.set_stringn(x, y, harmless(&span.content), right.saturating_sub(x).into(), span.style).0
    }

    pub fn mark(&mut self, x: u16, y: u16, mark: char, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.reset();
            cell.set_char(mark).set_style(style);
        }
    }

    /// Writes on the first row of `area`, with an ellipsis if the line is too long.
    pub fn line<'t>(&mut self, area: Rect, line: impl Into<Line<'t>>) {
        let line = line.into();
        if area.is_empty() {
            return;
        }
        let cut = line.spans.iter().map(|span| width(&span.content)).sum::<usize>() > area.width.into();
        let right = area.right() - u16::from(cut);
        let end = line.spans.iter().fold(area.x, |x, span| self.put(x, area.y, right, span));
        if cut {
            self.mark(end, area.y, '…', theme::FAINT);
        }
    }

    pub fn lines<'t>(&mut self, area: Rect, lines: impl IntoIterator<Item = Line<'t>>) {
        area.rows().zip(lines).for_each(|(row, line)| self.line(row, line));
    }

    /// Writes at the right end of the first row of `area`, and returns what is left of that row.
    pub fn right<'t>(&mut self, area: Rect, line: impl Into<Line<'t>>) -> Rect {
        let line = line.into();
        let left = area.width.saturating_sub(line.spans.iter().map(|span| width(&span.content) as u16).sum());
        self.line(Rect { x: area.x + left, width: area.width - left, ..area }, line);
        Rect { width: left, ..area }
    }

    pub fn input(&mut self, area: Rect, input: &Input) {
        self.clear(Rect { height: area.height.min(1), ..area });
        self.overtype(area, input);
    }

    /// Like [`Self::input`], over what is there.
    pub fn overtype(&mut self, area: Rect, input: &Input) {
        let (line, caret) = input.shown(area.width.into());
        self.line(area, line);
        if self.focused && !area.is_empty() {
            self.drawn.caret = Some(Position::new(area.x + caret, area.y));
        }
    }

    pub fn style(&mut self, area: Rect, style: Style) {
        self.buffer.set_style(area, style);
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area.intersection(self.buffer.area), self.buffer);
    }

    pub fn target(&mut self, area: Rect, target: Target) {
        self.drawn.targets.push((area, target));
    }

    /// Marks `area` as the part that scrolls.
    pub fn scrolling(&mut self, area: Rect) {
        self.target(area, Target::List);
        if self.focused {
            self.drawn.page = area;
        }
    }

    /// Draws a titled border, heavy around the focus, and returns its inside.
    pub fn frame(&mut self, area: Rect, title: &str) -> Rect {
        let (border, style) = match self.focused {
            true => (BorderType::Thick, theme::ACCENT),
            false => (BorderType::Rounded, theme::FAINT),
        };
        Block::bordered().border_type(border).border_style(style).render(area, self.buffer);
        let title = format!(" {} ", shorten(title, usize::from(area.width).saturating_sub(4)));
        let style = if self.focused { theme::KEY } else { theme::STRONG };
        self.line(area.inner(Margin::new(1, 0)), Span::styled(title, style));
        area.inner(Margin::new(1, 1))
    }

    /// Writes a remark into the right end of the border around `inside`, below it.
    pub fn footer(&mut self, inside: Rect, text: &str) {
        if !text.is_empty() && width(text) + 2 <= inside.width.into() {
            self.right(
                Rect { y: inside.bottom(), height: 1, ..inside },
                Span::styled(format!(" {text} "), theme::FAINT),
            );
        }
    }

    /// Opens a box of at most this size in the middle of the screen. What lies under it no longer takes clicks.
    pub fn dialog(&mut self, title: &str, columns: u16, rows: usize) -> Rect {
        let screen = self.buffer.area.inner(Margin::new(0, 1));
        let (width, height) = (columns.min(screen.width), (rows + 2).min(screen.height.into()) as u16);
        let area = Rect::new((screen.width - width) / 2, screen.y + (screen.height - height) / 3, width, height);
        self.drawn = Drawn { size: self.drawn.size, ..Drawn::default() };
        // One more cell on each side, so that no wide character is cut in half.
        self.clear(Rect { x: area.x.saturating_sub(1), width: width + 2, ..area });
        self.frame(area, title).inner(Margin::new(1, 0))
    }
}

/// Takes up to `rows` off the top of `area`.
pub fn cut_top(area: &mut Rect, rows: usize) -> Rect {
    let top = Rect { height: rows.min(area.height.into()) as u16, ..*area };
    area.y = top.bottom();
    area.height -= top.height;
    top
}

/// Takes up to `rows` off the bottom of `area`.
pub fn cut_bottom(area: &mut Rect, rows: usize) -> Rect {
    let top = cut_top(area, usize::from(area.height).saturating_sub(rows));
    std::mem::replace(area, top)
}

/// Takes up to `columns` off the left of `area`.
pub fn cut_left(area: &mut Rect, columns: usize) -> Rect {
    let left = Rect { width: columns.min(area.width.into()) as u16, ..*area };
    area.x = left.right();
    area.width -= left.width;
    left
}
