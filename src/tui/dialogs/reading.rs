//! A long text to read.

use std::borrow::Cow;

use crate::tui::keymap::{Action, Mode};
use crate::tui::state::{App, Dialog, Flow, Refusal};
use crate::tui::theme;
use crate::tui::widgets::canvas::Canvas;
use crate::tui::widgets::scroll::Scroll;
use crate::tui::widgets::text::wrap;

pub struct Reading {
    title: String,
    text: String,
    page: &'static str,
    scroll: Scroll,
}

impl Reading {
    pub fn new(title: String, text: &str, page: &'static str) -> Self {
        Self { title, text: text.into(), page, scroll: Scroll::default() }
    }
}

impl Dialog for Reading {
    fn mode(&self) -> Mode {
        Mode::Errors
    }

    fn page(&self) -> Cow<'static, str> {
        self.page.into()
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        if let Action::Move(motion) = action {
            let len = wrap(&self.text, theme::PLAIN, app.shell.drawn.page.width.into()).len();
            self.scroll.step(motion, len, app.shell.page());
        }
        Ok(Flow::Stay)
    }

    fn draw(&self, _: &App, canvas: &mut Canvas) {
        let columns = (canvas.drawn.size.width - 2).min(130);
        let lines = wrap(&self.text, theme::PLAIN, usize::from(columns) - 4);
        let area = canvas.dialog(&self.title, columns, lines.len());
        self.scroll.draw(canvas, area, lines);
    }
}
