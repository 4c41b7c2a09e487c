//! Keys in, screens out: the application with a real worker, on a buffer in place of a terminal.

mod behaviour;
mod deciding;
mod help;
mod integers;
mod random;
mod scenarios;
mod screens;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crossterm::event::{Event as TerminalEvent, KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::Launch;
use super::state::{App, Shell, Workspace};
use super::update::{Event, update};
use super::view::view;
use super::widgets::text::width;
use crate::analysis::Answer;
use crate::session::{self, IoTask, Job, Opening, Response, WorkerPool};
use crate::study::SAMPLES;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// The time of every solution.
const NOON: jiff::Timestamp = jiff::Timestamp::constant(1_800_014_400, 0);

struct Driver {
    app: App,
    buffer: Buffer,
    worker: WorkerPool,
    notifications: Receiver<session::Event>,
    /// Decides which jobs reach the worker, and may change them.
    censor: fn(&mut Job) -> bool,
    /// The I/O tasks whose events are still to come.
    io_tasks: usize,
}

/// Autosaves and recent files would make one test's screen depend on another's.
fn stateless(job: &mut Job) -> bool {
    !matches!(job, Job::Io(IoTask::Autosave(_) | IoTask::Release | IoTask::Recent | IoTask::Abandon(_)))
}

impl Driver {
    fn new(launch: Launch) -> Self {
        let (sender, notifications) = channel();
        let worker = WorkerPool::new(move |event| drop(sender.send(event)));
        let buffer = Buffer::empty(Rect::new(0, 0, 80, 24));
        let mut driver = Self { app: launch.start(), buffer, worker, notifications, censor: stateless, io_tasks: 0 };
        driver.settle();
        driver
    }

    fn sample(name: &str) -> Self {
        Self::new(Launch::Open(Opening::Sample(SAMPLES.iter().find(|sample| sample.name == name).unwrap())))
    }

    /// Opens a model from its text.
    fn model(mps: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("model.mps"), mps).unwrap();
        Self::new(Launch::Open(Opening::of(folder.path().join("model.mps"))))
    }

    fn workspace(&self) -> &Workspace {
        self.app.workspace.as_ref().unwrap()
    }

    fn values(&self) -> Vec<f64> {
        self.workspace().session.criteria_table().iter().map(|row| row.value.unwrap()).collect()
    }

    fn draw(&mut self) {
        self.buffer.reset();
        self.app.shell.drawn = view(&self.app, &mut self.buffer);
    }

    fn resize(&mut self, columns: u16, rows: u16) -> &mut Self {
        self.buffer.resize(Rect::new(0, 0, columns, rows));
        self.draw();
        self
    }

    /// Handles an event, and leaves the worker out of it.
    fn feed(&mut self, event: TerminalEvent) {
        update(&mut self.app, Event::Terminal(event));
        self.draw();
    }

    /// Lets the worker finish all that it has been asked.
    fn settle(&mut self) {
        loop {
            let Shell { jobs, writing, .. } = &mut self.app.shell;
            jobs.retain_mut(self.censor);
            // The application knows a write by its path, which the censor may have changed.
            let kinds = jobs.iter().filter_map(|job| if let Job::Io(task) = job { Some(task.io_kind()) } else { None });
            let paths =
                kinds.filter_map(|kind| if let session::IoKind::Write(path) = kind { Some(path) } else { None });
            writing.iter_mut().rev().zip(paths.rev()).for_each(|(output, path)| output.path = path);
            self.io_tasks += self.app.shell.jobs.iter().filter(|job| matches!(job, Job::Io(_))).count();
            self.app.shell.jobs.drain(..).for_each(|job| self.worker.submit(job));
            if !self.app.is_busy() && self.io_tasks == 0 {
                return self.draw();
            }
            let event = self.notifications.recv_timeout(PATIENCE).expect("the worker is silent");
            self.io_tasks -= usize::from(ends_io_task(&event));
            reproducible(event).into_iter().for_each(|event| update(&mut self.app, Event::Notification(event)));
        }
    }

