//! All that is wrong with an input, or why a file could not be read or written.

use std::borrow::Cow;

use ratatui::text::{Line, Span};

use crate::model::{Diagnostic, Severity};
use crate::numbers::count;
use crate::study::Error;
use crate::tui::keymap::{Action, Mode};
use crate::tui::state::{App, Dialog, Flow, Refusal};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_bottom, cut_top};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::{width, wrap};

/// Lines kept for the selected error, so that the box keeps its size while the selection moves.
const DETAIL: usize = 7;

pub struct Errors {
    diagnostics: Vec<Diagnostic>,
    page: &'static str,
    cursor: Cursor,
}

impl Errors {
    pub fn new(error: &Error) -> Self {
        let page = match error {
            Error::Input(_) => "errors",
            Error::Damaged { .. } | Error::Newer { .. } => "snapshot-errors",
            Error::File { .. } | Error::Exists(_) => "file-errors",
            Error::Internal(_) => "internal-error",
            _ => "refused",
        };
        let diagnostics = match error {
            Error::Input(input) => input.diagnostics.clone(),
            _ => vec![Diagnostic::error(error.to_string())],
        };
        Self { diagnostics, page, cursor: Cursor::default() }
    }
}

impl Dialog for Errors {
    fn mode(&self) -> Mode {
        Mode::Errors
    }

    fn page(&self) -> Cow<'static, str> {
        self.page.into()
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        if let Action::Move(motion) = action {
            self.cursor.step(motion, self.diagnostics.len(), app.shell.page());
        }
        Ok(Flow::Stay)
    }

    fn draw(&self, app: &App, canvas: &mut Canvas) {
        let Some(selected) = self.cursor.pick(&self.diagnostics) else { return };
        let len = self.diagnostics.len();
        let columns = (canvas.drawn.size.width - 4).min(120);
        let detail = in_full(selected, usize::from(columns) - 4);
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count();
        let (listed, detailed) = if len == 1 { (0, detail.len()) } else { (len + 1, detail.len().max(DETAIL)) };
        let mut area = canvas.dialog(&count(errors, "error"), columns, listed + detailed);
        canvas.footer(area, if app.workspace.is_some() { "your work is unchanged" } else { "" });
        canvas.lines(cut_bottom(&mut area, detailed), detail);
        let list = usize::from(area.height).saturating_sub(1);
        let columns = [("", Fit::Name(7)), ("", Fit::Number(0)), ("", Fit::Rest(10))];
        Table::new(&columns, len, self.cursor).draw(canvas, cut_top(&mut area, list), |index| {
            let Diagnostic { severity, line, cause, .. } = &self.diagnostics[index];
            let line = line.map(|line| format!("line {line}")).unwrap_or_default();
            vec![
                Span::styled(severity.word(), theme::severity(*severity)),
                Span::styled(line, theme::FAINT),
                Span::raw(cause),
            ]
        });
        canvas.line(area, Span::styled("─".repeat(area.width.into()), theme::FAINT));
    }
}

/// The place and the cause, the line with its spot marked, and the suggestion.
fn in_full(diagnostic: &Diagnostic, room: usize) -> Vec<Line<'static>> {
    let mut lines = wrap(&diagnostic.headline(), theme::STRONG, room);
    if let Some(excerpt) = &diagnostic.excerpt {
        let (mut before, rest) = excerpt.text.split_at(excerpt.spot.start);
        let marked = width(&excerpt.text[excerpt.spot.clone()]).max(1);
        while !before.is_empty() && width(before) + marked + 4 > room {
            before = &before[before.chars().next().map_or(1, char::len_utf8)..];
        }
        let gutter = || Span::styled("│ ", theme::FAINT);
        lines.push(vec![gutter(), Span::raw(format!("{before}{rest}"))].into());
        lines.push(vec![gutter(), Span::styled(" ".repeat(width(before)) + &"^".repeat(marked), theme::ERROR)].into());
    }
    lines.extend(diagnostic.suggestion.iter().flat_map(|suggestion| wrap(suggestion, theme::GOOD, room)));
    lines
}
