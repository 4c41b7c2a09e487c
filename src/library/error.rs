//! What can go wrong.

use crate::model::expression::Fault;
use crate::study;

/// Bad input or a request that makes no sense. Its text is the message that the command line prints.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(super) study::Error);

/// What an [`Error`] is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A model, or a file that goes with it, is at fault or cannot be read.
    Input,
    /// A line, a wish or a question makes no sense for this problem. Nothing has changed.
    Request,
    /// A snapshot or a report cannot be read or written.
    File,
    /// A [`Stopper`](super::Stopper) has ended the work before it had a result.
    Stopped,
    /// A fault of HYBRID's own.
    Internal,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        use study::Error::*;
        match self.0 {
            Input(_) => ErrorKind::Input,
            Refused(_) | Wish(_) | Criterion(_) | Front(_) | Unsolved(_) => ErrorKind::Request,
            Exists(_) | File { .. } | Damaged { .. } | Newer { .. } => ErrorKind::File,
            Cancelled => ErrorKind::Stopped,
            Internal(_) => ErrorKind::Internal,
        }
    }

    pub(super) fn refused(cause: impl Into<String>) -> Self {
        Self(study::Error::Refused(cause.into()))
    }

    pub(super) fn of_fault(fault: Fault) -> Self {
        Self::refused(fault.to_string())
    }
}
