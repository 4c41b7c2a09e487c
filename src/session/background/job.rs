//! Slow work as values, and the events that report on it.

use std::collections::BTreeMap;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::analysis::Answer;
use crate::analysis::front::Front;
use crate::analysis::ranges::Ranges;
use crate::analysis::ranging::{Ranging, Subject};
use crate::model::{Axis, Instance};
use crate::model::{Problem, ScenarioFile};
use crate::session::steering::{Preview, Steering};
use crate::session::store::autosave::Autosave;
use crate::session::{Listing, Opening, Session};
use crate::solver::{Iteration, SearchLine};
use crate::study::scenarios::ScenarioTable;
use crate::study::{Derived, Diagnosis, Error, Explanation, Inputs, ReportRequest, Solution, Source, Study};

/// A question for the worker's study, with its arguments.
#[derive(Debug, Clone)]
pub enum Task {
    Payoff,
    /// The answer to inputs other than the user's, for the history.
    Answer,
    /// The answer, and then an explanation if the problem is infeasible or unbounded.
    Solve,
    /// It runs beside the other tasks, until one of them shows that the model or the criteria have changed.
    Front {
        tolerance: f64,
        exact_nadir: bool,
    },
    /// Fills in what the table lacks, with or without fronts. It too runs beside the other tasks, until one of them asks
    /// another question of the scenarios.
    Scenarios(Arc<ScenarioTable>, bool),
    Ranging(Arc<Answer>, Vec<Subject>),
    Ranges(Arc<Ranges>),
}

impl Task {
    pub fn is_solve(&self) -> bool {
        matches!(self, Self::Solve)
    }

    /// Whether it has a thread of its own, and keeps out of the log.
    pub fn runs_beside(&self) -> bool {
        matches!(self, Self::Front { .. } | Self::Scenarios(..))
    }
}

#[derive(Debug, Clone)]
pub struct Request {
    pub task: Task,
    pub ticket: u64,
    /// The session's study as it stood. Only for the scenarios, whose solutions may be there, has it kept its history.
    pub study: Box<Study>,
    /// Where the plans that are found go, for previews.
    pub steering: Steering,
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
    /// Takes the place of the model that is being watched, and of its scenarios' files. Gives [`Event::ModelChanged`]
    /// after each change of one.
    Watch(Option<Source>, BTreeSet<PathBuf>),
    /// Stops the running requests, which end as cancelled, and forgets a problem that is being opened.
    Cancel,
    /// Ends the running request's searches for integers, each with its best plan.
    Accept,
}

#[derive(Debug, Clone)]
pub enum IoTask {
    /// From [`Session::save_job`]; gives [`Event::Saved`], or fails with [`Error::Exists`].
    Save { study: Box<Study>, path: PathBuf, overwrite: bool, revision: u64 },
    /// From [`Session::autosave_job`]; silent while all is well.
    Autosave(Autosave),
    /// All result files of the solution on show, with `log` as `_log`; gives [`Event::Written`].
    Export { study: Box<Study>, folder: PathBuf, log: String },
    /// It solves, and so has a thread of its own; gives [`Event::Written`] with these notes and its own, or fails with [`Error::Exists`].
    Report { study: Box<Study>, request: ReportRequest, notes: Vec<String>, path: PathBuf, overwrite: bool },
    /// Gives [`Response::Diagnosis`].
    Diagnose(Box<Study>),
    /// Moves a plan from memory to a file, or back; gives [`Event::Moved`].
    MovePlan { ticket: u64, solution: Arc<Solution> },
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
    /// Reads a model for a scenario of this problem; gives [`Event::ScenarioFile`].
    ReadScenario { path: PathBuf, problem: Arc<Problem> },
    /// Gives [`Event::Written`], or fails with [`Error::Exists`].
    WriteText { text: String, notes: Vec<String>, path: PathBuf, overwrite: bool },
}

/// Something computed from a set of inputs.
#[derive(Debug, Clone)]
pub enum Response {
    Instance(Arc<Instance>),
    /// The measures, and later the payoff table.
    Derived(Box<Derived>),
    Solution(Box<Solution>),
    Explanation(Arc<Explanation>),
    Diagnosis(Arc<Diagnosis>),
    /// The front so far; the last one is final.
    Front(Arc<Front>),
    Ranging(Arc<[Ranging]>),
    /// As far as they are known.
    Ranges(Arc<Ranges>),
    /// The table so far, for the request with this ticket.
    Scenarios(u64, Arc<ScenarioTable>),
    /// A criterion's best value so far, apart from the payoff table, and whether it is proved.
    Utopia(usize, f64, bool),
    /// The plan that has that value.
    PayoffRow(Preview),
    /// The best plan so far of a search for integers.
    Incumbent(Preview),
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
    Search(SearchLine),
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
    /// Ready for [`Edit::Reference`](crate::study::Edit::Reference).
    Reference {
        criterion: usize,
        values: BTreeMap<u32, f64>,
        path: PathBuf,
    },
    /// With the reader's warnings.
    ScenarioFile(ScenarioFile, Vec<String>),
    Moved(u64, Result<Box<Solution>, Error>),
    ModelChanged(PathBuf),
    /// The autosave works again after a failure.
    Autosaved,
    /// An opening or an I/O task failed.
    Failed(IoKind, Error),
}

/// What it was that failed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum IoKind {
    Open,
    /// A snapshot, an export or a report.
    Write(PathBuf),
    Autosave,
    Other,
}
