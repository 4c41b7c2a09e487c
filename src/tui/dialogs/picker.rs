//! A list that narrows as the user types.

use std::borrow::Cow;
use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::text::Span;

use crate::model::Names;
use crate::tui::keymap::{Action, Mode, Motion};
use crate::tui::state::{ActionResult, App, Dialog, Flow, Refusal};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_left, cut_top};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::fuzzy;
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::table::{Fit, Table};

/// Gets the index of the chosen item.
type Choose = Box<dyn Fn(&mut App, usize) -> ActionResult>;

pub struct Item {
    label: String,
    detail: String,
    /// Searched word for word, and not shown.
    body: String,
}

impl Item {
    pub fn new(label: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { label: label.into(), detail: detail.into(), body: String::new() }
    }

    pub fn with_body(self, body: &str) -> Self {
        Self { body: body.replace('\n', " "), ..self }
    }
}

pub struct Picker {
    title: String,
    page: &'static str,
    items: Vec<Item>,
    /// Further items that are too many to copy, and the detail that they share.
    names: (Arc<Names>, &'static str),
    query: Input,
    matches: Vec<usize>,
    cursor: Cursor,
    choose: Choose,
}

impl Picker {
    pub fn new(
        title: impl Into<String>,
        page: &'static str,
        items: Vec<Item>,
        choose: impl Fn(&mut App, usize) -> ActionResult + 'static,
    ) -> Self {
        let matches = (0..items.len()).collect();
        let choose = Box::new(choose);
        let (names, query, cursor) = Default::default();
        Self { title: title.into(), page, items, names, query, matches, cursor, choose }
    }

    /// Moves the cursor of the list underneath to the line that is chosen.
    pub fn search_of(lines: Vec<String>) -> Result<Self, Refusal> {
        lines.first().ok_or("the list is empty")?;
        let items = lines.into_iter().map(|line| Item::new(line, "")).collect();
        Ok(Self::new("Go to which line?", "picker", items, |app, index| {
            app.shell.chosen = Some(Action::Move(Motion::To(index)));
            Ok(())
        }))
    }

    /// Lists these names after the items.
    pub fn and_names(self, names: &Arc<Names>, detail: &'static str) -> Self {
        Self { matches: (0..self.items.len() + names.len()).collect(), names: (names.clone(), detail), ..self }
    }

    fn search(&mut self) {
        let query = self.query.text().trim();
        let labels = self.items.iter().map(|item| item.label.as_str()).chain(self.names.0.iter().map(|name| &**name));
        let is_close = |label: &str| query.split(' ').all(|word| fuzzy::contains(label, word));
        let (mut matches, loose): (Vec<_>, Vec<_>) =
            fuzzy::rank(query, labels).into_iter().partition(|&index| is_close(self.entry(index).0));
        if !query.is_empty() && self.names.0.is_empty() {
            matches.sort_by_cached_key(|&index| fuzzy::depth(&self.items[index].label, query));
        }
        let mentions = |&index: &usize| {
            let Item { label, detail, body } = &self.items[index];
            !is_close(label) && (fuzzy::contains(detail, query) || fuzzy::contains(body, query))
        };
        matches.extend((0..self.items.len()).filter(mentions));
        // Letters scattered over a label count only where nothing better is found.
        let matches = if matches.is_empty() { loose } else { matches };
        self.matches = matches;
        self.cursor = Cursor::default();
    }

    fn entry(&self, index: usize) -> (&str, &str) {
        match self.items.get(index) {
            Some(item) => (&item.label, &item.detail),
            None => (&self.names.0[index - self.items.len()], self.names.1),
        }
    }
}

impl Dialog for Picker {
    fn mode(&self) -> Mode {
        Mode::Picker
    }

    fn page(&self) -> Cow<'static, str> {
        self.page.into()
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        match (action, self.cursor.pick(&self.matches)) {
            (Action::Move(motion), _) => self.cursor.step(motion, self.matches.len(), app.shell.page()),
            (Action::Enter, Some(&index)) => {
                let outcome = (self.choose)(app, index);
                app.shell.report(outcome);
                return Ok(Flow::Close);
            }
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn take(&mut self, typed: Typed) {
        self.query.take(typed);
        self.search();
    }

    fn draw(&self, _: &App, canvas: &mut Canvas) {
        let all = self.items.len() + self.names.0.len();
        let screen = canvas.drawn.size;
        let rows = all.clamp(1, usize::from(screen.height) * 2 / 3) + 2;
        let mut area = canvas.dialog(&self.title, (screen.width - 4).min(100), rows);
        canvas.footer(area, &format!("{} of {all}", self.matches.len()));
        query_line(canvas, cut_top(&mut area, 2), &self.query, "type to narrow the list");
        let columns = [("", Fit::Name(usize::from(area.width).saturating_sub(15))), ("", Fit::Rest(1))];
        Table::new(&columns, self.matches.len(), self.cursor).draw(canvas, area, |index| {
            let (label, detail) = self.entry(self.matches[index]);
            vec![Span::raw(label), Span::styled(detail, theme::FAINT)]
        });
    }
}

/// A prompt and what has been typed at it, or a hint while that is nothing.
pub fn query_line(canvas: &mut Canvas, mut line: Rect, query: &Input, hint: &str) {
    canvas.line(cut_left(&mut line, 2), Span::styled(">", theme::KEY));
    canvas.input(line, query);
    if query.text().is_empty() {
        canvas.line(line, Span::styled(hint, theme::FAINT));
    }
}
