//! Slow work as values, and the events that report on it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::explain::Trap;
use crate::analysis::front::Front;
use crate::analysis::ranges::Ranges;
use crate::analysis::ranging::{Ranging, Subject};
use crate::analysis::{Answer, Payoff};
use crate::model::{Axis, Diagnostic, Instance, Measure};
use crate::session::steering::Steering;
use crate::session::store::{Autosave, Listing};
use crate::session::{Diagnosis, Error, Explanation, Inputs, Opening, Session, Source, Work};
use crate::solver::Iteration;

/// Work for the solver. Each task first brings the instance up to date.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Task {
    /// Only the instance, so that the model's views follow an edit.
    Prepare,
    /// The payoff table, unless it is known.
    Payoff,
    /// The payoff table unless it is known, then the answer.
    Answer,
    /// Like `Answer`, and then an explanation if the problem is infeasible or unbounded.
    Solve,
    /// The payoff table unless it is known, then the Pareto front. On a worker it runs beside the other tasks, until
    /// one of them shows that the model or the criteria have changed.
    Front { tolerance: f64, exact_nadir: bool },
    /// The instance with the levels of its `within` requirements.
    Levels,
    /// The ranging of [`Request::subjects`].
    Ranging,
    /// The ends of [`Request::ranges`].
    Ranges,
}

/// A task with all that it needs, from [`Session::start`].
#[derive(Debug, Clone)]
pub struct Request {
    pub task: Task,
    pub ticket: u64,
    pub inputs: Inputs,
    pub instance: Option<Arc<Instance>>,
    pub payoff: Option<Arc<Payoff>>,
    pub subjects: Vec<Subject>,
    /// The answer whose ranging is asked for.
    pub answer: Option<Arc<Answer>>,
    pub ranges: Option<Arc<Ranges>>,
    /// Whether the model came from a folder in the form of 1988.
    pub is_from_folder: bool,
    /// Only an application steers.
    pub steering: Option<Steering>,
}

/// Something to hand to a [`WorkerPool`](crate::session::WorkerPool).
#[derive(Debug, Clone)]
pub enum Job {
    /// Takes the place of a waiting request, and cancels a running one. Ends with [`Event::Finished`].
    Solve(Request),
    /// Takes the place of a problem that is still being opened. Ends with [`Event::Opened`] or [`Event::Failed`].
    Open(Opening),
    /// I/O tasks are done in order and never cancelled. Each ends with its own event or [`Event::Failed`].
    Io(IoTask),
    /// Takes the place of the model that is being watched. Gives [`Event::ModelChanged`] after each change of its file.
    Watch(Option<Source>),
    /// Stops the running requests, which end as cancelled, and forgets a problem that is being opened.
    Cancel,
}

#[derive(Debug, Clone)]
pub enum IoTask {
    /// From [`Session::save_job`]; gives [`Event::Saved`], or fails with [`Error::Exists`].
    Save { work: Box<Work>, path: PathBuf, overwrite: bool, revision: u64 },
    /// From [`Session::autosave_job`]; silent while all is well.
    Autosave(Autosave),
    /// From [`Session::export_job`]; gives [`Event::Written`].
    Export { work: Box<Work>, folder: PathBuf, remarks: Arc<[Diagnostic]>, log: String },
    /// From [`Session::report_job`]; gives [`Event::Written`], or fails with [`Error::Exists`].
    Report { work: Box<Work>, compared: Vec<crate::session::SolutionId>, path: PathBuf, overwrite: bool },
    /// Gives [`Event::Diagnosed`].
    Diagnose { inputs: Inputs, remarks: Arc<[Diagnostic]> },
    /// Lets go of the autosave of a session that has been closed, so that it can be offered back; silent.
    Release,
    /// The folders, models and snapshots in a folder; gives [`Event::Listed`].
    List(PathBuf),
    /// Gives [`Event::Recent`].
    Recent,
    /// Deletes an autosave that [`Event::Recent`] offered; silent unless it fails.
    Abandon(PathBuf),
    /// Reads a CSV file of (period, value); gives [`Event::Reference`].
    ReadReference { criterion: usize, path: PathBuf, axis: Option<Axis> },
    /// Gives [`Event::Written`], or fails with [`Error::Exists`].
    WriteText { text: String, notes: Vec<String>, path: PathBuf, overwrite: bool },
}

/// Something computed from a set of inputs.
#[derive(Debug, Clone)]
pub enum Response {
    Instance(Arc<Instance>),
    Payoff(Arc<Payoff>),
    Answer {
        answer: Arc<Answer>,
        payoff: Option<Arc<Payoff>>,
        time: jiff::Timestamp,
        levels: Vec<Option<f64>>,
    },
    Explanation(Arc<Explanation>),
    /// The front so far; the last one is final.
    Front(Arc<Front>),
    Ranging(Arc<[Ranging]>),
    /// As far as they are known.
    Ranges(Arc<Ranges>),
    Measures(Arc<[Measure]>),
    Traps(Arc<[Trap]>),
    /// A criterion's best value, ahead of the payoff table.
    Utopia(usize, f64),
}

/// How a request ended. An infeasible problem, for one, is `Done`.
#[derive(Debug, Clone, PartialEq)]
pub enum Ending {
    Done,
    Cancelled,
    Failed(Error),
}

/// Pass every event to [`Session::absorb`], then show what the user should see of it.
#[derive(Debug)]
pub enum Event {
    /// A new part of the running request, such as "payoff 2 of 4".
    Stage(String),
    Iteration(Iteration),
    /// A sentence for the log.
    Note(String),
    Response(Inputs, Response),
    /// A request that was replaced before it started has no ending.
    Finished {
        ticket: u64,
        ending: Ending,
    },
    Opened(Box<Session>),
    Saved {
        path: PathBuf,
        revision: u64,
    },
    /// An export's folder or a report, and what the user should know about it.
    Written {
        path: PathBuf,
        notes: Vec<String>,
    },
    Listed {
        folder: PathBuf,
        entries: Vec<Listing>,
    },
    /// The files last opened or saved, and the work that ended copies left unsaved; newest first.
    Recent {
        files: Vec<Listing>,
        recoveries: Vec<Listing>,
    },
    /// Ready for [`Edit::Reference`](crate::session::Edit::Reference).
    Reference {
        criterion: usize,
        values: BTreeMap<u32, f64>,
    },
    /// It holds while the session's inputs have the [same criteria](Inputs::same_criteria).
    Diagnosed(Inputs, Arc<Diagnosis>),
    ModelChanged,
    /// The autosave works again after a failure.
    Autosaved,
    /// An opening or a I/O task failed.
    Failed(IoKind, Error),
}

/// What it was that failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IoKind {
    Open,
    /// A snapshot, an export or a report.
    Write,
    Autosave,
    Other,
}
