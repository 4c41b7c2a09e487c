//! The application around the open problem: dialogs, messages, the start screen and work in progress.

use std::collections::VecDeque;
use std::path::PathBuf;

use super::workspace::Workspace;
use super::{ActionResult, Dialog, Refusal};
use crate::session::{IoTask, Job, Listing};
use crate::study::SolutionId;
use crate::tui::keymap::{Action, Context, Mode};
use crate::tui::widgets::canvas::Drawn;
use crate::tui::widgets::cursor::Cursor;

#[derive(Default)]
pub struct App {
    pub shell: Shell,
    /// The open problem.
    pub workspace: Option<Workspace>,
    /// The start screen's selection, while that screen shows in front of any open problem.
    pub start: Option<Cursor>,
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
    /// For the runtime to hand to the worker pool.
    pub jobs: Vec<Job>,
    /// An action that a dialog has chosen, to be carried out once it has closed.
    pub chosen: Option<Action>,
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
    pub suspending: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Message {
    Done(String),
    /// Something that the user did not ask about, and should know.
    Noted(String),
    Refused(String),
}

/// A file that the user asked for.
#[derive(Debug, Clone, PartialEq)]
pub struct Output {
    pub path: PathBuf,
    pub kind: OutputKind,
}

#[derive(Debug, Clone, PartialEq)]
pub enum OutputKind {
    Snapshot { comment: String },
    Results { log: String },
    Report { compared: Vec<SolutionId>, title: String, sections: String },
    Criteria,
    Table { text: String },
}

impl Shell {
    pub fn ask(&mut self, dialog: impl Dialog + 'static) {
        self.dialogs.push(Box::new(dialog));
    }

    pub fn submit(&mut self, job: Job) {
        self.jobs.push(job);
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.message = Some(Message::Done(text.into()));
    }

    pub fn report(&mut self, outcome: ActionResult) {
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
    pub fn show_start(&mut self) {
        self.start = Some(Cursor::default());
        self.shell.submit(Job::Io(IoTask::Recent));
    }

    pub fn abandon_opening(&mut self) {
        self.opening = None;
        if self.workspace.is_none() && self.start.is_none() {
            self.show_start();
        }
    }

    /// The workspace and the shell at once, for an action that needs an open problem.
    pub fn parts(&mut self) -> Result<(&mut Workspace, &mut Shell), Refusal> {
        Ok((self.workspace.as_mut().ok_or("no problem is open")?, &mut self.shell))
    }

    /// The workspace, unless the start screen or an opening hides it.
    pub fn workspace_in_sight(&self) -> Option<&Workspace> {
        self.workspace.as_ref().filter(|_| self.start.is_none() && self.opening.is_none())
    }

    pub fn context(&self) -> Context {
        match (self.shell.dialogs.last(), self.workspace_in_sight()) {
            (Some(dialog), _) => Context::Mode(dialog.mode()),
            (None, Some(workspace)) => workspace.context(),
            (None, None) if self.opening.is_some() => Context::Mode(Mode::Loading),
            (None, None) => Context::Mode(Mode::Start),
        }
    }

    /// The folder in which files are first looked for and proposed: the last snapshot's, or else the current one.
    pub fn folder(&self) -> PathBuf {
        let snapshot = self.workspace.as_ref().and_then(|workspace| workspace.session.files.snapshot.as_deref());
        snapshot.and_then(|path| path.parent()).map(PathBuf::from).unwrap_or_default()
    }

    pub fn is_busy(&self) -> bool {
        self.opening.is_some()
            || !self.shell.writing.is_empty()
            || self.workspace.as_ref().is_some_and(|workspace| workspace.session.is_busy())
    }

    /// What to say on the restored terminal.
    pub fn farewell(&self) -> Vec<String> {
        let is_unsaved = self.workspace.as_ref().is_some_and(|workspace| workspace.session.is_unsaved());
        let work = is_unsaved.then(|| match &self.shell.autosave_failure {
            Some(failure) => format!("Your unsaved work could not be kept: {failure}"),
            None => "Your unsaved work is kept, and hybrid will offer it back.".into(),
        });
        let unwritten = |own: &Output| format!("{} was not finished, and is not written.", own.path.display());
        self.shell.writing.iter().map(unwritten).chain(work).collect()
    }
}
