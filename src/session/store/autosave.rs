//! Unsaved work, kept in the state folder.
//!
//! Each session has a folder of its own, locked while its process lives, so the system releases the lock after any
//! kind of death. The models and each answer are written once; only the small `work.ron` is written again.

use crate::model::Model;
use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::listing::{Content, Listing};
use super::state_folder;
use crate::export::open_for_locking;
use crate::study::store::{Document, StoredModel, StoredWork, damaged, read_ron, summary, write_ron};
use crate::study::{Error, SolutionId, Work};

const WORK: &str = "work.ron";
const MODEL: &str = "model.ron";

#[derive(Debug, Clone)]
pub struct Autosave {
    /// The session's folder.
    pub(in crate::session) name: String,
    /// `None` removes the autosave.
    pub(in crate::session) work: Option<Box<Work>>,
    /// The autosave that the session was recovered from, which is then no longer needed.
    pub(in crate::session) replaces: Option<PathBuf>,
}

fn root() -> Option<PathBuf> {
    Some(state_folder()?.join("autosave"))
}

fn answer_file(folder: &Path, id: SolutionId) -> PathBuf {
    folder.join(format!("answer-{id}.ron"))
}

fn scenario_file(folder: &Path, position: usize) -> PathBuf {
    folder.join(format!("scenario-{position}.ron"))
}

/// `None` while another session holds the folder. Where the file system has no locks, everyone gets it.
fn lock(folder: &Path) -> io::Result<Option<File>> {
    let file = open_for_locking(&folder.join("lock"))?;
    Ok((!matches!(file.try_lock(), Err(TryLockError::WouldBlock))).then_some(file))
}

/// The folder that is being written, and what it holds already.
struct Held {
    folder: PathBuf,
    _lock: Option<File>,
    answers: HashSet<SolutionId>,
    /// The models of scenarios, by the numbers of their files.
    files: Vec<Arc<Model>>,
}

impl Held {
    fn new(folder: PathBuf, work: &Work) -> Result<Self, Error> {
        let locked = fs::create_dir_all(&folder).and_then(|()| lock(&folder));
        let _lock = locked.map_err(Error::file("autosave in", &folder))?;
        write_ron(&folder.join(MODEL), true, &StoredModel::new(&work.inputs.problem.model))?;
        Ok(Self { folder, _lock, answers: HashSet::new(), files: Vec::new() })
    }

    /// At every moment, `work.ron` names only answers that are there.
    fn write(&mut self, work: &Work) -> Result<(), Error> {
        for solution in &work.history {
            if !self.answers.contains(&solution.id) {
                write_ron(&answer_file(&self.folder, solution.id), true, &solution.whole()?.answer)?;
                self.answers.insert(solution.id);
            }
        }
        let mut files = self.files.clone();
        let stored = StoredWork::new(work, &mut files);
        for model in files.split_off(self.files.len()) {
            write_ron(&scenario_file(&self.folder, self.files.len()), true, &StoredModel::new(&model))?;
            self.files.push(model);
        }
        write_ron(&self.folder.join(WORK), true, &Document::new(work, stored, (), Vec::new(), ()))?;
        let folder = &self.folder;
        self.answers.retain(|&id| work.solution(id).is_some() || fs::remove_file(answer_file(folder, id)).is_err());
        Ok(())
    }
}

#[derive(Default)]
pub struct Autosaver {
    held: Option<Held>,
    failing: bool,
}

impl Autosaver {
    /// Of a run of failures only the first is reported, since every edit would bring another. Says whether
    /// such a run has just ended.
    pub fn run(&mut self, autosave: &Autosave) -> Result<bool, Error> {
        let result = self.attempt(autosave);
        let repeated = std::mem::replace(&mut self.failing, result.is_err());
        let explain = |error| Error::Refused(format!("autosave failed, so save your work yourself: {error}"));
        if repeated { Ok(result.is_ok()) } else { result.map(|()| false).map_err(explain) }
    }

    pub fn release(&mut self) {
        self.held = None;
    }

    fn attempt(&mut self, Autosave { name, work, replaces }: &Autosave) -> Result<(), Error> {
        let root = root().ok_or_else(|| Error::Refused("there is no home folder".into()))?;
        let folder = root.join(name);
        if let Some(work) = work {
            // A folder that someone has cleared away is written afresh.
            let held = self.held.take().filter(|held| held.folder == folder && folder.join(MODEL).exists());
            self.held.insert(held.map_or_else(|| Held::new(folder, work), Ok)?).write(work)?;
        } else {
            self.held.take_if(|held| held.folder == folder);
            abandon(&folder)?;
        }
        replaces.as_deref().map_or(Ok(()), abandon)
    }
}

/// Deletes an autosave that no session holds.
pub fn abandon(folder: &Path) -> Result<(), Error> {
    if folder.parent() != root().as_deref() || !folder.exists() {
        return Ok(());
    }
    let removed = lock(folder).and_then(|lock| lock.map(drop).map_or(Ok(()), |()| fs::remove_dir_all(folder)));
    removed.map_err(Error::file("remove", folder))
}

/// The autosaves that no session holds, newest first.
pub fn recoveries() -> Vec<Listing> {
    let folders = root().and_then(|root| fs::read_dir(root).ok()).into_iter().flatten().flatten();
    let left = |folder: &PathBuf| folder.join(WORK).exists() && matches!(lock(folder), Ok(Some(_)));
    let listing = |path: PathBuf| Listing { content: Content::of(summary(&path.join(WORK))), path };
    let mut found: Vec<_> = folders.map(|entry| entry.path()).filter(left).map(listing).collect();
    found.sort_by_key(|listing| std::cmp::Reverse(listing.saved()));
    found
}

pub fn recover(folder: &Path) -> Result<Work, Error> {
    summary(&folder.join(WORK))?;
    let document: Document<(), ()> = read_ron(&folder.join(WORK))?;
    let answers = document.work.ids().map(|id| read_ron(&answer_file(folder, id))).collect::<Result<_, _>>()?;
    let file = |position: usize| read_ron(&scenario_file(folder, position));
    document.work.restore(document.version, read_ron(&folder.join(MODEL))?, file, answers).map_err(damaged(folder))
}
