//! What can go wrong in a study.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use crate::analysis::front::FrontError;
use crate::analysis::{CriterionError, WishError};
use crate::model::expression::Fault;
use crate::model::{Diagnostic, InputError};
use crate::solver::Status;

/// Its text is a complete message for the user.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// A file or the specs text is at fault.
    #[error(transparent)]
    Input(#[from] InputError),
    /// An edit or a request that makes no sense; nothing has changed.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Wish(#[from] WishError),
    #[error(transparent)]
    Criterion(#[from] CriterionError),
    #[error(transparent)]
    Front(#[from] FrontError),
    #[error("the solve was cancelled")]
    Cancelled,
    /// A solve that the question rests on has ended so, and is now the current solution.
    #[error("a solve on the way has ended as {}", .0.word())]
    Unsolved(Status),
    /// Saving would replace this file, and was not allowed to.
    #[error("{} exists already", .0.display())]
    Exists(PathBuf),
    #[error("cannot {action} {}: {cause}", path.display())]
    File { action: &'static str, path: PathBuf, cause: String },
    #[error("{} is damaged or is no HYBRID snapshot: {cause}", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("{} is in snapshot format {version}, which needs a newer HYBRID; the file is unchanged", path.display())]
    Newer { path: PathBuf, version: u32 },
    /// A job panicked.
    #[error("internal error: {0}; your work is intact")]
    Internal(String),
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(diagnostic.into())
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Refused(fault.to_string())
    }
}

impl Error {
    /// The status at which a question has halted; any other error stays one.
    pub fn status(self) -> Result<Status, Self> {
        match self {
            Self::Cancelled => Ok(Status::Limit),
            Self::Unsolved(status) => Ok(status),
            error => Err(error),
        }
    }

    /// Does some work, and turns its panic into an error.
    pub fn catching<T>(work: impl FnOnce() -> T) -> Result<T, Self> {
        catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            let error = Self::Internal(text.unwrap_or("a job panicked").into());
            tracing::error!("{error}");
            error
        })
    }

    /// For `map_err`: "cannot `action` `path`: cause".
    pub fn file<Cause: ToString>(action: &'static str, path: &Path) -> impl FnOnce(Cause) -> Self {
        move |cause| Self::File { action, path: path.to_owned(), cause: cause.to_string() }
    }
}

/// `Err` with the message unless the condition holds.
pub(super) fn require(condition: bool, message: impl FnOnce() -> String) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::Refused(message())) }
}
