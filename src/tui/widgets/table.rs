//! A table that asks only for the rows in sight, so that its length costs nothing.

use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::text::Span;

use super::canvas::{Canvas, Target, cut_left, cut_top};
use super::cursor::Cursor;
use super::text::{shorten, width};
use crate::tui::keymap::{Action, Motion};
use crate::tui::theme;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fit {
    /// To the right, in at least so many cells.
    Number(usize),
    /// To the left, in at most so many cells; a single word is shortened in the middle.
    Name(usize),
    /// To the left, in at least so many cells and all that are left over.
    Rest(usize),
}

pub struct Table<'a> {
    /// Without any heading, the line of headings is left out.
    pub columns: &'a [(&'a str, Fit)],
    pub len: usize,
    pub cursor: Cursor,
    /// The selected column, in a table that selects cells. Those before it give way to keep it in sight.
    pub column: Option<usize>,
    /// Whether the selection is hidden without the focus, since no other pane depends on it.
    pub quiet: bool,
}

/// Where the cells went.
pub struct Grid {
    /// (index, area) of the rows in sight.
    pub rows: Vec<(usize, Rect)>,
    /// (index, area) of the columns in sight.
    pub columns: Vec<(usize, Rect)>,
}

impl Grid {
    pub fn cell(&self, row: usize, column: usize) -> Option<Rect> {
        let find = |areas: &[(usize, Rect)], wanted| areas.iter().find(|area| area.0 == wanted).map(|area| area.1);
        Some(find(&self.rows, row)?.intersection(find(&self.columns, column)?))
    }
}