    /// Presses the keys named, such as `Tab 2.9 F5`. A word that names no key is typed.
    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.split(' ').flat_map(keys_of) {
            self.feed(TerminalEvent::Key(key));
            self.settle();
        }
        self
    }

    fn paste(&mut self, text: &str) -> &mut Self {
        self.feed(TerminalEvent::Paste(text.into()));
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, (column, row): (u16, u16)) -> &mut Self {
        self.feed(TerminalEvent::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
        self.settle();
        self
    }

    fn screen(&self) -> String {
        let line = |y| {
            let mut text = String::new();
            let mut x = 0;
            while x < self.buffer.area.width {
                text += self.buffer[(x, y)].symbol();
                x += width(self.buffer[(x, y)].symbol()).max(1) as u16;
            }
            format!("{}\n", text.trim_end())
        };
        (0..self.buffer.area.height).map(line).collect()
    }

    /// Where `text` first stands on the screen.
    #[track_caller]
    fn find(&self, text: &str) -> (u16, u16) {
        let screen = self.screen();
        let place = |(y, line): (usize, &str)| Some((width(&line[..line.find(text)?]) as u16, y as u16));
        screen.lines().enumerate().find_map(place).unwrap_or_else(|| panic!("no `{text}` in\n{screen}"))
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.find(text);
        self
    }

    #[track_caller]
    fn hides(&mut self, text: &str) -> &mut Self {
        assert!(!self.screen().contains(text), "`{text}` in\n{}", self.screen());
        self
    }
}

fn ends_io_task(event: &session::Event) -> bool {
    use session::Event::{Failed, Listed, Moved, Reference, Response, Saved, Written};
    match event {
        Failed(io_kind, _) => *io_kind != session::IoKind::Open,
        Response(_, response) => matches!(response, session::Response::Diagnosis(_)),
        _ => matches!(
            event,
            session::Event::ScenarioFile(..)
                | Saved { .. }
                | Written { .. }
                | Listed { .. }
                | Reference { .. }
                | Moved(..)
        ),
    }
}

/// Takes out of the notifications what depends on the machine or on the solver's tuning: its path, its time and its last digits.
fn reproducible(event: session::Event) -> Option<session::Event> {
    use session::Event::{self, Iteration, Note, Stage};
    match event {
        Stage(_) | Iteration(_) | Note(_) => None,
        Event::Response(inputs, Response::Solution(mut solution)) => {
            let mut answer = Answer { iterations: 3, seconds: 0.002, ..Arc::unwrap_or_clone(solution.answer) };
            for plan in answer.plan.iter_mut() {
                let numbers =
                    [&mut plan.column_values, &mut plan.column_duals, &mut plan.row_values, &mut plan.row_duals];
                numbers
                    .into_iter()
                    .flat_map(|part| part.iter_mut())
                    .for_each(|number| *number = (*number * 1e5).round() / 1e5);
            }
            (solution.answer, solution.time) = (Arc::new(answer), NOON);
            Some(Event::Response(inputs, Response::Solution(solution)))
        }
        event => Some(event),
    }
}

/// The key with this name in the key table, or else a key for each character.
fn keys_of(name: &str) -> Vec<KeyEvent> {
    let code = match name {
        "↑" => KeyCode::Up,
        "↓" => KeyCode::Down,
        "←" => KeyCode::Left,
        "→" => KeyCode::Right,
        "PgUp" => KeyCode::PageUp,
        "PgDn" => KeyCode::PageDown,
        "Home" => KeyCode::Home,
        "End" => KeyCode::End,
        "Enter" => KeyCode::Enter,
        "Esc" => KeyCode::Esc,
        "Tab" => KeyCode::Tab,
        "Shift-Tab" => KeyCode::BackTab,
        "Backspace" => KeyCode::Backspace,
        "Del" => KeyCode::Delete,
        "Space" => KeyCode::Char(' '),
        _ => match (name.strip_prefix('F').and_then(|number| number.parse().ok()), name.strip_prefix("Ctrl-")) {
            (Some(number), _) => KeyCode::F(number),
            (_, Some(letters)) => {
                let key = |letter| KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL);
                return letters.to_lowercase().chars().map(key).collect();
            }
            _ => return name.chars().map(|character| KeyCode::Char(character).into()).collect(),
        },
    };
    vec![code.into()]
}
