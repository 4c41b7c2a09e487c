//! The state of the application.

use std::collections::VecDeque;
use std::path::PathBuf;

use super::Launch;
use super::canvas::Drawn;
use super::desk::Desk;
use super::dialogs::Dialog;
use super::dialogs::output::{Output, save_form};
use super::dialogs::question::Question;
use super::help::Topic;
use super::keymap::{Context, Mode};
use super::start::{self, Start};
use super::widgets::cursor::Cursor;
use crate::session::{Chore, Job, Listing, Opening, SAMPLES, Worker};

/// Why an action was not carried out, as a sentence for the user.
#[derive(Debug, Clone, PartialEq)]
pub struct Refusal(pub String);

impl<Cause: ToString> From<Cause> for Refusal {
    fn from(cause: Cause) -> Self {
        Self(cause.to_string())
    }
}

pub type Outcome = Result<(), Refusal>;

pub struct App {
    pub shell: Shell,
    /// The open problem.
    pub desk: Option<Desk>,
    /// Present while the start screen shows, which it does in front of any open problem.
    pub start: Option<Start>,
    pub opening: Option<Pending>,
}

/// A problem that is being read.
pub struct Pending {
    pub name: String,
    pub for_tutorial: bool,
    pub is_reload: bool,
}

/// All that surrounds the panes, and through which they reach the world.
#[derive(Default)]
pub struct Shell {
    /// The last one has the focus.
    pub dialogs: Vec<Box<dyn Dialog>>,
    /// Stays until the next key.
    pub message: Option<Message>,
    pub effects: Vec<Effect>,
    pub drawn: Drawn,
    /// The criterion whose bar the mouse holds.
    pub dragging: Option<usize>,
    /// The files being written, oldest first, in case one may not replace another.
    pub writing: VecDeque<Output>,
    pub recent: Vec<Listing>,
    pub recoveries: Vec<Listing>,
    /// Why the work is not in the autosave.
    pub autosave_failure: Option<String>,
    /// Turns the spinner.
    pub tick: usize,
    pub leaving: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Message {
    Done(String),
    Refused(String),
}

#[derive(Debug)]
pub enum Effect {
    Submit(Job),
    Cancel,
}

impl Shell {
    pub fn ask(&mut self, dialog: impl Dialog + 'static) {
        self.dialogs.push(Box::new(dialog));
    }

    pub fn submit(&mut self, job: Job) {
        self.effects.push(Effect::Submit(job));
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.message = Some(Message::Done(text.into()));
    }

    pub fn report(&mut self, outcome: Outcome) {
        if let Err(Refusal(text)) = outcome {
            self.message = Some(Message::Refused(text));
        }
    }

    /// The number of lines in sight in the list that has the focus.
    pub fn page(&self) -> usize {
        self.drawn.page.height.into()
    }
}

impl App {
    pub fn new(launch: Launch) -> Self {
        let mut app = Self { shell: Shell::default(), desk: None, start: None, opening: None };
        match launch {
            Launch::StartScreen => app.show_start(),
            Launch::Open(opening) => app.open(opening),
            Launch::Tutorial => app.open_tutorial(),
        }
        app
    }

    pub fn show_start(&mut self) {
        self.start = Some(Start { cursor: Cursor::default() });
        self.shell.submit(Job::Chore(Chore::Recent));
    }

    /// The problem on the desk stays there until the new one has been read.
    pub fn open(&mut self, opening: Opening) {
        self.leave_desk(move |app| app.start_opening(opening.clone(), false));
    }

    pub fn open_tutorial(&mut self) {
        self.leave_desk(|app| app.start_opening(Opening::Sample(&SAMPLES[0]), true));
    }

    pub fn reload(&mut self) -> Outcome {
        let session = &self.parts()?.0.session;
        session.source().ok_or("this problem did not come from a model file; open the model with --crit FILE.ron")?;
        let opening = Opening::Reload(Box::new(session.clone()));
        self.start_opening(opening, false);
        Ok(())
    }

