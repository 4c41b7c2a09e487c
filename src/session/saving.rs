//! What has been saved, and the jobs that write files.

use std::path::{Path, PathBuf};

use super::store::Autosave;
use super::{Chore, Job, Session, SolutionId, unique};
use crate::formats::write::Selection;

/// Revisions only ever grow.
#[derive(Debug, Clone)]
pub(super) struct Ledger {
    /// The revision of the last change of any kind.
    latest: u64,
    /// The revision of the user's last edit; zero before the first.
    edited: u64,
    saved: u64,
    /// The revisions of saves that are under way.
    saving: Vec<u64>,
    /// The revision in the autosave, if there is one.
    autosaved: Option<u64>,
    autosave_name: String,
    /// The autosave that this session was recovered from.
    pub recovered: Option<PathBuf>,
    pub snapshot: Option<PathBuf>,
}

impl Ledger {
    pub fn new() -> Self {
        let latest = unique();
        let autosave_name = format!("{}-{}-{latest}", jiff::Timestamp::now().as_millisecond(), std::process::id());
        let (recovered, snapshot) = (None, None);
        Self { latest, edited: 0, saved: 0, saving: Vec::new(), autosaved: None, autosave_name, recovered, snapshot }
    }

    /// A result has arrived. It can be computed again, so by itself it is no unsaved work.
    pub fn grew(&mut self) {
        self.latest = unique();
    }

    pub fn edited(&mut self) {
        self.grew();
        self.edited = self.latest;
    }

    pub fn mark_saved(&mut self) {
        self.saved = self.latest;
    }

    pub fn saved(&mut self, path: &Path, revision: u64) {
        if self.saving.contains(&revision) {
            self.saving.retain(|&other| other > revision);
            (self.saved, self.snapshot) = (revision, Some(path.to_owned()));
        }
    }
}

impl Session {
    /// Whether the user has changed anything since opening or saving.
    pub fn is_unsaved(&self) -> bool {
        self.ledger.edited > self.ledger.saved
    }

    /// The snapshot last opened or saved.
    pub fn snapshot_path(&self) -> Option<&Path> {
        self.ledger.snapshot.as_deref()
    }

    /// Saves everything, with `note` as the comment. It also becomes the current solution's note if that has none.
    pub fn save_job(&mut self, path: PathBuf, note: &str, overwrite: bool) -> Job {
        Job::Chore(self.save_chore(path, note, overwrite))
    }

    /// Like [`save_job`](Self::save_job), on this thread, and replacing any file at `path`.
    pub fn save(&mut self, path: &Path, note: &str) -> Result<(), super::Error> {
        let chore = self.save_chore(path.to_owned(), note, true);
        super::Clerk::default().run(chore)?.iter().for_each(|event| self.absorb(event));
        Ok(())
    }

    /// Writes all result files of the solution on show, with `log` as `_log`.
    pub fn export_job(&self, folder: PathBuf, log: String) -> Job {
        Job::Chore(Chore::Export { work: Box::new(self.work.clone()), folder, remarks: self.remarks.clone(), log })
    }

    /// Like [`export_job`](Self::export_job), on this thread. Returns what the user should know about the files.
    pub fn export(&self, folder: &Path, selection: Selection, log: &str) -> Result<Vec<String>, super::Error> {
        super::chores::export(&self.work, &self.remarks, folder, selection, log)
    }

    /// Computes the statistics and findings of the present problem.
    pub fn diagnose_job(&self) -> Job {
        Job::Chore(Chore::Diagnose { inputs: self.inputs().clone(), remarks: self.remarks.clone() })
    }

    /// Writes the HTML report on the current solution, beside the `compared` ones.
    pub fn report_job(&self, path: PathBuf, compared: Vec<SolutionId>, overwrite: bool) -> Job {
        Job::Chore(Chore::Report { work: Box::new(self.work.clone()), compared, path, overwrite })
    }

    /// The job that brings the autosave up to date, or removes it after a save; `None` if it is as it should be.
    /// Cheap enough to ask for after every update.
    pub fn autosave_job(&mut self) -> Option<Job> {
        let wanted = self.is_unsaved().then_some(self.ledger.latest);
        if std::mem::replace(&mut self.ledger.autosaved, wanted) == wanted {
            return None;
        }
        let (name, replaces) = (self.ledger.autosave_name.clone(), self.ledger.recovered.clone());
        Some(Job::Chore(Chore::Autosave(Autosave {
            name,
            work: wanted.map(|_| Box::new(self.work.clone())),
            replaces,
        })))
    }

    fn save_chore(&mut self, path: PathBuf, note: &str, overwrite: bool) -> Chore {
        let bare = self.current().filter(|solution| solution.note.is_empty() && note != self.work.note);
        if let Some(position) = bare.and_then(|solution| self.work.position(solution.id).ok()) {
            std::sync::Arc::make_mut(&mut self.work.history[position]).note = note.into();
        }
        if self.work.note != note {
            self.work.note = note.into();
            self.ledger.edited();
        }
        self.ledger.saving.push(self.ledger.latest);
        Chore::Save { work: Box::new(self.work.clone()), path, overwrite, revision: self.ledger.latest }
    }
}