impl<'a> Table<'a> {
    pub fn new(columns: &'a [(&'a str, Fit)], len: usize, cursor: Cursor) -> Self {
        Self { columns, len, cursor, column: None, quiet: false }
    }

    /// A row of one cell runs across all columns.
    pub fn draw<'t>(&self, canvas: &mut Canvas, area: Rect, row: impl Fn(usize) -> Vec<Span<'t>>) -> Grid {
        let mut body = area;
        let heading = cut_top(&mut body, self.columns.iter().any(|column| !column.0.is_empty()).into());
        let window = self.cursor.window(self.len, body.height.into());
        let cells: Vec<_> = window.clone().map(row).collect();
        let mut inside = area;
        cut_left(&mut inside, 1);
        let grid = Grid { rows: window.zip(body.rows()).collect(), columns: self.place(&cells, inside) };
        canvas.scrolling(body);
        self.headings(canvas, heading, &grid);
        for (&(index, line), cells) in grid.rows.iter().zip(&cells) {
            match &cells[..] {
                [only] => canvas.line(line.intersection(inside), only.clone()),
                _ => grid.columns.iter().filter(|column| column.0 < cells.len()).for_each(|&(column, area)| {
                    write(canvas, line.intersection(area), &cells[column], self.columns[column].1);
                }),
            }
            canvas.target(line, Target::Act(Action::Move(Motion::To(index))));
        }
        self.highlight(canvas, &grid);
        scrollbar(canvas, body, grid.rows.first().map_or(0, |row| row.0), self.len);
        grid
    }

    fn headings(&self, canvas: &mut Canvas, line: Rect, grid: &Grid) {
        for &(column, area) in &grid.columns {
            let (title, fit) = self.columns[column];
            let style = if canvas.focused && self.column == Some(column) { theme::KEY } else { theme::FAINT };
            write(canvas, line.intersection(area), &Span::styled(title, style), fit);
            if self.column.is_some() {
                canvas.target(area, Target::Act(Action::Column(column)));
            }
        }
        if grid.columns.get(1).is_some_and(|second| second.0 > 1) {
            canvas.line(Rect { width: 1, ..line }, Span::styled("‹", theme::KEY));
        }
        if self.column.is_some() && grid.columns.last().is_some_and(|last| last.0 + 1 < self.columns.len()) {
            canvas.right(line, Span::styled("›", theme::KEY));
        }
    }

    fn highlight(&self, canvas: &mut Canvas, grid: &Grid) {
        let selected = grid.rows.iter().find(|row| Some(row.0) == self.cursor.index(self.len));
        let Some(&(index, line)) = selected.filter(|_| canvas.focused || !self.quiet) else { return };
        let (mark, style) = if canvas.focused { ('▸', theme::KEY) } else { ('▹', theme::FAINT) };
        canvas.mark(line.x, line.y, mark, style);
        let area = self.column.map_or(Some(line), |column| grid.cell(index, column));
        if let Some(area) = area.filter(|_| canvas.focused) {
            canvas.style(area, theme::SELECTED.fg(Color::Reset));
            canvas.target(area, Target::Act(Action::Enter));
        }
    }

    fn place(&self, cells: &[Vec<Span>], mut area: Rect) -> Vec<(usize, Rect)> {
        let needs = |(column, &(title, fit)): (usize, &(&str, Fit))| {
            let own = cells.iter().filter(|row| row.len() > 1).filter_map(|row| row.get(column));
            let widest = own.map(|cell| width(&cell.content)).fold(width(title), usize::max);
            match fit {
                Fit::Number(least) => widest.max(least),
                Fit::Name(most) => widest.min(most),
                Fit::Rest(least) => least,
            }
        };
        let widths: Vec<_> = self.columns.iter().enumerate().map(needs).collect();
        let room = usize::from(area.width);
        let fitting = |second: usize| -> Vec<usize> {
            let mut used = 0;
            let fits = |&column: &usize| {
                used += widths[column] + 1;
                used <= room || column == 0
            };
            (0..widths.len()).filter(|&column| column == 0 || column >= second).take_while(fits).collect()
        };
        let wanted = self.column.unwrap_or(0);
        let shown =
            (1..=wanted.max(1)).map(fitting).find(|shown| shown.contains(&wanted)).unwrap_or_else(|| fitting(1));
        let mut spare = room.saturating_sub(shown.iter().map(|&column| widths[column] + 1).sum());
        let gap = if spare >= 3 * shown.len() { 2 } else { 1 };
        spare -= (gap - 1) * shown.len();
        let place = |column: usize| {
            let extra = if matches!(self.columns[column].1, Fit::Rest(_)) { std::mem::take(&mut spare) } else { 0 };
            let place = cut_left(&mut area, widths[column] + extra);
            cut_left(&mut area, gap);
            (column, place)
        };
        shown.into_iter().map(place).collect()
    }
}

/// Moves the selection among `count` columns, if that is what the action asks.
pub fn select_column(column: &mut usize, action: Action, count: usize) {
    let motion = match action {
        Action::Left => Motion::Up,
        Action::Right => Motion::Down,
        Action::Column(index) => Motion::To(index),
        _ => return,
    };
    *column = motion.apply(*column, count, 1);
}

fn write(canvas: &mut Canvas, area: Rect, cell: &Span, fit: Fit) {
    match fit {
        Fit::Number(_) => drop(canvas.right(area, cell.clone())),
        Fit::Name(_) if cell.content.contains(' ') => canvas.line(area, cell.clone()),
        Fit::Name(_) => canvas.line(area, Span::styled(shorten(&cell.content, area.width.into()), cell.style)),
        Fit::Rest(_) => canvas.line(area, cell.clone()),
    }
}

/// Shows, just right of `page`, which part of `len` lines it holds.
pub fn scrollbar(canvas: &mut Canvas, page: Rect, top: usize, len: usize) {
    let height = usize::from(page.height);
    if len > height && height > 0 {
        let thumb = (height * height / len).max(1);
        let start = (top.min(len - height) * (height - thumb)).div_ceil(len - height);
        let (mark, style) = if canvas.focused { ('█', theme::ACCENT) } else { ('┃', theme::FAINT) };
        (start..start + thumb).for_each(|row| canvas.mark(page.right(), page.y + row as u16, mark, style));
    }
}
