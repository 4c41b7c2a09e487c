//! A few labelled fields, accepted together.

use std::borrow::Cow;

use ratatui::text::Span;

use crate::numbers::parse_number;
use crate::tui::keymap::{Action, Mode, Motion};
use crate::tui::state::{ActionResult, App, Dialog, Flow, Refusal};
use crate::tui::theme;
use crate::tui::widgets::canvas::{Canvas, Target, cut_left, cut_top};
use crate::tui::widgets::input::{Input, Typed};
use crate::tui::widgets::text::{width, wrap};

const COLUMNS: u16 = 70;

/// Gets the fields' texts, trimmed.
type Accept = Box<dyn Fn(&mut App, &[&str]) -> ActionResult>;

pub struct Form {
    title: String,
    page: &'static str,
    hint: String,
    fields: Vec<(&'static str, Input)>,
    focus: usize,
    accept: Accept,
}

impl Form {
    pub fn new(
        title: impl Into<String>,
        page: &'static str,
        accept: impl Fn(&mut App, &[&str]) -> ActionResult + 'static,
    ) -> Self {
        Self { title: title.into(), page, hint: String::new(), fields: Vec::new(), focus: 0, accept: Box::new(accept) }
    }

    /// Adds a field, whose proposal typing replaces. A form needs at least one.
    pub fn field(mut self, label: &'static str, proposal: impl Into<String>) -> Self {
        self.fields.push((label, Input::proposing(proposal)));
        self
    }

    pub fn at_last_field(self) -> Self {
        Self { focus: self.fields.len() - 1, ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: hint.into(), ..self }
    }
}

/// Reads what was typed as a number.
pub fn number(text: &str) -> Result<f64, Refusal> {
    let advice = if text.contains(',') { "; write a decimal point, and no separators" } else { "" };
    match text.trim() {
        "" => Err("a number is needed".into()),
        text => Ok(parse_number(text).ok_or_else(|| format!("`{text}` is not a number{advice}"))?),
    }
}

/// Like [`number`], with `None` for an empty field.
pub fn optional_number(text: &str) -> Result<Option<f64>, Refusal> {
    (!text.trim().is_empty()).then(|| number(text)).transpose()
}

impl Dialog for Form {
    fn mode(&self) -> Mode {
        Mode::Form
    }

    fn page(&self) -> Cow<'static, str> {
        self.page.into()
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        let count = self.fields.len();
        match action {
            Action::NextPane => self.focus = (self.focus + 1) % count,
            Action::PreviousPane => self.focus = (self.focus + count - 1) % count,
            Action::Move(motion) => self.focus = motion.apply(self.focus, count, count),
            Action::Enter => {
                let texts: Vec<_> = self.fields.iter().map(|(_, input)| input.text().trim()).collect();
                return (self.accept)(app, &texts).map(|()| Flow::Close);
            }
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn take(&mut self, typed: Typed) {
        self.fields[self.focus].1.take(typed);
    }

    fn draw(&self, _: &App, canvas: &mut Canvas) {
        let hint = wrap(&self.hint, theme::FAINT, usize::from(COLUMNS) - 4);
        let mut area = canvas.dialog(&self.title, COLUMNS, self.fields.len() + hint.len() + 2);
        cut_top(&mut area, 1);
        let indent = self.fields.iter().map(|(label, _)| width(label)).max().unwrap_or(0) + 4;
        for (index, (label, input)) in self.fields.iter().enumerate() {
            let mut line = cut_top(&mut area, 1);
            canvas.target(line, Target::Act(Action::Move(Motion::To(index))));
            let label_area = cut_left(&mut line, indent);
            if index == self.focus {
                canvas.line(label_area, Span::styled(format!("▸ {label}"), theme::KEY));
                canvas.input(line, input);
            } else {
                canvas.line(label_area, Span::styled(format!("  {label}"), theme::FAINT));
                canvas.line(line, input.text());
            }
        }
        cut_top(&mut area, 1);
        canvas.lines(area, hint);
    }
}

/// A name to propose: the first of `stem`, `stem2`, `stem3` and so on that is free.
pub fn free_name(stem: &str, is_free: impl Fn(&str) -> bool) -> String {
    let mut names = [stem.to_string()].into_iter().chain((2..).map(|number| format!("{stem}{number}")));
    names.find(|name| is_free(name)).unwrap_or_default()
}
