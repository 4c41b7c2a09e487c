//! What has been saved, and the jobs that write files.

use std::path::{Path, PathBuf};

use crate::export::Selection;
use crate::session::store::Autosave;
use crate::session::{IoTask, Job, Session, Solution, SolutionId, unique};

/// Revisions only ever grow.
#[derive(Debug, Clone)]
pub struct SaveState {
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

impl SaveState {
    pub fn new() -> Self {
        let latest = unique();
        let autosave_name = format!("{}-{}-{latest}", jiff::Timestamp::now().as_millisecond(), std::process::id());
        let recovered = None;
        let snapshot = None;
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
            self.saved = revision;
            self.snapshot = Some(path.to_owned());
        }
    }
}

impl Session {
    /// Whether the user has changed anything since opening or saving.
    pub fn is_unsaved(&self) -> bool {
        self.save_state.edited > self.save_state.saved
    }

    /// The snapshot last opened or saved.
    pub fn snapshot_path(&self) -> Option<&Path> {
        self.save_state.snapshot.as_deref()
    }

    /// Saves everything, with `note` as the comment. It also becomes the current solution's note if that has none.
    pub fn save_job(&mut self, path: PathBuf, note: &str, overwrite: bool) -> Job {
        Job::Io(self.save_task(path, note, overwrite))
    }

    /// Like [`save_job`](Self::save_job), on this thread, and replacing any file at `path`.
    pub fn save(&mut self, path: &Path, note: &str) -> Result<(), crate::session::Error> {
        let io_task = self.save_task(path.to_owned(), note, true);
        crate::session::IoWorker::default().run(io_task)?.iter().for_each(|event| _ = self.absorb(event));
        Ok(())
    }

    /// Writes all result files of the solution on show, with `log` as `_log`.
    pub fn export_job(&self, folder: PathBuf, log: String) -> Job {
        Job::Io(IoTask::Export { work: Box::new(self.work.clone()), folder, remarks: self.remarks.clone(), log })
    }

    /// Like [`export_job`](Self::export_job), on this thread. Returns what the user should know about the files.
    pub fn export(&self, folder: &Path, selection: Selection, log: &str) -> Result<Vec<String>, crate::session::Error> {
        crate::session::background::io::export(&self.work, &self.remarks, folder, selection, log)
    }

    /// All result files of the solution on show, with the numbers of `shown`, whose duals may be in other units.
    pub fn export_solution(
        &self,
        shown: &Solution,
        folder: &Path,
        log: &str,
    ) -> Result<Vec<String>, crate::session::Error> {
        let mut work = self.work.clone();
        work.exchange(shown.id, Some(shown.clone().into()));
        crate::session::background::io::export(&work, &self.remarks, folder, Selection::Export, log)
    }

    /// Writes the HTML report on the current solution, beside the `compared` ones.
    pub fn report_job(&self, path: PathBuf, compared: Vec<SolutionId>, overwrite: bool) -> Job {
        Job::Io(IoTask::Report { work: Box::new(self.work.clone()), compared, path, overwrite })
    }

    /// The job that brings the autosave up to date, or removes it after a save; `None` if it is as it should be.
    /// Cheap enough to ask for after every update.
    pub fn autosave_job(&mut self) -> Option<Job> {
        let wanted = self.is_unsaved().then_some(self.save_state.latest);
        if std::mem::replace(&mut self.save_state.autosaved, wanted) == wanted {
            return None;
        }
        let name = self.save_state.autosave_name.clone();
        let replaces = self.save_state.recovered.clone();
        Some(Job::Io(IoTask::Autosave(Autosave { name, work: wanted.map(|_| Box::new(self.work.clone())), replaces })))
    }

    fn save_task(&mut self, path: PathBuf, note: &str, overwrite: bool) -> IoTask {
        let bare = self.current().filter(|solution| solution.note.is_empty() && note != self.work.note);
        if let Some(position) = bare.and_then(|solution| self.work.position(solution.id).ok()) {
            std::sync::Arc::make_mut(&mut self.work.history[position]).note = note.into();
        }
        if self.work.note != note {
            self.work.note = note.into();
            self.save_state.edited();
        }
        self.save_state.saving.push(self.save_state.latest);
        IoTask::Save { work: Box::new(self.work.clone()), path, overwrite, revision: self.save_state.latest }
    }
}
