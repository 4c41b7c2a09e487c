//! Snapshots, autosaves and the list of recent files.

use std::path::{Path, PathBuf};

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::Work;
use crate::solver::Status;

/// What the open dialog shows of a snapshot. It stands at the head of the file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// The problem's name.
    pub name: String,
    pub note: String,
    pub saved: Timestamp,
    /// Of the solution on show, as are the objective and the criteria.
    pub status: Option<Status>,
    pub objective: Option<f64>,
    /// (name, value)
    pub criteria: Vec<(String, Option<f64>)>,
    pub solutions: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Listing {
    pub path: PathBuf,
    pub content: Content,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Content {
    Folder,
    /// A model file, or a folder with `_mps`.
    Problem,
    Snapshot(Summary),
    /// A `.ron` file that cannot be opened, and why.
    Unreadable(String),
}

#[derive(Debug, Clone)]
pub struct Autosave {
    pub(super) name: String,
    /// `None` removes the autosave.
    pub(super) work: Option<Box<Work>>,
    pub(super) replaces: Option<PathBuf>,
}

pub fn remember(_path: &Path) {}

pub fn is_snapshot(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}

pub fn read(_path: &Path) -> Result<Work, super::Error> {
    todo!()
}

pub fn recover(_path: &Path) -> Result<Work, super::Error> {
    todo!()
}
