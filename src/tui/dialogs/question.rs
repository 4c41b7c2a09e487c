//! A question with a few answers. The first is the harmless one.

use std::borrow::Cow;

use ratatui::text::Span;

use crate::tui::keymap::{Action, Mode};
use crate::tui::state::{ActionResult, App, Dialog, Flow, Refusal};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, cut_top};
use crate::tui::widgets::cursor::Cursor;
use crate::tui::widgets::table::{Fit, Table};
use crate::tui::widgets::text::wrap;

const COLUMNS: u16 = 64;

type Consequence = Box<dyn Fn(&mut App) -> ActionResult>;

pub struct Question {
    title: &'static str,
    text: String,
    page: &'static str,
    answers: Vec<(&'static str, Consequence)>,
    cursor: Cursor,
}

impl Question {
    pub fn new(title: &'static str, text: String, page: &'static str) -> Self {
        Self { title, text, page, answers: Vec::new(), cursor: Cursor::default() }
    }

    pub fn or(mut self, answer: &'static str, consequence: impl Fn(&mut App) -> ActionResult + 'static) -> Self {
        self.answers.push((answer, Box::new(consequence)));
        self
    }
}

impl Dialog for Question {
    fn mode(&self) -> Mode {
        Mode::Question
    }

    fn page(&self) -> Cow<'static, str> {
        self.page.into()
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        match (action, self.cursor.pick(&self.answers)) {
            (Action::Move(motion), _) => self.cursor.step(motion, self.answers.len(), self.answers.len()),
            (Action::Enter, Some((_, consequence))) => return consequence(app).map(|()| Flow::Close),
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn draw(&self, _: &App, canvas: &mut Canvas) {
        let text = wrap(&self.text, theme::PLAIN, usize::from(COLUMNS) - 4);
        let mut area = canvas.dialog(self.title, COLUMNS, text.len() + 1 + self.answers.len());
        canvas.lines(cut_top(&mut area, text.len() + 1), text);
        Table::new(&[("", Fit::Rest(1))], self.answers.len(), self.cursor)
            .draw(canvas, area, |index| vec![Span::raw(self.answers[index].0)]);
    }
}
