//! What has been saved, and the jobs that write files.

use std::path::PathBuf;

use super::store::autosave::Autosave;
use super::{IoTask, Job, Session, unique};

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
}

impl SaveState {
    pub fn new() -> Self {
        let latest = unique();
        let autosave_name = format!("{}-{}-{latest}", jiff::Timestamp::now().as_millisecond(), std::process::id());
        Self { latest, edited: 0, saved: 0, saving: Vec::new(), autosaved: None, autosave_name, recovered: None }
    }

    /// A result has arrived. It can be computed again, so by itself it is no unsaved work.
    pub fn grew(&mut self) {
        self.latest = unique();
    }

    pub fn edited(&mut self) {
        self.grew();
        self.edited = self.latest;
    }

    /// Says whether the revision is one of this session's.
    pub fn saved(&mut self, revision: u64) -> bool {
        let is_own = self.saving.contains(&revision);
        if is_own {
            self.saving.retain(|&other| other > revision);
            self.saved = revision;
        }
        is_own
    }
}

impl Session {
    /// Whether the user has changed anything since opening or saving.
    pub fn is_unsaved(&self) -> bool {
        self.save_state.edited > self.save_state.saved
    }

    /// Saves everything, with `note` as the comment.
    pub fn save_job(&mut self, path: PathBuf, note: &str, overwrite: bool) -> Job {
        if self.work().note != note {
            self.study.set_note(note);
            self.save_state.edited();
        }
        self.save_state.saving.push(self.save_state.latest);
        Job::Io(IoTask::Save { study: Box::new(self.study.clone()), path, overwrite, revision: self.save_state.latest })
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
        Some(Job::Io(IoTask::Autosave(Autosave {
            name,
            work: wanted.map(|_| Box::new(self.work().clone())),
            replaces,
        })))
    }
}
