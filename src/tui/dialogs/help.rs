//! The help viewer.

use ratatui::layout::Rect;

use super::picker::{Item, Picker};
use crate::tui::help::{self, Topic};
use crate::tui::keymap::{Action, Context, Mode};
use crate::tui::state::{App, Dialog, Flow, Refusal};
use crate::tui::widgets::canvas::{Canvas, Target};
use crate::tui::widgets::markdown::Document;
use crate::tui::widgets::scroll::Scroll;
use crate::tui::widgets::text::width;

/// Wider text is hard to read.
const COLUMNS: u16 = 100;

/// A page, and the reader's place in it.
struct Place {
    topic: Topic,
    scroll: Scroll,
    link: Option<usize>,
}

pub struct Help {
    here: Place,
    trail: Vec<Place>,
}

impl Help {
    pub fn new(topic: Topic) -> Self {
        Self { here: Place { topic, scroll: Scroll::default(), link: None }, trail: Vec::new() }
    }

    fn visit(&mut self, topic: Topic) {
        self.trail.push(std::mem::replace(&mut self.here, Self::new(topic).here));
    }

    /// Goes to the next or previous link; from a link out of sight, to the first in sight.
    fn select_link(&mut self, document: &Document, forward: bool, page: usize) {
        let count = document.links.len();
        let top = self.here.scroll.0;
        let line = |link| document.line_of(link).unwrap_or(0);
        self.here.link = match self.here.link.filter(|&link| (top..top + page).contains(&line(link))) {
            Some(link) => Some((link + if forward { 1 } else { count - 1 }) % count),
            None => (0..count).find(|&link| line(link) >= top).or(count.checked_sub(1)),
        };
        if let Some(line) = self.here.link.map(line) {
            self.here.scroll.0 = top.min(line).max((line + 1).saturating_sub(page.max(1)));
        }
    }
}

fn columns(screen: Rect) -> u16 {
    screen.width.saturating_sub(2).clamp(20, COLUMNS)
}

fn search() -> Picker {
    let items = help::pages().iter().map(|page| Item::new(&page.title, page.chapter).with_body(&page.body));
    Picker::new("Search the help", "help", items.collect(), |app, index| {
        app.shell.dialogs.pop();
        app.shell.ask(Help::new(Topic::of(&help::pages()[index].name)));
        Ok(())
    })
}

impl Dialog for Help {
    fn mode(&self) -> Mode {
        Mode::Help
    }

    fn act(&mut self, app: &mut App, action: Action) -> Result<Flow, Refusal> {
        let document = Document::new(&self.here.topic.text().1, usize::from(columns(app.shell.drawn.size)) - 4);
        let follow = |link: Option<usize>| document.links.get(link?).map(|page| Topic::of(page));
        match action {
            Action::Move(motion) => self.here.scroll.step(motion, document.lines.len(), app.shell.page()),
            Action::Left | Action::Right => self.select_link(&document, action == Action::Right, app.shell.page()),
            Action::Enter => self.visit(follow(self.here.link).ok_or("Tab selects a link")?),
            Action::Link(link) => follow(Some(link)).into_iter().for_each(|topic| self.visit(topic)),
            Action::Back => self.here = self.trail.pop().ok_or("this is the first page; Esc closes the help")?,
            Action::HelpIndex => self.visit(Topic::of("index")),
            Action::Help => self.visit(Topic { context: Some(Context::Mode(Mode::Help)), ..Topic::of("help") }),
            Action::Find => app.shell.ask(search()),
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn draw(&self, _: &App, canvas: &mut Canvas) {
        let (title, text) = self.here.topic.text();
        let columns = columns(canvas.drawn.size);
        let document = Document::new(&text, usize::from(columns) - 4);
        let area = canvas.dialog(&format!("Help: {title}"), columns, document.lines.len().max(20));
        let top = self.here.scroll.draw(canvas, area, document.styled(self.here.link));
        if top + usize::from(area.height) < document.lines.len() {
            canvas.footer(area, "↓ more");
        }
        for (row, words) in area.rows().zip(&document.lines[top..]) {
            let mut x = row.x;
            for word in words {
                let cells = Rect { x, width: width(&word.text) as u16, ..row };
                word.link.into_iter().for_each(|link| canvas.target(cells, Target::Act(Action::Link(link))));
                x = cells.right();
            }
        }
    }
}