    /// Does something that ends the work on the desk. That needs a question only if the autosave cannot keep it.
    pub fn leave_desk(&mut self, leave: impl Fn(&mut Self) + 'static) {
        let unsaved = self.desk.as_ref().is_some_and(|desk| desk.session.is_unsaved());
        let Some(failure) = self.shell.autosave_failure.clone().filter(|_| unsaved) else { return leave(self) };
        let save = |app: &mut Self| app.parts().map(|(desk, shell)| shell.ask(save_form(desk)));
        self.shell.ask(Question::new("Lose the unsaved work?", failure, "autosave").or("Save it", save).or(
            "Lose it",
            move |app| {
                leave(app);
                Ok(())
            },
        ));
    }

    fn start_opening(&mut self, opening: Opening, for_tutorial: bool) {
        let name = match &opening {
            Opening::Path(path, _) | Opening::Resumed { snapshot: path, .. } => path.display().to_string(),
            Opening::Sample(sample) => sample.name.into(),
            Opening::Reload(session) => session.work().name(),
            Opening::Recovery(_) => "the unsaved work".into(),
        };
        self.opening = Some(Pending { name, for_tutorial, is_reload: matches!(opening, Opening::Reload(_)) });
        self.shell.submit(Job::Open(opening));
    }

    pub fn abandon_opening(&mut self) {
        self.opening = None;
        if self.desk.is_none() && self.start.is_none() {
            self.show_start();
        }
    }

    /// The desk and the shell at once, for an action that needs an open problem.
    pub fn parts(&mut self) -> Result<(&mut Desk, &mut Shell), Refusal> {
        Ok((self.desk.as_mut().ok_or("no problem is open")?, &mut self.shell))
    }

    /// The desk, unless the start screen or an opening hides it.
    pub fn desk_in_sight(&self) -> Option<&Desk> {
        self.desk.as_ref().filter(|_| self.start.is_none() && self.opening.is_none())
    }

    pub fn context(&self) -> Context {
        match (self.shell.dialogs.last(), self.desk_in_sight()) {
            (Some(dialog), _) => Context::Mode(dialog.mode()),
            (None, Some(desk)) => desk.context(),
            (None, None) if self.opening.is_some() => Context::Mode(Mode::Loading),
            (None, None) => Context::Mode(Mode::Start),
        }
    }

    /// What F1 explains: a refusal on the screen, or else exactly what has the focus.
    pub fn topic(&self) -> Topic {
        let context = self.context();
        let page = match (self.shell.dialogs.last(), self.desk_in_sight(), &self.start) {
            (Some(dialog), ..) => dialog.page(),
            (None, Some(desk), _) => desk.page(),
            (None, None, Some(start)) if self.opening.is_none() => start::page(start, &self.shell).into(),
            _ => context.page().into(),
        };
        let refusal = match &self.shell.message {
            Some(Message::Refused(text)) => Some(text.clone()),
            _ => None,
        };
        Topic { page, context: Some(context), refusal }
    }

    /// The folder in which files are first looked for and proposed: the last snapshot's, or else the current one.
    pub fn folder(&self) -> PathBuf {
        let snapshot = self.desk.as_ref().and_then(|desk| desk.session.snapshot_path());
        snapshot.and_then(|path| path.parent()).map(PathBuf::from).unwrap_or_default()
    }

    pub fn is_busy(&self) -> bool {
        self.opening.is_some() || !self.shell.writing.is_empty() || self.desk.as_ref().is_some_and(Desk::is_busy)
    }

    /// Hands the effects of the last update to the worker.
    pub fn dispatch(&mut self, worker: &Worker) {
        for effect in self.shell.effects.drain(..) {
            match effect {
                Effect::Submit(job) => worker.submit(job),
                Effect::Cancel => worker.cancel(),
            }
        }
    }

    /// What to say on the restored terminal.
    pub fn farewell(&self) -> Option<String> {
        self.desk.as_ref().filter(|desk| desk.session.is_unsaved())?;
        Some(match &self.shell.autosave_failure {
            Some(failure) => format!("Your unsaved work could not be kept: {failure}"),
            None => "Your unsaved work is kept, and hybrid will offer it back.".into(),
        })
    }
}
